//! Whether a callee can keep a reference that it is lent, as far as its signature tells.

use syn::visit::Visit;

use super::{Program, Route, Ty};

/// The traits of the binary operators that compute a value, each of which also has an `Assign` form.
const ARITHMETIC: [&str; 10] =
    ["Add", "BitAnd", "BitOr", "BitXor", "Div", "Mul", "Rem", "Shl", "Shr", "Sub"];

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
        brief: Vec<usize>,
        /// Whether it says `'static`, so that a static could keep the others.
        is_static: bool,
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
        let (mut all, mut inputs) = (Lifetimes::default(), Vec::new());
        all.visit_generics(&signature.generics);
        for input in &signature.inputs {
            let mut own = Lifetimes::default();
            own.visit_fn_arg(input);
            all.visit_fn_arg(input);
            inputs.push((own.elided, outermost(input)));
        }
        // A named lifetime is as good as none if nothing else that the callee gets can have it.
        let is_free = |name: &syn::Lifetime| {
            let uses = inputs.iter().filter(|(_, outermost)| *outermost == Some(name)).count();
            signature.generics.lifetimes().any(|param| param.lifetime == *name)
                && all.named.iter().filter(|it| *it == name).count() == uses + 1
        };
        let brief =
            inputs.iter().map(|(elided, name)| elided + usize::from(name.is_some_and(is_free)));
        let is_static = all.named.iter().any(|it| it.ident == "static");
        Keeping::Declared { brief: brief.collect(), is_static }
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
        matches!(self, Keeping::Forever | Keeping::Declared { is_static: true, .. })
    }
}

impl Program {
    /// What an operator may keep because of the header of an `impl` in the source files, as in
    /// `impl PartialEq<&'static str> for Log`. `None` if there is no such header, or it is no operator.
    pub fn keeping_of_operator(&self, name: &str, operands: &[Ty]) -> Option<Keeping> {
        let compares = name.starts_with("PartialEq::") || name.starts_with("PartialOrd::");
        let is_generic = |ty: &Ty| matches!(ty, Ty::Ref(_, to) if matches!(**to, Ty::Param(_)));
        if !compares && name.contains(char::is_alphanumeric) || operands.iter().all(is_generic) {
            return None;
        }
        let mut keeping = None;
        for block in &self.index.impls {
            let Some((path, _)) = &block.item.trait_ else { continue };
            let route = Route::of(path);
            let is_meant = match compares {
                true => ["PartialEq", "PartialOrd"].contains(&route.last()),
                false => ARITHMETIC.contains(&route.last().trim_end_matches("Assign")),
            };
            let (mut right, mut left) = (Lifetimes::default(), Lifetimes::default());
            right.visit_path(path);
            left.visit_type(&block.item.self_ty);
            if is_meant && left.named.iter().chain(&right.named).any(|it| it.ident == "static") {
                return Some(Keeping::Forever);
            }
            if is_meant && left.named.iter().any(|it| it.ident != "_" && right.named.contains(it)) {
                keeping = Some(Keeping::Anything);
            }
        }
        keeping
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
    /// How many references have none.
    elided: usize,
}

impl Lifetimes {
    fn reference(&mut self, name: Option<&syn::Lifetime>) {
        self.elided += usize::from(name.is_none_or(|name| name.ident == "_"));
    }
}

impl Visit<'_> for Lifetimes {
    fn visit_lifetime(&mut self, name: &syn::Lifetime) {
        self.named.push(name.clone());
    }

    fn visit_type_reference(&mut self, ty: &syn::TypeReference) {
        self.reference(ty.lifetime.as_ref());
        syn::visit::visit_type_reference(self, ty);
    }

    fn visit_receiver(&mut self, receiver: &syn::Receiver) {
        if let syn::ReceiverKind::Reference(_, name, _) = &receiver.kind {
            self.reference(name.as_ref());
        }
        syn::visit::visit_receiver(self, receiver);
    }
}
