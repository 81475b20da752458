//! Reading the arguments of a shape: a node, the names of links, and options like `back = prev`.

use crate::lower::Lowering;
use crate::lower::spec::arrays::link_name;
use crate::lower::spec::{Env, Evaluator, mistake};
use crate::lower::values::Value;
use crate::source::Loc;
use crate::types::spec::{Call, Expr, ExprKind, Literal};
use crate::types::{Program, Scope};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    List,
    Ring,
    Tree,
    Forest,
}

/// How a form is written.
struct Syntax {
    form: Form,
    name: &'static str,
    /// What its links are called in messages.
    links: &'static [&'static str],
    options: &'static [&'static str],
}

const FORMS: &[Syntax] = &[
    Syntax {
        form: Form::List,
        name: "list",
        links: &["next"],
        options: &["back", "until", "by", "sorted"],
    },
    Syntax { form: Form::Ring, name: "ring", links: &["next"], options: &["back", "by", "sorted"] },
    Syntax {
        form: Form::Tree,
        name: "tree",
        links: &["left", "right"],
        options: &["parent", "until", "by", "sorted", "heap", "max_heap"],
    },
    Syntax { form: Form::Forest, name: "forest", links: &["parent"], options: &["root"] },
];

impl Form {
    /// The shape that a call names, unless the user has given that name another meaning.
    pub fn of(program: &Program, call: &Call, scope: &Scope) -> Option<Form> {
        let name = builtin_name(program, call, scope)?;
        FORMS.iter().find(|syntax| syntax.name == name).map(|syntax| syntax.form)
    }
}

/// The name that is called, unless the user has given it a meaning.
pub(super) fn builtin_name<'c>(
    program: &Program,
    call: &'c Call,
    scope: &Scope,
) -> Option<&'c str> {
    let (name, path) = (call.callee.plain_name()?, call.callee.bare().path()?);
    let is_taken = path.spec_fn(program, scope).is_some()
        || path.variant(program, scope).is_some()
        || path.ghost_function(program, scope).is_some();
    (!is_taken).then_some(name)
}

impl Syntax {
    fn usage(&self) -> String {
        let options: Vec<String> = self.options.iter().map(|it| format!("`{it} = ..`")).collect();
        let (name, links) = (self.name, self.links.join(", "));
        let start = if self.form == Form::Forest { "nodes" } else { "first" };
        format!("write `{name}({start}, {links})`, with the options {}", options.join(", "))
    }
}

pub(super) struct Arguments {
    pub form: Form,
    pub loc: Loc,
    /// The first node, the root, or all nodes of a forest.
    pub start: Value,
    /// The names of the fields that lead on.
    pub links: Vec<String>,
    pub until: Option<Value>,
    /// The other options, each with the field that it names.
    fields: Vec<(&'static str, String)>,
}

/// The option `by = key`, or `sorted = key`, which lets keys repeat.
#[derive(Clone, Copy)]
pub(super) struct KeyOrder<'a> {
    pub key: &'a str,
    pub is_strict: bool,
}

impl Arguments {
    pub fn read<'p>(
        evaluator: &mut Evaluator<'p>,
        form: Form,
        call: &Call,
        env: &Env<'p>,
    ) -> Lowering<Arguments> {
        let syntax = FORMS.iter().find(|it| it.form == form).expect("each form has its syntax");
        let loc = evaluator.loc;
        let Some(([start, links @ ..], options)) =
            call.args.split_at_checked(1 + syntax.links.len())
        else {
            return mistake(
                loc,
                format!("`{}` has too few arguments", syntax.name),
                syntax.usage(),
            );
        };
        let field_name =
            |evaluator: &mut Evaluator<'p>, expr: &Expr| match link_name(evaluator, expr, env)? {
                Some(name) => Ok(name),
                // As in `Cons(T, Box<List>)`.
                None if let ExprKind::Literal(Ok(Literal::Int(index))) = &expr.kind => {
                    Ok(index.to_string())
                }
                None => {
                    mistake(expr.loc, "expected the name of a field of the node", syntax.usage())
                }
            };
        let links = links.iter().map(|it| field_name(evaluator, it)).collect::<Lowering<_>>()?;
        let start = evaluator.part(start, env)?;
        let mut arguments = Arguments { form, loc, start, links, until: None, fields: Vec::new() };
        let mut given = Vec::new();
        for option in options {
            let (name, value) = match &option.kind {
                ExprKind::Assign(name, value) => (name.plain_name(), value),
                _ => return mistake(option.loc, "expected an option", syntax.usage()),
            };
            let Some(&name) = syntax.options.iter().find(|it| Some(**it) == name) else {
                let message = format!("`{}` has no such option", syntax.name);
                return mistake(option.loc, message, syntax.usage());
            };
            if given.contains(&name) {
                return mistake(option.loc, format!("`{name}` is given twice"), "remove one");
            }
            given.push(name);
            match name {
                "until" => arguments.until = Some(evaluator.part(value, env)?),
                _ => arguments.fields.push((name, field_name(evaluator, value)?)),
            }
        }
        Ok(arguments)
    }

    pub fn orders(&self) -> impl Iterator<Item = KeyOrder<'_>> {
        let options = [("by", true), ("sorted", false)].into_iter();
        options.filter_map(|(name, is_strict)| Some(KeyOrder { key: self.field(name)?, is_strict }))
    }

    /// The field that an option names, as `prev` for `back = prev`.
    pub fn field(&self, option: &str) -> Option<&str> {
        self.fields.iter().find(|(name, _)| *name == option).map(|(_, field)| field.as_str())
    }
}
