//! What must be the same on every slope for an event to be one: its frequency, its ranges and its answers.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_model::{Diagnostic, Portfolio};
use qra_stats::as_given;

use crate::event::{Answers, InEvent};

/// Two models may work out one number in different ways.
const SAME: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Term<'p> {
    Frequency,
    Ranges,
    /// In a range, by its place among the shared ones.
    Question(Option<&'p str>, usize),
}

/// Answers with the bits of their probabilities, by which slopes are sorted into those that agree.
type Stated = Vec<(Arc<str>, u64)>;

/// For each hazard and term, each way in which it is stated, and the places of the slopes that state it so.
#[derive(Default)]
pub(crate) struct Terms<'p>(BTreeMap<(&'p str, Term<'p>), BTreeMap<Stated, Vec<usize>>>);

fn agree(one: &Stated, other: &Stated) -> bool {
    let is_near = |a: f64, b: f64| (a - b).abs() <= SAME * a;
    one.len() == other.len()
        && one
            .iter()
            .zip(other)
            .all(|((name, a), (its, b))| name == its && is_near(f64::from_bits(*a), f64::from_bits(*b)))
}

fn written(stated: &Stated) -> String {
    let part = |(name, bits): &(Arc<str>, u64)| {
        let (value, colon) = (as_given(f64::from_bits(*bits)), if name.is_empty() { "" } else { ": " });
        format!("{name}{colon}{value}")
    };
    Some(Vec::from_iter(stated.iter().map(part)).join(", "))
        .filter(|it| !it.is_empty())
        .unwrap_or("none".into())
}

impl<'p> Terms<'p> {
    pub(crate) fn add(&mut self, slope: usize, event: &InEvent<'p>) {
        let mut state = |term, answers: &[(Arc<str>, f64)]| {
            let stated = answers.iter().map(|(name, it)| (name.clone(), it.to_bits())).collect();
            self.0.entry((event.hazard, term)).or_default().entry(stated).or_default().push(slope);
        };
        state(Term::Frequency, &[("".into(), event.frequency)]);
        let ranges: Answers =
            event.ranges.iter().filter_map(|it| Some((it.loads?.into(), it.share))).collect();
        state(Term::Ranges, &ranges);
        for range in &event.ranges {
            for (at, (_, answers)) in
                range.questions.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?)))
            {
                state(Term::Question(range.loads, at), answers);
            }
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        for (term, all) in other.0 {
            let own = self.0.entry(term).or_default();
            all.into_iter().for_each(|(stated, slopes)| own.entry(stated).or_default().extend(slopes));
        }
    }

    /// The error of each slope that differs from most others, by its place.
    pub(crate) fn dissenters(&self, portfolio: &Portfolio) -> BTreeMap<usize, Diagnostic> {
        let (questions, slopes) = (&portfolio.brief.shared_questions, &portfolio.slopes);
        let model = |at: usize| slopes[at].model.map(|it| &portfolio.models[it].path);
        let mut found = BTreeMap::new();
        for (&(hazard, term), all) in &self.0 {
            let first = |slopes: &[usize]| slopes.iter().copied().find(|it| !found.contains_key(it));
            let count = |slopes: &[usize]| slopes.iter().filter(|it| !found.contains_key(*it)).count();
            let ways =
                all.iter().filter_map(|(stated, slopes)| Some((stated, first(slopes)?, count(slopes))));
            // Of two values that are as common, the higher frequency stands, so that the gravest slopes stay.
            let value = |stated: &Stated| stated.first().map(|(_, bits)| *bits);
            let Some((usual, holder, _)) = ways.max_by_key(|&(stated, _, count)| (count, value(stated)))
            else {
                continue;
            };
            let what = match term {
                Term::Frequency => "frequency".into(),
                Term::Ranges => "load ranges and their shares".into(),
                Term::Question(_, at) => format!("probabilities of the shared question `{}`", questions[at]),
            };
            for (stated, places) in all.iter().filter(|(stated, _)| !agree(usual, stated)) {
                let message = format!(
                    "the shared hazard `{hazard}` must have the same {what} on every slope, but has {} here and {} on `{}`",
                    written(stated),
                    written(usual),
                    slopes[holder].id
                );
                for &at in places {
                    let row = slopes[at].row.map(|row| format!("row {row}: ")).unwrap_or_default();
                    let hint = match model(at).zip(model(holder)).filter(|(own, other)| own != other) {
                        Some((own, other)) => format!("compare this hazard in the models {own} and {other}"),
                        None => "what differs between slopes belongs in a later question of the tree".into(),
                    };
                    found.entry(at).or_insert_with(|| {
                        Diagnostic::error(row + &message).at(&slopes[at].place).hint(hint)
                    });
                }
            }
        }
        found
    }
}
