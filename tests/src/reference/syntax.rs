//! Terms as SMT-LIB text over arrays. Term number `n` is called `tn`.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Display;

use ids_verify::ir::Class;
use ids_verify::logic::{Op, Scalar, Sort, Term, Terms};

pub struct Syntax {
    pub text: String,
    defined: HashSet<Term>,
    /// For each class, how many of its sets of allocated nodes are defined.
    ticks: Vec<u32>,
    /// For a term and its bound variable, the array of its values, if combinators can build it.
    lifted: HashMap<(Term, Term), Option<String>>,
}

impl Syntax {
    pub fn new(classes: &[Class]) -> Syntax {
        let (text, defined, lifted) = Default::default();
        let mut syntax = Syntax { text, defined, ticks: vec![0; classes.len()], lifted };
        syntax.command("(set-option :global-declarations true)");
        for c in 0..classes.len() {
            syntax.command(format!("(declare-sort N{c} 0) (declare-const nil{c} N{c})"));
        }
        for (c, class) in classes.iter().enumerate() {
            let Some(header) = class.header.map(|header| header.0) else { continue };
            syntax.command(format!("(declare-fun slot{c} (N{header} Int) N{c})"));
            syntax.command(format!("(declare-const Home{c} (Array N{c} N{header}))"));
            syntax.command(format!("(declare-const Index{c} (Array N{c} Int))"));
        }
        syntax
    }

    pub fn command(&mut self, command: impl AsRef<str>) {
        self.text.push_str(command.as_ref());
        self.text.push('\n');
    }

    /// The set of the nodes that are allocated by this tick, and `nil`. It stands for `Op::Born`.
    pub fn allocated(&mut self, c: u32, tick: u32) -> String {
        for next in self.ticks[c as usize]..=tick {
            let (set, new) = (format!("(Array N{c} Bool)"), format!("New{c}_{next}"));
            let value = match next {
                0 => format!("(store {new} nil{c} true)"),
                _ => format!("(union Allocated{c}_{} {new})", next - 1),
            };
            self.command(format!("(declare-const {new} {set})"));
            self.command(format!("(define-fun Allocated{c}_{next} () {set} {value})"));
            self.ticks[c as usize] = next + 1;
        }
        format!("Allocated{c}_{tick}")
    }

    /// The name of a term. A closed one is defined first; any other is bound around this use.
    pub fn name(&mut self, terms: &Terms, term: Term) -> String {
        let name = format!("t{}", term.0);
        if terms.free_variables(term).is_empty() && self.defined.insert(term) {
            let sort = sort(terms.sort(term));
            // The meaning of a closed quantifier is asserted apart, by the way that it is used.
            if matches!(terms.node(term).op, Op::Symbol(_) | Op::Forall | Op::EveryNode) {
                self.command(format!("(declare-const {name} {sort})"));
            } else {
                let value = self.expression(terms, term);
                self.command(format!("(define-fun {name} () {sort} {value})"));
            }
        }
        name
    }

    pub fn expression(&mut self, terms: &Terms, term: Term) -> String {
        let node = terms.node(term);
        if is_binder(&node.op) {
            return self.binder(terms, term);
        }
        if let Some((node, tick)) = born_by(terms, term) {
            let set = self.allocated(class(terms, node), tick);
            return format!("(select {set} {})", self.name(terms, node));
        }
        let args: Vec<String> = node.args.iter().map(|&arg| self.name(terms, arg)).collect();
        let apply = |head: &str| format!("({head} {})", args.join(" "));
        match &node.op {
            Op::Bool(value) => value.to_string(),
            Op::Number(value) => number(value, node.sort),
            Op::Nil => nil(terms.scalar(term)).expect("nil is a node"),
            Op::Scale(factor) => apply(&format!("* {}", number(factor, node.sort))),
            Op::Divide(divisor) => {
                let head = if node.sort == Sort::INT { "div" } else { "/" };
                format!("({head} {} {})", args[0], number(divisor, node.sort))
            }
            Op::Empty => constant(node.sort, "false"),
            Op::Single => {
                let nil = nil(terms.scalar(node.args[0]));
                let holds = nil.map_or("true".into(), |nil| format!("(not (= {} {nil}))", args[0]));
                format!("(store {} {} {holds})", constant(node.sort, "false"), args[0])
            }
            Op::Slot => apply(&format!("slot{}", class(terms, term))),
            Op::Home | Op::Index => {
                apply(&format!("select {:?}{}", node.op, class(terms, node.args[0])))
            }
            op => apply(operator(op)),
        }
    }

    fn binder(&mut self, terms: &Terms, term: Term) -> String {
        let node = terms.node(term);
        let (bound, body) = (node.args[0], node.args[1]);
        let (name, nil) = (self.name(terms, bound), nil(terms.scalar(bound)));
        let variable = format!("(({name} {}))", sort(terms.sort(bound)));
        if node.op != Op::Lambda {
            let body = self.body(terms, body);
            return match nil.filter(|_| node.op == Op::EveryNode) {
                Some(nil) => format!("(forall {variable} (or (= {name} {nil}) {body}))"),
                None => format!("(forall {variable} {body})"),
            };
        }
        let lifted = terms.free_variables(term).is_empty().then(|| self.lift(terms, body, bound));
        let array = (lifted.flatten())
            .unwrap_or_else(|| format!("(lambda {variable} {})", self.body(terms, body)));
        match (node.sort, nil) {
            (Sort::Set(_), Some(nil)) => format!("(store {array} {nil} false)"),
            _ => array,
        }
    }

    /// The body of a binder, with a `let` for each subterm that holds a bound variable.
    fn body(&mut self, terms: &Terms, body: Term) -> String {
        let (mut open, mut stack) = (BTreeSet::new(), vec![body]);
        while let Some(term) = stack.pop() {
            let node = terms.node(term);
            let is_open = !terms.free_variables(term).is_empty() && !node.args.is_empty();
            if is_open && (node.op == Op::Born || open.insert(term)) && !is_binder(&node.op) {
                stack.extend(&node.args);
            }
        }
        let bind = |&term: &Term| format!("(let ((t{} {})) ", term.0, self.expression(terms, term));
        let lets: String = open.iter().map(bind).collect();
        format!("{lets}{}{}", self.name(terms, body), ")".repeat(open.len()))
    }

    /// The values of `term` at every `bound`, as an array made with map combinators.
    fn lift(&mut self, terms: &Terms, term: Term, bound: Term) -> Option<String> {
        if let Some(known) = self.lifted.get(&(term, bound)) {
            return known.clone();
        }
        let array = terms.sort(term).keyed_by(terms.scalar(bound));
        let name = self.combinators(terms, term, bound, array).map(|value| {
            let name = format!("t{}_{}", term.0, bound.0);
            self.command(format!("(define-fun {name} () {} {value})", sort(array)));
            name
        });
        self.lifted.insert((term, bound), name.clone());
        name
    }

    fn combinators(&mut self, terms: &Terms, term: Term, at: Term, array: Sort) -> Option<String> {
        let node = terms.node(term);
        let is_closed = |term| terms.free_variables(term).is_empty();
        match (&node.op, &*node.args) {
            _ if is_closed(term) => Some(constant(array, &self.name(terms, term))),
            _ if let Some((node, tick)) = born_by(terms, term) => {
                (node == at).then(|| self.allocated(class(terms, node), tick))
            }
            (Op::Select, &[table, key]) if key == at && is_closed(table) => {
                Some(self.name(terms, table))
            }
            (Op::Home | Op::Index, &[key]) if key == at => {
                Some(format!("{:?}{}", node.op, class(terms, key)))
            }
            (Op::Eq, &[key, other] | &[other, key]) if key == at && is_closed(other) => Some(
                format!("(store {} {} true)", constant(array, "false"), self.name(terms, other)),
            ),
            (Op::Not | Op::And | Op::Or | Op::Ite | Op::Eq | Op::Le | Op::Add, args) => {
                let parts = args.iter().map(|&arg| self.lift(terms, arg, at));
                let parts = parts.collect::<Option<Vec<_>>>()?;
                let arity = if node.op == Op::Ite { 3 } else { args.len().min(2) };
                let from: Vec<_> = args[..arity].iter().map(|&arg| sort(terms.sort(arg))).collect();
                let (op, from, to) = (operator(&node.op), from.join(" "), sort(node.sort));
                let map = format!("(_ map ({op} ({from}) {to}))");
                let first = format!("({map} {})", parts[..arity].join(" "));
                Some(parts[arity..].iter().fold(first, |all, next| format!("({map} {all} {next})")))
            }
            _ => None,
        }
    }
}

pub fn sort(sort: Sort) -> String {
    let scalar = |scalar| match scalar {
        Scalar::Node(class) => format!("N{}", class.0),
        other => format!("{other:?}"),
    };
    match sort {
        Sort::Scalar(value) => scalar(value),
        Sort::Set(key) | Sort::Map(key, _) | Sort::SetMap(key, _) | Sort::MapMap(key, ..) => {
            format!("(Array {} {})", scalar(key), self::sort(sort.selected()))
        }
    }
}

pub fn nil(scalar: Scalar) -> Option<String> {
    match scalar {
        Scalar::Node(class) => Some(format!("nil{}", class.0)),
        Scalar::Bool | Scalar::Int | Scalar::Real => None,
    }
}

pub fn constant(array: Sort, value: &str) -> String {
    format!("((as const {}) {value})", sort(array))
}

pub fn number(value: &impl Display, sort: Sort) -> String {
    let text = format!("{value}{}", if sort == Sort::REAL { ".0" } else { "" });
    text.strip_prefix('-').map(|digits| format!("(- {digits})")).unwrap_or(text)
}

fn class(terms: &Terms, node: Term) -> u32 {
    let Scalar::Node(class) = terms.scalar(node) else { unreachable!("a node has a class") };
    class.0
}

/// The node and the tick of `Born(node) <= tick`, which is the only use of `Born`.
fn born_by(terms: &Terms, term: Term) -> Option<(Term, u32)> {
    let node = terms.node(term);
    let (Op::Le, &[born, tick]) = (&node.op, &*node.args) else { return None };
    let tick = terms.as_number(tick)?.try_into().ok()?;
    (terms.node(born).op == Op::Born).then(|| (terms.node(born).args[0], tick))
}

fn is_binder(op: &Op) -> bool {
    matches!(op, Op::Lambda | Op::Forall | Op::EveryNode)
}

fn operator(op: &Op) -> &'static str {
    match op {
        Op::Not => "not",
        Op::And => "and",
        Op::Or => "or",
        Op::Ite => "ite",
        Op::Eq => "=",
        Op::Le => "<=",
        Op::Add => "+",
        Op::ToReal => "to_real",
        Op::Select => "select",
        Op::Store => "store",
        Op::Union => "union",
        Op::Intersection => "intersection",
        Op::Difference => "setminus",
        Op::Subset => "subset",
        other => unreachable!("{other:?} is not a plain operator"),
    }
}
