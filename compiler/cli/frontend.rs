//! From loaded sources to the typed program, and on to the IR.

use plcc_ir::Module;
use plcc_runtime::schedule::DEFAULT_PERIOD;
use plcc_runtime::spelling::nearest;
use plcc_sema::model::{Checked, Program, UnitId};
use plcc_source::{Diagnostic, Name, SourceMap, list};
use plcc_syntax::{Tests, ast};

use crate::arguments::{CodeOptions, Compilation, Format};
use crate::failure::{Failure, Outcome};
use crate::{levels, render};

const DEFAULT_LOOP_BUDGET: i64 = 100_000_000;

/// What the front end makes of the sources.
pub struct Analysis {
    pub files: Vec<ast::File>,
    pub program: Program,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

impl Analysis {
    pub fn checked<'a>(&'a self, sources: &'a SourceMap) -> Checked<'a> {
        Checked { sources, files: &self.files, program: &self.program }
    }

    /// The messages, with the warnings that only `plcc check` looks for.
    pub fn linted(mut self, sources: &SourceMap) -> Vec<Diagnostic> {
        if !self.diagnostics.iter().any(Diagnostic::is_error) {
            self.diagnostics.extend(plcc_lint::lint(self.checked(sources)));
            levels::obey_pragmas(&mut self.diagnostics, &self.files, sources);
            self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        }
        self.diagnostics
    }
}

/// What the sources are read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// The program, with no regard to its tests.
    Program,
    Tests {
        coverage: bool,
    },
}

pub fn analyse(sources: &SourceMap, scope: Scope) -> Analysis {
    let tests = if scope == Scope::Program { Tests::Skip } else { Tests::Read };
    let options = plcc_sema::Options { coverage: scope == Scope::Tests { coverage: true } };
    let mut diagnostics = Vec::new();
    let files: Vec<ast::File> = sources
        .files()
        .iter()
        .map(|file| plcc_syntax::parse(file, tests, &mut diagnostics))
        .collect();
    let program = plcc_sema::analyse(&files, sources, options, &mut diagnostics);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup_by(|a, b| (a.span, a.code) == (b.span, b.code));
    levels::obey_pragmas(&mut diagnostics, &files, sources);
    Analysis { files, program, diagnostics }
}

/// Shows the messages, and fails if one is an error.
pub fn accept(sources: &SourceMap, scope: Scope) -> Outcome<Analysis> {
    let analysis = analyse(sources, scope);
    render::show(&analysis.diagnostics, sources, Format::Human);
    if analysis.diagnostics.iter().any(Diagnostic::is_error) {
        return Err(Failure::Rejected);
    }
    Ok(analysis)
}

pub fn compile(sources: &SourceMap, options: &Compilation) -> Outcome<Module> {
    let mut program = accept(sources, Scope::Program)?.program;
    match &program.configuration {
        Some(_) if options.program.is_some() => {
            return Err(Failure::Usage(
                "--program does not apply: the CONFIGURATION says which programs run".to_owned(),
            ));
        }
        Some(configuration)
            if options.period.is_some()
                && configuration.tasks.iter().any(|task| task.interval > 0) =>
        {
            return Err(period_does_not_apply());
        }
        Some(_) => {}
        None => {
            if let Some(chosen) = choose(&program, options.program.as_deref())? {
                program.run_alone(chosen, options.period.unwrap_or(DEFAULT_PERIOD));
            }
        }
    }
    Ok(plcc_lower::lower(&program, sources, &lowering(&options.code)))
}

pub fn lowering(options: &CodeOptions) -> plcc_lower::Options {
    plcc_lower::Options { loop_budget: options.loop_budget.unwrap_or(DEFAULT_LOOP_BUDGET) }
}

pub fn period_does_not_apply() -> Failure {
    Failure::Usage(
        "--period does not apply: the CONFIGURATION's tasks have their own intervals".to_owned(),
    )
}

pub fn nothing_to_run() -> Failure {
    Failure::Source("there is no PROGRAM to run".to_owned())
}

/// `None` for a library.
fn choose(program: &Program, wanted: Option<&str>) -> Outcome<Option<UnitId>> {
    let programs: Vec<(UnitId, Name)> = program.programs().collect();
    let names = || programs.iter().map(|(_, name)| *name);
    let problem = match (wanted, &programs[..]) {
        (None, []) => return Ok(None),
        (None, [(only, _)]) => return Ok(Some(*only)),
        (None, _) => format!(
            "there are several programs, {}; pick one with --program, or add a CONFIGURATION",
            list(names())
        ),
        (Some(wanted), _) => match (
            programs.iter().find(|(_, name)| *name == Name::new(wanted)),
            nearest(wanted, names()),
        ) {
            (Some((id, _)), _) => return Ok(Some(*id)),
            (None, Some(close)) => {
                format!("there is no program `{wanted}`; did you mean `{close}`?")
            }
            (None, None) if programs.is_empty() => {
                format!("there is no program `{wanted}`, nor any other")
            }
            (None, None) => format!("there is no program `{wanted}`, only {}", list(names())),
        },
    };
    Err(Failure::Usage(problem))
}
