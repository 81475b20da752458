//! The builds for which the macros expand.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Build {
    /// Erasure.
    Ordinary,
    /// The first pass of `cargo ids-verify`: erasure and registration.
    Register,
    /// Its second pass: read-only fields, and bodies that confirm what the verifier concluded.
    Confirm,
    /// The checking build without the tool: registration, read-only fields, and real bodies.
    StandAlone,
}

impl Build {
    /// The checking build that the environment asks for.
    pub fn checking() -> Build {
        match std::env::var("IDS_PASS").as_deref() {
            Ok("register") => Build::Register,
            Ok("confirm") => Build::Confirm,
            _ => Build::StandAlone,
        }
    }
}
