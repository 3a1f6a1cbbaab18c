//! The command line of a built executable.

use crate::trace::Rows;

pub const HELP: &str = "\
A PLC program built by plcc. It scans on the wall clock until it is interrupted.

Options:
  --cycles N    Make N scans on a virtual clock, as fast as possible, and print the trace
  --watch A,B   The columns of the trace
  --final       Print only the last row
  --changes     Print only the rows that differ from the one before
  -h, --help    Print this text
";

pub struct Options {
    pub cycles: Option<u64>,
    pub watch: Vec<String>,
    pub rows: Rows,
}

impl Options {
    /// `None` asks for the help.
    pub fn parse(arguments: &[String]) -> Result<Option<Self>, String> {
        let mut options = Self { cycles: None, watch: Vec::new(), rows: Rows::All };
        let mut words = arguments.iter().map(String::as_str);
        while let Some(word) = words.next() {
            let (flag, attached) = word.split_once('=').map_or((word, None), |(f, v)| (f, Some(v)));
            let mut value =
                || attached.or_else(|| words.next()).ok_or(format!("{flag} needs a value"));
            match flag {
                "--cycles" => {
                    let text = value()?;
                    let wrong = |_| format!("--cycles takes a number of scans, not `{text}`");
                    options.cycles = Some(text.parse().map_err(wrong)?);
                }
                "--watch" => options.watch.push(value()?.to_owned()),
                "--final" | "--changes" => {
                    let rows = if flag == "--final" { Rows::Final } else { Rows::Changes };
                    if attached.is_some() {
                        return Err(format!("{flag} takes no value"));
                    }
                    if ![Rows::All, rows].contains(&options.rows) {
                        return Err("--final cannot be used with --changes".to_owned());
                    }
                    options.rows = rows;
                }
                "-h" | "--help" => return Ok(None),
                _ => return Err(format!("unknown option `{word}`; try --help")),
            }
        }
        Ok(Some(options))
    }
}
