//! Remembers which procedures have been proved, and which need `fix!` inferred.
//!
//! An entry states a fact about one procedure alone, which holds whatever else its run found or
//! left undone. Failures are not stored. Each entry is a file that is written in one step and that counts
//! only if its checksum, which covers its key, is right.

use std::fs;
use std::path::{Path, PathBuf};

use crate::files::{digest, write_atomically};
use crate::solve;

pub struct Cache {
    folder: PathBuf,
    /// All that a verdict depends on besides the procedure.
    context: String,
    /// Whether stored entries count. New ones are stored either way.
    pub is_read: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key(String);

/// What a proof cost when it was found, and which of the procedure's guesses it took.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    pub work: u64,
    pub queries: u32,
    pub inferred: Vec<usize>,
}

impl Cache {
    pub fn new(folder: &Path, target: &str, options: &solve::Options) -> Cache {
        // What is only shown has no bearing on a verdict.
        let options = solve::Options { emit_smt2: false, counterexamples: false, ..*options };
        let tool = concat!(env!("CARGO_PKG_VERSION"), " ", env!("IDS_BUILD"));
        let context = format!("{:?}", (tool, solve::z3_version(), target, options));
        Cache { folder: folder.to_owned(), context, is_read: true }
    }

    /// The key of the procedure with this fingerprint.
    pub fn key(&self, fingerprint: impl AsRef<[u8]>) -> Key {
        Key(digest(format!("{}\n{}", self.context, digest(fingerprint))))
    }

    pub fn find(&self, key: &Key) -> Option<Proof> {
        let text = self.read(key)?;
        let mut words = text.split(' ');
        let (work, queries) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
        let inferred = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        Some(Proof { work, queries, inferred })
    }

    pub fn store(&self, key: &Key, Proof { work, queries, inferred }: Proof) {
        let inferred: String = inferred.iter().map(|index| format!(" {index}")).collect();
        self.write(key, &format!("{work} {queries}{inferred}"));
    }

    /// The stored answer to a question, or else the one that `ask` gives, which is then stored.
    pub fn answer(&self, key: &Key, ask: impl FnOnce() -> Option<bool>) -> Option<bool> {
        let stored = self.read(key).and_then(|text| text.parse().ok());
        stored.or_else(|| ask().inspect(|answer| self.write(key, &answer.to_string())))
    }

    fn read(&self, key: &Key) -> Option<String> {
        let file = self.is_read.then(|| fs::read_to_string(self.folder.join(&key.0)))?.ok()?;
        let (text, _) = file.rsplit_once(' ')?;
        (file == entry(key, text)).then(|| text.to_owned())
    }

    fn write(&self, key: &Key, text: &str) {
        // A cache that cannot be written only costs time.
        let _ = write_atomically(&self.folder.join(&key.0), entry(key, text));
    }
}

fn entry(key: &Key, text: &str) -> String {
    format!("{text} {}\n", digest(format!("{} {text}", key.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proof() -> Proof {
        Proof { work: 1234, queries: 5, inferred: vec![0, 17] }
    }

    #[test]
    fn the_key_covers_the_procedure_the_target_and_the_options() {
        let key = |fingerprint, target, options| {
            Cache::new(Path::new(""), target, options).key(fingerprint)
        };
        let usual = solve::Options::default();
        let (seeded, limited) =
            (solve::Options { seed: 9, ..usual }, solve::Options { limit: 9, ..usual });
        let base = key("p", "t", &usual);
        assert_eq!(base, key("p", "t", &usual));
        for other in [
            key("q", "t", &usual),
            key("p", "u", &usual),
            key("p", "t", &seeded),
            key("p", "t", &limited),
        ] {
            assert_ne!(base, other);
        }
    }

    #[test]
    fn a_question_is_asked_until_it_has_an_answer() {
        let folder = tempfile::tempdir().unwrap();
        let mut cache = Cache::new(folder.path(), "t", &solve::Options::default());
        let key = cache.key("q");
        assert_eq!(cache.answer(&key, || None), None);
        assert_eq!(cache.answer(&key, || Some(false)), Some(false));
        assert_eq!(cache.answer(&key, || Some(true)), Some(false));
        assert_eq!(cache.find(&key), None);
        cache.is_read = false;
        assert_eq!(cache.answer(&key, || Some(true)), Some(true));
    }

    #[test]
    fn a_damaged_or_misplaced_entry_proves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::new(folder.path(), "t", &solve::Options::default());
        let (key, other) = (cache.key("p"), cache.key("q"));
        cache.store(&key, proof());
        assert_eq!(cache.find(&key), Some(proof()));
        let file = cache.folder.join(&key.0);
        let good = fs::read(&file).unwrap();
        fs::write(cache.folder.join(&other.0), &good).unwrap();
        assert_eq!(cache.find(&other), None);
        for index in 0..good.len() {
            let mut flipped = good.clone();
            flipped[index] ^= 1;
            for damaged in [&flipped[..], &good[..index]] {
                fs::write(&file, damaged).unwrap();
                assert_eq!(cache.find(&key), None);
            }
        }
    }
}
