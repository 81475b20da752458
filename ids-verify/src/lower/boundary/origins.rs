//! Which variables a pointer may have come from, in a function that changes no node.
//!
//! Following a link stays within one owner, so `(*p).next` comes from wherever `p` does. A call's
//! result comes from all its arguments. The order of statements is ignored.

use std::collections::{BTreeMap, BTreeSet};

use super::Boundary;
use crate::ir::Stmt;
use crate::logic::{Op, Scalar, Sort, Term, VarId};
use crate::lower::Lowering;
use crate::lower::memory::{Base, Val};
use crate::types::Ty;

impl Boundary<'_> {
    /// Notes that the pointers and loans in a call's result, and the variables that it has
    /// `written`, may come from its arguments.
    pub(in crate::lower) fn note_origins(
        &mut self,
        (ty, result): (&Ty, &Val),
        written: &[Term],
        types: &[Ty],
        args: &[Val],
    ) -> Lowering<()> {
        let mut sources = Vec::new();
        for (ty, arg) in types.iter().zip(args) {
            self.add_carriers(ty, arg, &mut sources)?;
        }
        let mut targets = written.to_vec();
        self.add_carriers(ty, result, &mut targets)?;
        self.flows.push((targets, sources));
        Ok(())
    }

    /// Adds the terms through which a value can lead to a node.
    fn add_carriers(&mut self, ty: &Ty, value: &Val, found: &mut Vec<Term>) -> Lowering<()> {
        found.extend(
            value.leaves().into_iter().filter(|&leaf| leads_to_node(self.terms.sort(leaf))),
        );
        for (_, _, place) in self.references_in(ty, value)? {
            for (_, target) in &place.targets {
                found.extend(target.loan.as_ref().map(|loan| loan.site));
                if let Base::Node(node) = target.base {
                    found.push(node);
                }
            }
            let content = self.peek(&place)?;
            self.add_carriers(&place.ty, &content, found)?;
        }
        Ok(())
    }

    /// The variables that the value of `start` may have come from, by the statements so far.
    pub(super) fn origins_of(&self, start: Term) -> BTreeSet<Term> {
        let mut sources: BTreeMap<VarId, Vec<Term>> = BTreeMap::new();
        let mut blocks = vec![self.statements()];
        while let Some(stmts) = blocks.pop() {
            for stmt in stmts {
                match stmt {
                    Stmt::Assign(var, value) => sources.entry(*var).or_default().push(*value),
                    Stmt::If { then, otherwise, .. } => blocks.extend([&then[..], &otherwise[..]]),
                    Stmt::Block(_, body) => blocks.push(body),
                    _ => {}
                }
            }
        }
        for (targets, from) in &self.flows {
            for var in targets.iter().filter_map(|&target| self.as_variable(target)) {
                sources.entry(var).or_default().extend(from);
            }
        }
        let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            let node = self.terms.node(term);
            match node.op {
                Op::Var(var) => pending.extend(sources.get(&var).into_iter().flatten()),
                // A condition or a key chooses among pointers, but gives none.
                _ => pending.extend(node.args.iter().filter(|&&arg| {
                    let sort = self.terms.sort(arg);
                    leads_to_node(sort) || sort == node.sort
                })),
            }
        }
        seen
    }
}

fn leads_to_node(sort: Sort) -> bool {
    matches!(sort, Sort::Scalar(Scalar::Node(_)) | Sort::Map(_, Scalar::Node(_)))
}
