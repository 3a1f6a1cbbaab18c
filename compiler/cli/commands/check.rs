//! `plcc check`.

use plcc_source::Diagnostic;

use crate::arguments::Check;
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::levels::Levels;
use crate::{frontend, render};

pub fn run(arguments: &Check) -> Outcome {
    let levels = Levels::new(&arguments.deny, &arguments.allow)?;
    let sources = Files::find(&arguments.sources.paths)?.load(arguments.sources.encoding)?;
    let diagnostics = levels.apply(
        frontend::analyse(&sources, frontend::Scope::Tests { coverage: false }).linted(&sources),
    );
    match render::report(&diagnostics, &sources, arguments.format).map_err(Failure::output) {
        // A reader that leaves early must not turn errors into a success.
        Ok(()) | Err(Failure::ClosedPipe) => {}
        Err(failure) => return Err(failure),
    }
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(Failure::Rejected);
    }
    Ok(())
}
