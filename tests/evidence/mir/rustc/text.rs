//! Cutting up a line of MIR without cutting into its brackets or literals.

/// The offsets in `text` that are outside all brackets and literals. A bracket itself is outside.
fn outside(text: &str) -> Vec<usize> {
    let (bytes, mut offsets, mut depth, mut at) = (text.as_bytes(), Vec::new(), 0, 0);
    while at < bytes.len() {
        let is_arrow = at > 0 && b"-=".contains(&bytes[at - 1]);
        if b")]}".contains(&bytes[at]) || bytes[at] == b'>' && !is_arrow {
            depth -= 1;
        }
        if depth == 0 {
            offsets.push(at);
        }
        match bytes[at] {
            b'(' | b'[' | b'{' | b'<' => depth += 1,
            b'\'' if bytes.get(at + 2) == Some(&b'\'') => at += 2,
            b'"' => {
                at += 1;
                while bytes.get(at).is_some_and(|&byte| byte != b'"') {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
            }
            _ => {}
        }
        at += 1;
    }
    offsets
}

/// Splits at the first `separator`.
pub fn cut<'a>(text: &'a str, separator: &str) -> Option<(&'a str, &'a str)> {
    let is_here = |&at: &usize| text.as_bytes()[at..].starts_with(separator.as_bytes());
    let at = outside(text).into_iter().find(is_here)?;
    Some((&text[..at], &text[at + separator.len()..]))
}

/// Splits at each `separator`, and leaves out empty parts.
pub fn split<'a>(mut text: &'a str, separator: &str) -> Vec<&'a str> {
    let mut parts = Vec::new();
    while let Some((part, rest)) = cut(text, separator) {
        parts.push(part.trim());
        text = rest;
    }
    parts.push(text.trim());
    parts.retain(|part| !part.is_empty());
    parts
}

/// Splits `head(inside)` at the brackets that end it, of any kind.
pub fn bracketed(text: &str) -> Option<(&str, &str)> {
    let [.., open, close] = outside(text)[..] else { return None };
    text.ends_with([')', ']', '}', '>']).then(|| (&text[..open], &text[open + 1..close]))
}
