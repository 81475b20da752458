//! The bodies of models.

use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{BinOp, Expr, Pat, Stmt, Token, UnOp};

use super::super::super::build::{NONE, SOME};
use super::super::model::{Body, Callee, Primitive, Shape, Term, Variable};
use super::signature::Generics;
use super::unknown;
use crate::types::tree::{ArenaMethod, Arithmetic, Builtin, Cell, Comparison, Hashed, Raw, Vector};
use crate::types::{AdtId, Mutability, Route};

pub fn read(
    generics: &mut Generics,
    params: Vec<String>,
    closures: &[String],
    block: &syn::Block,
) -> syn::Result<Body> {
    if let [Stmt::Expr(Expr::Macro(it), None)] = &block.stmts[..]
        && it.mac.path.is_ident("primitive")
        && closures.is_empty()
    {
        return Ok(Body::Primitive(primitive(&it.mac)?));
    }
    let variables = params.len();
    let names = params.into_iter().zip(0..).collect();
    let term = Reader { generics, closures, names, variables }.block(&block.stmts)?;
    // The user's closure is checked where it is called, and leaves its facts for rustc there.
    let calls = |index| {
        term.count(&|it| matches!(it, Term::Call(Callee::Closure(called), _) if *called == index))
    };
    if (0..closures.len()).any(|index| calls(index) != 1) {
        return Err(syn::Error::new_spanned(block, "each closure must be called in one place"));
    }
    // Closures run in place, so one would see changes that the other made after its `move`.
    if most_closures(&term) > 1 {
        return Err(syn::Error::new_spanned(block, "no path may call two closures"));
    }
    Ok(Body::Code(term))
}

/// How many closures one path through a term calls at most.
fn most_closures(term: &Term) -> usize {
    let mut inside = term.children().into_iter().map(most_closures);
    match term {
        Term::If(..) | Term::Match(..) => inside.next().unwrap_or(0) + inside.max().unwrap_or(0),
        Term::Call(Callee::Closure(_), _) => 1 + inside.sum::<usize>(),
        _ => inside.sum(),
    }
}

/// The name of a pattern that is only that.
pub fn plain_name(syntax: &Pat) -> syn::Result<String> {
    match syntax {
        Pat::Ident(syn::PatIdent {
            by_ref: None, mutability: None, subpat: None, ident, ..
        }) => Ok(ident.to_string()),
        other => unknown(other),
    }
}

struct Reader<'r> {
    generics: &'r mut Generics,
    closures: &'r [String],
    /// The variables in scope, the innermost last.
    names: Vec<(String, Variable)>,
    variables: usize,
}

impl Reader<'_> {
    fn block(&mut self, stmts: &[Stmt]) -> syn::Result<Term> {
        match stmts {
            [] => Ok(Term::Tuple(Vec::new())),
            [Stmt::Expr(tail, None)] => self.term(tail),
            [Stmt::Expr(first, _), rest @ ..] => {
                Ok(Term::Sequence(self.boxed(first)?, self.block(rest)?.into()))
            }
            [Stmt::Local(local), rest @ ..] => {
                let Some(syn::LocalInit { expr, diverge: None, .. }) = &local.init else {
                    return unknown(local);
                };
                plain_name(&local.pat)?;
                let value = self.boxed(expr)?;
                Ok(Term::Match(value, vec![self.arm(&local.pat, |this| this.block(rest))?]))
            }
            [other, ..] => unknown(other),
        }
    }

    fn term(&mut self, syntax: &Expr) -> syn::Result<Term> {
        Ok(match syntax {
            Expr::Paren(it) => self.term(&it.expr)?,
            Expr::Block(it) if it.label.is_none() => self.block(&it.block.stmts)?,
            Expr::Unsafe(it) => self.block(&it.block.stmts)?,
            Expr::Lit(it) => match &it.lit {
                syn::Lit::Bool(it) => Term::Bool(it.value),
                syn::Lit::Int(it) if it.suffix().is_empty() => Term::Int(it.base10_parse()?),
                other => return unknown(other),
            },
            Expr::Path(it) => {
                let name = Route::of(&it.path).to_string();
                match (self.names.iter().rfind(|(known, _)| *known == name), variant(&it.path)) {
                    (Some((_, variable)), _) => Term::Variable(*variable),
                    (None, Some((id, index))) => Term::Variant(id, index, Vec::new()),
                    (None, None) if name == "PhantomData" => Term::Marker,
                    (None, None) => return unknown(it),
                }
            }
            Expr::Tuple(it) => Term::Tuple(self.terms(&it.elems)?),
            Expr::Reference(it) => {
                Term::Borrow(Mutability::of(it.mutability.is_some()), self.boxed(&it.expr)?)
            }
            Expr::Index(it) => Term::Index(self.boxed(&it.expr)?, self.boxed(&it.index)?),
            Expr::Unary(it) => match (&it.op, self.term(&it.expr)?) {
                (UnOp::Deref(_), operand) => Term::Deref(operand.into()),
                (UnOp::Neg(_), Term::Int(value)) => Term::Int(-value),
                (UnOp::Neg(_), operand) => Term::Neg(operand.into()),
                _ => return unknown(it),
            },
            Expr::Cast(it) => Term::Cast(self.boxed(&it.expr)?, self.generics.ty(&it.ty)?),
            Expr::Binary(it) => {
                Term::Compare(comparison(&it.op)?, self.boxed(&it.left)?, self.boxed(&it.right)?)
            }
            Expr::Assign(it) => Term::Assign(self.boxed(&it.left)?, self.boxed(&it.right)?),
            Expr::If(it) => Term::If(
                self.boxed(&it.cond)?,
                self.block(&it.then_branch.stmts)?.into(),
                match &it.else_branch {
                    Some((_, otherwise)) => self.boxed(otherwise)?,
                    None => Term::Tuple(Vec::new()).into(),
                },
            ),
            Expr::Match(it) => {
                let scrutinee = self.boxed(&it.expr)?;
                let arms = it.arms.iter().map(|arm| self.arm(&arm.pat, |it| it.term(&arm.body)));
                Term::Match(scrutinee, arms.collect::<syn::Result<_>>()?)
            }
            Expr::Call(it) => self.call(it)?,
            Expr::MethodCall(it) if it.turbofish.is_none() => {
                let args = self.terms([&*it.receiver].into_iter().chain(&it.args))?;
                Term::Call(Callee::Method(it.method.to_string()), args)
            }
            Expr::Macro(it) => self.macro_call(&it.mac)?,
            other => return unknown(other),
        })
    }

    fn boxed(&mut self, syntax: &Expr) -> syn::Result<Box<Term>> {
        self.term(syntax).map(Box::new)
    }

    fn terms<'e>(&mut self, list: impl IntoIterator<Item = &'e Expr>) -> syn::Result<Vec<Term>> {
        list.into_iter().map(|syntax| self.term(syntax)).collect()
    }

    fn call(&mut self, syntax: &syn::ExprCall) -> syn::Result<Term> {
        let Expr::Path(syn::ExprPath { qself: None, path, .. }) = &*syntax.func else {
            return unknown(syntax);
        };
        if path.segments.iter().any(|segment| !segment.arguments.is_none()) {
            return unknown(path);
        }
        let (route, args) = (Route::of(path), self.terms(&syntax.args)?);
        if let Some((id, index)) = variant(path) {
            return Ok(Term::Variant(id, index, args));
        }
        let callee = match &route.segments[..] {
            [name] => match self.closures.iter().position(|known| known == name) {
                Some(index) => Callee::Closure(index),
                None => return unknown(path),
            },
            [prefix, name] => match (self.generics.named(prefix, None), name.as_str()) {
                (Some(ty), "default") => Callee::Default(ty),
                (Some(ty), "clone") => Callee::Clone(ty),
                (Some(ty), _) => Callee::Associated(ty, name.clone()),
                (None, _) => Callee::Free(route.to_string()),
            },
            _ => return unknown(path),
        };
        Ok(Term::Call(callee, args))
    }

    fn macro_call(&mut self, mac: &syn::Macro) -> syn::Result<Term> {
        if mac.path.is_ident("matches") {
            let (scrutinee, pattern) = mac.parse_body_with(|input: ParseStream| {
                let (scrutinee, _): (Expr, Token![,]) = (input.parse()?, input.parse()?);
                Ok((scrutinee, Pat::parse_multi(input)?))
            })?;
            let scrutinee = self.boxed(&scrutinee)?;
            let hit = self.arm(&pattern, |_| Ok(Term::Bool(true)))?;
            return Ok(Term::Match(scrutinee, vec![hit, (Shape::Wild, Term::Bool(false))]));
        }
        let args = mac.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)?;
        let callee = match (Route::of(&mac.path).last(), args.first().and_then(text)) {
            ("fail", Some(message)) => Callee::Panic(message),
            ("undefined", Some(message)) => Callee::Unreachable(message),
            _ => return unknown(mac),
        };
        Ok(Term::Call(callee, self.terms(args.iter().skip(1))?))
    }

    /// A pattern, and a body that sees its variables.
    fn arm(
        &mut self,
        pattern: &Pat,
        body: impl FnOnce(&mut Self) -> syn::Result<Term>,
    ) -> syn::Result<(Shape, Term)> {
        let outside = self.names.len();
        let arm = (self.shape(pattern)?, body(self)?);
        self.names.truncate(outside);
        Ok(arm)
    }

    fn shape(&mut self, syntax: &Pat) -> syn::Result<Shape> {
        let (path, fields) = match syntax {
            Pat::Wild(_) => return Ok(Shape::Wild),
            Pat::Or(it) => {
                let (variables, cases) = (self.variables, self.shapes(&it.cases)?);
                return if variables == self.variables {
                    Ok(Shape::Or(cases))
                } else {
                    unknown(it)
                };
            }
            Pat::Ident(it) if it.ident != "None" => {
                self.names.push((plain_name(syntax)?, self.variables));
                self.variables += 1;
                return Ok(Shape::Binding(self.variables - 1));
            }
            Pat::Ident(it) => (it.ident.clone().into(), Vec::new()),
            Pat::Path(it) => (it.path.clone(), Vec::new()),
            Pat::TupleStruct(it) => (it.path.clone(), self.shapes(&it.elems)?),
            other => return unknown(other),
        };
        match variant(&path) {
            Some((id, index)) => Ok(Shape::Variant(id, index, fields)),
            None => unknown(syntax),
        }
    }

    fn shapes<'p>(&mut self, list: impl IntoIterator<Item = &'p Pat>) -> syn::Result<Vec<Shape>> {
        list.into_iter().map(|syntax| self.shape(syntax)).collect()
    }
}

fn variant(path: &syn::Path) -> Option<(AdtId, usize)> {
    Some(match Route::of(path).to_string().as_str() {
        "None" => (AdtId::OPTION, NONE),
        "Some" => (AdtId::OPTION, SOME),
        "Ok" => (AdtId::RESULT, 0),
        "Err" => (AdtId::RESULT, 1),
        "Ordering::Less" => (AdtId::ORDERING, 0),
        "Ordering::Equal" => (AdtId::ORDERING, 1),
        "Ordering::Greater" => (AdtId::ORDERING, 2),
        _ => return None,
    })
}

fn comparison(syntax: &BinOp) -> syn::Result<Comparison> {
    Ok(match syntax {
        BinOp::Eq(_) => Comparison::Eq,
        BinOp::Ne(_) => Comparison::Ne,
        BinOp::Lt(_) => Comparison::Lt,
        BinOp::Le(_) => Comparison::Le,
        BinOp::Gt(_) => Comparison::Gt,
        BinOp::Ge(_) => Comparison::Ge,
        other => return unknown(other),
    })
}

fn text(syntax: &Expr) -> Option<String> {
    match syntax {
        Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(it), .. }) => Some(it.value()),
        _ => None,
    }
}

/// Reads the first argument of `primitive!`. The second is for rustc.
fn primitive(mac: &syn::Macro) -> syn::Result<Primitive> {
    let args = mac.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)?;
    let (name, detail) = match args.first() {
        Some(Expr::Call(it)) => (word(&it.func), it.args.first()),
        other => (other.and_then(word), None),
    };
    let (message, operator) = (detail.and_then(text), detail.and_then(word));
    macro_rules! variant {
        ($kind:ident: $($variant:ident)*) => {
            match operator.as_deref() {
                $(Some(stringify!($variant)) => $kind::$variant,)*
                _ => return unknown(mac),
            }
        };
    }
    match name.as_deref() {
        Some("MaybeUninit") => {
            let op = variant!(Cell: New Uninit Zeroed Write Pointer Into Read Borrow Drop);
            return Ok(Primitive::Builtin(Builtin::MaybeUninit(op)));
        }
        Some("Arena") => {
            let op = variant!(ArenaMethod: Capacity Reserve Shrink Pop Truncate Swap Insert Remove);
            return Ok(Primitive::Builtin(Builtin::Arena(op)));
        }
        Some("Vector") => {
            let op = variant!(Vector: Len Item Slice Clone Reserve Push Pop Insert Remove Truncate
                Swap Reverse);
            return Ok(Primitive::Builtin(Builtin::Vector(op)));
        }
        Some("Raw") => {
            let op = variant!(Raw: Read Write Replace Drop Retype Alloc Dealloc OutOfMemory);
            return Ok(Primitive::Builtin(Builtin::Raw(op)));
        }
        _ => {}
    }
    let operator = operator.as_deref().and_then(arithmetic);
    macro_rules! builtins {
        ($name:expr; $($builtin:ident)*) => {
            match $name {
                $(stringify!($builtin) => Builtin::$builtin,)*
                _ => return unknown(mac),
            }
        };
    }
    Ok(match (name.unwrap_or_default().as_str(), message, operator) {
        ("Cast", ..) => Primitive::Cast,
        ("MapWithHasher", ..) => Primitive::MapWithHasher,
        ("MapWithCapacity", ..) => Primitive::MapWithCapacity,
        ("MapHasher", ..) => Primitive::Builtin(Builtin::Map(Hashed::Hasher)),
        ("MapCapacity", ..) => Primitive::Builtin(Builtin::Map(Hashed::Capacity)),
        ("MapRehash", ..) => Primitive::Builtin(Builtin::Map(Hashed::Rehash)),
        ("Unknown", ..) => Primitive::Unknown,
        ("Panic", Some(message), _) => Primitive::Panic(message),
        ("Unreachable", Some(message), _) => Primitive::Unreachable(message),
        ("Checked", _, Some(operator)) => Primitive::Builtin(Builtin::Checked(operator)),
        ("Wrapping", _, Some(operator)) => Primitive::Builtin(Builtin::Wrapping(operator)),
        ("Saturating", _, Some(operator)) => Primitive::Builtin(Builtin::Saturating(operator)),
        (name, ..) => Primitive::Builtin(builtins!(name;
            Null IsNull NonNullNew BoxNew IntoRaw FromRaw Replace Swap Forget Drop Cmp Min Max
            ArenaNew ArenaLen ArenaPush MapNew MapLen MapContains MapGet MapInsert MapRemove
            MapClear)),
    })
}

fn word(syntax: &Expr) -> Option<String> {
    let Expr::Path(it) = syntax else { return None };
    it.path.get_ident().map(ToString::to_string)
}

fn arithmetic(name: &str) -> Option<Arithmetic> {
    Some(match name {
        "Add" => Arithmetic::Add,
        "Sub" => Arithmetic::Sub,
        "Mul" => Arithmetic::Mul,
        "Div" => Arithmetic::Div,
        "Rem" => Arithmetic::Rem,
        _ => return None,
    })
}
