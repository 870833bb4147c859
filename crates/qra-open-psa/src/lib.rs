//! The Open-PSA Model Exchange Format: fault trees with their components, parameters, expressions and common-cause
//! groups, in one file or several. Event trees are passed over, and anything else is refused by name.
//!
//! ```
//! let xml = r#"<opsa-mef><model-data>
//!   <define-basic-event name="pump">
//!     <exponential><float value="1e-5"/><system-mission-time/></exponential>
//!   </define-basic-event>
//! </model-data></opsa-mef>"#;
//! let (model, errors) = qra_open_psa::read(&[xml], 100.0);
//! assert!(errors.is_empty());
//! assert!((model.basic_events[0].probability / 9.995e-4 - 1.0).abs() < 1e-6);
//! ```

mod common_cause;
mod deviates;
mod element;
mod expression;
mod formula;
mod include;
mod model;
mod names;
mod operators;
mod periodic_test;
mod read;
mod term;
mod write;

pub use include::Opener;
pub use model::{
    BasicEvent, CcfGroup, Error, EventKind, FaultTree, Formula, Gate, HouseEvent, Model, Named, Span,
};
pub use read::{Reading, read, read_with};
pub use term::Parameter;
pub use write::write;

/// The mission time that the format's tools assume when none is given: a year, in hours.
pub const DEFAULT_MISSION_TIME: f64 = 8760.0;
