//! Numbers from lists, and from the columns of tables: curves, records and samples.

mod columns;
mod dated;
mod likelihood;
mod line;
mod points;
mod record;
mod survey;

pub use points::Points;
pub use qra_series::tidy::CurveShape;
