//! The deaths in one event on all the slopes that share it.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_results::{EventSize, SharedHazard, record};
use qra_risk::{EventDeaths, EventTotal, Loss};
use qra_stats::Frequency;
use rayon::prelude::*;

use crate::event::{Answers, Given, InEvent};

/// One hazard over some slopes, which agree on its terms.
#[derive(Default)]
pub(crate) struct Event<'p> {
    title: &'p str,
    load: Option<&'p str>,
    frequency: f64,
    slopes: usize,
    undefined: usize,
    ranges: IndexMap<Option<&'p str>, Range<'p>>,
}

#[derive(Default)]
struct Range<'p> {
    share: f64,
    failures: f64,
    deaths: f64,
    questions: Vec<Option<(&'p str, Answers)>>,
    /// The total of the slopes to which the same things matter, for each state of those.
    totals: BTreeMap<Given, EventTotal>,
}

impl<'p> Range<'p> {
    fn merge(&mut self, other: Self, states: impl Iterator<Item = (Given, EventDeaths)>, most_listed: usize) {
        (self.share, self.failures, self.deaths) =
            (other.share, self.failures + other.failures, self.deaths + other.deaths);
        self.questions.resize(other.questions.len(), None);
        self.questions.iter_mut().zip(other.questions).for_each(|(own, its)| *own = own.take().or(its));
        for (given, deaths) in states {
            self.totals.entry(given).or_insert_with(|| EventTotal::new(most_listed)).add(deaths);
        }
    }

    /// Each state's frequency and deaths. `bands` are the shares of the range's events at which its bands end.
    fn states(self, frequency: f64, bands: &[f64], most_listed: usize) -> Vec<(f64, EventDeaths)> {
        let totals: Vec<_> = self.totals.into_par_iter().map(|(given, total)| (given, total.sum())).collect();
        let is_banded = totals.iter().any(|(given, _)| given.band.is_some());
        let counts = self.questions.iter().map(|it| it.as_ref().map_or(0, |(_, answers)| answers.len()));
        let state = |state: Given| {
            let mut total = EventTotal::new(most_listed);
            totals
                .iter()
                .filter(|(given, _)| given.holds_in(&state))
                .for_each(|(_, it)| total.add(it.clone()));
            let answers = self
                .questions
                .iter()
                .zip(&state.answers)
                .filter_map(|(it, at)| Some(it.as_ref()?.1.get((*at)?)?.1));
            let band = state.band.map_or(1.0, |at| bands[at + 1] - bands[at]);
            (frequency * self.share * band * answers.product::<f64>(), total.sum())
        };
        Given::all(is_banded.then_some(bands.len() - 1), counts).into_par_iter().map(state).collect()
    }
}

impl<'p> Event<'p> {
    pub(crate) fn add(&mut self, slope: InEvent<'p>, most_listed: usize) {
        (self.title, self.load, self.frequency) = (slope.title, slope.load, slope.frequency);
        (self.slopes, self.undefined) =
            (self.slopes + 1, self.undefined + usize::from(!slope.defines_failure));
        for it in slope.ranges {
            let own = Range {
                share: it.share,
                failures: it.failures,
                deaths: it.deaths,
                questions: it.questions,
                ..Range::default()
            };
            self.ranges.entry(it.loads).or_default().merge(own, it.states.into_iter(), most_listed);
        }
    }

    pub(crate) fn merge(&mut self, other: Self, most_listed: usize) {
        (self.title, self.load, self.frequency) = (other.title, other.load, other.frequency);
        (self.slopes, self.undefined) = (self.slopes + other.slopes, self.undefined + other.undefined);
        for (loads, mut range) in other.ranges {
            let states =
                std::mem::take(&mut range.totals).into_iter().map(|(given, total)| (given, total.sum()));
            self.ranges.entry(loads).or_default().merge(range, states, most_listed);
        }
    }

    pub(crate) fn questions(&self) -> impl Iterator<Item = &'p str> {
        self.ranges.values().flat_map(|it| &it.questions).flatten().map(|(title, _)| *title)
    }

    pub(crate) fn describe(&self, id: &str) -> SharedHazard {
        let size = |(loads, it): (&Option<&str>, &Range)| {
            let frequency = self.frequency * it.share;
            record!(EventSize {
                loads: loads.map(String::from),
                frequency,
                failures: it.failures,
                deaths: it.deaths,
                pll: frequency * it.deaths
            })
        };
        record!(SharedHazard {
            id: id.to_owned(),
            title: self.title.to_owned(),
            load: self.load.map(String::from),
            frequency: self.frequency,
            slopes: self.slopes,
            models_without: Vec::new(),
            undefined: self.undefined,
            sizes: self.ranges.iter().map(size).collect(),
        })
    }

    /// Passes on its losses, and says whether any number of deaths was rounded.
    pub(crate) fn losses(self, bands: &[f64], most_listed: usize, mut add: impl FnMut(Loss)) -> bool {
        let states =
            self.ranges.into_values().flat_map(|range| range.states(self.frequency, bands, most_listed));
        states.fold(false, |is_rounded, (frequency, deaths)| {
            deaths.losses(Frequency::per_year(frequency).unwrap_or_default()).for_each(&mut add);
            is_rounded || deaths.is_rounded()
        })
    }
}
