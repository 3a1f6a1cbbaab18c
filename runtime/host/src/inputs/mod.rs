//! Input tables: which variables to write before which scan.
//!
//! Tables come from spreadsheets and editors in many countries, so every spelling with one
//! reading is taken. One with two readings is an error, never a guess.
//!
//! `layout` finds the header and the separator, `records` splits the lines into cells, `header`
//! binds the columns to variables, `cell` reads one value, and `rows` puts the values in order.

mod cell;
mod error;
mod header;
mod layout;
mod records;
mod rows;

use std::ops::Range;

use plcc_runtime::info::ProgramInfo;
use plcc_runtime::probe::Probe;

use cell::DecimalMarks;
pub use error::TableError;
use header::Header;
use layout::Layout;
use records::{Cell, Records};

/// A table that has been checked against a program. The default one writes nothing.
#[derive(Debug, Default)]
pub struct Inputs {
    probes: Vec<Probe>,
    /// In the order of their scans.
    writes: Vec<Write>,
    /// The bytes of all the values, end to end.
    values: Vec<u8>,
    last_cycle: Option<u64>,
}

#[derive(Clone, Debug)]
struct Write {
    cycle: u64,
    probe: usize,
    value: Range<usize>,
}

impl Inputs {
    /// Reads a table whose lines end in `\n`, for scans that are `tick` nanoseconds apart.
    pub fn parse(text: &str, info: &ProgramInfo, tick: i64) -> Result<Self, Vec<TableError>> {
        let layout = Layout::find(text).map_err(|error| vec![error])?;
        let header = Header::read(&mut Records::new(&layout), info)?;
        rows::read(&layout, header, tick.max(1))
    }

    /// The scan of the last row, if there are any rows.
    pub fn last_cycle(&self) -> Option<u64> {
        self.last_cycle
    }

    pub(crate) fn playback(&self) -> Playback<'_> {
        Playback { inputs: self, pending: &self.writes }
    }
}

/// The writes of a table that are still to come.
pub(crate) struct Playback<'a> {
    inputs: &'a Inputs,
    pending: &'a [Write],
}

impl Playback<'_> {
    /// Makes the pending writes up to those of this scan.
    #[inline]
    pub fn write_row(&mut self, cycle: u64, state: &mut [u8]) {
        while let [write, rest @ ..] = self.pending
            && write.cycle <= cycle
        {
            self.inputs.probes[write.probe].store(&self.inputs.values[write.value.clone()], state);
            self.pending = rest;
        }
    }
}

/// Reads the `NAME=VALUE` of `--set`. The value is spelled as in a table with commas.
pub fn parse_setting(info: &ProgramInfo, setting: &str) -> Result<(Probe, Vec<u8>), String> {
    let cells = setting.split_once('=').map(|(name, value)| (Cell::bare(name), Cell::bare(value)));
    let Some((name, value)) = cells.filter(|(name, _)| !name.is_empty()) else {
        return Err(format!("{} is not NAME=VALUE, as in `start=TRUE`", error::quote(setting)));
    };
    let probe = plcc_runtime::names::writable(info, name.text())?;
    if value.is_empty() {
        let name = error::quote(name.text());
        return Err(format!("{name} has no value after the `=`; an empty string is `''`"));
    }
    match cell::parse(&probe.ty, &value, DecimalMarks::for_separator(b',')) {
        Ok(bytes) => Ok((probe, bytes)),
        Err(why) => Err(error::refusal(name.text(), value.text(), &why)),
    }
}
