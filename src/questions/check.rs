//! Testing a condition on the stored rows of a survey.

use std::collections::BTreeMap;
use std::fmt;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::columns::{EMBEDDING_DIM, FROBENIUS, GENERATORS};
use crate::expr::{Condition, Rows, Subset};
use crate::figures::bins::Bins;
use crate::output::plain::aligned;
use crate::semigroup::angled;
use crate::support::error::Result;
use crate::support::statistics::Basis;
use crate::support::text::{counted, grouped};
use crate::survey::sampling::Sampling;
use crate::survey::store::Survey;
use crate::survey::verdict::untested;
use crate::table::summary::{CellKey, Verdicts, Witness};

type Trend = BTreeMap<i64, Verdicts>;

pub struct Check {
    expr: String,
    filter: Option<String>,
    family: String,
    /// Why the rows are not the whole family.
    caveats: Vec<String>,
    why_undefined: Option<&'static str>,
    sampling: Option<Sampling>,
    pub total: Verdicts,
    by_frobenius: Trend,
    by_embedding_dim: Trend,
}

struct Checker<'a> {
    survey: &'a Survey,
    condition: Condition,
    filter: Option<Condition>,
}

impl Checker<'_> {
    /// Calls `visit` on each row of `part` that the filter keeps, with a way to its generators,
    /// which are read only if `with_generators`.
    fn scan(
        &self,
        part: usize,
        with_generators: bool,
        mut visit: impl FnMut(CellKey, Option<bool>, &dyn Fn() -> Vec<u32>),
    ) -> Result<()> {
        let keys = [&FROBENIUS, &EMBEDDING_DIM];
        let mut names: Vec<_> = self
            .filter
            .iter()
            .chain([&self.condition])
            .flat_map(Condition::names)
            .collect();
        names.extend(
            keys.map(|column| column.name)
                .into_iter()
                .chain(with_generators.then_some(GENERATORS)),
        );
        names.sort_unstable();
        names.dedup();
        for stored in self
            .survey
            .rows(&self.survey.summary(part)?.0, &names, 0..usize::MAX)?
        {
            let stored = stored?;
            let mut kept: Vec<usize> = (0..stored.count()).collect();
            if let Some(filter) = &self.filter {
                let truths = filter.evaluate(&stored)?;
                kept.retain(|&row| truths[row] == Some(true));
            }
            // Only kept rows are evaluated, so a filter can guard against an overflow.
            let truths = self.condition.evaluate(&Subset {
                all: &stored,
                places: &kept,
            })?;
            let [frobenius, dimension] = keys.map(|column| stored.values(column));
            for (&row, truth) in kept.iter().zip(truths) {
                visit((frobenius[row], dimension[row]), truth, &|| {
                    stored.generators(row).to_vec()
                });
            }
        }
        Ok(())
    }

    fn count(&self, part: usize) -> Result<BTreeMap<CellKey, Verdicts>> {
        let mut cells = BTreeMap::<CellKey, Verdicts>::new();
        self.scan(part, false, |key, truth, _| {
            cells.entry(key).or_default().count(truth)
        })?;
        Ok(cells)
    }

    /// The `most` least counterexamples in `part` whose key is at most `last`.
    fn least(&self, part: usize, last: CellKey, most: usize) -> Result<Vec<Witness>> {
        let mut least = Vec::new();
        self.scan(part, true, |key, truth, generators| {
            if truth == Some(false) && key <= last {
                Witness::new(key.0, &generators()).keep_among(&mut least, most);
            }
        })?;
        Ok(least)
    }
}

impl Check {
    /// Counts first, without the generators. They are then read only from the parts that hold the
    /// `most` least counterexamples.
    pub fn new(survey: &Survey, expr: &str, filter: Option<&str>, most: usize) -> Result<Self> {
        let compile = |text| {
            Condition::admit_comments(text)
                .and_then(|()| Condition::new(text, &survey.request().with))
        };
        let checker = Checker {
            survey,
            condition: compile(expr)?,
            filter: filter.map(compile).transpose()?,
        };
        let (parts, caveats) = survey.stored_parts()?;
        let (mut total, mut by_frobenius, mut by_embedding_dim) =
            (Verdicts::default(), Trend::new(), Trend::new());
        // The least failing keys, each with the parts in which it fails.
        let mut failing = BTreeMap::<CellKey, Vec<usize>>::new();
        for some in parts.chunks(256) {
            let counts: Vec<_> = some
                .par_iter()
                .map(|&part| checker.count(part))
                .collect::<Result<_>>()?;
            for (cells, &part) in counts.iter().zip(some) {
                for (key, cell) in cells {
                    total.merge(cell, 0);
                    by_frobenius.entry(key.0).or_default().merge(cell, 0);
                    by_embedding_dim.entry(key.1).or_default().merge(cell, 0);
                    if cell.fails > 0 {
                        failing.entry(*key).or_default().push(part);
                    }
                    if failing.len() > most {
                        failing.pop_last();
                    }
                }
            }
        }
        let last = failing.keys().last().copied().unwrap_or_default();
        let holders: std::collections::BTreeSet<usize> = failing.into_values().flatten().collect();
        for least in holders
            .par_iter()
            .map(|&part| checker.least(part, last, most))
            .collect::<Result<Vec<_>>>()?
        {
            least
                .into_iter()
                .for_each(|witness| witness.keep_among(&mut total.counterexamples, most));
        }
        let (expr, filter, family) = (
            expr.into(),
            filter.map(String::from),
            survey.request().scope.in_words(),
        );
        Ok(Self {
            expr,
            filter,
            family,
            caveats,
            why_undefined: checker.condition.why_undefined(),
            sampling: survey.sampling(&parts)?,
            total,
            by_frobenius,
            by_embedding_dim,
        })
    }

    /// Whether the answer is yes. If it is `strict`, the condition must hold for every row, and
    /// there must be one.
    pub fn passes(&self, strict: bool) -> bool {
        let Verdicts {
            holds,
            fails,
            undefined,
            ..
        } = self.total;
        fails == 0 && (!strict || (undefined == 0 && holds > 0))
    }

    /// A warning, if the condition is true or false for no row.
    pub fn untested(&self) -> Option<String> {
        let no_row = match &self.filter {
            Some(filter) => format!("no stored row has {filter}"),
            None => "no row is stored".into(),
        };
        untested(&self.total, &no_row, self.why_undefined)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.untested()
            .into_iter()
            .chain(self.caveats.iter().cloned())
            .collect()
    }

    /// Any undecided draw may belong among these `verdicts`.
    fn basis(&self, verdicts: &Verdicts) -> Basis {
        let undecided = self
            .sampling
            .as_ref()
            .map_or(0, |sampling| sampling.basis().undecided);
        Basis {
            decided: verdicts.total(),
            undecided,
            is_sample: self.sampling.is_some(),
        }
    }

    fn trends(&self) -> [(&'static str, &Trend); 2] {
        [
            ("frobenius", &self.by_frobenius),
            ("embedding_dim", &self.by_embedding_dim),
        ]
    }

    pub fn json(&self) -> Value {
        let Verdicts {
            holds,
            fails,
            undefined,
            counterexamples,
        } = &self.total;
        let mut object = json!({
            "expr": self.expr, "where": self.filter, "family": self.family,
            "whole_family": self.caveats.is_empty() && self.filter.is_none(),
            "warnings": self.warnings(),
            "rows": holds + fails + undefined,
            "holds": holds, "fails": fails, "undefined": undefined,
            "counterexamples": counterexamples,
        });
        if let Some(sampling) = &self.sampling {
            object["sample"] = sampling.json();
            object["failing_interval"] = json!(self.basis(&self.total).interval(*fails));
        }
        for (name, trend) in self.trends() {
            let line = |(value, verdicts): (&i64, &Verdicts)| {
                let Verdicts {
                    holds,
                    fails,
                    undefined,
                    ..
                } = verdicts;
                json!({ name: value, "holds": holds, "fails": fails, "undefined": undefined })
            };
            object[format!("by_{name}")] = trend.iter().map(line).collect();
        }
        object
    }

    pub fn csv(&self) -> String {
        let mut text = String::from("by,value,holds,fails,undefined\n");
        for (name, trend) in self.trends() {
            text.extend(trend.iter().map(|(value, v)| {
                format!("{name},{value},{},{},{}\n", v.holds, v.fails, v.undefined)
            }));
        }
        text
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(untested) = self.untested() {
            writeln!(
                f,
                "N{}.\nThe survey: {}.\n\n{}",
                &untested[1..],
                self.family,
                self.expr
            )?;
            return self
                .caveats
                .iter()
                .try_for_each(|caveat| writeln!(f, "*** {caveat}"));
        }
        self.caveats
            .iter()
            .try_for_each(|caveat| writeln!(f, "*** {caveat}"))?;
        let Verdicts {
            holds,
            fails,
            undefined,
            counterexamples,
        } = &self.total;
        let (rows, basis) = (self.total.total(), self.basis(&self.total));
        let filter = self
            .filter
            .as_ref()
            .map_or(String::new(), |filter| format!(", where {filter}"));
        let tested = format!("{} ({}{filter})", counted(rows, "row"), self.family);
        match counterexamples.first() {
            None if basis.is_sample => writeln!(
                f,
                "There is {}.\nTested on {tested}.",
                basis.no_counterexample()
            )?,
            None if *undefined == 0 => {
                writeln!(f, "No counterexample: it holds for all {tested}.")?
            }
            None => writeln!(
                f,
                "No counterexample, but it is undefined for {} of {tested}.",
                grouped(*undefined)
            )?,
            Some(least) => {
                writeln!(f, "It fails for {} of {tested}.", grouped(*fails))?;
                writeln!(
                    f,
                    "The least counterexample{} is {}, with F = {}.",
                    if basis.is_sample { " found" } else { "" },
                    angled(&least.generators),
                    least.frobenius
                )?;
            }
        }
        if let Some(cause) = self.why_undefined.filter(|_| *undefined > 0) {
            writeln!(
                f,
                "It is undefined for {}: {cause}.",
                counted(*undefined, "row")
            )?;
        }
        if counterexamples.len() > 1 {
            writeln!(f, "\nThe next:")?;
            for next in &counterexamples[1..] {
                writeln!(f, "  {}  F = {}", angled(&next.generators), next.frobenius)?;
            }
        }
        writeln!(f, "\n{}", self.expr)?;
        let outcomes = [
            ("holds", *holds),
            ("fails", *fails),
            ("undefined (NULL)", *undefined),
        ];
        let line =
            |&(name, count): &(&str, i128)| vec![name.into(), grouped(count), basis.share(count)];
        write!(
            f,
            "{}",
            aligned(
                &outcomes[..2 + usize::from(*undefined > 0)]
                    .iter()
                    .map(line)
                    .collect::<Vec<_>>()
            )
        )?;
        for (name, trend) in self.trends() {
            let mut bins = Bins::<Verdicts>::new(|total, more| total.merge(more, 0));
            trend
                .iter()
                .for_each(|(&value, verdicts)| bins.add(value, verdicts));
            let mut table = vec![
                [name, "holds", "fails", "failing"]
                    .map(String::from)
                    .to_vec(),
            ];
            table.extend(bins.iter().map(|(label, _, v)| {
                vec![
                    label,
                    grouped(v.holds),
                    grouped(v.fails),
                    self.basis(v).share(v.fails),
                ]
            }));
            write!(f, "\n{}", aligned(&table))?;
        }
        self.caveats
            .iter()
            .try_for_each(|caveat| writeln!(f, "*** {caveat}"))
    }
}
