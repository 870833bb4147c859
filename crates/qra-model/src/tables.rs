//! The tables of a project or a portfolio, as they are understood, whatever else is wrong.

use qra_format::{Manner, Reader};
use qra_source::{Diagnostics, Folder};
use qra_table::Account;

use crate::portfolio::read::read_file;
use crate::site::project::Project;

/// How some tables were read.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Tables {
    /// One for each that could be opened.
    pub accounts: Vec<Account>,
    /// All that was found while reading.
    pub diagnostics: Diagnostics,
}

impl Tables {
    /// Those of a project, with the values of so many rows of each.
    pub fn of_project(folder: &dyn Folder, path: &str, shown_rows: usize) -> Self {
        match Project::read_in(Manner { shown_rows, ..Manner::default() }, folder, path) {
            Ok(project) => Self { accounts: project.tables, diagnostics: project.diagnostics },
            Err(diagnostics) => Self { accounts: Vec::new(), diagnostics },
        }
    }

    /// The same for a portfolio and its models.
    pub fn of_portfolio(folder: &dyn Folder, path: &str, shown_rows: usize) -> Self {
        let mut reader = Reader::with(folder, Manner { shown_rows, ..Manner::default() });
        if let Some(portfolio) = read_file(&mut reader, path) {
            portfolio
                .slopes
                .into_iter()
                .flat_map(|slope| slope.errors)
                .for_each(|error| reader.report(error));
            for model in portfolio.models {
                reader
                    .diagnostics
                    .append(model.project.map_or_else(|errors| errors, |project| project.diagnostics));
            }
        }
        Self { accounts: reader.tables, diagnostics: reader.diagnostics }
    }

    /// One table that no project names. `settings` is TOML with the keys that a project would put beside the
    /// file's name, and `id` and `columns`.
    pub fn of_file(folder: &dyn Folder, path: &str, settings: &str, shown_rows: usize) -> Self {
        let mut reader = Reader::with(folder, Manner { shown_rows, ..Manner::default() });
        reader.survey_table(path, settings);
        Self { accounts: reader.tables, diagnostics: reader.diagnostics }
    }
}
