//! Has one module for the README and one for each page of `docs/`, so that their `rust` snippets
//! are doctests. See `build.rs`.

#[cfg(doctest)]
include!(concat!(env!("OUT_DIR"), "/pages.rs"));
