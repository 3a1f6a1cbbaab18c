//! The door through which compiled tests reach their host.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::{ptr, slice};

use plcc_runtime::suite::{HOOK_SYMBOL, Hook};

use super::bench::Bench;

thread_local! {
    /// The bench of the test that this thread is running.
    static BENCH: Cell<*mut Bench<'static>> = const { Cell::new(ptr::null_mut()) };
}

/// What the JIT is to link tests with.
pub fn symbol() -> (&'static str, *const u8) {
    (HOOK_SYMBOL, hook as *const u8)
}

/// Runs compiled code, whose requests go to `bench`.
pub fn serving<T>(bench: &mut Bench<'_>, run: impl FnOnce() -> T) -> T {
    BENCH.set(ptr::from_mut(bench).cast());
    let result = run();
    BENCH.set(ptr::null_mut());
    result
}

unsafe extern "C" fn hook(state: *mut u8, request: u32, first: i64, second: i64) -> i64 {
    // SAFETY: `serving` holds the only borrow of the bench for as long as the pointer is set.
    let Some(bench) = (unsafe { BENCH.get().as_mut() }) else { return -1 };
    // SAFETY: compiled code passes its own state block, and leaves it alone until this returns.
    let state = unsafe { slice::from_raw_parts_mut(state, bench.state_size) };
    Hook::ALL
        .get(request as usize)
        .and_then(|hook| bench.answer(*hook, first, second, state))
        .unwrap_or(-1)
}
