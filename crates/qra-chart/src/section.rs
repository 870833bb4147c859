//! A section through a slope, to scale: the ground, the facility and the debris's travel angles.

use qra_results::Section;
use qra_stats::significant;

use crate::canvas::{Pen, Type, WIDTH, draw, rectangle};
use crate::legend::{Mark, legend, other_pen};
use crate::style::{INK, MUTED, Style, tint};

const MAX_HEIGHT: f64 = 170.0;
const LEFT: f64 = 64.0;
const GROUND: crate::Colour = [226, 218, 203];

fn short(value: f64) -> String {
    let text = significant(value);
    text.strip_suffix(".0").or(text.strip_suffix(".00")).map_or_else(|| text.clone(), str::to_owned)
}

/// Draws a section.
pub fn section(section: &Section, style: &Style) -> String {
    let it = &section.geometry;
    let width = (it.height * 0.55).max(it.facility_height * 0.6);
    let reach = it.travel.iter().map(|&(_, distance, _)| distance).fold(it.distance + width, f64::max);
    let tallest = it.height.max(it.facility_height);
    let scale = (MAX_HEIGHT / tallest).min((WIDTH - LEFT - 16.0) / (it.slope_run + reach));
    let base = 18.0 + tallest * scale;
    // From the crest outward, and from the toe up.
    let at = |x: f64, y: f64| (LEFT + x * scale, base - y * scale);
    let (crest, toe, foot) = (at(0.0, it.height), at(it.slope_run, 0.0), at(it.slope_run + it.distance, 0.0));

    draw(style, base + 160.0, |canvas| {
        let surface = [(0.0, crest.1), crest, toe, (WIDTH, base)];
        canvas.fill(&[&surface[..], &[(WIDTH, base + 18.0), (0.0, base + 18.0)]].concat(), GROUND);
        let roof = at(it.slope_run + it.distance + width, it.facility_height);
        let roof = (roof.0, roof.1.min(base - 3.0));
        canvas.shape(&rectangle(foot, roof), tint(canvas.accent, 0.16), Pen::solid(canvas.accent, 1.0));
        canvas.line(&surface, Pen::solid(INK, 1.2));

        let set = Type::new(9.0);
        let name = canvas.shorten(&section.facility, 150.0, set.bold());
        let centre = f64::midpoint(foot.0, roof.0).min(WIDTH - canvas.width(&name, set.bold()) / 2.0);
        // Above a road the lines would cross its name, so that goes in the ground.
        canvas.text(
            &name,
            (centre, if it.facility_height > 0.0 { roof.1 - 8.0 } else { base + 10.0 }),
            set.bold().centred().colour(canvas.accent),
        );
        let dimension = Pen::solid(MUTED, 0.6);
        canvas.line(&[(16.0, crest.1), (16.0, base)], dimension);
        canvas.line(&[(10.0, base), toe], dimension.dashed(2.0, 2.0));
        canvas.text(&format!("{} m", short(it.height)), (20.0, f64::midpoint(crest.1, base)), set);
        canvas.text(
            &format!("{}°", short(it.slope_angle)),
            (toe.0 - 8.0 - 13.0 * it.slope_run / it.height, base - 6.0),
            set.right(),
        );

        let shadow = Pen::solid(canvas.accent, 1.5);
        canvas.line(&[crest, foot], shadow);
        let mut entries = vec![(
            Mark::line(shadow),
            format!("Shadow angle {}°: {} m from the toe", short(it.shadow_angle), short(it.distance)),
        )];
        for (index, &(angle, beyond, reaches)) in it.travel.iter().enumerate() {
            let (mark, end) = (Mark::other(index), at(it.slope_run + beyond, 0.0));
            // A line steeper than the slope would run inside it: such debris stays on the slope.
            if beyond >= 0.0 {
                canvas.line(&[crest, end], other_pen(index));
                mark.draw_marker(canvas, end);
            }
            let result = if beyond < 0.0 {
                "stays on the slope".into()
            } else {
                format!(
                    "runs {} m, {}",
                    short(beyond),
                    if reaches { "and reaches" } else { "and stops short" }
                )
            };
            entries.push((mark, format!("Travel angle {}°: {result}", short(angle))));
        }
        legend(canvas, &entries, (0.0, base + 24.0))
    })
}
