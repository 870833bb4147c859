//! The standard symbols of a fault tree.

use std::f64::consts::{PI, TAU};

use qra_fault_tree::Connective;

use crate::canvas::{Canvas, Pen, Point, Type};
use crate::style::{INK, WHITE};

pub(super) const LINE: Pen = Pen::solid(INK, 0.7);
pub(super) const HEIGHT: f64 = 17.0;

pub(super) enum Symbol {
    /// With the number of its inputs.
    Gate(Connective, usize),
    Basic,
    Undeveloped,
    House,
    /// With the number of its sheet.
    Transfer(String),
}

/// Points along a curve, for `t` from 0 to 1.
fn curve(at: impl Fn(f64) -> Point) -> impl Iterator<Item = Point> {
    (0..=16).map(move |step| at(f64::from(step) / 16.0))
}

impl Symbol {
    /// Draws it hanging from a point.
    pub(super) fn draw(&self, canvas: &Canvas, (x, y): Point) {
        let shape = |outline: Vec<Point>| {
            canvas.shape(&outline.iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(), WHITE, LINE)
        };
        let circle = |centre: f64, radius: f64| {
            shape(
                (0..32)
                    .map(|k| TAU * f64::from(k) / 32.0)
                    .map(|a| (radius * a.sin(), centre - radius * a.cos()))
                    .collect(),
            )
        };
        let hollow = |depth: f64| curve(move |t| (12.0 - 24.0 * t, depth - 4.0 * (PI * t).sin()));
        let shield = || {
            let side = |t: f64| (12.0 * (2.0 * t - t * t), 20.0 * (0.45 * t + 0.55 * t * t));
            shape(
                curve(side)
                    .chain(hollow(20.0))
                    .chain(curve(|t| side(1.0 - t)).map(|(dx, dy)| (-dx, dy)))
                    .collect(),
            );
        };
        let inscribe = |text: &str, dy| {
            canvas.text(text, (x, y + dy), Type::new(if text.len() > 3 { 5.0 } else { 6.0 }).centred())
        };
        match self {
            Self::Gate(Connective::And, _) => {
                shape(
                    curve(|t| (-11.0 * (PI * t).cos(), 11.0 - 11.0 * (PI * t).sin()))
                        .chain([(11.0, 19.0), (-11.0, 19.0)])
                        .collect(),
                );
                inscribe("AND", 11.5);
            }
            Self::Gate(Connective::Or, _) => {
                shield();
                inscribe("OR", 10.5);
            }
            Self::Gate(Connective::AtLeast(k), inputs) => {
                shield();
                inscribe(&format!("{k}/{inputs}"), 10.5);
            }
            Self::Gate(Connective::Xor, _) => {
                shield();
                canvas.line(&hollow(23.0).map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(), LINE);
                inscribe("XOR", 11.0);
            }
            Self::Gate(Connective::Not, _) => {
                shape(vec![(0.0, 4.0), (13.0, 21.0), (-13.0, 21.0)]);
                circle(2.0, 2.2);
                inscribe("NOT", 17.0);
            }
            Self::Basic => circle(HEIGHT / 2.0, 7.5),
            Self::Undeveloped => {
                shape(vec![(0.0, 0.5), (9.5, HEIGHT / 2.0), (0.0, HEIGHT - 0.5), (-9.5, HEIGHT / 2.0)])
            }
            Self::House => {
                shape(vec![(0.0, 0.5), (7.5, 6.5), (7.5, HEIGHT - 1.0), (-7.5, HEIGHT - 1.0), (-7.5, 6.5)])
            }
            Self::Transfer(number) => {
                shape(vec![(0.0, 0.0), (10.5, HEIGHT), (-10.5, HEIGHT)]);
                canvas.text(number, (x, y + 12.0), Type::new(7.0).bold().centred());
            }
        }
    }
}
