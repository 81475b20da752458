//! The files of a crate that hold Rust code, as tokens, each with its module.
//!
//! rustc also reads data, as in `include_str!("README.md")`. A file counts as code unless it is
//! known to be data.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ids_syntax::tokens::{is_punct, is_word};
use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;

use crate::source::Unit;
use crate::types::{folders, module_files, normal, parse_file};

pub struct CodeFile<'a> {
    pub name: &'a str,
    /// `my_crate::deque`. For a file that a macro brings in, this is the crate's name.
    pub module: String,
    /// Whether it is known to be compiled only once, as that module.
    pub is_used_once: bool,
    /// `None` if it does not parse or nests too deeply.
    pub(super) tokens: Option<TokenStream>,
}

impl CodeFile<'_> {
    /// If not, nothing is known of the code in it.
    pub fn parses(&self) -> bool {
        self.tokens.is_some()
    }
}

pub fn code_files(unit: &Unit) -> Vec<CodeFile<'_>> {
    let mut modules = Modules { unit, found: Vec::new() };
    if let Some((root, _)) = unit.files.first() {
        modules.file(Path::new(root), unit.crate_name.clone(), true);
    }
    let lexed: Vec<_> = unit.files.iter().map(|(_, text)| lex(text)).collect();
    let mut includes = Includes::default();
    lexed.iter().flatten().for_each(|tokens| includes.search(tokens.clone()));

    let mut files = Vec::new();
    for ((name, text), tokens) in unit.files.iter().zip(lexed) {
        let module = modules.found.iter().find(|module| module.file == name);
        if module.is_none() && !name.ends_with(".rs") && includes.is_data(name) {
            continue;
        }
        // `include!` also takes an expression.
        let parses = |tokens: &TokenStream| match module {
            Some(module) => module.parses,
            None => parse_file(text).is_ok() || is_expression(tokens),
        };
        files.push(CodeFile {
            name,
            module: module.map_or(&unit.crate_name, |module| &module.path).clone(),
            is_used_once: module.is_some() && !includes.has_code,
            tokens: tokens.filter(parses),
        });
    }
    files
}

/// The tokens of a file, at the lines and columns that rustc gives them.
pub fn lex(text: &str) -> Option<TokenStream> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let has_shebang = text.starts_with("#!") && !text[2..].trim_start().starts_with('[');
    let start = if has_shebang { text.find('\n').unwrap_or(text.len()) } else { 0 };
    text[start..].parse().ok()
}

fn is_expression(tokens: &TokenStream) -> bool {
    ids_syntax::limits::check_nesting(tokens).is_ok()
        && syn::parse2::<syn::Expr>(tokens.clone()).is_ok()
}

/// Follows `mod name;` from the crate's root.
struct Modules<'a> {
    unit: &'a Unit,
    found: Vec<Module<'a>>,
}

struct Module<'a> {
    file: &'a str,
    path: String,
    parses: bool,
}

impl Modules<'_> {
    fn file(&mut self, file: &Path, path: String, owns_folder: bool) {
        let file = normal(file);
        let known = self.unit.files.iter().find(|(name, _)| normal(Path::new(name)) == file);
        let Some((name, text)) = known else { return };
        if self.found.iter().any(|module| module.file == name) {
            return;
        }
        let syntax = parse_file(text);
        self.found.push(Module { file: name, path: path.clone(), parses: syntax.is_ok() });
        if let Ok(syntax) = syntax {
            self.items(&syntax.items, &path, &folders(&file, owns_folder));
        }
    }

    fn items(&mut self, items: &[syn::Item], path: &str, (beside, folder): &(PathBuf, PathBuf)) {
        for item in items {
            let syn::Item::Mod(item) = item else { continue };
            let name = item.ident.unraw().to_string();
            let child = format!("{path}::{name}");
            match &item.content {
                Some((_, items)) => {
                    self.items(items, &child, &(folder.join(&name), folder.join(&name)));
                }
                None => (module_files(item, beside, folder).into_iter())
                    .for_each(|(file, owns_folder)| self.file(&file, child.clone(), owns_folder)),
            }
        }
    }
}

/// How a crate names further files.
#[derive(Default)]
struct Includes {
    /// Whether it has an `include!` or a `#[path]`.
    has_code: bool,
    /// The strings in `include_str!` and `include_bytes!`.
    in_data_macros: BTreeSet<String>,
    other_strings: BTreeSet<String>,
}

impl Includes {
    fn search(&mut self, tokens: TokenStream) {
        let mut pending = vec![(tokens, false, false)];
        while let Some((tokens, is_data, is_attribute)) = pending.pop() {
            let tokens: Vec<TokenTree> = tokens.into_iter().collect();
            for (at, token) in tokens.iter().enumerate() {
                let follows = |word: &str, sign: char| {
                    at >= 2 && is_word(&tokens[at - 2], word) && is_punct(&tokens[at - 1], sign)
                };
                self.has_code |= follows("include", '!') || is_attribute && follows("path", '=');
                match token {
                    TokenTree::Group(group) => pending.push((
                        group.stream(),
                        is_data || follows("include_str", '!') || follows("include_bytes", '!'),
                        is_attribute || at >= 1 && is_punct(&tokens[at - 1], '#'),
                    )),
                    TokenTree::Literal(literal) => {
                        let text = literal.to_string().trim_end_matches(['"', '#']).to_owned();
                        match is_data {
                            true => self.in_data_macros.insert(text),
                            false => self.other_strings.insert(text),
                        };
                    }
                    TokenTree::Ident(_) | TokenTree::Punct(_) => {}
                }
            }
        }
    }

    /// For a file that is no module and does not end in `.rs`.
    fn is_data(&self, file: &str) -> bool {
        let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
        let is_in = |strings: &BTreeSet<String>| strings.iter().any(|text| text.ends_with(name));
        match is_in(&self.in_data_macros) {
            true => !self.has_code || !is_in(&self.other_strings),
            // Another crate's macro may have included it, under a name that it was given.
            false => !self.has_code && !is_in(&self.other_strings),
        }
    }
}
