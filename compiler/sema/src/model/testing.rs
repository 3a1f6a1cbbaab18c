//! Tests, what they can do beyond Structured Text, and what coverage counts.

use plcc_source::Span;

use super::{ExprId, UnitId};

/// The variables of `setup` are the first of `unit` and of `teardown`, so all three work on one
/// instance.
pub struct Test {
    pub title: String,
    pub unit: UnitId,
    pub setup: Option<UnitId>,
    pub teardown: Option<UnitId>,
}

impl Test {
    /// In the order in which they run.
    pub fn units(&self) -> impl Iterator<Item = UnitId> + use<> {
        self.setup.into_iter().chain([self.unit]).chain(self.teardown)
    }
}

/// A statement that only tests have. Durations are in nanoseconds.
#[derive(Clone)]
pub enum Directive {
    Assert(Assertion),
    /// From here on, the body's invariant with this index is checked after each scan.
    Always(usize),
    Advance(ExprId),
    Period(ExprId),
    /// A call of an instance. It counts as a scan, but leaves the clock alone.
    Call(ExprId),
    Scan(Scan),
    MockInstance(UnitId, ExprId),
    /// With the value that it is to give.
    MockFunction(UnitId, ExprId),
}

#[derive(Clone)]
pub struct Scan {
    /// `None` for one scan.
    pub duration: Option<ExprId>,
    /// Ends the scans, and must do so within the duration.
    pub until: Option<Assertion>,
    /// What one scan does. If there are none, it cycles the configuration.
    pub calls: Vec<ExprId>,
}

#[derive(Clone)]
pub struct Assertion {
    /// Each is worked out once, and kept for the report.
    pub values: Vec<ExprId>,
    /// In terms of the kept values.
    pub holds: ExprId,
    pub headline: String,
    /// The report of a failure: what stands before each value.
    pub words: Vec<String>,
    pub span: Span,
}

#[derive(Default)]
pub struct Coverage {
    pub counters: u32,
    pub points: Vec<Point>,
}

/// A part of the user's code that a test may reach.
pub struct Point {
    pub unit: UnitId,
    pub span: Span,
    pub kind: PointKind,
    /// It was reached as often as these add up to.
    pub counters: Vec<u32>,
}

#[derive(Clone, PartialEq)]
pub enum PointKind {
    Unit,
    Line,
    /// One way out of a decision. The ways of one follow each other, numbered from 0.
    Branch(u32),
    Rung,
    Step {
        name: String,
    },
    Transition {
        name: String,
    },
}
