//! Everything that a report may print. `results.json` is this, in full precision.
//!
//! Frequencies and risks are per year. A `share` is a fraction of the total potential loss of life.

mod calculation;
mod contribution;
mod derivation;
mod ground;
mod hazard;
mod indented;
mod information;
mod input;
mod json;
mod limit_state;
mod logic;
mod option;
mod place;
mod portfolio;
mod programme;
mod record;
mod shared_event;
mod site;
mod stability;
mod uncertainty;
mod verdict;

pub use calculation::{
    CalculatedGroup, CalculatedHazard, CalculatedOption, CalculatedRule, CalculatedScenario, Calculation,
    Piece, Step, StepKind,
};
pub use contribution::{Answers, Breakdown, Contribution, Group};
pub use derivation::{
    Argument, Curve, Derivation, Equation, Flood, FloodRow, Section, SectionGeometry, Spread, Status,
    UseContext,
};
pub use ground::{DrawnField, GroundModel, Nail, Slice};
pub use hazard::{Driver, Hazard, Increment, MANY_SCENARIOS, Mode, Modes, Scenario};
pub use information::{BestChoice, Information, InputWorth};
pub use input::{Case, Input, Outcome, Question, Tree};
pub use json::{WithoutScenarios, json_bytes, to_json, write_json};
pub use limit_state::{Check, LimitState, Reliability, Variable};
pub use logic::{
    CommonCause, CutSet, Cuts, Event, FaultTree, FaultTrees, Gate, GateInput, Importance, Logic,
};
pub use option::{Appraisal, OptionUncertainty};
pub use place::{Factors, Inventory, InventoryColumn, Parts, Profile, Setback, Subtotal, Totals};
pub use portfolio::{
    DefaultedCell, ModelUse, PortfolioResults, RankedSlope, Total, TotalRange, Unassessed, VerdictCount,
};
pub use programme::{AfterWorks, Programme, Work, Year};
pub use qra_brief::{
    Chart, Criterion, DeathBasis, Header, InputBasis, ProgrammeRule, PropertyCriterion, Shortcuts,
};
pub use shared_event::{EventSize, Shared, SharedHazard};
pub use site::Results;
pub use stability::{
    Slides, SlipSurface, Soil, SoilProperty, SoilSampling, Stability, StabilityCase, StabilityDetail,
};
pub use uncertainty::{BandPoint, Exceedance, Sensitivity, Summary, Switch, Uncertainty};
pub use verdict::{Basis, Finding, Individual, PropertyRating, PropertyVerdict, Societal, Verdict};
