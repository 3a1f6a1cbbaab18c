//! The kinds of file that a trace can be written to.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use plcc_host::timing::TimingDiagram;
use plcc_host::vcd::Vcd;
use plcc_runtime::probe::Probe;
use plcc_runtime::trace::{Csv, Sink};

use crate::failure::{Failure, Outcome};
use crate::files::extension;

#[derive(Clone, Copy, PartialEq)]
pub enum TraceFormat {
    Csv,
    Vcd,
    Svg,
}

impl TraceFormat {
    pub fn of(path: &Path) -> Outcome<Self> {
        match extension(path).as_str() {
            "csv" => Ok(Self::Csv),
            "vcd" => Ok(Self::Vcd),
            "svg" => Ok(Self::Svg),
            _ => Err(Failure::Usage(format!(
                "a trace file ends in .csv, .vcd or .svg, and `{}` does not",
                path.display()
            ))),
        }
    }

    /// The time of every row is a multiple of `tick`.
    pub fn sink<'a>(
        self,
        probes: &'a [Probe],
        tick: i64,
        file: File,
    ) -> io::Result<Box<dyn Sink + 'a>> {
        Ok(match self {
            Self::Csv => Box::new(Csv::new(probes, BufWriter::new(file))?),
            Self::Vcd => Box::new(Vcd::new(probes, tick, file)?),
            Self::Svg => Box::new(TimingDiagram::new(probes, tick, file)),
        })
    }
}
