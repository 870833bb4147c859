//! Each input's share of the variance, with the value of knowing it.

use qra_results::{BestChoice, InputWorth, Results};
use qra_stats::sobol::Estimate;
use qra_stats::{percent, plain};

use crate::canvas::{Pen, Type, WIDTH, draw, rectangle};
use crate::legend::{Mark, Marker, legend};
use crate::style::{INK, MUTED, RULE, Style, WASH, tint};

const ROW: f64 = 19.0;
const NAMES: f64 = 165.0;
const FIGURES: f64 = 150.0;
const MOST_INPUTS: usize = 8;

/// None unless several inputs are uncertain.
pub fn information(results: &Results, style: &Style) -> Option<String> {
    let found = &results
        .uncertainty
        .as_ref()
        .filter(|it| it.information.inputs.len() > 1 && !it.information.is_unknown)?
        .information;
    let (wording, worth) =
        (qra_wording::Wording::of(results), |it: &InputWorth| it.value.map_or(0.0, |it| it.value));
    // An input that only moves a cost has no share of the variance, and may still be worth most to know.
    let most = found.inputs.iter().map(worth).fold(f64::MIN_POSITIVE, f64::max);
    let mut inputs = Vec::from_iter(found.inputs.iter().enumerate());
    let weight = |it: &InputWorth| it.first_order.value.max(it.total.value).max(worth(it) / most);
    inputs.sort_by(|(_, a), (_, b)| weight(b).total_cmp(&weight(a)));
    inputs.truncate(MOST_INPUTS);
    inputs.sort_by_key(|(at, _)| *at);
    // Where few samples decide the choice, a value that they do not show may still be there.
    let is_unsure = found.choice.as_ref().is_some_and(BestChoice::is_unsure);
    let written = |it: Estimate| {
        if is_unsure && it.value <= 2.0 * it.error { "not known".into() } else { plain(it.value) }
    };
    let bottom = ROW * (inputs.len() + 1) as f64;
    Some(draw(style, bottom + 40.0, |canvas| {
        let (set, shades, columns) = (
            Type::new(8.5),
            [canvas.accent, tint(canvas.accent, 0.35)],
            [112.0, 72.0, 1.0].map(|it| WIDTH - it),
        );
        let money = format!("{} a year", results.economics.currency.as_deref().unwrap_or("Worth"));
        let headings = ["Alone", "In all", if found.choice.is_some() { &money } else { "" }];
        headings
            .iter()
            .zip(columns)
            .for_each(|(it, x)| canvas.text(it, (x, ROW / 2.0), set.right().colour(MUTED)));
        canvas.text("Share of the variance", (NAMES, ROW / 2.0), set.colour(MUTED));
        canvas.line(&[(0.0, ROW - 2.0), (WIDTH, ROW - 2.0)], Pen::solid(RULE, 0.6));
        let x = |share: f64| NAMES + share.clamp(0.0, 1.0) * (WIDTH - NAMES - FIGURES);
        for (row, (_, input)) in inputs.iter().enumerate() {
            let (y, name) = (ROW * (row as f64 + 1.5), wording.input(&input.input));
            let small = if canvas.width(&name, set) > NAMES - 8.0 { Type::new(7.0) } else { set };
            canvas.lines(&canvas.wrap(&name, NAMES - 8.0, 2, small), (0.0, y), small);
            canvas.fill(&rectangle((NAMES, y - 6.0), (x(1.0), y + 6.0)), WASH);
            for ((Estimate { value, error }, shade), top) in
                [input.first_order, input.total].into_iter().zip(shades).zip([y - 6.0, y])
            {
                canvas.fill(&rectangle((NAMES, top), (x(value), top + 6.0)), shade);
                canvas.line(
                    &[(x(value - 2.0 * error), top + 3.0), (x(value + 2.0 * error), top + 3.0)],
                    Pen::solid(INK, 0.7),
                );
            }
            let figures = [
                percent(input.first_order.value),
                percent(input.total.value),
                input.value.map(written).unwrap_or_default(),
            ];
            figures.iter().zip(columns).for_each(|(it, x)| canvas.text(it, (x, y), set.right()));
        }
        let entries = [
            (Mark::point(Marker::Patch, shades[0]), "Alone (first order)".to_owned()),
            (Mark::point(Marker::Patch, shades[1]), "In all (total)".to_owned()),
            (Mark::line(Pen::solid(INK, 0.7)), "Two standard errors".to_owned()),
        ];
        legend(canvas, &entries, (NAMES - 60.0, bottom + 4.0))
    }))
}
