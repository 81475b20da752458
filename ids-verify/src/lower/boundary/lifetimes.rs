//! What a safe function returns must not outlive the borrow of the owner that it looks into.
//!
//! `&(*pointer).field` has any lifetime, so rustc cannot check this. The signature says which
//! parameters stay borrowed while the result is in use. The node must belong to one of those.

use crate::ir::{Claim, Hint};
use crate::logic::Term;
use crate::lower::emit::claim;
use crate::lower::memory::{Base, Place, Val};
use crate::lower::rules::contract::Activation;
use crate::lower::rules::owners::Nodes;
use crate::lower::{Lowerer, Lowering};
use crate::types::regions::{Lifetimes, Region};
use crate::types::{Function, Mutability, Ty};
use crate::verdict::{Kind, PremiseKind};

/// For how long, and in what way, something is borrowed.
type Tie = (Region, Mutability);

/// A reference, or a pointer beside a `PhantomData` with a lifetime, as in an iterator.
struct Borrow {
    present: Term,
    tie: Tie,
    place: Place,
    is_reference: bool,
}

/// What keeps some nodes alive after the function has returned.
struct Holder {
    /// `None` for an owner in the result, which nothing keeps borrowed.
    tie: Option<Tie>,
    is_result: bool,
    /// The owner, or the node that a parameter refers to.
    ty: Ty,
    nodes: Nodes,
}

/// Where the search for borrows stands in a value.
#[derive(Clone)]
struct Position {
    present: Term,
    /// The references on the way here.
    behind: Option<Tie>,
    /// Those of the innermost struct on the way that has markers.
    markers: Vec<Tie>,
}

impl<'p> Lowerer<'p> {
    pub(in crate::lower) fn check_lifetimes(
        &mut self,
        activation: &Activation<'p>,
        ty: &Ty,
        result: &Val,
    ) -> Lowering<()> {
        let (program, function) = (self.program, activation.function);
        if function.is_unsafe || !program.holds_reference(ty) && !program.holds_loose_pointer(ty) {
            return Ok(());
        }
        let lifetimes = program.signature_lifetimes(function);
        let returned = self.borrows_in(ty, result, &lifetimes.result)?;
        let mut holders = self.holders(activation, &returned, true)?;
        holders.extend(self.owners_of(activation, (ty, result), None, true)?);
        for ((_, ty, arg), lifetimes) in activation.params.iter().zip(&lifetimes.params) {
            let lent = self.borrows_in(ty, arg, lifetimes)?;
            holders.extend(self.holders(activation, &lent, false)?);
        }
        let mut claims = Vec::new();
        for Borrow { present, tie: (region, mutability), place, is_reference } in &returned {
            let is_tied = |holder: &&Holder| match &holder.tie {
                // A shared owner in the result cannot change what another shared reference sees.
                Some(tie) if holder.is_result => tie.1.max(*mutability) == Mutability::Shared,
                Some((lent, how)) => how >= mutability && lifetimes.outlives(lent, region),
                None => false,
            };
            for (chosen, target) in &place.targets {
                let node = match target.base {
                    Base::Node(node) if target.loan.is_some() || !is_reference => Some(node),
                    Base::Slot(slot)
                        if target.loan.is_some() && !self.memory.borrow_checked.contains(&slot) =>
                    {
                        None
                    }
                    // The borrow checker answers for all that is not reached through a raw pointer.
                    _ => continue,
                };
                let class = node.map(|node| self.heap_of(node).ty.clone());
                let may_hold = |holder: &&Holder| {
                    program.holds(
                        &holder.ty,
                        |_| true,
                        |it| {
                            program.is_heap_node(it)
                                && class.as_ref().is_none_or(|class| class == it)
                        },
                    )
                };
                let (tied, untied): (Vec<_>, Vec<_>) =
                    holders.iter().filter(may_hold).partition(is_tied);
                if tied.is_empty() && untied.is_empty() {
                    self.note_unseen_owner(activation);
                }
                if untied.is_empty() && !self.may_be_shared(class.as_ref()) {
                    continue;
                }
                let has_no_holder = tied.is_empty() && untied.is_empty();
                let held = match node {
                    Some(_) if has_no_holder && self.has_raw_parameter(activation) => continue,
                    Some(node) if has_no_holder => self.is_born_after(node, 0),
                    Some(node) => self.is_held(node, &tied, &untied),
                    None => self.terms.bool(false),
                };
                let reached = self.terms.and(*present, *chosen);
                claims.push(outliving_claim(
                    function,
                    self.terms.implies(reached, held),
                    *mutability,
                ));
            }
        }
        self.check(claims, false);
        Ok(())
    }

    /// Whether a node is `nil`, or belongs to a parameter that stays borrowed and to no result.
    fn is_held(&mut self, node: Term, tied: &[&Holder], untied: &[&Holder]) -> Term {
        let class = self.heap_of(node).class;
        let mut is_in = |holders: &[&Holder], is_result: bool| {
            let sets = holders
                .iter()
                .filter(|it| it.is_result == is_result)
                .filter_map(|it| it.nodes.get(&class));
            let each: Vec<Term> = sets.map(|&set| self.terms.select(set, node)).collect();
            self.terms.any(each)
        };
        let (borrowed, returned) = (is_in(tied, false), is_in(untied, true));
        let kept = self.terms.not(returned);
        let (held, nil) = (self.terms.and(borrowed, kept), self.terms.is_nil(node));
        self.terms.or(nil, held)
    }

    fn has_raw_parameter(&self, activation: &Activation) -> bool {
        activation.params.iter().any(|(_, ty, _)| self.program.holds_raw_pointer(ty))
    }

    /// A pointer that comes without its owner, as in the `next` of an iterator, is the caller's word.
    fn note_unseen_owner(&mut self, activation: &Activation) {
        if self.has_raw_parameter(activation) {
            let text = "returns a reference into a node that may outlive the borrow of its owner";
            self.premises.push((PremiseKind::Door, text.to_owned(), activation.function.loc));
        }
    }

    /// The owners behind these references, and the nodes that parameters refer to.
    fn holders(
        &mut self,
        activation: &Activation<'p>,
        borrows: &[Borrow],
        is_result: bool,
    ) -> Lowering<Vec<Holder>> {
        let mut holders = Vec::new();
        for Borrow { present, tie, place, .. } in borrows.iter().filter(|it| it.is_reference) {
            let tie = Some(tie.clone());
            if !self.program.is_heap_node(&place.ty) {
                let content = self.peek(place)?;
                let mut found =
                    self.owners_of(activation, (&place.ty, &content), tie, is_result)?;
                found
                    .iter_mut()
                    .flat_map(|it| it.nodes.values_mut())
                    .for_each(|set| *set = self.only_if(*present, *set));
                holders.extend(found);
            } else if !is_result && !self.is_outside_heap(&place.ty) {
                let (node, _) = self.referent(place)?;
                let single = self.terms.single(node);
                let nodes =
                    Nodes::from([(self.heap_of(node).class, self.only_if(*present, single))]);
                holders.push(Holder { tie, is_result, ty: place.ty.clone(), nodes });
            }
        }
        Ok(holders)
    }

    fn only_if(&mut self, condition: Term, set: Term) -> Term {
        let nothing = self.terms.zero(self.terms.sort(set));
        self.terms.ite(condition, set, nothing)
    }

    /// The owners that a value holds, not through references.
    fn owners_of(
        &mut self,
        activation: &Activation<'p>,
        (ty, value): (&Ty, &Val),
        tie: Option<Tie>,
        is_result: bool,
    ) -> Lowering<Vec<Holder>> {
        if !self.program.holds_owner(ty) {
            return Ok(Vec::new());
        }
        let value = self.view(ty, value)?;
        let mut holders = Vec::new();
        for owner in self.owners_in("", ty, &value).into_iter().filter(|it| it.borrowed.is_none()) {
            let (nodes, _) = self.owned_by(&owner, &activation.env)?;
            holders.push(Holder { tie: tie.clone(), is_result, ty: owner.ty, nodes });
        }
        Ok(holders)
    }

    /// All borrows in a value, also behind other references.
    fn borrows_in(&mut self, ty: &Ty, value: &Val, lifetimes: &Lifetimes) -> Lowering<Vec<Borrow>> {
        let (mut found, present) = (Vec::new(), self.terms.bool(true));
        let start = Position { present, behind: None, markers: Vec::new() };
        self.add_borrows((ty, value, lifetimes), start, &mut found)?;
        Ok(found)
    }

    fn add_borrows(
        &mut self,
        (ty, value, lifetimes): (&Ty, &Val, &Lifetimes),
        mut at: Position,
        found: &mut Vec<Borrow>,
    ) -> Lowering<()> {
        let (program, present) = (self.program, at.present);
        if program.pointee(ty).is_some() {
            let place = self.behind(ty, value)?;
            let borrow = |tie| Borrow { present, tie, place: place.clone(), is_reference: false };
            found.extend(at.markers.into_iter().map(borrow));
            return Ok(());
        }
        if let Ty::Ref(mutability, target) = ty {
            let ((region, inner), place) = (lifetimes.as_reference(), self.behind(ty, value)?);
            // A `&` can be copied out from behind other references, and a `&mut` only reborrowed.
            let outer = at.behind.filter(|_| *mutability == Mutability::Mutable);
            let tie = outer.unwrap_or((region, *mutability));
            found.push(Borrow {
                present,
                tie: tie.clone(),
                place: place.clone(),
                is_reference: true,
            });
            if program.is_heap_node(target) {
                return Ok(());
            }
            let (content, at) =
                (self.peek(&place)?, Position { present, behind: Some(tie), markers: Vec::new() });
            return self.add_borrows((target, &content, inner), at, found);
        }
        if !program.holds_reference(ty) && !program.holds_loose_pointer(ty) {
            return Ok(());
        }
        let fields = program.field_lifetimes(ty, lifetimes);
        let markers = self.markers_of(ty, &fields);
        if !markers.is_empty() || program.is_owner(ty) {
            at.markers = markers;
        }
        let mut fields = fields.iter();
        self.for_each_field(ty, value, |this, chosen, ty, field| {
            let at = Position { present: this.terms.and(present, chosen), ..at.clone() };
            this.add_borrows(
                (ty, field, fields.next().expect("each field has its lifetimes")),
                at,
                found,
            )
        })
    }

    /// The borrows that a struct says it has, by a field like `PhantomData<&'a T>`. They are
    /// mutable if one of the struct's functions returns a `&mut` that does not come from its fields.
    fn markers_of(&self, ty: &Ty, fields: &[Lifetimes]) -> Vec<Tie> {
        let program = self.program;
        let Ty::Adt(id, _) = ty else { return Vec::new() };
        if id.is_builtin() || program.is_owner(ty) {
            return Vec::new();
        }
        let is_this = |it: &Ty| matches!(it, Ty::Adt(other, _) if other == id);
        let lends = |it: &Ty| matches!(it, Ty::Ref(Mutability::Mutable, to) if !is_this(to) && program.adt(*id).fields().all(|field| field.ty != **to));
        let mut signatures =
            program.functions.iter().filter(|it| !it.is_unsafe).flat_map(|it| &it.signature);
        let lends_mutably = signatures.any(|signature| {
            let mut params = signature.params.iter();
            params.clone().any(|it| it.ty.contains(&is_this))
                && !params.any(|it| program.holds_owner(&it.ty))
                && signature.result.contains(&lends)
        });
        let is_marker =
            |ty: &Ty| *ty == Ty::Marker || matches!(ty, Ty::Ref(_, to) if **to == Ty::UNIT);
        let mut markers = Vec::new();
        for (field, lifetimes) in program.adt(*id).fields().zip(fields) {
            match lifetimes {
                Lifetimes::Other(..)
                    if field.ty == Ty::Marker
                        && program.may_have_lifetime(&Ty::Adt(*id, Vec::new())) =>
                {
                    markers.push((Region::Unknown, Mutability::Shared));
                }
                // In `&'a List<'b>`, the borrow is the outer one.
                _ if is_marker(&field.ty) => markers.extend(lifetimes.outermost_regions()),
                _ => {}
            }
        }
        markers.iter_mut().filter(|_| lends_mutably).for_each(|tie| tie.1 = Mutability::Mutable);
        markers
    }
}

fn outliving_claim(function: &Function, term: Term, mutability: Mutability) -> Claim {
    let (message, help) = match mutability {
        Mutability::Shared => (
            "the result may outlive the borrow of the owner whose node it points into",
            "give it the lifetime of the reference to that owner, or make the function `unsafe`",
        ),
        Mutability::Mutable => (
            "the result lends a node mutably, and its owner may not be borrowed mutably for as long",
            "take that owner by `&mut` with the result's lifetime, or make the function `unsafe`",
        ),
    };
    Claim {
        hint: Some(Hint::Help(help.to_owned())),
        ..claim(Kind::Exposure, function.loc, term, message)
    }
}
