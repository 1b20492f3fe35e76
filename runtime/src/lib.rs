//! Datalog and Answer Set Programming, compiled to Rust by a macro.

#![warn(missing_docs)]

mod error;
#[doc(hidden)]
pub mod ground;
mod limits;
mod loader;
mod location;
mod methods;
mod origin;
#[doc(hidden)]
pub mod solver;
#[cfg(feature = "tables")]
#[doc(hidden)]
pub mod tables;
mod term;
#[doc(hidden)]
pub mod text;
mod warning;

pub use error::Error;
pub use limits::{Cancel, Limit, Limits};
pub use loader::Loader;
pub use location::Location;
pub use origin::Origin;
#[cfg(feature = "tables")]
pub use tables::{Header, TableFormat};
pub use term::Term;
pub use text::Loaded;
pub use warning::Warning;
