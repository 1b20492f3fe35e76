//! The rows that a user gives to a program.

/// The facts of one input relation: tuples, bare values for one column, or `()` for none.
///
/// Rows are kept as they come, so inserting is as cheap as pushing to a vector. A row that is
/// inserted twice is listed twice here, and is one fact in a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Input<Row> {
    rows: Vec<Row>,
}

impl<Row> Input<Row> {
    /// No rows.
    pub const fn new() -> Self {
        Self { rows: Vec::new() }
    }

    /// Adds a row.
    #[inline]
    pub fn insert(&mut self, row: Row) {
        self.rows.push(row);
    }

    /// Removes every copy of `row`, in linear time, and tells whether there was one.
    pub fn remove(&mut self, row: &Row) -> bool
    where
        Row: PartialEq,
    {
        let before = self.len();
        self.retain(|other| other != row);
        self.len() < before
    }

    /// Keeps only the rows that `keep` accepts.
    pub fn retain(&mut self, keep: impl FnMut(&Row) -> bool) {
        self.rows.retain(keep);
    }

    /// Removes every row.
    pub fn clear(&mut self) {
        self.rows.clear();
    }

    /// The number of rows, counting each copy.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The rows, in the order of insertion.
    pub fn iter(&self) -> std::slice::Iter<'_, Row> {
        self.rows.iter()
    }

    #[doc(hidden)]
    pub fn rows_mut(&mut self) -> &mut Vec<Row> {
        &mut self.rows
    }
}

impl<Row> Default for Input<Row> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Row> Extend<Row> for Input<Row> {
    fn extend<I: IntoIterator<Item = Row>>(&mut self, rows: I) {
        self.rows.extend(rows);
    }
}

impl<Row> FromIterator<Row> for Input<Row> {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        Self { rows: rows.into_iter().collect() }
    }
}

impl<Row> From<Vec<Row>> for Input<Row> {
    fn from(rows: Vec<Row>) -> Self {
        Self { rows }
    }
}

impl<'a, Row> IntoIterator for &'a Input<Row> {
    type Item = &'a Row;
    type IntoIter = std::slice::Iter<'a, Row>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
