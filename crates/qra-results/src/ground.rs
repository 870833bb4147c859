//! A section with values, and what is drawn of it. Points are `[x, y]`.

use serde::Serialize;
use typed_builder::TypedBuilder;

/// A section as it was analysed.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct GroundModel {
    /// The ground surface.
    pub surface: Vec<[f64; 2]>,
    /// No slip surface passes below it. It may be empty.
    pub base: Vec<[f64; 2]>,
    /// The id of each layer's soil, with its top. That of the first is empty.
    pub layers: Vec<(String, Vec<[f64; 2]>)>,
    /// As it is given, after any rise. It may be empty.
    pub water_table: Vec<[f64; 2]>,
    /// `ponded`, `runs_off` or `artesian`, if that is above the ground anywhere.
    pub water_above_ground: Option<&'static str>,
    /// The unit weight of water.
    pub water_weight: f64,
    /// The seismic coefficient.
    pub kh: f64,
    /// The depth of a tension crack, and of the water in it.
    pub tension_crack: Option<[f64; 2]>,
    /// The x of each one's edges, and the pressures there.
    pub strip_loads: Vec<([f64; 2], [f64; 2])>,
    /// The x and the force of each.
    pub line_loads: Vec<[f64; 2]>,
    /// Each row.
    pub nails: Vec<Nail>,
    /// The x between which a search's surfaces have their upper end, if that is limited.
    pub entry: Option<[f64; 2]>,
    /// The same for their lower end.
    pub exit: Option<[f64; 2]>,
    /// The least thickness of a mass, if the project sets one.
    pub min_depth: Option<f64>,
    /// The greatest.
    pub max_depth: Option<f64>,
    /// Along the slope.
    pub width: Option<f64>,
    /// The lowest level that is drawn.
    #[serde(skip)]
    pub lowest: f64,
    /// The place of a soil, and the ends of a line below which it lies. Each covers those before it.
    #[serde(skip)]
    pub patches: Vec<(usize, [[f64; 2]; 2])>,
    /// The water table as it acts.
    #[serde(skip)]
    pub water_line: Vec<[f64; 2]>,
}

/// One row of nails.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Nail {
    /// Its end at the face.
    pub head: [f64; 2],
    /// Its end in the ground.
    pub tip: [f64; 2],
    /// From one to the other.
    pub length: f64,
    /// In degrees below the horizontal.
    pub inclination: f64,
    /// The strength of one nail.
    pub tensile: f64,
    /// Along the row.
    pub spacing: f64,
    /// The pull-out force on a unit of its length; none if it cannot pull out.
    pub bond: Option<f64>,
    /// The force that its head can take.
    pub plate: Option<f64>,
    /// False if its force is divided by the factor of safety.
    pub is_active: bool,
}

/// One slice. Moments are about the middle of its base, in the sense in which the mass turns.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Slice {
    /// The middle of its base.
    pub foot: [f64; 2],
    /// Along x.
    pub width: f64,
    /// Of its base, in degrees; above 0 where that dips the way that the mass slides.
    pub inclination: f64,
    /// The id of the soil at its base.
    pub soil: String,
    /// Of its soil.
    pub weight: f64,
    /// At its base.
    pub cohesion: f64,
    /// In degrees.
    pub friction: f64,
    /// At its base.
    pub pore_pressure: f64,
    /// The other loads on it: downwards, the way that the mass slides, and their moment.
    pub loads: [f64; 3],
    /// The same for passive nails, before they are divided by the factor.
    pub passive: [f64; 3],
    /// The effective force on its base; below 0 in tension.
    pub normal: f64,
}

/// One sample of one property of one soil.
#[derive(Debug, Clone, TypedBuilder)]
#[non_exhaustive]
pub struct DrawnField {
    /// The id of the soil.
    pub soil: String,
    /// The key of the property.
    pub property: &'static str,
    /// A cell's width and height.
    pub cell: [f64; 2],
    /// The centre and the value of each cell.
    pub cells: Vec<([f64; 2], f64)>,
}
