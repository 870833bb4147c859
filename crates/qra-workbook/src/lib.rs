//! Results to workbooks, CSV and the other files that programs exchange.

mod calculation;
mod groups;
mod open_psa;
mod portfolio_files;
mod sheet;
mod tables;

pub use calculation::calculation_workbook;
pub use groups::group_files;
pub use open_psa::open_psa_xml;
pub use portfolio_files::portfolio_files;
pub use tables::scenarios_csv;
