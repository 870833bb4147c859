//! What a report is about, as its templates can name it.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::value::{Serde, Value, ValueKind, merge_maps};
use qra_chart::Style;
use qra_results::{Argument, PortfolioResults, Results};
use qra_source::Diagnostic;
use qra_stats::brief;
use qra_view::{Counts, PortfolioView, SiteView, WORKED};

use crate::figures::Figures;
use crate::outdated;
use crate::scenarios::{Scenarios, names};
use crate::templates::Templates;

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

    /// The worked equations that its report may set.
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
                        qra_wording::spaced(it.name),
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
        match self.of {
            Kind::Site(results) => outdated::for_site(templates, results),
            Kind::Portfolio { all, .. } => Vec::from_iter(outdated::for_portfolio(templates, all)),
        }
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
        merge_maps([self.names.clone(), Value::from(BTreeMap::from_iter(more))])
    }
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
