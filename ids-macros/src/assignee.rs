//! The left side of a destructuring assignment, which is a pattern in the syntax of an expression.

use syn::Expr;

/// Ends each struct in it with `..`, which leaves room for the hidden field of a guarded one.
/// `prepare` may first rewrite each part.
pub fn allow_more_fields(left: &mut Expr, prepare: &impl Fn(&mut Expr)) {
    prepare(left);
    let parts: Vec<&mut Expr> = match left {
        Expr::Paren(inner) => vec![&mut inner.expr],
        Expr::Tuple(tuple) => tuple.elems.iter_mut().collect(),
        Expr::Array(array) => array.elems.iter_mut().collect(),
        Expr::Call(call) => call.args.iter_mut().collect(),
        Expr::Struct(pattern) => {
            if !pattern.fields.empty_or_trailing() {
                pattern.fields.push_punct(Default::default());
            }
            pattern.dot2_token.get_or_insert_default();
            pattern.fields.iter_mut().map(|field| &mut field.expr).collect()
        }
        _ => Vec::new(),
    };
    parts.into_iter().for_each(|part| allow_more_fields(part, prepare));
}

/// Whether it is `..`.
pub fn is_rest(part: &Expr) -> bool {
    matches!(part, Expr::Range(range) if range.start.is_none() && range.end.is_none())
}
