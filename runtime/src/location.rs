//! Where something stands in a data file.

use std::fmt;
use std::path::{Path, PathBuf};

/// A place in fact text or in a table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub(crate) file: Option<PathBuf>,
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Location {
    /// The file, unless the data came from a string or a reader.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column, counted from 1: in characters for fact text, in cells for a table.
    pub fn column(&self) -> u64 {
        self.column
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{}:{}:{}", file.display(), self.line, self.column),
            None => write!(f, "line {}, column {}", self.line, self.column),
        }
    }
}
