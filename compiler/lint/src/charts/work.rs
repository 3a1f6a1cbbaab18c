//! The bound on the analysis. It counts work, not time, so that every machine says the same.

/// For each step and transition of a part, in each attempt at it.
const PER_ELEMENT: usize = 200;
/// On top of that, for trying every timing of a part.
pub const FOR_EVERY_TIMING: usize = 400_000;
/// On top of that, for the reduced exploration.
pub const FOR_REDUCED: usize = 10_000_000;
/// What all the parts of one body may take of those two.
pub const RESERVE: usize = 20_000_000;

pub struct OutOfWork;

/// One unit is about one look at a step, a transition or an operand.
pub struct Work {
    pub left: usize,
}

impl Work {
    pub fn spend(&mut self, amount: usize) -> Result<(), OutOfWork> {
        let left = self.left.checked_sub(amount);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(OutOfWork)
    }

    /// Gives `task` what is due for so many elements, and lends it up to `extra` of this reserve.
    pub fn lend<T>(
        &mut self,
        elements: usize,
        extra: usize,
        task: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let lent = extra.min(self.left);
        let mut work = Self { left: elements * PER_ELEMENT + lent };
        let result = task(&mut work);
        self.left -= lent.saturating_sub(work.left);
        result
    }
}
