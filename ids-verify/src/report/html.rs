//! The page of `--report`. It has no script and loads nothing.

use std::collections::BTreeSet;
use std::rc::Rc;

use annotate_snippets::Renderer;

use super::diagnostic::Witness;
use super::{Diagnostic, File, Site, Summary, Verdict, heap, status_name, svg};
use crate::collect::BuildFailure;

/// The page for a finished run. `denials` are its errors that belong to no verdict.
pub fn page(title: &str, summary: &Summary, denials: &[Diagnostic]) -> String {
    let of_verdicts = || summary.verdicts.iter().flat_map(|verdict| &verdict.diagnostics);
    let errors: Vec<&Site> = of_verdicts().chain(denials).map(|each| &each.site).collect();
    let mut files = Listings(Vec::new());
    let names = summary.verdicts.iter().map(|verdict| &verdict.site);
    names.chain(errors.iter().copied()).for_each(|site| files.add(&site.file));

    let mut body = format!("<p id=\"summary\">{}</p>", escape(&summary.counts()));
    for (index, verdict) in summary.verdicts.iter().enumerate() {
        if !verdict.diagnostics.is_empty() {
            let (badge, path) = (badge(verdict), escape(&verdict.path));
            body += &format!(
                "<section class=\"failure\" id=\"item{index}\"><h2>{badge} <code>{path}</code></h2>"
            );
            body.extend(verdict.diagnostics.iter().map(|each| diagnostic(each, &files)));
            body += "</section>";
        }
    }
    for denial in denials {
        body += &format!("<section class=\"failure\">{}</section>", diagnostic(denial, &files));
    }
    body += &items(&summary.verdicts, &files);
    body += &bases(summary);
    body += "<section><h2>Source</h2>";
    body.extend((0..files.0.len()).map(|index| files.listing(index, &errors)));
    frame(title, &(body + "</section>"))
}

/// The page for a crate that does not build. It replaces the page of an earlier run, which would
/// mislead.
pub fn unbuilt(title: &str, failure: &BuildFailure) -> String {
    let rendered = failure.errors.iter().filter_map(|each| each.parsed.message.rendered.as_deref());
    let text: String = rendered.chain([failure.stderr.as_str()]).collect();
    let text = escape(&anstream::adapter::strip_str(&text).to_string());
    frame(
        title,
        &format!(
            "<p id=\"summary\">The crate does not build.</p><section><pre>{text}</pre></section>"
        ),
    )
}

pub(super) fn escape(text: &str) -> String {
    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&#39;")];
    entities.iter().fold(text.to_owned(), |text, (plain, entity)| text.replace(plain, entity))
}

fn frame(title: &str, body: &str) -> String {
    let (title, style) = (escape(title), include_str!("page.css"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>ids: {title}</title>
<style>{style}</style>
</head>
<body><h1>ids: {title}</h1>{body}</body>
</html>
"#
    )
}

fn badge(verdict: &Verdict) -> String {
    format!("<span class=\"badge {0}\">{0}</span>", status_name(verdict.status))
}

fn diagnostic(diagnostic: &Diagnostic, files: &Listings) -> String {
    let text = Diagnostic { witness: None, ..diagnostic.clone() }.render(&Renderer::plain());
    let (headline, rest) = text.split_once('\n').unwrap_or((&text, ""));
    let (headline, link) = (escape(headline), files.link(&diagnostic.site));
    let example = diagnostic.witness.as_ref().map(witness).unwrap_or_default();
    format!("<article><h3>{headline} {link}</h3><pre>{}</pre>{example}</article>", escape(rest))
}

fn witness(Witness { counterexample: example, path }: &Witness) -> String {
    let list = |lines: Vec<String>| -> String {
        lines.iter().map(|line| format!("<li>{}</li>", escape(line))).collect()
    };
    let mut html = String::new();
    if !(example.before.nodes.is_empty() && example.after.nodes.is_empty()) {
        let entry = example.entry.as_ref().map_or(String::new(), |heap| {
            format!("<figure><figcaption>on entry</figcaption>{}</figure>", svg::draw(heap, None))
        });
        html += &format!(
            "<div class=\"heaps\">{entry}<figure><figcaption>{}</figcaption>{}</figure>\
             <figure><figcaption>at the failure</figcaption>{}</figure></div>\
             <p class=\"legend\">Dashed links and grey fields are ghost. Blue has changed. \
             A red node is broken, and lists its false clauses.</p>",
            escape(&example.before_title),
            svg::draw(&example.before, None),
            svg::draw(&example.after, Some(&example.before)),
        );
    }
    let clause = Some(example.clause.clone()).filter(|clause| !clause.is_empty());
    let columns = [
        ("Given", heap::bindings(&example.arguments)),
        ("Path", path.iter().map(|(line, step)| format!("line {line}: {step}")).collect()),
        ("In the false clause", clause.into_iter().chain(heap::bindings(&example.parts)).collect()),
    ];
    html += "<div class=\"facts\">";
    for (title, lines) in columns.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        html += &format!("<div><h4>{title}</h4><ul>{}</ul></div>", list(lines));
    }
    html + "</div>"
}

fn items(verdicts: &[Verdict], files: &Listings) -> String {
    let mut html = "<section><h2>Items</h2><table id=\"items\"><tr><th>Status</th><th>Item</th>\
                    <th>Place</th><th>Time</th></tr>"
        .to_owned();
    for (index, verdict) in verdicts.iter().enumerate() {
        let mut name = format!("<code>{}</code>", escape(&verdict.path));
        if !verdict.diagnostics.is_empty() {
            name = format!("<a href=\"#item{index}\">{name}</a>");
        }
        let time = match verdict.cost.cached {
            true => "cached".to_owned(),
            false => format!("{:.3} s", verdict.cost.wall.as_secs_f64()),
        };
        let (badge, link) = (badge(verdict), files.link(&verdict.site));
        html += &format!("<tr><td>{badge}</td><td>{name}</td><td>{link}</td><td>{time}</td></tr>");
    }
    html + "</table></section>"
}

fn bases(summary: &Summary) -> String {
    let mut html = "<section><h2>What the proofs rest on</h2>".to_owned();
    if summary.bases.is_empty() {
        html += "<p>No trusted function and no assumption.</p>";
    }
    for (title, entries) in summary.groups() {
        html += &format!("<h4>{}</h4><ul>", escape(title));
        html.extend(entries.iter().map(|entry| format!("<li>{}</li>", escape(entry))));
        html += "</ul>";
    }
    html.extend(summary.safe_api().map(|line| format!("<p>{}</p>", escape(line))));
    html + "</section>"
}

/// The files whose text is on the page.
struct Listings(Vec<Rc<File>>);

impl Listings {
    fn add(&mut self, file: &Rc<File>) {
        if !self.0.contains(file) {
            self.0.push(file.clone());
        }
    }

    fn link(&self, site: &Site) -> String {
        let index = self.0.iter().position(|file| *file == site.file).unwrap_or_default();
        format!("<a href=\"#f{index}-{}\">{}</a>", site.start.line, escape(&site.file_and_line()))
    }

    fn listing(&self, index: usize, errors: &[&Site]) -> String {
        let file = &self.0[index];
        let here = errors.iter().filter(|site| site.file == *file);
        let marked: BTreeSet<u32> = here.flat_map(|site| site.start.line..=site.end.line).collect();
        let open = if marked.is_empty() { "" } else { " open" };
        let name = escape(&file.name);
        let mut html = format!("<details{open}><summary>{name}</summary><pre class=\"source\">");
        for (number, line) in (1..).zip(file.text.lines()) {
            let class = if marked.contains(&number) { " class=\"error\"" } else { "" };
            html += &format!("<span id=\"f{index}-{number}\"{class}>{}\n</span>", escape(line));
        }
        html + "</pre></details>"
    }
}
