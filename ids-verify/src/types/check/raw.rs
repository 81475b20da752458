//! Raw pointers to fields and to bytes, which are accepted only where they are used at once.
//!
//! No value stands for such a pointer, so none can be kept or outlive its node. Each use becomes a
//! use of the place itself, and `finish` refuses the pointers that are left over.
//!
//! | Written | Becomes |
//! |---|---|
//! | `*&raw mut (*p).key` | `(*p).key` |
//! | `*m.as_ptr()` | `*Contents(&m)` |
//! | `ptr::read(pointer)` and its kin | `Read(&*pointer)`, where the `&` only marks a place |
//! | `alloc(Layout::new::<N>()) as *mut N` | `Alloc()` |
//! | `dealloc(p as *mut u8, Layout::new::<N>())` | `Dealloc(p)` |
//!
//! rustc gives a reference that is made through a raw pointer any lifetime. So one is accepted only
//! into a node behind a pointer, where a loan guards it.
//!
//! A variable may name a layout, or a pointer to a field of `*p`, if neither it nor `p` is `mut`.
//! Its definition then stands for each of its uses.

use std::collections::BTreeMap;
use std::mem;

use super::call::Call;
use super::overload::Overloads;
use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::tree::{
    Block, Builtin, Cell, Expr, ExprKind, LocalId, Manual, Pattern, PatternKind, Raw, Stmt,
    StmtKind,
};
use crate::types::{Checked, Mutability, Ty};

pub const LAYOUT: &str = "std::alloc::Layout";

/// `&raw const place` or `&raw mut place`.
pub fn address(checker: &mut Checker, place: &syn::Expr, is_mut: bool, loc: Loc) -> Checked<Expr> {
    let (mut place, mutability) = (checker.expr(place, None)?, Mutability::of(is_mut));
    if is_mut {
        Overloads(checker).make_mutable(&mut place)?;
    }
    let ty = Ty::Raw(mutability, place.ty.clone().into());
    Ok(place.borrow(mutability).cast(ty).at(loc))
}

/// `Layout::new::<Node>()`. Its argument is a null pointer, which carries the node type.
pub fn layout(checker: &Checker, owner: &Ty, call: &Call) -> Option<Expr> {
    let [node] = &call.turbofish[..] else { return None };
    let is_layout = *owner == Ty::opaque(LAYOUT) && call.name == "new" && call.args.is_empty();
    (is_layout && checker.program.is_heap_node(&checker.shallow(node))).then(|| {
        let pointer = Ty::Raw(Mutability::Shared, node.clone().into());
        let null = Expr::builtin(pointer, call.loc, Builtin::Null, Vec::new());
        Expr::builtin(owner.clone(), call.loc, Builtin::Raw(Raw::Layout), vec![null])
    })
}

/// Whether `operand as *mut to` may be the cast after `alloc` or before `dealloc`.
pub fn is_retyped(checker: &Checker, operand: &Expr, from: &Ty, to: &Ty) -> bool {
    let is_node = |it: &&Ty| checker.program.is_heap_node(&checker.shallow(it));
    matches!(bare(operand).kind, ExprKind::Builtin(Builtin::Raw(Raw::Alloc), _))
        || checker.shallow(to) == checker.int("u8") && from.children().iter().any(is_node)
}

/// Rewrites one body, from the outside in.
pub struct RawUses<'c, 'a> {
    checker: &'c Checker<'a>,
    definitions: BTreeMap<LocalId, Expr>,
}

impl<'c, 'a> RawUses<'c, 'a> {
    pub fn new(checker: &'c Checker<'a>) -> Self {
        RawUses { checker, definitions: BTreeMap::new() }
    }

    /// Notes a `let` that names a layout or a pointer to a field.
    pub fn define(&mut self, stmt: &mut Stmt) {
        let StmtKind::Let { pattern, init: Some(init), otherwise: None } = &stmt.kind else {
            return;
        };
        let PatternKind::Binding { local, by_ref: None, inner: None } = pattern.kind else {
            return;
        };
        let is_pointer = matches!(self.ty(init), Ty::Raw(_, to) if !self.is_node(&to));
        if !self.is_fixed(local) {
            return;
        }
        if self.laid_out(init).is_some() {
            self.definitions.insert(local, self.defined(init).clone());
        } else if is_pointer && self.is_constant_address(init) {
            let init = self.defined(init).clone();
            self.definitions.insert(local, init.clone());
            stmt.kind = StmtKind::Expr(Expr::builtin(
                Ty::UNIT,
                stmt.loc,
                Builtin::Raw(Raw::Reach),
                vec![init],
            ));
        }
    }

    pub fn rewrite(&self, expr: &mut Expr) -> Checked<()> {
        let (ty, loc) = (expr.ty.clone(), expr.loc);
        match &expr.kind {
            ExprKind::Borrow(_, place) | ExprKind::Match(place, _) | ExprKind::Let(_, place) => {
                self.check_borrowed(place)?
            }
            ExprKind::Compare(_, left, right)
                if !matches!(self.ty(left), Ty::Bool | Ty::Int(_))
                    || self.ty(left).is_non_zero() =>
            {
                self.check_borrowed(left).and_then(|()| self.check_borrowed(right))?
            }
            _ => {}
        }
        match &mut expr.kind {
            ExprKind::Local(local)
                if self.definitions.contains_key(local) && ty != Ty::opaque(LAYOUT) =>
            {
                let help = "pass it straight to `ptr::read`, `ptr::write` or `*`, or keep the pointer to the node";
                return refuse(loc, "a raw pointer to a field cannot be kept or passed on", help);
            }
            ExprKind::Deref(pointer) if let Some(place) = self.field_behind(pointer) => {
                *expr = Expr { ty, ..place.at(loc) };
                return self.rewrite(expr);
            }
            ExprKind::Builtin(Builtin::Manual(Manual::Take | Manual::Drop), args) => {
                if let ExprKind::Borrow(_, place) = &args[0].kind {
                    self.note_emptied(place);
                }
            }
            ExprKind::Builtin(Builtin::Raw(op), args) => match *op {
                Raw::Read | Raw::Write | Raw::Replace | Raw::Drop | Raw::Reach => {
                    let pointer = mem::replace(&mut args[0], Expr::unit(loc));
                    let place =
                        self.field_behind(&pointer).unwrap_or_else(|| self.checker.deref(pointer));
                    if matches!(op, Raw::Read | Raw::Drop) {
                        self.note_emptied(&place);
                    }
                    args[0] = place.borrow(Mutability::of(!matches!(op, Raw::Read | Raw::Reach)));
                }
                Raw::Retype => {
                    let ExprKind::Builtin(Builtin::Raw(Raw::Alloc), layout) = &bare(&args[0]).kind
                    else {
                        return refuse(
                            loc,
                            "this cast changes the type that the pointer points at",
                            IDIOMS,
                        );
                    };
                    self.check_layout(&layout[0], &ty, loc)?;
                    ty.children().into_iter().for_each(|node| self.note_fields(node, |_, _| true));
                    expr.kind = ExprKind::Builtin(Builtin::Raw(Raw::Alloc), Vec::new());
                }
                Raw::Dealloc => {
                    let ExprKind::Builtin(Builtin::Raw(Raw::Retype), node) = &bare(&args[0]).kind
                    else {
                        return refuse(loc, "this `dealloc` is not known to get a node", IDIOMS);
                    };
                    self.check_layout(&args[1], &self.ty(&node[0]), loc)?;
                    *args = node.clone();
                }
                Raw::Alloc => {
                    return refuse(loc, "this memory is not cast to a node at once", IDIOMS);
                }
                Raw::Layout | Raw::OutOfMemory | Raw::DropBeforeForget => {}
            },
            _ => {}
        }
        Ok(())
    }

    /// Checks a `let`, whose pattern may borrow from its value.
    pub fn check_let(&self, pattern: &Pattern, init: &Expr) -> Checked<()> {
        match pattern.kind {
            PatternKind::Binding { by_ref: None, inner: None, .. } => Ok(()),
            _ => self.check_borrowed(init),
        }
    }

    /// Refuses to borrow a place whose way leads through a raw pointer that hides it from the borrow
    /// checker, as in `&*&raw const local`.
    fn check_borrowed(&self, place: &Expr) -> Checked<()> {
        if !place.is_place() {
            return Ok(());
        }
        let (mut step, mut is_hidden) = (place.clone(), false);
        loop {
            step = match step.kind {
                ExprKind::Deref(pointer) if let Some(place) = self.field_behind(&pointer) => {
                    is_hidden = true;
                    place
                }
                ExprKind::Deref(pointer)
                    if matches!(self.ty(&pointer), Ty::Raw(..) | Ty::NonNull(_)) =>
                {
                    return Ok(());
                }
                ExprKind::Field(base, _) | ExprKind::Index(base, _) => *base,
                ExprKind::Deref(inner) | ExprKind::Borrow(_, inner) => *inner,
                ExprKind::Builtin(Builtin::MaybeUninit(Cell::Contents), mut args) => args.remove(0),
                _ if !is_hidden => return Ok(()),
                // The model of `pointer.as_ref()` ends in `&*pointer`.
                ExprKind::Block(None, Block { tail: Some(tail), .. }) => *tail,
                ExprKind::Match(_, mut arms) if arms.len() == 1 => arms.remove(0).body,
                _ => {
                    let message = "a reference that is made through this raw pointer could outlive its target";
                    let help = "borrow the place itself, call `assume_init_ref`, or copy the value with `let`";
                    return refuse(place.loc, message, help);
                }
            };
        }
    }

    /// The place that a pointer to anything but a node leads to, if it is made on the spot.
    pub fn field_behind(&self, pointer: &Expr) -> Option<Expr> {
        // The temporaries of a block's tail end with the block, as in `{ &raw const *Box::new(1) }`.
        let is_block = matches!(pointer.kind, ExprKind::Block(..));
        self.place_behind(pointer).filter(|place| !is_block || self.is_lasting(place))
    }

    /// Whether a place is in a variable or in a node, and so in no temporary.
    fn is_lasting(&self, place: &Expr) -> bool {
        match &place.kind {
            ExprKind::Local(_) => true,
            ExprKind::Deref(pointer)
                if self.checker.program.pointee(&self.ty(pointer)).is_some() =>
            {
                true
            }
            ExprKind::Field(inner, _) | ExprKind::Index(inner, _) => self.is_lasting(inner),
            ExprKind::Deref(inner) | ExprKind::Borrow(_, inner) => self.is_lasting(inner),
            ExprKind::Builtin(Builtin::MaybeUninit(Cell::Contents | Cell::Pointer), args) => {
                self.is_lasting(&args[0])
            }
            _ => false,
        }
    }

    fn place_behind(&self, pointer: &Expr) -> Option<Expr> {
        let Ty::Raw(mutability, target) = self.ty(pointer) else { return None };
        match &self.defined(pointer).kind {
            _ if self.is_node(&target) => None,
            ExprKind::Cast(inner) => match (self.ty(inner), &inner.kind) {
                (Ty::Raw(from, to) | Ty::Ref(from, to), _) if from < mutability || to != target => {
                    None
                }
                (Ty::Raw(..), _) => self.field_behind(inner),
                (Ty::Ref(..), ExprKind::Borrow(_, place)) => Some((**place).clone()),
                (Ty::Ref(..), _) => Some(self.checker.deref((**inner).clone())),
                _ => None,
            },
            ExprKind::Builtin(Builtin::MaybeUninit(Cell::Pointer), args) => {
                let (ty, contents) =
                    (Ty::Ref(mutability, target), Builtin::MaybeUninit(Cell::Contents));
                Some(self.checker.deref(Expr::builtin(ty, pointer.loc, contents, args.clone())))
            }
            _ => None,
        }
    }

    /// Whether it has no effect, and leads into the same node wherever it is evaluated.
    fn is_constant_address(&self, expr: &Expr) -> bool {
        let is_link = |it: &Expr| matches!(self.ty(it), Ty::Raw(..) | Ty::NonNull(_));
        match &self.defined(expr).kind {
            ExprKind::Local(local) => {
                self.is_fixed(*local) && self.checker.program.pointee(&self.ty(expr)).is_some()
            }
            ExprKind::Cast(inner) => self.is_constant_address(inner),
            ExprKind::Builtin(Builtin::MaybeUninit(Cell::Pointer), args) => {
                self.is_constant_address(&args[0])
            }
            ExprKind::Borrow(_, place) => {
                let mut base = &**place;
                while let ExprKind::Field(outer, _) = &base.kind {
                    base = outer;
                }
                matches!(&base.kind, ExprKind::Deref(it) if is_link(it) && self.is_constant_address(it))
            }
            _ => false,
        }
    }

    /// The node type of a `Layout::new`.
    fn laid_out(&self, layout: &Expr) -> Option<Ty> {
        let ExprKind::Builtin(Builtin::Raw(Raw::Layout), args) = &self.defined(layout).kind else {
            return None;
        };
        self.ty(&args[0]).children().first().copied().cloned()
    }

    fn check_layout(&self, layout: &Expr, pointer: &Ty, loc: Loc) -> Checked<()> {
        let program = self.checker.program;
        let is_certain = |node: &&Ty| {
            !node.contains(&|it| *it == Ty::opaque("_"))
                && program.has_size(node)
                && !matches!(node, Ty::Adt(id, _) if program.adt(*id).is_enum)
        };
        match program.pointee(pointer).filter(is_certain) {
            Some(node) if self.laid_out(layout).as_ref() == Some(node) => Ok(()),
            _ => {
                let node = self.checker.show(pointer.children().first().unwrap_or(&pointer));
                let message =
                    format!("this is not known to be the layout of a node struct `{node}`");
                refuse(loc, message, IDIOMS)
            }
        }
    }

    fn note_emptied(&self, place: &Expr) {
        let generics = &self.checker.scope.generics;
        let moves = |ty: &Ty| !self.checker.program.is_copy(ty, &|it| generics[it as usize].copy);
        self.note_fields(&self.ty(place), |_, ty| moves(ty));
        if let ExprKind::Field(node, field) = &place.kind {
            self.note_fields(&self.ty(node), |index, ty| index == *field && moves(ty));
        }
    }

    fn note_fields(&self, node: &Ty, is_emptied: impl Fn(usize, &Ty) -> bool) {
        let program = self.checker.program;
        if let (Ty::Adt(id, _), true) = (node, self.is_node(node)) {
            let fields = program.field_types(node, 0).into_iter().enumerate();
            let emptied = fields.filter(|(index, ty)| is_emptied(*index, ty));
            program.init.emptied.borrow_mut().extend(emptied.map(|(index, _)| (*id, index)));
        }
    }

    /// The definition of a variable that has one, and otherwise the expression itself.
    fn defined<'e>(&'e self, expr: &'e Expr) -> &'e Expr {
        match &bare(expr).kind {
            ExprKind::Local(local) if let Some(definition) = self.definitions.get(local) => {
                definition
            }
            _ => bare(expr),
        }
    }

    fn is_fixed(&self, local: LocalId) -> bool {
        !self.checker.locals[local.0 as usize].mutable
    }

    fn is_node(&self, ty: &Ty) -> bool {
        self.checker.program.is_heap_node(ty)
    }

    fn ty(&self, expr: &Expr) -> Ty {
        self.checker.settled(&expr.ty)
    }
}

const IDIOMS: &str = "write `alloc(Layout::new::<Node>()) as *mut Node` and `dealloc(node as *mut u8, Layout::new::<Node>())`";

/// The expression inside `unsafe { .. }`.
pub fn bare(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Block(None, Block { stmts, tail: Some(tail) }) if stmts.is_empty() => bare(tail),
        _ => expr,
    }
}
