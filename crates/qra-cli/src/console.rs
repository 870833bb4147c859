//! Results go to standard output; diagnostics and progress go to standard error.

use std::io::{BufWriter, ErrorKind, IsTerminal, StdoutLock, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use qra_model::{Diagnostic, Diagnostics};
use qra_table::Account;

/// What a command gives: nothing, or the errors that stopped it.
pub(crate) type Outcome = Result<(), Diagnostics>;

/// Remembers whether an error has been shown, which decides the exit code.
#[derive(Default)]
pub(crate) struct Console {
    failed: AtomicBool,
}

impl Console {
    pub(crate) fn print(&self, text: &str) {
        self.write(|out| out.write_all(text.as_bytes()));
    }

    pub(crate) fn write(&self, write: impl FnOnce(&mut BufWriter<StdoutLock>) -> std::io::Result<()>) {
        let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            // A reader that has seen enough, such as `head`, is no failure.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                self.show(&Diagnostic::error(format!("cannot write the output: {error}")).into());
            }
            _ => {}
        }
    }

    pub(crate) fn say(&self, line: &str) {
        let _ = writeln!(std::io::stderr(), "{line}");
    }

    pub(crate) fn show(&self, diagnostics: &Diagnostics) {
        self.failed.fetch_or(diagnostics.has_errors(), Ordering::Relaxed);
        let colour =
            std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none() && cfg!(not(windows));
        diagnostics.iter().for_each(|diagnostic| self.say(&format!("{}\n", diagnostic.render(colour))));
    }

    /// Tells of all that was done to some tables and has no warning, so that no row goes without a word.
    pub(crate) fn note(&self, tables: &[Account]) {
        let mut notes = Vec::new();
        for table in tables {
            let passed_over = table.rows_passed_over(|reason| !reason.is_judged());
            let parts: Vec<String> = passed_over.into_iter().chain(table.steps.clone()).collect();
            notes.extend((!parts.is_empty()).then(|| format!("note: {}: {}", table.file, parts.join("; "))));
        }
        notes.dedup();
        notes.iter().for_each(|note| self.say(&note.replace(char::is_control, " ")));
    }

    /// The value, or nothing after showing the errors.
    pub(crate) fn settle<T>(&self, result: Result<T, Diagnostics>) -> Option<T> {
        result.inspect_err(|errors| self.show(errors)).ok()
    }

    /// Assesses a project, with a bar if its sampling takes long, and shows its warnings.
    pub(crate) fn assess(&self, model: &qra_analysis::Model) -> Result<qra_analysis::Results, Diagnostics> {
        let bar = crate::progress::Bar::new("samples");
        let results = model.assess(&|done, total| bar.set(done, total));
        drop(bar);
        results.inspect(|results| self.show(&results.warnings))
    }

    /// Assesses a portfolio, and shows its warnings and why any slope was left out.
    pub(crate) fn assess_portfolio(
        &self,
        portfolio: &qra_model::Portfolio,
    ) -> qra_analysis::results::PortfolioResults {
        self.note(&portfolio.tables);
        let bar = crate::progress::Bar::new("slopes");
        let results = qra_analysis::assess_portfolio(portfolio, &|done, total| bar.set(done, total));
        drop(bar);
        self.show(&results.warnings);
        self.show(&results.errors);
        if !results.complete {
            let message = format!(
                "{} of {} slopes could not be assessed, so every total is incomplete",
                results.not_assessed.len(),
                portfolio.slopes.len()
            );
            self.show(&Diagnostic::error(message).into());
        }
        results
    }

    pub(crate) fn fail(&self) {
        self.failed.store(true, Ordering::Relaxed);
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.failed.load(Ordering::Relaxed)
    }
}

/// Rows with their columns lined up.
pub(crate) fn columns<Row: AsRef<[String]>>(rows: &[Row]) -> String {
    let count = rows.first().map_or(0, |row| row.as_ref().len());
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.as_ref().get(column));
        cells.map(|cell| cell.chars().count()).max().unwrap_or(0).min(60)
    };
    let widths: Vec<usize> = (0..count).map(width).collect();
    let line = |row: &Row| {
        let cells: Vec<String> = (row.as_ref().iter())
            .zip(&widths)
            .map(|(cell, &width)| format!("{:width$}", cell.replace(char::is_control, " ")))
            .collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Three figures in a form that any terminal shows and any spreadsheet reads.
pub(crate) fn figure(value: f64) -> String {
    if value == 0.0 { "0".into() } else { format!("{value:.2e}") }
}
