//! A curve as another program wrote it, to one whose values strictly rise or fall.
//!
//! Nothing is sorted: a row that is out of order stays so, and is refused where the curve is made.

/// Two values that must differ are set this share apart, which no printed figure shows.
const APART: f64 = 1e-11;

/// One point of a curve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    /// Its row in the table.
    pub row: usize,
    /// Its load.
    pub load: f64,
    /// Its frequency, probability or level.
    pub value: f64,
}

/// What a table of points stands for, and how they are joined.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CurveShape<'a> {
    /// Falling frequencies, with the name of their interpolation.
    Hazard(&'a str),
    /// Probabilities that never fall, with the same.
    Fragility(&'a str),
    /// Rising levels.
    Rating,
}

/// What was done to a curve.
#[derive(Debug, Default, PartialEq)]
pub struct Changes {
    /// Whether its loads fell.
    pub is_reversed: bool,
    /// The rows that repeat the point before.
    pub repeated: Vec<usize>,
    /// The rows at either end that the interpolation cannot reach, such as a frequency of 0.
    pub unreachable: Vec<usize>,
    /// The rows with the value of the one before.
    pub level: Vec<usize>,
    /// The rows with the load of the one before, and another value.
    pub steps: Vec<usize>,
    /// Whether the last two points have one value.
    pub ends_level: bool,
}

impl CurveShape<'_> {
    fn can_take(self, Point { load, value, .. }: Point) -> bool {
        let (Self::Hazard(interpolation) | Self::Fragility(interpolation)) = self else { return true };
        match interpolation {
            _ if value.is_infinite() => false,
            "log_log" if load == 0.0 => false,
            "log_log" | "log_linear" => value != 0.0,
            "normal" => value != 0.0 && value != 1.0,
            _ => true,
        }
    }
}

/// Makes the points fit to be interpolated, and says what it did.
pub fn tidy(points: &mut Vec<Point>, shape: CurveShape) -> Changes {
    let falls = points.first().zip(points.last()).is_some_and(|(first, last)| first.load > last.load);
    let mut changes = Changes { is_reversed: falls, ..Changes::default() };
    if falls {
        points.reverse();
    }
    points.dedup_by(|next, last| {
        let repeats = (next.load, next.value) == (last.load, last.value);
        changes.repeated.extend(repeats.then_some(next.row));
        repeats
    });
    trim(points, shape, &mut changes);
    if !matches!(shape, CurveShape::Fragility(_)) {
        tilt_level_runs(points, shape, &mut changes);
    }
    let span = points.last().map_or(0.0, |last| last.load - points[0].load);
    let loads: Vec<f64> = points.iter().map(|point| point.load).collect();
    for at in (1..points.len()).filter(|&at| loads[at] == loads[at - 1]) {
        changes.steps.push(points[at].row);
        points[at].load = points[at - 1].load + APART * if loads[at] == 0.0 { span } else { loads[at].abs() };
    }
    [&mut changes.repeated, &mut changes.unreachable, &mut changes.level, &mut changes.steps]
        .into_iter()
        .for_each(|rows| rows.sort_unstable());
    changes
}

/// Only a value that belongs at that end is dropped: a frequency of 0 at the lowest load is a fault.
fn trim(points: &mut Vec<Point>, shape: CurveShape, changes: &mut Changes) {
    let is_hazard = matches!(shape, CurveShape::Hazard(_));
    let belongs_low = |point: &Point| point.load == 0.0 || (point.value == 0.0) != is_hazard;
    let head = points.iter().take_while(|point| !shape.can_take(**point) && belongs_low(point)).count();
    changes.unreachable.extend(points.drain(..head).map(|point| point.row));
    loop {
        let is_spare = match points[..] {
            [.., last] if !shape.can_take(last) => (last.value == 0.0) == is_hazard,
            [.., before, last] => is_hazard && before.value == 0.0 && last.value == 0.0,
            _ => false,
        };
        let Some(last) = points.pop_if(|_| is_spare) else { break };
        changes.unreachable.push(last.row);
    }
}

/// A level run keeps its two ends. The one that must be higher is raised, so the risk never falls by it.
fn tilt_level_runs(points: &mut Vec<Point>, shape: CurveShape, changes: &mut Changes) {
    let scale = points.iter().map(|point| point.value.abs()).fold(0.0, f64::max);
    let mut kept = Vec::new();
    for run in points.chunk_by(|a, b| a.value == b.value && a.load < b.load) {
        changes.ends_level = run.len() > 1;
        let &[mut first, .., mut last] = run else {
            kept.extend(run);
            continue;
        };
        changes.level.extend(run[1..].iter().map(|point| point.row));
        match shape {
            CurveShape::Rating => last.value += APART * scale,
            _ => first.value *= 1.0 + APART,
        }
        kept.extend([first, last]);
    }
    *points = kept;
}
