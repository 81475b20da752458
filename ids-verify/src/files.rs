//! Digests, and writes that no reader can see half done.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// A collision-resistant hash, in hexadecimal.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    blake3::hash(bytes.as_ref()).to_hex().to_string()
}

/// Replaces a file in one step, and makes its folder if need be.
pub fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let folder = path.parent().filter(|folder| folder != &Path::new("")).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(folder, create)?;
    file.write_all(contents.as_ref())?;
    file.persist(path)?;
    Ok(())
}
