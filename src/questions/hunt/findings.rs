//! The result of a hunt, in each format. It never says that a statement holds.

use std::fmt;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::confirm::{Confirmed, confirm};
use super::quarry::{Aim, Objective, Outcome, Quarry};
use super::search::{Counts, Ending, Ranking};
use crate::columns::{FROBENIUS, GENERATORS};
use crate::expr::Expression;
use crate::output::field::{Field, FieldType, Heading};
use crate::output::plain::aligned;
use crate::output::table::Lines;
use crate::semigroup::Semigroup;
use crate::support::error::Result;
use crate::support::text::{counted, duration, grouped};

/// How many of the closest semigroups text shows.
const CLOSEST_SHOWN: usize = 5;

/// A semigroup that is shown.
pub struct Specimen {
    pub semigroup: Semigroup,
    /// Of the columns that are named.
    values: Vec<Field>,
    /// Of the two sides of the statement, or of what is maximized.
    results: Vec<Field>,
    has_second_route: bool,
}

impl Specimen {
    pub fn all(quarry: &Quarry, ranking: &Ranking) -> Result<Vec<Self>> {
        ranking
            .keys()
            .map(|(_, witness)| Self::new(quarry, confirm(quarry, witness)?))
            .collect()
    }

    fn new(
        quarry: &Quarry,
        Confirmed {
            row,
            outcome,
            has_second_route,
        }: Confirmed,
    ) -> Result<Self> {
        let fields = |expressions: &[Expression]| -> Result<Vec<Field>> {
            Ok(expressions
                .iter()
                .map(|it| it.fields(&[&row].as_slice()))
                .collect::<Result<Vec<_>>>()?
                .concat())
        };
        let results = match (&quarry.aim, outcome) {
            (Aim::Counterexample(statement), _) => fields(&statement.sides)?,
            (Aim::Extreme(objective, _), Outcome::Has(datum)) => {
                vec![datum.field(objective.value_type())]
            }
            (Aim::Extreme(..), _) => vec![Field::Null],
        };
        Ok(Self {
            values: fields(&quarry.named_values())?,
            results,
            semigroup: row.semigroup,
            has_second_route,
        })
    }
}

pub struct Findings {
    pub(super) quarry: Quarry,
    pub(super) family: String,
    pub(super) seed: u64,
    pub(super) counts: Counts,
    pub(super) elapsed: Duration,
    pub(super) ending: Ending,
    /// Whether the clock, or the user, chose the number of tries.
    pub(super) is_timed: bool,
    pub(super) found: Vec<Specimen>,
    pub(super) closest: Vec<Specimen>,
    /// How to prove that the least found is the least.
    pub(super) proof: Option<String>,
}

impl Findings {
    pub fn has_counterexample(&self) -> bool {
        self.counts.first_at.is_some()
    }

    /// The statement, or what is maximized.
    fn subject(&self) -> &str {
        match &self.quarry.aim {
            Aim::Counterexample(statement) => &statement.whole.text,
            Aim::Extreme(Objective::Expression(expression), _) => &expression.name,
            Aim::Extreme(Objective::Function(..), _) => "value",
        }
    }

    /// The keys of [`Specimen::results`].
    fn result_keys(&self) -> &'static [&'static str] {
        match self.quarry.statement() {
            Some(statement) => &["left", "right"][..statement.sides.len()],
            None => &["value"],
        }
    }

    fn specimen_json(&self, specimen: &Specimen) -> Value {
        let names = self
            .quarry
            .named_values()
            .into_iter()
            .map(|named| named.name);
        let mut object = json!({
            "generators": specimen.semigroup.generators,
            "frobenius": specimen.semigroup.frobenius,
            "values": Map::from_iter(names.zip(specimen.values.iter().map(Field::json_value))),
        });
        for (&key, result) in self.result_keys().iter().zip(&specimen.results) {
            object[key] = result.json_value();
        }
        object
    }

    pub fn json(&self) -> Value {
        let Counts {
            tries,
            skipped,
            excluded,
            undefined,
            hypothesis_holds,
            counterexamples,
            first_at,
            best_at,
        } = self.counts;
        let list = |specimens: &[Specimen]| {
            Value::from_iter(specimens.iter().map(|it| self.specimen_json(it)))
        };
        let mut object = json!({
            "expr": self.subject(), "family": self.family, "tries": tries, "seed": self.seed,
            "first_at": first_at, "best_at": best_at,
            "skipped": skipped, "excluded": excluded, "undefined": undefined,
            "used_up": matches!(self.ending, Ending::UsedUp(_)),
            "found": list(&self.found), "closest": list(&self.closest),
        });
        if self.quarry.statement().is_some() {
            object["hypothesis_holds"] = json!(hypothesis_holds);
            object["counterexamples"] = json!(counterexamples);
        }
        object
    }

    /// What was found, for CSV.
    pub fn table(&self) -> Lines {
        let named = self.quarry.named_values();
        let is_more = |&place: &usize| !named[place].is_column(FROBENIUS.name);
        let mut headings = vec![
            Heading::new(GENERATORS, FieldType::Semigroup),
            Heading::new(FROBENIUS.name, FieldType::Integer),
        ];
        headings.extend(
            (0..named.len())
                .filter(is_more)
                .map(|place| Heading::new(&named[place].name, named[place].value_type().into())),
        );
        if let Aim::Extreme(objective, _) = &self.quarry.aim {
            headings.push(Heading::new("value", objective.value_type().into()));
        }
        let line = |Specimen {
                        semigroup,
                        values,
                        results,
                        ..
                    }: &Specimen| {
            let mut line = vec![
                Field::Semigroup(semigroup.generators.clone()),
                Field::Integer(semigroup.frobenius.into()),
            ];
            line.extend(
                (0..named.len())
                    .filter(is_more)
                    .map(|place| values[place].clone()),
            );
            line.extend(
                results
                    .iter()
                    .filter(|_| self.quarry.statement().is_none())
                    .cloned(),
            );
            line
        };
        Lines {
            headings,
            lines: self.found.iter().map(line).collect(),
        }
    }

    /// The sides or the value come first, and then those of the named columns that say more.
    fn text_table(&self, title: &str, specimens: &[Specimen]) -> String {
        let results = match self.quarry.statement() {
            Some(statement) => Vec::from_iter(statement.sides.iter().map(|side| side.name.clone())),
            None => vec![self.subject().to_owned()],
        };
        let names = Vec::from_iter(
            results
                .into_iter()
                .chain(self.quarry.named_values().into_iter().map(|it| it.name)),
        );
        let says_more = |&place: &usize| {
            let name = &names[place];
            name != FROBENIUS.name && name.parse::<f64>().is_err() && !names[..place].contains(name)
        };
        let shown = Vec::from_iter((0..names.len()).filter(says_more));
        // A list of generators may be long, so it comes last.
        let line = |frobenius: String, texts: &[String], last: String| {
            [
                vec![frobenius],
                shown.iter().map(|&place| texts[place].clone()).collect(),
                vec![last],
            ]
            .concat()
        };
        let mut rows = vec![line("F".into(), &names, title.into())];
        for Specimen {
            semigroup,
            values,
            results,
            ..
        } in specimens
        {
            let texts = Vec::from_iter(results.iter().chain(values).map(Field::text));
            rows.push(line(
                semigroup.frobenius.to_string(),
                &texts,
                semigroup.to_string(),
            ));
        }
        aligned(&rows)
    }

    fn opening(&self) -> String {
        let tries = if self.counts.tries == 1 {
            "1 try".into()
        } else {
            format!("{} tries", grouped(self.counts.tries))
        };
        let tested = self.counts.hypothesis_holds;
        match (&self.quarry.aim, self.found.first()) {
            _ if self.counts.tries == 0 && self.ending == Ending::UsedUp(None) => {
                "Nothing was tested: the family is empty.".into()
            }
            (Aim::Counterexample(_), None) if tested == 0 => {
                format!("Nothing was tested: none of {tries} could have been a counterexample.")
            }
            (Aim::Counterexample(_), None) => format!("No counterexample was found in {tries}."),
            (Aim::Counterexample(_), Some(Specimen { semigroup, .. })) => {
                format!(
                    "The statement is false. The least counterexample found is {semigroup}, with \
                     F = {}.",
                    semigroup.frobenius
                )
            }
            (Aim::Extreme(..), None) => format!("No value was found in {tries}."),
            (
                Aim::Extreme(_, sign),
                Some(Specimen {
                    semigroup, results, ..
                }),
            ) => {
                let extreme = if *sign > 0 { "largest" } else { "least" };
                format!(
                    "The {extreme} value found is {}, at {semigroup}.",
                    results[0].text()
                )
            }
        }
    }

    /// What was tried, and how that fared.
    fn account(&self) -> Vec<String> {
        let Counts {
            tries,
            skipped,
            excluded,
            undefined,
            hypothesis_holds,
            counterexamples,
            first_at,
            best_at,
        } = self.counts;
        let mut lines = vec![format!(
            "Tried {} in {} ({}).",
            counted(tries, "semigroup"),
            duration(self.elapsed.as_secs_f64()),
            self.family
        )];
        let statement = self.quarry.statement();
        if statement.is_some_and(|it| it.hypothesis.is_some()) {
            lines.push(format!(
                "{} of them met the hypothesis.",
                grouped(hypothesis_holds)
            ));
        }
        let cause = statement
            .and_then(|it| it.whole.why_undefined())
            .map_or(String::new(), |cause| format!(": {cause}"));
        for (count, what) in [
            (excluded, "left out by --only".to_owned()),
            (undefined, format!("undefined (NULL){cause}")),
            (
                skipped,
                "skipped, for a limit on work or an overflow".to_owned(),
            ),
        ] {
            lines.extend((count > 0).then(|| {
                format!(
                    "{} of them {} {what}.",
                    grouped(count),
                    if count == 1 { "was" } else { "were" }
                )
            }));
        }
        match (first_at, best_at) {
            (Some(first), _) if counterexamples == 1 => lines.push(format!(
                "It found 1 counterexample, at try {}.",
                grouped(first)
            )),
            (Some(first), Some(best)) => lines.push(format!(
                "It found {}: the first at try {}, and the least at try {}.",
                counted(counterexamples, "counterexample"),
                grouped(first),
                grouped(best)
            )),
            (None, Some(best)) => lines.push(format!("The best came at try {}.", grouped(best))),
            _ => {}
        }
        if !self.found.is_empty() && !self.quarry.is_own_function() {
            lines.push(self.recomputation());
        }
        lines
    }

    /// How the semigroups that are shown were confirmed.
    fn recomputation(&self) -> String {
        match self.found.iter().filter(|it| !it.has_second_route).count() {
            0 => "Each one shown was computed again by a second method.".into(),
            all if all == self.found.len() => {
                "Each one shown was computed again, though in part by the same method.".into()
            }
            some => format!(
                "Each one shown was computed again, though {some} of them in part by the same \
                 method."
            ),
        }
    }

    /// Why it ended, unless that was as asked, and how to repeat it.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::from_iter(match self.ending {
            Ending::AsAsked => None,
            Ending::Interrupted => Some("The hunt was interrupted.".into()),
            Ending::UsedUp(_) if self.counts.tries == 0 => {
                Some("No semigroup is within these bounds.".into())
            }
            Ending::UsedUp(None) => {
                Some("The family is used up: every semigroup in it was tried.".into())
            }
            Ending::UsedUp(Some(bound)) => Some(format!(
                "The family is used up as far as F = {bound}: every such semigroup was tried."
            )),
            Ending::Stuck => Some(
                "The hunt ended early, as it could reach no further semigroup. The family may be \
                 empty or used up; --start gives it members to go on from."
                    .into(),
            ),
        });
        if self.is_timed && self.counts.tries > 0 {
            remarks.push(format!(
                "To repeat this hunt, give --tries {} --seed {}.",
                self.counts.tries, self.seed
            ));
        }
        remarks
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.opening())?;
        if let Some(statement) = self.quarry.statement() {
            writeln!(f, "\n{}", statement.whole.text)?;
        }
        if !self.found.is_empty() {
            let title = if self.has_counterexample() {
                "counterexamples"
            } else {
                "the best found"
            };
            write!(f, "\n{}", self.text_table(title, &self.found))?;
        } else if !self.closest.is_empty() && self.quarry.gives_lead() {
            write!(
                f,
                "\n{}",
                self.text_table(
                    "the closest",
                    &self.closest[..self.closest.len().min(CLOSEST_SHOWN)]
                )
            )?;
        }
        writeln!(f)?;
        self.account()
            .iter()
            .chain(&self.remarks())
            .try_for_each(|line| writeln!(f, "{line}"))?;
        if self.found.is_empty()
            && !matches!(self.ending, Ending::UsedUp(_))
            && self.counts.hypothesis_holds > 0
        {
            writeln!(
                f,
                "A hunt that finds nothing is weak evidence. Try other seeds and bounds."
            )?;
        }
        self.proof
            .iter()
            .try_for_each(|proof| writeln!(f, "\n{proof}"))
    }
}
