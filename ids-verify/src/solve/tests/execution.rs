//! Forking and merging, against a concrete interpreter, and the printer.

use fastrand::Rng;

use super::{NODE, check};
use crate::ir::{Label, Procedure, Stmt};
use crate::logic::{Op, Sort, Term};
use crate::obligations::{self, MAX_DEPTH};
use crate::source::Loc;
use crate::verdict::Kind;

#[test]
fn a_random_program_is_proved_to_compute_what_it_does_and_nothing_else() {
    for seed in 0..60 {
        let mut program = Program::new(seed);
        let body = program.block(if seed % 4 == 0 { 14 } else { 4 }, 3, &mut Vec::new());
        let mut values = INPUTS;
        let finished = program.run(&body, &mut values).is_ok();
        let Program { mut procedure, variables, .. } = program;
        procedure.body.extend(body);
        let right = [0, 1, 2].map(|index| {
            let value = procedure.terms.int(values[index]);
            procedure.terms.eq(variables[index], value)
        });
        let right = procedure.terms.all(right);
        let wrong = procedure.terms.not(right);
        assert!(procedure.proves(right), "seed {seed}");
        assert_eq!(procedure.proves(wrong), !finished, "seed {seed}");
    }
}

#[test]
fn ifs_in_a_row_cost_linear_work_even_if_each_would_fork() {
    let steps = |count| {
        let mut procedure = Procedure::with_one_class();
        let pointer = procedure.arbitrary(Sort::Scalar(NODE));
        for _ in 0..count {
            let (condition, non_nil) =
                (procedure.arbitrary(Sort::BOOL), procedure.terms.non_nil(pointer));
            let then =
                vec![Stmt::Havoc { var: procedure.id(pointer), tick: 0 }, Stmt::Assume(non_nil)];
            procedure.body.push(Stmt::If { condition, then, otherwise: Vec::new() });
        }
        let segments = obligations::generate(&procedure).unwrap().segments;
        segments.iter().map(|segment| segment.steps.len()).sum::<usize>()
    };
    assert!(steps(20) <= 4 * 20 && steps(200) <= 4 * 200);
}

#[test]
fn a_landmark_fails_only_if_no_path_gets_there() {
    let kinds = |low: i32, high: i32| {
        let mut procedure = Procedure::with_one_class();
        let number = procedure.arbitrary(Sort::INT);
        let within = procedure.terms.within(number, (low.into(), high.into()));
        let (condition, pointer) =
            (procedure.arbitrary(Sort::BOOL), procedure.arbitrary(Sort::Scalar(NODE)));
        let impossible = procedure.terms.within(number, (1.into(), 0.into()));
        let then =
            vec![Stmt::Havoc { var: procedure.id(pointer), tick: 0 }, Stmt::Assume(impossible)];
        procedure.body.push(Stmt::If { condition, then, otherwise: vec![Stmt::Assume(within)] });
        procedure.body.push(Stmt::Reachable { loc: Loc::default(), message: String::new() });
        procedure.outcome().problems.iter().map(|problem| problem.kind).collect::<Vec<_>>()
    };
    assert_eq!(kinds(3, 4), []);
    assert_eq!(kinds(4, 3), [Kind::Vacuity]);
}

#[test]
fn a_term_that_is_too_deep_is_refused() {
    let mut procedure = Procedure::with_one_class();
    let (number, one) = (procedure.arbitrary(Sort::INT), procedure.terms.int(1));
    let step = Stmt::Assign(procedure.id(number), procedure.terms.add(number, one));
    procedure.body.extend(vec![step; MAX_DEPTH as usize + 1]);
    assert_eq!(procedure.outcome().problems[0].kind, Kind::Unsupported);
}

#[test]
fn a_fingerprint_holds_what_a_verdict_depends_on_and_no_names() {
    let mut procedure = Procedure::with_one_class();
    let (number, zero) = (procedure.arbitrary(Sort::INT), procedure.terms.int(0));
    let natural = procedure.terms.le(zero, number);
    procedure.body.push(check(natural));
    let before = procedure.fingerprint();
    assert!(procedure.to_string().contains("secret") && !before.contains("secret"));
    procedure.vars[0].name = "other".into();
    procedure.terms.int(7);
    assert_eq!(procedure.fingerprint(), before);
    procedure.vars[0].domain.range = Some((0.into(), 9.into()));
    assert_ne!(procedure.fingerprint(), before);
}

const INPUTS: [i64; 3] = [1, 2, 3];

struct Program {
    procedure: Procedure,
    rng: Rng,
    variables: [Term; 3],
    /// Choosing it anew makes an `if` fork.
    pointer: Term,
    labels: u32,
}

impl Program {
    fn new(seed: u64) -> Program {
        let mut procedure = Procedure::with_one_class();
        let variables = INPUTS.map(|input| {
            let (variable, value) = (procedure.arbitrary(Sort::INT), procedure.terms.int(input));
            procedure.assume_equal(variable, value);
            variable
        });
        let pointer = procedure.arbitrary(Sort::Scalar(NODE));
        Program { procedure, rng: Rng::with_seed(seed), variables, pointer, labels: 0 }
    }

    fn block(&mut self, length: u32, depth: u32, labels: &mut Vec<Label>) -> Vec<Stmt> {
        (0..length).map(|_| self.stmt(depth, labels)).collect()
    }

    fn stmt(&mut self, depth: u32, labels: &mut Vec<Label>) -> Stmt {
        let [target, source] = [(); 2].map(|()| self.variables[self.rng.usize(..3)]);
        let constant = self.procedure.terms.int(self.rng.i64(-2..3));
        let sum = self.procedure.terms.add(source, constant);
        match self.rng.u32(..100) {
            0..40 if depth > 0 => Stmt::If {
                condition: self.procedure.terms.le(target, sum),
                then: self.block(2, depth - 1, labels),
                otherwise: self.block(2, depth - 1, labels),
            },
            40..60 if depth > 0 => {
                let label = Label(self.labels);
                self.labels += 1;
                labels.push(label);
                let body = self.block(3, depth - 1, labels);
                labels.pop();
                Stmt::Block(label, body)
            }
            60..75 if !labels.is_empty() => Stmt::Exit(labels[self.rng.usize(..labels.len())]),
            75..82 => Stmt::Havoc { var: self.procedure.id(self.pointer), tick: 0 },
            82..85 if depth < 2 => Stmt::Assume(self.procedure.terms.bool(false)),
            _ => Stmt::Assign(self.procedure.id(target), sum),
        }
    }

    /// Ends early with the label of an exit, or with none at a false assumption.
    fn run(&self, body: &[Stmt], values: &mut [i64; 3]) -> Result<(), Option<Label>> {
        body.iter().try_for_each(|stmt| match stmt {
            Stmt::Assign(var, term) => {
                values[var.0 as usize] = self.evaluate(*term, values);
                Ok(())
            }
            Stmt::If { condition, then, otherwise } => self
                .run(if self.evaluate(*condition, values) == 1 { then } else { otherwise }, values),
            Stmt::Block(label, body) => match self.run(body, values) {
                Err(Some(target)) if target == *label => Ok(()),
                other => other,
            },
            Stmt::Exit(label) => Err(Some(*label)),
            Stmt::Assume(_) => Err(None),
            _ => Ok(()),
        })
    }

    fn evaluate(&self, term: Term, values: &[i64; 3]) -> i64 {
        let node = self.procedure.terms.node(term);
        let arg = |index: usize| self.evaluate(node.args[index], values);
        match &node.op {
            Op::Var(var) => values[var.0 as usize],
            Op::Number(number) => number.try_into().unwrap(),
            Op::Bool(value) => i64::from(*value),
            Op::Add => arg(0) + arg(1),
            Op::Le => i64::from(arg(0) <= arg(1)),
            other => panic!("{other:?} is not generated"),
        }
    }
}
