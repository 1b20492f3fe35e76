//! The meaning of a stratified program, from the definitions.
//!
//! Stratum by stratum, the immediate-consequence operator is applied to the whole interpretation
//! until nothing changes. There are no indexes, no deltas and no plans. A term stands for a set of
//! values, which is empty where an operation is undefined, and a literal holds if it does for some
//! choice among them.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use crate::program::{Atom, Element, Extreme, Function, Literal, Program, Rule, Term};
use crate::{Row, Value};

/// Which ground instances of a rule are tried.
#[derive(Clone, Copy)]
pub enum Grounding<'a> {
    /// All, over this Herbrand universe. Only for programs that compute no values.
    Universe(&'a [Value]),
    /// Those whose positive atoms are true, found by scanning each relation in turn.
    Matching,
}

/// The evaluation took too many steps, or its numbers came too close to overflowing.
#[derive(Debug, PartialEq)]
pub struct TooLarge;

const STEPS: u64 = 10_000_000;

/// What a new substitution costs, in steps of a scan.
const SUBSTITUTION_STEPS: u64 = 30;

/// The square of this fits 32 bits.
const GREATEST_OPERAND: i64 = 30_000;

type Interpretation = Vec<BTreeSet<Row>>;
type Substitution = Vec<Option<Value>>;

/// The rows of each relation in the program's model, or `None` if that violates a constraint.
pub fn evaluate(
    program: &Program,
    facts: &[(usize, Row)],
    grounding: Grounding,
) -> Result<Option<Interpretation>, TooLarge> {
    let atoms = vec![BTreeSet::new(); program.relations.len()];
    let mut oracle = Oracle { program, grounding, atoms, steps: Cell::new(0) };
    oracle.add(facts.to_vec())?;
    for stratum in 0..=program.relations.last().map_or(0, |relation| relation.stratum) {
        while oracle.add(oracle.consequences(stratum)?)? {}
    }
    for constraint in program.rules.iter().filter(|rule| rule.head.is_none()) {
        if !oracle.instances(constraint)?.is_empty() {
            return Ok(None);
        }
    }
    Ok(Some(oracle.atoms))
}

struct Oracle<'a> {
    program: &'a Program,
    grounding: Grounding<'a>,
    atoms: Interpretation,
    steps: Cell<u64>,
}

impl Oracle<'_> {
    fn spend(&self, steps: u64) -> Result<(), TooLarge> {
        self.steps.set(self.steps.get() + steps);
        if self.steps.get() > STEPS { Err(TooLarge) } else { Ok(()) }
    }

    /// Adds atoms, keeps only the best row for each key of a lattice, and says if that changed anything.
    fn add(&mut self, atoms: Vec<(usize, Row)>) -> Result<bool, TooLarge> {
        let before = self.atoms.clone();
        for (relation, row) in atoms {
            if self.program.dialect.extended {
                row.iter().try_for_each(check_size)?;
            }
            self.atoms[relation].insert(row);
        }
        for (rows, relation) in self.atoms.iter_mut().zip(&self.program.relations) {
            let Some(merge) = relation.merge else { continue };
            let mut worst_first: Vec<_> = std::mem::take(rows).into_iter().collect();
            if merge == Extreme::Min {
                worst_first.reverse();
            }
            let keyed = worst_first.into_iter().map(|row| (row[..row.len() - 1].to_vec(), row));
            rows.extend(keyed.collect::<BTreeMap<_, _>>().into_values());
        }
        Ok(self.atoms != before)
    }

    /// The immediate consequences of one stratum's rules.
    fn consequences(&self, stratum: usize) -> Result<Vec<(usize, Row)>, TooLarge> {
        let mut atoms = Vec::new();
        for rule in &self.program.rules {
            let in_stratum =
                |head: &&Atom| self.program.relations[head.relation].stratum == stratum;
            let Some(head) = rule.head.as_ref().filter(in_stratum) else { continue };
            for instance in self.instances(rule)? {
                for row in rows(&head.terms, &instance).expect("the rule is safe") {
                    self.spend(SUBSTITUTION_STEPS)?;
                    atoms.push((head.relation, row));
                }
            }
        }
        Ok(atoms)
    }

    /// The substitutions under which a rule's body holds.
    fn instances(&self, rule: &Rule) -> Result<Vec<Substitution>, TooLarge> {
        let choices: Vec<_> = match self.grounding {
            Grounding::Universe(universe) => universe.iter().cloned().map(Some).collect(),
            Grounding::Matching => vec![None],
        };
        self.spend((choices.len() as u64).saturating_pow(rule.variables as u32).min(STEPS) * 10)?;
        self.satisfy_all(&rule.body, product(&vec![choices; rule.variables]))
    }

    fn satisfy_all(
        &self,
        literals: &[Literal],
        mut substitutions: Vec<Substitution>,
    ) -> Result<Vec<Substitution>, TooLarge> {
        for literal in literals {
            let mut extended = Vec::new();
            for substitution in &substitutions {
                let found = self.satisfy(literal, substitution)?;
                self.spend(SUBSTITUTION_STEPS * (1 + found.len() as u64))?;
                extended.extend(found);
            }
            extended.dedup();
            substitutions = extended;
        }
        Ok(substitutions)
    }

    /// The extensions of `given` under which `literal` holds.
    fn satisfy(
        &self,
        literal: &Literal,
        given: &Substitution,
    ) -> Result<Vec<Substitution>, TooLarge> {
        let only_if = |holds: bool| if holds { vec![given.clone()] } else { Vec::new() };
        Ok(match literal {
            Literal::Atom(Atom { relation, terms }) => {
                self.spend(self.atoms[*relation].len() as u64)?;
                let known: Vec<_> = terms.iter().map(|term| values(term, given)).collect();
                let fits = |row: &&Row| {
                    let allows = |(known, value): (&Option<Row>, _)| {
                        known.as_ref().is_none_or(|values| values.contains(value))
                    };
                    known.iter().zip(*row).all(allows)
                };
                let matched = |row: &Row| self.match_all(terms, row, given.clone());
                self.atoms[*relation].iter().filter(fits).filter_map(matched).collect()
            }
            Literal::Not(inner) => {
                let mut holds = false;
                for variant in variants(inner, given) {
                    holds |= self.satisfy(&variant, given)?.is_empty();
                }
                only_if(holds)
            }
            Literal::Compare(left, operator, right) => {
                let rights = values(right, given).expect("the rule is safe");
                let related = |right| self.relate(right, flipped(operator), left, given.clone());
                rights.iter().filter_map(related).collect()
            }
            Literal::Aggregate { function, elements, guards } => {
                let value = self.aggregate(*function, elements, given)?;
                check_size(&value)?;
                let guarded = |given, (operator, term): &(&str, Term)| {
                    let fits_no_column = self.program.dialect.is_typed()
                        && matches!(value, Value::Infimum | Value::Supremum)
                        && values(term, &given).is_none();
                    self.relate(&value, operator, term, given).filter(|_| !fits_no_column)
                };
                guards.iter().try_fold(given.clone(), guarded).into_iter().collect()
            }
            Literal::Conditional(consequent, condition) => {
                let mut holds = true;
                for case in self.satisfy_all(condition, vec![given.clone()])? {
                    holds &= !self.satisfy(consequent, &case)?.is_empty();
                }
                only_if(holds)
            }
            Literal::Shorthand { meaning, .. } => self.satisfy_all(meaning, vec![given.clone()])?,
        })
    }

    fn aggregate(
        &self,
        function: Function,
        elements: &[Element],
        given: &Substitution,
    ) -> Result<Value, TooLarge> {
        let mut tuples = BTreeSet::new();
        for Element { terms, condition } in elements {
            for case in self.satisfy_all(condition, vec![given.clone()])? {
                tuples.extend(rows(terms, &case).expect("the element is safe"));
            }
        }
        let firsts = tuples.iter().map(|tuple| tuple[0].clone());
        let weights = firsts.clone().filter_map(|first| first.integer());
        Ok(match function {
            Function::Count => Value::Integer(tuples.len() as i64),
            Function::Sum => Value::Integer(weights.sum()),
            Function::SumPlus => Value::Integer(weights.filter(|&weight| weight > 0).sum()),
            Function::Extreme(Extreme::Min) => firsts.min().unwrap_or(Value::Supremum),
            Function::Extreme(Extreme::Max) => firsts.max().unwrap_or(Value::Infimum),
        })
    }

    /// `given`, extended so that `value operator term` holds.
    fn relate(
        &self,
        value: &Value,
        operator: &str,
        term: &Term,
        given: Substitution,
    ) -> Option<Substitution> {
        let holds = |other: &Value| match operator {
            "!=" => value != other,
            "<" => value < other,
            "<=" => value <= other,
            ">" => value > other,
            ">=" => value >= other,
            _ => unreachable!("`{operator}` is no comparison"),
        };
        match operator {
            "=" => self.match_term(term, value, given),
            _ => values(term, &given).expect("the rule is safe").iter().any(holds).then_some(given),
        }
    }

    fn match_all(&self, terms: &[Term], row: &Row, given: Substitution) -> Option<Substitution> {
        let mut pairs = terms.iter().zip(row);
        pairs.try_fold(given, |given, (term, value)| self.match_term(term, value, given))
    }

    /// `given`, extended so that `value` is one of the values of `term`.
    fn match_term(
        &self,
        term: &Term,
        value: &Value,
        mut given: Substitution,
    ) -> Option<Substitution> {
        if let Some(values) = values(term, &given) {
            return values.contains(value).then_some(given);
        }
        match (term, value) {
            (Term::Anonymous, _) => {}
            (Term::Variable(variable), _) => given[*variable] = Some(value.clone()),
            (Term::Linear { factor, variable, offset }, Value::Integer(value)) => {
                let solution = (value - offset) / factor;
                let is_in_type = solution >= 0 || !self.program.dialect.is_unsigned();
                (factor * solution + offset == *value && is_in_type).then_some(())?;
                given[*variable] = Some(Value::Integer(solution));
            }
            (Term::Function(name, terms), Value::Function(function))
                if (*name, terms.len()) == (function.name, function.arguments.len()) =>
            {
                return self.match_all(terms, &function.arguments, given);
            }
            _ => return None,
        }
        Some(given)
    }
}

fn check_size(value: &Value) -> Result<(), TooLarge> {
    match value {
        Value::Integer(integer) if integer.abs() > GREATEST_OPERAND => Err(TooLarge),
        Value::Function(function) => function.arguments.iter().try_for_each(check_size),
        _ => Ok(()),
    }
}

/// The operator that says the same with its sides swapped.
pub(crate) fn flipped(operator: &str) -> &str {
    match operator {
        "<" => ">",
        "<=" => ">=",
        ">" => "<",
        ">=" => "<=",
        symmetric => symmetric,
    }
}

/// The literals that `literal` stands for, one for each choice of values for its terms. These are
/// chosen outside a negation: `not p(1..2)` holds if either atom is false, and `not p(1/0)` never.
fn variants(literal: &Literal, given: &Substitution) -> Vec<Literal> {
    let choose = |terms: &[Term]| {
        let choices = |term: &Term| match values(term, given) {
            Some(values) => values.into_iter().map(Term::Constant).collect(),
            None => vec![term.clone()],
        };
        product(&terms.iter().map(choices).collect::<Vec<_>>()).into_iter()
    };
    match literal {
        Literal::Atom(Atom { relation, terms }) => {
            choose(terms).map(|terms| Literal::Atom(Atom { relation: *relation, terms })).collect()
        }
        Literal::Compare(left, operator, right) => choose(&[left.clone(), right.clone()])
            .map(|sides| Literal::Compare(sides[0].clone(), operator, sides[1].clone()))
            .collect(),
        Literal::Not(inner) => variants(inner, given).into_iter().map(Literal::negated).collect(),
        _ => vec![literal.clone()],
    }
}

/// The values of a term, or `None` if it has an unbound variable.
fn values(term: &Term, given: &Substitution) -> Option<Vec<Value>> {
    let integers = |term: &Term| -> Option<Vec<i64>> {
        Some(values(term, given)?.iter().filter_map(Value::integer).collect())
    };
    let results: Vec<i64> = match term {
        Term::Anonymous => return None,
        Term::Variable(variable) => return Some(vec![given[*variable].clone()?]),
        Term::Constant(value) => return Some(vec![value.clone()]),
        Term::Bare(text) => return Some(vec![Value::String(text)]),
        Term::Function(name, terms) => {
            let build = |arguments| Value::function(name, arguments);
            return Some(rows(terms, given)?.into_iter().map(build).collect());
        }
        Term::Pool(terms) => {
            let each = terms.iter().map(|term| values(term, given));
            return Some(each.collect::<Option<Vec<_>>>()?.concat());
        }
        Term::Linear { factor, variable, offset } => {
            integers(&Term::Variable(*variable))?.iter().map(|x| factor * x + offset).collect()
        }
        Term::Unary(operator, operand) => {
            let apply = |x: i64| match operator {
                '-' => -x,
                '~' => !x,
                _ => x.abs(),
            };
            integers(operand)?.into_iter().map(apply).collect()
        }
        Term::Binary(left, operator, right) => product(&[integers(left)?, integers(right)?])
            .into_iter()
            .flat_map(|operands| calculate(operands[0], operator, operands[1]))
            .collect(),
    };
    Some(results.into_iter().map(Value::Integer).collect())
}

fn calculate(left: i64, operator: &str, right: i64) -> Vec<i64> {
    vec![match operator {
        ".." => return (left..=right).collect(),
        "/" | "%" if right == 0 => return Vec::new(),
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        "%" => left % right,
        "**" => left.pow(right.try_into().expect("exponents are small constants")),
        "&" => left & right,
        "?" => left | right,
        "^" => left ^ right,
        _ => unreachable!("`{operator}` is no operator"),
    }]
}

fn rows(terms: &[Term], given: &Substitution) -> Option<Vec<Row>> {
    Some(product(&terms.iter().map(|term| values(term, given)).collect::<Option<Vec<_>>>()?))
}

/// Every way to pick one item from each list.
fn product<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    let [first @ .., last] = lists else { return vec![Vec::new()] };
    if lists.iter().all(|list| list.len() == 1) {
        return vec![lists.concat()];
    }
    let extend =
        |start: Vec<T>| last.iter().map(move |item| [&start, std::slice::from_ref(item)].concat());
    product(first).into_iter().flat_map(extend).collect()
}
