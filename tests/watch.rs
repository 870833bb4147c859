//! `qra report --watch`

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use qra_batch::{Presentation, Snapshot};
use qra_harness::{close, one_loss, project};

use crate::site::Site;

struct Watch {
    child: Child,
    rounds: Receiver<String>,
}

impl Watch {
    fn start(site: &Site, line: &str) -> Self {
        let mut child = site.command(line).stderr(Stdio::piped()).spawn().unwrap();
        let (sender, rounds) = channel();
        let lines = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
        std::thread::spawn(move || {
            lines.filter(|line| line.starts_with("Watching")).try_for_each(|line| sender.send(line))
        });
        Self { child, rounds }
    }

    /// Waits for a round after which the results have this loss of life.
    #[track_caller]
    fn until(&self, site: &Site, results: &str, pll: f64) {
        let found = || {
            let json: serde_json::Value =
                serde_json::from_slice(&std::fs::read(site.path(results)).ok()?).ok()?;
            json["pll"].as_f64().filter(|found| (found / pll - 1.0).abs() < 0.01)
        };
        // The wait is only a way out if the watch is broken.
        let mut rounds = std::iter::from_fn(|| self.rounds.recv_timeout(Duration::from_secs(120)).ok());
        close(rounds.find_map(|_| found()).unwrap(), pll, 1e-12);
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

#[test]
fn a_register_among_the_outputs_is_followed_even_when_its_folder_is_replaced() {
    let site = Site::new();
    site.portfolio("p", "slopes.csv", "id,rate\nA,0.1\n");
    let watch = Watch::start(&site, "report p --top 0 --out . --watch");
    watch.until(&site, "p/results.json", 0.1);
    site.write("p/slopes.csv", "id,rate\nA,0.1\nB,0.2\n");
    watch.until(&site, "p/results.json", 0.3);
    site.portfolio("new", "slopes.csv", "id,rate\nA,0.5\n");
    for (from, to) in [("p", "old"), ("new", "p")] {
        std::fs::rename(site.path(from), site.path(to)).unwrap();
    }
    watch.until(&site, "p/results.json", 0.5);
    site.edit("p/model.toml", "factor = 1", "factor = 0.5");
    watch.until(&site, "p/results.json", 0.25);
}

#[test]
fn only_what_is_read_or_looked_for_counts_as_a_change() {
    let site = Site::new();
    site.write(
        "a/project.toml",
        project(&format!("[document]\nopening = ['scope.md']\n{}", one_loss("1", "1"))),
    );
    let (paths, out, mut presentation) = ([site.path("")], site.path("reports"), Presentation::default());
    presentation.templates = Some(site.write("firm/notes.txt", "").path("firm"));
    let outdates = |file: &str| {
        let snapshot = Snapshot::take(&paths, &out, &presentation);
        site.write(file, "# Text");
        snapshot.is_outdated()
    };
    assert_eq!(["a/log.txt", "a/notes.md", "reports/a/results.json"].map(outdates), [false; 3]);
    assert_eq!(["a/scope.md", "firm/cover.md", "b/project.toml", "a/project.toml"].map(outdates), [true; 4]);
}
