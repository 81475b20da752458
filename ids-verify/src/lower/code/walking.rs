//! The references that a loop moves from link to link, as in `link = &mut node.next`.

use super::Lowerer;
use crate::lower::Lowering;
use crate::lower::memory::{RefId, cursors, walks};

#[derive(Default)]
pub(super) struct Walking {
    /// Those among boxed nodes, each with whether an outer loop moves it too.
    cursors: Vec<(RefId, bool)>,
    /// Those among nodes behind pointers.
    walks: Vec<RefId>,
}

impl Walking {
    /// Prepares the variables that the loop which begins here may assign.
    pub fn start(this: &mut Lowerer) -> Lowering<Walking> {
        let summary = this.function.and_then(|id| this.summaries.get(&id));
        let known: Vec<_> = summary.into_iter().flat_map(|it| it.walks.iter().cloned()).collect();
        let (frame, mut walking) = (this.frame(), Walking::default());
        let assignable =
            frame.locals.iter().filter(|(id, _)| frame.body.locals[id.0 as usize].mutable);
        for variable in assignable.map(|(_, place)| place.clone()).collect::<Vec<_>>() {
            cursors::start(this, &variable, &mut walking.cursors)?;
            walking.walks.extend(walks::start(this, &variable, &known)?);
        }
        Ok(walking)
    }

    pub fn at_loop_head(&self, this: &mut Lowerer) -> Lowering<()> {
        cursors::at_loop_head(this, &self.cursors);
        walks::at_loop_head(this, &self.walks)
    }

    pub fn end_round(&self, this: &mut Lowerer) -> Lowering<()> {
        walks::excuse_others(this, &self.walks)
    }

    pub fn stop(&self, this: &mut Lowerer) {
        cursors::stop(this, &self.cursors);
    }
}
