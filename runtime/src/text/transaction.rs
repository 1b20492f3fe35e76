//! One load, which adds all of its rows or none.

use super::cell::{Cell, Cells, Mismatch};
use super::destination::{Destination, Load};
use super::signature::Signature;
use super::symbols::Symbols;
use crate::{Limit, Limits, Warning};

/// What a load did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loaded {
    facts: u64,
    warnings: Vec<Warning>,
}

impl Loaded {
    /// How many facts were read into the program, repeated ones included.
    pub fn facts(&self) -> u64 {
        self.facts
    }

    /// What was skipped or guessed, in the order it was met.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Takes its rows back when it is dropped without a commit: on an error, or on a panic in a user's
/// `FromStr`.
pub(crate) struct Transaction<'a> {
    pub destinations: Vec<Destination<'a>>,
    pub symbols: Symbols,
    pub warnings: Vec<Warning>,
    pub limits: &'a Limits,
    facts: u64,
    row_bytes: usize,
}

impl<'a> Transaction<'a> {
    pub fn begin(program: &'a mut dyn Load, limits: &'a Limits) -> Self {
        let (destinations, symbols) = (program.destinations(), Symbols::default());
        Self { destinations, symbols, warnings: Vec::new(), limits, facts: 0, row_bytes: 0 }
    }

    pub fn signatures(&self) -> impl Iterator<Item = Signature> + Clone {
        self.destinations.iter().map(|destination| destination.signature)
    }

    /// Adds a row, or says which of its cells does not fit and why.
    #[inline]
    pub fn push(&mut self, relation: usize, row: &[Cell<'_>]) -> Result<(), (usize, Mismatch)> {
        let destination = &mut self.destinations[relation];
        let mut cells = Cells::new(row, &mut self.symbols);
        if let Err(mut mismatch) = destination.rows.push(&mut cells) {
            let column = cells.taken - 1;
            mismatch.0.expected +=
                &format!(" in {}", destination.signature.describe_column(column));
            return Err((column, mismatch));
        }
        self.facts += 1;
        self.row_bytes = self.row_bytes.saturating_add(destination.row_bytes);
        Ok(())
    }

    /// Checks the limits, as if the load held so many more facts and bytes.
    pub fn check(&self, facts: u64, bytes: usize) -> Result<(), Limit> {
        self.limits.check_tuples(self.facts.saturating_add(facts))?;
        self.limits.check(self.row_bytes.saturating_add(self.symbols.bytes).saturating_add(bytes))
    }

    pub fn commit(mut self) -> Result<Loaded, Limit> {
        self.check(0, 0)?;
        self.destinations.clear();
        Ok(Loaded { facts: self.facts, warnings: std::mem::take(&mut self.warnings) })
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        for destination in &mut self.destinations {
            destination.rows.truncate(destination.before);
        }
    }
}
