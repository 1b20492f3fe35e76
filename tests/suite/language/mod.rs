//! What `docs/language.md` promises, tried as a user would.

mod aggregates;
mod blocks;
mod columns;
mod compiler;
mod constants;
mod generics;
mod hygiene;
mod includes;
mod invention;
mod lattices;
mod numbers;
mod surface;

fn sorted<T: Ord>(rows: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut rows: Vec<T> = rows.into_iter().collect();
    rows.sort();
    rows
}

/// A model's facts on one line.
fn facts(model: &impl std::fmt::Display) -> String {
    model.to_string().lines().collect::<Vec<_>>().join(" ")
}
