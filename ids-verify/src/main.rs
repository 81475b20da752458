//! `cargo ids-verify`, which is also the rustc wrapper of its own builds.

use std::process::ExitCode;

use ids_verify::{cli, collect};

fn main() -> ExitCode {
    if collect::wrapper::is_requested() { collect::wrapper::main() } else { cli::main() }
}
