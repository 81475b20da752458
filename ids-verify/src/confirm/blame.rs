//! From an error of the confirm pass to the items that it leaves unconfirmed, and the reason.

use std::collections::BTreeSet;

use ids_syntax::record::{Position, Text};

use super::specification::Host;
use super::witness::PRIMITIVES;
use super::{Origin, escape};
use crate::source::{Loc, Sources};
use crate::types::evidence::{Fact, Form, Selector};
use crate::types::mentions_in_specs;
use crate::types::{AdtId, FnId, Program, Route, Scope, Ty};
use crate::verdict::Refusal;

/// The error for items that a macro makes of the same tokens, as a string literal.
pub const TWINS: &str = "\"ids: these tokens make more than one item\"";

/// The items that an error at this place leaves unconfirmed. All of them must be stubbed: there
/// are several where a macro makes them of the same text, or where they rely on one constant.
pub fn blame_all(
    program: &Program,
    sources: &Sources,
    unit: usize,
    file: &str,
    at: Position,
) -> Vec<Origin> {
    let mut blamed = BTreeSet::new();
    for token in tokens_at(sources, unit, file, at) {
        let is_here = |loc: Loc| sources.record_of(loc.first) == sources.record_of(token);
        let owners = items(program, sources)
            .filter(|(_, extent)| (extent.first..=extent.last).contains(&token));
        blamed.extend(owners.map(|(origin, _)| origin));
        for constant in program.constants.iter().filter(|constant| is_here(constant.loc)) {
            blamed.extend(mentioning(program, sources, &constant.name));
        }
        if let Some(host) = Host::of(program, sources, token) {
            blamed.extend(host.users(program, sources));
        }
    }
    blamed.into_iter().collect()
}

/// Why an item is unsupported, given rustc's error at a place that blames it.
pub fn refusal(
    program: &Program,
    sources: &Sources,
    origin: Origin,
    file: &str,
    at: Position,
    message: &str,
) -> Refusal {
    let (name, scope, evidence) = match origin {
        Origin::Function(id) => {
            let function = program.function(id);
            (function.loc, &function.scope, &function.evidence)
        }
        Origin::Type(id) => {
            (program.adt(id).loc, &program.adt(id).scope, &program.adt(id).evidence)
        }
    };
    if message.contains(TWINS.trim_matches('"')) {
        let message = "a macro makes this item more than once, with different meanings";
        return Refusal::unsupported(
            name,
            message,
            "pass the item's name to the macro, or write it out",
        );
    }
    let is_mentioned = |token: &u32| mentions_in_specs(program).iter().any(|(at, _)| at == token);
    if let Some(token) = tokens_at(sources, scope.unit, file, at).find(is_mentioned) {
        let loc = Loc { first: token, last: token };
        return Refusal::unsupported(
            loc,
            format!(
                "rustc does not confirm what `{}` means in this specification",
                sources.text(loc)
            ),
            "rename what hides it, or import the `#[intrinsic]` item by name outside any macro",
        );
    }
    let is_own = |token: &u32| sources.record_of(*token) == sources.record_of(name.first);
    let tokens: Vec<_> = tokens_at(sources, scope.unit, file, at).filter(is_own).collect();
    let Some(&token) = tokens.first() else {
        let message = format!(
            "rustc does not confirm the constant at {file}:{}, which this may use",
            at.line
        );
        return Refusal::unsupported(
            name,
            message,
            "write its value with literals and built-in types",
        );
    };
    if message.contains("type annotations needed")
        && token == name.first
        && matches!(origin, Origin::Type(_))
    {
        let message = "this type implements `Drop` or `Copy` where the verifier cannot see it";
        return Refusal::unsupported(
            name,
            message,
            "write `impl Drop` out, under `#[fwyb]`; derive `Copy`",
        );
    }
    if let Origin::Function(id) = origin
        && [escape::END, escape::OPERAND].iter().any(|name| message.contains(name))
    {
        let calls = program
            .expressions(id)
            .filter(|(loc, _, form)| tokens.contains(&loc.last) && !matches!(form, Form::Value));
        return Refusal::unsupported(
            calls.map(|(loc, ..)| loc).next().unwrap_or(name),
            "this may keep a reference that it is lent, where the verifier cannot follow it",
            "pass it a copy, or let it take a reference of any lifetime",
        );
    }
    let mut unread = evidence.iter().filter_map(Fact::unread_place);
    if let Some(loc) = unread.find(|it| it.contains(Loc { first: token, last: token })) {
        return Refusal::unsupported(
            loc,
            format!(
                "the verifier does not read this, and rustc does not confirm its guess of what it does: {message}"
            ),
            "give its value a type with `let`, and keep `return`, `break`, `?` and declarations out of it",
        );
    }
    let is_about_a_name =
        ["__idsname", "is ambiguous", "import"].iter().any(|it| message.contains(it));
    if is_about_a_name
        && let Origin::Function(id) = origin
        && let function = program.function(id)
        && function.mode().trusted
        && Loc::of(&function.syntax.body).contains(Loc { first: token, last: token })
    {
        let message =
            "an item inside a `trusted` body cannot be annotated, as that body is not read";
        let help = "remove its annotation, or move it out of the function";
        return Refusal::unsupported(Loc { first: token, last: token }, message, help);
    }
    if is_about_a_name && token == name.first && is_misplaced(evidence, name, &sources.text(name)) {
        let message = "this item is not where the verifier took it to be";
        let help = "declare it directly in a module; inside a macro, put `#[fwyb]` on the whole `impl` block";
        return Refusal::unsupported(name, message, help);
    }
    // Several probes can stand at one token. The outermost is the likeliest to have failed.
    let mut facts: Vec<_> = evidence
        .iter()
        .filter(|fact| matches!(fact, Fact::Name { .. }) == is_about_a_name)
        .collect();
    if !is_about_a_name {
        facts.reverse();
        facts.sort_by_key(|fact| {
            !matches!(
                fact,
                Fact::ForeignMethod { .. }
                    | Fact::ForeignPath { .. }
                    | Fact::Unhidden { .. }
                    | Fact::Inherent { .. }
                    | Fact::Implemented { .. }
                    | Fact::Selected {
                        by: Selector::Path(_) | Selector::Method | Selector::BesideInherent { .. },
                        ..
                    }
                    | Fact::Hashes { .. }
            )
        });
    }
    let explain = |fact| tokens.iter().find_map(|at| explain(program, sources, scope, fact, *at));
    let explained = facts.into_iter().find_map(explain);
    explained.unwrap_or_else(|| {
        let message = format!("rustc does not confirm the verifier's reading of this: {message}");
        let help =
            "give values their types with `let`, and give what a macro declares a name of its own";
        Refusal::unsupported(Loc { first: token, last: token }, message, help)
    })
}

/// Whether the only name that is probed at an item's name is that name itself.
fn is_misplaced(evidence: &[Fact], name: Loc, word: &str) -> bool {
    let is_other = |fact: &Fact| matches!(fact, Fact::Name { loc, written, .. } if *loc == name && written.last() != word);
    !evidence.iter().any(is_other)
}

/// What is wrong if the probe of this fact is the one that stands at `token`.
fn explain(
    program: &Program,
    sources: &Sources,
    scope: &Scope,
    fact: &Fact,
    token: u32,
) -> Option<Refusal> {
    let here = Loc { first: token, last: token };
    let word = sources.text(here);
    let mistyped = |loc: Loc, ty: &Ty, help: &str| {
        let message = match ty {
            Ty::Opaque(name, _)
                if !PRIMITIVES.contains(&name.as_str()) && ty.as_array().is_none() =>
            {
                "this hides a node or an owner in a type that the verifier does not know".to_owned()
            }
            _ => format!(
                "the verifier takes this for `{}`, and rustc does not",
                program.display(scope, ty)
            ),
        };
        Refusal::unsupported(loc, message, help)
    };
    let give_type =
        "give it its type with `let`, and put `#[intrinsic]` on the types and aliases involved";
    Some(match fact {
        Fact::Name { loc, written, route } if loc.first == token => Refusal::unsupported(
            *loc,
            format!("`{written}` is not `{}` here, as the verifier took it to be", shown(route)),
            "rename what hides it, or write its full path",
        ),
        Fact::Binding { token: at, .. } if *at == token => Refusal::unsupported(
            here,
            format!("`{word}` is a constant or a variant here, not a new variable"),
            "put `#[intrinsic]` on what it names, and write its path",
        ),
        Fact::Method { name, ty, .. } if *name == token => Refusal::unsupported(
            here,
            format!(
                "rustc may choose another `{word}` for `{}` than the verifier did",
                program.display(scope, ty)
            ),
            format!(
                "rename the method of the trait that is in scope, or call it as `Type::{word}(..)`"
            ),
        ),
        Fact::Inherent { token: at, callee }
        | Fact::Implemented { token: at, callee, .. }
        | Fact::Selected { token: at, callee, .. }
            if *at == token =>
        {
            Refusal::unsupported(
                here,
                format!(
                    "rustc does not confirm that this calls the annotated `{}`",
                    program.function(*callee).name
                ),
                "call an inherent method with a name of its own, on a type that meets the bounds of its `impl`",
            )
        }
        Fact::Selected { callee, arguments, .. }
            if let Some(loc) = arguments.iter().flatten().find(|it| it.last == token) =>
        {
            let name = &program.function(*callee).name;
            Refusal::unsupported(
                *loc,
                format!("rustc does not confirm that this argument selects the annotated `{name}`"),
                give_type,
            )
        }
        Fact::ForeignMethod { token: at, .. } | Fact::ForeignPath { token: at, .. }
            if *at == token =>
        {
            Refusal::unsupported(
                here,
                format!("rustc does not confirm that this calls the `{word}` of `extern_spec!`"),
                "write the type with its full path, and meet the bounds of the declared `impl`",
            )
        }
        Fact::Hashes { token: at, .. } if *at == token => Refusal::unsupported(
            here,
            format!("rustc does not confirm that this calls the `{word}` of `HashMap`"),
            "give the keys `Eq + Hash` and the hasher `BuildHasher`, or rename the other method",
        ),
        Fact::Use { token: at, ty, .. } if *at == token => Refusal::unsupported(
            here,
            format!(
                "rustc does not confirm that `{word}` is the variable of type `{}` that it seems to be",
                program.display(scope, ty)
            ),
            "give it its type where it is declared; if a macro declares another of this name, rename one",
        ),
        Fact::Literal { loc, ty } if loc.last == token => {
            mistyped(*loc, ty, "give the number a suffix, as in `1_u64`")
        }
        Fact::Indexed { loc, derefs: 1.., .. } if loc.last == token => Refusal::unsupported(
            *loc,
            "rustc may choose another `Index` than the verifier did",
            "dereference this with `*` before indexing it",
        ),
        Fact::Constant { loc, ty } if loc.last == token => mistyped(*loc, ty, "write the number"),
        Fact::Value { loc, ty, .. }
        | Fact::Argument { loc, ty }
        | Fact::Operand { loc, ty }
        | Fact::Indexed { loc, ty, .. }
            if loc.last == token =>
        {
            mistyped(*loc, ty, give_type)
        }
        Fact::Written { loc, ty } if loc.last == token => mistyped(
            *loc,
            ty,
            "rename the type or alias that hides the usual one, or put `#[intrinsic]` on it",
        ),
        Fact::Unhidden { loc, name, .. } if loc.last == token => Refusal::unsupported(
            *loc,
            format!("the type has another `{name}`, which hides that of the trait"),
            "rename that function",
        ),
        Fact::Prefix { loc, ty } if loc.first == token => {
            mistyped(*loc, ty, "write the type's own name")
        }
        Fact::PointerCast { operand, loc, .. }
            if [operand.last, loc.last].contains(&token) || loc.first == token =>
        {
            Refusal::unsupported(
                *loc,
                "this cast changes the type that the pointer points at",
                "pointers must keep their node type, with all its arguments",
            )
        }
        Fact::Iterable { loc, item, .. } if loc.last == token => Refusal::unsupported(
            *loc,
            format!(
                "rustc does not confirm that the items of this are of type `{}`, and hide no node or owner",
                program.display(scope, item)
            ),
            "give the item its type in the body, as in `let item: u8 = item;`",
        ),
        Fact::SameReferent { loc, .. } | Fact::Uncoerced { loc } if loc.last == token => {
            Refusal::unsupported(
                *loc,
                "this may be converted to another type, in a way that the verifier does not see",
                "give the value its type with `let`, or write the conversion out",
            )
        }
        Fact::SameError { loc } if loc.last == token => Refusal::unsupported(
            *loc,
            "a `?` that converts its error is not supported",
            "use `match`, and convert it there",
        ),
        Fact::Overloaded { loc } if loc.last == token => Refusal::unsupported(
            *loc,
            "this is an integer of a type that the verifier does not know",
            give_type,
        ),
        _ => return None,
    })
}

/// A path as the user would write it.
fn shown(route: &Route) -> String {
    route.to_string().replace("__ids::confirm::", "").replace(Route::STD, "std")
}

/// Specifications are not typed here, so every item counts that mentions a constant or an
/// abbreviation by name, itself or through imports, other constants and abbreviations.
pub fn mentioning(program: &Program, sources: &Sources, name: &String) -> Vec<Origin> {
    let mentions = |loc: Loc, names: &BTreeSet<&String>| {
        let tokens = &sources.records()[sources.record_of(loc.first)].record.tokens;
        let is_named = |word: &str| names.iter().any(|name| *name == word.trim_start_matches("r#"));
        tokens.iter().any(|token| matches!(&token.text, Text::Ident(word) if is_named(word)))
    };
    let mut names = BTreeSet::from([name]);
    loop {
        let constants = program.constants.iter().map(|it| (&it.name, it.loc));
        let declared = constants.chain(program.spec_fns.iter().map(|it| (&it.name, it.loc)));
        let mut more = names.clone();
        more.extend(declared.filter(|(_, loc)| mentions(*loc, &names)).map(|(name, _)| name));
        more.extend(names.iter().flat_map(|name| program.imported_as(name)));
        if more == names {
            let users = items(program, sources).filter(|(_, extent)| mentions(*extent, &names));
            return users.map(|(origin, _)| origin).collect();
        }
        names = more;
    }
}

/// All functions and declared types, with the tokens that their confirmations stand at.
fn items<'a>(
    program: &'a Program,
    sources: &'a Sources,
) -> impl Iterator<Item = (Origin, Loc)> + 'a {
    let functions =
        program.functions.iter().zip(0..).map(|(it, id)| (Origin::Function(FnId(id)), it.extent));
    let types =
        program.adts.iter().zip(0..).filter(|(adt, _)| adt.syntax.is_some()).map(|(adt, id)| {
            let record = sources.record_of(adt.loc.first);
            let (first, count) =
                (sources.start_of(record), sources.records()[record].record.tokens.len());
            (Origin::Type(AdtId(id)), Loc { first, last: first + count as u32 - 1 })
        });
    functions.chain(types)
}

/// The numbers of the tokens that start at a place.
fn tokens_at<'a>(
    sources: &'a Sources,
    unit: usize,
    file: &'a str,
    at: Position,
) -> impl Iterator<Item = u32> + 'a {
    let records = sources.records().iter().enumerate().filter(move |(_, each)| each.unit == unit);
    records.flat_map(move |(index, each)| {
        // rustc may know a closing delimiter only by the span of its whole group.
        let mut open = Vec::new();
        let numbered = each.record.tokens.iter().zip(sources.start_of(index)..);
        let here = numbered.filter(move |(token, _)| {
            let is_here = token.start == at && each.record.files[token.file] == file;
            match token.text {
                Text::Open(_) => open.push(is_here),
                Text::Close(_) => return open.pop() == Some(true) || is_here,
                Text::Ident(_) | Text::Literal(_) | Text::Punct { .. } => {}
            }
            is_here
        });
        here.map(|(_, number)| number)
    })
}
