//! Each engine's programs. Where a peer's best form depends on the data, it has several.
//!
//! A "split" form breaks long bodies into joins of two, with helper relations that drop the
//! variables no longer needed. That pays on dense data and costs on sparse.

pub mod ascent;
pub mod crepe;
pub mod datafrog;
pub mod embedded;
pub mod herbrand;
pub mod parallel;
pub mod search;
