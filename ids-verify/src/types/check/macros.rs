//! The macros of the standard library, and ghost statements in the place of values.

use ids_syntax::parse;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;

use super::loops::bare;
use super::{Checker, MOVE_IT_OUT, inert, malformed, refuse};
use crate::source::Loc;
use crate::types::evidence::{Fact, Form};
use crate::types::extent::{name, of_expr, of_span};
use crate::types::index::{Def, Namespace};
use crate::types::tree::{
    Arm, Block, Builtin, Comparison, Expr, ExprKind, Pattern, Stmt, StmtKind,
};
use crate::types::{AdtId, Checked, Mutability, Route, Ty};
use crate::verdict::Refusal;

pub fn extent(mac: &syn::Macro) -> Loc {
    Loc::of(&mac.path).to(of_span(mac.delimiter.span().join()))
}

impl Checker<'_> {
    pub(super) fn macro_call(&mut self, mac: &syn::Macro) -> Checked<Expr> {
        let loc = extent(mac);
        if let Some(ghost) = parse::ghost_stmt(mac) {
            self.facts.push(Fact::Ghost { loc, is_value: true });
            let stmts = vec![Stmt { loc, kind: StmtKind::Ghost(ghost.map_err(malformed)?.into()) }];
            return Ok(Expr::new(
                Ty::UNIT,
                loc,
                ExprKind::Block(None, Block { stmts, tail: None }),
            ));
        }
        let name = self.standard_macro(&mac.path, loc)?;
        if name == "matches" {
            return self.matches(mac, loc);
        }
        let parser = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
        let args: Vec<_> =
            mac.parse_body_with(parser).map_err(|_| unreadable(loc))?.into_iter().collect();
        if let ("addr_of" | "addr_of_mut", [place]) = (name.as_str(), &args[..]) {
            return super::raw::address(self, place, name == "addr_of_mut", loc);
        }
        let shown = format!("{name}!");
        // Its result borrows nothing, so its type does not matter to the borrow checker.
        self.facts.push(Fact::Expression { loc, ty: Ty::Never, form: Form::Operation });
        match (name.as_str(), args.as_slice()) {
            ("panic" | "unreachable" | "todo" | "unimplemented", format) => {
                Ok(Expr::panic(loc, format!("this `{shown}` may be reached"), self.format(format)?))
            }
            ("print" | "println" | "eprint" | "eprintln" | "format", format) => {
                let ty = if name == "format" { Ty::opaque("String") } else { Ty::UNIT };
                let args = self.format(format)?;
                Ok(self.unknown(&shown, args, ty, loc))
            }
            ("write" | "writeln", [sink, format @ ..]) => {
                let sink = self.expr(sink, None)?;
                let mut args = vec![self.lend(sink)?];
                args.extend(self.format(format)?);
                let ty = Ty::Adt(AdtId::RESULT, vec![Ty::UNIT, Ty::opaque("_")]);
                self.facts.push(Fact::Value { loc, ty: ty.clone(), guess: true });
                Ok(self.unknown(&shown, args, ty, loc))
            }
            (_, args) => self.assertion(&name, args, loc),
        }
    }

    /// The name of the standard macro that a path means.
    fn standard_macro(&mut self, path: &syn::Path, loc: Loc) -> Checked<String> {
        const KNOWN: [&str; 18] = [
            "assert",
            "assert_eq",
            "assert_ne",
            "debug_assert",
            "debug_assert_eq",
            "debug_assert_ne",
            "eprint",
            "eprintln",
            "format",
            "matches",
            "panic",
            "print",
            "println",
            "todo",
            "unimplemented",
            "unreachable",
            "write",
            "writeln",
        ];
        let written = Route::of(path);
        let prelude =
            if self.program.index.crates[self.scope.unit].no_std { "core" } else { "std" };
        let found = match self.program.resolve(self.scope, &written, Namespace::Macro) {
            Def::Std(path) => path,
            _ => [&[prelude.to_owned()], written.segments.as_slice()].concat(),
        };
        match found.as_slice() {
            [_, module, name] if module == "ptr" && name.starts_with("addr_of") => {
                self.named(Loc::of(path), written, Route::core(&format!("ptr::{name}")));
                Ok(name.clone())
            }
            [root, name] if KNOWN.contains(&name.as_str()) => {
                // `panic!` is the one macro that `std` and `core` do not share.
                let route =
                    if name == "panic" { Route::standard(root, name) } else { Route::core(name) };
                self.facts.push(Fact::Name { loc: Loc::of(path), written, route });
                Ok(name.clone())
            }
            _ => refuse(
                loc,
                format!("the verifier cannot see what `{written}!` expands to"),
                format!(
                    "put `#[fwyb]` on a `macro_rules!` that gives one expression and spells no variable of this function; else write the code out, or {MOVE_IT_OUT}"
                ),
            ),
        }
    }

    fn assertion(&mut self, name: &str, args: &[syn::Expr], loc: Loc) -> Checked<Expr> {
        let message = format!("this `{name}!` may fail");
        let checked = match (name.trim_start_matches("debug_"), args) {
            ("assert", [condition, format @ ..]) => {
                let condition = self.expr_as(condition, &Ty::Bool)?;
                let failure = Expr::panic(loc, message, self.format(format)?);
                condition.choose(Expr::unit(loc), failure, loc)
            }
            (kind @ ("assert_eq" | "assert_ne"), [left, right, format @ ..]) => {
                let comparison = if kind == "assert_eq" { Comparison::Eq } else { Comparison::Ne };
                let (left, right, _) = self.compared(left, right, comparison)?;
                let format = self.format(format)?;
                // The macro borrows both operands, compares them, and prints them if it fails.
                let operands = [left, right].map(|operand| operand.borrow(Mutability::Shared));
                self.with(operands, loc, |me, [left, right]| {
                    let printed = [left.clone(), right.clone()].into_iter().chain(format);
                    let failure = Expr::panic(loc, message, printed.collect());
                    let holds = me.deref(left).compare(comparison, me.deref(right), loc);
                    Ok(holds.choose(Expr::unit(loc), failure, loc))
                })?
            }
            _ => return Err(unreadable(loc)),
        };
        Ok(match name.starts_with("debug_") {
            true => Expr::builtin(Ty::Bool, loc, Builtin::DebugAssertions, vec![]).choose(
                checked,
                Expr::unit(loc),
                loc,
            ),
            false => checked,
        })
    }

    fn matches(&mut self, mac: &syn::Macro, loc: Loc) -> Checked<Expr> {
        let parser = |input: ParseStream| {
            let scrutinee: syn::Expr = input.parse()?;
            input.parse::<syn::Token![,]>()?;
            let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
            let guard =
                input.parse::<Option<syn::Token![if]>>()?.map(|_| input.parse::<syn::Expr>());
            input.parse::<Option<syn::Token![,]>>()?;
            Ok((scrutinee, pattern, guard.transpose()?))
        };
        let (scrutinee, pattern, guard) =
            parser.parse2(mac.tokens.clone()).map_err(|_| unreadable(loc))?;
        let scrutinee = self.expr(&scrutinee, None)?;
        let hit = self.scoped(|this| {
            let pattern = this.declare(&pattern, &scrutinee.ty)?;
            let guard = guard.map(|guard| this.condition(&guard)).transpose()?;
            Ok(Arm { pattern, guard, body: Expr::bool(loc, true) })
        })?;
        let miss = Arm {
            pattern: Pattern::wild(scrutinee.ty.clone(), loc),
            guard: None,
            body: Expr::bool(loc, false),
        };
        Ok(Expr::new(Ty::Bool, loc, ExprKind::Match(scrutinee.into(), vec![hit, miss])))
    }

    /// Borrows the arguments of a format string, and then the variables that it names.
    fn format(&mut self, syntax: &[syn::Expr]) -> Checked<Vec<Expr>> {
        let [text, rest @ ..] = syntax else { return Ok(Vec::new()) };
        let syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(literal), .. }) = bare(text) else {
            return refuse(
                of_expr(text),
                "this message is not a string literal",
                "write `\"{}\", message`",
            );
        };
        let (mut args, mut named) = (Vec::new(), Vec::new());
        for argument in rest {
            let value = match argument {
                syn::Expr::Assign(pair) if let syn::Expr::Path(key) = &*pair.left => {
                    inert(&pair.attrs)?;
                    named.extend(key.path.get_ident().map(name));
                    &pair.right
                }
                other => other,
            };
            args.push(self.expr(value, None)?.borrow(Mutability::Shared));
        }
        let (loc, last) = (Loc::of(literal), of_expr(rest.last().unwrap_or(text)).last);
        for name in captures(&literal.value()) {
            // Any other name is that of a constant or a static, which is only read.
            if let Some(local) = self.local_named(&name).filter(|_| !named.contains(&name)) {
                let value = self.local(local, loc);
                let (literal, ty) = (loc.first, value.ty.clone());
                self.facts.push(Fact::Capture { literal, last, name: name.clone(), local, ty });
                args.push(value.borrow(Mutability::Shared));
                named.push(name);
            }
        }
        Ok(args)
    }
}

/// The names in the placeholders of a format string, as in `{value:width$}`.
pub fn captures(format: &str) -> Vec<String> {
    let mut names = Vec::new();
    for placeholder in format.replace("{{", "").split('{').skip(1) {
        let placeholder = placeholder.split('}').next().unwrap_or_default();
        let (value, style) = placeholder.split_once(':').unwrap_or((placeholder, ""));
        names.push(value.trim().to_owned());
        let counts = style.split_inclusive('$').filter_map(|part| part.strip_suffix('$'));
        let words = counts
            .filter_map(|part| part.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
        names.extend(words.map(|word| word.trim_start_matches('0').to_owned()));
    }
    names
}

fn unreadable(loc: Loc) -> Refusal {
    Refusal::unsupported(loc, "the arguments of this macro cannot be read", "write the code out")
}
