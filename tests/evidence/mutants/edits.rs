//! Small edits of the executable code of `#[fwyb]` functions. Annotations are never touched.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use quote::ToTokens;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Lit, Stmt};

#[derive(Clone)]
pub struct Edit {
    pub kind: &'static str,
    pub range: Range<usize>,
    pub text: String,
    pub line: usize,
    pub function: Function,
}

/// Where the edited function stands, so that a copy of it can be put beside it.
#[derive(Clone, Default)]
pub struct Function {
    pub whole: Range<usize>,
    pub name: Range<usize>,
    /// The end of the item that holds it, or of itself.
    pub after: usize,
    /// The header of an inherent `impl` that could hold it.
    pub header: Option<String>,
}

pub fn edits_of(source: &str) -> Vec<Edit> {
    let file = syn::parse_file(source).unwrap();
    let mut finder = Finder { source, twins: BTreeMap::new(), function: None, edits: Vec::new() };
    Links(&mut finder.twins).visit_file(&file);
    finder.visit_file(&file);
    finder.edits
}

impl Edit {
    pub fn apply(&self, source: &str) -> String {
        format!("{}{}{}", &source[..self.range.start], self.text, &source[self.range.end..])
    }

    /// The edited function under another name, as an item of its own.
    pub fn copy(&self, source: &str, name: &str) -> String {
        let Function { whole, name: old_name, header, .. } = &self.function;
        let (head, middle) =
            (&source[whole.start..old_name.start], &source[old_name.end..self.range.start]);
        let function =
            format!("{head}{name}{middle}{}{}", self.text, &source[self.range.end..whole.end]);
        header.as_ref().map_or(function.clone(), |header| format!("{header} {{\n{function}\n}}"))
    }
}

/// Finds, for each real field, the others of its struct that have its type.
struct Links<'a>(&'a mut BTreeMap<String, BTreeSet<String>>);

impl Visit<'_> for Links<'_> {
    fn visit_fields_named(&mut self, fields: &syn::FieldsNamed) {
        let real = fields.named.iter().filter(|field| !has(&field.attrs, "ghost"));
        let real: Vec<_> = real.map(|field| (text(&field.ident), text(&field.ty))).collect();
        for (name, ty) in &real {
            let twins = real.iter().filter(|other| other.0 != *name && other.1 == *ty);
            self.0.entry(name.clone()).or_default().extend(twins.map(|twin| twin.0.clone()));
        }
    }
}

struct Finder<'a> {
    source: &'a str,
    twins: BTreeMap<String, BTreeSet<String>>,
    function: Option<Function>,
    edits: Vec<Edit>,
}

impl Finder<'_> {
    fn add(&mut self, kind: &'static str, at: &impl Spanned, text: impl Into<String>) {
        let (range, line) = (at.span().byte_range(), at.span().start().line);
        let function = self.function.clone().unwrap();
        self.edits.push(Edit { kind, range, text: text.into(), line, function });
    }

    fn written(&self, at: &impl Spanned) -> &str {
        &self.source[at.span().byte_range()]
    }

    fn search(&mut self, function: Function, body: &syn::Block) {
        self.function = Some(function);
        self.visit_block(body);
        self.function = None;
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        if has(&item.attrs, "fwyb") {
            let (whole, name) = (item.span().byte_range(), item.sig.ident.span().byte_range());
            self.search(Function { after: whole.end, whole, name, header: None }, &item.block);
        }
    }

    fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
        let attribute = if has(&block.attrs, "fwyb") { "#[fwyb]" } else { "" };
        let (generics, ty, bounds) =
            (&block.generics, &block.self_ty, &block.generics.where_clause);
        let header = format!("{attribute} impl{} {} {}", text(generics), text(ty), text(bounds));
        for item in &block.items {
            if let syn::ImplItem::Fn(method) = item
                && (has(&method.attrs, "fwyb") || !attribute.is_empty())
            {
                let (whole, name) =
                    (method.span().byte_range(), method.sig.ident.span().byte_range());
                let after = block.span().byte_range().end;
                self.search(
                    Function { whole, name, after, header: Some(header.clone()) },
                    &method.block,
                );
            }
        }
    }

    fn visit_item(&mut self, item: &syn::Item) {
        if matches!(item, syn::Item::Fn(_) | syn::Item::Impl(_) | syn::Item::Mod(_)) {
            visit::visit_item(self, item);
        }
    }

    fn visit_stmt(&mut self, stmt: &Stmt) {
        if let Stmt::Expr(Expr::Call(_) | Expr::MethodCall(_), Some(_)) = stmt {
            self.add("drop a call", stmt, "");
        }
        if let Some(pointer) = first_pointer(stmt) {
            let text =
                format!("drop(unsafe {{ Box::from_raw({pointer}) }}); {}", self.written(stmt));
            self.add("free early", stmt, text);
        }
        visit::visit_stmt(self, stmt);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Assign(_) => self.add("drop a write", expr, "()"),
            Expr::Binary(binary) => {
                let (kind, others): (_, &[&str]) = match binary.op {
                    BinOp::Lt(_) => ("flip a comparison", &[">", "<="]),
                    BinOp::Le(_) => ("flip a comparison", &[">=", "<"]),
                    BinOp::Gt(_) => ("flip a comparison", &["<", ">="]),
                    BinOp::Ge(_) => ("flip a comparison", &["<=", ">"]),
                    BinOp::Eq(_) => ("flip a comparison", &["!="]),
                    BinOp::Ne(_) => ("flip a comparison", &["=="]),
                    BinOp::And(_) => ("change an operator", &["||"]),
                    BinOp::Or(_) => ("change an operator", &["&&"]),
                    BinOp::Add(_) => ("change an operator", &["-"]),
                    BinOp::Sub(_) => ("change an operator", &["+"]),
                    BinOp::AddAssign(_) => ("change an operator", &["-="]),
                    BinOp::SubAssign(_) => ("change an operator", &["+="]),
                    _ => ("", &[]),
                };
                others.iter().for_each(|other| self.add(kind, &binary.op, *other));
                if matches!(binary.op, BinOp::AddAssign(_) | BinOp::SubAssign(_)) {
                    self.add("drop a write", expr, "()");
                }
            }
            Expr::If(choice) if !matches!(*choice.cond, Expr::Let(_) | Expr::Binary(_)) => {
                self.add(
                    "flip a comparison",
                    &choice.cond,
                    format!("!({})", self.written(&choice.cond)),
                );
            }
            Expr::Lit(literal) => match &literal.lit {
                Lit::Bool(truth) => self.add("change a constant", expr, (!truth.value).to_string()),
                Lit::Int(number) => {
                    self.add(
                        "change a constant",
                        expr,
                        (number.base10_parse::<u128>().unwrap() + 1).to_string(),
                    );
                }
                _ => {}
            },
            Expr::Field(field) => {
                for twin in self.twins.get(&text(&field.member)).cloned().unwrap_or_default() {
                    self.add("swap two links", &field.member, twin);
                }
            }
            _ => {}
        }
        visit::visit_expr(self, expr);
    }
}

/// The first variable that a statement dereferences outside its blocks, as a raw pointer.
fn first_pointer(stmt: &Stmt) -> Option<String> {
    struct First(Option<String>);
    impl Visit<'_> for First {
        fn visit_block(&mut self, _: &syn::Block) {}
        fn visit_expr_unsafe(&mut self, block: &syn::ExprUnsafe) {
            block
                .block
                .stmts
                .iter()
                .take(1)
                .filter(|_| block.block.stmts.len() == 1)
                .for_each(|only| self.visit_stmt(only));
        }
        fn visit_expr_unary(&mut self, unary: &syn::ExprUnary) {
            if let (syn::UnOp::Deref(_), Expr::Path(_) | Expr::MethodCall(_)) =
                (&unary.op, &*unary.expr)
            {
                self.0.get_or_insert_with(|| text(&unary.expr));
            }
            visit::visit_expr_unary(self, unary);
        }
    }
    let mut first = First(None);
    first.visit_stmt(stmt);
    first.0
}

fn has(attributes: &[syn::Attribute], name: &str) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident(name))
}

fn text(syntax: &impl ToTokens) -> String {
    syntax.to_token_stream().to_string()
}
