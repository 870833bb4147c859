//! Damages the examples' files at random. Each must give results that are numbers, or errors that can be
//! shown.
//!
//! `QRA_FUZZ=50000` runs that many cases of each. What a run finds is kept as a test beside the code that was
//! mended.

mod files;

use proptest::prelude::*;
use proptest::sample::Index;
use qra_harness::{EXAMPLES, example, example_project, repository, seeded};
use qra_model::{Diagnostics, MemoryFolder, Portfolio, Project, Source};

const PIECES: [&str; 36] = [
    "0", "-1", "1e308", "1e-320", "2", "nan", "\"\"", "\"rest\"", "\"1/0\"", "[]", "{}", "[[1]]", "true",
    "\n", "\"", "'", ",", ";", "(", ")", " and ", "==", "^", "-", "é", "\0", "<", "/>", "&#0;", "%", "{{",
    "}}", "](#", "|", "<sub>", "![a](",
];

type Edit = (Index, usize, usize, Index);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((any::<Index>(), 0..5usize, 0..PIECES.len(), any::<Index>()), 1..3)
}

fn config() -> ProptestConfig {
    seeded(std::env::var("QRA_FUZZ").map_or(100, |cases| cases.parse().unwrap()))
}

/// Most edits keep the syntax, so that they reach what lies behind the parser.
fn damage(bytes: &[u8], edits: &[Edit]) -> std::sync::Arc<[u8]> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
    let mut words: Vec<&[u8]> = bytes.chunk_by(|a, b| is_word(a) && is_word(b)).collect();
    let numbers: Vec<usize> =
        (0..words.len()).filter(|&at| words[at][0].is_ascii_digit()).chain([0]).collect();
    let names: Vec<usize> = (0..words.len()).filter(|&at| words[at][0].is_ascii_alphabetic()).collect();
    for (at, kind, piece, other) in edits {
        let (at, new) = match kind {
            0 | 1 => (*at.get(&numbers), PIECES[piece % 13].as_bytes()),
            2 => (*at.get(&names), words[*other.get(&names)]),
            3 => (at.index(words.len()), PIECES[*piece].as_bytes()),
            _ => (at.index(words.len()), &b""[..]),
        };
        words[at] = new;
    }
    words.concat().into()
}

fn settle(outcome: Result<f64, Diagnostics>) {
    match outcome {
        Ok(pll) => assert!(pll.is_finite() && pll >= 0.0),
        Err(errors) => assert!(errors.has_errors() && !errors.to_string().is_empty()),
    }
}

#[test]
fn stability_analyses() {
    const SECTION: &str = "soils.a = { unit_weight = 18, cohesion = { lognormal = { mean = 5, sd = 1.5 } }, friction = 32, \
        correlation_lengths = [20, 2] }\nsoils.b = { unit_weight = 19, cohesion = 30, cohesion_gradient = 1, ru = 0.1 }\n\
        [stability.s]\nground = [[-9, 0], [0, 0], [0, 2], [7, 6], [20, 6]]\nbase = [[-9, -4], [20, -2]]\n\
        layers = [{ soil = 'a' }, { soil = 'b', top = [[-9, -1], [20, 1]] }]\nwater_table = [[-9, 1], [20, 1]]\nkh = 0.1\n\
        tension_crack = { depth = 1, water_depth = 0.5 }\nstrip_loads = [{ x = [8, 12], pressure = 10 }]\n\
        line_loads = [{ x = 9, force = 5 }]\nwidth = 10\nclasses = { a = 0, b = 90 }\nsamples = 500\nslices = 8\n\
        nails = [{ levels = [3], length = 6, inclination = 10, spacing = 2, tensile = 50, bond = 9, plate = 20 }]\n";
    let surfaces = [
        "surface.circle = [1, 9, 9.1]",
        "surface.points = [[0, 0], [5, 1], [10, 6]]",
        "exit = [0, 1]\nentry = [8, 9]",
    ];
    proptest!(config(), |(which in 0..3usize, edits in edits())| {
        let text = damage(qra_harness::project(&format!("{SECTION}{}", surfaces[which])).as_bytes(), &edits);
        settle(Project::read(&MemoryFolder::from([("p.toml".into(), text)]), "p.toml").and_then(|project| {
            let model = qra_analysis::Model::compile(&project);
            let results = model.assess(&|_, _| {})?;
            qra_report::calculation_workbook(&results, &model.calculation()?).unwrap();
            qra_report::compose(&results, &qra_report::Edition::default()).unwrap();
            Ok(results.stability.values().map(|it| it.governing.any.factor_of_safety.unwrap()).sum())
        }));
    });
}

#[test]
fn projects_and_their_sections() {
    let examples = EXAMPLES.map(|name| example_project(name).files);
    proptest!(config(), |(which in 0..7usize, edits in edits())| {
        let mut files = examples[which % 6].clone();
        let file = if which == 6 { "text/ground.md" } else { "project.toml" };
        files.insert(file.into(), damage(&files[file], &edits));
        settle(Project::read(&files, "project.toml").and_then(|mut project| {
            project.sampling.samples = project.sampling.samples.min(100);
            let model = qra_analysis::Model::compile(&project);
            let (results, mut edition) = (model.assess(&|_, _| {})?, qra_report::Edition::default());
            qra_report::calculation_workbook(&results, &model.calculation()?).unwrap();
            edition.document = project.document.clone();
            // Only the engineer's own text may keep sound results from being reported.
            let composed = qra_report::compose(&results, &edition);
            assert!(which % 6 == 0 || composed.is_ok(), "{}", composed.err().unwrap_or_default());
            Ok(results.pll)
        }));
    });
}

#[test]
fn projects_from_tables() {
    let examples = ["house-lot", "debris-fan", "highway-rockfall"].map(|name| example_project(name).files);
    proptest!(config(), |(which in 0..3usize, file in any::<Index>(), edits in edits())| {
        let mut files = examples[which].clone();
        let names = Vec::from_iter(files.keys().filter(|it| !it.ends_with(".md")).cloned());
        files.insert(file.get(&names).clone(), damage(&files[file.get(&names)], &edits));
        settle(Project::read(&files, "project.toml").and_then(|mut project| {
            project.sampling.samples = project.sampling.samples.min(16);
            let model = qra_analysis::Model::compile(&project);
            let results = model.assess(&|_, _| {})?;
            qra_report::calculation_workbook(&results, &model.calculation()?).unwrap();
            qra_report::compose(&results, &Default::default()).unwrap_or_else(|errors| panic!("{errors}"));
            Ok(results.pll)
        }));
    });
}

#[test]
fn percentile_curves_and_joint_modes() {
    let whole = include_bytes!("../format_1_added/dam/project.toml");
    proptest!(config(), |(edits in edits())| {
        let files = MemoryFolder::from([("p.toml".into(), damage(whole, &edits))]);
        settle(Project::read(&files, "p.toml").and_then(|mut project| {
            project.sampling.samples = project.sampling.samples.min(16);
            qra_analysis::assess(&project).map(|it| it.pll)
        }));
    });
}

#[test]
fn portfolios_and_their_registers() {
    let whole: MemoryFolder =
        qra_batch::load_portfolio(&repository().join("projects/hillside-portfolio/portfolio.toml"))
            .unwrap()
            .files;
    proptest!(config(), |(which in 0..4usize, edits in edits())| {
        let mut files = whole.clone();
        let file = ["slopes.geojson", "roads.geojson", "portfolio.toml", "models/fill.toml"][which];
        files.insert(file.into(), damage(&files[file], &edits));
        settle(Portfolio::read(&files, "portfolio.toml").map(|mut portfolio| {
            portfolio.models.iter_mut().flat_map(|it| &mut it.project).for_each(|it| it.sampling.samples = 4);
            portfolio.slopes.truncate(6);
            let results = qra_analysis::assess_portfolio(&portfolio, &|_, _| {});
            assert_eq!(results.complete, !results.errors.has_errors());
            qra_report::compose_portfolio(&results, &Default::default()).unwrap_or_else(|errors| panic!("{errors}"));
            results.pll
        }));
    });
}

#[test]
fn open_psa_files() {
    let results = example("hurricane-shelter");
    let xml = qra_report::open_psa_xml(&results.fault_trees, &results.logic);
    let models: [&[u8]; 2] = [xml.as_ref(), include_bytes!("../format_1_added/open-psa/pumps.xml")];
    proptest!(config(), |(which in 0..2usize, edits in edits())| {
        let source = Source::new("a.xml", String::from_utf8_lossy(&damage(models[which], &edits)));
        let results = Project::from_open_psa(&[source], None).and_then(|it| qra_analysis::assess(&it));
        settle(results.map(|results| results.fault_trees.values().map(|tree| tree.probability).sum::<f64>().abs()));
    });
}
