//! What `list` and `export` share: the columns, the order and the limit of a table with a line for
//! each semigroup.

use std::ops::ControlFlow;

use super::packed::{PackedLine, Ranks};
use super::referee::Setting;
use super::shortlist::Shortlist;
use super::stored::Needs;
use crate::output::Format;
use crate::output::gap::GapTest;
use crate::output::origin::Origin;
use crate::output::table::TableSink;
use crate::source::Flow;
use crate::table::summary::Witness;
use nsurvey_language::{Expression, Rows, SortKey, Subset, Vocabulary};
use nsurvey_math::columns::{FROBENIUS, GENERATORS, Stages};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::grouped;
use nsurvey_math::value::{Field, Heading, Type};

/// The most rows that are sorted in memory.
pub const MAX_SORTED: u64 = 2_000_000;

/// A listing as the user has written it.
pub struct ListingRequest {
    pub columns: Option<String>,
    pub order_by: Option<String>,
    pub limit: Option<u64>,
    pub format: Format,
}

pub struct Listing {
    columns: Vec<Expression>,
    order: Vec<SortKey>,
    pub limit: Option<u64>,
    variables: Vec<String>,
    setting: Setting,
}

/// Where a row stands. Ties go to the least semigroup, and then to the first entry of a list.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Standing {
    ranks: Ranks,
    pub semigroup: Witness,
    pub variables: Vec<Field>,
}

/// The rows that come first so far.
pub struct FirstRows {
    /// With a limit, each has its line if that is made already.
    pub few: Shortlist<Standing, Vec<Field>>,
    /// Without one, they are all kept, and are sorted at the end.
    all: Vec<PackedLine>,
}

impl FirstRows {
    pub fn merge(&mut self, mut more: Self) {
        self.few.merge(more.few);
        self.all.append(&mut more.all);
    }

    pub fn size(&self) -> usize {
        self.few.size() + self.all.len()
    }
}

impl Standing {
    /// Bytes that sort as it does.
    fn key(self) -> Ranks {
        let (
            mut key,
            Witness {
                frobenius,
                embedding_dim,
                generators,
            },
        ) = (self.ranks, self.semigroup);
        key.push_integers([frobenius, embedding_dim].map(i128::from));
        key.push_integers(generators.into_iter().map(i128::from));
        self.variables.iter().for_each(|it| key.push(it, false));
        key
    }
}

/// Only a column under its own name may come twice.
pub fn named_columns(
    text: &str,
    vocabulary: &Vocabulary,
    observer: &dyn Observer,
) -> Result<Vec<Expression>> {
    let columns = Expression::list(text, vocabulary, observer)?;
    for (place, column) in columns.iter().enumerate() {
        let name = &column.name;
        let clashes = |other: &Expression| {
            other.name == *name && !(other.is_column(name) && column.is_column(name))
        };
        if columns[..place].iter().any(clashes) {
            refuse!("two columns would be named `{name}`; name one with AS");
        }
    }
    Ok(columns)
}

impl Listing {
    /// Without columns of the user's, it has the `default` ones.
    pub fn new(
        request: &ListingRequest,
        default: Vec<Expression>,
        setting: Setting,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let (vocabulary, is_for_gap) = (&setting.vocabulary, request.format == Format::Gap);
        let mut columns = match (&request.columns, is_for_gap) {
            (Some(text), _) => {
                named_columns(text, vocabulary, observer).map_err(|error| error.at("--columns"))?
            }
            (None, true) => vec![Expression::of_column(&GENERATORS)?],
            (None, false) => default,
        };
        if is_for_gap && columns.iter().any(|it| it.value_type() != Type::Generators) {
            refuse!("--format gap lists only the generators; use --format csv with --columns");
        }
        let order = request
            .order_by
            .as_ref()
            .map(|text| SortKey::list(text, &columns, vocabulary, observer));
        let order = order
            .transpose()
            .map_err(|error| error.at("--order-by"))?
            .unwrap_or_default();
        if request.format == Format::GapTest {
            setting.complete(&mut columns)?;
        } else {
            columns = columns
                .into_iter()
                .map(|it| it.as_stored(vocabulary))
                .collect();
        }
        Ok(Self {
            columns,
            order,
            limit: request.limit,
            variables: vocabulary.given_names(),
            setting,
        })
    }

    pub fn gap_test(&self, origin: &Origin) -> Result<GapTest> {
        self.setting.test(&self.columns, origin)
    }

    pub fn headings(&self) -> Vec<Heading> {
        self.columns.iter().map(Expression::heading).collect()
    }

    pub fn is_ordered(&self) -> bool {
        !self.order.is_empty()
    }

    pub fn stages_of_columns(&self) -> Stages {
        self.columns.iter().map(Expression::stages).collect()
    }

    pub fn stages_of_order(&self) -> Stages {
        self.order.iter().map(|key| key.by.stages()).collect()
    }

    /// It reads at least one column.
    pub fn needs(&self) -> Needs<'_> {
        let projections = self
            .columns
            .iter()
            .chain(self.order.iter().map(|key| &key.by));
        let mut names = Vec::from_iter(projections.flat_map(Expression::names));
        if self.is_ordered() || names.is_empty() {
            names.extend(
                [GENERATORS.name, FROBENIUS.name]
                    .into_iter()
                    .chain(self.variables.iter().map(String::as_str)),
            );
        }
        Needs {
            names,
            stages: self.stages_of_columns().and(self.stages_of_order()),
        }
    }

    /// Calls `emit` on the lines of `rows`, some at a time.
    pub fn for_lines(
        &self,
        rows: &dyn Rows,
        mut emit: impl FnMut(Vec<Vec<Field>>) -> Flow,
    ) -> Flow {
        Expression::lines_in_pieces(&self.columns, rows, |_, lines| emit(lines))
    }

    pub fn lines(&self, rows: &dyn Rows) -> Result<Vec<Vec<Field>>> {
        Expression::lines(&self.columns, rows)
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

    pub fn no_rows(&self) -> FirstRows {
        let room = self.limit.and_then(|limit| limit.try_into().ok());
        FirstRows {
            few: Shortlist::new(room.unwrap_or(usize::MAX)),
            all: Vec::new(),
        }
    }

    /// Adds those of `rows` that may come within the limit, `with_lines` or without.
    pub fn offer(&self, first: &mut FirstRows, rows: &dyn Rows, with_lines: bool) -> Result<()> {
        let (frobenius, last) = (rows.values(&FROBENIUS), first.few.to_beat());
        let (mut places, mut all_ranks) = (Vec::new(), Vec::new());
        let mut ranks = Ranks::default();
        SortKey::for_each_row(&self.order, rows, |row, values| {
            ranks.clear();
            values
                .iter()
                .zip(&self.order)
                .for_each(|(value, key)| ranks.push(value, key.descends));
            let is_in_time = |last: &Standing| {
                let by_semigroup = || {
                    last.semigroup
                        .cmp_with(frobenius[row], rows.generators(row))
                };
                last.ranks.cmp(&ranks).then_with(by_semigroup).is_ge()
            };
            if last.is_none_or(is_in_time) {
                places.push(row);
                all_ranks.push(ranks.clone());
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
        for (index, ranks) in all_ranks.into_iter().enumerate() {
            let standing = Standing {
                ranks,
                semigroup: Witness::new(frobenius[places[index]], chosen.generators(index)),
                variables: (self.variables.iter().enumerate())
                    .map(|(place, name)| chosen.given(place, name, index))
                    .collect(),
            };
            let line = lines.next().unwrap_or_default();
            match self.limit {
                Some(_) => first.few.offer(standing, line),
                None => first.all.push(PackedLine::new(standing.key(), &line)),
            }
        }
        self.admit_sorted(first.size() as u64)
    }

    /// Hands on the lines that were offered with the `first` rows, in order.
    pub fn emit(&self, FirstRows { few, mut all }: FirstRows, sink: TableSink) -> Result<()> {
        all.sort_unstable();
        let lines = few
            .into_offers()
            .map(|(_, line)| line)
            .chain(all.iter().map(PackedLine::line));
        let (headings, mut lines) = (self.headings(), lines.peekable());
        while lines.peek().is_some() {
            sink(&headings, lines.by_ref().take(1024).collect())?;
        }
        Ok(())
    }
}
