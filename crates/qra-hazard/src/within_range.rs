//! The mean over a range of loads of anything that depends on the load.
//!
//! The variable is the depth into the range, y = ln(G(from) / G(load)), with G the frequency of exceedance.
//! The range's events then have the density exp(−y), and the open top range is no harder than the others.
//! Simpson's rule is applied to panels, which are halved until they agree with themselves.

/// The share of a mean by which one panel may be in doubt.
const TOLERANCE: f64 = 2e-4;
/// One event in 10²⁰ lies deeper than this. It is counted at this depth.
const DEEPEST: f64 = 46.0;
/// A panel may hold this share of an F-N curve's frequency, or span this share of its deaths.
const CURVE_STEP: f64 = 0.03;
/// Yearly frequencies below which a mean, or a step of an F-N curve, is not worth refining.
const LEAST_MEAN: f64 = 1e-20;
const LEAST_STEP: f64 = 1e-13;
const MOST_LOADS: usize = 8192;
/// A bound belongs to one of its two ranges only, so each range is read from just inside.
const INSET: f64 = 1e-9;

/// What is wanted of one range.
#[derive(Debug, Clone, Copy)]
pub struct RangeIntegral<'a> {
    /// How often its lower bound is exceeded, per year.
    pub reached: f64,
    /// The same for its upper bound; 0 if it has none.
    pub beyond: f64,
    /// The factor that makes a mean into a yearly frequency or risk.
    pub frequency: f64,
    /// The fewest panels to start from. More are less likely to miss a narrow band of loads.
    pub panels: usize,
    /// How many values each load gives.
    pub width: usize,
    /// How many of those, from the first, have their mean taken.
    pub means: usize,
    /// Deaths that vary with the load, whose F-N curve must be smooth.
    pub losses: &'a [LossColumns],
}

/// The places of two of a load's values.
#[derive(Debug, Clone, Copy)]
pub struct LossColumns {
    /// A scenario's frequency or probability.
    pub weight: usize,
    /// Its deaths.
    pub deaths: usize,
}

/// Loads at which the model has no value. They take the values of the nearest load that has.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Held {
    /// Their share of the range's events.
    pub share: f64,
    /// The first of them, as the share of the range's events that exceed it.
    pub exceeded_by: f64,
}

/// A range as weighted loads, in rising order.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Slices {
    /// Each load's share of the range's events.
    pub weights: Vec<f64>,
    /// Each load's values, laid end to end.
    pub values: Vec<f64>,
    /// The means that were asked for.
    pub means: Vec<f64>,
    /// The loads at either end that could not be read.
    pub held: Vec<Held>,
}

/// Five loads at even steps of depth.
#[derive(Clone, Copy)]
struct Panel {
    from: f64,
    to: f64,
    rows: [usize; 5],
    /// The weights of Simpson's rule on all five, and on every second one.
    fine: [f64; 5],
    coarse: [f64; 5],
}

struct Mesh<'a, F> {
    integral: RangeIntegral<'a>,
    model: F,
    /// The depth of the upper bound.
    span: f64,
    /// The depths between which the model is taken to have values.
    valid: [f64; 2],
    values: Vec<f64>,
}

impl RangeIntegral<'_> {
    /// `model` is given loads, each as the share of the range's events that exceed it. It adds each load's
    /// values to the list, with NaN as the first if it has none. There is no result if the median load has
    /// none.
    pub fn slices(self, model: impl FnMut(&[f64], &mut Vec<f64>)) -> Option<Slices> {
        // A range in which nothing happens is read as if its events were spread evenly.
        let span = Some((self.reached / self.beyond).ln()).filter(|span| *span > 1e-9).unwrap_or(1e-9);
        let whole = [INSET * span.min(1.0), (span * (1.0 - INSET)).min(DEEPEST)];
        let mut mesh = Mesh { integral: self, model, span, valid: whole, values: Vec::new() };
        let mut held = [None; 2];
        for _ in 0..40 {
            match mesh.refined() {
                Ok(panels) => {
                    return Some(Slices {
                        held: held.into_iter().flatten().collect(),
                        ..mesh.slices(&panels)
                    });
                }
                Err(undefined) => {
                    let (side, found) = mesh.retreat(undefined)?;
                    held[side] = Some(found);
                }
            }
        }
        None
    }
}

impl<F: FnMut(&[f64], &mut Vec<f64>)> Mesh<'_, F> {
    /// The share of the range's events that lie deeper.
    fn exceeding(&self, depth: f64) -> f64 {
        (-depth).exp() * (depth - self.span).exp_m1() / (-self.span).exp_m1()
    }

    /// Adds the values at some depths. It fails with a depth that has none.
    fn read(&mut self, depths: &[f64]) -> Result<(), f64> {
        let [shallowest, deepest] = self.valid;
        let depths: Vec<f64> = depths.iter().map(|depth| depth.clamp(shallowest, deepest)).collect();
        let (shares, start): (Vec<f64>, _) =
            (depths.iter().map(|&it| self.exceeding(it)).collect(), self.values.len());
        (self.model)(&shares, &mut self.values);
        let rows = self.values[start..].chunks(self.integral.width);
        rows.zip(depths).find(|(row, _)| row[0].is_nan()).map_or(Ok(()), |(_, depth)| Err(depth))
    }

    /// Ends the valid depths between the median and a depth that has no values. Gives the side, and what is
    /// cut off.
    fn retreat(&mut self, mut undefined: f64) -> Option<(usize, Held)> {
        let mut defined = -((-self.span).exp_m1() / 2.0).ln_1p();
        self.read(&[defined]).ok()?;
        let side = usize::from(undefined > defined);
        for _ in 0..24 {
            let middle = f64::midpoint(defined, undefined);
            if self.read(&[middle]).is_ok() { defined = middle } else { undefined = middle }
        }
        self.valid[side] = defined;
        let deeper = self.exceeding(defined);
        Some((side, Held { share: [1.0 - deeper, deeper][side], exceeded_by: self.exceeding(undefined) }))
    }

    fn panel(&self, from: f64, to: f64, rows: [usize; 5]) -> Panel {
        let events = (-from).exp() * (from - to).exp_m1() / (-self.span).exp_m1();
        let decay = ((from - to) / 4.0).exp();
        // The weights add up to the panel's events, so a constant has itself as its mean.
        let weights = |rule: [f64; 5]| {
            let raw: [f64; 5] = std::array::from_fn(|at| rule[at] * decay.powi(at as i32));
            let factor = events / raw.iter().sum::<f64>();
            raw.map(|weight| weight * factor)
        };
        Panel {
            from,
            to,
            rows,
            fine: weights([1.0, 4.0, 2.0, 4.0, 1.0]),
            coarse: weights([1.0, 0.0, 4.0, 0.0, 1.0]),
        }
    }

    fn refined(&mut self) -> Result<Vec<Panel>, f64> {
        let end = self.span.min(DEEPEST);
        let narrowest = (end / self.integral.panels.max(1) as f64).min(0.5);
        let next =
            |&edge: &f64| (edge < end * (1.0 - 1e-9)).then(|| (edge + narrowest.max(edge / 4.0)).min(end));
        let edges: Vec<f64> = std::iter::successors(Some(0.0), next).collect();
        let quarters =
            |pair: &[f64]| [1.0, 2.0, 3.0, 4.0].map(|step| pair[0] + (pair[1] - pair[0]) * step / 4.0);
        self.values.clear();
        self.read(&[0.0].into_iter().chain(edges.windows(2).flat_map(quarters)).collect::<Vec<_>>())?;
        let first = |(index, pair): (usize, &[f64])| {
            self.panel(pair[0], pair[1], std::array::from_fn(|at| 4 * index + at))
        };
        let mut panels: Vec<Panel> = edges.windows(2).enumerate().map(first).collect();
        loop {
            let mut row = self.values.len() / self.integral.width;
            let doubtful = self.doubtful(&panels);
            if row > MOST_LOADS || !doubtful.contains(&true) {
                return Ok(panels);
            }
            let (mut halved, mut depths) = (Vec::new(), Vec::new());
            for (panel, doubtful) in panels.into_iter().zip(doubtful) {
                if !doubtful {
                    halved.push(panel);
                    continue;
                }
                let Panel { from, to, rows: old, .. } = panel;
                let middle = f64::midpoint(from, to);
                depths.extend([1.0, 3.0, 5.0, 7.0].map(|step| from + (to - from) * step / 8.0));
                halved.push(self.panel(from, middle, [old[0], row, old[1], row + 1, old[2]]));
                halved.push(self.panel(middle, to, [old[2], row + 2, old[3], row + 3, old[4]]));
                row += 4;
            }
            self.read(&depths)?;
            panels = halved;
        }
    }

    fn column(&self, panel: &Panel, column: usize) -> [f64; 5] {
        panel.rows.map(|row| self.values[row * self.integral.width + column])
    }

    /// Which panels must be halved.
    fn doubtful(&self, panels: &[Panel]) -> Vec<bool> {
        let sum =
            |weights: [f64; 5], values: [f64; 5]| (0..5).map(|at| weights[at] * values[at]).sum::<f64>();
        let parts =
            |column: usize| panels.iter().map(move |panel| sum(panel.fine, self.column(panel, column)));
        let frequency = self.integral.frequency;
        let mut doubtful = vec![false; panels.len()];
        for column in 0..self.integral.means {
            let allowed =
                TOLERANCE * parts(column).sum::<f64>().abs().max(LEAST_MEAN / frequency.max(LEAST_MEAN));
            for (doubtful, panel) in doubtful.iter_mut().zip(panels) {
                let values = self.column(panel, column);
                *doubtful |= (sum(panel.fine, values) - sum(panel.coarse, values)).abs() > allowed;
            }
        }
        for loss in self.integral.losses {
            let (total, mut lower) = (parts(loss.weight).sum::<f64>(), 0.0);
            let mut higher: Vec<f64> = parts(loss.weight).collect();
            (1..higher.len()).rev().for_each(|at| higher[at - 1] += higher[at]);
            for (((doubtful, panel), part), higher) in
                doubtful.iter_mut().zip(panels).zip(parts(loss.weight)).zip(higher)
            {
                lower += part;
                let deaths = self.column(panel, loss.deaths);
                let (fewest, most) =
                    deaths.iter().fold((f64::MAX, 0.0), |(fewest, most), &n| (n.min(fewest), n.max(most)));
                // The events that kill at least as many.
                let graver = if deaths.last() >= deaths.first() { higher } else { lower };
                *doubtful |= most > fewest * (1.0 + CURVE_STEP)
                    && part > CURVE_STEP * graver
                    && part * frequency > LEAST_STEP.min(1e-3 * total * frequency);
            }
        }
        for (doubtful, panel) in doubtful.iter_mut().zip(panels) {
            *doubtful &= panel.to - panel.from > 1e-8 * self.span.min(1.0);
        }
        doubtful
    }

    fn slices(&self, panels: &[Panel]) -> Slices {
        let RangeIntegral { width, means, .. } = self.integral;
        let mut slices =
            Slices { weights: vec![0.0], values: self.values[..width].to_vec(), ..Slices::default() };
        for panel in panels {
            slices.weights.last_mut().into_iter().for_each(|shared| *shared += panel.fine[0]);
            slices.weights.extend(&panel.fine[1..]);
            slices.values.extend(panel.rows[1..].iter().flat_map(|row| &self.values[row * width..][..width]));
        }
        let mean = |column: usize| {
            slices.values.chunks(width).zip(&slices.weights).map(|(row, weight)| row[column] * weight).sum()
        };
        Slices { means: (0..means).map(mean).collect(), ..slices }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The load is exponential, so that it equals the depth in a range that starts at 0.
    fn slices(to: f64, losses: &[LossColumns], model: impl Fn(f64) -> [f64; 2]) -> Option<Slices> {
        let beyond = (-to).exp();
        RangeIntegral { reached: 1.0, beyond, frequency: 1.0, panels: 4, width: 2, means: 1, losses }.slices(
            |shares, values| {
                values.extend(shares.iter().flat_map(|share| model(-(beyond + share * (1.0 - beyond)).ln())))
            },
        )
    }

    #[track_caller]
    fn close(found: f64, expected: f64, relative: f64) {
        assert!((found / expected - 1.0).abs() < relative, "found {found:e}, expected {expected:e}");
    }

    #[test]
    fn means_agree_with_closed_forms() {
        let mean = |to, model: fn(f64) -> f64| slices(to, &[], |load| [model(load), 0.0]).unwrap().means[0];
        close(mean(f64::INFINITY, |_| 0.3), 0.3, 1e-14);
        close(mean(f64::INFINITY, |load| load.powi(6)), 720.0, 1e-3);
        close(mean(f64::INFINITY, |load| f64::from(load > 21.3)), (-21.3_f64).exp(), 1e-3);
        close(mean(2.0, f64::exp), 2.0 / (1.0 - (-2.0_f64).exp()), 1e-4);
        close(mean(1e-6, |load| load), 0.5e-6, 1e-4);
    }

    #[test]
    fn a_step_on_a_bound_belongs_to_the_next_range() {
        assert_eq!(slices(2.0, &[], |load| [f64::from(load >= 2.0), 0.0]).unwrap().means, [0.0]);
    }

    #[test]
    fn loads_without_a_value_are_held_and_counted() {
        let found =
            slices(f64::INFINITY, &[], |load| [if load < 3.0 { load } else { f64::NAN }, 0.0]).unwrap();
        close(found.means[0], 1.0 - (-3.0_f64).exp(), 1e-3);
        close(found.held[0].share, (-3.0_f64).exp(), 1e-5);
        assert!(slices(1.0, &[], |_| [f64::NAN; 2]).is_none());
    }

    #[test]
    fn deaths_that_rise_with_the_load_give_a_smooth_curve() {
        let losses = [LossColumns { weight: 0, deaths: 1 }];
        let found = slices(f64::INFINITY, &losses, |load| [1.0, (load / 2.0).exp()]).unwrap();
        let mut exceeding = 0.0;
        for (row, weight) in found.values.chunks(2).zip(&found.weights).rev() {
            exceeding += weight;
            // F(N) = 1 / N².
            if row[1] < 1e4 {
                close(exceeding * row[1] * row[1], 1.0, 0.01);
            }
        }
    }

    #[test]
    fn what_does_not_vary_is_not_refined() {
        let rows = |losses: &[LossColumns]| slices(1.0, losses, |_| [0.5, 3.0]).unwrap().weights.len();
        // Four panels of four steps, and their last end.
        assert_eq!([rows(&[]), rows(&[LossColumns { weight: 0, deaths: 1 }])], [17; 2]);
    }
}
