//! Loading with options.

use std::io::Read;
use std::path::Path;

use super::destination::Load;
use super::input::{Input, open};
use super::read::read_facts;
use super::transaction::{Loaded, Transaction};
use crate::{Error, Limits};

/// Loads facts into a program, with options that the program's own `load_` methods do not take.
///
/// Every method adds to what the program holds already. On an error it adds nothing.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    pub(crate) limits: Limits,
}

impl Loader {
    /// The options that a program's own methods use.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds each load. The budgets count the facts that it adds and the memory they take.
    ///
    /// With neither a memory nor a tuple budget, intervals and pools may stand for at most
    /// 16,777,216 facts in one load.
    #[must_use]
    pub fn limits(mut self, limits: &Limits) -> Self {
        self.limits = limits.clone();
        self
    }

    /// Loads facts such as `node(1..3). edge(1,2).`
    ///
    /// # Errors
    ///
    /// [`Error::Data`] if the text is malformed or a value does not fit its column, and
    /// [`Error::Limit`].
    pub fn load_facts(&self, program: &mut dyn Load, text: &str) -> Result<Loaded, Error> {
        self.load_facts_from(program, text.as_bytes())
    }

    /// Loads facts from a reader, which needs no buffer of its own.
    ///
    /// # Errors
    ///
    /// As [`load_facts`](Self::load_facts), and [`Error::Io`].
    pub fn load_facts_from(
        &self,
        program: &mut dyn Load,
        mut reader: impl Read,
    ) -> Result<Loaded, Error> {
        self.load(program, Input::new(&mut reader, None))
    }

    /// Loads facts from a file.
    ///
    /// # Errors
    ///
    /// As [`load_facts`](Self::load_facts), and [`Error::Io`].
    pub fn load_facts_file(
        &self,
        program: &mut dyn Load,
        path: impl AsRef<Path>,
    ) -> Result<Loaded, Error> {
        let path = path.as_ref();
        self.load(program, Input::new(&mut open(path)?, Some(path)))
    }

    fn load(&self, program: &mut dyn Load, input: Input<'_>) -> Result<Loaded, Error> {
        let mut transaction = Transaction::begin(program, &self.limits);
        read_facts(&mut transaction, input)?;
        Ok(transaction.commit()?)
    }
}
