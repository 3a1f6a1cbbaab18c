//! From the typed program to the IR. It reports no errors: its input has none.

mod code;
mod describe;
mod entries;
mod exports;
mod initial;
mod layout;
mod module;
mod reach;
mod signature;
mod support;

use plcc_ir::Module;
use plcc_sema::model::Program;
use plcc_source::SourceMap;

pub struct Options {
    /// The loop passes that one scan may make.
    pub loop_budget: i64,
}

/// Lowers what the configuration runs or, if there is none, every unit of the user's.
pub fn lower(program: &Program, sources: &SourceMap, options: &Options) -> Module {
    let layout = layout::StateLayout::of(program, &reach::needed_units(program));
    let module = module::ModuleBuilder::new(program, sources, options, &layout).build();
    if cfg!(debug_assertions)
        && let Err(problem) = plcc_ir::verify(&module)
    {
        panic!("malformed IR {problem}");
    }
    module
}
