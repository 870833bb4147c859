//! What reports say.

use qra_harness::{assess, example, has, one_loss};

use crate::site::{manuscript, report_text};

const HONG_KONG: &str = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n";

#[test]
fn the_example_states_its_verdict_figures_and_doubts() {
    has(
        &report_text(&example("shek-kip-mei")),
        "Verdict: ALARP|8.09 × 10⁻⁴|At N = 162|55.0% of the limit|back-calculated|unchecked|El-Ramly et al., \
         table 1",
    );
}

#[test]
fn the_prose_is_true_of_any_result() {
    for (header, frequency, people, says, never) in [
        (HONG_KONG, "0", "5", "No scenario in this assessment leads to a death|never", "What drives"),
        (HONG_KONG, "1e-3", "0", "societal risk is nil", "leading"),
        (HONG_KONG, "1e-2", "10", "Verdict: Unacceptable|100 times the limit|above the limit", "could rise"),
        (HONG_KONG, "1e-4", "10", "on the limit, with no margin", "could rise"),
        (HONG_KONG, "1e-13", "9000", "beyond the criteria at any frequency", "could rise"),
        (HONG_KONG, "1e-9", "2", "Verdict: Broadly acceptable", "Warnings"),
        (HONG_KONG, "1e-5", "0.5", "leaves out 100%|would be empty|Warnings", "At N ="),
        ("", "1e-3", "2", "No verdict", "Evaluation"),
        ("criteria = 'ags-2007'\ndevelopment = 'new'\n", "1e-6", "2", "Verdict: Tolerable", "Upper line"),
        ("criteria = 'usbr-2011'\n", "1e-3", "20", "Increasing justification", "nacceptable"),
    ] {
        let text = report_text(&assess(&format!("{header}{}", one_loss(frequency, people))));
        has(&text, says);
        assert!(!text.contains(never), "`{never}` is in:\n{text}");
    }
    assert!(!report_text(&assess("")).contains("Results"));
}

#[test]
fn the_same_inputs_give_the_same_bytes() {
    let pdf = || manuscript(&assess(&format!("{HONG_KONG}{}", one_loss("1e-5", "3")))).typeset().unwrap();
    assert!(pdf() == pdf());
}

#[test]
fn a_limit_state_that_is_certain_to_fail_is_reported() {
    let state = "[limit_states.a]\nmargin = 'x'\nmethod = 'monte_carlo'\nsamples = 1000\n\
                 variables.x = { uniform = [-2, -1] }";
    has(&report_text(&assess(state)), "−∞");
}
