//! The `main` of a built executable.

mod entry;
mod options;

use std::io;

use crate::machine::{Machine, Program};
use crate::schedule::{self, WallClock};
use crate::trace::{self, Filter, Row, Rows, Sink};
use crate::{names, probe::Probe};
use entry::Driver;
use options::Options;

const USAGE_ERROR: u8 = 2;
const FAULTED: u8 = 3;

/// Gives the exit status.
fn main(program: &Program, driver: Driver, arguments: &[String]) -> u8 {
    let outcome = Options::parse(arguments).and_then(|options| match options {
        Some(options) => run(program, driver, &options),
        None => {
            print!("{}", options::HELP);
            Ok(0)
        }
    });
    outcome.unwrap_or_else(|message| {
        eprintln!("error: {message}");
        USAGE_ERROR
    })
}

fn run(program: &Program, driver: Driver, options: &Options) -> Result<u8, String> {
    let mut machine = Machine::new(program);
    let probes = names::watched(program.info(), &options.watch)?;
    let tick = schedule::tick(program.info()).unwrap_or(schedule::DEFAULT_PERIOD);
    if options.cycles.is_some_and(|cycles| cycles > schedule::most_cycles(tick)) {
        return Err("so many cycles would run past the end of the clock".to_owned());
    }
    let outcome = scan(&mut machine, driver, &probes, tick, options);
    // However the run ended, the plant is left safe. A counted run just ends, like a simulation.
    if options.cycles.is_none() || !matches!(outcome, Ok(0)) || entry::stop_requested() {
        machine.clear_outputs();
        driver.write_outputs(&mut machine);
    }
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(0),
        outcome => outcome.map_err(|error| format!("cannot write the trace: {error}")),
    }
}

fn scan(
    machine: &mut Machine<'_>,
    driver: Driver,
    probes: &[Probe],
    tick: i64,
    options: &Options,
) -> io::Result<u8> {
    let live = options.cycles.is_none();
    let traced = !live || !options.watch.is_empty() || options.rows != Rows::All;
    let mut sink: Option<Box<dyn Sink>> =
        traced.then(|| trace::standard_output(probes, live)).transpose()?;
    let mut filter = Filter::new(options.rows, probes);
    let mut clock = WallClock::new(tick);
    let mut next_time = |cycle: u64| match options.cycles {
        Some(cycles) => (cycle < cycles && !entry::stop_requested()).then(|| cycle as i64 * tick),
        None => clock.wait(entry::stop_requested),
    };

    let mut status = 0;
    let mut last: Option<(u64, i64)> = None;
    for cycle in 0.. {
        let Some(time) = next_time(cycle) else { break };
        driver.read_inputs(machine);
        match machine.cycle(time) {
            Ok(()) => driver.write_outputs(machine),
            Err(fault) => {
                eprintln!("{}", fault.report(cycle));
                status = FAULTED;
            }
        }
        last = Some((cycle, time));
        if let Some(sink) = sink.as_mut().filter(|_| filter.admits(machine.state(), false)) {
            sink.row(Row { cycle, time, state: machine.state() })?;
        }
        if status == FAULTED {
            break;
        }
    }
    if let Some(sink) = &mut sink {
        if let (Rows::Final, Some((cycle, time))) = (options.rows, last) {
            sink.row(Row { cycle, time, state: machine.state() })?;
        }
        sink.finish()?;
    }
    Ok(status)
}
