//! Loop invariants that nobody wrote, and that a proof may take or leave.
//!
//! A guess does nothing until [`Procedure::with_guesses`] puts it in. It is then checked and assumed
//! like a written invariant, so no choice of guesses can prove a wrong procedure.

use std::ops::Range;

use super::{Check, Claim, Procedure, Stmt};
use crate::source::Loc;

#[derive(Clone, Debug)]
pub struct Guess {
    pub wording: Wording,
    pub claim: Claim,
    /// What evaluating the claim emits.
    pub names: Vec<Stmt>,
    /// A guess that says more, and makes this one needless.
    pub implied_by: Option<usize>,
    /// Whether most correct loops keep it, so that its failure is worth telling.
    pub is_expected: bool,
}

/// What identifies a guess in each lowering of one function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wording {
    /// The head of the loop.
    pub loc: Loc,
    /// How often that loop had been lowered before, as happens in an `inline` function.
    pub occurrence: usize,
    /// The invariant, as a user would write it.
    pub text: String,
}

/// Where the invariants of a loop stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// They are checked before the loop,
    Begin,
    /// assumed at its head,
    Head,
    /// and checked after a round.
    Round,
}

/// What becomes of a guess.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Left,
    Checked,
    /// It is only assumed. Another proof must have shown it.
    Granted,
}

impl Procedure {
    /// This procedure with each guess put in or left out for good.
    pub fn with_guesses(&self, choose: impl Fn(usize) -> Choice) -> Procedure {
        let mut chosen = self.clone();
        let guesses = std::mem::take(&mut chosen.guesses);
        expand(&mut chosen.body, &|stage, range| site(&guesses, stage, range, &choose));
        chosen
    }

    /// For a side proof: assumes the guesses that the function's own proof has shown.
    pub fn granting(&self, proved: &[Wording]) -> Procedure {
        self.with_guesses(|index| match proved.contains(&self.guesses[index].wording) {
            true => Choice::Granted,
            false => Choice::Left,
        })
    }
}

fn expand(body: &mut Vec<Stmt>, site: &impl Fn(Stage, Range<usize>) -> Vec<Stmt>) {
    for mut stmt in std::mem::take(body) {
        match &mut stmt {
            Stmt::Guesses(stage, range) => {
                body.extend(site(*stage, range.clone()));
                continue;
            }
            Stmt::If { then, otherwise, .. } => {
                expand(then, site);
                expand(otherwise, site);
            }
            Stmt::Block(_, inner) => expand(inner, site),
            _ => {}
        }
        body.push(stmt);
    }
}

fn site(
    guesses: &[Guess],
    stage: Stage,
    range: Range<usize>,
    choose: &impl Fn(usize) -> Choice,
) -> Vec<Stmt> {
    let (mut stmts, mut claims) = (Vec::new(), Vec::new());
    for index in range.filter(|&index| choose(index) != Choice::Left) {
        let Guess { wording, claim, names, .. } = &guesses[index];
        stmts.extend(names.iter().cloned());
        if stage == Stage::Head {
            stmts.push(Stmt::Assume(claim.term));
        } else if choose(index) == Choice::Checked {
            let when = if stage == Stage::Begin { "when the loop begins" } else { "after a round" };
            let message = format!("the inferred invariant `{}` may not hold {when}", wording.text);
            claims.push(Claim { message, guess: Some((index, stage)), ..claim.clone() });
        }
    }
    if !claims.is_empty() {
        stmts.push(Stmt::Check(Box::new(Check { claims, keep: false })));
    }
    stmts
}
