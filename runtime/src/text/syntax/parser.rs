//! From tokens to facts, by recursive descent.

use super::arithmetic::{Operator, Unary};
use super::lexer::{Lexer, Token};
use super::set::{Set, Shape, too_deep};
use super::{Fault, NESTING, Parsed};
use crate::Term;
use crate::text::cell::Cell;
use crate::text::symbols::Symbols;

/// One statement. Its buffers are reused for the next.
#[derive(Default)]
pub(crate) struct Fact<'a> {
    pub offset: usize,
    pub negative: bool,
    /// Empty for a term that is no atom, as `#show` may print.
    pub name: &'a str,
    pub arguments: Vec<Set<'a>>,
    /// Where each argument starts.
    pub offsets: Vec<usize>,
    /// For each alternative of `p(1,2; 3)`, the index at which its arguments end.
    pub ends: Vec<usize>,
}

pub(crate) struct Parser<'a, 's> {
    lexer: &'s mut Lexer<'a>,
    symbols: &'s mut Symbols,
    token: Token,
    depth: usize,
}

impl<'a, 's> Parser<'a, 's> {
    pub fn new(lexer: &'s mut Lexer<'a>, symbols: &'s mut Symbols) -> Self {
        Self { lexer, symbols, token: Token::End, depth: 0 }
    }

    /// Reads up to the next fact's dot and no further. Returns false at the end of the text.
    pub fn fact(&mut self, fact: &mut Fact<'a>) -> Parsed<bool> {
        fact.arguments.clear();
        fact.offsets.clear();
        fact.ends.clear();
        self.advance()?;
        fact.offset = self.lexer.start;
        fact.negative = self.eat(Token::Operator(Operator::Subtract))?;
        match self.token {
            Token::End if !fact.negative => return Ok(false),
            Token::Name => {
                fact.name = self.lexer.lexeme();
                self.advance()?;
                if self.eat(Token::Open)? {
                    self.atom_arguments(fact)?;
                }
            }
            Token::Integer(_) | Token::Number | Token::String { .. } | Token::Open => {
                self.shown_term(fact)?;
            }
            Token::Keyword if bound(self.lexer.lexeme()).is_some() => self.shown_term(fact)?,
            _ => return Err(self.unexpected("a fact")),
        }
        fact.ends.push(fact.arguments.len());
        if self.token != Token::Dot {
            return Err(self.unexpected("`.` to end the fact"));
        }
        Ok(true)
    }

    fn shown_term(&mut self, fact: &mut Fact<'a>) -> Parsed<()> {
        fact.name = "";
        self.operand().map(drop)
    }

    fn atom_arguments(&mut self, fact: &mut Fact<'a>) -> Parsed<()> {
        loop {
            let mut more = !matches!(self.token, Token::Close | Token::Semicolon);
            while more {
                fact.offsets.push(self.lexer.start);
                fact.arguments.push(self.term(0)?);
                more = self.eat(Token::Comma)?;
            }
            if !self.eat(Token::Semicolon)? {
                return self.expect(Token::Close, "`,` or `)`");
            }
            fact.ends.push(fact.arguments.len());
        }
    }

    pub fn only_value(&mut self) -> Parsed<Cell<'a>> {
        self.advance()?;
        let offset = self.lexer.start;
        let set = self.term(0)?;
        self.expect(Token::End, "the end of the term")?;
        match set {
            Set::One(cell) => Ok(cell),
            Set::Many(_) => Err(Fault::new(offset, "a single term", "an interval or a pool")),
        }
    }

    /// A term whose operators bind at least as tightly as `weakest`.
    fn term(&mut self, weakest: u8) -> Parsed<Set<'a>> {
        if self.depth > NESTING {
            return Err(too_deep(self.lexer.start));
        }
        self.depth += 1;
        let mut left = self.operand()?;
        while let Token::Operator(operator) = self.token
            && operator.precedence().0 >= weakest
        {
            left = self.binary(left, operator)?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn binary(&mut self, left: Set<'a>, operator: Operator) -> Parsed<Set<'a>> {
        let offset = self.lexer.start;
        self.advance()?;
        let right = self.term(operator.precedence().1)?;
        match operator {
            Operator::Interval => Set::interval(offset, &left, &right),
            _ => Set::product(offset, Shape::Binary(operator), vec![left, right], self.symbols),
        }
    }

    fn operand(&mut self) -> Parsed<Set<'a>> {
        let offset = self.lexer.start;
        let cell = match self.token {
            Token::Integer(value) => Cell::Integer(value),
            Token::Name => {
                let name = self.lexer.lexeme();
                self.advance()?;
                return match self.token {
                    Token::Open => self.parenthesised(offset, name),
                    _ => Ok(Set::One(Cell::Constant(name))),
                };
            }
            Token::String { escapes } => Cell::String(self.lexer.contents(escapes)),
            Token::Number => Cell::Number(self.lexer.lexeme().into()),
            Token::Open => return self.parenthesised(offset, ""),
            Token::Operator(Operator::Subtract) => return self.unary(Unary::Minus),
            Token::Tilde => return self.unary(Unary::Complement),
            Token::Bar => return self.unary(Unary::Absolute),
            _ => Cell::Term(bound(self.lexer.lexeme()).ok_or_else(|| self.unexpected("a term"))?),
        };
        self.advance()?;
        Ok(Set::One(cell))
    }

    fn unary(&mut self, operator: Unary) -> Parsed<Set<'a>> {
        let offset = self.lexer.start;
        self.advance()?;
        let operand = match operator {
            Unary::Absolute => {
                let inner = self.term(0)?;
                self.expect(Token::Bar, "`|`")?;
                inner
            }
            // A sign is no level of nesting: `-f(-1)` is as deep as `f(1)`.
            _ if matches!(self.token, Token::Name | Token::Open | Token::Integer(_)) => {
                self.operand()?
            }
            _ => self.term(u8::MAX)?,
        };
        match operand {
            Set::One(cell) => operator.apply(offset, &cell, self.symbols).map(Set::One),
            many => Set::product(offset, Shape::Unary(operator), vec![many], self.symbols),
        }
    }

    /// A function's arguments, or with an empty name a tuple or a term in parentheses.
    fn parenthesised(&mut self, offset: usize, name: &'a str) -> Parsed<Set<'a>> {
        let mut alternatives = Vec::new();
        loop {
            self.advance()?;
            let (mut items, mut comma) = (Vec::new(), false);
            while !matches!(self.token, Token::Close | Token::Semicolon)
                || comma && !name.is_empty()
            {
                items.push(self.term(0)?);
                comma = self.eat(Token::Comma)?;
                if !comma {
                    break;
                }
            }
            if name.is_empty() && items.len() == 1 && !comma {
                alternatives.append(&mut items);
            } else {
                alternatives.push(Set::product(
                    offset,
                    Shape::Function(name),
                    items,
                    self.symbols,
                )?);
            }
            if self.token != Token::Semicolon {
                self.expect(Token::Close, "`,` or `)`")?;
                return Set::pool(offset, alternatives);
            }
        }
    }

    #[inline]
    fn advance(&mut self) -> Parsed<()> {
        self.token = self.lexer.next()?;
        Ok(())
    }

    #[inline]
    fn eat(&mut self, token: Token) -> Parsed<bool> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    #[inline]
    fn expect(&mut self, token: Token, expected: &str) -> Parsed<()> {
        if self.eat(token)? { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Box<Fault> {
        let fault = Fault::new(self.lexer.start, expected, self.lexer.describe());
        let help = match (self.token, self.lexer.lexeme()) {
            (_, "“" | "”" | "„" | "‘" | "’") => "strings take plain double quotes",
            (Token::Variable, word) if word.starts_with('\'') => "strings take double quotes",
            (Token::Variable, _) => {
                "a fact has no variables: start a name with a lower-case letter, and put text in \
                 quotes"
            }
            (_, "#const") => "a constant is set on the program, not in its facts",
            (Token::Keyword, _) | (_, ":-" | ":~" | "{" | "not") => {
                "only facts can be loaded; rules and directives belong in the program"
            }
            (_, "/") => "a comment in fact text starts with `%`",
            _ => return fault,
        };
        fault.help(help)
    }
}

fn bound(keyword: &str) -> Option<Term> {
    match keyword {
        "#inf" | "#infimum" => Some(Term::INFIMUM),
        "#sup" | "#supremum" => Some(Term::SUPREMUM),
        _ => None,
    }
}
