//! Destructuring assignment, rewritten as rustc rewrites it.
//!
//! `(a, b.c) = value` is `{ let (first, second) = value; a = first; b.c = second; }`. So the value
//! is evaluated first, and then each place in turn, after the assignments to its left.

use syn::Expr as Syntax;
use syn::punctuated::Punctuated;

use super::coercion::may_be_converted_to;
use super::loops::bare;
use super::path::Meaning;
use super::pattern::positions;
use super::{Checker, inert, refuse};
use crate::source::Loc;
use crate::types::extent::{of_expr, of_span};
use crate::types::tree::{Block, Expr, ExprKind, Pattern, PatternKind, Stmt, StmtKind};
use crate::types::{Checked, Ty};

/// Whether the left side of a `=` is a pattern, and not a place.
pub fn is_pattern(left: &Syntax) -> bool {
    matches!(bare(left), Syntax::Tuple(_) | Syntax::Infer(_) | Syntax::Struct(_) | Syntax::Call(_))
}

pub fn assignment(checker: &mut Checker, syntax: &syn::ExprAssign, loc: Loc) -> Checked<Expr> {
    checker.unread.initializer = Some(of_expr(&syntax.right));
    let value = checker.expr(&syntax.right, None)?;
    let ty = if value.ty == Ty::Never { checker.fresh() } else { value.ty.clone() };
    let mut left = Left { checker, assignments: Vec::new() };
    let pattern = left.pattern(&syntax.left, &ty)?;
    let binding = StmtKind::Let { pattern, init: Some(value), otherwise: None };
    let kinds = [binding].into_iter().chain(left.assignments.into_iter().map(StmtKind::Expr));
    let block = Block { stmts: kinds.map(|kind| Stmt { loc, kind }).collect(), tail: None };
    Ok(Expr::new(Ty::UNIT, loc, ExprKind::Block(None, block)))
}

/// Reads the left side as a pattern with a new variable for each place.
struct Left<'c, 'a> {
    checker: &'c mut Checker<'a>,
    /// Of those variables to their places, from left to right.
    assignments: Vec<Expr>,
}

type Fields = Vec<(usize, Pattern)>;

impl Left<'_, '_> {
    fn pattern(&mut self, syntax: &Syntax, ty: &Ty) -> Checked<Pattern> {
        let loc = of_expr(syntax);
        let (variant, fields) = match bare(syntax) {
            Syntax::Infer(it) => return inert(&it.attrs).map(|()| Pattern::wild(ty.clone(), loc)),
            Syntax::Tuple(it) => (0, self.tuple(it, ty, loc)?),
            Syntax::Call(it) => self.tuple_struct(it, ty, loc)?,
            Syntax::Struct(it) => self.with_braces(it, ty, loc)?,
            _ => return self.place(syntax, ty, loc),
        };
        Ok(Pattern { ty: ty.clone(), loc, kind: PatternKind::Construct { variant, fields } })
    }

    fn place(&mut self, syntax: &Syntax, ty: &Ty, loc: Loc) -> Checked<Pattern> {
        let place = self.checker.assigned_place(syntax)?;
        // The value is written nowhere, so rustc cannot be asked whether it converts it.
        if may_be_converted_to(self.checker, &place.ty) {
            let message = "the value that this is assigned may be converted to another type";
            return refuse(loc, message, "assign it in a statement of its own");
        }
        let (pattern, value) = self.checker.binder(ty, None, loc);
        self.checker.last_checked = None;
        let value = self.checker.coerce(value, &place.ty)?;
        let assignment = ExprKind::Assign(place.into(), value.into());
        self.assignments.push(Expr::new(Ty::UNIT, loc, assignment));
        Ok(pattern)
    }

    fn tuple(&mut self, syntax: &syn::ExprTuple, ty: &Ty, loc: Loc) -> Checked<Fields> {
        inert(&syntax.attrs)?;
        if self.checker.is_free(ty) && !syntax.elems.iter().any(is_rest) {
            let guess = Ty::Tuple(syntax.elems.iter().map(|_| self.checker.fresh()).collect());
            self.checker.try_unify(ty, &guess);
        }
        match self.checker.shallow(ty) {
            Ty::Tuple(types) => self.positional(&syntax.elems, &types, loc),
            _ => self.checker.mismatch(&Ty::UNIT, ty, loc),
        }
    }

    fn tuple_struct(
        &mut self,
        syntax: &syn::ExprCall,
        ty: &Ty,
        loc: Loc,
    ) -> Checked<(usize, Fields)> {
        inert(&syntax.attrs)?;
        let meaning = match &*syntax.func {
            Syntax::Path(it) => Some(self.checker.meaning(it.qself.as_ref(), &it.path)?),
            _ => None,
        };
        let Some(Meaning::Variant(found, variant)) = meaning else {
            let message = "this names a type that the verifier does not know";
            return refuse(loc, message, "put `#[intrinsic]` on it");
        };
        self.checker.unify(&found, ty, loc)?;
        let types: Vec<_> = self.checker.fields(ty, variant).into_iter().map(|it| it.1).collect();
        let fields = self.positional(&syntax.args, &types, loc)?;
        let places = fields.iter().map(|(index, field)| (*index, field.loc));
        self.checker.name_positions(ty, places, loc, of_span(syntax.paren_token.span.join()));
        Ok((variant, fields))
    }

    fn with_braces(
        &mut self,
        syntax: &syn::ExprStruct,
        ty: &Ty,
        loc: Loc,
    ) -> Checked<(usize, Fields)> {
        inert(&syntax.attrs)?;
        let (found, variant) = self.checker.struct_path(syntax.qself.as_ref(), &syntax.path)?;
        self.checker.unify(&found, ty, loc)?;
        let mut fields = Vec::new();
        for field in &syntax.fields {
            inert(&field.attrs)?;
            let spelled = field.colon_token.is_some();
            let (index, field_ty) = self.checker.member(ty, variant, &field.member, spelled)?;
            let pattern = self.pattern(&field.expr, &field_ty)?;
            if !spelled {
                self.checker.shorthand(ty, variant, index, pattern.loc);
            }
            fields.push((index, pattern));
        }
        Ok((variant, fields))
    }

    fn positional(
        &mut self,
        elements: &Punctuated<Syntax, syn::Token![,]>,
        types: &[Ty],
        loc: Loc,
    ) -> Checked<Fields> {
        positions(elements, is_rest, types.len(), loc)?
            .into_iter()
            .map(|(index, element)| Ok((index, self.pattern(element, &types[index])?)))
            .collect()
    }
}

/// Whether it is `..`.
fn is_rest(element: &Syntax) -> bool {
    matches!(element, Syntax::Range(it) if it.start.is_none() && it.end.is_none())
}
