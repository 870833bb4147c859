//! A slope, as an engineer describes it. Any consistent units will do; angles are in degrees.

use crate::line::{Point, Span};

/// A section through a slope. The x of each line never falls, and a repeated x is a vertical face.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Slope {
    /// The ground surface. The slope may face either way, or both.
    pub ground: Vec<Point>,
    /// No surface passes below it. It may be empty.
    pub base: Vec<Point>,
    /// What the layers are made of.
    pub soils: Vec<Soil>,
    /// A point belongs to the last whose top spans its x and lies above it.
    pub layers: Vec<Layer>,
    /// The water in and on the ground.
    pub water: Water,
    /// The force out of the slope in an earthquake, as a share of the soil's weight.
    pub kh: f64,
    /// A crack behind the crest.
    pub crack: Option<Crack>,
    /// Vertical pressures on the ground.
    pub strip_loads: Vec<StripLoad>,
    /// Vertical forces on the ground.
    pub line_loads: Vec<LineLoad>,
    /// Rows of nails, anchors or grids.
    pub nails: Vec<Nail>,
}

/// A Mohr-Coulomb soil. An undrained one has its strength as its cohesion, and no friction.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Soil {
    /// Its bulk unit weight.
    pub unit_weight: f64,
    /// Its cohesion at and above the datum.
    pub cohesion: f64,
    /// Its angle of friction.
    pub friction: f64,
    /// Pore pressure as a share of the weight of the soil above. The water table's is used where it is higher.
    pub ru: f64,
    /// The gain in cohesion for each unit of depth below the datum.
    pub gradient: f64,
    /// The level from which that depth is measured; none for the top of the layer.
    pub datum: Option<f64>,
}

/// A property of a soil that can be random.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Property {
    UnitWeight,
    Cohesion,
    Friction,
    Ru,
    Gradient,
}

impl Property {
    /// Each, at the place that `as usize` gives.
    pub const ALL: [Self; 5] = [Self::UnitWeight, Self::Cohesion, Self::Friction, Self::Ru, Self::Gradient];

    /// The values that it can take.
    pub fn possible(self) -> Span {
        let to = match self {
            Self::Friction => 80.0,
            Self::Ru => 1.0,
            _ => 1e12,
        };
        Span { from: if self == Self::UnitWeight { 1e-9 } else { 0.0 }, to }
    }

    /// Its name in a sentence.
    pub fn name(self) -> &'static str {
        ["unit weight", "cohesion", "angle of friction", "pore pressure ratio", "gain in cohesion"]
            [self as usize]
    }
}

impl Soil {
    /// One of its properties.
    pub fn get(&self, property: Property) -> f64 {
        [self.unit_weight, self.cohesion, self.friction, self.ru, self.gradient][property as usize]
    }

    /// One with its properties in the order of [`Property::ALL`].
    pub fn of([unit_weight, cohesion, friction, ru, gradient]: [f64; 5], datum: Option<f64>) -> Self {
        Self { unit_weight, cohesion, friction, ru, gradient, datum }
    }
}

/// A layer of one soil.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layer {
    /// Its place among the soils.
    pub soil: usize,
    /// Its upper boundary. That of the first layer is the ground, and is not read.
    pub top: Vec<Point>,
}

/// Ground water and standing water.
#[derive(Debug, Clone, PartialEq)]
pub struct Water {
    /// The pressure is the vertical head below this line. It may be empty.
    pub table: Vec<Point>,
    /// The unit weight of water.
    pub unit_weight: f64,
    /// What the table means where it is above the ground.
    pub above_ground: AboveGround,
}

impl Default for Water {
    fn default() -> Self {
        Self { table: Vec::new(), unit_weight: 9.81, above_ground: AboveGround::default() }
    }
}

/// What a water table means where it is above the ground.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum AboveGround {
    /// Water stands there, and presses on the ground.
    #[default]
    Ponded,
    /// The water drains away, so the table is at the ground.
    RunsOff,
    /// The head acts in the soil, with no water on the ground.
    Artesian,
}

/// A vertical crack that ends any surface that is deeper.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Crack {
    /// Below the ground.
    pub depth: f64,
    /// Above its foot. The water table is used where it is higher.
    pub water_depth: f64,
}

/// A pressure that changes evenly across a strip.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StripLoad {
    /// The x of its edges.
    pub between: Span,
    /// At each edge.
    pub pressures: [f64; 2],
}

/// A force on each unit length of the slope.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LineLoad {
    /// Where it acts.
    pub x: f64,
    /// Downwards.
    pub force: f64,
}

/// A row of nails. Each pulls along its length with the least of its strength and its hold on either side of the
/// surface.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nail {
    /// Its end at the face.
    pub head: Point,
    /// Its end in the ground.
    pub tip: Point,
    /// The strength of one.
    pub tensile: f64,
    /// Along the row.
    pub spacing: f64,
    /// None if it cannot pull out.
    pub bond: Option<Bond>,
    /// An active force lessens the load. A passive one adds to the resistance, and so is divided by the factor.
    pub is_active: bool,
}

/// What holds a nail in the ground.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bond {
    /// The force that a unit of its length can take.
    pub per_length: f64,
    /// The force that its head can take.
    pub plate: f64,
}

/// A slip surface.
#[derive(Debug, Clone, PartialEq)]
pub enum Surface {
    /// The lower half of a circle. It runs along the base where it would pass below.
    Circle {
        /// Its centre.
        centre: Point,
        /// Its radius.
        radius: f64,
        /// The x between which it is used, for one that cuts the ground more than twice.
        between: Span,
    },
    /// Straight lines, from ground to ground, in the order of x.
    Points(Vec<Point>),
}

/// A method of slices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Method {
    /// Bishop's (1955) simplified method: moments, with no shear between slices.
    Bishop,
    /// Janbu's simplified method, uncorrected: horizontal forces, with no shear between slices.
    Janbu,
    /// Spencer (1967): forces and moments, with parallel forces between slices.
    Spencer,
    /// Morgenstern and Price (1965): the same, with an inclination that follows a half sine.
    MorgensternPrice,
}

impl Method {
    /// All four.
    pub const ALL: [Self; 4] = [Self::Bishop, Self::Janbu, Self::Spencer, Self::MorgensternPrice];

    /// Whether it balances both forces and moments.
    pub fn is_rigorous(self) -> bool {
        matches!(self, Self::Spencer | Self::MorgensternPrice)
    }
}
