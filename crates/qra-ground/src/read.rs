//! The tables `soils` and `stability`.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use qra_format::{Item, Reader};
use qra_source::{Diagnostic, Place};
use qra_stability::{AboveGround, LineId, Method, Part};

use crate::layout::{Class, Layout, Line, Tried, Units};
use crate::numbers::{Number, Numbers};

const MAX_CLASSES: usize = 6;

/// The stability of one section.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stability {
    pub title: String,
    pub source: Option<String>,
    pub numbers: Vec<Number>,
    pub layout: Layout,
    /// The id of the question whose load it reads.
    pub per_load: Option<String>,
    /// Where each part is written, with the whole first.
    pub places: Vec<(Part, Place)>,
    /// False if it has an error, which has been reported.
    pub is_sound: bool,
}

impl Stability {
    /// Where a part is written; the whole, if it is not.
    pub fn place(&self, part: Part) -> &Place {
        &self.places.iter().find(|(it, _)| *it == part).unwrap_or(&self.places[0]).1
    }

    /// Whether any of its soils is random.
    pub fn is_random(&self) -> bool {
        self.numbers.iter().any(|it| matches!(it, Number::Random(_)))
    }
}

/// A project's analyses, by id.
pub fn read_stability(reader: &mut Reader, root: &Item) -> BTreeMap<String, Stability> {
    let all = root.map("stability", |id, item| read_one(reader, id, item, root.get("soils")));
    for (id, item) in root.get("soils").into_iter().flat_map(Item::entries) {
        if all.values().all(|it| it.is_sound && it.layout.soils.iter().all(|soil| soil.id != *id)) {
            reader.report(Diagnostic::warning(format!("no layer is of the soil `{id}`")).at(&item.key_place));
        }
    }
    for (id, it) in
        all.iter().filter(|(id, _)| root.get("limit_states").is_some_and(|it| it.get(id).is_some()))
    {
        let error = Diagnostic::error(format!("`{id}` is both a limit state and a stability analysis"));
        reader.report(error.at(it.place(Part::Whole)).hint("rename one of them"));
    }
    all
}

fn read_one(reader: &mut Reader, id: &str, item: &Item, soils: Option<&Item>) -> Stability {
    let mut numbers =
        Numbers { reader, list: Vec::new(), places: vec![(Part::Whole, item.key_place.clone())] };
    let units = if item.str("units") == Some("us") { Units::Us } else { Units::Si };
    let (named, layers) = numbers.layers(item, soils);
    let tried = numbers.tried(item);
    let is_circle = matches!(tried, Tried::Circle { .. } | Tried::Search { is_general: false, .. });
    for (part, keys) in [
        (Part::WaterWeight, &["water_weight"][..]),
        (Part::Kh, &["kh"]),
        (Part::Crack, &["tension_crack"]),
        (Part::Entry, &["entry"]),
        (Part::Exit, &["exit"]),
        (Part::Depth, &["min_depth", "max_depth"]),
        (Part::Class(0), &["width"]),
    ] {
        numbers.locate(part, item, keys);
    }
    for (key, needed) in
        [("water_rise", "water_table"), ("water_above_ground", "water_table"), ("classes", "width")]
    {
        numbers.needs(item, key, needed);
    }
    let strip_load = |numbers: &mut Numbers, it: &Item| {
        let pressure = numbers.input(it, "pressure")?;
        Some((numbers.several(it, "x")?, [pressure, numbers.input(it, "end_pressure").unwrap_or(pressure)]))
    };
    let line_load =
        |numbers: &mut Numbers, it: &Item| Some([numbers.plain(it.get("x")?), numbers.input(it, "force")?]);
    let layout = Layout {
        units,
        soils: named
            .into_iter()
            .enumerate()
            .filter_map(|(at, id)| Some(numbers.soil(at, id, soils?.get(id)?)))
            .collect(),
        method: match item.str("method") {
            Some("bishop") => Method::Bishop,
            Some("janbu") => Method::Janbu,
            Some("morgenstern_price") => Method::MorgensternPrice,
            None if is_circle => Method::Bishop,
            _ => Method::Spencer,
        },
        states_search: item.get("search").is_some(),
        width: numbers.input(item, "width"),
        classes: numbers.classes(item),
        samples: item.number("samples").map_or(10_000, |it| it as usize),
        seed: item.number("seed").map_or(1, |it| it as u64),
        above_ground: item.str("water_above_ground").map(|it| match it {
            "runs_off" => AboveGround::RunsOff,
            "artesian" => AboveGround::Artesian,
            _ => AboveGround::Ponded,
        }),
        ground: numbers.line(LineId::Ground, item, "ground"),
        base: numbers.line(LineId::Base, item, "base"),
        layers,
        water_table: numbers.line(LineId::WaterTable, item, "water_table"),
        water_rise: numbers.input_or(item, "water_rise", 0.0),
        water_weight: numbers.input_or(item, "water_weight", if units == Units::Us { 62.4 } else { 9.81 }),
        kh: numbers.input_or(item, "kh", 0.0),
        crack: item
            .get("tension_crack")
            .map(|it| ["depth", "water_depth"].map(|key| numbers.input_or(it, key, 0.0))),
        strip_loads: numbers.each(item.list("strip_loads"), Part::StripLoad, strip_load),
        line_loads: numbers.each(item.list("line_loads"), Part::LineLoad, line_load),
        nails: numbers.each(item.list("nails"), Part::Nail, |numbers, it| numbers.nails(it)),
        tried,
        slices: item.number("slices").map_or(40, |it| it as usize),
    };
    Stability {
        title: item.title(id),
        source: item.text("source"),
        layout,
        per_load: item.text("per_load"),
        is_sound: !numbers.reader.diagnostics.has_errors(),
        numbers: numbers.list,
        places: numbers.places,
    }
}

impl Numbers<'_, '_> {
    fn each<T>(
        &mut self,
        items: &[Item],
        part: fn(usize) -> Part,
        read: impl Fn(&mut Numbers, &Item) -> Option<T>,
    ) -> Vec<T> {
        self.places.extend(items.iter().enumerate().map(|(at, it)| (part(at), it.place.clone())));
        items.iter().filter_map(|it| read(self, it)).collect()
    }

    /// The ids of the soils that they name, and the layers.
    fn layers<'i>(
        &mut self,
        item: &'i Item,
        soils: Option<&Item>,
    ) -> (IndexSet<&'i str>, Vec<(usize, Line)>) {
        let (mut named, mut layers) = (IndexSet::new(), Vec::new());
        for (at, layer) in item.list("layers").iter().enumerate() {
            let Some((soil, id)) = layer.get("soil").and_then(|it| Some((it, it.as_str()?))) else {
                continue;
            };
            if soils.and_then(|all| all.get(id)).is_none() {
                self.reader.unknown(
                    "soil",
                    id,
                    &soil.place,
                    soils.into_iter().flat_map(Item::entries).map(|(id, _)| id.as_str()),
                );
            }
            let written = |it: &Item| it.place.text().split_whitespace().collect::<String>();
            match (at, layer.get("top")) {
                (0, Some(top)) if item.get("ground").map(written) != Some(written(top)) => {
                    self.refuse("the first layer's top is the ground", &top.key_place, "remove its `top`");
                }
                (1.., None) => self.refuse("each layer after the first needs its `top`", &layer.place, ""),
                _ => {}
            }
            layers.push((
                named.insert_full(id).0,
                if at == 0 { Vec::new() } else { self.line(LineId::Top(at), layer, "top") },
            ));
            self.places.push((Part::Line(LineId::Top(at)), layer.place.clone()));
        }
        (named, layers)
    }

    fn tried(&mut self, item: &Item) -> Tried {
        let Some(surface) = item.get("surface") else {
            return Tried::Search {
                is_general: item.str("search") == Some("general"),
                entry: self.several(item, "entry"),
                exit: self.several(item, "exit"),
                min_depth: self.input(item, "min_depth"),
                max_depth: self.input(item, "max_depth"),
            };
        };
        for (key, extra) in ["search", "entry", "exit", "min_depth", "max_depth"]
            .into_iter()
            .filter_map(|key| Some((key, item.get(key)?)))
        {
            self.refuse(format!("`{key}` does not go with one `surface`"), &extra.key_place, "");
        }
        self.locate(Part::Line(LineId::Surface), item, &["surface"]);
        self.reader.one_of(surface, &["circle", "points"]);
        self.needs(surface, "between", "circle");
        match self.several(surface, "circle") {
            Some(circle) => Tried::Circle { circle, between: self.several(surface, "between") },
            None => Tried::Points(self.line(LineId::Surface, surface, "points")),
        }
    }

    fn classes(&mut self, item: &Item) -> Vec<Class> {
        let Some(table) = item.get("classes") else { return Vec::new() };
        let mut all: Vec<(Class, &Item)> = table
            .entries()
            .filter_map(|(name, it)| Some((Class { name: name.clone(), from: it.as_number()? }, it)))
            .collect();
        all.sort_by(|(a, _), (b, _)| a.from.total_cmp(&b.from));
        self.places
            .extend(all.iter().enumerate().map(|(at, (_, it))| (Part::Class(at), it.key_place.clone())));
        if all.len() > MAX_CLASSES || all.first().is_none_or(|(first, _)| first.from != 0.0) {
            let hint = "give the volume at which each begins, as in `{ small = 0, large = 500 }`";
            self.refuse("there are up to 6 classes, and the smallest begins at 0", &table.key_place, hint);
        }
        all.into_iter().map(|(class, _)| class).collect()
    }
}
