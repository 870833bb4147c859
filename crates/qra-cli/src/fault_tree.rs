//! `qra fault-tree`

use std::path::PathBuf;

use qra_analysis::results::FaultTree;
use qra_analysis::{LISTED_CUT_SETS, Model};
use qra_batch::{Outputs, Spared};
use qra_model::Diagnostic;
use qra_stats::as_given;

use crate::console::{Console, Outcome, columns, figure};

/// Solve fault trees from Open-PSA files, or those of a project
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  qra fault-tree gates.xml events.xml --json\n  qra fault-tree \
                        my-shelter --export shelter.xml")]
pub(crate) struct Arguments {
    /// The Open-PSA files of one model, or one project
    #[arg(required = true)]
    file: Vec<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Leave out the cut sets and the importance
    #[arg(long)]
    probability_only: bool,
    /// How many of the most probable cut sets to list [default: 100 in JSON, else 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=100_000))]
    #[arg(conflicts_with = "probability_only")]
    cut_sets: Option<u32>,
    /// The mission time of Open-PSA files [default: 8760]
    #[arg(long, value_name = "HOURS", value_parser = hours)]
    mission_time: Option<f64>,
    /// Also write the trees as one Open-PSA file
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
}

fn hours(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|hours: &f64| hours.is_finite() && *hours >= 0.0)
        .ok_or("expected a number of hours, 0 or more")
}

pub(crate) fn fault_tree(arguments: &Arguments, console: &Console) -> Outcome {
    let mut inputs = Spared::files(&arguments.file);
    let project = match &arguments.file[..] {
        [path]
            if path.is_dir()
                || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) =>
        {
            if arguments.mission_time.is_some() {
                return Err(Diagnostic::error("a project sets its own mission time, under [open_psa]").into());
            }
            let file = qra_batch::one_job(path)?.file;
            qra_batch::load(&file).inspect(|project| inputs = Spared::read_with(&file, &project.files))?
        }
        files => qra_batch::load_open_psa(files, arguments.mission_time).inspect(|project| {
            inputs = Spared::files(project.files.keys().map(PathBuf::from)).and(&inputs);
        })?,
    };
    let listed = arguments.cut_sets.map_or(if arguments.json { LISTED_CUT_SETS } else { 10 }, |n| n as usize);
    let solved = Model::compile(&project).fault_trees((!arguments.probability_only).then_some(listed))?;
    if solved.fault_trees.is_empty() {
        return Err(Diagnostic::error("there is no fault tree to solve").into());
    }
    console.show(&solved.warnings);
    if let Some(path) = &arguments.export {
        let mut outputs = Outputs::default();
        outputs.spare(inputs);
        outputs.add(path, qra_report::open_psa_xml(&solved.fault_trees, &solved.logic));
        outputs.write("".as_ref())?;
    }
    if arguments.json {
        console.print(&qra_analysis::results::to_json(&solved));
    } else {
        console.print(
            &solved.fault_trees.iter().map(|(id, tree)| table(id, tree)).collect::<Vec<_>>().join("\n"),
        );
    }
    Ok(())
}

fn table(id: &str, tree: &FaultTree) -> String {
    let mut rows = vec![["Fault tree".into(), id.to_owned()]];
    rows.extend(tree.lower_bound.map(|it| ["Lower bound".into(), format!("{it:.6e}")]));
    let name = if tree.lower_bound.is_some() { "Upper bound" } else { "Probability" };
    rows.push([name.into(), format!("{:.6e}", tree.probability)]);
    if let Some(cuts) = &tree.cuts {
        rows.push(["Rare-event sum".into(), format!("{:.6e}", cuts.rare_event)]);
        rows.push(["Min-cut upper bound".into(), format!("{:.6e}", cuts.min_cut_upper_bound)]);
        rows.push(["Minimal cut sets".into(), as_given(cuts.cut_set_count)]);
        rows.extend(
            cuts.cut_sets.iter().map(|set| [format!("  {}", figure(set.probability)), set.events.join(", ")]),
        );
    }
    columns(&rows)
}
