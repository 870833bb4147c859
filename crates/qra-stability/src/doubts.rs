//! Why the factor that was found might be too high.

use qra_slices::{Fault, LineId, MAX_FACTOR, Method, Part, Point, Span, Surface, level_at};
use qra_stats::{brief, percent};

use crate::analysis::Analysis;
use crate::mass::Mass;
use crate::problem::{Limits, Surfaces};
use crate::search::depths;

/// A second method that gives less than this share of the factor is warned of.
pub(crate) const LOWER: f64 = 0.95;

fn stand_in(mass: &Mass) -> &'static str {
    if matches!(mass.surface, Surface::Points(_)) { "Janbu's corrected factor" } else { "Bishop's factor" }
}

impl Analysis {
    /// Each reason to doubt it.
    pub fn doubts(&self) -> Vec<Fault> {
        let mut found = self.problem.slope.doubts();
        for layer in 0..self.problem.slope.layers.len() {
            if self.sections[0].strata.iter().all(|it| it.layer != layer) {
                let message = format!(
                    "layer {} is nowhere in the section: later layers cover it, or it is below the base",
                    layer + 1
                );
                found.push(Part::Line(LineId::Top(layer)).fault(message));
            }
        }
        for (class, mass) in self.classes.iter().enumerate() {
            match (mass, self.problem.limits()) {
                (Some(mass), Some(limits)) => found.extend(self.on_edge(limits, mass, class)),
                (None, Some(_)) => found.push(
                    Part::Class(class)
                        .fault("no surface of this class fits in the section, so it never fails"),
                ),
                _ => {}
            }
        }
        found.extend(self.of_critical());
        if let Surfaces::Given(Surface::Points(points)) = &self.problem.surfaces {
            let slope = &self.problem.slope;
            let is_below = |it: &&Point| it.y < level_at(&slope.base, it.x) - slope.tolerance();
            found.extend(points.iter().find(is_below).map(|it| {
                Part::Line(LineId::Surface).fault(format!(
                    "the surface passes below the base at x = {}, and is taken along it",
                    brief(it.x)
                ))
            }));
        }
        found
    }

    fn on_edge(&self, limits: &Limits, mass: &Mass, class: usize) -> Vec<Fault> {
        let (slope, mut found) = (&self.problem.slope, Vec::new());
        let is_critical = mass.factor == self.critical.factor;
        // A class that is far from failing may press on a limit to no effect.
        if mass.factor > 1.5 * self.critical.factor.max(1.0) {
            return found;
        }
        let subject = if is_critical {
            "the critical surface".into()
        } else {
            format!("the weakest surface of class {}", class + 1)
        };
        if !mass.is_solved && !is_critical {
            found.push(
                Part::Whole
                    .fault(format!("the method has no solution on {subject}, so {} is used", stand_in(mass))),
            );
        }
        if is_critical
            && (mass.entry.x - mass.exit.x).abs() < 0.03 * slope.height()
            && mass.depth > 0.05 * slope.height()
        {
            found.push(
                Part::Entry.fault("the critical mass is a sliver of the face; keep the `entry` back from it"),
            );
        }
        let breadth = Span::of([mass.entry.x, mass.exit.x]);
        let punched = slope.line_loads.iter().position(|it| it.force > 0.0 && breadth.holds(it.x));
        found.extend(punched.filter(|_| breadth.width() < 0.1 * slope.height()).map(|at| {
            Part::LineLoad(at).fault(format!(
                "{subject} only punches the ground under this load, which has no width; give it as a strip load, or \
                 give a least depth"
            ))
        }));
        let mut warn = |part: Part, edge: &str| {
            found.push(part.fault(format!("{subject} {edge}, so a weaker one may lie beyond")))
        };
        let drawn = match &mass.surface {
            Surface::Circle { between, .. } => *between,
            Surface::Points(points) => Span::of(points.iter().map(|it| it.x)),
        };
        let is_at =
            |span: Span, x: f64| (x - span.from).abs().min((x - span.to).abs()) < 0.003 * drawn.width();
        let (exit, entry) = if mass.slides_right { (drawn.to, drawn.from) } else { (drawn.from, drawn.to) };
        for (part, span, x, name) in
            [(Part::Exit, limits.exit, exit, "exit"), (Part::Entry, limits.entry, entry, "entry")]
        {
            if is_at(slope.breadth(), x) {
                let how = if mass.is_cracked && part == Part::Entry {
                    "would, but for its crack, have"
                } else {
                    "has"
                };
                warn(Part::Line(LineId::Ground), &format!("{how} its {name} at the edge of the section"));
            } else if is_at(span, x) {
                warn(part, &format!("has its {name} on the edge of the search"));
            }
        }
        let depths = depths(limits, &self.sections[0]);
        if mass.depth > 0.99 * depths.to {
            warn(Part::Depth, "is as deep as the search allows");
        } else if mass.depth < 1.02 * limits.depth.from {
            warn(Part::Depth, "is as shallow as the search allows");
        } else if mass.depth < 2.0 * depths.from && is_critical && limits.depth.from < depths.from {
            let message = format!(
                "the critical surface is a skin {} deep; give a least depth, or classes of volume",
                brief(mass.depth)
            );
            found.extend((self.classes.len() == 1).then(|| Part::Depth.fault(message)));
        }
        found
    }

    fn of_critical(&self) -> Vec<Fault> {
        let (mass, method) = (&self.critical, self.problem.method);
        let part = if self.problem.limits().is_some() { Part::Whole } else { Part::Line(LineId::Surface) };
        if mass.factor >= MAX_FACTOR {
            return vec![
                part.fault("next to nothing drives the mass, so its factor of safety is given as 100"),
            ];
        }
        let length = |is_counted: &dyn Fn(&crate::Slice) -> bool| {
            mass.slices.iter().filter(|it| is_counted(it)).map(|it| it.length()).sum::<f64>()
        };
        let pulled = length(&|it| it.is_in_tension() && it.cohesion > 0.0) / length(&|_| true);
        let steep =
            mass.slices.iter().filter(|it| it.inclination < 0.0).map(|it| it.m_alpha).fold(1.0, f64::min);
        let [_, _, spencer, _] = mass.by_method;
        let lower = spencer.filter(|it| !method.is_rigorous() && *it < LOWER * mass.factor);
        let has_crack = self.problem.slope.crack.is_some_and(|it| it.depth > 0.0);
        let remedy = if has_crack { "" } else { "; add a tension crack" };
        let messages = [
            (has_crack && !mass.is_cracked).then(|| "the critical surface is not as deep as the tension crack, so no crack and none of its water act on it; try a shallower one".to_owned()),
            (!mass.is_solved).then(|| format!("the method has no solution on the critical surface, so {} is used", stand_in(mass))),
            (pulled > 0.15).then(|| format!("{} of the critical surface is in tension and still has its cohesion{remedy}", percent(pulled))),
            (steep < 0.2).then(|| format!("the critical surface comes out so steeply (m-alpha is {steep:.2}) that its factor may be too high")),
            mass.above_false_root.map(|it| format!("the simplified methods give the critical surface {it:.2} or more, so its factor may be a false root, and too low; compare it with that of circles")),
            lower.map(|it| format!("Spencer's method gives the critical surface a lower factor, {it:.2}")),
            (method == Method::Bishop && matches!(mass.surface, Surface::Points(_)))
                .then(|| "on a surface that is no circle, Bishop's factor depends on the axis of its moments; prefer Spencer's".to_owned()),
        ];
        messages.into_iter().flatten().map(|it| part.fault(it)).collect()
    }
}
