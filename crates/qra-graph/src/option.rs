//! A site as it is, and with each of its options.

use std::collections::BTreeMap;

use qra_expr::Node;
use qra_risk::capital_recovery_factor;

use crate::hazard::{CompiledHazard, Scenario};

/// The risk of one state of the site.
pub struct Variant<'p> {
    /// The id of the option that is in place.
    pub option: Option<&'p str>,
    /// Its places in [`Model::ranges`].
    pub ranges: std::ops::Range<usize>,
    /// The calls and the operators on angles that its results can rest on.
    pub watched: Vec<Node>,
    pub parameters: BTreeMap<&'p str, Node>,
    pub hazards: Vec<CompiledHazard<'p>>,
    pub pll: Node,
    pub failure_frequency: Node,
    pub economic_loss: Node,
    /// The deaths a year that its events would cause if nothing failed.
    pub background: Node,
    pub individual_risk: BTreeMap<&'p str, Node>,
    /// The limits on each of those, in their order; empty if there are none.
    pub limits: Vec<qra_risk::IndividualCriterion>,
    /// The trips in a year of each group that gives them.
    pub trips: BTreeMap<&'p str, Node>,
    /// Empty unless risk to property is rated. Those of one hazard and one group stand together.
    pub impacts: Vec<Impact<'p>>,
    pub top_probabilities: BTreeMap<&'p str, Node>,
    /// The probability of each of [`SolvedLogic::events`].
    pub events: Vec<Node>,
}

/// The damage of one scenario to one property.
pub struct Impact<'p> {
    pub hazard: &'p str,
    pub group: &'p str,
    /// How often it is done.
    pub frequency: Node,
    /// That times the damage.
    pub yearly: Node,
}

impl<'p> Variant<'p> {
    /// The frequency and the yearly damage of each impact in turn.
    pub fn impact_nodes(&self) -> impl Iterator<Item = Node> {
        self.impacts.iter().flat_map(|it| [it.frequency, it.yearly])
    }

    pub fn empty(zero: Node) -> Self {
        Self {
            option: None,
            ranges: 0..0,
            watched: Vec::new(),
            parameters: BTreeMap::new(),
            hazards: Vec::new(),
            pll: zero,
            failure_frequency: zero,
            economic_loss: zero,
            background: zero,
            individual_risk: BTreeMap::new(),
            limits: Vec::new(),
            trips: BTreeMap::new(),
            impacts: Vec::new(),
            top_probabilities: BTreeMap::new(),
            events: Vec::new(),
        }
    }

    pub fn scenarios(&self) -> impl Iterator<Item = &Scenario<'p>> {
        self.hazards.iter().flat_map(|hazard| &hazard.scenarios)
    }
}

pub struct CompiledOption<'p> {
    pub id: &'p str,
    pub option: &'p qra_model::Measure,
    pub variant: Variant<'p>,
    /// One for each measure in it.
    pub costs: Vec<Cost>,
}

pub struct Cost {
    pub capital: Option<Capital>,
    pub running: Option<Node>,
}

/// A sum that is spent once.
#[derive(Clone, Copy)]
pub struct Capital {
    /// How much.
    pub amount: Node,
    /// The years over which it is spread.
    pub years: Node,
}

impl CompiledOption<'_> {
    pub fn cost_nodes(&self) -> impl Iterator<Item = Node> {
        self.costs.iter().flat_map(|cost| {
            cost.capital.into_iter().flat_map(|it| [it.amount, it.years]).chain(cost.running)
        })
    }

    pub fn running_cost(&self, value: impl Fn(Node) -> f64) -> f64 {
        self.costs.iter().filter_map(|cost| cost.running).fold(0.0, |sum, node| sum + value(node))
    }

    /// None if it has no cost, or a capital cost that cannot be spread.
    pub fn annual_cost(&self, discount_rate: Option<f64>, value: impl Fn(Node) -> f64) -> Option<f64> {
        self.cost_nodes().next()?;
        let spread = |Capital { amount, years }| {
            Some(value(amount) * capital_recovery_factor(discount_rate?, value(years)).ok()?)
        };
        Some(
            self.costs.iter().filter_map(|cost| cost.capital).map(spread).sum::<Option<f64>>()?
                + self.running_cost(value),
        )
    }
}
