//! `plcc explain`.

use std::io::{self, Write};

use crate::arguments::Explain;
use crate::explanations::Explanation;
use crate::failure::{Failure, Outcome};

pub fn run(arguments: &Explain) -> Outcome {
    let text = match arguments.code {
        Some(code) => {
            let explanation = Explanation::of(code)
                .ok_or_else(|| Failure::Internal(format!("{} has no explanation", code.id())))?;
            format!("{}\n{}", heading(&explanation), explanation.plain_text())
        }
        None => Explanation::all().map(|explanation| heading(&explanation)).collect(),
    };
    io::stdout().write_all(text.as_bytes()).map_err(Failure::output)
}

fn heading(explanation: &Explanation) -> String {
    format!("{}: {}\n", explanation.code.id(), explanation.title)
}
