//! The Windows archive under Wine. What it writes is compared with what this system's program does.

mod machine;

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use machine::Machine;

use crate::process::qra;
use crate::workspace::Result;

const PATIENCE: Duration = Duration::from_secs(120);
/// The starter's, and another that gives another report.
const FREQUENCIES: [&str; 2] = ["0.005,", "0.006,"];

type Trial = fn(&Machine) -> Result<()>;

const TRIALS: [(&str, Trial); 11] = [
    ("every starter", starters),
    ("every example, with the portfolio on two workers", examples),
    ("a path with spaces and Chinese letters", |it| at_path(it, "my slopes/石硤尾 斜坡")),
    ("a path of over 260 characters", |it| at_path(it, &format!("{}lot", "a long name/".repeat(24)))),
    ("files with CRLF", crlf),
    ("a slope whose id changes only in case", recased),
    ("a project that fails", failing),
    ("--watch", watch),
    ("a report that another process holds open", held_open),
    ("a double click", double_click),
    ("a dropped folder", dropped),
];

pub(crate) fn try_archive(archive: &Path) -> Result<()> {
    let (machine, mut failed) = (Machine::new(archive)?, 0);
    for (name, trial) in TRIALS {
        match trial(&machine) {
            Ok(()) => println!("ok: {name}"),
            Err(why) => {
                failed += 1;
                println!("FAILED: {name}: {why}");
            }
        }
        machine.stop();
    }
    needs(failed == 0, format!("{failed} of {} trials failed", TRIALS.len()))
}

fn needs(holds: bool, otherwise: impl Into<String>) -> Result<()> {
    if holds { Ok(()) } else { Err(otherwise.into().into()) }
}

/// Those under a folder, but for the hidden ones, which say where it is.
fn files(folder: &Path) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let mut files = BTreeMap::new();
    for entry in walkdir::WalkDir::new(folder) {
        let entry = entry?;
        if entry.file_type().is_file() && !entry.file_name().as_encoded_bytes().starts_with(b".qra-") {
            files.insert(entry.path().strip_prefix(folder)?.to_owned(), fs::read(entry.path())?);
        }
    }
    Ok(files)
}

/// Both systems report all under a folder. They must write the same bytes, and each report must verify.
fn same_reports(machine: &Machine, folder: &str) -> Result<()> {
    let [windows, here] = ["windows", "here"].map(|it| format!("{folder} on {it}"));
    machine.ok(&["report", folder, "--docx", "--jobs", "2", "--out", &windows])?;
    let ran =
        qra()?.current_dir(machine.path("")).args(["report", folder, "--docx", "--out", &here]).output()?;
    needs(ran.status.success(), String::from_utf8_lossy(&ran.stderr))?;
    let (found, expected) = (files(&machine.path(&windows))?, files(&machine.path(&here))?);
    let other = Vec::from_iter(expected.keys().filter(|name| found.get(*name) != expected.get(*name)));
    needs(other.is_empty() && found.len() == expected.len(), format!("the systems differ in {other:?}"))?;
    let is_report = |name: &&PathBuf| name.extension().is_some_and(|it| it == "pdf");
    for report in found.keys().filter(is_report).filter(|it| it.components().count() == 2) {
        machine.ok(&["verify", &Path::new(&windows).join(report).to_string_lossy()])?;
    }
    println!("  {} files are the same, {} of them PDFs", found.len(), found.keys().filter(is_report).count());
    Ok(())
}

fn starters(machine: &Machine) -> Result<()> {
    for kind in qra_templates::starters() {
        machine.ok(&["new", &format!("starters/{kind}"), "--kind", kind])?;
    }
    same_reports(machine, "starters")
}

fn examples(machine: &Machine) -> Result<()> {
    fs::rename(machine.unpacked.join("projects"), machine.path("examples"))?;
    same_reports(machine, "examples")
}

fn new_lot(machine: &Machine, folder: &str) -> Result<()> {
    machine.ok(&["new", folder, "--kind", "house-lot"]).map(drop)
}

fn edit(file: &Path, old: &str, new: &str) -> Result<()> {
    let text = fs::read_to_string(file)?;
    needs(text.contains(old), format!("`{old}` is not in {}", file.display()))?;
    Ok(fs::write(file, text.replace(old, new))?)
}

fn at_path(machine: &Machine, folder: &str) -> Result<()> {
    new_lot(machine, folder)?;
    // A second project starts the workers, and a second run replaces the outputs.
    machine.ok(&["new", &format!("{folder}/register"), "--kind", "portfolio"])?;
    same_reports(machine, folder)?;
    edit(&machine.path(folder).join("hazards.csv"), FREQUENCIES[0], FREQUENCIES[1])?;
    same_reports(machine, folder)?;
    // One file alone is written in another way.
    let (shelter, export) = (format!("{folder}/shelter"), format!("{folder}/trees.xml"));
    machine.ok(&["new", &shelter, "--kind", "building"])?;
    machine.ok(&["fault-tree", &shelter, "--export", &export]).map(drop)
}

fn crlf(machine: &Machine) -> Result<()> {
    new_lot(machine, "crlf")?;
    let risk = || -> Result<serde_json::Value> {
        let printed = machine.wine(machine.program()).args(["run", "crlf", "--json"]).output()?.stdout;
        Ok(serde_json::from_slice::<serde_json::Value>(&printed)?["individual_risk"].take())
    };
    let before = risk()?;
    for file in files(&machine.path("crlf"))?.keys() {
        edit(&machine.path("crlf").join(file), "\n", "\r\n")?;
    }
    needs(before.is_object() && risk()? == before, "the line ends change the risk")?;
    same_reports(machine, "crlf")
}

/// Windows takes both spellings for one folder, which must not be cleared away as that of a slope that has gone.
fn recased(machine: &Machine) -> Result<()> {
    machine.ok(&["new", "recased", "--kind", "portfolio"])?;
    machine.ok(&["report", "recased"])?;
    edit(&machine.path("recased/slopes.csv"), "\nC1,", "\nc1,")?;
    machine.ok(&["report", "recased"])?;
    let printed = machine.ok(&["verify", "reports/recased/slopes/c1/report.pdf"])?;
    let results = files(&machine.path("reports/recased/slopes"))?.into_iter();
    let is_new = |(name, bytes): &(PathBuf, Vec<u8>)| {
        name.ends_with("results.json") && String::from_utf8_lossy(bytes).contains("\"c1\"")
    };
    needs(
        results.filter(is_new).count() == 1,
        format!("the slope has no report under its new id:\n{printed}"),
    )
}

fn failing(machine: &Machine) -> Result<()> {
    new_lot(machine, "failing")?;
    edit(&machine.path("failing/hazards.csv"), FREQUENCIES[0], "-1,")?;
    let ran = machine.qra(&["report", "failing", "--out", "nothing"])?;
    needs(ran.code == Some(1), ran.printed)?;
    needs(!machine.path("nothing").exists(), "an empty folder is left")
}

/// A program that goes on running, and the file to which it prints.
struct Running {
    child: Child,
    log: PathBuf,
}

impl Running {
    fn start(machine: &Machine, command: &mut Command) -> Result<Self> {
        let log = machine.path("log");
        let file = fs::File::create(&log)?;
        let child = command.stdin(Stdio::piped()).stdout(file.try_clone()?).stderr(file).spawn()?;
        Ok(Self { child, log })
    }

    fn until_it_prints(&self, text: &str, times: usize) -> Result<()> {
        let start = Instant::now();
        loop {
            let printed = String::from_utf8_lossy(&fs::read(&self.log)?).into_owned();
            if printed.matches(text).count() >= times {
                return Ok(());
            }
            needs(start.elapsed() < PATIENCE, format!("`{text}` was not printed {times} times:\n{printed}"))?;
            std::thread::sleep(Duration::from_millis(200));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn watch(machine: &Machine) -> Result<()> {
    new_lot(machine, "watched")?;
    let running =
        Running::start(machine, machine.wine(machine.program()).args(["report", "watched", "--watch"]))?;
    running.until_it_prints("Watching", 1)?;
    let before = files(&machine.path("reports/watched"))?;
    edit(&machine.path("watched/hazards.csv"), FREQUENCIES[0], FREQUENCIES[1])?;
    running.until_it_prints("Watching", 2)?;
    needs(files(&machine.path("reports/watched"))? != before, "the report was not written again")
}

fn held_open(machine: &Machine) -> Result<()> {
    new_lot(machine, "held")?;
    new_lot(machine, "viewer")?;
    machine.ok(&["report", "held"])?;
    let before = files(&machine.path("reports/held"))?;
    // The shell opens a program's input as a viewer opens a report: others may read it, and no more.
    let line = format!("Z:{} report viewer --watch < reports/held/report.pdf", machine.program().display());
    let viewer = Running::start(machine, machine.wine("cmd").args(["/c", &line.replace('/', "\\")]))?;
    viewer.until_it_prints("Watching", 1)?;
    edit(&machine.path("held/hazards.csv"), FREQUENCIES[0], FREQUENCIES[1])?;
    let ran = machine.qra(&["report", "held"])?;
    needs(ran.code == Some(1) && ran.printed.contains("has the file open"), ran.printed)?;
    needs(files(&machine.path("reports/held"))? == before, "the earlier outputs were changed")?;
    machine.stop();
    machine.ok(&["report", "held"])?;
    needs(files(&machine.path("reports/held"))? != before, "the report was not written once it was free")
}

/// In a terminal, Wine gives a program a console of its own, as Windows does after a click. It must print `text`, and
/// then wait for Enter.
fn clicked(machine: &Machine, dropped: &str, text: &str) -> Result<()> {
    let line = format!("stty cols 200 rows 50; wine '{}' {dropped}", machine.program().display());
    let mut running = Running::start(machine, machine.command("script").args(["-qefc", &line, "/dev/null"]))?;
    running.until_it_prints(text, 1)?;
    running.until_it_prints("Press", 1)?;
    std::thread::sleep(Duration::from_secs(2));
    needs(running.child.try_wait()?.is_none(), "it did not wait")?;
    running.child.stdin.as_mut().ok_or("it has no input")?.write_all(b"\r")?;
    needs(running.child.wait()?.success(), "it failed")
}

fn double_click(machine: &Machine) -> Result<()> {
    clicked(machine, "", "drag")
}

fn dropped(machine: &Machine) -> Result<()> {
    new_lot(machine, "jobs/lot")?;
    clicked(machine, "jobs/lot", "Wrote")?;
    needs(machine.path("jobs/reports/lot/report.pdf").exists(), "there is no report beside the folder")
}
