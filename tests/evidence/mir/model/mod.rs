//! The paths of a lowered procedure, which is the verifier's model of a function.
//!
//! Contracts are ignored, because rustc knows nothing of them: a call may give any result.

mod steps;
mod values;

use ids_verify::ir::{Label, Procedure};
use ids_verify::logic::Terms;
use ids_verify::types::{Function, Program};

use self::steps::Step;
use self::values::Values;
use super::paths::{End, Paths, Run, Stop, explore};

/// `arguments` fixes the first parameters, which must be `bool`s.
pub fn paths(
    program: &Program,
    function: &Function,
    procedure: &Procedure,
    arguments: &[bool],
) -> Result<Paths, String> {
    let may_panic = function.syntax.mode.may_panic;
    let steps = steps::of(program, procedure, may_panic);
    let mut terms: Terms = procedure.terms.clone();
    explore(|run| {
        let values = Values::new(procedure, &mut terms, arguments);
        let mut walk = Walk { values, run, calls_before_loop: Vec::new() };
        let end = if may_panic { End::Unwind } else { End::Return };
        walk.steps(&steps).err().unwrap_or(Stop::End(end))
    })
}

struct Walk<'a> {
    values: Values<'a>,
    run: &'a mut Run,
    /// For each open loop, how many calls came before it.
    calls_before_loop: Vec<usize>,
}

impl Walk<'_> {
    /// Gives the label of the block that the steps leave early.
    fn steps(&mut self, steps: &[Step]) -> Result<Option<Label>, Stop> {
        for step in steps {
            if let Some(label) = self.step(step)? {
                return Ok(Some(label));
            }
        }
        Ok(None)
    }

    fn step(&mut self, step: &Step) -> Result<Option<Label>, Stop> {
        match step {
            Step::Change(change) => self.values.apply(change, None),
            Step::Call(path) => self.run.calls.push(path.clone()),
            Step::Demand(demand) => {
                if !self.values.decide(*demand, self.run) {
                    return Err(Stop::Skip("it is unsupported on a path".into()));
                }
            }
            Step::If(condition, then, otherwise) => {
                let holds = self.values.decide(*condition, self.run);
                return self.steps(if holds { then } else { otherwise });
            }
            Step::Block(label, body) => {
                let loops = self.calls_before_loop.len();
                let exit = self.steps(body)?;
                self.calls_before_loop.truncate(loops);
                return Ok(exit.filter(|exit| exit != label));
            }
            Step::Exit(label) => return Ok(Some(*label)),
            Step::LoopHead => self.calls_before_loop.push(self.run.calls.len()),
            Step::End(End::NextRound) => {
                return Err(self.run.end_round(*self.calls_before_loop.last().unwrap()));
            }
            Step::End(end) => return Err(Stop::End(*end)),
            Step::Unreachable => return Err(Stop::Discard),
        }
        Ok(None)
    }
}
