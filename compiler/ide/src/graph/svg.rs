//! Diagrams as one SVG picture, side by side, with a key to the shapes.

use super::layers::TooLarge;
use super::layout::{
    FONT_SIZE, LABEL_GAP, LINE_HEIGHT, LOOP_WIDTH, Layout, Slot, radii, text_width,
};
use super::{ARM_INK, Diagram, Edge, INK, Kind, Node, escape};

const MARGIN: f64 = 20.0;
const TITLE_HEIGHT: f64 = 30.0;
const KEY_HEIGHT: f64 = 24.0;

/// Diagrams go on in a new row past this width.
const PAGE_WIDTH: f64 = 1100.0;

const ARROW_LENGTH: f64 = 8.0;

type Point = (f64, f64);

pub fn svg(diagrams: &[Diagram]) -> Result<String, TooLarge> {
    let mut body = String::new();
    let (mut x, mut y, mut right, mut bottom) = (MARGIN, MARGIN, 0.0f64, 0.0f64);
    for diagram in diagrams {
        let layout = Layout::new(diagram)?;
        let width = layout.width.max(text_width(&diagram.title) * 1.2);
        if x > MARGIN && x + width > PAGE_WIDTH {
            (x, y) = (MARGIN, bottom + 2.0 * MARGIN);
        }
        let title = escape(&diagram.title, '&');
        body += &format!("<g transform=\"translate({x:.0} {:.0})\">\n", y + TITLE_HEIGHT);
        body += &format!("<text y=\"-16\" font-size=\"15\" font-weight=\"bold\">{title}</text>\n");
        body += &Drawing { diagram, layout: &layout }.draw();
        body += "</g>\n";
        (right, bottom) = (right.max(x + width), bottom.max(y + TITLE_HEIGHT + layout.height));
        x += width + 2.5 * MARGIN;
    }
    let (key, key_right) = key(diagrams, bottom + MARGIN + KEY_HEIGHT / 2.0);
    let (width, height) = (right.max(key_right) + MARGIN, bottom + 1.5 * MARGIN + KEY_HEIGHT);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-size=\"{FONT_SIZE}\" fill=\"{INK}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\">\n\
         <rect width=\"100%\" height=\"100%\" rx=\"8\" fill=\"#fff\"/>\n{body}{key}</svg>\n"
    ))
}

/// Explains the shapes that were used, and gives its right edge.
fn key(diagrams: &[Diagram], y: f64) -> (String, f64) {
    let names = [
        (Kind::Linear, "linear"),
        (Kind::Droppable, "droppable"),
        (Kind::Shared, "shared"),
        (Kind::End, "final"),
        (Kind::Fork, "variant"),
    ];
    let (mut out, mut x) = (String::new(), MARGIN);
    for (kind, name) in names {
        if diagrams.iter().any(|diagram| diagram.nodes.iter().any(|node| node.kind == kind)) {
            out += &shape(kind, (x + 9.0, y), (if kind == Kind::Shared { 10.0 } else { 7.0 }, 7.0));
            out += &text((x + 23.0, y), name, " font-size=\"11\" fill=\"#52606d\"");
            x += 29.0 + text_width(name);
        }
    }
    (out, x - LABEL_GAP)
}

struct Drawing<'a> {
    diagram: &'a Diagram,
    layout: &'a Layout,
}

impl Drawing<'_> {
    fn draw(&self) -> String {
        let mut out = String::new();
        for (edge, path) in self.diagram.edges.iter().zip(&self.layout.layers.paths) {
            out += &if path.is_empty() { self.draw_loop(edge) } else { self.draw_edge(edge, path) };
        }
        for (node, slot) in self.diagram.nodes.iter().zip(&self.layout.slots) {
            out += &shape(node.kind, (slot.x, slot.y), radii(node));
            if !node.label.is_empty() {
                out += &text((slot.x, slot.y), &node.label, " text-anchor=\"middle\"");
            }
        }
        out
    }

    /// Runs straight through the rows, and bends only in the gaps, where nothing else is.
    fn draw_edge(&self, edge: &Edge, path: &[usize]) -> String {
        let slots = &self.layout.slots;
        let down = (slots[edge.to].y - slots[edge.from].y).signum();
        let start = self.port(edge.from, path[1]);
        let tip = self.port(edge.to, path[path.len() - 2]);
        let (first, last) = (slots[path[1]], slots[path[path.len() - 2]]);
        let mut line = format!("M{:.1} {:.1}", start.0, start.1);
        let leaving = self.heading(edge.from, start, (first.x, first.y - down * first.reach));
        line += &curve(start, leaving, (first.x, first.y - down * first.reach), (0.0, down));
        for pair in path[1..path.len() - 1].windows(2) {
            let (one, next) = (slots[pair[0]], slots[pair[1]]);
            if one.x != next.x {
                let (from, to) =
                    ((one.x, one.y + down * one.reach), (next.x, next.y - down * next.reach));
                line += &format!("V{:.1}{}", from.1, curve(from, (0.0, down), to, (0.0, down)));
            }
        }
        let from = (last.x, last.y + down * last.reach);
        let outward = self.heading(edge.to, tip, from);
        let arriving = (-outward.0, -outward.1);
        let base =
            (tip.0 + outward.0 * (ARROW_LENGTH - 1.0), tip.1 + outward.1 * (ARROW_LENGTH - 1.0));
        line += &format!("V{:.1}{}", from.1, curve(from, (0.0, down), base, arriving));
        self.stroke(edge, &line, tip, arriving, (first.x, first.y))
    }

    /// The direction in which an edge leaves `node` at `port` to reach `target`. In a row with
    /// something taller, it goes straight, so as to clear that first.
    fn heading(&self, node: usize, port: Point, target: Point) -> Point {
        let is_tallest = self.layout.slots[node].reach <= radii(&self.diagram.nodes[node]).1 + 8.0;
        let (across, along) = (target.0 - port.0, target.1 - port.1);
        let across = if is_tallest {
            (1.6 * across).clamp(-2.0 * along.abs(), 2.0 * along.abs())
        } else {
            0.0
        };
        (across / across.hypot(along), along / across.hypot(along))
    }

    /// Where the edge to the neighbouring cell `toward` meets `node`. Those of one side spread out
    /// in the order in which they arrive.
    fn port(&self, node: usize, toward: usize) -> Point {
        let (slots, cell) = (&self.layout.slots, &self.layout.layers.cells[node]);
        let is_below = slots[toward].y > slots[node].y;
        let side = if is_below { &cell.below } else { &cell.above };
        let place = side.iter().filter(|&&other| slots[other].x < slots[toward].x).count() as f64;
        let shape: &Node = &self.diagram.nodes[node];
        let (half_width, half_height) = radii(shape);
        let step = (1.8 * half_width / side.len() as f64).min(20.0);
        let across = match side.len() {
            1 => (slots[toward].x - slots[node].x).clamp(-half_width / 2.0, half_width / 2.0),
            count => (place - (count - 1) as f64 / 2.0) * step,
        };
        let depth = half_height * outline(shape.kind, across / half_width);
        (slots[node].x + across, slots[node].y + if is_below { depth } else { -depth })
    }

    fn draw_loop(&self, edge: &Edge) -> String {
        const OPENING: f64 = 7.0;
        let (node, Slot { x, y, .. }) =
            (&self.diagram.nodes[edge.from], self.layout.slots[edge.from]);
        let (half_width, half_height) = radii(node);
        let side = x + half_width * outline(node.kind, OPENING / half_height);
        let bend = x + half_width + LOOP_WIDTH - OPENING;
        let (top, bottom, base) = (y - OPENING, y + OPENING, side + ARROW_LENGTH - 1.0);
        let line = format!(
            "M{side:.1} {top:.1}H{bend:.1}A{OPENING} {OPENING} 0 0 1 {bend:.1} {bottom:.1}H{base:.1}"
        );
        self.stroke(edge, &line, (side, bottom), (-1.0, 0.0), (bend + OPENING, y))
    }

    /// A line, its arrowhead at `tip`, and its labels to the right of `beside`.
    fn stroke(&self, edge: &Edge, line: &str, tip: Point, heading: Point, beside: Point) -> String {
        let is_arm = self.diagram.is_arm(edge);
        let (ink, dashes) = if is_arm { (ARM_INK, " stroke-dasharray=\"5 3\"") } else { (INK, "") };
        let (back_x, back_y) = (-heading.0 * ARROW_LENGTH, -heading.1 * ARROW_LENGTH);
        let (wing_x, wing_y) = (back_y / 2.2, -back_x / 2.2);
        let mut out = format!(
            "<path d=\"{line}\" fill=\"none\" stroke=\"{ink}\" stroke-width=\"1.2\"{dashes}/>\n\
             <path d=\"M{:.1} {:.1}l{:.1} {:.1}l{:.1} {:.1}z\" fill=\"{ink}\"/>\n",
            tip.0,
            tip.1,
            back_x + wing_x,
            back_y + wing_y,
            -2.0 * wing_x,
            -2.0 * wing_y,
        );
        let top = beside.1 - (edge.labels.len() as f64 - 1.0) * LINE_HEIGHT / 2.0;
        for (index, label) in edge.labels.iter().enumerate() {
            let at = (beside.0 + LABEL_GAP, top + index as f64 * LINE_HEIGHT);
            out += &text(at, label, &format!(" fill=\"{ink}\""));
        }
        out
    }
}

/// A curve from one point and direction to another.
fn curve(from: Point, leaving: Point, to: Point, arriving: Point) -> String {
    let pull = (to.1 - from.1).abs() / 2.0;
    let first = (from.0 + leaving.0 * pull, from.1 + leaving.1 * pull);
    let second = (to.0 - arriving.0 * pull, to.1 - arriving.1 * pull);
    format!(
        "C{:.1} {:.1} {:.1} {:.1} {:.1} {:.1}",
        first.0, first.1, second.0, second.1, to.0, to.1
    )
}

/// How far out a shape's outline is on one axis, at `across` on the other, both as parts of a radius.
fn outline(kind: Kind, across: f64) -> f64 {
    match kind {
        Kind::Linear | Kind::Droppable => 1.0,
        Kind::Fork => 1.0 - across.abs(),
        Kind::Start | Kind::Shared | Kind::End => (1.0 - across * across).sqrt(),
    }
}

/// A state in which an object may be let go, never to be called again, has a double outline.
fn shape(kind: Kind, (x, y): Point, (half_width, half_height): Point) -> String {
    let (fill, outline) = kind.colors();
    let paint = format!("fill=\"{fill}\" stroke=\"{outline}\" stroke-width=\"1.3\"");
    let ring = |inset: f64| {
        let (rx, ry) = (half_width - inset, half_height - inset);
        match kind {
            Kind::Linear | Kind::Droppable => format!(
                "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"2\" {paint}/>\n",
                x - rx,
                y - ry,
                2.0 * rx,
                2.0 * ry
            ),
            Kind::Fork => format!(
                "<path d=\"M{:.1} {y:.1}l{rx} -{ry}l{rx} {ry}l-{rx} {ry}z\" {paint}/>\n",
                x - rx
            ),
            Kind::Start | Kind::Shared | Kind::End => {
                format!(
                    "<ellipse cx=\"{x:.1}\" cy=\"{y:.1}\" rx=\"{rx:.1}\" ry=\"{ry:.1}\" {paint}/>\n"
                )
            }
        }
    };
    if matches!(kind, Kind::Droppable | Kind::End) { ring(0.0) + &ring(3.0) } else { ring(0.0) }
}

/// One line, centred on `y`.
fn text((x, y): Point, text: &str, attributes: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{:.1}\"{attributes}>{text}</text>\n", y + FONT_SIZE / 3.0)
}
