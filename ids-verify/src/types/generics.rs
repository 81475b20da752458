//! The parameters of generic items, and the values of constant arguments.

use num_bigint::BigInt;
use syn::{BinOp, Expr, GenericParam, Type};

use super::constant::apply;
use super::extent::name;
use super::index::{Def, Namespace};
use super::traits::written_bounds;
use super::tree::Arithmetic;
use super::{Checked, Program, Route, Scope, Ty, TypeParam};
use crate::source::Loc;
use crate::verdict::Refusal;

/// The traits of the prelude that have no methods.
const MARKER_TRAITS: [&str; 4] = ["Send", "Sized", "Sync", "Unpin"];

/// How many operators and constants one constant argument may be made of.
const MAX_STEPS: usize = 256;

impl Program {
    /// Adds the type and constant parameters among `generics` to a scope, without their bounds.
    pub(super) fn declare_generics(&self, scope: &mut Scope, generics: &syn::Generics) {
        for param in &generics.params {
            let param = match param {
                GenericParam::Lifetime(_) => continue,
                GenericParam::Type(it) => TypeParam::unbounded(name(&it.ident)),
                GenericParam::Const(it) => TypeParam {
                    constant: type_name(it).and_then(|ty| self.int_named(scope, &ty)),
                    ..TypeParam::unbounded(name(&it.ident))
                },
            };
            scope.generics.push(param);
        }
    }

    /// The same, with their bounds.
    pub(super) fn add_generics(&self, scope: &mut Scope, generics: &syn::Generics) {
        self.declare_generics(scope, generics);
        self.add_bounds(scope, generics);
    }

    /// Gives the parameters of a scope the bounds in `generics`.
    pub(super) fn add_bounds(&self, scope: &mut Scope, generics: &syn::Generics) {
        let mut clauses = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        // A bound on another type, such as an alias, may turn out to be one on a parameter.
        let is_parameter = |ty: &syn::Path| scope.generics.iter().any(|it| ty.is_ident(&it.name));
        let is_indirect = clauses.any(|predicate| match predicate {
            syn::WherePredicate::Type(it) => {
                !matches!(&it.bounded_ty, Type::Path(ty) if is_parameter(&ty.path))
            }
            other => !matches!(other, syn::WherePredicate::Lifetime(_)),
        });
        scope.generics.iter_mut().for_each(|param| param.has_other_bounds |= is_indirect);
        for (subject, path) in written_bounds(generics) {
            let def = self.resolve(scope, &Route::of(path), Namespace::Type);
            let [ord, eq] =
                ["cmp::Ord", "cmp::Eq"].map(|it| self.traits().implies(scope, &def, it));
            if let Some(param) = scope.generics.iter_mut().find(|it| it.name == subject) {
                let is_marker = MARKER_TRAITS.iter().any(|it| path.is_ident(it));
                param.has_other_bounds |= def.in_std().is_none() && !is_marker;
                param.ord |= ord;
                param.eq |= eq;
                param.copy |= def.in_std().as_deref() == Some("marker::Copy");
                param.declares_eq |= eq && def.in_std().is_some();
            }
        }
        self.traits().add_bounds(scope, generics);
    }

    /// Whether an annotated type in `ty` has a constant argument whose value is not known. The
    /// verifier does not look into an opaque type, so what stands inside one does not count.
    pub(super) fn has_unknown_constant(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Opaque(..) => false,
            Ty::Adt(id, arguments) if !has_known_constants(&self.adt(*id).scope, arguments) => true,
            other => other.children().into_iter().any(|it| self.has_unknown_constant(it)),
        }
    }
}

/// Whether each constant parameter of a scope gets a number, or another constant parameter.
pub fn has_known_constants(scope: &Scope, arguments: &[Ty]) -> bool {
    let mut pairs = scope.generics.iter().zip(arguments);
    pairs.all(|(param, argument)| param.constant.is_none() || argument.is_known_constant())
}

pub fn unknown_constant(loc: Loc) -> Refusal {
    Refusal::unsupported(
        loc,
        "the value of a constant argument is not known here",
        "write it as a number, a constant parameter, or a free constant made of numbers",
    )
}

/// Only integers can be the values of constant parameters.
pub fn refuse_other_constants(scope: &Scope, generics: &syn::Generics, loc: Loc) -> Checked<()> {
    let is_integer = |it: &&syn::ConstParam| {
        scope.generics.iter().any(|param| param.name == name(&it.ident) && param.constant.is_some())
    };
    generics.const_params().find(|it| !is_integer(it)).map_or(Ok(()), |param| {
        let message = format!("the constant parameter `{}` is not an integer", param.ident);
        Err(Refusal::unsupported(loc, message, "declare it as a `usize` or another integer type"))
    })
}

fn type_name(param: &syn::ConstParam) -> Option<String> {
    let mut ty = &param.ty;
    while let Type::Group(inner) = ty {
        ty = &inner.elem;
    }
    let Type::Path(ty) = ty else { return None };
    ty.path.get_ident().map(name)
}

/// Computes constant arguments and the lengths of arrays.
pub struct Evaluator<'p> {
    program: &'p Program,
    /// Whether it may guess the values of named constants, which rustc must then confirm.
    guesses: bool,
    steps: usize,
}

impl<'p> Evaluator<'p> {
    pub fn new(program: &'p Program, guesses: bool) -> Evaluator<'p> {
        Evaluator { program, guesses, steps: 0 }
    }

    /// A constant parameter, or a [`Ty::Const`].
    pub fn argument(&mut self, scope: &Scope, expr: &Expr) -> Ty {
        let parameter = match unwrapped(expr) {
            Expr::Path(it) if it.qself.is_none() => scope.constant_parameter(&it.path),
            _ => None,
        };
        parameter.map_or_else(|| Ty::Const(self.value(scope, expr)), |(index, _)| Ty::Param(index))
    }

    /// The value of a free constant.
    pub fn named(&mut self, scope: &Scope, route: &Route) -> Option<BigInt> {
        let program = self.program;
        match Some(program.resolve(scope, route, Namespace::Value)).filter(|_| self.guesses)? {
            Def::Constant(index) => {
                self.value(&program.constants[index].scope, &program.constants[index].syntax.expr)
            }
            Def::UnannotatedConstant(index) => {
                let (module, expr) = &program.index.constants[index];
                self.value(&Scope::at(module), expr)
            }
            _ => None,
        }
    }

    fn value(&mut self, scope: &Scope, expr: &Expr) -> Option<BigInt> {
        self.steps += 1;
        let value = match Some(unwrapped(expr)).filter(|_| self.steps <= MAX_STEPS)? {
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(it), .. }) => {
                it.base10_digits().parse().ok()
            }
            Expr::Unary(syn::ExprUnary { op: syn::UnOp::Neg(_), expr, .. }) => {
                self.operand(scope, expr).map(|value| -value)
            }
            Expr::Path(it) if it.qself.is_none() => self.named(scope, &Route::of(&it.path)),
            Expr::Binary(it) => {
                let operator = match it.op {
                    BinOp::Add(_) => Arithmetic::Add,
                    BinOp::Sub(_) => Arithmetic::Sub,
                    BinOp::Mul(_) => Arithmetic::Mul,
                    BinOp::Div(_) => Arithmetic::Div,
                    // Bits that are shifted out are lost silently, so the result is a guess.
                    BinOp::Shl(_) if self.guesses => Arithmetic::Shl,
                    _ => return None,
                };
                apply(operator, self.operand(scope, &it.left)?, self.operand(scope, &it.right)?)
            }
            _ => None,
        };
        value.filter(|value| value.bits() <= 128)
    }

    /// Only the whole value is checked against its type, so a shift inside it must fit any type.
    fn operand(&mut self, scope: &Scope, expr: &Expr) -> Option<BigInt> {
        let is_shift =
            matches!(unwrapped(expr), Expr::Binary(it) if matches!(it.op, BinOp::Shl(_)));
        self.value(scope, expr).filter(|value| !is_shift || value.bits() < 8)
    }
}

/// The expression inside any parentheses and braces.
fn unwrapped(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(it) => unwrapped(&it.expr),
        Expr::Paren(it) => unwrapped(&it.expr),
        Expr::Block(it) if let [syn::Stmt::Expr(tail, None)] = &it.block.stmts[..] => {
            unwrapped(tail)
        }
        other => other,
    }
}

impl Scope {
    /// Whether a generic argument is a constant, not a type.
    pub(super) fn is_constant(&self, argument: &Ty) -> bool {
        match argument {
            Ty::Param(index) => self.generics[*index as usize].constant.is_some(),
            other => matches!(other, Ty::Const(_)),
        }
    }

    /// The index and type of the constant parameter that a path names.
    pub fn constant_parameter(&self, path: &syn::Path) -> Option<(u32, super::IntTy)> {
        let wanted = name(path.get_ident()?);
        let index = self.generics.iter().rposition(|param| param.name == wanted)?;
        Some((index as u32, self.generics[index].constant?))
    }
}
