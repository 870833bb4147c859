//! Event trees as they are written: questions and their cases.

use indexmap::{IndexMap, IndexSet};
use qra_brief::{JointLoss, ModeRule};
use qra_format::{Formula, Item, Quantity, Reader, Value};
use qra_source::{Diagnostic, Place};

use crate::event_tree::branches::{Branches, FORMS, Loads, read_branches};
use crate::event_tree::joint::{combinations, read_joint_loss};
use crate::event_tree::outcome::{Outcome, read_outcome};

/// A list of questions, and what follows from their answers.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tree {
    /// Its name in the report.
    pub title: String,
    /// In the order in which they are asked.
    pub questions: Vec<Question>,
    /// The first that matches a path counts.
    pub outcomes: Vec<Outcome>,
    /// The paths that are failures. Without it they are those on which a mode occurs, or else all.
    pub failure: Option<Formula>,
    /// The deaths in an event if nothing failed: the background risk.
    pub fatalities_without_failure: Option<Quantity>,
    /// Where it is defined.
    pub place: Place,
}

/// One column of an event tree.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Question {
    /// Its name in expressions.
    pub id: String,
    /// Its name in the report.
    pub title: String,
    /// The paths on which it is asked; all, if none.
    pub when: Option<Formula>,
    /// The first that matches gives the branches.
    pub cases: Vec<Case>,
    /// How its modes are combined, if it has modes.
    pub rule: Option<ModeRule>,
    /// If its modes can occur together, how their losses make one. Its answers are then the exclusive sets of them.
    pub joint: Option<JointLoss>,
    /// Every answer that any case gives. Empty if the cases are faulty.
    pub answers: IndexSet<String>,
    /// Where it is defined.
    pub place: Place,
}

/// A question's branches on some paths.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Case {
    /// The paths on which it applies; all, if none.
    pub when: Option<Formula>,
    /// Its branches.
    pub branches: Branches,
    /// Where the probabilities come from.
    pub source: Option<String>,
    /// Where the branches are written.
    pub place: Place,
}

impl Tree {
    /// Every input in it.
    pub fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        let branches = self
            .questions
            .iter()
            .flat_map(|question| &question.cases)
            .flat_map(|case| case.branches.quantities());
        branches
            .chain(self.outcomes.iter().flat_map(Outcome::quantities))
            .chain(&self.fatalities_without_failure)
    }

    /// Every condition in it.
    pub fn conditions(&self) -> impl Iterator<Item = &Formula> {
        let cases = self.questions.iter().flat_map(|question| &question.cases).map(|case| &case.when);
        let questions = self.questions.iter().map(|question| &question.when);
        questions
            .chain(cases)
            .chain(self.outcomes.iter().map(|outcome| &outcome.when))
            .chain([&self.failure])
            .flatten()
    }

    /// Its first question's load ranges, if it has them.
    pub fn loads(&self) -> Option<&Loads> {
        if let Branches::Loads(loads) = &self.questions.first()?.cases.first()?.branches {
            Some(loads)
        } else {
            None
        }
    }

    /// The place of its question of failure modes.
    pub fn modes(&self) -> Option<usize> {
        self.questions.iter().position(|question| question.rule.is_some())
    }
}

pub(crate) fn read_tree(
    reader: &mut Reader,
    id: &str,
    item: &Item,
    groups: &IndexMap<String, Vec<String>>,
) -> Tree {
    let mut questions: Vec<Question> = Vec::new();
    for entry in item.list("questions") {
        let mut question = read_question(reader, entry);
        if let Some(error) = misplacement(&question, &questions) {
            reader.report(error.at(&question.place));
            question.cases.iter_mut().for_each(|case| case.branches = Branches::Invalid);
        }
        questions.push(question);
    }
    let mut outcomes: Vec<_> =
        item.list("outcomes").iter().map(|entry| read_outcome(reader, entry, groups)).collect();
    if outcomes.is_empty() {
        // That has been reported. A stand-in keeps every path from being reported as well.
        outcomes.push(read_outcome(reader, &Item { value: Value::Invalid, ..item.clone() }, groups));
    }
    if let Some(at) = questions.iter().position(|it| it.joint.is_some())
        && (at + 1 < questions.len()
            || item.get("failure").is_some()
            || outcomes.iter().any(|it| it.groups().chain(it.damage.keys()).next().is_some()))
    {
        let error = Diagnostic::error(
            "joint modes must be the last question of a tree that has no `failure`, and whose outcomes name no groups",
        );
        reader.report(
            error
                .at(&questions[at].place)
                .hint("give each mode's `fatalities`; or ask a question of its own for each mode"),
        );
    }
    if let Some(own) = outcomes.iter().find_map(|it| it.fatalities_without_failure.as_ref())
        && item.get("fatalities_without_failure").is_some()
    {
        let error = Diagnostic::error("the tree gives `fatalities_without_failure` too").at(own.place());
        reader.report(error.hint("give it once, on the tree, where it can depend on the answers"));
    }
    Tree {
        fatalities_without_failure: reader.optional_field(item, "fatalities_without_failure"),
        title: item.title(id),
        questions,
        outcomes,
        failure: item.get("failure").map(Item::formula),
        place: item.key_place.clone(),
    }
}

fn read_question(reader: &mut Reader, item: &Item) -> Question {
    let id = item.text("id").unwrap_or_default();
    let source = item.text("source");
    let cases = match reader.one_of(item, &[&FORMS[..], &["cases"]].concat()) {
        Some(("cases", list)) if !list.is_invalid() => (list.as_list().iter())
            .map(|case| {
                let form = reader.one_of(case, &FORMS[..3]);
                Case { when: case.get("when").map(Item::formula), ..read_case(reader, case, form, &source) }
            })
            .collect(),
        form => vec![read_case(reader, item, form, &source)],
    };
    let has_modes = cases.iter().any(|case| matches!(case.branches, Branches::Modes(_)));
    let answers = cases.iter().map(|case| case.branches.answers()).collect::<Option<Vec<_>>>();
    if has_modes != item.get("rule").is_some() && answers.is_some() {
        let error =
            Diagnostic::error("`modes` and `rule` go together").at(&item.get("id").unwrap_or(item).place);
        reader.report(error.hint("the usual rule is `rule = \"common_cause\"`"));
    }
    let joint =
        read_joint_loss(reader, item, cases.iter().map(|it| it.branches.named())).filter(|_| has_modes);
    let sets = cases.iter().filter(|_| joint.is_some()).flat_map(|it| combinations(it.branches.named()));
    Question {
        joint,
        title: item.title(&id),
        id,
        when: item.get("when").map(Item::formula),
        rule: has_modes.then(|| match item.str("rule") {
            Some("weakest_first") => ModeRule::WeakestFirst,
            Some("lower_bound") => ModeRule::LowerBound,
            Some("exclusive" | "joint") => ModeRule::Exclusive,
            _ => ModeRule::CommonCause,
        }),
        answers: sets.map(|(answer, _)| answer).chain(answers.into_iter().flatten().flatten()).collect(),
        cases,
        place: item.get("id").unwrap_or(item).place.clone(),
    }
}

fn read_case(reader: &mut Reader, item: &Item, form: Option<(&str, &Item)>, source: &Option<String>) -> Case {
    Case {
        when: None,
        branches: form.map_or(Branches::Invalid, |(form, given)| read_branches(reader, form, given)),
        source: item.text("source").or_else(|| source.clone()),
        place: form.map_or(item, |(_, given)| given).place.clone(),
    }
}

/// Why a question cannot follow those before it.
fn misplacement(question: &Question, earlier: &[Question]) -> Option<Diagnostic> {
    let has_loads =
        |question: &Question| question.cases.iter().any(|case| matches!(case.branches, Branches::Loads(_)));
    let plain = question.when.is_none() && matches!(&question.cases[..], [only] if only.when.is_none());
    let after_loads = matches!(earlier, [only] if has_loads(only) || only.answers.is_empty());
    if let Some(first) = earlier.iter().find(|other| other.id == question.id && !other.id.is_empty()) {
        let error = Diagnostic::error(format!("question `{}` is defined twice", question.id));
        Some(error.hint(format!(
            "the first is on line {}; use `cases` for several sets of branches",
            first.place.line()
        )))
    } else if has_loads(question) && !(earlier.is_empty() && plain) {
        Some(Diagnostic::error("load ranges must be a tree's first question, without a `when`"))
    } else if question.rule.is_some() && earlier.iter().any(|other| other.rule.is_some()) {
        Some(Diagnostic::error("a tree can have only one question of failure modes"))
    } else if question.rule == Some(ModeRule::WeakestFirst) && !(after_loads && plain) {
        Some(Diagnostic::error(
            "`weakest_first` follows the load as it rises, so its question must come straight after the \
             load ranges, without `when` or `cases`",
        ))
    } else {
        None
    }
}
