//! Calls generated code, and owns the state block that it works on.
#![allow(unsafe_code)]

use std::any::Any;
use std::fmt;
use std::slice;
use std::sync::LazyLock;

use crate::abi::{CycleFn, InitFn, header};
use crate::descriptor;
use crate::image::Area;
use crate::info::{Cause, FaultSite, ProgramInfo, Role, Shape};
use crate::literal::Temporal;

/// A program that is ready to run, whether it came from the JIT, a library or the linker.
pub struct Program {
    info: ProgramInfo,
    init: InitFn,
    cycle: CycleFn,
    /// Keeps the code in memory.
    _owner: Box<dyn Any + Send + Sync>,
}

impl Program {
    /// # Safety
    /// `address` is that of a descriptor that plcc made, and it and its code stay in place for
    /// as long as `owner` lives.
    pub unsafe fn from_descriptor(
        address: *const u8,
        owner: Box<dyn Any + Send + Sync>,
    ) -> Result<Self, String> {
        // SAFETY: every version of a descriptor opens with its size, which `size` accepts only
        // for a version whose function addresses are at these offsets.
        unsafe {
            let size = descriptor::size(slice::from_raw_parts(address, descriptor::PREFIX_SIZE))?;
            Ok(Self {
                info: descriptor::decode(slice::from_raw_parts(address, size))?,
                init: address.add(descriptor::INIT_OFFSET).cast::<InitFn>().read(),
                cycle: address.add(descriptor::CYCLE_OFFSET).cast::<CycleFn>().read(),
                _owner: owner,
            })
        }
    }

    pub fn info(&self) -> &ProgramInfo {
        &self.info
    }
}

/// One running copy of a program.
pub struct Machine<'a> {
    program: &'a Program,
    /// Words, for their alignment.
    state: Vec<u64>,
}

impl<'a> Machine<'a> {
    /// A machine with every variable at its initial value.
    pub fn new(program: &'a Program) -> Self {
        let mut state = vec![0_u64; (program.info.state_size as usize).div_ceil(8)];
        // SAFETY: the block has the size and alignment that the code was compiled for.
        unsafe { (program.init)(state.as_mut_ptr().cast()) };
        Self { program, state }
    }

    pub fn info(&self) -> &'a ProgramInfo {
        &self.program.info
    }

    pub fn state(&self) -> &[u8] {
        // SAFETY: the same memory, and any bytes are valid.
        unsafe { slice::from_raw_parts(self.state.as_ptr().cast(), self.state.len() * 8) }
    }

    /// Generated code stays inside the block whatever is written here.
    pub fn state_mut(&mut self) -> &mut [u8] {
        // SAFETY: the same memory, and any bytes are valid.
        unsafe { slice::from_raw_parts_mut(self.state.as_mut_ptr().cast(), self.state.len() * 8) }
    }

    /// Runs the tasks that are due at `now`.
    pub fn cycle(&mut self, now: i64) -> Result<(), Fault<'a>> {
        // SAFETY: as in `new`.
        let fault = unsafe { (self.program.cycle)(self.state.as_mut_ptr().cast(), now) };
        let Some(index) = fault.checked_sub(1) else { return Ok(()) };
        let value = self.state[header::FAULT_VALUE as usize / 8] as i64;
        Err(Fault {
            number: fault,
            site: self.info().fault_sites.get(index as usize).unwrap_or(&SET_BY_HOST),
            value,
            time: now,
        })
    }

    pub fn set_interval(&mut self, task: usize, interval: i64) {
        self.state[(header::task(task) + header::TASK_INTERVAL) as usize / 8] = interval as u64;
    }

    /// Sets the outputs to 0 for a stop, as generated code does for a fault.
    pub fn clear_outputs(&mut self) {
        for (offset, size) in output_ranges(self.info()) {
            self.state_mut()[offset as usize..][..size as usize].fill(0);
        }
    }
}

/// The offset and size of all that goes to 0 when a program stops: the output image, and the
/// `VAR_OUTPUT`s of its program instances.
pub fn output_ranges(info: &ProgramInfo) -> Vec<(u32, u32)> {
    let image = info.images[Area::Output as usize];
    let mut ranges = vec![(image.offset, image.size)];
    for instance in info.variables.iter().filter(|variable| variable.role == Role::Instance) {
        let Shape::Record(members) = &info.ty(instance.ty).shape else { continue };
        for output in members.iter().filter(|member| member.role == Role::Output) {
            let base = if output.absolute { 0 } else { instance.offset };
            let ty = info.ty(output.ty);
            if !matches!(ty.shape, Shape::Reference { .. }) {
                ranges.push((base + output.offset, ty.size));
            }
        }
    }
    ranges.retain(|(_, size)| *size > 0);
    ranges
}

/// A driver can stop the program by writing any number to the state's fault.
static SET_BY_HOST: LazyLock<FaultSite> = LazyLock::new(|| FaultSite {
    cause: Cause::Reference,
    text: "the host has set the state's fault".to_owned(),
    file: "<host>".to_owned(),
    line: 1,
    column: 1,
    unsigned: false,
});

/// Why a scan stopped.
#[derive(Clone, Copy, Debug)]
pub struct Fault<'a> {
    pub number: u32,
    pub site: &'a FaultSite,
    value: i64,
    time: i64,
}

impl Fault<'_> {
    /// The report for the user, as one line.
    pub fn report(&self, scan: u64) -> String {
        let FaultSite { file, line, column, .. } = self.site;
        let time = Temporal::Duration.text(self.time);
        format!("{file}:{line}:{column}: fault in scan {scan} at {time}: {self}")
    }
}

impl fmt::Display for Fault<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.site.text)?;
        match self.site.cause {
            Cause::Index | Cause::Subrange if self.site.unsigned => {
                write!(f, " (it is {})", self.value as u64)
            }
            Cause::Index | Cause::Subrange => write!(f, " (it is {})", self.value),
            _ => Ok(()),
        }
    }
}
