//! Nelder and Mead's descent in three dimensions. It needs no gradient, and follows the creases that layers and
//! corners leave in the factor of safety.

pub(super) type Place = [f64; 3];

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub place: Place,
    pub cost: f64,
}

/// Stops when the simplex is `shrink` times its first size, or after 120 moves.
pub(super) fn descend(start: Place, steps: Place, shrink: f64, cost: &mut dyn FnMut(Place) -> f64) -> Corner {
    let mut at = |place: Place| Corner { place, cost: cost(place) };
    let mut corners: [Corner; 4] = std::array::from_fn(|corner| {
        at(std::array::from_fn(|axis| start[axis] + if axis + 1 == corner { steps[axis] } else { 0.0 }))
    });
    for _ in 0..120 {
        corners.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let [best, second, third, worst] = corners;
        let is_near = |it: &Corner| {
            (0..3).all(|axis| (it.place[axis] - best.place[axis]).abs() <= shrink * steps[axis].abs())
        };
        if corners.iter().all(is_near) {
            break;
        }
        let beyond = |share: f64| {
            std::array::from_fn(|axis| {
                let centre = (best.place[axis] + second.place[axis] + third.place[axis]) / 3.0;
                centre + share * (centre - worst.place[axis])
            })
        };
        let reflected = at(beyond(1.0));
        let better = |other: Corner| if other.cost < reflected.cost { other } else { reflected };
        corners[3] = match reflected.cost {
            it if it < best.cost => better(at(beyond(2.0))),
            it if it < third.cost => reflected,
            it if it < worst.cost => better(at(beyond(0.5))),
            _ => at(beyond(-0.5)),
        };
        if corners[3].cost >= worst.cost {
            for (corner, old) in corners[1..].iter_mut().zip([second, third, worst]) {
                *corner = at(std::array::from_fn(|axis| 0.5 * (old.place[axis] + best.place[axis])));
            }
        }
    }
    corners.into_iter().fold(corners[0], |best, it| if it.cost < best.cost { it } else { best })
}
