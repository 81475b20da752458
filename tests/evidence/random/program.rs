//! A whole random function, and what the generator knows while it writes one.

use std::mem;

use fastrand::Rng;

use super::ty::{I32, Int, Ty, USIZE};

pub struct Program {
    pub seed: u64,
    /// An `inline` function that the body may call.
    pub helper: String,
    /// From the parameters to the closing brace.
    pub function: String,
    /// The values of `a`, `b` and `c`.
    pub inputs: Vec<String>,
    pub has_loops: bool,
    pub memory: Memory,
    pub has_drops: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Memory {
    Locals,
    Pointers,
    Arena,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Ty,
    pub is_mutable: bool,
    /// Whether the name is a reference to a value of the type.
    pub is_reference: bool,
}

/// A place, with the name that borrowing it locks.
pub struct Place {
    pub text: String,
    pub root: String,
}

/// Where control may jump to. A closure starts with none of its surroundings'.
#[derive(Clone, Default)]
pub struct Exits {
    pub result: Option<Ty>,
    /// Each label, the type of its value, and whether it is a loop's.
    pub labels: Vec<(String, Option<Ty>, bool)>,
}

/// The root of every place in a node or a slot.
pub const HEAP: &str = "heap";

pub struct Generator {
    pub rng: Rng,
    pub variables: Vec<Variable>,
    /// Roots that are borrowed, and so out of use.
    pub locked: Vec<String>,
    pub exits: Exits,
    pub memory: Memory,
    /// How many more compound constructs may be written.
    pub fuel: u32,
    /// Loops have no invariants, so a program with loops has no operation that could panic: its
    /// wrong twin would fail for that reason alone.
    pub may_loop: bool,
    pub has_loops: bool,
    pub has_drops: bool,
    /// The helper's name, and the types of its value, its `&mut` parameter and its result.
    pub helper: Option<(String, [Ty; 3])>,
    /// The few integer types of this program, so that its variables meet.
    integers: [Int; 2],
    names: u32,
}

impl Program {
    pub fn generate(seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        let mut generator = Generator {
            integers: [Int::random(&mut rng), Int::random(&mut rng)],
            may_loop: rng.u8(..6) == 0,
            rng,
            variables: Vec::new(),
            locked: Vec::new(),
            exits: Exits::default(),
            memory: Memory::Locals,
            fuel: 0,
            has_loops: false,
            has_drops: false,
            helper: None,
            names: 0,
        };
        let helper = if generator.one_in(5) { generator.write_helper(seed) } else { String::new() };
        let function = generator.write_function();
        let Generator { mut rng, integers: [a, b], has_loops, has_drops, memory, .. } = generator;
        let inputs = vec![a.number(&mut rng), b.number(&mut rng), rng.bool().to_string()];
        Program { seed, helper, function, inputs, has_loops, has_drops, memory }
    }
}

impl Generator {
    pub fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    pub fn choose<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.rng.usize(..among.len())].clone()
    }

    pub fn may_panic(&self) -> bool {
        !self.may_loop
    }

    pub fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    pub fn integer(&mut self) -> Int {
        match self.rng.usize(..8) {
            0 => Int::random(&mut self.rng),
            1 | 2 if self.memory != Memory::Locals => Int { name: "i32", bits: 32 },
            index => self.integers[index % 2],
        }
    }

    pub fn ty(&mut self) -> Ty {
        match (self.rng.u8(..16), self.memory) {
            (0 | 1, _) => Ty::Bool,
            (2 | 3, _) => self.ty().option(),
            (4, _) => Ty::Pair(self.ty().into(), Ty::Int(self.integer()).into()),
            (5, _) => self.choose(&[Ty::Shape, Ty::Point]),
            (6, Memory::Pointers) => Ty::Pointer,
            (7 | 8, Memory::Pointers) => Ty::NonNull.option(),
            (6..=8, Memory::Arena) => USIZE.option(),
            _ => Ty::Int(self.integer()),
        }
    }

    pub fn declare(&mut self, name: &str, ty: &Ty, is_mutable: bool) {
        let (name, ty) = (name.to_owned(), ty.clone());
        self.variables.push(Variable { name, ty, is_mutable, is_reference: false });
    }

    pub fn declare_reference(&mut self, name: &str, ty: &Ty, is_mutable: bool) {
        let (name, ty) = (name.to_owned(), ty.clone());
        self.variables.push(Variable { name, ty, is_mutable, is_reference: true });
    }

    /// Declares a variable, which often shadows another.
    pub fn bind(&mut self, ty: &Ty, is_mutable: bool) -> String {
        let name = self.choose(&["u", "v", "w", "x", "y"]).to_owned();
        let name = if self.locked.contains(&name) { self.fresh("z") } else { name };
        self.declare(&name, ty, is_mutable);
        name
    }

    pub fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, labels) = (self.variables.len(), self.exits.labels.len());
        let written = write(self);
        self.variables.truncate(variables);
        self.exits.labels.truncate(labels);
        written
    }

    pub fn locking<T>(&mut self, root: &str, write: impl FnOnce(&mut Self) -> T) -> T {
        self.locked.push(root.to_owned());
        let written = write(self);
        self.locked.pop();
        written
    }

    pub fn with_exits<T>(&mut self, result: Option<Ty>, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.exits, Exits { result, labels: Vec::new() });
        let written = self.scoped(write);
        self.exits = outer;
        written
    }

    pub fn can_use(&self, memory: Memory) -> bool {
        self.memory == memory && !self.locked.iter().any(|root| root == HEAP)
    }

    /// The variables in reach and their parts.
    pub fn locals(&self, mutable: bool) -> Vec<(Ty, Place)> {
        let mut found = Vec::new();
        for (at, variable) in self.variables.iter().enumerate() {
            let name = &variable.name;
            let is_shadowed = self.variables[at + 1..].iter().any(|later| later.name == *name);
            if is_shadowed || self.locked.contains(name) || (mutable && !variable.is_mutable) {
                continue;
            }
            let text = if variable.is_reference { format!("(*{name})") } else { name.clone() };
            for (ty, part) in variable.ty.parts().into_iter().chain([(variable.ty.clone(), "")]) {
                found.push((ty, Place { text: format!("{text}{part}"), root: name.clone() }));
            }
        }
        found
    }

    pub fn place(&mut self, ty: &Ty, mutable: bool) -> Option<Place> {
        if !self.one_in(3)
            && let Some(text) = self.field(ty)
        {
            return Some(Place { text, root: HEAP.into() });
        }
        let mut places = self.locals(mutable);
        places.retain(|(found, _)| found == ty);
        (!places.is_empty()).then(|| places.swap_remove(self.rng.usize(..places.len())).1)
    }

    /// Something to write to, of any type.
    pub fn target(&mut self) -> Option<(Ty, Place)> {
        let ty = match (self.memory, self.rng.u8(..4)) {
            (Memory::Pointers | Memory::Arena, 0) => I32,
            (Memory::Pointers, 1) => Ty::NonNull.option(),
            (Memory::Arena, 1) => USIZE.option(),
            _ => self.rng.choice(self.locals(true))?.0,
        };
        self.place(&ty, true).map(|place| (ty, place))
    }

    fn write_helper(&mut self, seed: u64) -> String {
        let (name, types) = (format!("helper_{seed}"), [self.ty(), self.ty(), self.ty()]);
        let [value, lent, result] = &types;
        self.fuel = 4;
        let body = self.with_exits(Some(result.clone()), |this| {
            this.declare("a", value, true);
            this.declare_reference("r", lent, true);
            format!("{} {}", this.statement(), this.expr(result))
        });
        let head = format!("fn {name}(mut a: {value}, r: &mut {lent}) -> {result}");
        self.helper = Some((name, types));
        format!("#[fwyb(inline)]\n{head} {{ {body} }}\n")
    }

    fn write_function(&mut self) -> String {
        let [a, b] = self.integers.map(Ty::Int);
        let pair = |first: &Ty, second: Ty| Ty::Pair(first.clone().into(), second.into());
        let sum = Ty::Int(Int { name: "i128", bits: 128 });
        let is_optional = self.one_in(3);
        let result = pair(&a, pair(&b, sum));
        let result = if is_optional { result.option() } else { result };
        self.exits.result = Some(result.clone());
        for (name, ty) in [("a", &a), ("b", &b), ("c", &Ty::Bool)] {
            self.declare(name, ty, true);
        }
        let mut lines = vec![self.build_heap()];
        for _ in 0..self.rng.u8(2..5) {
            self.fuel = self.rng.u32(2..7);
            lines.push(self.statement());
        }
        let value = format!("(a, (b, {}))", self.digest());
        lines.push(if is_optional { format!("Some({value})") } else { value });
        let body = lines.join("\n    ");
        format!("(mut a: {a}, mut b: {b}, mut c: bool) -> {result} {{ unsafe {{ {body}\n}} }}\n")
    }

    /// A number that depends on all that the function has computed.
    fn digest(&mut self) -> String {
        let locals = self.locals(false).into_iter().skip(2);
        let mut terms: Vec<String> = locals.map(|(ty, at)| self.number_of(&ty, &at.text)).collect();
        terms.extend(self.heap_digest());
        let weighted = terms.iter().zip(1..).map(|(term, weight)| format!("{term} * {weight}"));
        weighted.collect::<Vec<_>>().join(" + ")
    }

    pub fn number_of(&self, ty: &Ty, value: &str) -> String {
        match ty {
            Ty::Int(int) if int.bits == 128 => format!("({value} / 0x1_0000_0001) as i128"),
            Ty::Int(_) | Ty::Bool => format!("{value} as i128"),
            Ty::Option(inner) => {
                format!("{value}.map_or(-1i128, |e| {})", self.number_of(inner, "e"))
            }
            Ty::Pair(first, _) => self.number_of(first, &format!("{value}.0")),
            Ty::Shape => format!(
                "(match {value} {{ Shape::Empty => -1, Shape::One(n) => n as i128, \
                 Shape::Two {{ size, flag }} => size as i128 + flag as i128 }})"
            ),
            Ty::Point => format!("{value}.x as i128"),
            Ty::Pointer => format!("({value} == p0) as i128"),
            Ty::NonNull => format!("({value}.as_ptr() == p0) as i128"),
        }
    }
}
