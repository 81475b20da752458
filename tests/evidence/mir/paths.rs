//! What both sides of the comparison give: the set of a function's paths.

use std::collections::BTreeSet;
use std::fmt;

/// Beyond this many runs, a function is skipped.
const MAX_RUNS: usize = 5_000;

pub type Paths = BTreeSet<Path>;

/// The annotated functions that one way through a function calls. A drop is a call of `drop`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    pub calls: Vec<String>,
    pub end: End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    Return,
    /// A loop goes back to its head.
    NextRound,
    /// A panic that the proof has to rule out, so that nothing after it matters.
    Panic,
    /// A panic has left a `may_panic` function, and has dropped its variables on the way.
    Unwind,
}

/// Why a run does not go on.
pub enum Stop {
    End(End),
    /// The run is no path: its choices contradict each other, or its loop round calls nothing.
    Discard,
    /// The whole function cannot be compared, for this reason.
    Skip(String),
}

/// One run through a function. It repeats the choices of the run before, up to the last open one.
#[derive(Default)]
pub struct Run {
    pub calls: Vec<String>,
    /// For each choice, the option taken and the number of options.
    choices: Vec<(usize, usize)>,
    made: usize,
}

impl Run {
    /// One of `0..options`.
    pub fn choose(&mut self, options: usize) -> usize {
        if self.made == self.choices.len() {
            self.choices.push((0, options));
        }
        self.made += 1;
        self.choices[self.made - 1].0
    }

    /// Ends a round of a loop that began after `calls_before` calls. Rounds without a call are
    /// left out, because ghost loops have them too.
    pub fn end_round(&self, calls_before: usize) -> Stop {
        if self.calls.len() > calls_before { Stop::End(End::NextRound) } else { Stop::Discard }
    }

    fn next(mut self) -> Option<Run> {
        while let Some((taken, options)) = self.choices.pop() {
            if taken + 1 < options {
                self.choices.push((taken + 1, options));
                return Some(Run { choices: self.choices, ..Run::default() });
            }
        }
        None
    }
}

/// Runs a function once for each combination of choices. An error is a reason to skip it.
pub fn explore(mut function: impl FnMut(&mut Run) -> Stop) -> Result<Paths, String> {
    let (mut paths, mut run) = (Paths::new(), Run::default());
    for _ in 0..MAX_RUNS {
        match function(&mut run) {
            Stop::End(end) => _ = paths.insert(Path { calls: run.calls.clone(), end }),
            Stop::Discard => {}
            Stop::Skip(reason) => return Err(reason),
        }
        match run.next() {
            Some(next) => run = next,
            None => return Ok(paths),
        }
    }
    Err(format!("it takes over {MAX_RUNS} runs"))
}

/// A line for each path that only one side has. It is empty if they agree.
pub fn differences(model: &Paths, rustc: &Paths) -> String {
    let invented = model.difference(rustc).map(|path| format!("  only the model: {path}\n"));
    let missed = rustc.difference(model).map(|path| format!("  only rustc:     {path}\n"));
    invented.chain(missed).collect()
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "[{}] {:?}", self.calls.join(", "), self.end)
    }
}

/// An item's path without its crate, as it stands in [`Path::calls`].
pub fn without_crate(path: &str) -> &str {
    path.split_once("::").map_or(path, |(_, rest)| rest)
}
