//! Prints a procedure, for people and for the cache.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

use super::{Procedure, Stage, Stmt};
use crate::logic::{Op, Term, VarId};

impl Procedure {
    /// All that a verdict depends on, and nothing else: no places, messages, names or events.
    pub fn fingerprint(&self) -> String {
        Printer::print(self, false)
    }
}

impl fmt::Display for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Printer::print(self, true))
    }
}

/// Terms and variables are numbered in order of first use, and each term is printed once.
struct Printer<'a> {
    procedure: &'a Procedure,
    with_names: bool,
    text: String,
    depth: usize,
    terms: FxHashMap<Term, String>,
    vars: FxHashMap<VarId, String>,
}

impl Printer<'_> {
    fn print(procedure: &Procedure, with_names: bool) -> String {
        let (text, terms, vars) = Default::default();
        let mut printer = Printer { procedure, with_names, text, depth: 0, terms, vars };
        for (number, class) in procedure.classes.iter().enumerate() {
            let name = printer.remark(&class.name);
            printer.line(format_args!("class {number} header {:?}{name}", class.header));
        }
        procedure.body.iter().for_each(|stmt| printer.stmt(stmt));
        printer.text
    }

    fn line(&mut self, line: fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{:1$}{line}", "", 2 * self.depth);
    }

    fn remark(&self, text: &str) -> String {
        if self.with_names { format!("  // {text}") } else { String::new() }
    }

    fn nested(&mut self, head: fmt::Arguments, body: &[Stmt]) {
        self.line(format_args!("{head} {{"));
        self.depth += 1;
        body.iter().for_each(|stmt| self.stmt(stmt));
        self.depth -= 1;
        self.line(format_args!("}}"));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Assign(var, term) => {
                let (term, var) = (self.term(*term), self.var(*var));
                self.line(format_args!("{var} := {term}"));
            }
            Stmt::Havoc { var, tick } => {
                let var = self.var(*var);
                self.line(format_args!("havoc {var} at {tick}"));
            }
            Stmt::Snapshot(number) => {
                for &(copy, original) in &self.procedure.snapshots[*number] {
                    let (copy, original) = (self.var(copy), self.var(original));
                    self.line(format_args!("copy {copy} := {original}"));
                }
            }
            Stmt::Assume(term) => {
                let term = self.term(*term);
                self.line(format_args!("assume {term}"));
            }
            Stmt::Check(check) => {
                self.line(format_args!("check, keep {}", check.keep));
                for claim in &check.claims {
                    let (term, message) = (self.term(claim.term), self.remark(&claim.message));
                    self.line(format_args!("claim {term}{message}"));
                }
            }
            Stmt::Guesses(stage, range) => {
                self.line(format_args!("guesses {range:?} at {stage:?}"));
                let guesses = &self.procedure.guesses[range.clone()];
                for guess in guesses.iter().filter(|_| *stage == Stage::Begin) {
                    let (term, text) =
                        (self.term(guess.claim.term), self.remark(&guess.wording.text));
                    let head = format_args!("guess {term} unless {:?}{text}", guess.implied_by);
                    self.nested(head, &guess.names);
                }
            }
            Stmt::Reachable { .. } => self.line(format_args!("reachable")),
            Stmt::If { condition, then, otherwise } => {
                let condition = self.term(*condition);
                self.nested(format_args!("if {condition}"), then);
                self.nested(format_args!("else"), otherwise);
            }
            Stmt::Block(label, body) => self.nested(format_args!("block {}", label.0), body),
            Stmt::Exit(label) => self.line(format_args!("exit {}", label.0)),
            Stmt::Name(term, text) => {
                let (term, text) = (self.term(*term), self.remark(text));
                self.line(format_args!("name {term}{text}"));
            }
            Stmt::Event(event) if self.with_names => self.line(format_args!("// {:?}", event.kind)),
            Stmt::Event(_) => {}
        }
    }

    fn var(&mut self, id: VarId) -> String {
        if let Some(name) = self.vars.get(&id) {
            return name.clone();
        }
        let var = &self.procedure.vars[id.0 as usize];
        let name = format!("{}${}", if self.with_names { &var.name } else { "" }, self.vars.len());
        self.line(format_args!("var {name}: {:?} in {:?}", var.sort, var.domain));
        self.vars.insert(id, name.clone());
        name
    }

    /// Uses a stack of its own, since terms can be deep.
    fn term(&mut self, root: Term) -> String {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let node = self.procedure.terms.node(term);
            if self.terms.contains_key(&term) {
                stack.pop();
            } else if node.args.iter().any(|arg| !self.terms.contains_key(arg)) {
                stack.extend(node.args.iter().rev());
            } else if let Op::Var(var) = node.op {
                let name = self.var(var);
                self.terms.insert(term, name);
            } else {
                let name = format!("%{}", self.terms.len());
                let args: Vec<&str> = node.args.iter().map(|arg| &*self.terms[arg]).collect();
                let args = args.join(" ");
                self.line(format_args!("{name} = {:?} {args}: {:?}", node.op, node.sort));
                self.terms.insert(term, name);
            }
        }
        self.terms[&root].clone()
    }
}
