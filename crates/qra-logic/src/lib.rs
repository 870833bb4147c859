//! Fault trees and their events, from the project file and from Open-PSA files alike.

mod draft;
mod open_psa;
mod parts;
mod written;

pub use open_psa::{Include, import_logic};
pub use parts::{CcfGroup, Event, EventKind, FaultTree, GateName, Logic};
pub use written::read_logic;
