//! The names of what a portfolio's slopes share. One that is misspelt would leave them independent.

use qra_format::{Item, Reader};
use qra_source::{Diagnostic, Place};

use crate::portfolio::register::Portfolio;
use crate::{Hazard, Project, Question, Tree};

fn tree<'p>(project: &'p Project, hazard: &Hazard) -> Option<&'p Tree> {
    project.trees.get(hazard.tree.as_ref()?)
}

fn ranges<'p>(project: &'p Project, hazard: &Hazard) -> Option<&'p [(String, f64)]> {
    Some(&tree(project, hazard)?.loads()?.ranges)
}

/// Nothing is checked while a model has errors.
pub(super) fn check_names(reader: &mut Reader, table: &Item, portfolio: &Portfolio) -> Option<()> {
    let (brief, models) = (&portfolio.brief, portfolio.models.iter());
    let projects: Vec<&Project> = models.map(|it| it.project.as_ref().ok()).collect::<Option<_>>()?;
    let hazards =
        || projects.iter().flat_map(|&it| it.hazards.iter().map(move |(id, hazard)| (it, id, hazard)));
    let shared = || hazards().filter(|(_, id, hazard)| brief.shares(id, &hazard.family));
    let trees = || shared().filter_map(|(project, _, hazard)| tree(project, hazard));
    let questions = || trees().flat_map(|it| &it.questions);
    for (key, what, known) in [
        ("shared_hazards", "hazard", Vec::from_iter(hazards().flat_map(|(_, id, it)| [&**id, &it.family]))),
        ("shared_questions", "question of a shared hazard", questions().map(|it| &*it.id).collect()),
    ] {
        for (item, name) in table.list(key).iter().filter_map(|it| Some((it, it.as_str()?))) {
            (!known.contains(&name)).then(|| reader.unknown(what, name, &item.place, known.iter().copied()));
        }
    }

    let mut doubt = |what: &str, own: &str, shared: &str, place: &Place| {
        let message =
            format!("the {what} `{own}` looks like the shared `{shared}`, but is taken as apart from it");
        reader.report(Diagnostic::warning(message).at(place).hint("give them one id if they are the same"));
    };
    for (project, id, own) in hazards().filter(|(_, id, hazard)| !brief.shares(id, &hazard.family)) {
        let is_alike = |&(its_project, its_id, it): &(_, &String, &'_ Hazard)| {
            let has_its_loads = ranges(project, own).is_some_and(|own| Some(own) == ranges(its_project, it));
            !project.hazards.contains_key(its_id)
                && (has_its_loads || own.title == it.title || id.contains(its_id))
        };
        shared().find(is_alike).inspect(|(_, its_id, _)| doubt("hazard", id, its_id, &own.place));
    }
    let is_shared = |it: &&Question| brief.shared_questions.contains(&it.id);
    for (tree, own) in trees()
        .flat_map(|tree| tree.questions.iter().map(move |it| (tree, it)))
        .filter(|(_, it)| !is_shared(it))
    {
        let is_alike = |it: &&Question| {
            let has_its_answers = own.answers == it.answers && !own.answers.contains("yes");
            tree.questions.iter().all(|asked| asked.id != it.id) && (has_its_answers || own.title == it.title)
        };
        questions()
            .filter(is_shared)
            .find(is_alike)
            .inspect(|it| doubt("question", &own.id, &it.id, &own.place));
    }
    Some(())
}
