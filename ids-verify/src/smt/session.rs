//! One z3 context with one incremental solver. All calls of z3's C interface are here.
//!
//! The `z3` crate's types own the context, the terms, the sorts and the functions. The other calls
//! go through `z3_sys`, because the crate's safe ones
//!
//! - use one context for each thread, while a search for a counterexample needs a second beside
//!   the proof's, so as not to change how the proof goes on,
//! - cannot make the plain incremental solver, nor wrap one that was made here, and models and
//!   statistics come only from their own solver,
//! - do not read z3's error code after an assertion, a push or a pop.

use std::ffi::{CStr, CString};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once};

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use z3::Context;
use z3::ast::{Ast, Dynamic};
use z3_sys::*;

use super::counted::{Counted, Object};
use super::model::{Model, Value};
use super::script::Script;
use super::shape::{Function, Head, shape};
use super::{Options, Stop};
use crate::logic::{Scalar, Term, Terms};

/// Solver parameters, besides the seed and the limit.
pub const PARAMETERS: [(&str, u32); 2] = [("relevancy", 0), ("arith.solver", 2)];

pub struct Session {
    solver: Counted<Z3_solver>,
    /// Keeps alive each term, sort and function that the tables below point to.
    kept: Vec<Dynamic>,
    owner: Context,
    /// The pointer inside `owner`.
    context: Z3_context,
    /// As [`Session::read_model`] left it.
    pub model: Model,
    values: FxHashMap<Z3_ast, Value>,
    pub limit: u32,
    /// A Boolean constant that checks take to be true.
    assumption: Option<(Z3_ast, String)>,
    asts: Vec<Option<Z3_ast>>,
    functions: FxHashMap<Function, Z3_func_decl>,
    declared: FxHashMap<Z3_func_decl, Function>,
    sorts: FxHashMap<Scalar, Z3_sort>,
    pub script: Option<Script>,
    pub queries: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static RUNNING: Mutex<Vec<Running>> = Mutex::new(Vec::new());

struct Running(Z3_context);

// SAFETY: other threads only pass it to `Z3_interrupt`, which is made for that.
unsafe impl Send for Running {}

/// The version of the linked library.
pub fn version() -> String {
    z3::full_version().to_string()
}

pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::SeqCst);
    for Running(context) in running().iter() {
        // SAFETY: a session leaves the list before it deletes its context.
        unsafe { Z3_interrupt(*context) };
    }
}

fn running() -> std::sync::MutexGuard<'static, Vec<Running>> {
    RUNNING.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Each context takes and frees several large tables. Fetching those from the kernel anew would
/// cost more than most proofs do.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for setting in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD, libc::M_TOP_PAD] {
        // SAFETY: it only sets a threshold, under the allocator's lock.
        unsafe { libc::mallopt(setting, 32 << 20) };
    }
}

fn c_string(text: impl ToString) -> CString {
    CString::new(text.to_string()).expect("names and numbers hold no NUL")
}

// SAFETY, for every block below: the context is alive and used by one thread. Each object passed
// to z3 was made in it and has been given a reference, and each string and slice outlives its call.
impl Session {
    pub fn new(options: &Options) -> Result<Session, Stop> {
        // A compact model leaves out the entries that equal a table's default.
        static CONFIGURE: Once = Once::new();
        CONFIGURE.call_once(|| {
            z3::set_global_param("model.compact", "false");
            keep_freed_memory();
        });
        let no_start = || Stop::Fault("z3 did not start".into());
        let (owner, context, solver) = unsafe {
            let config = Z3_mk_config().ok_or_else(no_start)?;
            let context = Z3_mk_context_rc(config);
            Z3_del_config(config);
            let context = context.ok_or_else(no_start)?;
            Z3_set_error_handler(context, None);
            let owner = Context::from_raw(context);
            let solver = Counted::new(&owner, Z3_mk_simple_solver(context).ok_or_else(no_start)?);
            (owner, context, solver)
        };
        running().push(Running(context));
        let (asts, functions, declared, sorts, model, values) = Default::default();
        let script = options.emit_smt2.then(|| Script::new(options));
        let (limit, queries) = (options.limit.max(1), 0);
        let session = Session {
            kept: Vec::new(),
            owner,
            context,
            assumption: None,
            solver,
            model,
            values,
            limit,
            asts,
            functions,
            declared,
            sorts,
            script,
            queries,
        };
        session.set(
            &[&PARAMETERS[..], &[("random_seed", options.seed), ("rlimit", limit)]].concat(),
        )?;
        Ok(session)
    }

    pub fn set_limit(&mut self, limit: u32) -> Result<(), Stop> {
        self.limit = limit.max(1);
        self.set(&[("rlimit", self.limit)])
    }

    pub fn push(&mut self) -> Result<(), Stop> {
        self.script.iter_mut().for_each(|script| script.command("(push 1)"));
        unsafe { Z3_solver_push(self.context, *self.solver) };
        self.no_error()
    }

    pub fn pop(&mut self) -> Result<(), Stop> {
        self.script.iter_mut().for_each(|script| script.command("(pop 1)"));
        unsafe { Z3_solver_pop(self.context, *self.solver, 1) };
        self.no_error()
    }

    pub fn assert(&mut self, terms: &Terms, flat: Term) -> Result<(), Stop> {
        self.script.iter_mut().for_each(|script| script.assert(terms, flat));
        let ast = self.ast(terms, flat)?;
        unsafe { Z3_solver_assert(self.context, *self.solver, ast) };
        self.no_error()
    }

    /// Makes the checks from now on assume a Boolean constant that an assertion holds, or none.
    pub fn suppose(&mut self, terms: &Terms, constant: Option<Term>) -> Result<(), Stop> {
        self.assumption = None;
        if let Some(constant) = constant {
            let Head::Function(name) = shape(terms, constant).0 else {
                unreachable!("not a constant")
            };
            self.assumption = Some((self.ast(terms, constant)?, name.to_string()));
        }
        Ok(())
    }

    pub fn check(&mut self) -> Result<Answer, Stop> {
        self.no_error()?;
        self.queries += 1;
        let assumed = self.assumption.as_ref().map(|(ast, _)| *ast);
        let (count, list) = (u32::from(assumed.is_some()), assumed.as_slice().as_ptr());
        let answer =
            match unsafe { Z3_solver_check_assumptions(self.context, *self.solver, count, list) } {
                Z3_L_TRUE => Answer::Sat,
                Z3_L_FALSE => Answer::Unsat,
                _ => Answer::Unknown,
            };
        // Some versions report a spent limit as an error too.
        if answer != Answer::Unknown || INTERRUPTED.load(Ordering::SeqCst) {
            self.no_error()?;
        }
        let assumed = self.assumption.as_ref().map_or("", |(_, name)| name);
        self.script.iter_mut().for_each(|script| script.check(assumed, answer));
        Ok(answer)
    }

    /// Copies the model that the last check found.
    pub fn read_model(&mut self) -> Result<(), Stop> {
        self.model.clear();
        let model = unsafe { self.counted(Z3_solver_get_model(self.context, *self.solver))? };
        self.copy_tables(*model)
    }

    /// z3's resource count so far.
    pub fn work(&self) -> u64 {
        let context = self.context;
        unsafe {
            let Some(stats) = Z3_solver_get_statistics(context, *self.solver) else { return 0 };
            let counted = Counted::new(&self.owner, stats);
            let stats = *counted;
            (0..Z3_stats_size(context, stats))
                .find(|&at| CStr::from_ptr(Z3_stats_get_key(context, stats, at)) == c"rlimit count")
                .map_or(0, |at| match Z3_stats_is_uint(context, stats, at) {
                    true => u64::from(Z3_stats_get_uint_value(context, stats, at)),
                    false => Z3_stats_get_double_value(context, stats, at) as u64,
                })
        }
    }

    fn set(&self, parameters: &[(&str, u32)]) -> Result<(), Stop> {
        let context = self.context;
        unsafe {
            let params = self.counted(Z3_mk_params(context))?;
            for &(name, value) in parameters {
                Z3_params_set_uint(context, *params, self.symbol(name)?, value);
            }
            // Otherwise z3 takes over the process's handler for Ctrl-C during each query.
            Z3_params_set_bool(context, *params, self.symbol("ctrl_c")?, false);
            Z3_solver_set_params(context, *self.solver, *params);
        }
        self.no_error()
    }

    fn copy_tables(&mut self, model: Z3_model) -> Result<(), Stop> {
        let context = self.context;
        unsafe {
            for index in 0..Z3_model_get_num_consts(context, model) {
                let constant = self.made(Z3_model_get_const_decl(context, model, index))?;
                if let Some(&function) = self.declared.get(&constant) {
                    let value = self.value(Z3_model_get_const_interp(context, model, constant))?;
                    self.model.insert(function, [None; 2], value);
                }
            }
            for index in 0..Z3_model_get_num_funcs(context, model) {
                let declared = self.made(Z3_model_get_func_decl(context, model, index))?;
                let Some(&function) = self.declared.get(&declared) else { continue };
                let table = self.counted(Z3_model_get_func_interp(context, model, declared))?;
                let arity = Z3_func_interp_get_arity(context, *table);
                for row in 0..Z3_func_interp_get_num_entries(context, *table) {
                    let entry = self.counted(Z3_func_interp_get_entry(context, *table, row))?;
                    let mut args = [None; 2];
                    for at in 0..arity {
                        args[at as usize] =
                            Some(self.value(Z3_func_entry_get_arg(context, *entry, at))?);
                    }
                    let value = self.value(Z3_func_entry_get_value(context, *entry))?;
                    self.model.insert(function, args, value);
                }
            }
        }
        Ok(())
    }

    fn value(&mut self, ast: Option<Z3_ast>) -> Result<Value, Stop> {
        if let Some(&value) = ast.and_then(|ast| self.values.get(&ast)) {
            return Ok(value);
        }
        let (context, ast) = (self.context, self.keep(ast)?);
        let value = match unsafe { Z3_get_bool_value(context, ast) } {
            Z3_L_TRUE => Value::Bool(true),
            Z3_L_FALSE => Value::Bool(false),
            _ if unsafe { Z3_is_numeral_ast(context, ast) } => {
                let digits = unsafe { CStr::from_ptr(Z3_get_numeral_string(context, ast)) };
                let number = self.made(digits.to_string_lossy().parse().ok())?;
                self.model.intern(number)
            }
            _ => Value::Node(self.values.len() as u32),
        };
        self.values.insert(ast, value);
        Ok(value)
    }

    fn no_error(&self) -> Result<(), Stop> {
        if INTERRUPTED.load(Ordering::SeqCst) {
            return Err(Stop::Interrupted);
        }
        match unsafe { Z3_get_error_code(self.context) } {
            ErrorCode::Ok => Ok(()),
            code => {
                let message = unsafe { CStr::from_ptr(Z3_get_error_msg(self.context, code)) };
                Err(Stop::Fault(format!("z3 says: {}", message.to_string_lossy())))
            }
        }
    }

    fn made<T>(&self, object: Option<T>) -> Result<T, Stop> {
        object.ok_or_else(|| self.no_error().err().unwrap_or(Stop::Fault("z3 failed".into())))
    }

    /// # Safety
    ///
    /// The object must be the result of the last call in this session's context.
    unsafe fn counted<T: Object>(&self, object: Option<T>) -> Result<Counted<T>, Stop> {
        Ok(unsafe { Counted::new(&self.owner, self.made(object)?) })
    }

    fn keep(&mut self, ast: Option<Z3_ast>) -> Result<Z3_ast, Stop> {
        let ast = self.made(ast)?;
        self.kept.push(unsafe { Dynamic::wrap(&self.owner, ast) });
        Ok(ast)
    }

    fn symbol(&self, name: impl ToString) -> Result<Z3_symbol, Stop> {
        self.made(unsafe { Z3_mk_string_symbol(self.context, c_string(name).as_ptr()) })
    }

    fn sort(&mut self, scalar: Scalar) -> Result<Z3_sort, Stop> {
        if let Some(&sort) = self.sorts.get(&scalar) {
            return Ok(sort);
        }
        let context = self.context;
        let sort = self.made(unsafe {
            match scalar {
                Scalar::Bool => Z3_mk_bool_sort(context),
                Scalar::Int => Z3_mk_int_sort(context),
                Scalar::Real => Z3_mk_real_sort(context),
                Scalar::Node(class) => {
                    Z3_mk_uninterpreted_sort(context, self.symbol(format!("Node{}", class.0))?)
                }
            }
        })?;
        self.keep(unsafe { Z3_sort_to_ast(context, sort) })?;
        self.sorts.insert(scalar, sort);
        Ok(sort)
    }

    fn function(
        &mut self,
        function: Function,
        terms: &Terms,
        args: &[Term],
        result: Scalar,
    ) -> Result<Z3_func_decl, Stop> {
        if let Some(&declared) = self.functions.get(&function) {
            return Ok(declared);
        }
        let from: Vec<_> =
            args.iter().map(|&arg| self.sort(terms.scalar(arg))).collect::<Result<_, _>>()?;
        let (name, to) = (self.symbol(function)?, self.sort(result)?);
        let declared = self.made(unsafe {
            Z3_mk_func_decl(self.context, name, from.len() as u32, from.as_ptr(), to)
        })?;
        self.keep(unsafe { Z3_func_decl_to_ast(self.context, declared) })?;
        self.functions.insert(function, declared);
        self.declared.insert(declared, function);
        Ok(declared)
    }

    fn number(&mut self, value: &BigInt, scalar: Scalar) -> Result<Z3_ast, Stop> {
        let sort = self.sort(scalar)?;
        self.keep(unsafe { Z3_mk_numeral(self.context, c_string(value).as_ptr(), sort) })
    }

    fn ast(&mut self, terms: &Terms, term: Term) -> Result<Z3_ast, Stop> {
        if let Some(&Some(ast)) = self.asts.get(term.0 as usize) {
            return Ok(ast);
        }
        let ((head, args), scalar) = (shape(terms, term), terms.scalar(term));
        let asts: Vec<_> =
            args.iter().map(|&arg| self.ast(terms, arg)).collect::<Result<_, _>>()?;
        let (context, count, list) = (self.context, asts.len() as u32, asts.as_ptr());
        let made = unsafe {
            match head {
                Head::Bool(true) => Z3_mk_true(context),
                Head::Bool(false) => Z3_mk_false(context),
                Head::Number(value) => Some(self.number(value, scalar)?),
                Head::Not => Z3_mk_not(context, asts[0]),
                Head::And => Z3_mk_and(context, count, list),
                Head::Or => Z3_mk_or(context, count, list),
                Head::Ite => Z3_mk_ite(context, asts[0], asts[1], asts[2]),
                Head::Eq | Head::InSingle => Z3_mk_eq(context, asts[0], asts[1]),
                Head::Le => Z3_mk_le(context, asts[0], asts[1]),
                Head::Add => Z3_mk_add(context, count, list),
                Head::Scale(by) => {
                    Z3_mk_mul(context, 2, [self.number(by, scalar)?, asts[0]].as_ptr())
                }
                Head::Divide(by) => Z3_mk_div(context, asts[0], self.number(by, scalar)?),
                Head::ToReal => Z3_mk_int2real(context, asts[0]),
                Head::Function(function) => {
                    Z3_mk_app(context, self.function(function, terms, &args, scalar)?, count, list)
                }
            }
        };
        let ast = self.keep(made)?;
        self.asts.resize(terms.count(), None);
        self.asts[term.0 as usize] = Some(ast);
        Ok(ast)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        running().retain(|Running(context)| *context != self.context);
    }
}
