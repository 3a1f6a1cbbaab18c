//! What every stage of the front end shares: source text and positions in it, names, and the
//! messages about them. It does no I/O, and knows no grammar.

mod codes;
mod decode;
mod diagnostic;
mod map;
mod name;

pub use codes::{Code, Severity};
pub use decode::{CodePage, Decoded, decode};
pub use diagnostic::{Diagnostic, Label, list};
pub use map::{Origin, Position, SourceFile, SourceMap, Span};
pub use name::{Ident, Name};
