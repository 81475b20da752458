//! The types of generated code. An item has at most one type parameter, `T`.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub struct Ty {
    pub head: Head,
    /// Of a reference, or of a struct with a lifetime parameter.
    pub life: Option<Life>,
    pub args: Vec<Ty>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Head {
    Bool,
    Int,
    /// `Int` or `Real`, which only ghost code has.
    Number(&'static str),
    Bytes(usize),
    Any,
    Param,
    Struct(&'static str),
    Ref,
    Mut,
    Ptr,
    Option,
    Box,
    Tuple,
    Vec,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Life {
    /// Left for rustc to infer.
    Local,
    A,
    B,
    Static,
}

pub const UNIT: Ty = Ty::plain(Head::Tuple);
pub const BOOL: Ty = Ty::plain(Head::Bool);
pub const INT: Ty = Ty::plain(Head::Int);
pub const PARAM: Ty = Ty::plain(Head::Param);

impl Life {
    pub fn outlives(self, other: Life) -> bool {
        self == other || self == Life::Static || other == Life::Local
    }
}

impl Ty {
    pub const fn plain(head: Head) -> Ty {
        Ty { head, life: None, args: Vec::new() }
    }

    pub fn pair(first: Ty, second: Ty) -> Ty {
        Ty { args: vec![first, second], ..UNIT }
    }

    /// `INT.inside(Head::Option)` is `Option<i32>`.
    pub fn inside(self, head: Head) -> Ty {
        let life = matches!(head, Head::Ref | Head::Mut).then_some(Life::Local);
        Ty { head, life, args: vec![self] }
    }

    pub fn is_reference(&self) -> bool {
        matches!(self.head, Head::Ref | Head::Mut)
    }

    pub fn mentions(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.args.iter().any(|arg| arg.mentions(test))
    }

    pub fn contains(&self, head: Head) -> bool {
        self.mentions(&|ty| ty.head == head)
    }

    pub fn has_life(&self, life: Life) -> bool {
        self.mentions(&|ty| ty.life == Some(life))
    }

    pub fn borrows(&self) -> bool {
        self.mentions(&|ty| ty.life.is_some_and(|life| life != Life::Static))
    }

    /// Puts `life` for each lifetime but `'static`, and `arg` for `T`.
    pub fn substitute(&self, life: Life, arg: &Ty) -> Ty {
        if self.head == Head::Param {
            return arg.clone();
        }
        Ty {
            head: self.head,
            life: self.life.map(|own| if own == Life::Static { own } else { life }),
            args: self.args.iter().map(|each| each.substitute(life, arg)).collect(),
        }
    }

    pub fn living(&self, life: Life) -> Ty {
        self.substitute(life, &PARAM)
    }

    /// Whether a value of this type will do where `wanted` is expected.
    pub fn fits(&self, wanted: &Ty) -> bool {
        self.head == wanted.head
            && self.life.zip(wanted.life).is_none_or(|(own, wanted)| own.outlives(wanted))
            && self.args.len() == wanted.args.len()
            && self.args.iter().zip(&wanted.args).all(|(own, wanted)| own.fits(wanted))
    }

    /// The part of `other` that stands where this type has `T`.
    pub fn argument_in(&self, other: &Ty) -> Option<Ty> {
        if self.head == Head::Param {
            return Some(other.clone());
        }
        let mut parts = self.args.iter().zip(&other.args).filter(|_| self.head == other.head);
        parts.find_map(|(own, other)| own.argument_in(other))
    }
}

impl fmt::Display for Life {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Life::Local => "'_",
            Life::A => "'a",
            Life::B => "'b",
            Life::Static => "'static",
        })
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let args = Vec::from_iter(self.args.iter().map(Ty::to_string)).join(", ");
        let named = self.life.filter(|life| *life != Life::Local);
        let named = named.map(|life| format!("{life} ")).unwrap_or_default();
        match self.head {
            Head::Bool => write!(f, "bool"),
            Head::Int => write!(f, "i32"),
            Head::Number(name) => write!(f, "{name}"),
            Head::Bytes(length) => write!(f, "[u8; {length}]"),
            Head::Any => write!(f, "Box<dyn std::any::Any>"),
            Head::Param => write!(f, "T"),
            Head::Struct(name) => match (self.life, args.is_empty()) {
                (None, true) => write!(f, "{name}"),
                (None, false) => write!(f, "{name}<{args}>"),
                (Some(life), true) => write!(f, "{name}<{life}>"),
                (Some(life), false) => write!(f, "{name}<{life}, {args}>"),
            },
            Head::Ref => write!(f, "&{named}{args}"),
            Head::Mut => write!(f, "&{named}mut {args}"),
            Head::Ptr => write!(f, "*mut {args}"),
            Head::Option | Head::Box | Head::Vec => write!(f, "{:?}<{args}>", self.head),
            Head::Tuple => write!(f, "({args})"),
        }
    }
}

/// The parameters that an item with these types must declare, such as `<'a, T: Clone>`.
pub fn generics<'t>(types: impl Iterator<Item = &'t Ty> + Clone, bound: &str) -> String {
    let lives = [Life::A, Life::B].into_iter();
    let lives = lives.filter(|life| types.clone().any(|ty| ty.has_life(*life)));
    let mut all: Vec<String> = lives.map(|life| life.to_string()).collect();
    if types.clone().any(|ty| ty.contains(Head::Param)) {
        all.push(if bound.is_empty() { "T".into() } else { format!("T: {bound}") });
    }
    if all.is_empty() { String::new() } else { format!("<{}>", all.join(", ")) }
}
