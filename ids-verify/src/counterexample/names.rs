//! The expressions by which a user would speak of a node.

use super::Failure;
use super::scene::Scene;
use crate::ir::Shown;
use crate::logic::{Op, Scalar, Sort, Term, Terms};
use crate::obligations::{State, Step, Vocabulary};
use crate::smt::Stop;
use crate::source::Loc;

/// A specification expression, and the node that it means in some state.
pub type Path = (String, Term);

/// How many links a name may follow.
const MAX_LINKS: usize = 3;

/// The pointers among `values` that are set in `state`. Of two with one name, the later counts.
pub fn roots(vocabulary: &mut Vocabulary, state: &State, values: &[&(String, Shown)]) -> Vec<Path> {
    let mut roots: Vec<Path> = Vec::new();
    for (name, shown) in values {
        if let Some(term) = pointer(&vocabulary.terms, shown)
            && is_set(&vocabulary.terms, state, term)
        {
            roots.retain(|root| root.0 != *name);
            roots.push((name.clone(), vocabulary.read(state, term)));
        }
    }
    roots
}

/// The parameters and local variables that point at nodes.
pub fn variables(vocabulary: &mut Vocabulary, state: &State) -> Vec<Path> {
    variables_beside(vocabulary, state, Loc::default())
}

/// Those whose scopes have not ended before this statement does, so that a line beside it can
/// name them.
pub fn variables_beside(vocabulary: &mut Vocabulary, state: &State, statement: Loc) -> Vec<Path> {
    let view = &vocabulary.procedure.view;
    let locals = view.locals.iter().zip(&view.scope_ends);
    let locals = locals.filter(|(_, end)| statement.last <= **end).map(|(local, _)| local);
    let values = view.arguments.iter().chain(locals).filter(|(name, _)| name != "result");
    roots(vocabulary, state, &values.collect::<Vec<_>>())
}

pub fn arguments(vocabulary: &mut Vocabulary, entry: &State) -> Vec<Path> {
    roots(vocabulary, entry, &vocabulary.procedure.view.arguments.iter().collect::<Vec<_>>())
}

/// Each path, made longer by each link.
pub fn follow(vocabulary: &mut Vocabulary, state: &State, paths: &[Path]) -> Vec<Path> {
    let mut longer = Vec::new();
    for (text, node) in paths {
        for class in &vocabulary.procedure.view.classes {
            if vocabulary.terms.sort(*node) != Sort::node(class.class) {
                continue;
            }
            for (field, _, shown) in &class.fields {
                if let Some(link) = pointer(&vocabulary.terms, shown) {
                    let link = vocabulary.read(state, link);
                    let target = vocabulary.terms.instantiate(link, class.node, *node);
                    longer.push((format!("{text}.{field}"), target));
                }
            }
        }
    }
    longer
}

/// The shortest path from `roots` to `node`, through no `nil`.
pub fn path_to(
    scene: &mut Scene,
    state: &State,
    mut paths: Vec<Path>,
    node: Term,
) -> Result<Option<String>, Stop> {
    let mut seen = Vec::new();
    for _ in 0..=MAX_LINKS {
        let mut onward = Vec::new();
        for (text, end) in paths {
            if scene.equal(end, node)? {
                return Ok(Some(text));
            }
            let (is_nil, value) = (scene.terms().is_nil(end), scene.value(end)?);
            if !scene.holds(is_nil)? && !seen.contains(&value) {
                seen.push(value);
                onward.push((text, end));
            }
        }
        paths = follow(scene.vocabulary, state, &onward);
    }
    Ok(None)
}

/// The best name of a node at the place of a failure.
pub fn best<'a>(
    scene: &mut Scene<'_, 'a>,
    failure: Failure<'_, 'a>,
    node: Term,
) -> Result<Option<String>, Stop> {
    let state = &failure.goal.state;
    // The very expression that a claim was made of is better than an alias of it.
    let mut paths = named(scene, failure)?;
    if let Some((text, _)) = paths.iter().find(|path| path.1 == node) {
        return Ok(Some(text.clone()));
    }
    paths.sort_by_key(|path| path.0.len());
    let paths = [variables(scene.vocabulary, state), paths].concat();
    let mut found = path_to(scene, state, paths, node)?;
    if let Some(entry) = failure.entry().filter(|_| found.is_none()) {
        let arguments = arguments(scene.vocabulary, &entry.state);
        found = path_to(scene, &entry.state, arguments, node)?.map(|text| format!("old({text})"));
    }
    Ok(found)
}

/// The nodes named on the path whose expressions still mean them, the latest first.
fn named<'a>(scene: &mut Scene<'_, 'a>, failure: Failure<'_, 'a>) -> Result<Vec<Path>, Stop> {
    let mut paths = Vec::new();
    for step in failure.path.iter().rev() {
        if let Step::Name(name) = step
            && !name.text.is_empty()
            && scene.holds(name.guard)?
        {
            let now = scene.vocabulary.read(&failure.goal.state, name.source);
            if scene.equal(now, name.node)? {
                paths.push((name.text.to_owned(), now));
            }
        }
    }
    Ok(paths)
}

/// The term of a value that is a pointer.
fn pointer(terms: &Terms, shown: &Shown) -> Option<Term> {
    match *shown {
        Shown::Term(term) if matches!(terms.sort(term), Sort::Scalar(Scalar::Node(_))) => {
            Some(term)
        }
        _ => None,
    }
}

/// Whether the path has given a value to every variable in a term.
pub fn is_set(terms: &Terms, state: &State, term: Term) -> bool {
    let node = terms.node(term);
    match node.op {
        Op::Var(var) => state.get(var).is_some(),
        _ => !terms.reads_state(term) || node.args.iter().all(|&arg| is_set(terms, state, arg)),
    }
}
