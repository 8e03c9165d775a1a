//! A line for each stored row of a survey. `--input` takes CSV, JSON Lines and GAP's lists back.

use super::listing::{Listing, ListingRequest};
use super::referee::Setting;
use super::stored::scan;
use crate::output::table::TableSink;
use crate::source::{GO_ON, visit_each};
use crate::survey::store::Survey;
use nsurvey_language::{Condition, Definitions, Expression};
use nsurvey_math::columns;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::Observer;

pub struct Export<'a> {
    survey: &'a Survey,
    filter: Option<Condition>,
    pub listing: Listing,
    parts: Vec<usize>,
    /// Why the rows are not the whole family.
    caveats: Vec<String>,
}

impl<'a> Export<'a> {
    pub fn new(
        survey: &'a Survey,
        filter: Option<&str>,
        request: &ListingRequest,
        definitions: &Definitions,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let mut vocabulary = survey.vocabulary(definitions)?;
        request
            .columns
            .iter()
            .for_each(|text| vocabulary.definitions.add_aliases(text));
        let vocabulary = &vocabulary;
        let setting = Setting::of_survey(survey.request(), filter, vocabulary)?;
        let filter = filter
            .map(|text| Condition::typed(text, vocabulary))
            .transpose()?;
        let stored = columns::stored(&survey.request().with)
            .into_iter()
            .map(Expression::of_column);
        let mut all = stored.collect::<Result<Vec<_>>>()?;
        all.extend(Expression::variables(vocabulary));
        for stored in &vocabulary.stored {
            all.push(Expression::named(&stored.heading.name, vocabulary)?);
        }
        let listing = Listing::new(request, all, setting, observer)?;
        let (parts, mut caveats) = survey.stored_parts()?;
        caveats.iter().for_each(|caveat| observer.warn(caveat));
        // A table of draws has no intervals, so it says what `list` does.
        if let Some(sample) = survey.request().scope.sample {
            let opening = survey.sampling(&parts)?.map(|it| it.in_words().remove(0));
            caveats.retain(|caveat| Some(caveat) != opening.as_ref());
            caveats.insert(0, sample.note());
        }
        listing.needs().announce(survey, filter.as_ref(), observer);
        Ok(Self {
            survey,
            filter,
            listing,
            parts,
            caveats,
        })
    }

    /// Returns the notes of the table.
    pub fn run(&self, sink: TableSink) -> Result<Vec<String>> {
        sink(&self.listing.headings(), Vec::new())?;
        self.send_lines(sink).map(|()| self.caveats.clone())
    }

    fn send_lines(&self, sink: TableSink) -> Result<()> {
        let Self {
            survey,
            filter,
            listing,
            parts,
            ..
        } = self;
        let (filter, needs) = (filter.as_ref(), &listing.needs());
        if !listing.is_ordered() {
            let mut emit = listing.limited(sink);
            let of_part = |&part: &usize| {
                scan(survey, part, filter, needs, &mut |rows| {
                    listing.for_lines(rows, &mut emit)
                })
            };
            return visit_each(parts, of_part).map(drop);
        }
        if filter.is_none() {
            listing.admit_sorted(
                parts
                    .iter()
                    .map(|&part| Ok(survey.summary(part)?.0.kept))
                    .sum::<Result<_>>()?,
            )?;
        }
        let mut first = listing.no_rows();
        for &part in parts {
            let _ = scan(survey, part, filter, needs, &mut |rows| {
                listing.offer(&mut first, rows, true).and(GO_ON)
            })?;
        }
        listing.emit(first, sink)
    }
}
