//! Files as release 0.4.0 stored them, with the keys that format 1 had gained by then. Never edit them: every later
//! release must open them, with these results.

use qra_harness::{has, repository};

use crate::format_1::changed;
use crate::site::Site;

#[test]
fn stored_projects_give_their_stored_results() {
    let folder = repository().join("tests/format_1_added");
    for name in ["dam", "debris-fan", "house-lot", "open-psa", "portfolio", "road-corridor", "stability"] {
        let output = Site::new().command("run --json").arg(name).current_dir(&folder).output().unwrap();
        let stored = std::fs::read(folder.join(name).join("results.json")).unwrap();
        let [stored, found] = [stored, output.stdout].map(|it| serde_json::from_slice(&it).unwrap());
        assert_eq!(changed("", &stored, &found), [""; 0], "{name}");
    }
}

#[test]
fn a_stored_report_verifies() {
    has(&Site::new().write("a.pdf", include_bytes!("report.pdf")).ok("verify a.pdf").out, "no differences");
}
