//! Ground terms.

use std::cmp::Ordering;
use std::rc::Rc;

/// The variants are in clingo's order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Infimum,
    Integer(i64),
    Symbol(&'static str),
    String(&'static str),
    Function(Rc<Function>),
    Supremum,
}

pub type Row = Vec<Value>;

/// A tuple has the empty name.
#[derive(Debug, PartialEq, Eq)]
pub struct Function {
    pub name: &'static str,
    pub arguments: Row,
}

impl Ord for Function {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |function: &Self| (function.arguments.len(), function.name);
        key(self).cmp(&key(other)).then_with(|| self.arguments.cmp(&other.arguments))
    }
}

impl PartialOrd for Function {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Value {
    pub fn function(name: &'static str, arguments: Row) -> Self {
        Self::Function(Rc::new(Function { name, arguments }))
    }

    pub fn integer(&self) -> Option<i64> {
        if let Self::Integer(integer) = self { Some(*integer) } else { None }
    }

    pub fn text(&self) -> Option<&'static str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }
}
