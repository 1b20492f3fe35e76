//! Random terms over the variables in scope.

use super::Dice;
use super::facts::{COMPOUNDS, name};
use super::rule::{Builder, Variable};
use crate::Value;
use crate::program::{Sort, Term};

impl Builder<'_> {
    /// A new variable, which the caller binds.
    pub fn fresh(&mut self, sort: Sort, stored: bool) -> Term {
        self.scope.push(Variable { number: self.variables, sort, stored });
        self.variables += 1;
        Term::Variable(self.variables - 1)
    }

    /// A variable in scope. Recent ones are likelier, so that computed values get used.
    pub fn variable_where(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<Term> {
        let fitting: Vec<_> = self.scope.iter().copied().filter(wanted).collect();
        let last = *fitting.last()?;
        Some(Term::Variable(
            if self.rng.chance(30) { last } else { self.rng.pick(&fitting) }.number,
        ))
    }

    pub fn bound(&mut self, sort: Sort) -> Option<Term> {
        self.variable_where(|variable| variable.sort == sort)
    }

    pub fn small(&mut self, least: i64, greatest: i64) -> Term {
        Term::integer(self.rng.i64(least..=greatest))
    }

    /// Constants are among the first few values, which all data has.
    pub fn constant(&mut self, sort: Sort) -> Term {
        let index = self.rng.u32(..3);
        match sort {
            Sort::Integer => Term::integer(index.into()),
            Sort::Name if !self.dialect.is_typed() => Term::Constant(Value::Symbol(name(index))),
            Sort::Name if self.rng.bool() => Term::Bare(name(index)),
            Sort::Name => Term::Constant(Value::String(name(index))),
            Sort::Compound => self.compound(|builder| builder.small(0, 2)),
        }
    }

    /// A function term or a tuple, with integers at its leaves.
    pub fn compound(&mut self, mut part: impl FnMut(&mut Self) -> Term) -> Term {
        let (name, arity, inner) = self.rng.pick(&COMPOUNDS);
        let mut terms: Vec<_> = (0..arity).map(|_| part(self)).collect();
        if let Some(inner) = inner {
            terms[0] = Term::Function(inner, vec![terms[0].clone()]);
        }
        Term::Function(name, terms)
    }

    /// A variable in scope, or now and then a constant.
    pub fn leaf(&mut self, sort: Sort) -> Term {
        self.bound(sort).filter(|_| self.rng.chance(88)).unwrap_or_else(|| self.constant(sort))
    }

    /// An argument of a positive atom. `solvable` allows `X + 1`, which in a recursion could count
    /// down for ever.
    pub fn pattern(&mut self, sort: Sort, solvable: bool) -> Term {
        match self.rng.u32(..100) {
            ..10 => Term::Anonymous,
            10..16 => self.constant(sort),
            16..21 => self.leaf(sort),
            21..65 if sort == Sort::Compound => {
                self.compound(|builder| match builder.rng.u32(..6) {
                    0 => Term::Anonymous,
                    1 => builder.leaf(Sort::Integer),
                    _ => builder.fresh(Sort::Integer, true),
                })
            }
            21..28 if sort == Sort::Integer && self.dialect.extended && solvable => self.linear(),
            _ => self.fresh(sort, true),
        }
    }

    /// A term that can be solved for its new variable.
    pub fn linear(&mut self) -> Term {
        let signed = !self.dialect.is_unsigned();
        let factor = if signed && self.rng.chance(25) { -1 } else { self.rng.pick(&[1, 1, 2, 3]) };
        let offset = if signed && self.rng.chance(30) { -1 } else { self.rng.i64(1..4) };
        self.fresh(Sort::Integer, false);
        Term::Linear { factor, variable: self.variables - 1, offset }
    }

    /// A term with no new variable, which may have any number of values.
    pub fn computed(&mut self, sort: Sort) -> Term {
        match (self.rng.u32(..10), sort) {
            (0, _) => Term::Pool(vec![self.leaf(sort), self.constant(sort)]),
            (_, Sort::Name) => self.leaf(sort),
            (1 | 2, Sort::Integer) => {
                let high = self.leaf(sort).apply("%", self.small(3, 6));
                self.small(0, 2).apply("..", high)
            }
            (_, Sort::Integer) => self.arithmetic(),
            (_, Sort::Compound) => self.compound(|builder| match builder.rng.chance(15) {
                true => builder.computed(Sort::Integer),
                false => builder.leaf(Sort::Integer),
            }),
        }
    }

    /// Arithmetic whose result is not much larger than its operands, and bounded in a recursion.
    pub fn arithmetic(&mut self) -> Term {
        let (left, right) = (self.leaf(Sort::Integer), self.leaf(Sort::Integer));
        let (signed, modulus) = (!self.dialect.is_unsigned(), self.small(3, 23));
        let term = match self.rng.u32(..12) {
            0 => return left.apply("*", right).apply("%", modulus),
            1 => return left.apply("**", self.small(0, 2)).apply("%", modulus),
            2 | 3 => left.apply(self.rng.pick(&["/", "%"]), right),
            4 => left.apply(self.rng.pick(&["&", "?", "^"]), right),
            5 if signed => Term::Unary('|', Box::new(left.apply("-", right))),
            6 if signed => left.apply("-", right),
            // The negative of a symbol is a symbol, which the oracle lacks.
            7 if signed && !self.dialect.noisy => {
                Term::Unary(self.rng.pick(&['-', '~']), Box::new(left))
            }
            8 => left.apply("*", self.small(2, 3)).apply("+", right),
            9 => left.apply("+", right).apply("/", self.small(2, 3)),
            _ => left.apply("+", self.small(1, 3)),
        };
        if self.recursive { term.apply("%", modulus) } else { term }
    }

    /// An argument of a head. It seldom repeats a variable that is `taken`.
    pub fn head_term(&mut self, sort: Sort, taken: &[Term]) -> Term {
        if self.dialect.extended && self.rng.chance(if sort == Sort::Compound { 60 } else { 15 }) {
            return self.computed(sort);
        }
        let is_taken =
            |number| taken.iter().any(|t| matches!(t, Term::Variable(own) if *own == number));
        let unused =
            self.variable_where(|variable| variable.sort == sort && !is_taken(variable.number));
        unused.filter(|_| self.rng.chance(90)).unwrap_or_else(|| self.leaf(sort))
    }
}
