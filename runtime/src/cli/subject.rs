//! A program with its type erased, so that a user's crate compiles nothing but these few lines.

use crate::engine::Schema;
use crate::text::{Load, Print};
use crate::{Error, Options, Program};

pub(super) type Model<'a> = Box<dyn Print + 'a>;

pub(super) trait Subject {
    fn schema(&self) -> &'static Schema;

    fn inputs(&mut self) -> &mut dyn Load;

    /// Only for a stratified program.
    fn run(&self, options: &Options) -> Result<Model<'_>, Error>;
}

impl<P: Program> Subject for P {
    fn schema(&self) -> &'static Schema {
        P::SCHEMA
    }

    fn inputs(&mut self) -> &mut dyn Load {
        self
    }

    fn run(&self, options: &Options) -> Result<Model<'_>, Error> {
        Ok(Box::new(crate::program::run(self, options)?))
    }
}
