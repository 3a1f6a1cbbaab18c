//! Draws a chart as a Grafcet, by the conventions of IEC 60848.
//!
//! `graph` splits the chart into sequences. For each, `grid` gives every node a level and a
//! column, `loops` routes the links that go back up, `symbols` draws the nodes, `packing` turns
//! columns into pixels, and `sequence` joins it all up. Nodes are on odd levels and horizontal
//! lines on even ones, and no two things share a column on a level: so no line meets a box or text.

mod graph;
mod grid;
mod loops;
mod packing;
mod sequence;
mod symbols;

use std::collections::BTreeMap;

use plcc_syntax::ast::Chart;

use crate::labels::Labels;
use crate::picture::Picture;
use crate::text::{Style, Text};

/// Sequences stand side by side until they are this wide.
const PAGE_WIDTH: i64 = 1600;
const SEQUENCE_GAP: i64 = 56;

pub fn draw(chart: &Chart, labels: &Labels) -> Picture {
    let mut by_macro_step: BTreeMap<Option<usize>, Vec<Picture>> = BTreeMap::new();
    for graph in graph::sequences(chart) {
        let parent = graph.steps().next().and_then(|step| step.parent);
        by_macro_step.entry(parent).or_default().push(sequence::draw(&graph, labels));
    }
    let mut picture = side_by_side(by_macro_step.remove(&None).unwrap_or_default());
    for (parent, sequences) in by_macro_step {
        let Some(parent) = parent else { continue };
        let title = format!("MACRO_STEP {}", chart.steps[parent].name);
        picture.add_section(&Text::line(&title, Style::Bold), side_by_side(sequences));
    }
    picture
}

fn side_by_side(sequences: Vec<Picture>) -> Picture {
    let (mut picture, mut x, mut y) = (Picture::default(), 0, 0);
    for sequence in sequences {
        let width = sequence.width();
        if x > 0 && x + width > PAGE_WIDTH {
            (x, y) = (0, picture.bottom + SEQUENCE_GAP);
        }
        picture.place_corner((x, y), sequence);
        x += width + SEQUENCE_GAP;
    }
    picture
}
