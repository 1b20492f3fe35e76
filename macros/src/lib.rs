//! The compiler behind `herbrand::datalog!`.
#![allow(dead_code, unused_imports)]

mod diagnostic;
mod syntax;
