//! Random expressions. Each has its type without help from its surroundings.

use super::program::{Generator, Memory};
use super::ty::{I16, I32, Int, Ty, U8};

impl Generator {
    pub fn expr(&mut self, ty: &Ty) -> String {
        if self.fuel == 0 || self.one_in(6) {
            return self.leaf(ty);
        }
        self.fuel -= 1;
        loop {
            let written = match ty {
                _ if self.rng.u8(..5) < 2 => self.of_any_type(ty),
                Ty::Int(int) => self.arithmetic(*int),
                Ty::Bool => self.condition(),
                Ty::Option(inner) => self.optional(inner),
                Ty::Pointer | Ty::NonNull => self.pointer(ty),
                _ => Some(self.construct(ty)),
            };
            if let Some(text) = written {
                return text;
            }
        }
    }

    /// For a position whose type is known, where a literal needs no suffix.
    pub fn operand(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Int(int) if self.one_in(4) => int.number(&mut self.rng),
            _ => self.expr(ty),
        }
    }

    pub fn leaf(&mut self, ty: &Ty) -> String {
        match (!self.one_in(6)).then(|| self.place(ty, false)).flatten() {
            Some(place) => place.text,
            None => self.construct(ty),
        }
    }

    /// An operator and a right operand that keep the arithmetic linear.
    pub fn operation(&mut self, int: Int) -> (&'static str, String) {
        let operators = ["/", "%", "<<", ">>", "&", "|", "^", "+", "+", "+", "-", "-", "*"];
        let operator = self.choose(&operators[..if self.may_panic() { 13 } else { 7 }]);
        let right = match operator {
            "+" | "-" => self.operand(&Ty::Int(int)),
            "<<" | ">>" => self.rng.u32(..int.bits + u32::from(self.may_panic())).to_string(),
            "/" | "%" => self.divisor(int),
            // Each run of ones in a mask costs the solver a division, so masks are short.
            "&" | "|" | "^" if self.one_in(2) => format!("!{}", self.rng.u8(..20)),
            _ => int.number(&mut self.rng),
        };
        (operator, right)
    }

    fn divisor(&mut self, int: Int) -> String {
        match int.number(&mut self.rng) {
            risky if ["0", "-1"].contains(&&*risky) && (self.may_loop || self.one_in(2)) => {
                "3".into()
            }
            number => number,
        }
    }

    fn construct(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Int(int) => match self.rng.choice(self.locals(false)) {
                Some((Ty::Int(_), place)) if self.one_in(2) => format!("({} as {ty})", place.text),
                _ => int.literal(&mut self.rng),
            },
            Ty::Bool => self.rng.bool().to_string(),
            Ty::Option(inner) if self.one_in(4) => format!("None::<{inner}>"),
            Ty::Option(inner) => format!("Some({})", self.expr(inner)),
            Ty::Pair(first, second) => format!("({}, {})", self.expr(first), self.expr(second)),
            Ty::Shape => match self.rng.u8(..4) {
                0 => "Shape::Empty".into(),
                1 => format!("Shape::One({})", self.operand(&I16)),
                _ => {
                    let (flag, size) = (self.expr(&Ty::Bool), self.operand(&U8));
                    format!("(Shape::Two {{ flag: {flag}, size: {size} }})")
                }
            },
            Ty::Point => format!("(Point {{ y: {}, x: {} }})", self.operand(&U8), self.expr(&I32)),
            Ty::Pointer => format!("p{}", self.rng.u8(..2)),
            Ty::NonNull => format!("NonNull::new_unchecked({})", self.leaf(&Ty::Pointer)),
        }
    }

    fn of_any_type(&mut self, ty: &Ty) -> Option<String> {
        Some(match self.rng.u8(..17) {
            0 | 1 => {
                let condition = self.expr(&Ty::Bool);
                format!("(if {condition} {{ {} }} else {{ {} }})", self.expr(ty), self.expr(ty))
            }
            2..=4 => format!("({})", self.block(ty)),
            5 | 6 => format!("({})", self.matching(|this| this.expr(ty))),
            7 => self.scoped(|this| {
                let label = this.fresh("'b");
                this.exits.labels.push((label.clone(), Some(ty.clone()), false));
                format!("({label}: {})", this.block(ty))
            }),
            8 | 9 => {
                let place = self.place(ty, true)?;
                let value = self.locking(&place.root, |this| this.operand(ty));
                let callee = if ty.is_plain() && self.one_in(2) { "store" } else { "mem::replace" };
                format!("{callee}(&mut {}, {value})", place.text)
            }
            10 if ty.is_plain() => {
                format!("pick({}, {}, {})", self.expr(&Ty::Bool), self.expr(ty), self.expr(ty))
            }
            11 if matches!(self.exits.result, Some(Ty::Option(_))) => {
                format!("{}?", self.expr(&ty.clone().option()))
            }
            12 | 13 => {
                let option = self.expr(&ty.clone().option());
                match self.rng.u8(..5) {
                    0 if self.may_panic() => format!("{option}.unwrap()"),
                    1 => format!("{option}.unwrap_or_else({})", self.closure(None, ty)),
                    _ => format!("{option}.unwrap_or({})", self.operand(ty)),
                }
            }
            14 => {
                let inner = self.ty();
                let (option, default) = (self.expr(&inner.clone().option()), self.expr(ty));
                format!("{option}.map_or({default}, {})", self.closure(Some(&inner), ty))
            }
            15 => {
                let other = self.ty();
                format!("({}, {}).1", self.expr(&other), self.expr(ty))
            }
            16 => {
                let (condition, jump) = (self.expr(&Ty::Bool), self.jump()?);
                format!("(if {condition} {{ {} }} else {{ {jump} }})", self.expr(ty))
            }
            _ => return None,
        })
    }

    fn block(&mut self, ty: &Ty) -> String {
        self.scoped(|this| format!("{{ {} {} }}", this.statement(), this.expr(ty)))
    }

    fn closure(&mut self, parameter: Option<&Ty>, result: &Ty) -> String {
        self.with_exits(Some(result.clone()), |this| {
            let name = parameter.map(|ty| this.bind(ty, false)).unwrap_or_default();
            let body = if this.one_in(2) { this.block(result) } else { this.expr(result) };
            format!("|{name}| {body}")
        })
    }

    fn arithmetic(&mut self, int: Int) -> Option<String> {
        let ty = Ty::Int(int);
        Some(match self.rng.u8(..18) {
            0..=5 => {
                let (left, (operator, right)) = (self.expr(&ty), self.operation(int));
                format!("({left} {operator} {right})")
            }
            6..=8 => {
                let from = if self.one_in(5) { Ty::Bool } else { Ty::Int(self.integer()) };
                format!("({} as {ty})", self.expr(&from))
            }
            9..=11 => {
                let mode = self.choose(&["wrapping", "saturating"]);
                self.method(int, mode)?
            }
            12 => {
                format!("{}.{}({})", self.expr(&ty), self.choose(&["min", "max"]), self.expr(&ty))
            }
            13 => format!("(!{})", self.expr(&ty)),
            14 if int.is_signed() && self.may_panic() => match self.rng.bool() {
                true => format!("(-{})", self.expr(&ty)),
                false => format!("{}.abs()", self.expr(&ty)),
            },
            15 => {
                let from = Ty::Int(self.integer());
                format!("({}.abs_diff({}) as {ty})", self.expr(&from), self.operand(&from))
            }
            16 => match self.rng.u8(..4) {
                0 if self.may_panic() => format!("(halve({}) as {ty})", self.operand(&I32)),
                // Nothing fixes the type of these literals, so they are `i32`.
                1 => format!("((1 << {}) as {ty})", self.rng.u8(28..32)),
                2 => format!("(mem::take(&mut {}))", self.place(&ty, true)?.text),
                _ => format!("(difference({}, {}) as {ty})", self.expr(&I16), self.operand(&I16)),
            },
            17 => format!("({} as {ty})", self.heap_number()?),
            _ => return None,
        })
    }

    fn method(&mut self, int: Int, mode: &str) -> Option<String> {
        let name = self.choose(&["add", "add", "sub", "sub", "mul", "div", "rem", "neg"]);
        if mode == "saturating" && ["div", "rem", "neg"].contains(&name) {
            return None;
        }
        let receiver = self.expr(&Ty::Int(int));
        let argument = match name {
            "add" | "sub" => self.operand(&Ty::Int(int)),
            "neg" => String::new(),
            "div" | "rem" if mode != "checked" => self.divisor(int),
            _ => int.number(&mut self.rng),
        };
        Some(format!("{receiver}.{mode}_{name}({argument})"))
    }

    fn condition(&mut self) -> Option<String> {
        let (int, any) = (Ty::Int(self.integer()), self.ty());
        Some(match self.rng.u8(..11) {
            0..=2 => {
                let operator = self.choose(&["<", "<=", ">", ">=", "==", "!="]);
                format!("({} {operator} {})", self.expr(&int), self.operand(&int))
            }
            3..=5 => {
                let operator = self.choose(&["&&", "&&", "||", "||", "&", "|", "^", "<"]);
                format!("({} {operator} {})", self.expr(&Ty::Bool), self.expr(&Ty::Bool))
            }
            6 => format!("(!{})", self.expr(&Ty::Bool)),
            // The braces copy the left side, which the comparison would borrow.
            7 => format!("(({{ {} }}) == {})", self.expr(&any), self.expr(&any)),
            8 => {
                let test = self.choose(&["is_some_and", "is_none_or"]);
                let option = self.expr(&any.clone().option());
                format!("{option}.{test}({})", self.closure(Some(&any), &Ty::Bool))
            }
            9 => {
                let value = self.expr(&any);
                format!("matches!({value}, {})", self.scoped(|this| this.pattern(&any)))
            }
            _ => {
                let test = self.choose(&["is_lt", "is_ge", "is_eq", "reverse().is_gt"]);
                format!("({{ {} }}).cmp(&{}).{test}()", self.expr(&int), self.expr(&int))
            }
        })
    }

    fn optional(&mut self, inner: &Ty) -> Option<String> {
        let (ty, other) = (inner.clone().option(), self.ty());
        Some(match (self.rng.u8(..15), inner) {
            (0..=2, Ty::Int(int)) => self.method(*int, "checked")?,
            (0..=2, Ty::NonNull) if self.can_use(Memory::Pointers) => {
                format!("NonNull::new((*{}).other)", self.expr(&Ty::Pointer))
            }
            (3, _) => self.construct(&ty),
            (4 | 5, _) => {
                let option = self.expr(&other.clone().option());
                format!("{option}.map({})", self.closure(Some(&other), inner))
            }
            (6, _) => {
                let option = self.expr(&other.clone().option());
                format!("{option}.and_then({})", self.closure(Some(&other), &ty))
            }
            (7, _) => {
                format!("{}.{}({})", self.expr(&ty), self.choose(&["or", "and"]), self.expr(&ty))
            }
            (8, _) => format!("{}.or_else({})", self.expr(&ty), self.closure(None, &ty)),
            (9, _) => format!("{}.take()", self.place(&ty, true)?.text),
            (10, _) => {
                let place = self.place(&ty, true)?;
                let value = self.locking(&place.root, |this| this.operand(inner));
                format!("{}.replace({value})", place.text)
            }
            (11, _) => format!("{}.then({})", self.expr(&Ty::Bool), self.closure(None, inner)),
            (12, _) => format!("{}.then_some({})", self.expr(&Ty::Bool), self.expr(inner)),
            (13, _) => {
                let option = self.expr(&ty);
                self.with_exits(Some(Ty::Bool), |this| {
                    let name = this.fresh("r");
                    this.declare_reference(&name, inner, false);
                    format!("{option}.filter(|{name}| {})", this.expr(&Ty::Bool))
                })
            }
            (14, _) => format!("{}.ok_or({}).ok()", self.expr(&ty), self.expr(&other)),
            _ => return None,
        })
    }
}
