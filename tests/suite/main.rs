//! The public surface, used from outside the crate.

mod answers;
mod child;
mod command_line;
mod conformance;
mod data;
mod limits;
mod rule_sets;
mod ui;
