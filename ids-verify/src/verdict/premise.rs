//! What a proof takes for granted. A new kind is one more row of the table here: the closing list,
//! JSON, `--deny`, `--strict` and the manifest's settings all read it.

use crate::source::Loc;

/// Something that a proof takes for granted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Premise {
    pub kind: PremiseKind,
    /// The item's full name.
    pub item: String,
    /// The assumed expression, the callee, the field or the like. May be empty.
    pub detail: String,
    pub loc: Loc,
}

/// How a kind of the closing list is named and treated.
#[derive(Clone, Copy, Debug)]
pub struct KindInfo {
    /// In JSON, and for `--deny`.
    pub name: &'static str,
    /// Its heading in the closing list.
    pub title: &'static str,
    /// Whether `--strict` denies it.
    pub is_strict: bool,
    /// What the error for a denied entry says after the item's name.
    pub complaint: &'static str,
    /// How to get rid of an entry.
    pub help: &'static str,
}

macro_rules! premise_kinds {
    ($($(#[$doc:meta])* $kind:ident { $($field:ident: $value:expr,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum PremiseKind {
            $($(#[$doc])* $kind,)*
        }

        impl PremiseKind {
            pub const ALL: &[PremiseKind] = &[$(PremiseKind::$kind,)*];

            pub fn info(self) -> KindInfo {
                match self {
                    $(PremiseKind::$kind => KindInfo { $($field: $value,)* },)*
                }
            }
        }
    };
}

premise_kinds! {
    Trusted {
        name: "trusted",
        title: "trusted functions",
        is_strict: true,
        complaint: "is trusted",
        help: "remove `trusted`, so that its body is proved",
    }
    Assumption {
        name: "assumption",
        title: "assumptions",
        is_strict: true,
        complaint: "makes an assumption",
        help: "prove it with `check!`, or ask for it with `requires`",
    }
    /// A safe function whose precondition unannotated callers could ignore.
    SafeRequires {
        name: "safe-requires",
        title: "safe functions whose `requires` unannotated callers could ignore",
        is_strict: true,
        complaint: "is safe, and has a precondition that unannotated callers could ignore",
        help: "make it an `unsafe fn`, or test the condition in its body",
    }
    /// A call of unannotated code, taken to return.
    UnannotatedCall {
        name: "unannotated-call",
        title: "calls of unannotated code, taken to return",
        is_strict: false,
        complaint: "calls unannotated code",
        help: "mark the callee `#[fwyb]`, or move the call out of verified code",
    }
    /// An expression that is not read, and has arithmetic or a macro, or may use `unsafe`.
    Unread {
        name: "unread",
        title: "expressions that are not read, taken not to go wrong",
        is_strict: true,
        complaint: "has an expression that is not read",
        help: "move it into a function without `#[fwyb]`, or write it with a loop",
    }
    /// A `MaybeUninit` whose initialisation is not checked.
    MaybeUninit {
        name: "maybe-uninit",
        title: "`MaybeUninit` values, taken to be initialised when read",
        is_strict: true,
        complaint: "takes a `MaybeUninit` value to be initialised",
        help: "keep the value in an `Option`",
    }
    /// A path that a panic of foreign code takes, and on which the owners are not proved valid.
    Unwinding {
        name: "unwinding",
        title: "panics of foreign code that may break a structure",
        is_strict: true,
        complaint: "may break a structure if foreign code panics",
        help: "run such code, and drop such values, before the first change or after the last",
    }
    /// A node that may be lost though nothing panics.
    Leak {
        name: "leak",
        title: "functions that may lose a node or a value",
        is_strict: true,
        complaint: "may lose a node or a value",
        help: "free the node, or give its owner to `mem::forget`",
    }
    /// Another way in which safe, unannotated code could break a structure.
    Door {
        name: "door",
        title: "ways in which unannotated code could break a structure",
        is_strict: true,
        complaint: "leaves a way to break a structure",
        help: "bring this code under `#[fwyb]`, or change it so that safe code cannot misuse it",
    }
}

const ANY_OWNER: &str = "whoever owns it";

impl Premise {
    /// The detail of the door that a `modifies` on a safe function is.
    pub fn of_modifies(set: &str) -> String {
        format!("may change `{set}`, {ANY_OWNER}")
    }

    /// Whether it is a part of the function's contract, which each verified call proves.
    pub fn is_asked_of_callers(&self) -> bool {
        self.kind == PremiseKind::SafeRequires
            || self.kind == PremiseKind::Door && self.detail.ends_with(ANY_OWNER)
    }
}
