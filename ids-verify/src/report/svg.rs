//! Draws a heap. This is the only module that knows the layout library.

use graphlay::{Direction, Edge, GraphBuilder, LayoutOptions, Node, Point, Size};

use super::heap::{counterpart, had, is_namesake, value};
use super::html::escape;
use crate::verdict::{Heap, HeapNode, Value};

/// The size of a character of the page's 12-pixel monospace font.
const CHARACTER: f64 = 7.3;
const LINE: f64 = 17.0;
const PADDING: f64 = 8.0;

/// A picture of `heap`, in which whatever differs from `earlier` stands out.
pub fn draw(heap: &Heap, earlier: Option<&Heap>) -> String {
    let (cards, arrows) = shapes(heap, earlier);
    if cards.is_empty() {
        return "<p class=\"empty\">No nodes.</p>".to_owned();
    }
    let mut graph = GraphBuilder::new();
    let node = |card: &Card| Node { size: card.size(), ..Node::default() };
    let ids: Vec<_> = cards.iter().map(|card| graph.add_node(node(card))).collect();
    for arrow in &arrows {
        let mut edge = Edge::new(ids[arrow.from], ids[arrow.to]);
        edge.label_size =
            (!arrow.label.is_empty()).then(|| Size::new(width(&arrow.label) + 20.0, LINE));
        // A ghost link mostly points back, and the real links should decide the order.
        let is_opposite =
            |real: &Arrow| !real.ghost && (real.to, real.from) == (arrow.from, arrow.to);
        edge.reverse_for_ranking = arrow.ghost && arrows.iter().any(is_opposite);
        graph.add_edge(edge);
    }
    let mut options = LayoutOptions::layered_default();
    options.direction = Direction::LeftRight;
    // `layout-rs` 0.1.3 is smaller, and draws lists and trees as well. But it squeezes a link from a
    // node to itself into a line, makes a ring far wider, and panics on some graphs of three nodes.
    let layout = match graphlay::layout(&graph.build(), &options) {
        Ok(layout) => layout,
        Err(error) => return format!("<p>No picture: {}.</p>", escape(&error.to_string())),
    };

    let (x, y) = (layout.bounds.min.x - PADDING, layout.bounds.min.y - PADDING);
    let (w, h) = (layout.bounds.width() + 2.0 * PADDING, layout.bounds.height() + 2.0 * PADDING);
    let mut svg = format!(
        r#"<svg role="img" aria-label="heap" width="{w:.0}" viewBox="{x:.0} {y:.0} {w:.0} {h:.0}">"#
    );
    for (arrow, route) in arrows.iter().zip(&layout.edges) {
        svg += &arrow.draw(&route.points, route.label_anchor);
    }
    for (card, placement) in cards.iter().zip(&layout.nodes) {
        svg += &card.draw(placement.center);
    }
    svg + "</svg>"
}

/// A node, or the variables that point at one.
struct Card {
    class: &'static str,
    /// Each with its classes.
    lines: Vec<(String, String)>,
}

struct Arrow {
    from: usize,
    to: usize,
    label: String,
    ghost: bool,
    changed: bool,
}

fn shapes(heap: &Heap, earlier: Option<&Heap>) -> (Vec<Card>, Vec<Arrow>) {
    let index_of = |shown: &Value| match shown {
        Value::Node(name) => heap.nodes.iter().position(|node| node.name == *name),
        _ => None,
    };
    let (mut cards, mut arrows) = (Vec::new(), Vec::new());
    for (from, node) in heap.nodes.iter().enumerate() {
        let old = earlier.map(|earlier| counterpart(node, earlier).filter(|old| old.live));
        let mut lines = vec![(title(node, matches!(old, Some(None))), "name".to_owned())];
        for field in node.fields.iter().filter(|_| node.live) {
            let changed = old.flatten().is_some_and(|old| !had(old, field));
            let (label, ghost) = (field.name.clone(), field.ghost);
            match index_of(&field.value) {
                Some(to) => arrows.push(Arrow { from, to, label, ghost, changed }),
                None => lines
                    .push((format!("{label}: {}", value(&field.value)), classes(ghost, changed))),
            }
        }
        lines.extend(node.broken.iter().map(|clause| (format!("✗ {clause}"), "clause".to_owned())));
        let class = match (node.live, node.broken.is_empty()) {
            (false, _) => "node freed",
            (true, false) => "node broken",
            (true, true) => "node",
        };
        cards.push(Card { class, lines });
    }
    for to in 0..heap.nodes.len() {
        let roots = heap.roots.iter().filter(|(_, target)| index_of(target) == Some(to));
        let roots = roots.filter(|(name, target)| !is_namesake(name, target));
        let lines: Vec<_> = roots.map(|(name, _)| (name.clone(), String::new())).collect();
        if !lines.is_empty() {
            arrows.push(Arrow {
                from: cards.len(),
                to,
                label: String::new(),
                ghost: false,
                changed: false,
            });
            cards.push(Card { class: "root", lines });
        }
    }
    (cards, arrows)
}

fn title(node: &HeapNode, is_new: bool) -> String {
    match (node.live, is_new) {
        (false, _) => format!("{} (freed)", node.name),
        (true, true) => format!("{} (new)", node.name),
        (true, false) => node.name.clone(),
    }
}

fn classes(ghost: bool, changed: bool) -> String {
    let names = [("ghost", ghost), ("changed", changed)];
    names.iter().filter(|(_, on)| *on).map(|(name, _)| *name).collect::<Vec<_>>().join(" ")
}

fn width(text: &str) -> f64 {
    unicode_width::UnicodeWidthStr::width(text) as f64 * CHARACTER
}

impl Card {
    fn size(&self) -> Size {
        let widest = self.lines.iter().map(|(text, _)| width(text)).fold(0.0, f64::max);
        Size::new(widest + 2.0 * PADDING, self.lines.len() as f64 * LINE + PADDING)
    }

    fn draw(&self, center: Point) -> String {
        let bounds = graphlay::Rect::from_center(center, self.size());
        let (Point { x, y }, w, h) = (bounds.min, bounds.width(), bounds.height());
        let mut svg = format!(
            r#"<g class="{}"><rect x="{x:.1}" y="{y:.1}" width="{w:.1}" height="{h:.1}" rx="6"/>"#,
            self.class
        );
        for (index, (text, class)) in self.lines.iter().enumerate() {
            let (x, y) = (x + PADDING, y + (index + 1) as f64 * LINE);
            svg +=
                &format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{}</text>"#, escape(text));
        }
        svg + "</g>"
    }
}

impl Arrow {
    fn draw(&self, points: &[Point], label_at: Option<Point>) -> String {
        let list: Vec<_> = points.iter().map(|Point { x, y }| format!("{x:.1},{y:.1}")).collect();
        let class = classes(self.ghost, self.changed);
        let mut svg = format!(r#"<g class="link {class}"><polyline points="{}"/>"#, list.join(" "));
        if let [.., from, Point { x, y }] = points {
            let angle = (y - from.y).atan2(x - from.x).to_degrees();
            let place = format!("translate({x:.1} {y:.1}) rotate({angle:.0})");
            svg += &format!(r#"<path d="M0 0L-8 -4V4Z" transform="{place}"/>"#);
        }
        if let Some(Point { x, y }) = label_at {
            svg +=
                &format!(r#"<text x="{x:.1}" y="{:.1}">{}</text>"#, y + 4.0, escape(&self.label));
        }
        svg + "</g>"
    }
}

#[cfg(test)]
mod tests {
    use super::super::heap::tests::node;
    use super::*;

    #[test]
    fn cycles_and_self_links_are_drawn_and_names_stay_text() {
        let at = |name: &str| Value::Node(name.into());
        let mut nodes = vec![node("<a>", 1, at("b"), at("b")), node("b", 0, at("b"), at("<a>"))];
        nodes[0].broken.push("sorted".into());
        let svg = draw(&Heap { roots: vec![("&x".into(), at("<a>"))], nodes }, None);
        assert_eq!(svg.matches("<polyline").count(), 5);
        assert_eq!(svg.matches("link ghost").count(), 2);
        assert_eq!(svg.matches("node broken").count(), 1);
        assert!(svg.contains("&lt;a&gt;") && svg.contains("&amp;x") && !svg.contains("<a>"));
    }
}
