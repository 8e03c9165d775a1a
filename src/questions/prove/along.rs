//! Proofs along a template.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use nsurvey_language::syntax::comments::typed_items;
use nsurvey_language::{Condition, Expression, Statement, Vocabulary};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::{Deaf, Observer};
use nsurvey_math::support::text::counted;
use nsurvey_math::value::Type;
use nsurvey_prove::template::certificate::{Family, Whole};
use nsurvey_prove::template::checker::{Checked, Obstacle};
use nsurvey_prove::template::{self, MAX_EXCEPTIONS, Prover, SCOPE};
use nsurvey_prove::term::Term;
use nsurvey_prove::translate::{OutOfScope, Translated, Translator, conjunction};

use super::setting::Setting;
use super::theorem::{Finding, Hypothesis, Kind, undecided};
use super::{ALWAYS_NULL, Clock, Emit, NO_MEMBER, Outcome};
use crate::output::files::save_certificate;
use crate::source::{Scope, Template};
use crate::support::shell::shell;

/// The names that `--numerator` takes.
pub const NUMERATORS: [&str; 3] = ["hilbert", "max_len_chihat", "min_len_chihat"];

struct Goal {
    name: String,
    setting: Setting,
    kind: Kind,
    term: Translated,
    /// Of an implication.
    hypothesis: Option<Term>,
}

/// A template without an end, and what is asked about it.
pub struct Question {
    hypothesis: Hypothesis,
    family: std::result::Result<Family, OutOfScope>,
    goals: Vec<Goal>,
}

fn goal(
    expression: Expression,
    setting: Setting,
    vocabulary: &Vocabulary,
    translator: &mut Translator,
) -> Goal {
    let kind = match expression.value_type() {
        Type::Boolean => Kind::Condition,
        of if of.is_number() => Kind::Integer,
        of => Kind::List {
            of_booleans: of.innermost() == Type::Boolean,
        },
    };
    let term = translator.of_integers(&expression.root);
    let statement = Statement::new(&expression.syntax.to_string(), vocabulary).ok();
    let hypothesis = statement.and_then(|it| translator.term(&it.hypothesis?.root).ok());
    Goal {
        hypothesis,
        name: expression.name,
        setting,
        kind,
        term,
    }
}

/// What can be proved in the place of the `part` that cannot.
fn nearest(part: &str) -> String {
    let of_function = |function: &str| {
        part.strip_prefix(function)
            .filter(|rest| rest.starts_with('_'))
    };
    let of_other = ["num_len", "omega", "linf"]
        .into_iter()
        .find_map(of_function);
    let own = |name: &str| {
        name.replace("_chi_degree", "_chihat_degree")
            .replace("_chi_exponents", "_chi_terms")
            .replace("_chi_coefficients", "_chi_terms")
    };
    let similar = own(&of_other.map_or(part.into(), |rest| format!("max_len{rest}")));
    let names = match part {
        _ if Translator::new(SCOPE).column(&similar).is_ok() => &similar,
        "sqrt" | "ln" => "a comparison of powers",
        "gaps" | "small_elements" | "weight" | "in_semigroup" => "frobenius or genus",
        "apery_set" | "kunz_coordinates" | "reduced_type" | "residue" | "nearly_gorenstein" => {
            "pseudo_frobenius or almost_symmetric"
        }
        "hilbert_function" | "hilbert_function_decreases" | "reduction_number" | "max_len" => {
            "max_len_harmonic"
        }
        _ if part.contains("betti") || part == "presentation_size" => {
            "the numerator of --numerator hilbert"
        }
        _ => {
            "frobenius, genus, cm_type, or the harmonicity, dissonance and terms of max_len and min_len"
        }
    };
    format!("{part} is not proved along a template; the nearest that can be is {names}")
}

impl Question {
    /// For the expressions in `text`, and then the `numerators`.
    pub fn new(
        scope: &Scope,
        template: &Template,
        text: Option<&str>,
        numerators: &[String],
        observer: &dyn Observer,
    ) -> Result<Self> {
        let (variable, first, formulas) = template.without_end()?;
        let vocabulary = scope.vocabulary(vec![variable.clone()]);
        scope.admit_names(&vocabulary, text.as_slice(), observer)?;
        scope.family.check()?;
        let mut translator = Translator::new(SCOPE);
        let expressions = text
            .map(|it| Expression::list(it, &vocabulary, observer))
            .transpose()?;
        let mut goals = Vec::new();
        for expression in expressions.into_iter().flatten() {
            let setting = Setting::new(scope, &vocabulary, &expression)?;
            goals.push(goal(expression, setting, &vocabulary, &mut translator));
        }
        for name in numerators {
            let [exponents, coefficients] =
                ["exponents", "coefficients"].map(|it| format!("{name}_{it}"));
            goals.push(Goal {
                name: name.clone(),
                setting: Setting::new(
                    scope,
                    &vocabulary,
                    &Expression::named(&exponents, &Default::default())?,
                )?,
                kind: Kind::Numerator,
                hypothesis: None,
                term: Ok(Term::call(
                    "list",
                    [exponents, coefficients].map(Term::Name),
                )),
            });
        }
        let only = scope
            .only
            .as_ref()
            .map(|it| Condition::new(it, &vocabulary).map_err(|error| error.at("--only")));
        let only = only.transpose()?;
        let family = (|| {
            let mut conditions =
                Vec::from_iter(only.map(|it| translator.term(&it.root)).transpose()?);
            conditions.extend(translator.bounds(&scope.family, scope.class)?);
            Ok(Family {
                template: translator.concatenation(formulas.iter().map(|it| &it.root))?,
                first: Whole(first.into()),
                only: conjunction(conditions),
                definitions: translator.definitions,
            })
        })();
        let hypothesis = Hypothesis {
            generators: formulas.into_iter().map(|it| it.syntax).collect(),
            variable,
            first: first.into(),
        };
        Ok(Self {
            hypothesis,
            family,
            goals,
        })
    }

    fn settle(&self, goal: &Goal, prover: &mut Prover, clock: &Clock) -> Result<Outcome> {
        let term = match &goal.term {
            Ok(term) => term,
            Err(OutOfScope(part)) => return undecided(&goal.name, &nearest(part)),
        };
        let is_condition = goal.kind == Kind::Condition;
        let proved = prover.prove(term, is_condition).and_then(|theorem| {
            let failure = theorem.first_failure.as_ref().map(|n| prover.generators(n));
            let silence = match failure {
                None => why_silent(goal, term, prover)?,
                Some(_) => None,
            };
            Ok((failure.transpose()?.unwrap_or_default(), theorem, silence))
        });
        let reason = match proved {
            Ok((_, theorem, _))
                if theorem.exceptions.is_none()
                    && theorem.first_failure.is_none()
                    && !is_condition =>
            {
                format!(
                    "its formula has more exceptions than the limit of {MAX_EXCEPTIONS}; ask again with --for {}={}..",
                    self.hypothesis.variable, theorem.from
                )
            }
            Ok((counterexample, theorem, silence)) => {
                let (hypothesis, name, kind) = (&self.hypothesis, &goal.name, goal.kind);
                return Finding {
                    hypothesis,
                    setting: &goal.setting,
                    name,
                    kind,
                    theorem,
                    counterexample,
                    silence,
                }
                .outcome();
            }
            Err(Obstacle::Beyond(reason)) => format!("{reason}. {}", advice(term, prover.family())),
            Err(Obstacle::Interrupted) => clock.why_stopped()?,
            Err(other) => format!("the checker refused what the search found ({other})"),
        };
        undecided(&goal.name, &reason)
    }

    /// Settles each goal in turn, and writes any certificate to the `file`.
    pub fn answer(&self, file: Option<&Path>, clock: &Clock, emit: Emit) -> Result<()> {
        let family = match &self.family {
            Ok(family) => family,
            Err(OutOfScope(part)) => {
                return self
                    .goals
                    .iter()
                    .try_for_each(|it| emit(undecided(&it.name, &nearest(part))?));
            }
        };
        let (place, cases) = (AtomicU64::new(0), AtomicU64::new(0));
        let report = |done: &str| {
            let name = &self.goals[place.load(Ordering::Relaxed) as usize].name;
            let cases = counted(cases.fetch_add(1, Ordering::Relaxed) + 1, "step");
            clock.tell(&format_args!("{name}: {done}, after {cases}"));
        };
        let mut prover = Prover::new(family.clone(), &clock.stop, &report);
        for goal in &self.goals {
            let outcome = self.settle(goal, &mut prover, clock);
            clock.pause();
            emit(outcome?)?;
            place.fetch_add(1, Ordering::Relaxed);
        }
        match (file, prover.certificate()) {
            (Some(file), Some(certificate)) => save_certificate(file, &certificate),
            (Some(file), None) => {
                clock.observer.warn(&format_args!(
                    "nothing was settled, so {} is not written",
                    file.display()
                ));
                Ok(())
            }
            (None, _) => Ok(()),
        }
    }
}

/// Why the `goal`, which is this `term`, says nothing of any member, if it does not.
fn why_silent(goal: &Goal, term: &Term, prover: &Prover) -> Checked<Option<&'static str>> {
    let hypothesis = goal.hypothesis.clone().unwrap_or(Term::number(1));
    let is_defined = Term::call("not", [Term::call("is_null", [term.clone()])]);
    let is_tested = Term::call("and", [hypothesis.clone(), is_defined]);
    Ok(match goal.kind {
        Kind::Condition if prover.holds_somewhere(&is_tested)? => None,
        _ if !prover.holds_somewhere(&hypothesis)? => Some(NO_MEMBER),
        Kind::Condition => Some(ALWAYS_NULL),
        _ => None,
    })
}

/// What to try after a limit was met.
fn advice(term: &Term, family: &Family) -> &'static str {
    let words = term.words(&family.definitions);
    let has = |ending: &str| words.iter().any(|it| it.ends_with(ending));
    if !template::takes(family) {
        "`fit` and `check` take any template"
    } else if has("_chi_terms") {
        "The nearest that may be proved is a comparison of the terms of χ with those of χ̂, or harmonicity"
    } else if has("_chihat_exponents") || has("_chihat_coefficients") {
        "The nearest that may be proved is the number of terms of χ̂, and its degree"
    } else if has("_chihat_degree") || has("_chihat_terms") {
        "The nearest that may be proved is harmonicity, or the same for one class of --only"
    } else {
        "It may be proved for one class of --only, and `fit` or `check` gives evidence for all"
    }
}

/// The command that would prove what the expressions in `text` are along a template with an end, as far
/// as they are `wanted` and the method takes them.
pub fn command_for(scope: &Scope, text: &str, wanted: &[bool]) -> Option<String> {
    let mut scope = scope.clone();
    let range = scope.template.as_mut()?.ranges.first_mut()?;
    range.truncate(range.find("..")? + 2);
    let question = Question::new(&scope, scope.template.as_ref()?, Some(text), &[], &Deaf).ok()?;
    let items = typed_items(text, &Deaf)
        .ok()?
        .into_iter()
        .zip(&question.goals)
        .zip(wanted);
    let taken = items.filter(|((_, goal), wanted)| **wanted && goal.term.is_ok());
    let taken = Vec::from_iter(taken.map(|((item, _), _)| item.to_string()));
    let words = ["nsurvey".into(), "prove".into(), taken.join(", ")];
    let flags = scope.flags().into_iter().flatten();
    (!taken.is_empty() && template::takes(&question.family.ok()?))
        .then(|| shell(words.into_iter().chain(flags)))
}
