//! What is found for one set of values.

use std::sync::{Arc, Mutex, PoisonError};

use qra_expr::Function;
use qra_functions::law::Law;
use qra_ground::{At, Built, Layout, Stability, Units};
use qra_stability::{AboveGround, Analysis, Fault, LineId, Mass, Missed, Part, Property, Reliability};

use crate::once::Once;

/// One analysis. Its arguments are the values of its numbers, then the parameters of each that is random.
pub struct Solver {
    layout: Layout,
    numbers: usize,
    laws: Vec<(At, Law)>,
    /// The parts of [`Stability::places`], in that order.
    parts: Vec<Part>,
    factors: Once<Result<Factors, Fault>>,
    chances: Once<Result<Chances, Fault>>,
    second_opinions: Once<Vec<Fault>>,
    missed: Once<Missed>,
    /// With its arguments. An analysis holds all its trials, so only the last is kept.
    last: Mutex<Option<(Vec<f64>, Arc<Analysis>)>>,
}

/// What is found with each soil at its stated values.
pub struct Factors {
    /// The weakest of each class.
    pub classes: Vec<Option<Mass>>,
    pub critical: Mass,
    pub tried: usize,
    pub unsolved: usize,
    pub width: Option<f64>,
    /// The area at which each class begins.
    pub(crate) least_areas: Vec<f64>,
    /// In each class, the area of the largest mass that fails.
    pub(crate) largest_failing: Vec<Option<f64>>,
    /// The places of the soils in seams that its circles cannot follow.
    pub seams: Vec<usize>,
    doubts: Vec<Fault>,
}

/// None if no soil is random.
pub type Chances = Option<Reliability>;

impl Solver {
    pub fn new(written: &Stability, laws: Vec<(At, Law)>) -> Self {
        Self {
            layout: written.layout.clone(),
            numbers: written.numbers.len(),
            laws,
            parts: written.places.iter().map(|(part, _)| *part).collect(),
            factors: Once::default(),
            chances: Once::default(),
            second_opinions: Once::default(),
            missed: Once::default(),
            last: Mutex::default(),
        }
    }

    pub(crate) fn is_random(&self) -> bool {
        !self.laws.is_empty()
    }

    /// The law of a number that is random, with its parameters.
    pub fn law<'a>(&self, number: At, arguments: &'a [f64]) -> Option<(Law, &'a [f64])> {
        let at = self.laws.iter().position(|(it, _)| *it == number)?;
        let start = self.numbers + self.laws[..at].iter().map(|(_, law)| law.arity()).sum::<usize>();
        Some((self.laws[at].1, &arguments[start..]))
    }

    pub fn build(&self, arguments: &[f64]) -> Result<Built, Fault> {
        let whole = |message: String| Part::Whole.fault(message);
        if !arguments.iter().all(|it| it.is_finite()) {
            return Err(whole("one of its inputs has no value".into()));
        }
        let distribution =
            |number: At| self.law(number, arguments).map(|(law, parameters)| law.build(parameters));
        self.laws
            .iter()
            .filter_map(|(number, _)| distribution(*number))
            .try_for_each(|it| it.map(drop))
            .map_err(whole)?;
        self.layout.build(arguments, &|number| distribution(number)?.ok())
    }

    pub fn analysis(&self, arguments: &[f64]) -> Result<Arc<Analysis>, Fault> {
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = last().as_ref().filter(|(own, _)| own == arguments) {
            return Ok(known.clone());
        }
        let analysis = Arc::new(self.build(arguments)?.solve()?);
        *last() = Some((arguments.to_vec(), analysis.clone()));
        Ok(analysis)
    }

    pub fn factors(&self, arguments: &[f64]) -> Arc<Result<Factors, Fault>> {
        self.factors.get(arguments, || {
            let built = self.build(arguments)?;
            let analysis = self.analysis(arguments)?;
            Ok(Factors {
                doubts: self.doubts_of(&analysis),
                tried: analysis.tried(),
                unsolved: analysis.unsolved(),
                width: built.width,
                least_areas: (0..analysis.classes.len())
                    .map(|class| analysis.problem.areas_of(class).from)
                    .collect(),
                largest_failing: analysis.largest_failing(),
                seams: analysis.seams(),
                classes: analysis.classes.clone(),
                critical: analysis.critical.clone(),
            })
        })
    }

    pub fn chances(&self, arguments: &[f64]) -> Arc<Result<Chances, Fault>> {
        self.chances.get(arguments, || {
            let built = self.build(arguments)?;
            let Layout { samples, seed, .. } = self.layout;
            built
                .is_random()
                .then(|| self.analysis(arguments)?.reliability(&built.scatters, samples, seed))
                .transpose()
        })
    }

    fn doubts_of(&self, analysis: &Analysis) -> Vec<Fault> {
        let mut doubts = analysis.doubts();
        for doubt in &mut doubts {
            for (class, number) in self.layout.classes.iter().zip(1..) {
                doubt.message =
                    doubt.message.replace(&format!("class {number}"), &format!("the class '{}'", class.name));
            }
        }
        let is_pond = |it: &Fault| it.part == Part::Line(LineId::WaterTable);
        doubts.retain(|it| !is_pond(it) || self.layout.above_ground != Some(AboveGround::Ponded));
        doubts.iter_mut().filter(|it| is_pond(it)).for_each(|it| it.message += "; set `water_above_ground`");
        let heavy = analysis.problem.slope.soils.iter().position(|soil| soil.unit_weight > 50.0);
        doubts.extend(heavy.filter(|_| self.layout.units == Units::Si).map(|at| Fault {
            part: Part::Soil(at, Property::UnitWeight),
            message: "no soil weighs so much in kN/m³; for feet and pounds, set `units = \"us\"`".into(),
        }));
        doubts
    }

    /// Each other reason to doubt what is found.
    pub fn doubts(&self, arguments: &[f64]) -> Vec<Fault> {
        let (factors, chances) = (self.factors(arguments), self.chances(arguments));
        let second_opinions = self
            .second_opinions
            .get(arguments, || self.analysis(arguments).map_or(Vec::new(), |it| it.second_opinions()));
        let of_chances = chances.iter().flatten().flat_map(|it| &it.doubts);
        factors
            .iter()
            .flat_map(|it| &it.doubts)
            .chain(second_opinions.iter())
            .chain(of_chances)
            .cloned()
            .collect()
    }

    /// What a general search finds that its circles miss.
    pub fn missed_by_circles(&self, arguments: &[f64]) -> Arc<Missed> {
        let chances = self.chances(arguments);
        self.missed.get(arguments, || {
            let (Ok(analysis), Ok(built)) = (self.analysis(arguments), self.build(arguments)) else {
                return Missed::default();
            };
            analysis.missed_by_circles(chances.iter().flatten().next().map(|it| (&built.scatters[..], it)))
        })
    }

    /// The place of a fault's part among those of [`Stability::places`].
    pub(crate) fn blame(&self, fault: &Fault) -> usize {
        self.parts.iter().position(|it| *it == fault.part).unwrap_or(0)
    }
}

/// Its value is the factor of safety.
impl Function for Solver {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        self.factors(arguments).as_ref().as_ref().map(|it| it.critical.factor).map_err(ToString::to_string)
    }

    fn faulty_argument(&self, arguments: &[f64]) -> Option<usize> {
        self.factors(arguments).as_ref().as_ref().err().map(|fault| self.blame(fault))
    }
}
