//! A scenario's deaths, as their expected number or as a count.

use qra_expr::Node;
use qra_lethality::building::Collapse;
use qra_model::{Correction, Counting, DeathBasis, Project};
use qra_risk::{FatalityCount, FnCurve, Loss};
use qra_stats::{Frequency, Probability};

/// Larger counts are listed one by one, and not in a table from 0 up.
const LARGEST_TABLED: f64 = 20_000.0;

/// The nodes that a scenario's deaths are counted from. Their values are passed as a slice in the same order.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Toll {
    /// The expected deaths and those outside any group; each group's people and their chance of death; the same
    /// and the chance of a hit, for each that is hit or not; and the area and the occupants of each collapse.
    pub nodes: Vec<Node>,
    groups: usize,
    struck: usize,
    /// The size of each set of which at most one is hit; their groups come last among the `struck`. None stands
    /// for no sets, because to compare two empty lists is slow with AVX-512.
    exclusive: Option<Vec<usize>>,
}

/// Places among a toll's nodes.
const EXPECTED: usize = 0;
const UNGROUPED: usize = 1;
const FIRST_GROUP: usize = 2;

/// One group in a scenario.
pub struct Exposed {
    pub people: Node,
    /// One member's chance of death.
    pub chance: Node,
}

/// A group that is hit or not, as a whole.
pub struct Struck {
    /// If it is hit.
    pub exposed: Exposed,
    pub hit: Node,
}

/// A building that collapses.
pub struct Building {
    pub area: Node,
    pub occupants: Node,
}

/// Which deaths are counted one by one. Those in a collapse, or in a group that is hit or not, always are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Count {
    in_groups: bool,
    outside_groups: bool,
    /// False only to repeat an earlier release.
    joins_groups: bool,
}

impl Count {
    /// The counting that the project asks for, which the results' `fn_curve` uses.
    pub fn as_written(project: &Project) -> Self {
        if project.counts_every_death() {
            return Self::on(project, DeathBasis::Whole);
        }
        Self {
            in_groups: project.header.fatalities == Counting::Binomial,
            ..Self::on(project, DeathBasis::Expected)
        }
    }

    pub fn on(project: &Project, basis: DeathBasis) -> Self {
        let whole = basis == DeathBasis::Whole;
        let outside_groups = whole && project.has(Correction::GravestVerdict);
        Self { in_groups: whole, outside_groups, joins_groups: project.has(Correction::JoinedGroups) }
    }
}

impl Toll {
    pub fn new(
        expected: Node,
        ungrouped: Node,
        groups: &[Exposed],
        struck: &[Struck],
        exclusive: &[Vec<Struck>],
        collapses: &[Building],
    ) -> Self {
        let of_groups = groups.iter().flat_map(|group| [group.people, group.chance]);
        let of_collapses = collapses.iter().flat_map(|building| [building.area, building.occupants]);
        let struck = struck.iter().chain(exclusive.iter().flatten());
        let of_struck = struck.clone().flat_map(|it| [it.exposed.people, it.exposed.chance, it.hit]);
        let nodes =
            [expected, ungrouped].into_iter().chain(of_groups).chain(of_struck).chain(of_collapses).collect();
        Self {
            nodes,
            groups: groups.len(),
            struck: struck.count(),
            exclusive: (!exclusive.is_empty()).then(|| exclusive.iter().map(Vec::len).collect()),
        }
    }

    pub fn expected(&self) -> Node {
        self.nodes[EXPECTED]
    }

    /// Whether it has no groups or buildings, and its other deaths are a constant.
    pub fn is_empty(&self, graph: &qra_expr::Graph) -> bool {
        self.nodes.len() == FIRST_GROUP && graph.as_constant(self.nodes[UNGROUPED]).is_some()
    }

    /// Whether it has deaths that are always counted.
    pub fn has_distribution(&self) -> bool {
        self.nodes.len() > FIRST_GROUP + 2 * self.groups
    }

    /// Whether any of its deaths enter the F-N curve as a distribution.
    pub fn is_counted(&self, count: Count) -> bool {
        self.has_distribution() || count.in_groups && self.groups > 0 || count.outside_groups
    }

    /// Its groups that are hit or not, in sets that are independent. At most one of a set is hit.
    pub fn struck_sets(&self) -> Vec<Vec<Struck>> {
        let (groups, _) = self.nodes[FIRST_GROUP + 2 * self.groups..][..3 * self.struck].as_chunks();
        let group = |&[people, chance, hit]: &[Node; 3]| Struck { exposed: Exposed { people, chance }, hit };
        let mut groups = groups.iter().map(group);
        let sizes = std::iter::repeat_n(1, self.apart()).chain(self.exclusive.iter().flatten().copied());
        sizes.map(|size| groups.by_ref().take(size).collect()).collect()
    }

    /// How many groups are hit or not whatever becomes of any other.
    fn apart(&self) -> usize {
        self.struck - self.exclusive.iter().flatten().sum::<usize>()
    }

    /// The deaths in the groups that are hit or not.
    fn of_struck(&self, mut groups: &[[f64; 3]]) -> FatalityCount {
        let if_hit = |&[people, chance, hit]: &[f64; 3]| {
            let is_harmed = people * chance * hit > 0.0;
            let [chance, hit] = [chance, hit].map(|it| Probability::new(it).unwrap_or(Probability::ONE));
            Some((hit, is_harmed.then(|| FatalityCount::binomial(people, chance))?.ok()?))
        };
        let mut next = |count: usize| groups.split_off(..count).unwrap_or_default().iter().filter_map(if_hit);
        let apart = next(self.apart());
        let mut counts: Vec<_> = apart.map(|(hit, count)| count.if_hit(hit)).collect();
        counts.extend(self.exclusive.iter().flatten().map(|&count| FatalityCount::one_of(next(count))));
        FatalityCount::total(counts)
    }

    /// The deaths that are counted, and the expected number of the others.
    fn counted(&self, values: &[f64], count: Count) -> (FatalityCount, f64) {
        let (groups, rest) = values[FIRST_GROUP..].split_at(2 * self.groups);
        let (struck, collapses) = rest.split_at(3 * self.struck);
        let (groups, collapses) = (groups.as_chunks().0, collapses.as_chunks().0);
        // A fraction of a person is counted as a chance of one more, so a group must not be counted in two
        // parts.
        let mut joined: Vec<[f64; 2]> = Vec::with_capacity(groups.len());
        for &[people, chance] in groups {
            match joined
                .iter_mut()
                .find(|[_, other]| count.joins_groups && (chance - other).abs() <= 1e-12 * chance)
            {
                Some([together, _]) => *together += people,
                None => joined.push([people, chance]),
            }
        }
        let (mut total, mut fixed): (Option<FatalityCount>, _) = (None, 0.0);
        // A number too large to count has no scatter to speak of.
        let mut add = |counted: Option<FatalityCount>, expected: f64| match counted {
            Some(counted) => total = Some(total.take().map_or(counted.clone(), |total| total.plus(&counted))),
            None => fixed += expected,
        };
        for [people, chance] in joined.into_iter().filter(|[people, chance]| people * chance > 0.0) {
            let chance_of_death = Probability::new(chance).unwrap_or(Probability::ONE);
            let binomial = || FatalityCount::binomial(people, chance_of_death).ok();
            let poisson = || FatalityCount::poisson(people * chance).ok();
            add(count.in_groups.then(|| binomial().or_else(poisson)).flatten(), people * chance);
        }
        if self.struck > 0 {
            add(Some(self.of_struck(struck.as_chunks().0)), 0.0);
        }
        for &[area, occupants] in collapses {
            let deaths = Collapse::new(area, occupants)
                .and_then(|it| FatalityCount::from_exceedances(it.exceedances()));
            add(deaths.ok(), 0.0);
        }
        if values[UNGROUPED] > 0.0 {
            add(
                count.outside_groups.then(|| FatalityCount::poisson(values[UNGROUPED]).ok()).flatten(),
                values[UNGROUPED],
            );
        }
        (total.unwrap_or_else(FatalityCount::nobody), fixed)
    }
}

/// Losses on their way to an F-N curve.
#[derive(Debug, Clone)]
pub struct Losses {
    count: Count,
    /// The frequency of each whole number of deaths.
    whole: Vec<Frequency>,
    others: Vec<Loss>,
}

impl Losses {
    pub fn new(count: Count) -> Self {
        Self { count, whole: Vec::new(), others: Vec::new() }
    }

    /// Whether a toll's deaths enter as a distribution.
    pub fn counts(&self, toll: &Toll) -> bool {
        toll.is_counted(self.count)
    }

    pub fn add(&mut self, toll: &Toll, values: &[f64], frequency: f64) {
        // The checks have passed, so it is a frequency.
        let frequency = Frequency::per_year(frequency).unwrap_or_default();
        if frequency == Frequency::ZERO || values[EXPECTED] == 0.0 {
            return;
        }
        if !toll.is_counted(self.count) {
            return self.others.push(Loss { frequency, fatalities: values[EXPECTED] });
        }
        let (counted, fixed) = toll.counted(values, self.count);
        for loss in counted.losses(frequency) {
            if fixed == 0.0 && loss.fatalities <= LARGEST_TABLED {
                let deaths = loss.fatalities as usize;
                if deaths >= self.whole.len() {
                    self.whole.resize(deaths + 16, Frequency::ZERO);
                }
                self.whole[deaths] += loss.frequency;
            } else {
                self.others.push(Loss { fatalities: loss.fatalities + fixed, ..loss });
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Loss> {
        let whole = self
            .whole
            .iter()
            .enumerate()
            .map(|(deaths, &frequency)| Loss { frequency, fatalities: deaths as f64 });
        whole
            .chain(self.others.iter().copied())
            .filter(|loss| loss.fatalities > 0.0 && loss.frequency.get() > 0.0)
    }

    pub fn curve(&self) -> FnCurve {
        FnCurve::new(self.iter())
    }
}
