//! Writing IR: variables, statements, claims and snapshots.

mod constants;
mod nesting;
mod shapes;

pub(super) use nesting::Nesting;

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::ir::{self, Check, Claim, Domain, Event, EventKind, Hint, Label, Procedure, Stmt};
use crate::logic::{Op, Sort, Term, Terms, VarId};
use crate::source::{Loc, Sources};
use crate::types::{Program, Scope, Ty};
use crate::verdict::{Kind, Refusal};

/// The most IR statements for one item, with all that it inlines.
const MAX_STATEMENTS: usize = 200_000;

/// How deep `spec!` functions and defined fields may use each other. It bounds the stack.
const MAX_EXPANDING: usize = 64;

/// The procedure of one item, while it is being written.
pub(super) struct Builder<'p> {
    pub program: &'p Program,
    pub sources: &'p Sources,
    /// The scope of the item. All types here are in terms of its generics.
    pub scope: &'p Scope,
    /// The place of the construct being lowered, which refusals and claims blame by default.
    pub loc: Loc,
    /// The source statement being lowered, outside inlined bodies, and whether it is the value of
    /// its block.
    pub statement: Option<(Loc, bool)>,
    /// Counts the points at which nodes may be allocated, in the order of the text. It grows along
    /// every path, which is all that freshness needs.
    pub clock: u32,
    pub terms: Terms,
    pub classes: Vec<ir::Class>,
    pub view: ir::View,
    /// The variables that get any value before all else, and keep it.
    pub permanent: Vec<Term>,
    /// What is assumed of them from the start.
    pub axioms: Vec<Term>,
    pub guesses: Vec<ir::Guess>,
    /// The heads of the loops so far.
    pub loops: Vec<Loc>,

    vars: Vec<ir::Var>,
    /// The values of the constant parameters, by their indices among the generics.
    constants: BTreeMap<u32, Term>,
    snapshots: Vec<Vec<(VarId, VarId)>>,
    /// Terms as they were at a snapshot.
    shifted: FxHashMap<(usize, Term), Term>,
    /// The block being written.
    out: Vec<Stmt>,
    /// The work done so far, which [`MAX_STATEMENTS`] bounds.
    emitted: usize,
    /// The abbreviations and definitions being expanded.
    expanding: Vec<Loc>,
    labels: u32,
    /// The blocks of [`Nesting::side_block`].
    side_blocks: BTreeSet<Label>,
    /// The variables of [`Self::fixed_variable`], by the places of their declarations.
    fixed: Vec<(Loc, Term)>,
    /// Those of [`Self::builtin_function`], by their names.
    functions: BTreeMap<String, Term>,
    /// The clauses of each `Op::WellFormed`.
    shape_clauses: FxHashMap<Term, Vec<Claim>>,
    /// How many binders are open.
    level: u32,
}

/// A point of execution whose state a specification can speak of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Moment {
    snapshot: usize,
    pub tick: u32,
}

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
        guess: None,
    }
}

/// Changes a claim and all its cases.
pub(super) fn reworded(mut claim: Claim, change: &impl Fn(&mut Claim)) -> Claim {
    change(&mut claim);
    claim.cases =
        mem::take(&mut claim.cases).into_iter().map(|case| reworded(case, change)).collect();
    claim
}

impl<'p> Builder<'p> {
    pub(super) fn new(
        program: &'p Program,
        sources: &'p Sources,
        scope: &'p Scope,
        loc: Loc,
    ) -> Self {
        let mut builder = Builder {
            program,
            sources,
            scope,
            loc,
            statement: None,
            clock: 0,
            terms: Terms::default(),
            classes: Vec::new(),
            view: ir::View { loc, ..ir::View::default() },
            permanent: Vec::new(),
            axioms: Vec::new(),
            guesses: Vec::new(),
            loops: Vec::new(),
            vars: Vec::new(),
            constants: BTreeMap::new(),
            snapshots: Vec::new(),
            shifted: FxHashMap::default(),
            out: Vec::new(),
            emitted: 0,
            expanding: Vec::new(),
            fixed: Vec::new(),
            functions: BTreeMap::new(),
            labels: 0,
            side_blocks: BTreeSet::new(),
            shape_clauses: FxHashMap::default(),
            level: 0,
        };
        builder.choose_constants();
        builder
    }

    /// All that has been written. Nothing more can be added afterwards.
    pub(super) fn take_procedure(&mut self) -> Procedure {
        let fixed = self.permanent.iter().map(|it| Stmt::Havoc { var: self.storage(*it), tick: 0 });
        let fixed = fixed.chain(self.axioms.iter().copied().map(Stmt::Assume));
        self.out.splice(..0, fixed.collect::<Vec<_>>());
        Procedure {
            terms: mem::take(&mut self.terms),
            vars: mem::take(&mut self.vars),
            classes: mem::take(&mut self.classes),
            snapshots: mem::take(&mut self.snapshots),
            body: mem::take(&mut self.out),
            guesses: mem::take(&mut self.guesses),
            view: mem::take(&mut self.view),
        }
    }

    pub(super) fn unsupported<T>(
        &self,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Lowering<T> {
        Err(Refusal::unsupported(self.loc, message, help))
    }

    pub(super) fn show(&self, ty: &Ty) -> String {
        self.program.display(self.scope, ty)
    }

    /// How many binders are open.
    pub(super) fn level(&self) -> u32 {
        self.level
    }

    /// The statements so far of the block being written.
    pub(super) fn statements(&self) -> &[Stmt] {
        &self.out
    }

    /// Adds statements that [`Nesting::capture`] has returned.
    pub(super) fn splice(&mut self, stmts: impl IntoIterator<Item = Stmt>) {
        self.out.extend(stmts);
    }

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

    /// Whether the item is so far from too large that work can be spent on guesses.
    pub(super) fn is_small(&self) -> bool {
        self.emitted <= MAX_STATEMENTS / 8
    }

    /// Counts work that emits no statement against the same limit.
    pub(super) fn count_step(&mut self) -> Lowering<()> {
        self.emitted += 1;
        self.check_size()
    }

    /// Refuses the item as too large, without doing the work that would show it.
    pub(super) fn exceed_size(&mut self) -> Lowering<()> {
        self.emitted += MAX_STATEMENTS + 1;
        self.check_size()
    }

    /// Starts to expand the definition at `loc`, which must not be in use already.
    pub(super) fn begin_expansion(&mut self, loc: Loc) -> Lowering<()> {
        if self.expanding.contains(&loc) {
            return Err(Refusal::unsupported(
                loc,
                "a recursive definition is outside the decidable fragment",
                "store its value in a ghost field, and define that from the neighbours' fields",
            ));
        }
        if self.expanding.len() >= MAX_EXPANDING {
            return self.unsupported(
                format!("definitions are nested more than {MAX_EXPANDING} deep"),
                "write some of them out",
            );
        }
        self.count_step()?;
        self.expanding.push(loc);
        Ok(())
    }

    pub(super) fn end_expansion(&mut self) {
        self.expanding.pop();
    }

    pub(super) fn variable(&mut self, name: &str, sort: Sort, domain: Domain) -> Term {
        let var = VarId(self.vars.len() as u32);
        self.vars.push(ir::Var { name: name.to_owned(), sort, domain });
        self.terms.var(var, sort)
    }

    /// The one variable for a declaration. It gets any value before all else, and keeps it.
    pub(super) fn fixed_variable(&mut self, declared: Loc, name: &str, sort: Sort) -> Term {
        if let Some((_, known)) = self.fixed.iter().find(|(loc, _)| *loc == declared) {
            return *known;
        }
        let variable = self.variable(name, sort, Domain::default());
        self.fixed.push((declared, variable));
        self.permanent.push(variable);
        variable
    }

    /// The same for a function that no one declares, such as the length of a vector.
    pub(super) fn builtin_function(&mut self, name: String, sort: Sort, domain: Domain) -> Term {
        if let Some(&known) = self.functions.get(&name) {
            return known;
        }
        let variable = self.variable(&name, sort, domain);
        self.functions.insert(name, variable);
        self.permanent.push(variable);
        variable
    }

    pub(super) fn as_variable(&self, term: Term) -> Option<VarId> {
        match self.terms.node(term).op {
            Op::Var(var) => Some(var),
            _ => None,
        }
    }

    pub(super) fn domain_of(&self, var: VarId) -> &Domain {
        &self.vars[var.0 as usize].domain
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

    /// The value that a term has now. It is copied to a new variable, so later assignments to the
    /// term's variables do not change it.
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

    /// A nondeterministic choice: a condition that may be either true or false.
    pub(super) fn nondet_choice(&mut self) -> Term {
        let choice = self.variable("choice", Sort::BOOL, Domain::default());
        self.havoc(choice);
        choice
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

    /// Proves the claims here. If `keep`, the rest of the path may also assume them.
    pub(super) fn check(&mut self, mut claims: Vec<Claim>, keep: bool) {
        claims.retain(|claim| self.terms.as_bool(claim.term) != Some(true));
        claims.iter_mut().for_each(|claim| self.explain_shapes(claim));
        if !claims.is_empty() {
            self.emit(Stmt::Check(Box::new(Check { claims, keep })));
        }
    }

    /// Proves one claim, blaming [`Builder::loc`], and assumes it from here on.
    pub(super) fn require(&mut self, kind: Kind, term: Term, message: impl Into<String>) {
        self.check(vec![claim(kind, self.loc, term, message)], true);
    }

    /// Makes the function unsupported unless `term` always holds here.
    pub(super) fn supported_if(&mut self, term: Term, message: String, help: &str) {
        let hint = Some(Hint::Help(help.to_owned()));
        self.check(vec![Claim { hint, ..claim(Kind::Unsupported, self.loc, term, message) }], true);
    }

    pub(super) fn event(&mut self, kind: EventKind) {
        let (statement, is_tail) = self.statement.unwrap_or((self.loc, true));
        self.emit(Stmt::Event(Box::new(Event { kind, loc: self.loc, statement, is_tail })));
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
        let shifted = if self.permanent.contains(&term) {
            term
        } else if let Some(original) = self.as_variable(term) {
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

    /// The variables that these statements may assign.
    pub(super) fn assigned_in(&mut self, stmts: &[Stmt]) -> BTreeSet<Term> {
        self.assigned_outside(stmts, &BTreeSet::new())
    }

    /// The same without the blocks of these labels.
    pub(super) fn assigned_outside(
        &mut self,
        stmts: &[Stmt],
        blocks: &BTreeSet<Label>,
    ) -> BTreeSet<Term> {
        let mut assigned = BTreeSet::new();
        let mut pending = vec![stmts];
        while let Some(stmts) = pending.pop() {
            for stmt in stmts {
                match stmt {
                    Stmt::Assign(var, _) | Stmt::Havoc { var, .. } => {
                        assigned.insert(self.terms.intern(
                            Op::Var(*var),
                            &[],
                            self.vars[var.0 as usize].sort,
                        ));
                    }
                    Stmt::If { then, otherwise, .. } => pending.extend([&then[..], &otherwise[..]]),
                    Stmt::Block(label, _) if blocks.contains(label) => {}
                    Stmt::Block(label, _) if self.side_blocks.contains(label) => {}
                    Stmt::Block(_, body) => pending.push(body),
                    // A snapshot inside a round is only read later in that round.
                    Stmt::Snapshot(_)
                    | Stmt::Assume(_)
                    | Stmt::Check(_)
                    | Stmt::Guesses(..)
                    | Stmt::Reachable { .. }
                    | Stmt::Exit(_)
                    | Stmt::Name(..)
                    | Stmt::Event(_) => {}
                }
            }
        }
        assigned
    }
}
