//! The result of `count`, in each format.

use std::io::Write;

use crate::figures::chart::Chart;
use crate::figures::plot::{self, Plotted};
use crate::output::Format;
use crate::output::origin::Origin;
use crate::output::plain::aligned;
use crate::output::table::Lines;
use crate::survey::sampling::Sampling;
use crate::table::tally::{self, AfterMean, Count, KeyValues, LEAST};
use nsurvey_language::Grouping;
use nsurvey_math::support::error::Result;
use nsurvey_math::value::{Field, Heading, Type};

pub const COUNT: &str = "count";
/// What a sample adds to each cell: its share of the draws, as a fraction, and the ends of its
/// interval.
const SHARES: [&str; 3] = ["share", "share_low", "share_high"];
/// No key and no statistic may have these names.
pub const RESERVED: [&str; 5] = [COUNT, LEAST, SHARES[0], SHARES[1], SHARES[2]];

pub struct Counts {
    pub grouping: Grouping,
    pub has_least: bool,
    pub cells: Vec<(KeyValues, Count)>,
    pub sampling: Option<Sampling>,
    /// Those of the survey that the rows come from.
    pub caveats: Vec<String>,
}

impl Counts {
    /// Whether only the number of all was asked for.
    pub fn is_bare(&self) -> bool {
        self.grouping.expressions().next().is_none() && !self.has_least
    }

    pub fn total(&self) -> u64 {
        self.cells.iter().map(|(_, count)| count.semigroups).sum()
    }

    fn after_mean(&self) -> AfterMean {
        self.sampling
            .as_ref()
            .map_or(AfterMean::Nothing, |sampling| {
                AfterMean::on(sampling.basis())
            })
    }

    fn without_shares(&self) -> Lines {
        let mut table = tally::lines(&self.grouping, &self.cells, self.after_mean());
        table.headings[self.grouping.keys.len()].name = COUNT.into();
        table.notes = self.remarks();
        if !self.has_least {
            table.remove_last_column();
        }
        table
    }

    /// The keys, the count, a sample's [`SHARES`], the statistics, and the least semigroup.
    pub fn table(&self) -> Lines {
        let mut table = self.without_shares();
        let Some(basis) = self.sampling.as_ref().map(Sampling::basis) else {
            return table;
        };
        for (index, name) in SHARES.into_iter().enumerate() {
            let share = |(_, count): &(KeyValues, Count)| {
                let [low, high] = basis.interval(count.semigroups.into()).unwrap_or_default();
                Field::Double([count.semigroups as f64 / basis.decided as f64, low, high][index])
            };
            let place = self.grouping.keys.len() + 1 + index;
            table.insert(
                place,
                Heading::new(name, Type::Real),
                self.cells.iter().map(share),
            );
        }
        table
    }

    fn text(&self) -> String {
        let (mut rows, keys) = (self.without_shares().texts(), self.grouping.keys.len());
        if let Some(basis) = self.sampling.as_ref().map(Sampling::basis) {
            let shares = self
                .cells
                .iter()
                .map(|(_, count)| basis.share(count.semigroups.into()));
            let column = [SHARES[0].to_owned()].into_iter().chain(shares);
            rows.iter_mut()
                .zip(column)
                .for_each(|(row, share)| row.insert(keys + 1, share));
        }
        if keys > 0 {
            rows.push(
                [
                    vec!["total".into()],
                    vec![String::new(); keys - 1],
                    vec![self.total().to_string()],
                ]
                .concat(),
            );
        } else if self.cells.is_empty() {
            rows.push(vec!["0".into()]);
        }
        aligned(&rows)
    }

    /// The statistics along the first key. With none, the count, or a sample's share.
    pub fn chart(&self) -> Result<Chart> {
        let of_statistic = |statistic| Plotted::statistic(statistic, self.after_mean());
        let plotted = match (&self.grouping.statistics[..], &self.sampling) {
            ([], None) => vec![Plotted::plain(COUNT)],
            ([], Some(_)) => vec![Plotted::with_band(SHARES[0])],
            (statistics, _) => statistics.iter().map(of_statistic).collect(),
        };
        plot::chart(&self.table(), self.grouping.keys.len(), &plotted)
    }

    /// What must be said of a sample or of a survey.
    pub fn remarks(&self) -> Vec<String> {
        let Some(sampling) = &self.sampling else {
            return self.caveats.clone();
        };
        let mut remarks = sampling.in_words();
        remarks.retain(|it| !self.caveats.contains(it));
        remarks.splice(..0, self.caveats.clone());
        remarks.extend(
            self.has_least
                .then(|| "Each least semigroup is the least that was found.".into()),
        );
        remarks.extend((!self.grouping.statistics.is_empty()).then(|| tally::OF_DRAWS.into()));
        remarks
    }

    /// Whether the output begins with the [`Self::remarks`]. One exact number stands alone, for scripts.
    pub fn shows_remarks(&self, format: Format) -> bool {
        format == Format::Text && (!self.is_bare() || self.sampling.is_some())
    }

    pub fn write(&self, format: Format, origin: &Origin, out: &mut dyn Write) -> Result<()> {
        if self.shows_remarks(format) {
            self.remarks()
                .iter()
                .try_for_each(|remark| writeln!(out, "{remark}"))?;
        }
        match (&self.sampling, format) {
            (_, Format::Text) if !self.is_bare() => write!(out, "{}", self.text())?,
            _ if !self.is_bare() => self.table().write(format, out)?,
            (None, Format::Latex | Format::Jsonl) => self.table().write(format, out)?,
            (None, _) => writeln!(out, "{}", self.total())?,
            (Some(_), Format::Text) => {}
            (Some(sampling), Format::Json | Format::Jsonl) => {
                writeln!(out, "{}", origin.added_to(sampling.json()))?
            }
            (Some(sampling), _) => {
                let headings =
                    ["draws", "estimate", "low", "high"].map(|name| Heading::new(name, Type::Real));
                let figures = sampling
                    .size()
                    .into_iter()
                    .flat_map(|size| size.figures())
                    .map(Field::Text);
                let line = [Field::Integer(self.total().into())]
                    .into_iter()
                    .chain(figures)
                    .collect();
                Lines {
                    headings: headings.into(),
                    lines: vec![line],
                    notes: self.remarks(),
                }
                .write(format, out)?;
            }
        }
        Ok(())
    }
}
