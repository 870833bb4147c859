//! Numbers from lists, and from the columns of tables: curves, records and samples.

mod annual_maxima;
mod columns;
mod dating;
mod points;
mod record;
mod survey;
mod tidy;

pub use points::Points;
pub use tidy::CurveShape;
