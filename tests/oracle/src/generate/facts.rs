//! Random facts for a program's inputs.

use std::sync::LazyLock;

use fastrand::Rng;

use super::Dice;
use crate::program::{Dialect, Program, Sort};
use crate::{Row, Value};

/// The most values of one sort, which is as many as a `u8` has.
const MOST_VALUES: u32 = 256;

/// Each kind of compound term: its name, its arity, and a function around its first argument.
pub const COMPOUNDS: [(&str, usize, Option<&str>); 5] =
    [("f", 1, None), ("f", 1, None), ("", 2, None), ("g", 2, Some("f")), ("", 1, None)];

pub fn name(index: u32) -> &'static str {
    static NAMES: LazyLock<Vec<String>> =
        LazyLock::new(|| (0..MOST_VALUES).map(|index| format!("n{index}")).collect());
    &NAMES[index as usize]
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// How many values of each sort there are, up to 256.
    pub values: u32,
    /// The most rows of a relation. Some will be duplicates.
    pub rows: u32,
    /// How far apart integers lie, as far as their type and the program's arithmetic allow.
    pub stride: i64,
}

/// Facts, each with the number of its relation.
pub fn random_facts(program: &Program, shape: Shape, seed: u64) -> Vec<(usize, Row)> {
    let rng = &mut Rng::with_seed(seed);
    let mut facts = Vec::new();
    for (index, relation) in program.relations.iter().enumerate().filter(|(_, r)| r.input) {
        // A narrow column gives long runs of values in the others.
        let width = |_| if rng.chance(25) { shape.values.min(4) } else { shape.values };
        let widths: Vec<_> = relation.columns.iter().map(width).collect();
        let possible = widths.iter().fold(1_u32, |product, &width| product.saturating_mul(width));
        let most = shape.rows.min(possible) / if relation.stratum > 0 { 4 } else { 1 };
        let is_empty = rng.chance(if widths.is_empty() { 35 } else { 4 });
        let rows = if is_empty { 0 } else { rng.u32(most.div_ceil(4)..=most) };
        for _ in 0..rows {
            let cell = |(&sort, &width)| value(program.dialect, sort, width, shape.stride, rng);
            facts.push((index, relation.columns.iter().zip(&widths).map(cell).collect()));
        }
    }
    facts
}

fn value(dialect: Dialect, sort: Sort, width: u32, stride: i64, rng: &mut Rng) -> Value {
    let index = rng.u32(..width);
    match sort {
        Sort::Name if dialect.is_typed() => Value::String(name(index)),
        Sort::Name if index % 4 == 3 => Value::String(name(index)),
        Sort::Name => Value::Symbol(name(index)),
        Sort::Integer if dialect.noisy && index % 7 == 3 => Value::Symbol(name(index)),
        Sort::Integer => Value::Integer(integer(dialect, index.into(), stride)),
        Sort::Compound => {
            let (name, arity, inner) = rng.pick(&COMPOUNDS);
            let part = |_| value(dialect, Sort::Integer, width.min(8), 1, rng);
            let mut arguments: Row = (0..arity).map(part).collect();
            if let Some(inner) = inner {
                arguments[0] = Value::function(inner, vec![arguments[0].clone()]);
            }
            Value::function(name, arguments)
        }
    }
}

/// The first few integers are themselves, so that a program's constants occur in its data.
fn integer(dialect: Dialect, index: i64, stride: i64) -> i64 {
    let widest = match dialect.integer {
        _ if index < 3 => 1,
        _ if dialect.extended => 23,
        "u8" => 1,
        "i16" => 127,
        "i32" => 8_388_593,
        "u32" | "usize" => 16_777_213,
        _ => 36_028_797_018_963_913,
    };
    let stride = stride.min(widest);
    if index % 5 == 4 && !dialect.is_unsigned() {
        -(index / 5 + 1) * stride
    } else {
        index * stride
    }
}
