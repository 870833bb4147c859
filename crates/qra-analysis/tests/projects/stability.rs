//! Stability analyses in projects. In undrained clay the factor is in proportion to the strength over the weight, which
//! gives closed forms: Cho (2010) has 1.356 for this slope at 23 kPa and 20 kN/m³.

use qra_harness::{
    assess, assess_with, check_errors, close, example, has, one_loss, project, report_words, warnings,
};
use qra_model::{MemoryFolder, Portfolio};
use qra_stats::normal::cdf;

const PER_STRENGTH: f64 = 1.356 * 20.0 / 23.0;
const CUT: &str = "[stability.cut]\nground = [[0, 10], [10, 10], [20, 5], [30, 5]]\nbase = [[0, 0], [30, 0]]\n\
                   layers = [{ soil = 'clay' }]\nwidth = 10\n";
const FAILS: &str = "[[trees.t.questions]]\nid = 'slide'\nbranches = { yes = \"failure_probability('cut')\", no = 'rest' }\n\
                     [[trees.t.outcomes]]\nwhen = \"slide == 'yes'\"\nfatalities = 1\n[[trees.t.outcomes]]\nfatalities = 0\n";

fn clay(weight: &str, cohesion: &str) -> String {
    format!("[soils.clay]\nunit_weight = {weight}\ncohesion = {cohesion}\n")
}

/// Of a lognormal factor being below 1, given the coefficients of variation of its independent parts.
fn below_one(mean: f64, variations: &[f64]) -> f64 {
    let variance: f64 = variations.iter().map(|it| (it * it).ln_1p()).sum();
    cdf((0.5 * variance - mean.ln()) / variance.sqrt())
}

#[test]
fn a_project_of_one_analysis_runs_and_is_reported() {
    let lines =
        CUT.replace("[[0, 10], [10, 10], [20, 5], [30, 5]]", "{ file = 'g.csv', columns = ['x', 2] }");
    let body = clay("20", "{ lognormal = { mean = 23, cov = 0.2 } }")
        + &lines
        + "classes = { large = 1500, small = 0 }";
    let results = assess_with(&body, &[("g.csv", "x,level\n0,10\n10,10\n20,5\n30,5\n")]).unwrap();
    let json: serde_json::Value = serde_json::from_str(&results.to_json()).unwrap();
    let number = |pointer: &str| json["stability"]["cut"].pointer(pointer).unwrap().as_f64().unwrap();
    close(number("/factor_of_safety"), 1.356, 2e-3);
    close(number("/probability"), below_one(1.356, &[0.2]), 0.05);
    close(
        number("/classes/small/probability") + number("/classes/large/probability"),
        number("/probability"),
        1e-12,
    );
    assert!(number("/classes/small/volume") < 1500.0 && number("/classes/large/volume") >= 1500.0);
    has(&report_words(&results), "the factor of safety is|1.35|conditional on the water|Spencer’s method");
    assert!(!warnings(&results).contains("no hazard"));
}

#[test]
fn a_load_is_followed_through_its_ranges() {
    let tree = "[curves.c]\npoints = [[15, 1], [60, 1e-9]]\ninterpolation = 'log_linear'\n[hazards.h]\ntree = 't'\n\
                [[trees.t.questions]]\nid = 'load'\nloads = { curve = 'c', bounds = [15, 25] }\n";
    let pll =
        |cohesion| assess(&format!("{}{CUT}per_load = 'load'\n{tree}{FAILS}", clay("'load'", cohesion))).pll;
    let rate = 1e9_f64.ln() / 45.0;
    let fixed = assess(&format!("{}{CUT}per_load = 'load'\n{tree}{FAILS}", clay("'load'", "30")));
    close(fixed.stability["cut"].cases[1].fails_from.unwrap(), 30.0 * PER_STRENGTH, 3e-3);
    close(pll("30"), (-rate * (30.0 * PER_STRENGTH - 15.0)).exp(), 0.03);
    let at = |step: i32| {
        let above = (f64::from(step) + 0.5) / 100.0;
        rate * (-rate * above).exp() / 100.0 * below_one(30.0 * PER_STRENGTH / (15.0 + above), &[0.15])
    };
    close(pll("{ lognormal = { mean = 30, cov = 0.15 } }"), (0..4500).map(at).sum(), 0.06);
}

#[test]
fn doubt_about_the_mean_is_not_averaged_away() {
    let doubts = "[parameters]\nmean = { lognormal = { mean = 32, cov = 0.15 } }\nlight = { lognormal = { mean = 1, cov = 0.1 } }\n";
    let soil = clay("'20 / light'", "{ lognormal = { mean = 'mean', cov = 0.2 } }");
    let (factor, hazard) = (32.0 * PER_STRENGTH / 20.0, "[hazards.h]\nfrequency = 1\ntree = 't'\n");
    let results = assess(&format!("{doubts}{soil}{CUT}{hazard}{FAILS}"));
    close(results.pll, below_one(factor, &[0.2]), 0.08);
    close(results.uncertainty.unwrap().pll.mean, below_one(factor, &[0.2, 0.15, 0.1]), 0.08);
    let alone = assess(&format!("{doubts}{soil}{CUT}"));
    close(
        alone.uncertainty.as_ref().unwrap().limit_states["cut"].mean,
        below_one(factor, &[0.2, 0.15, 0.1]),
        0.08,
    );
    has(&report_words(&alone), "the probability of a slide in");
    let certain = assess(&format!("{doubts}{}{CUT}{hazard}{FAILS}", clay("'20 / light'", "'0.7 * mean'")));
    close(certain.uncertainty.unwrap().pll.mean, below_one(0.7 * factor, &[0.15, 0.1]), 0.05);
}

#[test]
fn a_project_an_option_and_a_row_give_one_answer() {
    let model = |height: &str, strength: &str, more: &str| {
        let cut = CUT.replace("[[0, 10], [10, 10],", "[[0, '5 + height'], [10, '5 + height'],");
        let soil = clay("20", "{ lognormal = { mean = 'scaled', cov = 0.2 } }");
        format!(
            "[parameters]\nheight = {height}\nstrength = {strength}\nscaled = '2 * strength'\n{soil}{cut}[hazards.h]\nfrequency = 1\ntree = 't'\n{FAILS}{more}"
        )
    };
    let expected = assess(&model("7", "17", ""));
    assert_eq!(
        assess(&model("5", "12", "[options.o]\nparameters = { height = 7, strength = 17 }")).options["o"].pll,
        expected.pll
    );
    let portfolio =
        "format = 1\n[portfolio]\ntitle = 'P'\ndate = 2026-12-20\nregister = 'r.csv'\nmodel = 'm.toml'";
    let files = [
        ("portfolio.toml", portfolio.into()),
        ("r.csv", "id,height,strength\nA,7,17\n".into()),
        ("m.toml", project(&model("5", "{ uniform = [8, 14] }", ""))),
    ];
    let folder: MemoryFolder =
        files.map(|(name, text): (&str, String)| (name.into(), text.as_bytes().into())).into();
    let slope =
        &qra_analysis::assess_portfolio(&Portfolio::read(&folder, "portfolio.toml").unwrap(), &|_, _| {})
            .slopes[0];
    close(slope.pll, expected.pll, 1e-12);
    close(slope.mean_pll.unwrap_or(slope.pll), expected.pll, 1e-6);
}

#[test]
fn nails_are_set_on_the_face_and_an_option_adds_them() {
    let nails = |row: &str| {
        let body = format!(
            "[parameters]\nnailed = 0\n[options.o]\nparameters.nailed = 1\n{}{CUT}surface.points = [[6, 10], [20, 5]]\n\
             nails = [{{ when = 'nailed == 1', {row}, tensile = 40, spacing = 2 }}]",
            clay("20", "5")
        );
        Vec::from_iter(assess(&body).stability["cut"].cases.iter().map(|it| it.any.factor_of_safety.unwrap()))
    };
    // A wedge of 10 m², on a plane 14 across and 5 down.
    let length = 221_f64.sqrt();
    let driving = 200.0 * 5.0 / length;
    for row in [
        "levels = [8], length = 9, inclination = 0",
        "head = [14, 8], tip = [5, 8]",
        "head = [14, 8], length = 9, inclination = 0",
    ] {
        close(nails(row)[0], 5.0 * length / driving, 1e-6);
        close(nails(row)[1], (5.0 * length + 20.0 * 14.0 / length) / driving, 1e-6);
    }
}

#[test]
fn bad_input_has_its_place() {
    let sound = clay("20", "23") + CUT;
    let with = |more: &str| format!("{sound}{more}");
    for (body, expected) in [
        (sound.replace("[20, 5]", "[8, 5]"), "x must not fall along a line, but 8 follows 10|ground ="),
        (sound.replace("[30, 0]", "[30, 8]"), "the base crosses the ground|base ="),
        (sound.replace("[30, ", "[1e6, "), "1,000 times as wide"),
        (sound.replace("23", "-1"), "the cohesion must be from 0 to 10¹², but is −1|cohesion ="),
        (sound.replace("23", "23\nfriction = 95"), "from 0 to 80 degrees|friction ="),
        (sound.replace("23", "23\ncorrelation_lengths = [20, 2]"), "can be a random field"),
        (sound.replace("soil = 'clay'", "soil = 'cly'"), "unknown soil `cly`"),
        (with("surface.circle = [15, 30, 5]"), "misses the ground|surface.circle"),
        (with("surface.points = [[5, 10], [15, 2]]"), "ends in the ground at x = 15"),
        (with("water_table = [[0, 6], [20, 5]]"), "must span the ground|water_table ="),
        (with("entry = [22, 30]\nexit = [0, 8]"), "no surface fits the section and the limits"),
        (with("classes = { small = 5 }"), "the smallest begins at 0"),
        (
            with("nails = [{ levels = [12], length = 5, inclination = 10, tensile = 9, spacing = 1 }]"),
            "the level 12, which the ground passes through nowhere|nails =",
        ),
        (with(&one_loss("\"failure_probability('cut', 'big')\"", "1")), "has no class 'big'"),
    ] {
        check_errors(&body, &[expected]);
    }
    let from_file = sound.replace("[[0, 0], [30, 0]]", "{ file = 'b.csv', columns = ['x', 'y'] }");
    for (rows, expected) in
        [("0,0\n9,\n30,0", "lacks its x or its level|b.csv:3"), ("0,0\n31,1\n30,0", "30 follows 31|b.csv:4")]
    {
        has(
            &assess_with(&from_file, &[("b.csv", &format!("x,y\n{rows}\n"))]).unwrap_err().to_string(),
            expected,
        );
    }
    has(&warnings(&assess(&with("exit = [20, 22]"))), "has its exit on the edge of the search");
    has(&warnings(&assess(&with("water_table = [[0, 9], [30, 6]]"))), "is taken as a pond");
}

#[test]
fn the_example_goes_from_the_ground_to_a_verdict() {
    let results = example("stability-to-risk");
    let verdicts = [&results.verdict, &results.options["nails"].verdict].map(|it| it.region);
    assert!(results.fn_curve.at(162.0) > 0.0 && verdicts[0] > verdicts[1], "{verdicts:?}");
    assert_eq!(warnings(&results), "");
    has(
        &report_words(&results),
        "the soils, the water, the rainfall, the nails and the costs are all invented|One sample of|Nails and anchors",
    );
}

#[test]
fn inputs_that_matter_only_together_or_far_in_a_tail_are_followed() {
    let mean = |doubts: &str, weight: &str, cohesion: &str| {
        let body = format!(
            "[parameters]\n{doubts}\n{}{CUT}[hazards.h]\nfrequency = 1\ntree = 't'\n{FAILS}",
            clay(weight, cohesion)
        );
        let results = qra_harness::assess_text(
            &project(&body)
                .replace("[project]", "[project]\ncriteria = 'hk-geo-three-zone'\ndevelopment = 'new'"),
        );
        results.verdict.findings.iter().map(|it| it.pll).fold(0.0, f64::max)
    };
    let even = "a = { uniform = [0, 1] }\nb = { uniform = [0, 1] }";
    // It fails where the weight is 30, which needs a − b above 0.7: a corner of 0.045.
    close(mean(even, "'max(20, 30 + 50 * (a - b - 0.7))'", &(30.0 / PER_STRENGTH).to_string()), 0.045, 0.05);
    // Neither a weight of 30 nor a strength of 20 is enough alone.
    close(mean(even, "'if(a > 0.8, 30, 20)'", "'if(b > 0.9, 20, 30)'"), 0.02, 0.15);
    let tail = mean(
        "m = { lognormal = { mean = 36, cov = 0.18 } }\n[uncertainty]\nsamples = 500_000",
        "20",
        "{ lognormal = { mean = 'm', cov = 0.02 } }",
    );
    close(tail, below_one(36.0 * PER_STRENGTH / 20.0, &[0.18, 0.02]), 0.15);
}

#[test]
fn a_rare_value_in_a_list_is_met() {
    let found = |weight| {
        assess(&(clay(weight, "{ discrete = [[60, 0.999], [12, 0.001]] }") + CUT)).stability["cut"]
            .governing
            .any
            .probability
            .unwrap()
    };
    close(found("20"), 1e-3, 0.15);
    close(found("{ normal = { mean = 20, sd = 0.5 } }"), 1e-3, 0.15);
}

#[test]
fn what_would_flatter_the_risk_is_warned_of() {
    let (sound, hazard) = (clay("20", "23") + CUT, "[hazards.h]\nfrequency = 1\ntree = 't'\n");
    let on_rock = sound.replace("[[0, 0], [30, 0]]", "[[0, 8], [10, 8], [20, 3], [30, 3]]");
    for (body, expected) in [
        (
            format!("{sound}classes = {{ a = 0, b = 90 }}\n{hazard}{}", FAILS.replace("'cut'", "'cut', 'a'")),
            "no risk comes from the class 'b'",
        ),
        (sound.clone() + &one_loss("\"failure_probability('cut')\"", "1"), "taken as a yearly frequency"),
        (
            sound.clone() + "tension_crack = { depth = 12, water_depth = 12 }",
            "not as deep as the tension crack",
        ),
        (sound.clone() + "surface.points = [[2, 10], [14, -3], [28, 5]]", "passes below the base at x = 14"),
        (sound.replace("23", "5000"), "given as 100"),
        (on_rock, "a general search by Spencer's method finds"),
    ] {
        has(&warnings(&assess(&body)), expected);
    }
}

/// A block on this seam has a factor of 1 at 16.9 kPa, by a separate Spencer's method. No circle fails.
#[test]
fn circles_are_doubted_over_a_seam_that_may_be_weak() {
    let doubts = |cohesion: &str, search: &str| {
        warnings(&assess(&format!(
            "[parameters]\ncu = {{ lognormal = {{ mean = 100, cov = 0.6 }} }}\n[uncertainty]\nsamples = 0\n{}\
             [soils.sand]\nunit_weight = 19\ncohesion = 10\nfriction = 28\n[stability.cut]\nsearch = '{search}'\n\
             ground = [[-30, 0], [0, 0], [15, 10], [50, 10]]\nbase = [[-30, -10], [50, -10]]\n\
             layers = [{{ soil = 'sand' }}, {{ soil = 'clay', top = [[-30, -0.2], [50, -0.2]] }}, \
             {{ soil = 'sand', top = [[-30, -0.5], [50, -0.5]] }}]",
            clay("19", cohesion)
        )))
    };
    has(
        &doubts("{ lognormal = { mean = 100, cov = 0.6 } }", "circular"),
        "circles give a probability of 0|× 10⁻³",
    );
    has(&doubts("'cu'", "circular"), "`clay` is a seam of uncertain strength");
    assert!(!doubts("'cu'", "general").contains("seam") && !doubts("100", "circular").contains("seam"));
}

#[test]
fn no_risk_rests_on_circles_that_miss_a_seam_unless_they_are_chosen() {
    let site = |cohesion: &str, search: &str| {
        format!(
            "[parameters]\ncu = {{ lognormal = {{ mean = 100, cov = 0.6 }} }}\n[uncertainty]\nsamples = 0\n{}{}\
             [soils.sand]\nunit_weight = 19\ncohesion = 10\nfriction = 28\n[stability.cut]\n{search}\n\
             ground = [[-30, 0], [0, 0], [15, 10], [50, 10]]\nbase = [[-30, -10], [50, -10]]\n\
             layers = [{{ soil = 'sand' }}, {{ soil = 'clay', top = [[-30, -0.2], [50, -0.2]] }}, \
             {{ soil = 'sand', top = [[-30, -0.5], [50, -0.5]] }}]",
            qra_harness::one_loss("\"0.1 * failure_probability('cut')\"", "1"),
            clay("19", cohesion)
        )
    };
    for (cohesion, why) in [
        ("{ lognormal = { mean = 100, cov = 0.6 } }", "circles give a probability of 0"),
        ("'cu'", "is a seam of uncertain strength"),
        ("12", "circles give a factor of"),
    ] {
        qra_harness::check_errors(&site(cohesion, ""), &[why]);
        has(&warnings(&assess(&site(cohesion, "search = 'circular'"))), why);
    }
    assert!(assess(&site("100", "")).pll == 0.0 && assess(&site("12", "search = 'general'")).pll > 0.0);
}

#[test]
fn a_slide_is_as_large_with_a_fixed_soil_as_with_one_that_hardly_varies() {
    let volume = |cohesion: &str| {
        assess(&(clay("20", cohesion) + "friction = 10\n" + CUT)).stability["cut"]
            .governing
            .any
            .volume
            .unwrap()
    };
    close(volume("4"), volume("{ normal = { mean = 4, sd = 0.01 } }"), 0.08);
}

#[test]
fn a_soil_in_other_units_is_warned_of() {
    has(&warnings(&assess(&(clay("1.9", "23") + CUT))), "times as much as water");
    has(
        &warnings(&assess(&(clay("20", "{ value = 23, unit = 't/m²' }") + CUT))),
        "given in t/m², but no unit",
    );
    assert_eq!(
        warnings(&assess(&(clay("{ value = 20, unit = 'kN/m³' }", "23") + CUT))),
        warnings(&assess(&(clay("20", "23") + CUT)))
    );
}

#[test]
fn a_narrow_mass_under_a_given_surface_counts() {
    let factor = |points: &str| {
        let cut = format!(
            "friction = 30\n[stability.cut]\nlayers = [{{ soil = 'clay' }}]\n\
             ground = [[0, -10], [100, 0], [102, 5], [120, 5]]\nsurface.points = [{points}[100, 0], [104, 5]]"
        );
        assess(&(clay("20", "5") + &cut)).stability["cut"].governing.any.factor_of_safety.unwrap()
    };
    // The wedge weighs 100 kN, on a plane 6.403 m long that rises 5 in 4.
    let wedge = (5.0 * 41.0 + 400.0 * 30_f64.to_radians().tan()) / 500.0;
    close(factor("[0, -10], [10, -11], [80, -4], "), wedge, 2e-3);
}

#[test]
fn a_field_refuses_a_surface_that_is_far_too_deep() {
    let soil = clay("20", "{ lognormal = { mean = 23, cov = 0.2 } }") + "correlation_lengths = [20, 2]\n";
    let cut = CUT.replace("base = [[0, 0], [30, 0]]", "surface.points = [[5, 10], [18, -4500000], [26, 5]]");
    check_errors(&(soil + &cut), &["ten times as deep"]);
}

#[test]
fn a_fixed_soil_of_uncertain_strength_is_reported_and_a_failing_factor_is_not_rounded_to_1() {
    let body =
        format!("[parameters]\nc = {{ lognormal = {{ mean = {}, cov = 0.2 }} }}\n", 0.997 * 23.0 / 1.356);
    has(&report_words(&assess(&(body + &clay("20", "'c'") + CUT))), "the factor of safety is 0.99");
}

#[test]
fn a_risk_that_is_nil_by_a_narrow_margin_is_refused_or_doubted() {
    let site = |strength: f64| {
        format!("{}{CUT}[hazards.h]\nfrequency = 0.1\ntree = 't'\n{FAILS}", clay("20", &strength.to_string()))
    };
    // On the firm base a block is some per cent weaker than any circle.
    check_errors(&site(1.01 * 20.0 / PER_STRENGTH), &["but a general search by Spencer's method finds 0.9"]);
    has(
        &warnings(&assess(&site(1.2 * 20.0 / PER_STRENGTH))),
        "a factor of only 1.20 counts as no chance of a slide",
    );
    let ample = assess(&site(2.0 * 20.0 / PER_STRENGTH));
    assert!(!warnings(&ample).contains("no chance of a slide"));
    has(&report_words(&ample), "as impossible where it is not|conditional on the water");
}

#[test]
fn a_tree_that_reads_only_the_factor_is_not_said_to_count_slides_by_it() {
    let tree = FAILS.replace("failure_probability('cut')", "0.01 / factor_of_safety('cut')");
    for cohesion in ["40", "{ lognormal = { mean = 40, cov = 0.2 } }"] {
        let results =
            assess(&format!("{}{CUT}[hazards.h]\nfrequency = 0.1\ntree = 't'\n{tree}", clay("20", cohesion)));
        close(results.pll, 0.1 * 0.01 / (2.0 * PER_STRENGTH), 2e-3);
        let words = report_words(&results);
        has(&words, "The risk takes a factor or a volume from this analysis, and no probability");
        assert!(!words.contains("No soil is random") && !words.contains("the hazards say how often"));
    }
}

#[test]
fn what_a_tree_does_not_read_stands_beside_the_verdict() {
    let notes = |cohesion: &str, classes: &str, chance: &str| {
        let tree = FAILS.replace("failure_probability('cut')", chance);
        let results = assess(&format!(
            "criteria = 'ags-2007'\ndevelopment = 'new'\n{}{CUT}{classes}\n[hazards.h]\nfrequency = 0.1\ntree = 't'\n{tree}",
            clay("20", cohesion)
        ));
        results.verdict.not_judged.concat()
    };
    let (random, by_factor) =
        ("{ lognormal = { mean = 23, cov = 0.2 } }", "if(factor_of_safety('cut') < 1, 1, 0)");
    has(&notes(random, "", by_factor), "the scatter of the soils|is not in the risk");
    has(&notes("20", "", by_factor), "a factor of only 1.18 counts as no chance");
    let of_small =
        notes(random, "classes = { small = 0, large = 500 }", "failure_probability('cut', 'small')");
    has(&of_small, "no risk comes from the class 'large'");
    let unused = "[parameters]\np = \"failure_probability('cut')\"";
    has(&notes(random, unused, by_factor), "the scatter of the soils");
    let of_small =
        notes("40", "classes = { small = 0, large = 500 }", "0.1 / factor_of_safety('cut', 'small')");
    has(&of_small, "no risk comes from the class 'large'");
    // A block on the firm base is weaker than any circle.
    has(&notes(random, "", "failure_probability('cut')"), "but a general search by Spencer's method finds");
}

#[test]
fn a_mass_that_a_line_load_punches_is_named_as_that() {
    let load = "line_loads = [{ x = 9.9, force = 200 }]\n";
    has(&warnings(&assess(&(clay("20", "23") + CUT + load))), "only punches the ground under this load");
}

#[test]
fn a_close_call_stands_beside_the_verdict_whatever_else_is_random() {
    let cut = CUT.replace(
        "}]\n",
        "}, { soil = 'rock', top = [[0, 0.1], [30, 0.1]] }]\nsearch = 'circular'\nsamples = 500\n",
    );
    let results = assess(&format!(
        "criteria = 'ags-2007'\ndevelopment = 'new'\n{}[soils.rock]\nunit_weight = 20\n\
         cohesion = {{ lognormal = {{ mean = 5000, cov = 0.1 }} }}\n{cut}[hazards.h]\nfrequency = 0.1\ntree = 't'\n{FAILS}",
        clay("20", "19")
    ));
    has(&results.verdict.not_judged.concat(), "counts as no chance of a slide");
}
