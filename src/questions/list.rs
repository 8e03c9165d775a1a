//! A line for each semigroup of a family, without storing anything.

use std::sync::{Mutex, PoisonError};

use super::listing::{Layout, Leaders, Listing};
use super::pipeline::Pipeline;
use super::subject::{Gatherer, Subject};
use crate::columns::{FROBENIUS, GENERATORS, StagedRow, is_name};
use crate::expr::Projection;
use crate::output::table::TableSink;
use crate::semigroup::Semigroup;
use crate::source::sieve::Selection;
use crate::source::{Sample, Visit, visit_each};
use crate::support::error::Result;
use crate::support::observer::{Event, Observer};
use crate::support::text::counted;

pub struct List {
    subject: Subject,
    listing: Listing,
}

/// Finds the rows that come first.
struct Ranking<'a> {
    listing: &'a Listing,
    with_lines: bool,
    leaders: Mutex<Leaders>,
}

impl Gatherer for Ranking<'_> {
    type Share = Leaders;

    fn add(&self, share: &mut Leaders, rows: &[&StagedRow]) -> Result<()> {
        self.listing.offer(share, &rows, self.with_lines)
    }

    fn merge(&self, share: Leaders) -> Result<()> {
        self.listing.merge(
            &mut self.leaders.lock().unwrap_or_else(PoisonError::into_inner),
            share,
        )
    }

    /// An estimate may be somewhat too high, so a family near the limit is tried.
    fn admit(&self, estimated_rows: u64) -> Result<()> {
        self.listing.admit_sorted(estimated_rows / 3 * 2)
    }
}

impl List {
    pub fn new(subject: Subject, layout: &Layout, observer: &dyn Observer) -> Result<Self> {
        let vocabulary = &subject.vocabulary;
        let mut default =
            Vec::from_iter(Projection::variables(vocabulary).filter(|it| !is_name(it.name())));
        default.extend(Projection::list(
            &format!("{GENERATORS}, {}", FROBENIUS.name),
            vocabulary,
            observer,
        )?);
        let listing = Listing::new(layout, default, vocabulary, observer)?;
        Ok(Self { subject, listing })
    }

    /// Returns the notes of the table, which the `observer` hears too.
    pub fn run(&self, sink: TableSink, observer: &dyn Observer) -> Result<Vec<String>> {
        sink(&self.listing.headings(), Vec::new())?;
        // With a limit, the values that would be refused may never be reached.
        if let (Some(template), None) = (&self.subject.scope.template, self.listing.limit) {
            template.look_ahead()?;
        }
        // A reader that stops early must hear this too.
        let sampled = self.subject.scope.sample.map(Sample::note);
        sampled
            .iter()
            .for_each(|note| observer.hear(Event::Notice(note)));
        let undecided = if self.listing.is_ordered() {
            self.sorted(sink, observer)?
        } else {
            let (wanted, lines) = (self.listing.stages_of_columns(), |rows: &[&StagedRow]| {
                self.listing.lines(&rows)
            });
            self.subject
                .in_order(wanted, &lines, &mut self.listing.limited(sink), observer)?
                .len()
        };
        let left_out = (undecided > 0).then(|| {
            format!(
                "UNDECIDED: {} past a limit on work, and left out.",
                counted(undecided as u64, "draw")
            )
        });
        left_out.iter().for_each(|note| observer.warn(note));
        Ok(sampled.into_iter().chain(left_out).collect())
    }

    /// With a limit, the columns are computed only for the rows that come within it. Returns how
    /// many draws are past a limit on work.
    fn sorted(&self, sink: TableSink, observer: &dyn Observer) -> Result<usize> {
        let Self { subject, listing } = self;
        let (with_lines, of_columns) = (listing.limit.is_none(), listing.stages_of_columns());
        let wanted = listing.stages_of_order().and(if with_lines {
            of_columns
        } else {
            Default::default()
        });
        let ranking = Ranking {
            listing,
            with_lines,
            leaders: Mutex::default(),
        };
        let undecided = subject
            .gather(wanted, &ranking, observer)?
            .map_or(0, |sampling| sampling.undecided.len());
        let leaders = ranking
            .leaders
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        if with_lines {
            return listing.emit(leaders, sink).map(|()| undecided);
        }
        let walk = |visit: Visit| {
            let visit_row = |row: super::listing::Sorted| {
                visit(
                    &Semigroup::from_generators(&row.semigroup.generators)?,
                    &row.variables,
                )
            };
            visit_each(leaders.into_sorted_vec(), visit_row).map(drop)
        };
        let selection = Selection::new(None, &subject.vocabulary, of_columns)?;
        let lines = |rows: &[&StagedRow]| listing.lines(&rows);
        let more = Pipeline::new(&subject.scope, &selection, &lines)
            .run(walk, &mut listing.limited(sink))?;
        Ok(undecided + more.len())
    }
}
