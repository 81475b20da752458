//! What the checking build registers for each annotated item: its tokens and their places.

mod encoding;
mod restricted;
mod trees;

pub(crate) use encoding::hash;
pub use encoding::{DecodeError, VERSION, decode_confirmations, encode_confirmations, scan};
pub use restricted::{RESTRICTED_NAMES, RESTRICTED_NOTE, Subject};
pub use trees::{quote, unquote};

/// The error of the confirm pass for an item that the register pass did not see.
pub const SOURCE_CHANGED: &str = "ids: the source changed during the run; run it again";
/// What `$crate` becomes in syntax trees, which cannot hold it outside the compiler.
pub const PARSED_CRATE: &str = "__dollar_crate";
/// The word in a confirmation that becomes `$crate` again, with the hygiene of its origin.
pub const CONFIRMED_CRATE: &str = "__idscrate";

/// The macro that made a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Macro {
    Intrinsic,
    Fwyb,
    Ghost,
    Spec,
    /// One function of an `extern_spec!`: see [`crate::parse::Proxy`].
    Extern,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// `module_path!()` at the item.
    pub module: String,
    pub made_by: Macro,
    /// The files that tokens refer to, as rustc names them.
    pub files: Vec<String>,
    /// The first `arguments` tokens are those of the attribute, as in `#[fwyb(inline)]`.
    pub arguments: usize,
    pub tokens: Vec<Token>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub text: Text,
    pub file: usize,
    pub start: Position,
    pub end: Position,
}

/// A token of a flattened tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Text {
    Ident(String),
    Literal(String),
    Punct { char: char, joint: bool },
    Open(proc_macro2::Delimiter),
    Close(proc_macro2::Delimiter),
}

/// Lines count from 1. Columns count characters, from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// What the verifier asks rustc to confirm about one record.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Confirmation {
    /// For `#[fwyb]`: one entry for each function, in order.
    pub functions: Vec<FunctionConfirmation>,
    /// For `#[intrinsic]`: items to put beside the type.
    pub items: Vec<Quoted>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FunctionConfirmation {
    /// The statements that replace the body. Empty for a body that is not to be confirmed.
    pub body: Vec<Quoted>,
    /// Whether the function is for `#[fwyb]` callers only, so that rustc must report its uses.
    pub restricted: bool,
    /// Whether the real body must be compiled too, for what it may declare.
    pub keeps_body: bool,
}

/// A token of generated code, with the span and hygiene of the record's token `origin`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quoted {
    pub text: Text,
    pub origin: usize,
}
