//! The working of a number, as indented lines.

use std::collections::HashSet;

use qra_analysis::Results;
use qra_analysis::results::{
    CalculatedHazard, CalculatedScenario, Calculation, Piece, PropertyVerdict, Step, StepKind,
};
use qra_stats::as_given;
use qra_wording::Wording;

use crate::console::columns;

/// The most lines for one number. Nobody follows more.
const LONGEST: usize = 150;

/// Four figures are enough to follow the arithmetic.
pub(super) fn brief(value: f64) -> String {
    format!("{value:.3e}").parse::<f64>().map_or_else(
        |_| as_given(value),
        |rounded| {
            if rounded != 0.0 && !(1e-3..1e9).contains(&rounded.abs()) {
                format!("{rounded:e}")
            } else {
                rounded.to_string()
            }
        },
    )
}

pub(super) struct Trace<'a> {
    calculation: &'a Calculation,
    pub results: &'a Results,
    wording: Wording<'a>,
    /// Whether what rests on the project's tables has no working.
    is_large: bool,
    shown: HashSet<usize>,
    lines: Vec<[String; 1]>,
}

impl<'a> Trace<'a> {
    pub(super) fn new(calculation: &'a Calculation, results: &'a Results, is_large: bool) -> Self {
        let wording = Wording::of(results);
        Self { calculation, results, wording, is_large, shown: HashSet::new(), lines: Vec::new() }
    }

    pub(super) fn text(&self) -> String {
        columns(&self.lines)
    }

    pub(super) fn line(&mut self, depth: usize, text: String) {
        self.lines.push([format!("{}{text}", "  ".repeat(depth.min(20)))]);
    }

    fn name(&self, step: usize) -> String {
        let own = &self.calculation.steps[step];
        match &own.input {
            Some(key) if key.starts_with("parameters.") => own.name.clone(),
            Some(key) => {
                let rows = self.calculation.rows.get(&step).map(|rows| format!(": {rows}"));
                format!("[{}{}]", self.wording.input(key), rows.unwrap_or_default())
            }
            None if own.kind != StepKind::Fixed && own.name.contains(' ') => format!("[{}]", own.name),
            None => format!("step{}", step + 1),
        }
    }

    /// What stands before a parameter's name.
    fn label(&self, step: &Step) -> String {
        let input = step
            .input
            .as_ref()
            .filter(|key| key.starts_with("parameters."))
            .and_then(|key| self.results.inputs.get(key));
        let Some((label, unit)) = input.and_then(|it| Some((it.label.as_ref()?, &it.unit))) else {
            return String::new();
        };
        format!("{label}{}: ", unit.as_ref().map(|unit| format!(" ({unit})")).unwrap_or_default())
    }

    fn formula(&self, step: &Step) -> String {
        let write = |piece: &Piece| match piece {
            Piece::Text(text) => text.parse().map_or_else(|_| text.clone(), brief),
            Piece::Step(read) => self.name(*read),
        };
        step.pieces.iter().map(write).collect()
    }

    fn is_untraced_sum(&self, step: usize) -> bool {
        let all = self.calculation;
        let mut risks = all.results.iter().filter(|(key, _)| key.starts_with("individual_risk."));
        self.results.has_many_scenarios()
            && all.steps[step].kind == StepKind::Fixed
            && (all.economic_loss == Some(step) || risks.any(|(_, it)| *it == step))
    }

    /// A step and all that it rests on, each once.
    pub(super) fn step(&mut self, depth: usize, step: usize, role: &str) {
        let mut pending = vec![(depth, step, role)];
        let start = self.lines.len();
        while let Some((depth, at, role)) = pending.pop() {
            if self.lines.len() - start > LONGEST {
                return self.line(depth, "… and so on. The workbook has every step".into());
            }
            let (step, is_new) = (&self.calculation.steps[at], self.shown.insert(at));
            let input = step.input.as_ref().and_then(|key| self.results.inputs.get(key));
            let is_sum = self.is_untraced_sum(at);
            let how = match step.kind {
                _ if !is_new && role.is_empty() => continue,
                _ if !is_new => "  (above)".into(),
                StepKind::Input => format!(
                    "  (input{})",
                    input
                        .and_then(|input| input.expression.as_ref())
                        .map_or_else(String::new, |written| format!(": {written}"))
                ),
                StepKind::Formula if step.reads().next().is_none() && step.pieces.len() == 1 => String::new(),
                StepKind::Formula => format!(" = {}", self.formula(step)),
                StepKind::Fixed if is_sum => {
                    "  (a sum over too many scenarios to trace; explain one of them)".into()
                }
                StepKind::Fixed if self.is_large => {
                    "  (from tables too large to trace; explain one group)".into()
                }
                _ => format!("  (calculated by the program) {}", step.name),
            };
            let source = input
                .and_then(|input| input.source.as_ref())
                .filter(|_| is_new)
                .map_or_else(String::new, |source| format!("  [{source}]"));
            self.line(
                depth,
                format!("{role}{}{} = {}{how}{source}", self.label(step), self.name(at), brief(step.value)),
            );
            let reads: Vec<usize> = step
                .reads()
                .filter(|_| is_new && !is_sum && !(self.is_large && step.kind == StepKind::Fixed))
                .collect();
            pending.extend(reads.into_iter().rev().map(|read| (depth + 1, read, "")));
        }
    }

    pub(super) fn scenario(
        &mut self,
        depth: usize,
        hazard: &CalculatedHazard,
        scenario: &CalculatedScenario,
    ) {
        let [probability, frequency, deaths, pll] = scenario.values.map(brief);
        self.line(
            depth,
            format!(
                "Scenario {}.{}: PLL {pll} = frequency {frequency} x deaths {deaths}",
                hazard.id,
                scenario.number.unwrap_or_default()
            ),
        );
        self.line(
            depth + 1,
            format!("frequency {frequency} = the hazard's x the product of the branches, {probability}"),
        );
        self.step(depth + 2, hazard.frequency, "hazard: ");
        scenario.path.iter().map(|&at| &hazard.branches[at as usize]).for_each(|(question, answer, step)| {
            self.step(
                depth + 2,
                *step,
                &format!("{} “{}”: ", self.wording.name(question), qra_wording::spaced(answer)),
            )
        });
        self.step(depth + 1, scenario.fatalities, "deaths: ");
    }

    /// One person's risk by hazard.
    pub(super) fn person(&mut self, id: &str) {
        let (results, none) = (self.results, Default::default());
        if let Some(&risk) = results.parts.risk_per_trip.get(id) {
            self.line(
                0,
                format!("For one trip: {}, the risk in a year over the trips in a year", brief(risk)),
            );
        }
        for (hazard, &risk) in
            results.in_order("hazards", results.parts.individual_risk_by_hazard.get(id).unwrap_or(&none))
        {
            let product = results.parts.factors.get(id).and_then(|all| {
                let it = all.get(hazard)?;
                let [frequency, reach, presence, lethality] =
                    [it.frequency, it.reach, it.presence?, it.vulnerability?].map(brief);
                Some(format!(
                    " = frequency {frequency} x reach {reach} x presence {presence} x lethality {lethality}"
                ))
            });
            self.line(
                0,
                format!(
                    "From {}: {}{}",
                    results.hazards[hazard].title,
                    brief(risk),
                    product.unwrap_or_default()
                ),
            );
        }
    }

    pub(super) fn property(&mut self, verdict: &PropertyVerdict) {
        self.line(
            0,
            format!(
                "Risk to property at the point estimates: {}, the highest over the hazards",
                verdict.name
            ),
        );
        for (id, it) in self.results.in_order("hazards", &verdict.hazards) {
            let (hazard, group) = (&self.results.hazards[id].title, &self.results.groups[&it.group].title);
            let [frequency, damage] = [it.frequency, it.damage].map(brief);
            let bands = format!(
                "{frequency} a year is {}, and damage of {damage} is {}",
                it.likelihood, it.consequence
            );
            self.line(1, format!("{hazard}, to {group}: {}; {bands}", it.name));
        }
    }

    /// Its largest scenarios are traced, and the rest summed.
    pub(super) fn hazard(&mut self, depth: usize, hazard: &CalculatedHazard) {
        const TRACED: usize = 3;
        const LISTED: usize = 100;
        let mut harmful: Vec<_> = hazard.scenarios.iter().filter(|scenario| scenario.pll() > 0.0).collect();
        harmful.sort_by(|a, b| b.pll().total_cmp(&a.pll()));
        self.line(
            depth,
            format!(
                "Hazard {}{}: PLL {}; scenarios with deaths: {}",
                hazard.id,
                Some(&self.results.hazards[&hazard.id].title)
                    .filter(|it| **it != hazard.id)
                    .map(|it| format!(" ({it})"))
                    .unwrap_or_default(),
                brief(self.results.hazards[&hazard.id].risk.pll),
                harmful.len()
            ),
        );
        harmful.iter().take(TRACED).for_each(|scenario| self.scenario(depth + 1, hazard, scenario));
        for scenario in harmful.iter().take(LISTED).skip(TRACED) {
            self.line(
                depth + 1,
                format!(
                    "Scenario {}.{}: PLL {}",
                    hazard.id,
                    scenario.number.unwrap_or_default(),
                    brief(scenario.pll())
                ),
            );
        }
        if let Some(rest @ [_, ..]) = harmful.get(LISTED..) {
            self.line(
                depth + 1,
                format!("The other {}: PLL {}", rest.len(), brief(rest.iter().map(|it| it.pll()).sum())),
            );
        }
    }
}
