//! Seeded random programs and data, and a naive evaluator that says what they mean.
//!
//! Nothing here shares code with Herbrand.

mod evaluate;
mod generate;
mod print;
pub mod program;
#[cfg(test)]
mod tests;
mod value;

pub use evaluate::{Grounding, TooLarge, evaluate};
pub use generate::{Shape, flat_program, random_facts, random_program};
pub use value::{Row, Value};
