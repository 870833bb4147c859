//! Results to workbooks, CSV and the other files that programs exchange.

mod calculation;
mod features;
mod groups;
mod long_sheet;
mod open_psa;
mod portfolio_files;
mod scenarios;
mod sheet;
mod slope_features;

pub use calculation::calculation_workbook;
pub use groups::group_files;
pub use open_psa::open_psa_xml;
pub use portfolio_files::{PORTFOLIO_WORKBOOK, portfolio_files, portfolio_tables, portfolio_workbook};
pub use scenarios::scenarios_csv;
