//! Calls of functions that have a contract in an `extern_spec!`. Each becomes a call of the trusted
//! proxy, with facts by which rustc confirms that it is a call of that very function.

use super::Checker;
use super::call::{Argument, Call};
use super::method::{BORROWS, adjust};
use super::path::{Meaning, last_arguments};
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact};
use crate::types::foreign::{Foreign, absolute, proxies};
use crate::types::index::Namespace;
use crate::types::tree::Expr;
use crate::types::{Checked, FnId, Route, Ty};

/// The proxy for a call through a path.
pub struct ByPath {
    proxy: FnId,
    /// The type before the last `::`, with the one that the `impl` declares.
    owner: Option<(Ty, Ty)>,
    /// That the path, or its type, is the one in the declaration.
    name: Option<Fact>,
}

impl ByPath {
    pub fn find(
        checker: &Checker,
        callee: &syn::ExprPath,
        meaning: &Meaning,
        call: &Call,
    ) -> Option<ByPath> {
        let (program, scope, loc) = (checker.program, checker.scope, Loc::of(callee));
        let written = Some(Route::of(&callee.path)).filter(|_| callee.qself.is_none())?;
        let mut candidates = proxies(program, scope, &call.name);
        if candidates.is_empty() {
            return None;
        }
        let (written, namespace) = match meaning {
            Meaning::Associated(_) => (written.parent()?, Namespace::Type),
            _ => (written, Namespace::Value),
        };
        let path =
            absolute(program, scope, &written, namespace).map_or(Vec::new(), |it| it.segments);
        candidates.sort_by_key(|(_, foreign)| !foreign.is_at(&path));
        let names = |foreign: &Foreign| {
            let route = foreign.route.clone().filter(|_| foreign.is_named(&path))?;
            Some(Fact::Name { loc, written: written.clone(), route })
        };
        candidates.into_iter().find_map(|(proxy, foreign)| {
            match (meaning, &foreign.owner) {
                (Meaning::Library(_) | Meaning::Unannotated(_), None) => {
                    Some(ByPath { proxy, owner: None, name: Some(names(foreign)?) })
                }
                // rustc is asked only which type a path names, and not with what arguments.
                (Meaning::Associated(ty), Some(declared)) if foreign.is_for_every_instance() => {
                    let ty = owner_of_path(checker, ty, call);
                    let name = match foreign.route {
                        Some(_) => Some(names(foreign)?),
                        None => None,
                    };
                    let has_its_form = match (declared, &ty) {
                        (Ty::Opaque(..), Ty::Opaque(..)) => true,
                        _ => fits(checker, declared, &ty),
                    };
                    has_its_form.then(|| ByPath {
                        proxy,
                        owner: Some((ty, declared.clone())),
                        name,
                    })
                }
                _ => None,
            }
        })
    }

    pub fn call(
        self,
        checker: &mut Checker,
        callee: &syn::ExprPath,
        mut call: Call,
    ) -> Checked<Expr> {
        checker.facts.extend(self.name);
        call.turbofish = checker.turbofish(last_arguments(&callee.path))?;
        let generics = instance(checker, self.proxy, self.owner.as_ref(), call.loc)?;
        if self.owner.is_some() {
            let (loc, token) = (Loc::of(callee), call.token);
            checker.facts.push(Fact::ForeignPath { loc, token, proxy: self.proxy });
        }
        checker.call_function(self.proxy, generics, call)
    }
}

/// The proxy for a method call.
pub struct ByReceiver {
    proxy: FnId,
    /// The type that the receiver leads to, with the one that the `impl` declares.
    owner: (Ty, Ty),
    /// How many dereferences lead to that type.
    depth: usize,
    adjustment: Adjustment,
    /// The forms of the receiver that rustc tries first.
    absent: Vec<Adjustment>,
}

impl ByReceiver {
    pub fn find(checker: &Checker, receiver: &Ty, name: &str) -> Option<ByReceiver> {
        let mut methods = proxies(checker.program, checker.scope, name);
        methods.retain(|(_, foreign)| foreign.is_method);
        let first = (!methods.is_empty()).then(|| checker.shallow(receiver));
        let steps = std::iter::successors(first, |ty| Some(checker.shallow(&checker.pointee(ty)?)));
        let (steps, mut absent): (Vec<Ty>, _) = (steps.collect(), Vec::new());
        let path = path_of(steps.last()?);
        methods.sort_by_key(|(_, foreign)| !foreign.is_at(&path));
        for (derefs, step) in steps.into_iter().enumerate() {
            for borrow in BORROWS {
                let adjustment = Adjustment { derefs, borrow };
                for &(proxy, foreign) in &methods {
                    let signature = checker.program.function(proxy).signature.as_ref().ok()?;
                    let (ty, depth) = match (&signature.params.first()?.ty, borrow, &step) {
                        (Ty::Ref(takes, _), Some(given), _) if *takes == given => (&step, derefs),
                        (Ty::Ref(takes, _), None, Ty::Ref(given, ty)) if takes == given => {
                            (&**ty, derefs + 1)
                        }
                        (Ty::Ref(..), ..) | (_, Some(_), _) => continue,
                        (_, None, _) => (&step, derefs),
                    };
                    let owner = (checker.shallow(ty), foreign.owner.clone()?);
                    if is_owner(checker, foreign, &owner.1, &owner.0) {
                        return Some(ByReceiver { proxy, owner, depth, adjustment, absent });
                    }
                }
                absent.push(adjustment);
            }
        }
        None
    }

    /// `loc` is the place of the receiver.
    pub fn call(
        self,
        checker: &mut Checker,
        receiver: Expr,
        loc: Loc,
        mut call: Call,
    ) -> Checked<Expr> {
        let ByReceiver { proxy, owner, depth, adjustment, absent } = self;
        let (ty, token) = (receiver.ty.clone(), call.token);
        let receiver = adjust(checker, receiver, adjustment, token)?;
        call.args.push_front(Argument::Checked(receiver.into()));
        let generics = instance(checker, proxy, Some(&owner), loc)?;
        let value = checker.call_function(proxy, generics, call)?;
        checker.facts.push(Fact::Method { receiver: loc, ty, name: token, absent });
        checker.facts.push(Fact::ForeignMethod { receiver: loc, derefs: depth, token, proxy });
        Ok(value)
    }
}

/// In `Vec::new()` and `HashMap::new()`, only the context can tell an arena or a modelled map.
fn owner_of_path(checker: &Checker, ty: &Ty, call: &Call) -> Ty {
    match (checker.shallow(ty), call.hint.as_ref().map(|hint| checker.shallow(hint))) {
        (Ty::Opaque(name, _), Some(hint @ Ty::Arena(_))) if name == "Vec" => hint,
        (Ty::Opaque(name, _), Some(hint @ Ty::HashMap(..))) if name == "HashMap" => hint,
        (ty, _) => ty,
    }
}

/// New type arguments for a proxy, with those that its owner gives.
fn instance(
    checker: &mut Checker,
    proxy: FnId,
    owner: Option<&(Ty, Ty)>,
    loc: Loc,
) -> Checked<Vec<Ty>> {
    let count = checker.program.function(proxy).scope.generics.len();
    let generics: Vec<Ty> = (0..count).map(|_| checker.fresh()).collect();
    // The two may spell an opaque type differently, and then `unify` would skip its arguments.
    for (ty, declared) in
        owner.iter().flat_map(|it| it.0.children().into_iter().zip(it.1.children()))
    {
        checker.unify(ty, &declared.substitute(&generics), loc)?;
    }
    Ok(generics)
}

/// The path by which the code names an opaque type.
fn path_of(ty: &Ty) -> Vec<String> {
    let Ty::Opaque(name, _) = ty else { return Vec::new() };
    name.trim_start_matches("::").split("::").map(str::to_owned).collect()
}

fn is_owner(checker: &Checker, foreign: &Foreign, declared: &Ty, ty: &Ty) -> bool {
    match (declared, ty) {
        (Ty::Opaque(..), Ty::Opaque(..)) => {
            foreign.is_named(&path_of(ty)) && arguments_fit(checker, declared, ty)
        }
        _ => fits(checker, declared, ty),
    }
}

/// Whether a type is known to be an instance of a declared one. This infers nothing, as rustc would
/// not know of the declaration either.
fn fits(checker: &Checker, declared: &Ty, ty: &Ty) -> bool {
    let (ty, head) = (checker.shallow(ty), |ty: &Ty| ty.map(|_| Ty::Never));
    matches!(declared, Ty::Param(_))
        || head(declared) == head(&ty) && arguments_fit(checker, declared, &ty)
}

fn arguments_fit(checker: &Checker, declared: &Ty, ty: &Ty) -> bool {
    let mut pairs = declared.children().into_iter().zip(ty.children());
    pairs.all(|(declared, ty)| fits(checker, declared, ty))
}
