//! The power on a wire, as a product of factors. Wires that branch share the start of their
//! product, so where they meet again it is factored out, as a person would write it.

use plcc_syntax::ast::{BinaryOp, ExprId};

use super::nodes::Nodes;

/// The last factor of a product, or `None` for the rail.
pub type Power = Option<usize>;

struct Factor {
    before: Power,
    expr: ExprId,
    /// How many factors the product has, and how many contacts they hold.
    depth: usize,
    size: usize,
}

#[derive(Default)]
pub struct Products {
    factors: Vec<Factor>,
}

impl Products {
    /// `power AND expr`, where the expression holds `size` contacts.
    pub fn and(&mut self, power: Power, expr: ExprId, size: usize) -> Power {
        self.factors.push(Factor {
            before: power,
            expr,
            depth: self.depth(power) + 1,
            size: self.size(power) + size,
        });
        Some(self.factors.len() - 1)
    }

    fn depth(&self, power: Power) -> usize {
        power.map_or(0, |last| self.factors[last].depth)
    }

    pub fn size(&self, power: Power) -> usize {
        power.map_or(0, |last| self.factors[last].size)
    }

    /// The factors after `start`, from the last to the first.
    fn since(&self, start: Power, power: Power) -> impl Iterator<Item = usize> {
        std::iter::successors(power, |last| self.factors[*last].before)
            .take_while(move |factor| Some(*factor) != start)
    }

    /// The product of the factors after `start`, if there are any.
    pub fn expr(&self, start: Power, power: Power, nodes: &mut Nodes<'_>) -> Option<ExprId> {
        let mut factors: Vec<ExprId> =
            self.since(start, power).map(|factor| self.factors[factor].expr).collect();
        factors.reverse();
        nodes.join(BinaryOp::And, &factors)
    }

    fn shared(&self, mut a: Power, mut b: Power) -> Power {
        while a != b {
            let deeper = if self.depth(a) > self.depth(b) { &mut a } else { &mut b };
            *deeper = deeper.and_then(|last| self.factors[last].before);
        }
        a
    }

    /// The OR of at least one power.
    pub fn any(&mut self, powers: &[Power], nodes: &mut Nodes<'_>) -> Power {
        let start = powers[1..].iter().fold(powers[0], |start, power| self.shared(start, *power));
        if powers.iter().all(|power| *power == start) {
            return start;
        }
        // Branches that go on together for a while are merged first.
        let mut branches: Vec<(Power, Power)> =
            powers.iter().map(|power| (self.since(start, *power).last(), *power)).collect();
        branches.sort();
        let (mut terms, mut size) = (Vec::new(), 0);
        for branch in branches.chunk_by(|a, b| a.0 == b.0) {
            let merged =
                self.any(&branch.iter().map(|(_, power)| *power).collect::<Vec<Power>>(), nodes);
            size += self.size(merged) - self.size(start);
            terms.push(self.expr(start, merged, nodes).unwrap_or_else(|| nodes.truth(true)));
        }
        nodes.any(&terms).and_then(|sum| self.and(start, sum, size))
    }
}
