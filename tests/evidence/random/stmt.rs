//! Random statements, patterns and jumps.

use super::program::{Generator, HEAP};
use super::ty::{I16, I32, Ty, U8};

impl Generator {
    pub fn statement(&mut self) -> String {
        loop {
            let written = match self.rng.u8(..10) {
                _ if self.fuel == 0 => self.assignment().or_else(|| self.declaration()),
                0 | 1 => self.declaration(),
                2..=4 => self.assignment(),
                _ => {
                    self.fuel -= 1;
                    match self.rng.u8(..6) {
                        0 | 1 if self.may_loop => Some(self.looping()),
                        0 | 1 => self.heap_statement().or_else(|| self.borrowing()),
                        2 => self.borrowing(),
                        _ => self.control(),
                    }
                }
            };
            if let Some(text) = written {
                return text;
            }
        }
    }

    /// One or two statements in braces.
    pub fn body(&mut self) -> String {
        self.scoped(|this| {
            let first = this.statement();
            format!("{{ {first} {} }}", if this.one_in(3) { this.statement() } else { "".into() })
        })
    }

    pub fn jump(&mut self) -> Option<String> {
        if self.exits.labels.is_empty() || self.one_in(5) {
            let result = self.exits.result.clone()?;
            return Some(format!("return {}", self.leaf(&result)));
        }
        Some(match self.choose(&self.exits.labels.clone()) {
            (label, _, true) if self.one_in(2) => format!("continue {label}"),
            (label, Some(ty), _) => format!("break {label} ({})", self.leaf(&ty)),
            (label, None, _) => format!("break {label}"),
        })
    }

    pub fn matching(&mut self, mut arm: impl FnMut(&mut Self) -> String) -> String {
        let ty = self.ty();
        // A guard may not write to the place that is matched, so the braces copy it.
        let mut text = format!("match ({{ {} }}) {{", self.expr(&ty));
        for _ in 0..self.rng.u8(1..3) {
            text += &self.scoped(|this| {
                let mut pattern = this.pattern(&ty);
                // Alternatives that overlap would run a guard twice, which is refused.
                if this.one_in(2) && !pattern.contains("_) | (_") {
                    pattern += &format!(" if {}", this.expr(&Ty::Bool));
                }
                format!(" {pattern} => {},", arm(this))
            });
        }
        format!("{text} _ => {} }}", arm(self))
    }

    /// Declares what the pattern binds.
    pub fn pattern(&mut self, ty: &Ty) -> String {
        let name = self.fresh("m");
        match (ty, self.rng.u8(..6)) {
            (Ty::Int(_), 0) => {
                self.declare(&name, ty, false);
                format!("{name} @ 0..={}", self.rng.u8(..9))
            }
            (Ty::Int(_), 1) => format!("({}.. | 0)", self.rng.u8(1..9)),
            (Ty::Int(_), 2) => "(..3 | 4 | 6..100)".into(),
            (Ty::Int(int), 3) => int.number(&mut self.rng),
            (Ty::Bool, 0..3) => self.rng.bool().to_string(),
            (Ty::Option(_), 0) => "None".into(),
            (Ty::Option(inner), _) => format!("Some({})", self.pattern(inner)),
            (Ty::Pair(first, second), 0 | 1) if first == second => {
                self.declare(&name, first, false);
                format!("(({name}, _) | (_, {name}))")
            }
            (Ty::Pair(first, second), _) => {
                format!("({}, {})", self.pattern(first), self.pattern(second))
            }
            (Ty::Shape, 0) => "(Shape::Empty | Shape::Two { flag: true, .. })".into(),
            (Ty::Shape, 1 | 2) => format!("Shape::One({})", self.pattern(&I16)),
            (Ty::Shape, _) => format!("Shape::Two {{ size: {}, .. }}", self.pattern(&U8)),
            (Ty::Point, _) => {
                format!("Point {{ y: {}, x: {} }}", self.pattern(&U8), self.pattern(&I32))
            }
            _ => {
                self.declare(&name, ty, false);
                name
            }
        }
    }

    fn declaration(&mut self) -> Option<String> {
        let ty = self.ty();
        Some(match (self.rng.u8(..9), &ty) {
            (0, _) => {
                let (condition, name) = (self.expr(&Ty::Bool), self.fresh("d"));
                let (yes, no) = (self.expr(&ty), self.expr(&ty));
                self.declare(&name, &ty, false);
                format!(
                    "let {name}; if {condition} {{ {name} = {yes}; }} else {{ {name} = {no}; }}"
                )
            }
            (1, _) => {
                let (value, jump) = (self.expr(&ty.clone().option()), self.jump()?);
                format!("let Some(mut {}) = {value} else {{ {jump} }};", self.bind(&ty, true))
            }
            // The variable gets its width only from a later line.
            (2, Ty::Int(int)) => {
                let (name, first) = (self.fresh("n"), self.rng.u8(..128));
                let ((operator, right), other) = (self.operation(*int), self.leaf(&ty));
                self.declare(&name, &ty, true);
                format!(
                    "let mut {name} = {first}; {name} {operator}= {right}; let _ = pick(true, {name}, {other});"
                )
            }
            (3, _) => {
                let value = self.operand(&ty);
                format!("let mut {}: {ty} = {value};", self.bind(&ty, true))
            }
            (4 | 5, _) if self.fuel > 0 && self.helper.is_some() => {
                self.fuel -= 1;
                let (name, [value, lent, result]) = self.helper.clone()?;
                let (value, place) = (self.expr(&value), self.place(&lent, true)?.text);
                format!("let {} = {name}({value}, &mut {place});", self.bind(&result, false))
            }
            _ => {
                let value = self.expr(&ty);
                format!("let mut {} = {value};", self.bind(&ty, true))
            }
        })
    }

    fn assignment(&mut self) -> Option<String> {
        let (ty, place) = self.target()?;
        Some(match (&ty, self.rng.u8(..8)) {
            (Ty::Int(int), 0..4) => {
                let (operator, right) = self.operation(*int);
                format!("{} {operator}= {right};", place.text)
            }
            (Ty::Bool, 0..4) => {
                format!("{} {}= {};", place.text, self.choose(&["&", "|", "^"]), self.expr(&ty))
            }
            _ => format!("{} = {};", place.text, self.operand(&ty)),
        })
    }

    fn control(&mut self) -> Option<String> {
        let ty = self.ty();
        Some(match self.rng.u8(..9) {
            0 | 1 => format!("if {} {} else {};", self.expr(&Ty::Bool), self.body(), self.body()),
            2 => format!("{};", self.matching(Self::body)),
            3 => {
                let value = self.expr(&ty);
                let then = self.scoped(|this| {
                    let pattern = this.pattern(&ty);
                    let more = this.one_in(3).then(|| format!("&& {}", this.expr(&Ty::Bool)));
                    format!("{pattern} = {value} {} {}", more.unwrap_or_default(), this.body())
                });
                format!("if let {then} else {};", self.body())
            }
            4 | 5 => format!("if {} {{ {}; }}", self.expr(&Ty::Bool), self.jump()?),
            6 => self.scoped(|this| {
                let label = this.fresh("'b");
                this.exits.labels.push((label.clone(), None, false));
                format!("{label}: {};", this.body())
            }),
            7 if self.may_panic() => match self.rng.u8(..4) {
                0 => format!("assert!({});", self.expr(&Ty::Bool)),
                1 => format!("if {} {{ unreachable!() }}", self.expr(&Ty::Bool)),
                _ => format!("assert_ne!({{ {} }}, {});", self.expr(&I32), self.expr(&I32)),
            },
            _ => format!("let _ = {};", self.expr(&ty)),
        })
    }

    fn borrowing(&mut self) -> Option<String> {
        let ((ty, place), name) = (self.target()?, self.fresh("r"));
        let (text, root) = (&place.text, &place.root);
        let inside = |this: &mut Self, ty: &Ty| {
            this.scoped(|this| {
                this.declare_reference(&name, ty, true);
                this.locking(root, |this| {
                    format!("{{ {} *{name} = {}; }}", this.body(), this.operand(ty))
                })
            })
        };
        Some(match (self.rng.u8(..6), &ty) {
            (0..3, Ty::Option(inner)) => {
                let heads = [
                    format!("Some({name}) = &mut {text}"),
                    format!("Some(ref mut {name}) = {text}"),
                    format!("Some({name}) = {text}.as_mut()"),
                ];
                format!("if let {} {}", self.choose(&heads), inside(self, inner))
            }
            (3, _) if root != HEAP => {
                let other = self.locking(root, |this| this.place(&ty, true))?;
                format!("mem::swap(&mut {text}, &mut {});", other.text)
            }
            (4, _) => {
                let condition = self.expr(&Ty::Bool);
                let other = self.locking(root, |this| this.place(&ty, true))?;
                let choice =
                    format!("if {condition} {{ &mut {text} }} else {{ &mut {} }}", other.text);
                let body = self.locking(&other.root, |this| inside(this, &ty));
                format!("{{ let {name} = {choice}; {body} }}")
            }
            _ => format!("{{ let {name} = &mut {text}; {} }}", inside(self, &ty)),
        })
    }

    /// Nothing else writes a loop's counter, so every loop ends.
    fn looping(&mut self) -> String {
        self.has_loops = true;
        let (label, counter, rounds) = (self.fresh("'l"), self.fresh("i"), self.rng.u8(..4));
        self.scoped(|this| {
            this.declare(&counter, &U8, false);
            let start = format!("let mut {counter} = 0u8; {label}:");
            let (head, step) = match this.rng.u8(..4) {
                0 => {
                    let range = this.choose(&["..", "..="]);
                    (format!("{label}: for {counter} in 1u8{range}{rounds}"), String::new())
                }
                1 => {
                    let step = format!("if {counter} >= {rounds} {{ break; }} {counter} += 1;");
                    (format!("{start} loop"), step)
                }
                kind => {
                    let more = this.with_exits(None, |this| this.expr(&Ty::Bool));
                    let test = match kind {
                        2 => format!("{more} && {counter} < {rounds}"),
                        _ => format!("let Some(_) = ({counter} < {rounds}).then(|| {more})"),
                    };
                    (format!("{start} while {test}"), format!("{counter} += 1;"))
                }
            };
            this.exits.labels.push((label, None, true));
            format!("{{ {head} {{ {step} {} }} }}", this.body())
        })
    }
}
