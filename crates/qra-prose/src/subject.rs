//! What a report is about, as its templates can name it.

use std::collections::BTreeSet;

use minijinja::value::{Serde, Value, ValueKind, merge_maps};
use qra_chart::Style;
use qra_results::{PortfolioResults, Results};

use crate::figures::Figures;
use crate::view::{Counts, PortfolioView, SiteView};

/// How many rows a portfolio's PDF lists. Its files have them all.
const LISTED: usize = 100;

/// The results that a report is about.
pub struct Subject<'a> {
    of: Kind<'a>,
    /// The keys of `results.json`.
    names: Value,
}

enum Kind<'a> {
    Site(&'a Results),
    Portfolio { all: &'a PortfolioResults, listed: Box<PortfolioResults> },
}

impl<'a> Subject<'a> {
    /// One site.
    pub fn site(results: &'a Results) -> Self {
        Self { of: Kind::Site(results), names: Serde(results).into() }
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

    pub(crate) fn template(&self, for_client: bool) -> &'static str {
        match self.of {
            Kind::Site(_) if for_client => "client.md",
            Kind::Site(_) => "report.md",
            Kind::Portfolio { .. } => "portfolio.md",
        }
    }

    /// Draws its charts, and gives all that the templates can name of it.
    pub(crate) fn context(&self, figures: &mut Figures, style: &Style) -> Value {
        let more = match &self.of {
            Kind::Site(results) => {
                let ranked: Vec<&String> = results.ranked_hazards().into_iter().map(|(id, _)| id).collect();
                [
                    ("charts", Value::from(Serde(figures.site(results, style)))),
                    ("ranked_hazards", Serde(ranked).into()),
                    ("qra_view", Serde(SiteView::of(results)).into()),
                ]
            }
            Kind::Portfolio { all, listed } => [
                ("charts", Value::from(Serde(figures.portfolio(all, style)))),
                ("counts", Serde(Counts::of(all)).into()),
                ("qra_view", Serde(PortfolioView::of(listed)).into()),
            ],
        };
        merge_maps([self.names.clone(), Value::from(std::collections::BTreeMap::from(more))])
    }
}

fn add_characters(value: &Value, found: &mut BTreeSet<char>) {
    match value.kind() {
        ValueKind::String => {
            found.extend(value.as_str().unwrap_or_default().chars().filter(|c| !c.is_ascii()))
        }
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
