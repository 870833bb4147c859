//! One function of the catalogue, and how it is defined.

use std::sync::Arc;

use qra_expr::Function;
use qra_stats::OutOfRange;

use crate::about::{About, Argument, Equation, Explained, Spreadsheet, Status};
use crate::parameter::{Parameter, Signature, Unit};
use crate::slips;

type OfArguments<T> = Arc<dyn Fn(&[f64]) -> T + Send + Sync>;

/// A quicker way through a block of samples, given as one column for each argument. It may decline.
type Block = fn(&[&[f64]], &mut [f64]) -> Option<()>;

/// All that is known of one built-in function.
#[derive(Clone)]
pub struct Entry {
    /// Its name, equation and source.
    pub about: About,
    /// Its arguments, in order.
    pub parameters: Vec<Parameter>,
    call: OfArguments<Result<f64, OutOfRange>>,
    range: Option<OfArguments<Option<String>>>,
    block: Option<Block>,
    formulas: Vec<&'static str>,
    domain: &'static [&'static str],
    worked: Vec<&'static str>,
}

/// An entry that is being written, and still knows the types of its arguments.
pub(crate) struct Definition<S> {
    signature: S,
    entry: Entry,
}

/// Starts an entry. `call` gets the arguments as their types.
pub(crate) fn define<S: Signature>(
    name: &'static str,
    signature: S,
    call: impl Fn(S::Values) -> Result<f64, OutOfRange> + Send + Sync + 'static,
) -> Definition<S> {
    let entry = Entry {
        about: About::new(name, None),
        parameters: signature.parameters(),
        call: Arc::new(move |given| call(signature.values(given))),
        range: None,
        block: None,
        formulas: Vec::new(),
        domain: &[],
        worked: Vec::new(),
    };
    Definition { signature, entry }
}

impl<S: Signature> Definition<S> {
    pub(crate) fn title(mut self, title: &'static str) -> Self {
        self.entry.about.title = Some(title);
        self
    }

    pub(crate) fn equation(mut self, equation: Equation) -> Self {
        self.entry.about.equation = Some(equation);
        self
    }

    pub(crate) fn source(mut self, source: &'static str, status: Status) -> Self {
        (self.entry.about.source, self.entry.about.status) = (Some(source), status);
        self
    }

    pub(crate) fn note(mut self, note: &'static str) -> Self {
        self.entry.about.note = Some(note);
        self
    }

    /// `caution` says why the method does not hold for some arguments. It becomes a warning.
    pub(crate) fn range(
        mut self,
        caution: impl Fn(S::Values) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        let signature = self.signature;
        self.entry.range = Some(Arc::new(move |given| caution(signature.values(given))));
        self
    }

    /// The same in a spreadsheet, where `#1` is the first argument and a choice is its place from 0. A second
    /// formula, after the first, serves where the last argument is left out.
    pub(crate) fn formula(mut self, formula: &'static str) -> Self {
        self.entry.formulas.push(formula);
        self
    }

    /// What `call` requires, numbered as in a formula, so that a spreadsheet refuses the same arguments.
    pub(crate) fn domain(mut self, conditions: &'static [&'static str]) -> Self {
        self.entry.domain = conditions;
        self
    }

    /// Its equation for numbers to be put in, numbered as in a formula, with `#0` for the result. `#1{a|b}` is
    /// `a` for the first word of a choice.
    pub(crate) fn worked(mut self, equation: &'static str) -> Self {
        self.entry.worked.push(equation);
        self
    }

    pub(crate) fn in_blocks(mut self, block: Block) -> Self {
        self.entry.block = Some(block);
        self
    }

    pub(crate) fn entry(self) -> Entry {
        self.entry
    }
}

impl Entry {
    /// Whether it can be called with so many arguments.
    pub fn takes(&self, count: usize) -> bool {
        let required = self.parameters.iter().filter(|parameter| !parameter.is_optional).count();
        (required..=self.parameters.len()).contains(&count)
    }

    /// Its formulas; there may be none.
    pub fn spreadsheet(&'static self) -> Spreadsheet {
        Spreadsheet::Formulas { forms: &self.formulas, domain: self.domain }
    }

    pub(crate) fn signature(&self) -> String {
        let show = |parameter: &Parameter| {
            let name = parameter
                .choices
                .first()
                .map_or_else(|| parameter.name.to_owned(), |word| format!("'{word}'"));
            if parameter.is_optional { format!("[{name}]") } else { name }
        };
        format!("{}({})", self.about.name, self.parameters.iter().map(show).collect::<Vec<_>>().join(", "))
    }
}

impl Function for &'static Entry {
    fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        (self.call)(arguments).map_err(|error| format!("in `{}`, {error}", self.about.name))
    }

    fn call_block(&self, arguments: &[&[f64]], out: &mut [f64]) {
        if self.block.and_then(|block| block(arguments, out)).is_none() {
            qra_expr::call_each(arguments, out, |row| (self.call)(row).ok());
        }
    }
}

impl Explained for &'static Entry {
    fn about(&self) -> Option<&About> {
        Some(&self.about)
    }

    fn working(&self, arguments: &[f64]) -> Vec<Argument> {
        let describe = |(parameter, &value): (&Parameter, &f64)| match parameter.choices.get(value as usize) {
            Some(&word) => Argument::Word(parameter.name, word.to_owned()),
            None => Argument::Number(parameter.name, value),
        };
        self.parameters.iter().zip(arguments).map(describe).collect()
    }

    /// A function that is told the weight of water works in any consistent units.
    fn units(&self, arguments: &[f64]) -> Vec<Option<&'static str>> {
        let is_other = |(parameter, value): (&Parameter, &f64)| {
            parameter.name == "water_unit_weight" && !(9.7..10.2).contains(value)
        };
        let is_metric = !self.parameters.iter().zip(arguments).any(is_other);
        let unit = |it: &Parameter| {
            it.unit.symbol().filter(|_| it.unit != Unit::Fraction && (is_metric || it.unit == Unit::Degrees))
        };
        self.parameters.iter().map(unit).collect()
    }

    fn worked(&self, arguments: &[f64], result: f64) -> Option<String> {
        self.worked
            .iter()
            .find_map(|equation| crate::worked::fill(equation, arguments, &self.units(arguments), result))
    }

    fn cautions(&self, arguments: &[f64]) -> Vec<String> {
        let angles =
            self.parameters.iter().zip(arguments).filter(|(parameter, _)| parameter.unit == Unit::Degrees);
        let slips = angles.filter_map(|(parameter, &value)| slips::not_in_degrees(parameter.name, value));
        slips
            .chain(self.range.as_ref().and_then(|caution| caution(arguments)))
            .map(|caution| format!("in `{}`, {caution}", self.about.name))
            .collect()
    }
}
