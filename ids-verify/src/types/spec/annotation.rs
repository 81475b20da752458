//! The annotations that hold specifications, as `ids-syntax` parses them, but in this tree.

use ids_syntax::ast;

use super::convert::all;
use super::{Block, Expr, Stmt};
use crate::source::Loc;
use crate::types::extent::name;
use crate::types::{Function, Mode};

/// `name: E` or `group::name: E`, in `#[lc]` or `#[invariant]` on a type.
#[derive(Clone)]
pub struct Clause {
    pub group: Option<String>,
    pub name: String,
    /// The place of its name.
    pub loc: Loc,
    pub expr: Expr,
}

/// The `#[ghost]` of a field.
#[derive(Clone)]
pub struct Ghost {
    pub group: Option<String>,
    pub kind: GhostKind,
}

#[derive(Clone)]
pub enum GhostKind {
    Plain,
    /// `#[ghost(= E)]`.
    Defined(Expr),
    /// `#[ghost(inverse(left, right))]`.
    Inverse(Vec<String>),
}

/// `#[link]`, perhaps with `nil = C` and `index = |stored| E`.
#[derive(Clone)]
pub struct Link {
    pub nil: Option<Expr>,
    pub index: Option<Expr>,
}

/// The declared impact set of a field.
#[derive(Clone)]
pub struct Impact {
    pub loc: Loc,
    pub terms: Vec<Expr>,
}

pub struct Contract {
    pub requires: Vec<Expr>,
    pub ensures: Vec<Expr>,
    pub modifies: Vec<Expr>,
    pub panics: Vec<Expr>,
    pub decreases: Option<Expr>,
}

#[derive(Clone, Default)]
pub struct LoopSpec {
    pub invariants: Vec<Expr>,
    pub decreases: Option<Expr>,
}

/// One of the macros that `#[fwyb]` erases.
#[derive(Clone)]
pub enum GhostStmt {
    /// `ghost! { .. }`.
    Block(Vec<Stmt>),
    /// `except` names clauses or groups.
    Fix {
        nodes: Vec<Expr>,
        except: Vec<String>,
    },
    AssertLc {
        nodes: Vec<Expr>,
        except: Vec<String>,
    },
    InferLc(Vec<Expr>),
    Check(Expr),
    Assume(Expr),
}

/// The specifications of a function, converted when they are first asked for.
pub(in crate::types) struct FunctionSpec {
    contract: Contract,
    ghost_body: Option<Block>,
}

impl Function {
    /// The options of its `#[fwyb(..)]`.
    pub fn mode(&self) -> Mode {
        self.syntax.mode
    }

    pub fn contract(&self) -> &Contract {
        &self.spec().contract
    }

    /// `None` for a real function.
    pub fn ghost_body(&self) -> Option<&Block> {
        self.spec().ghost_body.as_ref()
    }

    fn spec(&self) -> &FunctionSpec {
        self.spec.get_or_init(|| FunctionSpec {
            contract: Contract::from(&self.syntax.contract),
            ghost_body: self.is_ghost.then(|| Block::from(&self.syntax.body)),
        })
    }
}

fn names(idents: &[syn::Ident]) -> Vec<String> {
    idents.iter().map(name).collect()
}

impl From<&ast::Clause> for Clause {
    fn from(clause: &ast::Clause) -> Clause {
        Clause {
            group: clause.group.as_ref().map(name),
            name: name(&clause.name),
            loc: Loc::of(&clause.name),
            expr: Expr::from(&clause.expr),
        }
    }
}

impl From<&ast::Ghost> for Ghost {
    fn from(ghost: &ast::Ghost) -> Ghost {
        let kind = match &ghost.kind {
            ast::GhostKind::Plain => GhostKind::Plain,
            ast::GhostKind::Defined(definition) => GhostKind::Defined(definition.into()),
            ast::GhostKind::Inverse(links) => {
                GhostKind::Inverse(links.iter().map(|it| name(&it.field) + &it.part).collect())
            }
        };
        Ghost { group: ghost.group.as_ref().map(name), kind }
    }
}

impl From<&ast::Link> for Link {
    fn from(link: &ast::Link) -> Link {
        Link { nil: link.nil.as_ref().map(Expr::from), index: link.index.as_ref().map(Expr::from) }
    }
}

impl From<&ast::Impact> for Impact {
    fn from(impact: &ast::Impact) -> Impact {
        Impact { loc: Loc::of(&impact.span), terms: all(&impact.terms) }
    }
}

impl From<&ast::Contract> for Contract {
    fn from(contract: &ast::Contract) -> Contract {
        Contract {
            requires: all(&contract.requires),
            ensures: all(&contract.ensures),
            modifies: all(&contract.modifies),
            panics: all(&contract.panics),
            decreases: contract.decreases.as_ref().map(Expr::from),
        }
    }
}

impl From<ast::LoopSpec> for LoopSpec {
    fn from(spec: ast::LoopSpec) -> LoopSpec {
        LoopSpec {
            invariants: all(&spec.invariants),
            decreases: spec.decreases.as_ref().map(Expr::from),
        }
    }
}

impl From<ast::GhostStmt> for GhostStmt {
    fn from(stmt: ast::GhostStmt) -> GhostStmt {
        match &stmt {
            ast::GhostStmt::Block(stmts) => GhostStmt::Block(all(stmts)),
            ast::GhostStmt::Fix { nodes, except } => {
                GhostStmt::Fix { nodes: all(nodes), except: names(except) }
            }
            ast::GhostStmt::AssertLc { nodes, except } => {
                GhostStmt::AssertLc { nodes: all(nodes), except: names(except) }
            }
            ast::GhostStmt::InferLc(nodes) => GhostStmt::InferLc(all(nodes)),
            ast::GhostStmt::Check(clause) => GhostStmt::Check(clause.into()),
            ast::GhostStmt::Assume(clause) => GhostStmt::Assume(clause.into()),
        }
    }
}
