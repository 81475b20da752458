//! The page of `--report`, in a real browser.
//!
//! The browser is `chromium` on the path, or the program that `IDS_CHROMIUM` names. Without one
//! that test is skipped, except where `CI` is set.

use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};

use crate::acceptance::program;
use crate::harness::{Outcome, Scratch};

const MARKUP: &str = "</pre><script>document.title = 'run'</script><img src=x> &amp;";

/// Opens the page in a frame, follows a link, and leaves what it sees in its own body.
const PROBE: &str = r#"<!DOCTYPE html><iframe src="report.html" width="1200" height="800"></iframe>
<script>
onload = () => {
  const frame = frames[0], all = query => [...frame.document.querySelectorAll(query)];
  const style = query => frame.getComputedStyle(all(query)[0]);
  const inside = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  const box = element => element.getBoundingClientRect();
  all("h3 a")[0].click();
  document.body.textContent = JSON.stringify({
    title: frame.document.title,
    foreign: all("script, img, link, [src]").length,
    statuses: all('#items .badge').map(badge => badge.textContent),
    pictures: all("article:first-of-type svg").filter(svg => box(svg).height > 40).length,
    dashed: [".link.ghost polyline", ".link:not(.ghost) polyline"].map(q => style(q).strokeDasharray != "none"),
    marked: style(".node.broken rect").stroke != style(".node:not(.broken) rect").stroke,
    fits: all(".node text").every(text => inside(box(text), box(text.parentNode.firstChild))),
    target: all(":target.error").length,
    deadLinks: all("a").filter(a => !frame.document.getElementById(a.hash.slice(1))).length,
    markup: all(".source > span")[0].textContent.length,
    elements: all(".source > span > *").length,
  });
};
</script>"#;

#[test]
fn a_browser_shows_the_items_the_source_and_the_heaps() {
    let source = program("sorted_list.rs").replace("key <= (*x).key {", "key >= (*x).key {");
    let first_line = format!("// {MARKUP}\n");
    let scratch = Scratch::library("page", &format!("{first_line}{source}"));
    let outcome = scratch.verify(&["--report", "report.html"]).expect(1);
    assert!(!fs::read_to_string(scratch.root.join("report.html")).unwrap().contains("<script"));

    let rendered = outcome.errors()[0]["rendered"].to_string();
    assert!(rendered.contains("`x.is_null() || key >= (*x).key` is true"), "{rendered}");

    scratch.write("probe.html", PROBE);
    let mut browser =
        Command::new(env::var_os("IDS_CHROMIUM").unwrap_or_else(|| "chromium".into()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    browser.args(["--allow-file-access-from-files", "--user-data-dir=profile", "--dump-dom"]);
    // Chromium refuses to start its sandbox as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&fs::metadata(&scratch.root).unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    let output =
        match browser.arg(scratch.root.join("probe.html")).current_dir(&scratch.root).output() {
            Err(error) if env::var_os("CI").is_none() => {
                return eprintln!("skipped: no browser: {error}");
            }
            output => Outcome::from(output.unwrap()).expect(0),
        };
    let body = output.stdout.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>"));
    let seen: Value = serde_json::from_str(body.unwrap().0).unwrap_or_else(|_| panic!("{output}"));
    let statuses: Vec<String> = outcome.statuses().into_iter().map(|(_, status)| status).collect();
    let expected = json!({
        "title": "ids: page", "foreign": 0, "statuses": statuses, "pictures": 2, "dashed": [true, false],
        "marked": true, "fits": true, "target": 1, "deadLinks": 0, "markup": first_line.len(), "elements": 0,
    });
    assert_eq!(seen, expected);
}

#[test]
fn a_crate_that_stops_building_does_not_keep_its_old_page() {
    let scratch = Scratch::library("stale_page", "const WRONG: u8 = \"<b>\";");
    scratch.write("report.html", "all verified");
    scratch.verify(&["--report", "report.html"]).expect(4);
    let page = fs::read_to_string(scratch.root.join("report.html")).unwrap();
    assert!(page.contains("does not build") && page.contains("&lt;b&gt;"), "{page}");
}
