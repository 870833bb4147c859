//! Values of the uncertain inputs that lie far beyond the samples.

use qra_stats::{Stream, normal};

/// Each input alone is probed at so many steps down each tail, each half as likely as the last.
const STEPS: i32 = 16;
/// All inputs together are probed by this many samples at each of these multiples of their spread.
const WIDE_PROBES: usize = 192;
const SPREADS: [f64; 2] = [2.0, 3.0];

/// Values of all the draws, with the probability that they roughly stand for.
#[derive(Clone)]
pub(crate) struct Probe {
    pub draws: Vec<f64>,
    pub weight: f64,
}

/// The same for every run, whatever the values of the parameters.
pub(crate) fn probes(inputs: usize, samples: usize, seed: u64) -> Vec<Probe> {
    let mut probes = Vec::new();
    for (input, step) in (0..inputs).flat_map(|input| (1..=STEPS).map(move |step| (input, step))) {
        let weight = 0.5_f64.powi(step) / samples as f64;
        for draw in [weight, 1.0 - weight] {
            let draws = (0..inputs).map(|other| if other == input { draw } else { 0.5 }).collect();
            probes.push(Probe { draws, weight });
        }
    }
    let (mut stream, mut scores) = (Stream::new(seed, "the far tails", 0), vec![0.0; inputs]);
    for spread in SPREADS.into_iter().flat_map(|spread| [spread; WIDE_PROBES]).filter(|_| inputs > 1) {
        stream.fill_normal(&mut scores);
        let likelihood = |z: &f64| spread * (z * z * (1.0 - spread * spread) / 2.0).exp();
        let weight = scores.iter().map(likelihood).product::<f64>() / WIDE_PROBES as f64;
        probes.push(Probe { draws: scores.iter().map(|z| normal::cdf(spread * z)).collect(), weight });
    }
    probes
}
