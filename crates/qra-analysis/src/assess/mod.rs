//! The values of a model's graph to results.

mod contribution;
mod curve;
mod derivation;
mod function;
mod ground;
mod input;
mod limit_state;
pub(crate) mod logic;
mod modes;
pub(crate) mod option;
mod owners;
mod parts;
mod scenario;
mod stability;

use qra_functions::curve::CurveKind;
use qra_graph::Evaluation;
use qra_model::FORMAT;
use qra_results::{Results, record};
use qra_verdict::Findings;

use crate::assess::contribution::{breakdowns, contribution, drivers, groups, questions};
use crate::assess::curve::curves;
use crate::assess::derivation::{derivations, floods, sections};
use crate::assess::input::{inputs, trees};
use crate::assess::limit_state::limit_states;
use crate::assess::logic::{LISTED_CUT_SETS, fault_trees, logic};
use crate::assess::option::options;
use crate::assess::scenario::hazards;

pub(crate) fn results(eval: &Evaluation, findings: &[Findings]) -> Results {
    let (project, hazards, own) = (eval.model.project, hazards(eval), &findings[0]);
    let mut warnings = eval.model.diagnostics.clone();
    warnings.append(own.warnings.clone());
    let fault_trees = fault_trees(eval, Some(LISTED_CUT_SETS), &mut warnings);
    let (mut appraisals, leading) = (options(eval, findings, &mut warnings), parts::most_at_risk(eval));
    for (appraisal, option) in appraisals.values_mut().zip(&eval.model.options) {
        appraisal.parts = parts::parts(&Evaluation { variant: &option.variant, ..*eval }, leading);
    }
    record!(Results {
        parts: parts::parts(eval, leading),
        tables: parts::tables(eval.model),
        property: project.property.clone(),
        format: FORMAT,
        project: project.header.clone(),
        parameters: eval
            .variant
            .parameters
            .iter()
            .map(|(name, &node)| ((*name).to_owned(), eval.get(node)))
            .collect(),
        pll: eval.get(eval.variant.pll),
        increment: scenario::increment(eval),
        failure_frequency: eval.get(eval.variant.failure_frequency),
        fn_curve: own.fn_curve.clone(),
        mean_loss: eval.mean_loss(),
        pll_below_one: contribution(eval, own.fn_curve.pll_below(1.0)),
        individual_risk: eval.individual_risks().map(|(id, risk)| (id.to_owned(), risk)).collect(),
        verdict: own.verdict.clone(),
        criteria: project.criterion.clone(),
        groups: groups(eval),
        questions: questions(eval, &hazards),
        breakdowns: breakdowns(eval),
        drivers: drivers(eval, &hazards),
        hazards,
        fault_trees,
        logic: logic(eval),
        derivations: derivations(eval),
        equations: qra_functions::equations().into_iter().map(function::equation).collect(),
        curves: curves(eval, CurveKind::Hazard),
        fragilities: curves(eval, CurveKind::Fragility),
        limit_states: limit_states(eval),
        stability: stability::stability(eval),
        floods: floods(eval),
        sections: sections(eval),
        uncertainty: None,
        options: appraisals,
        economics: project.economics.clone(),
        economic_loss: eval.get(eval.variant.economic_loss),
        inputs: inputs(eval),
        trees: trees(eval),
        order: project.order.clone(),
        warnings,
    })
}
