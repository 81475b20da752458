//! A loop: prove its invariants, forget what it may change, and follow one arbitrary round.

use std::collections::BTreeSet;
use std::mem;

use super::Lowerer;
use super::guesses::{Rounds, guess_invariants};
use super::iteration::iterator_invariants;
use super::walking::Walking;
use crate::ir::{Claim, EventKind, Hint, Stage, Stmt};
use crate::logic::Term;
use crate::lower::builder::{Moment, Nesting, claim, reworded};
use crate::lower::contracts::lost_values;
use crate::lower::machine::{forget_due, mend_due};
use crate::lower::spec::Env;
use crate::lower::{Effects, Lowering};
use crate::source::Loc;
use crate::types::spec::LoopSpec;
use crate::types::tree::LocalId;
use crate::verdict::{Kind, Refusal};

pub struct LoopHead<'a, 'p> {
    pub spec: &'a LoopSpec,
    pub loc: Loc,
    pub env: &'a Env<'p>,
    pub ghost: bool,
    /// What the form of the loop makes true at its head.
    pub known: Option<Term>,
    /// The variables whose validity is an implicit invariant.
    pub iterators: &'a [LocalId],
}

impl<'p> Lowerer<'p> {
    /// `round` lowers the body. The loop ends only where that leaves an enclosing block.
    pub(super) fn repeat(
        &mut self,
        head: LoopHead<'_, 'p>,
        round: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        if head.ghost && head.spec.decreases.is_none() {
            return Err(Refusal::annotation(
                head.loc,
                "a ghost loop needs a measure",
                "add `#[decreases(E)]`",
            ));
        }
        self.located(head.loc, |this| {
            let walking = if head.ghost { Walking::default() } else { Walking::start(this)? };
            this.open_round();
            this.one_round(&head, &walking, round)?;
            this.close_round();
            walking.stop(this);
            Ok(())
        })
    }

    fn one_round(
        &mut self,
        head: &LoopHead<'_, 'p>,
        walking: &Walking,
        round: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        let classes = self.all_classes();
        mend_due(self, &classes, &head.spec.invariants)?;
        let (before, first_own, was_clean) =
            (self.snapshot(), self.terms.count(), !self.may_be_broken);
        let mut env = head.env.clone();
        env.before_loop = Some(before);
        let (names, (mut invariants, bounds)) = self.capture(|this| {
            let (written, bounds) =
                this.stated(Kind::LoopInvariant, "", &head.spec.invariants, &env, true)?;
            Ok(([iterator_invariants(this, head.iterators, &env)?, written].concat(), bounds))
        })?;
        self.may_be_broken |= !bounds.is_empty();

        self.clock += 1;
        let (tick, outer_effects, outer_loans) =
            (self.clock, mem::take(&mut self.effects), mem::take(&mut self.loans_in_use));
        let lowered = self.capture(|this| {
            let measure = head
                .spec
                .decreases
                .as_ref()
                .map(|measure| this.measure(measure, &env, true))
                .transpose()?;
            round(this)?;
            walking.end_round(this)?;
            mend_due(this, &classes, &head.spec.invariants).map(|()| measure)
        });
        let effects = mem::replace(&mut self.effects, outer_effects);
        self.effects.absorb(&effects);
        let (body, measure) = lowered?;

        if effects.changes_heap() {
            for group in self.all_groups()? {
                if bounds.iter().all(|bound| bound.group != group) {
                    invariants.extend(self.no_more_broken(
                        &group,
                        before,
                        was_clean.then_some(&[]),
                    )?);
                }
            }
        }
        let changed = self.assigned_in(&body);
        let outer_flags =
            changed.iter().copied().filter(|variable| (variable.0 as usize) < first_own).collect();
        invariants.extend(self.flag_invariants(&outer_flags, before));
        let rounds = Rounds { changed: &changed, effects: &effects };
        let guesses = guess_invariants(self, (head, &env), rounds, &invariants);
        self.loans_in_use.extend(outer_loans);

        self.splice(names.iter().cloned());
        self.check_invariants(&invariants, "when the loop begins");
        self.emit(Stmt::Guesses(Stage::Begin, guesses.clone()));
        let later = mem::replace(&mut self.clock, tick);
        let loose = self.loose.filter(|it| changed.contains(it)).map(|it| (it, self.freeze(it)));
        self.forget_rounds(&changed, &effects);
        loose.into_iter().for_each(|(variable, before)| self.set(variable, before));
        walking.at_loop_head(self)?;
        self.forget_earlier_targets();
        forget_due(self);
        self.owe_at_loop_head(&changed, &effects);
        self.interfere()?;
        self.clock = later;
        self.splice(names.iter().cloned());
        head.known.into_iter().for_each(|known| self.assume(known));
        self.assume_all(&invariants);
        self.emit(Stmt::Guesses(Stage::Head, guesses.clone()));
        self.event(EventKind::LoopHead);

        self.splice(body);
        self.splice(names);
        self.check_invariants(&invariants, "after a round of the loop");
        if let Some((_, before)) = loose {
            lost_values::after_round(self, before)?;
        }
        self.emit(Stmt::Guesses(Stage::Round, guesses));
        if let (Some(before), Some(written)) = (measure, &head.spec.decreases) {
            let after = self.measure(written, &env, true)?;
            self.require_decrease(&before, &after, written, "in a round of the loop")?;
        }
        self.end_path();
        Ok(())
    }

    fn check_invariants(&mut self, invariants: &[Claim], when: &str) {
        let message = format!("this invariant may not hold {when}");
        let reword = |claim: &mut Claim| {
            if claim.kind == Kind::LoopInvariant {
                claim.message.clone_from(&message);
            }
        };
        self.check(
            invariants.iter().map(|claim| reworded(claim.clone(), &reword)).collect(),
            false,
        );
    }

    /// The implicit invariants for the flags that a round assigns. It must leave the drop flags of
    /// outer variables as they are, and keep valid the loans that it uses.
    fn flag_invariants(&mut self, changed: &BTreeSet<Term>, before: Moment) -> Vec<Claim> {
        let mut claims = Vec::new();
        for &flag in changed {
            if self.drop_flags.contains(&flag) {
                let earlier = self.at(before, flag);
                let (same, hint) =
                    (self.terms.eq(flag, earlier), Hint::Help("keep it in an `Option`".to_owned()));
                let message =
                    "a round of this loop may move or first assign a variable that has a `drop`";
                claims.push(Claim {
                    hint: Some(hint),
                    ..claim(Kind::Unsupported, self.loc, same, message)
                });
            } else if self.loans_in_use.contains(&flag) || self.parameter_loans.contains(&flag) {
                let earlier = self.at(before, flag);
                let message = "a reference that is in use may not survive a round of this loop";
                claims.push(claim(
                    Kind::Aliasing,
                    self.loc,
                    self.terms.implies(earlier, flag),
                    message,
                ));
            }
        }
        claims
    }

    fn forget_rounds(&mut self, changed: &BTreeSet<Term>, effects: &Effects) {
        let heap: BTreeSet<Term> = self.heaps().iter().flat_map(|heap| heap.variables()).collect();
        changed.difference(&heap).for_each(|&variable| self.havoc(variable));
        let modifies = self.frame_condition.clone();
        self.apply_frame(effects, &modifies, 0);
    }
}
