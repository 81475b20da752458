//! The values of specifications: how real values appear in them, and how they are typed.

mod forest;
mod links;
mod seq;
mod sets;
mod table;
mod value;
mod vectors;
mod view;

pub(super) use forest::Forest;
pub(super) use links::Links;
pub(super) use seq::Seq;
pub(super) use table::{Table, entry, tabulate};
pub(super) use value::{Data, Map, Value};
pub(super) use vectors::{Contents, Integers, either};
pub(super) use view::Setting;

use super::memory::Memory;

/// The operations on [`Value`]s. They read no syntax.
pub(super) struct Values<'p> {
    memory: Memory<'p>,
}

embeds!(Values, memory: Memory);

impl<'p> Values<'p> {
    pub fn new(memory: Memory<'p>) -> Self {
        Values { memory }
    }
}
