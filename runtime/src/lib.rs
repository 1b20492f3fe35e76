//! Datalog and Answer Set Programming, compiled to Rust by a macro.

#![warn(missing_docs)]

mod error;
#[doc(hidden)]
pub mod ground;
mod limits;
mod origin;

pub use error::Error;
pub use limits::{Cancel, Limit, Limits};
pub use origin::Origin;
