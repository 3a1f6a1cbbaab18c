//! From source text to the AST. It knows no types and resolves no names.

pub mod ast;
mod ladder;
mod lexer;
mod parser;
mod token;

pub use parser::{Tests, parse};
