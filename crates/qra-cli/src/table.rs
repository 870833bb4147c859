//! `qra table`

use std::path::{Path, PathBuf};

use qra_batch::{DiskFolder, Kind};
use qra_model::{Diagnostic, Diagnostics, Tables};
use qra_table::{Account, list_of_rows};

use crate::console::{Console, Outcome, columns};

/// Show a table as it is understood: its sheet, headings and columns, and the rows passed over
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qra table my-slope
  qra table register.xlsx --rows 50
  qra table rain.csv --set decimal=, --set \"missing=[-99]\"")]
pub(crate) struct Arguments {
    /// A project or a portfolio, for all its tables as it reads them; or one CSV file, workbook or GIS layer
    #[arg(default_value = ".")]
    path: PathBuf,
    /// For one file, a setting as a project would give it, such as sheet=Slopes or "id=Slope no."; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<String>,
    /// How many rows of each table to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    rows: usize,
    /// Print JSON instead
    #[arg(long)]
    json: bool,
}

/// A line of TOML. A shell takes the quotes off a text, so they are put back.
fn setting(text: &str) -> Result<String, &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as sheet=Slopes")?;
    let (key, value) = (key.trim(), value.trim());
    let is_whole = value.parse::<u32>().is_ok() && key == "header_row";
    if is_whole || value.starts_with(['[', '{', '"', '\'']) {
        return Ok(format!("{key} = {value}"));
    }
    let is_list = ["missing", "skip_rows", "keep_rows", "columns"].contains(&key);
    let value = match value.parse::<u32>() {
        Ok(number) if is_list => number.to_string(),
        _ => serde_json::Value::from(value).to_string(),
    };
    Ok(if is_list { format!("{key} = [{value}]") } else { format!("{key} = {value}") })
}

fn is_project(path: &Path) -> bool {
    path.is_dir() || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn read(Arguments { path, set, rows, .. }: &Arguments) -> Result<Tables, Diagnostics> {
    if !is_project(path) {
        let (folder, name) = DiskFolder::around(path);
        return Ok(Tables::of_file(&folder, &name, &set.join("\n"), *rows));
    } else if !set.is_empty() {
        return Err(Diagnostic::error("--set is for one file; a project has its own settings").into());
    }
    let job = qra_batch::one_job(path)?;
    let (folder, name) = DiskFolder::around(&job.file);
    Ok(match job.kind {
        Kind::Portfolio => Tables::of_portfolio(&folder, &name, *rows),
        _ => Tables::of_project(&folder, &name, *rows),
    })
}

pub(crate) fn table(arguments: &Arguments, console: &Console) -> Outcome {
    let Tables { accounts, diagnostics, .. } = read(arguments)?;
    console.show(&diagnostics);
    if arguments.json {
        console.print(&qra_analysis::results::to_json(&serde_json::json!({ "tables": accounts })));
    } else if accounts.is_empty() && !diagnostics.has_errors() {
        console.say(&format!("{} reads no table", arguments.path.display()));
    } else {
        console.print(&accounts.iter().map(described).collect::<Vec<_>>().join("\n"));
    }
    Ok(())
}

fn described(table: &Account) -> String {
    let mut facts: Vec<[String; 2]> = Vec::new();
    let mut add = |name: &str, values: Vec<String>| {
        let names = [name].into_iter().chain(std::iter::repeat(""));
        facts.extend(names.zip(values).filter(|(_, it)| !it.is_empty()).map(|(name, it)| [name.into(), it]));
    };
    let one = |value: Option<&str>| value.into_iter().map(String::from).collect();
    add("File", one(Some(&table.file)));
    add("Named by", one(Some(&table.key)));
    add("Sheet", one(table.sheet.as_deref()));
    add("Layer", one(table.layer.as_deref()));
    add("Encoding", one(table.encoding));
    add("Between cells", one(table.delimiter));
    let headings = (!table.heading_rows.is_empty()).then(|| list_of_rows(&table.heading_rows));
    add("Headings", one(headings.as_deref().or(table.layer.is_none().then_some("none"))));
    add("Decimal mark", one(table.decimal_mark.or(Some("no text has one"))));
    add("Columns used", table.columns.iter().map(|it| format!("{}: {}", it.heading, it.gives)).collect());
    add("Not used", vec![table.unused.join(", ")]);
    add("Rows of data", vec![table.rows.to_string()]);
    add("Passed over", table.passed_over.iter().map(|it| format!("{it}: {}", it.text)).collect());
    add("Also", table.steps.clone());
    if table.values.is_empty() {
        return columns(&facts);
    }
    let headings = ["Row".to_owned()].into_iter().chain(table.columns.iter().map(|it| it.heading.clone()));
    let values: Vec<Vec<String>> = [headings.collect()].into_iter().chain(table.values.clone()).collect();
    let more = (table.rows > table.values.len()).then_some("… `--rows N` prints more\n");
    format!("{}\n{}{}", columns(&facts), columns(&values), more.unwrap_or_default())
}
