//! Orders things so that each comes after what it needs.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// Every node once. An edge that closes a cycle is ignored: the caller finds it as a need that
/// has not been met yet, and can say what that means.
pub fn dependencies_first<T: Copy + Eq + Hash>(
    nodes: impl IntoIterator<Item = T>,
    mut needs: impl FnMut(T) -> Vec<T>,
) -> Vec<T> {
    let mut order = Vec::new();
    let mut seen = FxHashSet::default();
    for root in nodes {
        if !seen.insert(root) {
            continue;
        }
        let mut path = vec![(root, needs(root).into_iter())];
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|need| seen.insert(*need)) {
                Some(need) => path.push((need, needs(need).into_iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}
