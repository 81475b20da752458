//! Well-behaved programs compile in every build, and do the same in those that run.

use crate::support::{self, Build, Program, succeed};
use std::fs;

#[test]
fn the_acceptance_cases_compile_in_every_build() {
    for (name, source) in support::acceptance_cases() {
        let program = Program::new(&name, &source);
        program.confirm_with(|_| Default::default());
        for build in [Build::Ordinary, Build::Confirm, Build::StandAlone] {
            assert_eq!(program.errors(build), "", "{name} in {build:?}");
        }
    }
}

/// Each case has a `Node` of its own, and they disagree about which fields are tracked.
#[test]
fn types_of_one_name_are_told_apart_across_files() {
    let cases = support::acceptance_cases();
    let modules: String = cases.iter().map(|(name, _)| format!("mod {name};\n")).collect();
    let main = "fn main() {
        let (mut front, mut back) = (cases::deque::Deque::new(), cases::deque::Deque::new());
        front.push_back(2);
        front.push_front(1);
        back.push_back(3);
        front.append(&mut back);
        *front.front_mut().unwrap() += 10;
        let mut list = cases::sorted_list::SortedList::new();
        while let Some(key) = front.pop_back() {
            list.insert(key);
        }
        list.remove_all(3);
        let mut chains = cases::arena::Chains::new();
        let (first, second) = (chains.push('a'), chains.push('b'));
        chains.move_after(second, first);
        println!(\"{:?} {chains:?}\", list.to_vec());
    }";
    let program = Program::new("files", &format!("mod cases;\n{main}"));
    fs::create_dir(program.folder.join("cases")).unwrap();
    fs::write(program.folder.join("cases.rs"), modules.replace("mod", "pub mod")).unwrap();
    for (name, source) in cases {
        fs::write(program.folder.join(format!("cases/{name}.rs")), source).unwrap();
    }
    let expected = "[2, 11] Chains { slots: [Slot { value: 'a', prev: Some(1), next: None }, \
                    Slot { value: 'b', prev: None, next: Some(0) }] }\n";
    for build in [Build::Ordinary, Build::StandAlone] {
        assert_eq!(program.run(build, &[]), expected, "{build:?}");
    }
}

#[test]
fn awkward_idioms_run_in_every_build_that_runs() {
    let program = Program::new("idioms", include_str!("programs/idioms.rs"));
    for build in [Build::Ordinary, Build::Register, Build::StandAlone] {
        assert_eq!(program.run(build, &["-Dwarnings"]), "done\n", "{build:?}");
    }
    program.confirm_with(|_| Default::default());
    assert_eq!(program.errors(Build::Confirm), "");
}

#[test]
fn erasure_leaves_the_machine_code_of_the_bare_program() {
    let assembly = |name, source: &str| {
        let program = Program::new(name, source);
        let flags = ["--crate-type=lib", "--emit=asm", "-O", "-Ccodegen-units=1"];
        succeed(program.command("rustc", Build::Ordinary).args(flags));
        fs::read_to_string(program.folder.join("program.s")).unwrap()
    };
    let annotated = include_str!("programs/erasure.rs");
    let bare: Vec<&str> = annotated.lines().filter(|line| !line.ends_with("// erased")).collect();
    let bare = assembly("bare", &bare.join("\n"));
    assert!(bare.contains("cut_before"));
    assert_eq!(assembly("annotated", annotated), bare);
}

#[test]
fn the_switch_selects_the_checking_build_for_cargo() {
    let folder = support::scratch("switch");
    let cargo = support::outside_package(&folder, "");
    fs::write(folder.join("src/lib.rs"), include_str!("ui/write_outside_fwyb.rs")).unwrap();
    succeed(cargo().arg("check"));
    let checking = cargo().arg("check").env("IDS_CHECK", "1").output().unwrap();
    assert!(String::from_utf8_lossy(&checking.stderr).contains("ReadOnlyOutsideFwyb"));
    succeed(cargo().arg("check"));
}
