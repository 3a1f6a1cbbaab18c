//! Searches in graphs whose nodes are numbers. None recurses, since a chart may be very long.

use rustc_hash::FxHashSet;

/// The `seeds`, and all that they lead to.
pub fn closure<Next: IntoIterator<Item = usize>>(
    seeds: impl IntoIterator<Item = usize>,
    mut next: impl FnMut(usize) -> Next,
) -> FxHashSet<usize> {
    let (mut found, mut pending) = (FxHashSet::default(), Vec::from_iter(seeds));
    while let Some(node) = pending.pop() {
        if found.insert(node) {
            pending.extend(next(node));
        }
    }
    found
}

/// All that `roots` lead to, each node before its successors except where a loop closes.
pub fn upstream_first(
    roots: impl IntoIterator<Item = usize>,
    successors: &[Vec<usize>],
) -> Vec<usize> {
    let (mut seen, mut finished) = (vec![false; successors.len()], Vec::new());
    let mut path = Vec::new();
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, successors[root].iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            if let Some(next) = rest.find(|next| !seen[**next]) {
                seen[*next] = true;
                path.push((*next, successors[*next].iter()));
            } else {
                finished.push(*node);
                path.pop();
            }
        }
    }
    finished.reverse();
    finished
}

pub fn reversed(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (node, nexts) in successors.iter().enumerate() {
        nexts.iter().for_each(|next| predecessors[*next].push(node));
    }
    predecessors
}

/// The strongly connected components: the largest sets of nodes that all lead to each other.
pub struct Cycles {
    /// Each in ascending order.
    pub members: Vec<Vec<usize>>,
    pub of_node: Vec<usize>,
    /// The other components that each leads straight to.
    pub successors: Vec<Vec<usize>>,
}

impl Cycles {
    pub fn of(successors: &[Vec<usize>]) -> Self {
        const NONE: usize = usize::MAX;
        let predecessors = reversed(successors);
        let (mut members, mut of_node) = (Vec::new(), vec![NONE; successors.len()]);
        for root in upstream_first(0..successors.len(), successors) {
            let (mut component, mut pending) = (Vec::new(), vec![root]);
            while let Some(node) = pending.pop() {
                if of_node[node] == NONE {
                    of_node[node] = members.len();
                    component.push(node);
                    pending.extend(&predecessors[node]);
                }
            }
            component.sort();
            members.extend((!component.is_empty()).then_some(component));
        }
        let beyond = |(own, nodes): (usize, &Vec<usize>)| {
            let nexts = nodes.iter().flat_map(|node| &successors[*node]);
            nexts.map(|next| of_node[*next]).filter(|other| *other != own).collect()
        };
        let successors = members.iter().enumerate().map(beyond).collect();
        Self { members, of_node, successors }
    }

    /// Those that cannot be left.
    pub fn terminal(&self) -> impl Iterator<Item = &[usize]> {
        let all = self.members.iter().zip(&self.successors);
        all.filter(|(_, beyond)| beyond.is_empty()).map(|(members, _)| &members[..])
    }
}

/// A number for each node, which is the same for those that the `bundles` tie together.
pub fn groups(nodes: usize, bundles: impl IntoIterator<Item = Vec<usize>>) -> Vec<usize> {
    let mut neighbours = vec![Vec::new(); nodes];
    for bundle in bundles {
        for pair in bundle.windows(2) {
            neighbours[pair[0]].push(pair[1]);
            neighbours[pair[1]].push(pair[0]);
        }
    }
    Cycles::of(&neighbours).of_node
}
