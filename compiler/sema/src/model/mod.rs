//! The typed program: what this stage hands to the next. Names are resolved, conversions are
//! explicit, and every type has its layout.

mod body;
mod checked;
mod configuration;
mod declarations;
mod testing;
mod types;
mod variables;

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use crate::expand::Expansion;

pub use body::*;
pub use checked::*;
pub use configuration::*;
pub use declarations::*;
pub use plcc_syntax::ast::{BinaryOp, Comparison, Edge, PointerStyle, UnitKind};
pub use testing::*;
pub use types::*;
pub use variables::*;

pub struct Program {
    pub declarations: Declarations,
    /// `None` for a standard block that nothing calls.
    pub bodies: SecondaryMap<UnitId, Option<Body>>,
    /// For each unit that is not plain Structured Text, what was checked in its stead.
    pub expansions: BTreeMap<UnitId, Expansion>,
    /// `None` for a library, and for a program that has not been [chosen](Program::run_alone).
    pub configuration: Option<Configuration>,
    /// Empty unless it was asked for.
    pub coverage: Coverage,
}
