//! Routes the links that go back up. One goes round the outside of its sequence if it can
//! without crossing anything. If not it is a jump: an arrow with the name of its step.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::Graph;
use super::grid::{Grid, Levels};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// A line up one side, shared by links to one step.
pub struct Loop {
    pub step: usize,
    pub side: Side,
    pub levels: Levels,
    /// The links that turn into it on each level, from the top.
    pub turns: Vec<(usize, Vec<usize>)>,
}

#[derive(Default)]
pub struct Routes {
    /// Each comes before those inside it.
    pub loops: Vec<Loop>,
    pub jumps: Vec<usize>,
}

/// The links to each step, by the level above the step, the step, and the level where they turn.
type Returns = BTreeMap<(usize, usize), BTreeMap<usize, Vec<usize>>>;

/// Also makes the columns of these links as long as they need to be.
pub fn route(graph: &Graph, grid: &mut Grid) -> Routes {
    let returns = gather(graph, grid);
    let open = open_sides(graph, grid, &returns);
    let mut routes = Routes::default();
    // The levels on which a line already runs out to each side. No later loop may span one.
    let mut taken = SIDES.map(|_| BTreeSet::new());
    for ((top, step), turns) in returns {
        let levels = Levels { top, bottom: top };
        let mut loops = SIDES.map(|side| Loop { step, side, levels, turns: Vec::new() });
        for (level, links) in turns {
            let is_clear = |side: &Side| {
                [top, level].iter().all(|end| open.contains(&(step, *end, *side as usize)))
                    && taken[*side as usize].range(top..=level).next().is_none()
            };
            if let Some(side) = SIDES.into_iter().find(is_clear) {
                loops[side as usize].levels.bottom = level;
                loops[side as usize].turns.push((level, links));
            } else {
                routes.jumps.extend(links);
            }
        }
        for found in loops.into_iter().filter(|found| !found.turns.is_empty()) {
            taken[found.side as usize].extend(found.turns.iter().map(|(level, _)| *level));
            routes.loops.push(found);
        }
    }
    for link in &routes.jumps {
        grid.extents[grid.lane[*link]].bottom = grid.level[graph.links[*link].from] + 2;
    }
    routes
}

/// Branches that end by going back to the same step run down to one level and turn together.
fn gather(graph: &Graph, grid: &mut Grid) -> Returns {
    let ends_branch = |link: &usize| {
        let transition = &graph.nodes[graph.links[*link].from];
        let has_one_way_out =
            |input: &usize| graph.nodes[graph.links[*input].from].outputs.len() == 1;
        transition.outputs.len() == 1 && transition.inputs.iter().all(has_one_way_out)
    };
    let below = |link: usize| grid.level[graph.links[link].from] + 1;
    let mut returns = Returns::new();
    for (step, node) in graph.nodes.iter().enumerate() {
        let back = node.inputs.iter().copied().filter(|link| graph.links[*link].goes_back);
        let lowest = back.clone().filter(ends_branch).map(below).max();
        for link in back {
            let level = lowest.filter(|_| ends_branch(&link)).unwrap_or(below(link));
            grid.extents[grid.lane[link]].bottom = level;
            let turns = returns.entry((grid.level[step] - 1, step)).or_default();
            turns.entry(level).or_default().push(link);
        }
    }
    returns
}

/// Each step, level and side where an end of a loop to that step has a free way out.
fn open_sides(graph: &Graph, grid: &Grid, returns: &Returns) -> BTreeSet<(usize, usize, usize)> {
    let mut ends: Vec<Vec<(usize, BTreeSet<usize>)>> = vec![Vec::new(); grid.level_count()];
    for (&(top, step), turns) in returns {
        let lanes = graph.links_above(step).map(|link| grid.lane[link]);
        ends[top].push((step, lanes.chain([grid.column[step]]).collect()));
        for (level, links) in turns {
            ends[*level].push((step, links.iter().map(|link| grid.lane[*link]).collect()));
        }
    }
    let mut starting_or_ended = vec![Vec::new(); grid.level_count()];
    for (column, extent) in grid.extents.iter().enumerate() {
        starting_or_ended[extent.top].push(column);
        starting_or_ended[extent.bottom + 1].push(column);
    }
    let (mut open, mut present) = (BTreeSet::new(), BTreeSet::new());
    for (level, columns) in starting_or_ended.into_iter().enumerate() {
        for column in columns {
            if !present.remove(&column) {
                present.insert(column);
            }
        }
        for (step, own) in &ends[level] {
            if present.iter().take(own.len()).eq(own) {
                open.insert((*step, level, Side::Left as usize));
            }
            if present.iter().rev().take(own.len()).eq(own.iter().rev()) {
                open.insert((*step, level, Side::Right as usize));
            }
        }
    }
    open
}
