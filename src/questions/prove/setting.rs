//! What a theorem must say besides its claim: which semigroups it is about, and what the user's own
//! names mean.

use nsurvey_language::print::{Markup, Printer};
use nsurvey_language::syntax::{self, Name, Syntax, quoted};
use nsurvey_language::{Definition, Definitions, Expression, Vocabulary};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::joined;

use crate::source::Scope;

#[derive(Clone)]
pub struct Setting {
    vocabulary: Vocabulary,
    /// The bounds, the class and `--only`.
    conditions: Vec<Syntax>,
    /// The names that any template uses, of those that the user has defined.
    used_by_template: Vec<String>,
    /// The same in words, for JSON.
    pub restrictions: Option<String>,
    /// What the theorem is about.
    pub claim: Syntax,
}

impl Setting {
    /// The theorem calls the `claim` by its name, unless that has another meaning.
    pub fn new(scope: &Scope, vocabulary: &Vocabulary, claim: &Expression) -> Result<Self> {
        let (mut vocabulary, name) = (vocabulary.clone(), &claim.name);
        let has_alias = *name != claim.syntax.to_string() && claim.root.name() != Some(name);
        if has_alias && Expression::named(name, &vocabulary).is_err() {
            // A name that cannot be defined is not used.
            let definition = Definition::try_from(format!("{} := {}", quoted(name), claim.syntax));
            let _ = definition.and_then(|it| vocabulary.definitions.add(it));
        }
        let is_defined_so = |it: &Definition| {
            it.name == *name && it.parameters.is_empty() && it.syntax() == Some(&claim.syntax)
        };
        let claim = match vocabulary.definitions.iter().any(is_defined_so) {
            true => Syntax::Name(Name {
                text: name.clone(),
                quote: Some('"'),
            }),
            false => claim.syntax.clone(),
        };
        Ok(Self {
            conditions: scope
                .conditions()
                .iter()
                .map(|it| syntax::one(it))
                .collect::<Result<_>>()?,
            used_by_template: scope
                .template
                .iter()
                .flat_map(|it| it.definitions.iter().map(|it| quoted(&it.name)))
                .collect(),
            restrictions: scope.restrictions(),
            vocabulary,
            claim,
        })
    }

    fn texts(&self) -> Vec<String> {
        self.conditions
            .iter()
            .chain([&self.claim])
            .map(Syntax::to_string)
            .chain(self.used_by_template.clone())
            .collect()
    }

    pub fn definitions(&self) -> &Definitions {
        &self.vocabulary.definitions
    }

    /// For one paragraph, which may hold this `other` text of the user's too.
    pub fn printer(&self, markup: Markup, other: &str) -> Printer<'_> {
        let texts = self.texts();
        Printer::new(
            &self.vocabulary,
            markup,
            &Vec::from_iter(texts.iter().map(String::as_str).chain([other])),
        )
    }

    /// The sentences with the definitions that are used, and with the conditions after any `first` one.
    /// Each has a blank before it.
    pub fn sentences(&self, printer: &Printer, first: Option<String>) -> String {
        let math = |formula: String| printer.markup.math(&formula);
        let used = self
            .vocabulary
            .definitions
            .used_by(self.texts().iter().map(String::as_str));
        let definitions = joined(used.iter().map(|it| math(printer.definition(it))), "; ");
        let conditions = self.conditions.iter().map(|it| math(printer.clause(it)));
        let conditions = joined(first.into_iter().chain(conditions), ", and that ");
        let sentence = |(opening, rest): (&str, String)| {
            (!rest.is_empty()).then(|| format!(" {opening} {rest}."))
        };
        [("Define", definitions), ("Suppose that", conditions)]
            .into_iter()
            .filter_map(sentence)
            .collect()
    }
}
