//! Ids and expressions in words, from the titles and labels that the project gives.

use std::collections::{BTreeMap, BTreeSet};

use qra_expr::{Binary, Expr, ExprKind, Unary};
use qra_results::Results;
use qra_stats::{as_given, brief};

/// A sum of money to three figures, with the large powers of ten in words.
pub fn money(amount: f64) -> String {
    let scale = [(1e9, " billion"), (1e6, " million")]
        .into_iter()
        .find(|(scale, _)| (0.9995 * scale..1e15).contains(&amount.abs()));
    scale.map_or_else(
        || qra_stats::significant(amount),
        |(scale, word)| qra_stats::significant(amount / scale) + &word.replace(' ', "\u{a0}"),
    )
}

/// An id without a title is the best word that there is.
pub fn spaced(id: &str) -> String {
    id.replace('_', " ")
}

/// With its first letter in upper case.
pub fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A value with its unit after it, as it is said: `1/yr` is `per yr`.
pub fn with_unit(value: String, unit: Option<&str>) -> String {
    match unit {
        None | Some("" | "-") => value,
        Some(unit @ ("°" | "%")) => value + unit,
        Some(unit) => unit
            .strip_prefix("1/")
            .map_or_else(|| format!("{value} {unit}"), |per| format!("{value} per {per}")),
    }
}

/// The words for the names of one site.
pub struct Wording<'a> {
    results: &'a Results,
    /// Of parameters, random variables and questions.
    labels: BTreeMap<&'a str, &'a str>,
    /// Of all that an expression names in quotes, or a warning in backticks.
    titles: BTreeMap<&'a str, &'a str>,
    /// The parameters whose value differs from hazard to hazard.
    varying: BTreeSet<&'a str>,
}

impl<'a> Wording<'a> {
    /// From the titles and labels among its results.
    pub fn of(results: &'a Results) -> Self {
        let label = |key: &str| results.inputs.get(key)?.label.as_deref();
        let overrides = || results.hazards.values().flat_map(|hazard| &hazard.overrides);
        let mut labels: BTreeMap<&str, &str> =
            overrides().filter_map(|(name, key)| Some((&**name, label(key)?))).collect();
        let variables = results.limit_states.values().flat_map(|state| &state.variables);
        labels.extend(variables.filter_map(|(name, it)| Some((&**name, it.label.as_deref()?))));
        labels.extend(
            results
                .parameters
                .keys()
                .filter_map(|name| Some((&**name, label(&format!("parameters.{name}"))?))),
        );
        labels
            .extend(results.trees.values().flat_map(|tree| &tree.questions).map(|it| (&*it.id, &*it.title)));
        let columns = results.tables.values().flat_map(|table| &table.columns);
        labels.extend(columns.filter_map(|(name, it)| Some((&**name, it.label.as_deref()?))));
        labels.retain(|name, label| name != label);

        let mut titles: Vec<(&str, &str)> =
            results.derivations.iter().map(|(&name, it)| (name, it.title)).collect();
        titles.extend(results.hazards.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.groups.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.options.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.curves.iter().chain(&results.fragilities).map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.limit_states.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.stability.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.fault_trees.iter().map(|(id, it)| (&**id, &*it.title)));
        titles.extend(results.floods.iter().map(|(id, it)| (&**id, &*it.title)));
        // Two things may share an id, and a wrong title would be worse than none.
        let mut unique = BTreeMap::new();
        for (id, title) in titles.into_iter().chain(labels.clone()) {
            unique.entry(id).and_modify(|it| *it = if *it == title { title } else { id }).or_insert(title);
        }
        unique.retain(|id, title| id != title);
        Self { results, labels, titles: unique, varying: overrides().map(|(name, _)| &**name).collect() }
    }

    /// A parameter, a random variable or a question.
    pub fn name(&self, name: &str) -> String {
        self.labels.get(name).map_or_else(|| capitalised(&spaced(name)), |label| capitalised(label))
    }

    /// A group, or all those that are made from one table, by the id under which they are written.
    pub fn group(&self, family: &str) -> String {
        let groups = &self.results.groups;
        let of_table = || {
            let (id, first) = groups.range(format!("{family}.")..).next()?;
            let table = self.results.tables.get(first.table.as_ref()?)?;
            // Each row's name follows any title that the group has of its own.
            let row = table.rows.get(id.get(family.len() + 1..)?)?;
            Some(capitalised(first.title.strip_suffix(&format!(": {row}")).unwrap_or(&table.title)))
        };
        groups.get(family).map(|it| it.title.clone()).or_else(of_table).unwrap_or_else(|| spaced(family))
    }

    /// An input, by its dotted key.
    pub fn input(&self, key: &str) -> String {
        let own = self.results.inputs.get(key).and_then(|input| input.label.as_deref());
        let parts: Vec<&str> = key.split('.').collect();
        let title = |table: &str, id: &str| match table {
            "hazards" => self
                .results
                .hazards
                .get(id)
                .map(|it| it.title.clone())
                .or_else(|| Some(capitalised(&spaced(id)))),
            "sections" => self.results.sections.get(id).map(|it| it.title.clone()),
            "stability" => self.results.stability.get(id).map(|it| it.title.clone()),
            "soils" => {
                self.results.stability.values().find_map(|it| it.soils.get(id)).map(|it| it.title.clone())
            }
            "groups" => Some(self.group(id)),
            "options" => self.results.options.get(id).map(|it| it.title.clone()),
            _ => self.titles.get(id).map(|it| it.to_string()),
        };
        match (own, &parts[..]) {
            (_, [table @ ("hazards" | "options"), id, "parameters", name]) => {
                let (what, whose) = (own.map_or_else(|| self.name(name), capitalised), title(table, id));
                format!(
                    "{what}, {} “{}”",
                    if *table == "options" { "with" } else { "for" },
                    whose.unwrap_or_else(|| spaced(id))
                )
            }
            (Some(label), _) => capitalised(label),
            (_, ["parameters" | "events", name] | [_, _, "parameters" | "variables", name]) => {
                self.name(name)
            }
            (_, ["trees", tree, ..]) => self.in_tree(tree, key).unwrap_or_else(|| spaced(key)),
            (_, ["stability", _, list, number, what]) if number.parse::<usize>().is_ok() => {
                format!("{}, No. {number}: {}", capitalised(&spaced(list)), spaced(what))
            }
            (_, ["stability", _, "kh"]) => "Seismic coefficient".into(),
            (_, ["stability", _, what @ ..]) => capitalised(&spaced(&what.join(": "))),
            (_, [table, id, .., list, number]) if number.parse::<usize>().is_ok() => {
                format!(
                    "{}, No. {number}: {}",
                    capitalised(&spaced(list)),
                    title(table, id).unwrap_or_else(|| spaced(id))
                )
            }
            (_, [table, id, .., what]) => {
                format!("{}: {}", capitalised(&spaced(what)), title(table, id).unwrap_or_else(|| spaced(id)))
            }
            _ => capitalised(&spaced(&parts.join(": "))),
        }
    }

    fn in_tree(&self, tree: &str, key: &str) -> Option<String> {
        let tree = self.results.trees.get(tree)?;
        let mut branches = tree.questions.iter().flat_map(|it| {
            it.cases.iter().flat_map(move |case| case.branches.iter().map(move |branch| (it, branch)))
        });
        if key.ends_with(".dirichlet") {
            let (question, _) = branches.find(|(_, (_, its))| its.starts_with(key))?;
            return Some(format!("{}: the chances of its answers", self.name(&question.id)));
        }
        if let Some((question, (answer, _))) = branches.find(|(_, (_, its))| *its == key) {
            let weight = if key.contains(".dirichlet.") { "weight of " } else { "" };
            return Some(format!("{}: {weight}{}", self.name(&question.id), spaced(answer)));
        }
        let mut by_group = tree.outcomes.iter().flat_map(|it| {
            [("Lethality", &it.lethality), ("Chance of a hit", &it.hit), ("Damage", &it.damage)]
        });
        let of_group = by_group.find_map(|(what, keys)| {
            let (group, _) = keys.iter().find(|(_, its)| *its == key)?;
            Some(format!("{what}: {}", self.group(group)))
        });
        of_group
            .or_else(|| Some(capitalised(&spaced(key.rsplit('.').next()?)).replace("Fatalities", "Deaths")))
    }

    /// A warning, with titles for the ids that it quotes.
    pub fn message(&self, message: &str) -> String {
        let pieces: Vec<&str> = message.split('`').collect();
        // A curve often shares its id with its question.
        let curve = |at: usize, id: &str| {
            self.results
                .curves
                .get(id)
                .filter(|_| pieces[..at].last().is_some_and(|it| it.ends_with("curve ")))
        };
        let quoted = |(at, piece): (usize, &str)| match curve(at, piece)
            .map(|it| &*it.title)
            .or(self.titles.get(piece).copied())
        {
            _ if at % 2 == 0 => piece.to_owned(),
            Some(title) if title != piece && !title.contains('`') => format!("“{title}”"),
            _ => format!("`{piece}`"),
        };
        if message.matches('`').count() % 2 == 1 {
            message.into()
        } else {
            message.split('`').enumerate().map(quoted).collect()
        }
    }

    /// An expression or a condition. A parameter has its value after it.
    pub fn expression(&self, text: &str) -> String {
        match qra_expr::parse(text) {
            Ok(Expr { kind: ExprKind::Name(name), .. })
                if self.results.tables.values().any(|table| table.columns.contains_key(&name)) =>
            {
                format!("“{}” in its table", self.name(&name))
            }
            // Its value stands beside it already.
            Ok(Expr { kind: ExprKind::Name(name), .. }) => self.name(&name),
            Ok(whole) if matches!(&whole.kind, ExprKind::Call(name, _) if self.is_derived(name)) => {
                format!("from {}", self.part(&whole))
            }
            Ok(whole) => self.part(&whole),
            Err(_) => text.to_owned(),
        }
    }

    /// Whether a function has a section of its own.
    fn is_derived(&self, function: &str) -> bool {
        self.results.derivations.contains_key(function) && !function.starts_with("verbal")
    }

    fn part(&self, part: &Expr) -> String {
        match &part.kind {
            ExprKind::Number(number) => as_given(*number),
            ExprKind::Truth(truth) => if *truth { "always" } else { "never" }.into(),
            ExprKind::Text(text) => spaced(text),
            ExprKind::Name(name) => {
                match self.results.parameters.get(name).filter(|_| !self.varying.contains(&**name)) {
                    Some(&value) => {
                        let unit = self
                            .results
                            .inputs
                            .get(&format!("parameters.{name}"))
                            .and_then(|it| it.unit.as_deref());
                        format!("{} (= {})", self.name(name), with_unit(brief(value), unit))
                    }
                    None => self.name(name),
                }
            }
            ExprKind::Prefix(Unary::Not, operand) => format!("not ({})", self.part(operand)),
            ExprKind::Prefix(_, operand) => format!("−{}", self.operand(operand, level(Binary::Multiply))),
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
        }
    }

    /// In brackets, unless it binds more tightly than `outer`.
    fn operand(&self, part: &Expr, outer: u8) -> String {
        let is_loose = match &part.kind {
            ExprKind::Chain(_, rest) if self.answers(part).is_none() => {
                rest.iter().any(|&(op, _)| level(op) <= outer)
            }
            ExprKind::Prefix(Unary::Negate, _) => outer >= level(Binary::Power),
            ExprKind::Call(name, _) => matches!(&**name, "if" | "min" | "max"),
            _ => false,
        };
        if is_loose { format!("({})", self.part(part)) } else { self.part(part) }
    }

    /// The question and the answers of `a == 'x' or a == 'y'`.
    fn answers<'e>(&self, part: &'e Expr) -> Option<(&'e str, Vec<&'e str>)> {
        let ExprKind::Chain(first, rest) = &part.kind else { return None };
        self.answers_in(first, rest)
    }

    fn answers_in<'e>(&self, first: &'e Expr, rest: &'e [(Binary, Expr)]) -> Option<(&'e str, Vec<&'e str>)> {
        if let (ExprKind::Name(question), [(Binary::Equal, Expr { kind: ExprKind::Text(answer), .. })]) =
            (&first.kind, rest)
        {
            return Some((question, vec![answer]));
        }
        let (question, mut answers) = self.answers(first)?;
        for (op, other) in rest {
            answers.extend(self.answers(other).filter(|(its, _)| *op == Binary::Or && *its == question)?.1);
        }
        Some((question, answers))
    }

    fn chain(&self, first: &Expr, rest: &[(Binary, Expr)]) -> String {
        if let Some((question, answers)) = self.answers_in(first, rest) {
            return format!("{}: {}", self.name(question), spaced(&answers.join(" or ")));
        }
        let outer = rest.iter().map(|&(op, _)| level(op)).max().unwrap_or(0);
        let next = |(op, operand): &(Binary, Expr)| {
            let sign = match op {
                Binary::NotEqual if matches!(operand.kind, ExprKind::Text(_)) => ": not ",
                op => sign(*op),
            };
            // "And" binds more tightly than "or" only to a programmer.
            format!("{sign}{}", self.operand(operand, outer.max(level(Binary::And))))
        };
        self.operand(first, outer.max(level(Binary::And))) + &rest.iter().map(next).collect::<String>()
    }

    fn call(&self, name: &str, arguments: &[Expr]) -> String {
        let listed =
            |between: &str| arguments.iter().map(|it| self.part(it)).collect::<Vec<_>>().join(between);
        let texts = arguments
            .iter()
            .filter_map(|it| if let ExprKind::Text(text) = &it.kind { Some(&**text) } else { None });
        let named = |text: &str| {
            let results = self.results;
            let state =
                results.limit_states.get(text).filter(|_| name == "failure_probability").map(|it| &*it.title);
            let tree =
                results.fault_trees.get(text).filter(|_| name == "top_probability").map(|it| &*it.title);
            state
                .or(tree)
                .or(self.titles.get(text).copied())
                .map_or_else(|| text.to_owned(), |title| format!("“{title}”"))
        };
        if let [id, class @ ..] = &texts.clone().collect::<Vec<_>>()[..]
            && let Some(slope) = self.results.stability.get(*id)
            && let Some(what) = [
                ("failure_probability", "Probability"),
                ("factor_of_safety", "Factor of safety"),
                ("sliding_volume", "Volume"),
            ]
            .into_iter()
            .find_map(|(function, what)| (function == name).then_some(what))
        {
            let class = class.first().map(|it| format!(" “{}”", spaced(it))).unwrap_or_default();
            let place = if self.results.stability.len() > 1 {
                format!(" in “{}”", slope.title)
            } else {
                String::new()
            };
            return format!("{what} of a{class} slide{place}");
        }
        let subjects = texts.map(named).collect::<Vec<_>>().join(", ");
        match (name, arguments, self.results.derivations.get(name)) {
            ("if", [condition, then, otherwise], _) => {
                format!(
                    "{} if {}, otherwise {}",
                    self.operand(then, 0),
                    self.part(condition),
                    self.part(otherwise)
                )
            }
            ("min", ..) => format!("the least of {}", listed(" and ")),
            ("max", ..) => format!("the greatest of {}", listed(" and ")),
            ("radians", [angle], _) => self.operand(angle, level(Binary::Power)),
            ("verbal" | "verbal_reclamation", ..) => format!("“{subjects}”"),
            // Its own section gives the numbers.
            (.., Some(method)) if subjects.is_empty() => format!("“{}”", method.title),
            (.., Some(method)) => format!("“{}”, {subjects}", method.title),
            ("top_probability", ..) => format!("Probability of {subjects}"),
            _ if !subjects.is_empty() => format!("{} of {subjects}", capitalised(&spaced(name))),
            _ => format!("{}({})", spaced(name), listed("; ")),
        }
    }
}

fn level(op: Binary) -> u8 {
    match op {
        Binary::Or => 1,
        Binary::And => 2,
        Binary::Add | Binary::Subtract => 4,
        Binary::Multiply | Binary::Divide => 5,
        Binary::Power => 6,
        _ => 3,
    }
}

fn sign(op: Binary) -> &'static str {
    match op {
        Binary::Or => ", or ",
        Binary::And => ", and ",
        Binary::Add => " + ",
        Binary::Subtract => " − ",
        Binary::Multiply => " × ",
        Binary::Divide => " ÷ ",
        Binary::Power => " to the power ",
        Binary::Equal => " is ",
        Binary::NotEqual => " is not ",
        Binary::Less => " is below ",
        Binary::AtMost => " is at most ",
        Binary::Greater => " is above ",
        Binary::AtLeast => " is at least ",
        Binary::Min | Binary::Max => "; ",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_keeps_its_meaning_in_words() {
        let results = qra_harness::assess(
            "[parameters]\ntrips = { value = 2, unit = '1/day', label = 'Trips' }\nn_cars = 50\n\
             [hazards.h]\ntitle = 'Slide'\nfrequency = 1\ntree = 't'\n\
             [[trees.t.questions]]\nid = 'time'\ntitle = 'Time of day'\nbranches = { day = 0.5, night = 0.5 }\n\
             [[trees.t.outcomes]]\nfatalities = 1",
        );
        let wording = Wording::of(&results);
        for (expression, words) in [
            ("damage == 'collapse' and time == 'night'", "Damage: collapse, and Time of day: night"),
            ("time == 'day' or time == 'night'", "Time of day: day or night"),
            ("a == 'x' or b == 'y' and time != 'day'", "A: x, or (B: y, and Time of day: not day)"),
            ("trips / (n_cars * 2)", "Trips (= 2 per day) ÷ (N cars (= 50) × 2)"),
            ("1 - (a - b)", "1 − (A − B)"),
            ("2 * if(time == 'day', 0.1, 1)", "2 × (0.1 if Time of day: day, otherwise 1)"),
        ] {
            assert_eq!(wording.expression(expression), words);
        }
        assert_eq!(wording.message("`h` and `other`"), "“Slide” and `other`");
    }
}
