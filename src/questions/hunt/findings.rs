//! The result of a hunt, in each format. It never says that a statement holds.

use std::fmt;
use std::io::Write;
use std::time::Duration;

use serde_json::json;

use super::confirming::Recomputed;
use super::search::{Counts, Ending};
use super::target::{Aim, Objective, Target};
use crate::figures::chart::Chart;
use crate::figures::plot::{self, Plotted};
use crate::output::origin::Origin;
use crate::output::plain::aligned;
use crate::output::table::Lines;
use crate::questions::Reply;
use crate::questions::example::{Example, Headings};
use crate::questions::referee::Setting;
use nsurvey_language::Expression;
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::text::{counted, duration, grouped};
use nsurvey_math::value::Heading;

/// How many of the closest semigroups text shows.
const CLOSEST_SHOWN: usize = 5;

pub struct Findings {
    pub(super) target: Target,
    pub(super) family: String,
    pub(super) setting: Setting,
    pub(super) seed: u64,
    pub(super) counts: Counts,
    pub(super) elapsed: Duration,
    pub(super) ending: Ending,
    /// Whether the clock, or the user, chose the number of tries.
    pub(super) is_timed: bool,
    pub(super) found: Vec<Example>,
    pub(super) recomputed: Vec<Recomputed>,
    pub(super) closest: Vec<Example>,
    /// How to prove that the least found is the least.
    pub(super) proof: Option<String>,
}

impl Findings {
    pub fn reply(&self) -> Reply {
        match self.counts.first_at {
            Some(_) => Reply::No,
            None if self.is_untested() => Reply::Undecided,
            None => Reply::Yes,
        }
    }

    /// The statement, or what is maximized.
    fn subject(&self) -> &str {
        match &self.target.aim {
            Aim::Counterexample(statement) => &statement.whole.text,
            Aim::Extreme(Objective::Expression(expression), _) => &expression.name,
            Aim::Extreme(Objective::Function(..), _) => "value",
        }
    }

    fn headings(&self) -> Headings {
        let results = match &self.target.aim {
            Aim::Counterexample(statement) => {
                statement.sides.iter().map(Expression::heading).collect()
            }
            Aim::Extreme(objective, _) => {
                vec![Heading::new(self.subject(), objective.value_type())]
            }
        };
        Headings {
            results,
            values: self
                .target
                .named_values()
                .iter()
                .map(Expression::heading)
                .collect(),
        }
    }

    pub fn json(&self, origin: &Origin) -> String {
        let (counts, headings) = (&self.counts, self.headings());
        let mut object = json!({
            "expr": self.subject(), "family": self.family, "tries": counts.tries, "seed": self.seed,
            "first_at": counts.first_at, "best_at": counts.best_at,
            "skipped": counts.skipped, "excluded": counts.excluded, "undefined": counts.undefined,
            "used_up": matches!(self.ending, Ending::UsedUp(_)),
            "found": headings.json(&self.found), "closest": headings.json(&self.closest),
        });
        if self.target.statement().is_some() {
            object["hypothesis_holds"] = json!(counts.hypothesis_holds);
            object["counterexamples"] = json!(counts.counterexamples);
        }
        origin.added_to(object)
    }

    /// A test for GAP of what was found, or else of the closest.
    pub fn print_gap_test(&self, origin: &Origin, out: &mut dyn Write) -> Result<()> {
        let results = match &self.target.aim {
            Aim::Counterexample(statement) => &statement.sides[..],
            Aim::Extreme(Objective::Expression(expression), _) => {
                std::slice::from_ref(&**expression)
            }
            Aim::Extreme(Objective::Function(..), _) => {
                refuse!("GAP cannot call a Python function")
            }
        };
        let cases = match &self.found[..] {
            [] => (&self.closest[..], true),
            found => (found, false),
        };
        self.setting.print_examples(
            self.target.statement().map(|it| &it.whole),
            [results, &self.target.named_values()],
            &[cases],
            vec![self.opening()],
            origin,
            out,
        )
    }

    /// What was found.
    pub fn table(&self) -> Lines {
        let opening = vec![format!("A hunt on {}.", self.subject()), self.opening()];
        Lines {
            notes: [opening, self.account()].concat(),
            ..self.headings().plain_table(&self.found)
        }
    }

    /// The results of what was found, or else of the closest, against the Frobenius number.
    pub fn chart(&self) -> Result<Chart> {
        let (headings, mut notes) = (self.headings(), self.table().notes);
        let shown = if self.found.is_empty() {
            &self.closest
        } else {
            &self.found
        };
        notes.extend(
            (shown.len() > self.found.len()).then(|| "These came closest to failing.".into()),
        );
        let mut table = Lines {
            notes,
            ..headings.table("", shown, [true, headings.results.is_empty()])
        };
        table.remove_last_column();
        let others = table
            .headings
            .iter()
            .skip(usize::from(table.headings.len() > 1));
        let plotted = Vec::from_iter(
            others
                .filter(|it| !it.kind.is_list())
                .map(|it| Plotted::plain(&it.name)),
        );
        Ok(Chart {
            scatter: true,
            ..plot::chart(&table, 1, &plotted)?
        })
    }

    fn text_table(&self, title: &str, examples: &[Example]) -> String {
        aligned(&self.headings().table(title, examples, [true; 2]).texts())
    }

    fn opening(&self) -> String {
        let tries = if self.counts.tries == 1 {
            "1 try".into()
        } else {
            format!("{} tries", grouped(self.counts.tries))
        };
        let tested = self.counts.hypothesis_holds;
        match (&self.target.aim, self.found.first()) {
            _ if self.counts.tries == 0 && self.ending == Ending::UsedUp(None) => {
                "Nothing was tested: the family is empty.".into()
            }
            (Aim::Counterexample(_), None) if tested == 0 => {
                format!("Nothing was tested: none of {tries} could have been a counterexample.")
            }
            (Aim::Counterexample(_), None) => format!("No counterexample was found in {tries}."),
            (Aim::Counterexample(_), Some(Example { semigroup, .. })) => {
                format!(
                    "The statement is false. The least counterexample found is {semigroup}, with \
                     F = {}.",
                    semigroup.frobenius
                )
            }
            (Aim::Extreme(..), None) => format!("No value was found in {tries}."),
            (
                Aim::Extreme(_, sign),
                Some(Example {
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

    /// The semigroups that were tried and have no verdict or value.
    fn without_verdict(&self) -> impl Iterator<Item = String> {
        let cause = self
            .target
            .statement()
            .and_then(|it| it.whole.why_undefined());
        let cause = cause.map_or(String::new(), |cause| format!(": {cause}"));
        let kinds = [
            (self.counts.excluded, "left out by --only".to_owned()),
            (self.counts.undefined, format!("undefined (NULL){cause}")),
            (
                self.counts.skipped,
                "skipped, for a limit on work or an overflow".to_owned(),
            ),
        ];
        kinds
            .into_iter()
            .filter(|kind| kind.0 > 0)
            .map(|(count, what)| {
                format!(
                    "{} of them {} {what}.",
                    grouped(count),
                    if count == 1 { "was" } else { "were" }
                )
            })
    }

    /// Whether no try could have been a counterexample, or had a value.
    fn is_untested(&self) -> bool {
        self.found.is_empty() && self.counts.hypothesis_holds == 0
    }

    /// What text says and a table of what was found does not.
    pub fn beside_table(&self) -> Vec<String> {
        let is_plain =
            self.without_verdict().next().is_none() && !self.recomputed.contains(&Recomputed::Not);
        let opening = self.found.is_empty().then(|| self.opening());
        let account = if is_plain && !self.is_untested() {
            Vec::new()
        } else {
            self.account()
        };
        opening
            .into_iter()
            .chain(account)
            .chain(self.remarks())
            .collect()
    }

    /// What was tried, and how that fared.
    fn account(&self) -> Vec<String> {
        let counts = &self.counts;
        let mut lines = vec![format!(
            "Tried {} in {} ({}).",
            counted(counts.tries, "semigroup"),
            duration(self.elapsed.as_secs_f64()),
            self.family
        )];
        let statement = self.target.statement();
        if statement.is_some_and(|it| it.hypothesis.is_some()) {
            lines.push(format!(
                "{} of them met the hypothesis.",
                grouped(counts.hypothesis_holds)
            ));
        }
        lines.extend(self.without_verdict());
        match (counts.first_at, counts.best_at) {
            (Some(first), _) if counts.counterexamples == 1 => lines.push(format!(
                "It found 1 counterexample, at try {}.",
                grouped(first)
            )),
            (Some(first), Some(best)) => lines.push(format!(
                "It found {}: the first at try {}, and the least at try {}.",
                counted(counts.counterexamples, "counterexample"),
                grouped(first),
                grouped(best)
            )),
            (None, Some(best)) => lines.push(format!("The best came at try {}.", grouped(best))),
            _ => {}
        }
        if !self.found.is_empty() && !self.target.is_own_function() {
            lines.push(self.recomputation());
        }
        lines
    }

    /// How the semigroups that are shown were confirmed.
    fn recomputation(&self) -> String {
        let count = |how| self.recomputed.iter().filter(|&&it| it == how).count();
        match count(Recomputed::InPartBySameMethod) {
            _ if count(Recomputed::Not) > 0 => format!(
                "There was no time to compute {} of those shown again; with --tries, each one is.",
                count(Recomputed::Not)
            ),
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
    fn remarks(&self) -> Vec<String> {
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
        if let Some(statement) = self.target.statement() {
            writeln!(f, "\n{}", statement.whole.text)?;
        }
        if !self.found.is_empty() {
            let title = if self.reply() == Reply::No {
                "counterexamples"
            } else {
                "the best found"
            };
            write!(f, "\n{}", self.text_table(title, &self.found))?;
        } else if !self.closest.is_empty() && self.target.gives_lead() {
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
