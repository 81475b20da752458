//! What a term holds, and substitution for its bound variables.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Node, Op, Sort, Term, Terms};

/// Facts about a whole term, worked out when it is made.
#[derive(Clone, Debug, Default)]
pub(super) struct Summary {
    /// The bound variables that occur outside their binders, sorted.
    free: Box<[Term]>,
    depth: u32,
    reads_state: bool,
    has_quantifier: bool,
    has_shape: bool,
}

impl Terms {
    /// Whether one of `parts` is a subterm of `term`.
    pub fn mentions_any(&self, term: Term, parts: &BTreeSet<Term>) -> bool {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![term]);
        while let Some(term) = pending.pop() {
            if parts.contains(&term) {
                return true;
            }
            pending.extend(self.node(term).args.iter().filter(|&&arg| seen.insert(arg)));
        }
        false
    }

    /// Whether the term itself speaks of all values of a sort.
    pub fn is_quantifier(&self, term: Term) -> bool {
        self.quantifies(self.node(term))
    }

    pub fn has_quantifier(&self, term: Term) -> bool {
        self.summary(term).has_quantifier
    }

    pub fn has_shape(&self, term: Term) -> bool {
        self.summary(term).has_shape
    }

    /// Whether it holds a variable of the IR.
    pub fn reads_state(&self, term: Term) -> bool {
        self.summary(term).reads_state
    }

    pub fn free_variables(&self, term: Term) -> &[Term] {
        &self.summary(term).free
    }

    pub fn depth(&self, term: Term) -> u32 {
        self.summary(term).depth
    }

    /// Replaces a bound variable. The value must be closed, so that no binder can capture it.
    pub fn instantiate(&mut self, body: Term, bound: Term, value: Term) -> Term {
        assert!(self.free_variables(value).is_empty());
        assert_eq!(self.sort(bound), self.sort(value));
        self.replace_bound(body, bound, &mut FxHashMap::from_iter([(bound, value)]))
    }

    fn replace_bound(&mut self, term: Term, bound: Term, done: &mut FxHashMap<Term, Term>) -> Term {
        if !self.free_variables(term).contains(&bound) {
            return term;
        }
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let mut args = self.node(term).args.clone();
        args.iter_mut().for_each(|arg| *arg = self.replace_bound(*arg, bound, done));
        let result = self.rebuild(term, &args);
        done.insert(term, result);
        result
    }

    fn summary(&self, term: Term) -> &Summary {
        &self.summaries[term.0 as usize]
    }

    fn quantifies(&self, node: &Node) -> bool {
        match node.op {
            Op::Subset | Op::Forall | Op::EveryNode => true,
            Op::Eq => !matches!(self.sort(node.args[0]), Sort::Scalar(_)),
            _ => false,
        }
    }

    pub(super) fn summarise(&self, term: Term, node: &Node) -> Summary {
        let parts = || node.args.iter().map(|&arg| self.summary(arg));
        let mut free: Vec<Term> = parts().flat_map(|part| &part.free).copied().collect();
        match node.op {
            Op::Bound(_) => free.push(term),
            Op::Lambda | Op::Forall | Op::EveryNode => free.retain(|&each| each != node.args[0]),
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        Summary {
            free: free.into(),
            depth: parts().map(|part| part.depth + 1).max().unwrap_or(0),
            reads_state: matches!(node.op, Op::Var(_)) || parts().any(|part| part.reads_state),
            has_quantifier: self.quantifies(node) || parts().any(|part| part.has_quantifier),
            has_shape: matches!(node.op, Op::Shape(_) | Op::WellFormed)
                || parts().any(|part| part.has_shape),
        }
    }
}
