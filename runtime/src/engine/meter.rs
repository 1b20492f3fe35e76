//! Counts work, so that limits are checked often enough and cost almost nothing.

use crate::{Limit, Options, Origin};

/// Loop iterations between two checks.
const PERIOD: i64 = 1024;

/// Adding this many ids to a set counts as one iteration.
const IDS_PER_ITERATION: usize = 256;

#[derive(Debug)]
pub(super) struct Meter<'a> {
    options: &'a Options,
    /// Iterations until the next check.
    fuel: i64,
    /// Tuples derived by finished strata.
    pub(super) derived: u64,
}

impl<'a> Meter<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        let watched = options.limits.has_any() || options.progress.is_some();
        Self { options, fuel: if watched { 0 } else { i64::MAX }, derived: 0 }
    }

    /// Counts one iteration, and tells whether a check is due.
    #[inline]
    pub(super) fn tick(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel < 0
    }

    #[inline]
    pub(super) fn spend_on(&mut self, ids: usize) {
        self.fuel -= (ids / IDS_PER_ITERATION) as i64;
    }

    /// Makes a check due, if the run has limits.
    pub(super) fn hasten(&mut self) {
        self.fuel -= PERIOD + 1;
    }

    /// `deriving` is the number of tuples that the current stratum has added.
    pub(super) fn check(
        &mut self,
        bytes: usize,
        deriving: u64,
        rule: Option<Origin>,
    ) -> Result<(), Limit> {
        self.fuel = self.fuel.max(PERIOD);
        let derived = self.derived + deriving;
        if let Some(progress) = &self.options.progress {
            (progress.0)(rule, derived);
        }
        self.options.limits.check(bytes)?;
        self.options.limits.check_tuples(derived)
    }
}
