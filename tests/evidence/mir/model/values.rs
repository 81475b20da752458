//! The variables of a procedure during one run: constants, or terms over unknowns.
//!
//! An unknown is decided when a branch first depends on it. Each read of the heap is a new one,
//! but a field of a boxed node is the same each time.

use std::collections::HashMap;

use ids_verify::ir::{Domain, Procedure, Shown};
use ids_verify::logic::{Op, Sort, SymbolId, Term, Terms, VarId};

use super::steps::{Change, is_boxed_field};
use crate::mir::paths::Run;

/// The name that the verifier gives the variables that say whether a value is still to be dropped.
const DROP_FLAG: &str = "undropped";

/// An integer from zero to less than this is the tag of an enum, since even a `u8` has more values.
const MAX_VARIANTS: usize = 100;

pub struct Values<'a> {
    procedure: &'a Procedure,
    terms: &'a mut Terms,
    variables: Vec<Option<Term>>,
    /// The parameters whose values are given.
    fixed: HashMap<VarId, bool>,
    /// By the number of each unknown.
    domains: Vec<Option<&'a Domain>>,
    /// The constants that unknowns and comparisons have been taken for.
    decided: HashMap<Term, Term>,
    /// The fields of boxed nodes that have been read or given, by field and node.
    fields: HashMap<(Term, Term), Term>,
    /// The value that a variable was last made unknown with.
    newest: Option<Term>,
}

impl<'a> Values<'a> {
    pub fn new(procedure: &'a Procedure, terms: &'a mut Terms, arguments: &[bool]) -> Values<'a> {
        let variable = |(name, shown): &(String, Shown)| match shown {
            Shown::Term(term) if let Op::Var(var) = terms.node(*term).op => var,
            _ => panic!("`{name}` is no `bool`"),
        };
        let given = arguments.iter().zip(&procedure.view.arguments);
        let fixed = given.map(|(&value, parameter)| (variable(parameter), value)).collect();
        let variables = vec![None; procedure.vars.len()];
        let (domains, decided, fields, newest) = Default::default();
        Values { procedure, terms, variables, fixed, domains, decided, fields, newest }
    }

    /// Makes a change, if `guard` holds.
    pub fn apply(&mut self, change: &Change, guard: Option<Term>) {
        match change {
            Change::Assign(var, term) => {
                let value = self.now(*term);
                self.set(*var, value, guard);
            }
            // A loop forgets the flags that it sets, but demands that a round restores them.
            Change::Havoc(var) if self.procedure.vars[var.0 as usize].name == DROP_FLAG => {}
            Change::Havoc(var) => {
                let value = self.arbitrary(*var);
                self.newest = Some(value);
                self.set(*var, value, guard);
            }
            Change::Field(field, term) => {
                let (field, value) = (self.value(*field), self.now(*term));
                self.fields.insert((field, self.newest.unwrap()), value);
            }
            Change::Snapshot(snapshot) => {
                for (copy, original) in &self.procedure.snapshots[*snapshot] {
                    if matches!(self.procedure.vars[copy.0 as usize].sort, Sort::Scalar(_)) {
                        self.variables[copy.0 as usize] = Some(self.value(*original));
                    }
                }
            }
            Change::If(condition, then, otherwise) => {
                let holds = self.now(*condition);
                for (taken, changes) in [(holds, then), (self.terms.not(holds), otherwise)] {
                    let guard = guard.map_or(taken, |outer| self.terms.and(outer, taken));
                    if self.terms.as_bool(guard) != Some(false) {
                        changes.iter().for_each(|change| self.apply(change, Some(guard)));
                    }
                }
            }
        }
    }

    /// A scalar term with each variable replaced by its present value.
    fn now(&mut self, term: Term) -> Term {
        let node = self.terms.node(term).clone();
        let is_scalar = |arg: &Term| matches!(self.terms.sort(*arg), Sort::Scalar(_));
        match node.op {
            Op::Bool(_) | Op::Number(_) | Op::Nil => term,
            Op::Var(var) => self.value(var),
            Op::Not | Op::And | Op::Or | Op::Ite | Op::Eq | Op::Le
                if node.op == Op::Ite || node.args.iter().all(is_scalar) =>
            {
                let args: Vec<Term> = node.args.iter().map(|&arg| self.now(arg)).collect();
                self.terms.rebuild(term, &args)
            }
            Op::Select if let Op::Var(field) = self.terms.node(node.args[0]).op => {
                if is_boxed_field(self.procedure, field) {
                    let (field, holder) = (self.value(field), self.now(node.args[1]));
                    return self.boxed_field(field, holder, node.sort);
                }
                self.unknown(node.sort, Some(&self.procedure.vars[field.0 as usize].domain))
            }
            _ => self.unknown(node.sort, None),
        }
    }

    fn boxed_field(&mut self, field: Term, holder: Term, sort: Sort) -> Term {
        if let Some(&known) = self.fields.get(&(field, holder)) {
            return known;
        }
        let (map, node) = (self.terms.node(field).clone(), self.terms.node(holder).clone());
        let value = if map.op == Op::Ite {
            let [then, otherwise] = [1, 2].map(|at| self.boxed_field(map.args[at], holder, sort));
            self.terms.ite(map.args[0], then, otherwise)
        } else if node.op == Op::Ite {
            let [then, otherwise] = [1, 2].map(|at| self.boxed_field(field, node.args[at], sort));
            self.terms.ite(node.args[0], then, otherwise)
        } else {
            self.unknown(sort, self.domain(field))
        };
        self.fields.insert((field, holder), value);
        value
    }

    /// The truth of a condition. The run chooses what is still open.
    pub fn decide(&mut self, condition: Term, run: &mut Run) -> bool {
        let condition = self.now(condition);
        loop {
            let open = match self.reduce(condition) {
                Ok(value) => return self.terms.as_bool(value).unwrap(),
                Err(open) => open,
            };
            let value = match self.variants(open) {
                Some(variants) => self.terms.int(run.choose(variants)),
                None => self.terms.bool(run.choose(2) == 1),
            };
            self.decided.insert(open, value);
        }
    }

    /// A constant or an unknown. The error is a tag or a condition that must be decided first.
    fn reduce(&mut self, term: Term) -> Result<Term, Term> {
        let node = self.terms.node(term).clone();
        let simple = match node.op {
            Op::Ite => {
                let holds = self.holds(node.args[0])?;
                return self.reduce(node.args[if holds { 1 } else { 2 }]);
            }
            Op::Not => return self.holds(node.args[0]).map(|holds| self.terms.bool(!holds)),
            Op::And | Op::Or => {
                let decisive = node.op == Op::Or;
                for &arg in &node.args {
                    if self.holds(arg)? == decisive {
                        return Ok(self.terms.bool(decisive));
                    }
                }
                return Ok(self.terms.bool(!decisive));
            }
            Op::Eq | Op::Le => {
                let args = [self.reduce(node.args[0])?, self.reduce(node.args[1])?];
                let is_nil = |arg: &Term| self.terms.node(*arg).op == Op::Nil;
                let is_non_nil = |arg: &Term| self.domain(*arg).is_some_and(|it| it.non_nil);
                match args.iter().any(is_nil) && args.iter().any(is_non_nil) {
                    true => self.terms.bool(false),
                    false => self.terms.rebuild(term, &args),
                }
            }
            _ => term,
        };
        let needs_choice = node.sort == Sort::BOOL && self.terms.as_bool(simple).is_none()
            || self.variants(simple).is_some();
        if needs_choice { self.decided.get(&simple).copied().ok_or(simple) } else { Ok(simple) }
    }

    fn holds(&mut self, condition: Term) -> Result<bool, Term> {
        self.reduce(condition).map(|value| self.terms.as_bool(value).unwrap())
    }

    fn value(&mut self, var: VarId) -> Term {
        let value = self.variables[var.0 as usize].unwrap_or_else(|| self.arbitrary(var));
        *self.variables[var.0 as usize].insert(value)
    }

    fn set(&mut self, var: VarId, value: Term, guard: Option<Term>) {
        let variable = &mut self.variables[var.0 as usize];
        *variable = Some(match (guard, *variable) {
            (Some(guard), Some(before)) => self.terms.ite(guard, value, before),
            _ => value,
        });
    }

    fn arbitrary(&mut self, var: VarId) -> Term {
        let declared = &self.procedure.vars[var.0 as usize];
        match self.fixed.get(&var) {
            Some(&value) => self.terms.bool(value),
            None => self.unknown(declared.sort, Some(&declared.domain)),
        }
    }

    fn unknown(&mut self, sort: Sort, domain: Option<&'a Domain>) -> Term {
        self.domains.push(domain);
        self.terms.intern(Op::Symbol(SymbolId(self.domains.len() as u32 - 1)), &[], sort)
    }

    fn domain(&self, term: Term) -> Option<&'a Domain> {
        let Op::Symbol(symbol) = self.terms.node(term).op else { return None };
        self.domains[symbol.0 as usize]
    }

    /// How many variants the enum has whose unknown tag this is.
    fn variants(&self, term: Term) -> Option<usize> {
        let (_, last) = self.domain(term)?.range.as_ref()?;
        usize::try_from(last).ok().filter(|&last| last < MAX_VARIANTS).map(|last| last + 1)
    }
}
