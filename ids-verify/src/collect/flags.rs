//! The flags that the command shares with cargo.

use std::path::PathBuf;

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct CargoFlags {
    #[command(flatten, next_help_heading = "Package selection")]
    pub workspace: clap_cargo::Workspace,
    #[command(flatten, next_help_heading = "Target selection (by default, all of these)")]
    pub targets: Targets,
    #[command(flatten, next_help_heading = "Feature selection")]
    pub features: clap_cargo::Features,
    #[command(flatten, next_help_heading = "Compilation")]
    pub build: Build,
}

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Targets {
    /// Verify the library
    #[arg(long)]
    pub lib: bool,
    /// Verify all binaries
    #[arg(long)]
    pub bins: bool,
    /// Verify this binary
    #[arg(long, value_name = "NAME")]
    pub bin: Vec<String>,
    /// Verify all examples
    #[arg(long)]
    pub examples: bool,
    /// Verify this example
    #[arg(long, value_name = "NAME")]
    pub example: Vec<String>,
    /// Verify the library, all binaries and all examples
    #[arg(long)]
    pub all_targets: bool,
}

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Build {
    /// Verify the code as the release profile configures it
    #[arg(short, long)]
    pub release: bool,
    /// Verify the code as this profile configures it
    #[arg(long, value_name = "NAME", conflicts_with = "release")]
    pub profile: Option<String>,
    /// Verify for this target, with its width of `usize`
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Folder for all generated files
    #[arg(long, value_name = "DIR")]
    pub target_dir: Option<PathBuf>,
    /// Path to Cargo.toml
    #[arg(long, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
    /// Assert that Cargo.lock will remain unchanged
    #[arg(long)]
    pub locked: bool,
    /// Run without accessing the network
    #[arg(long)]
    pub offline: bool,
    /// Both --locked and --offline
    #[arg(long)]
    pub frozen: bool,
}

impl Targets {
    pub fn is_all(&self) -> bool {
        let by_name = !self.bin.is_empty() || !self.example.is_empty();
        self.all_targets || !(self.lib || self.bins || self.examples || by_name)
    }
}

impl Build {
    pub fn profile(&self) -> &str {
        self.profile.as_deref().unwrap_or(if self.release { "release" } else { "dev" })
    }

    /// The flags that every cargo command takes.
    pub fn network_flags(&self) -> Vec<String> {
        set_flags([
            ("--locked", self.locked),
            ("--offline", self.offline),
            ("--frozen", self.frozen),
        ])
    }
}

/// The names of the flags that are set.
pub fn set_flags<const N: usize>(flags: [(&str, bool); N]) -> Vec<String> {
    flags.into_iter().filter(|(_, set)| *set).map(|(name, _)| name.to_owned()).collect()
}
