//! The public surface, used from outside the crate.

mod answers;
mod rule_sets;
mod ui;
