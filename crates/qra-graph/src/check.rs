//! What must hold of a model's values, and what to say when it does not.

use qra_expr::Node;
use qra_model::Place;

/// Branches may miss 1 by rounding, and by no more: 0.333 three times is an error.
const SUM_TOLERANCE: f64 = 1e-9;

pub struct Check {
    pub node: Node,
    /// The check applies where this condition holds.
    pub guard: Node,
    pub rule: Rule,
    /// Whether it arises only with an option in place.
    pub in_option: bool,
    /// The load range of the path on which it arises.
    pub range: Option<usize>,
    /// What the value is, or for [`Rule::Never`] the whole message.
    pub subject: String,
    pub place: Place,
    pub occasion: Occasion,
    /// How to mend it, where that is not plain.
    pub remedy: Option<String>,
}

/// What tells apart the uses of one expression, in words.
#[derive(Default)]
pub struct Occasion {
    /// The option, the hazard and the path.
    pub state: Option<String>,
    /// The rows of tables. Their files' paths depend on where the program was started, so no output holds them.
    pub rows: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rule {
    Finite,
    NonNegative,
    Positive,
    /// A number of people whose deaths are counted one by one.
    Countable,
    Probability,
    SumsToOne,
    /// The guard must not hold.
    Never,
}

impl Rule {
    /// The least and greatest values that pass.
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::Finite => (f64::MIN, f64::MAX),
            Self::NonNegative => (0.0, f64::MAX),
            Self::Countable => (0.0, qra_risk::MAX_COUNTED_PEOPLE),
            Self::Positive => (f64::MIN_POSITIVE, f64::MAX),
            Self::Probability => (0.0, 1.0),
            Self::SumsToOne => (1.0 - SUM_TOLERANCE, 1.0 + SUM_TOLERANCE),
            Self::Never => (1.0, 0.0),
        }
    }

    pub fn requirement(self) -> &'static str {
        match self {
            Self::Finite | Self::Never => "must be a number",
            Self::NonNegative => "must be 0 or more",
            Self::Countable => "must be from 0 to 1,000,000 where deaths are counted one by one",
            Self::Positive => "must be above 0",
            Self::Probability => "must be from 0 to 1",
            Self::SumsToOne => "must sum to 1",
        }
    }
}

impl Check {
    pub(crate) fn hint(&self) -> Option<String> {
        let Occasion { state, rows } = &self.occasion;
        let parts = Vec::from_iter(state.iter().chain(rows).map(String::as_str));
        self.remedy
            .clone()
            .or_else(|| (!parts.is_empty()).then(|| format!("this happens {}", parts.join(", "))))
    }

    pub fn fails(&self, value: f64, guard: f64) -> bool {
        let (least, most) = self.rule.bounds();
        guard == 1.0 && !(value >= least && value <= most)
    }
}
