//! The typed relations that users fill and read.

mod input;
mod output;
mod shape;

pub use input::Input;
pub use output::{Iter, Relation};
pub use shape::Shape;
