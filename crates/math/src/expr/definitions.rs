//! Names that stand for expressions: `NAME := EXPR` and `NAME(x, …) := EXPR`.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};
use sqlparser::ast::Expr;
use sqlparser::dialect::DuckDbDialect;
use sqlparser::tokenizer::{Token, TokenWithSpan, Tokenizer};

use super::expression::admit_name;
use super::parse::{is_blank, on_one_line};
use super::{comments, functions, parse};
use crate::columns;
use crate::support::error::{Error, Result, refuse};
use crate::support::observer::Observer;
use crate::value::{Field, Heading, Type};

const MAX_DEFINITIONS: usize = 1000;

/// The text of the invariants that are written in the language.
const LIBRARY_TEXT: &str = include_str!("invariants.defs");

pub static LIBRARY: LazyLock<Definitions> = LazyLock::new(|| {
    // A test sees that it is sound.
    Definitions(split(LIBRARY_TEXT, None).unwrap_or_default().0)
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
    Written(Arc<Expr>),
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
        Self::of_tokens(&tokens(&text)?, None)
    }
}

fn tokens(text: &str) -> Result<Vec<TokenWithSpan>> {
    let tokens = Tokenizer::new(&DuckDbDialect {}, text).tokenize_with_location();
    tokens.map_err(|error| Error::Input(error.to_string()))
}

/// The names that `text` may use, as they are spelt there, `with_functions` or without.
pub fn words(text: &str, with_functions: bool) -> Vec<String> {
    let tokens = tokens(text).unwrap_or_default();
    let tokens = Vec::from_iter(tokens.iter().filter(|it| !is_blank(it)).map(|it| &it.token));
    let name = |(place, token): (usize, &&Token)| {
        let is_alias = place > 0 && tokens[place - 1].to_string().eq_ignore_ascii_case("as");
        let is_function = tokens.get(place + 1) == Some(&&Token::LParen);
        match token {
            Token::Word(word) if !is_alias && (with_functions || !is_function) => {
                Some(word.value.clone())
            }
            _ => None,
        }
    };
    tokens.iter().enumerate().filter_map(name).collect()
}

/// The definitions in `text`, and whether the last is ended by `;`.
fn split(text: &str, file: Option<&str>) -> Result<(Vec<Definition>, bool)> {
    let tokens = tokens(text).map_err(|error| file.into_iter().fold(error, Error::at))?;
    let (mut definitions, mut is_ended) = (Vec::new(), true);
    for piece in tokens.split_inclusive(|it| it.token == Token::SemiColon) {
        let ends = piece.last().is_some_and(|it| it.token == Token::SemiColon);
        let piece = &piece[..piece.len() - usize::from(ends)];
        let Some(first) = piece.iter().find(|it| !is_blank(it)) else {
            continue;
        };
        let origin = file.map(|file| format!("{file}, line {}", first.span.start.line));
        definitions.push(Definition::of_tokens(piece, origin)?);
        is_ended = ends;
    }
    Ok((definitions, is_ended))
}

impl Definition {
    fn of_tokens(tokens: &[TokenWithSpan], origin: Option<String>) -> Result<Self> {
        let whole = on_one_line(tokens);
        let mut sides = tokens.split(|it| it.token == Token::Assignment);
        let (head, body) = (sides.next().unwrap_or_default(), sides.next());
        let (head, at_origin) = (on_one_line(head), |error| {
            origin.iter().fold(error, Error::at)
        });
        let (Ok((name, parameters)), Some(body)) = (parse::signature(&head), body) else {
            let advice = "write a definition as `NAME := EXPR` or `NAME(x, y) := EXPR`";
            return Err(at_origin(
                Error::Input(advice.into()).at(super::place(&whole)),
            ));
        };
        let read = || {
            admit_name(&name)?;
            if sides.next().is_some() {
                refuse!("it has a second `:=`; end each definition with `;`");
            }
            let commented = String::from_iter(body.iter().map(|it| it.token.to_string()));
            comments::admit_in_expression(&commented, &|text| parse::one(text).is_ok())?;
            parse::one(&on_one_line(body))
        };
        let expr = { read }()
            .map_err(|error| at_origin(error.at(format_args!("in the definition of `{name}`"))))?;
        let body = on_one_line(body);
        let mut words =
            BTreeSet::from_iter(words(&body, true).iter().map(|word| word.to_lowercase()));
        parameters
            .iter()
            .for_each(|name| _ = words.remove(&name.to_lowercase()));
        Ok(Self {
            name,
            parameters,
            body: Body::Written(Arc::new(expr)),
            text: format!("{head} := {body}"),
            words,
            origin,
            is_alias: false,
        })
    }

    /// The definition that `EXPR AS NAME` makes.
    pub(super) fn of_alias(name: &str, expr: &str) -> Result<Self> {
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

    pub fn is_own_function(&self) -> bool {
        matches!(self.body, Body::Own(_))
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.to_lowercase()
    }

    pub(super) fn uses(&self, name: &str) -> bool {
        self.words.contains(&name.to_lowercase())
    }

    /// Where an error in it lies.
    pub(super) fn place(&self) -> String {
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
        if !parameters.is_empty() && functions::is_reserved(name) {
            refuse!("`{name}` is a function of the language, so choose another name");
        }
        let lower = BTreeSet::from_iter(parameters.iter().map(|it| it.to_lowercase()));
        if lower.len() < parameters.len() {
            refuse!("two of its parameters have one name");
        }
        Ok(())
    }
}

/// `name` as an expression spells it.
pub fn quoted(name: &str) -> String {
    match parse::one(name) {
        Ok(Expr::Identifier(plain)) if plain.value == name => name.to_owned(),
        _ => format!("\"{}\"", name.replace('"', "\"\"")),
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
            None if self.len() == MAX_DEFINITIONS => {
                refuse!("the definitions are past the limit of {MAX_DEFINITIONS}")
            }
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
            if named.contains(&definition.name.to_lowercase()) {
                named.extend(definition.words.iter().cloned());
                used.insert(0, definition.clone());
            }
        }
        Self(used)
    }
}
