//! What the parser hands to the verifier.

use ids_syntax::ast::{Data, Fwyb, GhostStmt, Intrinsic, Mode, Role};
use ids_syntax::parse;
use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{BinOp, Expr, Stmt};

fn data(item: TokenStream) -> Data {
    match parse::intrinsic(quote!(), item) {
        Ok(Intrinsic::Data(data)) => data,
        Ok(_) => panic!("expected a struct or an enum"),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn roles_follow_from_annotations_and_links() {
    for (item, role, is_guarded) in [
        (
            quote!(
                struct N {
                    next: Option<NonNull<Self>>,
                }
            ),
            Role::Node,
            true,
        ),
        (
            quote!(
                struct Cell {
                    next: *mut Cell,
                }
            ),
            Role::Node,
            true,
        ),
        (
            quote!(
                struct N {
                    #[link]
                    next: usize,
                }
            ),
            Role::Node,
            true,
        ),
        (
            quote!(
                struct N {
                    next: Link,
                    #[ghost]
                    len: Int,
                }
            ),
            Role::Node,
            true,
        ),
        (
            quote!(
                enum N {
                    Vacant {
                        #[link]
                        next: usize,
                    },
                }
            ),
            Role::Node,
            false,
        ),
        (
            quote!(
                struct O {
                    #[arena]
                    slots: Vec<Cell<u8>>,
                    #[link]
                    head: u8,
                }
            ),
            Role::Owner,
            true,
        ),
        (
            quote!(
                #[invariant(any: true)]
                struct O {
                    #[payload]
                    name: u8,
                }
            ),
            Role::Owner,
            false,
        ),
        (
            quote!(
                struct Id(#[link] usize);
            ),
            Role::Plain,
            false,
        ),
        (
            quote!(
                struct Link(pub *mut Node);
            ),
            Role::Plain,
            false,
        ),
    ] {
        let data = data(item.clone());
        assert_eq!((data.role, data.is_guarded()), (role, is_guarded), "{item}");
    }
}

#[test]
fn implication_is_weakest_and_right_associative_and_keeps_its_place() {
    let data = data("#[lc(g::c: a && b ==> c ==>!d)] struct N;".parse().unwrap());
    let Expr::Binary(outer) = &data.lc[0].expr else { panic!("expected an implication") };
    let BinOp::ShrAssign(arrow) = outer.op else { panic!("expected an implication") };
    assert_eq!(arrow.spans.map(|span| span.start().column), [18, 19, 20]);
    assert_eq!(outer.right.to_token_stream().to_string(), "c >>= ! d");
    assert_eq!(data.lc[0].group.as_ref().unwrap(), "g");
}

#[test]
fn a_statement_inside_ghost_code_has_implications_of_its_own() {
    let outer: syn::Macro = syn::parse_str("ghost! { check!(a ==> b); }").unwrap();
    let Some(Ok(GhostStmt::Block(inside))) = parse::ghost_stmt(&outer) else { panic!("no block") };
    let Stmt::Macro(inner) = &inside[0] else { panic!("no macro") };
    assert!(matches!(parse::ghost_stmt(&inner.mac), Some(Ok(GhostStmt::Check(Expr::Binary(_))))));
}

#[test]
fn methods_take_the_modes_and_foreign_attributes_of_their_block() {
    let item = quote! {
        #[instrument]
        impl S {
            #[inline]
            #[ids::fwyb(may_panic)]
            #[rustfmt::skip]
            fn first(&self, #[cfg(test)] a: u8, #[ghost] depth: Int) {}
            #[target_feature(enable = "avx")]
            #[other::inline]
            fn second() {}
        }
    };
    let Ok(Fwyb::Impl { methods, .. }) = parse::fwyb(quote!(open), item) else { panic!("no impl") };
    assert_eq!(methods[0].mode, Mode { open: true, may_panic: true, ..Mode::default() });
    assert_eq!(methods[1].mode, Mode { open: true, ..Mode::default() });
    assert_eq!((methods[0].sig.inputs.len(), methods[0].ghost_params.len()), (2, 1));
    assert_eq!([0, 1].map(|at| methods[at].foreign_attributes.len()), [2, 3]);
    let packed = data(quote!(
        #[repr(C, packed)]
        #[repr(align(2))]
        struct S {
            #[cfg(test)]
            a: u8,
        }
    ));
    assert_eq!(packed.foreign_attributes.len(), 2);
}

#[test]
fn invisible_groups_survive_a_record() {
    use ids_syntax::record::{Macro, Record, scan};
    let sum = Group::new(Delimiter::None, quote!(1 + 2));
    let (record, _) = Record::new(Macro::Fwyb, quote!(), quote!(#sum * 3));
    let record = scan(record.encode().as_bytes()).unwrap().remove(0);
    let (_, item) = record.streams(&vec![Span::call_site(); record.tokens.len()]);
    let Ok(Expr::Binary(product)) = syn::parse2(item) else { panic!("no product") };
    assert!(matches!(product.op, BinOp::Mul(_)));
}
