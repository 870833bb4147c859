//! A fault in a problem, and the part of the problem that it is about.

use crate::slope::Property;

/// One of a slope's lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum LineId {
    Ground,
    Base,
    Top(usize),
    WaterTable,
    Surface,
}

/// A part of a problem. A number is a place in its list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Whole,
    Line(LineId),
    Point(LineId, usize),
    Soil(usize, Property),
    Scatter(usize),
    WaterWeight,
    Kh,
    Crack,
    StripLoad(usize),
    LineLoad(usize),
    Nail(usize),
    Entry,
    Exit,
    Depth,
    Class(usize),
}

/// Why a problem has no answer, or why its answer is in doubt.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    /// What it is about.
    pub part: Part,
    /// A sentence, without its capital and its stop.
    pub message: String,
}

impl Part {
    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault { part: self, message: message.into() }
    }

    pub fn needs(self, holds: bool, message: &str) -> Result<(), Fault> {
        if holds { Ok(()) } else { Err(self.fault(message)) }
    }
}
