//! A chart as graphs of steps and transitions, one for each separate sequence.

use plcc_syntax::ast::{Chart, Step, StepKind, Transition};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub enum Part<'a> {
    Step(&'a Step),
    Transition(&'a Transition),
    /// Stands for a step across the border of a macro-step, which is drawn apart.
    Elsewhere(&'a Step),
}

pub struct Node<'a> {
    pub part: Part<'a>,
    /// Indices of links, in the order of the text.
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
}

impl Node<'_> {
    pub fn is_step(&self) -> bool {
        !matches!(self.part, Part::Transition(_))
    }
}

pub struct Link {
    pub from: usize,
    pub to: usize,
    /// It closes a cycle. Such a link always leads from a transition to a step.
    pub goes_back: bool,
}

#[derive(Default)]
pub struct Graph<'a> {
    pub nodes: Vec<Node<'a>>,
    pub links: Vec<Link>,
}

pub fn sequences(chart: &Chart) -> Vec<Graph<'_>> {
    let whole = Graph::of(chart);
    let mut seen = vec![false; whole.nodes.len()];
    let groups = (0..whole.nodes.len()).map(|node| whole.joined_to(node, &mut seen));
    groups.filter(|members| !members.is_empty()).map(|members| whole.sequence(&members)).collect()
}

impl<'a> Graph<'a> {
    /// The steps come first, so each has the index that it has in the chart.
    fn of(chart: &'a Chart) -> Self {
        let mut graph = Self::default();
        let steps: FxHashMap<_, _> =
            chart.steps.iter().map(|step| (step.name.name, graph.add(Part::Step(step)))).collect();
        for transition in &chart.transitions {
            let node = graph.add(Part::Transition(transition));
            let [from, to] = [&transition.from, &transition.to]
                .map(|names| names.iter().filter_map(|name| steps.get(&name.name).copied()));
            // A transition is drawn with the first step that it names.
            let home = from.clone().chain(to.clone()).next().map(|step| chart.steps[step].parent);
            let end = |graph: &mut Self, index: usize| match &chart.steps[index] {
                step if Some(step.parent) == home => index,
                step => graph.add(Part::Elsewhere(step)),
            };
            for step in from {
                let step = end(&mut graph, step);
                graph.link(step, node);
            }
            for step in to {
                let step = end(&mut graph, step);
                graph.link(node, step);
            }
        }
        graph
    }

    fn add(&mut self, part: Part<'a>) -> usize {
        self.nodes.push(Node { part, inputs: Vec::new(), outputs: Vec::new() });
        self.nodes.len() - 1
    }

    fn link(&mut self, from: usize, to: usize) {
        self.nodes[from].outputs.push(self.links.len());
        self.nodes[to].inputs.push(self.links.len());
        self.links.push(Link { from, to, goes_back: false });
    }

    /// The unseen nodes that links join to `first`, in the order of the text.
    fn joined_to(&self, first: usize, seen: &mut [bool]) -> Vec<usize> {
        let (mut members, mut pending) = (Vec::new(), vec![first]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                members.push(node);
                pending.extend(self.nodes[node].inputs.iter().map(|link| self.links[*link].from));
                pending.extend(self.nodes[node].outputs.iter().map(|link| self.links[*link].to));
            }
        }
        members.sort_unstable();
        members
    }

    fn sequence(&self, members: &[usize]) -> Self {
        let mut graph = Self::default();
        let renamed: FxHashMap<_, _> =
            members.iter().map(|node| (*node, graph.add(self.nodes[*node].part))).collect();
        for link in members.iter().flat_map(|node| &self.nodes[*node].outputs) {
            graph.link(renamed[&self.links[*link].from], renamed[&self.links[*link].to]);
        }
        graph.mark_links_back();
        graph
    }

    /// A depth-first search in which only steps are ever open. A transition that is reached
    /// again goes on from the link that it was following, and finds the step there open.
    fn mark_links_back(&mut self) {
        let mut seen = vec![false; self.nodes.len()];
        let mut open = seen.clone();
        let mut followed = vec![0; self.nodes.len()];
        for start in self.by_precedence() {
            let mut path = vec![start];
            while let Some(&node) = path.last() {
                (seen[node], open[node]) = (true, true);
                let Some(&link) = self.nodes[node].outputs.get(followed[node]) else {
                    open[node] = false;
                    path.pop();
                    continue;
                };
                let next = self.links[link].to;
                if self.nodes[node].is_step() {
                    followed[node] += 1;
                    path.push(next);
                } else if seen[next] {
                    followed[node] += 1;
                    self.links[link].goes_back = open[next];
                } else {
                    path.push(next);
                }
            }
        }
    }

    /// All the nodes, beginning with those where a reader would start.
    pub fn by_precedence(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.nodes.len()).collect();
        order.sort_by_key(|node| match self.nodes[*node].part {
            Part::Step(Step { kind: StepKind::Entry, .. }) => 0,
            Part::Step(Step { kind: StepKind::Initial, .. }) => 1,
            _ if self.nodes[*node].inputs.is_empty() => 2,
            _ => 3,
        });
        order
    }

    pub fn steps(&self) -> impl Iterator<Item = &'a Step> {
        self.nodes.iter().filter_map(|node| match node.part {
            Part::Step(step) => Some(step),
            Part::Transition(_) | Part::Elsewhere(_) => None,
        })
    }

    /// The links that come down to a node.
    pub fn links_above(&self, node: usize) -> impl Iterator<Item = usize> {
        self.nodes[node].inputs.iter().copied().filter(|link| !self.links[*link].goes_back)
    }

    /// The nodes that a node leads down to.
    pub fn nodes_below(&self, node: usize) -> impl Iterator<Item = usize> {
        let links = self.nodes[node].outputs.iter().map(|link| &self.links[*link]);
        links.filter(|link| !link.goes_back).map(|link| link.to)
    }
}
