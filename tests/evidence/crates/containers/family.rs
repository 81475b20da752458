//! The text of a family of containers: annotated Rust with a few marks.
//!
//! | Mark | Meaning |
//! |---|---|
//! | `//# part` | Starts items that a crate may have. What precedes the first part, all crates have. |
//! | `//# step` | Starts the body of one step of the client, which uses the part above it. |
//! | `«right¦risky¦..»` | Spellings of one piece of code. |
//! | `// word: CODE` | Code of a step that rustc accepts only if a spelling with `// word` was chosen. |
//!
//! A family defines `Container<T>` with `new()`, and `fill` and `contents` for `client.txt`. A step
//! has `it: &mut Container<Value>`, and `model: &mut Vec<u32>` with the numbers of its values. It
//! may assert only what the contracts promise.

pub struct Family {
    pub base: Part,
    pub parts: Vec<Part>,
}

pub struct Part {
    pub code: String,
    pub steps: Vec<String>,
}

impl Family {
    pub fn parse(text: &str) -> Family {
        let mut parts = text.split("//# part\n").map(|part| {
            let mut pieces = part.split("//# step\n").map(str::to_owned);
            Part { code: pieces.next().unwrap_or_default(), steps: pieces.collect() }
        });
        Family { base: parts.next().expect("a split has a first piece"), parts: parts.collect() }
    }
}

/// At each place with several spellings, keeps the one that `choose` picks, given their number.
pub fn choose_spellings(text: &str, mut choose: impl FnMut(usize) -> usize) -> String {
    let spell = |(index, piece): (usize, _)| match index % 2 {
        0 => piece,
        _ => {
            let spellings = Vec::from_iter(str::split(piece, '¦'));
            spellings[choose(spellings.len())]
        }
    };
    let spelled: String = text.split(['«', '»']).enumerate().map(spell).collect();
    let chosen = spelled.lines().filter_map(|line| Some(line.rsplit_once("{ // ")?.1));
    chosen.fold(spelled.clone(), |text, word| text.replace(&format!("// {word}: "), ""))
}
