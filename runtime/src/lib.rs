//! Datalog and Answer Set Programming, compiled to Rust by a macro.

#![warn(missing_docs)]

mod error;
#[doc(hidden)]
pub mod ground;
mod limits;
mod location;
mod origin;
mod term;
#[doc(hidden)]
pub mod text;
mod warning;

pub use error::Error;
pub use limits::{Cancel, Limit, Limits};
pub use location::Location;
pub use origin::Origin;
pub use term::Term;
pub use text::{Loaded, Loader};
pub use warning::Warning;
