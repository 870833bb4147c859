//! The doubts about each stability analysis.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use qra_graph::{CompiledHazard, Evaluation, SlopeRead, StabilityCase};
use qra_model::{Diagnostic, Diagnostics};
use qra_stability::{Fault, Part, Property};

/// What the analyses give beside their numbers.
#[derive(Default)]
pub(super) struct Doubts {
    pub warnings: Vec<Diagnostic>,
    /// Those that must stand beside the verdict.
    pub gaps: Vec<Diagnostic>,
    pub errors: Diagnostics,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Gravity {
    Warning,
    Gap,
    Error,
}

/// How the risk rests on one analysis.
struct Reliance {
    all: SlopeRead,
    /// The factors that a hazard's deaths rest on, where they rest on no probability.
    bare_factors: BTreeSet<Option<usize>>,
    /// Whether such a hazard has no risk.
    is_nil: bool,
}

impl Reliance {
    fn on(eval: &Evaluation, id: &str) -> Self {
        let of_deaths = |hazard: &CompiledHazard| {
            let harmful = hazard
                .scenarios
                .iter()
                .filter(|it| eval.get(it.fatalities) > 0.0 || !it.exposures.is_empty());
            let read = eval.read_of_slope(id, harmful.flat_map(|it| [it.frequency, it.fatalities]));
            (read.probabilities.is_empty() && !read.factors.is_empty())
                .then(|| (read.factors, eval.get(hazard.pll)))
        };
        let bare = Vec::from_iter(eval.variant.hazards.iter().filter_map(of_deaths));
        Self {
            all: eval.read_of_slope(id, eval.outputs()),
            is_nil: bare.iter().any(|(_, pll)| *pll == 0.0),
            bare_factors: bare.into_iter().flat_map(|(factors, _)| factors).collect(),
        }
    }
}

fn doubts_of(
    eval: &Evaluation,
    case: &StabilityCase,
    reliance: &Reliance,
    is_used: bool,
) -> Vec<(Fault, Gravity)> {
    let arguments = eval.values.of(&case.arguments);
    let (factors, missed) = (case.solver.factors(&arguments), case.solver.missed_by_circles(&arguments));
    let is_grave = missed.is_a_slide && case.load.is_none() || factors.iter().any(|it| !it.seams.is_empty());
    // A verdict may rest on circles that miss a seam or a slide only if its author has chosen them.
    let is_chosen = eval.model.project.stability[case.id].layout.states_search;
    let of_missed = match is_used {
        true if is_grave && !is_chosen => Gravity::Error,
        true => Gravity::Gap,
        false => Gravity::Warning,
    };
    let missed = missed.doubts.iter().cloned().chain(uncertain_seams(eval, case, &arguments));
    let unread =
        unread_scatter(case, &arguments, reliance).into_iter().chain(unread_classes(eval, case, reliance));
    let uncounted =
        close_calls(eval, case, &arguments, reliance).into_iter().chain(unread).filter(|_| is_used);
    let others = case.solver.doubts(&arguments).into_iter().map(|it| (it, Gravity::Warning));
    missed.map(|it| (it, of_missed)).chain(uncounted.map(|it| (it, Gravity::Gap))).chain(others).collect()
}

pub(super) fn doubts(eval: &Evaluation) -> Doubts {
    // One kind of doubt often holds in every load range, with other numbers. The last is of the highest load.
    let (mut kinds, mut found) = (IndexMap::new(), Doubts::default());
    let place = |case: &StabilityCase, part| eval.model.project.stability[case.id].place(part);
    let mut reliances = BTreeMap::new();
    for (case, is_used) in eval.stability_cases() {
        let reliance = reliances.entry(case.id).or_insert_with(|| Reliance::on(eval, case.id));
        if let Err(fault) = &*case.solver.chances(&eval.values.of(&case.arguments)) {
            found.errors.push(Diagnostic::error(fault.to_string()).at(place(case, fault.part)));
        }
        for (doubt, gravity) in doubts_of(eval, case, reliance, is_used) {
            let words = doubt.message.replace(|c: char| !c.is_alphabetic(), "");
            let kind = (case.id, doubt.part, words, gravity);
            let count = kinds.get(&kind).map_or(0, |&(_, _, count)| count);
            kinds.insert(kind, (case, doubt, count + 1));
        }
    }
    for ((.., gravity), (case, doubt, count)) in kinds {
        let hazard = case.hazard.map(|id| format!(" for the hazard `{id}`")).unwrap_or_default();
        let loads = case.load.map(|it| format!(" for the loads {}", it.range.name)).unwrap_or_default();
        let others = if count > 1 { ", among others" } else { "" };
        let message = format!("in the stability analysis `{}`{hazard}{loads}{others}, {doubt}", case.id);
        let place = place(case, doubt.part);
        match gravity {
            Gravity::Warning => found.warnings.push(Diagnostic::warning(message).at(place)),
            Gravity::Gap => found.gaps.push(Diagnostic::warning(message).at(place)),
            Gravity::Error => {
                let hint =
                    "set `search = \"general\"`; `search = \"circular\"` keeps the circles, with a warning";
                found.errors.push(Diagnostic::error(message).at(place).hint(hint));
            }
        }
    }
    found
}

/// Where nothing that a slide rests on is uncertain, it is impossible however near its factor is to 1.
fn close_calls(
    eval: &Evaluation,
    case: &StabilityCase,
    arguments: &[f64],
    reliance: &Reliance,
) -> Vec<Fault> {
    const CLOSE: f64 = 1.3;
    let (factors, chances) = (case.solver.factors(arguments), case.solver.chances(arguments));
    // A load's range has higher loads than its median, at which the slide may be counted.
    let is_settled =
        case.uncertain_strengths.is_empty() && (case.load.is_none() || eval.get(eval.variant.pll) == 0.0);
    let mut read = reliance.all.probabilities.clone();
    // A tree that reads only the factor can make its own rule of it, which shows where its hazard has no risk.
    if reliance.is_nil && !eval.model.project.stability[case.id].is_random() {
        read.extend(&reliance.bare_factors);
    }
    let close_call = |class: Option<usize>| {
        // A larger slide that fails takes this one's place.
        let from = class.unwrap_or(0);
        let masses = factors.iter().flat_map(|it| it.classes.iter().skip(from).flatten());
        let factor = masses.map(|it| it.factor).reduce(f64::min).filter(|it| (1.0..CLOSE).contains(it))?;
        let mut sampled = chances.iter().flatten().flat_map(|it| it.classes.iter().skip(from));
        sampled.all(|it| it.probability == 0.0).then_some(())?;
        let classes = &eval.model.project.stability[case.id].layout.classes;
        let slide =
            class.map_or("a slide".into(), |at| format!("a slide of the class '{}'", classes[at].name));
        Some(Part::Whole.fault(format!(
            "a factor of only {factor:.2} counts as no chance of {slide}; give the soils that it passes through their scatter"
        )))
    };
    read.into_iter().filter(|_| is_settled).filter_map(close_call).collect()
}

/// A factor is that of the soils' stated values.
fn unread_scatter(case: &StabilityCase, arguments: &[f64], reliance: &Reliance) -> Option<Fault> {
    reliance.bare_factors.first()?;
    let chances = case.solver.chances(arguments);
    let probability = chances.iter().flatten().map(|it| it.any.probability).find(|&it| it > 0.0)?;
    Some(Part::Whole.fault(format!(
        "the scatter of the soils gives a slide a probability of {}, which is not in the risk of a hazard \
         that reads only the factor; use `failure_probability`",
        qra_stats::scientific(probability)
    )))
}

/// Small slides may well be harmless, but not those larger than any that count.
fn unread_classes(eval: &Evaluation, case: &StabilityCase, reliance: &Reliance) -> Vec<Fault> {
    let read = &reliance.all.probabilities | &reliance.bare_factors;
    let classes = eval.model.project.stability[case.id].layout.classes.iter().enumerate();
    let from_first = classes.skip_while(|(at, _)| !read.contains(&Some(*at)));
    let unread = from_first.filter(|(at, _)| !read.contains(&Some(*at)) && !read.contains(&None));
    let fault = |at: usize, name: &str| {
        Part::Class(at).fault(format!(
            "no risk comes from the class '{name}', since no tree reads it; a class does not take in the \
             larger ones"
        ))
    };
    unread.map(|(at, class)| fault(at, &class.name)).collect()
}

/// The searches are compared only at the point estimates, where such a seam may be strong.
fn uncertain_seams(eval: &Evaluation, case: &StabilityCase, arguments: &[f64]) -> Vec<Fault> {
    let factors = case.solver.factors(arguments);
    let is_seam = |(at, _): &&(usize, Property)| factors.iter().any(|it| it.seams.contains(at));
    let doubt = |&(at, property): &(usize, Property)| Fault {
        part: Part::Soil(at, property),
        message: format!(
            "the soil `{}` is a seam of uncertain strength, and circles cannot follow it; use a general search",
            eval.model.project.stability[case.id].layout.soils[at].id
        ),
    };
    case.uncertain_strengths.iter().filter(is_seam).map(doubt).collect()
}
