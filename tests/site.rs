//! A folder in which to run the command, and reports that are set in full.

use std::path::PathBuf;
use std::process::Command;

use qra_analysis::Results;
use qra_harness::{has, one_loss, project};
use qra_report::Manuscript;

#[track_caller]
pub(crate) fn manuscript(results: &Results) -> Manuscript {
    qra_report::compose(results, &Default::default()).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The words of a report, which must also typeset.
#[track_caller]
pub(crate) fn report_text(results: &Results) -> String {
    let manuscript = manuscript(results);
    assert!(manuscript.typeset().unwrap_or_else(|errors| panic!("{errors}")).starts_with(b"%PDF"));
    manuscript.text().to_owned()
}

/// A temporary folder in which `qra` runs.
pub(crate) struct Site(tempfile::TempDir);

pub(crate) struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Site {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    #[track_caller]
    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    #[track_caller]
    pub(crate) fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// What `qra run` gives with these arguments.
    #[track_caller]
    pub(crate) fn pll(&self, arguments: &str) -> f64 {
        self.ok(&format!("run {arguments} --json")).json()["pll"].as_f64().unwrap()
    }

    /// A portfolio in `folder` whose slopes each lose a life at their `rate`, times the model's `factor` of 1.
    pub(crate) fn portfolio(&self, folder: &str, register: &str, rows: impl AsRef<[u8]>) -> &Self {
        let model = format!("[parameters]\nrate = 1e-6\nfactor = 1\n{}", one_loss("'rate * factor'", "1"));
        let portfolio = format!(
            "format = 1\n[portfolio]\ntitle = 'P'\ndate = 2026-12-20\nregister = '{register}'\nmodel = 'model.toml'\n"
        );
        self.write(&format!("{folder}/model.toml"), project(&model))
            .write(&format!("{folder}/{register}"), rows)
            .write(&format!("{folder}/portfolio.toml"), portfolio)
    }

    /// A project in the folder `a`, with a section that holds `markdown`.
    pub(crate) fn section(&self, markdown: &str) -> &Self {
        self.write(
            "a/project.toml",
            project(&format!("[document]\nopening = ['site.md']\n{}", one_loss("1e-5", "2"))),
        )
        .write("a/site.md", markdown)
    }

    /// One file of the Word report of the project `a`.
    #[track_caller]
    pub(crate) fn word_part(&self, name: &str) -> String {
        let mut file =
            zip::ZipArchive::new(std::io::Cursor::new(self.read("reports/a/report.docx"))).unwrap();
        std::io::read_to_string(file.by_name(&format!("word/{name}")).unwrap()).unwrap()
    }

    /// The words of that report, one paragraph or cell to a line.
    #[track_caller]
    pub(crate) fn word_text(&self) -> String {
        let xml = self.word_part("document.xml").replace("</w:p>", "\n");
        xml.split('<').map(|tag| tag.split_once('>').map_or("", |(_, text)| text)).collect()
    }

    /// Changes a text in a file, which must hold it.
    #[track_caller]
    pub(crate) fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        let text = self.text(name);
        assert!(text.contains(old), "`{old}` is not in {name}");
        self.write(name, text.replace(old, new))
    }

    /// `qra` with arguments split at spaces.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qra-under-test"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    pub(crate) fn qra(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> Ran {
        let ran = self.qra(line);
        assert_eq!(ran.code, 0, "qra {line}\n{}{}", ran.out, ran.err);
        ran
    }

    /// Runs another program, which must succeed.
    #[track_caller]
    pub(crate) fn run_other(&self, command: &[&str]) {
        let output =
            Command::new(command[0]).args(&command[1..]).current_dir(self.0.path()).output().unwrap();
        assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    }

    /// Runs a command that must exit with 1 and say all the `|` parts.
    #[track_caller]
    pub(crate) fn fails(&self, line: &str, parts: &str) -> Ran {
        let ran = self.qra(line);
        assert_eq!(ran.code, 1, "qra {line}\n{}{}", ran.out, ran.err);
        has(&format!("{}{}", ran.out, ran.err), parts);
        ran
    }
}

impl Ran {
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
