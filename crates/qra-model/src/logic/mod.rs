//! Fault trees and their events, from the project file and from Open-PSA files alike.

pub(crate) mod draft;
pub(crate) mod open_psa;
pub(crate) mod parts;
pub(crate) mod written;
