//! The threads that solve, and the order in which their answers come back.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, Scope};
use std::time::Instant;

use indicatif::ProgressBar;

use super::{STACK_BYTES, Stop};
use crate::cache::{Cache, Key, Proof};
use crate::engine::{Item, SideProof};
use crate::ir::{Procedure, Wording};
use crate::report::Cost;
use crate::solve;
use crate::verdict::{PremiseKind, Problem};

/// The work that the threads share.
pub struct Queue<'a> {
    pub items: &'a [&'a Item],
    pub options: solve::Options,
    pub cache: &'a Cache,
    pub progress: ProgressBar,
    /// The first item that no thread has taken.
    pub next: AtomicUsize,
    /// The proofs of this run. Twins must not count as cached, as that depends on who comes first.
    pub proved: Mutex<HashSet<Key>>,
}

#[derive(Default)]
pub struct Solved {
    pub problems: Vec<Problem>,
    /// The failures of its side proofs.
    pub warnings: Vec<(PremiseKind, Problem)>,
    /// The invariants that its own proof has inferred, and those that only a side proof needs.
    pub inferred: Vec<Wording>,
    pub inferred_beside: Vec<Wording>,
    pub cost: Cost,
    pub smt2: Option<String>,
}

/// Once this is dropped, each thread ends after its current item.
pub struct Answers {
    receiver: Receiver<(usize, Option<Solved>)>,
    early: HashMap<usize, Option<Solved>>,
}

impl Queue<'_> {
    pub fn start<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        jobs: usize,
    ) -> Result<Answers, Stop> {
        let (sender, receiver) = channel();
        for _ in 0..jobs.min(self.items.len()) {
            let sender = sender.clone();
            let thread = thread::Builder::new().stack_size(STACK_BYTES / 8);
            let started = thread.spawn_scoped(scope, move || self.work(&sender));
            started.map_err(|error| Stop::Fault(format!("cannot start a thread: {error}")))?;
        }
        Ok(Answers { receiver, early: HashMap::new() })
    }

    fn work(&self, sender: &Sender<(usize, Option<Solved>)>) {
        loop {
            let index = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = self.items.get(index) else { return };
            self.progress.set_message(item.path.clone());
            let solve = || {
                let own = item.procedure.as_ref().map(|each| self.solve(each));
                let mut solved = own.unwrap_or_default();
                item.side_proofs.iter().for_each(|proof| self.solve_beside(proof, &mut solved));
                solved
            };
            let solved = catch_unwind(AssertUnwindSafe(solve)).ok();
            self.progress.inc(1);
            if sender.send((index, solved)).is_err() {
                return;
            }
        }
    }

    /// Adds the outcome of a side proof, which means nothing unless the item's own proof holds.
    pub fn solve_beside(&self, proof: &SideProof, solved: &mut Solved) {
        let side = match &proof.procedure {
            _ if !solved.problems.is_empty() => return,
            Ok(procedure) if solved.inferred.is_empty() => self.solve(procedure),
            Ok(procedure) => self.solve(&procedure.granting(&solved.inferred)),
            Err(problem) => return solved.warnings.push((proof.kind, problem.clone())),
        };
        solved.warnings.extend(side.problems.into_iter().map(|it| (proof.kind, it)));
        solved.inferred_beside.extend(side.inferred);
        if let (Some(script), Some(more)) = (&mut solved.smt2, side.smt2) {
            *script += &format!("(reset)\n{more}");
        }
        let cost = &mut solved.cost;
        cost.cached &= side.cost.cached;
        cost.wall += side.cost.wall;
        cost.cpu += side.cost.cpu;
        cost.work += side.cost.work;
        cost.queries += side.cost.queries;
    }

    pub fn solve(&self, procedure: &Procedure) -> Solved {
        let started = Instant::now();
        let key = self.cache.key(procedure.fingerprint());
        let proved = || self.proved.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let words = |indices: &[usize]| {
            indices.iter().map(|&index| procedure.guesses[index].wording.clone()).collect()
        };
        if let Some(Proof { work, queries, inferred }) = self.cache.find(&key) {
            let cached = !proved().contains(&key);
            let cost = Cost { cached, wall: started.elapsed(), work, queries, ..Cost::default() };
            return Solved { cost, inferred: words(&inferred), ..Solved::default() };
        }
        let solve::Outcome { problems, inferred, work, queries, smt2, cpu } =
            solve::verify(procedure, &self.options);
        if problems.is_empty() {
            proved().insert(key.clone());
            self.cache.store(&key, Proof { work, queries, inferred: inferred.clone() });
        }
        Solved {
            problems,
            warnings: Vec::new(),
            inferred: words(&inferred),
            inferred_beside: Vec::new(),
            smt2,
            cost: Cost { cached: false, wall: started.elapsed(), cpu, work, queries },
        }
    }
}

impl Answers {
    /// Waits for the answer for an item. There is none if its thread panicked.
    pub fn take(&mut self, index: usize) -> Option<Solved> {
        while !self.early.contains_key(&index) {
            let (index, solved) = self.receiver.recv().ok()?;
            self.early.insert(index, solved);
        }
        self.early.remove(&index)?
    }
}
