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

pub(super) fn iterate<'p>(
    lowerer: &mut Lowerer<'p>,
    iteration: &'p Iteration,
    result: &Val,
) -> Lowering<()> {
    let rounds = lowerer.variable("rounds", Sort::INT, Domain::default());
    let (zero, one) = (lowerer.terms.int(0), lowerer.terms.int(1));
    lowerer.set(rounds, zero);
    let (mut known, mut counters) = (vec![lowerer.terms.le(zero, rounds)], Vec::new());
    for counter in &iteration.counters {
        let running = start_counter(lowerer, counter)?;
        // Each round that was completed has found a value in it.
        known.extend(counter.ends_loop.then(|| lowerer.terms.le(rounds, running.count)));
        counters.push(running);
    }
    if iteration.shows_rounds {
        lowerer.frame().env.declare_local("rounds", Ty::Integer, Val::Leaf(rounds));
    }
    let (env, known) = (lowerer.frame().env.clone(), Some(lowerer.terms.all(known)));
    let (spec, loc, iterators) = (&iteration.spec, iteration.head, &iteration.iterators[..]);
    lowerer.breakable(iteration.label, result, |this| {
        this.breakable(iteration.exhausted, &Val::UNIT, |this| {
            this.repeat(LoopHead { spec, loc, env: &env, ghost: false, known, iterators }, |this| {
                counters.iter().try_for_each(|it| set_counter(this, it, rounds))?;
                this.round(iteration.label, |this| this.value_into(&iteration.body, &Val::UNIT))?;
                let following = this.terms.add(rounds, one);
                this.set(rounds, following);
                Ok(())
            })
        })?;
        this.value_into(&iteration.finish, result)
    })
}

/// That the owners in these variables are valid, as each call of `next` needs them to be.
pub(super) fn iterator_invariants<'p>(
    lowerer: &mut Lowerer<'p>,
    iterators: &[LocalId],
    env: &Env<'p>,
) -> Lowering<Vec<Claim>> {
    let mut claims = Vec::new();
    for iterator in iterators {
        let place = lowerer.frame().locals[iterator].clone();
        let storage = lowerer.peek(&place)?;
        let value = lowerer.view(&place.ty, &storage)?;
        let owners = lowerer.owners_in("iter", &place.ty, &value);
        claims.extend(lowerer.owner_claims(&owners, "between the rounds of this loop", env)?);
    }
    Ok(claims)
}

fn start_counter<'p>(lowerer: &mut Lowerer<'p>, counter: &'p Counter) -> Lowering<Running> {
    let start = lowerer.value_as(&counter.start, &Ty::Integer)?.leaf();
    let end = lowerer.value_as(&counter.end, &Ty::Integer)?.leaf();
    let (zero, one) = (lowerer.terms.int(0), lowerer.terms.int(1));
    let beyond = if counter.inclusive { lowerer.terms.add(end, one) } else { end };
    let distance = lowerer.terms.sub(beyond, start);
    Ok(Running {
        first: if counter.reversed { lowerer.terms.sub(beyond, one) } else { start },
        count: lowerer.terms.max(distance, zero),
        reversed: counter.reversed,
        value: lowerer.declare_local(counter.value, None)?,
        has_value: lowerer.declare_local(counter.has_value, None)?,
    })
}

fn set_counter(lowerer: &mut Lowerer, counter: &Running, rounds: Term) -> Lowering<()> {
    let has_value = lowerer.terms.lt(rounds, counter.count);
    lowerer.write(&counter.has_value, &Val::Leaf(has_value))?;
    let value = match counter.reversed {
        true => lowerer.terms.sub(counter.first, rounds),
        false => lowerer.terms.add(counter.first, rounds),
    };
    lowerer.when(has_value, |this| this.write(&counter.value, &Val::Leaf(value)))
}
