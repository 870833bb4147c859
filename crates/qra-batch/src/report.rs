//! What the reports of projects and portfolios have in common.

use std::path::Path;

use qra_analysis::Results;
use qra_analysis::results::PortfolioResults;
use qra_model::{Diagnostic, Diagnostics, Portfolio, Project};
use qra_report::{Edition, Manuscript};

use crate::characters::{in_files, in_register};
use crate::disk::DiskFolder;
use crate::output::Outputs;
use crate::presentation::Presentation;

/// Councils accept from this many megabytes to about 25.
const SENDABLE: usize = 10;
/// A warning names this many gaps.
const GAPS: usize = 6;

pub(crate) fn compose_project(
    file: &Path,
    project: &Project,
    results: &Results,
    mut edition: Edition,
) -> Result<Manuscript, Diagnostics> {
    edition.first_uses = in_files(&project.files, &DiskFolder::around(file).0);
    qra_report::compose(results, &edition)
}

pub(crate) fn compose_portfolio(
    file: &Path,
    portfolio: &Portfolio,
    results: &PortfolioResults,
    mut edition: Edition,
) -> Result<Manuscript, Diagnostics> {
    edition.first_uses = in_files(&portfolio.files, &DiskFolder::around(file).0);
    edition.first_uses.append(&mut in_register(portfolio));
    qra_report::compose_portfolio(results, &edition)
}

/// The errors and warnings that only writing a project's report shows, without setting it.
pub fn check_project(
    file: &Path,
    project: &Project,
    results: &Results,
    presentation: &Presentation,
) -> Result<Diagnostics, Diagnostics> {
    Ok(compose_project(file, project, results, presentation.resolve(&project.document)?)?.warnings().clone())
}

/// The same for a portfolio.
pub fn check_portfolio(
    file: &Path,
    portfolio: &Portfolio,
    results: &PortfolioResults,
    presentation: &Presentation,
) -> Result<Diagnostics, Diagnostics> {
    Ok(compose_portfolio(file, portfolio, results, presentation.resolve(&portfolio.document)?)?
        .warnings()
        .clone())
}

/// Adds the PDF, any Word file, and the charts for use in other documents. Gives the warnings.
pub(crate) fn add_report(
    outputs: &mut Outputs,
    stem: &str,
    manuscript: &Manuscript,
    has_docx: bool,
) -> Result<Diagnostics, Diagnostics> {
    manuscript.charts().iter().for_each(|(file, svg)| outputs.add(format!("charts/{file}"), svg.as_str()));
    let (pdf, mut warnings) = (manuscript.typeset()?, manuscript.warnings().clone());
    if pdf.len() > SENDABLE << 20 {
        let warning = Diagnostic::warning(format!(
            "{stem}.pdf has {} MB, and some councils accept only {SENDABLE}",
            pdf.len().div_ceil(1 << 20)
        ));
        warnings
            .push(warning.hint("use fewer pictures or drawings, or leave out the inputs with --no-attach"));
    }
    if has_docx {
        outputs.add(format!("{stem}.docx"), qra_report::docx(manuscript)?);
    }
    outputs.add(format!("{stem}.pdf"), pdf);
    Ok(warnings)
}

/// A warning for a report that is marked as issued, if it has gaps.
pub(crate) fn issued_with(file: &Path, gaps: &[String]) -> Option<Diagnostic> {
    let more = if gaps.len() > GAPS { format!("; and {} more", gaps.len() - GAPS) } else { String::new() };
    let message = format!(
        "{}: this report is issued, but still lacks: {}{more}",
        file.display(),
        gaps[..gaps.len().min(GAPS)].join("; ")
    );
    (!gaps.is_empty())
        .then(|| Diagnostic::warning(message).hint("`qra check` lists all that a submission lacks"))
}
