//! Expressions of type `PhantomData<T>` for a type `T`, which need no path that names it.

use std::hash::BuildHasher;

use ids_syntax::ast::Role;
use rustc_hash::FxBuildHasher;

use super::applies::spelled;
use super::code::{HELPERS, ident};
use crate::source::{Place, Sources};
use crate::types::{Adt, AdtId, IntTy, Mutability, Program, Route, Scope, Ty, TypeParam};

/// The function for the witness of a `HashMap`, which `ids-runtime` cannot name.
pub const HASH_MAP: &str = "__idsmap";

/// The method of each `HashMap` which has the methods that look up a key.
pub const HASHES: &str = "__idshashes";

/// The built-in types that are opaque.
pub const PRIMITIVES: [&str; 4] = ["char", "str", "f32", "f64"];

/// The declarations of those two, for std's map and perhaps for hashbrown's.
pub fn hash_map_functions(has_hashbrown: bool) -> String {
    let (is, std) = (format!("{HELPERS}::core::marker::PhantomData"), Route::STD);
    let own = format!("{std}::collections::HashMap<K, V, S>");
    let hashes = |map: &str| {
        format!(
            "impl<K: {std}::cmp::Eq + {std}::hash::Hash, V, S: {std}::hash::BuildHasher> __idshashing for {map} {{}}"
        )
    };
    let witness = if has_hashbrown {
        let other = "__idshashbrown::HashMap<K, V, S>";
        let entry = |map: &str| {
            format!("impl<K, V, S> __idsentries for {map} {{ type Key = K; type Value = V; }}")
        };
        format!(
            "extern crate hashbrown as __idshashbrown; trait __idsentries {{ type Key; type Value; }} {} {} {}
             fn {HASH_MAP}<M: __idsentries>(_: {is}<M::Key>, _: {is}<M::Value>) -> {is}<M> {{ {is} }}",
            entry(&own),
            entry(other),
            hashes(other)
        )
    } else {
        format!("fn {HASH_MAP}<K, V, S>(_: {is}<K>, _: {is}<V>) -> {is}<{own}> {{ {is} }}")
    };
    format!(
        "extern crate std as {std}; trait __idshashing {{ fn {HASHES}(&self) {{}} }} {} {witness}",
        hashes(&own)
    )
}

/// What tells an annotated type from all others.
pub fn identity(sources: &Sources, adt: &Adt) -> u64 {
    let Place { unit, file, start, .. } = sources.place(adt.loc);
    FxBuildHasher.hash_one((&adt.path, file, start, sources.units[unit].is_library))
}

pub fn reaches_a_node(program: &Program, ty: &Ty) -> bool {
    program.mentions(
        ty,
        &|part| matches!(part, Ty::Adt(id, _) if program.adt(*id).role != Role::Plain),
    )
}

/// The type that stands for a constant argument of the type `int`.
pub fn constant(int: IntTy, value: &str) -> String {
    format!("{HELPERS}::constant::{}<{value}>", int.name().to_uppercase())
}

/// An argument for `param` as an element of a tuple type, which takes only sized types.
pub fn list_entry(param: &TypeParam, argument: &str) -> String {
    format!("*const {},", param.constant.map_or(argument.to_owned(), |int| constant(int, argument)))
}

pub fn witness(program: &Program, sources: &Sources, scope: &Scope, ty: &Ty) -> String {
    let of = |ty: &Ty| witness(program, sources, scope, ty);
    let call = |name: &str, arguments: &str| format!("{HELPERS}::{name}({arguments})");
    let applied =
        |name: &str| call(name, &ty.children().into_iter().map(of).collect::<Vec<_>>().join(", "));
    let tuple = |parts: Vec<String>| {
        call(
            "tuple",
            &parts
                .iter()
                .rfold(call("unit", ""), |rest, part| call("pair", &format!("{part}, {rest}"))),
        )
    };
    let of_constant = |int: IntTy, value: &Ty| {
        // rustc would wrap a literal that is out of range, since its lints are off.
        let (least, greatest) = int.range();
        let fits = !matches!(value, Ty::Const(Some(it)) if *it < least || *it > greatest);
        let value = spelled(program, scope, value).filter(|_| value.is_known_constant() && fits);
        call(
            &format!(
                "any::<{}>",
                value.map_or(format!("{HELPERS}::Never"), |it| constant(int, &it))
            ),
            "",
        )
    };
    match ty {
        Ty::Bool => applied("bool"),
        Ty::Int(int) if int.non_zero => call("non_zero", &of(&Ty::Int(int.plain()))),
        Ty::Int(int) => applied(&int.name()),
        Ty::Tuple(parts) => tuple(parts.iter().map(of).collect()),
        Ty::Param(index) => match scope.generics[*index as usize].name.as_str() {
            TypeParam::ANONYMOUS => call("any", ""),
            name => call(&format!("any::<{}>", ident(name)), ""),
        },
        Ty::Adt(AdtId::OPTION, _) => applied("option"),
        Ty::Adt(AdtId::ORDERING, _) => applied("ordering"),
        Ty::Adt(AdtId::RESULT, _) => applied("result"),
        Ty::Adt(AdtId::MANUALLY_DROP, _) => applied("manually_drop"),
        Ty::Adt(AdtId::ITER, _) => applied("iter"),
        Ty::Adt(AdtId::ITER_MUT, _) => applied("iter_mut"),
        Ty::Adt(AdtId::INTO_ITER, _) => applied("into_iter"),
        Ty::Adt(AdtId::DRAIN, _) => applied("drain"),
        Ty::Adt(AdtId::ENUMERATE, _) => applied("enumerate"),
        Ty::Adt(AdtId::SUBSLICE, _) => applied("subslice"),
        Ty::Adt(id, arguments) => {
            let arguments =
                program.adt(*id).scope.generics.iter().zip(arguments).map(|(param, it)| {
                    call(
                        "raw_const",
                        &param.constant.map_or_else(|| of(it), |int| of_constant(int, it)),
                    )
                });
            let arguments = tuple(arguments.collect());
            call(&format!("named::<{}, _, _>", identity(sources, program.adt(*id))), &arguments)
        }
        Ty::Ref(Mutability::Shared, _) => applied("shared"),
        Ty::Ref(Mutability::Mutable, _) => applied("mutable"),
        Ty::Raw(Mutability::Shared, _) => applied("raw_const"),
        Ty::Raw(Mutability::Mutable, _) => applied("raw_mut"),
        Ty::NonNull(_) => applied("non_null"),
        Ty::Box(_) => applied("boxed"),
        Ty::Arena(_) => applied("vec"),
        Ty::HashMap(key, value) => format!("{HASH_MAP}({}, {})", of(key), of(value)),
        Ty::Marker => applied("marker"),
        Ty::MaybeUninit(_) => applied("maybe_uninit"),
        Ty::Opaque(name, arguments) if name == "Vec" && arguments.len() == 1 => applied("vec"),
        Ty::Opaque(name, _) if name == "String" => applied("string"),
        Ty::Opaque(name, _) if PRIMITIVES.contains(&name.as_str()) => call("primitive", ""),
        _ if let Some((element, length)) = ty.as_array()
            && let (true, Some(usize)) =
                (length.is_known_constant(), program.int_named(scope, "usize")) =>
        {
            call("array", &format!("{}, {}", of(element), of_constant(usize, length)))
        }
        // The verifier already expects the worst of it.
        Ty::Opaque(..) if reaches_a_node(program, ty) => call("any", ""),
        Ty::Opaque(..) => call("opaque", ""),
        // No real value has one of these, so no type is their witness.
        Ty::Never
        | Ty::Const(_)
        | Ty::Infer(_)
        | Ty::Integer
        | Ty::Real
        | Ty::Ptr(_)
        | Ty::Set(_)
        | Ty::Seq(_)
        | Ty::Map(..) => call(&format!("any::<{HELPERS}::Never>"), ""),
    }
}
