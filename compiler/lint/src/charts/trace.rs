//! The transitions that lead to a situation, in words.

use plcc_source::Ident;
use rustc_hash::FxHashSet;

use super::explore::Exploration;
use super::net::Net;

/// How many items are shown at each end of a long list.
const SHOWN: usize = 3;

pub struct Way<'w, 'a> {
    net: &'w Net<'a>,
    /// What fires in each call.
    evolutions: Vec<Vec<usize>>,
    is_shortest: bool,
}

/// A reduced exploration moves tokens that have no bearing on the `steps`. Those are left out.
pub fn way_to<'w, 'a>(
    net: &'w Net<'a>,
    found: &Exploration,
    mut situation: usize,
    steps: impl IntoIterator<Item = usize>,
) -> Way<'w, 'a> {
    let mut bearing: FxHashSet<usize> = steps.into_iter().collect();
    let mut evolutions = Vec::new();
    while let Some((before, fired)) = &found.situations[situation].origin {
        let ends = |each: &usize| net.links[*each].from.iter().chain(&net.links[*each].to);
        let mut touched = fired.iter().flat_map(ends).flat_map(|step| net.outward(*step));
        if !found.is_reduced {
            evolutions.push(fired.clone());
        } else if touched.any(|step| bearing.contains(&step)) {
            bearing.extend(fired.iter().flat_map(|transition| net.needed(*transition)));
            evolutions.push(fired.clone());
        }
        situation = *before;
    }
    evolutions.reverse();
    Way { net, evolutions, is_shortest: !found.is_reduced }
}

impl Way<'_, '_> {
    pub fn then(mut self, fired: &[usize]) -> Self {
        self.evolutions.push(fired.to_vec());
        self
    }

    /// A help line: the advice, and then this way.
    pub fn after(&self, advice: &str) -> String {
        if self.evolutions.is_empty() {
            return advice.to_owned();
        }
        let transition = |index: &usize| {
            let transition = &self.net.chart.transitions[*index];
            format!(
                "`{}`",
                format!("{} -> {}", side(&transition.from), side(&transition.to)).trim()
            )
        };
        let way = elided(&self.evolutions, ", ", |fired| elided(fired, " with ", transition));
        let which = if self.is_shortest { "the shortest" } else { "one" };
        format!("{advice}; {which} way there is {way}")
    }
}

fn side(steps: &[Ident]) -> String {
    let names = elided(steps, ", ", Ident::to_string);
    if steps.len() > 1 { format!("({names})") } else { names }
}

fn elided<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    let join = |items: &[T]| items.iter().map(&show).collect::<Vec<_>>().join(separator);
    let hidden = items.len().saturating_sub(2 * SHOWN);
    if hidden < SHOWN {
        return join(items);
    }
    let (head, tail) = (join(&items[..SHOWN]), join(&items[SHOWN + hidden..]));
    format!("{head}{separator}[{hidden} more]{separator}{tail}")
}
