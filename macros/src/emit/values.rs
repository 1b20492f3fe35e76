//! The struct of a run's domains, and the way from inputs to ids and from ids to a model.

use proc_macro2::{Ident, TokenStream};

use super::types::{calculate, relocated};
use super::{Emitter, item, join, local, number, row};
use crate::diagnostic::Location;
use crate::plan::Slot;
use crate::program::{ClassId, Relation, Type, Value};
use crate::syntax::ast::Header;
use crate::syntax::rust_text;

impl Emitter<'_> {
    pub(super) fn values(&self) -> TokenStream {
        let Header { name, generics, .. } = &self.program.header;
        let (model, values, phantom) =
            (self.model_name(), self.types.values(), self.types.phantom());
        let (parameters, arguments, clause) = generics.split_for_impl();
        let bounded = &self.types.bounded.where_clause;
        let classes = &self.program.classes;
        let stored: Vec<ClassId> =
            (0..classes.len()).filter(|&id| classes[id].has_domain()).collect();
        let domains: Vec<_> = stored.iter().map(|&class| local("domain", class)).collect();
        let indexes = stored.iter().copied().map(number);
        let types: Vec<_> = stored.iter().map(|&class| self.types.class(class)).collect();
        let kinds = types.iter().map(|ty| self.types.kind(ty));
        let formats = types.iter().map(|ty| self.types.format(ty));
        let empty = stored.iter().map(|&class| match &classes[class].ty {
            Type::Declared(ty) => {
                relocated(code!(__herbrand::Interner::new()), syn::spanned::Spanned::span(ty))
            }
            _ => code!(__herbrand::Interner::new()),
        });
        let proofs = stored
            .iter()
            .flat_map(|&id| classes[id].casts.iter().map(move |c| self.types.cast(id, c)));
        let functions =
            self.plan.functions.iter().enumerate().map(|(index, f)| join::function(self, index, f));
        let (calls, names): (Vec<_>, Vec<_>) =
            (0..self.plan.functions.len()).map(|at| (number(at), local("join", at))).unzip();
        let (constants, inputs, outputs) = (self.constants(), self.inputs(), self.outputs());
        code! {
            pub struct __HerbrandValues #generics #clause {
                #(#domains: __herbrand::Interner<#types, #kinds>,)*
                __parameters: #phantom,
            }

            impl #parameters ::core::default::Default for #values #bounded {
                fn default() -> Self {
                    #(#proofs;)*
                    Self { #(#domains: #empty,)* __parameters: ::core::marker::PhantomData }
                }
            }

            impl #parameters #values #bounded {
                #(#functions)*
            }

            impl #parameters __herbrand::Values for #values #bounded {
                fn call(&mut self, __function: ::core::primitive::usize, __join: __herbrand::Join<'_, '_>) -> __herbrand::Flow {
                    match __function {
                        #(#calls => Self::#names(self, __join),)*
                        _ => ::core::unreachable!(),
                    }
                }

                #[inline(never)]
                fn bytes(&self) -> ::core::primitive::usize {
                    let __each: &[::core::primitive::usize] = &[#(self.#domains.bytes()),*];
                    ::core::iter::Iterator::sum(__each.iter())
                }

                fn column(&self, __domain: ::core::primitive::usize) -> ::herbrand::text::Column<'_> {
                    match __domain {
                        #(#indexes => ::herbrand::text::Column::new(self.#domains.values(), #formats),)*
                        _ => ::core::unreachable!(),
                    }
                }

                fn freeze(&mut self) {
                    #(self.#domains.freeze();)*
                }
            }

            impl #parameters ::herbrand::Program for #name #arguments #bounded {
                type Model = #model #arguments;
                type Values = #values;

                const SCHEMA: &'static __herbrand::Schema = &__SCHEMA;

                fn encode(&self, __values: &mut #values, __inputs: &mut __herbrand::Inputs<'_>) -> __herbrand::Result<(), ::herbrand::Error> {
                    #constants
                    #inputs
                    __herbrand::Ok(())
                }

                fn decode(__values: &#values, __tables: &mut __herbrand::Tables<'_>, __report: __herbrand::Report) -> Self::Model {
                    #model { #outputs __herbrand: (__report, ::core::marker::PhantomData) }
                }
            }
        }
    }

    fn constants(&self) -> TokenStream {
        let runs =
            self.plan.constants.slots.chunk_by(|a, b| (a.0, a.1.kind()) == (b.0, b.1.kind()));
        let intern = |run: &[(ClassId, Slot, Location)]| {
            let (class, first, location) = &run[0];
            let (domain, ty) = (local("domain", *class), self.types.class(*class));
            let each = run.iter().map(|(_, slot, location)| match slot {
                Slot::Value(value) => value.to_rust(location.span),
                Slot::Parameter(parameter) => code!(#parameter),
            });
            let literal_type = match first {
                Slot::Parameter(_) => {
                    let format = self.types.format(&ty);
                    return code!(#(__inputs.parameter(&mut __values.#domain, #each, #format)?;)*);
                }
                Slot::Value(Value::Path(_)) => {
                    let convert = |((_, _, location), path): (&(_, _, Location), TokenStream)| {
                        let (ty, text) = (relocated(ty.clone(), location.span), rust_text(&path));
                        let value =
                            code!(at location => __herbrand::IntoValue::<#ty>::into_value(#path));
                        code!(__inputs.constants(&mut __values.#domain, &[#text], |_| #value)?;)
                    };
                    return run.iter().zip(each).map(convert).collect();
                }
                Slot::Value(Value::Char(_)) => code!(::core::primitive::char),
                Slot::Value(Value::Integer(_)) => code!(::core::primitive::i128),
                Slot::Value(Value::Float(_)) => code!(::core::primitive::f64),
                Slot::Value(_) => code!(&::core::primitive::str),
            };
            let Slot::Value(sample) = first else { return TokenStream::new() };
            let value = literal_value(sample, &code!(__literal), &ty, location);
            code!({
                const __LITERALS: &[#literal_type] = &[#(#each),*];
                __inputs.constants(&mut __values.#domain, __LITERALS, |__literal| #value)?;
            })
        };
        runs.map(intern).collect()
    }

    fn inputs(&self) -> TokenStream {
        let load = |(id, field, relation): (usize, Ident, &Relation)| {
            let domains = relation.classes.iter().map(|&class| local("domain", class));
            let ids = domains.clone().enumerate().map(|(column, domain)| {
                let value = item(&code!((*__row)), column, relation.arity);
                let cast = self.types.casts(relation, column).map(|casts| code!((#casts.value)));
                code!(__values.#domain.intern(#cast(&#value)))
            });
            let ids = if relation.arity == 0 { code!(0) } else { code!(#(#ids),*) };
            code! {
                #(__values.#domains.expect(self.#field.len());)*
                __inputs.rows(#id, &self.#field, |__row| [#ids]);
            }
        };
        self.fields(|relation| relation.input).into_iter().map(load).collect()
    }

    fn outputs(&self) -> TokenStream {
        let field = |(id, field, relation): (usize, Ident, &Relation)| {
            let domains = row(relation.classes.iter().enumerate().map(|(column, &class)| {
                let (domain, casts) = (local("domain", class), self.types.casts(relation, column));
                let shared = code!(__values.#domain.share());
                casts.map_or(shared.clone(), |casts| code!((#casts.domain)(#shared)))
            }));
            code!(#field: ::herbrand::Relation::new(__tables(#id), #domains),)
        };
        self.fields(|relation| relation.output).into_iter().map(field).collect()
    }
}

/// A `Result` with the value of type `ty` that `literal` means. It is of the kind of `sample`.
pub fn literal_value(
    sample: &Value,
    literal: &TokenStream,
    ty: &TokenStream,
    location: &Location,
) -> TokenStream {
    let [ty, literal] = [ty, literal].map(|tokens| relocated(tokens.clone(), location.span));
    match sample {
        Value::Integer(_) => calculate(&ty, code!(integer(#literal).finish()), location),
        Value::Float(_) => calculate(&ty, code!(float(#literal).finish()), location),
        Value::Symbol(_) => {
            code!(at location => <#ty as __herbrand::FromSymbol>::from_symbol(#literal))
        }
        Value::String(_) => {
            code!(at location => __herbrand::Ok(<#ty as __herbrand::FromText>::from_text(#literal)))
        }
        Value::Term(_) => code!(at location => __herbrand::parse_term::<#ty>(#literal)),
        Value::Char(_) => code!(at location => __herbrand::IntoValue::<#ty>::into_value(#literal)),
        Value::Path(_) => code!(at location => __herbrand::Ok(#literal)),
    }
}
