//! Divides a recursion that carries its set column unchanged, and so is independent for each value
//! of it. Each thread takes a range of the values to its fixpoint, with no synchronisation at all.

use crate::Error;
use crate::engine::head::Head;
use crate::engine::{Engine, Stratum};
use crate::storage::{Ids, Table};

/// With fewer tuples to start from, threads cost more than they save.
const LEAST_TUPLES: usize = 1 << 12;

impl Engine<'_> {
    /// Takes a stratum that carries its set column to its fixpoint, if it is large enough.
    pub(in crate::engine) fn fixpoint_in_parts(
        &mut self,
        stratum: &Stratum,
    ) -> Result<bool, Error> {
        let count =
            self.parts(self.heads.iter().map(|head| head.table().tuples()).sum(), LEAST_TUPLES);
        if count == 1 {
            return Ok(false);
        }
        // A union costs as much as its bitmap is long, so the ranges are equally wide.
        let tables = || self.heads.iter().map(Head::table);
        let ids =
            tables().flat_map(|table| table.row_numbers().flat_map(|row| table.set(row).iter()));
        let (low, high) = ids.fold((u32::MAX, 0), |(low, high), id| (low.min(id), high.max(id)));
        let width = ((high - low) as usize / count + 1) as u32;
        let of_range = |from: u32| {
            tables()
                .map(|table| Head::new(within(table, from, from.saturating_add(width - 1))))
                .collect()
        };
        let jobs = (low..=high).step_by(width as usize).map(of_range).collect();
        let variants =
            || stratum.triggers.iter().flat_map(|own| own.before.iter().chain(own.after));
        let found = self.in_parts(
            variants().flat_map(|variant| variant.reads).copied(),
            jobs,
            None,
            &|engine| {
                engine.open_views(stratum);
                engine.fixpoint(stratum)
            },
        )?;
        // The parts hold all that the heads started with.
        self.heads.iter_mut().for_each(|head| _ = head.take_table());
        for heads in found {
            self.heads
                .iter_mut()
                .zip(heads)
                .for_each(|(all, mut part)| all.adopt(part.take_table(), None));
        }
        stratum.relations.iter().for_each(|&relation| self.store.drop_views(relation, false));
        variants().take(1).try_for_each(|variant| self.check_tuples(variant.rule)).map(|()| true)
    }
}

/// The tuples whose set column is from `low` to `high`.
fn within(table: &Table, low: u32, high: u32) -> Table {
    let (mut part, mut ids) = (Table::new(table.width()), Vec::new());
    for row in table.row_numbers() {
        ids.resize(table.set(row).len(), 0);
        table.set(row).write_sorted(&mut ids);
        let own = &ids[ids.partition_point(|&id| id < low)..ids.partition_point(|&id| id <= high)];
        if !own.is_empty() {
            let target = part.entry(table.prefix(row));
            part.sets.fill(target, Ids::Sorted(own));
        }
    }
    part
}
