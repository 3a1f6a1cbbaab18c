//! The rows of a trace, and the two forms that a terminal or a pipe gets.

use std::io::{self, Write};

use crate::info::Kind;
use crate::literal::{duration, number};
use crate::probe::Probe;

/// The state after one scan.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub cycle: u64,
    /// In nanoseconds.
    pub time: i64,
    pub state: &'a [u8],
}

/// Where rows go. It takes memory that does not grow with their number.
pub trait Sink {
    fn row(&mut self, row: Row<'_>) -> io::Result<()>;
    /// Called once, after the last row.
    fn finish(&mut self) -> io::Result<()>;
}

/// Which rows a trace shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rows {
    All,
    Changes,
    Final,
}

/// Applies a choice of [`Rows`].
pub struct Filter<'a> {
    rows: Rows,
    probes: &'a [Probe],
    /// The watched values of the row before.
    previous: Option<Vec<Vec<u8>>>,
}

impl<'a> Filter<'a> {
    pub fn new(rows: Rows, probes: &'a [Probe]) -> Self {
        Self { rows, probes, previous: None }
    }

    /// Whether to show this row; `last` says that none will follow.
    #[inline]
    pub fn admits(&mut self, state: &[u8], last: bool) -> bool {
        match self.rows {
            Rows::All => true,
            Rows::Final => last,
            Rows::Changes => self.changed(state),
        }
    }

    fn changed(&mut self, state: &[u8]) -> bool {
        let mut changed = self.previous.is_none();
        let previous = self.previous.get_or_insert_with(|| vec![Vec::new(); self.probes.len()]);
        for (probe, old) in self.probes.iter().zip(previous) {
            let new = probe.bytes(state).map_or(&[][..], |bytes| probe.ty.significant(bytes));
            if old != new {
                new.clone_into(old);
                changed = true;
            }
        }
        changed
    }
}

/// Comma-separated values, quoted as in RFC 4180.
pub struct Csv<'a, W> {
    probes: &'a [Probe],
    out: W,
    line: String,
}

impl<'a, W: Write> Csv<'a, W> {
    pub fn new(probes: &'a [Probe], mut out: W) -> io::Result<Self> {
        let mut line = String::from("cycle,time");
        for probe in probes {
            push_cell(&mut line, |line| line.push_str(&probe.name));
        }
        writeln!(out, "{line}")?;
        Ok(Self { probes, out, line })
    }
}

fn push_cell(line: &mut String, write: impl FnOnce(&mut String)) {
    line.push(',');
    let start = line.len();
    write(line);
    // Spreadsheets also split at `;` and tabs, and could then take the rest for a formula.
    if line[start..].bytes().any(|byte| matches!(byte, b',' | b'"' | b';' | b'\t' | b'\n' | b'\r'))
    {
        let cell = line.split_off(start).replace('"', "\"\"");
        line.extend(["\"", &cell, "\""]);
    }
}

impl<W: Write> Sink for Csv<'_, W> {
    fn row(&mut self, row: Row<'_>) -> io::Result<()> {
        self.line.clear();
        number::write_unsigned(row.cycle, &mut self.line);
        self.line.push(',');
        duration::write(row.time, &mut self.line);
        for probe in self.probes {
            push_cell(&mut self.line, |line| probe.write_text(row.state, line));
        }
        self.line.push('\n');
        self.out.write_all(self.line.as_bytes())
    }

    fn finish(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Columns lined up for reading. The first rows are held back to find their widths; a longer
/// value after that widens its column from there on.
pub struct Aligned<'a, W> {
    probes: &'a [Probe],
    out: W,
    widths: Vec<usize>,
    held: Vec<Vec<String>>,
    /// How many more rows to hold back.
    hold: usize,
}

impl<'a, W: Write> Aligned<'a, W> {
    pub fn new(probes: &'a [Probe], out: W, hold: usize) -> Self {
        let names = ["cycle", "time"].into_iter().chain(probes.iter().map(|p| p.name.as_str()));
        // Room for `T#10s500ms` and `FALSE`, which may first come after the rows held back.
        let truths = probes.iter().map(|p| if p.ty.simple.kind == Kind::Bool { 5 } else { 0 });
        let widths = [0, 10].into_iter().chain(truths).collect();
        let mut table = Self { probes, out, widths, held: Vec::new(), hold };
        table.push(names.map(str::to_owned).collect());
        table
    }

    fn push(&mut self, cells: Vec<String>) {
        for (width, cell) in self.widths.iter_mut().zip(&cells) {
            *width = cell.chars().count().max(*width);
        }
        self.held.push(cells);
    }

    fn release(&mut self) -> io::Result<()> {
        for cells in self.held.drain(..) {
            let padded = cells
                .iter()
                .zip(&self.widths)
                .map(|(cell, width)| " ".repeat(width - cell.chars().count()) + cell);
            writeln!(self.out, "{}", padded.collect::<Vec<String>>().join("  "))?;
        }
        Ok(())
    }
}

impl<W: Write> Sink for Aligned<'_, W> {
    fn row(&mut self, row: Row<'_>) -> io::Result<()> {
        let mut cells = vec![String::new(); self.widths.len()];
        number::write_unsigned(row.cycle, &mut cells[0]);
        duration::write(row.time, &mut cells[1]);
        for (probe, cell) in self.probes.iter().zip(&mut cells[2..]) {
            probe.write_text(row.state, cell);
        }
        self.push(cells);
        self.hold = self.hold.saturating_sub(1);
        if self.hold == 0 { self.release() } else { Ok(()) }
    }

    fn finish(&mut self) -> io::Result<()> {
        self.release()?;
        self.out.flush()
    }
}

/// The trace on standard output: a table on a terminal, and CSV otherwise. With `live`, each
/// row appears at once.
pub fn standard_output<'a>(probes: &'a [Probe], live: bool) -> io::Result<Box<dyn Sink + 'a>> {
    use io::IsTerminal;
    const ROWS_TO_MEASURE: usize = 1000;
    let out = io::stdout();
    Ok(match (out.is_terminal(), live) {
        (true, true) => Box::new(Aligned::new(probes, out, 0)),
        (true, false) => Box::new(Aligned::new(probes, out, ROWS_TO_MEASURE)),
        (false, true) => Box::new(Csv::new(probes, out)?),
        (false, false) => Box::new(Csv::new(probes, io::BufWriter::with_capacity(1 << 16, out))?),
    })
}
