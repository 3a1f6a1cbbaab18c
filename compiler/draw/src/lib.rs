//! Draws charts as Grafcets, and ladders as ladders.

use plcc_source::SourceMap;
use plcc_syntax::ast;

/// One picture of all the charts and ladders in the user's files, or `None` if there are none.
/// The files have no errors.
pub fn svg(_files: &[ast::File], _sources: &SourceMap) -> Option<String> {
    None
}
