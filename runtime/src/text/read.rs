//! From fact text to rows.

use std::ops::Range;
use std::path::Path;

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::cell::Cell;
use super::input::{Input, advance};
use super::signature::{nearest, sign};
use super::syntax::{Fact, Fault, Lexer, Parser, product_len, select};
use super::transaction::Transaction;
use crate::{Error, Location, Warning};

/// How many facts intervals and pools may stand for in a load that has no budget of its own.
const EXPANSION: u64 = 1 << 24;

/// How much memory the values of those facts may take. `p("a long text", 1..n)` copies the text.
const EXPANSION_BYTES: u64 = 1 << 31;

/// How many facts of one interval are added between two looks at the limits.
const CHECK_EVERY: u64 = 64;

pub(crate) fn read_facts(
    transaction: &mut Transaction<'_>,
    mut input: Input<'_>,
) -> Result<(), Error> {
    let mut reader = Reader::new(transaction);
    let mut consumed = 0;
    while !input.ended {
        let start = input.slide(consumed)?;
        reader.transaction.check(0, input.text.len())?;
        consumed = reader.window(&input, start)?;
    }
    Ok(())
}

/// Where the facts of a predicate go.
#[derive(Clone, Copy)]
enum Target {
    Relation(usize),
    /// Nowhere. They are counted in the warning with this index.
    Warning(usize),
}

struct Reader<'t, 'a> {
    transaction: &'t mut Transaction<'a>,
    /// By name, then by sign and arity.
    targets: HashMap<Box<str>, Vec<(bool, usize, Target)>, RandomState>,
    expanded: u64,
    expanded_bytes: u64,
    /// The latest offset in the window that was located, with its line and column.
    located: (usize, (u64, u64)),
}

impl<'t, 'a> Reader<'t, 'a> {
    fn new(transaction: &'t mut Transaction<'a>) -> Self {
        Self {
            transaction,
            targets: HashMap::default(),
            expanded: 0,
            expanded_bytes: 0,
            located: (0, (1, 1)),
        }
    }

    /// Loads the whole facts in the window from `consumed` on, and returns where they end.
    fn window(&mut self, input: &Input<'_>, mut consumed: usize) -> Result<usize, Error> {
        self.located = (0, input.position(0));
        let mut lexer = Lexer::new(&input.text, &input.damage);
        lexer.end = consumed;
        let (mut fact, mut cells) = (Fact::default(), Vec::new());
        loop {
            let parsed = Parser::new(&mut lexer, &mut self.transaction.symbols).fact(&mut fact);
            if !input.ended && lexer.is_near_end() || !parsed.map_err(|f| place(*f, input))? {
                return Ok(consumed);
            }
            let mut start = 0;
            for &end in &fact.ends {
                self.add(&fact, start..end, &mut cells, input)?;
                start = end;
            }
            consumed = lexer.end;
        }
    }

    /// Adds every row that these arguments of the fact stand for.
    fn add<'w>(
        &mut self,
        fact: &Fact<'w>,
        range: Range<usize>,
        cells: &mut Vec<Cell<'w>>,
        input: &Input<'_>,
    ) -> Result<(), Error> {
        let arguments = &fact.arguments[range.clone()];
        let rows = product_len(arguments);
        let relation = match self.target(fact, arguments.len(), input)? {
            Target::Relation(relation) => relation,
            Target::Warning(index) => {
                if let Warning::UnknownPredicate { count, .. } | Warning::NotAnAtom { count, .. } =
                    &mut self.transaction.warnings[index]
                {
                    *count = count.saturating_add(rows);
                }
                return Ok(());
            }
        };
        if rows > 1 {
            self.allow_expansion(relation, rows, fact.offset, input)?;
        }
        let mut bytes_before = None;
        for index in 0..rows {
            if index % CHECK_EVERY == CHECK_EVERY - 1 {
                self.transaction.check(0, 0)?;
                // The first batch is no guide, since it pays for the values that all rows share.
                let bytes = self.transaction.symbols.bytes as u64;
                let batch = bytes - bytes_before.replace(bytes).unwrap_or(bytes);
                self.allow_growth(batch, (rows - index) / CHECK_EVERY, fact.offset, input)?;
            }
            select(arguments, index, cells, &mut self.transaction.symbols)
                .map_err(|fault| place(*fault, input))?;
            self.transaction.push(relation, cells).map_err(|(column, mismatch)| {
                let offset = fact.offsets[range.start + column];
                place(*Fault::mismatch(offset, mismatch, &cells[column]), input)
            })?;
        }
        Ok(())
    }

    fn allow_expansion(
        &mut self,
        relation: usize,
        rows: u64,
        offset: usize,
        input: &Input<'_>,
    ) -> Result<(), Error> {
        self.expanded = self.expanded.saturating_add(rows);
        if self.expanded > EXPANSION && !self.transaction.limits.bounds_size() {
            let expected = format!("intervals and pools that stand for at most {EXPANSION} facts");
            let or_more = if self.expanded == u64::MAX { " or more" } else { "" };
            return Err(too_large(offset, expected, format!("{}{or_more}", self.expanded), input));
        }
        let row_bytes = self.transaction.destinations[relation].row_bytes.max(1);
        let bytes = usize::try_from(rows).unwrap_or(usize::MAX).saturating_mul(row_bytes);
        Ok(self.transaction.check(rows, bytes)?)
    }

    /// Refuses an expansion that would outgrow its allowance if it went on at this rate.
    fn allow_growth(
        &mut self,
        batch: u64,
        batches_left: u64,
        offset: usize,
        input: &Input<'_>,
    ) -> Result<(), Error> {
        self.expanded_bytes += batch;
        let projected = self.expanded_bytes.saturating_add(batch.saturating_mul(batches_left));
        if projected <= EXPANSION_BYTES || self.transaction.limits.bounds_size() {
            return Ok(());
        }
        let expected =
            format!("intervals and pools whose values take at most {} MiB", EXPANSION_BYTES >> 20);
        Err(too_large(offset, expected, format!("about {} MiB", projected >> 20), input))
    }

    #[inline]
    fn target(
        &mut self,
        fact: &Fact<'_>,
        arity: usize,
        input: &Input<'_>,
    ) -> Result<Target, Error> {
        let negative = fact.negative && !fact.name.is_empty();
        let mut known = self.targets.get(fact.name).into_iter().flatten();
        if let Some(&(.., target)) = known.find(|known| (known.0, known.1) == (negative, arity)) {
            return Ok(target);
        }
        let target = self.first_target(fact, arity, input)?;
        self.targets.entry(fact.name.into()).or_default().push((negative, arity, target));
        Ok(target)
    }

    #[cold]
    fn first_target(
        &mut self,
        fact: &Fact<'_>,
        arity: usize,
        input: &Input<'_>,
    ) -> Result<Target, Error> {
        let key = (fact.negative, arity, fact.name);
        if let Some(relation) = self.transaction.signatures().position(|known| known.key() == key) {
            return Ok(Target::Relation(relation));
        }
        let name = format!("{}{}", sign(fact.negative), fact.name);
        let predicate = format!("{name}/{arity}");
        if let Some(declared) = (self.transaction.signatures())
            .find(|known| known.declared && (known.negative, known.name) == (key.0, key.2))
        {
            let expected = format!("a fact for `{declared}`, as it is declared");
            let fault = Fault::new(fact.offset, expected, format!("one for `{predicate}`"));
            return Err(place(*fault, input));
        }
        // Going on from the last place keeps a file of many unknown predicates linear.
        let (line, column) = advance(self.located.1, &input.text, self.located.0, fact.offset);
        self.located = (fact.offset, (line, column));
        let location = Location { file: input.path.map(Path::to_owned), line, column };
        let warning = if fact.name.is_empty() {
            Warning::NotAnAtom { location, count: 0 }
        } else {
            let suggestion = nearest(&name, Some(arity), self.transaction.signatures());
            let suggestion = suggestion.map(|signature| signature.to_string());
            Warning::UnknownPredicate { predicate, location, count: 0, suggestion }
        };
        self.transaction.warnings.push(warning);
        Ok(Target::Warning(self.transaction.warnings.len() - 1))
    }
}

fn too_large(offset: usize, expected: String, found: String, input: &Input<'_>) -> Error {
    let help = "to load more, give a `Loader` limits with a memory or a tuple budget";
    place(*Fault::new(offset, expected, found).help(help), input)
}

#[cold]
fn place(fault: Fault, input: &Input<'_>) -> Error {
    let location = input.locate(fault.offset);
    fault.at(location)
}
