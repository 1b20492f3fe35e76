//! From Rust tokens and included files to a syntax tree.

pub mod ast;
