//! Words a failure: the statement to blame, and what may mend it.

use std::collections::BTreeMap;

use super::culprit::Culprit;
use super::scene::Scene;
use super::{Failure, cause, names};
use crate::ir::{EventKind, Hint, Shown};
use crate::logic::{Scalar, Sort, Term};
use crate::obligations::Moment;
use crate::smt::Stop;
use crate::verdict::{Kind, Problem, Suggestion};

pub fn problem<'a>(
    scene: &mut Scene<'_, 'a>,
    failure: Failure<'_, 'a>,
    culprit: &Culprit<'a>,
) -> Result<Problem, Stop> {
    let name = match culprit.subject {
        Some(subject) => names::best(scene, failure, subject)?,
        None => None,
    };
    let name = name.map_or("some node".into(), |name| format!("`{name}`"));
    let claim = culprit.claim;
    let problem = Problem::new(claim.kind, claim.loc, about(&claim.message, &name));
    let history = scene.history(failure)?;
    let mut advice = Advice { scene, failure, culprit, history, problem };
    if let Some(clause) = culprit.clause.filter(|&clause| clause != claim.loc) {
        advice.problem.labels.push((clause, "this may be false".into()));
    }
    if claim.kind == Kind::Broken {
        advice.blame()?;
    }
    match (culprit.hint, culprit.subject) {
        (Some(Hint::Help(help)), _) => advice.problem.helps.push(about(help, &name)),
        (Some(Hint::Fix), Some(subject)) => advice.suggest_fix(subject)?,
        (Some(Hint::Modifies), Some(subject)) => advice.suggest_modifies(subject)?,
        (Some(Hint::Fix | Hint::Modifies), None) | (None, _) => {}
    }
    if advice.problem.suggestion.is_none() && claim.kind != Kind::Unsupported {
        cause::point_at(advice.scene, failure, culprit, &mut advice.problem)?;
    }
    Ok(advice.problem)
}

/// Puts a name, with its own quotes, in the place of `{node}`.
pub fn about(message: &str, name: &str) -> String {
    message.replace("`{node}`", "{node}").replace("{node}", name)
}

struct Advice<'x, 's, 'a> {
    scene: &'x mut Scene<'s, 'a>,
    failure: Failure<'x, 'a>,
    culprit: &'x Culprit<'a>,
    history: Vec<&'x Moment<'a>>,
    problem: Problem,
}

impl Advice<'_, '_, '_> {
    /// Moves the blame for a broken node to the last event that made its clause false.
    fn blame(&mut self) -> Result<(), Stop> {
        let mut guilty = None;
        for moment in self.history.clone().into_iter().rev() {
            if !self.is_broken_at(moment)? {
                break;
            }
            guilty = Some(moment.event);
            if matches!(moment.event.kind, EventKind::Entry | EventKind::LoopHead) {
                break;
            }
        }
        let Some(event) = guilty else { return Ok(()) };
        self.problem.message += match event.kind {
            EventKind::Write => " after this write",
            EventKind::Allocation => " after this allocation",
            EventKind::Free => " after this node is freed",
            EventKind::Call { .. } => " after this call",
            EventKind::Entry
            | EventKind::LoopHead
            | EventKind::Branch(_)
            | EventKind::Return
            | EventKind::Unannotated(_) => {
                return Ok(());
            }
        };
        let due = std::mem::replace(&mut self.problem.loc, event.loc);
        if due != event.loc {
            self.problem.labels.push((due, "it must hold again here".into()));
        }
        Ok(())
    }

    fn is_broken_at(&mut self, moment: &Moment) -> Result<bool, Stop> {
        let (Culprit { bindings, claim, subject, .. }, scene) = (self.culprit, &mut *self.scene);
        let Some(subject) = *subject else { return Ok(false) };
        let sort = scene.terms().sort(subject);
        let classes = &scene.vocabulary.procedure.view.classes;
        if let Some(class) = classes.iter().find(|class| Sort::node(class.class) == sort) {
            let live = scene.vocabulary.read(&moment.state, class.live);
            let live = scene.terms().instantiate(live, class.node, subject);
            if !scene.holds(live)? {
                return Ok(false);
            }
        }
        match bindings.read(scene.vocabulary, &moment.state, claim.term) {
            Some(clause) => Ok(!scene.holds(clause)?),
            None => Ok(false),
        }
    }

    /// A `fix!` works once the last write or call on the path has been made.
    fn suggest_fix(&mut self, subject: Term) -> Result<(), Stop> {
        let changes_heap = |moment: &&Moment| {
            use EventKind::{Allocation, Call, Free, Write};
            matches!(moment.event.kind, Write | Allocation | Free | Call { .. })
        };
        let Some(last) = self.history.iter().rposition(changes_heap) else { return Ok(()) };
        let (change, later) = (self.history[last].event, &self.history[last + 1..]);
        let exit = later.iter().map(|moment| moment.event).find(|event| {
            event.kind == EventKind::Return && event.statement.first > change.statement.last
        });
        let place = match exit {
            _ if !change.is_tail => Some((change.statement, false)),
            Some(exit) => Some((exit.statement, true)),
            None => None,
        };
        // The statement may go on to bind the node to a variable.
        let state = later.first().map_or(&self.failure.goal.state, |next| &next.state);
        let beside = place.map_or(change.statement, |(anchor, _)| anchor);
        let variables = names::variables_beside(self.scene.vocabulary, state, beside);
        let message = "recompute the node's ghost fields".to_owned();
        match (names::path_to(self.scene, state, variables, subject)?, place) {
            (Some(name), Some((anchor, before))) => {
                let line = format!("fix!({name});");
                let alternatives = Vec::from_iter(self.bound_on_broken());
                let suggestion = Suggestion::new(message, line, anchor, before);
                self.problem.suggestion = Some(Suggestion { alternatives, ..suggestion });
            }
            (Some(name), None) => {
                self.problem
                    .helps
                    .push(format!("{message} with `fix!({name});` after the last write"));
            }
            (None, _) => self.problem.helps.push(format!(
                "{message} with `fix!`, or those of many nodes with `for n in SET` in `ghost!`"
            )),
        }
        Ok(())
    }

    /// Leaves the nodes that lead to the arguments for the caller to mend.
    fn bound_on_broken(&mut self) -> Option<Suggestion> {
        let mut behind =
            self.ghost_fields_of_arguments(|sort| matches!(sort, Sort::Scalar(Scalar::Node(_))));
        let behind = behind.first_entry()?.remove().join(", ");
        let line = format!("#[ensures(broken().is_subset(old(set![{behind}])))]");
        self.attribute("leave this node for the caller to mend", line)
    }

    /// For each ghost field of a wanted sort, its paths from the arguments: `a.nodes`, `b.nodes`.
    fn ghost_fields_of_arguments(
        &mut self,
        is_wanted: impl Fn(Sort) -> bool,
    ) -> BTreeMap<String, Vec<String>> {
        let mut paths: BTreeMap<String, Vec<String>> = BTreeMap::new();
        let Some(entry) = self.failure.entry() else { return paths };
        let vocabulary = &mut *self.scene.vocabulary;
        for (argument, node) in names::arguments(vocabulary, &entry.state) {
            let (classes, terms) = (&vocabulary.procedure.view.classes, &vocabulary.terms);
            let own = classes.iter().filter(|class| Sort::node(class.class) == terms.sort(node));
            for (field, is_ghost, shown) in own.flat_map(|class| &class.fields) {
                if *is_ghost && matches!(*shown, Shown::Term(term) if is_wanted(terms.sort(term))) {
                    paths.entry(field.clone()).or_default().push(format!("{argument}.{field}"));
                }
            }
        }
        paths
    }

    fn attribute(&self, message: &str, line: String) -> Option<Suggestion> {
        let anchor = self.scene.vocabulary.procedure.view.extent?;
        Some(Suggestion::new(message.to_owned(), line, anchor, true))
    }

    fn suggest_modifies(&mut self, subject: Term) -> Result<(), Stop> {
        let Some(entry) = self.failure.entry() else { return Ok(()) };
        let arguments = names::arguments(self.scene.vocabulary, &entry.state);
        let message = "let the function modify the node";
        let node = names::path_to(self.scene, &entry.state, arguments, subject)?;
        let node = node.and_then(|it| self.attribute(message, format!("#[modifies(set![{it}])]")));
        let sets =
            self.ghost_fields_of_arguments(|sort| matches!(sort, Sort::Set(Scalar::Node(_))));
        let sets = sets.values().filter_map(|paths| {
            let line = format!("#[modifies({})]", paths.join(" | "));
            self.attribute("let the function modify the nodes of its arguments", line)
        });
        let mut all = node.into_iter().chain(sets);
        match all.next() {
            Some(first) => {
                self.problem.suggestion = Some(Suggestion { alternatives: all.collect(), ..first });
            }
            None => self
                .problem
                .helps
                .push(format!("{message}: add `#[modifies(SET)]` with a set that holds it")),
        }
        Ok(())
    }
}
