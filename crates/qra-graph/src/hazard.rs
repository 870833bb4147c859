//! A hazard's event tree, written out.

use std::sync::Arc;

use qra_event_tree::EventTree;
use qra_expr::Node;
use qra_model::{Hazard, Tree};

use crate::toll::Toll;

pub struct CompiledHazard<'p> {
    pub id: &'p str,
    pub hazard: &'p Hazard,
    pub tree: &'p Tree,
    /// Its own parameters, if it is made from a row.
    pub parameters: Vec<(&'p str, Node)>,
    pub frequency: Node,
    pub failure_frequency: Node,
    /// One level for each question, and a last one that picks the outcome.
    pub paths: EventTree<Step, Node>,
    pub scenarios: Vec<Scenario<'p>>,
    pub pll: Node,
    /// Each path on which its modes are asked.
    pub mode_paths: Vec<ModePath>,
    /// If it starts with load ranges, the probability of failure in the first, at its median load.
    pub first_failing: Option<Node>,
    /// Whether its harmless paths were left out of its failures, because its tree does not define them.
    pub is_failure_inferred: bool,
}

impl CompiledHazard<'_> {
    /// Each question that is asked in a scenario, with its answer and that answer's probability.
    pub fn answers(&self, scenario: usize) -> impl Iterator<Item = Answer<'_>> {
        let mut path = Vec::with_capacity(self.tree.questions.len() + 1);
        path.extend(self.paths.back_from(scenario));
        let asked = path.into_iter().rev().enumerate();
        let asked = asked
            .filter_map(|(question, step)| Some((question, step.answer.answer.as_ref()?, step.probability)));
        let own = self.scenarios[scenario].branches.as_ref();
        asked.enumerate().map(move |(index, (question, answer, probability))| Answer {
            question,
            answer,
            probability: own.map_or(probability, |own| own[index]),
        })
    }
}

pub struct Answer<'h> {
    /// Its question's place in the tree.
    pub question: usize,
    pub answer: &'h Arc<str>,
    pub probability: Node,
}

pub struct ModePath {
    /// The case that gives the modes.
    pub choice: usize,
    /// The probability of the path up to the question.
    pub reaching: Node,
    /// Each mode's probability alone.
    pub alone: Vec<Node>,
    /// The lower and the upper bound on any failure, where they are means over the load.
    pub bounds: Option<Bounds>,
}

#[derive(Clone, Copy)]
pub struct Bounds {
    pub lower: Node,
    pub upper: Node,
}

/// One level of one path.
///
/// A `when` that depends on parameters cannot be settled at compile time. The path then forks, and each
/// side has a guard: a condition that holds when that side is the real one. The other side has probability 0.
#[derive(Debug, Clone)]
pub struct Step {
    /// None if the question is not asked.
    pub answer: Option<Arc<str>>,
    /// Which case, or which outcome, matched.
    pub choice: usize,
    pub guard: Guard,
    /// On the branches of failure modes, each mode's probability alone.
    pub alone: Option<Arc<[Node]>>,
}

/// What the parameters must satisfy for a path to exist.
#[derive(Debug, Clone)]
pub struct Guard {
    pub holds: Node,
    /// The conditions in it, so that meeting one again causes no second fork.
    pub assumed: Arc<[Assumption]>,
}

#[derive(Debug, Clone, Copy)]
pub struct Assumption {
    pub condition: Node,
    pub truth: bool,
}

/// Where anything varies with the load, each node is its mean over the scenario's events.
pub struct Scenario<'p> {
    pub guard: Node,
    /// The probability of each answer on its path, where those are not the tree's own.
    pub branches: Option<Vec<Node>>,
    pub probability: Node,
    pub frequency: Node,
    pub fatalities: Node,
    /// What its deaths are counted from; none if they vary with the load, and its range counts them.
    pub toll: Option<Toll>,
    pub economic_loss: Node,
    /// The deaths that its event would cause if nothing failed, where its tree gives them.
    pub background: Node,
    /// 1 if it is a failure, and else 0.
    pub fails: Node,
    pub exposures: Vec<Exposure<'p>>,
    pub damages: Vec<Damage<'p>>,
    /// Its part in each of the project's breakdowns.
    pub breakdowns: Vec<Membership>,
}

#[derive(Clone, Copy)]
pub struct Membership {
    /// 1 if the condition holds, and else 0.
    pub holds: Node,
    /// That times the deaths.
    pub fatalities: Node,
}

/// What one scenario does to one group.
pub struct Exposure<'p> {
    pub group: &'p str,
    pub people: Node,
    pub presence: Node,
    /// One member's chance of death.
    pub chance: Node,
    pub deaths: Node,
    /// The chance that it is hit.
    pub reach: Node,
    /// That times the presence of its most exposed person.
    pub met: Node,
    /// That person's chance of death.
    pub risk: Node,
}

/// What one scenario does to one group's property.
pub struct Damage<'p> {
    pub group: &'p str,
    /// The chance that it is hit.
    pub hit: Node,
    /// That times the damage.
    pub expected: Node,
    /// That times the value.
    pub loss: Node,
}
