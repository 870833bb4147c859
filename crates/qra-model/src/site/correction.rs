//! The results that a release has corrected.
//!
//! Each can be undone, for one purpose: to show that a report of an earlier release is as that release wrote
//! it.

use qra_format::Manner;
use qra_table::Rules;

/// One correction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Correction {
    /// Every limit state is checked.
    CheckedLimitStates,
    /// Load ranges are integrated.
    IntegratedLoads,
    /// `failure_frequency` is integrated adaptively.
    AdaptiveFailureFrequency,
    /// The verdict is the gravest of several.
    GravestVerdict,
    /// An f-N chart does not count harmless paths.
    HarmlessPaths,
    /// Groups that share a fate are counted together.
    JoinedGroups,
    /// A gravity section can overturn.
    Overturning,
    /// Whole numbers forgive rounding.
    Rounding,
    /// An option's cost is sampled.
    SampledCosts,
    /// Tables are read as their authors see them.
    Tables,
    /// The works programme is the best for its budget.
    BestProgramme,
    /// Fault trees are solved in other orders, and one that is too large has bounds.
    LargeFaultTrees,
    /// The mean curve tells large losses apart.
    LargeLosses,
    /// The band reaches every sample's loss, and the equal values of a discrete input share a rank.
    Spread,
    /// A distribution on a branch that is a fault tree is sampled.
    SampledTreeBranches,
}

impl Correction {
    /// All of them.
    pub const ALL: &[Self] = &[
        Self::CheckedLimitStates,
        Self::IntegratedLoads,
        Self::AdaptiveFailureFrequency,
        Self::JoinedGroups,
        Self::Overturning,
        Self::Rounding,
        Self::HarmlessPaths,
        Self::SampledCosts,
        Self::GravestVerdict,
        Self::Tables,
        Self::BestProgramme,
        Self::LargeFaultTrees,
        Self::LargeLosses,
        Self::Spread,
        Self::SampledTreeBranches,
    ];

    /// Those that a release did not have. A version that cannot be read lacks none.
    pub fn since(version: &str) -> Vec<Self> {
        let numbers =
            |version: &str| version.split('.').map(|part| part.parse().ok()).collect::<Option<Vec<u64>>>();
        let is_later =
            |correction: &Self| numbers(version).is_some_and(|own| Some(own) < numbers(correction.release()));
        Self::ALL.iter().copied().filter(is_later).collect()
    }

    /// The version that made it.
    pub fn release(self) -> &'static str {
        match self {
            Self::BestProgramme
            | Self::LargeFaultTrees
            | Self::LargeLosses
            | Self::Spread
            | Self::SampledTreeBranches => "0.4.0",
            Self::Tables => "0.3.0",
            _ => "0.2.0",
        }
    }

    pub(crate) fn manner_without(undone: &[Self]) -> Manner {
        let rules = if undone.contains(&Self::Tables) { Rules::Earlier } else { Rules::Current };
        Manner { rules, ..Manner::default() }
    }

    /// Its name in the manual.
    pub fn name(self) -> &'static str {
        let [name, _] = self.words();
        name
    }

    /// What it changed.
    pub fn reason(self) -> &'static str {
        let [_, reason] = self.words();
        reason
    }

    fn words(self) -> [&'static str; 2] {
        match self {
            Self::CheckedLimitStates => [
                "limit states",
                "each limit state is checked by a method that needs no single design point, whose value is \
                 used where the two differ by over 15%",
            ],
            Self::IntegratedLoads => [
                "load ranges",
                "the risk is integrated within each load range, and no longer read at its median load",
            ],
            Self::AdaptiveFailureFrequency => {
                ["failure frequency", "`failure_frequency` refines its integral where a curve is steep"]
            }
            Self::GravestVerdict => [
                "verdict",
                "the verdict is the gravest of those at the point estimates and at the mean, with expected \
                 and with whole deaths",
            ],
            Self::HarmlessPaths => [
                "f-N chart",
                "where a tree does not define failure, paths that harm nothing are not counted as failures",
            ],
            Self::JoinedGroups => [
                "groups",
                "the groups in one collapse are one building, and groups with the same chance of death are \
                 counted as one",
            ],
            Self::Overturning => {
                ["gravity section", "a gravity section whose resultant leaves its base has failed"]
            }
            Self::Rounding => {
                ["rounding", "`floor`, `ceil` and `round` forgive rounding error, as a spreadsheet does"]
            }
            Self::Tables => [
                "tables",
                "a workbook is read as its author sees it, and totals, notes and codes for no data are not taken as data",
            ],
            Self::BestProgramme => [
                "works programme",
                "the programme first makes every slope tolerable that it can, and then saves the most lives",
            ],
            Self::LargeFaultTrees => [
                "fault trees",
                "others of many equally likely cut sets may be listed, and a tree that is too large has bounds",
            ],
            Self::LargeLosses => [
                "large losses",
                "the mean curve merges losses of 256 deaths or more only within 0.1%, and no longer within 3%",
            ],
            Self::Spread => [
                "spread",
                "the F-N band reaches the largest loss in any sample, and the equal values of a discrete input share \
                 a rank in its rank correlation",
            ],
            Self::SampledTreeBranches => {
                ["fault-tree branches", "a distribution on a branch that is a fault tree is sampled"]
            }
            Self::SampledCosts => [
                "option costs",
                "the chance that an option is worth its cost allows for the uncertainty of that cost",
            ],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_earlier_release_lacks_a_correction() {
        assert_eq!(Correction::since("0.1.0"), Correction::ALL);
        assert_eq!(
            Correction::since("0.2.0"),
            [
                Correction::Tables,
                Correction::BestProgramme,
                Correction::LargeFaultTrees,
                Correction::LargeLosses,
                Correction::Spread,
                Correction::SampledTreeBranches
            ]
        );
        for version in [env!("CARGO_PKG_VERSION"), "0.10.0", "1.0.0", "", "old"] {
            assert_eq!(Correction::since(version), [], "{version}");
        }
    }
}
