//! What the catalogue says of a function, as results.

use qra_functions as functions;
use qra_results::{Argument, Derivation, Equation, SectionGeometry, Spread, Status, record};

/// With no use yet; none if the report does not show the function.
pub(super) fn derivation(about: &functions::About) -> Option<Derivation> {
    let status = match about.status {
        functions::Status::Standard => Status::Standard,
        functions::Status::Checked => Status::Checked,
        functions::Status::SecondHand => Status::SecondHand,
        functions::Status::Unchecked => Status::Unchecked,
    };
    Some(record!(Derivation {
        title: about.title?,
        equation: about.equation.map(|equation| equation.id),
        source: about.source,
        status,
        note: about.note,
        uses: Vec::new(),
        contexts: Vec::new()
    }))
}

pub(super) fn argument(argument: functions::Argument) -> Argument {
    let (name, word, value) = match argument {
        functions::Argument::Number(name, value) => (name, None, Some(value)),
        functions::Argument::Word(name, word) => (name, Some(word), None),
    };
    record!(Argument { name, word, value })
}

pub(super) fn equation(equation: functions::Equation) -> Equation {
    let functions::Equation { id, typst, spoken, symbols } = equation;
    record!(Equation { id, typst, spoken, symbols })
}

pub(super) fn spread(spread: functions::law::Spread) -> Spread {
    let functions::law::Spread { description, mean, p5, p50, p95 } = spread;
    record!(Spread { description, mean, p5, p50, p95 })
}

pub(super) fn geometry(section: functions::section::SectionGeometry) -> SectionGeometry {
    record!(SectionGeometry {
        height: section.height,
        slope_angle: section.slope_angle,
        slope_run: section.slope_run,
        shadow_angle: section.shadow_angle,
        distance: section.distance,
        facility_height: section.facility_height,
        travel: section.travel.iter().map(|it| (it.angle, it.distance, it.reaches)).collect()
    })
}
