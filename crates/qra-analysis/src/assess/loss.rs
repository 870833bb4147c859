//! Scenarios as losses on an F-N chart.

use indexmap::IndexMap;
use qra_risk::FnPoint;

use super::Evaluation;
use crate::toll::{Count, Losses, Toll};

impl Evaluation<'_, '_> {
    /// Those of one hazard, or of all.
    pub(crate) fn losses(&self, count: Count, hazard: Option<&str>) -> Losses {
        let (mut losses, is_wanted) =
            (Losses::new(count), |id: &str| hazard.is_none_or(|wanted| wanted == id));
        // Many scenarios share their deaths, and a distribution can be long: each is worked out once.
        let mut counted: IndexMap<&Toll, f64, rustc_hash::FxBuildHasher> = IndexMap::default();
        for scenario in self.variant.hazards.iter().filter(|it| is_wanted(it.id)).flat_map(|it| &it.scenarios)
        {
            match &scenario.toll {
                Some(toll) if toll.is_counted(count) => {
                    *counted.entry(toll).or_default() += self.get(scenario.frequency)
                }
                Some(toll) => losses.add(toll, &[self.get(toll.expected())], self.get(scenario.frequency)),
                None => {}
            }
        }
        counted
            .into_iter()
            .for_each(|(toll, frequency)| losses.add(toll, &self.values.of(&toll.nodes), frequency));
        for (range, slices) in self.ranges().filter(|(range, _)| is_wanted(range.hazard)) {
            for (index, graded) in range.graded.iter().enumerate() {
                let add = |values: &[f64], frequency| losses.add(&graded.toll, values, frequency);
                range.each_loss(index, slices, self.get(range.frequency), add);
            }
        }
        losses
    }

    pub(crate) fn mean_loss(&self) -> Option<FnPoint> {
        let f = self.get(self.variant.failure_frequency);
        (f > 0.0).then(|| FnPoint { n: self.get(self.variant.pll) / f, f })
    }
}
