//! A statement with a name, and how the two are written as one text.
//!
//! The usual spelling is `NAME: EXPR`. A name may have colons, and so may a comment after the
//! statement. Where that would be misread, `"NAME" := EXPR` spells any pair.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use nsurvey_language::{Condition, Vocabulary};
use nsurvey_math::support::error::{Error, Result, refuse};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conjecture {
    pub name: String,
    pub expr: String,
}

/// Whether `text` is a condition, or an attempt at one.
fn looks_like_statement(text: &str) -> bool {
    text.contains(['<', '>', '=']) || Condition::new(text, &Vocabulary::default()).is_ok()
}

/// Splits `NAME: EXPR`. A statement has colons only in pairs or inside brackets, so the name ends at
/// the last other one before any comment on a statement.
fn split(text: &str) -> Option<(&str, &str)> {
    let is_single = |&at: &usize| !text[..at].ends_with(':') && !text[at + 1..].starts_with(':');
    let is_inside = |&at: &usize| {
        let opened = |part: &str| {
            part.matches(['(', '[']).count() as isize - part.matches([')', ']']).count() as isize
        };
        let (before, after) = text.split_at(at);
        opened(before) > 0 && opened(after) < 0 && before.contains(':')
    };
    let colons: Vec<usize> = text
        .match_indices(':')
        .map(|(at, _)| at)
        .filter(|at| is_single(at) && !is_inside(at))
        .collect();
    let starts_commented_statement = |pair: &&[usize]| {
        let between = &text[pair[0] + 1..pair[1]];
        let Some(comment) = ["--", "/*"]
            .iter()
            .filter_map(|mark| between.find(mark))
            .min()
        else {
            return false;
        };
        between[..comment].trim().is_empty() || looks_like_statement(&between[..comment])
    };
    let colon = colons
        .windows(2)
        .find(starts_commented_statement)
        .map(|pair| pair[0])
        .or(colons.last().copied());
    // With no single colon, the name must end in one.
    let colon = colon.or_else(|| {
        text.find("::")
            .filter(|&at| text[at + 2..].starts_with(' '))
            .map(|at| at + 1)
    })?;
    Some((text[..colon].trim(), text[colon + 1..].trim()))
}

/// Splits `"NAME" := EXPR`, whose name is a string as JSON writes it.
fn split_quoted(text: &str) -> Option<(String, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    let name = strings.next()?.ok()?;
    Some((
        name,
        text[strings.byte_offset()..]
            .trim_start()
            .strip_prefix(":=")?,
    ))
}

impl Conjecture {
    pub fn new(name: &str, expr: &str) -> Result<Self> {
        let name = name.trim();
        if name.is_empty() || name.contains(char::is_control) {
            refuse!("write a conjecture as 'NAME: EXPR', with a name on one line");
        }
        Ok(Self {
            name: name.into(),
            expr: expr.trim().into(),
        })
    }

    /// Refuses a name of which a part looks like a statement that was meant to be tested.
    pub fn admit_name(&self) -> Result<()> {
        let Self { name, expr } = self;
        if name.split(':').skip(1).any(looks_like_statement) {
            refuse!(
                "`{name}` would be taken as a name, and only `{expr}` tested; give each statement its own \
                 --conjecture, or take the colon out of the name"
            );
        }
        Ok(())
    }
}

impl FromStr for Conjecture {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match split_quoted(text) {
            Some((name, expr)) => Self::new(&name, expr),
            None => split(text)
                .map_or_else(|| Self::new("", text), |(name, expr)| Self::new(name, expr)),
        }
    }
}

/// The value of `--conjecture` that gives this name and this statement.
impl fmt::Display for Conjecture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = format!("{}: {}", self.name, self.expr);
        if plain.parse().as_ref() == Ok(self) {
            f.write_str(&plain)
        } else {
            write!(f, "{} := {}", serde_json::json!(self.name), self.expr)
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use nsurvey_math::testing::seeded;

    #[test]
    fn a_colon_in_a_comment_does_not_end_the_name() {
        for (name, expr) in [
            ("c", "genus > 100 -- was: genus > 0"),
            ("c", "genuss > 100 /* was: genus > 0 */"),
            ("c", "symmetric -- was: genus > 0"),
            ("c", "-- note: new\ngenus > 0"),
            ("Theorem 3: cases 1--3", "genus::INT > 0"),
            (
                "Theorem (a: b)",
                "len(list_filter(gaps[1:3], lambda x: x > 1)) > 0",
            ),
            ("Wilf -- weak", "genus > 0 -- see: Wilf"),
        ] {
            assert_eq!(
                format!("{name}: {expr}").parse(),
                Conjecture::new(name, expr)
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_name_and_statement_come_back(
            name in r#"[a"](:|--|=| |"|a>){0,6}"#,
            expr in "(:|--|=| |genus|/\\*){0,6}",
        ) {
            let conjecture = Conjecture::new(&name, &expr).unwrap();
            prop_assert_eq!(conjecture.to_string().parse(), Ok(conjecture));
        }
    }
}
