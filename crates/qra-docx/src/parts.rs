//! The pieces that a layout sets from data: the cover, the verdict, the contents and the equations.

use docx_rs::{Paragraph, Run, Shading, TableCell};
use qra_markdown::{Block, TEXT_WIDTH, Text, plain_text};
use serde_json::Value;

use crate::blocks::ruled;
use crate::field::{close_field, field, open_field};
use crate::finish::EQUATION;
use crate::numbers::Number;
use crate::styles::{MUTED, RED, hex, pale};
use crate::text::{marked, with_runs};
use crate::writer::Writer;

fn words(value: &Value) -> Run {
    Run::new().add_text(value.as_str().unwrap_or_default().replace('\n', " "))
}

/// A list of pairs, such as a name and its value.
fn pairs(list: &Value) -> impl Iterator<Item = (&Value, &Value)> {
    list.as_array().into_iter().flatten().map(|pair| (&pair[0], &pair[1]))
}

fn cell(runs: impl IntoIterator<Item = Run>) -> TableCell {
    runs.into_iter().fold(TableCell::new(), |cell, run| cell.add_paragraph(Paragraph::new().add_run(run)))
}

impl Writer<'_> {
    pub(crate) fn part(&mut self, name: &str, data: &Value, number: Option<Number>) {
        let accent = self.material.front.accent;
        match name {
            "cover" => self.cover(data),
            "front" => {
                // The cover's section has begun a page already.
                self.breaks_page = number.as_ref().is_some_and(|it| it.place > 1);
                self.heading(1, &Text::Plain(data["title"].as_str().unwrap_or_default().into()), number);
            }
            "contents" => self.contents(data),
            "page-break" => self.breaks_page = true,
            "appendices" => {}
            "equation" => self.equation(data["id"].as_str().unwrap_or_default(), number),
            "signatures" => {
                let head = |it: &str| {
                    cell([Run::new().add_text(it).bold().color(hex(accent))])
                        .shading(Shading::new().fill(pale(accent)))
                };
                let person = |(role, name)| {
                    [role, name, &Value::Null, &Value::Null].map(|it| cell([words(it), Run::new()])).into()
                };
                let rows = [["Role", "Name", "Signature", "Date"].map(head).into()]
                    .into_iter()
                    .chain(pairs(&data["people"]).map(person));
                self.add_table(ruled(
                    rows.collect(),
                    &[2.0, 4.0, 4.0, 2.0].map(|it| it * TEXT_WIDTH / 12.0),
                    true,
                ));
            }
            "verdict" => {
                let colour = match data["region"].as_str() {
                    Some("broadly_acceptable") => [46, 112, 62],
                    Some("alarp") => [158, 102, 0],
                    Some("intense_scrutiny") => [170, 76, 10],
                    Some(_) => RED,
                    None => accent,
                };
                let panel =
                    cell([words(&data["title"]).bold().size(28).color(hex(colour)), words(&data["text"])]);
                self.add_table(ruled(
                    vec![vec![panel.shading(Shading::new().fill(pale(colour)))]],
                    &[TEXT_WIDTH],
                    false,
                ));
            }
            "key-figures" => {
                let figure = |(value, name)| {
                    cell([words(value).bold().size(30).color(hex(accent)), words(name).size(18).color(MUTED)])
                };
                let row: Vec<TableCell> = pairs(&data["figures"]).map(figure).collect();
                let widths = vec![TEXT_WIDTH / row.len() as f64; row.len()];
                (!row.is_empty()).then(|| self.add_table(ruled(vec![row], &widths, false)));
            }
            // A firm's own part keeps its words.
            _ => {
                let text = plain_text(&[Block::Part { name: name.into(), data: data.clone() }]);
                let paragraph = self.paragraph("BodyText", &Text::Plain(text));
                self.add(paragraph);
            }
        }
    }

    fn cover(&mut self, data: &Value) {
        let front = &self.material.front;
        let logo = front.logo.as_ref().map(|logo| self.picture(logo, "Logo", 200.0, 48.0));
        let draft = (!front.issued).then(|| Run::new().add_text("DRAFT").bold().size(32).color(hex(RED)));
        for run in logo.into_iter().chain([words(&data["firm"]).bold().size(24)]).chain(draft) {
            self.add(Paragraph::new().style("BodyText").add_run(run));
        }
        self.add(Paragraph::new().style("Subtitle").add_run(words(&data["kind"])));
        self.add(Paragraph::new().style("Title").add_run(words(&data["title"])));
        let facts = pairs(&data["facts"]).filter(|(_, value)| !value.is_null());
        let rows = facts.map(|(name, value)| vec![cell([words(name).color(MUTED)]), cell([words(value)])]);
        self.add_table(ruled(rows.collect(), &[100.0, TEXT_WIDTH - 100.0], false));
        self.end_section(false);
    }

    /// Word knows the pages only once it has set them, so the field asks to be brought up to date.
    fn contents(&mut self, data: &Value) {
        self.breaks_page = true;
        self.add(Paragraph::new().style("TOCHeading").add_run(words(&data["title"])));
        let entries = std::mem::take(&mut self.index.contents);
        for (at, entry) in entries.iter().enumerate() {
            let opening = if at == 0 { open_field(r#"TOC \o "1-2" \h \z"#, true) } else { Vec::new() };
            let number = (!entry.number.number.is_empty())
                .then(|| Run::new().add_text(&entry.number.number).add_tab());
            let page = field(&format!("PAGEREF {} \\h", entry.number.bookmark()), "");
            let runs = opening
                .into_iter()
                .chain(number)
                .chain([Run::new().add_text(&entry.title).add_tab()])
                .chain(page);
            let runs = runs.chain((at + 1 == entries.len()).then(close_field));
            self.add(with_runs(Paragraph::new().style(&format!("TOC{}", entry.level)), runs.collect()));
        }
        self.breaks_page = true;
    }

    fn equation(&mut self, id: &str, mut number: Option<Number>) {
        let Some(equation) = self.known_equations.get(id) else { return };
        let (lines, note) = (equation.lines.clone(), equation.note.clone());
        for line in lines {
            self.equations.push(line);
            let mut paragraph = Paragraph::new()
                .style("Equation")
                .add_run(Run::new().add_tab())
                .add_run(Run::new().add_text(EQUATION));
            if let Some(number) = number.take() {
                let count = field("SEQ Equation \\* ARABIC", &number.number);
                paragraph = marked(paragraph.add_run(Run::new().add_tab().add_text("(")), &number, count)
                    .add_run(Run::new().add_text(")"));
            }
            self.add(paragraph);
        }
        if let Some(note) = note {
            let paragraph = self.paragraph("BodyText", &Text::Plain(note));
            self.add(paragraph);
        }
    }
}
