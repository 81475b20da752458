//! Replaces an `Op::Lookup`, which finds a node by its key, by a new symbol.

use crate::logic::Term;
use crate::obligations::Vocabulary;

/// The symbol for a set of nodes and a map of their keys, with the fact that defines it: the key of
/// each member leads to a member with that key. Some map satisfies that, whatever the keys are.
pub(super) fn define(vocabulary: &mut Vocabulary, lookup: Term) -> (Term, Term) {
    let symbol = match vocabulary.lookups.get(&lookup) {
        Some(&symbol) => symbol,
        None => vocabulary.fresh(vocabulary.terms.sort(lookup), None),
    };
    vocabulary.lookups.insert(lookup, symbol);
    let terms = &mut vocabulary.terms;
    let [members, keys] = [0, 1].map(|at| terms.node(lookup).args[at]);
    let node = terms.node(keys).args[0];
    let (is_member, key) = (terms.select(members, node), terms.select(keys, node));
    let is_found = terms.has_key([members, keys, symbol], key);
    let each = terms.implies(is_member, is_found);
    (symbol, terms.forall(node, each))
}
