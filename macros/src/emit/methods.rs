//! The inherent methods of a program and of its model.

use proc_macro2::{Ident, Span, TokenStream};

use super::Emitter;
use crate::syntax::ast::Header;

impl Emitter<'_> {
    pub(super) fn methods(&self) -> TokenStream {
        let Header { name, generics, .. } = &self.program.header;
        let model = self.model_name();
        let (parameters, arguments, clause) = generics.split_for_impl();
        let bounded = &self.types.bounded.where_clause;
        let (stratified, if_stratified) = match &self.plan.run {
            Ok(_) => (TokenStream::new(), TokenStream::new()),
            Err(reason) => unavailable(
                "Stratified",
                &format!("`{name}` has no `run()`, because {}", reason.message),
                &reason.remarks,
                "use `answer_sets()`, `well_founded()` or `solver()`",
            ),
        };
        code! {
            #stratified

            impl #parameters #name #arguments #clause {
                /// A program with empty inputs.
                #[must_use]
                pub fn new() -> Self {
                    ::core::default::Default::default()
                }

                /// The strata, and the steps of every join, as text for people to read.
                #[must_use]
                pub fn plan() -> &'static ::core::primitive::str {
                    __SCHEMA.plan
                }

                /// The dependency graph of the relations, as DOT. Edges through `not` are marked.
                #[must_use]
                pub fn graph() -> &'static ::core::primitive::str {
                    __SCHEMA.graph
                }

                ::herbrand::load_methods!();
            }

            impl #parameters #name #arguments #bounded {
                /// Computes the one model of a stratified program.
                ///
                /// # Errors
                ///
                /// If a constraint is violated, or arithmetic overflows.
                pub fn run(&self) -> __herbrand::Result<#model #arguments, ::herbrand::Error> #if_stratified {
                    __herbrand::run(self, &::herbrand::Options::new())
                }

                /// [`run`](Self::run), with [`Options`](::herbrand::Options) or
                /// [`Limits`](::herbrand::Limits).
                ///
                /// # Errors
                ///
                /// As `run`, or if a limit is reached or a `#const` cannot be overridden.
                pub fn run_with(
                    &self,
                    options: impl ::core::convert::Into<::herbrand::Options>,
                ) -> __herbrand::Result<#model #arguments, ::herbrand::Error> #if_stratified {
                    __herbrand::run(self, &::core::convert::Into::into(options))
                }
            }

            impl #parameters #model #arguments #clause {
                /// What the run passed over, such as instances that `1/0` dropped.
                #[must_use]
                pub fn warnings(&self) -> &[::herbrand::Warning] {
                    &self.__herbrand.0.warnings
                }

                /// What each rule cost, if the run's [`Options`](::herbrand::Options) asked.
                #[must_use]
                pub fn statistics(&self) -> &[::herbrand::RuleStatistics] {
                    &self.__herbrand.0.statistics
                }

                ::herbrand::print_methods!();
            }
        }
    }
}

/// A trait that nothing implements, and a `where` clause that makes calling a method an error
/// with this message. The binder keeps the compiler from rejecting the clause itself.
fn unavailable(
    name: &str,
    message: &str,
    remarks: &[String],
    help: &str,
) -> (TokenStream, TokenStream) {
    let name = Ident::new(&format!("__{name}"), Span::mixed_site());
    let escaped = |text: &str| text.replace('{', "{{").replace('}', "}}");
    let (message, help) = (escaped(message), escaped(help));
    let notes = remarks.iter().map(|remark| escaped(remark.trim_start_matches("note: ")));
    let definition = code! {
        #[diagnostic::on_unimplemented(message = #message, label = #help, #(note = #notes),*)]
        pub trait #name {}
    };
    (definition, code!(where for<'__any> Self: #name))
}
