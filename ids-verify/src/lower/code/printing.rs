//! A node in the arguments of a formatting macro, as in `println!("{:?}", *node)`.
//!
//! Its `fmt` is safe code, and gets a `&Node` that ends with the call. It can do what the caller of
//! a function that returns a `&Node` can: read the node, and pass it to safe functions that read others.

use super::Lowerer;
use crate::lower::memory::Val;
use crate::lower::{Effects, Lowering};
use crate::types::{Function, Ty};

/// The names of the unknown calls that only format their arguments.
const MACROS: [&str; 7] =
    ["eprint!", "eprintln!", "format!", "print!", "println!", "write!", "writeln!"];

/// Checks the nodes among the arguments of an unknown call, if it formats them. Returns the others.
pub(super) fn lend_nodes(
    this: &mut Lowerer,
    name: &str,
    types: &[Ty],
    args: &[Val],
) -> Lowering<(Vec<Ty>, Vec<Val>)> {
    let program = this.program;
    // The first argument of `write!` is the receiver of any method called `write_fmt`.
    let first = usize::from(name.starts_with("write"));
    let is_node = |at: usize, ty: &Ty| {
        let is_plain = |node: &Ty| program.is_heap_node(node) && !program.holds_owner(node);
        MACROS.contains(&name) && at >= first && matches!(ty, Ty::Ref(_, node) if is_plain(node))
    };
    let all = types.iter().zip(args).enumerate();
    let (nodes, others): (Vec<_>, Vec<_>) = all.partition(|(at, (ty, _))| is_node(*at, ty));
    for (_, (ty, node)) in &nodes {
        lend_node(this, ty, node)?;
    }
    if !nodes.is_empty() {
        let groups = this.all_groups()?;
        let claims = groups.iter().map(|it| this.nothing_broken(it)).collect::<Lowering<_>>()?;
        this.check(claims, false);
        // No `&mut` into a node outlasts code that may read any node.
        let reads = Effects { classes: this.class_types(), ..Effects::default() };
        this.end_loans_for_call(&reads, &Default::default(), &[]);
    }
    Ok(others.into_iter().map(|(_, (ty, arg))| (ty.clone(), arg.clone())).unzip())
}

fn lend_node(this: &mut Lowerer, ty: &Ty, node: &Val) -> Lowering<()> {
    if this.has_lent_nodes() {
        return this.unsupported(
            "formatting a node could read one that the borrower here has lent",
            "print its fields",
        );
    }
    this.refuse_dispatch_on(ty, Function::is_in_foreign_trait)?;
    this.use_references(ty, node)?;
    let claims = this.pointer_claims(ty, node, false, "a printed node may be dangling")?;
    this.check(claims, false);
    this.effects.lends_references = true;
    Ok(())
}
