//! The boundary with C: the entry point, the user's I/O driver, and signals.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::machine::{Machine, Program};

type Hook = Option<unsafe extern "C" fn(state: *mut u8)>;

/// The user's C functions that move the images to and from the hardware.
#[derive(Clone, Copy)]
pub struct Driver {
    read: Hook,
    write: Hook,
}

impl Driver {
    pub fn read_inputs(self, machine: &mut Machine<'_>) {
        call(self.read, machine);
    }

    pub fn write_outputs(self, machine: &mut Machine<'_>) {
        call(self.write, machine);
    }
}

fn call(hook: Hook, machine: &mut Machine<'_>) {
    if let Some(hook) = hook {
        // SAFETY: the driver was compiled against the header of this very program.
        unsafe { hook(machine.state_mut().as_mut_ptr()) }
    }
}

static STOP: AtomicBool = AtomicBool::new(false);

pub fn stop_requested() -> bool {
    STOP.load(Ordering::Relaxed)
}

extern "C" fn request_stop(_signal: c_int) {
    STOP.store(true, Ordering::Relaxed);
}

unsafe extern "C" {
    fn signal(number: c_int, handler: extern "C" fn(c_int)) -> usize;
}

/// SIGHUP, SIGINT, SIGPIPE and SIGTERM: each would otherwise leave the outputs as they were.
const STOP_SIGNALS: [c_int; 4] = [1, 2, 13, 15];

/// Called by the `main` that `plcc build` generates.
///
/// # Safety
/// The arguments are those of a C `main`, the program's descriptor, and its driver or nulls.
#[cfg_attr(plcc_executable, unsafe(no_mangle))]
#[cfg_attr(not(plcc_executable), allow(dead_code))]
pub unsafe extern "C" fn plcc_main(
    argc: c_int,
    argv: *const *const c_char,
    descriptor: *const u8,
    read: Hook,
    write: Hook,
) -> c_int {
    // SAFETY: the caller's promise; the code is part of this executable, and the signal handler
    // only stores to an atomic.
    let (arguments, program) = unsafe {
        for number in STOP_SIGNALS {
            signal(number, request_stop);
        }
        let word = |index: usize| CStr::from_ptr(*argv.add(index)).to_string_lossy().into_owned();
        let arguments: Vec<String> = (1..argc as usize).map(word).collect();
        (arguments, Program::from_descriptor(descriptor, Box::new(())))
    };
    let program = program.expect("the runtime and the program come from one plcc");
    super::main(&program, Driver { read, write }, &arguments).into()
}
