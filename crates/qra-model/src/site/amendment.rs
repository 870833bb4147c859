//! Changes to a project that come from outside its file: a register's row, or the command line.

use qra_format::{Date, Formula, MAX_SAMPLES};
use qra_source::{Diagnostic, Diagnostics, Source, did_you_mean};
use serde::{Deserialize, Serialize};

use crate::site::project::Project;

/// What makes a model into one slope, or a project into a what-if.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Amendment {
    /// A new title.
    pub title: Option<String>,
    /// A new reference.
    pub reference: Option<String>,
    /// A new client.
    pub client: Option<String>,
    /// A new date.
    pub date: Option<Date>,
    /// Names and values that describe the site.
    pub facts: Vec<(String, String)>,
    /// Parameters that take another value.
    pub settings: Vec<Setting>,
    /// Another number of samples.
    pub samples: Option<usize>,
}

/// A parameter's new value. It replaces any distribution too.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    /// The parameter.
    pub name: String,
    /// A number or an expression.
    pub value: String,
    /// Where it comes from.
    pub source: String,
}

impl Project {
    /// Applies an amendment. Its errors join the project's own.
    pub fn amend(&mut self, amendment: &Amendment) {
        let header = &mut self.header;
        header.title = amendment.title.clone().unwrap_or_else(|| header.title.clone());
        header.reference = amendment.reference.clone().or(header.reference.take());
        header.client = amendment.client.clone().or(header.client.take());
        header.date = amendment.date.unwrap_or(header.date);
        header.facts.extend(amendment.facts.iter().cloned());
        if let Some(samples) = amendment.samples {
            (self.sampling.samples, self.sampling.requested) = (samples.min(MAX_SAMPLES), true);
        }
        for Setting { name, value, source } in &amendment.settings {
            let place = Source::new(source, format!("{name} = {value}")).line(1);
            let Some(parameter) = self.parameters.get_mut(name) else {
                let hint = did_you_mean(name, self.parameters.keys().map(String::as_str));
                self.diagnostics.push(
                    Diagnostic::error(format!("there is no parameter `{name}` to set")).at(&place).hint(hint),
                );
                continue;
            };
            parameter.formula = match value.parse::<f64>() {
                Ok(number) if number.is_finite() => Formula::number(number, &place),
                _ => Formula::parse(value, &place)
                    .map_err(|error| self.diagnostics.push(error))
                    .unwrap_or_else(|()| Formula::invalid(&place)),
            };
            (parameter.distribution, parameter.is_mean, parameter.source) =
                (None, false, Some(source.clone()));
            self.sampling.correlations.retain(|correlation| !correlation.between.contains(name));
            self.diagnostics.append(self.hiding(name));
        }
    }

    /// Warns of each hazard whose own value of a parameter hides one that is given from outside.
    pub fn hiding(&self, name: &str) -> Diagnostics {
        let mut warnings = Diagnostics::default();
        for hazard in self.hazards.values() {
            let id = &hazard.family;
            if let Some(own) = hazard.parameters.get(name).filter(|own| !own.mentions(name)) {
                let warning = Diagnostic::warning(format!(
                    "the hazard `{id}` has its own `{name}`, which still applies"
                ));
                let hint = format!(
                    "remove it, or write it as a factor on the value that is given: \"0.5 * {name}\""
                );
                warnings.push(warning.at(own.place()).hint(hint));
            }
        }
        warnings
    }
}
