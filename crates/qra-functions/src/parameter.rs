//! The arguments of a built-in function: each has a name, a unit and a type.

/// What an argument is measured in. Nothing is converted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    /// A count, a ratio or a coefficient.
    Pure,
    /// From 0 to 1.
    Fraction,
    Percent,
    Degrees,
    Metres,
    SquareMetres,
    CubicMetres,
    Kilopascals,
    KilonewtonsPerCubicMetre,
    KilonewtonsPerMetre,
    KilometresPerHour,
    Minutes,
    Hours,
    Seconds,
    Years,
    PerYear,
}

impl Unit {
    pub(crate) fn symbol(self) -> Option<&'static str> {
        Some(match self {
            Self::Pure => return None,
            Self::Fraction => "0 to 1",
            Self::Percent => "%",
            Self::Degrees => "degrees",
            Self::Metres => "m",
            Self::SquareMetres => "m²",
            Self::CubicMetres => "m³",
            Self::Kilopascals => "kPa",
            Self::KilonewtonsPerCubicMetre => "kN/m³",
            Self::KilonewtonsPerMetre => "kN/m",
            Self::KilometresPerHour => "km/h",
            Self::Minutes => "minutes",
            Self::Hours => "hours",
            Self::Seconds => "s",
            Self::Years => "years",
            Self::PerYear => "per year",
        })
    }
}

/// An argument as the compiler and the manual see it.
#[derive(Debug, Clone)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) unit: Unit,
    /// The words that it may be; it is passed as the word's place. Empty for a number.
    pub choices: Vec<&'static str>,
    pub(crate) is_optional: bool,
}

/// An argument as its function sees it.
pub(crate) trait Typed: Copy + Send + Sync + 'static {
    type Value;

    fn parameter(self) -> Parameter;

    /// `given` is none only for an optional argument: the compiler has counted the others.
    fn read(self, given: Option<f64>) -> Self::Value;
}

#[derive(Clone, Copy)]
pub(crate) struct Number(&'static str, Unit);

#[derive(Clone, Copy)]
pub(crate) struct Choice<T: 'static>(&'static str, &'static [(&'static str, T)]);

#[derive(Clone, Copy)]
pub(crate) struct Optional<T>(T);

pub(crate) const fn number(name: &'static str, unit: Unit) -> Number {
    Number(name, unit)
}

/// One of some words, each with what it stands for.
pub(crate) const fn choice<T>(name: &'static str, words: &'static [(&'static str, T)]) -> Choice<T> {
    Choice(name, words)
}

/// A last argument that may be left out.
pub(crate) const fn optional<T>(argument: T) -> Optional<T> {
    Optional(argument)
}

impl Typed for Number {
    type Value = f64;

    fn parameter(self) -> Parameter {
        let Self(name, unit) = self;
        Parameter { name, unit, choices: Vec::new(), is_optional: false }
    }

    fn read(self, given: Option<f64>) -> f64 {
        given.unwrap_or(f64::NAN)
    }
}

impl<T: Copy + Sync> Choice<T> {
    /// What a word stands for. The format has refused any but its own.
    pub(crate) fn meaning(self, word: &str) -> T {
        let Self(_, words) = self;
        self.read(words.iter().position(|(known, _)| *known == word).map(|place| place as f64))
    }
}

impl<T: Copy + Sync> Typed for Choice<T> {
    type Value = T;

    fn parameter(self) -> Parameter {
        let Self(name, words) = self;
        Parameter {
            choices: words.iter().map(|(word, _)| *word).collect(),
            ..number(name, Unit::Pure).parameter()
        }
    }

    fn read(self, given: Option<f64>) -> T {
        let Self(_, words) = self;
        let (_, meaning) = words[given.map_or(0, |place| place as usize)];
        meaning
    }
}

impl<T: Typed> Typed for Optional<T> {
    type Value = Option<T::Value>;

    fn parameter(self) -> Parameter {
        Parameter { is_optional: true, ..self.0.parameter() }
    }

    fn read(self, given: Option<f64>) -> Self::Value {
        given.map(|_| self.0.read(given))
    }
}

/// All the arguments of one function: one alone, or a tuple.
pub(crate) trait Signature: Copy + Send + Sync + 'static {
    type Values;

    fn parameters(self) -> Vec<Parameter>;

    fn values(self, given: &[f64]) -> Self::Values;
}

impl<T: Typed> Signature for T {
    type Values = T::Value;

    fn parameters(self) -> Vec<Parameter> {
        vec![self.parameter()]
    }

    fn values(self, given: &[f64]) -> T::Value {
        self.read(given.first().copied())
    }
}

macro_rules! tuple_signature {
    ($($type:ident $place:tt),+) => {
        impl<$($type: Typed),+> Signature for ($($type),+) {
            type Values = ($($type::Value),+);

            fn parameters(self) -> Vec<Parameter> {
                vec![$(self.$place.parameter()),+]
            }

            fn values(self, given: &[f64]) -> Self::Values {
                ($(self.$place.read(given.get($place).copied())),+)
            }
        }
    };
}

tuple_signature!(A 0, B 1);
tuple_signature!(A 0, B 1, C 2);
tuple_signature!(A 0, B 1, C 2, D 3);
tuple_signature!(A 0, B 1, C 2, D 3, E 4);
tuple_signature!(A 0, B 1, C 2, D 3, E 4, F 5);
tuple_signature!(A 0, B 1, C 2, D 3, E 4, F 5, G 6);
tuple_signature!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);
tuple_signature!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8);
tuple_signature!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10, L 11);
