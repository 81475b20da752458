//! Links like `Rc<RefCell<Node>>`. They have no model, and are recognised only to be refused by name.

use super::{AdtId, Field, Program, Ty};
use crate::source::Loc;
use crate::verdict::Refusal;

impl Program {
    /// The field by which a type leads to itself through an `Rc` or an `Arc` around a cell.
    pub(crate) fn counted_link(&self, id: AdtId) -> Option<&Field> {
        let is_own = |ty: &Ty| matches!(ty, Ty::Adt(other, _) if *other == id);
        let is_link = |ty: &Ty| is_counted_cell(ty) && self.holds(ty, |_| true, is_own);
        self.adt(id).fields().find(|field| field.ty.contains(&is_link))
    }
}

fn is_counted_cell(ty: &Ty) -> bool {
    let is_one_of = |ty: &Ty, names: &[&str]| matches!(ty, Ty::Opaque(path, _) if names.iter().any(|it| path.rsplit("::").next() == Some(it)));
    is_one_of(ty, &["Rc", "Arc", "Weak"])
        && ty.children().iter().any(|it| is_one_of(it, &["RefCell", "Cell", "Mutex", "RwLock"]))
}

pub fn refusal(loc: Loc) -> Refusal {
    Refusal::unsupported(
        loc,
        "`Rc<RefCell<_>>` and its kin are not supported as links or as tracked data",
        "link the nodes by `Box`, by `NonNull` or by indices into an `#[arena]`, or leave this \
         structure without annotations",
    )
}
