use std::io;

use plcc_host::inputs::{Inputs, parse_setting};
use plcc_host::simulate::{Plan, run};
use plcc_host::timing::TimingDiagram;
use plcc_runtime::machine::Machine;
use plcc_runtime::trace::{Csv, Row, Rows, Sink};

use crate::fixture::{INFO, PROGRAM, TICK, probes};

/// The rows of the trace, and the report of any fault.
fn trace(table: &str, set: &[&str], watch: &str, cycles: u64, rows: Rows) -> (String, String) {
    let inputs = &Inputs::parse(table, &INFO, TICK).unwrap();
    let settings: Vec<_> = set.iter().map(|text| parse_setting(&INFO, text).unwrap()).collect();
    let (probes, mut csv) = (&probes(watch), Vec::new());
    let plan = Plan { cycles, tick: TICK, inputs, settings: &settings, probes, rows };
    let sink: Box<dyn Sink> = Box::new(Csv::new(probes, &mut csv).unwrap());
    let stop = run(&mut Machine::new(&PROGRAM), &plan, &mut [sink]).unwrap();
    let rows = String::from_utf8(csv).unwrap().split_once('\n').unwrap().1.to_owned();
    (rows, stop.map(|(scan, fault)| fault.report(scan)).unwrap_or_default())
}

#[test]
fn a_setting_wins_over_the_first_row_only() {
    let (rows, _) = trace("cycle,n\n0,1\n2,3\n", &["n=7"], "n", 3, Rows::All);
    assert_eq!(rows, "0,T#0s,7\n1,T#10ms,7\n2,T#20ms,3\n");
}

#[test]
fn a_row_is_written_once_before_its_scan() {
    let (rows, _) = trace("cycle,scans\n1,100\n", &[], "scans", 3, Rows::All);
    assert_eq!(rows, "0,T#0s,1\n1,T#10ms,101\n2,T#20ms,102\n");
}

#[test]
fn rows_can_be_chosen() {
    let table = "cycle,n\n2,5\n";
    assert_eq!(trace(table, &[], "n", 9, Rows::Changes).0, "0,T#0s,0\n2,T#20ms,5\n");
    assert_eq!(trace(table, &[], "scans", 1001, Rows::Final).0, "1000,T#10s,1001\n");
    assert_eq!(trace(table, &[], "n", 0, Rows::Final).0, "");
}

#[test]
fn the_row_of_a_fault_is_always_shown() {
    for rows in [Rows::All, Rows::Changes, Rows::Final] {
        let (rows, report) = trace("cycle,trip\n2,TRUE\n", &[], "n", 9, rows);
        assert!(rows.ends_with("2,T#20ms,0\n"), "{rows}");
        assert_eq!(report, "plant.st:3:7: fault in scan 2 at T#20ms: division by zero");
    }
}

#[test]
fn a_closed_pipe_does_not_cut_off_the_other_sinks() {
    struct Closed;
    impl Sink for Closed {
        fn row(&mut self, _: Row<'_>) -> io::Result<()> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        fn finish(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let (inputs, probes, mut svg) = (&Inputs::default(), &probes("n"), Vec::new());
    let plan = Plan { cycles: 5, tick: TICK, inputs, settings: &[], probes, rows: Rows::All };
    let diagram: Box<dyn Sink> = Box::new(TimingDiagram::new(probes, TICK, &mut svg));
    let outcome = run(&mut Machine::new(&PROGRAM), &plan, &mut [Box::new(Closed), diagram]);
    assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::BrokenPipe);
    assert!(svg.ends_with(b"</svg>\n"));
}
