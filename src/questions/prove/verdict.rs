//! What has become of a statement for some multiplicities, in each format.

use nsurvey_language::Expression;
use nsurvey_language::print::{Markup, Printer};
use nsurvey_language::syntax::{Prefix, Syntax};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::{joined, wrapped};
use nsurvey_math::value::Field;
use serde_json::{Map, json};

use super::setting::Setting;
use super::{Closing, IF_DEFINED, Outcome, Status, as_json};

pub struct Subject {
    pub statement: String,
    pub setting: Setting,
}

/// What a statement that is false nowhere says anything about.
#[derive(Clone, Copy)]
pub struct Reach {
    /// Why it says nothing of any semigroup, if it does not.
    pub silence: Option<&'static str>,
    pub is_sometimes_null: bool,
}

pub struct Counterexample {
    pub generators: Vec<u64>,
    pub frobenius: i64,
    /// Of the columns that the statement names.
    pub values: Vec<(Expression, Field)>,
    pub is_least: bool,
}

pub enum Verdict {
    Proved(Reach),
    /// It says nothing for any of the multiplicities.
    Silent(Reach),
    False(Counterexample),
    Undecided(String),
}

impl Reach {
    fn remark(self) -> String {
        match self.silence {
            Some(reason) => format!(", but {reason}"),
            None if self.is_sometimes_null => {
                " wherever it is defined. For some semigroups it is NULL".into()
            }
            None => String::new(),
        }
    }
}

/// `2 to 5, 7 or 9`.
fn in_words(multiplicities: &[usize]) -> String {
    let mut parts = Vec::new();
    for run in multiplicities.chunk_by(|one, next| one + 1 == *next) {
        match run {
            [first, _, .., last] => parts.push(format!("{first} to {last}")),
            _ => parts.extend(run.iter().map(usize::to_string)),
        }
    }
    match parts.split_last() {
        Some((last, earlier @ [_, ..])) => format!("{} or {last}", earlier.join(", ")),
        _ => parts.concat(),
    }
}

impl Counterexample {
    fn sentences(&self, printer: &Printer) -> String {
        let markup = printer.markup;
        let semigroup =
            markup.math(&markup.angled(&joined(&self.generators, markup.either(",", ", "))));
        let fact = |(named, value): &(Expression, Field)| match (markup, value) {
            (Markup::Latex, Field::Boolean(true)) => printer.formula(&named.syntax),
            (Markup::Latex, Field::Boolean(false)) => {
                printer.formula(&Syntax::Prefix(Prefix::Not, Box::new(named.syntax.clone())))
            }
            (_, Field::Real { .. }) => {
                format!("{} = {}", printer.side(&named.syntax), value.exactly())
            }
            _ => format!(
                "{} = {}",
                printer.side(&named.syntax),
                markup.words(&value.text())
            ),
        };
        let values = self.values.iter().filter(|it| it.0.name != "frobenius");
        let values = values.map(|it| format!(", {}", markup.math(&fact(it))));
        let rank = match self.is_least {
            true => "None has a smaller Frobenius number",
            false => "One with a smaller Frobenius number was not ruled out",
        };
        format!(
            "A counterexample is {semigroup}, with the Frobenius number {}{}. {rank}.",
            self.frobenius,
            joined(values, "")
        )
    }
}

impl Subject {
    fn printer(&self, markup: Markup) -> Printer<'_> {
        self.setting.printer(markup, "")
    }

    /// The hypothesis, and then the statement.
    fn stated(&self, multiplicities: &[usize], printer: &Printer) -> [String; 2] {
        let hypothesis = format!(
            "Let {} be a numerical semigroup of multiplicity {}.{}",
            printer.markup.math(&printer.semigroup()),
            in_words(multiplicities),
            self.setting.sentences(printer, None)
        );
        [
            hypothesis,
            printer.markup.math(&printer.formula(&self.setting.claim)),
        ]
    }

    /// The statement for one multiplicity, as plain text.
    pub fn claim(&self, multiplicity: usize) -> String {
        self.stated(&[multiplicity], &self.printer(Markup::Text))
            .join("\nThe statement is: ")
    }

    fn theorem(&self, proved: &[(usize, Reach)], markup: Markup) -> String {
        let multiplicities = Vec::from_iter(proved.iter().map(|it| it.0));
        let may_be_null = proved.iter().any(|it| it.1.is_sometimes_null);
        let says_nothing = proved.iter().filter(|it| it.1.silence.is_some());
        let remark = match &Vec::from_iter(says_nothing.map(|it| it.0))[..] {
            [] => String::new(),
            all => format!(
                " For multiplicity {} this says nothing, as it is tested on no semigroup.",
                in_words(all)
            ),
        };
        let printer = self.printer(markup);
        let [hypothesis, statement] = self.stated(&multiplicities, &printer);
        let defined = if may_be_null { IF_DEFINED } else { "" };
        wrapped(&format!(
            "{} {hypothesis}{defined} Then {statement}.{remark}{}",
            markup.heading("Theorem"),
            printer.legend()
        ))
    }

    /// With all that a reader needs who sees nothing else.
    fn paragraph(&self, multiplicity: usize, verdict: &Verdict, markup: Markup) -> String {
        let printer = self.printer(markup);
        let [hypothesis, statement] = self.stated(&[multiplicity], &printer);
        let (heading, rest) = match verdict {
            Verdict::Proved(reach) => return self.theorem(&[(multiplicity, *reach)], markup),
            Verdict::False(counterexample) => (
                "False",
                format!("need not hold. {}", counterexample.sentences(&printer)),
            ),
            Verdict::Silent(reach) => (
                "Undecided",
                format!(
                    "is not put to any test, because {}.",
                    reach.silence.unwrap_or_default()
                ),
            ),
            Verdict::Undecided(reason) => (
                "Undecided",
                markup.prose(&format!("is not settled, because {reason}.")),
            ),
        };
        wrapped(&format!(
            "{} {hypothesis} Then the statement {statement} {rest}{}",
            markup.heading(heading),
            printer.legend()
        ))
    }

    pub fn outcome(&self, multiplicity: usize, verdict: &Verdict) -> Result<Outcome> {
        let (status, line, details) = match verdict {
            Verdict::Proved(reach) => {
                let details = json!({"vacuous": reach.silence.is_some(), "sometimes_null": reach.is_sometimes_null});
                (
                    Status::Proved,
                    format!("proved{}.", reach.remark()),
                    details,
                )
            }
            Verdict::Silent(reach) => {
                let reason = reach.silence.unwrap_or_default();
                let details = json!({"vacuous": true, "sometimes_null": reach.is_sometimes_null, "reason": reason});
                (
                    Status::Undecided,
                    format!("undecided, because {reason}."),
                    details,
                )
            }
            Verdict::False(example) => {
                let values = example
                    .values
                    .iter()
                    .map(|(it, value)| (it.name.clone(), value.json_value()));
                let details = json!({"counterexample": {
                    "generators": example.generators,
                    "frobenius": example.frobenius,
                    "values": Map::from_iter(values),
                    "least": example.is_least,
                }});
                (
                    Status::False,
                    format!("false. {}", example.sentences(&self.printer(Markup::Text))),
                    details,
                )
            }
            Verdict::Undecided(reason) => (
                Status::Undecided,
                format!("undecided, because {reason}."),
                json!({"reason": reason}),
            ),
        };
        let parts = [
            json!({"expr": self.statement, "multiplicity": multiplicity, "status": status}),
            details,
        ];
        let mut object = Map::from_iter(
            parts
                .iter()
                .filter_map(|it| it.as_object().cloned())
                .flatten(),
        );
        object.extend(
            self.setting
                .restrictions
                .iter()
                .map(|it| ("among".into(), json!(it))),
        );
        Ok(Outcome {
            status,
            json: as_json(&object)?,
            text: self.paragraph(multiplicity, verdict, Markup::Text),
            latex: self.paragraph(multiplicity, verdict, Markup::Latex),
            line: Some(
                wrapped(&format!("Multiplicity {multiplicity}: {line}")).replace('\n', "\n  "),
            ),
        })
    }

    /// One theorem for all that is proved. In LaTeX, which has printed no lines, the rest follows it.
    pub fn closing(&self, verdicts: &[(usize, Verdict)]) -> Closing {
        let (mut proved, mut others) = (Vec::new(), Vec::new());
        for (multiplicity, verdict) in verdicts {
            match verdict {
                Verdict::Proved(reach) => proved.push((*multiplicity, *reach)),
                _ => others.push(self.paragraph(*multiplicity, verdict, Markup::Latex)),
            }
        }
        let theorem = |markup| (!proved.is_empty()).then(|| self.theorem(&proved, markup));
        Closing {
            text: theorem(Markup::Text),
            latex: Some(joined(
                theorem(Markup::Latex).into_iter().chain(others),
                "\n\n",
            )),
        }
    }
}
