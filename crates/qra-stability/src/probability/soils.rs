//! Random soils: from independent normal numbers, the sources, to their properties.
//!
//! A soil's unit weight has one source. Each other property has one in each cell of the soil's grid.

use qra_slices::{Fault, Part, Point, Property, Slope, Soil, Span};
use qra_stats::{Correlation, Distribution, Field};

/// The most cells of a field along each axis.
pub const MAX_CELLS: usize = 250;
/// No score is further from 0. The chance of one is 10⁻¹⁹.
pub(super) const FURTHEST: f32 = 9.0;
const STEPS_PER_SCORE: f32 = 32.0;

/// What is random in one soil.
#[derive(Debug, Clone, Default)]
pub struct Scatter {
    /// Seeds its random numbers, so that no other soil changes them.
    pub name: String,
    /// In the order of [`Property::ALL`]. A property with none keeps its value.
    pub distributions: [Option<Distribution>; 5],
    /// Spearman's coefficients, by the properties' places.
    pub correlations: Vec<(usize, usize, f64)>,
    /// Makes random fields of all but the unit weight, whose scores correlate as exp(−|dx|/x − |dy|/y).
    pub correlation_lengths: Option<Point>,
}

/// A value in each of some samples.
pub(super) type Lanes<const L: usize> = [f32; L];
/// Each property in each sample, with friction as its tangent.
pub(super) type Values<const L: usize> = [Lanes<L>; 5];

/// One cell of one soil.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Site {
    pub soil: usize,
    pub row: i32,
    pub column: i32,
}

pub(super) struct Grid {
    /// A cell's width and height.
    pub cell: Point,
    origin: Point,
    /// The correlation at each number of cells apart.
    across: Vec<f32>,
    down: Vec<f32>,
}

pub(super) struct RandomSoil {
    pub name: String,
    pub fixed: [f32; 5],
    /// For each random property, its value at even steps of its score. Others are empty.
    tables: [Vec<f32>; 5],
    /// For each property's score, the share of each source.
    mixing: [[f32; 5]; 5],
    /// The sources of the cells that any property reads, from 0 for cohesion's.
    pub sources: Vec<usize>,
    pub grid: Option<Grid>,
    /// Whether any of its properties has a list of values.
    pub has_steps: bool,
}

impl Grid {
    fn new(slope: &Slope, lengths: Point) -> Self {
        let (breadth, height) = (slope.breadth().width(), slope.height());
        let lowest = Span::of(slope.base.iter().map(|it| it.y)).from;
        let depth =
            (Span::of(slope.ground.iter().map(|it| it.y)).to - lowest).clamp(height, height + 0.5 * breadth);
        // A cell has the value at its centre. At a tenth of the length, that overstates a mean's variance by 0.1%.
        let cell = Point {
            x: (lengths.x / 10.0).clamp(breadth / MAX_CELLS as f64, breadth / 40.0),
            y: (lengths.y / 10.0).min(height / 20.0).max(depth / MAX_CELLS as f64),
        };
        let decay =
            |ratio: f64| (0..4 * MAX_CELLS).map(|apart| (-ratio * apart as f64).exp() as f32).collect();
        Self {
            cell,
            origin: slope.ground[0],
            across: decay(cell.x / lengths.x),
            down: decay(cell.y / lengths.y),
        }
    }

    pub(super) fn centre(&self, site: Site) -> Point {
        Point {
            x: self.origin.x + (f64::from(site.column) + 0.5) * self.cell.x,
            y: self.origin.y + (f64::from(site.row) + 0.5) * self.cell.y,
        }
    }

    pub(super) fn field(&self, columns: usize, rows: usize) -> Field {
        Field { columns, rows, across: self.across[1].into(), down: self.down[1].into() }
    }
}

impl RandomSoil {
    pub(super) fn new(slope: &Slope, at: usize, scatter: &Scatter) -> Result<Self, Fault> {
        let part = Part::Scatter(at);
        let is_sound = scatter.correlation_lengths.is_none_or(|it| it.x > 0.0 && it.y > 0.0);
        part.needs(is_sound, "correlation lengths must be above 0")?;
        let mut columns: Vec<Vec<f64>> =
            (0..5).map(|own| (0..5).map(|it| f64::from(it == own)).collect()).collect();
        Correlation::of_ranks(5, &scatter.correlations)
            .map_err(|it| part.fault(it.to_string()))?
            .correlate(&mut columns);
        let mixing: [[f32; 5]; 5] =
            std::array::from_fn(|own| std::array::from_fn(|source| columns[own][source] as f32));

        let stored = |property: Property, value: f64| {
            let value = property.possible().nearest(value);
            (if property == Property::Friction { value.to_radians().tan() } else { value }) as f32
        };
        let tables = Property::ALL.map(|property| {
            let scores = (0..=(2.0 * FURTHEST * STEPS_PER_SCORE) as u16 + 1)
                .map(|step| f32::from(step) / STEPS_PER_SCORE - FURTHEST);
            let values =
                |it: &Distribution| scores.map(|score| stored(property, it.at_score(score.into()))).collect();
            scatter.distributions[property as usize].as_ref().map(values).unwrap_or_default()
        });
        let is_read = |source: &usize| {
            (1..5).any(|own| scatter.distributions[own].is_some() && mixing[own][source + 1] != 0.0)
        };
        let sources: Vec<usize> = (0..4).filter(is_read).collect();
        Ok(Self {
            name: scatter.name.clone(),
            fixed: Property::ALL.map(|it| stored(it, slope.soils[at].get(it))),
            grid: scatter.correlation_lengths.filter(|_| !sources.is_empty()).map(|it| Grid::new(slope, it)),
            has_steps: scatter.distributions.iter().flatten().any(|it| it.values().is_some()),
            tables,
            mixing,
            sources,
        })
    }

    pub(super) fn is_random(&self, property: Property) -> bool {
        !self.tables[property as usize].is_empty()
    }

    /// `point` is in the slope's coordinates.
    pub(super) fn site(&self, soil: usize, point: Point) -> Site {
        let Some(Grid { cell, origin, .. }) = &self.grid else { return Site { soil, row: 0, column: 0 } };
        Site {
            soil,
            row: ((point.y - origin.y) / cell.y).floor() as i32,
            column: ((point.x - origin.x) / cell.x).floor() as i32,
        }
    }

    /// Of the same source at two of its sites.
    pub(super) fn correlation(&self, one: Site, other: Site) -> f32 {
        let at = |decay: &[f32], apart: u32| decay.get(apart as usize).copied().unwrap_or(0.0);
        self.grid.as_ref().map_or(1.0, |it| {
            at(&it.across, one.column.abs_diff(other.column)) * at(&it.down, one.row.abs_diff(other.row))
        })
    }

    pub(super) fn at_rest<const L: usize>(&self) -> Values<L> {
        self.fixed.map(|value| [value; L])
    }

    fn read<const L: usize>(&self, property: usize, scores: Lanes<L>) -> Lanes<L> {
        let table = &self.tables[property];
        scores.map(|score| {
            let place = (score.clamp(-FURTHEST, FURTHEST) + FURTHEST) * STEPS_PER_SCORE;
            let below = place as u16;
            let (low, high) = (table[usize::from(below)], table[usize::from(below) + 1]);
            low + (high - low) * (place - f32::from(below))
        })
    }

    /// How much heavier it is than at its stated value.
    pub(super) fn extra_weight<const L: usize>(&self, source: Lanes<L>) -> Lanes<L> {
        if self.is_random(Property::UnitWeight) {
            self.read(0, source).map(|it| it - self.fixed[0])
        } else {
            [0.0; L]
        }
    }

    /// Writes the random properties of a cell, but for the unit weight.
    pub(super) fn fill<const L: usize>(
        &self,
        weight: Lanes<L>,
        sources: &[Lanes<L>; 4],
        values: &mut Values<L>,
    ) {
        for property in (1..5).filter(|&it| !self.tables[it].is_empty()) {
            let shares = &self.mixing[property];
            let mut scores = weight.map(|it| it * shares[0]);
            for &source in &self.sources {
                (0..L).for_each(|lane| scores[lane] += shares[source + 1] * sources[source][lane]);
            }
            values[property] = self.read(property, scores);
        }
    }
}

/// A soil with the values of one sample.
pub(super) fn soil_with(mut values: [f64; 5], datum: Option<f64>) -> Soil {
    values[Property::Friction as usize] = values[Property::Friction as usize].atan().to_degrees();
    Soil::of(values, datum)
}
