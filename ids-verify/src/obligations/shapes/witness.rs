//! The ghost maps that stand for a shape.

use crate::logic::{Op, Part, ShapeKind, Sort, Term, Terms};
use crate::obligations::Vocabulary;

/// A term for each part of its kind of shape.
#[derive(Clone, Debug)]
pub struct Witness(pub(super) Vec<(Part, Term)>);

impl Witness {
    /// New symbols. They stand for the shape's own maps, or those of the empty sequence if it does
    /// not exist, so [`Witness::laws`] holds of them.
    pub(super) fn unknown(vocabulary: &mut Vocabulary, shape: Term) -> Witness {
        let (kind, class) = vocabulary.terms.shape_kind(shape);
        let fresh = |&part: &Part| (part, vocabulary.fresh(part.sort(class), None));
        let mut witness = Witness(kind.parts().iter().map(fresh).collect());
        if kind == ShapeKind::Tree {
            super::tree::add_order(&mut vocabulary.terms, &mut witness, class);
        }
        for part in [Part::Members, Part::At] {
            vocabulary.witnesses.insert(witness.get(part), witness.clone());
        }
        witness
    }

    pub(super) fn get(&self, part: Part) -> Term {
        self.0.iter().find(|(it, _)| *it == part).expect("its kind has this part").1
    }

    pub(super) fn entry(&self, terms: &mut Terms, part: Part, key: Term) -> Term {
        terms.select(self.get(part), key)
    }

    pub(super) fn choose(&self, terms: &mut Terms, condition: Term, other: &Witness) -> Witness {
        let choose =
            |&(part, term): &(Part, Term)| (part, terms.ite(condition, term, other.get(part)));
        Witness(self.0.iter().map(choose).collect())
    }

    pub(super) fn has_index(&self, terms: &mut Terms, index: Term) -> Term {
        let zero = terms.int(0);
        let bounds = [terms.le(zero, index), terms.lt(index, self.get(Part::Len))];
        terms.all(bounds)
    }

    /// Whether the index of a node is in range, and leads back to it.
    pub(super) fn finds(&self, terms: &mut Terms, node: Term) -> Term {
        let index = self.entry(terms, Part::Index, node);
        let found = self.entry(terms, Part::At, index);
        let both = [self.has_index(terms, index), terms.eq(found, node)];
        terms.all(both)
    }

    /// What is known of an application of `at` or `members` of an unknown witness: that `at` and
    /// `index` are inverse. As axioms, these cost no generation of instances.
    pub fn laws(vocabulary: &mut Vocabulary, application: Term) -> Option<Term> {
        let Vocabulary { terms, witnesses, .. } = vocabulary;
        let (map, key) = selection(terms, application)?;
        let witness = witnesses.get(&map)?;
        // The laws of `at(index(n))` and `members(at(i))` would bring new applications without end.
        let is_of = |part| selection(terms, key).is_some_and(|(it, _)| it == witness.get(part));
        if terms.sort(application) == Sort::BOOL {
            let finds = (!is_of(Part::At)).then(|| witness.finds(terms, key))?;
            return Some(terms.implies(application, finds));
        }
        if is_of(Part::Index) {
            return None;
        }
        let index = witness.entry(terms, Part::Index, application);
        let inverse = [witness.entry(terms, Part::Members, application), terms.eq(index, key)];
        let (inside, inverse) = (witness.has_index(terms, key), terms.all(inverse));
        let is_nil = terms.is_nil(application);
        Some(terms.ite(inside, inverse, is_nil))
    }
}

/// The map and the key of `map[key]`.
fn selection(terms: &Terms, term: Term) -> Option<(Term, Term)> {
    let node = terms.node(term);
    (node.op == Op::Select).then(|| (node.args[0], node.args[1]))
}
