//! The steps that read and keep rows of values.

use proc_macro2::TokenStream;

use super::{Held, Join};
use crate::emit::{local, row};
use crate::plan::Scan;
use crate::program::{RelationId, Var};

impl Join<'_> {
    /// The positions of the rows that may match.
    pub(super) fn positions(&self, Scan { relation, index, keys, .. }: &Scan) -> TokenStream {
        let Some(index) = index.map(|index| local("index", index)) else {
            let rows = self.emitter.rows_of(*relation);
            return code!(0..#rows.len());
        };
        let values = keys.iter().map(|&(column, variable)| (column, self.value(variable)));
        let hash = self.emitter.hash(*relation, values);
        code!(#index.rows(#hash))
    }

    /// Tests the row at `__item`, and binds its other columns.
    pub(super) fn scanned_row(&mut self, Scan { relation, keys, new, .. }: &Scan) -> TokenStream {
        let rows = self.emitter.rows_of(*relation);
        let row = self.emitter.borrow_row(*relation, &code!(&#rows[__item]));
        let test = self.test(&self.matches(*relation, keys.iter().copied()), true);
        let bind = |&(column, variable): &(usize, Var)| {
            self.held[variable] = Held::Reference;
            let (name, cell) = (local("value", variable), self.emitter.cell(*relation, column));
            code!(let #name = #cell;)
        };
        let bindings: TokenStream = new.iter().map(bind).collect();
        code!(#row #test #bindings)
    }

    pub(super) fn keep(&self, relation: RelationId, variables: &[Var]) -> TokenStream {
        let (name, columns) = (local("relation", relation), variables.iter().copied().enumerate());
        let hash =
            self.emitter.hash(relation, columns.clone().map(|(at, own)| (at, self.value(own))));
        let is_same = self.matches(relation, columns.clone());
        let copy = row(columns.map(|(column, variable)| {
            let (domain, value) =
                (self.emitter.column_domain(relation, column), self.value(variable));
            code!(#domain.copy(#value))
        }));
        code!(#name.insert(#hash, |__row| #is_same, || #copy);)
    }

    /// Whether columns of `__row` equal their variables.
    fn matches(
        &self,
        relation: RelationId,
        columns: impl Iterator<Item = (usize, Var)>,
    ) -> TokenStream {
        let tests = columns.map(|(column, variable)| {
            let (cell, value) = (self.emitter.cell(relation, column), self.value(variable));
            let domain = self.emitter.column_domain(relation, column);
            code!(#domain.equal(#cell, #value))
        });
        code!(true #(&& #tests)*)
    }
}
