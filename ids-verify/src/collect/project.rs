//! The plan for cargo: which packages and targets, for which machine, in which folder.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::process::Command;

use cargo_metadata::{Metadata, MetadataCommand, Package, PackageId, Target};

use super::Stop;
use super::flags::{CargoFlags, Targets, set_flags};

pub struct Project {
    /// The verifier's own folder under the target folder.
    pub folder: PathBuf,
    pub workspace_root: PathBuf,
    /// The folders of the workspace's members and of their path dependencies.
    pub local_folders: Vec<PathBuf>,
    /// The names of the selected packages.
    pub title: String,
    pub target: String,
    /// The selected packages.
    pub packages: Vec<Package>,
    pub(super) profile: String,
    /// What both passes say to cargo after the subcommand.
    pub(super) arguments: Vec<String>,
    pub(super) users_wrapper: Option<PathBuf>,
    pub(super) workspace_wrapper: Option<PathBuf>,
    pub(super) rustc: PathBuf,
    /// What the user's variables or cargo's configuration add to each call of rustc.
    pub(super) rustflags: Vec<String>,
    targets: Targets,
}

impl Project {
    pub fn load(flags: &CargoFlags, config: &cargo_config2::Config) -> Result<Project, Stop> {
        let metadata = metadata(flags)?;
        super::gates::check_manifests(&metadata.packages)?;
        let packages = packages(flags, &metadata)?;
        let target = target(flags, config)?;
        let rustflags =
            config.rustflags(&target).map_err(|error| Stop::Usage(error.to_string()))?;
        let build = &flags.build;

        let mut arguments = build.network_flags();
        arguments.push(format!("--target={target}"));
        arguments.push(format!("--profile={}", build.profile()));
        arguments.push(format!("--manifest-path={}", manifest(flags, &metadata).display()));
        arguments.extend(packages.iter().map(|package| format!("--package={}", package.id)));
        arguments.extend(target_arguments(&flags.targets, &packages)?);
        arguments.extend(flags.features.features.iter().map(|name| format!("--features={name}")));
        arguments.extend(set_flags([
            ("--all-features", flags.features.all_features),
            ("--no-default-features", flags.features.no_default_features),
        ]));

        let target_folder = match &build.target_dir {
            Some(folder) => std::path::absolute(folder).map_err(Stop::file("find", folder))?,
            None => metadata.target_directory.clone().into(),
        };
        let members = metadata.packages.iter().filter_map(|each| each.manifest_path.parent());
        let dependencies = metadata.packages.iter().flat_map(|each| &each.dependencies);
        let dependencies = dependencies.filter_map(|each| each.path.as_deref());
        Ok(Project {
            folder: target_folder.join("ids"),
            workspace_root: metadata.workspace_root.clone().into(),
            local_folders: members.chain(dependencies).map(PathBuf::from).collect(),
            title: packages.iter().map(|each| each.name.as_str()).collect::<Vec<_>>().join(", "),
            target,
            profile: build.profile().to_owned(),
            arguments,
            users_wrapper: config.build.rustc_wrapper.clone().filter(|path| path != ""),
            workspace_wrapper: config.build.rustc_workspace_wrapper.clone().filter(|it| it != ""),
            rustc: rustc(config),
            rustflags: rustflags.map(|each| each.flags).unwrap_or_default(),
            packages: packages.into_iter().cloned().collect(),
            targets: flags.targets.clone(),
        })
    }

    /// Keeps other runs out of the build folder until the file is dropped.
    pub fn lock(&self, before_waiting: impl FnOnce()) -> Result<File, Stop> {
        fs::create_dir_all(&self.folder).map_err(Stop::file("create", &self.folder))?;
        let path = self.folder.join("lock");
        let file = File::create(&path).map_err(Stop::file("create", &path))?;
        // Like cargo, go on where the file system has no locks. The receipts still hold.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            before_waiting();
            file.lock().map_err(Stop::file("lock", &path))?;
        }
        Ok(file)
    }

    /// Whether the user asked for this target, which may otherwise be built as a dependency.
    pub(super) fn selects(&self, package: &PackageId, target: &Target) -> bool {
        let Targets { lib, bins, bin, examples, example, .. } = &self.targets;
        let named = if target.is_bin() {
            *bins || bin.contains(&target.name)
        } else if target.is_example() {
            *examples || example.contains(&target.name)
        } else {
            *lib
        };
        self.packages.iter().any(|each| each.id == *package) && (named || self.targets.is_all())
    }

    pub(super) fn pointer_width(&self) -> Result<u32, Stop> {
        let settings = print(&self.rustc, &["cfg", "--target", &self.target])?;
        let width = settings.lines().find_map(|line| {
            line.strip_prefix("target_pointer_width=")?.trim_matches('"').parse().ok()
        });
        width.ok_or_else(|| Stop::Usage(format!("`{}` has no pointer width", self.target)))
    }
}

fn metadata(flags: &CargoFlags) -> Result<Metadata, Stop> {
    let mut command = MetadataCommand::new();
    command.no_deps().other_options(flags.build.network_flags());
    if let Some(path) = &flags.build.manifest_path {
        command.manifest_path(path);
    }
    command.exec().map_err(|error| match error {
        cargo_metadata::Error::CargoMetadata { stderr } => Stop::Usage(without_prefix(&stderr)),
        other => Stop::Usage(other.to_string()),
    })
}

/// The workspace's manifest, unless the user named one.
fn manifest(flags: &CargoFlags, metadata: &Metadata) -> PathBuf {
    let root = || metadata.workspace_root.join("Cargo.toml").into();
    flags.build.manifest_path.clone().unwrap_or_else(root)
}

fn without_prefix(error: &str) -> String {
    let error = anstream::adapter::strip_str(error).to_string();
    error.trim().trim_start_matches("error: ").to_owned()
}

fn packages<'a>(flags: &CargoFlags, metadata: &'a Metadata) -> Result<Vec<&'a Package>, Stop> {
    let members: Vec<&str> = metadata.packages.iter().map(|each| each.name.as_str()).collect();
    if let Some(name) = flags.workspace.package.iter().find(|name| !members.contains(&&***name)) {
        return Err(Stop::Usage(format!(
            "the workspace has no package `{name}`\nhelp: its packages are {}",
            members.join(", ")
        )));
    }
    let (selected, _) = flags.workspace.partition_packages(metadata);
    if selected.is_empty() {
        return Err(Stop::Usage("no package is selected".into()));
    }
    Ok(selected)
}

fn target(flags: &CargoFlags, config: &cargo_config2::Config) -> Result<String, Stop> {
    let usage = |error: cargo_config2::Error| Stop::Usage(error.to_string());
    match config.build_target_for_cli(&flags.build.target).map_err(usage)?.as_slice() {
        [one] if one != "host-tuple" => Ok(one.clone()),
        [] | [_] => host(config),
        _ => Err(Stop::Usage(
            "cargo is configured for several targets\nhelp: choose one with `--target`".into(),
        )),
    }
}

/// Asking cargo instead would take several times as long, since it also names the system.
fn host(config: &cargo_config2::Config) -> Result<String, Stop> {
    print(&rustc(config), &["host-tuple"]).map(|text| text.trim().to_owned())
}

fn rustc(config: &cargo_config2::Config) -> PathBuf {
    config.build.rustc.clone().unwrap_or_else(|| "rustc".into())
}

/// The answer to `rustc --print`.
fn print(rustc: &Path, request: &[&str]) -> Result<String, Stop> {
    let output = Command::new(rustc).arg("--print").args(request).output();
    let output = output.map_err(Stop::file("run", rustc))?;
    if !output.status.success() {
        return Err(Stop::Usage(without_prefix(&String::from_utf8_lossy(&output.stderr))));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn target_arguments(flags: &Targets, packages: &[&Package]) -> Result<Vec<String>, Stop> {
    let all = || packages.iter().flat_map(|package| &package.targets);
    let is_library =
        |t: &Target| t.is_lib() || t.is_rlib() || t.is_dylib() || t.is_cdylib() || t.is_staticlib();
    // Cargo objects to a kind of target that no package has.
    let wanted =
        |flag: bool, kind: fn(&Target) -> bool| (flag || flags.is_all()) && all().any(kind);
    let mut arguments = set_flags([
        ("--lib", wanted(flags.lib, is_library)),
        ("--bins", wanted(flags.bins, Target::is_bin)),
        ("--examples", wanted(flags.examples, Target::is_example)),
    ]);
    let bins = flags.bin.iter().map(|name| ("bin", name));
    for (kind, name) in bins.chain(flags.example.iter().map(|name| ("example", name))) {
        let is_kind = |t: &Target| if kind == "bin" { t.is_bin() } else { t.is_example() };
        if !all().any(|target| is_kind(target) && target.name == *name) {
            return Err(Stop::Usage(format!("the selected packages have no {kind} `{name}`")));
        }
        arguments.push(format!("--{kind}={name}"));
    }
    if arguments.is_empty() {
        return Err(Stop::Usage("the selected packages have no target to verify".into()));
    }
    Ok(arguments)
}
