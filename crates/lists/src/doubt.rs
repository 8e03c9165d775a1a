//! The one rule of the reader: every number in a file is accounted for.
//!
//! A number is part of an entry, or a name says what else it is, or it stands in a comment.
//! Wherever a reader has to infer which, or passes over something, it raises a [`Doubt`]. This file
//! alone says what follows from that, and in what words.

use std::fmt;

use super::{EntryKind, Options, names};
use nsurvey_math::support::error::Error;
use nsurvey_math::support::text::joined;

/// A reason to think that a text may mean something other than what is read from it.
#[derive(Debug, Clone, PartialEq)]
pub enum Doubt {
    /// Text that gives no entry: what it is taken for, and an excerpt.
    PassedOver(&'static str, String),
    /// The worksheet that is read, and the others.
    OtherSheets(String, String),
    /// A part of a workbook that is read, although its user does not see it.
    Hidden(String),
    /// A row lacks a number that other rows have, before its last.
    EmptyCell,
    /// The name of a column with a lone number, before a column with no name.
    HeadsSeveral(String),
    /// Columns of numbers beside the numbered ones, and whether they look like generators too.
    OtherNumbers {
        names: String,
        are_alike: bool,
    },
    RowAsComment(String),
    EndsInComma,
    RowsInBrackets,
    /// A list beside semigroups that is not written as one, with its label.
    MayBeFact(String),
    /// A list in a transcript that no constructor was given.
    NoConstructor,
    /// The generators of something that a transcript computed in an unknown way.
    MayBeNoSemigroup(String),
    /// The generators of something else, such as an ideal.
    NoSemigroup(String),
    /// `6:9`. At the start of a line, 6 may well be a name.
    ColonRange {
        first: String,
        last: u64,
        starts_line: bool,
    },
    /// What stands between two lists, and whether it is known to be an operation.
    BetweenLists {
        sign: String,
        is_operation: bool,
    },
    NumbersInName(String),
    /// A row with a name such as `Total`.
    NamedTotal(String),
    SumOfRows,
    /// The first numbers count upward. From 0 or 1, that is as likely as generators.
    Numbered {
        from_start: bool,
    },
    /// The first or the last number of every entry is a fact about the others, which stand at
    /// `others`.
    FactAtEnd {
        end: &'static str,
        fact: &'static str,
        others: String,
    },
    SizeOfMatrix,
    Kunz,
    /// Every record holds this many lists.
    ListsSideBySide(usize),
    RepeatedLabels(String, String),
    /// A list with 0 in it, and the other kinds that it could be.
    HoldsZero(String, Vec<EntryKind>),
    /// `comma` or `blank`.
    Thousands(&'static str),
}

/// How our reading compares with the other one.
#[derive(PartialEq, Eq)]
enum Odds {
    OursIsLikelier,
    Even,
    OtherIsLikelier,
}

/// What becomes of a file with a doubt.
#[derive(Debug, PartialEq, Eq)]
pub enum Handling {
    Read,
    Warn,
    Refuse,
}

impl Doubt {
    fn odds(&self) -> Odds {
        match self {
            Self::NoSemigroup(_)
            | Self::ColonRange {
                starts_line: false, ..
            }
            | Self::BetweenLists {
                is_operation: true, ..
            }
            | Self::NumbersInName(_)
            | Self::NamedTotal(_) => Odds::OtherIsLikelier,
            Self::Numbered { from_start: true }
            | Self::Kunz
            | Self::ListsSideBySide(_)
            | Self::RepeatedLabels(..)
            | Self::HoldsZero(..)
            | Self::HeadsSeveral(_)
            | Self::OtherNumbers {
                are_alike: true, ..
            }
            | Self::Thousands(_) => Odds::Even,
            _ => Odds::OursIsLikelier,
        }
    }

    /// Whether the user has said that our reading is the right one.
    fn is_settled(&self, options: &Options) -> bool {
        match self {
            Self::PassedOver(..)
            | Self::OtherSheets(..)
            | Self::Hidden(_)
            | Self::RowAsComment(_) => false,
            Self::HeadsSeveral(_) => names::are_positions(options),
            Self::OtherNumbers { .. } => !options.columns.is_empty(),
            Self::Thousands(_) => options.thousands.is_some(),
            // These are about where a list starts and ends, which no other kind speaks to.
            Self::EndsInComma
            | Self::EmptyCell
            | Self::RowsInBrackets
            | Self::ColonRange { .. }
            | Self::BetweenLists { .. } => options.kind == Some(EntryKind::Generators),
            _ => options.kind.is_some(),
        }
    }

    /// The rule. A flag that settles one doubt settles others too, so an unlikely reading keeps its
    /// warning.
    pub fn handling(&self, options: &Options) -> Handling {
        match (self.odds(), self.is_settled(options)) {
            (Odds::OursIsLikelier, false) | (Odds::OtherIsLikelier, true) => Handling::Warn,
            (_, false) => Handling::Refuse,
            (_, true) => Handling::Read,
        }
    }

    pub fn refusal(&self) -> Error {
        Error::Input(self.to_string())
    }

    /// What was seen with its other meaning, what to do if that is meant, and our own reading.
    fn words(&self) -> (String, String, Option<String>) {
        let words = |seen: &str, remedy: &str, ours: &str| {
            (
                seen.to_owned(),
                remedy.to_owned(),
                Some(ours.to_owned()).filter(|ours| !ours.is_empty()),
            )
        };
        let as_semigroup = "take it as a semigroup";
        let all = "take all as generators";
        match self {
            Self::PassedOver(what, text) => words(
                &format!("passed over {what}: `{text}`"),
                "if it gives a semigroup, write its generators as a list, and if not, put # \
                 before it",
                "",
            ),
            Self::OtherSheets(read, others) => words(
                &format!("only the worksheet {read} is read, and {others} may hold semigroups too"),
                "save each as a file of its own",
                "",
            ),
            Self::Hidden(part) => words(
                &format!("{part} is hidden, so it may not be meant, and yet it is read"),
                "show it, or delete it",
                "",
            ),
            Self::RowAsComment(row) => words(
                &format!("`{row}` is passed over as a comment, though it may be a row with a name"),
                "if it is, start the name with a letter, and --input-column can leave it out",
                "",
            ),
            Self::EmptyCell => words(
                "a cell is empty where other rows have a number, so a generator may be missing",
                "if one is, fill it in",
                "take the numbers that are there",
            ),
            Self::HeadsSeveral(name) => words(
                &format!(
                    "`{name}` may head the columns with no name after it too, as a merged cell does"
                ),
                "give the positions of the columns with --input-column, as in 1-3",
                "",
            ),
            Self::OtherNumbers { names, .. } => words(
                &format!("beside the numbered columns, {names} may hold generators too"),
                "name the columns that do with --input-column A,B,…",
                "",
            ),
            Self::EndsInComma => words(
                "the line ends in a comma, so its entry may go on in the next line",
                "if it does, put brackets around the entry",
                "take each line as one entry",
            ),
            Self::RowsInBrackets => words(
                "only a line break parts two numbers inside brackets, so they may be in two rows \
                 of a matrix",
                "if they are, put brackets around each row",
                "take all rows as one entry",
            ),
            Self::MayBeFact(label) => words(
                &format!("`{label}` may name a fact about a semigroup, and not its generators"),
                "if it does, put # before it",
                as_semigroup,
            ),
            Self::NoConstructor => words(
                "no constructor is given this list, so it may hold elements or other numbers, and \
                 not generators",
                "if it does, take it out",
                as_semigroup,
            ),
            Self::MayBeNoSemigroup(command) => words(
                &format!("`{command}` may ask about something other than a numerical semigroup"),
                "if it does, take its answer out",
                as_semigroup,
            ),
            Self::NoSemigroup(command) => words(
                &format!(
                    "`{command}` seems to ask about an ideal, or something else that is no \
                     numerical semigroup"
                ),
                "take its answer out",
                as_semigroup,
            ),
            Self::ColonRange { first, last, .. } => words(
                &format!("`{first}:{last}` may be a range, or the name {first} before a list"),
                &format!("write a range as {first}..{last}"),
                &format!("take {first} as a name"),
            ),
            Self::BetweenLists { sign, .. } => words(
                &format!("`{sign}` stands between two lists, so it may make one list of them"),
                "if it does, write out the result",
                "take each as a semigroup",
            ),
            Self::NumbersInName(name) => words(
                &format!(
                    "the name `{name}` is a list of numbers, so it may hold the generators, and \
                     its value a fact"
                ),
                "if it does, list the names alone",
                "take the value as generators",
            ),
            Self::NamedTotal(name) => words(
                &format!("`{name}` may name a row of totals, which is no semigroup"),
                "take it out",
                as_semigroup,
            ),
            Self::SumOfRows => words(
                "this entry is the sum of those before it, so it may be a row of totals",
                "if it is, take it out",
                as_semigroup,
            ),
            Self::Numbered { .. } => words(
                "the first number of each entry counts up, so it may number the lines",
                "add --input-column 2- to leave it out",
                all,
            ),
            Self::FactAtEnd { end, fact, others } => words(
                &format!(
                    "the {end} number of each entry is the {fact} of the others, so it may be no \
                     generator"
                ),
                &format!("add --input-column {others} to leave it out"),
                all,
            ),
            Self::SizeOfMatrix => words(
                "these two numbers may be the size of the matrix below them",
                "if they are, put # before them",
                "take them as a semigroup",
            ),
            Self::Kunz => words(
                "every entry may be the Kunz coordinates of a semigroup",
                "add --input-as kunz",
                all,
            ),
            Self::ListsSideBySide(size) => words(
                &format!(
                    "every record holds {size} lists, which may be {size} semigroups or facts \
                     about one"
                ),
                "add --input-column N to take the Nth",
                all,
            ),
            Self::RepeatedLabels(first, second) => words(
                &format!(
                    "the labels `{first}` and `{second}` both come again, so they may name facts \
                     about one semigroup"
                ),
                &format!("add --input-column {first} to take one"),
                all,
            ),
            Self::HoldsZero(numbers, others) => words(
                &format!(
                    "{numbers} may be generators, or the {} of another semigroup",
                    joined(others.iter().map(|other| other.in_words()), " or the ")
                ),
                &format!(
                    "add --input-as {}",
                    joined(
                        others.iter().map(|other| other.flag_value()),
                        " or --input-as "
                    )
                ),
                "take them as generators",
            ),
            Self::Thousands(mark) => words(
                &format!("a {mark} before three digits may be a thousands separator"),
                "say whether it is with --input-thousands yes or no",
                "",
            ),
        }
    }
}

/// A warning and a refusal use the same words.
impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seen, remedy, ours) = self.words();
        write!(f, "{seen}; {remedy}")?;
        ours.map_or(Ok(()), |ours| {
            write!(f, ", or add --input-as generators to {ours}")
        })
    }
}
