//! What an outcome does to each group and its property.

use std::collections::BTreeMap;

use qra_bind::{Context, Scope};
use qra_expr::{Binary, Node, Unary};
use qra_graph::{CompiledHazard, Damage, Exposed, Exposure, Impact, Rule, Struck};
use qra_model::{Counting, Diagnostic, Group, Outcome, Quantity};

use crate::compiler::Compiler;

/// The most times that the scenarios of a project and its options may meet a group.
const MOST_EXPOSURES: usize = 20_000_000;

#[derive(Default)]
pub(super) struct Harmed<'p> {
    pub exposures: Vec<Exposure<'p>>,
    /// Those of them that have people to count, as they are hit for certain or not.
    pub groups: Vec<Exposed>,
    pub struck: Vec<Struck>,
    /// The sets of which at most one is hit.
    pub exclusive: Vec<Vec<Struck>>,
    pub damages: Vec<Damage<'p>>,
}

impl<'p> Compiler<'p> {
    fn product(&mut self, a: Node, b: Node) -> Node {
        self.graph.binary(Binary::Multiply, a, b)
    }

    /// With a group's row, and with its id if anything can depend on that.
    pub(super) fn of_group<'c>(
        &self,
        id: &'p str,
        group: &Group,
        context: Context<'p, 'c>,
    ) -> Context<'p, 'c> {
        let matters =
            group.row.is_some() || self.project.options.values().any(|it| it.target.groups.is_some());
        Context { scope: context.scope.with_group(matters.then_some(id), group.row), ..context }
    }

    /// A group as if all who are present died. `context` is its own.
    pub(super) fn present(
        &mut self,
        id: &'p str,
        group: &'p Group,
        is_hit: bool,
        context: Context<'p, '_>,
    ) -> Exposure<'p> {
        let is_counted = is_hit || self.project.header.fatalities == Counting::Binomial;
        let rule = if is_counted { Rule::Countable } else { Rule::NonNegative };
        let people = self.amount(&group.people, rule, &|| format!("the number of people in `{id}`"), context);
        let mut share = |given: &'p Option<Quantity>| {
            Some(self.amount(
                given.as_ref()?,
                Rule::Probability,
                &|| format!("the presence of `{id}`"),
                context,
            ))
        };
        let (presence, most) = (share(&group.presence), share(&group.most_exposed));
        let presence = presence.unwrap_or(self.always);
        let (deaths, met) = (self.product(people, presence), most.unwrap_or(presence));
        Exposure { group: id, people, presence, chance: presence, deaths, reach: self.always, met, risk: met }
    }

    pub(super) fn harmed(&mut self, outcome: &'p Outcome, context: Context<'p, '_>) -> Harmed<'p> {
        let (project, mut harmed) = (self.project, Harmed::default());
        let only_damaged = outcome.damage.keys().filter(|id| !outcome.lethality.contains_key(*id));
        for family in outcome.lethality.keys().chain(only_damaged) {
            let [hit, lethality, damage] =
                [&outcome.hit, &outcome.lethality, &outcome.damage].map(|it| it.get(family));
            self.exposures += project.families[family].len();
            if self.exposures > MOST_EXPOSURES {
                let error =
                    Diagnostic::error(format!("the scenarios meet groups more than {MOST_EXPOSURES} times"));
                self.fail(error.at(&outcome.place));
                break;
            }
            let first = harmed.struck.len();
            for (id, group) in project.members(family) {
                let context = self.of_group(id, group, context);
                let hit = hit.map(|it| {
                    self.amount(it, Rule::Probability, &|| format!("the chance that `{id}` is hit"), context)
                });
                if let Some(lethality) = lethality {
                    self.expose((id, group), hit, lethality, context, &mut harmed);
                }
                if let Some(damage) = damage {
                    harmed.damages.push(self.damage(
                        (id, group),
                        hit.unwrap_or(self.always),
                        damage,
                        context,
                    ));
                }
            }
            if let Some(hit) = hit.filter(|_| project.members(family).take(1).any(|(_, it)| it.is_exclusive))
            {
                let set = harmed.struck.split_off(first);
                let any = self.graph.sum(set.iter().map(|it| it.hit));
                let none = self.graph.unary(Unary::Rest, any);
                let subject = || format!("the chance that none of `{family}` is hit");
                self.check(none, Rule::NonNegative, hit.place(), &subject, context);
                harmed.exclusive.push(set);
            }
        }
        // Most of a fan is out of reach of a small flow.
        let zero = self.graph.constant(0.0);
        harmed.exposures.retain(|it| it.reach != zero);
        harmed.struck.retain(|it| it.hit != zero);
        harmed.damages.retain(|it| it.hit != zero);
        harmed
    }

    fn expose(
        &mut self,
        (id, group): (&'p str, &'p Group),
        hit: Option<Node>,
        lethality: &'p Quantity,
        context: Context<'p, '_>,
        harmed: &mut Harmed<'p>,
    ) {
        let present = self.present(id, group, hit.is_some(), context);
        let lethality =
            self.amount(lethality, Rule::Probability, &|| format!("the lethality for `{id}`"), context);
        let exposed = Exposed { people: present.people, chance: self.product(present.presence, lethality) };
        let reach = hit.unwrap_or(self.always);
        let (chance, met) = (self.product(reach, exposed.chance), self.product(reach, present.met));
        let (deaths, risk) = (self.product(present.people, chance), self.product(met, lethality));
        harmed.exposures.push(Exposure { chance, deaths, reach, met, risk, ..present });
        match hit {
            // A group of nobody, which stands for one person's risk, adds nothing to count.
            _ if group.people.is_nil() => {}
            Some(hit) => harmed.struck.push(Struck { exposed, hit }),
            None => harmed.groups.push(exposed),
        }
    }

    fn damage(
        &mut self,
        (id, group): (&'p str, &'p Group),
        hit: Node,
        damage: &'p Quantity,
        context: Context<'p, '_>,
    ) -> Damage<'p> {
        let damage = self.amount(damage, Rule::NonNegative, &|| format!("the damage to `{id}`"), context);
        let expected = self.product(hit, damage);
        let value = group
            .value
            .as_ref()
            .map(|it| self.amount(it, Rule::NonNegative, &|| format!("the value of `{id}`"), context));
        let loss = match value {
            Some(value) => self.product(expected, value),
            None => self.graph.constant(0.0),
        };
        Damage { group: id, hit, expected, loss }
    }

    pub(super) fn trips(&mut self, scope: Scope<'p>) -> BTreeMap<&'p str, Node> {
        let groups = self.project.groups.iter();
        let trips = |(id, group): (&'p String, &'p Group)| {
            let (trips, context) = (group.trips.as_ref()?, self.of_group(id, group, self.context(scope)));
            Some((
                id.as_str(),
                self.quantity(trips, Rule::NonNegative, &|| format!("the trips of `{id}`"), context),
            ))
        };
        groups.filter_map(trips).collect()
    }

    pub(super) fn impacts(&mut self, hazards: &[CompiledHazard<'p>]) -> Vec<Impact<'p>> {
        let mut impacts = Vec::new();
        let is_rated = self.project.property.is_some();
        for hazard in hazards.iter().filter(|_| is_rated) {
            for scenario in &hazard.scenarios {
                impacts.extend(scenario.damages.iter().map(|it| {
                    let [frequency, yearly] = [it.hit, it.expected].map(|node| {
                        self.binder.model.graph.binary(Binary::Multiply, scenario.frequency, node)
                    });
                    Impact { hazard: hazard.id, group: it.group, frequency, yearly }
                }));
            }
        }
        impacts.sort_by_key(|it| (it.hazard, it.group));
        impacts
    }
}
