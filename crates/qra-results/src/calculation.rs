//! The working behind the point estimates, as spreadsheet formulas.

use typed_builder::TypedBuilder;

/// Every step from the inputs to the scenarios. A `usize` here is a place in [`Self::steps`].
#[derive(Debug, Clone, Default, TypedBuilder)]
#[non_exhaustive]
pub struct Calculation {
    /// Each follows those that it reads.
    pub steps: Vec<Step>,
    /// The hazards, by id.
    pub hazards: Vec<CalculatedHazard>,
    /// Other results, by their dotted key in `results.json`.
    pub results: Vec<(String, usize)>,
    /// The expected loss in money, if there is any.
    pub economic_loss: Option<usize>,
    /// The options, unless their working would be too long to follow.
    pub options: Vec<CalculatedOption>,
    /// What the program requires of the steps.
    pub rules: Vec<CalculatedRule>,
    /// For an input that has a step for each row of a table, which rows a step is for.
    pub rows: std::collections::BTreeMap<usize, String>,
    /// Whether deaths enter the F-N curve as distributions.
    pub is_counted: bool,
}

/// One value.
#[derive(Debug, Clone, TypedBuilder)]
#[non_exhaustive]
pub struct Step {
    /// What it is; empty for a piece of working.
    pub name: String,
    /// Its key among the inputs, if it is one or is written as one.
    pub input: Option<String>,
    /// How it gets its value.
    pub kind: StepKind,
    /// Its formula; for a fixed step, a list of what it was calculated from.
    pub pieces: Vec<Piece>,
    /// Its value.
    pub value: f64,
}

/// How a step gets its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepKind {
    /// The engineer gives it.
    Input,
    /// A formula gives it.
    Formula,
    /// No formula can give it.
    Fixed,
}

/// A part of a formula.
#[derive(Debug, Clone)]
pub enum Piece {
    /// Numbers, operators and functions. It holds no text of the user's.
    Text(String),
    /// An earlier step.
    Step(usize),
}

/// A range in which a step must lie.
#[derive(Debug, Clone, TypedBuilder)]
#[non_exhaustive]
pub struct CalculatedRule {
    /// The rule, in words.
    pub says: String,
    /// What it is a rule for.
    pub step: usize,
    /// 1 if it applies; none if it always does.
    pub applies: Option<usize>,
    /// The values that pass, of which there may be none.
    pub range: std::ops::RangeInclusive<f64>,
}

/// One hazard.
#[derive(Debug, Clone, TypedBuilder)]
#[non_exhaustive]
pub struct CalculatedHazard {
    /// Its id.
    pub id: String,
    /// How often it happens.
    pub frequency: usize,
    /// Its scenarios, with those that other inputs would bring about.
    pub scenarios: Vec<CalculatedScenario>,
    /// Each branch that they take, once: its question, its answer, and that answer's probability.
    pub branches: Vec<(String, String, usize)>,
}

/// The site with one option in place.
#[derive(Debug, Clone, TypedBuilder)]
#[non_exhaustive]
pub struct CalculatedOption {
    /// Its id.
    pub id: String,
    /// The potential loss of life that is left.
    pub pll: usize,
    /// The expected loss in money that is left.
    pub economic_loss: usize,
    /// The individual risks that are left.
    pub individual_risks: Vec<usize>,
    /// The amount and the life in years of each of its capital costs.
    pub capital: Vec<[usize; 2]>,
    /// Its running costs.
    pub running: Vec<usize>,
}

/// One path.
#[derive(Debug, Clone, TypedBuilder)]
#[non_exhaustive]
pub struct CalculatedScenario {
    /// Its number in the report; none if it does not apply with these inputs.
    pub number: Option<usize>,
    /// 1 if it applies; none if it always does.
    pub applies: Option<usize>,
    /// Its branches, as places among its hazard's.
    pub path: Vec<u32>,
    /// The same written out; empty in a compact calculation.
    pub branches: Vec<(String, String, usize)>,
    /// Its expected deaths.
    pub fatalities: usize,
    /// Where deaths are counted binomially and all are of one group: its people, and each one's chance of
    /// death.
    pub binomial: Option<[usize; 2]>,
    /// Its groups that are hit or not, in sets that are independent. At most one of a set is hit.
    pub struck: Vec<Vec<CalculatedGroup>>,
    /// Its probability, frequency, deaths and potential loss of life; zeros if it does not apply.
    pub values: [f64; 4],
}

/// A group that is hit or not, as a whole.
#[derive(Debug, Clone, TypedBuilder)]
#[non_exhaustive]
pub struct CalculatedGroup {
    /// How many are in it.
    pub people: usize,
    /// Each one's chance of death if it is hit.
    pub chance: usize,
    /// The chance of that.
    pub hit: usize,
}

impl CalculatedScenario {
    /// Its expected deaths; 0 if it does not apply.
    pub fn deaths(&self) -> f64 {
        let [_, _, deaths, _] = self.values;
        deaths
    }

    /// Its potential loss of life; 0 if it does not apply.
    pub fn pll(&self) -> f64 {
        let [.., pll] = self.values;
        pll
    }
}

impl Step {
    /// The steps that it reads.
    pub fn reads(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| if let Piece::Step(step) = piece { Some(*step) } else { None })
    }

    /// Its formula, with each step that it reads written by `name`.
    pub fn formula(&self, name: impl Fn(usize) -> String) -> String {
        let write = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Step(step) => name(*step),
        };
        self.pieces.iter().map(write).collect()
    }
}
