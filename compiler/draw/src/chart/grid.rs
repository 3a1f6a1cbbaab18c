//! Gives each node a level and a column, and each link a column to run down.

use super::graph::Graph;

/// Both ends are included.
#[derive(Clone, Copy)]
pub struct Levels {
    pub top: usize,
    pub bottom: usize,
}

pub struct Grid {
    /// Of each node. They are odd: the even levels between them are for horizontal lines.
    pub level: Vec<usize>,
    /// Of each node, from the left.
    pub column: Vec<usize>,
    /// The column of each link.
    pub lane: Vec<usize>,
    /// What each column takes up. It holds one unbroken run of nodes and links.
    pub extents: Vec<Levels>,
}

impl Grid {
    pub fn new(graph: &Graph) -> Self {
        let mut grid = Self {
            level: levels(graph),
            column: vec![0; graph.nodes.len()],
            lane: vec![0; graph.links.len()],
            extents: Vec::new(),
        };
        let mut reached = vec![false; graph.nodes.len()];
        for root in graph.by_precedence() {
            if graph.links_above(root).next().is_none() {
                grid.add_columns(graph, root, &mut reached);
            }
        }
        grid
    }

    /// With room below the last nodes, for links that go back.
    pub fn level_count(&self) -> usize {
        self.level.iter().max().map_or(0, |last| last + 4)
    }

    /// A depth-first search from the left, which opens a column wherever it can go no further.
    /// So a node is under the leftmost link to it, and a divergence crosses nothing.
    fn add_columns(&mut self, graph: &Graph, root: usize, reached: &mut [bool]) {
        // Each node on the path, with how many of its links have been followed.
        let mut path = vec![(root, 0)];
        while let Some((node, followed)) = path.pop() {
            let below = self.level[node] + 1;
            if let Some(&index) = graph.nodes[node].outputs.get(followed) {
                path.push((node, followed + 1));
                let link = &graph.links[index];
                if link.goes_back {
                    self.lane[index] = self.open_column(below, below);
                } else if std::mem::replace(&mut reached[link.to], true) {
                    self.lane[index] = self.open_column(below, self.level[link.to] - 1);
                } else {
                    path.push((link.to, 0));
                }
                continue;
            }
            let column = match main_link(graph, node) {
                Some(link) => self.lane[link],
                None => self.open_column(self.level[node], self.level[node]),
            };
            self.column[node] = column;
            self.extents[column].top = self.level[node] - 1;
            if let Some(&(parent, followed)) = path.last() {
                self.lane[graph.nodes[parent].outputs[followed - 1]] = column;
                self.extents[column].top = self.level[parent] + 1;
            }
        }
    }

    fn open_column(&mut self, top: usize, bottom: usize) -> usize {
        self.extents.push(Levels { top, bottom });
        self.extents.len() - 1
    }
}

/// The link that runs straight down from a node: the first that leads on to a later step.
/// The others keep their order on either side of it, since that order is their priority.
fn main_link(graph: &Graph, node: usize) -> Option<usize> {
    let leads_on = |link: &&usize| {
        let link = &graph.links[**link];
        !link.goes_back
            && (graph.nodes[link.to].is_step() || graph.nodes_below(link.to).next().is_some())
    };
    let outputs = &graph.nodes[node].outputs;
    outputs.iter().find(leads_on).or(outputs.first()).copied()
}

/// By the longest path from the top. Steps and transitions never share a level.
fn levels(graph: &Graph) -> Vec<usize> {
    let nodes = 0..graph.nodes.len();
    let mut level: Vec<_> =
        graph.nodes.iter().map(|node| if node.is_step() { 3 } else { 1 }).collect();
    let mut waiting: Vec<_> = nodes.clone().map(|node| graph.links_above(node).count()).collect();
    let roots: Vec<_> = nodes.filter(|node| waiting[*node] == 0).collect();
    let mut ready = roots.clone();
    while let Some(node) = ready.pop() {
        for next in graph.nodes_below(node) {
            level[next] = level[next].max(level[node] + 2);
            waiting[next] -= 1;
            ready.extend((waiting[next] == 0).then_some(next));
        }
    }
    // A source transition, or a step that only joins in later, belongs next to what it feeds.
    for root in roots {
        if let Some(first) = graph.nodes_below(root).map(|next| level[next]).min() {
            level[root] = first - 2;
        }
    }
    level
}
