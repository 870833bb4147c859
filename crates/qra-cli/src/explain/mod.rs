//! `qra explain`

mod section;
mod trace;

use std::path::PathBuf;

use qra_analysis::Model;
use qra_model::{Diagnostic, did_you_mean};

use crate::console::{Console, Outcome};
use trace::{Trace, brief};

/// Trace a result or a scenario back to its inputs
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  qra explain my-slope\n  qra explain my-slope slide.3\n  qra explain \
                        my-slope individual_risk.residents")]
pub(crate) struct Arguments {
    /// A project's folder or file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// pll, a hazard, HAZARD.NUMBER for a scenario, a parameter, individual_risk.GROUP, property, setback, stability.ID or fault_trees.ID
    #[arg(default_value = "pll")]
    what: String,
    #[command(flatten)]
    what_if: crate::run::WhatIf,
}

pub(crate) fn explain(arguments: &Arguments, console: &Console) -> Outcome {
    let job = qra_batch::one_job(&arguments.path)?;
    if job.kind != qra_batch::Kind::Project {
        return Err(Diagnostic::error("this is a portfolio")
            .hint("explain its model, with a row's values given by --set")
            .into());
    }
    // The risk for one trip is traced with the individual risk that it comes from.
    let of_trip = arguments.what.strip_prefix("risk_per_trip.").map(|id| format!("individual_risk.{id}"));
    let what = of_trip.as_deref().unwrap_or(&arguments.what);
    // A setback rests on the limits, and on every basis. All else is traced at the point estimates, with no verdict
    // to warn of; an f-N chart still decides what a failure is.
    let is_setback = what == "setback";
    let mut project = arguments.what_if.load(&job.file, (!is_setback).then_some(0))?;
    project.criterion.take_if(|criterion| criterion.chart == qra_model::Chart::Cumulative && !is_setback);
    project.keep_only_row(what.strip_prefix("individual_risk.").unwrap_or(what));
    let model = Model::compile(&project);
    let (results, calculation) = (console.assess(&model)?, model.trace()?);
    let mut trace = Trace::new(&calculation, &results, model.is_large());
    let hazard = |id: &str| {
        calculation
            .hazards
            .iter()
            .find(|hazard| hazard.id == id || id.strip_prefix("hazards.") == Some(&hazard.id))
    };
    let scenario = what.rsplit_once(['.', ':']).and_then(|(id, number)| {
        let (hazard, number) = (hazard(id)?, number.parse().ok()?);
        Some((hazard, hazard.scenarios.iter().find(|scenario| scenario.number == Some(number))?))
    });
    let setbacks = project.sections.iter().filter_map(|(id, section)| {
        Some((id, &section.setback.as_ref()?.parameter, results.sections.get(id)?.setback.as_ref()?))
    });
    if is_setback && setbacks.clone().next().is_some() {
        setbacks.for_each(|(id, parameter, setback)| trace.setback(id, parameter, setback));
    } else if what == "pll" {
        trace.line(0, format!("PLL {} a year, the sum over the hazards", brief(results.pll)));
        if let Some(it) = results.increment {
            let [background, total] = [it.background, it.total].map(brief);
            trace.line(
                0,
                format!("It is incremental. With a background of {background}, the total is {total}"),
            );
        }
        results
            .ranked_hazards()
            .into_iter()
            .filter_map(|(id, _)| hazard(id))
            .for_each(|hazard| trace.hazard(1, hazard));
    } else if let Some(hazard) = hazard(what) {
        trace.hazard(0, hazard);
    } else if let Some(stability) = what.strip_prefix("stability.").and_then(|id| results.stability.get(id)) {
        trace.stability(stability);
    } else if let Some(property) = results.verdict.property.as_ref().filter(|_| what == "property") {
        trace.property(property);
    } else if let Some((hazard, scenario)) = scenario {
        trace.scenario(0, hazard, scenario);
    } else if let Some((key, step)) = calculation
        .results
        .iter()
        .find(|(key, _)| key == what || key.split_once('.').is_some_and(|(_, id)| id == what))
    {
        key.strip_prefix("individual_risk.").inspect(|id| trace.person(id));
        trace.step(0, *step, &format!("{key}: "));
    } else {
        let slopes = Vec::from_iter(results.stability.keys().map(|id| format!("stability.{id}")));
        let known = ["pll"]
            .into_iter()
            .chain(setbacks.map(|_| "setback").take(1))
            .chain(results.verdict.property.iter().map(|_| "property"))
            .chain(slopes.iter().map(String::as_str))
            .chain(results.hazards.keys().map(String::as_str))
            .chain(calculation.results.iter().map(|(key, _)| key.as_str()));
        return Err(Diagnostic::error(format!("there is no result or scenario `{what}`"))
            .hint(did_you_mean(what, known))
            .into());
    }
    for id in results.stability.keys().filter(|_| !what.starts_with("stability.")) {
        trace.line(0, format!("For the section and its soils, explain stability.{id}"));
    }
    console.print(&trace.text());
    Ok(())
}
