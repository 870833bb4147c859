//! What is found in a section: a setback, or the stability of the slope.

use qra_analysis::results::{Setback, Stability};
use qra_wording::spaced;

use super::trace::{Trace, brief};

fn points(line: &[[f64; 2]]) -> String {
    Vec::from_iter(line.iter().map(|[x, y]| format!("[{}, {}]", brief(*x), brief(*y)))).join(" ")
}

/// Those that have a value.
fn named(values: &[(&str, Option<f64>)]) -> String {
    Vec::from_iter(values.iter().filter_map(|(what, value)| Some(format!("{what} {}", brief((*value)?)))))
        .join(", ")
}

impl Trace<'_> {
    /// Each setback, between the risks on either side of it.
    pub(super) fn setback(&mut self, section: &str, parameter: &str, setback: &Setback) {
        let heading = format!(
            "Setback: {}, with `{parameter}` tried from 0 to {} m. Each risk is the highest on any basis",
            self.results.sections[section].title, setback.to
        );
        self.line(0, heading);
        for profile in &setback.profiles {
            let option =
                profile.option.as_ref().map(|id| format!("With “{}”", self.results.options[id].title));
            self.line(1, option.unwrap_or("As it is".into()));
            for ((&limit, held), found) in setback.limits.iter().zip(&setback.held).zip(&profile.setbacks) {
                let only = if *held == setback.groups {
                    String::new()
                } else {
                    format!(", only to {}", held.join(", "))
                };
                let next =
                    profile.points.partition_point(|(distance, _)| found.is_none_or(|it| *distance < it));
                let around = profile.points.iter().take(next + 1).skip(next.saturating_sub(1));
                let risks: Vec<_> =
                    around.map(|(at, risk)| format!("{risk:.4e} at {} m", brief(*at))).collect();
                let found = found.map_or("not met".into(), |it| format!("{it} m"));
                self.line(
                    2,
                    format!(
                        "{} a year{only}: {found}; the highest risk that depends on the distance is {}",
                        brief(limit),
                        risks.join(" and ")
                    ),
                );
            }
        }
        for group in setback.groups.iter().take(3) {
            self.line(1, format!("For the working at one distance, explain individual_risk.{group} --set {parameter}=DISTANCE"));
        }
    }

    /// The governing case, with all that it was solved from.
    pub(super) fn stability(&mut self, stability: &Stability) {
        let (case, mut lines) = (&stability.governing, Vec::new());
        let loads = case.loads.as_ref().map(|it| format!(", for the loads {it}")).unwrap_or_default();
        self.line(0, format!("{}{loads}, by the method {}", stability.title, stability.method));
        let classes = case.classes.iter().map(|(name, it)| (format!("Class {name}"), it));
        for (name, slides) in [("Any slide".to_owned(), &case.any)].into_iter().chain(classes) {
            let found = [
                ("factor of safety", slides.factor_of_safety),
                ("probability", slides.probability),
                ("standard error", slides.standard_error),
                ("volume", slides.volume),
            ];
            lines.push(format!("{name}: {}", named(&found)));
            lines.extend(slides.surface.iter().map(|it| format!("  on {}", serde_json::json!(it))));
        }
        lines.push(format!(
            "Surfaces tried: {}, of which {} have no solution",
            case.surfaces_tried, case.surfaces_unsolved
        ));
        lines.extend(
            case.sampling
                .as_ref()
                .map(|it| format!("Samples of the soils: {}, each on {} surfaces", it.samples, it.surfaces)),
        );
        for soil in stability.soils.values() {
            lines.extend(soil.properties.iter().map(|(key, it)| {
                let law = it.distribution.as_ref().map(|it| format!("  ({})", it.description));
                format!("{}: {} = {}{}", soil.title, spaced(key), brief(it.value), law.unwrap_or_default())
            }));
            lines.extend(
                soil.correlation_lengths
                    .map(|it| format!("{}: correlation lengths {}", soil.title, points(&[it]))),
            );
        }
        for ground in stability.details.iter().take(1).map(|it| &it.ground) {
            let tops = ground.layers.iter().map(|(soil, top)| (format!("Top of {soil}"), top));
            let drawn =
                [("Ground", &ground.surface), ("Base", &ground.base), ("Water table", &ground.water_table)];
            let drawn = drawn.map(|(name, line)| (name.to_owned(), line)).into_iter().chain(tops);
            lines.extend(
                drawn.filter(|(_, it)| !it.is_empty()).map(|(name, it)| format!("{name}: {}", points(it))),
            );
            lines.extend(
                ground.water_above_ground.map(|it| format!("Water above the ground: {}", spaced(it))),
            );
            let ends = [("Entry", ground.entry), ("Exit", ground.exit)];
            lines.extend(
                ends.iter().filter_map(|(end, x)| Some(format!("{end} between: {}", points(&[(*x)?])))),
            );
            lines.extend(
                Some(named(&[("Least depth", ground.min_depth), ("Greatest depth", ground.max_depth)]))
                    .filter(|it| !it.is_empty()),
            );
            lines.extend((ground.kh != 0.0).then(|| format!("Seismic coefficient: {}", brief(ground.kh))));
            lines.extend(
                ground
                    .tension_crack
                    .map(|it| format!("Depths of the crack and its water: {}", points(&[it]))),
            );
            lines.extend(
                ground.strip_loads.iter().map(|(x, pressure)| {
                    format!("Strip load, x and pressures: {}", points(&[*x, *pressure]))
                }),
            );
            lines.extend(
                ground.line_loads.iter().map(|it| format!("Line load, x and force: {}", points(&[*it]))),
            );
            lines.extend(ground.nails.iter().map(|it| {
                let given = [
                    ("spacing", Some(it.spacing)),
                    ("tensile", Some(it.tensile)),
                    ("bond", it.bond),
                    ("plate", it.plate),
                ];
                format!("Nails, head and tip: {}, {}", points(&[it.head, it.tip]), named(&given))
            }));
        }
        lines.into_iter().for_each(|line| self.line(1, line));
    }
}
