//! Rows of nails.

use qra_format::Item;
use qra_stability::{Bond, Nail, Point};

use crate::numbers::{At, Number, Numbers};

#[derive(Debug, Clone)]
enum Heads {
    At([At; 2]),
    /// On the face.
    Levels(Vec<At>),
}

#[derive(Debug, Clone)]
enum Reach {
    Tip([At; 2]),
    Length { length: At, inclination: At },
}

#[derive(Debug, Clone)]
pub(crate) struct Rows {
    heads: Heads,
    reach: Reach,
    tensile: At,
    spacing: At,
    /// With the plate.
    bond: Option<[At; 2]>,
    is_active: bool,
    when: Option<At>,
}

impl Numbers<'_, '_> {
    pub(crate) fn nails(&mut self, item: &Item) -> Option<Rows> {
        for (key, needed) in [
            ("length", "inclination"),
            ("inclination", "length"),
            ("bond", "plate"),
            ("plate", "bond"),
            ("tip", "head"),
        ] {
            self.needs(item, key, needed);
        }
        let heads = match self.reader.one_of(item, &["head", "levels"])? {
            ("head", _) => Heads::At(self.several(item, "head")?),
            (_, levels) => Heads::Levels(levels.as_list().iter().map(|it| self.plain(it)).collect()),
        };
        let reach = match self.reader.one_of(item, &["tip", "length"])? {
            ("tip", _) => Reach::Tip(self.several(item, "tip")?),
            _ => Reach::Length {
                length: self.input(item, "length")?,
                inclination: self.input(item, "inclination")?,
            },
        };
        Some(Rows {
            heads,
            reach,
            tensile: self.input(item, "tensile")?,
            spacing: self.input(item, "spacing")?,
            bond: self.input(item, "bond").zip(self.input(item, "plate")).map(Into::into),
            is_active: item.str("mode") == Some("active"),
            when: item.get("when").map(|it| self.add(Number::Condition(it.formula()))),
        })
    }
}

/// Each point at which the ground passes through a level, with 1 if it rises with x there, or else -1.
fn at_level(ground: &[Point], level: f64) -> Vec<(Point, f64)> {
    let passes = |pair: &&[Point]| (pair[0].y <= level) != (pair[1].y <= level);
    let point = |pair: &[Point]| {
        let (from, to) = (pair[0], pair[1]);
        (
            Point { x: from.x + (to.x - from.x) * (level - from.y) / (to.y - from.y), y: level },
            (to.y - from.y).signum(),
        )
    };
    ground.windows(2).filter(passes).map(point).collect()
}

impl Rows {
    pub(crate) fn build(&self, ground: &[Point], value: &dyn Fn(At) -> f64) -> Result<Vec<Nail>, String> {
        if self.when.is_some_and(|it| value(it) == 0.0) {
            return Ok(Vec::new());
        }
        let on_face = |&level: &At| match at_level(ground, value(level))[..] {
            [one] => Ok(one),
            ref others => {
                let often = if others.is_empty() { "nowhere" } else { "more than once" };
                Err(format!(
                    "nails cannot be set at the level {}, which the ground passes through {often}; their `when` can leave them out",
                    qra_stats::brief(value(level))
                ))
            }
        };
        let heads: Vec<(Point, f64)> = match &self.heads {
            Heads::Levels(levels) => levels.iter().map(on_face).collect::<Result<_, _>>()?,
            Heads::At(head) => {
                let head = Point::from(head.map(value));
                let nearest = at_level(ground, head.y)
                    .into_iter()
                    .min_by(|(a, _), (b, _)| (a.x - head.x).abs().total_cmp(&(b.x - head.x).abs()));
                vec![(head, nearest.map_or(0.0, |(_, inwards)| inwards))]
            }
        };
        let nail = |(head, inwards): (Point, f64)| {
            let tip = match self.reach {
                Reach::Tip(tip) => Point::from(tip.map(value)),
                Reach::Length { length, inclination } => {
                    if inwards == 0.0 || value(length) <= 0.0 || value(inclination).abs() >= 90.0 {
                        return Err("a nail needs a head on a face, a length above 0, and an inclination below 90 degrees".to_owned());
                    }
                    let (sin, cos) = value(inclination).to_radians().sin_cos();
                    Point { x: head.x + inwards * value(length) * cos, y: head.y - value(length) * sin }
                }
            };
            let bond = self
                .bond
                .map(|[per_length, plate]| Bond { per_length: value(per_length), plate: value(plate) });
            Ok(Nail {
                head,
                tip,
                tensile: value(self.tensile),
                spacing: value(self.spacing),
                bond,
                is_active: self.is_active,
            })
        };
        heads.into_iter().map(nail).collect()
    }
}
