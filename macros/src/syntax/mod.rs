//! From Rust tokens and included files to a syntax tree.

#[allow(clippy::large_enum_variant, reason = "the large variants are the common ones")]
pub mod ast;
mod lex;
mod limits;
mod parse;
mod precedence;
mod print;
mod sets;
#[cfg(test)]
mod tests;

pub use parse::{parse, parse_expression};
pub use print::{rust_text, symbol};
pub use sets::{define, splice};
