//! The functions in the output of `rustc --emit=mir`.
//!
//! That text is not stable. A statement that is not understood is a panic, never passed over.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use super::text::{bracketed, cut, split};

#[derive(Default)]
pub struct Body<'t> {
    /// The parameters are the locals from 1 on. Local 0 is the result.
    pub parameters: usize,
    pub types: BTreeMap<usize, &'t str>,
    /// The locals that the user has declared, as opposed to temporaries and drop flags.
    pub named: BTreeSet<usize>,
    pub blocks: BTreeMap<usize, Vec<Statement<'t>>>,
    /// See [`loops`](super::loops::loops).
    pub loops: OnceCell<BTreeMap<usize, BTreeSet<usize>>>,
}

pub enum Statement<'t> {
    Assign(Place<'t>, Rvalue<'t>),
    Call {
        result: Place<'t>,
        callee: &'t str,
        args: Vec<Operand<'t>>,
        edges: Edges,
    },
    Drop(Place<'t>, usize),
    /// The block for each value, and last the one for all others.
    Switch(Operand<'t>, Vec<(Option<i128>, usize)>),
    Goto(usize),
    /// That of an array's index.
    BoundsCheck(Edges),
    Return,
    /// Unwinding goes on in the caller.
    Resume,
    Unreachable,
}

/// Where a call goes on.
pub struct Edges {
    pub returns: Option<usize>,
    pub unwinds: Option<usize>,
}

pub enum Place<'t> {
    Local(usize),
    Deref(Box<Place<'t>>),
    /// With the field's type.
    Field(Box<Place<'t>>, usize, &'t str),
    /// With the index as it is printed: `_3`, or `0 of 2` in a pattern.
    Element(Box<Place<'t>>, &'t str),
}

pub enum Operand<'t> {
    Read(Place<'t>),
    Constant(&'t str),
}

pub enum Rvalue<'t> {
    Use(Operand<'t>),
    Cast(Operand<'t>),
    Borrow {
        place: Place<'t>,
        is_mutable: bool,
    },
    Discriminant(Place<'t>),
    /// An operator such as `Lt`, or the path of a struct or a variant. A tuple's is empty.
    Apply(&'t str, Vec<Operand<'t>>),
}

/// Each function's first line and the lines after it, to be parsed if they are needed.
pub fn functions(mir: &str) -> Vec<(&str, &str)> {
    let texts = mir.split("\nfn ").skip(1).map(|text| text.split("\n}").next().unwrap());
    texts.map(|text| text.split_once('\n').unwrap()).collect()
}

pub fn body<'t>(header: &'t str, lines: &'t str) -> Body<'t> {
    let (_, parameters) = bracketed(cut(header, " -> ").unwrap().0).unwrap();
    let parameters = split(parameters, ", ");
    let mut body = Body { parameters: parameters.len(), ..Body::default() };
    let declaration = |text: &'t str| text.split_once(": ").map(|(name, ty)| (number(name), ty));
    body.types.extend(parameters.into_iter().filter_map(declaration));
    let mut block = None;
    for line in lines.lines().map(|line| line.trim().trim_end_matches(';')) {
        if let Some(rest) = line.strip_prefix("let ") {
            body.types.extend(declaration(rest.trim_start_matches("mut ")));
        } else if line.starts_with("debug ") {
            body.named
                .extend(line.rsplit_once("=> _").and_then(|(_, it)| it.parse::<usize>().ok()));
        } else if line.starts_with("bb") {
            block = Some(number(line.split([':', ' ']).next().unwrap()));
        } else if line == "}" {
            block = None;
        } else if let Some(block) = block {
            body.blocks.entry(block).or_default().extend(statement(line));
        }
    }
    body
}

fn statement(line: &str) -> Option<Statement<'_>> {
    let (action, targets) = cut(line, " -> ").unwrap_or((line, ""));
    let targets = split(targets.trim_matches(['[', ']']), ", ");
    let target = |label| targets.iter().find_map(|it| it.strip_prefix(label)).map(number);
    if let Some((left, right)) = cut(action, " = ") {
        let call = bracketed(right).filter(|_| !targets.is_empty() && !is_operand(right));
        let Some((callee, args)) = call else {
            return Some(Statement::Assign(place(left), rvalue(right)));
        };
        // A call that never returns has only its unwinding target, without a label.
        let unwinds = target("unwind: ").or(target("bb"));
        let edges = Edges { returns: target("return: "), unwinds };
        return Some(Statement::Call { result: place(left), callee, args: operands(args), edges });
    }
    Some(match bracketed(action).unwrap_or((action, "")) {
        ("goto", _) => Statement::Goto(target("bb").unwrap()),
        ("assert", check) if check.contains("index out of bounds") => {
            Statement::BoundsCheck(Edges {
                returns: target("success: "),
                unwinds: target("unwind: "),
            })
        }
        // Overflows and the like are obligations of the proof, and no paths of the model.
        ("assert", _) => Statement::Goto(target("success: ").unwrap()),
        ("drop", dropped) => Statement::Drop(place(dropped), target("return: ").unwrap()),
        ("switchInt", value) => {
            let cases = targets.iter().map(|target| target.split_once(": ").unwrap());
            let cases = cases.map(|(value, block)| (value.parse().ok(), number(block)));
            Statement::Switch(operand(value), cases.collect())
        }
        ("return", _) => Statement::Return,
        ("resume", _) => Statement::Resume,
        ("unreachable" | "terminate", _) => Statement::Unreachable,
        ("StorageLive" | "StorageDead" | "ConstEvalCounter" | "nop", _) => return None,
        _ => panic!("this MIR statement is not understood: {line}"),
    })
}

fn rvalue(text: &str) -> Rvalue<'_> {
    if let Some(rest) = text.strip_prefix('&') {
        let words = split(rest, " ");
        let place = place(words.last().unwrap());
        return Rvalue::Borrow { place, is_mutable: words.contains(&"mut") };
    }
    if let Some((value, _)) = cut(text, " as ") {
        return Rvalue::Cast(operand(value));
    }
    if is_operand(text) {
        return Rvalue::Use(operand(text));
    }
    match bracketed(text) {
        Some(("discriminant", inside)) => Rvalue::Discriminant(place(inside)),
        Some((head, inside)) if head.ends_with(' ') => {
            let fields = split(inside, ", ").into_iter();
            let values = fields.map(|field| operand(cut(field, ": ").unwrap().1));
            Rvalue::Apply(head.trim_end(), values.collect())
        }
        Some((head, inside)) if text.ends_with([')', ']']) => Rvalue::Apply(head, operands(inside)),
        _ => Rvalue::Apply(text, Vec::new()),
    }
}

fn is_operand(text: &str) -> bool {
    ["move ", "copy ", "const "].iter().any(|word| text.starts_with(word))
}

fn operands(text: &str) -> Vec<Operand<'_>> {
    // The `;` is that of `[value; length]`.
    split(cut(text, "; ").map_or(text, |(value, _)| value), ",").into_iter().map(operand).collect()
}

fn operand(text: &str) -> Operand<'_> {
    match text.strip_prefix("move ").or(text.strip_prefix("copy ")) {
        Some(read) => Operand::Read(place(read)),
        None => Operand::Constant(text.trim_start_matches("const ")),
    }
}

fn place(text: &str) -> Place<'_> {
    let inside = match bracketed(text) {
        None => return Place::Local(number(text)),
        Some(("", inside)) => inside,
        Some((array, index)) => return Place::Element(place(array).into(), index),
    };
    if let Some(pointer) = inside.strip_prefix('*') {
        Place::Deref(place(pointer).into())
    } else if let Some((field, ty)) = cut(inside, ": ") {
        let (base, index) = field.rsplit_once('.').unwrap();
        Place::Field(place(base).into(), number(index), ty)
    } else {
        // `(_1 as Some)` only says again what a switch has found.
        place(cut(inside, " as ").unwrap().0)
    }
}

/// The number in `_3`, `bb3` or `3`.
fn number(text: &str) -> usize {
    let parsed = text.trim_start_matches(['_', 'b']).parse();
    parsed.unwrap_or_else(|_| panic!("this MIR name is not understood: {text}"))
}
