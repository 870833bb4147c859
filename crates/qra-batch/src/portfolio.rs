//! A portfolio's own outputs, and the slopes whose reports are due.

use std::collections::HashSet;
use std::path::Path;

use qra_analysis::results::{PortfolioResults, json_bytes};
use qra_model::{Diagnostic, Diagnostics, Portfolio};
use qra_record::{RESULTS, Record, digest};

use crate::inputs::{Inputs, Spared};
use crate::lock::LockedFolder;
use crate::report::{add_report, compose_portfolio, issued_with};
use crate::stale::displaced;
use crate::stamp::{Origin, is_current, write_with};
use crate::task::{model_digest, slope_digest};
use crate::{DiskFolder, Kind, Outputs, Presentation, Selection, Task};

/// Reads a portfolio file and the files that it names.
pub fn load_portfolio(file: &Path) -> Result<Portfolio, Diagnostics> {
    let (folder, name) = DiskFolder::around(file);
    Portfolio::read(&folder, &name)
}

/// A portfolio with its results, and where they go.
pub struct PortfolioRun<'a> {
    /// The portfolio's file.
    pub file: &'a Path,
    /// The portfolio.
    pub portfolio: &'a Portfolio,
    /// Its results.
    pub results: &'a PortfolioResults,
    /// The folder for its outputs.
    pub out: &'a Path,
    /// How its reports are set.
    pub presentation: &'a Presentation,
}

/// What a run has to do for the slopes.
#[derive(Debug)]
#[non_exhaustive]
pub struct Due {
    /// The chosen reports that are missing or out of date, with the highest risk first.
    pub tasks: Vec<Task>,
    /// How many of the chosen ones are up to date.
    pub current: usize,
    /// Reports that are left in place though they no longer hold, and another project's that are replaced.
    pub warnings: Diagnostics,
}

impl PortfolioRun<'_> {
    /// Writes the portfolio's PDF and tables, unless they are up to date. Says whether it did.
    pub fn write(&self) -> Result<bool, Diagnostics> {
        self.write_in(&LockedFolder::take(self.out, &|| {})?, &Spared::default())
            .map(|written| written.is_some())
    }

    /// The same where `out` is locked already, as it must be for the slopes' reports to be of the same run.
    /// `spared` holds the inputs of other jobs. Gives the warnings of writing, if it did.
    pub fn write_in(&self, out: &LockedFolder, spared: &Spared) -> Result<Option<Diagnostics>, Diagnostics> {
        let (Portfolio { document, files, .. }, inputs) = (self.portfolio, Inputs::default());
        let firm = self.presentation.open(&inputs)?;
        let stamp =
            digest([model_digest(&firm.fingerprint(document), files).as_bytes(), &json_bytes(self.results)]);
        let origin = Origin { digest: Some(&stamp), source: Some(self.file) };
        if is_current(self.out, origin) {
            return Ok(None);
        }
        // For a large register this order takes least memory: the workbook is large while it is made, and the JSON and
        // the tables for as long as they are held.
        let mut outputs = Outputs::default();
        outputs.add(qra_report::PORTFOLIO_WORKBOOK, qra_report::portfolio_workbook(self.results)?);
        let mut record =
            Record::new(Kind::Portfolio, &DiskFolder::around(self.file).1, files.clone(), String::new());
        record.results = json_bytes(self.results);
        record.firm_files.clone_from(&firm.files);
        let edition = firm.enclosing(document, &record, &self.portfolio.tables);
        let manuscript = compose_portfolio(self.file, self.portfolio, self.results, edition)?;
        let mut warnings = add_report(&mut outputs, "portfolio", &manuscript, self.presentation.docx)?;
        if document.control.issued {
            issued_with(self.file, &qra_analysis::portfolio_gaps(self.portfolio, self.results))
                .into_iter()
                .for_each(|it| warnings.push(it));
        }
        drop(manuscript);
        qra_report::portfolio_tables(self.results).for_each(|(name, contents)| outputs.add(name, contents));
        let setting = qra_page::Setting { folders: &self.folder_names(), is_issued: document.control.issued };
        let page = qra_page::portfolio_page(self.results, &setting);
        outputs.add(
            "portfolio.html",
            page.map_err(|why| Diagnostic::error(format!("cannot write the page: {why}")))?,
        );
        outputs.add_shared(RESULTS, record.results);
        outputs.spare(Spared::read_with(self.file, files).and(&inputs.spared()).and(spared));
        warnings.append(write_with(outputs, out, origin)?);
        Ok(Some(warnings))
    }

    fn folder_names(&self) -> Vec<String> {
        crate::slope_folder::folder_names(self.portfolio.slopes.iter().map(|slope| slope.id.as_str()))
    }

    /// The reports of slopes that have to be written.
    pub fn due(&self, selection: &Selection) -> Result<Due, Diagnostics> {
        let (portfolio, slopes) = (self.portfolio, self.out.join("slopes"));
        let chosen = selection.apply(portfolio, self.results)?;
        let names = self.folder_names();
        let existing = crate::slope_folder::existing(&slopes, &names);
        let shared = self.presentation.open(&Inputs::default())?.fingerprint(&portfolio.document);
        let models: Vec<Option<String>> = (portfolio.models.iter())
            .map(|model| Some(model_digest(&shared, &model.project.as_ref().ok()?.files)))
            .collect();
        let spared = Spared::read_with(self.file, &portfolio.files).within(&slopes);

        let mut due = Due { tasks: Vec::new(), current: 0, warnings: Diagnostics::default() };
        displaced(self.out, self.file).into_iter().for_each(|warning| due.warnings.push(warning));
        let mut outdated = Vec::new();
        for (ranked, chosen) in self
            .results
            .slopes
            .iter()
            .zip(chosen)
            .filter(|(ranked, chosen)| *chosen || existing.contains(&names[ranked.index]))
        {
            let (slope, out) = (&portfolio.slopes[ranked.index], slopes.join(&names[ranked.index]));
            let Some(model) = slope.model else { continue };
            let amendment = portfolio.amendment(slope);
            let stamp = slope_digest(models[model].as_deref().unwrap_or_default(), &amendment);
            match (chosen, is_current(&out, Origin { digest: Some(&stamp), source: None })) {
                (true, true) => due.current += 1,
                (true, false) => {
                    let file = crate::disk::folder_of(self.file).join(&portfolio.models[model].path);
                    due.tasks.push(Task {
                        amendment,
                        portfolio: Some(self.file.to_owned()),
                        stamp: Some(stamp),
                        spared: spared.clone(),
                        ..Task::new(file, out, self.presentation.clone())
                    });
                }
                (false, false) => outdated.push(names[ranked.index].as_str()),
                (false, true) => {}
            }
        }

        let assessed: HashSet<&str> =
            self.results.slopes.iter().map(|slope| names[slope.index].as_str()).collect();
        let listed: HashSet<&str> = names.iter().map(String::as_str).collect();
        let (failing, gone): (Vec<&str>, Vec<&str>) = existing
            .iter()
            .map(String::as_str)
            .filter(|name| !assessed.contains(name))
            .partition(|name| listed.contains(name));
        for (mut folders, why) in [
            (gone, "that are no longer in the register"),
            (failing, "that can no longer be assessed"),
            (outdated, "that have changed but were not chosen"),
        ] {
            folders.sort_unstable();
            let message =
                format!("{} holds old reports of slopes {why}: {}", slopes.display(), folders.join(", "));
            (!folders.is_empty()).then(|| {
                due.warnings
                    .push(Diagnostic::warning(message).hint("they were left as they are, and no longer hold"))
            });
        }
        Ok(due)
    }
}
