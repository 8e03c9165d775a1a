//! What `list` and `export` share: the columns, the order and the limit of a table with a line for
//! each semigroup.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use crate::columns::{FROBENIUS, GENERATORS, Stages};
use crate::expr::{Projection, Rows, SortKey, Subset, Vocabulary};
use crate::output::field::{Field, Heading};
use crate::output::table::TableSink;
use crate::source::Flow;
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;
use crate::support::text::grouped;
use crate::table::summary::Witness;

/// The most rows that are sorted in memory.
pub const MAX_SORTED: u64 = 2_000_000;

/// A listing as the user has written it.
pub struct Layout {
    pub columns: Option<String>,
    pub order_by: Option<String>,
    pub limit: Option<u64>,
    /// GAP's format shows nothing but the generators.
    pub is_for_gap: bool,
}

pub struct Listing {
    pub columns: Vec<Projection>,
    order: Vec<SortKey>,
    pub limit: Option<u64>,
    variables: Vec<String>,
}

/// A row on its way to its place.
pub struct Sorted {
    key: Vec<i128>,
    pub semigroup: Witness,
    pub variables: Vec<i64>,
    line: Vec<Field>,
}

/// Ties go to the least semigroup, and then to the first entry of a list.
impl Ord for Sorted {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.key, &self.semigroup, &self.variables).cmp(&(
            &other.key,
            &other.semigroup,
            &other.variables,
        ))
    }
}

impl PartialOrd for Sorted {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Sorted {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Sorted {}

/// The rows that come first so far, with the last of them on top.
pub type Leaders = BinaryHeap<Sorted>;

impl Listing {
    /// Without columns of the user's, it has the `default` ones.
    pub fn new(
        layout: &Layout,
        default: Vec<Projection>,
        vocabulary: &Vocabulary,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let columns = match (&layout.columns, layout.is_for_gap) {
            (Some(text), _) => Projection::list(text, vocabulary, observer)
                .map_err(|error| error.at("--columns"))?,
            (None, true) => vec![Projection::Generators(GENERATORS.into())],
            (None, false) => default,
        };
        if layout.is_for_gap
            && columns
                .iter()
                .any(|column| matches!(column, Projection::Scalar(_)))
        {
            refuse!("--format gap lists only the generators; use --format csv with --columns");
        }
        let order = layout
            .order_by
            .as_ref()
            .map(|text| SortKey::list(text, &columns, vocabulary, observer));
        let order = order
            .transpose()
            .map_err(|error| error.at("--order-by"))?
            .unwrap_or_default();
        Ok(Self {
            columns,
            order,
            limit: layout.limit,
            variables: vocabulary.variables.clone(),
        })
    }

    pub fn headings(&self) -> Vec<Heading> {
        self.columns.iter().map(Projection::heading).collect()
    }

    pub fn is_ordered(&self) -> bool {
        !self.order.is_empty()
    }

    pub fn stages_of_columns(&self) -> Stages {
        self.columns.iter().map(Projection::stages).collect()
    }

    pub fn stages_of_order(&self) -> Stages {
        self.order.iter().map(|key| key.by.stages()).collect()
    }

    /// The columns and the variables that it reads. There is at least one.
    pub fn names(&self) -> Vec<&str> {
        let projections = self
            .columns
            .iter()
            .chain(self.order.iter().map(|key| &key.by));
        let mut names = Vec::from_iter(projections.flat_map(Projection::names));
        if self.is_ordered() || names.is_empty() {
            names.extend(
                [GENERATORS, FROBENIUS.name]
                    .into_iter()
                    .chain(self.variables.iter().map(String::as_str)),
            );
        }
        names
    }

    pub fn lines(&self, rows: &dyn Rows) -> Result<Vec<Vec<Field>>> {
        Projection::lines(&self.columns, rows)
    }

    /// Passes lines on to `sink`, and breaks once the limit is met.
    pub fn limited<'a>(
        &self,
        sink: TableSink<'a>,
    ) -> impl FnMut(Vec<Vec<Field>>) -> Flow + use<'a> {
        let headings = self.headings();
        let mut left = self.limit.unwrap_or(u64::MAX);
        move |mut lines| {
            lines.truncate(left.try_into().unwrap_or(usize::MAX));
            left -= lines.len() as u64;
            sink(&headings, lines)?;
            Ok(if left == 0 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        }
    }

    /// Refuses to sort this many rows, if the limit does not leave fewer.
    pub fn admit_sorted(&self, rows: u64) -> Result<()> {
        if rows.min(self.limit.unwrap_or(u64::MAX)) > MAX_SORTED {
            refuse!(
                "--order-by is past the limit of {} rows in memory; add a smaller --limit, or \
                 sort a stored survey with DuckDB",
                grouped(MAX_SORTED)
            );
        }
        Ok(())
    }

    /// Each row's key in turn. NULL comes last in either direction, as in DuckDB.
    fn for_each_key(&self, rows: &dyn Rows, mut visit: impl FnMut(usize, &[i128])) -> Result<()> {
        let values = |key: &SortKey| match &key.by {
            Projection::Scalar(expression) => expression.evaluate(rows),
            Projection::Generators(_) => Ok(Vec::new()),
        };
        let (values, mut key) = (
            self.order.iter().map(values).collect::<Result<Vec<_>>>()?,
            Vec::new(),
        );
        for row in 0..rows.count() {
            key.clear();
            for (SortKey { by, descends }, values) in self.order.iter().zip(&values) {
                let sign = if *descends { -1 } else { 1 };
                match by {
                    Projection::Scalar(_) => {
                        key.push(values[row].exact().map_or(i128::MAX, |value| sign * value))
                    }
                    Projection::Generators(_) => key.extend(
                        rows.generators(row)
                            .iter()
                            .chain(&[0])
                            .map(|&n| sign * i128::from(n)),
                    ),
                }
            }
            visit(row, &key);
        }
        Ok(())
    }

    /// Adds those of `rows` that may come within the limit, `with_lines` or without.
    pub fn offer(&self, leaders: &mut Leaders, rows: &dyn Rows, with_lines: bool) -> Result<()> {
        let frobenius = rows.values(&FROBENIUS);
        let last = leaders
            .peek()
            .filter(|_| Some(leaders.len() as u64) == self.limit);
        let (mut places, mut keys) = (Vec::new(), Vec::new());
        self.for_each_key(rows, |row, key| {
            let is_in_time = |last: &Sorted| {
                let by_semigroup = || {
                    last.semigroup
                        .cmp_with(frobenius[row], rows.generators(row))
                };
                last.key[..].cmp(key).then_with(by_semigroup).is_ge()
            };
            if last.is_none_or(is_in_time) {
                places.push(row);
                keys.push(key.to_vec());
            }
        })?;
        let chosen = Subset {
            all: rows,
            places: &places,
        };
        let mut lines = if with_lines {
            self.lines(&chosen)?
        } else {
            Vec::new()
        }
        .into_iter();
        let named = self.variables.iter().enumerate();
        let variables =
            Vec::from_iter(named.map_while(|(place, name)| chosen.variable(place, name)));
        let sorted = keys.into_iter().enumerate().map(|(index, key)| Sorted {
            key,
            semigroup: Witness::new(frobenius[places[index]], chosen.generators(index)),
            variables: variables.iter().map(|values| values[index]).collect(),
            line: lines.next().unwrap_or_default(),
        });
        self.merge(leaders, sorted)
    }

    pub fn merge(
        &self,
        leaders: &mut Leaders,
        more: impl IntoIterator<Item = Sorted>,
    ) -> Result<()> {
        for row in more {
            leaders.push(row);
            if self.limit.is_some_and(|limit| leaders.len() as u64 > limit) {
                leaders.pop();
            }
        }
        self.admit_sorted(leaders.len() as u64)
    }

    /// Hands on the lines that were offered with the `leaders`, in order.
    pub fn emit(&self, leaders: Leaders, sink: TableSink) -> Result<()> {
        let mut sorted = leaders.into_vec();
        sorted.sort_unstable();
        let take_line = |row: &mut Sorted| std::mem::take(&mut row.line);
        sorted
            .chunks_mut(1024)
            .try_for_each(|some| sink(&self.headings(), some.iter_mut().map(take_line).collect()))
    }
}
