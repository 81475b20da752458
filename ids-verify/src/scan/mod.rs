//! Facts that are read off tokens and syntax, without resolving names or inferring types.
//!
//! Most concern the code that is not annotated, which no macro registers and `types` never sees.
//! Nothing is decided here: the rules say what each fact means for a proof.

mod annotated;
mod code_files;
mod conditional;
mod gated_names;
mod gates;
mod pieces;
mod shape;
mod stats;

pub use annotated::{annotated_in, has_unsafe, is_public};
pub use code_files::code_files;
pub use conditional::conditional_code;
pub use gated_names::{bare_words, gated_functions, rival_runtimes};
pub use gates::{Gate, Gated, ITEM_MACROS, gates};
pub use pieces::{Piece, pieces};
pub use stats::{Stats, stats};
