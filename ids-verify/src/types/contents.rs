//! Questions about what a value of a type holds or leads to.

use std::cell::RefCell;
use std::collections::BTreeSet;

use ids_syntax::ast::Role;

use super::{AdtId, Checked, DropImpl, Mutability, Program, Ty};
use crate::source::Loc;
use crate::verdict::Refusal;

/// Deeper than any type that has a layout, and a bound on the search through recursive ones.
pub const MAX_TYPE_DEPTH: usize = 24;

/// The opaque types that hold nothing but plain data and values of their type arguments.
const SEEN_THROUGH: [&str; 9] =
    ["String", "str", "char", "f32", "f64", "array", "slice", "Vec", "fn"];

impl Program {
    pub(crate) fn has_role(&self, ty: &Ty, role: Role) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.role(*id) == role)
    }

    pub(crate) fn role(&self, id: AdtId) -> Role {
        let adt = self.adt(id);
        match adt.role {
            _ if adt.in_arena => Role::Node,
            _ if adt.is_boxed => Role::Plain,
            declared => declared,
        }
    }

    /// Whether it is a node type whose values live behind pointers.
    pub(crate) fn is_heap_node(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if !self.adt(*id).in_arena) && self.has_role(ty, Role::Node)
    }

    /// Whether it is a node type whose values live in arenas.
    pub(crate) fn is_slot(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.adt(*id).in_arena)
    }

    /// The node type behind a raw pointer, a `NonNull` or an `Option<NonNull>`.
    pub(crate) fn pointee<'t>(&self, ty: &'t Ty) -> Option<&'t Ty> {
        match ty {
            Ty::Raw(_, node) | Ty::NonNull(node) if self.is_heap_node(node) => Some(node),
            Ty::Adt(AdtId::OPTION, args) if matches!(args[0], Ty::NonNull(_)) => {
                self.pointee(&args[0])
            }
            _ => None,
        }
    }

    /// The types of the real fields of a tuple or of one variant.
    pub(crate) fn field_types(&self, ty: &Ty, variant: usize) -> Vec<Ty> {
        match ty {
            Ty::Tuple(fields) => fields.clone(),
            Ty::Adt(id, args) => {
                let fields = &self.adt(*id).variants[variant].fields;
                fields.iter().map(|field| field.ty.substitute(args)).collect()
            }
            _ if let Some((element, length)) = self.link_array(ty) => vec![element.clone(); length],
            _ => Vec::new(),
        }
    }

    /// Whether `wanted` is true of this type or of one inside it. `enter` says where to look.
    /// Past [`MAX_TYPE_DEPTH`] it is taken to be true.
    pub(crate) fn holds(
        &self,
        ty: &Ty,
        enter: impl Fn(&Ty) -> bool,
        wanted: impl Fn(&Ty) -> bool,
    ) -> bool {
        let mut seen = Vec::new();
        let mut pending = vec![(ty.clone(), 0)];
        while let Some((ty, depth)) = pending.pop() {
            if wanted(&ty) || depth > MAX_TYPE_DEPTH {
                return true;
            }
            if seen.contains(&ty) || !enter(&ty) {
                continue;
            }
            let inner: Vec<Ty> = match &ty {
                Ty::Adt(id, _) => (0..self.adt(*id).variants.len())
                    .flat_map(|variant| self.field_types(&ty, variant))
                    .collect(),
                other => other.children().into_iter().cloned().collect(),
            };
            pending.extend(inner.into_iter().map(|inner| (inner, depth + 1)));
            seen.push(ty);
        }
        false
    }

    /// The node types that a value of this type can point at, with its ghost fields too.
    pub(crate) fn linked_nodes(&self, whole: &Ty, loc: Loc) -> Checked<Vec<Ty>> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = vec![(whole.clone(), 0)];
        while let Some((ty, depth)) = pending.pop() {
            if !seen.insert(ty.clone()) {
                continue;
            }
            if depth > MAX_TYPE_DEPTH {
                return Err(Refusal::unsupported(
                    loc,
                    "this type is nested too deeply to find the nodes that it links to",
                    "flatten it, and let recursive types keep their type arguments",
                ));
            }
            let inner: Vec<Ty> = match &ty {
                Ty::Raw(_, to) | Ty::NonNull(to) | Ty::Ptr(to) => {
                    found.extend(self.has_role(to, Role::Node).then(|| (**to).clone()));
                    continue;
                }
                Ty::Adt(id, args) => {
                    let adt = self.adt(*id);
                    let fields = adt.fields().chain(&adt.ghost_fields);
                    fields.map(|field| field.ty.substitute(args)).collect()
                }
                other => other.children().into_iter().cloned().collect(),
            };
            pending.extend(inner.into_iter().rev().map(|inner| (inner, depth + 1)));
        }
        Ok(found)
    }

    pub(crate) fn is_owner(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Arena(_)) || self.has_role(ty, Role::Owner)
    }

    /// Whether code that is given such a value can get at a node or an owner.
    pub(crate) fn reaches_structure(&self, ty: &Ty) -> bool {
        self.holds(ty, |_| true, |ty| self.is_owner(ty) || self.has_role(ty, Role::Node))
    }

    /// Whether there is an owner in it or behind its references.
    pub(crate) fn holds_owner(&self, ty: &Ty) -> bool {
        self.holds(ty, |ty| !is_pointer(ty), |ty| self.is_owner(ty))
    }

    /// Whether a function that gets it can write behind a `&mut` in a field of an owner.
    pub(crate) fn lends_through_owner(&self, ty: &Ty) -> bool {
        let is_open = |it: &Ty| !is_pointer(it) && !matches!(it, Ty::Ref(Mutability::Shared, _));
        let lends = |it: &Ty| matches!(it, Ty::Ref(Mutability::Mutable, _));
        self.holds(ty, is_open, |it| self.is_owner(it) && self.holds(it, is_open, lends))
    }

    /// Whether it holds an arena that no owner guards, and that safe code could so fill at will.
    pub(crate) fn holds_bare_arena(&self, ty: &Ty) -> bool {
        let enter = |ty: &Ty| !is_pointer(ty) && !self.has_role(ty, Role::Owner);
        self.holds(ty, enter, |ty| matches!(ty, Ty::Arena(_)))
    }

    /// Whether each value of it takes up memory, so that no two have one address.
    pub(crate) fn has_size(&self, ty: &Ty) -> bool {
        let is_sized = |ty: &Ty| {
            matches!(ty, Ty::Bool | Ty::Int(_) | Ty::Raw(..) | Ty::NonNull(_) | Ty::Box(_))
        };
        self.holds(ty, |ty| self.is_positional(ty) || matches!(ty, Ty::Adt(..)), is_sized)
    }

    /// Whether it points at nodes other than through an owner.
    pub(crate) fn holds_loose_pointer(&self, ty: &Ty) -> bool {
        let points_at_node = |ty: &Ty| match ty {
            Ty::Raw(_, to) | Ty::NonNull(to) | Ty::Ref(_, to) => self.is_heap_node(to),
            _ => false,
        };
        self.holds(ty, |ty| !self.is_owner(ty), points_at_node)
    }

    /// The same, without references to nodes, which safe code cannot forge.
    pub(crate) fn holds_raw_pointer(&self, ty: &Ty) -> bool {
        let enter =
            |ty: &Ty| !self.is_owner(ty) && !matches!(ty, Ty::Ref(_, to) if self.is_heap_node(to));
        self.holds(ty, enter, |ty| self.pointee(ty).is_some())
    }

    /// Whether values of it have code that may run unseen, such as a `drop` or a hasher.
    pub(crate) fn has_foreign_code(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Opaque(name, _) if SEEN_THROUGH.contains(&name.as_str()) => {
                // The fields of a declared type in there are not laid out, so nothing else sees theirs.
                let counts = |it: &Ty| {
                    matches!(it, Ty::Adt(id, _) if !id.is_builtin()) || self.has_foreign_code(it)
                };
                ty.children().into_iter().any(|it| it.contains(&counts))
            }
            other => matches!(other, Ty::Opaque(..) | Ty::Param(_) | Ty::HashMap(..)),
        }
    }

    /// Whether a value of this type can lead to data whose type the verifier cannot look into.
    /// The type parameters of `nodes` do not count, as their values are the structure's contents.
    pub(crate) fn may_hide_owner(&self, ty: &Ty, nodes: &[Ty]) -> bool {
        self.holds(
            ty,
            |_| true,
            |ty| match ty {
                Ty::Opaque(name, _) => !SEEN_THROUGH.contains(&name.as_str()),
                Ty::Param(_) => !nodes.iter().any(|node| node.contains(&|part| part == ty)),
                _ => false,
            },
        )
    }

    /// Whether the source files show a type that holds an owner of nodes that hold that type, and
    /// whose nodes are like those that `ty` leads to. Dropping their contents can free such nodes.
    pub(crate) fn contents_may_own(&self, ty: &Ty) -> bool {
        let head = |ty: &Ty| match ty {
            Ty::Adt(id, _) => Ty::Adt(*id, Vec::new()),
            Ty::Opaque(name, _) => Ty::Opaque(name.clone(), Vec::new()),
            other => other.clone(),
        };
        let has = |whole: &Ty, like: &Ty| self.holds(whole, |_| true, |it| head(it) == head(like));
        let declared = self.declared_types();
        let is_at_risk = |node: &Ty| {
            node.contains(&|part| matches!(part, Ty::Param(_)))
                && declared.iter().any(|content| {
                    let owns_its_like = |owner: &Ty| {
                        self.is_owner(owner)
                            && owner.children().iter().any(|argument| has(argument, content))
                            && has(owner, node)
                    };
                    self.holds(content, |_| true, owns_its_like)
                })
        };
        self.holds(ty, |ty| !is_pointer(ty), |ty| self.pointee(ty).is_some_and(is_at_risk))
    }

    /// Whether it holds a `HashMap`, whose hasher the verifier does not know.
    pub(crate) fn holds_hasher(&self, ty: &Ty) -> bool {
        self.holds(ty, |_| true, |ty| matches!(ty, Ty::HashMap(..)))
    }

    /// Whether it holds a raw pointer to a node of a type that some owner links to.
    pub(crate) fn may_point_into_owner(&self, ty: &Ty) -> bool {
        let is_owned = |node: &Ty| {
            let is_alike = |ty: &Ty| matches!((ty, node), (Ty::Adt(a, _), Ty::Adt(b, _)) if a == b);
            let owners = self.adts.iter().filter(|adt| adt.role == Role::Owner);
            let mut fields = owners.flat_map(|adt| adt.fields().chain(&adt.ghost_fields));
            fields.any(|field| self.holds(&field.ty, |_| true, is_alike))
        };
        // A reference to a node keeps its owner borrowed.
        let enter = |ty: &Ty| !is_pointer(ty) && !self.is_heap_node(ty);
        self.holds(ty, enter, |ty| self.pointee(ty).is_some_and(is_owned))
    }

    /// Whether it can hold a reference where the verifier does not follow it.
    pub(crate) fn may_hide_reference(&self, ty: &Ty) -> bool {
        self.holds(
            ty,
            |_| true,
            |ty| match ty {
                Ty::Opaque(name, arguments) => {
                    !SEEN_THROUGH.contains(&name.as_str())
                        || arguments.iter().any(|argument| self.holds_reference(argument))
                }
                _ => false,
            },
        )
    }

    /// Whether nothing is lost if the verifier does not follow such values through an array.
    pub(crate) fn fits_in_array(&self, ty: &Ty) -> bool {
        !self.reaches_structure(ty) && !self.needs_drop(ty) && !self.holds_reference(ty)
    }

    /// The same for the result of a call, where a hasher could hold one too. rustc confirms that a
    /// result which shows no borrow has none.
    pub(crate) fn may_hide_borrow(&self, result: &Ty) -> bool {
        self.may_hide_reference(result) || self.holds_hasher(result) && self.shows_borrow(result)
    }

    /// Whether it holds a reference, or a marker that may stand for one.
    pub(crate) fn shows_borrow(&self, ty: &Ty) -> bool {
        let enter = |ty: &Ty| is_transparent(ty) || self.link_array(ty).is_some();
        self.holds(ty, enter, |ty| matches!(ty, Ty::Ref(..) | Ty::Marker))
    }

    /// Whether a value needs a loan. A `&Node` of a boxed node does not: it stands for a copy.
    pub(crate) fn holds_reference(&self, ty: &Ty) -> bool {
        self.holds(ty, is_transparent, |ty| matches!(ty, Ty::Ref(..)) && !self.is_box_view(ty))
    }

    /// Whether dropping it runs a `drop` of an intrinsic type.
    pub(crate) fn needs_drop(&self, ty: &Ty) -> bool {
        self.holds(ty, |ty| is_transparent(ty) || ty.as_array().is_some(), |ty| self.has_drop(ty))
    }

    /// The `drop`s of the intrinsic types that a value holds or leads to, with their type arguments.
    pub(crate) fn drops_in(&self, ty: &Ty) -> Vec<(DropImpl, Vec<Ty>)> {
        let found = RefCell::new(Vec::new());
        let note = |it: &Ty| {
            if let (Ty::Adt(id, arguments), true) = (it, self.has_drop(it)) {
                found.borrow_mut().push((self.adt(*id).drop, arguments.clone()));
            }
            false
        };
        self.holds(ty, |_| true, note);
        found.into_inner()
    }

    pub(crate) fn has_drop(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.adt(*id).drop != DropImpl::None)
    }
}

fn is_pointer(ty: &Ty) -> bool {
    matches!(ty, Ty::Raw(..) | Ty::NonNull(_) | Ty::Ptr(_))
}

/// Whether the layout of a type includes those of the types inside it.
fn is_transparent(ty: &Ty) -> bool {
    matches!(ty, Ty::Tuple(_) | Ty::Adt(..) | Ty::Box(_) | Ty::HashMap(..))
}
