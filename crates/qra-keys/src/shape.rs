//! The words in which the file format is declared.

#![expect(missing_docs, reason = "what is public is for qra-format alone")]

/// What a value may be.
pub enum Kind {
    Text,
    /// A text that expressions can refer to.
    Name,
    Choice(&'static [&'static str]),
    Flag,
    Date,
    /// A number written out.
    Number,
    /// A whole number within bounds.
    Count(u64, u64),
    /// A number, or an expression in quotes.
    Expression,
    /// An expression in quotes that is true or false.
    Condition,
    /// A list with at least this many entries, and at most that many.
    List(&'static Kind, usize, usize),
    /// A table whose keys the user chooses.
    Map(&'static Kind),
    /// The same, with keys that expressions can refer to.
    NamedMap(&'static Kind),
    Table(&'static Shape),
    /// The first of these that the value's TOML type fits.
    Either(&'static [Kind]),
}

/// The keys of one kind of table.
pub struct Shape {
    /// As it reads in "unknown key in ...".
    pub name: &'static str,
    pub keys: &'static [&'static [Key]],
}

/// One key of a table.
pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub required: bool,
    pub about: &'static str,
}

impl Shape {
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> + use<> {
        self.keys.iter().copied().flatten()
    }
}

pub(crate) const fn required(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key { name, kind, required: true, about }
}

pub(crate) const fn optional(name: &'static str, kind: Kind, about: &'static str) -> Key {
    Key { name, kind, required: false, about }
}

pub(crate) const fn list(of: &'static Kind) -> Kind {
    Kind::List(of, 0, usize::MAX)
}

impl Kind {
    /// As it reads after "expected".
    pub fn describe(&self) -> String {
        match self {
            Self::Text => "text".into(),
            Self::Name => "a name".into(),
            Self::Choice(choices) => {
                choices.iter().map(|c| format!("`{c}`")).collect::<Vec<_>>().join(" or ")
            }
            Self::Flag => "`true` or `false`".into(),
            Self::Date => "a date".into(),
            Self::Number => "a number".into(),
            Self::Count(least, most) if least == most => format!("`{least}`"),
            Self::Count(least, most) => format!("a whole number from {least} to {most}"),
            Self::Expression => "a number or an expression".into(),
            Self::Condition => "a condition".into(),
            Self::List(_, least, most) if least == most => format!("a list of {least}"),
            Self::List(..) => "a list".into(),
            Self::Map(_) | Self::NamedMap(_) | Self::Table(_) => "a table".into(),
            Self::Either(kinds) => kinds.iter().map(Self::describe).collect::<Vec<_>>().join(", or "),
        }
    }
}
