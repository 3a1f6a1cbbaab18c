//! The changes of one variable, in bounded memory.
//!
//! Changes are kept one by one until there are too many. Then those that share a bucket of time
//! are merged, with their extremes, so that no short pulse is lost. The buckets widen as needed.

/// Over twice the columns of the plot, so that a bucket is never wider than one of them.
const MOST_CHANGES: usize = 2048;

#[derive(Clone)]
pub enum Value {
    /// Always finite.
    Level(f64),
    Label(String),
}

/// One change, or several that are too close together to tell apart.
#[derive(Clone)]
pub struct Change {
    pub time: i64,
    /// What holds afterwards.
    pub value: Value,
    /// The lowest and the highest of the levels that were taken.
    pub extremes: Option<(f64, f64)>,
    /// Whether a label came and went.
    pub hides_label: bool,
}

impl Change {
    fn absorb(&mut self, later: &Self) {
        self.hides_label |= later.hides_label || matches!(self.value, Value::Label(_));
        self.extremes = match (self.extremes, later.extremes) {
            (Some(one), Some(other)) => Some((one.0.min(other.0), one.1.max(other.1))),
            (one, other) => one.or(other),
        };
        self.value.clone_from(&later.value);
    }
}

#[derive(Default)]
pub struct History {
    changes: Vec<Change>,
    /// A bucket is 2 to this power nanoseconds wide.
    bucket_bits: u32,
}

impl History {
    pub fn push(&mut self, time: i64, value: Value) {
        let extremes = match value {
            Value::Level(level) => Some((level, level)),
            Value::Label(_) => None,
        };
        let change = Change { time, value, extremes, hides_label: false };
        match self.changes.last_mut() {
            Some(last) if (last.time ^ time) >> self.bucket_bits == 0 => last.absorb(&change),
            _ => self.changes.push(change),
        }
        while self.changes.len() > MOST_CHANGES {
            self.bucket_bits += 1;
            self.changes = self.merged(|time| time >> self.bucket_bits);
        }
    }

    /// The changes, with one for all those in the same bucket.
    pub fn merged(&self, bucket: impl Fn(i64) -> i64) -> Vec<Change> {
        let mut changes = self.changes.clone();
        changes.dedup_by(|later, earlier| {
            let together = bucket(later.time) == bucket(earlier.time);
            if together {
                earlier.absorb(later);
            }
            together
        });
        changes
    }
}
