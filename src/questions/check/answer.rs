//! The result of `check`, in each format.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Write;

use serde_json::json;

use super::{Counted, Tested};
use crate::figures::chart::Chart;
use crate::figures::plot::{self, Plotted};
use crate::output::Format;
use crate::output::origin::Origin;
use crate::output::plain::aligned;
use crate::output::table::Lines;
use crate::questions::Reply;
use crate::questions::example::{Example, Headings};
use crate::support::statistics::Basis;
use crate::survey::verdict::untested;
use crate::table::summary::Verdicts;
use nsurvey_language::Statement;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::{counted, grouped};
use nsurvey_math::value::{Field, Heading, Type};

/// How many of the tightest cases text shows beside counterexamples.
const TIGHTEST_BESIDE: usize = 3;

type Trend = BTreeMap<i64, Verdicts>;

pub struct Check {
    pub(super) statement: Statement,
    pub(super) headings: Headings,
    pub(super) tested: Tested,
    pub(super) counted: Counted,
    pub(super) counterexamples: Vec<Example>,
    pub(super) tightest: Vec<Example>,
}

impl Check {
    /// If it is `strict`, the statement must be defined for every row, and be tested on one.
    pub fn reply(&self, strict: bool) -> Reply {
        let (total, is_untested) = (self.counted.total(), self.untested().is_some());
        if total.fails > 0 || (strict && (total.undefined > 0 || is_untested)) {
            Reply::No
        } else if is_untested || self.tested.is_unfinished || self.basis().undecided > 0 {
            Reply::Undecided
        } else {
            Reply::Yes
        }
    }

    /// A warning, if no row could have been a counterexample.
    pub fn untested(&self) -> Option<String> {
        let no_row = match &self.tested.filter {
            Some(filter) => format!("no stored row has {filter}"),
            None if self.tested.is_stored => "no row is stored".into(),
            None => "the family is empty".into(),
        };
        let is_vacuous = || {
            (self.counted.hypothesis_holds == 0)
                .then(|| "nothing was tested: no row meets the hypothesis".into())
        };
        let cause = self.statement.whole.why_undefined();
        untested(&self.counted.total(), &no_row, cause).or_else(is_vacuous)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.untested()
            .into_iter()
            .chain(self.tested.caveats.iter().cloned())
            .collect()
    }

    /// Any undecided draw may belong among the rows.
    fn basis(&self) -> Basis {
        let undecided = self
            .tested
            .sampling
            .as_ref()
            .map_or(0, |sampling| sampling.basis().undecided);
        Basis {
            decided: self.counted.total().total(),
            undecided,
            is_sample: self.tested.sampling.is_some(),
        }
    }

    fn trends(&self) -> [(&'static str, Trend); 2] {
        let mut trends = [("frobenius", Trend::new()), ("embedding_dim", Trend::new())];
        for (&key, cell) in &self.counted.cells {
            for ((_, trend), value) in trends.iter_mut().zip(<[i64; 2]>::from(key)) {
                trend.entry(value).or_default().merge(cell, 0);
            }
        }
        trends
    }

    pub fn json(&self, origin: &Origin) -> String {
        let total = self.counted.total();
        let mut object = json!({
            "expr": self.statement.whole.text, "where": self.tested.filter, "family": self.tested.family,
            "whole_family": self.tested.is_whole_family,
            "warnings": self.warnings(),
            "rows": total.total(),
            "holds": total.holds, "fails": total.fails, "undefined": total.undefined,
            "counterexamples": self.headings.json(&self.counterexamples),
        });
        if self.statement.hypothesis.is_some() {
            object["hypothesis_holds"] = json!(self.counted.hypothesis_holds);
        }
        if self.statement.inequality.is_some() {
            let case = |example: &Example| {
                let [left, right] = [0, 1].map(|side| example.results[side].json_value());
                json!({ "generators": example.semigroup.generators, "left": left, "right": right })
            };
            object["equal"] = json!(self.counted.equal);
            object["tightest"] = self.tightest.iter().map(case).collect();
        }
        if let Some(sampling) = &self.tested.sampling {
            object["sample"] = sampling.json();
            object["failing_interval"] = json!(self.basis().interval(total.fails));
        }
        for (name, trend) in self.trends() {
            let line = |(value, cell): (&i64, &Verdicts)| {
                json!({
                    name: value,
                    "holds": cell.holds, "fails": cell.fails, "undefined": cell.undefined,
                })
            };
            object[format!("by_{name}")] = trend.iter().map(line).collect();
        }
        origin.added_to(object)
    }

    /// The verdict in sentences, and what it does not cover.
    fn notes(&self) -> Vec<String> {
        let verdict = fmt::from_fn(|f| self.write_verdict(f).and_then(|()| self.write_remarks(f)));
        let verdict = self
            .untested()
            .is_none()
            .then(|| verdict.to_string().trim_end().replace('\n', " "));
        let statement = format!("The statement: {}", self.statement.whole.text);
        [statement]
            .into_iter()
            .chain(verdict)
            .chain(self.warnings())
            .collect()
    }

    /// The verdicts by Frobenius number, and then by embedding dimension.
    fn trend_table(&self) -> Lines {
        let mut lines = Vec::new();
        for (name, trend) in self.trends() {
            lines.extend(trend.into_iter().map(|(value, cell)| {
                let numbers = [value.into(), cell.holds, cell.fails, cell.undefined];
                [Field::Text(name.into())]
                    .into_iter()
                    .chain(numbers.map(Field::Integer))
                    .collect()
            }));
        }
        let names = ["by", "value", "holds", "fails", "undefined"];
        Lines {
            headings: names.map(|name| Heading::new(name, Type::Integer)).into(),
            lines,
            notes: self.notes(),
        }
    }

    /// The verdicts by Frobenius number.
    pub fn chart(&self) -> Result<Chart> {
        let mut table = self.trend_table();
        table
            .lines
            .retain_mut(|line| line.remove(0).text() == "frobenius");
        table.headings.remove(0);
        table.headings[0].name = "frobenius".into();
        let shown = if self.counted.total().undefined > 0 {
            3
        } else {
            2
        };
        let plotted = ["holds", "fails", "undefined"].map(Plotted::plain);
        Ok(Chart {
            y_label: "semigroups".into(),
            ..plot::chart(&table, 1, &plotted[..shown])?
        })
    }

    fn counterexample_table(&self) -> Lines {
        self.headings
            .table("counterexamples", &self.counterexamples, [false, true])
    }

    fn tightest_table(&self, most: usize) -> Lines {
        self.headings.table(
            "tightest cases",
            &self.tightest[..self.tightest.len().min(most)],
            [true, false],
        )
    }

    pub fn write(&self, format: Format, origin: &Origin, out: &mut dyn Write) -> Result<()> {
        match format {
            Format::Text => Ok(write!(out, "{self}")?),
            Format::Json => Ok(writeln!(out, "{}", self.json(origin))?),
            Format::GapTest => self.tested.setting.print_examples(
                Some(&self.statement.whole),
                [&self.statement.sides, &self.statement.whole.named_values()],
                &[(&self.counterexamples, false), (&self.tightest, true)],
                self.notes(),
                origin,
                out,
            ),
            Format::Latex => {
                let table = match self.counterexamples.is_empty() && !self.tightest.is_empty() {
                    true => self.tightest_table(usize::MAX),
                    false => self.counterexample_table(),
                };
                Lines {
                    notes: self.notes(),
                    ..table
                }
                .write(format, out)
            }
            _ => self.trend_table().write(format, out),
        }
    }

    fn write_verdict(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (total, basis) = (self.counted.total(), self.basis());
        let filter = self
            .tested
            .filter
            .as_ref()
            .map_or(String::new(), |filter| format!(", where {filter}"));
        let tested = format!(
            "{} ({}{filter})",
            counted(basis.decided, "row"),
            self.tested.family
        );
        match self.counterexamples.first() {
            None if basis.is_sample => writeln!(
                f,
                "There is {}.\nTested on {tested}.",
                basis.no_counterexample()
            ),
            None if self.tested.is_unfinished => writeln!(
                f,
                "Undecided: there is no counterexample so far, among {tested}."
            ),
            None if total.undefined == 0 => {
                writeln!(f, "No counterexample: it holds for all {tested}.")
            }
            None => writeln!(
                f,
                "No counterexample, but it is undefined for {} of {tested}.",
                grouped(total.undefined)
            ),
            Some(Example { semigroup, .. }) => {
                writeln!(
                    f,
                    "It fails for {} of {tested}, which is {}.",
                    grouped(total.fails),
                    basis.share(total.fails)
                )?;
                let found = if basis.is_sample { " found" } else { "" };
                writeln!(
                    f,
                    "The least counterexample{found} is {}, with F = {}.",
                    semigroup, semigroup.frobenius
                )
            }
        }
    }

    fn write_remarks(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (total, basis) = (self.counted.total(), self.basis());
        let cause = self.statement.whole.why_undefined();
        if total.undefined > 0 && (total.fails > 0 || cause.is_some() || basis.is_sample) {
            let cause = cause.map_or(String::new(), |cause| format!(": {cause}"));
            let rows = counted(total.undefined, "row");
            writeln!(f, "It is undefined for {rows}{cause}.")?;
        }
        if self.statement.hypothesis.is_some() {
            writeln!(
                f,
                "The hypothesis holds for {} of the rows.",
                basis.with_share(self.counted.hypothesis_holds)
            )?;
        }
        match self.counted.equal {
            _ if self.statement.inequality.is_none() => Ok(()),
            0 => writeln!(f, "The two sides are equal for no row."),
            equal => writeln!(
                f,
                "The two sides are equal for {} of the rows.",
                basis.with_share(equal)
            ),
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let write_caveats = |f: &mut fmt::Formatter<'_>| {
            self.tested
                .caveats
                .iter()
                .try_for_each(|caveat| writeln!(f, "*** {caveat}"))
        };
        let statement = &self.statement.whole.text;
        if let Some(untested) = self.untested() {
            writeln!(
                f,
                "N{}.\nThe {}: {}.\n\n{statement}",
                &untested[1..],
                if self.tested.is_stored {
                    "survey"
                } else {
                    "family"
                },
                self.tested.family
            )?;
            return write_caveats(f);
        }
        write_caveats(f)?;
        self.write_verdict(f)?;
        self.write_remarks(f)?;
        writeln!(f, "\n{statement}")?;
        let mut most_tightest = usize::MAX;
        if !self.counterexamples.is_empty() {
            write!(f, "\n{}", aligned(&self.counterexample_table().texts()))?;
            most_tightest = TIGHTEST_BESIDE;
        }
        if !self.tightest.is_empty() {
            write!(
                f,
                "\n{}",
                aligned(&self.tightest_table(most_tightest).texts())
            )?;
        }
        if let Some(hunt) = self
            .tested
            .hunt
            .as_ref()
            .filter(|_| self.counterexamples.is_empty())
        {
            writeln!(f, "\n{hunt}")?;
        }
        write_caveats(f)
    }
}
