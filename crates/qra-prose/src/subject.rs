//! What a report is about, as its templates can name it.

use std::collections::BTreeSet;

use minijinja::value::{Serde, Value, ValueKind, merge_maps};
use qra_chart::Style;
use qra_results::{Argument, PortfolioResults, Results};
use qra_stats::brief;

use crate::figures::Figures;
use crate::scenarios::{Scenarios, names};
use crate::templates::Templates;
use qra_source::Diagnostic;
use qra_view::{Counts, PortfolioView, SiteView, WORKED};

/// How many rows a portfolio's PDF lists. Its files have them all.
const LISTED: usize = 100;

/// The results that a report is about.
pub struct Subject<'a> {
    of: Kind<'a>,
    /// The keys of `results.json`.
    names: Value,
}

/// One use of a function, with its numbers put in.
pub struct WorkedEquation<'a> {
    /// What the templates call it.
    pub id: String,
    /// In typst's notation. It holds no text of the user's.
    pub typst: &'a str,
    /// The words in which a screen reader speaks it.
    pub spoken: String,
}

enum Kind<'a> {
    Site(&'a Results),
    Portfolio { all: &'a PortfolioResults, listed: Box<PortfolioResults> },
}

impl<'a> Subject<'a> {
    /// One site.
    pub fn site(results: &'a Results) -> Self {
        Self { of: Kind::Site(results), names: names(results) }
    }

    /// Many slopes.
    pub fn portfolio(results: &'a PortfolioResults) -> Self {
        let listed = Box::new(results.first(LISTED));
        Self { names: Serde(&listed).into(), of: Kind::Portfolio { all: results, listed } }
    }

    /// The characters beyond ASCII that its charts may show. They are measured in the fonts that cover these.
    pub fn characters(&self) -> String {
        let mut found = BTreeSet::new();
        add_characters(&self.names, &mut found);
        found.into_iter().collect()
    }

    /// Those that its report may set.
    pub fn worked_equations(&self) -> Vec<WorkedEquation<'a>> {
        let Kind::Site(results) = self.of else { return Vec::new() };
        let mut all = Vec::new();
        for (name, method) in &results.derivations {
            for (at, (context, arguments)) in
                method.contexts.iter().zip(&method.uses).take(WORKED).enumerate()
            {
                let said = |it: &Argument| {
                    format!(
                        "{} {}",
                        it.name.replace('_', " "),
                        it.word.clone().or(it.value.map(brief)).unwrap_or_default()
                    )
                };
                let spoken =
                    format!("The same with {}", arguments.iter().map(said).collect::<Vec<_>>().join(", "));
                all.extend(context.worked.as_deref().map(|typst| WorkedEquation {
                    id: format!("worked-{name}-{at}"),
                    typst,
                    spoken,
                }));
            }
        }
        all
    }

    /// Whether a project may record that it has confirmed this.
    pub(crate) fn can_confirm(&self, name: &str) -> bool {
        match self.of {
            Kind::Site(results) => {
                results.to_confirm().contains(&name) || name == "criteria" && results.criteria.is_some()
            }
            // Its slopes' reports may use any.
            Kind::Portfolio { .. } => true,
        }
    }

    /// A warning for each of a firm's templates that is from before something that this project uses.
    pub(crate) fn left_out_by(&self, templates: &Templates) -> Vec<Diagnostic> {
        const SHOWING: [&str; 5] = ["harm.md", "summary.md", "inputs.md", "hazards.md", "evaluation.md"];
        let results = match &self.of {
            Kind::Site(results) => results,
            Kind::Portfolio { all, .. } => return Vec::from_iter(misdescribed_by(templates, all)),
        };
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
            .hint("make your changes again in the copy that `qra templates` writes")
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

    pub(crate) fn template(&self, for_client: bool) -> &'static str {
        match self.of {
            Kind::Site(_) if for_client => "client.md",
            Kind::Site(_) => "report.md",
            Kind::Portfolio { .. } => "portfolio.md",
        }
    }

    /// Draws its charts, and gives all that the templates can name of it.
    pub(crate) fn context(&self, figures: &mut Figures, style: &Style) -> Value {
        let more: Vec<(&str, Value)> = match &self.of {
            Kind::Site(results) => {
                let ranked: Vec<&String> = results.ranked_hazards().into_iter().map(|(id, _)| id).collect();
                let view = SiteView::of(results);
                vec![
                    (
                        "groups",
                        crate::families::with_families(
                            self.names.get_attr("groups").unwrap_or_default(),
                            results,
                        ),
                    ),
                    ("charts", Value::from(Serde(figures.site(results, &view, style)))),
                    ("ranked_hazards", Serde(ranked).into()),
                    ("qra_view", Serde(view).into()),
                ]
            }
            Kind::Portfolio { all, listed } => vec![
                ("charts", Value::from(Serde(figures.portfolio(all, style)))),
                ("counts", Serde(Counts::of(all)).into()),
                ("qra_view", Serde(PortfolioView::of(listed)).into()),
            ],
        };
        merge_maps([self.names.clone(), Value::from(std::collections::BTreeMap::from_iter(more))])
    }
}

/// A firm's copy from before shared events and the best programme describes neither rightly.
fn misdescribed_by(templates: &Templates, results: &PortfolioResults) -> Option<Diagnostic> {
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
    (!wrong.is_empty())
        .then(|| warning.hint("make your changes again in the copy that `qra templates` writes"))
}

fn add_characters(value: &Value, found: &mut BTreeSet<char>) {
    let mut add = |text: &str| found.extend(text.chars().filter(|c| !c.is_ascii()));
    if let Some(scenarios) = value.downcast_object_ref::<Scenarios>() {
        return scenarios.words().for_each(add);
    }
    match value.kind() {
        ValueKind::String => add(value.as_str().unwrap_or_default()),
        ValueKind::Seq => {
            value.try_iter().into_iter().flatten().for_each(|entry| add_characters(&entry, found))
        }
        ValueKind::Map => {
            for (key, entry) in value.as_object().and_then(|map| map.try_iter_pairs()).into_iter().flatten() {
                add_characters(&key, found);
                add_characters(&entry, found);
            }
        }
        _ => {}
    }
}
