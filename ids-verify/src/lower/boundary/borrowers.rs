//! What keeps a borrower valid between calls, while unverified code holds it.
//!
//! Its invariant depends only on its own fields and on its lender, so it lasts if nothing else can
//! change the lender. The borrow checker sees to that for a real reference. These rules do the
//! rest:
//!
//! - A borrower keeps its lender, and a new one gets the lender that the signature names.
//! - A ghost lender is borrowed for the whole lifetime of the borrower that is built on it.
//! - No second way to a lender leaves a function, if either way can write.
//! - A lending borrower never touches a node that it has lent, and never takes one back.

use super::Boundary;
use super::borrows::Borrow;
use crate::ir::{Claim, Hint};
use crate::logic::Term;
use crate::lower::builder::claim;
use crate::lower::contracts::Activation;
use crate::lower::memory::{Base, Borrower, Place, Val};
use crate::lower::spec::Nodes;
use crate::lower::{Effects, Lowering};
use crate::source::Loc;
use crate::types::{Function, Lender, Mutability, Ty};
use crate::verdict::{Kind, Refusal};

/// What the function being proved does with borrowers.
#[derive(Default)]
pub(super) struct Borrowing {
    types: Vec<Ty>,
    args: Vec<Val>,
    /// Whether there is a borrower among its parameters.
    pub has_parameter: bool,
    /// For each lending borrower among them, what it had lent on entry.
    lent: Vec<(Borrower, Nodes)>,
    /// Whether it builds a borrower with a ghost lender, whose lifetime rustc leaves free.
    builds: bool,
    /// A call that gets a borrower with a ghost lender.
    passes_ghost: Option<Loc>,
    /// A call that gets a lending borrower.
    passes_lending: Option<Loc>,
    /// A call that touches nodes, while a lending borrower is among the parameters.
    touches_nodes: Option<Loc>,
}

fn is_lending(lender: &Lender) -> bool {
    !lender.unlent.is_empty()
}

fn is_mutable(lender: &Lender) -> bool {
    lender.mutability == Mutability::Mutable
}

impl<'p> Boundary<'p> {
    /// To be called once the precondition is assumed.
    pub(in crate::lower) fn enter_borrowers(
        &mut self,
        activation: &Activation<'p>,
    ) -> Lowering<()> {
        for (_, ty, arg) in &activation.params {
            self.borrowing.types.push(ty.clone());
            self.borrowing.args.push(arg.clone());
            for borrower in self.borrowers_in(ty, arg)? {
                self.borrowing.has_parameter = true;
                if self.program.lender(&borrower.ty).is_some_and(is_lending) {
                    let mut lent = self.lent_by(&borrower, &activation.env)?;
                    lent.values_mut().for_each(|set| *set = self.freeze(*set));
                    self.forbid_access(&lent);
                    self.borrowing.lent.push((borrower, lent));
                }
            }
        }
        Ok(())
    }

    /// The value of the ghost lender in a struct literal, if the struct has one.
    pub(in crate::lower) fn ghost_lender(&mut self, ty: &Ty) -> Lowering<Option<Val>> {
        let program = self.program;
        let Some(lender) = program.lender(ty).filter(|it| it.is_ghost) else { return Ok(None) };
        let source = self.function.and_then(|id| program.lender_source(program.function(id), ty));
        if source.as_ref().is_some_and(|it| it.mutability < lender.mutability) {
            return Err(Refusal {
                kind: Kind::Exposure,
                loc: self.loc,
                message: format!(
                    "this `{}` can change an owner that is only borrowed by `&`",
                    self.show(ty)
                ),
                help: "take that owner by `&mut`".to_owned(),
            });
        }
        let Some(source) = source else {
            let how = if is_mutable(lender) { "`&mut`" } else { "reference" };
            return self.unsupported(
                format!("the parameters do not show which owner this `{}` borrows", self.show(ty)),
                format!("build it in a function that takes just one such owner, by {how}"),
            );
        };
        let (types, args) = (self.borrowing.types.clone(), self.borrowing.args.clone());
        let place = self.follow_source(&source, &types, &args)?;
        // rustc would let a covariant pointer shorten a lifetime in the items.
        if is_mutable(lender) && program.may_have_lifetime(&place.ty) {
            return self.unsupported(
                format!("the lender of this `{}` may have a lifetime in its type", self.show(ty)),
                "build it in a function that is generic over the items",
            );
        }
        self.borrowing.builds = true;
        Ok(Some(Val::Ref(self.refer_to(&place, lender.mutability)?)))
    }

    /// Notes the borrowers that a call gets. `is_safe_call` says that safe code could make it.
    pub(in crate::lower) fn pass_borrowers(
        &mut self,
        callee: &Function,
        types: &[Ty],
        effects: &Effects,
        is_safe_call: bool,
    ) -> Lowering<()> {
        if callee.is_ghost {
            return Ok(());
        }
        let (program, loc, has_lent) = (self.program, self.loc, !self.borrowing.lent.is_empty());
        if has_lent && !is_safe_call && !effects.classes.is_empty() {
            return self.unsupported(
                format!("`{}` could touch a node that the borrower here has lent", callee.name),
                "mark it `#[fwyb(inline)]`",
            );
        }
        // A `drop` hands out nothing, so it cannot misuse a lifetime or lend a node again.
        let gets =
            |wanted: fn(&Lender) -> bool| types.iter().any(|ty| program.holds_borrower(ty, wanted));
        if gets(|it| it.is_ghost) && !callee.is_drop {
            self.borrowing.passes_ghost.get_or_insert(loc);
        }
        // After a write, any other owner could cover the nodes that have been lent.
        if has_lent && !effects.classes.is_empty() {
            self.borrowing.touches_nodes.get_or_insert(loc);
        }
        if gets(is_lending) && (!callee.is_drop || has_lent) {
            self.borrowing.passes_lending.get_or_insert(loc);
        }
        Ok(())
    }

    /// Applies the rules to a function's normal exit. Says whether a borrower would be at risk if
    /// generic code had kept a borrow of its lender.
    pub(in crate::lower) fn leave_borrowers(
        &mut self,
        activation: &Activation<'p>,
        ty: &Ty,
        result: &Val,
    ) -> Lowering<bool> {
        let (program, mut given) = (self.program, Vec::new());
        for (_, ty, arg) in &activation.params {
            given.extend(self.borrowers_in(ty, arg)?);
        }
        let returned = self.borrowers_in(ty, result)?;
        self.refuse_unproved_calls()?;
        self.refuse_changed_lenders(&given, ty, result)?;
        if !self.borrowing.lent.is_empty()
            && (self.borrowing.builds || !returned.is_empty() || program.holds_loose_pointer(ty))
        {
            return self.unsupported(
                "this makes a borrower or returns a node, which could lead to a node that has been lent",
                "return references to fields",
            );
        }
        if !returned.is_empty() {
            self.check_returned(activation, &returned, ty, result)?;
        }
        self.check_still_lent(activation)?;
        let writes = |it: &Borrower| program.lender(&it.ty).is_some_and(is_mutable);
        Ok(self.borrowing.builds || given.iter().chain(&returned).any(writes))
    }

    fn refuse_unproved_calls(&self) -> Lowering<()> {
        let Borrowing { builds, passes_ghost, passes_lending, touches_nodes, .. } = self.borrowing;
        match (passes_ghost, passes_lending.or(touches_nodes)) {
            (Some(loc), _) if builds => Err(Refusal::unsupported(
                loc,
                "this call gets a borrower, in a function that builds one whose lifetime rustc does not check",
                "build it in a function of its own, which returns it",
            )),
            (_, Some(loc)) if self.effects.writes_tracked => Err(Refusal::unsupported(
                loc,
                "this call may lend or reach nodes, in a function that could take lent ones back by its own writes",
                "move the writes of tracked fields into another function",
            )),
            _ => Ok(()),
        }
    }

    /// A borrower that the caller keeps must have its old lender, and be the only way to change it.
    fn refuse_changed_lenders(
        &mut self,
        given: &[Borrower],
        ty: &Ty,
        result: &Val,
    ) -> Lowering<()> {
        for borrower in given.iter().filter(|it| it.is_behind_reference) {
            let shown = self.show(&borrower.ty);
            let is_lender = |place: &Place| {
                let own = borrower.lender.as_variable();
                place.targets.iter().any(
                    |(_, to)| matches!(to.base, Base::Slot(slot) if own == Some((slot, &to.path))),
                )
            };
            if borrower.lender.targets.len() > 1 {
                return self.unsupported(
                    format!("this may give a `{shown}` behind a `&mut` another lender"),
                    "take the borrower by value, and return a new one",
                );
            }
            let references = self.references_in(ty, result)?;
            if references
                .iter()
                .any(|(_, how, place)| *how == Mutability::Mutable && is_lender(place))
            {
                return self.unsupported(
                    format!(
                        "the result can change the lender of a `{shown}` that the caller keeps"
                    ),
                    "take the borrower by value",
                );
            }
        }
        Ok(())
    }

    fn check_returned(
        &mut self,
        activation: &Activation<'p>,
        returned: &[Borrower],
        ty: &Ty,
        result: &Val,
    ) -> Lowering<()> {
        let (program, function) = (self.program, activation.function);
        let (types, args) = (self.borrowing.types.clone(), self.borrowing.args.clone());
        for borrower in returned.iter().filter(|it| !it.lender.targets.is_empty()) {
            let Some(source) = program.lender_source(function, &borrower.ty) else { continue };
            let named = self.follow_source(&source, &types, &args)?;
            if named.as_variable().is_none_or(|it| borrower.lender.as_variable() != Some(it)) {
                return self.unsupported(
                    format!("the result may look into another `{}` than the one that the parameters refer to", self.show(&named.ty)),
                    "return that borrower from a function of its own",
                );
            }
        }
        let lifetimes = program.signature_lifetimes(function);
        let borrows = self.borrows_in(ty, result, &lifetimes.result)?;
        let mut claims = self.exclusion_claims(&borrows, function.loc);
        let mut borrowed = Vec::new();
        for ((ty, arg), lifetimes) in types.iter().zip(&args).zip(&lifetimes.params) {
            borrowed.extend(self.borrows_in(ty, arg, lifetimes)?);
        }
        // Where no ghost lender is set, each borrower has come with a lifetime that rustc checks.
        let builds = self.borrowing.builds;
        for lender in borrows.iter().filter(|it| builds && it.lender.is_some()) {
            let slot = |it: &Borrow| it.place.as_variable().map(|(slot, _)| slot);
            let lasts = |param: &Borrow| {
                let ((long, held), (short, needed)) = (&param.ties[0], &lender.ties[0]);
                held >= needed && lifetimes.outlives(long, short)
            };
            let mut holders =
                borrowed.iter().filter(|it| slot(it).is_some() && slot(it) == slot(lender));
            if !holders.any(lasts) {
                let message = "the result may outlive the borrow of its lender";
                let help = "give it the lifetime of the reference to that owner";
                claims.push(refused(function.loc, self.terms.not(lender.present), message, help));
            }
        }
        self.check(claims, false);
        Ok(())
    }

    /// A result with a borrower holds no other borrow, unless both only read.
    fn exclusion_claims(&mut self, borrows: &[Borrow], loc: Loc) -> Vec<Claim> {
        let writes = |it: &Borrow| it.ties.iter().any(|(_, how)| *how == Mutability::Mutable);
        let mut claims = Vec::new();
        for (index, one) in borrows.iter().enumerate() {
            for other in &borrows[..index] {
                if (one.lender.is_some() || other.lender.is_some())
                    && (writes(one) || writes(other))
                {
                    let both = self.terms.and(one.present, other.present);
                    let message = "the result may hold a borrower beside another borrow, and one of them can write";
                    claims.push(refused(loc, self.terms.not(both), message, "return one of them"));
                }
            }
        }
        claims
    }

    /// Proves, at an exit, that no lending borrower has taken a node back. A function that passes
    /// one on writes no tracked field, so its callees have proved that.
    pub(in crate::lower) fn check_still_lent(
        &mut self,
        activation: &Activation<'p>,
    ) -> Lowering<()> {
        if self.borrowing.passes_lending.is_some() {
            return Ok(());
        }
        let (lent, mut claims) = (std::mem::take(&mut self.borrowing.lent), Vec::new());
        for (borrower, before) in &lent {
            for (class, now) in self.lent_by(borrower, &activation.env)? {
                let message = "a node that has been lent may be back in the borrower's `#[owns]`, or have left its lender";
                let stays = self.terms.subset(before[&class], now);
                claims.push(claim(Kind::Aliasing, activation.function.loc, stays, message));
            }
        }
        self.borrowing.lent = lent;
        self.check(claims, false);
        Ok(())
    }

    /// What the lending borrower on this lender has lent by now, if a parameter holds one.
    pub(super) fn lent_from(
        &mut self,
        activation: &Activation<'p>,
        lender: &Borrow,
    ) -> Lowering<Option<Nodes>> {
        let lent = std::mem::take(&mut self.borrowing.lent);
        let found =
            lent.iter().find(|(it, _)| it.lender.as_variable() == lender.place.as_variable());
        let nodes = found.map(|(borrower, _)| self.lent_by(borrower, &activation.env)).transpose();
        self.borrowing.lent = lent;
        nodes
    }
}

fn refused(loc: Loc, term: Term, message: &str, help: &str) -> Claim {
    Claim { hint: Some(Hint::Help(help.to_owned())), ..claim(Kind::Exposure, loc, term, message) }
}
