//! `plcc show`.

use std::io::{self, Write};

use plcc_codegen::{Listing, Plan};

use crate::arguments::{Show, Shown};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::frontend;

pub fn run(arguments: &Show) -> Outcome {
    let target = super::target(&arguments.machine, &arguments.compilation)?;
    let sources = Files::find(&arguments.sources.paths)?.load(arguments.sources.encoding)?;
    let module = frontend::compile(&sources, &arguments.compilation)?;
    let listing = |listing: Listing| plcc_codegen::listing(&Plan::new(&module)?, &target, listing);
    let text = match arguments.what {
        Shown::Ir => module.to_string(),
        Shown::Clif => listing(Listing::Clif)?,
        Shown::Asm => listing(Listing::Assembly)?,
    };
    io::stdout().write_all(text.as_bytes()).map_err(Failure::output)
}
