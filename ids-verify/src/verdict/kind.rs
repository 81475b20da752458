//! The kinds of obligations and refusals. Each has one code and one title.

use super::Status;

macro_rules! kinds {
    ($($kind:ident $code:literal $title:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Kind {
            $(#[doc = $title] $kind,)*
        }

        impl Kind {
            pub const ALL: &[Kind] = &[$(Kind::$kind,)*];

            /// What diagnostics show and `--explain` takes.
            pub fn code(self) -> &'static str {
                match self {
                    $(Kind::$kind => $code,)*
                }
            }

            pub fn title(self) -> &'static str {
                match self {
                    $(Kind::$kind => $title,)*
                }
            }
        }
    };
}

kinds! {
    Broken "IDS01" "a node is left broken",
    LocalCondition "IDS02" "`fix!` or `assert_lc!` meets a false clause",
    Postcondition "IDS03" "a postcondition may not hold",
    Precondition "IDS04" "a callee's precondition may not hold",
    LoopInvariant "IDS05" "a loop invariant may not hold",
    Owner "IDS06" "an owner may not be valid",
    Modifies "IDS07" "a write may be outside `modifies`",
    Dereference "IDS08" "a pointer may be null or dangling",
    Overflow "IDS09" "arithmetic may overflow",
    Division "IDS10" "a divisor may be zero",
    Index "IDS11" "an index may be out of bounds",
    Panic "IDS12" "the code may panic",
    Aliasing "IDS13" "a reference may be used after a conflicting access",
    Termination "IDS14" "a measure may not decrease",
    Check "IDS15" "a `check!` may not hold",
    Impact "IDS16" "a declared impact set is too small",
    Ownership "IDS17" "an owner depends on nodes that it does not own",
    Vacuity "IDS18" "nothing satisfies a condition",
    Exposure "IDS19" "safe code could break a verified structure",
    Annotation "IDS20" "a specification is ill-formed",
    Unsupported "IDS21" "a construct is not supported",
    Undecided "IDS22" "the solver reached its limit",
    Uninitialised "IDS23" "a field may hold no value",
}

impl Kind {
    /// The status of an item with a problem of this kind.
    pub fn status(self) -> Status {
        match self {
            Kind::Unsupported => Status::Unsupported,
            Kind::Undecided => Status::Undecided,
            _ => Status::Failed,
        }
    }
}
