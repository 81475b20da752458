//! Which function of the program a name in MIR means, and where its MIR is.

use std::cell::OnceCell;

use ids_verify::source::Sources;
use ids_verify::types::{Function, Program};

use super::syntax::{self, Body};
use super::text::{bracketed, cut, split};
use super::types::{Type, find};

/// The MIR of one crate.
pub struct Bodies<'t> {
    texts: Vec<(&'t str, &'t str, OnceCell<Body<'t>>)>,
}

#[derive(Clone)]
pub enum Callee<'p> {
    Annotated(&'p Function),
    /// As `Option::map`, or as `replace` for a free function.
    Other(String),
}

impl<'t> Bodies<'t> {
    pub fn new(mir: &'t str) -> Bodies<'t> {
        let texts = syntax::functions(mir).into_iter();
        Bodies { texts: texts.map(|(header, lines)| (header, lines, OnceCell::new())).collect() }
    }

    /// The free function of this name.
    pub fn named(&self, name: &str) -> Option<&Body<'t>> {
        self.matching(|header| header.strip_prefix(name).is_some_and(|it| it.starts_with('(')))
            .next()
    }

    /// The body of the closure whose type is printed so.
    pub fn closure(&self, ty: &str) -> Option<&Body<'t>> {
        let receivers = ["", "&", "&mut "].map(|borrow| format!("}}(_1: {borrow}{ty}"));
        self.matching(|header| receivers.iter().any(|it| header.contains(it))).next()
    }

    pub fn of(&self, sources: &Sources, function: &Function) -> Option<&Body<'t>> {
        if function.scope.self_ty.is_none() {
            let path = crate::mir::paths::without_crate(&function.path);
            return self.named(path).or_else(|| self.named(&function.name));
        }
        // A method is named by the position of its `impl`, which is the last one above it.
        let place = sources.place(function.loc);
        let file = format!("{}:", place.file.rsplit(['/', '\\']).next().unwrap());
        let method = format!(">::{}(", function.name);
        let line_of_impl = |header: &str| {
            let (position, _) = header.split_once(&method)?;
            let line = position.rsplit(['/', '\\']).next()?.strip_prefix(&file)?;
            line.split(':').next()?.parse().ok().filter(|&line: &u32| line <= place.start.line)
        };
        let line = self.texts.iter().filter_map(|(header, ..)| line_of_impl(header)).max()?;
        self.matching(|header| line_of_impl(header) == Some(line)).next()
    }

    fn matching(&self, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = &Body<'t>> {
        let found = self.texts.iter().filter(move |(header, ..)| wanted(header));
        found.map(|(header, lines, body)| body.get_or_init(|| syntax::body(header, lines)))
    }
}

/// Reads `list::push::<T>`, `List::<T>::push`, `list::<impl List>::push` and
/// `<List as Clone>::clone`.
pub fn callee<'p>(program: &'p Program, printed: &str) -> Callee<'p> {
    let mut segments = split(printed, "::");
    if segments.last().unwrap().starts_with('<') {
        segments.pop();
    }
    let name = segments.pop().unwrap();
    let qualified = segments.last().and_then(|last| bracketed(last)).map(|(_, inside)| inside);
    let (owner, in_trait) = match qualified {
        Some(inside) if let Some((ty, _)) = cut(inside, " as ") => (ty.to_owned(), true),
        Some(inside) if let Some(ty) = inside.strip_prefix("impl ") => (ty.to_owned(), false),
        Some(_) => (segments.join("::"), false),
        None if segments.last().is_some_and(|it| it.starts_with(char::is_uppercase)) => {
            (segments.join("::"), false)
        }
        None => return free_function(program, &segments, name),
    };
    method(program, &Type::parse(program, &owner), name, in_trait)
}

pub fn method<'p>(program: &'p Program, owner: &Type, name: &str, in_trait: bool) -> Callee<'p> {
    let is_meant = |function: &&Function| {
        let own = function.scope.self_ty.as_ref();
        function.name == name
            && function.in_trait == in_trait
            && own.is_some_and(|own| fits(&Type::of(own, &[]), owner))
    };
    if let Some(function) = program.functions.iter().find(is_meant) {
        return Callee::Annotated(function);
    }
    // The standard library passes a comparison of references on to their targets.
    if let (Type::Reference(target), "eq" | "ne" | "lt" | "le" | "gt" | "ge") = (owner, name)
        && let Callee::Annotated(function) = method(program, target, name, in_trait)
        && !function.syntax.mode.is_expanded()
    {
        return Callee::Annotated(function);
    }
    // Its `ne` calls `eq`. Nothing is known of the result of either, so it need not be negated.
    if name == "ne"
        && let Callee::Annotated(function) = method(program, owner, "eq", in_trait)
        && !function.syntax.mode.is_expanded()
    {
        return Callee::Annotated(function);
    }
    let owner = match owner {
        Type::Declared(index, _) => &program.adts[*index].name,
        Type::Other(name, _) => name,
        Type::Box(_) => "Box",
        Type::Tuple(_) | Type::Reference(_) => "_",
    };
    Callee::Other(format!("{owner}::{name}"))
}

/// The annotated `from` that std calls for `<A as Into<B>>::into`, or for the error of a `?`.
pub fn conversion<'p>(program: &'p Program, printed: &str) -> Option<&'p Function> {
    let [qualified, name] = split(printed, "::")[..] else { return None };
    let (own, implemented) = cut(bracketed(qualified)?.1, " as ")?;
    let [own, other] = [own, bracketed(implemented)?.1].map(|it| Type::parse(program, it));
    let (from, to) = match (name, &own, &other) {
        ("into", ..) => (&own, &other),
        ("from_residual", Type::Declared(_, to), Type::Declared(_, from)) => {
            (from.get(1)?, to.get(1)?)
        }
        _ => return None,
    };
    program.functions.iter().filter(|it| it.in_trait && it.name == "from").find(|function| {
        let Ok(signature) = &function.signature else { return false };
        let is = |ty, wanted| fits(&Type::of(ty, &[]), wanted);
        matches!(&signature.params[..], [param] if is(&param.ty, from)) && is(&signature.result, to)
    })
}

/// Whether a function of std is an adaptor or a consumer of an iterator with an annotated `next`.
/// Its calls of that `next` are in no MIR of the crate.
pub fn drives_iterator(program: &Program, printed: &str) -> bool {
    let words: Vec<&str> = printed.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let mut nexts = program.functions.iter().filter(|it| it.in_trait && it.name == "next");
    (words.contains(&"Iterator") || words.contains(&"Extend"))
        && nexts.any(|it| it.path.rsplit("::").nth(1).is_some_and(|ty| words.contains(&ty)))
}

/// The type that a path makes, if it names a struct or a variant such as `Option::<T>::Some`.
pub fn constructed(program: &Program, printed: &str) -> Option<Type> {
    let segments = split(printed, "::");
    let name = segments.iter().rposition(|segment| !segment.starts_with('<'))?;
    let types = [printed.to_owned(), segments[..name].join("::")];
    let types = types.iter().filter(|it| !it.is_empty()).map(|it| Type::parse(program, it));
    let mut declared = types.filter(|ty| matches!(ty, Type::Declared(..)));
    declared.next().filter(|_| segments[name].starts_with(char::is_uppercase))
}

/// Whether an `impl` for `general` applies to `ty`.
fn fits(general: &Type, ty: &Type) -> bool {
    match (general, ty) {
        (Type::Declared(one, general), Type::Declared(other, args)) => {
            let is_parameter = |it: &Type| *it == Type::named("_");
            one == other && general.iter().zip(args).all(|(a, b)| is_parameter(a) || fits(a, b))
        }
        _ => general == ty,
    }
}

fn free_function<'p>(program: &'p Program, modules: &[&str], name: &str) -> Callee<'p> {
    let mut free = program.functions.iter().filter(|function| function.scope.self_ty.is_none());
    let printed = [modules, &[name]].concat().join("::");
    match find(free.clone().map(|function| function.path.as_str()), &printed) {
        Some(index) => Callee::Annotated(free.nth(index).unwrap()),
        None if matches!(modules, [] | ["std" | "core", ..]) => Callee::Other(name.to_owned()),
        None => Callee::Other(printed),
    }
}
