//! A second encoding of a procedure's obligations, in the paper's way, for a stand-alone `z3`.
//!
//! Fields are arrays, sets are Boolean arrays, frames and pointwise updates are map combinators,
//! and `all` is a quantifier. Local conditions are assumed at the named nodes, at a goal's
//! arbitrary nodes, and at their neighbours. It shares symbolic execution with the product, and
//! nothing of `solve`.

mod facts;
mod syntax;

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use ids_verify::ir::Procedure;
use ids_verify::obligations::{self, Obligations, Segment, Step};

use facts::Encoder;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    Refuted,
    /// z3 gave up, or reached the cap.
    Unknown,
}

/// Decides the goals and, as the product does, refutes a vacuous procedure. `cap` bounds the
/// processor time of each run of z3, in whole seconds.
///
/// # Panics
///
/// If `z3` is not on the path, or refuses the script.
pub fn verify(procedure: &Procedure, cap: Duration) -> Verdict {
    with_obligations(procedure, |obligations| match decide(obligations, cap) {
        Verdict::Proved if is_vacuous(obligations, cap) => Verdict::Refuted,
        verdict => verdict,
    })
}

/// The same without the check for vacuity, which the paper does not make.
pub fn verify_goals(procedure: &Procedure, cap: Duration) -> Verdict {
    with_obligations(procedure, |obligations| decide(obligations, cap))
}

const STACK_BYTES: usize = 256 << 20;
const MEMORY_MEGABYTES: u32 = 4000;
/// Only a refutation counts against a landmark, so the search for a model is cut short.
const LANDMARK_CAP: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ask {
    Goals,
    Landmark(usize),
}

fn with_obligations(
    procedure: &Procedure,
    job: impl FnOnce(&Obligations) -> Verdict + Send,
) -> Verdict {
    let run = || obligations::generate(procedure).map_or(Verdict::Unknown, |all| job(&all));
    thread::scope(|scope| {
        let running = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run);
        running.expect("a thread starts").join().expect("the reference encoder does not panic")
    })
}

fn decide(obligations: &Obligations, cap: Duration) -> Verdict {
    let script = encode(obligations, Ask::Goals, false);
    match run(&script, cap) {
        // The model may break a law that only a quantifier can state.
        Verdict::Refuted if script.omits_laws => run(&encode(obligations, Ask::Goals, true), cap),
        verdict => verdict,
    }
}

fn is_vacuous(obligations: &Obligations, cap: Duration) -> bool {
    (0..obligations.landmarks.len()).any(|number| {
        let script = encode(obligations, Ask::Landmark(number), false);
        run(&script, cap.min(LANDMARK_CAP)) == Verdict::Proved
    })
}

fn encode<'a>(obligations: &Obligations<'a>, ask: Ask, all_laws: bool) -> Encoder<'a> {
    let mut encoder = Encoder::new(obligations.vocabulary.clone(), all_laws);
    walk(&mut encoder, &obligations.segments, 0, ask);
    encoder
}

fn walk(encoder: &mut Encoder, segments: &[Segment], number: usize, ask: Ask) {
    for step in &segments[number].steps {
        match step {
            Step::Fact(fact) => encoder.assume(*fact),
            Step::Name(name) => encoder.name(name.node),
            Step::Event(_) => {}
            Step::Landmark { number, guard } => {
                if ask == Ask::Landmark(*number) {
                    let missed = encoder.terms().not(*guard);
                    encoder.prove(missed);
                }
            }
            Step::Goal(goal) => {
                let claims = goal.claims.iter().map(|&(_, claim)| claim);
                if ask == Ask::Goals {
                    // Each arbitrary node brings its own local conditions, so they go one by one.
                    let (mut hard, easy): (Vec<_>, Vec<_>) =
                        claims.clone().partition(|&claim| encoder.terms().has_quantifier(claim));
                    hard.extend((!easy.is_empty()).then(|| encoder.terms().all(easy)));
                    hard.into_iter().for_each(|claim| encoder.prove(claim));
                }
                claims.filter(|_| goal.keep).for_each(|claim| encoder.assume(claim));
            }
        }
    }
    for &child in &segments[number].children {
        encoder.scoped(|encoder| walk(encoder, segments, child, ask));
    }
}

/// `Proved` if every query is unsatisfiable, and `Refuted` as soon as one is satisfiable.
fn run(script: &Encoder, cap: Duration) -> Verdict {
    if script.queries == 0 {
        return Verdict::Proved;
    }
    let seconds = cap.as_secs_f64().ceil().max(1.0);
    let line = format!("ulimit -t {seconds} && exec z3 -in -memory:{MEMORY_MEGABYTES}");
    let mut command = Command::new("sh");
    command.args(["-c", &line]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut z3 = command.spawn().expect("a shell starts");
    let (mut input, output) = (z3.stdin.take().unwrap(), z3.stdout.take().unwrap());
    let text = script.syntax.text.as_bytes();
    let (mut proved, mut last) = (0, None);
    thread::scope(|scope| {
        // The write fails if z3 is stopped early, which is as it should be.
        scope.spawn(move || input.write_all(text));
        for answer in BufReader::new(output).lines().map_while(Result::ok) {
            proved += usize::from(answer == "unsat");
            if answer != "unsat" && answer != "unknown" {
                last = Some(answer);
                _ = z3.kill();
                break;
            }
        }
    });
    let status = z3.wait().expect("z3 ends");
    assert_ne!(status.code(), Some(127), "the reference encoder needs the program `z3`");
    match last.as_deref() {
        Some("sat") => Verdict::Refuted,
        Some(error) if !error.contains("memory") => panic!("z3 refuses the script: {error}"),
        _ if proved == script.queries => Verdict::Proved,
        _ => Verdict::Unknown,
    }
}
