//! Tests of execution and solving, on procedures that are written in the IR itself.

mod elimination;
mod execution;
mod rule;

use super::{Options, Outcome, verify};
use crate::ir::{Check, Claim, Class, Domain, Procedure, Stmt, Var};
use crate::logic::{ClassId, Op, Scalar, Sort, Term, VarId};
use crate::source::Loc;
use crate::verdict::Kind;

const CLASS: ClassId = ClassId(0);
const NODE: Scalar = Scalar::Node(CLASS);

impl Procedure {
    fn with_one_class() -> Procedure {
        let classes = vec![Class { name: "Node".into(), header: None }];
        Procedure { classes, ..Procedure::default() }
    }

    fn arbitrary_in(&mut self, sort: Sort, domain: Domain) -> Term {
        let var = VarId(self.vars.len() as u32);
        self.vars.push(Var { name: "secret".into(), sort, domain });
        self.body.push(Stmt::Havoc { var, tick: 0 });
        self.terms.var(var, sort)
    }

    fn arbitrary(&mut self, sort: Sort) -> Term {
        self.arbitrary_in(sort, Domain::default())
    }

    fn id(&self, variable: Term) -> VarId {
        let Op::Var(var) = self.terms.node(variable).op else { panic!("not a variable") };
        var
    }

    fn assume_equal(&mut self, left: Term, right: Term) {
        let equal = self.terms.eq(left, right);
        self.body.push(Stmt::Assume(equal));
    }

    fn outcome(&self) -> Outcome {
        verify(self, &Options { counterexamples: false, ..Options::default() })
    }

    /// Whether the goal is proved at the end. Anything but a proof or a refutation fails the test.
    fn proves(&self, goal: Term) -> bool {
        let mut procedure = self.clone();
        procedure.body.push(check(goal));
        let problems = procedure.outcome().problems;
        assert!(problems.iter().all(|problem| problem.kind == Kind::Check), "{problems:?}");
        problems.is_empty()
    }
}

fn check(term: Term) -> Stmt {
    let claim = Claim {
        kind: Kind::Check,
        loc: Loc::default(),
        term,
        message: "secret".into(),
        clause: None,
        subject: None,
        cases: Vec::new(),
        parts: Vec::new(),
        hint: None,
        guess: None,
    };
    Stmt::Check(Box::new(Check { claims: vec![claim], keep: true }))
}
