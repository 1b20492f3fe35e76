//! Facts in and out as text, and what generated code needs to take part.
//!
//! A program implements [`Load`] and a model [`Print`]. Each lists its relations with their types
//! erased behind a [`Format`], so everything else here is compiled once, not once per program.

mod cell;
mod destination;
mod format;
mod input;
mod loader;
mod methods;
mod read;
mod signature;
mod sorted;
mod source;
mod symbols;
mod syntax;
#[cfg(test)]
pub(crate) mod tests;
mod transaction;
mod value;
mod write;

pub use cell::{Cells, Mismatch};
pub use destination::{Destination, Load};
pub use format::{Format, probe};
pub use loader::Loader;
pub use signature::Signature;
pub use source::{Column, Print, Source};
pub use transaction::Loaded;
pub use write::{atoms, count_atoms, for_each_atom, write_facts};
