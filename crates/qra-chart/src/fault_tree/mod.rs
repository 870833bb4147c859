//! A fault tree in the standard symbols, on as many sheets as it needs.

mod layout;
mod symbols;

use qra_results::{GateInput, Logic};
use qra_stats::{as_given, significant};

use crate::canvas::{Canvas, Point, Type, WIDTH, draw, rectangle};
use crate::style::{Style, WHITE, tint};
use layout::{BOX, GATE_ROW, Item, LEAF_ROW, Planner, Sheet};
use symbols::{HEIGHT as SYMBOL, LINE, Symbol};

/// A larger tree is drawn only this far.
const MAX_SHEETS: usize = 24;
const SMALL: Type = Type::new(7.0);

/// The sheets of one drawn tree.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TreeSheets {
    /// Each sheet's SVG and the name of the gate at its top. A transfer symbol holds the number of its sheet,
    /// from 1.
    pub sheets: Vec<(String, String)>,
    /// Whether every gate is on one of them.
    pub complete: bool,
}

/// Draws the tree under the gate `top`.
pub fn fault_tree(logic: &Logic, top: usize, style: &Style) -> TreeSheets {
    let mut planner = Planner::new(logic, top);
    let mut sheets = Vec::new();
    while sheets.len() < MAX_SHEETS
        && let Some(sheet) = planner.next_sheet()
    {
        let number = sheets.len() + 1;
        let svg = draw(style, sheet.height() + 2.0, |canvas| {
            let column = (WIDTH / sheet.columns() as f64).min(132.0);
            let painter = Painter { canvas, logic, sheet: &sheet, column };
            let x = painter.subtree(0, (WIDTH - column * sheet.columns() as f64) / 2.0, 1.0);
            if number > 1 {
                // The sheet's own number, beside its top.
                let side = if x > WIDTH / 2.0 { -1.0 } else { 1.0 };
                let (edge, y) = (x + side * (column / 2.0 - 4.0), 1.0 + BOX / 2.0);
                canvas.line(&[(edge, y), (edge + side * 16.0, y)], LINE);
                Symbol::Transfer(number.to_string()).draw(canvas, (edge + side * 21.0, y - SYMBOL / 2.0));
            }
            f64::INFINITY
        });
        sheets.push((svg, logic.gates[sheet.gates[0].gate].name.clone()));
    }
    TreeSheets { complete: planner.next_sheet().is_none(), sheets }
}

struct Painter<'c, 'a> {
    canvas: &'c Canvas<'a>,
    logic: &'c Logic,
    sheet: &'c Sheet<'c>,
    column: f64,
}

impl Painter<'_, '_> {
    /// Draws a gate and all under it from a left edge, and gives the x of its centre.
    fn subtree(&self, index: usize, left: f64, top: f64) -> f64 {
        let placed = &self.sheet.gates[index];
        let (bus, below) = (top + GATE_ROW - 7.0, top + GATE_ROW);
        let (mut edge, mut drops) = (left, Vec::new());
        for &child in &placed.children {
            drops.push(self.subtree(child, edge, below));
            edge += self.sheet.columns_of(child) as f64 * self.column;
        }
        drops.iter().for_each(|&x| self.canvas.line(&[(x, bus), (x, below)], LINE));
        for stack in self.sheet.stacks(index) {
            // One leaf hangs from the bus; several hang from a stem at their side.
            let stem = if stack.len() == 1 { edge + self.column / 2.0 } else { edge + 4.0 };
            let inset = if stack.len() == 1 { 4.0 } else { 10.0 };
            let end = if stack.len() == 1 {
                below
            } else {
                below + (stack.len() - 1) as f64 * LEAF_ROW + BOX / 2.0
            };
            self.canvas.line(&[(stem, bus), (stem, end)], LINE);
            for (row, item) in stack.iter().enumerate() {
                let y = below + row as f64 * LEAF_ROW;
                if stack.len() > 1 {
                    self.canvas.line(&[(stem, y + BOX / 2.0), (edge + inset, y + BOX / 2.0)], LINE);
                }
                self.leaf(item, (edge + inset, y), self.column - inset - 4.0);
            }
            drops.push(stem);
            edge += self.column;
        }
        let x = f64::midpoint(left, edge.max(left + self.column));
        let (first, last) =
            drops.iter().fold((x, x), |(least, most), &drop| (least.min(drop), most.max(drop)));
        self.canvas.line(&[(first, bus), (last, bus)], LINE);
        self.canvas.line(&[(x, top + BOX), (x, bus)], LINE);

        let gate = &self.logic.gates[placed.gate];
        let name = if placed.continued { format!("{} (continued)", gate.name) } else { gate.name.clone() };
        self.labelled_box(
            &name,
            gate.label.as_deref(),
            (x - self.column / 2.0 + 4.0, top),
            self.column - 8.0,
            tint(self.canvas.accent, 0.1),
        );
        Symbol::Gate(gate.connective, gate.inputs.len()).draw(self.canvas, (x, top + BOX + 4.0));
        x
    }

    fn leaf(&self, item: &Item, (left, top): Point, width: f64) {
        let sheet = |number: usize| {
            Symbol::Transfer(if number > MAX_SHEETS { "…".into() } else { number.to_string() })
        };
        let (name, label, symbol, figure) = match *item {
            Item::Input(GateInput::Event(name)) => {
                let event = &self.logic.events[name];
                let figure = [as_given(event.probability), significant(event.probability)]
                    .into_iter()
                    .min_by_key(|text| text.chars().count());
                let (symbol, figure) = match event.input {
                    None => (Symbol::House, Some((event.probability == 1.0).to_string())),
                    Some(_) if event.undeveloped => (Symbol::Undeveloped, figure),
                    Some(_) => (Symbol::Basic, figure),
                };
                (name.as_str(), event.label.as_deref(), symbol, figure)
            }
            Item::Input(input) => {
                ("", Some("Constant"), Symbol::House, Some((*input == GateInput::Constant(true)).to_string()))
            }
            Item::Transfer(gate, number) => (
                self.logic.gates[gate].name.as_str(),
                self.logic.gates[gate].label.as_deref(),
                sheet(number),
                None,
            ),
            Item::More(number) => ("", Some("Further inputs of this gate"), sheet(number), None),
        };
        self.labelled_box(name, label, (left, top), width, WHITE);
        let x = left + (width / 2.0).min(width - 50.0);
        self.canvas.line(&[(x, top + BOX), (x, top + BOX + 3.0)], LINE);
        symbol.draw(self.canvas, (x, top + BOX + 2.0));
        figure.inspect(|figure| self.canvas.text(figure, (x + 11.0, top + BOX + 2.0 + SYMBOL / 2.0), SMALL));
    }

    fn labelled_box(
        &self,
        name: &str,
        label: Option<&str>,
        (left, top): Point,
        width: f64,
        fill: crate::Colour,
    ) {
        let canvas = self.canvas;
        canvas.shape(&rectangle((left, top), (left + width, top + BOX)), fill, LINE);
        let (x, room) = (left + width / 2.0, width - 5.0);
        let bold = SMALL.bold().centred();
        let Some(label) = label else {
            return canvas.lines(&canvas.wrap(name, room, 4, bold), (x, top + BOX / 2.0), bold);
        };
        canvas.text(&canvas.shorten(name, room, bold), (x, top + 6.0), bold);
        let (usual, smaller) = (SMALL.centred(), Type::new(5.8).centred());
        let (set, most) =
            if canvas.wrap(label, room, 4, usual).len() <= 3 { (usual, 3) } else { (smaller, 4) };
        canvas.lines(&canvas.wrap(label, room, most, set), (x, top + 5.0 + BOX / 2.0), set);
    }
}
