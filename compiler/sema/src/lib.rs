//! Resolves names, checks types and evaluates constants. Every mistake in a user's program is
//! found by the end of this stage. It reads no files and knows nothing of machine code.

mod check;
pub mod conditions;
mod coverage;
mod declare;
pub mod expand;
mod fold;
pub mod model;
mod order;
mod report;
mod standard;

use plcc_source::{Code, Diagnostic, Origin, SourceMap};
use plcc_syntax::ast;

use check::Checker;
use model::{Program, UnitId};
use report::Reporter;

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Whether the user's units are to count what of them runs.
    pub coverage: bool,
}

/// Checks a whole program, the standard blocks included. The result may be compiled only if
/// neither this stage nor the parser added an error to `diagnostics`.
pub fn analyse(
    files: &[ast::File],
    sources: &SourceMap,
    options: Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Program {
    let mut reporter = Reporter::new(files, sources);
    let declared = declare::declare(files, &mut reporter);
    let mut program = Program {
        declarations: declared.declarations,
        bodies: Default::default(),
        expansions: declared.expansions,
        configuration: declared.configuration,
        coverage: Default::default(),
    };
    for (id, expansion) in &mut program.expansions {
        expand::expand(*id, expansion, &mut program.declarations, &mut reporter);
    }

    // A standard block is checked only if something calls it.
    let declarations = &program.declarations;
    let users = declarations.units.iter().filter(|(_, unit)| unit.origin == Origin::User);
    let mut pending: Vec<UnitId> = users.map(|(id, _)| id).collect();
    let tasks = program.configuration.iter().flat_map(|configuration| &configuration.tasks);
    pending.extend(tasks.flat_map(|task| &task.body.callees).map(|(callee, _)| *callee));
    while let Some(id) = pending.pop() {
        if program.bodies[id].is_none() {
            let (unit, exprs) = declared.syntax[id];
            let code = program.expansions.get(&id);
            let is_counted = options.coverage
                && declarations.units[id].origin == Origin::User
                && !unit.kind.is_test_code()
                && !unit.external;
            let counted = is_counted
                .then(|| coverage::instrument(id, unit, exprs, code, &mut program.coverage));
            let routines: Vec<&[ast::Stmt]> = match (&counted, code, &unit.body.kind) {
                (Some(counted), ..) => counted.iter().map(Vec::as_slice).collect(),
                (_, Some(code), _) => {
                    code.routines.iter().map(|routine| &routine.statements[..]).collect()
                }
                (.., ast::BodyKind::Statements(statements)) => vec![statements],
                _ => unreachable!("every other language is expanded"),
            };
            let exprs = code.map_or(exprs, |code| &code.exprs);
            let checker = Checker::new(declarations, &mut reporter, exprs, declarations.site(id));
            let body = checker.routines(routines[0], routines[1..].iter().copied());
            pending.extend(body.callees.iter().map(|(callee, _)| *callee));
            program.bodies[id] = Some(body);
        }
    }
    report_recursion(&program, &mut reporter);
    diagnostics.extend(reporter.finish());
    program
}

fn report_recursion(program: &Program, reporter: &mut Reporter<'_>) {
    let units = &program.declarations.units;
    let callees = |id: UnitId| program.bodies[id].iter().flat_map(|body| &body.callees);
    let order =
        order::dependencies_first(units.keys(), |id| callees(id).map(|call| call.0).collect());
    let mut finished = cranelift_entity::EntitySet::new();
    for caller in order {
        // In this order, a callee that has not come yet is one that leads back here.
        for (callee, span) in callees(caller).filter(|(callee, _)| !finished.contains(*callee)) {
            let (caller, callee) = (units[caller].name, units[*callee].name);
            let message = if caller.name == callee.name {
                format!("`{caller}` calls itself")
            } else {
                format!("`{caller}` calls `{callee}`, which leads back to `{caller}`")
            };
            let help = "recursion is not allowed in a PLC program; use a loop";
            reporter.add(Diagnostic::new(Code::Recursion, *span, message).help(help));
        }
        finished.insert(caller);
    }
}
