//! Warnings for a firm's templates that are older than something that a project uses.

use qra_results::{PortfolioResults, Results};
use qra_source::Diagnostic;

use crate::templates::Templates;

const HINT: &str = "make your changes again in the copy that `qra templates` writes";

/// One for each template that leaves out a part of the site's results.
pub(crate) fn for_site(templates: &Templates, results: &Results) -> Vec<Diagnostic> {
    const SHOWING: [&str; 5] = ["harm.md", "summary.md", "inputs.md", "hazards.md", "evaluation.md"];
    let is_new = !results.tables.is_empty()
        || results.property.is_some()
        || results.sections.values().any(|it| it.setback.is_some())
        || results.groups.values().any(|it| it.limit.is_some() || it.most_exposed.is_some())
        || results.trees.values().flat_map(|tree| &tree.outcomes).any(|it| !it.hit.is_empty());
    let old = templates
        .replaced()
        .filter(|(name, text)| is_new && SHOWING.contains(name) && !text.contains("qra_view"));
    let warning = |(name, _)| {
        Diagnostic::warning(format!(
            "the firm's {name} shows nothing of tables, hits, property, setbacks or a group's own limit"
        ))
        .hint(HINT)
    };
    let lacks_slopes = |(name, text): &(&str, &str)| {
        !results.stability.is_empty()
            && ["report.md", "client.md"].contains(name)
            && !text.contains("stability.md")
    };
    let of_slopes = |(name, _)| {
        Diagnostic::warning(format!("the firm's {name} leaves out the stability analysis"))
            .hint("add `{% include \"stability.md\" %}`")
    };
    old.map(warning).chain(templates.replaced().filter(lacks_slopes).map(of_slopes)).collect()
}

/// A firm's copy from before shared events and the best programme describes neither rightly.
pub(crate) fn for_portfolio(templates: &Templates, results: &PortfolioResults) -> Option<Diagnostic> {
    let is_best = results.programme.as_ref().is_some_and(|it| it.rule == qra_results::ProgrammeRule::Best);
    let (_, text) = templates.replaced().find(|(name, _)| *name == "portfolio.md")?;
    let wrong = [
        (is_best && text.contains("Options are taken in the order"))
            .then_some("that works are taken in the order of their cost per life saved"),
        (results.shared.is_some() && !text.contains("portfolio-events.md"))
            .then_some("that failures are separate events"),
    ];
    let wrong = Vec::from_iter(wrong.into_iter().flatten()).join(", and ");
    let warning = Diagnostic::warning(format!("the firm's portfolio.md says {wrong}, which is not so here"));
    (!wrong.is_empty()).then(|| warning.hint(HINT))
}
