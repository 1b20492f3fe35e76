//! A stratified program, in the form that is easiest to evaluate.

use crate::Value;

#[derive(Clone, Debug)]
pub struct Program {
    /// Decides the order in which rules and literals are printed.
    pub seed: u64,
    pub dialect: Dialect,
    /// In the order of their strata. Relation `n` is printed as `pn`.
    pub relations: Vec<Relation>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub declared: Declared,
    /// The Rust types of declared columns.
    pub integer: &'static str,
    pub name: &'static str,
    /// Whether the program goes beyond atoms, negation and comparisons.
    pub extended: bool,
    /// Whether columns meant for integers also hold other terms, on which arithmetic is undefined.
    pub noisy: bool,
}

impl Dialect {
    pub fn is_typed(self) -> bool {
        self.declared != Declared::Nothing
    }

    pub fn is_unsigned(self) -> bool {
        self.integer.starts_with('u')
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declared {
    Nothing,
    Inputs,
    Everything,
}

/// What a column holds. Rules join like with like, whether or not the program says so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Integer,
    Name,
    Compound,
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub columns: Vec<Sort>,
    pub stratum: usize,
    pub input: bool,
    pub output: bool,
    /// Makes the last column a lattice.
    pub merge: Option<Extreme>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extreme {
    Min,
    Max,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// `None` in a constraint.
    pub head: Option<Atom>,
    /// In an order in which each variable is bound before it is needed.
    pub body: Vec<Literal>,
    /// Variables are numbered from 0 up to this.
    pub variables: usize,
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub relation: usize,
    pub terms: Vec<Term>,
}

#[derive(Clone, Debug)]
pub enum Literal {
    Atom(Atom),
    Not(Box<Literal>),
    /// With `=`, the left side may bind variables.
    Compare(Term, &'static str, Term),
    /// Holds if `value operator term` does for each guard. With `=`, the term may bind a variable.
    Aggregate {
        function: Function,
        elements: Vec<Element>,
        guards: Vec<(&'static str, Term)>,
    },
    Conditional(Box<Literal>, Vec<Literal>),
    /// A Rust block or another shorthand, and the plain literals that say the same.
    Shorthand {
        text: String,
        meaning: Vec<Literal>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Count,
    Sum,
    SumPlus,
    Extreme(Extreme),
}

#[derive(Clone, Debug)]
pub struct Element {
    pub terms: Vec<Term>,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub enum Term {
    Variable(usize),
    Anonymous,
    Constant(Value),
    /// A string that is written without its quotes, as a `String` column allows.
    Bare(&'static str),
    Function(&'static str, Vec<Term>),
    /// `factor * X + offset`, which can be solved for `X`.
    Linear {
        factor: i64,
        variable: usize,
        offset: i64,
    },
    /// `-`, `~`, or `|` for the absolute value.
    Unary(char, Box<Term>),
    /// An arithmetic operator, or `..`.
    Binary(Box<Term>, &'static str, Box<Term>),
    Pool(Vec<Term>),
}

impl Term {
    pub fn integer(value: i64) -> Self {
        Self::Constant(Value::Integer(value))
    }

    pub fn apply(self, operator: &'static str, right: Self) -> Self {
        Self::Binary(Box::new(self), operator, Box::new(right))
    }
}

impl Literal {
    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }
}
