//! The views that joins read.
//!
//! A view of a finished relation is built when a variant first needs it. A view of a relation
//! that is being derived starts empty, and is given each batch of new tuples. If it has another
//! set column than the batches, their tuples are put aside until a variant needs it, since adding
//! many to a row at once is far cheaper than adding each.

use super::{Schedule, View};
use crate::storage::{Buffer, Table};

/// A view catches up once this many ids are put aside for it, to bound their memory.
const MOST_ASIDE: usize = 1 << 19;

#[derive(Clone, Debug, Default)]
enum State {
    #[default]
    Missing,
    Ready,
    /// A projection lacks these tuples, in the order of its columns. A group may lack rows.
    Behind(Vec<u32>),
}

#[derive(Debug)]
pub(super) struct Store {
    schedule: &'static Schedule,
    pub(super) tables: Vec<Table>,
    states: Vec<State>,
    pub(super) relations: Vec<Stored>,
    buffer: Buffer,
    key: Vec<u32>,
    positions: Vec<usize>,
    /// Empty, and kept for its memory.
    spare: Vec<u32>,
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
            states: vec![State::Missing; count],
            relations,
            buffer: Buffer::default(),
            key: Vec::new(),
            positions: Vec::new(),
            spare: Vec::new(),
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
        self.states[view] = State::Ready;
    }

    /// Makes sure that a view is ready, and tells whether that took work.
    #[inline]
    pub(super) fn require(&mut self, view: usize) -> bool {
        let lacking = !matches!(self.states[view], State::Ready);
        if lacking {
            self.update(view);
        }
        lacking
    }

    fn update(&mut self, view: usize) {
        let View { relation, columns, parent } = self.schedule.views[view];
        let state = std::mem::replace(&mut self.states[view], State::Ready);
        match (parent, state) {
            (Some(parent), state) => {
                self.require(parent);
                if let State::Missing = state {
                    self.open(view);
                }
                let mut tuples = std::mem::take(&mut self.spare);
                let [table, parent] = self
                    .tables
                    .get_disjoint_mut([view, parent])
                    .expect("a group is not its parent");
                for row in table.tuples() as u32..parent.rows() as u32 {
                    tuples.extend(columns.iter().map(|&position| parent.prefix(row)[position]));
                    tuples.push(row);
                }
                self.add(view, tuples);
            }
            (None, State::Behind(tuples)) => self.add(view, tuples),
            (None, _) if self.schedule.relations[relation].derived => {
                self.open(view);
                let primary = std::mem::take(&mut self.tables[relation]);
                self.absorb(view, &primary);
                self.tables[relation] = primary;
                self.require(view);
            }
            (None, _) => {
                let arity = self.schedule.layout(relation).len();
                self.tables[view] =
                    Table::from_tuples(&self.relations[relation].loaded, arity, columns);
            }
        }
    }

    /// Adds tuples that are in the order of the view's own columns.
    fn add(&mut self, view: usize, mut tuples: Vec<u32>) {
        let arity = self.tables[view].width() + 1;
        self.positions.clear();
        self.positions.extend(0..arity);
        self.tables[view].extend(&tuples, arity, &self.positions);
        tuples.clear();
        self.spare = tuples;
    }

    /// Adds `batch`, which is laid out as the relation's primary view, to one of its views.
    pub(super) fn absorb(&mut self, view: usize, batch: &Table) {
        let View { relation, columns, parent } = self.schedule.views[view];
        let layout = self.schedule.layout(relation);
        let (key_columns, set_column) = (&columns[..columns.len() - 1], layout[batch.width()]);
        if parent.is_some() {
            self.states[view] = State::Behind(Vec::new());
        } else if key_columns.contains(&set_column) {
            self.put_aside(view, batch);
        } else {
            let Self { tables, buffer, key, positions, .. } = self;
            let (table, last) = (&mut tables[view], columns[key_columns.len()]);
            let replaces = self.schedule.relations[relation].lattice && columns == layout;
            locate(columns, layout, positions);
            for row in batch.row_numbers() {
                let (prefix, ids) = (batch.prefix(row), batch.set(row));
                key.clear();
                key.extend(positions[..key_columns.len()].iter().map(|&at| prefix[at]));
                let target = table.entry(key);
                match ids.iter().next() {
                    Some(best) if replaces => table.replace_at(target, best),
                    _ if last == set_column => _ = table.union_at(target, ids, buffer),
                    _ => _ = table.insert_at(target, prefix[positions[key_columns.len()]]),
                }
            }
        }
    }

    fn put_aside(&mut self, view: usize, batch: &Table) {
        let View { relation, columns, .. } = self.schedule.views[view];
        let mut tuples = match std::mem::take(&mut self.states[view]) {
            State::Behind(tuples) => tuples,
            _ => std::mem::take(&mut self.spare),
        };
        for row in batch.row_numbers() {
            locate(columns, self.schedule.layout(relation), &mut self.positions);
            let prefix = batch.prefix(row);
            match (&self.positions[..], prefix) {
                ([1, 0], &[other]) => {
                    batch.set(row).iter().for_each(|id| tuples.extend([id, other]))
                }
                (positions, _) => batch.set(row).iter().for_each(|id| {
                    tuples
                        .extend(positions.iter().map(|&at| prefix.get(at).copied().unwrap_or(id)));
                }),
            }
            if tuples.len() >= MOST_ASIDE {
                self.add(view, tuples);
                tuples = std::mem::take(&mut self.spare);
            }
        }
        self.states[view] = State::Behind(tuples);
    }

    /// Takes the final tuples of a derived relation.
    pub(super) fn finish(&mut self, relation: usize, table: Table) {
        self.relations[relation].size = table.tuples();
        if self.schedule.relations[relation].lattice {
            // Its views may still hold superseded values.
            self.drop_views(relation, false);
        }
        // A primary view that was kept up has the same tuples, and groups know its row numbers.
        if let State::Missing = self.states[relation] {
            (self.tables[relation], self.states[relation]) = (table, State::Ready);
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
                (self.tables[index], self.states[index]) = (Table::default(), State::Missing);
            }
        }
    }
}

/// Where each of a view's `columns` is in a tuple that has them in the order of `layout`.
fn locate(columns: &[usize], layout: &[usize], positions: &mut Vec<usize>) {
    positions.clear();
    positions.extend(columns.iter().filter_map(|c| layout.iter().position(|own| own == c)));
}
