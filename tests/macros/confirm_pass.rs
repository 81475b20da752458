//! The confirm pass type-checks generated code in the place of each body.

use crate::support::{Build, Program, succeed};
use ids_syntax::record::{self, Confirmation, FunctionConfirmation, Macro, Text};
use proc_macro2::TokenStream;
use quote::quote;

const SOURCE: &str = "#[ids_runtime::intrinsic]
#[invariant(any: true)]
pub struct Owner { len: usize, #[payload] name: String }
#[ids_runtime::fwyb]
pub fn helper(owner: Owner) -> Owner {
    owner
}
pub fn caller(owner: Owner) -> Owner { helper(owner) }";

/// A program whose function is confirmed by `body`, laid at the `owner` of line 6.
fn confirmed(name: &str, source: &str, body: TokenStream, restricted: bool) -> Program {
    let program = Program::new(name, source);
    program.confirm_with(|record| {
        let is_owner = |token: &record::Token| token.text == Text::Ident("owner".into());
        let Some(origin) = record.tokens.iter().rposition(is_owner) else {
            return Confirmation::default();
        };
        let body = record::quote(body.clone(), |_| origin);
        Confirmation {
            functions: vec![FunctionConfirmation { body, restricted, keeps_body: false }],
            items: vec![],
        }
    });
    program
}

#[test]
fn types_are_checked_but_moves_are_not() {
    let right = quote! {
        let _: &__ids::registry::Entry;
        let Owner { __only_in_fwyb_len: len, name } = owner;
        drop(owner);
        owner.__only_in_fwyb_len = len;
        Owner { __only_in_fwyb_len: len, name }
    };
    assert_eq!(confirmed("right", SOURCE, right, false).errors(Build::Confirm), "");
    let wrong = quote! { let _: u8 = owner.__only_in_fwyb_len; };
    let errors = confirmed("wrong", SOURCE, wrong, false).errors(Build::Confirm);
    assert!(errors.starts_with("program.rs:6:5: error[E0308]"), "{errors}");
}

#[test]
fn a_body_that_other_code_depends_on_is_confirmed_too() {
    let source = "#[ids_runtime::fwyb] const fn same(owner: u8) -> u8 { owner }
        const _: () = assert!(same(3) == 3);
        #[ids_runtime::fwyb] fn hidden(owner: u8) -> impl Into<u32> { owner }";
    assert_eq!(confirmed("visible", source, quote!(owner), false).errors(Build::Confirm), "");
    let wrong = quote!(let _: bool = owner; owner);
    let errors = confirmed("visible", source, wrong, false).errors(Build::Confirm);
    assert_eq!(errors.matches("E0308").count(), 2, "{errors}");
}

#[test]
fn generated_code_has_the_hygiene_of_its_origin() {
    let source = "macro_rules! make { ($outer:ident) => {
            #[ids_runtime::fwyb] fn pick($outer: u8, owner: bool) -> bool { owner }
        } }
        make!(owner);";
    let body = quote!(let _: bool = owner; owner);
    assert_eq!(confirmed("hygiene", source, body, false).errors(Build::Confirm), "");
}

#[test]
fn uses_of_a_restricted_function_are_reported() {
    let mut rustc =
        confirmed("restricted", SOURCE, quote!(), true).command("rustc", Build::Confirm);
    let output =
        succeed(rustc.args(["--crate-type=lib", "--emit=metadata", "--error-format=short"]));
    let warnings = String::from_utf8(output.stderr).unwrap();
    let warning = warnings.lines().find(|line| line.contains(record::RESTRICTED_NOTE));
    assert!(warning.is_some_and(|line| line.starts_with("program.rs:8:")), "{warnings}");
}

#[test]
fn items_are_checked_beside_their_type() {
    let program = Program::new("items", SOURCE);
    program.confirm_with(|record| {
        let items = quote!(
            fn wrong(it: Owner) -> u8 {
                it.__only_in_fwyb_len
            }
        );
        let items = if record.made_by == Macro::Intrinsic { items } else { quote!() };
        Confirmation { functions: vec![], items: record::quote(items, |_| 0) }
    });
    let errors = program.errors(Build::Confirm);
    assert!(errors.starts_with("program.rs:2:1: error[E0308]"), "{errors}");
}

#[test]
fn a_change_of_the_source_or_of_the_confirmations_is_noticed() {
    let program = confirmed("changed", SOURCE, quote!(), false);
    succeed(program.command("rustc", Build::Confirm).args(["--crate-type=lib", "--emit=dep-info"]));
    assert!(
        std::fs::read_to_string(program.folder.join("program.d")).unwrap().contains("confirm.txt")
    );
    let changed = SOURCE.replace("    owner\n", "    (owner)\n");
    std::fs::write(program.folder.join("program.rs"), changed).unwrap();
    assert!(program.errors(Build::Confirm).contains(record::SOURCE_CHANGED));
}
