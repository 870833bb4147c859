//! Results to a manuscript.

use qra_chart::Style;
use qra_document::{Fonts, Front, Manuscript, Material};
use qra_markdown::printable;
use qra_presentation::HouseStyle;
use qra_prose::{Edition, Subject};
use qra_results::{Equation, Header, PortfolioResults, Results};
use qra_source::Diagnostics;

use crate::assets::Assets;
use crate::equations;

/// Writes a project's report and draws its charts.
pub fn compose(results: &Results, edition: &Edition) -> Result<Manuscript, Diagnostics> {
    manuscript(&Subject::site(results), &results.project, &results.equations, edition)
}

/// Writes a portfolio's report and draws its charts.
pub fn compose_portfolio(results: &PortfolioResults, edition: &Edition) -> Result<Manuscript, Diagnostics> {
    manuscript(&Subject::portfolio(results), &results.project, &[], edition)
}

fn manuscript(
    subject: &Subject,
    header: &Header,
    equations: &[Equation],
    edition: &Edition,
) -> Result<Manuscript, Diagnostics> {
    let (control, house) = (&edition.document.control, &edition.document.style);
    let mut assets = Assets::new(edition)?;
    assets.cover(&subject.characters().replace('\u{feff}', ""))?;
    let style = chart_style(house, &assets.fonts);
    let mut worded = edition.clone();
    worded.tables.iter_mut().for_each(|table| table.how = assets.printable(&table.how));
    let mut prose = qra_prose::write(subject, &worded, &style, &mut |picture| assets.add_picture(picture))?;
    assets.cover(&prose.text)?;

    let clean = |text: &String| text.chars().map(printable).collect::<String>();
    let logo = house.logo.as_ref().map(|logo| assets.add_picture(logo)).transpose()?;
    let front = Front {
        title: clean(&header.title),
        reference: header.reference.as_ref().map(clean),
        revision: control.revisions.last().map(|revision| clean(&revision.id)),
        issued: control.issued,
        firm: house.firm.as_ref().map(clean),
        logo: logo.and_then(|mut placed| placed.pop()).map(|it| it.file),
        paper: house.paper.clone().unwrap_or_else(|| "a4".into()),
        accent: style.accent,
        ink: house.text_colour,
        attachments: edition.attachments.iter().map(|attachment| assets.attach(attachment)).collect(),
        fonts: assets.fonts.families.clone(),
    };
    let mut layout = edition.templates.sources().clone();
    if edition.templates.takes_equations() {
        equations::add_to(&mut layout, equations, &subject.worked_equations());
    }
    prose.warnings.append(assets.warnings);
    let date = header.date;
    Ok(Manuscript::from(Material {
        layout,
        front,
        blocks: prose.blocks,
        places: prose.places,
        files: assets.files,
        charts: prose.charts,
        text: prose.text,
        fonts: assets.fonts,
        date: jiff::civil::Date::new(date.year as i16, date.month as i8, date.day as i8).ok(),
        identity: format!("{} {}", header.title, header.reference.as_deref().unwrap_or_default()),
        warnings: prose.warnings,
    }))
}

fn chart_style(house: &HouseStyle, fonts: &Fonts) -> Style {
    let usual = Style::default();
    Style {
        families: fonts.families.clone(),
        accent: house.accent.unwrap_or(usual.accent),
        face: house.font.as_ref().and_then(|_| fonts.regular()).unwrap_or(usual.face),
    }
}
