//! Patterns, with default binding modes spelled out.

use num_bigint::BigInt;
use syn::Pat;
use syn::punctuated::Punctuated;

use super::path::Meaning;
use super::{Checker, inert, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::extent::{name, of_span, token};
use crate::types::index::{Def, Namespace};
use crate::types::tree::{Expr, ExprKind, LocalId, Pattern, PatternKind};
use crate::types::{Checked, Mutability, Route, Signature, Ty};

/// The open end of a range stands as a number this long until the type of the range is known.
pub const OPEN_END_BITS: u64 = 256;

/// How names are bound by default: by value, or by reference.
type Mode = Option<Mutability>;

#[derive(Default)]
struct Bindings {
    all: Vec<(String, LocalId)>,
    /// The names of the alternative at hand.
    current: Vec<String>,
    are_parameters: bool,
}

impl Checker<'_> {
    /// Checks a pattern, and brings its variables into scope.
    pub(super) fn declare(&mut self, syntax: &Pat, ty: &Ty) -> Checked<Pattern> {
        let mut bindings = Bindings::default();
        let pattern = self.pattern(syntax, ty, None, &mut bindings)?;
        self.names.extend(bindings.all);
        Ok(pattern)
    }

    pub(super) fn parameters(
        &mut self,
        syntax: &syn::Signature,
        signature: &Signature,
    ) -> Checked<Vec<Pattern>> {
        let mut bindings = Bindings { are_parameters: true, ..Bindings::default() };
        let mut patterns = Vec::new();
        for (input, param) in syntax.inputs.iter().zip(&signature.params) {
            patterns.push(match input {
                syn::FnArg::Typed(typed) => {
                    self.pattern(&typed.pat, &param.ty, None, &mut bindings)?
                }
                syn::FnArg::Receiver(receiver) => {
                    let local = self.new_local(
                        param.name.clone(),
                        param.ty.clone(),
                        receiver.mutability.is_some(),
                    );
                    bindings.all.push(("self".into(), local));
                    let kind = PatternKind::Binding { local, by_ref: None, inner: None };
                    Pattern { ty: param.ty.clone(), loc: param.loc, kind }
                }
            });
        }
        self.names.extend(bindings.all);
        Ok(patterns)
    }

    fn pattern(
        &mut self,
        syntax: &Pat,
        ty: &Ty,
        mode: Mode,
        bindings: &mut Bindings,
    ) -> Checked<Pattern> {
        let loc = Loc::of(syntax);
        let kind = match (syntax, self.shallow(ty)) {
            (Pat::Wild(_), _) => PatternKind::Wild,
            (Pat::Paren(inner), _) => return self.pattern(&inner.pat, ty, mode, bindings),
            (Pat::Ident(ident), _) if !self.names_a_value(ident) => {
                self.binding(ident, ty, mode, bindings)?
            }
            (Pat::Or(alternatives), _) => {
                let outside = bindings.current.len();
                let cases = alternatives.cases.iter().map(|case| {
                    bindings.current.truncate(outside);
                    self.pattern(case, ty, mode, bindings)
                });
                PatternKind::Or(cases.collect::<Checked<_>>()?)
            }
            (Pat::Reference(reference), _) => {
                let inner = self.fresh();
                self.unify(
                    ty,
                    &Ty::reference(Mutability::of(reference.mutability.is_some()), inner.clone()),
                    loc,
                )?;
                PatternKind::Deref(self.pattern(&reference.pat, &inner, None, bindings)?.into())
            }
            (_, Ty::Ref(mutability, inner)) => {
                let mode = mode.map_or(mutability, |mode| mode.min(mutability));
                PatternKind::Deref(self.pattern(syntax, &inner, Some(mode), bindings)?.into())
            }
            _ => self.structure(syntax, ty, mode, bindings, loc)?,
        };
        Ok(Pattern { ty: ty.clone(), loc, kind })
    }

    /// A pattern that looks into a value that is no reference.
    fn structure(
        &mut self,
        syntax: &Pat,
        ty: &Ty,
        mode: Mode,
        bindings: &mut Bindings,
        loc: Loc,
    ) -> Checked<PatternKind> {
        match syntax {
            Pat::Ident(it) => self.path_pattern(None, &it.ident.clone().into(), ty, loc),
            Pat::Path(it) => self.path_pattern(it.qself.as_ref(), &it.path, ty, loc),
            Pat::Lit(it) => {
                let value = self.pattern_literal(&it.lit, ty, loc)?;
                Ok(constant_pattern(&value)?.kind)
            }
            Pat::Range(range) => self.range_pattern(range, ty, loc),
            Pat::Tuple(tuple) => {
                if self.is_free(ty) {
                    let guess = Ty::Tuple(tuple.elems.iter().map(|_| self.fresh()).collect());
                    self.try_unify(ty, &guess);
                }
                let Ty::Tuple(types) = self.shallow(ty) else {
                    return self.mismatch(&Ty::UNIT, ty, loc);
                };
                let fields = self.positional(&tuple.elems, &types, mode, bindings, loc)?;
                Ok(PatternKind::Construct { variant: 0, fields })
            }
            Pat::TupleStruct(it) => {
                let Meaning::Variant(found, variant) = self.meaning(it.qself.as_ref(), &it.path)?
                else {
                    return unannotated(loc);
                };
                self.unify(&found, ty, loc)?;
                let types: Vec<_> =
                    self.fields(ty, variant).into_iter().map(|(_, ty)| ty).collect();
                let fields = self.positional(&it.elems, &types, mode, bindings, loc)?;
                let places = fields.iter().map(|(index, field)| (*index, field.loc));
                self.name_positions(ty, places, loc, of_span(it.paren_token.span.join()));
                Ok(PatternKind::Construct { variant, fields })
            }
            Pat::Struct(it) => {
                let (found, variant) = self.struct_path(it.qself.as_ref(), &it.path)?;
                self.unify(&found, ty, loc)?;
                let mut fields = Vec::new();
                for field in &it.fields {
                    inert(&field.attrs)?;
                    let spelled = field.colon_token.is_some();
                    let (index, field_ty) = self.member(ty, variant, &field.member, spelled)?;
                    let pattern = self.pattern(&field.pat, &field_ty, mode, bindings)?;
                    if !spelled && !bindings.are_parameters {
                        self.shorthand(ty, variant, index, pattern.loc);
                    }
                    fields.push((index, pattern));
                }
                Ok(PatternKind::Construct { variant, fields })
            }
            _ => refuse(
                loc,
                "this kind of pattern is not supported",
                "bind the value, and test it with `if`",
            ),
        }
    }

    /// Notes that the fields of a guarded tuple struct go by names in the confirm pass.
    pub(super) fn name_positions(
        &mut self,
        ty: &Ty,
        places: impl Iterator<Item = (usize, Loc)>,
        loc: Loc,
        parentheses: Loc,
    ) {
        if self.fields(ty, 0).iter().any(|(field, _)| field.guarded_name.is_some()) {
            places.for_each(|(index, place)| self.shorthand(ty, 0, index, place));
            self.facts.push(Fact::Braces { loc, parentheses });
        }
    }

    fn names_a_value(&self, ident: &syn::PatIdent) -> bool {
        let route = Route { absolute: false, segments: vec![name(&ident.ident)] };
        let is_bare =
            ident.by_ref.is_none() && ident.mutability.is_none() && ident.subpat.is_none();
        is_bare
            && matches!(
                self.program.resolve(self.scope, &route, Namespace::Value),
                Def::Adt(_)
                    | Def::Variant(..)
                    | Def::Constant(_)
                    | Def::UnannotatedConstant(_)
                    | Def::UnannotatedValue
                    | Def::UnannotatedType(_)
            )
    }

    fn binding(
        &mut self,
        syntax: &syn::PatIdent,
        ty: &Ty,
        mode: Mode,
        bindings: &mut Bindings,
    ) -> Checked<PatternKind> {
        let (name, loc) = (name(&syntax.ident), Loc::of(&syntax.ident));
        let (by_ref, mutable) = match (syntax.by_ref.is_some(), syntax.mutability.is_some()) {
            (true, mutable) => (Some(Mutability::of(mutable)), false),
            (false, true) => (None, true),
            (false, false) => (mode, false),
        };
        if bindings.current.contains(&name) {
            return refuse(
                loc,
                format!("a macro declares two variables called `{name}` here"),
                "rename one of them",
            );
        }
        bindings.current.push(name.clone());
        let bound = by_ref.map_or(ty.clone(), |mutability| Ty::reference(mutability, ty.clone()));
        let local = match bindings.all.iter().find(|(known, _)| *known == name) {
            Some(&(_, local)) => {
                let known = self.local(local, loc).ty;
                self.unify(&bound, &known, loc).map(|()| local)?
            }
            None => {
                let local = self.new_local(Some(name.clone()), bound, mutable);
                bindings.all.push((name, local));
                local
            }
        };
        self.facts.push(Fact::Binding {
            token: token(syntax.ident.span()),
            local,
            is_parameter: bindings.are_parameters,
        });
        let inner =
            syntax.subpat.as_ref().map(|(_, inner)| self.pattern(inner, ty, mode, bindings));
        Ok(PatternKind::Binding { local, by_ref, inner: inner.transpose()?.map(Box::new) })
    }

    fn positional(
        &mut self,
        elements: &Punctuated<Pat, syn::Token![,]>,
        types: &[Ty],
        mode: Mode,
        bindings: &mut Bindings,
        loc: Loc,
    ) -> Checked<Vec<(usize, Pattern)>> {
        positions(elements, |it| matches!(it, Pat::Rest(_)), types.len(), loc)?
            .into_iter()
            .map(|(index, it)| Ok((index, self.pattern(it, &types[index], mode, bindings)?)))
            .collect()
    }

    fn path_pattern(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
        ty: &Ty,
        loc: Loc,
    ) -> Checked<PatternKind> {
        match self.meaning(qself, path)? {
            Meaning::Variant(found, variant) => {
                self.unify(&found, ty, loc)?;
                Ok(PatternKind::Construct { variant, fields: Vec::new() })
            }
            Meaning::Value(value) => {
                self.unify(&value.ty, ty, loc)?;
                Ok(constant_pattern(&value)?.kind)
            }
            _ => unannotated(loc),
        }
    }

    /// A literal takes its type from the value that it is matched with, so it needs no evidence.
    fn pattern_literal(&mut self, literal: &syn::Lit, ty: &Ty, loc: Loc) -> Checked<Expr> {
        let facts = self.facts.len();
        let value = self.literal(literal, false, None, loc)?;
        self.facts.truncate(facts);
        constant_pattern(&value)?;
        self.unify(&value.ty, ty, loc).map(|()| value)
    }

    fn range_pattern(&mut self, range: &syn::ExprRange, ty: &Ty, loc: Loc) -> Checked<PatternKind> {
        let mut bound = |end: Option<&syn::Expr>| -> Checked<Option<BigInt>> {
            let kind = match end {
                None => return Ok(None),
                Some(syn::Expr::Lit(it)) => {
                    constant_pattern(&self.pattern_literal(&it.lit, ty, loc)?)?.kind
                }
                Some(syn::Expr::Path(it)) => {
                    self.path_pattern(it.qself.as_ref(), &it.path, ty, loc)?
                }
                Some(_) => PatternKind::Wild,
            };
            match kind {
                PatternKind::Range(value, _) => Ok(Some(value)),
                _ => refuse(loc, "this range is not one of integers", "test the value with `if`"),
            }
        };
        let beyond = BigInt::from(1) << OPEN_END_BITS;
        let start = bound(range.start.as_deref())?.unwrap_or(-&beyond);
        let end = bound(range.end.as_deref())?.unwrap_or(beyond);
        let is_closed = matches!(range.limits, syn::RangeLimits::Closed(_));
        Ok(PatternKind::Range(start, end - u8::from(!is_closed)))
    }
}

/// The elements of `(a, .., z)`, each with its index among `count` fields.
pub fn positions<T>(
    elements: &Punctuated<T, syn::Token![,]>,
    is_rest: impl Fn(&T) -> bool,
    count: usize,
    loc: Loc,
) -> Checked<Vec<(usize, &T)>> {
    let rest = elements.iter().position(is_rest);
    if rest.map_or(elements.len() != count, |_| elements.len() > count + 1) {
        return refuse(
            loc,
            "the verifier expects another number of fields here",
            "give the value its type with `let`",
        );
    }
    let written = elements.iter().enumerate().filter(|(position, _)| Some(*position) != rest);
    let indexed = written.map(|(position, element)| {
        let is_after = rest.is_some_and(|rest| position > rest);
        (if is_after { position + count - elements.len() } else { position }, element)
    });
    Ok(indexed.collect())
}

fn constant_pattern(value: &Expr) -> Checked<Pattern> {
    let kind = match &value.kind {
        ExprKind::Bool(value) => PatternKind::Bool(*value),
        ExprKind::Int(value) => PatternKind::Range(value.clone(), value.clone()),
        ExprKind::Construct { variant, fields } => {
            let fields = fields.iter().map(|(index, field)| Ok((*index, constant_pattern(field)?)));
            PatternKind::Construct { variant: *variant, fields: fields.collect::<Checked<_>>()? }
        }
        ExprKind::Arbitrary if value.ty == Ty::Marker => PatternKind::Wild,
        _ => {
            return refuse(
                value.loc,
                "a pattern of this type is not supported",
                "compare with `==`",
            );
        }
    };
    Ok(Pattern { ty: value.ty.clone(), loc: value.loc, kind })
}

fn unannotated<T>(loc: Loc) -> Checked<T> {
    refuse(
        loc,
        "this pattern names a type or constant that the verifier does not know",
        "put `#[intrinsic]` on it",
    )
}
