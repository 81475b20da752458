//! Calls of unannotated code, whose result types are guessed from the source files.

use super::call::{Argument, Call};
use super::loops::bare;
use super::method::BORROWS;
use super::overload::{Overloads, written_through};
use super::unread::consumer_result;
use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::evidence::Adjustment;
use crate::types::extent::name;
use crate::types::index::{Def, Impl, Namespace};
use crate::types::traits::TraitMethod;
use crate::types::tree::{Builtin, Expr, ExprKind};
use crate::types::{Checked, Mutability, Route, Scope, Ty};

/// Methods that usually take `&self`. rustc confirms it of each call.
pub const READERS: [&str; 19] = [
    "as_bytes",
    "as_slice",
    "as_str",
    "borrow",
    "build_hasher",
    "capacity",
    "clone",
    "contains",
    "contains_key",
    "eq",
    "fmt",
    "hash",
    "hash_one",
    "is_empty",
    "iter",
    "len",
    "ne",
    "to_owned",
    "to_string",
];

impl<'a> Checker<'a> {
    pub(super) fn unknown(&mut self, name: &str, args: Vec<Expr>, ty: Ty, loc: Loc) -> Expr {
        self.unknown_calls += 1;
        Expr::new(ty, loc, ExprKind::unknown(name, args))
    }

    pub(super) fn unknown_function(
        &mut self,
        def: &Def,
        written: Route,
        call: Call,
    ) -> Checked<Expr> {
        let name = &written.to_string();
        let hint = match def {
            Def::UnannotatedFunction(index) => {
                let (module, signature) = &self.program.index.functions[*index];
                self.hinted(Scope::at(module), signature, None)
            }
            Def::UnannotatedType(index) => {
                let ty = self.program.reader(call.loc).unannotated(*index, Vec::new());
                Some((Vec::new(), self.fill_holes(&ty)))
            }
            _ => None,
        };
        let signature = match def {
            Def::UnannotatedFunction(index) => Some(&self.program.index.functions[*index].1),
            _ => None,
        };
        let mut call = declared_as(self.unknown_call(name, hint, call)?, signature);
        if let ExprKind::Unknown { may_be_alias, .. } = &mut call.kind {
            *may_be_alias =
                matches!(def, Def::Unknown | Def::UnannotatedConstant(_) | Def::UnannotatedValue)
                    || signature.is_some()
                        && self.program.hideable(self.scope, written, Namespace::Value).is_some();
        }
        Ok(call)
    }

    /// `Type::name(..)`.
    pub(super) fn unknown_associated(&mut self, owner: &Ty, call: Call) -> Checked<Expr> {
        let is_constructor = ["new", "default", "from", "with_capacity"]
            .contains(&call.name.as_str())
            || call.name.starts_with(char::is_uppercase);
        let bound = self.program.traits().method(self.scope, &self.resolved(owner), &call.name);
        let hint = bound
            .map(|method| method.instantiate(self))
            .or_else(|| self.hinted_method(owner, &call))
            .or_else(|| is_constructor.then(|| (Vec::new(), owner.clone())));
        let signature = self.declaration(owner, &call.name);
        let name = format!("{}::{}", self.show(owner), call.name);
        Ok(declared_as(self.unknown_call(&name, hint, call)?, signature))
    }

    /// `steps` are the types that the receiver dereferences to. `absent` becomes what rustc must
    /// confirm of the way in which the method takes it.
    pub(super) fn unknown_method(
        &mut self,
        receiver: Expr,
        steps: &[Ty],
        mut call: Call,
        absent: &mut Vec<Adjustment>,
    ) -> Checked<Expr> {
        let owner = &steps[steps.len() - 1];
        // These methods of a map neither panic nor give a way to change it later.
        if matches!(owner, Ty::HashMap(..))
            && ["iter", "keys", "retain", "values"].contains(&&*call.name)
        {
            self.unread.may_stand_in(call.loc);
        }
        self.refuse_unmodelled(owner, &call)?;
        let (_, declared) = self.hinted_methods(owner, &call.name).next().unzip();
        let (traits, this) = (self.program.traits(), self.resolved(owner));
        let bound = traits.method(self.scope, &this, &call.name).or_else(|| {
            // The type that is due says more than a trait that merely is in scope.
            let is_open =
                call.hint.as_ref().is_none_or(|it| self.is_free(it) || self.is_integer(it));
            traits
                .method_in_scope(self.scope, &this, &call.name)
                .filter(|_| is_open && declared.is_none())
        });
        let reads = match (&bound, declared.and_then(syn::Signature::receiver)) {
            (Some(method), _) => method.takes_shared_self,
            (None, Some(receiver)) => {
                matches!(receiver.kind, syn::ReceiverKind::Reference(_, _, None))
            }
            (None, None) => READERS.contains(&call.name.as_str()),
        };
        absent.clear();
        let receiver = if reads {
            for (derefs, step) in steps.iter().enumerate() {
                let is_shared = matches!(step, Ty::Ref(Mutability::Shared, _));
                let others = BORROWS
                    .into_iter()
                    .filter(|borrow| borrow.map_or(!is_shared, |it| it == Mutability::Mutable));
                absent.extend(others.map(|borrow| Adjustment { derefs, borrow }));
                if is_shared {
                    // Nothing beyond a shared reference can be changed.
                    break;
                }
            }
            (1..steps.len()).fold(receiver, |place, _| self.deref(place)).borrow(Mutability::Shared)
        } else {
            self.lend(receiver)?
        };
        call.args.push_front(Argument::Checked(receiver.into()));
        let hint = bound
            .map(|method| method.instantiate(self))
            .or_else(|| self.hinted_method(owner, &call))
            .or_else(|| Some((Vec::new(), self.usual_result(owner, &call.name)?)))
            .or_else(|| Some((Vec::new(), consumer_result(self, &call.name, &call.turbofish)?)));
        let signature = self.declaration(owner, &call.name);
        Ok(declared_as(self.unknown_call(&call.name.clone(), hint, call)?, signature))
    }

    /// The signature of a method, if the source files show just one that it could be.
    fn declaration(&self, owner: &Ty, wanted: &str) -> Option<&'a syn::Signature> {
        let is_abstract = matches!(owner, Ty::Param(_)) || *owner == Ty::opaque("dyn");
        let in_traits = self.program.index.trait_methods.iter();
        let found: Vec<_> = match is_abstract {
            true => in_traits.filter(|it| name(&it.ident) == wanted).collect(),
            false => self.hinted_methods(owner, wanted).map(|(_, signature)| signature).collect(),
        };
        found.first().copied().filter(|_| found.len() == 1)
    }

    /// A receiver, in the most powerful way in which a method could take it.
    pub(super) fn lend(&mut self, mut receiver: Expr) -> Checked<Expr> {
        let lends = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, _));
        let ty = self.resolved(&receiver.ty);
        if !receiver.is_place() {
            Ok(receiver)
        } else if self.place_calls.is_behind(&receiver) {
            written_through(receiver.loc)
        } else if self.is_mutable(&receiver) {
            Overloads(self).make_mutable(&mut receiver)?;
            Ok(receiver.borrow(Mutability::Mutable))
        } else if lends(&ty) {
            Ok(self.reborrow(receiver))
        } else if self.program.mentions(&ty, &lends) {
            let message = "an unannotated method could write through the `&mut` inside this value";
            refuse(
                receiver.loc,
                message,
                "annotate the method, or call it as `Type::method(value)`",
            )
        } else {
            Ok(receiver.borrow(Mutability::Shared))
        }
    }

    pub(super) fn is_mutable(&self, place: &Expr) -> bool {
        match &place.kind {
            ExprKind::Local(local) => self.locals[local.0 as usize].mutable,
            ExprKind::Field(base, _) | ExprKind::Index(base, _) => self.is_mutable(base),
            ExprKind::Deref(element)
                if let ExprKind::Builtin(Builtin::ArrayElement, args) = &element.kind
                    && let ExprKind::Borrow(_, array) = &args[1].kind =>
            {
                self.is_mutable(array)
            }
            ExprKind::Deref(pointer) => match self.shallow(&pointer.ty) {
                Ty::Ref(mutability, _) | Ty::Raw(mutability, _) => {
                    mutability == Mutability::Mutable
                }
                _ => self.is_mutable(pointer),
            },
            _ => true,
        }
    }

    /// On a modelled type an unknown method may panic, alias or write, so it is no harmless call.
    pub(super) fn refuse_unmodelled(&self, owner: &Ty, call: &Call) -> Checked<()> {
        let name = call.name.as_str();
        let is_modelled = match self.shallow(owner) {
            Ty::Adt(id, _) => id.is_builtin(),
            Ty::Param(_) | Ty::Tuple(_) => false,
            Ty::Int(int) => !int.non_zero,
            Ty::Opaque(..) if name.starts_with("unwrap_or") => false,
            Ty::Opaque(..) => name.starts_with("unwrap") || name.starts_with("expect"),
            _ => true,
        };
        if !is_modelled || ["clone", "fmt", "hash", "to_string"].contains(&name) {
            return Ok(());
        }
        refuse(
            call.loc,
            format!("`{name}` on `{}` is not supported", self.show(owner)),
            "use `match` and the methods that the manual lists; a value from unannotated code needs its type given with `let`",
        )
    }

    pub(super) fn unknown_call(
        &mut self,
        name: &str,
        hint: Option<(Vec<Ty>, Ty)>,
        mut call: Call,
    ) -> Checked<Expr> {
        let (inputs, result) = hint.unwrap_or_else(|| (Vec::new(), self.fresh()));
        let mut args = Vec::new();
        while let Some(argument) = call.args.pop_front() {
            let value = match argument {
                // Its type is up to the callee, and its value is of no use.
                Argument::Written(syntax) if is_literal(syntax) => Expr::new(
                    Ty::opaque("_"),
                    crate::types::extent::of_expr(syntax),
                    ExprKind::Arbitrary,
                ),
                other => {
                    let value = self.operand(other, None)?;
                    inputs.get(args.len()).map(|input| self.try_unify(&value.ty, input));
                    self.reborrow(value)
                }
            };
            args.push(value);
        }
        call.end().map(|()| self.unknown(name, args, result, call.loc))
    }

    fn usual_result(&mut self, owner: &Ty, name: &str) -> Option<Ty> {
        let element = match owner {
            Ty::Opaque(name, arguments) if name == "Vec" => arguments.first(),
            _ => None,
        };
        Some(match name {
            "len" | "capacity" => self.int("usize"),
            "contains" | "contains_key" | "eq" | "ne" | "is_empty" => Ty::Bool,
            "clone" if *owner != Ty::opaque("str") => owner.clone(),
            "to_string" => Ty::opaque("String"),
            "pop" => Ty::option(element?.clone()),
            "first" | "last" => Ty::option(Ty::reference(Mutability::Shared, element?.clone())),
            _ => return None,
        })
    }

    /// The functions of this name that the source files show for a type, annotated or not.
    pub(super) fn hinted_methods(
        &self,
        owner: &Ty,
        wanted: &str,
    ) -> impl Iterator<Item = (&'a Impl, &'a syn::Signature)> + use<'a> {
        let (program, head) = (self.program, |ty: &Ty| ty.map(|_| Ty::Never));
        let mut found = Vec::new();
        for block in &program.index.impls {
            let signature = block.item.items.iter().find_map(|item| match item {
                syn::ImplItem::Fn(function) if name(&function.sig.ident) == wanted => {
                    Some(&function.sig)
                }
                _ => None,
            });
            let Some(signature) = signature else { continue };
            let mut scope = Scope::at(&block.module);
            program.declare_generics(&mut scope, &block.item.generics);
            let ty = program.reader(Loc::default()).ty(&scope, &block.item.self_ty);
            if ty.is_ok_and(|ty| head(&ty) == head(owner) || matches!(ty, Ty::Param(_))) {
                found.push((block, signature));
            }
        }
        found.into_iter()
    }

    fn hinted_method(&mut self, owner: &Ty, call: &Call) -> Option<(Vec<Ty>, Ty)> {
        let (block, signature) = self.hinted_methods(owner, &call.name).next()?;
        let mut scope = Scope::at(&block.module);
        self.program.add_generics(&mut scope, &block.item.generics);
        scope.self_ty = self.program.reader(call.loc).complete(&scope, &block.item.self_ty).ok();
        self.hinted(scope, signature, Some(owner))
    }

    /// The parameter and result types of an unannotated function.
    fn hinted(
        &mut self,
        mut scope: Scope,
        syntax: &syn::Signature,
        owner: Option<&Ty>,
    ) -> Option<(Vec<Ty>, Ty)> {
        let signature = self.program.signature(&mut scope, syntax, &[], false).ok()?;
        let generics: Vec<_> = scope.generics.iter().map(|_| self.fresh()).collect();
        if let (Some(declared), Some(owner)) = (&scope.self_ty, owner) {
            self.try_unify(&declared.substitute(&generics), owner);
        }
        let inputs = signature.params.iter().map(|param| param.ty.substitute(&generics));
        Some((inputs.collect(), signature.result.substitute(&generics)))
    }
}

impl TraitMethod {
    /// Its parameter and result types at a call.
    pub(super) fn instantiate(self, checker: &mut Checker) -> (Vec<Ty>, Ty) {
        let generics: Vec<_> =
            self.arguments.into_iter().map(|it| it.unwrap_or_else(|| checker.fresh())).collect();
        let at_call =
            |ty: &Ty| checker.program.traits().normalize(checker.scope, &ty.substitute(&generics));
        let inputs = self.signature.params.iter().map(|param| at_call(&param.ty));
        (inputs.collect(), at_call(&self.signature.result))
    }
}

fn declared_as(mut call: Expr, signature: Option<&syn::Signature>) -> Expr {
    if let ExprKind::Unknown { is_declared, .. } = &mut call.kind {
        *is_declared = signature.is_some();
    }
    call
}

pub(super) fn is_literal(syntax: &syn::Expr) -> bool {
    match bare(syntax) {
        syn::Expr::Lit(literal) => literal.attrs.is_empty(),
        syn::Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Neg(_)) && is_literal(&unary.expr),
        _ => false,
    }
}
