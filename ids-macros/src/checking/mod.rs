//! What the checking build adds to erasure.

pub mod confirm;
pub mod guard;
pub mod register;
mod restricted;
