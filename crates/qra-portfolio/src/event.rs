//! What a shared event does to one slope.

use std::sync::Arc;

use qra_risk::EventDeaths;

/// The answers to a question that can occur, in the order of their names, each with its probability.
pub type Answers = Vec<(Arc<str>, f64)>;

/// One slope in one shared hazard.
pub struct InEvent<'p> {
    /// The hazard's id.
    pub hazard: &'p str,
    /// Its name.
    pub title: &'p str,
    /// The name of its load, if it has load ranges.
    pub load: Option<&'p str>,
    /// Events a year.
    pub frequency: f64,
    /// Whether the model says which paths are failures.
    pub defines_failure: bool,
    /// One for each load range that can occur, or one in all.
    pub ranges: Vec<InRange<'p>>,
}

/// The same within one load range.
pub struct InRange<'p> {
    /// Its name.
    pub loads: Option<&'p str>,
    /// Its share of the events.
    pub share: f64,
    /// The chance that the slope fails in one of them.
    pub failures: f64,
    /// Its expected deaths.
    pub deaths: f64,
    /// For each shared question, its title and its answers; none if it is not asked.
    pub questions: Vec<Option<(&'p str, Answers)>>,
    /// Its deaths in each state of the event.
    pub states: Vec<(Given, EventDeaths)>,
}

/// A state of an event, as far as it matters to a slope. Given that, the slopes are independent.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Given {
    /// The band of loads within the range; none if nothing on the slope varies with the load.
    pub band: Option<usize>,
    /// For each shared question, the place of its answer.
    pub answers: Vec<Option<usize>>,
}

impl Given {
    /// Every state that some bands and questions allow. A question with no answers is left open.
    pub fn all(bands: Option<usize>, answers: impl Iterator<Item = usize>) -> Vec<Self> {
        let each = |count: usize| (0..count).map(Some).chain((count == 0).then_some(None));
        let bands = each(bands.unwrap_or(0)).map(|band| Self { band, answers: Vec::new() });
        answers.fold(bands.collect(), |all, count| {
            let with =
                |it: &Self, answer| Self { band: it.band, answers: [&it.answers[..], &[answer]].concat() };
            all.iter().flat_map(|it| each(count).map(move |answer| with(it, answer))).collect()
        })
    }

    /// Whether it holds in a state that is given in full.
    pub(crate) fn holds_in(&self, state: &Self) -> bool {
        let pairs = self.answers.iter().zip(&state.answers);
        pairs.chain([(&self.band, &state.band)]).all(|(own, its)| own.is_none() || own == its)
    }
}
