//! What is added up over the slopes as each is assessed, so that none need be kept.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use qra_model::Portfolio;
use qra_results::{Shared, TotalRange, record};
use qra_risk::{FnCurve, Loss};
use qra_stats::{Frequency, Stream, percentiles};

use crate::event::InEvent;
use crate::shared::Event;
use crate::terms::Terms;

/// The shares of a range's events that exceed the edges of its bands. They close in on the highest loads, where
/// most slopes fail.
const EDGES: [f64; 15] =
    [8e-3, 0.016, 0.03, 0.05, 0.08, 0.12, 0.17, 0.23, 0.3, 0.38, 0.47, 0.58, 0.7, 0.84, 1.0];
/// Below the first of those edges, the share is halved so many times, to under 10⁻¹⁰.
const HALVINGS: i32 = 27;

/// Frequencies by the bits of their numbers of deaths.
#[derive(Default)]
struct Curve(BTreeMap<u64, Frequency>);

impl Curve {
    fn add(&mut self, loss: Loss) {
        *self.0.entry(loss.fatalities.to_bits()).or_default() += loss.frequency;
    }

    fn losses(self) -> impl Iterator<Item = Loss> {
        self.0.into_iter().map(|(deaths, frequency)| Loss { frequency, fatalities: f64::from_bits(deaths) })
    }
}

/// The sums over some slopes.
pub struct Sums<'p> {
    /// The place of the slope that is being assessed.
    pub(crate) slope: usize,
    separate: Curve,
    unshared: Curve,
    events: BTreeMap<&'p str, Event<'p>>,
    pub(crate) terms: Terms<'p>,
    /// The potential loss of life of the slopes that no sample changes, and that of the others in each sample.
    certain: f64,
    sampled: Vec<f64>,
    samples: usize,
    /// Whether a slope has uncertain inputs that were not sampled, without which the range would be too narrow.
    pub is_partly_sampled: bool,
    /// A small portfolio can afford finer bands, and longer lists of expected deaths.
    bands: Vec<f64>,
    most_listed: usize,
}

impl<'p> Sums<'p> {
    pub(crate) fn new(portfolio: &Portfolio) -> Self {
        let (slopes, projects) =
            (portfolio.slopes.len().max(1), portfolio.models.iter().flat_map(|it| &it.project));
        let parts = (4000 / slopes).clamp(1, 8);
        let rare = (1..=HALVINGS).rev().map(|times| EDGES[0] / 2f64.powi(times));
        let edges = Vec::from_iter([0.0].into_iter().chain(rare).chain(EDGES));
        let inner = edges
            .windows(2)
            .flat_map(|it| (0..parts).map(|at| it[0] + (it[1] - it[0]) * at as f64 / parts as f64));
        Self {
            slope: 0,
            separate: Curve::default(),
            unshared: Curve::default(),
            events: BTreeMap::new(),
            terms: Terms::default(),
            certain: 0.0,
            sampled: Vec::new(),
            is_partly_sampled: false,
            samples: projects.map(|it| it.sampling.samples).max().unwrap_or(0),
            bands: inner.chain([1.0]).collect(),
            most_listed: (500_000 / slopes).clamp(64, 16_384),
        }
    }

    /// The share of a range's events that exceeds each edge of its bands of loads, from 0 to 1.
    pub fn bands(&self) -> &[f64] {
        &self.bands
    }

    /// Adds all of a slope's losses.
    pub fn add_losses(&mut self, losses: impl Iterator<Item = Loss>) {
        losses.for_each(|loss| self.separate.add(loss));
    }

    /// Where any hazard is shared, adds them again: as events, and as the losses from its other hazards.
    pub fn add_events(&mut self, events: Vec<InEvent<'p>>, others: impl Iterator<Item = Loss>) {
        others.for_each(|loss| self.unshared.add(loss));
        for event in events {
            self.terms.add(self.slope, &event);
            self.events.entry(event.hazard).or_default().add(event, self.most_listed);
        }
    }

    /// Adds a slope's potential loss of life: in each sample, or else at the point estimates. Slopes of one `family`
    /// share their uncertain inputs.
    pub fn add_pll(&mut self, family: &str, pll: f64, samples: &[f64]) {
        if samples.is_empty() {
            return self.certain += pll;
        }
        // Two models draw the same values for inputs of the same name, so each family starts at a sample of its own.
        let start = (Stream::new(0, family, 0).uniform() * samples.len() as f64) as usize;
        self.add_samples(samples[start..].iter().chain(samples.iter().cycle()));
    }

    fn add_samples<'a>(&mut self, samples: impl Iterator<Item = &'a f64>) {
        self.sampled.resize(self.samples, 0.0);
        self.sampled.iter_mut().zip(samples).for_each(|(sum, pll)| *sum += pll);
    }

    pub(crate) fn merge(mut self, other: Self) -> Self {
        self.add_losses(other.separate.losses());
        self.add_events(Vec::new(), other.unshared.losses());
        for (id, event) in other.events {
            self.events.entry(id).or_default().merge(event, self.most_listed);
        }
        self.terms.merge(other.terms);
        self.certain += other.certain;
        self.is_partly_sampled |= other.is_partly_sampled;
        (!other.sampled.is_empty()).then(|| self.add_samples(other.sampled.iter()));
        self
    }

    pub(crate) fn range(&mut self, mean: f64) -> Option<TotalRange> {
        (!self.sampled.is_empty() && !self.is_partly_sampled).then(|| {
            let [p5, p50, p95] =
                percentiles(&mut self.sampled, [0.05, 0.5, 0.95]).map(|it| it + self.certain);
            record!(TotalRange { samples: self.samples, mean, p5, p50, p95 })
        })
    }

    /// The curve of the deaths in one event, and what is shared.
    pub(crate) fn curves(mut self) -> (FnCurve, Option<Shared>) {
        let separate_fn_curve = FnCurve::new(self.separate.losses());
        if self.events.is_empty() {
            return (separate_fn_curve, None);
        }
        let hazards = self.events.iter().map(|(id, event)| event.describe(id)).collect();
        let questions: IndexSet<&str> = self.events.values().flat_map(Event::questions).collect();
        let mut is_rounded = false;
        for event in self.events.into_values() {
            is_rounded |= event.losses(&self.bands, self.most_listed, |loss| self.unshared.add(loss));
        }
        let questions = questions.into_iter().map(String::from).collect();
        (
            FnCurve::new(self.unshared.losses()),
            Some(record!(Shared { hazards, questions, is_rounded, separate_fn_curve })),
        )
    }
}
