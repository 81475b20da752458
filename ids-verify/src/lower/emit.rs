//! Writing IR: variables, statements, claims and snapshots.

use std::mem;

use super::{Lowerer, Lowering, Moment};
use crate::ir::{self, Check, Claim, Domain, Event, EventKind, Hint, Label, Stmt};
use crate::logic::{Op, Scalar, Sort, Term, VarId};
use crate::source::Loc;
use crate::verdict::Kind;

/// The most IR statements for one item, with all that it inlines.
pub(super) const MAX_STATEMENTS: usize = 200_000;

pub(super) fn claim(kind: Kind, loc: Loc, term: Term, message: impl Into<String>) -> Claim {
    Claim {
        kind,
        loc,
        term,
        message: message.into(),
        clause: None,
        subject: None,
        cases: Vec::new(),
        parts: Vec::new(),
        hint: None,
    }
}

impl Lowerer<'_> {
    pub(super) fn emit(&mut self, stmt: Stmt) {
        self.emitted += 1;
        self.out.push(stmt);
    }

    pub(super) fn check_size(&self) -> Lowering<()> {
        if self.emitted <= MAX_STATEMENTS {
            return Ok(());
        }
        self.unsupported(
            format!("this function takes over {MAX_STATEMENTS} steps to write out"),
            "split it, give its `inline` helpers contracts, or use smaller values and `spec!` functions",
        )
    }

    /// Runs `write`, and returns the statements that it emits in place of emitting them.
    pub(super) fn capture<T>(
        &mut self,
        write: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<(Vec<Stmt>, T)> {
        let outer = mem::take(&mut self.out);
        let result = write(self);
        let inner = mem::replace(&mut self.out, outer);
        Ok((inner, result?))
    }

    /// Both arms are lowered even if the condition is constant, so that neither hides a refusal.
    pub(super) fn branch(
        &mut self,
        condition: Term,
        then: impl FnOnce(&mut Self) -> Lowering<()>,
        otherwise: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        let (then, otherwise) = (self.capture(then)?.0, self.capture(otherwise)?.0);
        match self.terms.as_bool(condition) {
            Some(true) => self.out.extend(then),
            Some(false) => self.out.extend(otherwise),
            None if then.is_empty() && otherwise.is_empty() => {}
            None => self.emit(Stmt::If { condition, then, otherwise }),
        }
        Ok(())
    }

    pub(super) fn when(
        &mut self,
        condition: Term,
        then: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        self.branch(condition, then, |_| Ok(()))
    }

    /// A block that `write` can leave through the label that it is given.
    pub(super) fn block_with_exit(
        &mut self,
        write: impl FnOnce(&mut Self, Label) -> Lowering<()>,
    ) -> Lowering<()> {
        let label = Label(self.labels);
        self.labels += 1;
        let (body, ()) = self.capture(|this| write(this, label))?;
        self.emit(Stmt::Block(label, body));
        Ok(())
    }

    pub(super) fn variable(&mut self, name: &str, sort: Sort, domain: Domain) -> Term {
        let var = VarId(self.vars.len() as u32);
        self.vars.push(ir::Var { name: name.to_owned(), sort, domain });
        self.terms.var(var, sort)
    }

    pub(super) fn as_variable(&self, term: Term) -> Option<VarId> {
        match self.terms.node(term).op {
            Op::Var(var) => Some(var),
            _ => None,
        }
    }

    fn storage(&self, variable: Term) -> VarId {
        self.as_variable(variable).expect("storage is made of variables")
    }

    pub(super) fn set(&mut self, variable: Term, value: Term) {
        assert_eq!(self.terms.sort(variable), self.terms.sort(value));
        if variable != value {
            self.emit(Stmt::Assign(self.storage(variable), value));
        }
    }

    /// The present value of a term, safe from later assignments.
    pub(super) fn freeze(&mut self, term: Term) -> Term {
        if matches!(self.terms.node(term).op, Op::Bool(_) | Op::Number(_) | Op::Nil | Op::Empty) {
            return term;
        }
        let copy = self.variable("value", self.terms.sort(term), Domain::default());
        self.set(copy, term);
        copy
    }

    pub(super) fn havoc(&mut self, variable: Term) {
        self.emit(Stmt::Havoc { var: self.storage(variable), tick: self.clock });
    }

    /// An arbitrary value of the sort and domain of `like`, a variable.
    pub(super) fn arbitrary_like(&mut self, like: Term) -> Term {
        let variable = self.variable_like(like);
        self.havoc(variable);
        variable
    }

    pub(super) fn variable_like(&mut self, like: Term) -> Term {
        let ir::Var { name, sort, domain } = self.vars[self.storage(like).0 as usize].clone();
        self.variable(&name, sort, domain)
    }

    /// A condition that may be either true or false.
    pub(super) fn coin(&mut self) -> Term {
        let coin = self.variable("choice", Sort::BOOL, Domain::default());
        self.havoc(coin);
        coin
    }

    pub(super) fn assume(&mut self, term: Term) {
        if self.terms.as_bool(term) != Some(true) {
            self.emit(Stmt::Assume(term));
        }
    }

    pub(super) fn assume_all(&mut self, claims: &[Claim]) {
        claims.iter().for_each(|claim| self.assume(claim.term));
    }

    pub(super) fn end_path(&mut self) {
        let never = self.terms.bool(false);
        self.assume(never);
    }

    pub(super) fn check(&mut self, mut claims: Vec<Claim>, keep: bool) {
        claims.retain(|claim| self.terms.as_bool(claim.term) != Some(true));
        if !claims.is_empty() {
            self.emit(Stmt::Check(Box::new(Check { claims, keep })));
        }
    }

    /// One claim about the construct at hand, which holds from here on.
    pub(super) fn require(&mut self, kind: Kind, term: Term, message: impl Into<String>) {
        self.check(vec![claim(kind, self.loc, term, message)], true);
    }

    /// Makes the function unsupported unless `term` always holds here.
    pub(super) fn supported_if(&mut self, term: Term, message: String, help: &str) {
        let hint = Some(Hint::Help(help.to_owned()));
        self.check(vec![Claim { hint, ..claim(Kind::Unsupported, self.loc, term, message) }], true);
    }

    pub(super) fn event(&mut self, kind: EventKind) {
        let (statement, is_tail) = self.flow.statement.unwrap_or((self.loc, true));
        self.emit(Stmt::Event(Box::new(Event { kind, loc: self.loc, statement, is_tail })));
    }

    /// Brings a term under the instantiation rule, if it is a node.
    pub(super) fn name_node(&mut self, term: Term, text: impl FnOnce(&Self) -> String) {
        let node = self.terms.node(term);
        if let Sort::Scalar(Scalar::Node(class)) = node.sort
            && node.op != Op::Nil
            && self.memory.is_node_class(class)
        {
            self.emit(Stmt::Name(term, text(self)));
        }
    }

    pub(super) fn snapshot(&mut self) -> Moment {
        let snapshot = self.snapshots.len();
        self.snapshots.push(Vec::new());
        self.emit(Stmt::Snapshot(snapshot));
        Moment { snapshot, tick: self.clock }
    }

    /// What `term` was at an earlier moment.
    pub(super) fn at(&mut self, moment: Moment, term: Term) -> Term {
        if let Some(&known) = self.shifted.get(&(moment.snapshot, term)) {
            return known;
        }
        let shifted = if let Some(original) = self.as_variable(term) {
            let name = format!("old {}", self.vars[original.0 as usize].name);
            let copy = self.variable(&name, self.terms.sort(term), Domain::default());
            let pair = (self.storage(copy), original);
            self.snapshots[moment.snapshot].push(pair);
            copy
        } else {
            let args = self.terms.node(term).args.clone();
            let args: Vec<Term> = args.iter().map(|&arg| self.at(moment, arg)).collect();
            self.terms.rebuild(term, &args)
        };
        self.shifted.insert((moment.snapshot, term), shifted);
        shifted
    }

    /// Builds a term under a new binder, and returns the binder's variable with it.
    pub(super) fn under_binder<T>(
        &mut self,
        scalar: Scalar,
        build: impl FnOnce(&mut Self, Term) -> T,
    ) -> (Term, T) {
        let bound = self.terms.bound(self.specs.level, scalar);
        self.specs.level += 1;
        let built = build(self, bound);
        self.specs.level -= 1;
        (bound, built)
    }

    /// Whether `holds` is true of every element of a set, with the variable that ranges over it.
    pub(super) fn for_all_in(
        &mut self,
        set: Term,
        holds: impl FnOnce(&mut Self, Term) -> Term,
    ) -> (Term, Term) {
        let Sort::Set(scalar) = self.terms.sort(set) else { unreachable!("a set is expected") };
        let (bound, body) = self.under_binder(scalar, holds);
        let member = self.terms.select(set, bound);
        let body = self.terms.implies(member, body);
        (bound, self.terms.forall(bound, body))
    }
}
