//! From syn's expressions, statements and patterns to the tree of specifications.

use ids_syntax::parse;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;

use super::{
    Arm, BinOp, Block, Call, Expr, ExprKind, For, If, Jump, Literal, Macro, MethodCall, Path,
    Pattern, PatternKind, Stmt, StmtKind, StructLiteral, UnOp, While,
};
use crate::source::Loc;
use crate::types::Checked;
use crate::types::extent::{member, name, of_block, of_expr};
use crate::verdict::Refusal;

pub(super) fn all<'s, S: 's, T: From<&'s S>>(syntax: impl IntoIterator<Item = &'s S>) -> Vec<T> {
    syntax.into_iter().map(T::from).collect()
}

fn boxed(expr: &syn::Expr) -> Box<Expr> {
    Box::new(expr.into())
}

fn malformed(loc: Loc, error: &syn::Error) -> Refusal {
    Refusal::annotation(loc, error.to_string(), "see docs/language.md")
}

impl Expr {
    /// A specification that the verifier has written on one line. Each part has the default place.
    pub fn parse(text: &str) -> Option<Expr> {
        syn::parse_str::<syn::Expr>(text).ok().as_ref().map(Expr::from)
    }
}

impl From<&syn::Expr> for Expr {
    fn from(expr: &syn::Expr) -> Expr {
        let loc = match expr {
            // An error about a loop also covers its invariants, which are attributes.
            syn::Expr::While(_) | syn::Expr::Loop(_) | syn::Expr::ForLoop(_) => Loc::of(expr),
            _ => of_expr(expr),
        };
        Expr { loc, kind: expr_kind(expr, loc) }
    }
}

fn expr_kind(expr: &syn::Expr, loc: Loc) -> ExprKind {
    use syn::Expr as Syn;
    match expr {
        Syn::Paren(it) => ExprKind::Transparent(boxed(&it.expr)),
        Syn::Group(it) => ExprKind::Transparent(boxed(&it.expr)),
        Syn::Reference(it) => ExprKind::Transparent(boxed(&it.expr)),
        Syn::Unary(it) => match it.op {
            syn::UnOp::Deref(_) => ExprKind::Transparent(boxed(&it.expr)),
            syn::UnOp::Not(_) => ExprKind::Unary(UnOp::Not, boxed(&it.expr)),
            syn::UnOp::Neg(_) => ExprKind::Unary(UnOp::Neg, boxed(&it.expr)),
            _ => ExprKind::Unknown,
        },
        Syn::Lit(it) => ExprKind::Literal(literal(&it.lit)),
        Syn::Path(it) if it.qself.is_none() => ExprKind::Path(Path::from(&it.path)),
        Syn::Path(it) => ExprKind::QualifiedPath(Path::from(&it.path)),
        Syn::Field(it) => ExprKind::Field(boxed(&it.base), member(&it.member).0),
        Syn::Index(it) => ExprKind::Index(boxed(&it.expr), boxed(&it.index)),
        Syn::Binary(it) => match compound_operator(&it.op) {
            Some(op) => ExprKind::Update(op, boxed(&it.left), boxed(&it.right)),
            None => ExprKind::Binary(operator(&it.op), boxed(&it.left), boxed(&it.right)),
        },
        Syn::Assign(it) => ExprKind::Assign(boxed(&it.left), boxed(&it.right)),
        Syn::Cast(it) => ExprKind::Cast(boxed(&it.expr), (&*it.ty).into()),
        Syn::Tuple(it) => ExprKind::Tuple(all(&it.elems)),
        Syn::Range(syn::ExprRange {
            start: Some(from),
            limits: syn::RangeLimits::HalfOpen(_),
            end: Some(to),
            ..
        }) => ExprKind::Range(boxed(from), boxed(to)),
        Syn::Array(it) => ExprKind::Array(all(&it.elems)),
        Syn::Range(syn::ExprRange {
            start: Some(start),
            end: Some(last),
            limits: syn::RangeLimits::Closed(_),
            ..
        }) => {
            let one = Expr { loc, kind: ExprKind::Literal(Ok(Literal::Int(1.into()))) };
            let kind = ExprKind::Binary(BinOp::Add, boxed(last), one.into());
            ExprKind::Range(boxed(start), Expr { loc, kind }.into())
        }
        Syn::Struct(it) => ExprKind::Struct(struct_literal(it)),
        Syn::If(it) => ExprKind::If(if_expr(it)),
        Syn::Let(it) => ExprKind::Let(Box::new((&*it.pat).into()), boxed(&it.expr)),
        Syn::Match(it) => ExprKind::Match(boxed(&it.expr), all(&it.arms)),
        Syn::Block(it) => ExprKind::Block((&it.block).into()),
        Syn::Call(it) => ExprKind::Call(Call { callee: boxed(&it.func), args: all(&it.args) }),
        Syn::MethodCall(it) => ExprKind::MethodCall(MethodCall {
            receiver: boxed(&it.receiver),
            method: name(&it.method),
            method_loc: Loc::of(&it.method),
            args: all(&it.args),
        }),
        Syn::Closure(it) => ExprKind::Closure(all(&it.inputs), boxed(&it.body)),
        Syn::Macro(it) => macro_call(&it.mac, loc),
        Syn::While(it) => ExprKind::While(while_loop(it, loc)),
        Syn::ForLoop(it) => ExprKind::For(for_loop(it)),
        Syn::Break(it) if it.label.is_none() && it.expr.is_none() => ExprKind::Jump(Jump::Break),
        Syn::Continue(it) if it.label.is_none() => ExprKind::Jump(Jump::Continue),
        Syn::Break(_) | Syn::Continue(_) => ExprKind::Jump(Jump::Unknown),
        Syn::Return(it) => ExprKind::Jump(Jump::Return(it.expr.as_deref().map(boxed))),
        _ => ExprKind::Unknown,
    }
}

fn literal(literal: &syn::Lit) -> Checked<Literal> {
    match literal {
        syn::Lit::Bool(value) => Ok(Literal::Bool(value.value)),
        syn::Lit::Byte(byte) => Ok(Literal::Int(byte.value().into())),
        syn::Lit::Int(number) if let Ok(number) = number.base10_digits().parse() => {
            Ok(Literal::Int(number))
        }
        syn::Lit::Float(number)
            if let Some((whole, fraction)) = number.base10_digits().split_once('.')
                && let Ok(digits) = format!("{whole}{fraction}").parse() =>
        {
            Ok(Literal::Decimal { digits, places: fraction.len() as u32 })
        }
        _ => Err(Refusal::annotation(
            Loc::of(literal),
            "a specification cannot hold this literal",
            "use integers, decimals and `bool`s",
        )),
    }
}

fn operator(op: &syn::BinOp) -> BinOp {
    match op {
        syn::BinOp::And(_) => BinOp::And,
        syn::BinOp::Or(_) => BinOp::Or,
        // This is how `ids-syntax` hands on `==>`.
        syn::BinOp::ShrAssign(_) => BinOp::Implies,
        syn::BinOp::Eq(_) => BinOp::Eq,
        syn::BinOp::Ne(_) => BinOp::Ne,
        syn::BinOp::Lt(_) => BinOp::Lt,
        syn::BinOp::Le(_) => BinOp::Le,
        syn::BinOp::Gt(_) => BinOp::Gt,
        syn::BinOp::Ge(_) => BinOp::Ge,
        syn::BinOp::Add(_) => BinOp::Add,
        syn::BinOp::Sub(_) => BinOp::Sub,
        syn::BinOp::Mul(_) => BinOp::Mul,
        syn::BinOp::Div(_) => BinOp::Div,
        syn::BinOp::Rem(_) => BinOp::Rem,
        syn::BinOp::BitAnd(_) => BinOp::BitAnd,
        syn::BinOp::BitOr(_) => BinOp::BitOr,
        syn::BinOp::BitXor(_) => BinOp::BitXor,
        _ => BinOp::Unknown,
    }
}

/// `+` for `+=`, and so on for those that ghost code knows.
fn compound_operator(op: &syn::BinOp) -> Option<BinOp> {
    Some(match op {
        syn::BinOp::AddAssign(_) => BinOp::Add,
        syn::BinOp::SubAssign(_) => BinOp::Sub,
        syn::BinOp::MulAssign(_) => BinOp::Mul,
        syn::BinOp::DivAssign(_) => BinOp::Div,
        syn::BinOp::RemAssign(_) => BinOp::Rem,
        syn::BinOp::BitOrAssign(_) => BinOp::BitOr,
        syn::BinOp::BitAndAssign(_) => BinOp::BitAnd,
        _ => return None,
    })
}

fn struct_literal(literal: &syn::ExprStruct) -> StructLiteral {
    let fields = literal.fields.iter().map(|it| (member(&it.member).0, Expr::from(&it.expr)));
    StructLiteral {
        path: Path::from(&literal.path),
        fields: fields.collect(),
        has_base: literal.dot2_token.is_some(),
    }
}

fn if_expr(choice: &syn::ExprIf) -> Box<If> {
    Box::new(If {
        condition: Expr::from(&*choice.cond),
        then: Block::from(&choice.then_branch),
        otherwise: choice.else_branch.as_ref().map(|(_, otherwise)| Expr::from(&**otherwise)),
    })
}

fn while_loop(repeat: &syn::ExprWhile, loc: Loc) -> Box<While> {
    let spec = parse::loop_spec(&repeat.attrs).map_err(|error| malformed(loc, &error));
    Box::new(While {
        head: Loc::of(&repeat.while_token).to(of_expr(&repeat.cond)),
        spec: spec.map(Into::into),
        condition: Expr::from(&*repeat.cond),
        body: Block::from(&repeat.body),
    })
}

fn for_loop(update: &syn::ExprForLoop) -> Box<For> {
    Box::new(For {
        attribute: update.attrs.first().map(Loc::of),
        pattern: Pattern::from(&*update.pat),
        set: Expr::from(&*update.expr),
        body: Block::from(&update.body),
    })
}

fn macro_call(call: &syn::Macro, loc: Loc) -> ExprKind {
    let parsed = match call.path.get_ident().map(name).as_deref() {
        Some("set") => call.parse_body_with(parse_elements).map(Macro::Set),
        Some("seq") => call.parse_body_with(parse_elements).map(Macro::Seq),
        Some("map") => call.parse_body_with(parse_entries).map(Macro::Map),
        Some("matches") => call.parse_body_with(parse_matches),
        _ => Ok(parse::ghost_stmt(call).map_or(Macro::Unknown, |stmt| {
            Macro::Statement(stmt.map(Into::into).map_err(|error| malformed(loc, &error)))
        })),
    };
    let refused = |error| Macro::Malformed(malformed(loc, &error));
    ExprKind::Macro(Box::new(parsed.unwrap_or_else(refused)))
}

fn parse_elements(input: ParseStream) -> syn::Result<Vec<Expr>> {
    Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated(input).map(|it| all(&it))
}

fn parse_entries(input: ParseStream) -> syn::Result<Vec<Expr>> {
    let entry = |input: ParseStream| {
        let (key, _) = (input.parse::<syn::Expr>()?, input.parse::<syn::Token![=>]>()?);
        Ok([key, input.parse()?])
    };
    Ok(all(input.parse_terminated(entry, syn::Token![,])?.iter().flatten()))
}

fn parse_matches(input: ParseStream) -> syn::Result<Macro> {
    let (scrutinee, _) = (input.parse::<syn::Expr>()?, input.parse::<syn::Token![,]>()?);
    let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
    let guard = input.parse::<Option<syn::Token![if]>>()?.map(|_| input.parse()).transpose()?;
    input.parse::<Option<syn::Token![,]>>()?;
    Ok(Macro::Matches {
        scrutinee: Expr::from(&scrutinee),
        pattern: Pattern::from(&pattern),
        guard: guard.as_ref().map(boxed),
    })
}

impl From<&syn::Arm> for Arm {
    fn from(arm: &syn::Arm) -> Arm {
        Arm { pattern: Pattern::from(&arm.pat), body: Expr::from(&*arm.body) }
    }
}

impl From<&syn::Block> for Block {
    fn from(block: &syn::Block) -> Block {
        Block { loc: of_block(block), stmts: all(&block.stmts) }
    }
}

impl From<&syn::Stmt> for Stmt {
    fn from(stmt: &syn::Stmt) -> Stmt {
        let kind = match stmt {
            syn::Stmt::Local(local) => {
                let init = local.init.as_ref().filter(|init| init.diverge.is_none());
                StmtKind::Let(Pattern::from(&local.pat), init.map(|init| Expr::from(&*init.expr)))
            }
            syn::Stmt::Expr(expr, semicolon) => {
                StmtKind::Expr { expr: expr.into(), has_semicolon: semicolon.is_some() }
            }
            syn::Stmt::Macro(call) => {
                let loc = Loc::of(&call.mac);
                let expr = Expr { loc, kind: macro_call(&call.mac, loc) };
                StmtKind::Expr { expr, has_semicolon: call.semi_token.is_some() }
            }
            syn::Stmt::Item(_) => StmtKind::Item,
        };
        Stmt { loc: Loc::of(stmt), kind }
    }
}

impl From<&syn::Pat> for Pattern {
    fn from(pattern: &syn::Pat) -> Pattern {
        use syn::Pat;
        let inner = |inner: &Pat| Box::new(Pattern::from(inner));
        let kind = match pattern {
            Pat::Wild(_) => PatternKind::Wild,
            Pat::Paren(it) => PatternKind::Transparent(inner(&it.pat)),
            Pat::Reference(it) => PatternKind::Transparent(inner(&it.pat)),
            Pat::Guard(it) => PatternKind::Guarded(inner(&it.pat), boxed(&it.guard)),
            Pat::Type(it) => PatternKind::Typed(inner(&it.pat), (&*it.ty).into()),
            Pat::Lit(it) => PatternKind::Literal(literal(&it.lit)),
            Pat::Ident(it) if it.subpat.is_none() => PatternKind::Name {
                path: Path::from(&syn::Path::from(it.ident.clone())),
                is_mutable: it.mutability.is_some(),
            },
            Pat::Path(it) => PatternKind::Path(Path::from(&it.path)),
            Pat::Tuple(it) => PatternKind::Tuple(all(&it.elems)),
            Pat::TupleStruct(it) => tuple_struct(it),
            Pat::Struct(it) => {
                let fields = it.fields.iter().map(|it| (member(&it.member).0, (&*it.pat).into()));
                PatternKind::Variant(Path::from(&it.path), fields.collect())
            }
            Pat::Or(it) => PatternKind::Or(all(&it.cases)),
            _ => PatternKind::Unknown,
        };
        Pattern { loc: Loc::of(pattern), kind }
    }
}

fn tuple_struct(tuple: &syn::PatTupleStruct) -> PatternKind {
    let written = tuple.elems.iter().take_while(|field| !matches!(field, syn::Pat::Rest(_)));
    let fields: Vec<_> = written.enumerate().map(|(at, it)| (at.to_string(), it.into())).collect();
    if fields.len() + 1 < tuple.elems.len() {
        return PatternKind::MisplacedRest;
    }
    PatternKind::Variant(Path::from(&tuple.path), fields)
}
