//! Runs a procedure forwards on symbolic values.
//!
//! An `if` either forks the path or is merged into it. While it is merged, a path carries several
//! threads, of which exactly one is real: the one whose guard holds.

use rustc_hash::FxHashMap;

use super::shapes::{Shapes, Stance};
use super::state::Known;
use super::{
    Choice, Goal, Landmark, Moment, Name, Obligations, Segment, State, Step, TooLarge, Vocabulary,
};
use crate::ir::{Check, EventKind, Label, Procedure, Stmt};
use crate::logic::{Op, Scalar, Sort, Term, Terms};

/// Also tells whether `max_paths` sufficed for every fork that was worth making.
pub(super) fn run(
    procedure: &Procedure,
    max_paths: usize,
    merges_exits: bool,
) -> Result<(Obligations<'_>, bool), TooLarge> {
    let mut executor = Executor {
        vocabulary: Vocabulary::new(procedure),
        segments: vec![Segment::default()],
        landmarks: Vec::new(),
        landmark_numbers: FxHashMap::default(),
        forks_left: max_paths - 1,
        sufficed: true,
        merging: false,
        merges_exits,
    };
    executor.find_landmarks(&procedure.body);
    let guard = executor.terms().bool(true);
    let thread = Thread { guard, state: State::new(procedure.vars.len()) };
    let path = Path { running: Some(thread), ..Path::default() };
    let ends = executor.block(&procedure.body, vec![path])?;
    assert!(ends.iter().all(|end| end.exited.is_empty()), "an exit has no block");
    let Executor { vocabulary, segments, landmarks, sufficed, .. } = executor;
    Ok((Obligations { vocabulary, segments, landmarks }, sufficed))
}

pub(super) struct Executor<'a> {
    pub vocabulary: Vocabulary<'a>,
    segments: Vec<Segment<'a>>,
    landmarks: Vec<Landmark<'a>>,
    landmark_numbers: FxHashMap<*const Stmt, usize>,
    forks_left: usize,
    sufficed: bool,
    /// Whether we are inside a merged `if`, where nothing forks.
    merging: bool,
    /// Whether a light block is merged even if it has early exits, as an inlined accessor that
    /// starts with `if self.is_null() { return; }` has.
    merges_exits: bool,
}

#[derive(Clone, Default)]
pub(super) struct Path<'a> {
    segment: usize,
    pub known: Known,
    pub shapes: Shapes,
    /// The names whose nodes still hold shapes.
    pub waiting: Vec<Name<'a>>,
    /// How many symbols there were at the last event that came with all its facts.
    settled: usize,
    running: Option<Thread>,
    /// Threads that wait for the end of a block.
    exited: Vec<(Label, Thread)>,
}

#[derive(Clone)]
pub(super) struct Thread {
    pub guard: Term,
    pub state: State,
}

impl<'a> Executor<'a> {
    pub(super) fn terms(&mut self) -> &mut Terms {
        &mut self.vocabulary.terms
    }

    fn find_landmarks(&mut self, body: &'a [Stmt]) {
        for stmt in body {
            match stmt {
                Stmt::Reachable { loc, message } => {
                    self.landmark_numbers.insert(stmt, self.landmarks.len());
                    self.landmarks.push(Landmark { loc: *loc, message });
                }
                Stmt::If { then, otherwise, .. } => {
                    self.find_landmarks(then);
                    self.find_landmarks(otherwise);
                }
                Stmt::Block(_, body) => self.find_landmarks(body),
                _ => {}
            }
        }
    }

    fn block(
        &mut self,
        body: &'a [Stmt],
        mut paths: Vec<Path<'a>>,
    ) -> Result<Vec<Path<'a>>, TooLarge> {
        for stmt in body {
            let mut next = Vec::with_capacity(paths.len());
            for mut path in paths {
                match path.running.take() {
                    Some(thread) => self.stmt(stmt, path, thread, &mut next)?,
                    None => next.push(path),
                }
            }
            paths = next;
        }
        Ok(paths)
    }

    fn stmt(
        &mut self,
        stmt: &'a Stmt,
        mut path: Path<'a>,
        mut thread: Thread,
        next: &mut Vec<Path<'a>>,
    ) -> Result<(), TooLarge> {
        let (procedure, guard) = (self.vocabulary.procedure, thread.guard);
        match stmt {
            Stmt::Assign(var, term) => {
                let value = self.read(&mut path, &thread, *term)?;
                assert_eq!(self.terms().sort(value), procedure.vars[var.0 as usize].sort);
                thread.state.set(*var, Some(value));
            }
            &Stmt::Havoc { var, tick } => {
                let sort = procedure.vars[var.0 as usize].sort;
                let value = self.vocabulary.fresh(sort, Some(Choice { var, tick }));
                thread.state.set(var, Some(value));
            }
            Stmt::Snapshot(number) => {
                let before = thread.state.clone();
                for &(copy, original) in &procedure.snapshots[*number] {
                    thread.state.set(copy, before.get(original));
                }
            }
            Stmt::Assume(term) => {
                let stance = Stance::Assumed { since: path.settled };
                self.meet_equal_trees(&mut path, &thread, *term, stance);
                let value = self.read_as(&mut path, &thread, *term, stance)?;
                let fact = self.terms().implies(guard, value);
                self.assume(&mut path, fact);
                self.name_waiting(&mut path);
                if self.terms().as_bool(value) == Some(false) {
                    next.push(path);
                    return Ok(());
                }
                if self.merging {
                    self.adopt_sums(*term, &mut path, &mut thread)?;
                }
            }
            Stmt::Check(check) => self.check(check, &mut path, &thread)?,
            Stmt::Guesses(..) => {}
            Stmt::Reachable { .. } => {
                let number = self.landmark_numbers[&std::ptr::from_ref(stmt)];
                self.emit(&path, Step::Landmark { number, guard });
            }
            Stmt::Name(source, text) if self.terms().has_shape(*source) => {
                let node = thread.state.read(self.terms(), *source, &path.known);
                path.waiting.push(Name { node, source: *source, text, guard });
                self.name_waiting(&mut path);
            }
            Stmt::Name(source, text) => {
                let node = self.read(&mut path, &thread, *source)?;
                self.emit(&path, Step::Name(Name { node, source: *source, text, guard }));
            }
            Stmt::Event(event) => {
                let (state, symbols) =
                    (thread.state.with_shapes(&path.shapes), self.vocabulary.symbols.len());
                if !matches!(event.kind, EventKind::Unannotated(_)) {
                    path.settled = symbols;
                }
                self.emit(&path, Step::Event(Moment { event, state, guard, symbols }));
            }
            Stmt::Exit(label) => {
                path.exited.push((*label, thread));
                next.push(path);
                return Ok(());
            }
            Stmt::Block(label, body) => {
                let waiting = path.exited.len();
                assert!(path.exited.iter().all(|(to, _)| to != label), "a label is shadowed");
                path.running = Some(thread);
                let outer = self.merging;
                self.merging = outer || self.merges_exits && self.is_light(body, &mut vec![*label]);
                for mut path in self.block(body, vec![path])? {
                    self.rejoin(&mut path, *label, waiting, guard);
                    next.push(path);
                }
                self.merging = outer;
                return Ok(());
            }
            Stmt::If { condition, then, otherwise } => {
                let condition = self.read(&mut path, &thread, *condition)?;
                next.extend(self.branch(condition, [then, otherwise], path, thread)?);
                return Ok(());
            }
        }
        path.running = Some(thread);
        next.push(path);
        Ok(())
    }

    pub(super) fn read(
        &mut self,
        path: &mut Path<'a>,
        thread: &Thread,
        term: Term,
    ) -> Result<Term, TooLarge> {
        self.read_as(path, thread, term, Stance::Other)
    }

    fn read_as(
        &mut self,
        path: &mut Path<'a>,
        thread: &Thread,
        term: Term,
        stance: Stance,
    ) -> Result<Term, TooLarge> {
        self.vocabulary.check_size(term)?;
        let value = thread.state.read(self.terms(), term, &path.known);
        let value = self.resolve(path, value, stance);
        assert!(self.terms().free_variables(value).is_empty(), "a statement's term is not closed");
        self.vocabulary.check_size(value).map(|()| value)
    }

    /// After `assume v == a + b`, the sum becomes the value of `v`. Under the guards of many merged
    /// branches, the solver would otherwise try every combination of such equations.
    fn adopt_sums(
        &mut self,
        fact: Term,
        path: &mut Path<'a>,
        thread: &mut Thread,
    ) -> Result<(), TooLarge> {
        let terms = &self.vocabulary.terms;
        let args = terms.node(fact).args.clone();
        match terms.node(fact).op {
            Op::And => args.iter().try_for_each(|&arg| self.adopt_sums(arg, path, thread))?,
            Op::Eq => {
                let sum = args.iter().find(|&&arg| terms.node(arg).op == Op::Add);
                let var = args.iter().find_map(|&arg| match terms.node(arg).op {
                    Op::Var(var) => Some(var),
                    _ => None,
                });
                if let (Some(var), Some(&sum)) = (var, sum) {
                    let value = self.read(path, thread, sum)?;
                    thread.state.set(var, Some(value));
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn emit(&mut self, path: &Path<'a>, step: Step<'a>) {
        self.segments[path.segment].steps.push(step);
    }

    pub(super) fn assume(&mut self, path: &mut Path<'a>, fact: Term) {
        if self.terms().as_bool(fact) != Some(true) {
            self.emit(path, Step::Fact(fact));
            learn(self.terms(), &mut path.known, fact, true);
        }
    }

    fn check(
        &mut self,
        check: &'a Check,
        path: &mut Path<'a>,
        thread: &Thread,
    ) -> Result<(), TooLarge> {
        check.claims.iter().try_for_each(|claim| self.check_shapes(claim, path, thread))?;
        self.name_waiting(path);
        let mut claims = Vec::new();
        for claim in &check.claims {
            let value = self.read(path, thread, claim.term)?;
            let goal = self.terms().implies(thread.guard, value);
            if self.terms().as_bool(goal) != Some(true) && path.known.get(&goal) != Some(&true) {
                claims.push((claim, goal));
            }
        }
        if check.keep {
            claims.iter().for_each(|&(_, goal)| learn(self.terms(), &mut path.known, goal, true));
        }
        if !claims.is_empty() {
            let goal =
                Goal { claims, keep: check.keep, state: thread.state.with_shapes(&path.shapes) };
            self.emit(path, Step::Goal(goal));
        }
        Ok(())
    }

    fn branch(
        &mut self,
        condition: Term,
        arms: [&'a [Stmt]; 2],
        mut path: Path<'a>,
        thread: Thread,
    ) -> Result<Vec<Path<'a>>, TooLarge> {
        if let Some(value) = self.terms().as_bool(condition) {
            path.running = Some(thread);
            return self.block(arms[usize::from(!value)], vec![path]);
        }
        if !self.merging && !arms.iter().all(|arm| self.is_light(arm, &mut Vec::new())) {
            // An arm that ends its path, like the body of a loop, multiplies nothing.
            if path.exited.is_empty() && arms.iter().any(|arm| self.is_dead_end(arm)) {
                return self.fork(condition, arms, path, thread);
            }
            if self.forks_left > 0 {
                self.forks_left -= 1;
                return self.fork(condition, arms, path, thread);
            }
            self.sufficed = false;
        }
        let outer = std::mem::replace(&mut self.merging, true);
        let path = self.merge(condition, arms, path, thread)?;
        self.merging = outer;
        Ok(vec![path])
    }

    fn fork(
        &mut self,
        condition: Term,
        arms: [&'a [Stmt]; 2],
        path: Path<'a>,
        thread: Thread,
    ) -> Result<Vec<Path<'a>>, TooLarge> {
        let taken = self.terms().and(thread.guard, condition);
        let not_taken = self.terms().not(taken);
        // The threads that wait elsewhere go with the second arm.
        let alone = Thread { guard: self.terms().bool(true), state: thread.state.clone() };
        let first = Path { running: Some(alone), exited: vec![], ..path.clone() };
        let second = Path { running: Some(thread), ..path };
        let mut paths = Vec::new();
        for (arm, fact, mut path) in [(arms[0], taken, first), (arms[1], not_taken, second)] {
            let child = self.segments.len();
            self.segments[path.segment].children.push(child);
            self.segments.push(Segment::default());
            path.segment = child;
            self.assume(&mut path, fact);
            paths.extend(self.block(arm, vec![path])?);
        }
        paths.retain(|path| path.running.is_some() || !path.exited.is_empty());
        Ok(paths)
    }

    fn merge(
        &mut self,
        condition: Term,
        arms: [&'a [Stmt]; 2],
        mut path: Path<'a>,
        thread: Thread,
    ) -> Result<Path<'a>, TooLarge> {
        let waiting = path.exited.len();
        let mut ends = Vec::new();
        for (arm, taken) in arms.into_iter().zip([condition, self.terms().not(condition)]) {
            let guard = self.terms().and(thread.guard, taken);
            path.running = Some(Thread { guard, state: thread.state.clone() });
            path = self.block(arm, vec![path])?.pop().expect("nothing forks while merging");
            ends.extend(path.running.take());
        }
        let guard = match path.exited.len() == waiting {
            true => thread.guard,
            false => self.terms().any(ends.iter().map(|end| end.guard)),
        };
        path.running = ends.pop().map(|Thread { mut state, .. }| {
            if let Some(first) = ends.pop() {
                state.merge(self.terms(), condition, &first.state);
            }
            Thread { guard, state }
        });
        Ok(path)
    }

    /// Ends a block that was entered under `guard`, while `waiting` threads had exited.
    fn rejoin(&mut self, path: &mut Path<'a>, label: Label, waiting: usize, guard: Term) {
        let arrived: Vec<_> = path.exited.extract_if(.., |(to, _)| *to == label).collect();
        for (_, thread) in arrived.into_iter().rev() {
            match &mut path.running {
                Some(running) => {
                    running.state.merge(&mut self.vocabulary.terms, thread.guard, &thread.state);
                    running.guard = self.terms().or(running.guard, thread.guard);
                }
                None => path.running = Some(thread),
            }
        }
        if let Some(running) = &mut path.running {
            if self.merging && path.exited.len() == waiting {
                running.guard = guard;
            } else if !self.merging && path.exited.is_empty() {
                running.guard = self.vocabulary.terms.bool(true);
            }
        }
    }

    /// Whether merging costs the solver less than forking would. `labels` are the blocks inside.
    fn is_light(&self, body: &[Stmt], labels: &mut Vec<Label>) -> bool {
        let terms = &self.vocabulary.terms;
        body.iter().all(|stmt| match stmt {
            Stmt::Assign(..) | Stmt::Snapshot(_) | Stmt::Name(..) | Stmt::Event(_) => true,
            Stmt::Havoc { var, .. } => {
                let sort = self.vocabulary.procedure.vars[var.0 as usize].sort;
                matches!(sort, Sort::Scalar(Scalar::Bool | Scalar::Int | Scalar::Real))
            }
            Stmt::Guesses(..) => true,
            Stmt::Reachable { .. } => false,
            Stmt::Assume(term) => !terms.has_quantifier(*term),
            Stmt::Check(check) => !check.claims.iter().any(|each| terms.has_quantifier(each.term)),
            Stmt::If { then, otherwise, .. } => {
                self.is_light(then, labels) && self.is_light(otherwise, labels)
            }
            Stmt::Block(label, body) => {
                labels.push(*label);
                self.is_light(body, labels)
            }
            Stmt::Exit(label) => labels.contains(label),
        })
    }

    fn is_dead_end(&self, body: &[Stmt]) -> bool {
        let terms = &self.vocabulary.terms;
        matches!(body.last(), Some(&Stmt::Assume(term)) if terms.as_bool(term) == Some(false))
            && !may_leave(body, &mut Vec::new())
    }
}

/// Whether the statements hold an exit to a block around them.
fn may_leave(body: &[Stmt], labels: &mut Vec<Label>) -> bool {
    body.iter().any(|stmt| match stmt {
        Stmt::If { then, otherwise, .. } => may_leave(then, labels) || may_leave(otherwise, labels),
        Stmt::Block(label, body) => {
            labels.push(*label);
            may_leave(body, labels)
        }
        Stmt::Exit(label) => !labels.contains(label),
        _ => false,
    })
}

pub(super) fn learn(terms: &Terms, known: &mut Known, term: Term, value: bool) {
    let node = terms.node(term);
    if matches!(node.op, Op::Bool(_)) || known.insert(term, value) == Some(value) {
        return;
    }
    match (&node.op, value) {
        (Op::Not, _) => learn(terms, known, node.args[0], !value),
        (Op::And, true) | (Op::Or, false) => {
            node.args.iter().for_each(|&arg| learn(terms, known, arg, value));
        }
        _ => {}
    }
}
