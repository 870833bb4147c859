//! A soil.

use qra_brief::{Correlation, read_correlations};
use qra_format::Item;
use qra_source::{Diagnostic, did_you_mean};
use qra_stability::{Part, Property};

use crate::numbers::{At, Number, Numbers};

/// In the order of [`Property::ALL`].
pub const PROPERTY_KEYS: [&str; 5] = ["unit_weight", "cohesion", "friction", "ru", "cohesion_gradient"];

/// For each of those, the ways to write its unit in either system, in small letters and digits alone. Empty for any.
const UNITS: [&[&str]; 5] = [
    &["knm3", "pcf", "lbft3", "lbfft3"],
    &["kpa", "knm2", "psf", "lbft2", "lbfft2"],
    &["", "deg", "degree", "degrees"],
    &[],
    &[],
];

#[derive(Debug, Clone)]
pub struct SoilLayout {
    pub id: String,
    pub title: String,
    pub source: Option<String>,
    pub properties: [At; 5],
    pub datum: Option<At>,
    pub correlations: Vec<Correlation>,
    pub correlation_lengths: Option<[At; 2]>,
}

impl SoilLayout {
    /// Its correlations, by the places of the properties.
    pub(crate) fn ranks(&self) -> Vec<(usize, usize, f64)> {
        let place = |name: &String| PROPERTY_KEYS.iter().position(|it| it == name);
        self.correlations
            .iter()
            .filter_map(|it| Some((place(&it.between[0])?, place(&it.between[1])?, it.rank)))
            .collect()
    }
}

impl Numbers<'_, '_> {
    /// The report prints the analysis's own unit beside the number.
    fn warn_of_unit(&mut self, number: At, key: &str, known: &[&str]) {
        let Some((quantity, unit)) =
            self.list[number.0].quantity().and_then(|it| Some((it, it.unit.as_ref()?)))
        else {
            return;
        };
        let mut plain = unit.to_lowercase().replace('²', "2").replace('³', "3");
        plain.retain(|it| it.is_ascii_alphanumeric());
        if !known.is_empty() && !known.contains(&&*plain) {
            let warning =
                Diagnostic::warning(format!("`{key}` is given in {unit}, but no unit is converted"));
            let hint =
                "a soil is in kN/m³, kPa and degrees, or in pcf, psf and degrees with `units = \"us\"`";
            self.reader.report(warning.at(quantity.place()).hint(hint));
        }
    }

    /// `at` is its place among the soils of the analysis.
    pub(crate) fn soil(&mut self, at: usize, id: &str, item: &Item) -> SoilLayout {
        let mut random = Vec::new();
        let properties = Property::ALL.map(|property| {
            let key = PROPERTY_KEYS[property as usize];
            self.locate(Part::Soil(at, property), item, &[key]);
            let number = self.input_or(item, key, 0.0);
            self.warn_of_unit(number, key, UNITS[property as usize]);
            if let Number::Input(quantity) = &self.list[number.0]
                && quantity.distribution.is_some()
            {
                self.list[number.0] = Number::Random(quantity.clone());
                random.push(key);
            }
            number
        });
        self.locate(Part::Scatter(at), item, &["correlation_lengths", "correlations"]);
        if !item.is_invalid() && item.get("cohesion").or(item.get("friction")).is_none() {
            self.refuse(
                format!("the soil `{id}` has no strength"),
                &item.key_place,
                "give its `cohesion`, its `friction`, or both",
            );
        }
        self.needs(item, "cohesion_datum", "cohesion_gradient");
        if let Some(lengths) =
            item.get("correlation_lengths").filter(|_| random.iter().all(|&it| it == "unit_weight"))
        {
            let hint = "give its strength a distribution here; an uncertain parameter has one value through the whole soil";
            self.refuse(
                format!("nothing in the soil `{id}` can be a random field"),
                &lengths.key_place,
                hint,
            );
        }
        let correlations = read_correlations(self.reader, item);
        for correlation in &correlations {
            for name in correlation.between.iter().filter(|it| !random.contains(&it.as_str())) {
                let hint = did_you_mean(name, random.iter().copied());
                self.refuse(
                    format!("this soil has no random `{name}` to correlate"),
                    &correlation.place,
                    &hint,
                );
            }
        }
        let soil = SoilLayout {
            id: id.to_owned(),
            title: item.title(id),
            source: item.text("source"),
            properties,
            datum: self.input(item, "cohesion_datum"),
            correlations,
            correlation_lengths: self.several(item, "correlation_lengths"),
        };
        if let (Err(impossible), [first, ..]) =
            (qra_stats::Correlation::of_ranks(5, &soil.ranks()), &soil.correlations[..])
        {
            self.refuse(
                impossible.to_string(),
                &first.place,
                "a pair that is not listed has a correlation of 0",
            );
        }
        soil
    }
}
