//! The shape `forest`: a vector of parent indices, in which a root is its own parent.
//!
//! Whether a vector is a forest, and the root and the depth of each index, are fixed functions of
//! its identity, as its items are. Two things are trusted: a forest satisfies the local condition
//! and its consequences, and maps that satisfy the condition show a forest and are its roots. After
//! a write the verifier suggests such maps. A wrong suggestion only loses a proof.

use super::vectors::{Contents, INTEGERS, Integers, property};
use super::{Seq, Value, Values};
use crate::ir::Domain;
use crate::logic::{Sort, Term, Terms};
use crate::lower::memory::Val;
use crate::types::IntTy;

#[derive(Clone, Copy)]
pub(in crate::lower) struct Forest {
    parents: Integers,
    exists: Term,
    roots: Term,
    depths: Term,
}

/// The root and the depth of an index.
type Position = [Term; 2];

impl Forest {
    /// Bytes are seldom indices, and often written.
    pub fn can_link(element: IntTy) -> bool {
        !element.signed && element.bits >= 16
    }

    pub fn of(this: &mut Values, parents: Integers) -> Forest {
        let vector = (parents.element, parents.identity);
        let exists = property(this, vector, "forest", Sort::BOOL, Domain::default());
        let [roots, depths] = ["roots", "depths"]
            .map(|name| property(this, vector, name, INTEGERS, Domain::natural()));
        Forest { parents, exists, roots, depths }
    }

    /// The sequence of roots, and what makes reading it safe.
    pub fn read(self, this: &mut Values) -> (Value, Term) {
        let (always, laws) = (this.terms.bool(true), self.laws(this));
        let roots = Seq::new(self.parents.len, Some(Value::Term(self.roots)));
        (roots.into(), this.terms.well_formed(self.exists, always, laws))
    }

    /// Suggests that each index of a new vector is a root.
    pub fn suggest_roots(this: &mut Values, new: Contents) {
        if let Some(new) = wanted(this, new) {
            let always = this.terms.bool(true);
            Forest::of(this, new).suggest(this, always, |terms, index| [index, terms.int(0)]);
        }
    }

    /// Suggests the maps after `parents[child] = parent`, or after a `push` if `child` is the old
    /// length. If `child` was the root of another tree, that tree moves. Otherwise all keep their
    /// places, which is right if `parent` is in the same tree and nearer to its root.
    pub fn suggest_link(this: &mut Values, [old, new]: [Contents; 2], child: Term, parent: &Val) {
        let (Some(old), Some(new)) = (wanted(this, old), wanted(this, new)) else { return };
        let parent = parent.leaf();
        let before = Forest::of(this, old);
        // A pushed index starts as a root.
        let position = |terms: &mut Terms, index| {
            let (is_old, [root, depth]) = (terms.lt(index, old.len), before.position(terms, index));
            let zero = terms.int(0);
            [terms.ite(is_old, root, index), terms.ite(is_old, depth, zero)]
        };
        Forest::of(this, new).suggest(this, before.exists, |terms, index| {
            let ([root, depth], [top, height]) = (position(terms, index), position(terms, parent));
            let moves = [terms.eq(root, child), terms.ne(top, child)];
            let (moves, one) = (terms.all(moves), terms.int(1));
            let below = terms.add(height, one);
            let deeper = terms.add(depth, below);
            [terms.ite(moves, top, root), terms.ite(moves, deeper, depth)]
        });
    }

    /// Assumes that this is a forest with the roots of `position`, if those satisfy the condition.
    /// `premise` only spares the solver a hopeless attempt.
    fn suggest(
        self,
        this: &mut Values,
        premise: Term,
        position: impl Fn(&mut Terms, Term) -> Position,
    ) {
        let is_right = self.parents.for_all(this, |terms, it| self.condition(terms, it, &position));
        let agree = self.parents.for_all(this, |terms, index| {
            let (actual, suggested) = (self.position(terms, index), position(terms, index));
            terms.eq(actual[0], suggested[0])
        });
        let known = [self.exists, agree, self.laws(this)];
        let (known, premise) = (this.terms.all(known), this.terms.and(premise, is_right));
        let fact = this.terms.implies(premise, known);
        this.assume(fact);
    }

    fn position(self, terms: &mut Terms, index: Term) -> Position {
        [terms.select(self.roots, index), terms.select(self.depths, index)]
    }

    /// A root is its own root. Any other index has the root of its parent, and a greater depth.
    fn condition(
        self,
        terms: &mut Terms,
        index: Term,
        position: &impl Fn(&mut Terms, Term) -> Position,
    ) -> Term {
        let parent = self.parents.at(terms, index);
        let ([root, depth], [top, height]) = (position(terms, index), position(terms, parent));
        let is_below = [terms.eq(root, top), terms.lt(height, depth)];
        let (is_below, is_own, is_root) =
            (terms.all(is_below), terms.eq(root, index), terms.eq(parent, index));
        let all = [terms.is_index(parent, self.parents.len), terms.ite(is_root, is_own, is_below)];
        terms.all(all)
    }

    /// What holds of a forest: the condition, and by induction that each root is one.
    fn laws(self, this: &mut Values) -> Term {
        self.parents.for_all(this, |terms, index| {
            let [root, depth] = self.position(terms, index);
            let (above, [top, height]) = (self.parents.at(terms, root), self.position(terms, root));
            let is_highest = [terms.eq(root, index), terms.lt(height, depth)];
            let all = [
                self.condition(terms, index, &|terms, it| self.position(terms, it)),
                terms.is_index(root, self.parents.len),
                terms.eq(above, root),
                terms.eq(top, root),
                terms.any(is_highest),
            ];
            terms.all(all)
        })
    }
}

/// Suggestions cost time, so they are made only where a forest may be meant.
fn wanted(this: &mut Values, vector: Contents) -> Option<Integers> {
    let integers = this.sources.mentions_forest.then(|| vector.as_integers(this))??;
    Forest::can_link(integers.element).then_some(integers)
}
