//! One random rule, built from left to right so that it is safe.

use fastrand::Rng;

use super::Dice;
use crate::program::{Atom, Declared, Dialect, Extreme, Literal, Relation, Rule, Sort, Term};

#[derive(Clone, Copy)]
pub struct Variable {
    pub number: usize,
    pub sort: Sort,
    /// Whether it comes straight from a column, and so surely has that column's Rust type.
    pub stored: bool,
}

pub struct Builder<'a> {
    pub rng: &'a mut Rng,
    pub dialect: Dialect,
    pub relations: &'a [Relation],
    pub stratum: usize,
    /// Whether the body may read its own stratum. What it computes is then kept within bounds.
    pub recursive: bool,
    /// The bound variables that later literals may use.
    pub scope: Vec<Variable>,
    pub variables: usize,
}

impl<'a> Builder<'a> {
    pub fn new(
        rng: &'a mut Rng,
        dialect: Dialect,
        relations: &'a [Relation],
        stratum: usize,
    ) -> Self {
        Self { rng, dialect, relations, stratum, recursive: false, scope: Vec::new(), variables: 0 }
    }

    /// A rule that reads earlier strata only. It gives an undeclared relation its types.
    pub fn first_rule(mut self, relation: usize) -> Rule {
        let mut body = self.body(Vec::new());
        let mut terms = Vec::new();
        for &sort in &self.relations[relation].columns {
            let needs_type = self.dialect.declared == Declared::Inputs;
            let is_typed = |variable: &Variable| variable.stored && variable.sort == sort;
            if !self.scope.iter().any(is_typed) && (needs_type || self.rng.chance(70)) {
                let columns = self.relations[0].columns.iter();
                let term = |&own| if own == sort { self.fresh(own, true) } else { Term::Anonymous };
                body.push(Literal::Atom(Atom { relation: 0, terms: columns.map(term).collect() }));
            }
            terms.push(match self.variable_where(is_typed) {
                Some(variable) if needs_type => variable,
                _ => self.head_term(sort, &terms),
            });
        }
        self.finish(Some(Atom { relation, terms }), body)
    }

    pub fn rule(mut self, relation: usize) -> Rule {
        self.recursive = self.rng.chance(80);
        let mut carried = vec![None; self.relations[relation].columns.len()];
        let body = match self.relations[relation].merge {
            _ if self.rng.chance(4) => Vec::new(),
            _ if !self.recursive => self.body(Vec::new()),
            Some(merge) => self.improvement(merge, &mut carried),
            None if self.integer_columns(relation).len() > 1 && self.rng.chance(60) => {
                self.walk(relation, &mut carried)
            }
            None => self.recursion(relation, &mut carried),
        };
        let mut terms = Vec::new();
        for (&sort, carried) in self.relations[relation].columns.iter().zip(carried) {
            terms.push(carried.unwrap_or_else(|| self.head_term(sort, &terms)));
        }
        self.finish(Some(Atom { relation, terms }), body)
    }

    pub fn constraint(mut self) -> Rule {
        let mut body = self.body(Vec::new());
        body.extend([self.comparison(), self.negation()]);
        self.finish(None, body)
    }

    fn finish(self, head: Option<Atom>, body: Vec<Literal>) -> Rule {
        Rule { head, body, variables: self.variables }
    }

    /// Adds atoms to `body`, and then literals that use their variables.
    fn body(&mut self, mut body: Vec<Literal>) -> Vec<Literal> {
        let atoms: &[usize] = if self.dialect.extended {
            &[1, 1, 2, 2, 3]
        } else {
            &[1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5]
        };
        let atoms = self.rng.pick(atoms).max(2 * body.len());
        while body.len() < atoms {
            let relation = self.readable();
            body.push(Literal::Atom(self.joining_atom(relation)));
        }
        self.finish_body(body)
    }

    fn finish_body(&mut self, mut body: Vec<Literal>) -> Vec<Literal> {
        if !self.dialect.extended {
            for _ in 0..self.rng.pick(&[0, 0, 1, 1, 2]) {
                body.push(if self.rng.bool() { self.comparison() } else { self.negation() });
            }
            return body;
        }
        for _ in 0..self.rng.pick(&[0, 1, 1, 1, 2, 2]) {
            body.push(self.any_literal());
        }
        body
    }

    /// A body that reads its own stratum. Often it passes some columns unchanged to the head.
    fn recursion(&mut self, relation: usize, carried: &mut [Option<Term>]) -> Vec<Literal> {
        let source = if self.rng.chance(65) { relation } else { self.relation_in(self.stratum) };
        let atom = self.joining_atom(source);
        if source == relation && self.rng.chance(60) {
            let skipped = self.rng.usize(..carried.len().max(1));
            for (column, term) in atom.terms.iter().enumerate().filter(|(at, _)| *at != skipped) {
                let Term::Variable(number) = term else { continue };
                carried[column] = Some(term.clone());
                if self.rng.chance(70) {
                    self.scope.retain(|variable| variable.number != *number);
                }
            }
        }
        self.body(vec![Literal::Atom(atom)])
    }

    fn integer_columns(&self, relation: usize) -> Vec<usize> {
        let columns = &self.relations[relation].columns;
        (0..columns.len()).filter(|&column| columns[column] == Sort::Integer).collect()
    }

    /// The arguments of an atom, with `ends` in two of its integer columns and the rest left open.
    fn link(&mut self, relation: usize, ends: [Term; 2]) -> Vec<Option<Term>> {
        let mut columns = self.integer_columns(relation);
        if self.rng.chance(25) {
            self.rng.shuffle(&mut columns);
        }
        let mut terms = vec![None; self.relations[relation].columns.len()];
        columns.into_iter().zip(ends).for_each(|(column, end)| terms[column] = Some(end));
        terms
    }

    /// A body that walks along a few relations, and gives the head the walk's two ends. Unlike most
    /// random bodies, these derive something new in round after round, and often in only one way.
    fn walk(&mut self, relation: usize, carried: &mut Vec<Option<Term>>) -> Vec<Literal> {
        let start = self.fresh(Sort::Integer, true);
        let (mut end, mut body) = (start.clone(), Vec::new());
        let (length, own_percent) = (self.rng.pick(&[2, 2, 3, 3, 4]), self.rng.pick(&[35, 85]));
        while body.len() < length {
            let source = if self.rng.chance(own_percent) { relation } else { self.readable() };
            if self.integer_columns(source).len() < 2 {
                continue;
            }
            let next = self.fresh(Sort::Integer, true);
            let terms = self.link(source, [std::mem::replace(&mut end, next.clone()), next]);
            let columns = terms.into_iter().zip(&self.relations[source].columns);
            let terms = columns.map(|(term, &sort)| term.unwrap_or_else(|| self.fresh(sort, true)));
            body.push(Literal::Atom(Atom { relation: source, terms: terms.collect() }));
        }
        *carried = self.link(relation, [start, end]);
        if self.rng.bool() { body } else { self.finish_body(body) }
    }

    /// A body that reads a lattice of its own stratum, and uses that value only in the head's, so
    /// that a better value in gives a better value out.
    fn improvement(&mut self, merge: Extreme, carried: &mut [Option<Term>]) -> Vec<Literal> {
        let source = self.relation_in(self.stratum);
        let mut atom = self.joining_atom(source);
        if let Some(Term::Variable(number) | Term::Linear { variable: number, .. }) =
            atom.terms.pop()
            && !atom.terms.iter().any(|key| matches!(key, Term::Variable(own) if *own == number))
        {
            self.scope.retain(|variable| variable.number != number);
        }
        let value = self.fresh(Sort::Integer, true);
        self.scope.pop();
        atom.terms.push(value.clone());
        let body = self.body(vec![Literal::Atom(atom)]);
        let step = self.leaf(Sort::Integer);
        carried[carried.len() - 1] = Some(match merge {
            _ if self.rng.chance(25) => value,
            Extreme::Min => value.apply("+", Term::Unary('|', Box::new(step))),
            Extreme::Max => value.apply("/", Term::integer(2)).apply("+", step),
        });
        body
    }

    fn relation_where(&mut self, wanted: impl Fn(&Relation) -> bool) -> usize {
        let numbers = (0..self.relations.len()).filter(|&index| wanted(&self.relations[index]));
        self.rng.pick(&numbers.collect::<Vec<_>>())
    }

    pub fn relation_in(&mut self, stratum: usize) -> usize {
        self.relation_where(|relation| relation.stratum == stratum)
    }

    /// A relation that is complete before this rule runs.
    pub fn earlier(&mut self) -> usize {
        let stratum = self.stratum;
        self.relation_where(|relation| relation.stratum < stratum)
    }

    /// Whether the rule may read its own stratum as freely as any other.
    pub fn may_recurse(&self) -> bool {
        let is_lattice = |own: &Relation| own.stratum == self.stratum && own.merge.is_some();
        self.recursive && !self.relations.iter().any(is_lattice)
    }

    /// A relation that may stand in a positive atom.
    pub fn readable(&mut self) -> usize {
        if self.may_recurse() && self.rng.chance(25) {
            self.relation_in(self.stratum)
        } else {
            self.earlier()
        }
    }

    /// An atom that binds new variables, and usually shares one with what came before.
    pub fn joining_atom(&mut self, relation: usize) -> Atom {
        let Relation { columns, stratum, .. } = &self.relations[relation];
        let shared = (!self.scope.is_empty() && self.rng.chance(92))
            .then(|| self.rng.usize(..columns.len().max(1)));
        let known = self.scope.len();
        let term = |(column, &sort)| {
            let sharing = shared == Some(column) || known > 0 && self.rng.chance(20);
            let older = self.scope[..known].iter().filter(|variable| variable.sort == sort);
            let older: Vec<_> = older.map(|variable| Term::Variable(variable.number)).collect();
            if sharing && !older.is_empty() {
                self.rng.pick(&older)
            } else {
                self.pattern(sort, *stratum < self.stratum)
            }
        };
        Atom { relation, terms: columns.iter().enumerate().map(term).collect() }
    }
}
