//! Expressions: the dispatch, literals, places and struct values.

use num_bigint::BigInt;
use syn::Expr as Syntax;

use super::array::Arrays;
use super::iterate::{annotated_consumer, or_loop};
use super::lambda::or_in_place;
use super::method::MAX_DEREFS;
use super::overload::Overloads;
use super::unread::or_unread;
use super::vector::Vectors;
use super::{Checker, MOVE_IT_OUT, destructure, inert, refuse};
use crate::source::Loc;
use crate::types::evidence::{Fact, Form, Position};
use crate::types::extent::{member, of_expr};
use crate::types::tree::{Expr, ExprKind};
use crate::types::{Checked, Field, Mutability, Ty};

impl<'a> Checker<'a> {
    /// An expression at a place where it is coerced to `ty`.
    pub(super) fn expr_as(&mut self, syntax: &Syntax, ty: &Ty) -> Checked<Expr> {
        let expr = self.expr(syntax, Some(ty))?;
        self.coerce(expr, ty)
    }

    /// `hint` is what the context expects. It guides coercions inside, but need not be met.
    pub(super) fn expr(&mut self, syntax: &Syntax, hint: Option<&Ty>) -> Checked<Expr> {
        if let Some(consumed) = annotated_consumer(self, syntax, hint)? {
            self.last_checked = Some(of_expr(syntax));
            return Ok(consumed);
        }
        inert(attributes(syntax))?;
        let read = |this: &mut Self| {
            or_unread(this, syntax, Position::Value, |this| this.read(syntax, hint))
        };
        let expr = or_loop(self, syntax, hint, |this| or_in_place(this, syntax, read))?;
        self.last_checked = Some(of_expr(syntax));
        Ok(expr)
    }

    fn read(&mut self, syntax: &Syntax, hint: Option<&Ty>) -> Checked<Expr> {
        let loc = of_expr(syntax);
        let unknown_calls = self.unknown_calls;
        let expr = self.dispatch(syntax, hint, loc)?;
        self.limit_size(&expr.ty, loc)?;
        let is_unknown = matches!(expr.kind, ExprKind::Unknown { .. });
        // A callee's `T::Item` is opaque here whatever `T` is, and a constant may have been
        // inferred from the arguments of an opaque type, which nothing confirms.
        let is_uncertain = self
            .resolved(&expr.ty)
            .contains(&|part| part.as_projection().is_some() || self.scope.is_constant(part));
        let is_confirmed = match syntax {
            Syntax::Struct(_) => is_uncertain,
            Syntax::Call(_) | Syntax::MethodCall(_) | Syntax::Cast(_) => true,
            Syntax::Binary(_) | Syntax::Unary(_) | Syntax::Path(_) => is_unknown,
            _ => false,
        };
        if is_confirmed {
            // A function path that is passed to a library method has no call of its own to confirm.
            let takes_path = |call: &syn::ExprMethodCall| {
                call.args.iter().any(|it| matches!(it, Syntax::Path(_)))
            };
            let applies_unknown = unknown_calls != self.unknown_calls
                && matches!(syntax, Syntax::MethodCall(call) if takes_path(call));
            self.facts.push(Fact::Value {
                loc,
                ty: expr.ty.clone(),
                guess: is_unknown || applies_unknown || is_uncertain,
            });
        }
        self.facts.push(Fact::Expression { loc, ty: expr.ty.clone(), form: form(syntax, &expr) });
        Ok(expr)
    }

    fn dispatch(&mut self, syntax: &Syntax, hint: Option<&Ty>, loc: Loc) -> Checked<Expr> {
        match syntax {
            Syntax::Array(it) => Arrays(self).literal(it, hint, loc),
            Syntax::Assign(it) => self.assignment(it, loc),
            Syntax::Binary(it) => self.binary(it, loc),
            Syntax::Block(it) => self.labelled_block(it, hint, loc),
            Syntax::Break(it) => self.break_expr(it, loc),
            Syntax::Call(it) => self.call(it, hint, loc),
            Syntax::Cast(it) => self.cast(it, loc),
            Syntax::Continue(it) => self.continue_expr(it, loc),
            Syntax::Field(it) => self.field(it, loc),
            Syntax::ForLoop(it) => self.for_loop(it, loc),
            // The macros have put parentheses wherever rustc could ignore these invisible ones.
            Syntax::Group(it) => self.expr(&it.expr, hint),
            Syntax::If(it) => self.if_expr(it, hint, loc),
            Syntax::Index(it) => self.index(it, loc),
            Syntax::Lit(it) => self.literal(&it.lit, false, hint, loc),
            Syntax::Loop(it) => self.loop_expr(it, hint, loc),
            Syntax::Macro(it)
                if let Some(new) = super::arena::literal(self, &it.mac, hint, loc) =>
            {
                new
            }
            Syntax::Macro(it) if let Some(new) = Vectors(self).literal(&it.mac, hint, loc) => {
                Ok(new)
            }
            Syntax::Macro(it) => self.macro_call(&it.mac),
            Syntax::Match(it) => self.match_expr(it, hint, loc),
            Syntax::MethodCall(it) if let Some(new) = Vectors(self).collected(it, hint, loc) => {
                Ok(new)
            }
            Syntax::MethodCall(it) => self.method_call(it, hint, loc),
            Syntax::Paren(it) => self.expr(&it.expr, hint),
            Syntax::Path(it) => self.path_value(it, loc),
            Syntax::RawAddr(it) => {
                let is_mut = matches!(it.mutability, syn::PointerMutability::Mut(_));
                super::raw::address(self, &it.expr, is_mut, loc)
            }
            Syntax::Reference(it) => self.reference(it, hint, loc),
            Syntax::Repeat(it) => Arrays(self).repeated(it, hint, loc),
            Syntax::Return(it) => self.return_expr(it, loc),
            Syntax::Struct(it) => self.struct_value(it, hint, loc),
            Syntax::Try(it) => self.try_expr(it, loc),
            Syntax::Tuple(it) => self.tuple(it, hint, loc),
            Syntax::Unary(it) => self.unary(it, hint, loc),
            Syntax::Unsafe(it) => self.block_expr(&it.block, hint),
            Syntax::While(it) => self.while_loop(it, loc),
            other => unsupported(other, loc),
        }
    }

    pub(super) fn literal(
        &mut self,
        literal: &syn::Lit,
        negated: bool,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let arbitrary = |ty| Ok(Expr::new(ty, loc, ExprKind::Arbitrary));
        let borrowed = |name| arbitrary(Ty::reference(Mutability::Shared, Ty::opaque(name)));
        match literal {
            syn::Lit::Bool(it) => Ok(Expr::bool(loc, it.value)),
            syn::Lit::Byte(it) => {
                Ok(Expr::new(self.int("u8"), loc, ExprKind::Int(it.value().into())))
            }
            syn::Lit::Int(it) if it.suffix().starts_with('f') => arbitrary(Ty::opaque(it.suffix())),
            syn::Lit::Int(it) => {
                let Ok(value) = it.base10_digits().parse::<BigInt>() else {
                    return refuse(loc, "this number cannot be read", "write it in decimal");
                };
                let ty = match (
                    self.program.int_named(self.scope, it.suffix()),
                    hint.map(|it| self.shallow(it)),
                ) {
                    (Some(int), _) | (None, Some(Ty::Int(int))) if !int.non_zero => Ty::Int(int),
                    _ => self.fresh_integer(),
                };
                self.facts.push(Fact::Literal { loc, ty: ty.clone() });
                Ok(Expr::new(ty, loc, ExprKind::Int(if negated { -value } else { value })))
            }
            syn::Lit::Float(_) => arbitrary(Ty::opaque("f64")),
            syn::Lit::Char(_) => arbitrary(Ty::opaque("char")),
            syn::Lit::Str(_) => borrowed("str"),
            syn::Lit::ByteStr(_) | syn::Lit::CStr(_) => borrowed("_"),
            _ => refuse(loc, "this kind of literal is not supported", MOVE_IT_OUT),
        }
    }

    fn tuple(&mut self, tuple: &syn::ExprTuple, hint: Option<&Ty>, loc: Loc) -> Checked<Expr> {
        let hints = match hint.map(|hint| self.shallow(hint)) {
            Some(Ty::Tuple(hints)) => hints,
            _ => Vec::new(),
        };
        let fields = tuple.elems.iter().enumerate().map(|(index, element)| {
            let field = self.expr(element, hints.get(index))?;
            Ok(self.towards(field, hints.get(index)))
        });
        Ok(Expr::tuple(loc, fields.collect::<Checked<_>>()?))
    }

    fn reference(
        &mut self,
        syntax: &syn::ExprReference,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let hint = hint.and_then(|hint| self.pointee(hint));
        let mut operand = self.expr(&syntax.expr, hint.as_ref())?;
        if syntax.mutability.is_some() {
            Overloads(self).make_mutable(&mut operand)?;
            // A written `&mut` excludes all readers at once.
            self.late_writes.retain(|it| it.loc.first != of_expr(&syntax.expr).first);
        }
        Ok(operand.borrow(Mutability::of(syntax.mutability.is_some())).at(loc))
    }

    fn assignment(&mut self, syntax: &syn::ExprAssign, loc: Loc) -> Checked<Expr> {
        if destructure::is_pattern(&syntax.left) {
            return destructure::assignment(self, syntax, loc);
        }
        let place = self.assigned_place(&syntax.left)?;
        let value = self.expr_as(&syntax.right, &place.ty)?;
        let (place, value) = super::unions::assigned(self, place, value)?;
        Ok(Expr::new(Ty::UNIT, loc, ExprKind::Assign(place.into(), value.into())))
    }

    pub(super) fn assigned_place(&mut self, syntax: &Syntax) -> Checked<Expr> {
        self.unread.receiver = Some(of_expr(super::loops::bare(syntax)));
        let mut place = self.expr(syntax, None)?;
        Overloads(self).make_mutable(&mut place)?;
        if !place.is_place() {
            return refuse(
                place.loc,
                "only a variable, a field or what a pointer leads to can be assigned",
                "bind the parts with `let`, and assign them one by one",
            );
        }
        Ok(place)
    }

    fn field(&mut self, syntax: &syn::ExprField, loc: Loc) -> Checked<Expr> {
        let (mut base, (name, at)) = (self.expr(&syntax.base, None)?, member(&syntax.member));
        let (written, mut overloaded) = (base.ty.clone(), 0);
        loop {
            if self.pointee(&base.ty).is_none() {
                let has_it = matches!(self.shallow(&base.ty), Ty::Adt(id, _) if self.program.adt(id).fields().any(|it| it.name == name));
                if has_it
                    || overloaded == MAX_DEREFS
                    || Overloads(self).deref_target(&base.ty).is_none()
                {
                    break;
                }
                overloaded += 1;
            }
            base = Overloads(self).deref(base, at.first)?;
        }
        if overloaded > 0 {
            self.facts.push(Fact::Operand { loc: of_expr(&syntax.base), ty: written });
        }
        let ty = self.known(&base.ty);
        let (index, ty) = match (&ty, &syntax.member) {
            (Ty::Tuple(types), syn::Member::Unnamed(it)) if (it.index as usize) < types.len() => {
                (it.index as usize, types[it.index as usize].clone())
            }
            _ if let Some(variant) = super::unions::variant(self, &ty, &syntax.member) => {
                (variant, self.member(&ty, variant, &syntax.member, true)?.1)
            }
            (Ty::Adt(id, _), _) if !self.program.adt(*id).is_enum => {
                self.member(&ty, 0, &syntax.member, true)?
            }
            _ => return self.no_field(&ty, &syntax.member),
        };
        Ok(Expr::new(ty, loc, ExprKind::Field(base.into(), index)))
    }

    /// The real fields of a variant, with their types in the instance `ty`.
    pub(super) fn fields(&self, ty: &Ty, variant: usize) -> Vec<(&'a Field, Ty)> {
        let Ty::Adt(id, arguments) = self.shallow(ty) else { return Vec::new() };
        let fields = self.program.adt(id).variants[variant].fields.iter();
        let fields = fields.filter(|field| field.ghost.is_none());
        fields.map(|field| (field, field.ty.substitute(&arguments))).collect()
    }

    /// The index and type of a field. Unless it is `spelled` out, the name is also a variable's.
    pub(super) fn member(
        &mut self,
        ty: &Ty,
        variant: usize,
        syntax: &syn::Member,
        spelled: bool,
    ) -> Checked<(usize, Ty)> {
        let (name, loc) = member(syntax);
        let mut fields = self.fields(ty, variant).into_iter().enumerate();
        let is_meant = |field: &Field| {
            field.name == name && field.visibility.reaches(self.scope.unit, &self.scope.module)
        };
        let Some((index, (field, ty))) = fields.find(|(_, (field, _))| is_meant(field)) else {
            return self.no_field(ty, syntax);
        };
        if let Some(name) = field.guarded_name.clone().filter(|_| spelled) {
            self.facts.push(Fact::Field { token: loc.first, name });
        }
        Ok((index, ty))
    }

    /// Notes the name that a shorthand field at `loc` needs once its variable is renamed.
    pub(super) fn shorthand(&mut self, ty: &Ty, variant: usize, index: usize, loc: Loc) {
        let (field, _) = self.fields(ty, variant)[index];
        let name = field.guarded_name.clone().unwrap_or_else(|| field.name.clone());
        self.facts.push(Fact::Unnamed { loc, name });
    }

    fn no_field<T>(&self, ty: &Ty, syntax: &syn::Member) -> Checked<T> {
        let (name, loc) = member(syntax);
        let help = "put `#[intrinsic]` on the type that declares it, and `#[fwyb]` on a `Deref` that leads there";
        refuse(
            loc,
            format!("`{}` has no field `{name}` that the verifier knows", self.show(ty)),
            help,
        )
    }

    fn index(&mut self, syntax: &syn::ExprIndex, loc: Loc) -> Checked<Expr> {
        let mut base = self.expr(&syntax.expr, None)?;
        let (written, mut derefs) = (base.ty.clone(), 0);
        while self.pointee(&base.ty).is_some() {
            (base, derefs) = (self.deref(base), derefs + 1);
        }
        let (at, ty) = (of_expr(&syntax.expr), self.shallow(&base.ty));
        match &ty {
            Ty::Arena(_) | Ty::Adt(crate::types::AdtId::SUBSLICE, _) => {
                let index = self.expr_as(&syntax.index, &self.int("usize"))?;
                Ok(Expr::new(
                    ty.children()[0].clone(),
                    loc,
                    ExprKind::Index(base.into(), index.into()),
                ))
            }
            _ if let Some((element, _)) = ty.as_array() => {
                self.facts.push(Fact::Operand { loc: at, ty: written });
                Arrays(self).element(base, element.clone(), syntax, loc)
            }
            _ if !matches!(super::loops::bare(&syntax.index), Syntax::Range(_))
                && let Some(element) = Vectors(self).indexed(&ty) =>
            {
                self.facts.extend([
                    Fact::Indexed { loc: at, ty: written, derefs },
                    Fact::Sequence { loc: at, derefs },
                    Fact::Operand { loc, ty: element.clone() },
                ]);
                Arrays(self).element(base, element, syntax, loc)
            }
            Ty::Adt(id, _) if !id.is_builtin() => {
                self.facts.push(Fact::Indexed { loc: at, ty: written, derefs });
                let index = self.expr(&syntax.index, None)?;
                Ok(Overloads(self).index(base, index, syntax)?.at(loc))
            }
            _ => refuse(
                loc,
                format!("indexing `{}` is not supported", self.show(&ty)),
                format!(
                    "index an `#[arena]`, an array, a `Vec` or slice of plain values, or a type with an annotated `Index`, or {MOVE_IT_OUT}"
                ),
            ),
        }
    }

    fn struct_value(
        &mut self,
        syntax: &syn::ExprStruct,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        if let Some(union) = super::unions::literal(self, syntax, hint, loc)? {
            return Ok(union);
        }
        let (ty, variant) = self.struct_path(syntax.qself.as_ref(), &syntax.path)?;
        let types: Vec<_> = self.fields(&ty, variant).into_iter().map(|(_, ty)| ty).collect();
        let expected = self.expected_inputs(&types, &ty, hint);
        let mut fields = Vec::new();
        for field in &syntax.fields {
            inert(&field.attrs)?;
            let spelled = field.colon_token.is_some();
            let (index, field_ty) = self.member(&ty, variant, &field.member, spelled)?;
            let value = self.expr(&field.expr, Some(&expected[index]))?;
            let value = self.towards(value, Some(&expected[index]));
            fields.push((index, self.coerce(value, &field_ty)?));
            // This comes last, so that the name stands outside all that wraps the value.
            if !spelled {
                self.shorthand(&ty, variant, index, member(&field.member).1);
            }
        }
        if let Some(base) = &syntax.rest {
            return super::rest::with_rest(self, (ty, loc), fields, base);
        }
        if fields.len() != types.len() {
            return refuse(
                loc,
                "this value does not give every real field",
                "name every field once",
            );
        }
        Ok(Expr::new(ty, loc, ExprKind::Construct { variant, fields }))
    }
}

fn form(syntax: &Syntax, typed: &Expr) -> Form {
    match (syntax, &typed.kind) {
        (
            Syntax::Call(_) | Syntax::MethodCall(_),
            ExprKind::Call { args, .. } | ExprKind::Unknown { args, .. },
        ) if typed.loc == of_expr(syntax) => Form::Call(args.iter().map(|it| it.loc).collect()),
        (Syntax::Call(_) | Syntax::MethodCall(_) | Syntax::Binary(_) | Syntax::Unary(_), _) => {
            Form::Operation
        }
        _ => Form::Value,
    }
}

/// Those of loops are left to the loops.
fn attributes(syntax: &Syntax) -> &[syn::Attribute] {
    macro_rules! of {
        ($($kind:ident)*) => {
            match syntax {
                $(Syntax::$kind(it) => &it.attrs,)*
                _ => &[],
            }
        };
    }
    of!(Array Assign Binary Block Break Call Cast Continue Field Group If Index Lit Macro Match MethodCall
        Paren Path RawAddr Reference Repeat Return Struct Try Tuple Unary Unsafe)
}

fn unsupported(syntax: &Syntax, loc: Loc) -> Checked<Expr> {
    let (what, help) = match syntax {
        Syntax::Async(_) | Syntax::Await(_) => ("asynchronous code", MOVE_IT_OUT),
        Syntax::Closure(_) => (
            "a closure that is not passed straight to a method of `Option` or `bool`",
            "make it a function with `#[fwyb(inline)]`, or write a loop",
        ),
        Syntax::Const(_) => ("a `const` block", "name the value in an `#[intrinsic]` constant"),
        Syntax::Let(_) => ("`let` in this place", "use `match`"),
        Syntax::Range(_) => ("a range outside the head of a `for`", "compare with its two ends"),
        _ => ("this kind of expression", MOVE_IT_OUT),
    };
    refuse(loc, format!("{what} is not supported"), help)
}
