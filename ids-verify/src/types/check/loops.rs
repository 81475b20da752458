//! Loops, labelled blocks, `break` and `continue`.

use ids_syntax::parse;

use super::infer::Join;
use super::{Checker, Target, inert, iterate, malformed, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::extent::{name, of_expr, token};
use crate::types::spec::LoopSpec;
use crate::types::tree::{Expr, ExprKind, ForRange, LabelId, PatternKind};
use crate::types::{Checked, Route, Ty};

impl Checker<'_> {
    pub(super) fn labelled_block(
        &mut self,
        syntax: &syn::ExprBlock,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        if syntax.label.is_none() {
            return self.block_expr(&syntax.block, hint);
        }
        let (label, body, mut value) =
            self.with_target(syntax.label.as_ref(), false, hint, |this| {
                this.block_expr(&syntax.block, hint)
            })?;
        let body = self.join(&mut value, body)?;
        Ok(Expr::new(value.ty(), loc, ExprKind::Block(Some(label), body.into_block())))
    }

    pub(super) fn loop_expr(
        &mut self,
        syntax: &syn::ExprLoop,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let (spec, head) = (self.loop_spec(&syntax.attrs)?, Loc::of(&syntax.loop_token));
        let (label, body, value) = self
            .with_target(syntax.label.as_ref(), true, hint, |this| this.loop_body(&syntax.body))?;
        Ok(Expr::new(value.ty(), loc, ExprKind::Loop { label, spec, head, body: body.into() }))
    }

    pub(super) fn while_loop(&mut self, syntax: &syn::ExprWhile, loc: Loc) -> Checked<Expr> {
        let (spec, head) = (
            self.loop_spec(&syntax.attrs)?,
            Loc::of(&syntax.while_token).to(of_expr(&syntax.cond)),
        );
        let (label, (condition, body), _) =
            self.with_target(syntax.label.as_ref(), true, None, |this| {
                Ok((this.condition(&syntax.cond)?, this.loop_body(&syntax.body)?))
            })?;
        let leave = Expr::new(Ty::Never, head, ExprKind::Break(label, None));
        let body = Expr { ty: Ty::UNIT, ..condition.choose(body, leave, loc) }.into();
        Ok(Expr::new(Ty::UNIT, loc, ExprKind::Loop { label, spec, head, body }))
    }

    pub(super) fn for_loop(&mut self, syntax: &syn::ExprForLoop, loc: Loc) -> Checked<Expr> {
        let (spec, head) =
            (self.loop_spec(&syntax.attrs)?, Loc::of(&syntax.for_token).to(of_expr(&syntax.expr)));
        let (range, reversed) = match bare(&syntax.expr) {
            syn::Expr::MethodCall(call)
                if call.method == "rev" && call.args.is_empty() && call.attrs.is_empty() =>
            {
                (bare(&call.receiver), true)
            }
            other => (other, false),
        };
        let (
            syn::Expr::Range(syn::ExprRange { attrs, start: Some(start), limits, end: Some(end) }),
            true,
        ) = (range, is_name(&syntax.pat) && !counts_rounds(self, syntax))
        else {
            return iterate::for_loop(self, syntax, spec, head, loc);
        };
        if reversed {
            self.facts.push(Fact::Trait { loc: head, route: Route::core("iter::Iterator") });
        }
        inert(attrs)?;
        let ty = self.fresh_integer();
        let (start, end) = (self.expr_as(start, &ty)?, self.expr_as(end, &ty)?);
        let (label, (pattern, body), _) =
            self.with_target(syntax.label.as_ref(), true, None, |this| {
                Ok((this.declare(&syntax.pat, &ty)?, this.loop_body(&syntax.body)?))
            })?;
        let variable = match pattern.kind {
            PatternKind::Wild => None,
            PatternKind::Binding { local, by_ref: None, inner: None } => Some(local),
            _ => {
                return refuse(
                    pattern.loc,
                    "this pattern is not supported here",
                    "use a name or `_`",
                );
            }
        };
        let inclusive = matches!(limits, syn::RangeLimits::Closed(_));
        let range = ForRange { label, spec, head, variable, start, end, inclusive, reversed, body };
        Ok(Expr::new(Ty::UNIT, loc, ExprKind::For(range.into())))
    }

    pub(super) fn break_expr(&mut self, syntax: &syn::ExprBreak, loc: Loc) -> Checked<Expr> {
        let index = self.target(syntax.label.as_ref(), loc)?;
        let hint = self.targets[index].value.hint.clone();
        let value = match &syntax.expr {
            Some(value) => self.expr(value, hint.as_ref())?,
            None => Expr::unit(loc),
        };
        let mut target = self.targets.remove(index);
        let value = self.join(&mut target.value, value)?;
        let kind = ExprKind::Break(target.label, syntax.expr.is_some().then(|| value.into()));
        self.targets.insert(index, target);
        Ok(Expr::new(Ty::Never, loc, kind))
    }

    pub(super) fn continue_expr(&mut self, syntax: &syn::ExprContinue, loc: Loc) -> Checked<Expr> {
        let index = self.target(syntax.label.as_ref(), loc)?;
        Ok(Expr::new(Ty::Never, loc, ExprKind::Continue(self.targets[index].label)))
    }

    fn target(&mut self, label: Option<&syn::Lifetime>, loc: Loc) -> Checked<usize> {
        let wanted = label.map(|label| name(&label.ident));
        let is_meant =
            |target: &Target| if wanted.is_some() { target.name == wanted } else { target.is_loop };
        let Some(index) = self.targets.iter().rposition(is_meant) else {
            return refuse(
                loc,
                "the loop that this leaves cannot be found",
                "give that loop a label",
            );
        };
        let found = self.targets[index].label;
        self.facts.extend(
            label.map(|label| Fact::Label { token: token(label.ident.span()), label: found }),
        );
        Ok(index)
    }

    pub(super) fn with_target<T>(
        &mut self,
        written: Option<&syn::Label>,
        is_loop: bool,
        hint: Option<&Ty>,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<(LabelId, T, Join)> {
        let (label, ident) = (self.new_label(), written.map(|label| &label.name.ident));
        self.facts.extend(ident.map(|ident| Fact::Label { token: token(ident.span()), label }));
        self.targets.push(Target { name: ident.map(name), label, is_loop, value: Join::new(hint) });
        let inside = self.scoped(check)?;
        Ok((label, inside, self.targets.pop().expect("it was pushed above").value))
    }

    pub(super) fn loop_body(&mut self, syntax: &syn::Block) -> Checked<Expr> {
        let body = self.block_expr(syntax, Some(&Ty::UNIT))?;
        self.coerce(body, &Ty::UNIT)
    }

    pub(super) fn loop_spec(&mut self, attributes: &[syn::Attribute]) -> Checked<LoopSpec> {
        for attribute in attributes {
            if is_loop_annotation(attribute) {
                self.facts.push(Fact::Ghost { loc: Loc::of(attribute), is_value: false });
            } else {
                inert([attribute])?;
            }
        }
        parse::loop_spec(attributes).map(Into::into).map_err(malformed)
    }
}

pub fn is_loop_annotation(attribute: &syn::Attribute) -> bool {
    ["invariant", "decreases"].iter().any(|name| attribute.path().is_ident(name))
}

/// Whether the invariants of a `for _` use `rounds`, which only a loop over an iterator has.
fn counts_rounds(checker: &Checker, syntax: &syn::ExprForLoop) -> bool {
    let mentions = |attr: &syn::Attribute| {
        let text = attr.meta.require_list().map(|it| it.tokens.to_string()).unwrap_or_default();
        text.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == "rounds")
    };
    matches!(*syntax.pat, syn::Pat::Wild(_))
        && checker.local_named("rounds").is_none()
        && syntax.attrs.iter().any(mentions)
}

/// Whether a pattern is `_`, or a name that takes the whole value.
fn is_name(syntax: &syn::Pat) -> bool {
    match syntax {
        syn::Pat::Paren(it) => is_name(&it.pat),
        syn::Pat::Ident(it) => it.by_ref.is_none() && it.subpat.is_none(),
        other => matches!(other, syn::Pat::Wild(_)),
    }
}

/// An expression without the parentheses around it.
pub fn bare(syntax: &syn::Expr) -> &syn::Expr {
    match syntax {
        syn::Expr::Paren(inner) if inner.attrs.is_empty() => bare(&inner.expr),
        syn::Expr::Group(inner)
            if matches!(*inner.expr, syn::Expr::Lit(_) | syn::Expr::Path(_)) =>
        {
            &inner.expr
        }
        other => other,
    }
}
