//! Whether a callee can keep a reference that it is lent, as far as its signature tells.

use syn::visit::Visit;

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
            Keeping::Anything => count > 0,
            Keeping::Declared { brief, .. } => count > brief.get(argument).copied().unwrap_or(0),
        }
    }

    pub fn is_static(&self) -> bool {
        matches!(self, Keeping::Declared { is_static: true, .. })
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
