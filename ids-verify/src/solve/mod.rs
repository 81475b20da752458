//! Decides a procedure's obligations: puts each goal to `smt`, and each failure to `counterexample`.

mod clock;
mod infer;
#[cfg(test)]
mod tests;
mod walk;

pub use crate::smt::Options;

use std::thread;

use crate::counterexample::{about, costly_form};
use crate::ir::{Claim, Procedure};
use crate::logic::{Op, Term};
use crate::obligations::{self, Obligations, Step};
use crate::smt::ground::Ground;
use crate::smt::{Stop, session};
use crate::verdict::{Kind, Problem};
use infer::Inference;
use walk::{MAX_FAILURES, Walk};

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// Empty exactly if the procedure is proved.
    pub problems: Vec<Problem>,
    /// The indices of the guesses that it took as invariants.
    pub inferred: Vec<usize>,
    /// z3's resource count.
    pub work: u64,
    pub queries: u32,
    /// The processor time that it took.
    pub cpu: std::time::Duration,
    /// A script for a stand-alone z3, with each expected answer in a comment.
    pub smt2: Option<String>,
}

/// Each call has a z3 context of its own, so its outcome depends on nothing but its arguments.
pub fn verify(procedure: &Procedure, options: &Options) -> Outcome {
    let outcome = on_own_thread(|| decide_with_guesses(procedure, options));
    outcome.unwrap_or_else(|stop| Outcome {
        problems: vec![stop.into_problem(procedure, None)],
        ..Outcome::default()
    })
}

/// A thread of its own gives deep terms their stack, and confines a panic to one procedure.
pub fn on_own_thread<T: Send>(work: impl FnOnce() -> Result<T, Stop> + Send) -> Result<T, Stop> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES);
        let running = thread.spawn_scoped(scope, work);
        running.map_err(|error| Stop::Fault(error.to_string()))?.join().map_err(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            Stop::Fault(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic").into())
        })?
    })
}

/// The version of the linked library.
pub fn z3_version() -> String {
    session::version()
}

/// Makes every running and later [`verify`] end soon, as undecided. It takes a lock, so it is for
/// an ordinary thread, not for a signal handler.
pub fn interrupt() {
    session::interrupt();
}

const STACK_BYTES: usize = 256 << 20;
/// How many brief attempts, each under another seed, a procedure with quotients gets first.
const RESTARTS: u32 = 4;
/// The limit of each is the usual one divided by this.
const RESTART_SHARE: u32 = 32;

/// Invariants are inferred only if the written ones do not suffice.
fn decide_with_guesses(procedure: &Procedure, options: &Options) -> Result<Outcome, Stop> {
    if procedure.guesses.is_empty() {
        return decide(procedure, options, MAX_FAILURES);
    }
    let written = decide(procedure, &Options { counterexamples: false, ..*options }, 1)?;
    if written.problems.iter().all(|problem| problem.kind == Kind::Vacuity) {
        return Ok(written);
    }
    let inference = Inference::run(procedure)?;
    let mut outcome = decide(&inference.chosen(None), options, MAX_FAILURES)?;
    if let Some(problem) = outcome.problems.first_mut().filter(|it| it.counterexample.is_some()) {
        // The failure stands without its explanation.
        let _ = inference.blame(problem);
    }
    Ok(Outcome {
        inferred: inference.kept(),
        work: written.work + inference.work + outcome.work,
        queries: written.queries + inference.queries + outcome.queries,
        ..outcome
    })
}

/// Stops after this many `failures`.
fn decide(procedure: &Procedure, options: &Options, failures: usize) -> Result<Outcome, Stop> {
    let obligations = obligations::generate(procedure)?;
    let mut steps = obligations.segments.iter().flat_map(|segment| &segment.steps);
    if obligations.landmarks.is_empty() && !steps.any(|step| matches!(step, Step::Goal(_))) {
        return Ok(Outcome { smt2: options.emit_smt2.then(String::new), ..Outcome::default() });
    }
    // On divisions of wide integers, z3 mostly succeeds at once or never, depending on the seed.
    let terms = &obligations.vocabulary.terms;
    let is_quotient = |term| matches!(terms.node(Term(term)).op, Op::Divide(_));
    let restarts = if (0..terms.count() as u32).any(is_quotient) { RESTARTS } else { 0 };
    let mut spent = 0;
    for restart in 1..=restarts {
        let (seed, limit) = (options.seed.wrapping_add(restart), options.limit / RESTART_SHARE);
        let brief = attempt(obligations.clone(), &Options { seed, limit, ..*options }, failures)?;
        spent += brief.work;
        if brief.problems.iter().all(|problem| problem.kind != Kind::Undecided) {
            return Ok(Outcome { work: spent, ..brief });
        }
    }
    let last = attempt(obligations, options, failures)?;
    Ok(Outcome { work: spent + last.work, ..last })
}

fn attempt(obligations: Obligations, options: &Options, failures: usize) -> Result<Outcome, Stop> {
    let Obligations { vocabulary, segments, landmarks } = obligations;
    let procedure = vocabulary.procedure;
    let mut walk = Walk::new(Ground::new(vocabulary, options)?, &segments, options, failures);
    if let Err(stop) = walk.run(&landmarks) {
        walk.problems.push(stop.into_problem(procedure, walk.current));
    }
    let session = &mut walk.ground.session;
    let smt2 = session.script.take().map(|script| script.text);
    // The thread was started for this procedure, so all its time counts.
    let cpu = clock::thread_time().unwrap_or_default();
    let (work, queries) = (session.work(), session.queries);
    Ok(Outcome { problems: walk.problems, inferred: Vec::new(), work, queries, cpu, smt2 })
}

impl Stop {
    fn into_problem(self, procedure: &Procedure, claim: Option<&Claim>) -> Problem {
        let split = "move part of the function into another one with a contract";
        let (kind, message, help) = match self {
            Stop::Limit => (
                Kind::Undecided,
                "the solver reached its limit before it could prove or refute this".into(),
                format!("raise `--limit`, state a step on the way with `check!`, or {split}"),
            ),
            Stop::TooLarge => {
                (Kind::Unsupported, "the proof of this function is too large".into(), split.into())
            }
            Stop::Interrupted => (Kind::Undecided, "the run was interrupted".into(), String::new()),
            Stop::Fault(cause) => (
                Kind::Undecided,
                format!("the solver failed: {cause}"),
                "this is a fault of the verifier, not of your code; please report it".into(),
            ),
        };
        let mut problem =
            Problem::new(kind, claim.map_or(procedure.view.loc, |at| at.loc), message);
        problem.notes.extend(
            claim.map(|claim| format!("not ruled out: {}", about(&claim.message, "some node"))),
        );
        let costly = claim.and_then(|claim| costly_form(&procedure.terms, claim));
        problem.helps.extend(costly.map(str::to_owned));
        problem.helps.extend(Some(help).filter(|help| !help.is_empty()));
        problem
    }
}
