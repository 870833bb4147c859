//! What must hold of any site, on generated projects.

use proptest::prelude::*;
use qra_analysis::Results;
use qra_harness::{close, project};
use qra_model::MemoryFolder;

use crate::harness::{HONG_KONG, assess_with, parse, rank};

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

/// How a project is put together.
#[derive(Debug, Clone, Copy)]
struct Kind {
    criteria: &'static str,
    counting: &'static str,
    /// How failure follows from the parameters `rain` and `cohesion`.
    failure: usize,
    /// How deaths follow from `people`.
    harm: usize,
    /// Which input, if any, is uncertain.
    uncertain: usize,
}

#[derive(Debug, Clone, Copy)]
struct Inputs {
    rain: f64,
    cohesion: f64,
    people: f64,
    reach: f64,
}

impl Inputs {
    fn named(self) -> [(&'static str, f64); 4] {
        [("rain", self.rain), ("cohesion", self.cohesion), ("people", self.people), ("reach", self.reach)]
    }
}

const USUAL: Inputs = Inputs { rain: 150.0, cohesion: 9.0, people: 10.0, reach: 0.1 };

fn kinds() -> impl Strategy<Value = Kind> {
    let criteria = prop::sample::select(
        &[HONG_KONG, "criteria = 'netherlands'\n", "criteria = 'uk-hse'\n", "criteria = 'usbr-2011'\n"][..],
    );
    (criteria, prop::sample::select(&["expected", "binomial"][..]), 0..4_usize, 0..4_usize, 0..4_usize)
        .prop_map(|(criteria, counting, failure, harm, uncertain)| Kind {
            criteria,
            counting,
            failure,
            harm,
            uncertain,
        })
}

fn inputs() -> impl Strategy<Value = Inputs> {
    (80.0..220.0, 6.0..14.0, -1.0..2.5_f64, -4.0..0.0_f64).prop_map(|(rain, cohesion, people, reach)| {
        Inputs { rain, cohesion, people: 10f64.powf(people), reach: 10f64.powf(reach) }
    })
}

/// `split` divides the people into two groups, and the loads into more ranges.
fn body(kind: Kind, inputs: Inputs, split: bool) -> String {
    let mut parameters: String =
        inputs.named().iter().map(|(name, value)| format!("{name} = {value:?}\n")).collect();
    parameters += match kind.uncertain {
        1 => "storms.lognormal = { median = 1, error_factor = 10 }\nharm = 0.3\n",
        2 => "storms = 1\nharm.pert = [0.01, 0.1, 0.9]\n",
        3 => "storms.lognormal = { mean = '10 * reach', cov = 1 }\nharm.uniform = [0.1, 0.5]\n",
        _ => "storms = 1\nharm = 0.3\n",
    };
    let state = |factor: &str| {
        format!(
            "frequency = \"failure_probability('s')\"\n[limit_states.s]\nfactor_of_safety = '{factor}'\n\
             variables.c.lognormal = {{ mean = 'cohesion', cov = 0.2 }}\n\
             variables.r.gumbel = {{ location = 'rain', scale = 50 }}\n"
        )
    };
    let bounds = if split { "[50, 130, 300, 410, 700]" } else { "[50, 300]" };
    let loads = format!(
        "[curves.c]\ngumbel = {{ location = 'rain', scale = 50 }}\n[[trees.t.questions]]\nid = 'x'\n\
         loads = {{ curve = 'c', bounds = {bounds} }}\n"
    );
    let (hazard, fails, size) = match kind.failure {
        0 => ("frequency = 'rain / cohesion^4'\n".to_owned(), "1", "1"),
        1 => (state("infinite_slope(c, 35, 19, 2, 32, min(1, max(0, (r - 300) / 300)))"), "1", "1"),
        2 => (loads, "normal_cdf((x - 60 * cohesion) / 70)", "1"),
        _ => (loads, "normal_cdf((x - 60 * cohesion) / 70)", "min(1, x / 800)"),
    };
    let groups = if split { &[("a", 0.35), ("b", 0.65)][..] } else { &[("a", 1.0)] };
    let each =
        |value: &str| groups.iter().map(|(id, _)| format!("{id} = '{value}'")).collect::<Vec<_>>().join(", ");
    let harm = match kind.harm {
        0 => format!("lethality = {{ {} }}", each(&format!("harm * {size}"))),
        1 => {
            format!("lethality = {{ {} }}\nfatalities = 'harm * people / 4'", each(&format!("harm * {size}")))
        }
        2 => format!("lethality = {{ {} }}\nfatalities = 'harm * people * {size}'", each("0")),
        _ => format!("collapse = {{ {} }}", each("400")),
    };
    let groups: String = groups
        .iter()
        .map(|(id, share)| format!("[groups.{id}]\npeople = 'people * {share}'\npresence = 0.8\n"))
        .collect();
    format!(
        "{}fatalities = '{}'\n[uncertainty]\nsamples = {}\n[parameters]\n\
         {parameters}{groups}[hazards.h]\ntree = 't'\n{hazard}[[trees.t.questions]]\nid = 'hit'\n\
         branches = {{ yes = 'reach * {fails} * storms / (1 + storms)', no = 'rest' }}\n\
         [[trees.t.outcomes]]\nwhen = \"hit == 'yes'\"\n{harm}\n[[trees.t.outcomes]]\nlethality = {{}}\n",
        kind.criteria,
        kind.counting,
        if kind.uncertain > 0 { 300 } else { 0 },
    )
}

fn assess(kind: Kind, inputs: Inputs) -> Results {
    assess_with(parse(&body(kind, inputs, false)), &[])
}

fn sentences(warnings: &qra_model::Diagnostics) -> Vec<String> {
    let mut all: Vec<String> = warnings.iter().map(|warning| warning.message.clone()).collect();
    all.sort();
    all
}

/// The same, with numbers to within rounding.
#[track_caller]
fn alike(a: &serde_json::Value, b: &serde_json::Value) {
    use serde_json::Value::{Array, Number, Object};
    match (a, b) {
        (Number(a), Number(b)) => close(a.as_f64().unwrap(), b.as_f64().unwrap(), 1e-9),
        (Array(a), Array(b)) if a.len() == b.len() => a.iter().zip(b).for_each(|(a, b)| alike(a, b)),
        (Object(a), Object(b)) if a.len() == b.len() => a.iter().for_each(|(key, a)| alike(a, &b[key])),
        _ => assert_eq!(a, b),
    }
}

const PORTFOLIO: &str = "format = 1\n[portfolio]\ntitle = 'P'\ndate = 2026-12-20\n\
                         register = 'slopes.csv'\nmodel = 'model.toml'";

proptest! {
    #![proptest_config(seeded(96))]
    #[test]
    fn one_site_has_one_answer(kind in kinds(), inputs in inputs()) {
        let (written, model) = (assess(kind, inputs), body(kind, USUAL, false));
        let set = assess_with(parse(&model), &inputs.named());
        let changes: String =
            inputs.named().iter().map(|(name, value)| format!("{name} = {value:?}\n")).collect();
        let with_option = assess_with(parse(&format!("{model}[options.o.parameters]\n{changes}")), &[]);
        let option = &with_option.options["o"];
        let cells = inputs.named().map(|(_, value)| format!("{value:?}")).join(",");
        let files = [
            ("model.toml", project(&model)),
            ("slopes.csv", format!("id,rain,cohesion,people,reach\nother,100.0,8.0,2.0,0.5\nsite,{cells}\n")),
            ("portfolio.toml", PORTFOLIO.into()),
        ];
        let register = rank(
            &files
                .into_iter()
                .map(|(name, text)| (name.to_owned(), text.into_bytes().into()))
                .collect::<MemoryFolder>(),
        );
        let row = register.slopes.iter().find(|slope| slope.id == "site").unwrap();

        [set.pll, option.pll, row.pll].into_iter().for_each(|pll| close(pll, written.pll, 1e-12));
        let json = |verdict| serde_json::to_value(verdict).unwrap();
        alike(&json(&set.verdict), &json(&written.verdict));
        alike(&json(&option.verdict), &json(&written.verdict));
        prop_assert_eq!((&row.verdict, row.basis), (&written.verdict.overall, written.verdict.basis));
        let mean = written.verdict.findings.iter().find(|it| it.basis.inputs == qra_model::InputBasis::Mean);
        close(row.mean_pll.unwrap_or(1.0), mean.map_or(1.0, |mean| mean.pll), 1e-12);
        let mut of_row = row.warnings.clone();
        of_row.sort();
        for warnings in [sentences(&set.warnings), sentences(&option.warnings), of_row] {
            prop_assert_eq!(warnings, sentences(&written.warnings));
        }
    }

    #[test]
    fn more_load_more_people_or_a_weaker_soil_is_never_kinder(
        kind in kinds(),
        inputs in inputs(),
        factor in 1.05..2.0,
    ) {
        let own = assess(kind, inputs).verdict.region;
        for graver in [
            Inputs { rain: inputs.rain * factor, ..inputs },
            Inputs { cohesion: inputs.cohesion / factor, ..inputs },
            Inputs { people: inputs.people * factor, ..inputs },
        ] {
            prop_assert!(assess(kind, graver).verdict.region >= own, "{graver:?}");
        }
    }

    #[test]
    fn splitting_a_group_or_a_load_range_changes_nothing(kind in kinds(), inputs in inputs()) {
        let (whole, split) = (assess(kind, inputs), assess_with(parse(&body(kind, inputs, true)), &[]));
        // Ranges are integrated to a tenth of 1%, and their curves to 1%.
        let tolerance = if kind.failure < 2 { 1e-9 } else { 1e-3 };
        close(split.pll, whole.pll, tolerance);
        close(split.individual_risk["b"], whole.individual_risk["a"], tolerance);
        for (split, whole) in split.verdict.findings.iter().zip(&whole.verdict.findings) {
            close(split.pll, whole.pll, tolerance);
            close(
                split.upper_ratio.unwrap() + 1e-6,
                whole.upper_ratio.unwrap() + 1e-6,
                if kind.failure == 3 || kind.uncertain > 1 { 0.02 } else { tolerance },
            );
        }
        prop_assert_eq!(split.verdict.region, whole.verdict.region);
    }
}
