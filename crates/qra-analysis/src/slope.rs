//! A portfolio's models, each compiled once, and its rows put through them.

use std::collections::BTreeMap;

use qra_expr::{Op, Slot};
use qra_functions::{About, Status};
use qra_graph::{CompiledHazard, Count, Evaluation, Losses, Model, State};
use qra_model::{Diagnostic, Diagnostics, Portfolio, Slope, SlopeModel};
use qra_portfolio::{Assessed, Candidate, EmptyCell, SlopeAssessor, Sums};
use qra_results::{Appraisal, ModelUse, PortfolioResults, record};
use qra_risk::{Justification, Region};
use qra_uncertainty::Progress;
use rayon::prelude::*;

use crate::assess::option::options;
use crate::shared_event::Sharing;
use crate::site::{Assessor, Given, Refusal};

/// Rows that leave the same uncertain parameters empty share their samples. This many such sets are cached.
const MOST_SHARING: usize = 8;

struct Prepared<'e, 'p> {
    portfolio: &'p Portfolio,
    name: &'p str,
    /// Models of one family are sampled together. It is the id of a shared hazard whose frequency is uncertain, or
    /// else the model's own name.
    family: &'p str,
    model: &'e Model<'p>,
    /// For each of the portfolio's columns, the slot of its parameter, if this model has it.
    slots: Vec<Option<Slot>>,
    /// For each of them, whether any result rests on it.
    is_read: Vec<bool>,
    /// The places of the columns whose parameters are uncertain in the model.
    uncertain: Vec<usize>,
    /// By which of those a row fills.
    assessors: BTreeMap<Vec<bool>, Assessor<'e, 'p>>,
    warnings: Diagnostics,
}

/// The results of every slope that can be assessed. The errors of the others are in them.
pub fn assess_portfolio(portfolio: &Portfolio, progress: Progress) -> PortfolioResults {
    let compiled: Vec<_> =
        portfolio.models.par_iter().map(|model| model.project.as_ref().map(qra_compile::compile)).collect();
    let mut prepared: Vec<Result<Prepared, Diagnostics>> = (portfolio.models.par_iter().zip(&compiled))
        .map(|(source, model)| {
            Prepared::new(portfolio, source, model.as_ref().map_err(|errors| (*errors).clone())?)
        })
        .collect();
    warn_of_frequencies_drawn_apart(prepared.iter_mut().flatten());
    qra_portfolio::rank(portfolio, &prepared, progress)
}

/// A shared hazard's frequency is the same in a sample only for models that draw it alike.
fn warn_of_frequencies_drawn_apart<'a, 'e: 'a, 'p: 'e>(
    models: impl Iterator<Item = &'a mut Prepared<'e, 'p>>,
) {
    let mut first = BTreeMap::new();
    for it in models {
        let (model, sampling) = (it.model, &it.model.project.sampling);
        for hazard in model.base.hazards.iter().filter(|hazard| is_shared(it.portfolio, hazard)) {
            let keys = drawn_into(model, hazard);
            let manner = (!keys.is_empty()).then_some((keys, it.family, sampling.seed, sampling.samples));
            let (other, usual) = first.entry(hazard.id).or_insert((it.name, manner.clone()));
            if *usual != manner {
                let warning = Diagnostic::warning(format!(
                    "the models `{other}` and `{}` do not sample the frequency of the shared hazard `{}` together, so \
                     the range of the total is too narrow",
                    it.name, hazard.id
                ));
                let hint = "give both the same uncertain inputs for it, under the same names, and the same `seed` and \
                            `samples`";
                it.warnings.push(warning.at(&hazard.hazard.place).hint(hint));
            }
        }
    }
}

/// The keys of the uncertain inputs that a hazard's frequency rests on.
fn drawn_into<'p>(model: &Model<'p>, hazard: &CompiledHazard) -> Vec<&'p str> {
    let read = model.graph.upstream([hazard.frequency]);
    let is_read =
        |slot| read.iter().any(|&node| matches!(model.graph.op(node), Op::Slot(it, _) if *it == slot));
    let drawn = model.inputs.iter().filter(|(_, it)| it.draw.as_ref().is_some_and(|draw| is_read(draw.slot)));
    drawn.map(|(&key, _)| key).collect()
}

fn filled(slope: &Slope, columns: &[usize]) -> Vec<bool> {
    columns.iter().map(|&column| slope.values.get(column).is_some_and(Option::is_some)).collect()
}

fn is_shared(portfolio: &Portfolio, hazard: &CompiledHazard) -> bool {
    portfolio.brief.shares(hazard.id, &hazard.hazard.family)
}

/// The many slopes that fail at a range's highest loads are missed at its median.
fn at_medians(portfolio: &Portfolio, source: &SlopeModel, model: &Model) -> Option<Diagnostic> {
    let integrates = |model: &Model, id: &str| model.ranges.iter().any(|it| it.hazard == id);
    let strict = model.strict.as_ref()?;
    let mut shared = model.base.hazards.iter().filter(|it| is_shared(portfolio, it));
    let hazard = shared.find(|it| integrates(strict, it.id) && !integrates(model, it.id))?;
    let warning = Diagnostic::warning(format!(
        "the model `{}` reads the shared hazard `{}` at its median loads, so the curve of deaths in one event leaves \
         out the largest events, and may be far too low",
        source.name, hazard.id
    ));
    Some(warning.at(&hazard.tree.place).hint("remove `within = \"median\"`"))
}

impl<'e, 'p> Prepared<'e, 'p> {
    fn new(
        portfolio: &'p Portfolio,
        source: &'p SlopeModel,
        model: &'e Model<'p>,
    ) -> Result<Self, Diagnostics> {
        let mut warnings = model.diagnostics.clone().or_ok(model.diagnostics.clone())?;
        let columns = if source.is_member { &[] } else { &portfolio.columns[..] };
        let slots: Vec<Option<Slot>> =
            columns.iter().map(|column| model.slot_of(&column.parameter)).collect();
        let is_own =
            |slope: &&Slope| slope.model.is_some_and(|at| std::ptr::eq(&portfolio.models[at], source));
        let slopes = || portfolio.slopes.iter().filter(is_own);

        let costs = model.options.iter().flat_map(|option| option.cost_nodes());
        let results: Vec<_> = model
            .variants()
            .flat_map(|it| [it.pll, it.economic_loss].into_iter().chain(it.individual_risk.values().copied()))
            .chain(costs)
            .collect();
        let is_read = |slot: &Option<Slot>| {
            slot.is_some_and(|it| results.iter().copied().any(model.graph.downstream(&[it])))
        };
        let is_read = Vec::from_iter(slots.iter().map(is_read));
        for (index, (column, slot)) in columns.iter().zip(&slots).enumerate() {
            let Some(first) = slopes().find(|slope| filled(slope, &[index])[0]) else { continue };
            warnings.append(if slot.is_some() {
                model.project.hiding(&column.parameter)
            } else {
                Diagnostics::default()
            });
            if !is_read[index] {
                let message = format!(
                    "the column `{}` has no effect on the slopes of the model `{}`",
                    column.heading, source.name
                );
                warnings.push(
                    Diagnostic::warning(message)
                        .at(&first.place)
                        .hint("no result of that model rests on the parameter"),
                );
            }
        }

        let uncertain: Vec<usize> =
            (0..columns.len()).filter(|&at| model.is_drawn(&columns[at].parameter)).collect();
        let mut rows: BTreeMap<Vec<bool>, usize> = BTreeMap::new();
        slopes().for_each(|slope| *rows.entry(filled(slope, &uncertain)).or_default() += 1);
        let mut rows: Vec<(Vec<bool>, usize)> = rows.into_iter().collect();
        rows.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let assessor = |(rank, (filled, count)): (usize, (Vec<bool>, usize))| {
            let is_pinned = |at: usize| uncertain.binary_search(&at).map_or(true, |place| filled[place]);
            let given: Vec<Given> = columns
                .iter()
                .enumerate()
                .map(|(at, column)| Given { name: &column.parameter, is_pinned: is_pinned(at) })
                .collect();
            let mut assessor = Assessor::new(model, &given);
            if rank < MOST_SHARING && count > 1 {
                assessor.prepare_for_many();
            }
            (filled, assessor)
        };
        let assessors = rows.into_iter().enumerate().map(assessor).collect();
        at_medians(portfolio, source, model).into_iter().for_each(|it| warnings.push(it));
        let is_drawn = |it: &&CompiledHazard| is_shared(portfolio, it) && !drawn_into(model, it).is_empty();
        let family = model.base.hazards.iter().find(is_drawn);
        let family = family.map_or(&*source.name, |it| it.id);
        Ok(Self {
            portfolio,
            name: &source.name,
            family,
            model,
            slots,
            is_read,
            uncertain,
            assessors,
            warnings,
        })
    }

    /// Adds nothing if it fails.
    fn add_events(&self, eval: Evaluation<'_, 'p>, sums: &mut Sums<'p>) -> Result<(), Diagnostic> {
        let brief = &self.portfolio.brief;
        if !brief.shared_hazards.is_empty() {
            let (shared, own): (Vec<_>, Vec<_>) =
                eval.variant.hazards.iter().partition(|it| is_shared(self.portfolio, it));
            let (questions, bands) = (&brief.shared_questions, sums.bands());
            let events =
                shared.into_iter().map(|hazard| Sharing { eval, hazard, questions, bands }.in_event());
            let events = events.collect::<Result<_, _>>()?;
            let losses = Vec::from_iter(
                own.iter().map(|it| eval.losses(Count::as_written(self.model.project), Some(it.id))),
            );
            sums.add_events(events, losses.iter().flat_map(Losses::iter));
        }
        Ok(())
    }

    /// The first check that a row's values break, with the columns that are to blame.
    fn fault(&self, slope: &Slope, state: &State) -> Diagnostic {
        let (model, values) = (self.model, &state.values);
        let check = model.failing_check(values);
        let cause = check.and_then(|check| model.explain_failure(check, values));
        let evaluation = Evaluation::new(model, &model.base, state);
        let used = evaluation.used(check.into_iter().flat_map(|check| [check.node, check.guard]));
        let is_used = |slot: Slot| {
            used.iter().any(|&node| matches!(model.graph.op(node), Op::Slot(read, _) if *read == slot))
        };
        let cells = self.portfolio.columns.iter().zip(&self.slots).zip(&slope.values);
        let to_blame: Vec<String> = (cells.filter(|((_, slot), _)| slot.is_some_and(is_used)))
            .filter_map(|((column, _), value)| Some(format!("`{}` = {}", column.heading, (*value)?)))
            .collect();
        let with = if to_blame.is_empty() {
            String::new()
        } else {
            format!("with the column {}, ", to_blame.join(" and "))
        };
        in_row(slope, &with, cause.unwrap_or_else(|| Diagnostic::error("the model has no value")))
    }
}

fn candidate<'p>(model: &Model<'p>, id: &str, found: &Appraisal) -> Option<Candidate<'p>> {
    // It could bring a slope within the limits, and still kill more than it saves.
    (found.deaths_added == 0.0 || found.lives_saved > 0.0).then_some(())?;
    let compiled = model.options.iter().find(|it| it.id == id)?;
    let is_disproportionate = match model.project.economics.disproportion_factor {
        factor if factor > 1.0 => found.disproportion_ratio > Some(factor),
        _ => found.justification == Some(Justification::Poor),
    };
    Some(Candidate {
        title: &compiled.option.title,
        capital_cost: found.capital_cost,
        annual_cost: found.annual_cost.unwrap_or_default(),
        lives_saved: found.lives_saved,
        cost_per_life_saved: found.cost_per_life_saved,
        region: found.verdict.region,
        is_disproportionate,
        is_costed: found.annual_cost.is_some()
            && !compiled
                .option
                .combines
                .iter()
                .filter_map(|part| model.project.options.get(part))
                .any(|it| it.capital.is_none() && it.annual_cost.is_none()),
    })
}

/// An error of the model as one of a row. A member is a project of its own, and keeps its own errors.
fn in_row(slope: &Slope, with: &str, cause: Diagnostic) -> Diagnostic {
    let Some(row) = slope.row else { return cause };
    let error = Diagnostic::error(format!("row {row}: {with}{}", cause.message)).at(&slope.place);
    cause.place.iter().fold(error, |error, place| error.hint(format!("the model uses it at {place:?}")))
}

impl<'p> SlopeAssessor<'p> for Prepared<'_, 'p> {
    fn assess(&self, slope: &Slope, sums: &mut Sums<'p>) -> Result<Assessed<'p>, Vec<Diagnostic>> {
        let model = self.model;
        let assessor = &self.assessors[&filled(slope, &self.uncertain)];
        let site = assessor.assess(&slope.values, None).map_err(|refusal| match refusal {
            Refusal::Point(state) => vec![self.fault(slope, &state)],
            Refusal::Errors(errors) => errors.iter().map(|error| in_row(slope, "", error.clone())).collect(),
        })?;
        let (evaluation, own) = (Evaluation::new(model, &model.base, &site.state), &site.findings[0]);
        self.add_events(evaluation, sums).map_err(|error| vec![in_row(slope, "", error)])?;
        sums.add_losses(own.losses.iter());
        sums.add_pll(self.family, evaluation.get(model.base.pll), &own.sampled_plls);
        sums.is_partly_sampled |= assessor.is_uncertain[0] && own.mean_pll.is_none();
        let mut warnings = own.warnings.clone();
        let appraisals = options(&evaluation, &site.findings, &mut warnings);
        let works = appraisals.iter().filter_map(|(id, it)| candidate(model, id, it));
        let cells = self.portfolio.columns.iter().zip(&self.slots).zip(&slope.values);
        let empty =
            cells.zip(&self.is_read).filter(|(((_, slot), value), _)| slot.is_some() && value.is_none());
        let empty = empty.map(|(((column, _), _), &is_read)| EmptyCell {
            column: &column.heading,
            value: evaluation.get(model.base.parameters[column.parameter.as_str()]),
            is_read,
        });
        let words = |region: Region| Some(&model.project.criterion.as_ref()?.regions[&region]);
        Ok(Assessed {
            pll: evaluation.get(model.base.pll),
            individual_risk: evaluation.individual_risks().map(|(_, risk)| risk).reduce(f64::max),
            verdict: own.verdict.region.and_then(|region| Some((region, words(region)?))),
            basis: own.verdict.basis,
            mean_pll: own.mean_pll,
            judged_individual_risk: own.verdict.individual_detail.values().map(|it| it.risk).reduce(f64::max),
            highest_individual_risk: own
                .verdict
                .individual_detail
                .values()
                .map(|it| it.highest)
                .reduce(f64::max),
            graver: own.verdict.graver.as_ref().and_then(|finding| words(finding.region)),
            not_judged: !own.verdict.not_judged.is_empty(),
            below_one: own.below_one.clone(),
            works: works.collect(),
            defaults: empty.collect(),
            warnings: warnings.iter().map(|warning| warning.message.clone()).collect(),
        })
    }

    fn describe(&self) -> ModelUse {
        let (project, values) = (self.model.project, self.model.graph.evaluate(&[], None));
        let given = self.portfolio.columns.iter().zip(&self.slots).filter(|(_, slot)| slot.is_some());
        let from_register: Vec<String> = given.map(|(column, _)| column.parameter.clone()).collect();
        let plain = project.parameters.iter().filter(|(name, parameter)| {
            !from_register.contains(name) && (parameter.is_mean || parameter.formula.as_number().is_some())
        });
        let is_doubtful = |it: &&About| matches!(it.status, Status::Unchecked | Status::SecondHand);
        let formulas = self.model.explained.values().filter_map(|it| it.about()).filter(is_doubtful);
        let floods = (!project.floods.is_empty()).then_some(("floods", "Graham's fatality rates"));
        record!(ModelUse {
            unchecked: formulas.filter_map(|it| Some((it.name, it.title?))).chain(floods).collect(),
            name: self.name.to_owned(),
            title: project.header.title.clone(),
            criteria: project
                .criterion
                .as_ref()
                .map(|criterion| (criterion.title.clone(), criterion.status.clone())),
            slopes: 0,
            labels: (project.parameters.iter())
                .filter_map(|(name, it)| {
                    let unit = it.unit.as_ref().map(|unit| format!(" ({unit})")).unwrap_or_default();
                    Some((name.clone(), it.label.clone()? + &unit))
                })
                .collect(),
            fixed: plain
                .map(|(name, _)| (name.clone(), values[self.model.base.parameters[name.as_str()]]))
                .collect(),
            from_register,
        })
    }

    fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }
}
