//! Walks the tree of facts with one incremental solver, and asks for each goal.

use crate::counterexample::{self, Failure};
use crate::ir::Claim;
use crate::logic::Term;
use crate::obligations::{Goal, Landmark, Segment, Step};
use crate::smt::ground::Ground;
use crate::smt::question::{Purpose, is_about_every_node};
use crate::smt::refine::Effort;
use crate::smt::session::Answer;
use crate::smt::{Options, Stop};
use crate::source::Loc;
use crate::verdict::{Kind, Problem};

/// The most failures that are reported for one procedure.
pub const MAX_FAILURES: usize = 3;
/// A long search for a proof pauses twice to look for a small counterexample. Each entry gives the
/// heap sizes to try at a pause, and how long the search then goes on. Sizes 3 and 4 come last, as
/// they cost more than most long proofs.
const SHORTCUTS: [([usize; 2], Effort); 2] =
    [([1, 2], Effort::Until(1_500_000)), ([3, 4], Effort::Full)];

pub struct Walk<'t, 'a> {
    pub ground: Ground<'a>,
    pub problems: Vec<Problem>,
    /// The claim that is being asked, to blame if the walk stops.
    pub current: Option<&'a Claim>,
    options: &'t Options,
    segments: &'t [Segment<'a>],
    /// The steps from the root to here.
    path: Vec<&'t Step<'a>>,
    reached: Vec<bool>,
    failed: Vec<(Kind, Loc)>,
    max_failures: usize,
}

impl<'t, 'a> Walk<'t, 'a> {
    pub fn new(
        ground: Ground<'a>,
        segments: &'t [Segment<'a>],
        options: &'t Options,
        max_failures: usize,
    ) -> Self {
        let (problems, path, reached, failed) = Default::default();
        Walk {
            ground,
            problems,
            current: None,
            options,
            segments,
            path,
            reached,
            failed,
            max_failures,
        }
    }

    pub fn run(&mut self, landmarks: &[Landmark]) -> Result<(), Stop> {
        self.reached = vec![false; landmarks.len()];
        self.segment(0)?;
        // The path after a failed goal may assume that goal, which can be why a landmark was not
        // reached.
        if let Some(missed) = self.reached.iter().position(|reached| !reached)
            && self.problems.is_empty()
        {
            let Landmark { loc, message } = landmarks[missed];
            self.problems.push(Problem::new(Kind::Vacuity, loc, message));
        }
        Ok(())
    }

    fn segment(&mut self, number: usize) -> Result<(), Stop> {
        let Segment { steps, children } = &self.segments[number];
        let start = self.path.len();
        if self.steps(steps)? {
            for &child in children {
                if self.failed.len() < self.max_failures {
                    self.ground.push()?;
                    self.segment(child)?;
                    self.ground.pop()?;
                }
            }
        }
        self.path.truncate(start);
        Ok(())
    }

    /// Tells whether every goal holds.
    fn steps(&mut self, steps: &'t [Step<'a>]) -> Result<bool, Stop> {
        // The goals before `proved` hold. Those before `tried` have been asked together.
        let (mut proved, mut tried) = (0, 0);
        for (index, step) in steps.iter().enumerate() {
            match step {
                Step::Fact(fact) => self.ground.assume(*fact)?,
                Step::Name(name) => self.ground.name(name.node)?,
                Step::Event(_) => {}
                Step::Landmark { number, guard } => self.landmark(*number, *guard)?,
                Step::Goal(goal) => {
                    if index >= tried {
                        let (count, holds) = self.batch(&steps[index..])?;
                        tried = index + count;
                        proved = if holds { tried } else { index };
                    }
                    if index >= proved && !self.goal(goal)? {
                        return Ok(false);
                    }
                    for &(_, term) in goal.claims.iter().filter(|_| goal.keep) {
                        self.ground.assume(term)?;
                    }
                }
            }
            self.path.push(step);
        }
        Ok(true)
    }

    /// Asks for the leading goals without quantifiers in one query. Gives the number of steps that
    /// this covers, and whether it proved them.
    fn batch(&mut self, steps: &'t [Step<'a>]) -> Result<(usize, bool), Stop> {
        let terms = &self.ground.vocabulary.terms;
        let is_cheap = |step: &&Step| match step {
            Step::Goal(goal) => !goal.claims.iter().any(|&(_, term)| terms.has_quantifier(term)),
            Step::Name(_) | Step::Event(_) => true,
            Step::Fact(_) | Step::Landmark { .. } => false,
        };
        let steps = &steps[..steps.iter().take_while(is_cheap).count()];
        let goals = steps.iter().filter_map(|step| match step {
            Step::Goal(goal) => Some(goal),
            _ => None,
        });
        if goals.clone().count() < 2 {
            return Ok((steps.len(), false));
        }
        for step in steps {
            if let Step::Name(name) = step {
                self.ground.name(name.node)?;
            }
        }
        let claims: Vec<_> = goals.flat_map(|goal| &goal.claims).collect();
        self.current = Some(claims[0].0);
        let all = self.ground.vocabulary.terms.all(claims.iter().map(|claim| claim.1));
        let question = self.ground.ask(all, Purpose::Goal)?;
        Ok((steps.len(), self.ground.withdraw(question)?))
    }

    fn goal(&mut self, goal: &'t Goal<'a>) -> Result<bool, Stop> {
        let terms = &self.ground.vocabulary.terms;
        let (bounds, others): (Vec<_>, Vec<_>) =
            goal.claims.iter().partition(|claim| is_about_every_node(terms, claim.1));
        let groups = bounds.into_iter().map(|bound| (vec![bound], Purpose::Isolated));
        // A broken node comes first, since it is often the cause of the other failures.
        for (claims, purpose) in groups.chain([(others, Purpose::Goal)]) {
            let part = Goal { claims, keep: goal.keep, state: goal.state.clone() };
            if !part.claims.is_empty() && !self.claims(&part, purpose)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn claims(&mut self, goal: &Goal<'a>, purpose: Purpose) -> Result<bool, Stop> {
        self.current = Some(goal.claims[0].0);
        let all = self.ground.vocabulary.terms.all(goal.claims.iter().map(|claim| claim.1));
        let mut question = self.ground.ask(all, purpose)?;
        let (failure, options) = (Failure { goal, path: &self.path }, self.options);
        let known = &mut self.failed;
        // A goal fails only with a model that satisfies every instance. A small heap gives such a
        // model much sooner than adding instances does.
        for (sizes, effort) in SHORTCUTS {
            if matches!(question.answer, None | Some(Answer::Unknown))
                && let Some(found) =
                    counterexample::refute(&mut self.ground, failure, options, &sizes)?
            {
                self.problems.extend(found.unless_known(failure, known));
                return self.ground.withdraw(question);
            }
            self.ground.insist(&mut question, effort)?;
        }
        match question.answer {
            Some(Answer::Unsat) => {}
            Some(Answer::Unknown) | None => return Err(Stop::Limit),
            Some(Answer::Sat) => {
                let problem = counterexample::explain(&mut self.ground, failure, options, known);
                self.problems.extend(problem?);
            }
        }
        self.ground.withdraw(question)
    }

    /// Notes whether this path may reach a landmark. One such path shows that it is not vacuous.
    fn landmark(&mut self, number: usize, guard: Term) -> Result<(), Stop> {
        if !self.reached[number] {
            self.current = None;
            let missed = self.ground.vocabulary.terms.not(guard);
            let question = self.ground.ask(missed, Purpose::Landmark)?;
            self.reached[number] = !self.ground.withdraw(question)?;
        }
        Ok(())
    }
}
