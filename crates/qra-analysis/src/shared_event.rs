//! A slope's scenarios in a shared hazard, as its deaths in each state of that event.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_expr::Op;
use qra_graph::{CompiledHazard, Count, Evaluation, IntegratedRange, Losses, Scenario};
use qra_hazard::Slices;
use qra_model::Diagnostic;
use qra_portfolio::{Answers, Given, InEvent, InRange};
use qra_risk::EventDeaths;

/// The most ways in which the shared questions can be answered together. Each is a convolution over all the slopes.
const MOST_STATES: usize = 256;
/// The probabilities of the paths that one state allows must add up to 1 within this.
const WHOLE: f64 = 1e-5;

/// One shared hazard of one slope.
pub(crate) struct Sharing<'e, 'p> {
    pub eval: Evaluation<'e, 'p>,
    pub hazard: &'e CompiledHazard<'p>,
    /// The ids of the shared questions.
    pub questions: &'e [String],
    /// As [`qra_portfolio::Sums::bands`].
    pub bands: &'e [f64],
}

/// A scenario that can occur.
struct Path<'e, 'p> {
    scenario: &'e Scenario<'p>,
    /// For each shared question, its answer and that answer's probability.
    answers: Vec<Option<(Arc<str>, f64)>>,
    /// The column of its probability, if that varies with the load.
    column: Option<usize>,
    /// Its place among the range's graded scenarios, if its deaths do.
    graded: Option<usize>,
}

/// The paths of one load range.
struct Range<'e, 'p> {
    loads: Option<&'p str>,
    share: f64,
    integral: Option<(&'e IntegratedRange<'p>, &'e Slices)>,
    paths: Vec<Path<'e, 'p>>,
}

impl<'e, 'p> Sharing<'e, 'p> {
    pub(crate) fn in_event(&self) -> Result<InEvent<'p>, Diagnostic> {
        let tree = self.hazard.tree;
        let defines_failure = tree.failure.is_some() || tree.modes().is_some();
        let ranges = self.ranges().into_iter().filter(|it| it.share > 0.0);
        Ok(InEvent {
            hazard: self.hazard.id,
            title: &self.hazard.hazard.title,
            load: tree.loads().map(|_| tree.questions[0].title.as_str()),
            frequency: self.eval.get(self.hazard.frequency),
            defines_failure,
            ranges: ranges.map(|it| self.in_range(&it, defines_failure)).collect::<Result<_, _>>()?,
        })
    }

    /// The place in the tree of each shared question. The load is shared whether or not it is listed.
    fn places(&self) -> impl Iterator<Item = Option<usize>> {
        let tree = self.hazard.tree;
        let place = |id: &String| tree.questions.iter().position(|it| it.id == *id);
        self.questions.iter().map(move |id| place(id).filter(|&at| at > 0 || tree.loads().is_none()))
    }

    fn ranges(&self) -> Vec<Range<'e, 'p>> {
        let (eval, hazard, mut graded) = (self.eval, self.hazard, 0);
        let mut ranges: Vec<Range> = Vec::new();
        for (at, scenario) in hazard.scenarios.iter().enumerate() {
            let answers: Vec<_> = hazard.answers(at).collect();
            let first = hazard.tree.loads().zip(answers.first());
            let loads = first.and_then(|(all, it)| {
                all.ranges.iter().map(|(name, _)| name.as_str()).find(|name| **name == **it.answer)
            });
            if ranges.last().is_none_or(|it| it.loads != loads) {
                let integral = eval.ranges().find(|(it, _)| it.hazard == hazard.id && Some(it.name) == loads);
                let share = first.map_or(1.0, |(_, it)| eval.get(it.probability));
                ranges.push(Range { loads, share, integral, paths: Vec::new() });
                graded = 0;
            }
            graded += usize::from(scenario.toll.is_none());
            let Some(range) = ranges.last_mut().filter(|_| eval.get(scenario.probability) > 0.0) else {
                continue;
            };
            let answer = |place: Option<usize>| {
                answers
                    .iter()
                    .find(|it| Some(it.question) == place)
                    .map(|it| (it.answer.clone(), eval.get(it.probability)))
            };
            range.paths.push(Path {
                scenario,
                answers: self.places().map(answer).collect(),
                column: match (eval.model.graph.op(scenario.probability), range.integral) {
                    (Op::Slot(slot, _), Some((integral, _))) => {
                        integral.means.iter().position(|it| it == slot)
                    }
                    _ => None,
                },
                graded: scenario.toll.is_none().then(|| graded - 1),
            });
        }
        ranges
    }

    fn in_range(&self, range: &Range<'e, 'p>, defines_failure: bool) -> Result<InRange<'p>, Diagnostic> {
        let eval = self.eval;
        let answers = |at: usize| -> Answers {
            BTreeMap::from_iter(range.paths.iter().filter_map(|it| it.answers[at].clone()))
                .into_iter()
                .collect()
        };
        let question = |(at, place): (usize, Option<usize>)| {
            Some((self.hazard.tree.questions[place?].title.as_str(), answers(at)))
                .filter(|(_, it)| !it.is_empty())
        };
        let questions: Vec<_> = self.places().enumerate().map(question).collect();
        let counts = || questions.iter().map(|it| it.as_ref().map_or(0, |(_, answers)| answers.len()));
        if counts().fold(1_usize, |all, it| all.saturating_mul(it.max(1))) > MOST_STATES {
            return Err(Diagnostic::error(format!(
                "the shared questions can be answered in over {MOST_STATES} ways"
            )));
        }
        let state = |given: Given| self.deaths(range, &questions, &given).map(|deaths| (given, deaths));
        let states =
            Given::all(range.integral.map(|_| self.bands.len() - 1), counts()).into_iter().map(state);
        let mean = |value: &dyn Fn(&Scenario) -> f64| {
            range.paths.iter().map(|it| eval.get(it.scenario.probability) * value(it.scenario)).sum::<f64>()
                / range.share
        };
        let is_harmful = |it: &Scenario| eval.get(it.fatalities) > 0.0 || eval.get(it.economic_loss) > 0.0;
        Ok(InRange {
            loads: range.loads,
            share: range.share,
            failures: mean(&|it| if defines_failure { eval.get(it.fails) } else { is_harmful(it).into() }),
            deaths: mean(&|it| eval.get(it.fatalities)),
            states: states.collect::<Result<_, Diagnostic>>()?,
            questions,
        })
    }

    /// The integral's rows within a band, each with its share of that.
    fn rows<'r>(&self, range: &Range<'r, '_>, band: Option<usize>) -> Vec<(&'r [f64], f64)> {
        let Some(((integral, slices), band)) = range.integral.zip(band) else { return Vec::new() };
        let (from, to, total) = (self.bands[band], self.bands[band + 1], slices.weights.iter().sum::<f64>());
        let mut above = 0.0_f64;
        let within = |(row, weight): (&'r [f64], &f64)| {
            let start: f64 = above;
            above += weight / total;
            Some((row, (above.min(to) - start.max(from)) / (to - from))).filter(|(_, share)| *share > 0.0)
        };
        slices
            .values
            .chunks_exact(integral.columns.len())
            .zip(&slices.weights)
            .rev()
            .filter_map(within)
            .collect()
    }

    fn deaths(
        &self,
        range: &Range,
        questions: &[Option<(&str, Answers)>],
        given: &Given,
    ) -> Result<EventDeaths, Diagnostic> {
        let (eval, rows) = (self.eval, self.rows(range, given.band));
        let (mut losses, mut whole) = (Losses::new(Count::as_written(eval.model.project)), 0.0);
        let chosen: Vec<_> =
            questions.iter().zip(&given.answers).map(|(it, at)| it.as_ref()?.1.get((*at)?)).collect();
        for path in &range.paths {
            let asked =
                || path.answers.iter().zip(&chosen).filter_map(|(own, chosen)| own.as_ref().zip(*chosen));
            if asked().any(|((own, _), (answer, _))| own != answer) {
                continue;
            }
            // What is given is no longer a matter of chance.
            let settled = range.share * asked().map(|(_, (_, probability))| probability).product::<f64>();
            let at_load =
                |row: &[f64]| path.column.map_or(eval.get(path.scenario.probability), |it| row[it]) / settled;
            let chance = path
                .column
                .map_or_else(|| at_load(&[]), |_| rows.iter().map(|(row, share)| share * at_load(row)).sum());
            whole += chance;
            if let Some(toll) = &path.scenario.toll {
                losses.add(toll, &eval.values.of(&toll.nodes), chance);
            } else if let Some(graded) =
                range.integral.zip(path.graded).and_then(|((it, _), at)| it.graded.get(at))
            {
                for (row, share) in &rows {
                    losses.add(
                        &graded.toll,
                        &row[graded.column + 1..][..graded.toll.nodes.len()],
                        share * at_load(row),
                    );
                }
            }
        }
        if (whole - 1.0).abs() > WHOLE || range.paths.iter().any(|it| differs(it, questions)) {
            return Err(Diagnostic::error(format!(
                "in the shared hazard `{}`, a shared question's probabilities depend on an earlier answer, or on the load within a range",
                self.hazard.id
            ))
            .at(&self.hazard.tree.place));
        }
        Ok(EventDeaths::new(losses.iter().map(|it| (it.fatalities, it.frequency.get()))))
    }
}

/// Whether a path gives a shared answer another probability than the others do.
fn differs(path: &Path, questions: &[Option<(&str, Answers)>]) -> bool {
    let mut asked =
        path.answers.iter().zip(questions).filter_map(|(own, all)| own.as_ref().zip(all.as_ref()));
    asked.any(|((answer, own), (_, all))| {
        all.iter().any(|(it, usual)| it == answer && (own - usual).abs() > WHOLE * usual)
    })
}
