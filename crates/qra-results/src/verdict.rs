//! The risk against the criteria.

use std::collections::BTreeMap;

use qra_brief::{DeathBasis, InputBasis, Shortcuts};
use qra_risk::{FnCurve, FnPoint, Region};
use serde::Serialize;
use typed_builder::TypedBuilder;

/// Where the risk lies, on the basis that is gravest. Regions are given by the ids that the criteria give
/// them.
#[derive(Debug, Clone, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Verdict {
    /// The region of the societal risk; none if no criterion applies to it.
    pub societal: Option<String>,
    /// The region of the highest individual risk; none if no criterion applies to it.
    pub individual: Option<String>,
    /// The graver of the two.
    pub overall: Option<String>,
    /// The same, as a key of the criteria's regions.
    pub region: Option<Region>,
    /// How the societal verdict comes about.
    pub societal_detail: Option<Societal>,
    /// How each individual risk compares.
    pub individual_detail: BTreeMap<String, Individual>,
    /// The basis that governs. Of several that give the same region, it is the first of the findings.
    pub basis: Option<Basis>,
    /// The potential loss of life on that basis.
    pub pll: Option<f64>,
    /// The frequency of any failure on that basis.
    pub failure_frequency: Option<f64>,
    /// What each basis gives.
    pub findings: Vec<Finding>,
    /// The one of those that comes nearest to the upper line, if it is nearer than the one that governs.
    pub nearest: Option<Finding>,
    /// The gravest of those, if the project fixes the basis and so leaves it out.
    pub graver: Option<Finding>,
    /// Its F-N curve.
    pub graver_curve: Option<FnCurve>,
    /// The verdict on risk to property, which is apart from the rest.
    pub property: Option<PropertyVerdict>,
    /// What the verdict does not cover, as sentences.
    pub not_judged: Vec<String>,
}

impl Verdict {
    /// The F-N curve that is judged, if one is.
    pub fn curve(&self) -> Option<&FnCurve> {
        self.societal_detail
            .as_ref()
            .filter(|it| it.basis.deaths.is_some())
            .map(|societal| &societal.fn_curve)
    }
}

/// One way to sum up the risk.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Basis {
    /// The values of the uncertain inputs.
    pub inputs: InputBasis,
    /// How deaths enter the F-N curve; none if no such curve is judged.
    pub deaths: Option<DeathBasis>,
    /// The project's shortcuts that it does without.
    pub without: Shortcuts,
}

impl std::fmt::Display for Basis {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let inputs = match self.inputs {
            InputBasis::Point => "at the point estimates",
            InputBasis::Mean => "at the mean over the uncertain inputs",
        };
        let deaths = self.deaths.map(|deaths| match deaths {
            DeathBasis::Expected => "with expected deaths",
            DeathBasis::Whole => "with whole deaths",
        });
        f.write_str(
            &[inputs].into_iter().chain(deaths).chain(self.without.phrases()).collect::<Vec<_>>().join(", "),
        )
    }
}

/// The verdict on one basis.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Finding {
    /// The basis.
    pub basis: Basis,
    /// The graver of the societal and the individual regions.
    pub region: Region,
    /// The potential loss of life.
    pub pll: f64,
    /// The frequency of any failure.
    pub failure_frequency: f64,
    /// The greatest ratio of the societal risk to the upper line.
    pub upper_ratio: Option<f64>,
    /// The highest individual risk that is judged.
    pub individual_risk: Option<f64>,
    /// The greatest ratio of an individual risk to its limit.
    pub individual_ratio: Option<f64>,
    /// False if the project fixes another basis.
    pub counts: bool,
}

/// The societal risk against its lines.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Societal {
    /// The gravest region that the risk enters.
    pub region: Region,
    /// The number of deaths at the point that decides it; none if no point can be judged.
    pub governing_n: Option<f64>,
    /// The frequency at that point.
    pub governing_f: Option<f64>,
    /// The upper limit at that point.
    pub limit: Option<f64>,
    /// The factor by which every frequency could rise before the upper line is crossed. Below 1, it is
    /// crossed.
    pub margin: Option<f64>,
    /// The greatest ratio of the risk to the upper line.
    pub upper_ratio: f64,
    /// The greatest ratio of the risk to the lower line.
    pub lower_ratio: Option<f64>,
    /// The basis that gives that region.
    pub basis: Basis,
    /// The F-N curve on that basis; empty on an f-N chart.
    pub fn_curve: FnCurve,
    /// The f-N point on that basis.
    pub mean_loss: Option<FnPoint>,
}

/// One individual risk against its limit.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Individual {
    /// Where it lies.
    pub region: Region,
    /// The limit.
    pub limit: f64,
    /// The risk over the limit.
    pub ratio: f64,
    /// The basis that gives that region.
    pub basis: Basis,
    /// The risk on that basis.
    pub risk: f64,
    /// The highest on any basis that counts.
    pub highest: f64,
}

/// Risk to property, by a matrix.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct PropertyVerdict {
    /// The highest class; the matrix's lowest if no damage is done.
    pub class: String,
    /// Its full name.
    pub name: String,
    /// Whether that is accepted.
    pub is_accepted: bool,
    /// For each hazard that does damage, its highest rating.
    pub hazards: BTreeMap<String, PropertyRating>,
    /// For each group whose property is damaged, the full name of its highest class.
    pub groups: BTreeMap<String, String>,
    /// How many of those are not accepted.
    pub not_accepted: usize,
}

/// One hazard's damage to one property.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct PropertyRating {
    /// Whose it is.
    pub group: String,
    /// How often at least that damage is done.
    pub frequency: f64,
    /// The damage.
    pub damage: f64,
    /// The name of its row of the matrix.
    pub likelihood: String,
    /// That of its column.
    pub consequence: String,
    /// Its class.
    pub class: String,
    /// That class's full name.
    pub name: String,
    /// Whether it is accepted.
    pub is_accepted: bool,
    /// The values of the uncertain inputs at which it is highest.
    pub inputs: InputBasis,
}
