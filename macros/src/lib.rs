//! The compiler behind `herbrand::datalog!`.

mod diagnostic;
mod syntax;
