//! The groups in a building that collapses.

use qra_bind::Context;
use qra_expr::{Binary, Node};
use qra_functions::COLLAPSE_MEAN;
use qra_graph::{Building, Exposure, Rule};
use qra_model::{Correction, Diagnostic, Outcome, Quantity};

use crate::compiler::Compiler;

/// What an outcome's `collapse` does.
#[derive(Default)]
pub(super) struct Collapsed<'p> {
    pub exposures: Vec<Exposure<'p>>,
    pub buildings: Vec<Building>,
}

/// An area, and the deaths that its collapse would give.
struct AreaLoss {
    area: Node,
    deaths: Node,
}

impl<'p> Compiler<'p> {
    pub(super) fn collapse(&mut self, outcome: &'p Outcome, context: Context<'p, '_>) -> Collapsed<'p> {
        let groups: Vec<(&'p String, &'p Quantity)> =
            outcome.collapse.iter().filter(|(id, _)| self.project.groups.contains_key(*id)).collect();
        let together = if self.project.has(Correction::JoinedGroups) { groups.len().max(1) } else { 1 };
        let mut areas = outcome.collapse.values();
        if let Some(first) = areas.next()
            && let Some(other) = areas.find(|area| area.formula.text() != first.formula.text())
        {
            let warning = Diagnostic::warning(
                "the groups in one collapse are one building, but give different areas; the one that kills \
                 most is used",
            );
            let hint = "give each the whole affected area; for separate buildings, use `lethality` with \
                        `collapse_lethality`";
            self.diagnostics.push(warning.at(other.place()).hint(hint));
        }
        let mut collapsed = Collapsed::default();
        groups.chunks(together).for_each(|groups| self.building(groups, &mut collapsed, context));
        collapsed
    }

    fn building(
        &mut self,
        groups: &[(&'p String, &'p Quantity)],
        collapsed: &mut Collapsed<'p>,
        context: Context<'p, '_>,
    ) {
        let present = |(id, _): &(&'p String, _)| {
            let group = &self.project.groups[*id];
            self.present(id, group, false, self.of_group(id, group, context))
        };
        let mut exposures: Vec<Exposure> = groups.iter().map(present).collect();
        let occupants = self.graph.sum(exposures.iter().map(|group| group.deaths));
        let zero = self.graph.constant(0.0);
        let anyone = self.graph.binary(Binary::Greater, occupants, zero);
        // In an empty building, a group of nobody stands for one person who is there.
        let sharing = self.binder.model.graph.select(anyone, occupants, self.always);
        let is_joined = self.project.has(Correction::JoinedGroups);
        let mut gravest: Option<AreaLoss> = None;
        for (id, written) in groups {
            let subject = || format!("the area that collapses on `{id}`");
            let area = self.quantity(written, Rule::Positive, &subject, context);
            let mean = self.call_method(&COLLAPSE_MEAN, &[area, if is_joined { sharing } else { occupants }]);
            let deaths = self.guarded(mean, context.guard);
            self.check(deaths, Rule::Finite, written.place(), &subject, context);
            let graver = |known: AreaLoss| {
                let is_graver = self.graph.binary(Binary::Greater, deaths, known.deaths);
                AreaLoss {
                    area: self.graph.select(is_graver, area, known.area),
                    deaths: self.graph.select(is_graver, deaths, known.deaths),
                }
            };
            gravest = Some(gravest.map_or(AreaLoss { area, deaths }, graver));
        }
        let Some(AreaLoss { area, deaths }) = gravest else { return };
        let lethality = self.graph.binary(Binary::Divide, deaths, sharing);
        for group in &mut exposures {
            group.chance = self.graph.binary(Binary::Multiply, group.presence, lethality);
            group.risk = self.graph.binary(Binary::Multiply, group.met, lethality);
            group.deaths = self.graph.binary(Binary::Multiply, group.people, group.chance);
        }
        collapsed.exposures.append(&mut exposures);
        collapsed.buildings.push(Building { area, occupants });
    }
}
