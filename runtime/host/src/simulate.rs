//! Scans a program on a virtual clock, as fast as the machine goes.

use std::io;

use plcc_runtime::machine::{Fault, Machine};
use plcc_runtime::probe::Probe;
use plcc_runtime::schedule;
use plcc_runtime::trace::{Filter, Row, Rows, Sink};

use crate::inputs::Inputs;

/// What to run, and what to show of it.
pub struct Plan<'a> {
    pub cycles: u64,
    /// The time between two scans, in nanoseconds.
    pub tick: i64,
    pub inputs: &'a Inputs,
    /// Written once, after the table's row for scan 0, so that they win over it.
    pub settings: &'a [(Probe, Vec<u8>)],
    /// The variables whose changes count for [`Rows::Changes`].
    pub probes: &'a [Probe],
    pub rows: Rows,
}

/// Runs the plan and finishes every sink. Gives the scan and the fault that stopped the program,
/// if one did; the row of that scan is always shown.
pub fn run<'a>(
    machine: &mut Machine<'a>,
    plan: &Plan<'_>,
    sinks: &mut [Box<dyn Sink + '_>],
) -> io::Result<Option<(u64, Fault<'a>)>> {
    let mut outcome = scan(machine, plan, sinks);
    // One sink that fails, such as a closed pipe, must not leave the file of another cut off.
    for sink in sinks {
        let finished = sink.finish();
        outcome = outcome.and_then(|stop| finished.map(|()| stop));
    }
    outcome
}

fn scan<'a>(
    machine: &mut Machine<'a>,
    plan: &Plan<'_>,
    sinks: &mut [Box<dyn Sink + '_>],
) -> io::Result<Option<(u64, Fault<'a>)>> {
    if plan.tick <= 0 || plan.cycles > schedule::most_cycles(plan.tick) {
        let message = "the scans do not fit on the clock";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    let mut playback = plan.inputs.playback();
    playback.write_row(0, machine.state_mut());
    for (probe, bytes) in plan.settings {
        probe.store(bytes, machine.state_mut());
    }

    let mut filter = Filter::new(plan.rows, plan.probes);
    for cycle in 0..plan.cycles {
        playback.write_row(cycle, machine.state_mut());
        let time = cycle as i64 * plan.tick;
        if let Err(fault) = machine.cycle(time) {
            show(Row { cycle, time, state: machine.state() }, sinks)?;
            return Ok(Some((cycle, fault)));
        }
        if filter.admits(machine.state(), cycle + 1 == plan.cycles) {
            show(Row { cycle, time, state: machine.state() }, sinks)?;
        }
    }
    Ok(None)
}

fn show(row: Row<'_>, sinks: &mut [Box<dyn Sink + '_>]) -> io::Result<()> {
    sinks.iter_mut().try_for_each(|sink| sink.row(row))
}
