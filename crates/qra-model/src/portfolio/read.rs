//! A portfolio file to a portfolio.

use std::collections::BTreeMap;

use qra_brief::{ProgrammeRule, read_header, read_portfolio_brief};
use qra_format::{Item, PORTFOLIO_FILE, Reader};
use qra_presentation::{Document, read_document};
use qra_source::{Diagnostic, Diagnostics, Folder, MemoryFolder, SubFolder, confine};
use qra_table::Layout;

use super::rows;
use crate::portfolio::columns::read_columns;
use crate::portfolio::register::{Portfolio, Slope, SlopeModel};
use crate::site::correction::Correction;
use crate::site::project::Project;

impl Portfolio {
    /// Reads the portfolio file at `path` in `folder`. A bad row or a bad model is no failure: the slopes
    /// that it affects are left unassessed.
    pub fn read(folder: &dyn Folder, path: &str) -> Result<Self, Diagnostics> {
        Self::read_without(&[], folder, path)
    }

    /// The same, as a release without some corrections read and assessed it.
    pub fn read_without(undone: &[Correction], folder: &dyn Folder, path: &str) -> Result<Self, Diagnostics> {
        let mut reader = Reader::with(folder, Correction::manner_without(undone));
        match read_file(&mut reader, path) {
            Some(mut portfolio) if !reader.diagnostics.has_errors() => {
                let projects = portfolio.models.iter_mut().flat_map(|model| &mut model.project);
                projects.for_each(|project| project.undone = undone.to_vec());
                if undone.contains(&Correction::BestProgramme) {
                    portfolio.brief.programme = ProgrammeRule::Ranking;
                }
                Ok(Self {
                    warnings: reader.diagnostics,
                    files: reader.files,
                    tables: reader.tables,
                    ..portfolio
                })
            }
            _ => Err(reader.diagnostics),
        }
    }

    /// The control, sections and style in a portfolio file, without the cost of reading its register.
    pub fn document(folder: &dyn Folder, path: &str) -> Result<Document, Diagnostics> {
        let mut reader = Reader::new(folder);
        let document = reader.open(path, &PORTFOLIO_FILE).map(|root| read_document(&mut reader, &root));
        reader.diagnostics.or_ok(document.unwrap_or_default())
    }

    /// The paths of the project files that a portfolio file names, as far as it can be read.
    pub fn projects(folder: &dyn Folder, path: &str) -> Vec<String> {
        let Some(root) = Reader::new(folder).open(path, &PORTFOLIO_FILE) else {
            return Vec::new();
        };
        let table = root.get("portfolio").unwrap_or(&root);
        let members = table
            .texts("members")
            .into_iter()
            .map(|member| format!("{}/project.toml", member.trim_end_matches("project.toml")));
        let models = root
            .map("models", |_, file| file.as_str().map(str::to_owned))
            .into_values()
            .chain([table.text("model")])
            .flatten();
        members.chain(models).filter_map(|path| confine(&path)).collect()
    }
}

pub(crate) fn read_file(reader: &mut Reader, path: &str) -> Option<Portfolio> {
    let root = &reader.open(path, &PORTFOLIO_FILE)?;
    let table = root.get("portfolio").filter(|_| !reader.diagnostics.has_errors())?;
    let budget = table.get("budget").and_then(|item| {
        reader.accept(qra_stats::require::non_negative("the budget", item.as_number()?), item)
    });
    let mut portfolio = Portfolio {
        header: read_header(table),
        models: Vec::new(),
        headings: Vec::new(),
        columns: Vec::new(),
        described: Vec::new(),
        grouped: Vec::new(),
        geographic: false,
        epsg: None,
        background: Vec::new(),
        brief: read_portfolio_brief(reader, table),
        slopes: Vec::new(),
        budget,
        warnings: Diagnostics::default(),
        document: read_document(reader, root),
        files: MemoryFolder::new(),
        tables: Vec::new(),
    };
    let missing = |what: &str, hint: &str| {
        Diagnostic::error(format!("[portfolio] needs {what}")).at(&table.key_place).hint(hint)
    };
    match table.get("register") {
        Some(_) if table.get("model_column").is_some() != root.get("models").is_some() => {
            reader.report(missing(
                "`model_column` and [models] together",
                "one names the column, and the other the file for each of its values",
            ));
        }
        Some(_) if table.get("model").or(table.get("model_column")).is_none() => {
            reader.report(missing("`model` or `model_column`", "name the project file that the rows fill in"))
        }
        Some(register) => {
            let named = root.map("models", |_, file| file.clone());
            let files = named
                .iter()
                .map(|(name, file)| (name.as_str(), file))
                .chain(table.get("model").map(|file| ("", file)));
            portfolio.models = files
                .filter_map(|(name, file)| read_slope_model(reader, name, file.as_str()?, file, false))
                .collect();
            let mut open =
                reader.open_table(register, table, Layout::Named(table.str("id").unwrap_or("id")))?;
            let roles = read_columns(reader, root, table, &open, &mut portfolio);
            if let Some(roles) = &roles {
                portfolio.slopes = rows::read(reader, &mut open, roles, &portfolio, table.flag("day_first"));
                rows::place(reader, &open, table, &mut portfolio);
            }
            reader.close_table(open, "the register");
            reader.tables.rotate_right(1);
            roles?;
        }
        None if table.list("members").is_empty() => {
            reader.report(missing("`register` or `members`", "name the file that lists the slopes"))
        }
        None => {}
    }
    for member in table.list("members") {
        read_member(reader, member, &mut portfolio);
    }
    if portfolio.slopes.is_empty() && !reader.diagnostics.has_errors() {
        reader.report(Diagnostic::error("the register has no rows").at(&table.get("register")?.place));
    }
    refuse_duplicates(&mut portfolio.slopes);
    super::shared::check_names(reader, table, &portfolio);
    if let Some(item) = table.get("background") {
        portfolio.background = qra_inventory::read_background(reader, item, portfolio.geographic);
    }
    Some(portfolio)
}

fn read_slope_model(
    reader: &mut Reader,
    name: &str,
    path: &str,
    item: &Item,
    is_member: bool,
) -> Option<SlopeModel> {
    // A missing member is one slope that cannot be assessed; a missing model is a fault of the portfolio.
    let path = match (confine(path), reader.bytes(path)) {
        (Some(path), read) if is_member || read.is_ok() => path,
        (_, read) => return read.map_err(|error| reader.report(error.at(&item.place))).ok().and(None),
    };
    let (inner, file) = path.rsplit_once('/').unwrap_or(("", &path));
    let folder = SubFolder { outer: reader.folder, inner };
    let project = Project::read_in(reader.manner, &folder, file);
    for mut account in project.iter().flat_map(|project| project.tables.clone()) {
        account.file = folder.outer_path(&account.file);
        reader.tables.push(account);
    }
    reader.files.extend(
        project
            .iter()
            .flat_map(|project| &project.files)
            .map(|(name, bytes)| (folder.outer_path(name), bytes.clone())),
    );
    let name = if name.is_empty() { file.strip_suffix(".toml").unwrap_or(file) } else { name };
    Some(SlopeModel { name: name.to_owned(), project, path, is_member })
}

fn read_member(reader: &mut Reader, item: &Item, portfolio: &mut Portfolio) -> Option<()> {
    let folder = item.as_str()?.trim_end_matches("project.toml").trim_end_matches(['/', '\\']);
    let id = folder.rsplit(['/', '\\']).next()?;
    let model = read_slope_model(reader, id, &format!("{folder}/project.toml"), item, true)?;
    portfolio.slopes.push(Slope {
        id: id.to_owned(),
        name: model.project.as_ref().ok().map(|project| project.header.title.clone()),
        model: Some(portfolio.models.len()),
        row: None,
        place: item.place.clone(),
        values: Vec::new(),
        cells: vec![String::new(); portfolio.headings.len()],
        location: None,
        shape: None,
        date: None,
        errors: Vec::new(),
    });
    portfolio.models.push(model);
    Some(())
}

/// Which of two rows with one id is right cannot be known, so neither is assessed.
fn refuse_duplicates(slopes: &mut [Slope]) {
    let mut holders: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, slope) in slopes.iter().enumerate().filter(|(_, slope)| !slope.id.is_empty()) {
        holders.entry(slope.id.clone()).or_default().push(index);
    }
    for (id, holders) in holders.into_iter().filter(|(_, holders)| holders.len() > 1) {
        for &index in &holders {
            let other = &slopes[holders[usize::from(index == holders[0])]];
            let elsewhere = other.row.map_or_else(|| "a member".to_owned(), |row| format!("row {row}"));
            let error = Diagnostic::error(format!("duplicate id `{id}`: {elsewhere} has it too"))
                .at(&slopes[index].place);
            slopes[index].errors.push(error.hint("give each slope an id of its own"));
        }
    }
}
