//! Numbers that programs write where they have no value.

/// How sure it is that a number is such a code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Code {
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

/// Tells the codes in a column. A number is one only if it lies far from the column's other values.
pub(crate) fn judge(values: &mut dyn Iterator<Item = f64>) -> impl Fn(f64) -> Option<Code> + use<> {
    let others = values.filter(|&value| as_code(value).is_none());
    let (least, most) = others.fold((0.0_f64, None), |(least, most), value| {
        (least.min(value), Some(value.max(most.unwrap_or(value))))
    });
    move |value| {
        let is_far = value < 2.0 * least
            || value >= BEYOND_ANY_QUANTITY && most.is_none()
            || most.is_some_and(|most: f64| value > 2.0 * most.abs());
        as_code(value)
            .filter(|_| is_far)
            .map(|code| if value > 0.0 && value < 1e30 { Code::Likely } else { code })
    }
}

pub(crate) fn hint(text: &str) -> String {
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
        assert_eq!([99.0, 99.99, 998.0, 9990.0, 0.0].map(&rain), [None; 5]);
        assert_eq!(judge(&mut [8000.0, 12000.0].into_iter())(9999.0), None);
        assert_eq!(judge(&mut [-80.0, -120.0].into_iter())(-99.9), None);
    }
}
