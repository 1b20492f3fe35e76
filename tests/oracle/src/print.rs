//! A program as the statements of a `datalog!` block, with its rules and literals shuffled.

use std::fmt::{Display, Formatter, Result};

use fastrand::Rng;

use crate::evaluate::flipped;
use crate::program::{Atom, Declared, Element, Extreme, Function, Literal, Program, Sort, Term};
use crate::{Row, Value};

fn joined(items: &[impl Display], separator: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

/// An atom, a function term or a tuple.
fn applied(name: &str, arguments: &[impl Display]) -> String {
    match arguments {
        [] => name.to_owned(),
        [only] if name.is_empty() => format!("({only},)"),
        _ => format!("{name}({})", joined(arguments, ",")),
    }
}

impl Program {
    /// A fact as clingo writes it, with its period.
    pub fn fact(relation: usize, row: &Row) -> String {
        applied(&format!("p{relation}"), row) + "."
    }

    fn write_declarations(&self, f: &mut Formatter) -> Result {
        for (index, relation) in self.relations.iter().enumerate() {
            let role = match (self.dialect.declared, relation.input, relation.output) {
                (Declared::Nothing, _, true) | (Declared::Inputs, false, true) => {
                    writeln!(f, "#show p{index}/{}.", relation.columns.len())?;
                    continue;
                }
                (Declared::Nothing, ..) | (Declared::Inputs, false, _) => continue,
                (_, true, true) => "input output",
                (_, true, false) => "input",
                (_, false, true) => "output",
                (_, false, false) => "relation",
            };
            let type_of = |sort: &Sort| match sort {
                Sort::Integer => self.dialect.integer.to_owned(),
                _ => self.dialect.name.to_owned(),
            };
            let mut types: Vec<_> = relation.columns.iter().map(type_of).collect();
            if let Some((merge, last)) = relation.merge.zip(types.last_mut()) {
                *last = format!("{merge} {last}");
            }
            writeln!(f, "{role} {};", applied(&format!("p{index}"), &types))?;
        }
        Ok(())
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.write_declarations(f)?;
        let mut rng = Rng::with_seed(self.seed);
        let mut rules = self.rules.clone();
        rng.shuffle(&mut rules);
        for mut rule in rules {
            rng.shuffle(&mut rule.body);
            rule.head.iter().try_for_each(|head| head.fmt(f))?;
            let mut separator = " :- ";
            for literal in &rule.body {
                write!(f, "{separator}{literal}")?;
                separator = if matches!(literal, Literal::Conditional(..)) { "; " } else { ", " };
            }
            writeln!(f, ".")?;
        }
        Ok(())
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Atom(atom) => atom.fmt(f),
            Self::Not(inner) => write!(f, "not {inner}"),
            Self::Compare(left @ Term::Variable(variable), "=", right) if variable % 3 == 0 => {
                write!(f, "{right} = {left}")
            }
            Self::Compare(left, operator, right) => write!(f, "{left} {operator} {right}"),
            Self::Aggregate { function, elements, guards } => {
                let (left, right) = match &guards[..] {
                    [only @ ("=" | "<" | ">=", _)] => (Some(only), None),
                    [first, second] => (Some(first), Some(second)),
                    _ => (None, guards.first()),
                };
                left.iter().try_for_each(|(op, term)| write!(f, "{term} {} ", flipped(op)))?;
                write!(f, "{function} {{ {} }}", joined(elements, "; "))?;
                right.iter().try_for_each(|(operator, term)| write!(f, " {operator} {term}"))
            }
            Self::Conditional(consequent, condition) => {
                write!(f, "{consequent} : {}", joined(condition, ", "))
            }
            Self::Shorthand { text, .. } => f.write_str(text),
        }
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Count => f.write_str("#count"),
            Self::Sum => f.write_str("#sum"),
            Self::SumPlus => f.write_str("#sum+"),
            Self::Extreme(extreme) => write!(f, "#{extreme}"),
        }
    }
}

impl Display for Extreme {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(if *self == Self::Min { "min" } else { "max" })
    }
}

impl Display for Element {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{} : {}", joined(&self.terms, ","), joined(&self.condition, ", "))
    }
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&applied(&format!("p{}", self.relation), &self.terms))
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Variable(variable @ ..26) => write!(f, "{}", (b'A' + *variable as u8) as char),
            Self::Variable(variable) => write!(f, "V{variable}"),
            Self::Anonymous => f.write_str("_"),
            Self::Constant(value) => value.fmt(f),
            Self::Bare(text) => f.write_str(text),
            Self::Function(name, terms) => f.write_str(&applied(name, terms)),
            Self::Linear { factor, variable, offset } => {
                match (factor, Self::Variable(*variable)) {
                    (1, variable) => write!(f, "{variable}{offset:+}"),
                    (-1, variable) => write!(f, "{offset}-{variable}"),
                    (_, variable) => write!(f, "{factor}*{variable}{offset:+}"),
                }
            }
            Self::Unary('|', operand) => write!(f, "|{operand}|"),
            Self::Unary(operator, operand) => write!(f, "{operator}({operand})"),
            Self::Binary(left, operator, right) => write!(f, "({left} {operator} {right})"),
            Self::Pool(terms) => write!(f, "({})", joined(terms, "; ")),
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Infimum => f.write_str("#inf"),
            Self::Integer(integer) => integer.fmt(f),
            Self::Symbol(name) => f.write_str(name),
            Self::String(text) => write!(f, "{text:?}"),
            Self::Function(function) => f.write_str(&applied(function.name, &function.arguments)),
            Self::Supremum => f.write_str("#sup"),
        }
    }
}
