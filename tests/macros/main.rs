//! Tests of the annotation parser, the macros and the runtime.

mod builds;
mod compile_fail;
mod confirm_pass;
mod fuzz;
mod nesting;
mod parser;
mod registry;
mod rustdoc;
mod support;
mod warnings;
