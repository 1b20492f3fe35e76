//! The compiler behind `herbrand::datalog!`. Depend on `herbrand`, which re-exports it.
//!
//! The modules are the pipeline: `syntax`, `lower`, `check`, `rewrite`, `plan` and `emit`. The
//! middle four work on the types of `program`. With its feature, `dataflow` plans a second back end
//! between the last two.

mod check;
#[cfg(test)]
mod conformance;
#[cfg(feature = "dataflow")]
mod dataflow;
mod diagnostic;
mod emit;
mod lower;
mod plan;
mod program;
mod rewrite;
mod syntax;
#[cfg(test)]
mod tests;

use diagnostic::Diagnostics;
use proc_macro2::TokenStream;
use syntax::ast::Block;

// Documented where `herbrand` exports it, since only there can its examples run.
#[proc_macro]
pub fn datalog(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match syntax::splice("datalog", tokens.into()) {
        Ok(tokens) => expand(tokens, syntax::parse).into(),
        Err(callback) => callback.into(),
    }
}

/// Evaluates rules in place, over borrowed data and local variables.
///
/// The documentation of the `herbrand` crate has an example.
#[proc_macro]
pub fn query(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match syntax::splice("query", tokens.into()) {
        Ok(tokens) => expand(tokens, syntax::parse_expression).into(),
        Err(callback) => callback.into(),
    }
}

/// Defines a set of rules and declarations that programs can share.
///
/// `rules! { pub name; statements }` defines it, and `use path::to::name;` in a [`datalog!`] block
/// or in another set puts its statements there. `crate::` and `#include` refer to the set's own
/// crate. Other Rust names are resolved where the set is used.
#[proc_macro]
pub fn rules(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    syntax::define(tokens.into()).into()
}

fn expand(tokens: TokenStream, parse: fn(TokenStream, &mut Diagnostics) -> Block) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let (program, plan) = compile(&parse(tokens, &mut diagnostics), &mut diagnostics);
    generate(&program, &plan, &mut diagnostics)
}

fn generate(
    program: &program::Program,
    plan: &plan::Plan,
    diagnostics: &mut Diagnostics,
) -> TokenStream {
    #[cfg(feature = "dataflow")]
    let graph = dataflow::plan(program, plan, diagnostics);
    emit::emit(
        program,
        plan,
        #[cfg(feature = "dataflow")]
        graph.as_ref(),
        diagnostics,
    )
}

fn compile(block: &Block, diagnostics: &mut Diagnostics) -> (program::Program, plan::Plan) {
    let mut program = lower::lower(block, diagnostics);
    check::check(&mut program, diagnostics);
    let rewritten = rewrite::rewrite(&mut program);
    let plan = plan::plan(&program, rewritten);
    (program, plan)
}
