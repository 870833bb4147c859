//! One state of a site to its verdict and its warnings.
//!
//! A project, each of its options, a what-if and a register's row all come through here, and so get the same
//! answer.

use qra_expr::Slot;
use qra_graph::{Evaluation, Model, State};
use qra_model::{Correction, Diagnostic, Diagnostics};
use qra_uncertainty::{Progress, Sampler, Spread, is_uncertain};
use qra_verdict::{Findings, Mean, findings};

/// A model, ready for the values of some parameters.
pub(crate) struct Assessor<'e, 'p> {
    model: &'e Model<'p>,
    /// For each of those parameters, its slot if the model has it.
    slots: Vec<Option<Slot>>,
    /// At the model's own values. A costly function that a row leaves alone is not called again.
    earlier: Option<State>,
    pub sampler: Result<Option<Sampler<'e, 'p>>, Diagnostics>,
    /// Whether each variant rests on an uncertain input.
    pub is_uncertain: Vec<bool>,
    /// The same for the model without its shortcuts, if it takes any.
    strict: Option<Box<Self>>,
}

/// A parameter that takes its value from outside.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub name: &'a str,
    /// Whether no sample changes it: it is certain in the model, or is given every time.
    pub is_pinned: bool,
}

pub(crate) struct Site {
    pub state: State,
    /// For the site as it is, then for each option.
    pub findings: Vec<Findings>,
    /// The samples, if they were asked for.
    pub spread: Option<Spread>,
}

/// Why a site has no result.
pub(crate) enum Refusal {
    /// A check fails at these point estimates.
    Point(Box<State>),
    /// Those of the samples, or of what was found.
    Errors(Diagnostics),
}

/// The numbers of one model, before they are judged.
struct Measured {
    state: State,
    means: Vec<Option<Mean>>,
    spread: Option<Spread>,
}

impl<'e, 'p> Assessor<'e, 'p> {
    pub(crate) fn new(model: &'e Model<'p>, given: &[Given]) -> Self {
        let slots: Vec<Option<Slot>> = given.iter().map(|given| model.slot_of(given.name)).collect();
        let pinned: Vec<Slot> = given
            .iter()
            .zip(&slots)
            .filter(|(given, _)| given.is_pinned)
            .filter_map(|(_, slot)| *slot)
            .collect();
        Self {
            model,
            slots,
            earlier: None,
            sampler: Sampler::new(model, &pinned),
            is_uncertain: model.variants().map(|variant| is_uncertain(model, variant, &pinned)).collect(),
            strict: model.strict.as_ref().map(|strict| Box::new(Self::new(strict, given))),
        }
    }

    /// Does once what would be the same for every set of values.
    pub(crate) fn prepare_for_many(&mut self) {
        let earlier = self.earlier.insert(self.model.state(&[], None));
        self.sampler.iter_mut().flatten().for_each(|sampler| sampler.share(earlier));
        self.strict.iter_mut().for_each(|strict| strict.prepare_for_many());
    }

    /// `values` has one entry for each given parameter. With `progress`, the spread of the samples is kept
    /// too.
    pub(crate) fn assess(&self, values: &[Option<f64>], progress: Option<Progress>) -> Result<Site, Refusal> {
        let Measured { state, means, spread } = self.measure(values, progress)?;
        let strict = self
            .strict
            .as_ref()
            .map(|strict| strict.measure(values, None).map(|found| (strict.model, found)));
        let findings = self.model.variants().zip(means).enumerate().map(|(index, (variant, mean))| {
            let strict = strict.as_ref().map(|strict| {
                let (model, found) = strict.as_ref().ok()?;
                Some((
                    Evaluation::new(model, model.variants().nth(index)?, &found.state),
                    found.means[index].as_ref(),
                ))
            });
            findings(&Evaluation::new(self.model, variant, &state), mean, strict, self.is_uncertain[index])
        });
        let mut findings: Vec<Findings> = findings.collect();
        if let Some(refused) = findings.iter().find(|it| it.errors.has_errors()) {
            return Err(Refusal::Errors(refused.errors.clone()));
        }
        if self.sampler.iter().flatten().any(Sampler::is_idle) {
            let idle = Diagnostic::warning(
                "no result rests on an uncertain input, so every sample is the point estimate",
            );
            findings.iter_mut().for_each(|findings| findings.warnings.push(idle.clone()));
        }
        Ok(Site { findings, state, spread })
    }

    fn measure(&self, values: &[Option<f64>], progress: Option<Progress>) -> Result<Measured, Refusal> {
        let model = self.model;
        let supplied: Vec<(Slot, f64)> =
            self.slots.iter().zip(values).filter_map(|(slot, value)| slot.zip(*value)).collect();
        let state = model.state(&supplied, self.earlier.as_ref());
        if model.diagnostics.has_errors() || model.failing_check(&state.values).is_some() {
            return Err(Refusal::Point(Box::new(state)));
        }
        let (means, spread) = match self.sampler.as_ref().map_err(|errors| Refusal::Errors(errors.clone()))? {
            Some(sampler) if progress.is_some() || model.project.has(Correction::GravestVerdict) => {
                sampler.run(&state, progress).map_err(Refusal::Errors)?
            }
            _ => (model.variants().map(|_| None).collect(), None),
        };
        Ok(Measured { state, means, spread })
    }
}
