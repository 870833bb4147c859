//! A register of slopes, and its models.

use qra_brief::{Header, PortfolioBrief};
use qra_format::Date;
use qra_gis::Shape;
use qra_presentation::Document;
use qra_source::{Diagnostic, Diagnostics, MemoryFolder, Place};
use qra_table::Account;

use crate::site::amendment::{Amendment, Setting};
use crate::site::project::Project;

/// Many slopes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Portfolio {
    /// What its report says of itself.
    pub header: Header,
    /// The models and the members.
    pub models: Vec<SlopeModel>,
    /// The register's headings.
    pub headings: Vec<String>,
    /// The columns that give parameters.
    pub columns: Vec<Column>,
    /// The places among the headings of the columns that describe a slope.
    pub described: Vec<usize>,
    /// Those of them to total by.
    pub grouped: Vec<usize>,
    /// Whether locations are longitudes and latitudes, not grid coordinates.
    pub geographic: bool,
    /// The code of that grid, if it is known and could not be converted.
    pub epsg: Option<u32>,
    /// What stands behind the map.
    pub background: Vec<Shape>,
    /// What its slopes have in common, and how its works are chosen.
    pub brief: PortfolioBrief,
    /// The register's rows, then the members.
    pub slopes: Vec<Slope>,
    /// The capital that the works programme may spend.
    pub budget: Option<f64>,
    /// Its report's control, sections and style.
    pub document: Document,
    /// Every file that was read, as it was.
    pub files: MemoryFolder,
    /// How the register was read, and then each table of its models.
    pub tables: Vec<Account>,
    /// Warnings on the portfolio as a whole.
    pub warnings: Diagnostics,
}

/// A project that stands for one slope or for many.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SlopeModel {
    /// Its name in the register.
    pub name: String,
    /// Its file within the portfolio's folder.
    pub path: String,
    /// Whether it is a member, which no row amends.
    pub is_member: bool,
    /// The project, or why nothing could be made of its file.
    pub project: Result<Project, Diagnostics>,
}

/// A column that gives a parameter.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Column {
    /// The parameter.
    pub parameter: String,
    /// The column's heading.
    pub heading: String,
}

/// One row, or one member.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Slope {
    /// Its id.
    pub id: String,
    /// Its name.
    pub name: Option<String>,
    /// Its place among the models; none if the row chooses no known one.
    pub model: Option<usize>,
    /// Its row; none for a member.
    pub row: Option<usize>,
    /// Where it is written.
    pub place: Place,
    /// Its value in each of [`Portfolio::columns`]; none where the cell is empty.
    pub values: Vec<Option<f64>>,
    /// Its text under each heading.
    pub cells: Vec<String>,
    /// Its longitude and latitude, or its easting and northing.
    pub location: Option<(f64, f64)>,
    /// Its geometry, if it is a feature of a GIS layer.
    pub shape: Option<Shape>,
    /// The date of its assessment.
    pub date: Option<Date>,
    /// Why it cannot be assessed.
    pub errors: Vec<Diagnostic>,
}

impl Portfolio {
    /// What turns a slope's model into that slope. It holds nothing of any other row.
    pub fn amendment(&self, slope: &Slope) -> Amendment {
        let Some(project) = slope
            .model
            .map(|at| &self.models[at])
            .filter(|model| !model.is_member)
            .and_then(|model| model.project.as_ref().ok())
        else {
            return Amendment::default();
        };
        let columns = || {
            self.columns
                .iter()
                .zip(&slope.values)
                .filter(|(column, _)| project.parameters.contains_key(&column.parameter))
        };
        let setting = |(column, value): (&Column, &Option<f64>)| {
            Some(Setting {
                name: column.parameter.clone(),
                value: format!("{:?}", (*value)?),
                source: format!("The register, column {}", column.heading),
            })
        };
        let described = self
            .described
            .iter()
            .map(|&at| (self.headings[at].clone(), slope.cells[at].clone()))
            .filter(|(_, text)| !text.is_empty());
        let empty: Vec<&str> = columns()
            .filter(|(_, value)| value.is_none())
            .map(|(column, _)| column.heading.as_str())
            .collect();
        let defaults = (!empty.is_empty())
            .then(|| ("Empty in the register, so the model's value is used".to_owned(), empty.join(", ")));
        Amendment {
            title: Some(
                slope.name.as_ref().map_or_else(|| slope.id.clone(), |name| format!("{}: {name}", slope.id)),
            ),
            reference: Some(slope.id.clone()),
            client: self.header.client.clone(),
            date: slope.date.or(Some(self.header.date)),
            facts: [
                ("Portfolio".to_owned(), self.header.title.clone()),
                ("Model".to_owned(), project.header.title.clone()),
            ]
            .into_iter()
            .chain(described)
            .chain(defaults)
            .collect(),
            settings: columns().filter_map(setting).collect(),
            samples: None,
        }
    }
}
