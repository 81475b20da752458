//! Measures the verifier on the examples and prints Markdown. `scripts/benchmark` starts it.

mod command;
mod measure;
mod solver;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, ValueEnum};
use ids_tests::programs::Library;
use ids_tests::suite::{self, Parts};

use command::Verifier;

/// Measure the verifier on the paper's suite, and print Markdown
#[derive(Parser)]
#[command(name = "scripts/benchmark", bin_name = "scripts/benchmark")]
struct Args {
    /// The sections to run [default: all]
    sections: Vec<Section>,
    /// The most CPU seconds that the reference encoder gets for one function
    #[arg(long, value_name = "SECONDS", default_value_t = 100)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    cap: u64,
    /// The binary of `cargo ids-verify`
    #[arg(long, hide = true)]
    verifier: PathBuf,
    /// A folder that the benchmark may fill and empty
    #[arg(long, hide = true)]
    scratch: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// Code, annotations and time by structure, beside the paper's
    Structures,
    /// CPU time, slowest item and peak memory of the suite
    Suite,
    /// Wall time with one job and with two
    Jobs,
    /// Ten times as many functions
    Scaling,
    /// Solver work under five seeds, and after renaming and reordering
    Stability,
    /// An unchanged run against a cold one
    Cache,
    /// The edit of one list function in a small crate
    Edit,
    /// The product against the reference encoder
    Reference,
}

fn main() {
    let args = Args::parse();
    let examples = Library::from_files(&suite::examples_root());
    let parts = Parts::of(&examples);
    let verifier = Verifier { binary: args.verifier, scratch: args.scratch };
    let chosen = if args.sections.is_empty() { Section::value_variants() } else { &args.sections };
    println!("Measured on {}.", measure::machine());
    for section in chosen {
        let name = section.to_possible_value().expect("no section is hidden");
        println!("\n## {}\n", name.get_help().expect("each section has a title"));
        match section {
            Section::Structures => verifier.structures(&parts),
            Section::Suite => verifier.suite(&parts),
            Section::Jobs => verifier.jobs(&parts),
            Section::Scaling => solver::scaling(),
            Section::Stability => solver::stability(&parts),
            Section::Cache => verifier.cache(&parts),
            Section::Edit => verifier.edit(),
            Section::Reference => solver::reference(&parts, Duration::from_secs(args.cap)),
        }
    }
}

/// Prints the head of a table whose first column is text and whose others are figures.
fn head(titles: &[&str]) {
    println!("| {} |\n|---|{}", titles.join(" | "), "--:|".repeat(titles.len() - 1));
}
