//! One state of a site to its verdict and its warnings.
//!
//! A project, each of its options, a what-if and a register's row all come through here, and so get the same answer.

mod gaps;
mod limit_states;
mod loads;
mod slips;
mod verdict;

use qra_expr::{Op, Slot};
use qra_model::{Correction, Diagnostic, Diagnostics};
use qra_risk::FnCurve;

pub(crate) use verdict::{Risk, bases_judged, overall_region};

use crate::assess::Evaluation;
use crate::results::Verdict;
use crate::state::State;
use crate::toll::{Count, Losses};
use crate::uncertainty::{Mean, Sampler, Spread};
use crate::{Model, Progress};

/// A model, ready for the values of some parameters.
pub(crate) struct Assessor<'e, 'p> {
    model: &'e Model<'p>,
    /// For each of those parameters, its slot if the model has it.
    slots: Vec<Option<Slot>>,
    /// At the model's own values. A costly function that a row leaves alone is not called again.
    earlier: Option<State>,
    pub sampler: Result<Option<Sampler<'e, 'p>>, Diagnostics>,
    /// Whether each variant rests on an uncertain input.
    is_uncertain: Vec<bool>,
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

/// What is found of one variant.
pub(crate) struct Findings {
    /// At the point estimates, counted as the project says.
    pub losses: Losses,
    pub fn_curve: FnCurve,
    pub mean_pll: Option<f64>,
    pub verdict: Verdict,
    pub warnings: Diagnostics,
    /// The one among them that says how much of the risk lies below one death.
    pub below_one: Option<String>,
}

/// Why a site has no result.
pub(crate) enum Refusal {
    /// A check fails at these point estimates.
    Point(Box<State>),
    Samples(Diagnostics),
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
            is_uncertain: model
                .variants()
                .map(|variant| crate::uncertainty::is_uncertain(model, variant, &pinned))
                .collect(),
            strict: model.strict.as_ref().map(|strict| Box::new(Self::new(strict, given))),
        }
    }

    /// Does once what would be the same for every set of values.
    pub(crate) fn prepare_for_many(&mut self) {
        let earlier = self.earlier.insert(self.model.state(&[], None));
        self.sampler.iter_mut().flatten().for_each(|sampler| sampler.share(earlier));
        self.strict.iter_mut().for_each(|strict| strict.prepare_for_many());
    }

    /// `values` has one entry for each given parameter. With `progress`, the spread of the samples is kept too.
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
            Evaluation::new(self.model, variant, &state).findings(mean, strict, self.is_uncertain[index])
        });
        let mut findings: Vec<Findings> = findings.collect();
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
        let (means, spread) =
            match self.sampler.as_ref().map_err(|errors| Refusal::Samples(errors.clone()))? {
                Some(sampler) if progress.is_some() || model.project.has(Correction::GravestVerdict) => {
                    sampler.run(&state, progress).map_err(Refusal::Samples)?
                }
                _ => (model.variants().map(|_| None).collect(), None),
            };
        Ok(Measured { state, means, spread })
    }
}

impl Model<'_> {
    /// Whether a parameter rests on an uncertain input, for any hazard or option.
    pub(crate) fn is_drawn(&self, parameter: &str) -> bool {
        let draws: Vec<Slot> =
            self.inputs.values().filter_map(|input| Some(input.draw.as_ref()?.slot)).collect();
        let (own, is_drawn) = (self.slot_of(parameter), self.graph.downstream(&draws));
        self.graph.nodes().any(|node| {
            matches!(self.graph.op(node), Op::Slot(slot, _) if Some(*slot) == own) && is_drawn(node)
        })
    }

    pub(crate) fn slot_of(&self, parameter: &str) -> Option<Slot> {
        Some(self.inputs.get(self.project.parameters.get(parameter)?.key.as_str())?.slot)
    }
}

/// The same variant without the project's shortcuts, with its mean; none if it could not be assessed so.
type Strict<'s, 'p> = Option<(Evaluation<'s, 'p>, Option<&'s Mean>)>;

impl Evaluation<'_, '_> {
    fn findings(&self, mean: Option<Mean>, strict: Option<Strict>, is_uncertain: bool) -> Findings {
        let project = self.model.project;
        let losses = self.losses(Count::as_written(project), None);
        let fn_curve = losses.curve();
        let mut warnings = Diagnostics::default();
        let mut risks = vec![self.risk(Some(&fn_curve))];
        risks.extend(mean.as_ref().map(|mean| mean.risk.clone()));
        if let Some((strict, mean)) = &strict.flatten() {
            let without = self.model.shortcuts;
            let own = [strict.risk(None)].into_iter().chain(mean.map(|mean| mean.risk.clone()));
            let own: Vec<Risk> = own.map(|risk| Risk { without, ..risk }).collect();
            self.compare_with_strict(strict, own.iter().zip(&risks), &mut warnings);
            // Where the shortcuts make no difference, there is nothing more to show.
            if own.iter().zip(&risks).any(|(strict, plain)| strict.differs_from(plain)) {
                risks.extend(own);
            }
        }
        let mut verdict = self.judge(&risks);

        self.warn_of_slips(&mut warnings);
        self.warn_of_limit_states(&mut warnings);
        self.warn_of_first_bounds(&mut warnings);
        let mut gaps = self.gaps(is_uncertain && mean.is_none());
        gaps.extend(self.held_loads());
        gaps.extend(strict.flatten().into_iter().flat_map(|(strict, _)| strict.held_loads()));
        gaps.extend(strict.filter(Option::is_none).map(|_| {
            let phrases: Vec<&str> = self.model.shortcuts.phrases().collect();
            Diagnostic::warning(format!(
                "the risk is not judged {}, because the model then has no value",
                phrases.join(" and ")
            ))
        }));
        for gap in gaps {
            if project.criterion.is_some() && !verdict.not_judged.contains(&gap.message) {
                verdict.not_judged.push(gap.message.clone());
            }
            warnings.push(gap);
        }
        if let Some((graver, criterion)) = verdict.graver.as_ref().zip(project.criterion.as_ref()) {
            let name = &criterion.regions[&graver.region].name;
            warnings.push(Diagnostic::warning(format!(
                "the project fixes the basis of the verdict; {}, it would be \"{name}\"",
                graver.basis
            )));
        }
        let below_one = self.below_one(&fn_curve, &verdict);
        let mean_pll = mean.as_ref().map(|mean| mean.risk.pll);
        mean.into_iter()
            .flat_map(|mean| mean.doubts)
            .chain(below_one.clone())
            .for_each(|doubt| warnings.push(doubt));
        Findings { losses, fn_curve, mean_pll, verdict, warnings, below_one: below_one.map(|it| it.message) }
    }
}
