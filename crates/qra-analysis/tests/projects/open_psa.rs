//! Open-PSA as other tools write it. The models are invented, and the values are those of SCRAM 0.16.2.

use qra_analysis::Results;
use qra_harness::{assess_with, close, has, warnings};
use qra_model::Diagnostics;

fn try_solve(files: &[(&str, &str)]) -> Result<Results, Diagnostics> {
    assess_with(&format!("[open_psa]\nfiles = ['{}']", files[0].0), files)
}

#[track_caller]
fn solve(files: &[(&str, &str)]) -> Results {
    try_solve(files).unwrap_or_else(|errors| panic!("{errors}"))
}

fn call(tag: &str, arguments: &[f64]) -> String {
    format!(
        "<{tag}>{}</{tag}>",
        String::from_iter(arguments.iter().map(|it| format!("<float value='{it}'/>")))
    )
}

/// Two events with one expression, which must both occur. `p` is a parameter.
fn both(expression: &str, p: &str) -> Results {
    let xml = format!(
        "<opsa-mef><define-fault-tree name='t'><define-gate name='g'><and><event name='a'/><event name='b'/></and></define-gate>\
         <define-basic-event name='a'>{expression}</define-basic-event><define-basic-event name='b'>{expression}</define-basic-event>\
         <define-parameter name='p'>{p}</define-parameter></define-fault-tree></opsa-mef>"
    );
    solve(&[("t.xml", &xml)])
}

const P: &str = "<parameter name='p'/>";

#[test]
fn arithmetic_laws_and_the_means_of_deviates() {
    for (tag, arguments, expected) in [
        ("mul", &[0.5, 0.2, 0.3][..], 0.03),
        ("sub", &[1.0, 0.5, 0.125], 0.375),
        ("div", &[1.0, 4.0, 2.0], 0.125),
        ("mean", &[0.1, 0.2, 0.6], 0.3),
        ("pow", &[0.5, 3.0], 0.125),
        ("tanh", &[0.3], 0.291313),
        ("log10", &[3.0], 0.477121),
        ("GLM", &[0.02, 0.0001, 0.01, 150.0], 0.0121208),
        ("Weibull", &[20000.0, 1.5, 500.0, 8760.0], 0.233112),
        ("periodic-test", &[0.0001, 720.0, 100.0, 8760.0], 0.001998),
        ("periodic-test", &[0.0001, 720.0, 120.0, 8760.0], 0.0694691),
        ("periodic-test", &[0.001, 0.01, 720.0, 100.0, 8760.0], 0.410024),
        ("periodic-test", &[0.001, 0.01, 720.0, 100.0, 150.0], 0.102845),
        (
            "periodic-test",
            &[0.0007, 0.0006, 0.0004, 4020.0, 4740.0, 0.01, 20.0, 1.0, 0.9, 0.01, 8780.5],
            0.838278,
        ),
        (
            "periodic-test",
            &[0.0007, 0.0006, 0.0004, 120.0, 4740.0, 0.01, 20.0, 1.0, 0.9, 0.01, 8710.0],
            0.670046,
        ),
        (
            "periodic-test",
            &[0.0007, 0.0006, 0.0004, 120.0, 4740.0, 0.01, 20.0, 0.0, 0.9, 0.01, 8710.0],
            0.997478,
        ),
        (
            "periodic-test",
            &[0.0007, 0.0006, 0.0004, 120.0, 4740.0, 0.01, 20.0, 0.0, 0.9, 0.01, 8760.0],
            0.668316,
        ),
        ("uniform-deviate", &[0.1, 0.4], 0.25),
        ("normal-deviate", &[0.3, 0.01], 0.3),
        ("lognormal-deviate", &[0.01, 3.0, 0.95], 0.01),
        ("lognormal-deviate", &[-5.0, 0.5], 0.00763509),
        ("gamma-deviate", &[2.0, 0.01], 0.02),
        ("beta-deviate", &[2.0, 30.0], 0.0625),
    ] {
        close(both(&call(tag, arguments), "<pi/>").fault_trees["t"].probability.sqrt(), expected, 1e-5);
        // The same from the expression that is sampled, with its last argument uncertain.
        if let [first @ .., last] = arguments
            && arguments.len() <= 4
        {
            let expression = call(tag, first).replace(&format!("</{tag}>"), &format!("{P}</{tag}>"));
            let results =
                both(&expression, &call("uniform-deviate", &[-0.005, 0.005].map(|it| last * (1.0 + it))));
            close(results.fault_trees["t"].probability.sqrt(), expected, 1e-5);
        }
    }
    let switch = "<switch><case><gt><float value='1'/><float value='2'/></gt><float value='0.9'/></case>\
        <case><and><bool value='true'/><leq><float value='2'/><float value='2'/></leq></and><ite><not><bool value='true'/></not><float value='0.8'/><histogram><float value='0'/><bin><float value='0.1'/><float value='3'/></bin><bin><float value='0.5'/><float value='1'/></bin></histogram></ite></case>\
        <float value='0.7'/></switch>";
    close(both(switch, "<pi/>").fault_trees["t"].probability.sqrt(), 0.1125, 1e-5);
}

#[test]
fn a_deviate_in_a_parameter_is_one_uncertain_input() {
    let deviate = call("uniform-deviate", &[0.0, 0.6]);
    for (expression, mean) in [(P, 0.12), (&deviate, 0.09)] {
        let results = both(expression, &deviate);
        close(results.fault_trees["t"].probability, 0.09, 1e-12);
        close(results.uncertainty.unwrap().fault_trees["t"].mean, mean, 0.02);
    }
    // An error factor of 3 is the 95th percentile over the median.
    let found =
        &both(P, &call("lognormal-deviate", &[0.01, 3.0, 0.95])).uncertainty.unwrap().fault_trees["t"];
    close(found.p95 / found.p50, 9.0, 0.01);
}

const ROLES: &str = "<opsa-mef><define-initiating-event name='start'/>
<define-fault-tree name='T'><attributes><attribute name='zone' value='east'/></attributes>
<define-gate name='top'><or><gate name='C.g'/><gate name='g'/><gate name='U.g'/></or></define-gate>
<define-gate name='g' role='private'><and><basic-event name='a'/><basic-event name='T.C.a'/></and></define-gate>
<define-component name='C' role='private'>
<define-gate name='g'><and><basic-event name='a'/><basic-event name='b'/></and></define-gate>
<define-basic-event name='a'><parameter name='p'/></define-basic-event>
<define-basic-event name='b' role='public'><float value='0.3'/></define-basic-event>
<define-parameter name='p'><float value='0.2'/></define-parameter></define-component></define-fault-tree>
<define-fault-tree name='U'><define-gate name='g' role='private'>
<atleast min='2'><basic-event name='x'/><basic-event name='y'/><basic-event name='z'/></atleast></define-gate>
<define-CCF-group name='pumps' model='phi-factor'>
<members><basic-event name='x'/><basic-event name='y'/><basic-event name='z'/></members>
<distribution><float value='0.1'/></distribution><factors><factor level='1'><float value='0.7'/></factor>
<factor level='2'><float value='0.2'/></factor><factor level='3'><float value='0.1'/></factor></factors>
</define-CCF-group></define-fault-tree><model-data>
<define-basic-event name='a'><parameter name='p'/></define-basic-event>
<define-parameter name='p'><float value='0.05'/></define-parameter></model-data></opsa-mef>";

#[test]
fn private_names_components_and_phi_factors() {
    let results = solve(&[("t.xml", ROLES)]);
    close(results.fault_trees["T"].probability, 0.142832, 1e-5);
    close(results.fault_trees["U"].probability, 0.0812779, 1e-5);
    has(&warnings(&results), "<define-initiating-event> is passed over");
}

#[test]
fn files_are_included_from_the_folder_and_no_other() {
    let main =
        |include: &str| format!("<opsa-mef xmlns:xi='http://www.w3.org/2001/XInclude'>{include}</opsa-mef>");
    let inner = main("<include file='roles.xml'/>");
    let with = |include: &str| {
        try_solve(&[("psa/a.xml", &main(include)), ("psa/in/b.xml", &inner), ("psa/in/roles.xml", ROLES)])
    };
    let results = with("<xi:include href='in/b.xml' xpointer='xpointer(/opsa-mef/*)'/>").unwrap();
    close(results.fault_trees["T"].probability, 0.142832, 1e-5);
    for (path, parts) in [("a.xml", "includes itself"), ("../../b.xml", "outside"), ("c.xml", "cannot read")]
    {
        has(&with(&format!("<include file='{path}'/>")).map(|it| it.pll).unwrap_err().to_string(), parts);
    }
}

#[test]
fn a_histogram_is_even_within_each_bin() {
    let bins = format!("{}{}", call("bin", &[0.1, 3.0]), call("bin", &[0.5, 1.0]));
    let results = both(P, &format!("<histogram><float value='0'/>{bins}</histogram>"));
    let spread = results.uncertainty.unwrap().fault_trees["t"];
    close(spread.p95.sqrt(), 0.42, 0.02);
    close(spread.mean, 0.75 * 0.01 / 3.0 + 0.25 * 0.124 / 1.2, 0.02);
}

#[test]
fn a_rate_that_is_sampled_below_zero_is_refused_without_a_hint_that_the_format_cannot_follow() {
    let rate = call("normal-deviate", &[1e-3, 1e-3]);
    let xml = format!(
        "<opsa-mef><define-fault-tree name='t'><define-gate name='g'><or><event name='a'/><event name='b'/></or></define-gate>\
         <define-basic-event name='a'><exponential>{rate}<float value='10'/></exponential></define-basic-event>\
         <define-basic-event name='b'><float value='0.1'/></define-basic-event></define-fault-tree></opsa-mef>"
    );
    let errors = try_solve(&[("t.xml", &xml)]).unwrap_err().to_string();
    has(&errors, "of the samples|stays in range");
    assert!(!errors.contains("truncate"), "{errors}");
}
