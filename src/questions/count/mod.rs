//! Counting rows, in all or by some keys and with some statistics, without storing anything.

pub mod counts;

use std::sync::{Mutex, PoisonError};

use super::stored::Needs;
use super::subject::{Gatherer, Subject, Supply};
use crate::table::summary::Witness;
use crate::table::tally::{Count, Tally};
use counts::{Counts, RESERVED};
use nsurvey_language::{Grouping, Key, Rows, Statistic};
use nsurvey_math::enumerate::{Quantity, census};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::value::Field;

struct Counter<'a> {
    grouping: &'a Grouping,
    find_least: bool,
    total: Mutex<Tally>,
}

impl Gatherer for Counter<'_> {
    type Share = Tally;

    fn add(&self, share: &mut Tally, rows: &dyn Rows) -> Result<()> {
        share.add(self.grouping, rows, self.find_least)
    }

    fn merge(&self, share: Tally) -> Result<()> {
        let cells = share.finish();
        Ok(self
            .total
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .merge(cells)?)
    }
}

/// A key may also be spelt as its flag is, and that is no subtraction.
fn with_underscores(by: &str) -> String {
    let spell = |key: &str| match key.trim() {
        "embedding-dim" | "max-generator" => key.replace('-', "_"),
        _ => key.to_owned(),
    };
    by.split(',').map(spell).collect::<Vec<_>>().join(",")
}

/// The keys in each of the `texts` of `--by`, or of the flag that stands for it.
pub fn keys(subject: &Subject, texts: &[String], observer: &dyn Observer) -> Result<Vec<Key>> {
    let read = |text: &str| {
        Grouping::admit_comments(text, &subject.vocabulary, observer)?;
        Grouping::new(&with_underscores(text), &subject.vocabulary)
    };
    let mut all = Vec::new();
    for text in texts {
        let Grouping { keys, statistics } = read(text)?;
        if let Some(statistic) = statistics.first() {
            refuse!(
                "`{}` is a statistic and no key, so it goes after --stat",
                statistic.name
            );
        }
        all.extend(keys);
    }
    Ok(all)
}

pub fn statistics(
    subject: &Subject,
    texts: &[String],
    observer: &dyn Observer,
) -> Result<Vec<Statistic>> {
    let mut all = Vec::new();
    for text in texts {
        all.extend(Grouping::of_statistics(
            text,
            &subject.vocabulary,
            observer,
        )?);
    }
    Ok(all)
}

/// The table, if it can be had without a visit to each semigroup.
fn by_census(
    subject: &Subject,
    grouping: &Grouping,
    observer: &dyn Observer,
) -> Result<Option<Tally>> {
    let quantity = match &grouping.keys[..] {
        _ if !matches!(subject.supply, Supply::Family)
            || subject.scope.class.is_some()
            || subject.scope.only.is_some()
            || subject.scope.sample.is_some()
            || subject
                .scope
                .family
                .min
                .contains_key(&Quantity::MaxGenerator)
            || !grouping.statistics.is_empty() =>
        {
            None
        }
        [] => Some(Quantity::Multiplicity),
        [key] => Quantity::ALL
            .into_iter()
            .find(|quantity| key.expression.is_column(quantity.facts().column)),
        _ => None,
    };
    let Some(quantity) = quantity else {
        return Ok(None);
    };
    let Some(census) = census(&subject.scope.family, quantity, observer)? else {
        return Ok(None);
    };
    let cell = |(value, semigroups)| {
        (
            vec![Field::Integer(i128::from(value)); grouping.keys.len()],
            Count {
                semigroups,
                ..Count::default()
            },
        )
    };
    let mut tally = Tally::default();
    tally.merge(census.into_iter().map(cell))?;
    Ok(Some(tally))
}

/// With `least`, each line also has its least semigroup.
pub fn count(
    subject: &Subject,
    grouping: Grouping,
    least: bool,
    observer: &dyn Observer,
) -> Result<Counts> {
    grouping.admit(&RESERVED)?;
    let census = if least {
        None
    } else {
        by_census(subject, &grouping, observer)?
    };
    let (tally, sampling) = match census {
        Some(tally) => (tally, None),
        None => {
            let counter = Counter {
                grouping: &grouping,
                find_least: least,
                total: Mutex::default(),
            };
            let sampling =
                subject.gather(&Needs::of(grouping.expressions()), &counter, observer)?;
            (
                counter
                    .total
                    .into_inner()
                    .unwrap_or_else(PoisonError::into_inner),
                sampling,
            )
        }
    };
    let mut cells = tally.finish();
    // As in SQL, statistics without keys have a line even for no rows.
    if cells.is_empty() && grouping.keys.is_empty() && !grouping.statistics.is_empty() {
        cells.push((Vec::new(), Count::new(&grouping, Witness::default())));
    }
    Ok(Counts {
        grouping,
        has_least: least,
        cells,
        // The draws that a filter keeps tell neither a share of the family nor its size.
        sampling: sampling.filter(|_| subject.filters().is_empty()),
        caveats: subject.caveats.clone(),
    })
}
