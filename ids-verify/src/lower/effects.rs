//! What a function or a loop may do to the heap, itself or through its calls.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::Loc;
use crate::types::{AdtId, FnId, Ty};

/// The effects of the functions lowered so far. One that is missing has none yet.
pub type Summaries = BTreeMap<FnId, Effects>;

/// Node types are in terms of the function's own generics.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// The node types that it touches, in order of discovery.
    pub classes: Vec<Ty>,
    pub writes: BTreeSet<(Ty, Column)>,
    /// For arenas: those that it may create or push to.
    pub allocates: BTreeSet<Ty>,
    /// For arenas: those that it may shorten.
    pub frees: BTreeSet<Ty>,
    /// What it may write behind its `&mut` parameters: the index of a parameter, and a path into
    /// the layout of its target. Where the target has a `T`, the path covers all of that `T`.
    pub lent: BTreeSet<(usize, Vec<usize>)>,
    /// The same for the lenders of the borrowers in its parameters.
    pub lenders: BTreeSet<(usize, Vec<usize>)>,
    /// Whether its result may hold a `&mut` to tracked data.
    pub lends_tracked: bool,
    /// Whether its defined fields are recomputed without `fix!`. `engine` decides that, and it says
    /// nothing of its callers.
    pub is_mended: bool,
    /// Whether its body is unknown, so that it may do anything to all its classes.
    pub unknown: bool,
    /// Whether its own body has too many steps, so that inlining it need not be tried.
    pub too_large: bool,
    /// Whether it writes a tracked field of a node or an owner, or builds an owner. That
    /// includes its callees, but for those that get nothing but valid owners.
    pub writes_tracked: bool,
    /// Whether any of its callees does so.
    pub calls_writers: bool,
    pub calls_unannotated: bool,
    /// Whether it passes a reference to unannotated code.
    pub lends_references: bool,
    /// Whether it lends an owner to such code, through generic code or a panic's message.
    pub lends_owners: bool,
    /// Whether it may run code that is not proved: that which it calls, and the `drop`, `cmp` or
    /// `hash` of a type parameter or an opaque type.
    pub runs_foreign_code: bool,
    /// Whether a primitive may panic as foreign code does, so that it needs a proof about unwinding.
    pub may_unwind: bool,
    /// The type parameters whose values it uses as keys of a map, or compares by a supertrait.
    pub compares: BTreeSet<u32>,
    /// The types of the keys that it looks up by another type, each with that borrowed form.
    pub borrows: BTreeSet<(Ty, Ty)>,
    /// The type parameters whose values it gives to unannotated code, or lends to it mutably.
    pub gives_away: BTreeSet<u32>,
    /// The type parameters whose values it gets from unannotated code.
    pub obtains: BTreeSet<u32>,
    /// Whether owners, as values of a type parameter, pass between it and unannotated code.
    pub trades_owners: bool,
    /// The annotated functions that it calls or inlines, directly or not.
    pub calls: BTreeSet<FnId>,
    /// The intrinsic types that its own lowering relies on.
    pub types: BTreeSet<AdtId>,
    /// The links that its references walk along in loops.
    pub walks: BTreeSet<Walk>,
}

/// Where a reference is declared, and the path to a link of a node that a loop makes it lead to.
pub type Walk = (Loc, Vec<usize>);

/// A field of a node type, whatever its type arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    /// The variant of a node that is an enum.
    Tag,
    Real {
        variant: usize,
        field: usize,
    },
    Ghost(usize),
}

impl Effects {
    /// Adds the effects of `other`, which is in terms of the same generics.
    pub fn absorb(&mut self, other: &Effects) {
        for class in &other.classes {
            if !self.classes.contains(class) {
                self.classes.push(class.clone());
            }
        }
        self.writes.extend(other.writes.iter().cloned());
        self.allocates.extend(other.allocates.iter().cloned());
        self.frees.extend(other.frees.iter().cloned());
        self.lent.extend(other.lent.iter().cloned());
        self.lenders.extend(other.lenders.iter().cloned());
        self.lends_tracked |= other.lends_tracked;
        self.unknown |= other.unknown;
        self.too_large |= other.too_large;
        self.writes_tracked |= other.writes_tracked;
        self.calls_writers |= other.calls_writers;
        self.calls_unannotated |= other.calls_unannotated;
        self.lends_references |= other.lends_references;
        self.lends_owners |= other.lends_owners;
        self.runs_foreign_code |= other.runs_foreign_code;
        self.may_unwind |= other.may_unwind;
        self.compares.extend(&other.compares);
        self.borrows.extend(other.borrows.iter().cloned());
        self.gives_away.extend(&other.gives_away);
        self.obtains.extend(&other.obtains);
        self.trades_owners |= other.trades_owners;
        self.calls.extend(&other.calls);
        self.types.extend(&other.types);
        self.walks.extend(other.walks.iter().cloned());
    }

    /// The effects of a call with these type arguments.
    pub(super) fn instantiate(&self, generics: &[Ty]) -> Effects {
        let each = |types: &BTreeSet<Ty>| types.iter().map(|ty| ty.substitute(generics)).collect();
        let inside = |params: &BTreeSet<u32>| {
            params.iter().flat_map(|&index| generics[index as usize].parameters()).collect()
        };
        Effects {
            compares: inside(&self.compares),
            borrows: BTreeSet::new(),
            gives_away: inside(&self.gives_away),
            obtains: inside(&self.obtains),
            classes: self.classes.iter().map(|ty| ty.substitute(generics)).collect(),
            writes: self.writes.iter().map(|(ty, at)| (ty.substitute(generics), *at)).collect(),
            allocates: each(&self.allocates),
            frees: each(&self.frees),
            types: BTreeSet::new(),
            walks: BTreeSet::new(),
            ..self.clone()
        }
    }

    /// Whether nodes of this type that exist already may be written or freed.
    pub(super) fn alters(&self, class: &Ty) -> bool {
        self.frees.contains(class) || self.writes.iter().any(|(ty, _)| ty == class)
    }

    /// Whether it may make a node that has no owner, or take one from an owner that it borrows.
    pub(super) fn may_disown(&self) -> bool {
        let moves_nodes = self.writes_tracked || self.calls_writers || self.trades_owners;
        let writes_lent = !self.lent.is_empty() || !self.lenders.is_empty();
        moves_nodes || self.unknown || !self.allocates.is_empty() || writes_lent
    }

    pub fn changes_heap(&self) -> bool {
        !(self.writes.is_empty() && self.allocates.is_empty() && self.frees.is_empty())
    }
}
