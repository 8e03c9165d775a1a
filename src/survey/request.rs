//! What a survey was asked for. Threads and shards are no part of it.

use std::collections::BTreeSet;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::conjecture::Conjecture;
use crate::source::{Scope, Template, list};
use crate::support::shell::{as_argument, shell};
use crate::table::summary::{Function, Layout};
use nsurvey_language::syntax::quoted;
use nsurvey_language::{Condition, Expression, Grouping, Vocabulary};
use nsurvey_math::columns::{self, Extras};
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::{counted, joined};
use nsurvey_math::value::Heading;

/// A table of counts that a survey keeps.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TallyRequest {
    /// It names a folder.
    pub name: String,
    pub keys: String,
}

impl FromStr for TallyRequest {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once(':') {
            Some((name, keys)) if !keys.starts_with(':') => Ok(Self {
                name: name.trim().into(),
                keys: keys.trim().into(),
            }),
            _ => refuse!("write a tally as 'NAME: EXPR[ AS COLUMN][, …]'"),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Request {
    #[serde(flatten)]
    pub scope: Scope,
    #[serde(rename = "where")]
    pub filter: Option<String>,
    pub no_rows: bool,
    pub conjectures: Vec<Conjecture>,
    pub with: Extras,
    /// The user's functions that `--with` names.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub functions: BTreeSet<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tallies: Vec<TallyRequest>,
    /// Whether the variables of the template are columns.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub keep_variables: bool,
    /// The names whose values are the last columns.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub store: Vec<String>,
}

impl Request {
    /// The variables that are stored as last columns.
    pub fn variables(&self) -> Vec<String> {
        let template = self.scope.template.as_ref().filter(|_| self.keep_variables);
        template.map(Template::variables).unwrap_or_default()
    }

    /// What its expressions may name, as a row is computed.
    pub fn vocabulary(&self) -> Vocabulary {
        let mut vocabulary = self.scope.vocabulary(self.variables());
        let variables = self.scope.template.iter().flat_map(Template::variables);
        vocabulary.unusable.extend(variables.filter(|_| !self.keep_variables).map(|name| {
            let reason = format!("there is no column {name}; it is a variable of the template, which `run` knows only with --keep-variables");
            (name, reason)
        }));
        vocabulary
    }

    /// The columns of each of the user's functions in turn.
    pub fn function_columns(&self, vocabulary: &Vocabulary) -> Result<Vec<Expression>> {
        let each = self
            .functions
            .iter()
            .map(|name| Expression::of_function(name, vocabulary));
        Ok(each
            .collect::<Result<Vec<_>>>()
            .map_err(|error| error.at("--with"))?
            .concat())
    }

    /// The columns after the variables: those of an input table, of `--store`, and of the user's functions.
    pub fn last_columns(&self, vocabulary: &Vocabulary) -> Result<Vec<Expression>> {
        let mut names = Heading::names(&self.scope.input_columns);
        names.retain(|name| {
            !self
                .store
                .iter()
                .any(|it| it.to_lowercase() == name.to_lowercase())
        });
        let mut taken = Vec::from_iter(
            columns::stored(&self.with)
                .iter()
                .map(|it| it.name.to_owned()),
        );
        taken.extend(self.variables().iter().map(|name| name.to_lowercase()));
        let of_functions = Vec::from_iter(
            self.function_columns(vocabulary)?
                .into_iter()
                .map(|it| it.name),
        );
        let column = |name: &String| {
            if taken.contains(&name.to_lowercase()) {
                refuse!("two columns would be named `{name}`, letter case aside");
            }
            taken.push(name.to_lowercase());
            Expression::named(name, vocabulary)
        };
        names
            .iter()
            .chain(&self.store)
            .chain(&of_functions)
            .map(column)
            .collect::<Result<_>>()
            .map_err(|error| error.at("--store"))
    }

    /// Its expressions, and the names of the definitions that it uses besides.
    pub fn texts(&self) -> Vec<String> {
        let conditions = self
            .scope
            .only
            .iter()
            .chain(&self.filter)
            .chain(self.conjectures.iter().map(|it| &it.expr));
        let written = conditions
            .chain(self.tallies.iter().map(|it| &it.keys))
            .cloned();
        let of_template = self
            .scope
            .template
            .iter()
            .flat_map(|it| it.definitions.iter().map(|it| &it.name));
        let names = self.store.iter().chain(&self.functions).chain(of_template);
        written.chain(names.map(|name| quoted(name))).collect()
    }

    /// Refuses variables that cannot be columns. Readers of Parquet may ignore letter case.
    pub fn admit_variables(&self) -> Result<()> {
        let variables = self.variables();
        if self.keep_variables && variables.is_empty() {
            refuse!("--keep-variables is for a template, so it needs --generators and --for");
        }
        for (index, name) in variables.iter().enumerate() {
            let is_repeated = variables[..index]
                .iter()
                .any(|earlier| earlier.to_lowercase() == name.to_lowercase());
            if is_repeated || columns::is_name(name) {
                refuse!(
                    "with --keep-variables, two columns would be named `{name}`, letter case \
                     aside; rename the variable"
                );
            }
        }
        Ok(())
    }

    /// Refuses a new request with a text that may mean more than is read from it.
    pub fn admit_comments(&self, observer: &dyn Observer) -> Result<()> {
        let vocabulary = &self.vocabulary();
        self.scope.admit_comments(vocabulary, observer)?;
        if let Some(filter) = &self.filter {
            Condition::admit_comments(filter, vocabulary).map_err(|error| error.at("--where"))?;
        }
        for conjecture @ Conjecture { name, expr } in &self.conjectures {
            let admitted = Condition::admit_comments(expr, vocabulary);
            admitted.map_err(|error| error.at(format_args!("conjecture `{name}`")))?;
            conjecture.admit_name()?;
        }
        for TallyRequest { name, keys } in &self.tallies {
            let admitted = Grouping::admit_comments(keys, vocabulary, observer);
            admitted.map_err(|error| error.at(format_args!("tally `{name}`")))?;
        }
        Ok(())
    }

    pub fn layout(&self) -> Layout {
        self.layout_within(self)
    }

    /// What this request asks of the summary of `stored`, which asks at least as much.
    pub fn layout_within(&self, stored: &Self) -> Layout {
        let place = |conjecture| {
            stored
                .conjectures
                .iter()
                .position(|other| other == conjecture)
        };
        let own = |name: &String| {
            let definition = self.scope.definitions.iter().find(|it| it.is_named(name));
            Function::own(name, definition)
        };
        Layout::new(
            &self.with,
            self.functions.iter().map(own),
            self.conjectures.iter().filter_map(place).collect(),
        )
    }

    /// The flags that ask for this, all but `--input`, each with its value.
    fn flags(&self) -> Vec<Vec<String>> {
        let mut flags = self.scope.flags();
        flags.extend(self.keep_variables.then(|| vec!["--keep-variables".into()]));
        flags.extend(
            self.filter
                .iter()
                .map(|filter| vec!["--where".into(), filter.clone()]),
        );
        flags.extend(self.no_rows.then(|| vec!["--no-rows".into()]));
        flags.extend(
            self.conjectures
                .iter()
                .map(|c| vec!["--conjecture".into(), c.to_string()]),
        );
        flags.extend(
            self.tallies
                .iter()
                .map(|t| vec!["--tally".into(), format!("{}: {}", t.name, t.keys)]),
        );
        if !self.store.is_empty() {
            flags.push(vec![
                "--store".into(),
                joined(self.store.iter().map(|name| quoted(name)), ", "),
            ]);
        }
        let extras = self.with.iter().map(|extra| extra.name());
        let with = joined(extras.chain(self.functions.iter().map(String::as_str)), ",");
        flags.extend((!with.is_empty()).then(|| vec!["--with".into(), with]));
        flags
    }

    /// The arguments that run or resume this request in `folder`. A list is read by the flags
    /// `input`, or else from the survey's own copy.
    pub fn arguments(&self, folder: &Path, input: Option<Vec<String>>) -> Vec<String> {
        let path = |flag: &str, path: &Path| vec![flag.to_owned(), as_argument(path)];
        let is_read = self.scope.input.is_some() && self.scope.template.is_none();
        let input =
            is_read.then(|| input.unwrap_or_else(|| path("--input", &folder.join(list::FILE))));
        let flags = input
            .into_iter()
            .chain(self.flags())
            .chain([path("--out", folder)]);
        ["run".to_owned()]
            .into_iter()
            .chain(flags.flatten())
            .collect()
    }

    pub fn command(&self, folder: &Path) -> String {
        format!("nsurvey {}", shell(self.arguments(folder, None)))
    }

    /// What this request has that `other` lacks, one line each.
    pub fn beyond(&self, other: &Self) -> Vec<String> {
        let lines = |request: &Self| -> Vec<String> {
            let input = request
                .scope
                .input
                .iter()
                .filter(|_| request.scope.template.is_none())
                .map(|list_id| {
                    format!(
                        "--input with {} (checksum {})",
                        counted(list_id.semigroups, "semigroup"),
                        list_id.checksum
                    )
                });
            input.chain(request.flags().iter().map(shell)).collect()
        };
        let theirs = lines(other);
        lines(self)
            .into_iter()
            .filter(|line| !theirs.contains(line))
            .collect()
    }
}
