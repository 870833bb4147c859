//! A document that is ready to be set.

use std::collections::BTreeMap;

use qra_source::Diagnostics;

use crate::material::Material;
use crate::press::Press;
use crate::{blame, page_fill};

/// A report with its words written and its charts drawn: all that typst needs.
pub struct Manuscript(Material);

impl From<Material> for Manuscript {
    fn from(material: Material) -> Self {
        Self(material)
    }
}

impl Manuscript {
    /// The charts, as SVG by file name.
    pub fn charts(&self) -> &BTreeMap<String, String> {
        &self.0.charts
    }

    /// The report's words without their layout: one line for each paragraph, heading, caption and row.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Any text or label that does not come out as its author may mean.
    pub fn warnings(&self) -> &Diagnostics {
        &self.0.warnings
    }

    /// All of it, for a writer of another format.
    #[doc(hidden)]
    pub fn material(&self) -> &Material {
        &self.0
    }

    /// The PDF, to PDF/A-3b and PDF/UA-1. The same manuscript always gives the same bytes.
    pub fn typeset(&self) -> Result<Vec<u8>, Diagnostics> {
        let mut press = Press::new(&self.0)?;
        let pdf = page_fill::lay_out(&mut press, &self.0).and_then(|pages| press.print(&pages));
        let pdf = pdf.map_err(|errors| blame::locate(&mut press, &self.0, errors));
        // Without this, typst's cache grows by tens of megabytes with every report.
        typst::comemo::evict(1);
        pdf
    }
}
