//! Results to documents. Nothing is computed here.
//!
//! `qra-prose` writes what a report says, and `qra-document` sets it. This crate joins the two: it chooses
//! the fonts, gathers the pictures and the attachments, and hands the layout its data.

mod assets;
mod compose;
mod equations;

pub use compose::{compose, compose_portfolio};
pub use qra_document::Manuscript;
pub use qra_docx::docx;
pub use qra_prose::{Edition, FirstUse, TableLine, Templates};
pub use qra_source::Attachment;
pub use qra_workbook::{
    PORTFOLIO_WORKBOOK, calculation_workbook, group_files, open_psa_xml, portfolio_files, portfolio_tables,
    portfolio_workbook, scenarios_csv,
};
