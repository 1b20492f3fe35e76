//! Random programs that are safe, stratified and finite by construction.

mod facts;
mod literal;
mod rule;
mod term;

use fastrand::Rng;

pub use self::facts::{Shape, random_facts};
use self::rule::Builder;
use crate::program::{Declared, Dialect, Extreme, Program, Relation, Sort};

trait Dice {
    fn chance(&mut self, percent: u32) -> bool;
    fn pick<T: Clone>(&mut self, items: &[T]) -> T;
}

impl Dice for Rng {
    fn chance(&mut self, percent: u32) -> bool {
        self.u32(..100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.u32(..items.len() as u32) as usize].clone()
    }
}

pub fn random_program(seed: u64) -> Program {
    let rng = &mut Rng::with_seed(seed);
    let dialect = dialect(seed, rng);
    let relations = relations(dialect, rng);
    let mut rules = Vec::new();
    for (index, relation) in relations.iter().enumerate().filter(|(_, r)| r.stratum > 0) {
        rules.push(Builder::new(rng, dialect, &relations, relation.stratum).first_rule(index));
        for _ in 0..rng.pick(&[0, 1, 1, 1, 2, 2]) {
            rules.push(Builder::new(rng, dialect, &relations, relation.stratum).rule(index));
        }
    }
    if rng.chance(15) {
        rules.push(Builder::new(rng, dialect, &relations, usize::MAX).constraint());
    }
    Program { seed, dialect, relations, rules }
}

/// A typed program without recursion, lattices or inputs that have rules.
pub fn flat_program(seed: u64) -> Program {
    let rng = &mut Rng::with_seed(seed);
    let dialect = dialect([1, 3, 6, 7][seed as usize % 4], rng);
    let flat = |own: Relation| Relation { merge: None, input: own.stratum == 0, ..own };
    let relations: Vec<_> = relations(dialect, rng).into_iter().map(flat).collect();
    let mut rules = Vec::new();
    for (index, relation) in relations.iter().enumerate().filter(|(_, r)| r.stratum > 0) {
        for _ in 0..rng.pick(&[1, 1, 2]) {
            rules.push(Builder::new(rng, dialect, &relations, relation.stratum).first_rule(index));
        }
    }
    Program { seed, dialect, relations, rules }
}

/// Consecutive seeds take the kinds of program in turn.
fn dialect(seed: u64, rng: &mut Rng) -> Dialect {
    let (declared, extended) = match seed % 8 {
        0 => (Declared::Nothing, false),
        1 => (Declared::Inputs, false),
        2 | 3 => (Declared::Everything, false),
        4 | 5 => (Declared::Nothing, true),
        6 if rng.bool() => (Declared::Inputs, true),
        _ => (Declared::Everything, true),
    };
    let integer = match (declared, extended) {
        (Declared::Nothing, _) => "i64",
        (_, true) => rng.pick(&["i64", "i64", "i32", "u64", "u32"]),
        (_, false) => rng.pick(&["u32", "u32", "u8", "i16", "i32", "u64", "usize", "i128"]),
    };
    let name = rng.pick(&["String", "String", "&'static str"]);
    let noisy = declared == Declared::Nothing && rng.bool();
    Dialect { declared, integer, name, extended, noisy }
}

fn relations(dialect: Dialect, rng: &mut Rng) -> Vec<Relation> {
    let mut sorts = vec![Sort::Integer; 3];
    if rng.chance(40) {
        sorts.push(Sort::Name);
    }
    if dialect.extended && !dialect.is_typed() && rng.chance(70) {
        sorts.push(Sort::Compound);
    }
    let arities: &[usize] =
        if rng.bool() { &[1, 2, 2, 2, 2, 3] } else { &[0, 1, 1, 2, 2, 3, 3, 4, 6] };
    let plain = |columns, stratum, rng: &mut Rng| {
        let input = stratum == 0 || rng.chance(20);
        Relation { columns, stratum, input, output: stratum > 0 && rng.chance(75), merge: None }
    };
    let columns =
        |rng: &mut Rng| (0..rng.pick(arities)).map(|_| rng.pick(&sorts)).collect::<Vec<_>>();

    // The first relation has a column of each sort, so that a rule can always bind one.
    let mut relations = vec![plain(sorts[if sorts.len() > 3 { 2 } else { 1 }..].to_vec(), 0, rng)];
    relations.push(plain(vec![Sort::Integer; 2], 0, rng));
    for _ in 0..rng.u32(1..3) {
        relations.push(plain(columns(rng), 0, rng));
    }
    for stratum in 1..=rng.pick(&[2, 3, 3]) {
        let is_lattice =
            dialect.extended && dialect.declared == Declared::Everything && rng.chance(40);
        let merge = is_lattice.then(|| rng.pick(&[Extreme::Min, Extreme::Max]));
        for _ in 0..rng.pick(&[1, 1, 2]) {
            let mut columns = columns(rng);
            if is_lattice {
                columns.truncate(2);
                columns.push(Sort::Integer);
            }
            relations.push(Relation { merge, ..plain(columns, stratum, rng) });
        }
    }
    relations.last_mut().expect("there are several").output = true;
    relations
}
