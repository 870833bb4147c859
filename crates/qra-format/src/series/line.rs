//! The points of a line in a section.

use qra_source::Diagnostic;

use super::columns::{Wanted, layout};
use crate::formula::Formula;
use crate::item::{Item, Value};
use crate::reader::Reader;

impl Reader<'_> {
    /// Each x and level, from a list or a file, as they are written. None after an error.
    pub fn line(&mut self, item: &Item) -> Option<Vec<[Formula; 2]>> {
        if let Value::List(points) = &item.value {
            return points
                .iter()
                .map(|point| {
                    Some(<&[Item; 2]>::try_from(point.as_list()).ok()?.each_ref().map(Item::formula))
                })
                .collect();
        }
        let [x, level] = <&[Item; 2]>::try_from(item.list("columns")).ok()?;
        self.with_table(item, layout(item.list("columns")), |reader, open| {
            let [x, level] = [(x, "x"), (level, "level")]
                .map(|(it, gives)| Some(Wanted { column: reader.place_of(open, it)?, gives, scale: None }));
            let lines = reader.sifted_lines(open, &[x?, level?])?;
            // Without one of its corners, a slope may be much flatter.
            let gaps = lines.iter().filter(|line| line.values.is_none()).map(|line| {
                let error =
                    Diagnostic::error("this point lacks its x or its level").at(&open.source.line(line.row));
                error.hint("fill it in, or list the row in `skip_rows`")
            });
            reader.refuse_rows(open, gaps.collect())?;
            let points = || lines.iter().filter_map(|line| Some((line.row, line.values.clone()?)));
            reader.show_values(open, points());
            Some(
                points()
                    .map(|(row, values)| [0, 1].map(|at| Formula::number(values[at], &open.source.line(row))))
                    .collect(),
            )
        })
    }
}
