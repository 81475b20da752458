//! A value is a tree of terms, whose shape its type fixes.
//!
//! | Type | Layout |
//! |---|---|
//! | scalar, pointer, `Option<NonNull<Node>>`, opaque type, arena | one leaf |
//! | tuple, link array | its fields or elements |
//! | struct or enum | the tag, the fields of each variant, the ghost fields, the drop flag |
//! | `Box<T>` | that of `T` |
//! | `MaybeUninit<T>` | that of an enum like `Option<T>`, if a specification has an `is_init` |
//! | a boxed node, a link to one, or a `&` to either | one leaf: see [`boxes`] |
//! | `HashMap` | the keys, the values as maps, the length |
//! | `Seq`, `Map` | the length or the keys, the entries as maps |
//!
//! A part that a type lacks is an empty group.

use super::{Memory, RefId, boxes, views};
use crate::ir::Domain;
use crate::logic::{Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::types::spec::GhostKind;
use crate::types::{AdtId, Field, MAX_TYPE_DEPTH, Role, Ty};
use crate::verdict::Refusal;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Val {
    Leaf(Term),
    Group(Vec<Val>),
    Ref(RefId),
}

/// How to lay out storage.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Makes each leaf a map from this sort.
    pub key: Option<Scalar>,
    /// Integers are mathematical, and every pointer may be `nil`.
    pub ghost: bool,
    depth: usize,
    /// It is in a variant of an enum or an entry of a map. Where that is absent, it may be all zeros.
    may_be_absent: bool,
}

impl Style {
    pub const GHOST: Style = Style { key: None, ghost: true, depth: 0, may_be_absent: false };

    pub(super) fn unkeyed(self) -> Style {
        Style { key: None, ..self }
    }

    pub(super) fn in_variant(self, is_enum: bool) -> Style {
        Style { may_be_absent: self.may_be_absent || is_enum, ..self }
    }

    pub fn keyed(self, key: Scalar) -> Style {
        Style { key: Some(key), ..self }
    }
}

impl Val {
    pub const UNIT: Val = Val::Group(Vec::new());

    pub fn leaf(&self) -> Term {
        match self {
            Val::Leaf(term) => *term,
            other => unreachable!("{other:?} is not a leaf"),
        }
    }

    /// This value with another part at `path`.
    pub fn with_part(&self, path: &[usize], part: &Val) -> Val {
        let [step, rest @ ..] = path else { return part.clone() };
        let mut parts = self.parts().to_vec();
        parts[*step] = parts[*step].with_part(rest, part);
        Val::Group(parts)
    }

    pub fn parts(&self) -> &[Val] {
        match self {
            Val::Group(parts) => parts,
            other => unreachable!("{other:?} has no parts"),
        }
    }

    pub fn part(&self, path: &[usize]) -> &Val {
        path.iter().fold(self, |val, &step| &val.parts()[step])
    }

    pub fn leaves(&self) -> Vec<Term> {
        match self {
            Val::Leaf(term) => vec![*term],
            Val::Group(parts) => parts.iter().flat_map(Val::leaves).collect(),
            Val::Ref(_) => Vec::new(),
        }
    }

    pub fn holds_reference(&self) -> bool {
        match self {
            Val::Group(parts) => parts.iter().any(Val::holds_reference),
            other => matches!(other, Val::Ref(_)),
        }
    }

    /// The paths to the leaves that `wanted` picks.
    pub fn paths(&self, wanted: &impl Fn(Term) -> bool) -> Vec<Vec<usize>> {
        match self {
            Val::Leaf(term) if wanted(*term) => vec![Vec::new()],
            Val::Leaf(_) | Val::Ref(_) => Vec::new(),
            Val::Group(parts) => (0..parts.len())
                .flat_map(|step| {
                    parts[step]
                        .paths(wanted)
                        .into_iter()
                        .map(move |rest| [vec![step], rest].concat())
                })
                .collect(),
        }
    }

    /// This value with each part that is `old` replaced by `new`.
    pub fn replace(&self, old: &Val, new: &Val) -> Val {
        match self {
            _ if self == old => new.clone(),
            Val::Group(parts) => {
                Val::Group(parts.iter().map(|part| part.replace(old, new)).collect())
            }
            other => other.clone(),
        }
    }

    pub fn map(&self, change: &mut impl FnMut(Term) -> Term) -> Val {
        match self {
            Val::Leaf(term) => Val::Leaf(change(*term)),
            Val::Group(parts) => Val::Group(parts.iter().map(|part| part.map(change)).collect()),
            Val::Ref(id) => Val::Ref(*id),
        }
    }
}

impl Memory<'_> {
    /// New variables for a real value.
    pub(in crate::lower) fn storage_for(&mut self, ty: &Ty, name: &str) -> Lowering<Val> {
        self.lay_out(ty, name, Style::default())
    }

    pub(in crate::lower) fn lay_out(&mut self, ty: &Ty, name: &str, style: Style) -> Lowering<Val> {
        if style.depth > MAX_TYPE_DEPTH {
            return self.unsupported(
                format!("`{}` is recursive, or nested too deeply", self.show(ty)),
                "link nodes through raw pointers, `NonNull` or arena indices",
            );
        }
        // A few lines of nested structs can have millions of parts.
        self.count_step()?;
        let inner = Style { depth: style.depth + 1, ..style };
        let mut domain = Domain::default();
        // Where the value is dropped or compared is not followed, so it counts for the whole function.
        self.effects.runs_foreign_code |= !style.ghost && self.program.has_foreign_code(ty);
        if let Some((sort, domain)) = boxes::leaf_for(self, ty, style)? {
            return Ok(self.new_leaf(name, sort, domain, style));
        }
        let sort = match ty {
            Ty::Never | Ty::Marker | Ty::Const(_) => return Ok(Val::UNIT),
            Ty::Box(content) => return self.lay_out(content, name, inner),
            Ty::Tuple(fields) => return self.lay_out_all(fields, name, inner),
            _ if self.program.link_array(ty).is_some() => {
                return self.lay_out_all(&self.program.field_types(ty, 0), name, inner);
            }
            Ty::HashMap(_, value) => {
                let map = self.lay_out_map(value, name, inner)?;
                return super::node_maps::note(self, ty, &map).map(|()| map);
            }
            Ty::Seq(element) => return views::lay_out_seq(self, element, name, inner),
            Ty::Map(key, value) => return views::lay_out_table(self, [key, value], name, inner),
            Ty::Ref(_, target) if style.ghost => return self.lay_out_behind(target, name, inner),
            Ty::Ref(mutability, _) if style.key.is_none() => {
                return Ok(Val::Ref(self.new_reference(*mutability)));
            }
            // A reference needs targets that are known while lowering, which no entry of a map has.
            Ty::Ref(..) | Ty::Infer(_) => {
                return self.unsupported(
                    format!("a `{}` cannot be stored in a node or a map", self.show(ty)),
                    "store the value itself, or a type parameter",
                );
            }
            _ if let Some(node) = self.program.pointee(ty) => {
                domain.non_nil = matches!(ty, Ty::NonNull(_)) && !style.ghost;
                Sort::node(self.class_of(node)?)
            }
            Ty::Adt(id, args) => return self.lay_out_adt(*id, args, name, inner),
            Ty::Arena(node) => {
                domain.non_nil = !style.ghost;
                let class = self.class_of(node)?;
                Sort::node(self.classes[class.0 as usize].header.expect("arenas have headers"))
            }
            Ty::Bool => Sort::BOOL,
            Ty::Int(int) => {
                domain.range = (!style.ghost).then(|| int.range());
                domain.non_zero = int.non_zero && !style.ghost && !style.may_be_absent;
                Sort::INT
            }
            Ty::Integer | Ty::Param(_) | Ty::Raw(..) | Ty::NonNull(_) => Sort::INT,
            _ if let Some(contents) = self.program.cell_contents(ty) => {
                self.check_opaque(ty)?;
                let cell = self.lay_out_adt(AdtId::OPTION, &[contents], name, inner)?;
                self.cell_tags.insert(cell.part(&[0]).leaf());
                return Ok(cell);
            }
            Ty::Opaque(..) | Ty::MaybeUninit(_) => {
                self.check_opaque(ty)?;
                Sort::INT
            }
            Ty::Real => Sort::REAL,
            Ty::Ptr(node) => Sort::node(self.class_of(node)?),
            Ty::Set(element) => match self.lay_out(element, name, Style::GHOST)? {
                Val::Leaf(leaf) if let Sort::Scalar(scalar) = self.terms.sort(leaf) => {
                    Sort::Set(scalar)
                }
                _ => {
                    return self.unsupported(
                        format!("a set cannot hold `{}`", self.show(element)),
                        "sets hold integers, nodes and values of type parameters",
                    );
                }
            },
        };
        Ok(self.new_leaf(name, sort, domain, style))
    }

    pub(super) fn new_leaf(
        &mut self,
        name: &str,
        sort: Sort,
        mut domain: Domain,
        style: Style,
    ) -> Val {
        if let (true, Some(Scalar::Node(class))) = (style.ghost, style.key) {
            domain.zero_at_nil = true;
            domain.same_home = self.classes[class.0 as usize].header.is_some()
                && matches!(sort, Sort::Scalar(to) | Sort::Set(to) if to == Scalar::Node(class));
        }
        let sort = style.key.map_or(sort, |key| sort.keyed_by(key));
        Val::Leaf(self.variable(name, sort, domain))
    }

    /// Ghost code reads through references.
    fn lay_out_behind(&mut self, target: &Ty, name: &str, style: Style) -> Lowering<Val> {
        match self.program.is_heap_node(target) {
            true => self.lay_out(&Ty::Ptr(Box::new(target.clone())), name, style),
            false => self.lay_out(target, name, style),
        }
    }

    fn lay_out_all(&mut self, types: &[Ty], name: &str, style: Style) -> Lowering<Val> {
        let parts = types.iter().map(|ty| self.lay_out(ty, name, style));
        Ok(Val::Group(parts.collect::<Lowering<_>>()?))
    }

    fn lay_out_adt(&mut self, id: AdtId, args: &[Ty], name: &str, style: Style) -> Lowering<Val> {
        let adt = self.program.adt(id);
        if let Some(refusal) = &adt.refusal {
            return Err(refusal.clone());
        }
        if !id.is_builtin() {
            self.types_seen.insert(id);
            self.check_instance(id, args)?;
            super::node_maps::check_holder(self, id, args)?;
        }
        let is_open_arena = |field: &&Field| {
            field.payload && self.program.holds_bare_arena(&field.ty.substitute(args))
        };
        if let Some(field) = adt.fields().find(is_open_arena) {
            let message =
                format!("`{}` is a payload, so safe code could break the arena in it", field.name);
            return Err(Refusal::annotation(field.loc, message, "mark it `#[arena]`"));
        }
        let ty = Ty::Adt(id, args.to_vec());
        let style = style.in_variant(adt.is_enum);
        let mut parts = vec![Val::UNIT];
        if adt.is_enum {
            let range = Some((0.into(), adt.variants.len().saturating_sub(1).into()));
            parts[0] = self.new_leaf(name, Sort::INT, Domain { range, ..Domain::default() }, style);
        }
        for variant in &adt.variants {
            let fields = variant.fields.iter().map(|field| {
                self.lay_out(&field.ty.substitute(args), &format!("{name}.{}", field.name), style)
            });
            parts.push(Val::Group(fields.collect::<Lowering<_>>()?));
        }
        // The ghost fields of a node stay in the heap when its value is moved out.
        let mut ghosts = Vec::new();
        for field in adt
            .ghost_fields
            .iter()
            .filter(|_| self.program.role(id) != Role::Node)
            .collect::<Vec<_>>()
        {
            ghosts.push(match field.ghost.as_ref().map(|ghost| &ghost.kind) {
                Some(GhostKind::Defined(_)) => Val::UNIT,
                _ => {
                    let name = format!("{name}.{}", field.name);
                    self.lay_out(&field.ty.substitute(args), &name, Style { ghost: true, ..style })?
                }
            });
        }
        parts.push(Val::Group(ghosts));
        parts.push(Val::UNIT);
        if self.program.has_drop(&ty) && !style.ghost {
            let flag = self.variable("undropped", Sort::BOOL, Domain::default());
            self.drop_flags.insert(flag);
            *parts.last_mut().expect("just pushed") = Val::Leaf(flag);
        }
        Ok(Val::Group(parts))
    }

    fn lay_out_map(&mut self, value: &Ty, name: &str, style: Style) -> Lowering<Val> {
        let is_collection = |ty: &Ty| matches!(ty, Ty::HashMap(..));
        if style.key.is_some()
            || self.program.holds(value, |ty| self.program.pointee(ty).is_none(), is_collection)
        {
            return self.unsupported(
                "a `HashMap` inside a node or another map is not supported",
                "keep the map in the owner, or wrap it in a type without `#[intrinsic]`",
            );
        }
        self.check_storable(value, "a `HashMap`")?;
        let keys = self.variable(name, Sort::Set(Scalar::Int), Domain::default());
        let values =
            self.lay_out(value, name, Style { may_be_absent: true, ..style }.keyed(Scalar::Int))?;
        let range = Some((0.into(), self.max_length()));
        let len = self.variable(name, Sort::INT, Domain { range, ..Domain::default() });
        Ok(Val::Group(vec![Val::Leaf(keys), values, Val::Leaf(len)]))
    }

    /// No collection is longer than `isize::MAX`.
    pub(in crate::lower) fn max_length(&self) -> num_bigint::BigInt {
        let width = self.sources.units[self.scope.unit].pointer_width;
        (num_bigint::BigInt::from(1) << (width - 1)) - 1
    }

    /// Refuses an owner, or a value with a `drop`, in storage whose moves and drops are not
    /// tracked, such as a `HashMap<K, List<T>>`.
    pub(super) fn check_storable(&self, ty: &Ty, inside: &str) -> Lowering<()> {
        if !self.program.holds_owner(ty) && !self.program.needs_drop(ty) {
            return Ok(());
        }
        self.unsupported(
            format!("`{}` holds an owner or has a `drop`, and is inside {inside}", self.show(ty)),
            "keep it in a variable, a tuple, an `Option` or a field of an `#[intrinsic]` struct",
        )
    }

    fn check_opaque(&self, ty: &Ty) -> Lowering<()> {
        let inside = format!("`{}`", self.show(ty));
        if self.program.modelled(ty.clone()).is_slot_iterator() {
            return self.unsupported(
                format!("a type argument makes this {inside} one over an arena, which generic code takes for any"),
                "declare it with the type of its slots",
            );
        }
        if matches!(self.program.modelled(ty.clone()), Ty::Arena(_)) {
            return self.unsupported(
                format!("a type argument makes an arena of this {inside}, which generic code takes for any `Vec`"),
                "declare the `Vec` with the type of its slots",
            );
        }
        // A proof would pass over these links, which its callers see once they fix the length.
        if matches!(ty.as_array(), Some((element, length)) if !matches!(length, Ty::Const(Some(_))) && self.program.reaches_structure(element))
        {
            return self.unsupported(
                format!("the links in a {inside} cannot be followed"),
                crate::types::LINK_ARRAYS,
            );
        }
        if matches!(ty, Ty::MaybeUninit(content) if self.program.holds_reference(content)) {
            return self.unsupported(
                format!("a reference cannot be followed through a {inside}"),
                "use an `Option`",
            );
        }
        ty.children().into_iter().try_for_each(|inner| self.check_storable(inner, &inside))
    }

    /// The zero of each leaf, with all drop flags set. The type must hold no reference.
    fn zero_of(&mut self, storage: &Val) -> Val {
        storage.map(&mut |leaf| match self.drop_flags.contains(&leaf) {
            true => self.terms.bool(true),
            false => self.terms.zero_like(leaf),
        })
    }

    /// A tuple, struct or enum value. Its ghost fields start at zero.
    pub(in crate::lower) fn construct(
        &mut self,
        ty: &Ty,
        variant: usize,
        mut fields: Vec<Val>,
    ) -> Lowering<Val> {
        let Ty::Adt(id, _) = ty else { return Ok(Val::Group(fields)) };
        if self.program.is_boxed_node(ty) {
            return boxes::construct(self, ty, variant, fields);
        }
        let storage = self.storage_for(ty, "value")?;
        match self.zero_of(&storage) {
            Val::Group(mut parts) => {
                if self.program.adt(*id).is_enum {
                    parts[0] = Val::Leaf(self.terms.int(variant));
                }
                parts[1 + variant] = Val::Group(fields);
                Ok(Val::Group(parts))
            }
            nil => Ok(fields.pop().unwrap_or(nil)),
        }
    }

    /// `Some(content)` if `present`, and otherwise `None`.
    pub(in crate::lower) fn optional(
        &mut self,
        ty: &Ty,
        present: Term,
        content: Val,
    ) -> Lowering<Val> {
        match self.construct(ty, 1, vec![content])? {
            Val::Group(mut parts) => {
                let (some, none) = (self.terms.int(1), self.terms.int(0));
                parts[0] = Val::Leaf(self.terms.ite(present, some, none));
                Ok(Val::Group(parts))
            }
            pointer => {
                let nil = self.terms.zero_like(pointer.leaf());
                Ok(Val::Leaf(self.terms.ite(present, pointer.leaf(), nil)))
            }
        }
    }

    /// Whether a value of this type is of that variant.
    pub(in crate::lower) fn is_variant(&mut self, ty: &Ty, val: &Val, variant: usize) -> Term {
        match (ty, val) {
            (_, Val::Leaf(node)) if self.program.is_boxed_node(ty) => {
                let fields = boxes::open(self, *node);
                self.is_variant(ty, &fields, variant)
            }
            (_, Val::Leaf(pointer)) if variant == self.program.empty_link(ty).unwrap_or(0) => {
                self.terms.is_nil(*pointer)
            }
            (_, Val::Leaf(pointer)) => self.terms.non_nil(*pointer),
            (Ty::Adt(id, _), _) if self.program.adt(*id).is_enum => {
                let variant = self.terms.int(variant);
                self.terms.eq(val.part(&[0]).leaf(), variant)
            }
            _ => self.terms.bool(true),
        }
    }

    /// Where a field is in the layout of its tuple, struct or enum.
    pub(in crate::lower) fn field_path(&self, ty: &Ty, variant: usize, field: usize) -> Vec<usize> {
        match ty {
            _ if self.program.is_positional(ty) => vec![field],
            _ if self.program.pointee(ty).is_some() => Vec::new(),
            _ if self.program.empty_link(ty).is_some() => Vec::new(),
            _ => vec![1 + variant, field],
        }
    }

    /// Copies a value into storage. No leaf of the value may be a variable of the storage.
    pub(in crate::lower) fn store(&mut self, storage: &Val, value: &Val) -> Lowering<()> {
        match (storage, value) {
            (Val::Leaf(variable), Val::Leaf(term)) => self.set(*variable, *term),
            (Val::Ref(into), Val::Ref(from)) => self.copy_reference(*into, *from)?,
            (Val::Group(into), Val::Group(from)) if into.len() == from.len() => {
                into.iter().zip(from).try_for_each(|(into, from)| self.store(into, from))?;
            }
            _ => return self.mistaken_array(),
        }
        Ok(())
    }

    /// Fills storage that holds no references with an arbitrary, whole value.
    pub(in crate::lower) fn havoc_all(&mut self, storage: &Val) {
        for leaf in storage.leaves() {
            if self.drop_flags.contains(&leaf) {
                let whole = self.terms.bool(true);
                self.set(leaf, whole);
            } else {
                self.havoc(leaf);
            }
        }
    }
}
