//! A line for each semigroup of a family, without storing anything.

use std::sync::{Mutex, PoisonError};

use super::listing::{FirstRows, Listing, ListingRequest, Standing};
use super::pipeline::Pipeline;
use super::referee::Setting;
use super::subject::{Gatherer, Subject};
use crate::output::table::TableSink;
use crate::source::{Sample, Visit, visit_each};
use nsurvey_language::Expression;
use nsurvey_language::Selection;
use nsurvey_math::columns::{FROBENIUS, GENERATORS, Stage, StagedRow, Stages, is_name};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::{Event, Observer};
use nsurvey_math::support::text::counted;

pub struct List {
    subject: Subject,
    pub listing: Listing,
}

/// Finds the rows that come first.
struct Ranking<'a> {
    listing: &'a Listing,
    with_lines: bool,
    first: Mutex<FirstRows>,
}

impl Gatherer for Ranking<'_> {
    type Share = Option<FirstRows>;

    fn add(&self, share: &mut Self::Share, rows: &[&StagedRow]) -> Result<()> {
        let first = share.get_or_insert_with(|| self.listing.no_rows());
        self.listing.offer(first, &rows, self.with_lines)
    }

    fn merge(&self, share: Self::Share) -> Result<()> {
        let mut first = self.first.lock().unwrap_or_else(PoisonError::into_inner);
        share.into_iter().for_each(|more| first.merge(more));
        self.listing.admit_sorted(first.size() as u64)
    }

    /// An estimate may be somewhat too high, so a family near the limit is tried.
    fn admit(&self, estimated_rows: u64) -> Result<()> {
        self.listing.admit_sorted(estimated_rows / 3 * 2)
    }
}

impl List {
    pub fn new(
        subject: Subject,
        request: &ListingRequest,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let vocabulary = &subject.vocabulary;
        let mut default =
            Vec::from_iter(Expression::variables(vocabulary).filter(|it| !is_name(&it.name)));
        default.extend([
            Expression::of_column(&GENERATORS)?,
            Expression::of_column(&FROBENIUS)?,
        ]);
        let setting = Setting::of_family(&subject.scope, vocabulary);
        let listing = Listing::new(request, default, setting, observer)?;
        Ok(Self { subject, listing })
    }

    /// Returns the notes of the table, which the `observer` hears too.
    pub fn run(&self, sink: TableSink, observer: &dyn Observer) -> Result<Vec<String>> {
        sink(&self.listing.headings(), Vec::new())?;
        // With a limit, the values that would be refused may never be reached.
        if let (Some(template), None) = (&self.subject.scope.template, self.listing.limit) {
            let stages = self.listing.needs().stages.of_series_and_extras();
            template.look_ahead(
                self.subject.scope.only.is_none() && !Stages::from(Stage::Type).has(stages),
            )?;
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
            first: Mutex::new(listing.no_rows()),
        };
        let undecided = subject
            .gather(wanted, &ranking, observer)?
            .map_or(0, |sampling| sampling.undecided.len());
        let first = ranking
            .first
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        if with_lines {
            return listing.emit(first, sink).map(|()| undecided);
        }
        let walk = |visit: Visit| {
            let visit_row = |(row, _): (Standing, _)| {
                visit(
                    &Semigroup::of_any_size(&row.semigroup.generators)?,
                    &row.variables,
                )
            };
            visit_each(first.few.into_offers(), visit_row).map(drop)
        };
        let selection = Selection::of_all(of_columns)?;
        let lines = |rows: &[&StagedRow]| listing.lines(&rows);
        let more = Pipeline::new(&subject.scope, &selection, &lines)
            .run(walk, &mut listing.limited(sink))?;
        Ok(undecided + more.len())
    }
}
