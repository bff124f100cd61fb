//! Gives each cell of the rows a size and a position, in pixels.

use unicode_width::UnicodeWidthStr;

use super::layers::{Layers, TooLarge};
use super::{Diagram, Kind, Node, columns};

/// Text is set in a monospace font, so that its width is known without the font at hand.
pub const FONT_SIZE: f64 = 13.0;
pub const LINE_HEIGHT: f64 = 16.0;
const CHARACTER_WIDTH: f64 = 0.61 * FONT_SIZE;

/// How far a loop stands out to the right of its node.
pub const LOOP_WIDTH: f64 = 30.0;

/// Between an edge and its label.
pub const LABEL_GAP: f64 = 6.0;

const ROW_GAP: f64 = 24.0;

/// The room of a cell around the point through which its edges pass.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub x: f64,
    pub y: f64,
    left: f64,
    right: f64,
    /// Half the height of its row.
    pub reach: f64,
}

pub struct Layout {
    pub layers: Layers,
    pub slots: Vec<Slot>,
    pub width: f64,
    pub height: f64,
}

pub fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH
}

/// Half the width and half the height of a node's shape.
pub fn radii(node: &Node) -> (f64, f64) {
    let text = text_width(&node.label) / 2.0;
    match node.kind {
        Kind::Start => (5.0, 5.0),
        Kind::Linear => ((text + 12.0).max(15.0), 15.0),
        Kind::Droppable => ((text + 15.0).max(18.0), 18.0),
        Kind::Shared => (text + 18.0, 17.0),
        Kind::End => (21.0, 21.0),
        Kind::Fork => (13.0, 13.0),
    }
}

impl Layout {
    pub fn new(diagram: &Diagram) -> Result<Layout, TooLarge> {
        let layers = Layers::new(diagram)?;
        let slots = sizes(diagram, &layers);
        let mut layout = Layout { layers, slots, width: 0.0, height: 0.0 };
        layout.stack_rows();
        let room = |cell: usize| (layout.slots[cell].left, layout.slots[cell].right);
        let xs = columns::place(&layout.layers, diagram.nodes.len(), room);
        layout.slots.iter_mut().zip(xs).for_each(|(slot, x)| slot.x = x);
        let left = layout.slots.iter().map(|slot| slot.x - slot.left).fold(f64::MAX, f64::min);
        layout.slots.iter_mut().for_each(|slot| slot.x -= left);
        layout.width = layout.slots.iter().map(|slot| slot.x + slot.right).fold(0.0, f64::max);
        Ok(layout)
    }

    fn stack_rows(&mut self) {
        for row in &self.layers.rows {
            let reach = row.iter().map(|&cell| self.slots[cell].reach).fold(0.0, f64::max);
            for &cell in row {
                (self.slots[cell].y, self.slots[cell].reach) = (self.height + reach, reach);
            }
            self.height += 2.0 * reach + ROW_GAP;
        }
        self.height -= ROW_GAP;
    }
}

fn sizes(diagram: &Diagram, layers: &Layers) -> Vec<Slot> {
    let mut slots = vec![Slot::default(); layers.cells.len()];
    for (node, slot) in diagram.nodes.iter().zip(&mut slots) {
        (slot.left, slot.reach) = radii(node);
        slot.right = slot.left;
    }
    for (edge, path) in diagram.edges.iter().zip(&layers.paths) {
        let slot = &mut slots[*path.get(1).unwrap_or(&edge.from)];
        let width = edge.labels.iter().map(|label| text_width(label)).fold(0.0, f64::max);
        slot.right += if path.is_empty() { LOOP_WIDTH } else { 0.0 } + LABEL_GAP + width;
        slot.reach = slot.reach.max(edge.labels.len() as f64 * LINE_HEIGHT / 2.0);
    }
    slots
}
