//! A line for each stored row of a survey. `--input` takes CSV, JSON Lines and GAP's lists back.

use super::listing::{Layout, Leaders, LineSink, Listing};
use super::stored::scan;
use crate::columns::{self, GENERATORS};
use crate::expr::{Condition, Projection};
use crate::source::{GO_ON, visit_each};
use crate::support::error::Result;
use crate::support::observer::Observer;
use crate::support::text::joined;
use crate::survey::store::Survey;

pub struct Export<'a> {
    survey: &'a Survey,
    filter: Option<Condition>,
    pub listing: Listing,
    parts: Vec<usize>,
}

impl<'a> Export<'a> {
    pub fn new(
        survey: &'a Survey,
        filter: Option<&str>,
        layout: &Layout,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let vocabulary = &survey.request().stored_names();
        let filter = filter
            .map(|text| Condition::typed(text, vocabulary))
            .transpose()?;
        let scalars = columns::scalars(&vocabulary.extras)
            .into_iter()
            .map(|column| column.name);
        let mut all = Projection::list(
            &format!("{GENERATORS}, {}", joined(scalars, ", ")),
            vocabulary,
            observer,
        )?;
        all.extend(Projection::variables(vocabulary));
        let listing = Listing::new(layout, all, vocabulary, observer)?;
        let (parts, warnings) = survey.stored_parts()?;
        warnings.iter().for_each(|warning| observer.warn(warning));
        Ok(Self {
            survey,
            filter,
            listing,
            parts,
        })
    }

    pub fn run(&self, sink: LineSink) -> Result<()> {
        let Self {
            survey,
            filter,
            listing,
            parts,
        } = self;
        let (filter, names) = (filter.as_ref(), &listing.names());
        if !listing.is_ordered() {
            let mut emit = listing.limited(sink);
            let of_part = |&part: &usize| {
                scan(survey, part, filter, names, &mut |rows| {
                    emit(listing.lines(rows)?)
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
        let mut leaders = Leaders::new();
        for &part in parts {
            let _ = scan(survey, part, filter, names, &mut |rows| {
                listing.offer(&mut leaders, rows, true).and(GO_ON)
            })?;
        }
        Listing::emit(leaders, sink)
    }
}
