//! Datalog and Answer Set Programming, compiled to Rust by a macro.

#![warn(missing_docs)]

mod answers;
#[cfg(feature = "cli")]
pub mod cli;
mod column;
mod engine;
mod error;
mod expression;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod fields;
#[doc(hidden)]
pub mod ground;
mod limits;
mod loader;
mod location;
mod methods;
mod options;
mod origin;
mod program;
mod relation;
mod report;
mod retained;
#[doc(hidden)]
pub mod solver;
mod storage;
#[cfg(feature = "tables")]
#[doc(hidden)]
pub mod tables;
mod term;
#[doc(hidden)]
pub mod text;
mod warning;

pub use answers::{AnswerSets, Atom, Class, Optimum, Solver, Verdict, WellFounded};
pub use column::{Aggregator, Lattice, Number};
pub use error::Error;
pub use ground::Fragment;
pub use herbrand_macros::{datalog, query, rules};
pub use limits::{Cancel, Limit, Limits};
pub use loader::Loader;
pub use location::Location;
pub use options::Options;
pub use origin::Origin;
pub use program::Program;
pub use relation::{Input, Iter, Relation};
pub use report::RuleStatistics;
pub use retained::{Absence, Changes, Explanation, Failure, Proof, ProofStep};
#[cfg(feature = "tables")]
pub use tables::{Header, TableFormat};
pub use term::Term;
pub use text::Loaded;
pub use warning::Warning;

/// What generated code uses. It may change in any release, as the macro's version is pinned.
#[doc(hidden)]
pub mod __private {
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{self, Ok};

    pub use crate::answers::{answer_sets, well_founded};
    pub use crate::column::*;
    pub use crate::engine::*;
    pub use crate::expression::answer;
    pub use crate::ground::Literal;
    pub use crate::program::{Tables, debug_model, debug_program, run, source};
    pub use crate::relation::Shape;
    pub use crate::report::Report;
    pub use crate::retained::{Cache, Query, Resumable, Retained, ask, update, why, why_ids};
    pub use crate::storage::{ABSENT, Accumulator, Buffer, Ids, Table};
}
