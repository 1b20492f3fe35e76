//! Input relations, generated or read from tab-separated files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Names a folder with real data: `california/edge.tsv` and so on.
pub const FOLDER_VARIABLE: &str = "HERBRAND_BENCH_DATA";

/// Where data comes from.
#[derive(Clone, Debug)]
pub struct Source {
    /// Real data, used for each data set that has a real counterpart.
    pub folder: Option<PathBuf>,
    /// Generated data is this many times smaller than usual.
    pub shrink: u32,
}

impl Source {
    pub fn from_environment() -> Self {
        Self { folder: env::var_os(FOLDER_VARIABLE).map(PathBuf::from), shrink: 1 }
    }
}

/// Relations by name, each with its arity and its rows end to end.
#[derive(Default)]
pub struct Data(BTreeMap<&'static str, (usize, Vec<u32>)>);

impl Data {
    pub(crate) fn add<const N: usize>(&mut self, relation: &'static str, row: [u32; N]) {
        self.0.entry(relation).or_insert((N, Vec::new())).1.extend(row);
    }

    pub(crate) fn rows<const N: usize>(&self, relation: &str) -> &[[u32; N]] {
        let (arity, values) = &self.0[relation];
        assert_eq!(*arity, N, "the arity of `{relation}`");
        values.as_chunks().0
    }

    pub(crate) fn values(&self, relation: &str) -> impl ExactSizeIterator<Item = u32> {
        self.rows(relation).iter().map(|&[a]| a)
    }

    pub(crate) fn pairs(&self, relation: &str) -> impl ExactSizeIterator<Item = (u32, u32)> {
        self.rows(relation).iter().map(|&[a, b]| (a, b))
    }

    pub(crate) fn triples(&self, relation: &str) -> impl ExactSizeIterator<Item = (u32, u32, u32)> {
        self.rows(relation).iter().map(|&[a, b, c]| (a, b, c))
    }

    /// The edges between named nodes. datafrog needs `'static` tuples, so the names are leaked.
    pub(crate) fn named_edges(&self) -> Vec<(&'static str, &'static str)> {
        let mut names = BTreeMap::new();
        let mut name = |node: u32| -> &'static str {
            names.entry(node).or_insert_with(|| &*format!("graph/node-{node}").leak())
        };
        self.pairs("edge").map(|(from, to)| (name(from), name(to))).collect()
    }

    /// Spreads the values over the whole range of `u32`, one to one.
    pub(crate) fn scatter(&mut self) {
        for value in self.0.values_mut().flat_map(|(_, values)| values) {
            let product = value.wrapping_mul(0x9E37_79B1);
            *value = product ^ (product >> 15);
        }
    }

    /// Reads the relations that `shape` has from their files in `folder`.
    pub(crate) fn read(folder: &Path, shape: &Self) -> Result<Self, String> {
        let mut data = Self::default();
        for (&relation, &(arity, _)) in &shape.0 {
            let path = folder.join(relation).with_extension("tsv");
            let text = fs::read_to_string(&path)
                .map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
            let values = parse(&text, arity).map_err(|line| {
                format!("{}:{line}: expected {arity} whole numbers below 2^32", path.display())
            })?;
            data.0.insert(relation, (arity, values));
        }
        Ok(data)
    }
}

/// The values of a table, or the number of its first malformed line.
fn parse(text: &str, arity: usize) -> Result<Vec<u32>, usize> {
    let mut values = Vec::new();
    for (line, number) in text.trim_start_matches('\u{FEFF}').lines().zip(1..) {
        let before = values.len();
        for field in line.split_whitespace() {
            values.push(field.parse().map_err(|_| number)?);
        }
        if ![0, arity].contains(&(values.len() - before)) {
            return Err(number);
        }
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn a_table_is_read_or_its_bad_line_is_named() {
        assert_eq!(parse("\u{FEFF}1\t2\r\n\r\n3\t4", 2), Ok(vec![1, 2, 3, 4]));
        assert_eq!(parse("1\t2\n3\n4\n", 2), Err(2));
        assert_eq!(parse("from\tto\n", 2), Err(1));
    }
}
