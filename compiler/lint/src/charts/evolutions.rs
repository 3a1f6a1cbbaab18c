//! The sets of transitions that can fire in one call.
//!
//! Of two rivals only one is let fire, even if their conditions overlap. The overlap gets its own
//! warning, and the second token would only cause more.

use super::net::Net;
use super::work::{OutOfWork, Work};

/// What has been decided for some of the transitions.
#[derive(Clone, Default)]
struct Choice {
    fired: Vec<usize>,
    /// What their conditions must be for that.
    outcomes: Vec<(usize, bool)>,
    /// Those that do not fire, either for their condition or because a later rival does.
    passed_over: Vec<usize>,
}

/// Each set of the `enabled` that can fire while the rest do not, but for the empty one. They must
/// come in the order of their priorities. One that `may_lag` need not fire when it can.
pub fn evolutions(
    net: &Net<'_>,
    active: &[usize],
    enabled: &[usize],
    may_lag: impl Fn(usize) -> bool,
    work: &mut Work,
) -> Result<Vec<Vec<usize>>, OutOfWork> {
    let enabled = not_barred_by_flags(net, active, enabled, work)?;
    let mut choices = vec![Choice::default()];
    for (position, &transition) in enabled.iter().enumerate() {
        work.spend(enabled.len() - position)?;
        let has_rival = enabled[position..].iter().any(|later| net.are_rivals(transition, *later));
        for mut choice in std::mem::take(&mut choices) {
            work.spend(1 + choice.outcomes.len())?;
            if choice.fired.iter().any(|fired| net.shared_step(*fired, transition).is_some()) {
                choices.push(choice);
                continue;
            }
            choice.outcomes.push((transition, true));
            if net.can_be(&choice.outcomes, active, work)? {
                let mut firing = choice.clone();
                firing.fired.push(transition);
                choices.push(firing);
            }
            choice.outcomes.pop();
            if may_lag(transition) {
                choices.push(choice);
            } else if has_rival {
                choice.passed_over.push(transition);
                choices.push(choice);
            } else if position + 1 < enabled.len() || !choice.fired.is_empty() {
                choice.outcomes.push((transition, false));
                choices.extend(net.can_be(&choice.outcomes, active, work)?.then_some(choice));
            }
        }
    }
    let mut sets = Vec::new();
    for Choice { fired, mut outcomes, mut passed_over } in choices {
        work.spend(passed_over.len() * fired.len())?;
        passed_over.retain(|idle| !fired.iter().any(|other| net.are_rivals(*idle, *other)));
        outcomes.extend(passed_over.iter().map(|idle| (*idle, false)));
        if !fired.is_empty() && (passed_over.is_empty() || net.can_be(&outcomes, active, work)?) {
            sets.push(fired);
        }
    }
    // The way to a situation is easier to follow if little happens at once.
    sets.sort_by_key(Vec::len);
    Ok(sets)
}

/// It is cheaper to rule these out once than for each choice of the others.
fn not_barred_by_flags(
    net: &Net<'_>,
    active: &[usize],
    enabled: &[usize],
    work: &mut Work,
) -> Result<Vec<usize>, OutOfWork> {
    let mut open = Vec::new();
    for &transition in enabled {
        if net.guards[transition].flags.is_empty()
            || net.can_be(&[(transition, true)], active, work)?
        {
            open.push(transition);
        }
    }
    Ok(open)
}
