//! The views that joins read.
//!
//! A view of a finished relation is built when a variant first needs it. A view of a relation
//! that is being derived starts empty, and is given each batch of new tuples.

use super::{Schedule, View};
use crate::storage::{Buffer, Table};

/// A larger relation is re-indexed tuple by tuple, to spare the memory of a flat copy.
const FLAT_COPY: usize = 1 << 22;

#[derive(Debug)]
pub(super) struct Store {
    schedule: &'static Schedule,
    pub(super) tables: Vec<Table>,
    built: Vec<bool>,
    pub(super) relations: Vec<Stored>,
    buffer: Buffer,
    key: Vec<u32>,
    positions: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Stored {
    /// Inputs and facts, row by row, with repeats.
    pub(super) loaded: Vec<u32>,
    /// At least the number of tuples that views hold, and 0 only if they hold none.
    pub(super) size: usize,
}

impl Store {
    pub(super) fn new(schedule: &'static Schedule, relations: Vec<Stored>) -> Self {
        let count = schedule.views.len();
        Self {
            schedule,
            tables: std::iter::repeat_with(Table::default).take(count).collect(),
            built: vec![false; count],
            relations,
            buffer: Buffer::default(),
            key: Vec::new(),
            positions: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let loaded = self.relations.iter().map(|relation| relation.loaded.capacity() * 4);
        self.tables.iter().map(Table::heap_bytes).chain(loaded).sum()
    }

    /// The inputs and facts of a relation that a stratum is about to derive.
    pub(super) fn take_loaded(&mut self, relation: usize) -> Table {
        let Stored { loaded, .. } = std::mem::take(&mut self.relations[relation]);
        let layout = self.schedule.layout(relation);
        Table::from_tuples(&loaded, layout.len(), layout)
    }

    /// Starts a view of a relation that is about to be derived.
    pub(super) fn open(&mut self, view: usize) {
        let View { columns, parent, .. } = self.schedule.views[view];
        self.tables[view] = Table::new(columns.len() - usize::from(parent.is_none()));
        self.built[view] = true;
    }

    /// Makes sure that a view is ready, and tells whether that took work.
    #[inline]
    pub(super) fn require(&mut self, view: usize) -> bool {
        let missing = !self.built[view];
        if missing {
            self.build(view);
        }
        missing
    }

    fn build(&mut self, view: usize) {
        let View { relation, columns, parent } = self.schedule.views[view];
        let layout = self.schedule.layout(relation);
        self.built[view] = true;
        self.tables[view] = if let Some(parent) = parent {
            self.require(parent);
            group(&self.tables[parent], columns)
        } else if !self.schedule.relations[relation].derived {
            Table::from_tuples(&self.relations[relation].loaded, layout.len(), columns)
        } else {
            let primary = std::mem::take(&mut self.tables[relation]);
            let table = self.project(&primary, view);
            self.tables[relation] = primary;
            table
        };
    }

    fn project(&mut self, primary: &Table, view: usize) -> Table {
        let View { relation, columns, .. } = self.schedule.views[view];
        let layout = self.schedule.layout(relation);
        let splits_sets = columns[..columns.len() - 1].contains(&layout[layout.len() - 1]);
        if splits_sets && primary.tuples() <= FLAT_COPY {
            let mut flat = Vec::with_capacity(primary.tuples() * layout.len());
            primary.for_each_tuple(layout, |tuple| flat.extend(tuple.iter().copied()));
            return Table::from_tuples(&flat, layout.len(), columns);
        }
        self.open(view);
        self.absorb(view, primary);
        std::mem::take(&mut self.tables[view])
    }

    /// Adds `batch`, which is laid out as the relation's primary view, to one of its views.
    pub(super) fn absorb(&mut self, view: usize, batch: &Table) {
        let View { relation, columns, parent } = self.schedule.views[view];
        let Self { tables, buffer, key, positions, .. } = self;
        if let Some(parent) = parent {
            let Ok([table, parent]) = tables.get_disjoint_mut([view, parent]) else { return };
            for row in table.tuples() as u32..parent.rows() as u32 {
                key.clear();
                key.extend(columns.iter().map(|&position| parent.prefix(row)[position]));
                table.insert(key, row);
            }
            return;
        }
        let layout = self.schedule.layout(relation);
        let table = &mut tables[view];
        if columns == layout {
            let lattice = self.schedule.relations[relation].lattice;
            for row in batch.row_numbers() {
                let (target, ids) = (table.entry(batch.prefix(row)), batch.set(row));
                match ids.iter().next() {
                    Some(best) if lattice => table.replace_at(target, best),
                    _ => _ = table.union_at(target, ids, buffer),
                }
            }
            return;
        }
        positions.clear();
        positions.extend(columns.iter().filter_map(|c| layout.iter().position(|own| own == c)));
        let set_place = positions.iter().position(|&position| position == batch.width());
        let last = columns.len() - 1;
        for row in batch.row_numbers() {
            let (prefix, ids) = (batch.prefix(row), batch.set(row));
            key.clear();
            key.extend(positions.iter().map(|&at| prefix.get(at).copied().unwrap_or(0)));
            match set_place {
                None => table.insert(&key[..last], key[last]),
                Some(place) if place == last => table.union(&key[..last], ids, buffer),
                Some(place) => ids.iter().for_each(|id| {
                    key[place] = id;
                    table.insert(&key[..last], key[last]);
                }),
            }
        }
    }

    /// Takes the final tuples of a derived relation.
    pub(super) fn finish(&mut self, relation: usize, table: Table) {
        self.relations[relation].size = table.tuples();
        if self.schedule.relations[relation].lattice {
            // Its views may still hold superseded values.
            self.drop_views(relation, false);
        }
        // A primary view that was kept up has the same tuples, and groups know its row numbers.
        if !std::mem::replace(&mut self.built[relation], true) {
            self.tables[relation] = table;
        }
    }

    /// Frees what is no longer needed of a relation that no rule will read again.
    pub(super) fn release(&mut self, relation: usize) {
        let predicate = &self.schedule.relations[relation];
        let kept = predicate.output || predicate.guessed;
        if kept {
            self.require(relation);
        }
        self.drop_views(relation, kept);
        self.relations[relation].loaded = Vec::new();
    }

    fn drop_views(&mut self, relation: usize, keep_primary: bool) {
        for (index, view) in self.schedule.views.iter().enumerate() {
            if view.relation == relation && !(keep_primary && index == relation) {
                (self.tables[index], self.built[index]) = (Table::default(), false);
            }
        }
    }
}

/// Maps the given positions of each prefix of `parent` to the numbers of the rows that have them.
fn group(parent: &Table, positions: &[usize]) -> Table {
    let arity = positions.len() + 1;
    let mut flat = Vec::with_capacity(parent.rows() * arity);
    for row in parent.row_numbers() {
        flat.extend(positions.iter().map(|&position| parent.prefix(row)[position]));
        flat.push(row);
    }
    Table::from_tuples(&flat, arity, &(0..arity).collect::<Vec<_>>())
}
