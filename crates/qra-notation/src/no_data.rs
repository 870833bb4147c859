//! Numbers that programs write where they have no value.

/// How sure it is that a number is such a code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Code {
    /// No quantity is like it.
    Sure,
    /// It could be a real extreme, and to drop that would flatter the result.
    Likely,
}

/// The ends of the 16-bit and 32-bit integers, and the other fill values of rasters and of netCDF files.
const SURE: [f64; 6] = [-32767.0, -32768.0, -2_147_483_647.0, -2_147_483_648.0, -8888.0, -7777.0];
const LIKELY: [f64; 3] = [32767.0, 65535.0, 2_147_483_647.0];
const BEYOND_ANY_QUANTITY: f64 = 1e20;

/// How many nines a number such as 999.9 has; 0 for any other.
fn nines(value: f64) -> usize {
    // Writing a number out is slow, and few are so close under a power of ten.
    let size = value.abs();
    if size < 99.0 || size.log10().fract() < 0.995 {
        return 0;
    }
    let digits = size.to_string().replace('.', "");
    let digits = digits.trim_end_matches("25");
    if digits.bytes().all(|digit| digit == b'9') { digits.len() } else { 0 }
}

fn as_code(value: f64) -> Option<Code> {
    match nines(value) {
        _ if value.abs() >= BEYOND_ANY_QUANTITY || SURE.contains(&value) => Some(Code::Sure),
        3.. if value < 0.0 => Some(Code::Sure),
        2 if value < 0.0 => Some(Code::Likely),
        4.. => Some(Code::Likely),
        _ => LIKELY.contains(&value).then_some(Code::Likely),
    }
}

/// Codes that are ordinary numbers too: 99, 999, 8888, and those just under 999 and 9999, which give a reason.
fn is_plain_code(value: f64) -> bool {
    let is_under_nines =
        value.fract() == 0.0 && ((980.0..1000.0).contains(&value) || (9990.0..9999.0).contains(&value));
    value > 0.0
        && (matches!(nines(value), 2 | 3) || is_under_nines || [888.0, 8888.0, 7777.0].contains(&value))
}

/// Tells the codes in a column. A number is one only if it lies far from the column's other values.
pub fn judge(values: &mut dyn Iterator<Item = f64>) -> impl Fn(f64) -> Option<Code> + use<> {
    let (mut least, mut most, mut count) = (0.0_f64, None::<f64>, 0);
    for value in values.inspect(|_| count += 1).filter(|&it| as_code(it).is_none() && !is_plain_code(it)) {
        (least, most) = (least.min(value), Some(most.map_or(value, |most| most.max(value))));
    }
    move |value| {
        let is_above = |times: f64| most.is_some_and(|most| value > times * most.abs());
        let is_alone = most.is_none() && (value >= BEYOND_ANY_QUANTITY || count > 2 && value >= 9999.0);
        match as_code(value) {
            Some(_) if value >= 0.0 && !is_alone && !is_above(2.0) || (2.0 * least..0.0).contains(&value) => {
                None
            }
            Some(_) if value > 0.0 && value < 1e30 => Some(Code::Likely),
            None => (is_plain_code(value) && most > Some(0.0) && is_above(8.0)).then_some(Code::Likely),
            code => code,
        }
    }
}

/// How to settle one.
pub fn hint(text: &str) -> String {
    format!("say so with `missing = [{text:?}]`, or give its value with `replace = {{ {text:?} = … }}`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_told_by_its_digits_and_its_distance() {
        let rain = judge(&mut [210.0, 180.0, 340.0, -9999.0].into_iter());
        for sure in [-9999.0, -999.0, -99.9, -999.25, -32768.0, -3.4028235e38, 9.96921e36] {
            assert_eq!(rain(sure), Some(Code::Sure), "{sure}");
        }
        assert_eq!([9999.0, 999.9, -99.0].map(&rain), [Some(Code::Likely); 3]);
        assert_eq!([99.0, 99.99, 998.0, 9000.0, 0.0].map(&rain), [None; 5]);
        assert_eq!([8888.0, 9998.0].map(&rain), [Some(Code::Likely); 2]);
        assert_eq!([99.0, 999.0].map(judge(&mut [0.1, 1.2, 999.0].into_iter())), [Some(Code::Likely); 2]);
        assert_eq!(judge(&mut [9999.0; 3].into_iter())(9999.0), Some(Code::Likely));
        assert_eq!(judge(&mut [8000.0, 12000.0].into_iter())(9999.0), None);
        assert_eq!(judge(&mut [-80.0, -120.0].into_iter())(-99.9), None);
    }
}
