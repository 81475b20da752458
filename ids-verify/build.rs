//! Checks that z3's library is there, and gives this build an identity for the cache.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

const MISSING_Z3: &str = "\
z3's library was not found, and ids-verify needs it. Install it, then try again:
    Debian, Ubuntu   sudo apt-get install libz3-dev
    Fedora           sudo dnf install z3-devel
    Arch             sudo pacman -S z3
    macOS            brew install z3 pkg-config
If it is in a folder of its own, name that folder in Z3_LIBRARY_PATH_OVERRIDE.
To download z3 instead add `--features gh-release`; to compile it, `--features vendored`.";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-env-changed=Z3_LIBRARY_PATH_OVERRIDE");
    let mut hasher = DefaultHasher::new();
    hash_tree(Path::new("src"), &mut hasher)?;
    println!("cargo::rustc-env=IDS_BUILD={:016x}", hasher.finish());
    if z3_is_missing()? {
        MISSING_Z3.lines().for_each(|line| println!("cargo::error={line}"));
    }
    Ok(())
}

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        (path, fs::read(path)?).hash(hasher);
        return Ok(());
    }
    let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
    let mut entries = entries.collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_tree(entry, hasher))
}

/// Links an empty program against z3, looking wherever the real link will look.
fn z3_is_missing() -> io::Result<bool> {
    let var = |name: &str| env::var(name).unwrap_or_default();
    if ["CARGO_FEATURE_VENDORED", "CARGO_FEATURE_GH_RELEASE"].iter().any(|name| var(name) == "1")
        || var("CARGO_CFG_TARGET_FAMILY") != "unix"
        || var("HOST") != var("TARGET")
        || pkg_config::Config::new().cargo_metadata(false).probe("z3").is_ok()
    {
        return Ok(false);
    }
    let out = var("OUT_DIR");
    let probe = Path::new(&out).join("probe.rs");
    fs::write(&probe, "fn main() {}")?;
    let links = |libraries: &[&str]| {
        let mut rustc = Command::new(var("RUSTC"));
        rustc.arg(&probe).args(["--out-dir", &out]).args(libraries);
        rustc.args(var("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
        if let Ok(folder) = env::var("Z3_LIBRARY_PATH_OVERRIDE") {
            rustc.arg(format!("-Lnative={folder}"));
        }
        rustc.output().is_ok_and(|output| output.status.success())
    };
    // If nothing links at all, z3 is not the cause, and the real link will say what is.
    Ok(!links(&["-lz3"]) && links(&[]))
}
