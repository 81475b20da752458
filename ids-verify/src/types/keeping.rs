//! Whether a callee can keep a reference that it is lent, as far as its signature tells.

use syn::visit::Visit;

use super::index::{Def, Impl, Namespace};
use super::{Program, Route, Scope, Ty};

/// The traits behind comparisons, formatting and the standard names below.
const BRIEF_TRAITS: &str = "Binary Borrow Clone Debug Display Hash LowerExp LowerHex Octal Ord \
    PartialEq PartialOrd Pointer ToOwned UpperExp UpperHex";

/// The functions and operators of the standard library that take references of any lifetime.
const BRIEF: [&str; 27] = [
    "!=",
    "<",
    "<=",
    "==",
    ">",
    ">=",
    "binary_search",
    "borrow",
    "clone",
    "clone_from",
    "cmp",
    "contains",
    "contains_key",
    "ends_with",
    "eq",
    "fmt",
    "ge",
    "get",
    "gt",
    "hash",
    "hash_one",
    "le",
    "lt",
    "ne",
    "partial_cmp",
    "starts_with",
    "to_owned",
];

#[derive(Clone, Debug)]
pub enum Keeping {
    Nothing,
    /// All that it is lent, if it has a value to keep it in.
    Anything,
    /// All that it is lent, in a static if need be.
    Forever,
    Declared {
        /// For each parameter, how many of its references can only last into the result.
        /// A static could keep the others.
        brief: Vec<usize>,
    },
}

impl Keeping {
    /// For a function, macro or operator whose signature is not in the source files.
    pub fn by_name(name: &str) -> Keeping {
        let name = name.rsplit("::").next().unwrap_or(name);
        match name.ends_with('!') || BRIEF.contains(&name) {
            true => Keeping::Nothing,
            false => Keeping::Anything,
        }
    }

    pub fn of(signature: &syn::Signature) -> Keeping {
        let mut all = Lifetimes::default();
        all.visit_generics(&signature.generics);
        signature.inputs.iter().for_each(|input| all.visit_fn_arg(input));
        let is_own = |name: &syn::Lifetime| {
            signature.generics.lifetimes().any(|it| it.lifetime == *name && it.bounds.is_empty())
        };
        // A named lifetime is as good as none if nothing else that the callee gets can have it.
        let is_free = |name: &syn::Lifetime| {
            let uses = signature.inputs.iter().filter(|it| outermost(it) == Some(name)).count();
            is_own(name) && all.named.iter().filter(|it| *it == name).count() == uses + 1
        };
        let is_brief =
            |name: Option<&syn::Lifetime>| name.is_none_or(|it| it.ident == "_" || is_free(it));
        if matches!(&signature.output, syn::ReturnType::Type(_, result) if may_imply_static(result))
        {
            return Keeping::Declared { brief: Vec::new() };
        }
        let count = |input| chain_of(input).into_iter().take_while(|it| is_brief(*it)).count();
        Keeping::Declared { brief: signature.inputs.iter().map(count).collect() }
    }

    /// Whether it may keep one of the `count` references in an argument.
    pub fn may_keep(&self, argument: usize, count: usize) -> bool {
        match self {
            Keeping::Nothing => false,
            Keeping::Anything | Keeping::Forever => count > 0,
            Keeping::Declared { brief, .. } => count > brief.get(argument).copied().unwrap_or(0),
        }
    }

    pub fn is_static(&self) -> bool {
        matches!(self, Keeping::Forever | Keeping::Declared { .. })
    }
}

impl Program {
    /// What a call may keep, where that is more than its name says. On the user's types, the header
    /// of an `impl` can give an operand any lifetime.
    pub fn keeping_on(&self, name: &str, by_name: &Keeping, operands: &[Ty]) -> Option<Keeping> {
        let is_users = |ty: &Ty| match ty {
            Ty::Adt(id, _) => !id.is_builtin(),
            Ty::Opaque(name, _) => !["String", "f32", "f64", "str"].contains(&name.as_str()),
            other => matches!(other, Ty::Param(_)),
        };
        let has_users_type = operands.iter().any(|ty| self.holds(ty, |_| true, is_users));
        if !name.contains(char::is_alphanumeric) {
            return has_users_type.then_some(Keeping::Forever);
        }
        if has_users_type && matches!(by_name, Keeping::Nothing) && self.has_impl_for_lifetime() {
            return Some(Keeping::Forever);
        }
        // A field, or a bound on a type argument, can say `'static` of a reference inside a value.
        let is_users_own = |ty: &Ty| is_users(ty) && self.holds_reference(ty);
        if matches!(by_name, Keeping::Nothing)
            && operands.iter().any(|ty| self.holds(ty, |_| true, is_users_own))
        {
            return Some(Keeping::Forever);
        }
        let [Ty::Ref(_, left), Ty::Ref(_, right)] = operands else { return None };
        if !name.starts_with("PartialEq::") && !name.starts_with("PartialOrd::") {
            return None;
        }
        // The comparison's own borrows of its operands are brief in any case.
        (has_users_type && left != right).then(|| Keeping::Declared { brief: vec![1, 1] })
    }

    /// Whether a result could make a parameter's lifetime `'static` in a way that an alias hides.
    pub fn may_imply_static(&self, result: &Ty) -> bool {
        self.holds(
            result,
            |it| self.pointee(it).is_none(),
            |it| match it {
                Ty::Ref(_, target) => self.holds_reference(target),
                Ty::Adt(id, _) => {
                    self.adt(*id).syntax.iter().any(|it| it.generics.lifetimes().next().is_some())
                }
                other => *other == Ty::Marker,
            },
        )
    }

    /// Whether a standard trait may be implemented for one lifetime only, as in
    /// `impl Display for &'static Key`, or a function asks for that in a `where` clause.
    fn has_impl_for_lifetime(&self) -> bool {
        let is_brief = |block: &&Impl| {
            self.standard_trait_of(block)
                .is_some_and(|name| BRIEF_TRAITS.split(' ').any(|it| it == name))
        };
        let is_for_alias = |block: &Impl| {
            let syn::Type::Path(ty) = &*block.item.self_ty else { return false };
            let def =
                self.resolve(&Scope::at(&block.module), &Route::of(&ty.path), Namespace::Type);
            matches!(def, Def::Alias(_))
        };
        let is_for_lifetime = |block: &syn::ItemImpl| {
            let (mut own, mut arguments, mut bounds) =
                <(Lifetimes, Lifetimes, Lifetimes)>::default();
            own.visit_type(&block.self_ty);
            block.trait_.iter().for_each(|(path, _)| arguments.visit_path(path));
            bounds.visit_generics(&block.generics);
            let is_tied = |it: &syn::Lifetime| it.ident == "static" || own.named.contains(it);
            own.says_static()
                || own.has_reference && block.generics.where_clause.is_some()
                || !own.named.is_empty() && bounds.says_static()
                || own.has_reference && arguments.named.iter().any(is_tied)
        };
        let bounds_reference = |generics: &syn::Generics| {
            generics.where_clause.iter().flat_map(|it| &it.predicates).any(|predicate| {
                let mut bounded = Lifetimes::default();
                if let syn::WherePredicate::Type(it) = predicate
                    && it.lifetimes.is_none()
                {
                    bounded.visit_type(&it.bounded_ty);
                }
                !bounded.named.is_empty()
            })
        };
        let mut blocks = self.index.impls.iter().chain(&self.index.inner_impls).filter(is_brief);
        blocks.any(|it| is_for_lifetime(&it.item) || is_for_alias(it))
            || self.functions.iter().any(|it| {
                bounds_reference(&it.syntax.sig.generics)
                    || it.impl_syntax.iter().any(|outer| bounds_reference(&outer.generics))
            })
    }
}

/// The lifetimes of the references that a parameter starts with, also inside an `Option`.
fn chain_of(input: &syn::FnArg) -> Vec<Option<&syn::Lifetime>> {
    let mut ty = match input {
        syn::FnArg::Typed(typed) => &*typed.ty,
        syn::FnArg::Receiver(receiver) => match &receiver.kind {
            syn::ReceiverKind::Reference(_, name, _) => return vec![name.as_ref()],
            syn::ReceiverKind::Typed(_, ty) => ty,
            _ => return Vec::new(),
        },
    };
    let mut lifetimes = Vec::new();
    loop {
        ty = match ty {
            syn::Type::Reference(it) => {
                lifetimes.push(it.lifetime.as_ref());
                &it.elem
            }
            other if let Some(content) = option_of(other) => content,
            _ => return lifetimes,
        }
    }
}

fn option_of(ty: &syn::Type) -> Option<&syn::Type> {
    let syn::Type::Path(syn::TypePath { qself: None, path, .. }) = ty else { return None };
    let last =
        path.segments.first().filter(|it| it.ident == "Option" && path.segments.len() == 1)?;
    let syn::PathArguments::AngleBracketed(list) = &last.arguments else { return None };
    if let syn::GenericArgument::Type(content) = list.args.first()? { Some(content) } else { None }
}

/// Whether a result could make a parameter's lifetime `'static`, as `&'static &'a T` does.
fn may_imply_static(result: &syn::Type) -> bool {
    match result {
        syn::Type::Tuple(it) => it.elems.iter().any(may_imply_static),
        other if let Some(content) = option_of(other) => may_imply_static(content),
        other => {
            let mut inside = Lifetimes::default();
            inside.visit_type(if let syn::Type::Reference(it) = other { &it.elem } else { other });
            inside.has_reference || inside.named.iter().any(|it| it.ident != "static")
        }
    }
}

/// The lifetime of a parameter that is a reference.
fn outermost(input: &syn::FnArg) -> Option<&syn::Lifetime> {
    match input {
        syn::FnArg::Receiver(syn::Receiver {
            kind: syn::ReceiverKind::Reference(_, name, _),
            ..
        }) => name.as_ref(),
        syn::FnArg::Typed(typed) if let syn::Type::Reference(it) = &*typed.ty => {
            it.lifetime.as_ref()
        }
        _ => None,
    }
}

#[derive(Default)]
struct Lifetimes {
    named: Vec<syn::Lifetime>,
    has_reference: bool,
}

impl Lifetimes {
    fn says_static(&self) -> bool {
        self.named.iter().any(|it| it.ident == "static")
    }
}

impl Visit<'_> for Lifetimes {
    fn visit_lifetime(&mut self, name: &syn::Lifetime) {
        self.named.push(name.clone());
    }

    fn visit_type_reference(&mut self, ty: &syn::TypeReference) {
        self.has_reference = true;
        syn::visit::visit_type_reference(self, ty);
    }
}
