//! Tests of `#![dataflow]`.

#[macro_use]
mod follow;

#[path = "../../suite/child/process.rs"]
#[allow(dead_code, reason = "it is shared with the main suite")]
mod child;
mod cluster;
mod handle;
mod language;
mod random;
