//! How costs are weighed against lives.

use qra_format::{Item, Reader};
use qra_stats::require;
use serde::Serialize;

/// How costs are weighed.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Economics {
    /// The currency of all costs.
    pub currency: Option<String>,
    /// Per year.
    pub discount_rate: Option<f64>,
    /// The value of preventing one death.
    pub value_of_life: Option<f64>,
    /// How many times that value it is still reasonable to spend.
    pub disproportion_factor: f64,
    /// Where the numbers come from.
    pub source: Option<String>,
}

/// Reads the `[economics]` table.
pub fn read_economics(reader: &mut Reader, table: Option<&Item>) -> Economics {
    let mut number = |key, holds: fn(f64) -> bool, what, expected| {
        let item = table?.get(key)?;
        reader.accept(require::that(what, item.as_number()?, holds(item.as_number()?), expected), item)
    };
    Economics {
        discount_rate: number(
            "discount_rate",
            |rate| (0.0..1.0).contains(&rate),
            "the discount rate",
            "a fraction from 0 to below 1, such as 0.04 for 4%",
        ),
        value_of_life: number("value_of_life", |value| value > 0.0, "the value of a life", "above 0"),
        disproportion_factor: number(
            "disproportion_factor",
            |factor| factor > 0.0,
            "the disproportion factor",
            "above 0",
        )
        .unwrap_or(1.0),
        currency: table.and_then(|table| table.text("currency")),
        source: table.and_then(|table| table.text("source")),
    }
}
