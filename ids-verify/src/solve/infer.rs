//! Chooses among the guessed invariants of a procedure, as Houdini does: assume them all, drop
//! those that then fail, and repeat until none does.
//!
//! What is left is proved again with the rest of the procedure, so a mistake here can only lose a
//! proof. The search has a seed and limits of its own, so its choice depends on the procedure alone.

use crate::counterexample::{Sifted, sift};
use crate::ir::{Choice, Claim, Guess, Procedure, Stage};
use crate::logic::Term;
use crate::obligations::{self, Goal, Obligations, Segment, Step};
use crate::smt::ground::Ground;
use crate::smt::question::Purpose;
use crate::smt::refine::Effort;
use crate::smt::{Options, Stop};
use crate::verdict::Problem;

/// The sizes of the heaps in which the cause of a failure is looked for. The first also sifts the
/// guesses.
const SIZES: [usize; 2] = [2, 3];
/// The resource count after which a guess that is neither proved nor refuted is dropped.
const WORK_FOR_GUESS: u32 = 2_000_000;
/// The resource count after which all guesses are.
const WORK_FOR_ALL: u64 = 50_000_000;
/// The most dropped guesses that are tried as the cause of a failure.
const MAX_SUSPECTS: usize = 12;

pub struct Inference<'a> {
    procedure: &'a Procedure,
    /// For each guess, where it failed.
    dropped: Vec<Option<Stage>>,
    /// Whether small heaps still refute guesses. They do so for less than the search for a proof.
    is_sifting: bool,
    pub work: u64,
    pub queries: u32,
}

impl<'a> Inference<'a> {
    pub fn run(procedure: &'a Procedure) -> Result<Inference<'a>, Stop> {
        let dropped = vec![None; procedure.guesses.len()];
        let mut inference = Inference { procedure, dropped, is_sifting: true, work: 0, queries: 0 };
        loop {
            match inference.round() {
                Ok(false) => return Ok(inference),
                Ok(true) => {}
                Err(Stop::Limit | Stop::TooLarge) => inference.dropped.fill(Some(Stage::Begin)),
                Err(stop) => return Err(stop),
            }
        }
    }

    /// The guesses that are left, without those that others among them imply.
    pub fn kept(&self) -> Vec<usize> {
        let is_left = |index: usize| self.dropped[index].is_none();
        let is_needed =
            |index: usize| !self.procedure.guesses[index].implied_by.is_some_and(is_left);
        (0..self.dropped.len()).filter(|&index| is_left(index) && is_needed(index)).collect()
    }

    /// The procedure with the kept guesses, and with one more that is taken for granted.
    pub fn chosen(&self, granted: Option<usize>) -> Procedure {
        let kept = self.kept();
        self.procedure.with_guesses(|index| match kept.contains(&index) {
            true => Choice::Checked,
            false if granted == Some(index) => Choice::Granted,
            false => Choice::Left,
        })
    }

    /// Tells whether it has dropped a guess.
    fn round(&mut self) -> Result<bool, Stop> {
        if self.dropped.iter().all(Option::is_some) {
            return Ok(false);
        }
        if self.work > WORK_FOR_ALL {
            return Err(Stop::Limit);
        }
        let choose = |index: usize| self.dropped[index].map_or(Choice::Checked, |_| Choice::Left);
        let trial = self.procedure.with_guesses(choose);
        let mut obligations = obligations::generate(&trial)?;
        if self.is_sifting {
            let Sifted { refuted, work, queries, .. } = sift(&mut obligations, SIZES[0], &is_open)?;
            (self.work, self.queries) = (self.work + work, self.queries + queries);
            self.is_sifting = self.drop_all(&refuted);
            if self.is_sifting {
                return Ok(true);
            }
        }
        let Obligations { vocabulary, segments, .. } = obligations;
        let options = Options { limit: WORK_FOR_GUESS, ..Options::default() };
        let (ground, budget) =
            (Ground::new(vocabulary, &options)?, WORK_FOR_ALL.saturating_sub(self.work));
        let mut trial = Trial {
            ground,
            guesses: &self.procedure.guesses,
            segments: &segments,
            budget,
            unproved: Vec::new(),
        };
        let outcome = trial.segment(0);
        self.work += trial.ground.session.work();
        self.queries += trial.ground.session.queries;
        outcome.map(|()| self.drop_all(&trial.unproved))
    }

    fn drop_all(&mut self, claims: &[&Claim]) -> bool {
        for (index, stage) in claims.iter().filter_map(|claim| claim.guess) {
            self.dropped[index].get_or_insert(stage);
        }
        !claims.is_empty()
    }

    /// Adds to the first failure of the chosen procedure which dropped guess would have averted it.
    pub fn blame(&self, problem: &mut Problem) -> Result<(), Stop> {
        let mut failure = None;
        let chosen = self.chosen(None);
        let mut obligations = obligations::generate(&chosen)?;
        for size in SIZES {
            let is_first =
                |claim: &Claim, found: &[&Claim]| found.is_empty() && claim.guess.is_none();
            if let Some(&claim) = sift(&mut obligations, size, &is_first)?.refuted.first() {
                failure = Some((claim, size));
                break;
            }
        }
        let Some((failure, size)) = failure else { return Ok(()) };
        let is_same = |claim: &Claim, found: &[&Claim]| {
            found.is_empty() && (claim.loc, claim.term) == (failure.loc, failure.term)
        };
        for index in self.suspects() {
            let granted = self.chosen(Some(index));
            let sifted = sift(&mut obligations::generate(&granted)?, size, &is_same)?;
            if sifted.refuted.is_empty() && !sifted.is_partial {
                let text = &self.procedure.guesses[index].wording.text;
                problem.notes.push(format!(
                    "the invariant `{text}` would rule this out, but was not inferred: a round of the loop may not keep it"
                ));
                problem.helps.push(format!("to see why, add `#[invariant({text})]` to the loop"));
                break;
            }
        }
        Ok(())
    }

    /// The guesses that held before their loop, and that it does not set out to falsify: that
    /// nothing changes would explain any failure.
    fn suspects(&self) -> Vec<usize> {
        let is_suspect = |&index: &usize| {
            self.dropped[index] == Some(Stage::Round) && self.procedure.guesses[index].is_expected
        };
        (0..self.dropped.len()).filter(is_suspect).take(MAX_SUSPECTS).collect()
    }
}

/// Whether a claim is of a guess that has not failed yet.
fn is_open(claim: &Claim, failed: &[&Claim]) -> bool {
    let index = |claim: &Claim| claim.guess.map(|(index, _)| index);
    claim.guess.is_some() && failed.iter().all(|other| index(other) != index(claim))
}

/// Tries to prove each guess.
struct Trial<'t, 'a> {
    ground: Ground<'a>,
    guesses: &'t [Guess],
    segments: &'t [Segment<'a>],
    /// The resource count at which it gives up.
    budget: u64,
    unproved: Vec<&'a Claim>,
}

impl<'a> Trial<'_, 'a> {
    fn segment(&mut self, number: usize) -> Result<(), Stop> {
        let Segment { steps, children } = &self.segments[number];
        for step in steps {
            match step {
                Step::Fact(fact) => self.ground.assume(*fact)?,
                Step::Name(name) => self.ground.name(name.node)?,
                Step::Goal(goal) => {
                    let count = self.unproved.len();
                    self.goal(goal)?;
                    // The rest of the path would assume what has just failed.
                    if self.unproved.len() > count {
                        return Ok(());
                    }
                }
                Step::Event(_) | Step::Landmark { .. } => {}
            }
        }
        for &child in children {
            if Segment::has_claim(self.segments, child, &|claim| is_open(claim, &self.unproved)) {
                self.ground.push()?;
                self.segment(child)?;
                self.ground.pop()?;
            }
        }
        Ok(())
    }

    fn goal(&mut self, goal: &Goal<'a>) -> Result<(), Stop> {
        let mut open = goal.claims.clone();
        open.retain(|(claim, _)| is_open(claim, &self.unproved));
        let all = self.ground.vocabulary.terms.all(open.iter().map(|claim| claim.1));
        if open.len() < 2 || !self.proves(all, false)? {
            for (claim, term) in open {
                let is_expected = claim.guess.is_some_and(|it| self.guesses[it.0].is_expected);
                if !self.proves(term, is_expected)? {
                    self.unproved.push(claim);
                }
            }
        }
        goal.claims.iter().filter(|_| goal.keep).try_for_each(|claim| self.ground.assume(claim.1))
    }

    /// Unless it `insists`, it gives up where the search first pauses.
    fn proves(&mut self, goal: Term, insists: bool) -> Result<bool, Stop> {
        if self.ground.session.work() > self.budget {
            return Err(Stop::Limit);
        }
        let mut question = self.ground.ask(goal, Purpose::Goal)?;
        if insists {
            self.ground.insist(&mut question, Effort::Full)?;
        }
        self.ground.withdraw(question)
    }
}
