//! The checking build registers every item, used or not, and the ordinary build none.

use crate::support::{Build, Program};
use ids_syntax::ast::Fwyb;
use ids_syntax::record::{self, DecodeError, Macro, Position, Record, Text};
use proc_macro2::Span;
use quote::quote;

const SOURCE: &str = r#"use ids_runtime::prelude::*;
#[intrinsic]
struct Cell<T>(T);
#[intrinsic]
const LIMIT: u8 = 9;
mod inner {
    use ids_runtime::prelude::*;
    impl<T> super::Cell<T> {
        #[fwyb(inline)]
        fn never_used<U>(&self, größe: U) {}
        #[fwyb]
        const fn constant() {}
    }
    #[fwyb]
    impl super::Cell<u8> {}
    ghost! { fn lemma() {} }
    spec! { fn truth() -> bool { true } }
}
fn main() {
    let entries = ids_runtime::registry::entries();
    let mut names: Vec<_> = entries.map(|at| format!("{}::{}", at.module(), at.name())).collect();
    names.sort();
    print!("{}", names.join(" "));
}"#;

#[test]
fn a_program_sees_its_items_only_in_the_checking_build() {
    let program = Program::new("registry", SOURCE);
    assert_eq!(program.run(Build::Ordinary, &[]), "");
    assert_eq!(
        program.run(Build::StandAlone, &["-O"]),
        "program::Cell program::LIMIT program::inner::constant program::inner::impl \
         program::inner::lemma program::inner::never_used program::inner::truth"
    );
    let executable = std::fs::read(program.folder.join("program")).unwrap();
    assert_eq!(record::scan(&executable).unwrap(), program.records(&[]));
}

#[test]
fn records_keep_tokens_and_places() {
    let records = Program::new("records", SOURCE).records(&["-O"]);
    let makers: Vec<Macro> = records.iter().map(|record| record.made_by).collect();
    use Macro::{Fwyb, Ghost, Intrinsic, Spec};
    assert_eq!(makers, [Intrinsic, Intrinsic, Fwyb, Fwyb, Fwyb, Ghost, Spec]);
    let method = &records[2];
    assert_eq!((&*method.module, method.arguments), ("program::inner", 1));
    let name = method.tokens.iter().find(|at| at.text == Text::Ident("größe".into())).unwrap();
    assert_eq!(method.files[name.file], "program.rs");
    assert_eq!((name.start, name.end.column), (Position { line: 10, column: 32 }, 37));
    assert_eq!(records[5].tokens[0].start, Position { line: 16, column: 13 });
}

#[test]
fn only_configured_methods_are_registered() {
    let source = r#"struct S;
        #[ids_runtime::fwyb]
        impl S {
            #[cfg(feature = "a")] fn only_with_a() {}
            #[cfg(not(feature = "a"))] fn only_without_a() {}
            #[cfg_attr(feature = "a", fwyb(trusted), inline)] fn always() {}
        }
        #[ids_runtime::fwyb] #[cfg(feature = "a")] fn free() {}"#;
    let program = Program::new("configured", source);
    let functions = |flags: &[&str]| {
        let mut found = Vec::new();
        for record in program.records(flags) {
            let (args, item) = record.streams(&vec![Span::call_site(); record.tokens.len()]);
            found.extend(match ids_syntax::parse::fwyb(args, item).unwrap() {
                Fwyb::Function(function) => vec![function],
                Fwyb::Impl { methods, .. } => methods,
            });
        }
        assert!(found.iter().all(|each| each.foreign_attributes.is_empty()));
        found.iter().map(|at| format!("{} {}", at.sig.ident, at.mode.trusted)).collect::<Vec<_>>()
    };
    assert_eq!(functions(&[]), ["only_without_a false", "always false"]);
    assert_eq!(
        functions(&["--cfg=feature=\"a\""]),
        ["only_with_a false", "always true", "free false"]
    );
}

#[test]
fn a_damaged_or_foreign_record_is_an_error() {
    let (record, _) = Record::new(
        Macro::Fwyb,
        quote!(open),
        quote!(
            fn r#f<'a>() {
                "ü\n";
                -1.5
            }
        ),
    );
    let text = record.encode();
    assert_eq!(record::scan(format!("junk{text}\0{text}").as_bytes()).unwrap(), [record]);
    assert_eq!(record::scan(&text.as_bytes()[..text.len() - 3]), Err(DecodeError::Damaged));
    let foreign = record::scan(text.replacen(record::VERSION, "99.0.0", 1).as_bytes());
    let message = foreign.unwrap_err().to_string();
    assert!(message.contains("99.0.0") && message.contains(record::VERSION), "{message}");
}
