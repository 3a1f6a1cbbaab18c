//! The `main` of a built executable.

mod entry;
mod options;

use std::io::{self, Write};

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
            let _ = io::stdout().write_all(options::HELP.as_bytes());
            Ok(0)
        }
    });
    outcome.unwrap_or_else(|message| {
        say(&format!("error: {message}"));
        USAGE_ERROR
    })
}

fn run(program: &Program, driver: Driver, options: &Options) -> Result<u8, String> {
    let machine = Machine::new(program);
    let probes = names::watched(program.info(), &options.watch)?;
    let tick = schedule::tick(program.info()).unwrap_or(schedule::DEFAULT_PERIOD);
    if options.cycles.is_some_and(|cycles| cycles > schedule::most_cycles(tick)) {
        return Err("so many cycles would run past the end of the clock".to_owned());
    }
    let mut plant = Plant { machine, driver, faulted: false };
    let outcome = scan(&mut plant, &probes, tick, options);
    match outcome {
        _ if plant.faulted => Ok(FAULTED),
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the trace: {error}"))
        }
        _ => Ok(0),
    }
}

/// A program together with its I/O.
struct Plant<'a> {
    machine: Machine<'a>,
    driver: Driver,
    faulted: bool,
}

impl Plant<'_> {
    fn cycle(&mut self, cycle: u64, time: i64) {
        self.driver.read_inputs(&mut self.machine);
        let outcome = self.machine.cycle(time);
        // A fault has set the outputs to 0. They go out before the report, which may block.
        self.driver.write_outputs(&mut self.machine);
        if let Err(fault) = outcome {
            self.faulted = true;
            say(&fault.report(cycle));
        }
    }

    fn switch_off(&mut self) {
        self.machine.clear_outputs();
        self.driver.write_outputs(&mut self.machine);
    }
}

fn scan(plant: &mut Plant<'_>, probes: &[Probe], tick: i64, options: &Options) -> io::Result<()> {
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

    let mut written = Ok(());
    let mut last: Option<(u64, i64)> = None;
    for cycle in 0.. {
        let Some(time) = next_time(cycle) else { break };
        plant.cycle(cycle, time);
        last = Some((cycle, time));
        if plant.faulted {
            break;
        }
        let state = plant.machine.state();
        if let Some(sink) = sink.as_mut().filter(|_| filter.admits(state, false)) {
            written = sink.row(Row { cycle, time, state });
            if written.is_err() {
                break;
            }
        }
    }

    // The last row shows the last scan, and not the outputs at 0 that follow it.
    let last = last.filter(|_| plant.faulted || options.rows == Rows::Final);
    let last = last.map(|(cycle, time)| (cycle, time, plant.machine.state().to_vec()));
    // A run that is cut short leaves the plant safe. A counted run just ends, like a simulation.
    if !plant.faulted && (written.is_err() || entry::stop_requested()) {
        plant.switch_off();
    }
    written?;
    let Some(sink) = &mut sink else { return Ok(()) };
    if let Some((cycle, time, state)) = &last {
        sink.row(Row { cycle: *cycle, time: *time, state })?;
    }
    sink.finish()
}

/// Unlike `eprintln!`, this does not abort if nobody reads standard error any more.
fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
