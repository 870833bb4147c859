//! What a verdict may rest on.

use qra_format::Item;
use serde::Serialize;

/// The values that the uncertain inputs take.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum InputBasis {
    /// Their point estimates.
    #[default]
    Point,
    /// All their values: the risk is the mean over the samples.
    Mean,
}

/// How deaths enter an F-N curve.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum DeathBasis {
    /// Each scenario has its expected number.
    #[default]
    Expected,
    /// Each scenario has a distribution over whole numbers: binomial in a group, and Poisson outside one.
    Whole,
}

/// What a regulator prescribes. The verdict is the gravest over what is left open.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FixedBasis {
    /// For the uncertain inputs.
    pub inputs: Option<InputBasis>,
    /// For deaths.
    pub deaths: Option<DeathBasis>,
}

impl FixedBasis {
    pub(crate) fn read(table: Option<&Item>) -> Self {
        let word = |key| table?.str(key);
        Self {
            inputs: word("inputs")
                .map(|word| if word == "mean" { InputBasis::Mean } else { InputBasis::Point }),
            deaths: word("deaths")
                .map(|word| if word == "whole" { DeathBasis::Whole } else { DeathBasis::Expected }),
        }
    }
}

/// What a project may take for granted, and the verdict does not.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Shortcuts {
    /// Reading load ranges at their median loads.
    pub median_loads: bool,
    /// The relief of uplift in a gravity section that has cracked through.
    pub crack_relief: bool,
}

impl Shortcuts {
    /// Whether there are any.
    pub fn any(self) -> bool {
        self.median_loads || self.crack_relief
    }

    /// Each, as the words for a risk that is found without it.
    pub fn phrases(self) -> impl Iterator<Item = &'static str> {
        let loads = self.median_loads.then_some("with each load range integrated");
        loads
            .into_iter()
            .chain(self.crack_relief.then_some("with a section that cracks through taken to have failed"))
    }
}
