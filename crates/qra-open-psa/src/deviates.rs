//! The format's random deviates, as a project's distributions.

use qra_stats::normal;

use crate::term::Term;

pub(crate) struct Deviate {
    pub family: &'static str,
    pub form: &'static [&'static str],
    pub arguments: Vec<Term>,
    pub mean: f64,
}

/// The middle of a histogram's bin as a deviate, and the bin's width as an expression of `#0`, that middle. `given` is
/// the lowest value, then each bin's upper end and weight.
pub(crate) fn bin_of_histogram(given: &[Term]) -> Option<(Deviate, String)> {
    let (first, bins) = given.split_first().filter(|_| given.iter().all(|it| it.expression.is_none()))?;
    let (bins, mut from) = (bins.as_chunks::<2>().0, first.value);
    let (mut table, mut widths) = (Vec::new(), format!("interpolate_level(#0, {from:e}, 0"));
    let total: f64 = bins.iter().map(|[_, weight]| weight.value).sum();
    for [to, weight] in bins {
        (to.value > from && weight.value >= 0.0 && total > 0.0).then_some(())?;
        let middle = from.midpoint(to.value);
        table.extend((weight.value > 0.0).then_some([middle, weight.value / total]));
        widths += &format!(", {middle:e}, {:e}", to.value - from);
        from = to.value;
    }
    let mean = table.iter().map(|[value, chance]| value * chance).reduce(|a, b| a + b)?;
    let arguments = table.into_iter().flatten().map(Term::from).collect();
    Some((Deviate { family: "discrete", form: &[], arguments, mean }, widths + ")"))
}

/// None if the arguments give no such distribution.
pub(crate) fn deviate(tag: &str, given: &[Term]) -> Option<Deviate> {
    let plain = |family, form, mean| Deviate { family, form, arguments: given.to_vec(), mean };
    let lognormal = |mean: Term, sigma: Term| {
        let cov = Term::of((sigma.value * sigma.value).exp_m1().sqrt(), "sqrt(exp(#0 * #0) - 1)", &[&sigma]);
        Deviate { family: "lognormal", form: &["mean", "cov"], mean: mean.value, arguments: vec![mean, cov] }
    };
    let is_positive = |it: &Term| it.value > 0.0;
    Some(match (tag, given) {
        ("uniform-deviate", [min, max]) if min.value < max.value => {
            plain("uniform", &[], min.value.midpoint(max.value))
        }
        ("normal-deviate", [mean, sd]) if is_positive(sd) => plain("normal", &["mean", "sd"], mean.value),
        ("gamma-deviate", [shape, scale]) if given.iter().all(is_positive) => {
            plain("gamma", &["shape", "scale"], shape.value * scale.value)
        }
        ("beta-deviate", [a, b]) if given.iter().all(is_positive) => {
            plain("beta", &["alpha", "beta"], a.value / (a.value + b.value))
        }
        ("lognormal-deviate", [mu, sigma]) if is_positive(sigma) => {
            let mean = (mu.value + sigma.value * sigma.value / 2.0).exp();
            lognormal(Term::of(mean, "exp(#0 + #1 * #1 / 2)", &[mu, sigma]), sigma.clone())
        }
        ("lognormal-deviate", [mean, factor, level])
            if is_positive(mean) && factor.value > 1.0 && level.value > 0.5 && level.value < 1.0 =>
        {
            let score = Term::from(normal::quantile(level.value));
            lognormal(
                mean.clone(),
                Term::of(factor.value.ln() / score.value, "ln(#0) / #1", &[factor, &score]),
            )
        }
        _ => return None,
    })
}
