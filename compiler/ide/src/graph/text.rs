//! Diagrams in the languages of Graphviz and Mermaid, which lay them out themselves.

use super::{ARM_INK, Diagram, INK, Kind, escape};

/// One graph, with a cluster for each diagram.
pub fn dot(diagrams: &[Diagram]) -> String {
    let font = "fontname=\"Helvetica\"";
    let mut out = format!(
        "digraph protocols {{\n  graph [{font}, color=\"#cbd2d9\", style=rounded];\n  \
         node [{font}, fontsize=12, style=filled];\n  edge [{font}, fontsize=11, color=\"{INK}\"];\n"
    );
    for (class, diagram) in diagrams.iter().enumerate() {
        out += &format!("  subgraph cluster_{class} {{\n    label=\"{}\";\n", diagram.title);
        for (index, node) in diagram.nodes.iter().enumerate() {
            let shape = match node.kind {
                Kind::Start => "shape=point, width=0.12",
                Kind::Linear => "shape=box, width=0.35, height=0.35",
                Kind::Droppable => "shape=box, width=0.35, height=0.35, peripheries=2",
                Kind::Shared => "shape=ellipse, height=0.4",
                Kind::End => "shape=doublecircle, width=0.4, fixedsize=true",
                Kind::Fork => "shape=diamond, width=0.3, height=0.3",
            };
            let (label, (fill, outline)) = (&node.label, node.kind.colors());
            out += &format!(
                "    c{class}_{index} [label=\"{label}\", {shape}, fillcolor=\"{fill}\", color=\"{outline}\"];\n"
            );
        }
        for edge in &diagram.edges {
            let arm = format!(", style=dashed, color=\"{ARM_INK}\", fontcolor=\"{ARM_INK}\"");
            let (label, style) =
                (edge.labels.join("\\n"), if diagram.is_arm(edge) { &arm } else { "" });
            out += &format!(
                "    c{class}_{} -> c{class}_{} [label=\"{label}\"{style}];\n",
                edge.from, edge.to
            );
        }
        out += "  }\n";
    }
    out + "}\n"
}

/// One flowchart, with a subgraph for each diagram.
pub fn mermaid(diagrams: &[Diagram]) -> String {
    let mut out = "flowchart TB\n".to_owned();
    for (class, diagram) in diagrams.iter().enumerate() {
        out += &format!("  subgraph c{class} [\"{}\"]\n", escape(&diagram.title, '#'));
        for (index, node) in diagram.nodes.iter().enumerate() {
            let (name, open, close) = mermaid_shape(node.kind);
            let label = if node.label.is_empty() { " " } else { &node.label };
            out += &format!("    c{class}_{index}{open}\"{label}\"{close}:::{name}\n");
        }
        for edge in &diagram.edges {
            let arrow = if diagram.is_arm(edge) { "-.->" } else { "-->" };
            let label = match edge.labels.is_empty() {
                true => String::new(),
                false => format!("|\"{}\"|", edge.labels.join("<br>")),
            };
            out += &format!("    c{class}_{} {arrow}{label} c{class}_{}\n", edge.from, edge.to);
        }
        out += "  end\n";
    }
    for kind in [Kind::Start, Kind::Linear, Kind::Droppable, Kind::Shared, Kind::End, Kind::Fork] {
        let ((name, ..), (fill, outline)) = (mermaid_shape(kind), kind.colors());
        out += &format!("  classDef {name} fill:{fill},stroke:{outline},color:{INK}\n");
    }
    out
}

/// A name for the style, and the brackets that give the shape.
fn mermaid_shape(kind: Kind) -> (&'static str, &'static str, &'static str) {
    match kind {
        Kind::Start => ("start", "((", "))"),
        Kind::Linear => ("linear", "[", "]"),
        Kind::Droppable => ("droppable", "[[", "]]"),
        Kind::Shared => ("shared", "([", "])"),
        Kind::End => ("final", "(((", ")))"),
        Kind::Fork => ("variant", "{", "}"),
    }
}
