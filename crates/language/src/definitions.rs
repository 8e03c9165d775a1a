//! Names that stand for expressions: `NAME := EXPR` and `NAME(x, …) := EXPR`.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, LazyLock};

use nsurvey_math::columns;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::value::{Field, Heading, Type};
use serde::{Deserialize, Serialize};

use crate::builtins;
use crate::syntax::{self, Syntax, Written, comments, quoted, words};

const MAX_DEFINITIONS: usize = 1000;

/// The invariants that are written in the language.
pub static LIBRARY: LazyLock<Definitions> = LazyLock::new(|| {
    // A test sees that it is sound.
    Definitions(
        split(include_str!("library.defs"), None)
            .unwrap_or_default()
            .0,
    )
});

/// From the lines of some rows to a value for each.
type Compute = dyn Fn(&[Heading], &[Vec<Field>]) -> Result<Vec<Field>> + Send + Sync;

/// A function of the calling program. It sees the default columns and the variables.
#[derive(Clone)]
pub struct OwnFunction {
    pub kind: Type,
    pub compute: Arc<Compute>,
}

impl fmt::Debug for OwnFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a function that gives {:?}", self.kind)
    }
}

#[derive(Debug, Clone)]
pub enum Body {
    Written(Arc<Syntax>),
    Own(OwnFunction),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Definition {
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Body,
    /// All of it on one line, without comments.
    text: String,
    /// The names in the body, in lower case, but for the parameters.
    words: BTreeSet<String>,
    /// Its file and its line.
    origin: Option<String>,
    /// Whether it comes from an `AS` in the command's own expressions. Then any other name of the
    /// user's goes before it.
    pub is_alias: bool,
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Definition {}

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<Definition> for String {
    fn from(definition: Definition) -> Self {
        definition.text
    }
}

impl TryFrom<String> for Definition {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        match &syntax::definitions(&text)?[..] {
            [only] => Self::of_written(only, None),
            _ => refuse!("`{text}` is not one definition"),
        }
    }
}

/// The definitions in `text`, and whether the last is ended by `;`.
fn split(text: &str, file: Option<&str>) -> Result<(Vec<Definition>, bool)> {
    let all = syntax::definitions(text).map_err(|error| file.into_iter().fold(error, Error::at))?;
    if all.len() > MAX_DEFINITIONS {
        return too_many();
    }
    let read = |written: &Written| {
        Definition::of_written(
            written,
            file.map(|file| format!("{file}, line {}", written.line())),
        )
    };
    let definitions = all.iter().map(read).collect::<Result<_>>()?;
    Ok((definitions, all.last().is_none_or(|last| last.is_ended)))
}

fn too_many<T>() -> Result<T> {
    refuse!("the definitions are past the limit of {MAX_DEFINITIONS}")
}

pub(crate) fn admit_name(name: &str) -> Result<()> {
    if name.is_empty() || name.contains(char::is_control) {
        refuse!("the name of a column must be one line of text");
    }
    Ok(())
}

impl Definition {
    fn of_written(written: &Written, origin: Option<String>) -> Result<Self> {
        let (text, at_origin) = (written.on_one_line(), |error| {
            origin.iter().fold(error, Error::at)
        });
        let Some((name, parameters)) = written.head() else {
            let advice = "write a definition as `NAME := EXPR` or `NAME(x, y) := EXPR`";
            return Err(at_origin(
                Error::Input(advice.into()).at(syntax::place(&text)),
            ));
        };
        let read = || {
            admit_name(&name)?;
            let (body, source) = written.body()?;
            comments::admit_in_expression(source, &|text| syntax::one(text).is_ok())?;
            Ok((body, source))
        };
        let (body, source) = read().map_err(|error: Error| {
            at_origin(error.at(format_args!("in the definition of `{name}`")))
        })?;
        let mut words =
            BTreeSet::from_iter(words(source, true).iter().map(|word| word.to_lowercase()));
        parameters
            .iter()
            .for_each(|name| _ = words.remove(&name.to_lowercase()));
        Ok(Self {
            name,
            parameters,
            body: Body::Written(Arc::new(body)),
            text,
            words,
            origin,
            is_alias: false,
        })
    }

    /// The definition that `EXPR AS NAME` makes.
    pub(crate) fn of_alias(name: &str, expr: &str) -> Result<Self> {
        format!("{} := {expr}", quoted(name)).try_into()
    }

    pub fn of_function(name: &str, function: OwnFunction) -> Result<Self> {
        let text = format!("{} := a function in Python", quoted(name));
        Ok(Self {
            body: Body::Own(function),
            text,
            ..Self::of_alias(name, "0")?
        })
    }

    /// Its body, unless that is a function of the calling program.
    pub fn syntax(&self) -> Option<&Syntax> {
        match &self.body {
            Body::Written(syntax) => Some(syntax),
            Body::Own(_) => None,
        }
    }

    pub fn is_own_function(&self) -> bool {
        self.syntax().is_none()
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.to_lowercase()
    }

    pub(crate) fn uses(&self, name: &str) -> bool {
        self.words.contains(&name.to_lowercase())
    }

    /// Where an error in it lies.
    pub(crate) fn place(&self) -> String {
        let origin = self
            .origin
            .as_ref()
            .map_or(String::new(), |it| format!("{it}: "));
        format!("{origin}in the definition of `{}`", self.name)
    }

    /// Refuses a name that a released command gives another meaning.
    fn admit(&self) -> Result<()> {
        let Self {
            name, parameters, ..
        } = self;
        if parameters.is_empty() && columns::is_name(name) {
            refuse!("`{name}` is a column of a survey, so choose another name");
        }
        let lower = BTreeSet::from_iter(parameters.iter().map(|it| it.to_lowercase()));
        if lower.len() < parameters.len() {
            refuse!("two of its parameters have one name");
        }
        Ok(())
    }
}

/// In order. Each may use those before it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Definitions(Vec<Definition>);

impl std::ops::Deref for Definitions {
    type Target = [Definition];

    fn deref(&self) -> &[Definition] {
        &self.0
    }
}

impl Definitions {
    /// The names in `texts` and in the definitions that those use.
    pub fn words_in(&self, texts: &[&str]) -> Vec<String> {
        let used = Vec::from_iter(
            self.used_by(texts.iter().copied())
                .iter()
                .map(ToString::to_string),
        );
        let all = texts.iter().copied().chain(used.iter().map(String::as_str));
        all.flat_map(|text| crate::syntax::words(text, false))
            .collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds the definitions in `text`, which is that of a `file` or else of a flag.
    pub fn read(&mut self, text: &str, file: Option<&str>, observer: &dyn Observer) -> Result<()> {
        let (definitions, is_ended) = split(text, file)?;
        match (file, definitions.last()) {
            (Some(file), None) => observer.warn(&format_args!("{file} holds no definition")),
            (None, None) => refuse!("write a definition as `NAME := EXPR`"),
            (Some(_), Some(last)) if !is_ended => observer.warn(&format_args!(
                "{}: no `;` ends it, so the file may be cut short; it is read as `{last}`",
                last.place()
            )),
            _ => {}
        }
        definitions.into_iter().try_for_each(|it| self.add(it))
    }

    /// The same definition may come twice.
    pub fn add(&mut self, definition: Definition) -> Result<()> {
        let admit = || match self.iter().find(|it| it.is_named(&definition.name)) {
            Some(earlier) if *earlier == definition => Ok(false),
            Some(earlier) => refuse!("that name is defined already, as `{earlier}`"),
            None if self.len() == MAX_DEFINITIONS => too_many(),
            None => definition.admit().map(|()| true),
        };
        if admit().map_err(|error| error.at(definition.place()))? {
            self.0.push(definition);
        }
        Ok(())
    }

    /// Those that `texts` may use, directly or through each other.
    #[must_use]
    pub fn used_by<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut named = BTreeSet::from_iter(
            texts
                .into_iter()
                .flat_map(|text| words(text, true))
                .map(|it| it.to_lowercase()),
        );
        let mut used = Vec::new();
        for definition in self.iter().rev() {
            let name = definition.name.to_lowercase();
            let is_its_column = |word: &String| {
                definition.parameters.len() == 1
                    && builtins::function_column(word).is_some_and(|it| it.0 == name)
            };
            if named.contains(&name) || named.iter().any(is_its_column) {
                named.extend(definition.words.iter().cloned());
                used.insert(0, definition.clone());
            }
        }
        Self(used)
    }

    /// Lets each alias in the list `text` that is also the name of an invariant stand for the user's
    /// own expression. A fault in the list is left for its reader to name.
    pub fn add_aliases(&mut self, text: &str) {
        for item in syntax::items(text).unwrap_or_default() {
            let is_statistic = item.syntax.as_statistic().is_some();
            let alias = item
                .alias
                .filter(|name| is_named_invariant(name) && !is_statistic);
            // In `width + 1 AS width`, there is only the invariant to mean.
            if let Some(Ok(mut definition)) =
                alias.map(|name| Definition::of_alias(&name, &item.text))
                && !definition.uses(&definition.name)
            {
                definition.is_alias = true;
                // A definition of the same name goes before it.
                let _ = self.add(definition);
            }
        }
    }

    /// Reads the `EXPR [AS NAME], …` of `--store`. Each that is more than a name becomes a
    /// definition, so that a survey keeps only the names, which this returns.
    pub fn add_stored(&mut self, text: &str, observer: &dyn Observer) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for item in comments::typed_items(text, observer)? {
            let plain = match &item.syntax {
                Syntax::Name(name) => Some(name.text.clone()),
                _ => None,
            };
            let name = item
                .alias
                .clone()
                .or(plain.clone())
                .unwrap_or(item.text.clone());
            if plain.as_ref() != Some(&name) {
                self.add(Definition::of_alias(&name, &item.text)?)?;
            }
            names.push(name);
        }
        Ok(names)
    }
}

/// Whether nsurvey has an invariant of this name, which a name of the user's hides.
fn is_named_invariant(name: &str) -> bool {
    !columns::is_name(name)
        && (columns::find(name).is_ok()
            || builtins::invariant(name).is_some()
            || LIBRARY.iter().any(|it| it.is_named(name)))
}
