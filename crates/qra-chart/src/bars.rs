//! Horizontal bars with their names and values written beside them.

use qra_results::{Contribution, FaultTree, Importance, Logic, Results};
use qra_stats::{percent, scientific, significant};

use crate::canvas::{Pen, Type, WIDTH, draw, rectangle};
use crate::style::{MUTED, RULE, Style, WASH};

const ROW: f64 = 17.0;
const NAMES: f64 = 190.0;
const VALUES: f64 = 95.0;
/// The most bars under one heading.
const MAX_BARS: usize = 8;

pub(crate) struct Bar {
    pub name: String,
    /// From 0 to 1 of the full length.
    pub length: f64,
    /// Two figures, each in its own column.
    pub figures: [String; 2],
}

/// Sets of bars, each under a heading. `columns` names the two figures.
pub(crate) fn bars(style: &Style, sets: &[(&str, Vec<Bar>)], columns: [&str; 2]) -> String {
    let rows: usize = sets.iter().map(|(_, bars)| bars.len() + 1).sum();
    let height = rows as f64 * ROW + sets.len() as f64 * 6.0;
    draw(style, height, |canvas| {
        let (set, mut y) = (Type::new(9.0), ROW / 2.0);
        let column = |index: usize| [WIDTH - 44.0, WIDTH - 1.0][index];
        (0..2).for_each(|index| canvas.text(columns[index], (column(index), y), set.right().colour(MUTED)));
        for (heading, bars) in sets {
            canvas.text(heading, (0.0, y), set.bold().colour(canvas.accent));
            canvas.line(&[(0.0, y + 7.5), (WIDTH, y + 7.5)], Pen::solid(RULE, 0.6));
            for bar in bars {
                y += ROW;
                let small = if canvas.width(&bar.name, set) > NAMES - 8.0 { Type::new(7.0) } else { set };
                canvas.lines(&canvas.wrap(&bar.name, NAMES - 8.0, 2, small), (0.0, y), small);
                let to = |length: f64| {
                    rectangle((NAMES, y - 5.0), (NAMES + length * (WIDTH - NAMES - VALUES - 8.0), y + 5.0))
                };
                canvas.fill(&to(1.0), WASH);
                canvas.fill(&to(bar.length.clamp(0.0, 1.0)), canvas.accent);
                (0..2).for_each(|index| canvas.text(&bar.figures[index], (column(index), y), set.right()));
            }
            y += ROW + 6.0;
        }
        height
    })
}

/// The potential loss of life by hazard, by group and by condition; none if there is nothing to compare.
pub fn contributions(results: &Results, style: &Style) -> Option<String> {
    let largest = |mut parts: Vec<(&String, Contribution)>| {
        parts.sort_by(|(_, a), (_, b)| b.pll.total_cmp(&a.pll));
        let bar = |(name, part): (&String, Contribution)| Bar {
            name: name.clone(),
            length: part.share,
            figures: [scientific(part.pll), percent(part.share)],
        };
        parts.into_iter().take(MAX_BARS).map(bar).collect::<Vec<_>>()
    };
    let named = |driver: &qra_results::Driver| match results.hazards.len() {
        1 => format!("Scenario {}", driver.scenario.number),
        _ => format!("No. {}: {}", driver.scenario.number, results.hazards[&driver.hazard].title),
    };
    let drivers = results.drivers.iter().take(5).map(|driver| Bar {
        name: named(driver),
        length: driver.share,
        figures: [scientific(driver.scenario.pll), percent(driver.share)],
    });
    let mut sets = vec![
        ("By hazard", largest(results.hazards.values().map(|hazard| (&hazard.title, hazard.risk)).collect())),
        ("By group", largest(results.groups.values().map(|group| (&group.title, group.risk)).collect())),
        ("Leading scenarios", drivers.collect()),
    ];
    sets.retain(|(_, bars)| bars.len() > 1);
    let conditions = largest(results.breakdowns.values().map(|part| (&part.title, part.risk)).collect());
    sets.extend((!conditions.is_empty()).then_some(("By condition", conditions)));
    (results.pll > 0.0 && !sets.is_empty()).then(|| bars(style, &sets, ["PLL per year", "Share"]))
}

/// The risk of each section in the order of their chainage; none unless there are several, and few enough to draw.
pub fn along_road(results: &Results, style: &Style) -> Option<String> {
    let totals = results.parts.totals.iter().find(|it| it.rows.iter().any(|row| row.chainage.is_some()))?;
    let most = totals.rows.iter().map(|it| it.pll).fold(0.0, f64::max);
    let bar = |it: &qra_results::Subtotal| Bar {
        name: format!("{}  {}", it.chainage.as_deref().unwrap_or_default(), it.value),
        length: it.pll / most,
        figures: [scientific(it.pll), percent(it.share)],
    };
    let sections = totals.rows.iter().map(bar).collect();
    (most > 0.0 && (4..=32).contains(&totals.rows.len()))
        .then(|| bars(style, &[("Along the road", sections)], ["PLL per year", "Share"]))
}

/// A tree's events by falling Fussell-Vesely importance, and then by Birnbaum's.
pub fn ranked_events(tree: &FaultTree) -> Vec<(&String, &Importance)> {
    let mut events: Vec<_> = tree.importance.iter().collect();
    // Events of one cut set differ only by rounding, which must not decide their order.
    let key = |event: &Importance| {
        [event.fussell_vesely, event.birnbaum].map(|value| if value.is_nan() { 0.0 } else { value as f32 })
    };
    events.sort_by(|(_, a), (_, b)| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
    events
}

/// The Fussell-Vesely importance of a tree's leading events; none if no event has any.
pub fn importance(tree: &FaultTree, logic: &Logic, style: &Style) -> Option<String> {
    let leading = ranked_events(tree).into_iter().filter(|(_, event)| event.fussell_vesely > 0.0).take(10);
    let bar = |(name, event): (&String, &Importance)| Bar {
        name: logic
            .events
            .get(name)
            .and_then(|event| event.label.as_ref())
            .map_or_else(|| name.clone(), |label| format!("{name}: {label}")),
        length: event.fussell_vesely,
        figures: [significant(event.probability), percent(event.fussell_vesely)],
    };
    let leading: Vec<Bar> = leading.map(bar).collect();
    (!leading.is_empty()).then(|| {
        bars(
            style,
            &[("Share of the top's probability that goes with the event", leading)],
            ["Probability", "Share"],
        )
    })
}
