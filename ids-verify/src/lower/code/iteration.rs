//! A loop over an iterator. It counts its rounds, and each of its counters is a function of that
//! number, so one invariant about `rounds` tells how far all of them have come.

use super::Lowerer;
use super::loops::LoopHead;
use crate::ir::{Claim, Domain};
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Place, Val};
use crate::lower::spec::Env;
use crate::types::Ty;
use crate::types::tree::{Counter, Iteration, LocalId};

/// A [`Counter`] whose bounds have been evaluated.
struct Running {
    first: Term,
    /// How many values it has.
    count: Term,
    reversed: bool,
    value: Place,
    has_value: Place,
}

impl<'p> Lowerer<'p> {
    pub(super) fn iterate(&mut self, iteration: &'p Iteration, result: &Val) -> Lowering<()> {
        let rounds = self.variable("rounds", Sort::INT, Domain::default());
        let (zero, one) = (self.terms.int(0), self.terms.int(1));
        self.set(rounds, zero);
        let (mut known, mut counters) = (vec![self.terms.le(zero, rounds)], Vec::new());
        for counter in &iteration.counters {
            let running = self.start_counter(counter)?;
            // Each round that was completed has found a value in it.
            known.extend(counter.ends_loop.then(|| self.terms.le(rounds, running.count)));
            counters.push(running);
        }
        if iteration.shows_rounds {
            self.frame().env.declare_local("rounds", Ty::Integer, Val::Leaf(rounds));
        }
        let (env, known) = (self.frame().env.clone(), Some(self.terms.all(known)));
        let (spec, loc, iterators) = (&iteration.spec, iteration.head, &iteration.iterators[..]);
        self.breakable(iteration.label, result, |this| {
            this.breakable(iteration.exhausted, &Val::UNIT, |this| {
                this.repeat(
                    LoopHead { spec, loc, env: &env, ghost: false, known, iterators },
                    |this| {
                        counters.iter().try_for_each(|it| this.set_counter(it, rounds))?;
                        this.round(iteration.label, |this| {
                            this.value_into(&iteration.body, &Val::UNIT)
                        })?;
                        let following = this.terms.add(rounds, one);
                        this.set(rounds, following);
                        Ok(())
                    },
                )
            })?;
            this.value_into(&iteration.finish, result)
        })
    }

    /// That the owners in these variables are valid, as each call of `next` needs them to be.
    pub(super) fn iterator_invariants(
        &mut self,
        iterators: &[LocalId],
        env: &Env<'p>,
    ) -> Lowering<Vec<Claim>> {
        let mut claims = Vec::new();
        for iterator in iterators {
            let place = self.frame().locals[iterator].clone();
            let storage = self.peek(&place)?;
            let value = self.view(&place.ty, &storage)?;
            let owners = self.owners_in("iter", &place.ty, &value);
            claims.extend(self.owner_claims(&owners, "between the rounds of this loop", env)?);
        }
        Ok(claims)
    }

    fn start_counter(&mut self, counter: &'p Counter) -> Lowering<Running> {
        let start = self.value_as(&counter.start, &Ty::Integer)?.leaf();
        let end = self.value_as(&counter.end, &Ty::Integer)?.leaf();
        let (zero, one) = (self.terms.int(0), self.terms.int(1));
        let beyond = if counter.inclusive { self.terms.add(end, one) } else { end };
        let distance = self.terms.sub(beyond, start);
        Ok(Running {
            first: if counter.reversed { self.terms.sub(beyond, one) } else { start },
            count: self.terms.max(distance, zero),
            reversed: counter.reversed,
            value: self.declare_local(counter.value, None)?,
            has_value: self.declare_local(counter.has_value, None)?,
        })
    }

    fn set_counter(&mut self, counter: &Running, rounds: Term) -> Lowering<()> {
        let has_value = self.terms.lt(rounds, counter.count);
        self.write(&counter.has_value, &Val::Leaf(has_value))?;
        let value = match counter.reversed {
            true => self.terms.sub(counter.first, rounds),
            false => self.terms.add(counter.first, rounds),
        };
        self.when(has_value, |this| this.write(&counter.value, &Val::Leaf(value)))
    }
}
