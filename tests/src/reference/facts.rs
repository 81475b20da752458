//! What is asserted: the facts of a path, local conditions at nodes, and the laws of the unknowns.

use std::collections::{BTreeSet, HashSet};

use ids_verify::logic::{ClassId, Op, Scalar, Sort, Term, Terms};
use ids_verify::obligations::{Vocabulary, Witness};

use super::syntax::{Syntax, constant, nil, number, sort};

pub struct Encoder<'a> {
    pub syntax: Syntax,
    pub queries: usize,
    /// Whether a law was left out because it needs a quantifier.
    pub omits_laws: bool,
    all_laws: bool,
    vocabulary: Vocabulary<'a>,
    scope: Scope,
}

/// What the assertions on z3's stack have dealt with.
#[derive(Clone, Default)]
struct Scope {
    /// Terms, with each truth value that an assertion may want of them, and whether their
    /// witnesses are named.
    seen: HashSet<(Term, bool, bool)>,
    /// Maps and sets, with the keys that they are read at.
    reads: HashSet<(Term, Term)>,
    laws: HashSet<String>,
    named: BTreeSet<Term>,
    /// The `EveryNode` terms that may be assumed.
    conditions: BTreeSet<Term>,
    instances: HashSet<(Term, Term)>,
}

impl<'a> Encoder<'a> {
    pub fn new(vocabulary: Vocabulary<'a>, all_laws: bool) -> Encoder<'a> {
        let (syntax, scope) = (Syntax::new(&vocabulary.procedure.classes), Scope::default());
        Encoder { syntax, queries: 0, omits_laws: false, all_laws, vocabulary, scope }
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.vocabulary.terms
    }

    pub fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        self.instantiate();
        let outer = self.scope.clone();
        self.syntax.command("(push)");
        inside(self);
        self.syntax.command("(pop)");
        self.scope = outer;
    }

    pub fn assume(&mut self, fact: Term) {
        self.assert(fact, true);
    }

    pub fn name(&mut self, node: Term) {
        if matches!(self.terms().scalar(node), Scalar::Node(_)) {
            self.scope.named.insert(node);
        }
    }

    pub fn prove(&mut self, goal: Term) {
        self.scoped(|this| {
            let negation = this.terms().not(goal);
            this.assume(negation);
            this.instantiate();
            this.syntax.command("(check-sat)");
            this.queries += 1;
        });
    }

    fn text(&mut self, term: Term) -> String {
        self.syntax.name(&self.vocabulary.terms, term)
    }

    /// With `names`, the witnesses of the quantifiers that it denies count as named.
    fn assert(&mut self, fact: Term, names: bool) {
        self.visit(fact, true, names);
        let fact = self.text(fact);
        self.syntax.command(format!("(assert {fact})"));
    }

    /// Assumes each local condition at the named nodes and their neighbours.
    fn instantiate(&mut self) {
        let Scope { named, conditions, .. } = &self.scope;
        let (named, conditions) = (named.clone(), conditions.clone());
        for &condition in &conditions {
            let own = self.range(condition);
            let mut nodes = named.clone();
            for &source in &conditions {
                let (args, from) = (self.terms().node(source).args.clone(), self.range(source));
                // A node of another class has its links listed in the conditions of that class.
                for &node in named.iter().filter(|_| source == condition || from != own) {
                    let terms = self.terms();
                    if terms.scalar(node) == from {
                        let links = args[2..].iter();
                        nodes.extend(links.map(|&link| terms.instantiate(link, args[0], node)));
                    }
                }
            }
            for node in nodes {
                if self.terms().scalar(node) == own
                    && self.scope.instances.insert((condition, node))
                {
                    let body = self.body_at(condition, node);
                    let instance = self.terms().implies(condition, body);
                    self.assert(instance, false);
                }
            }
        }
    }

    fn range(&mut self, quantifier: Term) -> Scalar {
        let first = self.terms().node(quantifier).args[0];
        match self.terms().sort(first) {
            Sort::Scalar(scalar) | Sort::Set(scalar) => scalar,
            Sort::Map(..) | Sort::SetMap(..) | Sort::MapMap(..) => {
                unreachable!("maps are not compared")
            }
        }
    }

    fn body_at(&mut self, quantifier: Term, value: Term) -> Term {
        let terms = self.terms();
        let node = terms.node(quantifier).clone();
        if matches!(node.op, Op::Subset | Op::Eq) {
            let [left, right] = [0, 1].map(|side| terms.select(node.args[side], value));
            return if node.op == Op::Eq {
                terms.eq(left, right)
            } else {
                terms.implies(left, right)
            };
        }
        let body = terms.instantiate(node.args[1], node.args[0], value);
        let exempt = if node.op == Op::EveryNode { terms.is_nil(value) } else { terms.bool(false) };
        terms.or(exempt, body)
    }

    /// Asserts what gives `term` its meaning, where an assertion may want it to be `holds`.
    fn visit(&mut self, term: Term, holds: bool, names: bool) {
        let node = self.terms().node(term).clone();
        let names = names && self.terms().has_quantifier(term);
        if !self.scope.seen.insert((term, holds || node.sort != Sort::BOOL, names)) {
            return;
        }
        let is_closed = self.terms().free_variables(term).is_empty();
        let is_binder = matches!(node.op, Op::Forall | Op::EveryNode);
        if is_closed && !holds && self.terms().is_quantifier(term) {
            let range = self.range(term);
            if is_binder || (names && matches!(range, Scalar::Node(_))) {
                self.give_witness(term, range, names);
            }
        }
        match node.op {
            _ if is_binder && is_closed && !holds => return,
            Op::EveryNode if is_closed => {
                self.scope.conditions.insert(term);
                return;
            }
            Op::Forall if is_closed => {
                let all = self.syntax.expression(&self.vocabulary.terms, term);
                let name = self.text(term);
                self.syntax.command(format!("(assert (=> {name} {all}))"));
            }
            // A map is only ever read, and `read` visits its body at the key.
            Op::Lambda if !matches!(node.sort, Sort::Set(_)) => return,
            Op::Symbol(_) if matches!(node.sort, Sort::Scalar(_) | Sort::Set(_)) => {
                let value = self.text(term);
                self.domain(term, None, &value, "");
            }
            Op::Select => self.read(node.args[0], node.args[1]),
            Op::Slot => self.slot_laws(term),
            Op::Home | Op::Index => self.slot_laws(node.args[0]),
            _ => {}
        }
        for (index, &arg) in node.args.iter().enumerate() {
            match node.op {
                Op::Not => self.visit(arg, !holds, names),
                Op::And | Op::Or | Op::Forall => self.visit(arg, holds, names),
                Op::Ite if index > 0 => self.visit(arg, holds, names),
                _ => [true, false].into_iter().for_each(|holds| self.visit(arg, holds, names)),
            }
        }
    }

    fn give_witness(&mut self, quantifier: Term, range: Scalar, names: bool) {
        let witness = self.vocabulary.fresh(Sort::Scalar(range), None);
        let body = self.body_at(quantifier, witness);
        self.visit(body, false, names);
        let (body, quantifier) = (self.text(body), self.text(quantifier));
        self.syntax.command(format!("(assert (=> {body} {quantifier}))"));
        if names {
            self.name(witness);
        }
    }

    /// States the domain of each unknown map that a read of `table` at `key` may end in.
    fn read(&mut self, table: Term, key: Term) {
        if !self.scope.reads.insert((table, key)) {
            return;
        }
        let node = self.terms().node(table).clone();
        let is_closed = self.terms().free_variables(key).is_empty();
        if let (Op::Symbol(_), Sort::Map(from, _) | Sort::Set(from)) = (&node.op, node.sort) {
            self.shape_laws(table, from);
        }
        match (node.op, node.sort) {
            (Op::Symbol(_), Sort::Map(from, _) | Sort::SetMap(from, _)) => {
                let (at, variables) = match is_closed {
                    true => (self.text(key), String::new()),
                    false => ("k".into(), format!("(k {})", sort(Sort::Scalar(from)))),
                };
                let value = format!("(select {} {at})", self.text(table));
                self.domain(table, nil(from).map(|nil| (at, nil)), &value, &variables);
            }
            (Op::Lambda, _) => {
                let entry = match is_closed {
                    true => self.terms().instantiate(node.args[1], node.args[0], key),
                    false => node.args[1],
                };
                [true, false].into_iter().for_each(|holds| self.visit(entry, holds, false));
            }
            (Op::Store, _) => self.read(node.args[0], key),
            (Op::Ite, _) => node.args[1..].iter().for_each(|&arm| self.read(arm, key)),
            (Op::Union | Op::Intersection | Op::Difference, _) => {
                node.args.iter().for_each(|&side| self.read(side, key));
            }
            _ => {}
        }
    }

    /// The laws of a ghost map of a shape, for all keys.
    fn shape_laws(&mut self, table: Term, from: Scalar) {
        let key = self.terms().bound(0, from);
        let entry = self.terms().select(table, key);
        if let Some(law) = Witness::laws(&mut self.vocabulary, entry) {
            let law = self.terms().forall(key, law);
            if !self.scope.seen.contains(&(law, true, false)) {
                self.assert(law, false);
            }
        }
    }

    /// What `ir::Domain` says of `value`, which is the symbol or one of its entries. The entry of
    /// a field comes with its node and the `nil` of that class.
    fn domain(&mut self, symbol: Term, key: Option<(String, String)>, value: &str, all: &str) {
        let Vocabulary { procedure, terms, symbols, .. } = &mut self.vocabulary;
        let (procedure, node) = (*procedure, terms.node(symbol).clone());
        let Op::Symbol(id) = node.op else { unreachable!("only symbols have a domain") };
        let (scalar, is_set) = match node.sort {
            Sort::Scalar(scalar) | Sort::Map(_, scalar) | Sort::MapMap(.., scalar) => {
                (scalar, false)
            }
            Sort::Set(scalar) | Sort::SetMap(_, scalar) => (scalar, true),
        };
        let zero = terms.zero(if is_set { Sort::Set(scalar) } else { Sort::Scalar(scalar) });
        let choice = symbols[id.0 as usize];
        if let Some(nil) = nil(scalar).filter(|_| is_set) {
            self.law(all, format!("(not (select {value} {nil}))"));
        }
        let Some(choice) = choice else { return };
        let (domain, zero) = (&procedure.vars[choice.var.0 as usize].domain, self.text(zero));
        let mut at_nil = "false".to_owned();
        if let Some((key, nil)) = key.as_ref().filter(|_| domain.zero_at_nil) {
            at_nil = format!("(= {key} {nil})");
            self.law(all, format!("(=> {at_nil} (= {value} {zero}))"));
        }
        if let (Some((low, high)), Scalar::Int) = (&domain.range, scalar) {
            let [low, high] = [low, high].map(|end| number(end, Sort::INT));
            if is_set {
                let law = format!("(=> (select {value} e) (<= {low} e {high}))");
                self.law(&format!("{all}(e Int)"), law);
            } else {
                self.law(all, format!("(or {at_nil} (<= {low} {value} {high}))"));
            }
        }
        if domain.non_negative {
            self.law(all, format!("(<= 0 {value})"));
        }
        let Scalar::Node(ClassId(c)) = scalar else { return };
        if domain.non_nil && !is_set {
            self.law(all, format!("(or {at_nil} (not (= {value} nil{c})))"));
        }
        let within = |set: String| match is_set {
            true => format!("(subset {value} {set})"),
            false => format!("(select {set} {value})"),
        };
        match (procedure.classes[c as usize].header, key) {
            (None, _) => {
                let allocated = self.syntax.allocated(c, choice.tick);
                self.law(all, within(allocated));
            }
            (Some(header), Some((key, nil))) if domain.same_home => {
                let home = format!("(select {} {key})", nil.replace("nil", "Home"));
                let (homes, h) =
                    (constant(Sort::Map(scalar, Scalar::Node(header)), &home), header.0);
                let same = match is_set {
                    true => within(format!("((_ map (= (N{h} N{h}) Bool)) Home{c} {homes})")),
                    false => format!("(= (select Home{c} {value}) {home})"),
                };
                self.law(all, format!("(or (= {key} {nil}) (= {value} {zero}) {same})"));
            }
            (Some(_), _) => {}
        }
    }

    /// `Home` and `Index` invert `Slot`, and each slot but `nil` is made by it.
    fn slot_laws(&mut self, slot: Term) {
        let node = self.terms().node(slot).clone();
        let Sort::Scalar(Scalar::Node(ClassId(c))) = node.sort else { unreachable!("a slot") };
        let header = self.vocabulary.procedure.classes[c as usize].header.expect("a slot").0;
        let inverse = |h: &str, i: &str| {
            let s = format!("(slot{c} {h} {i})");
            let parts = format!("(= (select Home{c} {s}) {h}) (= (select Index{c} {s}) {i})");
            format!("(and (not (= {s} nil{c})) {parts})")
        };
        let made = |s: &str| {
            format!(
                "(or (= {s} nil{c}) (= {s} (slot{c} (select Home{c} {s}) (select Index{c} {s}))))"
            )
        };
        if !self.terms().free_variables(slot).is_empty() {
            self.law(&format!("(h N{header}) (i Int)"), inverse("h", "i"));
            self.law(&format!("(s N{c})"), made("s"));
        } else if node.op == Op::Slot {
            let (home, index) = (self.text(node.args[0]), self.text(node.args[1]));
            self.law("", inverse(&home, &index));
        } else {
            let slot = self.text(slot);
            self.law("", made(&slot));
        }
    }

    /// Few proofs need a law under a quantifier, so those wait until a goal fails without them.
    fn law(&mut self, variables: &str, law: String) {
        if !self.scope.laws.insert(law.clone()) {
        } else if variables.is_empty() {
            self.syntax.command(format!("(assert {law})"));
        } else if self.all_laws {
            self.syntax.command(format!("(assert (forall ({variables}) {law}))"));
        } else {
            self.omits_laws = true;
        }
    }
}
