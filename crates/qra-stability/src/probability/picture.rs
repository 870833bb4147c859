//! One random field, to be looked at.

use qra_slices::{Point, Property, Span};
use qra_stats::Stream;

use crate::analysis::Analysis;
use crate::probability::soils::{MAX_CELLS, RandomSoil, Scatter, Site, soil_with};

/// One sample of one property of one soil.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DrawnField {
    /// The place of the soil.
    pub soil: usize,
    /// Its first property that is a field.
    pub property: Property,
    /// A cell's width and height.
    pub cell: Point,
    /// The centre and the value of each cell that is in the soil.
    pub cells: Vec<(Point, f64)>,
}

impl Analysis {
    /// A field of the soil in which most of the critical surface lies, among those that have one, down to a level.
    pub fn drawn_field(&self, scatters: &[Scatter], seed: u64, lowest: f64) -> Option<DrawnField> {
        let (slope, section) = (&self.problem.slope, &self.sections[0]);
        let random = scatters
            .iter()
            .take(slope.soils.len())
            .enumerate()
            .filter_map(|(at, it)| Some((at, RandomSoil::new(slope, at, it).ok()?)));
        let fields =
            random.filter(|(at, it)| it.grid.is_some() && section.strata.iter().any(|it| it.soil == *at));
        let (at, soil) =
            fields.max_by_key(|(at, _)| self.critical.slices.iter().filter(|it| it.soil == *at).count())?;
        let (grid, property) =
            (soil.grid.as_ref()?, *Property::ALL[1..].iter().find(|&&it| soil.is_random(it))?);
        let (breadth, top) = (slope.breadth(), Span::of(slope.ground.iter().map(|it| it.y)).to);
        let (first, last) = (
            soil.site(at, Point { x: breadth.from, y: lowest.min(top) }),
            soil.site(at, Point { x: breadth.to, y: top }),
        );
        let rows = (last.row.abs_diff(first.row) as usize + 1).min(2 * MAX_CELLS);
        let (field, mut stream) = (
            grid.field(last.column.abs_diff(first.column) as usize + 1, rows),
            Stream::new(seed, &soil.name, u64::MAX),
        );
        let sources: [Vec<[f32; 1]>; 4] = std::array::from_fn(|_| {
            let mut cells = Vec::new();
            field.draw(&mut stream, &mut cells);
            cells
        });
        let cell = |number: usize| {
            let site = Site {
                soil: at,
                row: last.row - (number / field.columns) as i32,
                column: first.column + (number % field.columns) as i32,
            };
            let (centre, mut values) = (grid.centre(site), soil.at_rest());
            let point = section.frame.point_in(centre);
            let band = &section.bands[section.band_at(point.x)];
            let levels = Span { from: band.base.at(point.x), to: band.ground.at(point.x) };
            let is_inside = breadth.holds(centre.x)
                && levels.holds(point.y)
                && section.strata[section.stratum_at(band, point)].soil == at;
            soil.fill([0.0], &sources.each_ref().map(|it| it[number]), &mut values);
            is_inside.then(|| (centre, soil_with(values.map(|[it]| it.into()), None).get(property)))
        };
        Some(DrawnField {
            soil: at,
            property,
            cell: grid.cell,
            cells: (0..field.columns * rows).filter_map(cell).collect(),
        })
    }
}
