//! Finding the borrows in a value, each with the lifetime that the signature gives it.

use super::Boundary;
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::memory::{Fields, Place, Val};
use crate::types::regions::{Lifetimes, Region};
use crate::types::{Mutability, Program, Ty};

/// For how long, and in what way, something is borrowed.
pub(super) type Tie = (Region, Mutability);

/// A reference, or a pointer beside a `PhantomData` with a lifetime, as in an iterator.
pub(super) struct Borrow {
    pub present: Term,
    /// A reference has one. A struct with several markers does not say which is for which pointer.
    pub ties: Vec<Tie>,
    pub place: Place,
    pub is_reference: bool,
    /// If it is the lender of a borrower, the lifetime that the borrower's type gives it.
    pub lender: Option<Region>,
}

/// Where the search for borrows stands in a value.
#[derive(Clone)]
struct Position {
    present: Term,
    /// The references on the way here.
    behind: Option<Tie>,
    /// Those of the innermost struct on the way that has markers.
    markers: Vec<Tie>,
    /// Whether it is at the lender of a borrower.
    is_lender: bool,
}

impl Boundary<'_> {
    /// All borrows in a value, also behind other references.
    pub(super) fn borrows_in(
        &mut self,
        ty: &Ty,
        value: &Val,
        lifetimes: &Lifetimes,
    ) -> Lowering<Vec<Borrow>> {
        let (mut found, present) = (Vec::new(), self.terms.bool(true));
        let start = Position { present, behind: None, markers: Vec::new(), is_lender: false };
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
            let borrow =
                Borrow { present, ties: at.markers, place, is_reference: false, lender: None };
            found.extend((!borrow.ties.is_empty()).then_some(borrow));
            return Ok(());
        }
        if let Ty::Ref(mutability, target) = ty {
            let ((region, inner), place) = (lifetimes.as_reference(), self.behind(ty, value)?);
            // A `&` can be copied out from behind other references, and a `&mut` only reborrowed.
            let outer = at.behind.filter(|_| *mutability == Mutability::Mutable);
            let lender = at.is_lender.then(|| region.clone());
            let tie = outer.unwrap_or((region, *mutability));
            found.push(Borrow {
                present,
                ties: vec![tie.clone()],
                place: place.clone(),
                is_reference: true,
                lender,
            });
            if program.is_heap_node(target) {
                return Ok(());
            }
            let (content, at) = (
                self.peek(&place)?,
                Position { present, behind: Some(tie), markers: Vec::new(), is_lender: false },
            );
            return self.add_borrows((target, &content, inner), at, found);
        }
        if !program.holds_reference(ty) && !program.holds_loose_pointer(ty) {
            return Ok(());
        }
        let fields = program.field_lifetimes(ty, lifetimes);
        let markers = markers_of(program, ty, lifetimes, &fields);
        if !markers.is_empty() || program.is_owner(ty) {
            at.markers = markers;
        }
        let (mut fields, lender) = (fields.iter().enumerate(), program.lender(ty));
        self.for_each_field(ty, value, |this, chosen, ty, field| {
            let (index, lifetimes) = fields.next().expect("each field has its lifetimes");
            let is_lender = lender.is_some_and(|it| it.field == index);
            let at = Position { present: this.terms.and(present, chosen), is_lender, ..at.clone() };
            this.add_borrows((ty, field, lifetimes), at, found)
        })
    }
}

/// The borrows that a struct says it has, by fields like `PhantomData<&'a T>`.
fn markers_of(program: &Program, ty: &Ty, whole: &Lifetimes, fields: &[Lifetimes]) -> Vec<Tie> {
    if !matches!(ty, Ty::Adt(id, _) if !id.is_builtin()) || program.is_owner(ty) {
        return Vec::new();
    }
    let Ty::Adt(id, arguments) = ty else { return Vec::new() };
    let has_data = |it: &Ty| !matches!(it, Ty::Marker | Ty::Tuple(_) | Ty::Adt(..) | Ty::Ref(..));
    let (mut markers, mut lent) = (Vec::new(), Vec::new());
    for (field, lifetimes) in program.adt(*id).fields().zip(fields) {
        match program.holds(&field.ty.substitute(arguments), |_| true, has_data) {
            true => lent.extend(lifetimes.regions().into_iter().map(|(region, _)| region)),
            // In `PhantomData<&'a List<'b>>`, the borrow is the outer one.
            false => markers.extend(lifetimes.outermost_regions()),
        }
    }
    // A lifetime that shows in no field stands in a form that was not read, such as `fn(&'a T)`.
    if let (Lifetimes::Adt(_, own, _), true) = (whole, markers.is_empty()) {
        let unseen = own.iter().filter(|region| !lent.contains(region));
        markers.extend(unseen.map(|region| (region.clone(), Mutability::Shared)));
    }
    let is_mutable = |region: &Region| markers.contains(&(region.clone(), Mutability::Mutable));
    let lends = !markers.is_empty() && lends_mutably(program, ty);
    let tie = |(region, _): &Tie| (region.clone(), Mutability::of(lends || is_mutable(region)));
    markers.iter().map(tie).collect()
}

/// Whether a safe function makes a `&mut` into a node from a struct like this, without its owner.
fn lends_mutably(program: &Program, borrower: &Ty) -> bool {
    let is_alike = |one: &Ty, other: &Ty| match (one, other) {
        (Ty::Param(_), _) | (_, Ty::Param(_)) => true,
        _ => one.map(|_| Ty::UNIT) == other.map(|_| Ty::UNIT),
    };
    let is_borrower =
        |it: &Ty| matches!((it, borrower), (Ty::Adt(one, _), Ty::Adt(other, _)) if one == other);
    let mut safe = program.functions.iter().filter(|it| !it.is_unsafe).flat_map(|it| &it.signature);
    safe.any(|signature| {
        let params = || signature.params.iter().map(|param| &param.ty);
        let is_passed_through = |it: &Ty| params().any(|param| param.contains(&|part| part == it));
        let lends = |it: &Ty| {
            let Ty::Ref(Mutability::Mutable, target) = it else { return false };
            let has_it = |node: &Ty| {
                program.is_heap_node(node)
                    && program.holds(node, |_| true, |part| is_alike(part, target))
            };
            !is_passed_through(it) && program.holds(borrower, |_| true, has_it)
        };
        params().any(|it| it.contains(&is_borrower))
            && !params().any(|it| program.holds_owner(it))
            && program.holds(&signature.result, |it| program.pointee(it).is_none(), lends)
    })
}
