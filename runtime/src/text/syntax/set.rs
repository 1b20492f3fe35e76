//! The values that an argument with intervals and pools stands for.
//!
//! A set is never listed. It knows its size and can compute its n-th value, so a huge one is
//! refused before it costs anything. A part with one value is evaluated when it is built.

use super::arithmetic::{Operator, Unary, integer};
use super::{Fault, NESTING, Parsed, wide_number};
use crate::Term;
use crate::text::cell::Cell;
use crate::text::symbols::Symbols;

pub(crate) enum Set<'a> {
    One(Cell<'a>),
    Many(Box<Many<'a>>),
}

pub(crate) struct Many<'a> {
    shape: Shape<'a>,
    parts: Vec<Set<'a>>,
    /// Saturates at `u64::MAX`.
    len: u64,
    height: usize,
    offset: usize,
}

pub(super) enum Shape<'a> {
    /// Consecutive integers from this one.
    Interval(i64),
    /// The union of the parts, with the index at which each one's values end.
    Pool(Vec<u64>),
    /// A function, or a tuple if the name is empty.
    Function(&'a str),
    Unary(Unary),
    Binary(Operator),
}

impl<'a> Set<'a> {
    pub fn len(&self) -> u64 {
        match self {
            Self::One(_) => 1,
            Self::Many(many) => many.len,
        }
    }

    pub(super) fn interval(offset: usize, low: &Self, high: &Self) -> Parsed<Self> {
        let (Self::One(low), Self::One(high)) = (low, high) else {
            return Err(Fault::new(offset, "one integer on each side of `..`", "several"));
        };
        let (low, high) = (integer(offset, low)?, integer(offset, high)?);
        let len = if low > high { 0 } else { high.abs_diff(low).saturating_add(1) };
        Self::many(offset, Shape::Interval(low), Vec::new(), len)
    }

    pub(super) fn pool(offset: usize, parts: Vec<Self>) -> Parsed<Self> {
        let parts = match <[Self; 1]>::try_from(parts) {
            Ok([only]) => return Ok(only),
            Err(parts) => parts,
        };
        let mut len = 0_u64;
        let ends = parts.iter().map(|part| {
            len = len.saturating_add(part.len());
            len
        });
        let shape = Shape::Pool(ends.collect());
        Self::many(offset, shape, parts, len)
    }

    /// `shape` applied to every combination of the parts' values.
    pub(super) fn product(
        offset: usize,
        shape: Shape<'a>,
        parts: Vec<Self>,
        symbols: &mut Symbols,
    ) -> Parsed<Self> {
        if parts.iter().all(|part| matches!(part, Self::One(_))) {
            return combine(offset, &shape, &parts, 0, symbols).map(Self::One);
        }
        let len = product_len(&parts);
        Self::many(offset, shape, parts, len)
    }

    fn many(offset: usize, shape: Shape<'a>, parts: Vec<Self>, len: u64) -> Parsed<Self> {
        let heights = parts.iter().map(|part| match part {
            Self::One(_) => 0,
            Self::Many(many) => many.height + 1,
        });
        match heights.max().unwrap_or(0) {
            height @ ..=NESTING => {
                Ok(Self::Many(Box::new(Many { shape, parts, len, height, offset })))
            }
            _ => Err(too_deep(offset)),
        }
    }

    #[inline]
    fn nth(&self, index: u64, symbols: &mut Symbols) -> Parsed<Cell<'a>> {
        match self {
            Self::One(cell) => Ok(cell.clone()),
            Self::Many(many) => combine(many.offset, &many.shape, &many.parts, index, symbols),
        }
    }
}

fn combine<'a>(
    offset: usize,
    shape: &Shape<'a>,
    parts: &[Set<'a>],
    index: u64,
    symbols: &mut Symbols,
) -> Parsed<Cell<'a>> {
    let mut cells = Vec::new();
    if !matches!(shape, Shape::Pool(_)) {
        select(parts, index, &mut cells, symbols)?;
    }
    match shape {
        Shape::Interval(low) => Ok(Cell::Integer(low.wrapping_add_unsigned(index))),
        Shape::Pool(ends) => {
            let part = ends.partition_point(|&end| end <= index);
            parts[part].nth(index - ends[..part].last().unwrap_or(&0), symbols)
        }
        Shape::Function(name) => function(offset, name, &cells, symbols),
        Shape::Unary(operator) => operator.apply(offset, &cells[0], symbols),
        Shape::Binary(operator) => operator.apply(offset, &cells[0], &cells[1]).map(Cell::Integer),
    }
}

fn function<'a>(
    offset: usize,
    name: &'a str,
    arguments: &[Cell<'_>],
    symbols: &mut Symbols,
) -> Parsed<Cell<'a>> {
    if arguments.is_empty() && !name.is_empty() {
        return Ok(Cell::Constant(name));
    }
    let mut terms = Vec::with_capacity(arguments.len());
    for cell in arguments {
        let term = cell.to_term(symbols);
        terms.push(term.ok_or_else(|| Fault::mismatch(offset, wide_number(), cell))?);
    }
    Ok(Cell::Term(symbols.compound(Term::named(name, terms.into()))))
}

/// How many ways there are to pick one value from each set. Saturates.
pub(crate) fn product_len(sets: &[Set<'_>]) -> u64 {
    sets.iter().fold(1, |len, set| len.saturating_mul(set.len()))
}

/// Replaces `cells` by the `index`-th of those ways. The last set varies fastest.
pub(crate) fn select<'a>(
    sets: &[Set<'a>],
    mut index: u64,
    cells: &mut Vec<Cell<'a>>,
    symbols: &mut Symbols,
) -> Parsed<()> {
    cells.clear();
    for set in sets.iter().rev() {
        let digit;
        (index, digit) =
            if index < set.len() { (0, index) } else { (index / set.len(), index % set.len()) };
        cells.push(set.nth(digit, symbols)?);
    }
    cells.reverse();
    Ok(())
}

pub(super) fn too_deep(offset: usize) -> Box<Fault> {
    Fault::new(offset, format!("a term at most {NESTING} levels deep"), "a deeper one")
}
