//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Parser;

use super::deny;
use super::explain::{SHAPES, Topic};
use crate::collect::CargoFlags;
use crate::report::Format;
use crate::solve;
use crate::verdict::BasisKind;
use crate::verdict::Kind;

/// Prove the #[fwyb] functions and #[intrinsic] types of a package correct
#[derive(Clone, Debug, Parser)]
#[command(name = "cargo-ids-verify", bin_name = "cargo ids-verify", version)]
#[command(styles = clap_cargo::style::CLAP_STYLING, after_help = EXIT_CODES)]
pub struct Args {
    /// Select only the items whose full name contains one of these
    #[arg(value_name = "FILTER")]
    pub filters: Vec<String>,
    /// Match a filter only with whole segments at the end of a name
    #[arg(long)]
    pub exact: bool,
    /// Select only the K-th of N shares of the items, counting from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub shard: Option<Shard>,
    /// Name the selected items, and verify nothing
    #[arg(long, conflicts_with_all = ["report", "emit", "stats", "impact", "inferred"])]
    #[arg(conflicts_with_all = ["deny", "strict", "deny_trusted"])]
    pub list: bool,
    /// Verify again whenever a source file changes
    #[arg(short, long)]
    pub watch: bool,
    /// Explain an error code, with a failing and a mended example, or what a shape stands for
    #[arg(long, value_name = "CODE", value_parser = topic)]
    pub explain: Option<Topic>,
    /// Fail each item with an entry of this kind in the closing list
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = deny::kind)]
    pub deny: Vec<BasisKind>,
    /// Deny all kinds but `unannotated-call` and `not-selected`
    #[arg(long)]
    pub strict: bool,
    /// Fail if a proof rests on a trusted function or an `assume!`
    #[arg(long)]
    pub deny_trusted: bool,

    /// Number of items to solve at once [default: the number of cores]
    #[arg(short, long, value_name = "N", help_heading = "Solving")]
    pub jobs: Option<NonZeroUsize>,
    /// z3's resource limit for one query
    #[arg(long, value_name = "N", help_heading = "Solving")]
    #[arg(default_value_t = solve::Options::default().limit, value_parser = clap::value_parser!(u32).range(1..))]
    pub limit: u32,
    /// z3's random seed
    #[arg(long, value_name = "N", default_value_t = solve::Options::default().seed, help_heading = "Solving")]
    pub seed: u32,
    /// Solve everything anew
    #[arg(long, help_heading = "Solving")]
    pub no_cache: bool,
    /// Folder for the cache [default: target/ids/proofs]
    #[arg(long, value_name = "DIR", help_heading = "Solving")]
    pub cache_dir: Option<PathBuf>,

    /// How to print diagnostics and verdicts
    #[arg(long, value_name = "FORMAT", default_value = "human", help_heading = "Output")]
    pub message_format: Format,
    /// Write a self-contained page with all verdicts and pictures of the failing heaps
    #[arg(long, value_name = "FILE.html", value_parser = page, help_heading = "Output")]
    pub report: Option<PathBuf>,
    /// Count the code, contract clauses and ghost annotations of each function
    #[arg(long, help_heading = "Output")]
    pub stats: bool,
    /// Print the inferred impact sets of each node type
    #[arg(long, help_heading = "Output")]
    pub impact: bool,
    /// Print the loop invariants and `fix!`s that were inferred
    #[arg(long, help_heading = "Output")]
    pub inferred: bool,
    /// Write each item's queries to a file
    #[arg(long, value_name = "KIND", help_heading = "Output")]
    pub emit: Option<Emit>,
    /// Folder for --emit [default: target/ids/smt2]
    #[arg(long, value_name = "DIR", requires = "emit", help_heading = "Output")]
    pub emit_dir: Option<PathBuf>,
    /// When to use colour [default: cargo's `term.color`]
    #[arg(long, value_name = "WHEN", help_heading = "Output")]
    pub color: Option<clap::ColorChoice>,
    /// Print only errors and the closing lines
    #[arg(short, long, help_heading = "Output")]
    pub quiet: bool,

    #[command(flatten)]
    pub cargo: CargoFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Emit {
    Smt2,
}

#[derive(Clone, Copy, Debug)]
pub struct Shard {
    /// From 1 to `count`.
    pub number: usize,
    pub count: usize,
}

const EXIT_CODES: &str = "Exit codes: 0 verified, 1 failed or unsupported, 2 wrong usage or \
nothing selected, 3 undecided, 4 the crate does not build, 70 a fault of the tool";

impl Args {
    /// Cargo passes the subcommand's name first. Someone who runs the binary itself may not.
    pub fn from_env() -> Args {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        if words.get(1).is_some_and(|word| word == "ids-verify") {
            words.remove(1);
        }
        Args::parse_from(words)
    }

    pub fn solver_options(&self) -> solve::Options {
        let emit_smt2 = self.emit == Some(Emit::Smt2);
        solve::Options { limit: self.limit, seed: self.seed, emit_smt2, counterexamples: true }
    }
}

fn shard(text: &str) -> Result<Shard, String> {
    let numbers = text.split_once('/').and_then(|(k, n)| Some((k.parse().ok()?, n.parse().ok()?)));
    match numbers {
        Some((number, count)) if (1..=count).contains(&number) => Ok(Shard { number, count }),
        _ => Err("expected K/N with K from 1 to N, as in 2/4".into()),
    }
}

fn topic(text: &str) -> Result<Topic, String> {
    if let Some((_, page)) = SHAPES.iter().find(|(name, _)| *name == text) {
        return Ok(Topic::Shape(page));
    }
    let number =
        |code: &str| code.to_ascii_uppercase().trim_start_matches("IDS").parse::<u32>().ok();
    let found = Kind::ALL.iter().find(|kind| number(kind.code()) == number(text));
    found.copied().map(Topic::Error).ok_or_else(|| {
        let codes = Kind::ALL.iter().map(|kind| format!("\n  {}  {}", kind.code(), kind.title()));
        let shapes = SHAPES.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        format!("the shapes are {shapes}, and the codes are{}", codes.collect::<String>())
    })
}

/// The ending keeps a misplaced argument from overwriting a source file.
fn page(text: &str) -> Result<PathBuf, String> {
    let is_page =
        [".html", ".htm"].iter().any(|ending| text.to_ascii_lowercase().ends_with(ending));
    is_page.then(|| text.into()).ok_or_else(|| "the file's name must end in `.html`".into())
}
