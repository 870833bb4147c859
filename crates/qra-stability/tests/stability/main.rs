//! Published problems, closed forms and properties.

#![expect(clippy::unwrap_used, reason = "a test may panic")]

mod cases;
mod closed_forms;
mod probability;
mod properties;
mod published;
