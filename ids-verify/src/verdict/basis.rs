//! The kinds of entries in the closing list.

use super::{KindInfo, PremiseKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BasisKind {
    Premise(PremiseKind),
    /// An item that a proof uses, and that this run did not select.
    NotSelected,
}

impl BasisKind {
    /// In the order of the closing list.
    pub fn all() -> impl Iterator<Item = BasisKind> {
        PremiseKind::ALL.iter().copied().map(BasisKind::Premise).chain([BasisKind::NotSelected])
    }

    pub fn info(self) -> KindInfo {
        match self {
            BasisKind::Premise(kind) => kind.info(),
            BasisKind::NotSelected => KindInfo {
                name: "not-selected",
                title: "items that this run uses but did not select",
                is_strict: false,
                complaint: "is used, but not verified by this run",
                help: "select it too: drop the filter or the shard, or add its package",
            },
        }
    }
}
