//! How the values of an analysis's numbers make its problem.

use qra_stability::{
    AboveGround, Crack, Fault, Layer, Limits, LineLoad, Method, Part, Point, Problem, Scatter, Slope, Soil,
    Span, StripLoad, Surface, Surfaces, Water,
};
use qra_stats::Distribution;

use crate::nails::Rows;
use crate::numbers::At;
use crate::soil::SoilLayout;

pub(crate) type Line = Vec<[At; 2]>;

/// What is printed beside its numbers. Nothing is converted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Units {
    Si,
    Us,
}

/// A class of slide.
#[derive(Debug, Clone)]
pub struct Class {
    pub name: String,
    /// The volume at which it begins.
    pub from: f64,
}

#[derive(Debug, Clone)]
pub(crate) enum Tried {
    Circle {
        circle: [At; 3],
        between: Option<[At; 2]>,
    },
    Points(Line),
    Search {
        is_general: bool,
        entry: Option<[At; 2]>,
        exit: Option<[At; 2]>,
        min_depth: Option<At>,
        max_depth: Option<At>,
    },
}

#[derive(Debug, Clone)]
pub struct Layout {
    pub units: Units,
    /// Those that its layers name.
    pub soils: Vec<SoilLayout>,
    pub method: Method,
    /// Whether its author chose the kind of search.
    pub states_search: bool,
    pub width: Option<At>,
    /// The smallest first; empty if it has none.
    pub classes: Vec<Class>,
    pub samples: usize,
    pub seed: u64,
    /// None if it is not stated.
    pub above_ground: Option<AboveGround>,
    pub(crate) ground: Line,
    pub(crate) base: Line,
    /// Each soil's place, and its top.
    pub(crate) layers: Vec<(usize, Line)>,
    pub(crate) water_table: Line,
    pub(crate) water_rise: At,
    pub(crate) water_weight: At,
    pub(crate) kh: At,
    /// Its depth, and that of its water.
    pub(crate) crack: Option<[At; 2]>,
    /// The edges of each, and the pressures there.
    pub(crate) strip_loads: Vec<([At; 2], [At; 2])>,
    /// The x and the force of each.
    pub(crate) line_loads: Vec<[At; 2]>,
    pub(crate) nails: Vec<Rows>,
    pub(crate) tried: Tried,
    pub(crate) slices: usize,
}

/// An analysis with values.
pub struct Built {
    pub problem: Problem,
    pub scatters: Vec<Scatter>,
    pub width: Option<f64>,
    /// For each nail, the place of the entry that it is from.
    entries: Vec<usize>,
}

/// A fault of a nail, as one of the entry that gives it.
fn as_written(fault: Fault, entries: &[usize]) -> Fault {
    if let Part::Nail(at) = fault.part { Fault { part: Part::Nail(entries[at]), ..fault } } else { fault }
}

impl Built {
    pub fn is_random(&self) -> bool {
        self.scatters.iter().flat_map(|it| &it.distributions).any(Option::is_some)
    }

    pub fn solve(&self) -> Result<qra_stability::Analysis, Fault> {
        self.problem.clone().solve().map_err(|fault| as_written(fault, &self.entries))
    }
}

impl Layout {
    /// `distribution` gives that of each number that is random.
    pub fn build(
        &self,
        values: &[f64],
        distribution: &dyn Fn(At) -> Option<Distribution>,
    ) -> Result<Built, Fault> {
        let value = |at: At| values[at.0];
        let line = |line: &Line| line.iter().map(|point| Point::from(point.map(value))).collect::<Vec<_>>();
        let span = |ends: Option<[At; 2]>| {
            ends.map_or(Span::ALL, |[from, to]| Span { from: value(from), to: value(to) })
        };
        let (ground, mut nails, mut entries) = (line(&self.ground), Vec::new(), Vec::new());
        for (at, rows) in self.nails.iter().enumerate() {
            nails.extend(rows.build(&ground, &value).map_err(|message| Part::Nail(at).fault(message))?);
            entries.resize(nails.len(), at);
        }
        let slope = Slope {
            ground,
            base: line(&self.base),
            soils: self
                .soils
                .iter()
                .map(|soil| Soil::of(soil.properties.map(value), soil.datum.map(value)))
                .collect(),
            layers: self.layers.iter().map(|(soil, top)| Layer { soil: *soil, top: line(top) }).collect(),
            water: Water {
                table: line(&self.water_table)
                    .into_iter()
                    .map(|it| Point { y: it.y + value(self.water_rise), ..it })
                    .collect(),
                unit_weight: value(self.water_weight),
                above_ground: self.above_ground.unwrap_or_default(),
            },
            kh: value(self.kh),
            crack: self.crack.map(|[depth, water]| Crack { depth: value(depth), water_depth: value(water) }),
            strip_loads: self
                .strip_loads
                .iter()
                .map(|&(x, pressures)| StripLoad { between: span(Some(x)), pressures: pressures.map(value) })
                .collect(),
            line_loads: self
                .line_loads
                .iter()
                .map(|&[x, force]| LineLoad { x: value(x), force: value(force) })
                .collect(),
            nails,
        };
        let surfaces = match &self.tried {
            &Tried::Circle { circle: [x, y, radius], between } => Surfaces::Given(Surface::Circle {
                centre: Point::from([x, y].map(value)),
                radius: value(radius),
                between: span(between),
            }),
            Tried::Points(points) => Surfaces::Given(Surface::Points(line(points))),
            &Tried::Search { is_general, entry, exit, min_depth, max_depth } => {
                let depth =
                    Span { from: min_depth.map_or(0.0, value), to: max_depth.map_or(f64::INFINITY, value) };
                let limits = Limits { entry: span(entry), exit: span(exit), depth };
                if is_general { Surfaces::General(limits) } else { Surfaces::Circular(limits) }
            }
        };
        let width = self.width.map(value);
        if width.is_some_and(|it| it <= 0.0) {
            return Err(Part::Class(0).fault("the `width` must be above 0"));
        }
        let scatter = |(at, soil): (usize, &SoilLayout)| {
            let correlation_lengths = soil.correlation_lengths.map(|it| Point::from(it.map(value)));
            if correlation_lengths.is_some_and(|it| it.x.min(it.y) <= 0.0) {
                return Err(Part::Scatter(at).fault("correlation lengths must be above 0"));
            }
            Ok(Scatter {
                name: soil.id.clone(),
                distributions: soil.properties.map(distribution),
                correlations: soil.ranks(),
                correlation_lengths,
            })
        };
        let classes = self.classes.iter().skip(1).map(|class| class.from / width.unwrap_or(1.0)).collect();
        Ok(Built {
            problem: Problem { slope, method: self.method, surfaces, slices: self.slices, classes },
            scatters: self.soils.iter().enumerate().map(scatter).collect::<Result<_, _>>()?,
            width,
            entries,
        })
    }
}
