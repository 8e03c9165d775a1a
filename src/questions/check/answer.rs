//! The result of `check`, in each format.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::{Map, Value, json};

use super::{Counted, Example};
use crate::expr::{Expression, Statement};
use crate::output::field::Field;
use crate::output::plain::aligned;
use crate::semigroup::angled;
use crate::support::statistics::Basis;
use crate::support::text::{counted, grouped};
use crate::survey::sampling::Sampling;
use crate::survey::verdict::untested;
use crate::table::summary::Verdicts;

/// How many of the tightest cases text shows beside counterexamples.
const TIGHTEST_BESIDE: usize = 3;

type Trend = BTreeMap<i64, Verdicts>;

pub struct Check {
    pub(super) statement: Statement,
    pub(super) named_values: Vec<Expression>,
    pub(super) filter: Option<String>,
    pub(super) family: String,
    /// Why the rows are not the whole family.
    pub(super) caveats: Vec<String>,
    pub(super) sampling: Option<Sampling>,
    /// What to do next if the statement survives.
    pub(super) hunt: Option<String>,
    pub(super) counted: Counted,
    pub(super) counterexamples: Vec<Example>,
    pub(super) tightest: Vec<Example>,
}

impl Check {
    /// Whether the answer is yes. If it is `strict`, the statement must hold for every row, and be
    /// tested on one.
    pub fn passes(&self, strict: bool) -> bool {
        let total = self.counted.total();
        total.fails == 0 && (!strict || (total.undefined == 0 && self.untested().is_none()))
    }

    /// A warning, if no row could have been a counterexample.
    pub fn untested(&self) -> Option<String> {
        let no_row = match &self.filter {
            Some(filter) => format!("no stored row has {filter}"),
            None => "no row is stored".into(),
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
            .chain(self.caveats.iter().cloned())
            .collect()
    }

    /// Any undecided draw may belong among the rows.
    fn basis(&self) -> Basis {
        let undecided = self
            .sampling
            .as_ref()
            .map_or(0, |sampling| sampling.basis().undecided);
        Basis {
            decided: self.counted.total().total(),
            undecided,
            is_sample: self.sampling.is_some(),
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

    fn example_json(&self, example: &Example) -> Value {
        let names = self.named_values.iter().map(|named| named.name.clone());
        let mut object = json!(example.semigroup);
        object["values"] =
            Map::from_iter(names.zip(example.values.iter().map(Field::json_value))).into();
        for (name, side) in ["left", "right"].into_iter().zip(&example.sides) {
            object[name] = side.json_value();
        }
        object
    }

    pub fn json(&self) -> Value {
        let total = self.counted.total();
        let examples =
            |list: &[Example]| Value::from_iter(list.iter().map(|it| self.example_json(it)));
        let mut object = json!({
            "expr": self.statement.whole.text, "where": self.filter, "family": self.family,
            "whole_family": self.caveats.is_empty() && self.filter.is_none(),
            "warnings": self.warnings(),
            "rows": total.total(),
            "holds": total.holds, "fails": total.fails, "undefined": total.undefined,
            "counterexamples": examples(&self.counterexamples),
        });
        if self.statement.hypothesis.is_some() {
            object["hypothesis_holds"] = json!(self.counted.hypothesis_holds);
        }
        if self.statement.inequality.is_some() {
            let case = |example: &Example| {
                let [left, right] = [0, 1].map(|side| example.sides[side].json_value());
                json!({ "generators": example.semigroup.generators, "left": left, "right": right })
            };
            object["equal"] = json!(self.counted.equal);
            object["tightest"] = self.tightest.iter().map(case).collect();
        }
        if let Some(sampling) = &self.sampling {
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
        object
    }

    pub fn csv(&self) -> String {
        let mut text = String::from("by,value,holds,fails,undefined\n");
        for (name, trend) in self.trends() {
            for (value, cell) in trend {
                let (holds, fails, undefined) = (cell.holds, cell.fails, cell.undefined);
                text += &format!("{name},{value},{holds},{fails},{undefined}\n");
            }
        }
        text
    }

    /// A line for each of `examples`, with the values that `fields` gives under the names of
    /// `columns`.
    fn table(
        title: &str,
        examples: &[Example],
        columns: &[Expression],
        fields: fn(&Example) -> &[Field],
    ) -> String {
        let is_shown =
            |column: &Expression| !column.is_column("frobenius") && !column.names().is_empty();
        let shown = |texts: Vec<String>| {
            texts
                .into_iter()
                .zip(columns)
                .filter(|(_, it)| is_shown(it))
                .map(|(text, _)| text)
        };
        let names = shown(columns.iter().map(|column| column.name.clone()).collect());
        // A list of generators may be long, so it comes last.
        let mut rows = vec![
            ["F".into()]
                .into_iter()
                .chain(names)
                .chain([title.into()])
                .collect(),
        ];
        for example @ Example { semigroup, .. } in examples {
            let values = shown(fields(example).iter().map(Field::text).collect());
            rows.push(
                [semigroup.frobenius.to_string()]
                    .into_iter()
                    .chain(values)
                    .chain([angled(&semigroup.generators)])
                    .collect(),
            );
        }
        aligned(&rows)
    }

    fn write_verdict(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (total, basis) = (self.counted.total(), self.basis());
        let filter = self
            .filter
            .as_ref()
            .map_or(String::new(), |filter| format!(", where {filter}"));
        let tested = format!(
            "{} ({}{filter})",
            counted(basis.decided, "row"),
            self.family
        );
        match self.counterexamples.first() {
            None if basis.is_sample => writeln!(
                f,
                "There is {}.\nTested on {tested}.",
                basis.no_counterexample()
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
                    angled(&semigroup.generators),
                    semigroup.frobenius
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
            self.caveats
                .iter()
                .try_for_each(|caveat| writeln!(f, "*** {caveat}"))
        };
        let statement = &self.statement.whole.text;
        if let Some(untested) = self.untested() {
            writeln!(
                f,
                "N{}.\nThe survey: {}.\n\n{statement}",
                &untested[1..],
                self.family
            )?;
            return write_caveats(f);
        }
        write_caveats(f)?;
        self.write_verdict(f)?;
        self.write_remarks(f)?;
        writeln!(f, "\n{statement}")?;
        let mut tightest = &self.tightest[..];
        if !self.counterexamples.is_empty() {
            let table = Self::table(
                "counterexamples",
                &self.counterexamples,
                &self.named_values,
                |it| &it.values,
            );
            write!(f, "\n{table}")?;
            tightest = &tightest[..tightest.len().min(TIGHTEST_BESIDE)];
        }
        if !tightest.is_empty() {
            write!(
                f,
                "\n{}",
                Self::table("tightest cases", tightest, &self.statement.sides, |it| &it
                    .sides)
            )?;
        }
        if let Some(hunt) = self
            .hunt
            .as_ref()
            .filter(|_| self.counterexamples.is_empty())
        {
            writeln!(f, "\n{hunt}")?;
        }
        write_caveats(f)
    }
}
