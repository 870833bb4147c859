//! The slices of each critical surface, with Bishop's factor by formula.
//!
//! His equation has the factor on both sides. So that no circular reference is needed, each column on the right is one
//! step of Newton's method, from a factor of 1 or more.

use qra_results::{Results, Slice, Stability, StabilityDetail};
use rust_xlsxwriter::utility::column_number_to_name as letter;
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::{Book, Done, live};
use crate::sheet::fitted;

/// The row of the first slice, from 0.
const FIRST: u32 = 12;
const STEPS: u16 = 10;
/// The column of the first step.
const STEPPED: u16 = 21;
const HEADINGS: [&str; STEPPED as usize] = [
    "Soil",
    "x of the base",
    "Its level",
    "Width b",
    "Inclination α, degrees",
    "Weight W",
    "Cohesion c",
    "Friction φ, degrees",
    "Pore pressure u",
    "Other load down, V",
    "Other load out, H",
    "Their moment M",
    "Passive force down, Vp",
    "Passive force out, Hp",
    "Its moment Mp",
    "Arm h = axis level − base level",
    "Driving: ((W+V) tan α + H) h + M",
    "The same for passive forces",
    "Strength: c b + (W+V−u b) tan φ",
    "Lever: h / cos² α",
    "tan α tan φ",
];
const NOTES: [&str; 2] = [
    "F solves Σ lever × (strength + Vp tan φ / F) / (F + tan α tan φ) = Σ driving + Σ passive / F. For a circle of radius \
     R, h = R cos α, and that is Bishop's F = Σ (strength / mα) / Σ W sin α.",
    "Moments are about the middle of a base, the way that the mass turns. These cells do not follow the sheet Inputs.",
];

impl Book<'_> {
    pub(super) fn slices(&self, workbook: &mut Workbook) -> Done {
        let results = self.results;
        let details =
            results.stability.values().flat_map(|slope| slope.details.iter().map(move |it| (slope, it)));
        for ((slope, detail), number) in details.zip(1..) {
            let sheet = workbook.add_worksheet().set_name(if number == 1 {
                "Slices".into()
            } else {
                format!("Slices {number}")
            })?;
            heading(sheet, results, slope, detail)?;
            let terms: Vec<Terms> = detail.slices.iter().map(|it| Terms::of(it, detail.axis[1])).collect();
            for ((slice, terms), row) in detail.slices.iter().zip(&terms).zip(FIRST..) {
                sheet.write_string(
                    row,
                    0,
                    fitted(slope.soils.get(&slice.soil).map_or(&slice.soil, |it| &it.title)),
                )?;
                slice_row(sheet, row, slice, terms)?;
            }
            steps(sheet, &terms)?;
        }
        Ok(())
    }
}

fn heading(sheet: &mut Worksheet, results: &Results, slope: &Stability, detail: &StabilityDetail) -> Done {
    let (case, bold) = (&slope.cases[detail.case], Format::new().set_bold());
    let option =
        case.option.as_ref().and_then(|id| results.options.get(id)).map(|it| format!(", with {}", it.title));
    let loads = case.loads.as_ref().map(|it| format!(", at the median of the loads {it}"));
    let title = format!(
        "{}: the critical surface{}{}",
        slope.title,
        option.unwrap_or_default(),
        loads.unwrap_or_default()
    );
    sheet.write_string_with_format(0, 0, fitted(&title), &bold)?.set_column_width(0, 34)?;
    sheet.write_string(1, 0, "Bishop's factor, by formula")?.write_string(2, 0, "As reported")?;
    detail.methods.get("bishop").copied().flatten().map(|it| sheet.write_number(2, 1, it)).transpose()?;
    sheet.write_string(3, 0, "Level of the axis")?.write_number(3, 1, detail.axis[1])?;
    sheet.write_string(
        4,
        0,
        if slope.units == "si" { "Metres and kilonewtons" } else { "Feet and pounds" },
    )?;
    NOTES.into_iter().zip(5..).try_for_each(|(note, row)| sheet.write_string(row, 0, note).map(drop))?;
    for (label, row) in ["Factor tried", "Left side", "Its rate of fall"].into_iter().zip(FIRST - 4..) {
        sheet.write_string(row, STEPPED - 1, label)?;
    }
    let wrapped = bold.set_text_wrap().set_background_color(0xE8_EC_F0);
    let steps = (1..=STEPS).map(|step| format!("Term, step {step}"));
    for (text, column) in HEADINGS.map(String::from).into_iter().chain(steps).zip(0..) {
        sheet.write_string_with_format(FIRST - 1, column, text, &wrapped)?;
    }
    sheet.set_column_range_width(1, STEPPED + STEPS, 14)?.set_row_height(FIRST - 1, 48).map(drop)
}

/// What the formulas of one slice give.
struct Terms {
    arm: f64,
    driving: f64,
    passive: f64,
    strength: f64,
    lever: f64,
    offset: f64,
    /// The friction from the passive force down: Vp tan φ.
    pressed: f64,
}

impl Terms {
    fn of(slice: &Slice, axis: f64) -> Self {
        let [gradient, friction] = [slice.inclination, slice.friction].map(|it| it.to_radians().tan());
        let (arm, [down, out, moment]) = (axis - slice.foot[1], slice.loads);
        let [passive_down, passive_out, passive_moment] = slice.passive;
        Self {
            arm,
            driving: ((slice.weight + down) * gradient + out) * arm + moment,
            passive: (passive_down * gradient + passive_out) * arm + passive_moment,
            strength: slice.cohesion * slice.width
                + (slice.weight + down - slice.pore_pressure * slice.width) * friction,
            lever: arm * (1.0 + gradient * gradient),
            offset: gradient * friction,
            pressed: passive_down * friction,
        }
    }

    fn at(&self, factor: f64) -> f64 {
        self.lever * (self.strength + self.pressed / factor) / (factor + self.offset) - self.passive / factor
    }
}

fn slice_row(sheet: &mut Worksheet, row: u32, slice: &Slice, terms: &Terms) -> Done {
    let own =
        [slice.width, slice.inclination, slice.weight, slice.cohesion, slice.friction, slice.pore_pressure];
    for (value, column) in slice.foot.into_iter().chain(own).chain(slice.loads).chain(slice.passive).zip(1..)
    {
        sheet.write_number(row, column, value)?;
    }
    let formulas = [
        ("$B$4-C#", terms.arm),
        ("((F#+J#)*TAN(RADIANS(E#))+K#)*P#+L#", terms.driving),
        ("(M#*TAN(RADIANS(E#))+N#)*P#+O#", terms.passive),
        ("G#*D#+(F#+J#-I#*D#)*TAN(RADIANS(H#))", terms.strength),
        ("P#/COS(RADIANS(E#))^2", terms.lever),
        ("TAN(RADIANS(E#))*TAN(RADIANS(H#))", terms.offset),
    ];
    formulas.into_iter().zip(15..).try_for_each(|((formula, value), column)| {
        live(sheet, (row, column), &formula.replace('#', &(row + 1).to_string()), value, &Format::new())
    })
}

fn steps(sheet: &mut Worksheet, terms: &[Terms]) -> Done {
    let (plain, tried) = (Format::new(), FIRST - 3);
    let all = |column: &str| format!("${column}${}:${column}${}", FIRST + 1, FIRST as usize + terms.len());
    let driving: f64 = terms.iter().map(|it| it.driving).sum();
    // Below this, a base would be pressed the wrong way.
    let (pole, pole_cell) =
        (-terms.iter().map(|it| it.offset).fold(0.0, f64::min), format!("MAX(0,-MIN({}))", all("U")));
    let (mut factor, mut formula) = (1.0 + pole, format!("1+{pole_cell}"));
    for column in STEPPED..STEPPED + STEPS {
        let name = letter(column);
        let [own, sum, rate] = [0, 1, 2].map(|below| format!("{name}${}", tried + below));
        live(sheet, (tried - 1, column), &formula, factor, &plain)?;
        for (it, row) in terms.iter().zip(FIRST..) {
            let term = format!("$T#*($S#+$M#*TAN(RADIANS($H#))/{own})/({own}+$U#)-$R#/{own}");
            live(sheet, (row, column), &term.replace('#', &(row + 1).to_string()), it.at(factor), &plain)?;
        }
        let left: f64 = terms.iter().map(|it| it.at(factor)).sum();
        let fall: f64 = terms.iter().map(|it| it.at(factor) / (factor + it.offset)).sum();
        live(sheet, (tried, column), &format!("SUM({})", all(&name)), left, &plain)?;
        live(
            sheet,
            (tried + 1, column),
            &format!("SUMPRODUCT({}/({own}+{}))", all(&name), all("U")),
            fall,
            &plain,
        )?;
        factor = (factor + (left / driving - 1.0) * left / fall).max(0.75 * pole + 0.25 * factor);
        formula = format!("MAX({own}+({sum}/SUM({})-1)*{sum}/{rate},0.75*{pole_cell}+0.25*{own})", all("Q"));
    }
    live(sheet, (1, 1), &formula, factor, &Format::new().set_bold())
}
