//! A partial-order reduction, for parts with too many timings to try them all.
//!
//! A selection is *quiet* if it tests no other step's flag, and changes none that is tested. When
//! it fires makes no difference to where the other tokens can go. So if all its steps are active it
//! is fired first and alone, and parallel branches add up instead of multiplying.
//!
//! That forgets how fast the branches are. It can only allow more than the chart does, so a step
//! that is not reached this way cannot be reached at all.

use rustc_hash::FxHashSet;

use super::graph;
use super::net::Net;

pub struct Reduction {
    /// For each step, whether it matters in which call it becomes active.
    watched: Vec<bool>,
    /// For each selection.
    quiet: Vec<bool>,
    /// For each selection, how many of its transitions can fire at all.
    sizes: Vec<usize>,
    /// For each step, how far downstream it is.
    depth: Vec<usize>,
}

impl Reduction {
    pub fn of(net: &Net<'_>) -> Self {
        let steps = net.chart.steps.len();
        let live = || (0..net.links.len()).filter(|transition| net.guards[*transition].can_hold);
        let tests_flags = |transition: usize| net.tested(transition).next().is_some();
        let mut watched = vec![false; steps];
        for transition in live().filter(|transition| tests_flags(*transition)) {
            net.tested(transition).for_each(|step| watched[step] = true);
            if let [waiting] = net.links[transition].from[..] {
                watched[waiting] = true;
            }
        }
        let flags = |steps: &[usize]| -> FxHashSet<usize> {
            steps.iter().flat_map(|step| net.outward(*step)).filter(|step| watched[*step]).collect()
        };
        let (mut quiet, mut sizes) = (vec![true; net.links.len()], vec![0; net.links.len()]);
        for transition in live() {
            let (link, selection) = (&net.links[transition], net.selection[transition]);
            // Whether such a one holds others back depends on when its last token arrives.
            let is_ranked_convergence = link.from.len() > 1 && link.priority.is_some();
            quiet[selection] &= !tests_flags(transition)
                && !is_ranked_convergence
                && flags(&link.from) == flags(&link.to);
            sizes[selection] += 1;
        }
        let initial = (0..steps).filter(|step| net.is_initial(*step));
        let order = graph::upstream_first(initial.chain(0..steps), &net.successors);
        let mut depth = vec![0; steps];
        order.into_iter().enumerate().for_each(|(position, step)| depth[step] = position);
        Self { watched, quiet, sizes, depth }
    }

    pub fn is_quiet(&self, net: &Net<'_>, transition: usize) -> bool {
        self.quiet[net.selection[transition]]
    }

    /// Whether its tokens may have been brought here earlier than they really come.
    pub fn may_lag(&self, net: &Net<'_>, transition: usize) -> bool {
        net.links[transition].from.iter().any(|step| !self.watched[*step])
            || net.links[transition].from.len() > 1
    }

    /// The transitions of a selection that can go first. One in the sequence `focus` is preferred,
    /// and then the one furthest upstream, since that may run into a token ahead of it.
    pub fn first_to_fire<'e>(
        &self,
        net: &Net<'_>,
        active: &[usize],
        enabled: &'e [usize],
        focus: Option<usize>,
    ) -> Option<&'e [usize]> {
        // Tokens of a stream would merge, where they may really stay apart.
        let is_jammed = |transition: &usize| {
            let is_taken = |step| net.streamed.contains(step) && active.binary_search(step).is_ok();
            net.links[*transition].to.iter().any(is_taken)
        };
        let ready = enabled.chunk_by(|a, b| net.selection[*a] == net.selection[*b]).filter(|all| {
            let selection = net.selection[all[0]];
            self.quiet[selection]
                && self.sizes[selection] == all.len()
                && !all.iter().any(is_jammed)
        });
        let placed = ready.filter_map(|all| Some((all, *net.links[all[0]].from.first()?)));
        let best = placed.min_by_key(|(_, at)| (Some(net.sequence[*at]) != focus, self.depth[*at]));
        best.map(|(all, _)| all)
    }
}
