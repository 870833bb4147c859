//! `portfolio.html`: one file with its data, its style and its script, which needs no server.
//!
//! Users' text reaches the page only as JSON, and the script sets it only as text.

mod data;

pub use data::Setting;
use qra_results::PortfolioResults;

/// The whole page.
pub fn portfolio_page(results: &PortfolioResults, setting: &Setting) -> Result<String, serde_json::Error> {
    let [markup, style, script] = qra_templates::PAGE;
    // No text can then end the element that holds it.
    let data = serde_json::to_string(&data::Page::of(results, setting))?.replace('<', "\\u003c");
    Ok(markup.replacen("/* style */", style, 1).replacen("/* script */", script, 1).replacen(
        "/* data */",
        &data,
        1,
    ))
}
