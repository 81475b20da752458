//! The paths of a function according to rustc, found by running its MIR on unknown arguments.
//!
//! From the verifier this takes only the declarations: which functions are annotated, and the
//! fields of each type.

mod calls;
mod expressions;
mod index;
mod loops;
mod memory;
mod syntax;
mod text;
mod types;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use ids_verify::source::Sources;
use ids_verify::types::{Function, Program, Ty};

use self::index::{Bodies, Callee};
use self::memory::{Address, Memory, Value};
use self::syntax::{Body, Statement};
use self::types::Type;
use super::paths::{End, Path, Paths, Run, Stop, explore};

/// One build of a crate.
pub struct Build<'a> {
    program: &'a Program,
    sources: &'a Sources,
    bodies: Bodies<'a>,
    standard: Bodies<'a>,
    /// Each run meets the same texts again, and reading them is most of its work.
    types: RefCell<HashMap<String, Type>>,
    callees: RefCell<HashMap<String, Callee<'a>>>,
    silent: RefCell<HashMap<String, bool>>,
}

impl<'a> Build<'a> {
    /// `standard` is the MIR of `programs/standard.rs`.
    pub fn new(
        program: &'a Program,
        sources: &'a Sources,
        mir: &'a str,
        standard: &'a str,
    ) -> Self {
        let (types, callees, silent) = Default::default();
        let (bodies, standard) = (Bodies::new(mir), Bodies::new(standard));
        Build { program, sources, bodies, standard, types, callees, silent }
    }

    /// Whether a function only computes a number from raw pointers, as `height_of(node)` does.
    /// Following its branches would multiply the runs, and add no path.
    fn is_silent(&'a self, function: &Function) -> bool {
        if let Some(&known) = self.silent.borrow().get(&function.path) {
            return known;
        }
        let is_numeric = function.signature.as_ref().is_ok_and(|signature| {
            matches!(signature.result, Ty::Int(_))
                && signature.params.iter().all(|param| matches!(param.ty, Ty::Raw(..)))
        });
        let nothing = Path { calls: Vec::new(), end: End::Return };
        let is_silent = is_numeric && paths(self, function) == Ok([nothing].into());
        self.silent.borrow_mut().insert(function.path.clone(), is_silent);
        is_silent
    }

    fn ty(&self, text: &str) -> Type {
        let mut types = self.types.borrow_mut();
        types.entry(text.to_owned()).or_insert_with(|| Type::parse(self.program, text)).clone()
    }

    fn callee(&self, text: &str) -> Callee<'a> {
        let mut callees = self.callees.borrow_mut();
        callees.entry(text.to_owned()).or_insert_with(|| index::callee(self.program, text)).clone()
    }
}

pub fn paths<'a>(build: &'a Build<'a>, function: &Function) -> Result<Paths, String> {
    let body = build.bodies.of(build.sources, function).ok_or("its MIR is not found")?;
    explore(|run| {
        let (memory, may_panic) = (Memory::new(build.program), function.syntax.mode.may_panic);
        let index_may_panic = !function.syntax.contract.panics.is_empty();
        let mut machine = Machine { build, memory, run, may_panic, index_may_panic };
        let types = (1..=body.parameters).map(|local| build.ty(body.types[&local]));
        let args = types.map(|ty| machine.memory.unknown(&ty)).collect();
        machine.execute(body, args).err().unwrap_or(Stop::End(End::Return))
    })
}

struct Machine<'a, 'r> {
    build: &'a Build<'a>,
    memory: Memory<'a>,
    run: &'r mut Run,
    /// Whether a panic is followed through its drops.
    may_panic: bool,
    /// Whether an index may be out of bounds, as it may under `#[panics]`.
    index_may_panic: bool,
}

/// One call of a function.
struct Frame<'a> {
    body: &'a Body<'a>,
    locals: BTreeMap<usize, Address>,
}

impl<'a> Machine<'a, '_> {
    fn execute(&mut self, body: &'a Body<'a>, args: Vec<Value>) -> Result<Value, Stop> {
        let locals = (1..).zip(args).map(|(local, arg)| (local, self.memory.allocate(arg)));
        let mut frame = Frame { body, locals: locals.collect() };
        let (loops, mut calls_before_loop) =
            (body.loops.get_or_init(|| loops::loops(body)), BTreeMap::new());
        let mut next = Some(0);
        while let Some(block) = next {
            // As in the model, one round from an arbitrary state stands for all rounds.
            if let Some(members) = loops.get(&block) {
                if let Some(calls) = calls_before_loop.insert(block, self.run.calls.len()) {
                    return Err(self.run.end_round(calls));
                }
                for place in loops::changed(body, members) {
                    let (address, ty) = (self.address(&mut frame, place), self.ty(&frame, place));
                    self.memory.forget(&address, &ty);
                }
            }
            for statement in &body.blocks[&block] {
                next = self.statement(&mut frame, statement)?;
            }
        }
        Ok(self.read(&mut frame, &syntax::Place::Local(0)))
    }

    /// Gives the block to go to, if there is one.
    fn statement(
        &mut self,
        frame: &mut Frame<'a>,
        statement: &Statement,
    ) -> Result<Option<usize>, Stop> {
        match statement {
            Statement::Assign(place, rvalue) => {
                let value = self.rvalue(frame, rvalue, &self.ty(frame, place));
                self.write(frame, place, value);
                Ok(None)
            }
            Statement::Call { result, callee, args, edges } => {
                let values = args.iter().map(|arg| self.argument(frame, arg)).collect();
                let ty = self.ty(frame, result);
                match (self.call(callee, values, &ty), edges.unwinds) {
                    (Err(Stop::End(End::Unwind)), Some(cleanup)) => Ok(Some(cleanup)),
                    (outcome, _) => {
                        self.write(frame, result, outcome?);
                        edges.returns.map(Some).ok_or(Stop::Discard)
                    }
                }
            }
            Statement::Drop(place, next) => {
                // Neither side does arithmetic, so neither can tell which indices are possible.
                if let syntax::Place::Element(array, index) = place
                    && self.ty(frame, place).needs_drop(self.build.program)
                    && self.position(frame, array, index).is_none()
                {
                    return Err(Stop::Skip("it drops an element at an unknown index".into()));
                }
                let address = self.address(frame, place);
                self.drop_at(&address).map(|()| Some(*next))
            }
            Statement::Switch(operand, cases) => {
                let value = self.operand(frame, operand);
                let taken =
                    cases.iter().find(|(case, _)| case.is_none_or(|it| self.is(&value, it)));
                Ok(taken.map(|(_, block)| *block))
            }
            Statement::BoundsCheck(edges) if self.index_may_panic && self.run.choose(2) == 1 => {
                edges.unwinds.map(Some).ok_or(self.panic())
            }
            Statement::BoundsCheck(edges) => Ok(edges.returns),
            Statement::Goto(next) => Ok(Some(*next)),
            Statement::Return => Ok(None),
            Statement::Resume => Err(Stop::End(End::Unwind)),
            Statement::Unreachable => Err(Stop::Discard),
        }
    }

    /// Whether a `bool` or an integer is this number.
    fn is(&mut self, value: &Value, number: i128) -> bool {
        match value {
            Value::Number(known) => *known == number,
            Value::Data(data) if data.ty != Type::named("bool") => {
                let equal = self.memory.equal(value, &Value::Number(number));
                self.is(&equal, 1)
            }
            _ => self.memory.variant(value, 2, self.run) as i128 == number,
        }
    }
}
