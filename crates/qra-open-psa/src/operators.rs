//! The format's arithmetic and its built-in laws.

use crate::periodic_test::{PeriodicTest, within};
use crate::term::Term;

fn of_one(tag: &str, x: f64) -> Option<(f64, &'static str)> {
    Some(match tag {
        "neg" => (-x, "-#0"),
        "abs" => (x.abs(), "abs(#0)"),
        "acos" => (x.acos(), "acos(#0)"),
        "asin" => (x.asin(), "asin(#0)"),
        "atan" => (x.atan(), "atan(#0)"),
        "cos" => (x.cos(), "cos(#0)"),
        "sin" => (x.sin(), "sin(#0)"),
        "tan" => (x.tan(), "tan(#0)"),
        "cosh" => (x.cosh(), "(exp(#0) + exp(-#0)) / 2"),
        "sinh" => (x.sinh(), "(exp(#0) - exp(-#0)) / 2"),
        "tanh" => (x.tanh(), "1 - 2 / (exp(2 * #0) + 1)"),
        "exp" => (x.exp(), "exp(#0)"),
        "log" => (x.ln(), "ln(#0)"),
        "log10" => (x.log10(), "log10(#0)"),
        "sqrt" => (x.sqrt(), "sqrt(#0)"),
        "ceil" => (x.ceil(), "ceil(#0)"),
        "floor" => (x.floor(), "floor(#0)"),
        "not" => ((x == 0.0).into(), "if(#0 == 0, 1, 0)"),
        _ => return None,
    })
}

/// Those that take any number of arguments, from the left.
pub(crate) fn of_many(tag: &str, first: &Term, second: &Term) -> Option<Term> {
    let (a, b) = (first.value, second.value);
    let (value, form) = match tag {
        "add" | "mean" => (a + b, "#0 + #1"),
        "sub" => (a - b, "#0 - #1"),
        "mul" => (a * b, "#0 * #1"),
        "div" => (a / b, "#0 / #1"),
        "min" => (a.min(b), "min(#0, #1)"),
        "max" => (a.max(b), "max(#0, #1)"),
        "and" => ((a != 0.0 && b != 0.0).into(), "if(#0 != 0 and #1 != 0, 1, 0)"),
        "or" => ((a != 0.0 || b != 0.0).into(), "if(#0 != 0 or #1 != 0, 1, 0)"),
        _ => return None,
    };
    Some(Term::of(value, form, &[first, second]))
}

/// One with a set number of arguments. The error completes a sentence about it.
pub(crate) fn apply(tag: &str, arguments: &[Term]) -> Result<Term, &'static str> {
    let values = Vec::from_iter(arguments.iter().map(|it| it.value));
    if matches!(tag, "exponential" | "GLM" | "Weibull" | "periodic-test") && values.iter().any(|&it| it < 0.0)
    {
        return Err("cannot take a negative number");
    }
    let (value, form) = match (tag, &values[..]) {
        ("GLM", &[on_demand, ..]) if on_demand > 1.0 => return Err("has a probability on demand above 1"),
        (_, &[x]) if let Some(found) = of_one(tag, x) => found,
        ("pi", []) => (std::f64::consts::PI, "pi"),
        ("pow", &[a, b]) => (a.powf(b), "pow(#0, #1)"),
        ("mod", &[a, b]) => (a.trunc() % b.trunc(), "floor(#0) - floor(#1) * floor(floor(#0) / floor(#1))"),
        ("eq", &[a, b]) => ((a == b).into(), "if(#0 == #1, 1, 0)"),
        ("df", &[a, b]) => ((a != b).into(), "if(#0 != #1, 1, 0)"),
        ("lt", &[a, b]) => ((a < b).into(), "if(#0 < #1, 1, 0)"),
        ("gt", &[a, b]) => ((a > b).into(), "if(#0 > #1, 1, 0)"),
        ("leq", &[a, b]) => ((a <= b).into(), "if(#0 <= #1, 1, 0)"),
        ("geq", &[a, b]) => ((a >= b).into(), "if(#0 >= #1, 1, 0)"),
        ("ite", &[test, then, otherwise]) => {
            (if test != 0.0 { then } else { otherwise }, "if(#0 != 0, #1, #2)")
        }
        ("exponential", &[rate, time]) => (within(rate, time), "chance_within(#0, #1)"),
        ("GLM", &[on_demand, rate, repair, time]) => (
            on_demand + (rate / (rate + repair) - on_demand) * within(rate + repair, time),
            "#0 + (#1 / (#1 + #2) - #0) * chance_within(#1 + #2, #3)",
        ),
        ("Weibull", &[scale, shape, shift, time]) => (
            within(((time - shift).max(0.0) / scale).powf(shape), 1.0),
            "chance_within(pow(max(#3 - #2, 0) / #0, #1), 1)",
        ),
        ("periodic-test", &[rate, interval, first, time]) => (
            within(
                rate,
                if time <= first {
                    time
                } else {
                    time - first - interval * (((time - first) / interval).ceil() - 1.0)
                },
            ),
            "chance_within(#0, if(#3 <= #2, #3, #3 - #2 - #1 * (ceil((#3 - #2) / #1) - 1)))",
        ),
        ("periodic-test", _) if let Some((test, time)) = PeriodicTest::of(&values) => {
            if arguments.iter().any(|it| it.expression.is_some()) {
                return Err("with a repair rate cannot take a deviate");
            }
            (test.unavailability(time), "")
        }
        _ => return Err("is not supported here, or not with this number of arguments"),
    };
    Ok(Term::of(value, form, &Vec::from_iter(arguments)))
}
