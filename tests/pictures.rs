//! The engineer's photographs and plans.

use qra_harness::has;

use crate::site::Site;

/// Invented: 16 by 8 pixels of red, saved for a printer.
const CMYK: &[u8] = include_bytes!("pictures/red-cmyk.jpg");

fn plan(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='300' height='100'>{body}</svg>")
}

#[test]
fn pictures_as_other_programs_save_them_are_set() {
    let site = Site::new();
    let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{}", plan("<text y='50'>45°</text>"));
    site.write("a/falaise é.jpg", CMYK)
        .write("a/latin.svg", declared.chars().map(|c| c as u8).collect::<Vec<_>>())
        .write("a/linked.svg", plan("<image href='falaise%20%C3%A9.jpg' width='300' height='100'/>"));
    site.section(
        "# Site\n\n### Face\n\n![A](falaise%20%C3%A9.jpg){width=50%}\n\n![B](latin.svg)\n\n![C](linked.svg)",
    );
    assert!(!site.ok("report a --docx").err.contains("warning"));
    let pdf = site.read("reports/a/report.pdf");
    assert!(!pdf.windows(10).any(|it| it == b"DeviceCMYK"));
}

#[test]
fn what_a_plan_would_lose_or_cannot_show_is_named_with_its_line() {
    let site = Site::new();
    site.section("# Site\n\n![Plan](plan.svg)");
    site.write("a/plan.svg", plan("<foreignObject width='99' height='20'><p>Toe</p></foreignObject>"));
    has(&site.ok("report a").err, "plan.svg has labels that cannot be set|“Toe”|site.md:3");
    site.write("a/plan.svg", plan("<image href='gone.png' width='9' height='9'/>"));
    site.fails("report a", "gone.png|site.md:3");
    site.write("a/plan.svg", plan("<text y='50'>45&#xF0B0;</text>")).fails("report a", "U+F0B0|site.md:3");
}

#[test]
fn a_character_that_no_font_has_is_found_in_the_register() {
    let site = Site::new();
    site.portfolio("p", "slopes.csv", "id,name,rate\nA,Cut,0.1\nB,Mill cut 45\u{f0b0},0.2\n");
    site.fails("report p --top 0", "row 3, column `name`|U+F0B0|slopes.csv:3");
}
