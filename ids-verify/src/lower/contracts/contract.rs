//! A function's contract with its defaults spelled out, as lists of claims.
//!
//! The function assumes the first list and proves the second. A caller does the reverse with the
//! same two lists, so the two sides cannot disagree.

use std::collections::BTreeMap;

use super::Contracts;
use crate::ir::Claim;
use crate::logic::{ClassId, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Moment, Nesting, claim};
use crate::lower::memory::{Base, Fields, Place, Val};
use crate::lower::spec::{Env, Group, Nodes, Owner, Safety};
use crate::lower::values::Value;
use crate::source::Loc;
use crate::types::{FnId, Function, Mutability, Role, Ty};
use crate::verdict::Kind;

/// A function with its arguments.
#[derive(Clone)]
pub(in crate::lower) struct Activation<'p> {
    pub function: &'p Function,
    pub env: Env<'p>,
    /// The real parameters. Their references lead to places that nothing else does.
    pub params: Vec<(String, Ty, Val)>,
    /// The ghost parameters.
    pub ghosts: Vec<(String, Ty, Value)>,
    /// The node types that it touches.
    pub classes: Vec<ClassId>,
    /// Whether it is a call, not the function being proved.
    pub is_call: bool,
    /// For a call: see [`Effects::trades_owners`](crate::lower::Effects::trades_owners).
    pub trades_owners: bool,
}

/// What is known once the precondition holds.
#[derive(Clone)]
pub(in crate::lower) struct Entry {
    pub moment: Moment,
    /// What may be written.
    pub modifies: Nodes,
    /// What the owners among the parameters own.
    pub owned: Nodes,
    /// Each `#[panics]` condition, with whether it held.
    pub panics: Vec<(Loc, Term)>,
    /// The broken sets that `requires` mentions, with the nodes that it allows in each if it
    /// lists them.
    bounded: BTreeMap<Group, Option<Vec<Term>>>,
}

/// What a function has to show, or a caller learns, when it returns.
pub(in crate::lower) struct Exit {
    pub claims: Vec<Claim>,
    pub may_leave_broken: bool,
    /// What its owners own then, if it trades owners.
    pub remaining: Nodes,
}

impl Entry {
    pub fn allows_broken(&self) -> bool {
        self.bounded.values().any(|allowed| allowed.as_ref().is_none_or(|nodes| !nodes.is_empty()))
    }
}

impl<'p> Contracts<'p> {
    pub(in crate::lower) fn activation(
        &mut self,
        id: FnId,
        generics: &[Ty],
        args: &[Val],
        ghost: Vec<Value>,
        classes: Vec<ClassId>,
    ) -> Lowering<Activation<'p>> {
        let function = self.program.function(id);
        let signature = function.signature.as_ref().map_err(Clone::clone)?;
        let name =
            |param: &crate::types::Param| param.name.clone().unwrap_or_else(|| "_".to_owned());
        let ghosts = self.ghost_params_of(id)?.iter().zip(&ghost);
        let ghosts = ghosts
            .map(|(param, value)| (name(param), param.ty.substitute(generics), value.clone()))
            .collect();
        let mut env = self.ghost_parameters(id, generics, ghost)?;
        let params = signature.params.iter().zip(args);
        let params: Vec<_> = params
            .map(|(param, arg)| (name(param), param.ty.substitute(generics), arg.clone()))
            .collect();
        for (name, ty, arg) in &params {
            env.declare_parameter(name, ty.clone(), arg.clone());
        }
        Ok(Activation {
            function,
            env,
            params,
            ghosts,
            classes,
            is_call: false,
            trades_owners: false,
        })
    }

    /// The owners among the real parameters, and among those of a ghost function.
    fn parameter_owners(&mut self, activation: &Activation) -> Lowering<Vec<Owner>> {
        let mut owners = Vec::new();
        for (name, ty, arg) in &activation.params {
            if self.program.holds_owner(ty) {
                let value = self.view(ty, arg)?;
                owners.extend(self.owners_in(name, ty, &value));
            }
        }
        for (name, ty, value) in activation.ghosts.iter().filter(|_| activation.function.is_ghost) {
            let found = self.owners_in(name, ty, value);
            if found.iter().any(|owner| owner.borrowed != Some(Mutability::Shared)) {
                return self.unsupported(
                    "a ghost function takes owners only by `&`",
                    "give it `modifies` for the nodes that it writes",
                );
            }
            owners.extend(found);
        }
        Ok(owners)
    }

    /// The precondition, and what follows from it. `settle` assumes or checks the claims.
    pub(in crate::lower) fn enter(
        &mut self,
        activation: &mut Activation<'p>,
        lends_all_owners: bool,
        settle: impl FnOnce(&mut Self, Vec<Claim>),
    ) -> Lowering<Entry> {
        let (function, env) = (activation.function, &activation.env);
        let mut claims = Vec::new();
        for (name, ty, arg) in &activation.params {
            let message = format!("the argument `{name}` of `{}` may be dangling", function.name);
            claims.extend(self.pointer_claims(ty, arg, false, &message)?);
        }
        for (name, _, value) in &activation.ghosts {
            let message = format!("the argument `{name}` of `{}` may be dangling", function.name);
            claims.extend(self.ghost_pointer_claim(value, &message));
        }
        claims.extend(self.exclusivity_claims(activation)?);
        let owners = self.parameter_owners(activation)?;
        // An `open` function takes invalid owners, but not as values of `T`: generic code may drop
        // those, or call their methods.
        if !function.mode().open || lends_all_owners {
            let when = format!("at this call of `{}`", function.name);
            claims.extend(self.owner_claims(&owners, &when, env)?);
        }
        let message = format!("the precondition of `{}` may not hold", function.name);
        let (required, bounds) =
            self.stated(Kind::Precondition, &message, &function.contract().requires, env, false)?;
        let mut bounded: BTreeMap<Group, Option<Vec<Term>>> = BTreeMap::new();
        for bound in bounds {
            let is_outright =
                required.iter().any(|whole| self.is_conjunct(bound.claim.term, whole.term));
            let known = bounded.entry(bound.group).or_default();
            *known = known.take().or(bound.allowed.filter(|_| is_outright));
        }
        claims.extend(required);
        for group in self.groups_of(&activation.classes)? {
            if !bounded.contains_key(&group) {
                claims.push(self.nothing_broken(&group)?);
            }
        }
        settle(self, claims);

        let lent: Vec<Owner> = owners
            .iter()
            .filter(|owner| lends_all_owners || owner.borrowed != Some(Mutability::Shared))
            .cloned()
            .collect();
        let (mut modifies, mut owned) =
            (self.owned_together(&lent, env)?, self.owned_together(&owners, env)?);
        // A node outside the heap is in no set, and no other node can be reached from it.
        let is_on_values = !self.nodes_outside_heap().is_empty() && !activation.is_call;
        for clause in function.contract().modifies.iter().filter(|_| !is_on_values) {
            // A caller need not prove these reads safe: the callee proves that from its
            // precondition.
            let set = match activation.is_call {
                true => self.with_safety(|this| this.spec(clause, env))?.0,
                false => self.safe_value(clause, env)?,
            };
            let set = self.located(clause.loc, |this| this.as_nodes(&set))?;
            self.add_nodes(&mut modifies, &set.into_iter().collect());
        }
        modifies.values_mut().chain(owned.values_mut()).for_each(|set| *set = self.freeze(*set));
        let panics = self.panic_conditions(activation)?;
        let moment = self.snapshot();
        let panics = panics.into_iter().map(|(loc, it)| (loc, self.at(moment, it))).collect();
        activation.env.enter(moment);
        Ok(Entry { moment, modifies, owned, panics, bounded })
    }

    /// The postcondition. If the heap is as on entry, the broken sets need no default.
    pub(in crate::lower) fn leave(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
        result: (&Ty, Option<&Val>, &Value),
        changes_heap: bool,
    ) -> Lowering<Exit> {
        let (function, (ty, real, value)) = (activation.function, result);
        let env = activation.env.clone().with("result", value.clone());
        let mut claims = self.lent_pointer_claims(activation)?;
        let message = "the result may be dangling";
        if let Some(real) = real.filter(|_| self.returns_slots(function)) {
            claims.extend(self.slot_claims(ty, real)?);
        }
        match real {
            Some(real) => claims.extend(self.pointer_claims(ty, real, false, message)?),
            None => claims.extend(self.ghost_pointer_claim(value, message)),
        }
        let (ensured, bounds) = self.stated(
            Kind::Postcondition,
            "this postcondition may not hold",
            &function.contract().ensures,
            &env,
            true,
        )?;
        let is_empty = |group: &Group| {
            bounds.iter().any(|bound| {
                bound.group == *group
                    && bound.allowed.as_ref().is_some_and(Vec::is_empty)
                    && ensured.iter().any(|whole| self.is_conjunct(bound.claim.term, whole.term))
            })
        };
        let may_leave_broken = bounds.iter().any(|bound| !is_empty(&bound.group));
        for group in self.groups_of(&activation.classes)? {
            match entry.bounded.get(&group) {
                _ if !changes_heap || bounds.iter().any(|bound| bound.group == group) => {}
                Some(allowed) => {
                    claims.extend(self.no_more_broken(&group, entry.moment, allowed.as_deref())?)
                }
                None => claims.push(self.nothing_broken(&group)?),
            }
        }
        let mut remaining = Nodes::new();
        if !function.mode().open {
            let mut owners = self.remaining_owners(activation)?;
            let returned =
                self.owners_in("result", ty, value).into_iter().filter(|_| real.is_some());
            let (held, borrowed): (Vec<_>, Vec<_>) = returned.partition(|it| it.borrowed.is_none());
            owners.extend(held);
            claims.extend(self.owner_claims(&owners, "at the exit", &env)?);
            // An owner behind a returned reference is a constant or one of the parameters' owners,
            // so it must be valid, but need not be disjoint from the others.
            for owner in borrowed {
                claims.extend(self.owner_claims(&[owner], "at the exit", &env)?);
            }
            claims.extend(self.gain_claims(activation, entry, &owners)?);
            if activation.trades_owners {
                remaining = self.owned_together(&owners, &env)?;
            }
        }
        claims.extend(ensured);
        Ok(Exit { claims, may_leave_broken, remaining })
    }

    /// What holds when a `may_panic` function panics.
    pub(in crate::lower) fn panic_claims(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
    ) -> Lowering<Vec<Claim>> {
        let mut claims = Vec::new();
        for group in self.groups_of(&activation.classes)? {
            claims.push(self.nothing_broken(&group)?);
        }
        let owners = self.remaining_owners(activation)?;
        claims.extend(self.owner_claims(&owners, "when it panics", &activation.env)?);
        claims.extend(self.gain_claims(activation, entry, &owners)?);
        Ok(claims)
    }

    /// Owners gain only each other's nodes and new ones, and those that unannotated code gives up.
    pub(super) fn gain_claims(
        &mut self,
        activation: &Activation<'p>,
        entry: &Entry,
        owners: &[Owner],
    ) -> Lowering<Vec<Claim>> {
        let mut available = entry.owned.clone();
        if activation.trades_owners {
            let exposed = self.exposed_nodes().clone();
            self.add_nodes(&mut available, &exposed);
        }
        self.no_gain_claims(owners, &available, entry.moment.tick, &activation.env)
    }

    /// The owners that the caller still has afterwards. After a `drop`, those are its fields.
    pub(in crate::lower) fn remaining_owners(
        &mut self,
        activation: &Activation,
    ) -> Lowering<Vec<Owner>> {
        let mut owners = self.parameter_owners(activation)?;
        owners.retain(|owner| owner.borrowed.is_some());
        if activation.function.is_drop && owners.first().is_some_and(|it| it.name == "self") {
            let dropped = owners.remove(0);
            owners.extend(self.nested_owners(&dropped));
        }
        // Nothing drops or uses what is in a `ManuallyDrop` field, unless the field only borrows it, or
        // is part of a value whose own `drop` is still to come.
        let program = self.program;
        let is_manual = |ty: &Ty| ty.manual_contents().is_some();
        let sees_one = |ty: &Ty| program.has_drop(ty) && program.holds(ty, |_| true, is_manual);
        let is_last_to_see = |ty: &Ty| {
            !program.holds_reference(ty)
                && !program.holds(
                    ty,
                    |it| !is_manual(it),
                    |it| it != ty && !is_manual(it) && sees_one(it),
                )
        };
        if activation.function.is_drop
            && activation.params.iter().all(|(_, ty, _)| is_last_to_see(ty.without_references()))
        {
            owners.retain(|it| it.name.split('.').all(|step| step != crate::types::Field::MANUAL));
        }
        Ok(owners)
    }

    fn lent_pointer_claims(&mut self, activation: &Activation) -> Lowering<Vec<Claim>> {
        let mut claims = Vec::new();
        for (name, ty, arg) in activation.params.iter().filter(|_| !activation.function.is_drop) {
            claims.extend(self.pointer_claims(
                ty,
                arg,
                true,
                &format!("`{name}` may be dangling at the exit"),
            )?);
        }
        Ok(claims)
    }

    /// The claims that the pointers in a value are `nil` or live, those of owners and of node
    /// values aside. If `only_lent`, just those that are behind references count.
    pub(in crate::lower) fn pointer_claims(
        &mut self,
        ty: &Ty,
        value: &Val,
        only_lent: bool,
        message: &str,
    ) -> Lowering<Vec<Claim>> {
        let about = |this: &mut Self, node, holds| {
            this.name_node(node, |_| String::new());
            vec![Claim {
                subject: Some(node),
                ..claim(Kind::Dereference, this.loc, holds, message)
            }]
        };
        match ty {
            _ if !self.program.holds_loose_pointer(ty) || self.program.has_role(ty, Role::Node) => {
                Ok(Vec::new())
            }
            _ if self.program.pointee(ty).is_some() => {
                let holds = self.is_nil_or_live(value.leaf());
                Ok(if only_lent { Vec::new() } else { about(self, value.leaf(), holds) })
            }
            Ty::Ref(_, target) => {
                let place = self.behind(ty, value)?;
                if self.program.is_heap_node(target) {
                    if self.is_lent_value(&place) {
                        return Ok(Vec::new());
                    }
                    let (node, _) = self.referent(&place)?;
                    let live = self.is_live(node);
                    return Ok(about(self, node, live));
                }
                let content = self.peek(&place)?;
                self.pointer_claims(target, &content, false, message)
            }
            _ => {
                let mut claims = Vec::new();
                self.for_each_field(ty, value, |this, present, ty, value| {
                    let inner = this.pointer_claims(ty, value, only_lent, message)?;
                    claims.extend(inner.into_iter().map(|claim| Claim {
                        term: this.terms.implies(present, claim.term),
                        ..claim
                    }));
                    Ok(())
                })?;
                Ok(claims)
            }
        }
    }

    /// Whether it is the target of a `&Node` parameter that leads to a variable of a safe caller,
    /// and not into the heap.
    fn is_lent_value(&self, place: &Place) -> bool {
        let is_in_call = self.callee_classes.is_some();
        !is_in_call
            && self.is_outside_heap(&place.ty)
            && place.targets.iter().any(|(_, to)| matches!(to.base, Base::Slot(_)))
    }

    fn ghost_pointer_claim(&mut self, value: &Value, message: &str) -> Option<Claim> {
        let Some(Value::Term(node)) = self.as_link(value) else { return None };
        self.name_node(node, |_| String::new());
        let holds = self.is_nil_or_live(node);
        Some(Claim { subject: Some(node), ..claim(Kind::Dereference, self.loc, holds, message) })
    }

    /// A `&mut` to a node is the only reference to it.
    fn exclusivity_claims(&mut self, activation: &Activation) -> Lowering<Vec<Claim>> {
        let mut claims = Vec::new();
        let mut earlier: Vec<(Term, Mutability, Term)> = Vec::new();
        for (_, ty, arg) in &activation.params {
            for (present, mutability, place) in self.references_in(ty, arg)? {
                if !self.program.is_heap_node(&place.ty) || self.is_lent_value(&place) {
                    continue;
                }
                let (node, _) = self.referent(&place)?;
                for &(also, other_mutability, other) in &earlier {
                    if mutability.max(other_mutability) == Mutability::Mutable
                        && self.terms.sort(node) == self.terms.sort(other)
                    {
                        let clash = [present, also, self.terms.eq(node, other)];
                        let clash = self.terms.all(clash);
                        let message = "two references to one node are passed, and one is `&mut`";
                        claims.push(claim(
                            Kind::Aliasing,
                            self.loc,
                            self.terms.not(clash),
                            message,
                        ));
                    }
                }
                earlier.push((present, mutability, node));
            }
        }
        Ok(claims)
    }
}
