//! Puts the symbols of one sequence in place and draws the links between them.

use super::graph::{Graph, Part};
use super::grid::Grid;
use super::loops::{self, Loop, Routes, Side};
use super::packing::{self, Bulge, Outline};
use super::symbols::{self, Symbol};
use crate::labels::Labels;
use crate::picture::Picture;

/// Between a symbol and a horizontal line, and between two such lines.
const SPACING: i64 = 14;
/// Between the two lines of a parallel branch, and how far they reach past the outer branches.
const DOUBLE_GAP: i64 = 4;
const OVERHANG: i64 = 10;
const CROSSING_GAP: i64 = 4;

pub fn draw(graph: &Graph, labels: &Labels) -> Picture {
    let mut grid = Grid::new(graph);
    let routes = loops::route(graph, &mut grid);
    let placed = place_symbols(graph, &grid, &routes, labels);
    let mut layout = Layout::new(graph, &grid, &routes, &placed);
    for (node, placed) in placed.iter().enumerate().take(graph.nodes.len()) {
        layout.draw_above(node);
        layout.draw_below(node, placed.symbol.exit);
    }
    for (found, x) in routes.loops.iter().zip(layout.loop_x.clone()) {
        layout.draw_loop(found, x);
    }
    for link in &routes.jumps {
        layout.draw_link(*link, layout.y[grid.extents[grid.lane[*link]].bottom]);
    }
    (0..graph.nodes.len()).for_each(|node| layout.draw_convergence(node));
    for Placed { column, level, symbol } in placed {
        layout.picture.place((layout.x[column], layout.y[level]), symbol.picture);
    }
    layout.picture
}

struct Placed {
    column: usize,
    level: usize,
    symbol: Symbol,
}

/// The symbol of each node, and then those of the jumps.
fn place_symbols(graph: &Graph, grid: &Grid, routes: &Routes, labels: &Labels) -> Vec<Placed> {
    let step_width = symbols::common_width(graph.steps());
    let nodes = graph.nodes.iter().enumerate().map(|(index, node)| {
        let symbol = match node.part {
            Part::Step(step) => symbols::step(step, step_width, labels),
            Part::Elsewhere(step) if node.outputs.is_empty() => symbols::jump(step),
            Part::Elsewhere(step) => symbols::origin(step),
            Part::Transition(transition) => symbols::transition(transition, labels),
        };
        Placed { column: grid.column[index], level: grid.level[index], symbol }
    });
    let jumps = routes.jumps.iter().filter_map(|link| {
        let Part::Step(target) = graph.nodes[graph.links[*link].to].part else { return None };
        let column = grid.lane[*link];
        Some(Placed { column, level: grid.extents[column].bottom, symbol: symbols::jump(target) })
    });
    nodes.chain(jumps).collect()
}

struct Layout<'a> {
    graph: &'a Graph<'a>,
    grid: &'a Grid,
    /// Of each column.
    x: Vec<i64>,
    loop_x: Vec<i64>,
    /// Of each level: the top of its symbols, or its first track for convergences.
    y: Vec<i64>,
    /// Of each level of symbols: the divergences below it.
    divergence_y: Vec<i64>,
    /// The track of each node's convergence, if it has one.
    track: Vec<Option<i64>>,
    picture: Picture,
}

impl<'a> Layout<'a> {
    fn new(graph: &'a Graph, grid: &'a Grid, routes: &Routes, placed: &[Placed]) -> Self {
        let mut layout = Self {
            graph,
            grid,
            x: Vec::new(),
            loop_x: vec![0; routes.loops.len()],
            y: Vec::new(),
            divergence_y: Vec::new(),
            track: vec![None; graph.nodes.len()],
            picture: Picture::default(),
        };
        layout.pack_columns(&routes.loops, placed);
        let track_counts = layout.assign_tracks(&routes.loops);
        layout.stack_levels(placed, &track_counts);
        layout
    }

    fn pack_columns(&mut self, loops: &[Loop], placed: &[Placed]) {
        let mut bulges = vec![Vec::new(); self.grid.extents.len()];
        for Placed { column, level, symbol: Symbol { picture, .. } } in placed {
            bulges[*column].push(Bulge { level: *level, left: picture.left, right: picture.right });
        }
        let on = |side| loops.iter().enumerate().filter(move |(_, found)| found.side == side);
        let mut outline = Outline::new();
        for (index, found) in on(Side::Left) {
            self.loop_x[index] = outline.place(found.levels, &[]);
        }
        for (levels, bulges) in self.grid.extents.iter().zip(&bulges) {
            self.x.push(outline.place(*levels, bulges));
        }
        for (index, found) in on(Side::Right).rev() {
            self.loop_x[index] = outline.place(found.levels, &[]);
        }
    }

    /// Returns how many tracks each level has. Loops are clear of all else, so they use the first.
    fn assign_tracks(&mut self, loops: &[Loop]) -> Vec<i64> {
        let mut counts = vec![0; self.grid.level_count()];
        for found in loops {
            self.track[found.step] = Some(0);
            counts[found.levels.top] = 1;
            found.turns.iter().for_each(|(level, _)| counts[*level] = 1);
        }
        let mut convergences: Vec<_> = (0..self.graph.nodes.len())
            .filter(|node| self.graph.links_above(*node).count() > 1)
            .map(|node| (self.grid.level[node] - 1, self.reach(self.graph.links_above(node)), node))
            .collect();
        convergences.sort_unstable();
        for on_level in convergences.chunk_by(|a, b| a.0 == b.0) {
            let tracks = packing::tracks(on_level.iter().map(|(_, reach, _)| *reach));
            for (&(level, _, node), track) in on_level.iter().zip(tracks) {
                self.track[node] = Some(track);
                counts[level] = counts[level].max(track + 1);
            }
        }
        counts
    }

    fn stack_levels(&mut self, placed: &[Placed], track_counts: &[i64]) {
        let mut heights: Vec<_> = track_counts.iter().map(|count| count * SPACING).collect();
        for Placed { level, symbol, .. } in placed {
            heights[*level] = heights[*level].max(symbol.picture.bottom + SPACING);
        }
        let mut diverges = vec![false; heights.len()];
        for (node, level) in self.graph.nodes.iter().zip(&self.grid.level) {
            diverges[*level] |= node.outputs.len() > 1;
        }
        let mut y = 0;
        for (height, diverges) in heights.into_iter().zip(diverges) {
            self.y.push(y);
            self.divergence_y.push(y + height);
            y += height + if diverges { SPACING + DOUBLE_GAP } else { 0 };
        }
    }

    /// The `x` of the leftmost and the rightmost of some links.
    fn reach(&self, links: impl Iterator<Item = usize>) -> (i64, i64) {
        let lanes = links.map(|link| self.x[self.grid.lane[link]]);
        lanes.fold((i64::MAX, i64::MIN), |(left, right), x| (left.min(x), right.max(x)))
    }

    /// Where the links to a node end.
    fn arrival_y(&self, node: usize) -> i64 {
        let level = self.grid.level[node];
        self.track[node].map_or(self.y[level], |track| self.y[level - 1] + track * SPACING)
    }

    /// The height of the line that joins a node's branches: 0 unless it is double.
    fn thickness(&self, node: usize, branches: usize) -> i64 {
        if branches > 1 && !self.graph.nodes[node].is_step() { DOUBLE_GAP } else { 0 }
    }

    fn draw_above(&mut self, node: usize) {
        let (x, y) = (self.x[self.grid.column[node]], self.arrival_y(node));
        let links: Vec<_> = self.graph.links_above(node).collect();
        links.iter().for_each(|link| self.draw_link(*link, y));
        let thickness = self.thickness(node, links.len());
        self.picture.line((x, y + thickness), (x, self.y[self.grid.level[node]]));
    }

    /// Only a convergence can cross other links. It cuts a gap in them, so that lines which
    /// touch are always joined.
    fn draw_convergence(&mut self, node: usize) {
        let links: Vec<_> = self.graph.links_above(node).collect();
        let (y, thickness) = (self.arrival_y(node), self.thickness(node, links.len()));
        let mut lanes: Vec<_> = links.iter().map(|link| self.grid.lane[*link]).collect();
        lanes.sort_unstable();
        for pair in lanes.windows(2) {
            let (left, right) = (self.x[pair[0]] + CROSSING_GAP, self.x[pair[1]] - CROSSING_GAP);
            self.picture
                .blank((left, y - CROSSING_GAP), (right - left, thickness + 2 * CROSSING_GAP));
        }
        self.draw_branching(node, &links, y);
    }

    fn draw_below(&mut self, node: usize, exit: i64) {
        let (x, level) = (self.x[self.grid.column[node]], self.grid.level[node]);
        let links = &self.graph.nodes[node].outputs;
        if !links.is_empty() {
            self.picture.line((x, self.y[level] + exit), (x, self.divergence_y[level]));
            self.draw_branching(node, links, self.divergence_y[level]);
        }
    }

    /// A single line for a step's selection, a double one for a transition's parallel branches.
    fn draw_branching(&mut self, node: usize, links: &[usize], y: i64) {
        let (left, right) = self.reach(links.iter().copied());
        let thickness = self.thickness(node, links.len());
        if thickness > 0 {
            for y in [y, y + thickness] {
                self.picture.line((left - OVERHANG, y), (right + OVERHANG, y));
            }
        } else if links.len() > 1 {
            self.picture.line((left, y), (right, y));
        }
    }

    fn draw_link(&mut self, link: usize, bottom: i64) {
        let (x, from) = (self.x[self.grid.lane[link]], self.graph.links[link].from);
        let thickness = self.thickness(from, self.graph.nodes[from].outputs.len());
        self.picture.line((x, self.divergence_y[self.grid.level[from]] + thickness), (x, bottom));
    }

    fn draw_loop(&mut self, found: &Loop, x: i64) {
        let (top, bottom) = (self.arrival_y(found.step), self.y[found.levels.bottom]);
        self.picture.line((x, bottom), (x, top));
        self.picture.line((x, top), (self.x[self.grid.column[found.step]], top));
        let mut above = top;
        for (level, links) in &found.turns {
            let (y, (left, right)) = (self.y[*level], self.reach(links.iter().copied()));
            links.iter().for_each(|link| self.draw_link(*link, y));
            self.picture.line((left.min(x), y), (right.max(x), y));
            self.picture.arrow_up((x, (above + y) / 2 - 5));
            above = y;
        }
    }
}
