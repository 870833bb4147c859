//! Deaths in building collapse, after Hingorani, Tanner, Prieto and Lara, "Modeling the expected lethality of
//! building structures". Areas are in m². Their data leave out collapses in large natural disasters.

use qra_stats::require::{self, non_negative, positive};
use qra_stats::{OutOfRange, Probability};

/// What falls.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Element {
    /// CE1: floors, roofs, balconies and the like.
    Floors,
    /// CE2: a frame roof over a hall or grandstand, which leaves spaces to survive in.
    FrameRoof,
}

/// Table 1: how crowded the area is. A bound belongs to the lower class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ConsequenceClass {
    /// Up to 0.01 people to the m².
    CC1 = 1,
    /// Up to 0.1.
    CC2,
    /// More.
    CC3,
}

/// Table 3: how large the area is. A bound belongs to the lower class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DamageClass {
    /// Up to 100 m².
    DC1 = 1,
    /// Up to 500 m².
    DC2,
    /// More.
    DC3,
}

/// A value that is on a bound but for rounding, as 540 × 0.1 people in 540 m² are, does not exceed it.
fn exceeds(value: f64, bound: f64) -> bool {
    value > bound * (1.0 + 1e-12)
}

/// Equation 1: the affected area, from the building's whole area and the storeys or dwellings that collapse.
pub fn affected_area(area: f64, collapsed: f64, all: f64) -> Result<f64, OutOfRange> {
    Ok(positive("the area", area)?
        * require::fraction("the share that collapses", collapsed / positive("the number of storeys", all)?)?)
}

/// Equation 2: those at risk, from the building's standard occupancy, the share of it present, and the damage
/// ratio.
pub fn affected_occupants(
    standard: f64,
    present: Probability,
    damage_ratio: Probability,
) -> Result<f64, OutOfRange> {
    Ok(non_negative("the occupancy", standard)? * present.get() * damage_ratio.get())
}

/// Table 2: the mean and the coefficient of variation of one occupant's chance of death.
pub fn lethality(element: Element, storeys: Option<f64>) -> Result<(f64, f64), OutOfRange> {
    Ok(match (element, storeys.map(|storeys| positive("the number of storeys", storeys)).transpose()?) {
        (Element::FrameRoof, _) => (0.15, 0.90),
        (Element::Floors, None) => (0.35, 0.90),
        (Element::Floors, Some(..=2.0)) => (0.25, 1.15),
        (Element::Floors, Some(_)) => (0.45, 0.65),
    })
}

/// Equation 4: equation 3 at the class's typical occupancy. The authors find it about 20% low, with a scatter
/// of 60%.
pub fn fatalities_by_class(area: f64, class: ConsequenceClass, element: Element) -> Result<f64, OutOfRange> {
    let area_each = match class {
        ConsequenceClass::CC1 => 300.0,
        ConsequenceClass::CC2 => 30.0,
        ConsequenceClass::CC3 => 3.0,
    };
    Ok(Collapse::new(area, area / area_each)?.regression(element))
}

/// An affected area with its occupants.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Collapse {
    area: f64,
    occupants: f64,
}

impl Collapse {
    /// The area, with the people who are in it when it falls.
    pub fn new(area: f64, occupants: f64) -> Result<Self, OutOfRange> {
        let area = positive("the affected area", area)?;
        require::that(
            "the number of occupants",
            occupants,
            (0.0..=1e6).contains(&occupants),
            "from 0 to 1,000,000",
        )?;
        Ok(Self { area, occupants })
    }

    /// Its consequence class.
    pub fn consequence_class(&self) -> ConsequenceClass {
        match self.occupants / self.area {
            crowding if exceeds(crowding, 0.1) => ConsequenceClass::CC3,
            crowding if exceeds(crowding, 0.01) => ConsequenceClass::CC2,
            _ => ConsequenceClass::CC1,
        }
    }

    /// Its damage class.
    pub fn damage_class(&self) -> DamageClass {
        match self.area {
            area if exceeds(area, 500.0) => DamageClass::DC3,
            area if exceeds(area, 100.0) => DamageClass::DC2,
            _ => DamageClass::DC1,
        }
    }

    /// Equation 3 as published: 0.26 A^0.19 O^0.7 0.38^CE, and at least 1. It can exceed the occupants.
    pub fn regression(&self, element: Element) -> f64 {
        (0.26
            * self.area.powf(0.19)
            * self.occupants.powf(0.7)
            * if element == Element::FrameRoof { 0.38 } else { 1.0 })
        .max(1.0)
    }

    /// The deaths given that there is at least one: equation 3, but no more than the occupants.
    pub fn fatalities(&self, element: Element) -> f64 {
        self.regression(element).min(self.occupants)
    }

    /// [`Self::fatalities`] times equation 6's chance of any death.
    pub fn expected_fatalities(&self, element: Element) -> f64 {
        self.fatalities(element) * self.power_law(1.0).get()
    }

    /// Equation 6: the chance of `n` or more deaths, 13.83 N^−1.04 exp(CC + DC), capped at 1 and ended at the
    /// occupants. The authors find it about 11% low, with a scatter of 38%.
    pub fn exceedance(&self, n: f64) -> Result<Probability, OutOfRange> {
        require::that("the number of deaths", n, n >= 1.0, "1 or more")?;
        Ok(if exceeds(n, self.occupants) { Probability::ZERO } else { self.power_law(n) })
    }

    /// The chances of at least 1, 2 and more deaths. A fraction of an occupant is one who is there that
    /// often.
    pub fn exceedances(&self) -> impl Iterator<Item = Probability> + '_ {
        let there = |n: f64| Probability::new(self.occupants + 1.0 - n).unwrap_or(Probability::ONE);
        (1..=self.occupants.ceil() as u32).map(f64::from).map(move |n| self.power_law(n) * there(n))
    }

    fn power_law(&self, n: f64) -> Probability {
        let crowding = [-2.566, -2.306, 0.0][self.consequence_class() as usize - 1];
        let size = [-1.883, -0.632, 0.0][self.damage_class() as usize - 1];
        Probability::new(13.83 * n.powf(-1.04) * f64::exp(crowding + size)).unwrap_or(Probability::ONE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn close(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-12, "found {found:e}, expected {expected:e}");
    }

    fn collapse(area: f64, occupants: f64) -> Collapse {
        Collapse::new(area, occupants).unwrap()
    }

    #[test]
    fn a_bound_belongs_to_the_lower_class_even_after_rounding() {
        use ConsequenceClass::*;
        use DamageClass::*;
        let crowding =
            [5.4, 5.5, 540.0 * 0.1, 54.000_000_1].map(|people| collapse(540.0, people).consequence_class());
        assert_eq!(crowding, [CC1, CC2, CC2, CC3]);
        let sizes =
            [100.0, 100.000_001, 500.0_f64.next_up(), 501.0].map(|area| collapse(area, 1.0).damage_class());
        assert_eq!(sizes, [DC1, DC2, DC2, DC3]);
    }

    #[test]
    fn equations_1_and_2_are_products() {
        close(affected_area(1800.0, 3.0, 10.0).unwrap(), 540.0);
        assert!(affected_area(1800.0, 11.0, 10.0).is_err());
        let [present, damaged] = [0.5, 0.3].map(|share| Probability::new(share).unwrap());
        close(affected_occupants(120.0, present, damaged).unwrap(), 18.0);
        assert!(Collapse::new(0.0, 1.0).is_err() && Collapse::new(1.0, -1.0).is_err());
    }

    #[test]
    fn table_2() {
        assert_eq!(lethality(Element::FrameRoof, Some(9.0)), Ok((0.15, 0.90)));
        let floors = [None, Some(2.0), Some(3.0)].map(|storeys| lethality(Element::Floors, storeys).unwrap());
        assert_eq!(floors, [(0.35, 0.90), (0.25, 1.15), (0.45, 0.65)]);
        assert!(lethality(Element::Floors, Some(0.0)).is_err());
    }

    /// Here and below, the expected values are the paper's equations, worked separately.
    #[test]
    fn equations_3_and_4() {
        close(collapse(2000.0, 400.0).fatalities(Element::Floors), 73.048456040667);
        close(collapse(2000.0, 400.0).fatalities(Element::FrameRoof), 0.38 * 73.048456040667);
        assert_eq!(collapse(10.0, 2.0).fatalities(Element::Floors), 1.0);
        assert_eq!(collapse(1e5, 2.0).fatalities(Element::Floors), 2.0);
        use ConsequenceClass::*;
        for (class, expected) in [(CC1, 5.9652189161342), (CC2, 29.896915665584), (CC3, 149.83952456422)] {
            close(fatalities_by_class(3000.0, class, Element::Floors).unwrap(), expected);
        }
    }

    #[test]
    fn equation_6_is_capped_at_1_and_ends_at_the_occupants() {
        let chance = |area, occupants, n| collapse(area, occupants).exceedance(n).unwrap().get();
        close(chance(100.0, 1.0, 1.0), 0.16167617656599);
        close(chance(400.0, 20.0, 1.0), 0.73259675774968);
        close(chance(2000.0, 400.0, 20.0), 0.61341018772777);
        assert_eq!([chance(2000.0, 400.0, 1.0), chance(400.0, 20.0, 21.0)], [1.0, 0.0]);
        assert!(collapse(400.0, 20.0).exceedance(0.5).is_err());
        close(collapse(400.0, 20.0).expected_fatalities(Element::Floors), 0.73259675774968 * 6.6082390239629);
    }

    #[test]
    fn a_fraction_of_an_occupant_is_there_that_often() {
        let chances: Vec<f64> = collapse(101.0, 1.25).exceedances().map(Probability::get).collect();
        assert_eq!(chances.len(), 2);
        close(chances[0], 0.73259675774968);
        close(chances[1], 0.25 * 0.35628193044171);
    }
}
