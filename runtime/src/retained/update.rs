//! More inputs for a model, and what they change.

use std::sync::Arc;

use super::{Resumable, Retained};
use crate::engine::{self, Difference, Inputs};
use crate::{Error, Options, Program};

/// How one relation changed. Neither list is sorted, and no row is in both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes<Row> {
    /// The facts that are new.
    pub added: Vec<Row>,
    /// The facts that no longer hold.
    pub removed: Vec<Row>,
}

impl<Row> Changes<Row> {
    /// Whether nothing changed.
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty()
    }
}

impl<Row> Default for Changes<Row> {
    fn default() -> Self {
        Self { added: Vec::new(), removed: Vec::new() }
    }
}

/// The model with the inputs of `more` added, and each relation's difference.
pub fn update<P: Program<Values: Resumable>>(
    retained: Option<Arc<Retained<P::Values>>>,
    more: &P,
    options: &Options,
) -> Result<(P::Model, Vec<Difference>), Error> {
    let Retained { mut values, kept } = Arc::unwrap_or_clone(retained.ok_or(Error::Detached)?);
    if let Some((name, _)) = options.constants.first() {
        let reason = "an update keeps the constants of the first run".to_owned();
        return Err(Error::Constant { name: name.clone(), reason });
    }
    let schedule = kept.schedule;
    let mut inputs = Inputs::new(P::SCHEMA, schedule, options)?;
    inputs.updating = true;
    values.thaw();
    more.encode(&mut values, &mut inputs)?;
    let (evaluation, differences) =
        engine::update(P::SCHEMA, Arc::unwrap_or_clone(kept), &mut values, inputs, options)?;
    Ok((crate::program::model::<P>(values, schedule, evaluation), differences))
}
