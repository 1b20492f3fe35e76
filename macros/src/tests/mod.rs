//! Tests of the whole pipeline, from text to tokens.

mod properties;
mod size;

use crate::diagnostic::{Diagnostic, Diagnostics};

/// Compiles statements, checks that the result is Rust, and gives the errors and its length.
fn compile(statements: &str) -> (Vec<String>, usize) {
    let Ok(tokens) = statements.parse() else { return (vec!["not Rust's tokens".into()], 0) };
    let mut diagnostics = Diagnostics::default();
    let block = crate::syntax::parse(tokens, &mut diagnostics);
    let (program, plan) = crate::compile(&block, &mut diagnostics);
    let code = crate::generate(&program, &plan, &mut diagnostics);
    let length = code.to_string().len();
    if let Err(error) = syn::parse2::<syn::File>(code) {
        panic!("the expansion is not Rust: {error}");
    }
    (diagnostics.errors.iter().map(Diagnostic::render).collect(), length)
}
