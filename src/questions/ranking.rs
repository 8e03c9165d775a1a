//! The rows that come first by `--order-by`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nsurvey_language::{Expression, Rows, SortKey, Subset};
use nsurvey_math::columns::FROBENIUS;
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::text::grouped;
use nsurvey_math::value::Field;

use super::packed::{PackedLine, Ranks};
use super::subject::Gatherer;
use crate::source::{Flow, GO_ON, visit_each};

/// The most rows, and the most bytes, that are sorted in memory.
const MAX_ROWS: usize = 2_000_000;
const MAX_BYTES: usize = 1 << 30;
/// The bytes that are held before the rows past a limit are dropped.
const SPARE_BYTES: usize = 1 << 24;

#[derive(Default)]
struct First {
    lines: Vec<PackedLine>,
    bytes: usize,
    /// How many rows and bytes were left when those past the limit were last dropped.
    kept: (usize, usize),
    /// Once the limit is met, no row with a later key comes within it.
    last: Option<Arc<Ranks>>,
}

pub struct Ranking<'a> {
    order: &'a [SortKey],
    limit: usize,
    /// The names of what comes with each semigroup.
    variables: Vec<String>,
    /// Without these, the line of a row is its semigroup and its variables.
    columns: Option<&'a [Expression]>,
    first: Mutex<First>,
}

fn past_limit<T>(what: &str) -> Result<T> {
    refuse!(
        "--order-by is past the limit of {what} in memory; add a smaller --limit, or sort a stored survey with DuckDB"
    )
}

impl<'a> Ranking<'a> {
    pub fn new(
        order: &'a [SortKey],
        limit: Option<u64>,
        variables: Vec<String>,
        columns: Option<&'a [Expression]>,
    ) -> Self {
        let limit = limit
            .and_then(|it| it.try_into().ok())
            .unwrap_or(usize::MAX);
        Self {
            order,
            limit,
            variables,
            columns,
            first: Mutex::default(),
        }
    }

    fn first(&self) -> MutexGuard<'_, First> {
        self.first.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn admit_rows(&self, rows: usize) -> Result<()> {
        match rows.min(self.limit) {
            ..=MAX_ROWS => Ok(()),
            _ => past_limit(&format!("{} rows", grouped(MAX_ROWS as u64))),
        }
    }

    fn variables_of(&self, rows: &dyn Rows, row: usize) -> impl Iterator<Item = Field> {
        self.variables
            .iter()
            .enumerate()
            .map(move |(place, name)| rows.given(place, name, row))
    }

    fn keep(&self, lines: impl Iterator<Item = PackedLine>) -> Result<()> {
        let lines = Vec::from_iter(lines);
        let first = &mut *self.first();
        first.bytes += lines.iter().map(PackedLine::size).sum::<usize>();
        first.lines.extend(lines);
        let has_doubled = first.lines.len() >= 2 * first.kept.0
            || first.bytes > first.kept.1 + SPARE_BYTES.max(first.kept.1 / 4);
        if first.lines.len() >= self.limit && has_doubled {
            let last = first.lines.select_nth_unstable(self.limit - 1).1;
            first.last = Some(Arc::new(last.ranks()));
            first.lines.truncate(self.limit);
            first.bytes = first.lines.iter().map(PackedLine::size).sum();
            first.kept = (self.limit, first.bytes);
        }
        if first.bytes > MAX_BYTES {
            return past_limit("1 GiB");
        }
        self.admit_rows(first.lines.len())
    }

    /// Keeps the `chosen` among the `rows`, each by its key and its place.
    fn offer(&self, all: &dyn Rows, mut chosen: Vec<(Ranks, usize)>) -> Result<()> {
        if chosen.len() > self.limit {
            chosen.select_nth_unstable(self.limit);
            chosen.truncate(self.limit);
        }
        let Some(columns) = self.columns else {
            return self.keep(chosen.into_iter().map(|(ranks, row)| {
                let semigroup = Field::Semigroup(all.generators(row).to_vec());
                PackedLine::new(
                    ranks,
                    &Vec::from_iter([semigroup].into_iter().chain(self.variables_of(all, row))),
                )
            }));
        };
        let (keys, places): (Vec<_>, Vec<_>) = chosen.into_iter().unzip();
        let mut keys = keys.into_iter();
        let keep = |_, lines: Vec<Vec<Field>>| {
            let packed = lines
                .iter()
                .zip(&mut keys)
                .map(|(line, ranks)| PackedLine::new(ranks, line));
            self.keep(packed).and(GO_ON)
        };
        Expression::lines_in_pieces(
            columns,
            &Subset {
                all,
                places: &places,
            },
            keep,
        )
        .map(drop)
    }

    /// Calls `take` on each line in order, until it breaks.
    pub fn finish(self, mut take: impl FnMut(Vec<Field>) -> Flow) -> Result<()> {
        let mut lines = std::mem::take(&mut self.first().lines);
        lines.sort_unstable();
        visit_each(lines.iter().take(self.limit), |it| take(it.line())).map(drop)
    }
}

impl Gatherer for Ranking<'_> {
    type Share = ();

    /// Ties go to the least semigroup, and then to the first entry of a list.
    fn add(&self, (): &mut (), rows: &dyn Rows) -> Result<()> {
        let (frobenius, mut last) = (rows.values(&FROBENIUS), self.first().last.clone());
        let (mut ranks, mut chosen, mut bytes) = (Ranks::default(), Vec::new(), 0);
        SortKey::for_each_row(self.order, rows, |row, values| {
            ranks.clear();
            values
                .iter()
                .zip(self.order)
                .for_each(|(value, key)| ranks.push(value, key.descends));
            ranks.push_integers([frobenius[row].into()]);
            if last
                .as_ref()
                .is_some_and(|last| ranks.starts_later_than(last))
            {
                return Ok(());
            }
            let generators = rows.generators(row);
            ranks.push_integers(
                [generators.count() as u64]
                    .into_iter()
                    .chain(generators.iter())
                    .map(i128::from),
            );
            self.variables_of(rows, row)
                .for_each(|it| ranks.push(&it, false));
            bytes += ranks.size();
            chosen.push((ranks.clone(), row));
            if bytes > SPARE_BYTES {
                self.offer(rows, std::mem::take(&mut chosen))?;
                (last, bytes) = (self.first().last.clone(), 0);
            }
            Ok(())
        })?;
        self.offer(rows, chosen)
    }

    fn merge(&self, (): ()) -> Result<()> {
        Ok(())
    }

    /// An estimate may be somewhat too high, so a family near the limit is tried.
    fn admit(&self, estimated_rows: u64) -> Result<()> {
        self.admit_rows((estimated_rows / 3 * 2).try_into().unwrap_or(usize::MAX))
    }
}
