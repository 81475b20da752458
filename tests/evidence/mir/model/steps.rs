//! A procedure, cut down to what bears on its calls.

use ids_verify::ir::{Claim, EventKind, Label, Procedure, Stmt};
use ids_verify::logic::{Op, Scalar, Sort, Term, VarId};
use ids_verify::types::Program;
use ids_verify::verdict::Kind;

use crate::mir::paths::{End, without_crate};

pub enum Step {
    Change(Change),
    Call(String),
    /// The function is unsupported unless this holds.
    Demand(Term),
    If(Term, Vec<Step>, Vec<Step>),
    Block(Label, Vec<Step>),
    Exit(Label),
    LoopHead,
    End(End),
    Unreachable,
}

/// A step that only sets variables, so that a run need not choose a branch for it.
pub enum Change {
    Assign(VarId, Term),
    Havoc(VarId),
    Snapshot(usize),
    /// The boxed node that has just been made has this value in this field.
    Field(VarId, Term),
    If(Term, Vec<Change>, Vec<Change>),
}

impl Step {
    fn is_change(&self) -> bool {
        matches!(self, Step::Change(_))
    }
}

pub fn of(program: &Program, procedure: &Procedure, may_panic: bool) -> Vec<Step> {
    let mut steps = Reader { program, procedure }.steps(&procedure.body);
    // The body of a `may_panic` function is a block that only a panic leaves.
    let body = steps.iter_mut().rfind(|step| matches!(step, Step::Block(..)));
    if let (true, Some(Step::Block(_, body))) = (may_panic, body) {
        *body.last_mut().unwrap() = Step::End(End::Return);
    }
    steps
}

struct Reader<'a> {
    program: &'a Program,
    procedure: &'a Procedure,
}

impl Reader<'_> {
    fn steps(&self, stmts: &[Stmt]) -> Vec<Step> {
        let mut steps = Vec::new();
        stmts.iter().for_each(|stmt| self.add(stmt, &mut steps));
        // The statements of a loop end in `Assume(false)`, after one round.
        if steps.iter().any(|step| matches!(step, Step::LoopHead)) {
            *steps.last_mut().unwrap() = Step::End(End::NextRound);
        }
        steps
    }

    fn add(&self, stmt: &Stmt, steps: &mut Vec<Step>) {
        steps.push(match stmt {
            Stmt::Assign(var, term) if self.is_followed(*var) => {
                Step::Change(Change::Assign(*var, *term))
            }
            Stmt::Havoc { var, .. } if self.is_followed(*var) => Step::Change(Change::Havoc(*var)),
            Stmt::Snapshot(snapshot) => Step::Change(Change::Snapshot(*snapshot)),
            Stmt::Assume(term) if self.is_false(*term) => Step::Unreachable,
            Stmt::Assume(fact) if let Some(field) = self.field_of_new_node(*fact, steps) => {
                Step::Change(field)
            }
            Stmt::Check(check) => {
                return steps.extend(check.claims.iter().filter_map(|claim| self.claim(claim)));
            }
            Stmt::If { condition, then, otherwise } => {
                branch(*condition, self.steps(then), self.steps(otherwise))
            }
            Stmt::Block(label, body) => match self.steps(body) {
                body if body.iter().all(Step::is_change) => return steps.extend(body),
                body => Step::Block(*label, body),
            },
            Stmt::Exit(label) => Step::Exit(*label),
            Stmt::Event(event) => match &event.kind {
                EventKind::Call { path, .. } if !self.is_ghost(path) => {
                    Step::Call(without_crate(path).to_owned())
                }
                EventKind::LoopHead => Step::LoopHead,
                _ => return,
            },
            _ => return,
        });
    }

    /// A boxed node is made as an unknown, followed by an assumption `field[node] == value` for
    /// each field.
    fn field_of_new_node(&self, fact: Term, before: &[Step]) -> Option<Change> {
        let last = before.iter().rfind(|it| !matches!(it, Step::Change(Change::Field(..))))?;
        let Step::Change(Change::Havoc(node)) = last else { return None };
        let terms = &self.procedure.terms;
        let (Op::Eq, &[left, right]) = (&terms.node(fact).op, &terms.node(fact).args[..]) else {
            return None;
        };
        [(left, right), (right, left)].into_iter().find_map(|(read, value)| {
            let (Op::Select, &[map, key]) = (&terms.node(read).op, &terms.node(read).args[..])
            else {
                return None;
            };
            let Op::Var(field) = terms.node(map).op else { return None };
            (terms.node(key).op == Op::Var(*node) && is_boxed_field(self.procedure, field))
                .then_some(Change::Field(field, value))
        })
    }

    fn claim(&self, claim: &Claim) -> Option<Step> {
        match claim.kind {
            Kind::Panic if self.is_false(claim.term) => Some(Step::End(End::Panic)),
            Kind::Unsupported => Some(Step::Demand(claim.term)),
            _ => None,
        }
    }

    fn is_false(&self, term: Term) -> bool {
        self.procedure.terms.as_bool(term) == Some(false)
    }

    fn is_followed(&self, var: VarId) -> bool {
        matches!(self.procedure.vars[var.0 as usize].sort, Sort::Scalar(_))
            || is_boxed_field(self.procedure, var)
    }

    fn is_ghost(&self, path: &str) -> bool {
        self.program.functions.iter().any(|function| function.is_ghost && function.path == path)
    }
}

/// Whether a variable is a field of boxed nodes or of a cursor's positions in them, which no write
/// changes. Boxed nodes have a second class for their data, named as `Node data` is for `Node`.
pub fn is_boxed_field(procedure: &Procedure, var: VarId) -> bool {
    let Sort::Map(Scalar::Node(class), _) = procedure.vars[var.0 as usize].sort else {
        return false;
    };
    let classes = &procedure.classes[class.0 as usize..];
    classes[0].name == "position" || classes.iter().take(2).any(|it| it.name.ends_with(" data"))
}

fn branch(condition: Term, then: Vec<Step>, otherwise: Vec<Step>) -> Step {
    if !then.iter().chain(&otherwise).all(Step::is_change) {
        return Step::If(condition, then, otherwise);
    }
    let change = |step| if let Step::Change(change) = step { Some(change) } else { None };
    let changes = |steps: Vec<Step>| steps.into_iter().filter_map(change).collect();
    Step::Change(Change::If(condition, changes(then), changes(otherwise)))
}
