//! The literals that follow a body's first atoms.

use super::Dice;
use super::rule::Builder;
use crate::program::{Atom, Element, Extreme, Function, Literal, Sort, Term};

const COMPARISONS: [&str; 9] = ["!=", "!=", "!=", "<", "<=", "<=", ">", ">=", "="];

impl Builder<'_> {
    pub fn any_literal(&mut self) -> Literal {
        match self.rng.u32(..23) {
            0 | 1 => self.comparison(),
            2 | 3 => self.negation(),
            4..7 => self.definition(),
            7 => Literal::Atom(self.testing_atom(true)),
            8 | 9 => self.conditional(),
            10 => self.shorthand(),
            11..14 => self.rust(),
            14..17 if self.may_recurse() => self.monotone_aggregate(),
            17 => self.cardinality(),
            _ => self.aggregate(),
        }
    }

    fn sort_in_scope(&mut self) -> Sort {
        if self.scope.is_empty() { Sort::Integer } else { self.rng.pick(&self.scope).sort }
    }

    /// A bound term, which in an extended program is sometimes computed.
    fn operand(&mut self, sort: Sort) -> Term {
        if self.dialect.extended && self.rng.chance(20) {
            self.computed(sort)
        } else {
            self.leaf(sort)
        }
    }

    pub fn comparison(&mut self) -> Literal {
        let sort = self.sort_in_scope();
        let left = self.bound(sort).unwrap_or_else(|| self.constant(sort));
        // Terms of any two sorts have an order.
        let other = if self.dialect.is_typed() || self.rng.chance(85) {
            sort
        } else {
            self.sort_in_scope()
        };
        let mut right = self.operand(other);
        if right.to_string() == left.to_string() && self.rng.chance(90) {
            right = self.constant(sort);
        }
        let comparison = Literal::Compare(left, self.rng.pick(&COMPARISONS), right);
        if self.dialect.extended && self.rng.chance(15) { comparison.negated() } else { comparison }
    }

    /// An atom that binds nothing.
    fn testing_atom(&mut self, positive: bool) -> Atom {
        let relation = if positive { self.readable() } else { self.earlier() };
        let columns = self.relations[relation].columns.iter();
        let term = |&sort| if self.rng.chance(15) { Term::Anonymous } else { self.operand(sort) };
        Atom { relation, terms: columns.map(term).collect() }
    }

    /// An atom of variables in scope and constants.
    fn plain_atom(&mut self, relation: usize) -> Literal {
        let terms = self.relations[relation].columns.iter().map(|&sort| self.leaf(sort)).collect();
        Literal::Atom(Atom { relation, terms })
    }

    pub fn negation(&mut self) -> Literal {
        let negation = Literal::Atom(self.testing_atom(false)).negated();
        if self.dialect.extended && self.rng.chance(10) { negation.negated() } else { negation }
    }

    fn definition(&mut self) -> Literal {
        let sort = self.sort_in_scope();
        let (pattern, value) = match (self.bound(sort), sort) {
            (Some(value), Sort::Compound) if self.rng.bool() => {
                (self.compound(|builder| builder.fresh(Sort::Integer, false)), value)
            }
            (Some(value), Sort::Integer) if !self.recursive && self.rng.chance(25) => {
                (self.linear(), value)
            }
            (value, _) => {
                let value =
                    value.filter(|_| sort == Sort::Name).unwrap_or_else(|| self.computed(sort));
                (self.fresh(sort, false), value)
            }
        };
        Literal::Compare(pattern, "=", value)
    }

    /// Runs `build` on a condition that starts with an atom of `relation`, given how many variables
    /// are not local to it.
    fn locally<T>(
        &mut self,
        relation: usize,
        build: impl FnOnce(&mut Self, Vec<Literal>, usize) -> T,
    ) -> T {
        let (outer, first_local) = (self.scope.len(), self.variables);
        let mut condition = vec![Literal::Atom(self.joining_atom(relation))];
        match self.rng.u32(..8) {
            0 => condition.push(self.comparison()),
            1 => condition.push(self.negation()),
            2 => {
                let relation = self.earlier();
                condition.push(Literal::Atom(self.joining_atom(relation)));
            }
            _ => {}
        }
        let built = build(self, condition, first_local);
        self.scope.truncate(outer);
        built
    }

    fn conditional(&mut self) -> Literal {
        let (relation, tested, earlier) = (self.earlier(), self.readable(), self.earlier());
        self.locally(relation, |builder, condition, _| {
            let consequent = match builder.rng.u32(..4) {
                0 => builder.plain_atom(earlier).negated(),
                1 => {
                    let (left, right) = (builder.leaf(Sort::Integer), builder.leaf(Sort::Integer));
                    Literal::Compare(left, builder.rng.pick(&COMPARISONS), right)
                }
                _ => builder.plain_atom(tested),
            };
            Literal::Conditional(Box::new(consequent), condition)
        })
    }

    /// One to three elements, which reuse the names of their local variables. The first reads `first`.
    fn elements(&mut self, function: Function, first: usize) -> Vec<Element> {
        let (start, mut end) = (self.variables, self.variables);
        let monotone = self.relations[first].stratum == self.stratum;
        let is_sum = !matches!(function, Function::Extreme(_));
        let mut elements = Vec::new();
        for index in 0..self.rng.pick(&[1, 1, 1, 2, 2, 3]) {
            let relation = if index == 0 { first } else { self.earlier() };
            self.variables = start;
            elements.push(self.locally(relation, |builder, condition, first_local| {
                let local = |sort, builder: &mut Self| {
                    builder
                        .variable_where(|v| v.number >= first_local && v.stored && v.sort == sort)
                };
                let weight = match local(Sort::Integer, builder) {
                    Some(weight) if monotone && function == Function::Sum => {
                        Term::Unary('|', Box::new(weight))
                    }
                    // In a recursion, only a local weight is sure to keep the total within bounds.
                    _ if is_sum && !builder.recursive && builder.rng.chance(25) => {
                        builder.operand(Sort::Integer)
                    }
                    Some(weight) => weight,
                    None => builder.small(1, 3),
                };
                let mut terms = vec![weight];
                for _ in 0..builder.rng.pick(&[0, 0, 1, 1, 2]) {
                    let sort = builder.sort_in_scope();
                    let is_local = builder.recursive || builder.rng.chance(70);
                    terms.extend(if is_local {
                        local(sort, builder)
                    } else {
                        Some(builder.operand(sort))
                    });
                }
                Element { terms, condition }
            }));
            end = end.max(self.variables);
        }
        self.variables = end;
        elements
    }

    fn function(&mut self) -> Function {
        let [min, max] = [Extreme::Min, Extreme::Max].map(Function::Extreme);
        self.rng.pick(&[
            Function::Count,
            Function::Count,
            Function::Sum,
            Function::Sum,
            Function::SumPlus,
            min,
            max,
        ])
    }

    fn threshold(&mut self) -> Term {
        if self.rng.bool() { self.small(0, 4) } else { self.leaf(Sort::Integer) }
    }

    fn aggregate(&mut self) -> Literal {
        let (function, first) = (self.function(), self.earlier());
        let elements = self.elements(function, first);
        // The least of no constants would be `#sup` or no row, depending on where it flows.
        let is_clear = !matches!(function, Function::Extreme(_))
            || elements.iter().any(|element| matches!(element.terms[0], Term::Variable(_)));
        if is_clear && self.rng.chance(55) {
            let guards = vec![("=", self.fresh(Sort::Integer, false))];
            return Literal::Aggregate { function, elements, guards };
        }
        let count = self.rng.pick(&[1, 1, 2]);
        let guards = (0..count).map(|_| (self.rng.pick(&COMPARISONS), self.threshold())).collect();
        let aggregate = Literal::Aggregate { function, elements, guards };
        if self.rng.chance(20) { aggregate.negated() } else { aggregate }
    }

    /// An aggregate over the rule's own stratum, which stays true as that grows.
    fn monotone_aggregate(&mut self) -> Literal {
        let (function, first) = (self.function(), self.relation_in(self.stratum));
        let falls = function == Function::Extreme(Extreme::Min);
        let operator = self.rng.pick(if falls { &["<", "<="] } else { &[">", ">="] });
        let guards = vec![(operator, self.threshold())];
        Literal::Aggregate { function, elements: self.elements(function, first), guards }
    }

    /// Bare braces, which count atoms.
    fn cardinality(&mut self) -> Literal {
        let (relation, counted) = (self.earlier(), self.earlier());
        let (least, most) = (self.small(0, 2), self.threshold());
        self.locally(relation, |builder, mut condition, _| {
            let terms: Vec<_> =
                builder.relations[counted].columns.iter().map(|&sort| builder.leaf(sort)).collect();
            let atom = Literal::Atom(Atom { relation: counted, terms: terms.clone() });
            let written: Vec<_> = condition.iter().map(Literal::to_string).collect();
            let text = format!("{least} {{ {atom} : {} }} {most}", written.join(", "));
            condition.push(atom);
            let elements =
                vec![Element { terms: [vec![Term::integer(1)], terms].concat(), condition }];
            let guards = vec![(">=", least), ("<=", most)];
            let meaning = vec![Literal::Aggregate { function: Function::Count, elements, guards }];
            Literal::Shorthand { text, meaning }
        })
    }

    /// A chain of comparisons, or a disjunction.
    fn shorthand(&mut self) -> Literal {
        if self.rng.chance(30) {
            let [low, middle] = [self.small(0, 1), self.leaf(Sort::Integer)];
            let high = self.leaf(Sort::Integer);
            let text = format!("{low} <= {middle} <= {high}");
            let meaning = vec![
                Literal::Compare(low, "<=", middle.clone()),
                Literal::Compare(middle, "<=", high),
            ];
            return Literal::Shorthand { text, meaning };
        }
        let (one, other) = (self.readable(), self.earlier());
        let (one, other) = (self.plain_atom(one), self.plain_atom(other));
        let other = if self.rng.bool() { other.negated() } else { other };
        let text = format!("({one} | {other})");
        let element = |literal| Element { terms: vec![Term::integer(1)], condition: vec![literal] };
        let (elements, guards) =
            (vec![element(one), element(other)], vec![(">", Term::integer(0))]);
        let meaning = vec![Literal::Aggregate { function: Function::Count, elements, guards }];
        Literal::Shorthand { text, meaning }
    }

    fn rust(&mut self) -> Literal {
        let Some(x) = self.variable_where(|v| v.stored && v.sort == Sort::Integer) else {
            return self.comparison();
        };
        let remainder = |modulus| x.clone().apply("%", Term::integer(modulus));
        let is_even = Literal::Compare(remainder(2), "=", Term::integer(0));
        if !self.dialect.is_typed() {
            let text = format!("if {{ {x}.as_integer().is_some_and(|n| n % 2 == 0) }}");
            return Literal::Shorthand { text, meaning: vec![is_even] };
        }
        if self.rng.chance(25) {
            return Literal::Shorthand {
                text: format!("if {{ {x} % 2 == 0 }}"),
                meaning: vec![is_even],
            };
        }
        // A pattern's variable may be bound already, and then the block is a test.
        let old = self.variable_where(|v| v.stored && v.sort == Sort::Integer);
        let old = old.filter(|old| old.to_string() != x.to_string() && self.rng.chance(30));
        let y = old.unwrap_or_else(|| self.fresh(Sort::Integer, false));
        let (text, value) = match self.rng.u32(..4) {
            0 => (format!("{y} = @{{ {x} / 2 }}"), x.clone().apply("/", Term::integer(2))),
            1 => (format!("{y} = @::std::convert::identity({x})"), x.clone()),
            2 => (
                format!("for {y} in {{ 0..={x} % 4 }}"),
                Term::integer(0).apply("..", remainder(4)),
            ),
            _ => (
                format!("let Some({y}) = {{ {x}.checked_div({x} % 3) }}"),
                x.clone().apply("/", remainder(3)),
            ),
        };
        Literal::Shorthand { text, meaning: vec![Literal::Compare(y, "=", value)] }
    }
}
