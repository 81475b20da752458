//! Finds the claims of a procedure that are false in some small heap. One heap often refutes many,
//! and none of them could have been proved.

use super::LIMIT;
use super::search::Small;
use crate::ir::Claim;
use crate::logic::Term;
use crate::obligations::{Goal, Obligations, Segment, Step};
use crate::smt::session::{Answer, Session};
use crate::smt::{Options, Stop};

/// What a pass over the heaps of one size finds.
#[derive(Default)]
pub struct Sifted<'a> {
    /// In the order of the paths.
    pub refuted: Vec<&'a Claim>,
    /// Whether some query was too hard, so that there may be more.
    pub is_partial: bool,
    pub work: u64,
    pub queries: u32,
}

/// Tries each claim that is `wanted`, given those refuted so far, among `size` nodes of each type.
/// The outcome depends on no option.
pub fn sift<'a>(
    obligations: &mut Obligations<'a>,
    size: usize,
    wanted: &dyn Fn(&Claim, &[&'a Claim]) -> bool,
) -> Result<Sifted<'a>, Stop> {
    let mut session = Session::new(&Options { limit: LIMIT, ..Options::default() })?;
    let small = Small::new(&mut obligations.vocabulary, &mut session, size, None)?;
    let segments = &obligations.segments;
    let mut sieve = Sieve { small, segments, wanted, sifted: Sifted::default() };
    sieve.segment(0)?;
    let sifted = sieve.sifted;
    Ok(Sifted { work: session.work(), queries: session.queries, ..sifted })
}

struct Sieve<'s, 'a> {
    small: Small<'s, 'a>,
    segments: &'s [Segment<'a>],
    wanted: &'s dyn Fn(&Claim, &[&'a Claim]) -> bool,
    sifted: Sifted<'a>,
}

impl<'a> Sieve<'_, 'a> {
    fn segment(&mut self, number: usize) -> Result<(), Stop> {
        let Segment { steps, children } = &self.segments[number];
        for step in steps {
            if let Step::Goal(goal) = step {
                self.goal(goal)?;
            }
            self.small.take_in(step)?;
        }
        for &child in children {
            if Segment::has_claim(self.segments, child, &|claim| self.is_wanted(claim)) {
                let seen = self.small.seen.clone();
                self.small.session.push()?;
                self.segment(child)?;
                self.small.session.pop()?;
                self.small.seen = seen;
            }
        }
        Ok(())
    }

    fn is_wanted(&self, claim: &Claim) -> bool {
        (self.wanted)(claim, &self.sifted.refuted)
    }

    fn goal(&mut self, goal: &Goal<'a>) -> Result<(), Stop> {
        let mut open: Vec<(&Claim, Term)> = Vec::new();
        for &(claim, term) in &goal.claims {
            if self.is_wanted(claim) {
                open.push((claim, self.small.introduce(term)?));
            }
        }
        while !open.is_empty() {
            let (terms, session) = (&mut self.small.vocabulary.terms, &mut *self.small.session);
            let all = terms.all(open.iter().map(|claim| claim.1));
            let negation = terms.not(all);
            session.push()?;
            session.assert(terms, negation)?;
            let (answer, count) = (session.check()?, open.len());
            if answer == Answer::Sat {
                session.read_model()?;
                session.model.is_total = true;
                let refuted = open.extract_if(.., |claim| !session.model.holds(terms, claim.1));
                self.sifted.refuted.extend(refuted.map(|claim| claim.0));
            }
            session.pop()?;
            if open.len() == count {
                self.sifted.is_partial |= answer != Answer::Unsat;
                break;
            }
            open.retain(|claim| self.is_wanted(claim.0));
        }
        Ok(())
    }
}
