//! Types, as far as dropping a value depends on them.

use ids_verify::types::{Adt, DropImpl, Program, Ty};

use super::text::{bracketed, cut, split};
use crate::mir::paths::without_crate;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// An index into the program's types, which include `Option`, `Result` and `Ordering`.
    Declared(usize, Vec<Type>),
    /// Also an array of values with a `drop`.
    Tuple(Vec<Type>),
    Reference(Box<Type>),
    Box(Box<Type>),
    /// Any other, by the last word of its path. A raw pointer is `*`.
    Other(String, Vec<Type>),
}

impl Type {
    pub fn parse(program: &Program, text: &str) -> Type {
        if let Some(target) = text.strip_prefix('&') {
            let words = split(target, " ");
            return Type::Reference(Type::parse(program, words.last().unwrap()).into());
        }
        let list = |text| {
            let types = split(text, ",").into_iter().filter(|it| !it.starts_with('\''));
            types.map(|it| Type::parse(program, it)).collect::<Vec<_>>()
        };
        let (path, mut args) = match bracketed(text) {
            _ if text.starts_with('*') => return Type::named("*"),
            Some(("", fields)) if text.starts_with('(') => return Type::Tuple(list(fields)),
            Some(("", array))
                if let Some((element, length)) = cut(array, "; ")
                    && let Ok(length @ 1..) = length.parse()
                    && let element = Type::parse(program, element)
                    && element.needs_drop(program) =>
            {
                return Type::Tuple(vec![element; length]);
            }
            Some(("", _)) | None => (text, Vec::new()),
            Some((path, args)) => (path.trim_end_matches("::"), list(args)),
        };
        let name = *split(path, "::").last().unwrap();
        let is_standard = path == name || path.starts_with("std::") || path.starts_with("core::");
        let (builtin, own) = program.adts.split_at(BUILTIN);
        let found = find(own.iter().map(|adt| adt.path.as_str()), path).map(|it| it + BUILTIN);
        match found.or(builtin.iter().position(|adt| is_standard && adt.name == name)) {
            Some(index) => Type::Declared(index, args),
            None if is_standard && name == "Box" => Type::Box(args.remove(0).into()),
            None => Type::Other(name.to_owned(), args),
        }
    }

    /// A type from a declaration whose parameters stand for `args`.
    pub fn of(ty: &Ty, args: &[Type]) -> Type {
        let mut inner: Vec<Type> = ty.children().into_iter().map(|it| Type::of(it, args)).collect();
        match ty {
            Ty::Adt(id, _) => Type::Declared(id.0 as usize, inner),
            Ty::Tuple(_) => Type::Tuple(inner),
            Ty::Ref(..) => Type::Reference(inner.remove(0).into()),
            Ty::Box(_) => Type::Box(inner.remove(0).into()),
            Ty::Param(index) => args.get(*index as usize).cloned().unwrap_or(Type::named("_")),
            Ty::Raw(..) => Type::named("*"),
            Ty::NonNull(_) => Type::named("NonNull"),
            Ty::Bool => Type::named("bool"),
            Ty::Int(int) => Type::named(&int.name()),
            _ => Type::Other("_".into(), inner),
        }
    }

    pub fn named(name: &str) -> Type {
        Type::Other(name.to_owned(), Vec::new())
    }

    pub fn declaration<'p>(&self, program: &'p Program) -> Option<&'p Adt> {
        if let Type::Declared(index, _) = self { Some(&program.adts[*index]) } else { None }
    }

    pub fn variants(&self, program: &Program) -> usize {
        self.declaration(program).map_or(1, |adt| adt.variants.len())
    }

    /// The types of a variant's fields, in the order of their declaration.
    pub fn fields(&self, program: &Program, variant: usize) -> Vec<Type> {
        match self {
            Type::Declared(index, args) => {
                let fields = &program.adts[*index].variants[variant].fields;
                fields.iter().map(|field| Type::of(&field.ty, args)).collect()
            }
            Type::Tuple(fields) => fields.clone(),
            _ => Vec::new(),
        }
    }

    /// Whether dropping a value of this type may run the `drop` of a declared type.
    pub fn needs_drop(&self, program: &Program) -> bool {
        self.needs_drop_within(program, &mut Vec::new())
    }

    fn needs_drop_within(&self, program: &Program, seen: &mut Vec<Type>) -> bool {
        let parts = match self {
            _ if seen.contains(self) => return false,
            Type::Reference(_) | Type::Declared(MANUALLY_DROP, _) => return false,
            Type::Other(name, _) if NEVER_DROP_CONTENTS.contains(&name.as_str()) => return false,
            Type::Declared(index, _) if program.adts[*index].drop != DropImpl::None => return true,
            Type::Box(content) => vec![(**content).clone()],
            Type::Other(_, args) => args.clone(),
            _ => (0..self.variants(program)).flat_map(|it| self.fields(program, it)).collect(),
        };
        seen.push(self.clone());
        parts.iter().any(|part| part.needs_drop_within(program, seen))
    }
}

/// `Option`, `Ordering`, `Result` and `ManuallyDrop` come first among a program's types.
const BUILTIN: usize = 4;
pub const MANUALLY_DROP: usize = 3;

const NEVER_DROP_CONTENTS: [&str; 3] = ["NonNull", "PhantomData", "MaybeUninit"];

/// Which of the items' paths rustc means. It prints a whole path, or a name that only one item has.
pub fn find<'a>(paths: impl Iterator<Item = &'a str> + Clone, printed: &str) -> Option<usize> {
    let mut paths = paths.map(without_crate);
    let whole = paths.clone().position(|path| path == printed);
    whole.or_else(|| paths.position(|path| path.rsplit("::").next() == Some(printed)))
}
