//! The results of a portfolio.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_brief::Header;
use qra_gis::Shape;
use qra_risk::{FnCurve, Region};
use qra_source::Diagnostics;
use serde::Serialize;
use typed_builder::TypedBuilder;

use crate::json::sentences;
use crate::programme::{AfterWorks, Programme};
use crate::shared_event::Shared;
use crate::verdict::Basis;

/// The results of many slopes.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct PortfolioResults {
    /// The version of this format.
    pub format: u32,
    /// What was assessed.
    pub project: Header,
    /// False if any slope could not be assessed. Every total then leaves those slopes out.
    pub complete: bool,
    /// The potential loss of life of all the slopes.
    pub pll: f64,
    /// Its range, if any model has uncertain inputs.
    pub uncertainty: Option<TotalRange>,
    /// The curve of the deaths in one event. Failures are separate events, unless their hazard is shared.
    pub fn_curve: FnCurve,
    /// The hazards that are shared, if any.
    pub shared: Option<Shared>,
    /// The share of the risk from losses below one death, which that curve's chart cannot show.
    pub share_below_one: f64,
    /// How many slopes have each verdict, the gravest first.
    pub verdicts: Vec<VerdictCount>,
    /// The fewest slopes that carry a half, and nine tenths, of the risk.
    pub concentration: [usize; 2],
    /// The totals by each column that the portfolio names, largest first.
    pub totals: IndexMap<String, Vec<Total>>,
    /// The models in use.
    pub models: Vec<ModelUse>,
    /// Whether locations are longitudes and latitudes, not grid coordinates.
    pub geographic: bool,
    /// The code of that grid, if it is known.
    #[serde(skip)]
    pub epsg: Option<u32>,
    /// What stands behind the map.
    #[serde(skip)]
    pub background: Vec<Shape>,
    /// The slopes that were assessed, with the highest risk first.
    pub slopes: Vec<RankedSlope>,
    /// The others.
    pub not_assessed: Vec<Unassessed>,
    /// Each empty cell for which the model's value was used.
    pub defaults: Vec<DefaultedCell>,
    /// The works programme, if any option saves a life at a cost.
    pub programme: Option<Programme>,
    /// What the reader must know. In JSON they are sentences, without their places.
    #[serde(serialize_with = "sentences")]
    pub warnings: Diagnostics,
    /// Why the others were not assessed, with places.
    #[serde(skip)]
    pub errors: Diagnostics,
}

impl PortfolioResults {
    /// The same totals, with each long list cut to its first entries.
    #[must_use]
    pub fn first(&self, count: usize) -> Self {
        fn cut<T: Clone>(list: &[T], count: usize) -> Vec<T> {
            list.iter().take(count).cloned().collect()
        }
        let mut warnings = Diagnostics::default();
        self.warnings.iter().take(count).for_each(|warning| warnings.push(warning.clone()));
        Self {
            project: self.project.clone(),
            fn_curve: self.fn_curve.clone(),
            shared: self.shared.clone(),
            background: Vec::new(),
            verdicts: self.verdicts.clone(),
            totals: self.totals.iter().map(|(column, totals)| (column.clone(), cut(totals, count))).collect(),
            models: cut(&self.models, count),
            slopes: cut(&self.slopes, count),
            not_assessed: cut(&self.not_assessed, count),
            defaults: cut(&self.defaults, count),
            programme: self.programme.as_ref().map(|all| Programme {
                currency: all.currency.clone(),
                works: cut(&all.works, count),
                still_unacceptable: cut(&all.still_unacceptable, count),
                beyond_mending: cut(&all.beyond_mending, count),
                frontier: all.frontier.clone(),
                years: cut(&all.years, count),
                ..*all
            }),
            warnings,
            errors: Diagnostics::default(),
            ..*self
        }
    }
}

/// The total potential loss of life over the samples. A model's uncertain inputs are common to its slopes, and
/// independent of another model's.
#[derive(Debug, Clone, Copy, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct TotalRange {
    /// How many there are.
    pub samples: usize,
    /// The sum of the slopes' means.
    pub mean: f64,
    /// The 5th percentile.
    pub p5: f64,
    /// The median.
    pub p50: f64,
    /// The 95th percentile.
    pub p95: f64,
}

/// One assessed slope.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct RankedSlope {
    /// From 1.
    pub rank: usize,
    /// Its id.
    pub id: String,
    /// Its name.
    pub name: Option<String>,
    /// The name of its model.
    pub model: String,
    /// Its potential loss of life.
    pub pll: f64,
    /// Its share of the total.
    pub share: f64,
    /// That with the shares of all before it.
    pub cumulative_share: f64,
    /// Its highest individual risk.
    pub individual_risk: Option<f64>,
    /// The id of its overall verdict.
    pub verdict: Option<String>,
    /// The name of that verdict.
    pub verdict_name: Option<String>,
    /// Its region.
    pub region: Option<Region>,
    /// Whether some of its risk lies in scenarios with an expected loss below one death.
    pub below_one: bool,
    /// The basis that governs its verdict.
    pub basis: Option<Basis>,
    /// Its mean potential loss of life, if it has uncertain inputs.
    pub mean_pll: Option<f64>,
    /// Its highest individual risk on the basis on which that is judged.
    pub judged_individual_risk: Option<f64>,
    /// The same on the basis on which it is highest; at the point estimates if none is judged.
    pub highest_individual_risk: Option<f64>,
    /// The name of a graver verdict that its model's fixed basis leaves out.
    pub graver: Option<String>,
    /// Whether its verdict leaves anything unjudged. Its warnings say what.
    pub not_judged: bool,
    /// The warnings of its own report, apart from those that its model gives for any values.
    pub warnings: Vec<String>,
    /// Its longitude and latitude, or its easting and northing.
    pub location: Option<(f64, f64)>,
    /// Its geometry, if it is a feature of a GIS layer.
    #[serde(skip)]
    pub shape: Option<Shape>,
    /// The columns that describe it.
    pub attributes: IndexMap<String, String>,
    /// If it is unacceptable, what the programme makes of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after_works: Option<AfterWorks>,
    /// Its place among the portfolio's slopes.
    #[serde(skip)]
    pub index: usize,
}

/// One slope that could not be assessed.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Unassessed {
    /// Its id, which may be empty.
    pub id: String,
    /// Its row; none for a member.
    pub row: Option<usize>,
    /// Why.
    pub reasons: Vec<String>,
    /// Where it is, if that could be read.
    #[serde(skip)]
    pub location: Option<(f64, f64)>,
    /// Its geometry, if it is a feature of a GIS layer.
    #[serde(skip)]
    pub shape: Option<Shape>,
    /// The columns that describe it.
    pub attributes: IndexMap<String, String>,
}

/// An empty cell.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct DefaultedCell {
    /// The slope's id.
    pub id: String,
    /// Its row.
    pub row: Option<usize>,
    /// The column's heading.
    pub column: String,
    /// The model's value, which was used.
    pub value: f64,
}

/// The slopes with one verdict.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct VerdictCount {
    /// The verdict's name; none for slopes that are not judged.
    pub name: Option<String>,
    /// Its region.
    pub region: Option<Region>,
    /// The slopes and their risk.
    #[serde(flatten)]
    pub total: Total,
}

/// Some slopes together.
#[derive(Debug, Clone, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Total {
    /// What they have in common.
    pub value: String,
    /// How many were assessed.
    pub slopes: usize,
    /// How many more were not.
    pub not_assessed: usize,
    /// Their potential loss of life.
    pub pll: f64,
    /// Its share of the total.
    pub share: f64,
}

/// One model.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct ModelUse {
    /// The titles of the formulas that were not compared with their publications, by the names that confirm them.
    #[serde(skip)]
    pub unchecked: BTreeMap<&'static str, &'static str>,
    /// Its name in the register.
    pub name: String,
    /// Its own title.
    pub title: String,
    /// The title of its criteria, and how far they are checked.
    pub criteria: Option<(String, String)>,
    /// How many slopes were assessed with it.
    pub slopes: usize,
    /// The parameters that the register gives.
    pub from_register: Vec<String>,
    /// The plain numbers that the register does not give, which are the same for every slope.
    pub fixed: Vec<(String, f64)>,
    /// The label of each parameter that has one, with its unit.
    #[serde(skip)]
    pub labels: IndexMap<String, String>,
}
