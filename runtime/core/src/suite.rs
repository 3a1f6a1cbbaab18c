//! The contract between compiled tests and the host that runs them. It never leaves the process,
//! so it has no version.
//!
//! A program of tests has no cycle of its own. Its cycle function takes the number of a routine
//! in place of the time, and a failure is a fault.

use std::collections::HashMap;

/// The function that tests call: `i64 hook(state, Hook, i64 first, i64 second)`.
pub const HOOK_SYMBOL: &str = "plcc.test_hook";

/// What a test asks of its host. A negative answer is a refusal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hook {
    /// Moves the clock on by `first`.
    Advance,
    /// Makes `first` the time between scans.
    Period,
    /// The number of scans that last for `first`.
    ScansFor,
    /// The number of scans that start within `first`.
    ScansWithin,
    /// Gives a scan its own loop budget and, if `first` is 1, its own time.
    BeginScan,
    /// Refused once the test has run for too long.
    EndScan,
    /// These three are about the unit `first`: the function, or its instance at offset `second`.
    Mock,
    /// 1 if it is mocked, and then the call has been counted.
    Intercept,
    Calls,
}

impl Hook {
    pub const ALL: [Self; 9] = [
        Self::Advance,
        Self::Period,
        Self::ScansFor,
        Self::ScansWithin,
        Self::BeginScan,
        Self::EndScan,
        Self::Mock,
        Self::Intercept,
        Self::Calls,
    ];
}

/// What the byte of an `ASSERT_ALWAYS` holds once it has been reached, and once it has been checked.
pub const ARMED: u8 = 1;
pub const CHECKED: u8 = 2;

#[derive(Default)]
pub struct Suite {
    pub tests: Vec<TestInfo>,
    /// For the number of an assertion's fault, the values to report.
    pub evidence: HashMap<u32, Vec<Evidence>>,
    /// Where the variables of the running test are.
    pub instance: u32,
    /// Where the coverage's 64-bit counters are, and their number.
    pub counters: (u32, u32),
    pub loop_budget: i64,
}

pub struct TestInfo {
    /// The routines to run in turn, up to the first that fails.
    pub routines: Vec<u32>,
    pub teardown: Option<u32>,
    /// The type of its variables.
    pub ty: u32,
    pub scans_configuration: bool,
    /// The byte of each `ASSERT_ALWAYS`, and the fault to report if it is never checked.
    pub invariants: Vec<(u32, u32)>,
    pub teardown_invariants: Vec<(u32, u32)>,
}

/// A value in the state block, and the words before it.
pub struct Evidence {
    pub words: String,
    pub ty: u32,
    pub offset: u32,
}
