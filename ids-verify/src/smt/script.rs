//! A session's commands as SMT-LIB text, for a stand-alone z3.

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use super::session::{Answer, PARAMETERS};
use super::shape::{Function, Head, shape};
use crate::logic::{Scalar, Term, Terms};

#[derive(Default)]
pub struct Script {
    pub text: String,
    sorts: FxHashSet<Scalar>,
    functions: FxHashSet<Function>,
}

impl Script {
    pub fn new(options: &Options) -> Script {
        let mut script = Script::default();
        script.command("(set-option :global-declarations true)");
        for (name, value) in PARAMETERS.into_iter().chain([("random_seed", options.seed)]) {
            script.command(&format!("(set-option :smt.{name} {value})"));
        }
        script
    }

    pub fn command(&mut self, command: &str) {
        self.text.push_str(command);
        self.text.push('\n');
    }

    pub fn check(&mut self, assumed: &str, answer: Answer) {
        let answer = format!("{answer:?}").to_lowercase();
        self.command(&match assumed {
            "" => format!("(check-sat) ; {answer}"),
            _ => format!("(check-sat {assumed}) ; {answer}"),
        });
    }

    /// Subterms that occur twice are bound by `let`.
    pub fn assert(&mut self, terms: &Terms, flat: Term) {
        let mut uses = FxHashMap::default();
        let mut stack = vec![flat];
        while let Some(term) = stack.pop() {
            let count = uses.entry(term).or_insert(0);
            *count += 1;
            if *count == 1 {
                stack.extend(shape(terms, term).1);
            }
        }
        let mut shared: Vec<Term> = uses.keys().copied().collect();
        shared.retain(|term| uses[term] > 1 && !shape(terms, *term).1.is_empty());
        shared.sort_unstable();
        let mut line = String::from("(assert ");
        for (count, &term) in shared.iter().enumerate() {
            line.push_str(&format!("(let ((t{} ", term.0));
            self.term(terms, term, &shared[..count], &mut line);
            line.push_str(")) ");
        }
        self.term(terms, flat, &shared, &mut line);
        line.push_str(&")".repeat(shared.len() + 1));
        self.command(&line);
    }

    fn term(&mut self, terms: &Terms, term: Term, bound: &[Term], line: &mut String) {
        if bound.binary_search(&term).is_ok() {
            return line.push_str(&format!("t{}", term.0));
        }
        let ((head, args), scalar) = (shape(terms, term), terms.scalar(term));
        let name = match head {
            Head::Bool(value) => value.to_string(),
            Head::Number(value) => number(value, scalar),
            Head::Not => "not".into(),
            Head::And => "and".into(),
            Head::Or => "or".into(),
            Head::Ite => "ite".into(),
            Head::Eq | Head::InSingle => "=".into(),
            Head::Le => "<=".into(),
            Head::Add => "+".into(),
            Head::Scale(factor) => format!("* {}", number(factor, scalar)),
            Head::Divide(_) if scalar == Scalar::Int => "div".into(),
            Head::Divide(_) => "/".into(),
            Head::ToReal => "to_real".into(),
            Head::Function(function) => {
                if self.functions.insert(function) {
                    let from: Vec<_> =
                        args.iter().map(|&arg| self.sort(terms.scalar(arg))).collect();
                    let to = self.sort(scalar);
                    self.command(&format!("(declare-fun {function} ({}) {to})", from.join(" ")));
                }
                function.to_string()
            }
        };
        if args.is_empty() {
            return line.push_str(&name);
        }
        line.push('(');
        line.push_str(&name);
        for arg in args {
            line.push(' ');
            self.term(terms, arg, bound, line);
        }
        if let Head::Divide(divisor) = head {
            line.push(' ');
            line.push_str(&number(divisor, scalar));
        }
        line.push(')');
    }

    fn sort(&mut self, scalar: Scalar) -> String {
        let Scalar::Node(class) = scalar else { return format!("{scalar:?}") };
        if self.sorts.insert(scalar) {
            self.command(&format!("(declare-sort Node{} 0)", class.0));
        }
        format!("Node{}", class.0)
    }
}

fn number(value: &BigInt, scalar: Scalar) -> String {
    let digits = format!("{}{}", value.abs(), if scalar == Scalar::Real { ".0" } else { "" });
    if value.is_negative() { format!("(- {digits})") } else { digits }
}
