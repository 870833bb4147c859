//! One case of a stability analysis, with all that is drawn and listed of it.

use qra_ground::{Built, Layout, PROPERTY_KEYS};
use qra_results::{DrawnField, GroundModel, Nail, Slice, SlipSurface, StabilityDetail, record};
use qra_sliding::Solver;
use qra_stability::{AboveGround, Analysis, Forces, Limits, Mass, Point, Span, Surface, Surfaces};

/// The keys of the methods of slices, in the order of their enum.
pub(super) const METHODS: [&str; 4] = ["bishop", "janbu", "spencer", "morgenstern_price"];
const DRAWN_TRIALS: usize = 250;

pub(super) fn pair(point: Point) -> [f64; 2] {
    [point.x, point.y]
}

fn line(points: &[Point]) -> Vec<[f64; 2]> {
    points.iter().copied().map(pair).collect()
}

fn ends(span: Span) -> Option<[f64; 2]> {
    span.width().is_finite().then_some([span.from, span.to])
}

pub(super) fn surface(mass: &Mass) -> SlipSurface {
    let (circle, between, points) = match &mass.surface {
        Surface::Circle { centre, radius, between } => {
            (Some([centre.x, centre.y, *radius]), ends(*between), None)
        }
        Surface::Points(points) => (None, None, Some(line(points))),
    };
    record!(SlipSurface { circle, between, points, outline: line(&mass.outline) })
}

/// Only the governing case has its trial surfaces and its field drawn.
pub(super) fn detail(
    layout: &Layout,
    solver: &Solver,
    arguments: &[f64],
    case: usize,
    is_governing: bool,
) -> Option<StabilityDetail> {
    let (built, analysis) = (&solver.build(arguments).ok()?, solver.analysis(arguments).ok()?);
    let (mass, ground) = (&analysis.critical, ground(layout, built, &analysis));
    let forces = |it: Forces| [it.down, it.out, it.moment];
    let slice = |it: &qra_stability::Slice| {
        record!(Slice {
            foot: pair(it.foot),
            width: it.width,
            inclination: it.inclination,
            soil: layout.soils[it.soil].id.clone(),
            weight: it.weight,
            cohesion: it.cohesion,
            friction: it.friction,
            pore_pressure: it.pore_pressure,
            loads: forces(it.active),
            passive: forces(it.passive),
            normal: it.normal,
        })
    };
    let trials =
        if is_governing && analysis.tried() > 1 { analysis.trials(DRAWN_TRIALS) } else { Vec::new() };
    let field =
        is_governing.then(|| analysis.drawn_field(&built.scatters, layout.seed, ground.lowest)).flatten();
    Some(record!(StabilityDetail {
        case,
        ground,
        methods: METHODS.into_iter().zip(mass.by_method).collect(),
        axis: pair(mass.axis),
        slices: mass.slices.iter().map(slice).collect(),
        in_tension: mass.in_tension(),
        trials: trials.iter().map(|it| (line(&it.outline), it.factor)).collect(),
        field: field.map(|it| record!(DrawnField {
            soil: layout.soils[it.soil].id.clone(),
            property: PROPERTY_KEYS[it.property as usize],
            cell: pair(it.cell),
            cells: it.cells.iter().map(|&(centre, value)| (pair(centre), value)).collect(),
        })),
    }))
}

fn ground(layout: &Layout, built: &Built, analysis: &Analysis) -> GroundModel {
    let slope = &built.problem.slope;
    let limits = match built.problem.surfaces {
        Surfaces::Circular(limits) | Surfaces::General(limits) => limits,
        Surfaces::Given(_) => Limits::default(),
    };
    let masses = analysis.classes.iter().flatten().flat_map(|mass| &mass.outline);
    let levels =
        Span::of(masses.chain(&slope.ground).chain(slope.nails.iter().map(|it| &it.tip)).map(|it| it.y));
    let base = Span::of(slope.base.iter().map(|it| it.y)).from;
    let nail = |it: &qra_stability::Nail| {
        let (across, down) = ((it.tip.x - it.head.x).abs(), it.head.y - it.tip.y);
        record!(Nail {
            head: pair(it.head),
            tip: pair(it.tip),
            length: across.hypot(down),
            inclination: down.atan2(across).to_degrees(),
            tensile: it.tensile,
            spacing: it.spacing,
            bond: it.bond.map(|bond| bond.per_length),
            plate: it.bond.map(|bond| bond.plate),
            is_active: it.is_active,
        })
    };
    record!(GroundModel {
        surface: line(&slope.ground),
        base: line(&slope.base),
        layers: slope.layers.iter().map(|it| (layout.soils[it.soil].id.clone(), line(&it.top))).collect(),
        water_table: line(&slope.water.table),
        water_above_ground: slope.has_water_above_ground().then_some(match slope.water.above_ground {
            AboveGround::Ponded => "ponded",
            AboveGround::RunsOff => "runs_off",
            AboveGround::Artesian => "artesian",
        }),
        water_weight: slope.water.unit_weight,
        kh: slope.kh,
        tension_crack: slope.crack.map(|it| [it.depth, it.water_depth]),
        strip_loads: slope
            .strip_loads
            .iter()
            .map(|it| ([it.between.from, it.between.to], it.pressures))
            .collect(),
        line_loads: slope.line_loads.iter().map(|it| [it.x, it.force]).collect(),
        nails: slope.nails.iter().map(nail).collect(),
        entry: ends(limits.entry),
        exit: ends(limits.exit),
        min_depth: Some(limits.depth.from).filter(|&it| it > 0.0),
        max_depth: Some(limits.depth.to).filter(|it| it.is_finite()),
        width: built.width,
        // A base that is far down would leave the slope a sliver.
        lowest: levels
            .from
            .min(base.max(levels.from - levels.width()))
            .min(levels.from - 0.1 * levels.width())
            - 0.04 * levels.width(),
        patches: analysis.patches().iter().map(|it| (it.soil, it.top.map(pair))).collect(),
        water_line: line(&analysis.water_line()),
    })
}
