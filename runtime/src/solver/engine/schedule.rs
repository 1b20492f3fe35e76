//! When to restart, and when to forget learnt clauses.

#[derive(Clone, Debug, Default)]
pub(super) struct Schedule {
    since_restart: u64,
    restarts: u64,
    since_forgetting: u64,
    forgettings: u64,
}

impl Schedule {
    pub fn note_conflict(&mut self, _glue: usize) {
        self.since_restart += 1;
        self.since_forgetting += 1;
    }

    pub fn take_restart(&mut self) -> bool {
        let due = self.since_restart >= 100 && self.since_restart >= 100 * luby(self.restarts + 1);
        if due {
            self.since_restart = 0;
            self.restarts += 1;
        }
        due
    }

    pub fn take_forgetting(&mut self) -> bool {
        let due = self.since_forgetting >= 1000 + 20 * self.forgettings;
        if due {
            self.since_forgetting = 0;
            self.forgettings += 1;
        }
        due
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, …, from place 1.
fn luby(mut place: u64) -> u64 {
    while !(place + 1).is_power_of_two() {
        place -= (1 << place.ilog2()) - 1;
    }
    place.div_ceil(2)
}
