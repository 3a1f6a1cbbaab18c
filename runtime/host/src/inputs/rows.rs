//! Turns the rows under the header into writes, in the order of their scans.

use plcc_runtime::info::Kind;
use plcc_runtime::literal::Temporal;
use plcc_runtime::schedule;

use super::cell::{self, DecimalMarks};
use super::error::{MOST_ERRORS, TableError, quote, refusal};
use super::header::{Header, Key};
use super::layout::Layout;
use super::records::{Cell, Record, Records};
use super::{Inputs, Write};

pub fn read(layout: &Layout<'_>, header: Header, tick: i64) -> Result<Inputs, Vec<TableError>> {
    let mut reader = Reader {
        header: &header,
        tick,
        marks: survey_decimal_marks(layout, &header),
        inputs: Inputs::default(),
        previous: None,
        latest: vec![None; header.probes.len()],
        errors: Vec::new(),
    };
    for record in Records::new(layout).skip(1) {
        reader.row(&record);
        if reader.errors.len() >= MOST_ERRORS {
            break;
        }
    }
    let Reader { inputs, errors, .. } = reader;
    if errors.is_empty() { Ok(Inputs { probes: header.probes, ..inputs }) } else { Err(errors) }
}

/// A pass of its own, since the last row may settle how the first is read.
fn survey_decimal_marks(layout: &Layout<'_>, header: &Header) -> DecimalMarks {
    let mut marks = DecimalMarks::for_separator(layout.separator);
    for record in Records::new(layout).skip(1) {
        for (column, cell) in record.cells.iter().enumerate() {
            let kind = match header.variable(column) {
                Some(probe) => header.probes[probe].ty.simple.kind,
                None if header.key == Key::Time => Kind::Duration,
                None => Kind::Unsigned,
            };
            cell::observe(kind, cell, &mut marks);
        }
    }
    marks
}

struct Reader<'a> {
    header: &'a Header,
    tick: i64,
    marks: DecimalMarks,
    inputs: Inputs,
    /// The line and the time of the row before.
    previous: Option<(usize, i128)>,
    /// For each variable, its latest write and the line of that.
    latest: Vec<Option<(usize, Write)>>,
    errors: Vec<TableError>,
}

impl Reader<'_> {
    fn row(&mut self, record: &Record) {
        let Record { line, cells, broken } = record;
        let header = self.header;
        if let Some((text, why)) = broken {
            let column = cells.len();
            return self.report(*line, column, refusal(&header.heading(column), text, why));
        }
        let filled = || cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
        if filled().next().is_none() {
            return;
        }
        let headless = |column| column != header.key_column && header.variable(column).is_none();
        // The other cells of such a row may be under the wrong headings, so they are not read.
        if let Some((column, cell)) = filled().find(|(column, _)| headless(*column)) {
            let message = format!(
                "{} is under no heading; add one or remove the cell, \
                 and put a value that holds the separator in double quotes",
                quote(cell.text())
            );
            return self.report(*line, column, message);
        }
        let cycle = match self.cycle(*line, cells.get(header.key_column)) {
            Ok(cycle) => cycle,
            Err(message) => return self.report(*line, header.key_column, message),
        };
        self.inputs.last_cycle = Some(cycle);
        for (column, cell) in cells.iter().enumerate() {
            if let Some(probe) = header.variable(column)
                && let Err(why) = self.write(*line, cycle, probe, cell)
            {
                self.report(*line, column, refusal(&header.heading(column), cell.text(), &why));
            }
        }
    }

    fn report(&mut self, line: usize, column: usize, message: String) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(TableError::new(line, column + 1, message));
        }
    }

    /// The scan before which a row is written.
    fn cycle(&mut self, line: usize, cell: Option<&Cell>) -> Result<u64, String> {
        let (key, tick) = (self.header.key, i128::from(self.tick));
        let Some(cell) = cell.filter(|cell| !cell.is_empty()) else {
            return Err(format!("this row has values but no `{}`; fill it in", key.name()));
        };
        let refuse = |why: String| refusal(key.name(), cell.text(), &why);
        let time = match key {
            Key::Cycle => cell::parse_count(cell, self.marks).map_err(refuse)? * tick,
            Key::Time => cell::parse_duration(cell, self.marks).map_err(refuse)?.into(),
        };
        if time < 0 {
            return Err(refuse("the first scan is at 0".to_owned()));
        }
        let cycle = (time + tick - 1) / tick;
        let last = schedule::most_cycles(self.tick) - 1;
        if cycle > last.into() {
            let end = Temporal::Duration.text(last as i64 * self.tick);
            return Err(refuse(format!("the clock ends with scan {last}, at {end}")));
        }
        match self.previous.replace((line, time)) {
            Some((above, later)) if later > time => {
                Err(refuse(format!("it is earlier than line {above}; put the rows in order")))
            }
            _ => Ok(cycle as u64),
        }
    }

    fn write(&mut self, line: usize, cycle: u64, probe: usize, cell: &Cell) -> Result<(), String> {
        let ty = &self.header.probes[probe].ty;
        if cell::holds_nothing(ty, cell) {
            return Ok(());
        }
        let bytes = cell::parse(ty, cell, self.marks)?;
        let values = &mut self.inputs.values;
        if let Some((above, earlier)) = &self.latest[probe]
            && earlier.cycle == cycle
            && values[earlier.value.clone()] != bytes
        {
            return Err(format!(
                "line {above} gives it another value in scan {cycle}; \
                 remove one of them, or move it to another scan"
            ));
        }
        let write = Write { cycle, probe, value: values.len()..values.len() + bytes.len() };
        values.extend(bytes);
        self.inputs.writes.push(write.clone());
        self.latest[probe] = Some((line, write));
        Ok(())
    }
}
