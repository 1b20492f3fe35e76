//! The public surface, used from outside the crate.
mod answers;
