//! The values of one variant of a model.

use indexmap::IndexMap;
use qra_expr::{Node, Op, Slot, Values};
use qra_hazard::Slices;
use qra_model::{Chart, Quantity};
use qra_risk::FnPoint;

use crate::model::{LimitStateCase, Model};
use crate::option::Variant;
use crate::range::IntegratedRange;
use crate::state::State;
use crate::toll::{Count, Losses, Toll};

/// One variant of a model with a value for every node, all of which have passed their checks.
#[derive(Clone, Copy)]
pub struct Evaluation<'e, 'p> {
    pub model: &'e Model<'p>,
    pub variant: &'e Variant<'p>,
    pub state: &'e State,
    pub values: &'e Values,
}

impl<'e, 'p> Evaluation<'e, 'p> {
    pub fn new(model: &'e Model<'p>, variant: &'e Variant<'p>, state: &'e State) -> Self {
        Self { model, variant, state, values: &state.values }
    }

    #[inline]
    pub fn get(&self, node: Node) -> f64 {
        // Adding 0 turns −0 into 0.
        self.values[node] + 0.0
    }

    /// Its integrated load ranges.
    pub fn ranges(&self) -> impl Iterator<Item = (&'e IntegratedRange<'p>, &'e Slices)> + use<'e, 'p> {
        let own = self.variant.ranges.clone();
        let slices = &self.state.slices[own.clone()];
        self.model.ranges[own]
            .iter()
            .zip(slices)
            .filter_map(|(range, slices)| Some((range, slices.as_ref()?)))
    }

    /// The nodes that count towards the roots, sorted. Within a load range, that is all that any load can
    /// read.
    pub fn used(&self, roots: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let graph = &self.model.graph;
        let mut used = graph.used(roots, self.values);
        if !self.model.ranges.is_empty() {
            let given: Vec<Slot> = self.state.supplied.iter().map(|(slot, _)| *slot).collect();
            let means: rustc_hash::FxHashSet<&Slot> =
                self.model.ranges.iter().flat_map(|range| &range.means).collect();
            let is_mean = |node: &Node| matches!(graph.op(*node), Op::Slot(slot, _) if means.contains(slot));
            used.extend(graph.upstream_until(used.iter().copied().filter(is_mean), &given));
            used.sort_unstable();
            used.dedup();
        }
        used
    }

    pub fn individual_risks(&self) -> impl Iterator<Item = (&'p str, f64)> {
        self.variant.individual_risk.iter().map(|(&id, &node)| (id, self.get(node)))
    }

    pub fn judges_mean_loss(&self) -> bool {
        self.model.project.criterion.as_ref().is_some_and(|criterion| criterion.chart == Chart::MeanLoss)
    }

    pub fn mean_loss(&self) -> Option<FnPoint> {
        let f = self.get(self.variant.failure_frequency);
        (f > 0.0).then(|| FnPoint { n: self.get(self.variant.pll) / f, f })
    }

    /// The nodes that the results are read from.
    pub fn outputs(&self) -> Vec<Node> {
        let real = self.variant.scenarios().filter(|scenario| self.get(scenario.guard) == 1.0);
        let mut nodes: Vec<Node> = real
            .flat_map(|scenario| {
                [
                    scenario.frequency,
                    scenario.fatalities,
                    scenario.economic_loss,
                    scenario.guard,
                    scenario.background,
                ]
            })
            .collect();
        nodes.extend(self.variant.individual_risk.values().chain(self.variant.trips.values()));
        nodes.extend(self.variant.impact_nodes());
        nodes.extend(self.variant.top_probabilities.values());
        nodes
    }

    /// The value of a parameter or an event where no hazard overrides anything.
    pub fn general_value(&self, quantity: &Quantity) -> Option<f64> {
        self.model.inputs.get(quantity.key.as_str())?.general.map(|node| self.get(node))
    }

    /// An input's value, unless it differs by path or by hazard.
    pub fn value_of(&self, quantity: &Quantity) -> Option<f64> {
        let uses = self.model.inputs.get(quantity.key.as_str()).into_iter().flat_map(|input| &input.uses);
        let mut values = uses.filter(|used| self.get(used.guard) == 1.0).map(|used| self.get(used.value));
        let mut common = || {
            values.next().or(quantity.formula.as_number()).filter(|&first| values.all(|other| other == first))
        };
        self.general_value(quantity).or_else(&mut common)
    }

    /// The nodes behind its results and behind what is shown for its own sake, sorted.
    pub fn shown(&self) -> Vec<Node> {
        let cases = self.limit_state_cases().into_iter().map(|case| case.node);
        let grounds = self
            .model
            .stability
            .iter()
            .filter(|it| it.option == self.variant.option)
            .flat_map(|it| &it.arguments);
        let sections = self.model.sections.values().flatten().chain(grounds).copied();
        self.used(
            self.outputs()
                .into_iter()
                .chain(self.variant.parameters.values().copied())
                .chain(cases)
                .chain(sections),
        )
    }

    /// The cases that its results rest on and, for the site as it is, those that are shown for their own sake.
    pub fn limit_state_cases(&self) -> Vec<&'e LimitStateCase<'p>> {
        let mut cases: Vec<&LimitStateCase> =
            self.model.limit_states.iter().filter(|case| case.option == self.variant.option).collect();
        let is_general = |case: &LimitStateCase| case.hazard.is_none() && case.option.is_none();
        let is_known = |case: &LimitStateCase, all: &[&LimitStateCase]| {
            all.iter().any(|it| is_general(it) && it.node == case.node)
        };
        if !cases.iter().all(|case| is_known(case, &cases)) {
            let used = self.used(self.outputs());
            cases.retain(|case| is_general(case) || case.is_among(&used));
        }
        cases.sort_by_key(|case| (case.id, case.hazard, case.load));
        let mut seen = rustc_hash::FxHashSet::default();
        cases.retain(|case| seen.insert((case.id, case.node, case.load)));
        cases
    }

    /// The losses of one hazard, or of all.
    pub fn losses(&self, count: Count, hazard: Option<&str>) -> Losses {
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
}
