//! No text may make the macro panic or hang, inline or in a file.
//!
//! Run `cargo +nightly fuzz run expand -- -timeout=5` from the project's root.

#![no_main]
#![allow(dead_code, unused_imports, reason = "only the macro's entry points use the rest")]

// A procedural macro's crate exports only macros, so its modules are compiled again here.
#[path = "../macros/src/check/mod.rs"]
mod check;
#[path = "../macros/src/diagnostic.rs"]
mod diagnostic;
#[path = "../macros/src/emit/mod.rs"]
mod emit;
#[path = "../macros/src/lower/mod.rs"]
mod lower;
#[path = "../macros/src/plan/mod.rs"]
mod plan;
#[path = "../macros/src/program/mod.rs"]
mod program;
#[path = "../macros/src/rewrite/mod.rs"]
mod rewrite;
#[path = "../macros/src/syntax/mod.rs"]
mod syntax;

use std::io::Write;

use proc_macro2::TokenStream;
use quote::quote;

use crate::diagnostic::Diagnostics;
use crate::syntax::ast::Statement;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let path = file.path().to_str().unwrap();
    read(format!("#include {path:?}.").parse().unwrap());

    if let Some(tokens) =
        str::from_utf8(bytes).ok().and_then(|text| text.parse::<TokenStream>().ok())
    {
        syntax::define(quote!(pub set; #tokens));
        if let Ok(tokens) = syntax::splice("datalog", tokens) {
            read(tokens);
        }
    }
});

fn read(statements: TokenStream) {
    let mut diagnostics = Diagnostics::default();
    let block = syntax::parse(quote!(struct Fuzzed; #statements), &mut diagnostics);
    for error in &diagnostics.errors {
        assert!(!error.render().is_empty());
    }
    for statement in &block.statements {
        match statement {
            Statement::Rule(rule) => assert!(!rule.to_string().is_empty()),
            Statement::Declaration(declaration) => assert!(!declaration.to_string().is_empty()),
            Statement::Broken(_) => assert!(!diagnostics.errors.is_empty()),
            _ => {}
        }
    }
    let mut program = lower::lower(&block, &mut diagnostics);
    check::check(&mut program, &mut diagnostics);
    let rewritten = rewrite::rewrite(&mut program);
    let plan = plan::plan(&program, rewritten);
    let code = emit::emit(&program, &plan, &diagnostics);
    syn::parse2::<syn::File>(code).expect("the expansion is Rust");
}
