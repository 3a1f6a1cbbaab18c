//! `plcc check`.

use crate::arguments::Check;
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::{frontend, render};

pub fn run(arguments: &Check) -> Outcome {
    let sources = Files::find(&arguments.sources.paths)?.load(arguments.sources.encoding)?;
    let diagnostics = frontend::analyse(&sources).linted(&sources);
    render::show(&diagnostics, &sources, arguments.format);
    if diagnostics.iter().any(|diagnostic| diagnostic.is_error() || arguments.deny.is_some()) {
        return Err(Failure::Rejected);
    }
    Ok(())
}
