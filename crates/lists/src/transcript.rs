//! A pasted session of GAP, Sage, Python or Macaulay2.
//!
//! The lists and constructors that were typed are entries. So is the answer to a command that asks
//! for generators, but for semigroups that came before: those are an echo.

use std::collections::{HashMap, HashSet};

use crate::constructors::{is_constructor, takes_generators};
use crate::doubt::Doubt;
use crate::names::{Meaning, meaning, speaks_of_other_structure};
use crate::options::{Declared, EntryKind};
use crate::prose::has_list;
use crate::reader::Reader;
use crate::words::excerpt;
use nsurvey_math::support::error::{Result, refuse};

/// What follows `before`, a number and `after` at the start of `line`.
fn after_numbered<'a>(line: &'a str, before: &str, after: &str) -> Option<&'a str> {
    let digits = line
        .strip_prefix(before)
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
    digits
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .strip_prefix(after)
}

/// What was typed at a prompt.
fn typed(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let plain = ["gap>", "sage:", ">>>"]
        .iter()
        .find_map(|prompt| line.strip_prefix(prompt));
    plain
        .or_else(|| after_numbered(line, "i", " :"))
        .or_else(|| after_numbered(line, "In [", "]:"))
}

fn continued(line: &str) -> Option<&str> {
    ["> ", "....:", "...:", "... "]
        .iter()
        .find_map(|prompt| line.trim_start().strip_prefix(prompt))
}

/// A line of an answer, without the number of the answer, and without Macaulay2's line on its type.
fn answered(line: &str) -> &str {
    let start = line.trim_start();
    let value = after_numbered(start, "o", " =").or_else(|| after_numbered(start, "Out[", "]:"));
    value
        .or_else(|| after_numbered(start, "o", " :").map(|_| ""))
        .unwrap_or(line)
}

/// Macaulay2's answers may come without their prompts. Its line on the type tells them.
pub fn is_transcript(start: &str) -> bool {
    let is_type = |line: &str| {
        after_numbered(line.trim_start(), "o", " : ")
            .is_some_and(|rest| rest.starts_with(char::is_alphabetic) && !has_list(rest))
    };
    start
        .lines()
        .any(|line| typed(line).is_some() || is_type(line))
}

/// A comment starts at the first mark of either language.
fn without_comment(line: &str) -> &str {
    let starts = ["#", "--"].into_iter().filter_map(|mark| line.find(mark));
    &line[..starts.min().unwrap_or(line.len())]
}

fn is_open(text: &str) -> bool {
    text.matches(['(', '[', '{']).count() > text.matches([')', ']', '}']).count()
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_character(c))
        .filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()))
}

/// The bracket at the start of `text`, up to the one that closes it.
fn bracketed(text: &str) -> Option<&str> {
    let mut depth = 0;
    let end = text.find(|c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth <= 0 && !c.is_whitespace()
    })?;
    text.get(..=end)
        .filter(|found| depth == 0 && found.ends_with([')', ']', '}']))
}

/// The name and the arguments of a call that is all of `text`.
fn as_call(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_at(text.find(|c| !is_name_character(c))?);
    let arguments = bracketed(rest)
        .filter(|found| !name.is_empty() && found.len() == rest.len())?
        .trim_start();
    arguments
        .get(1..arguments.len() - 1)
        .map(|inside| (name, inside.trim()))
}

/// Whether `text` is made of numbers, brackets, constructors and their keywords alone.
fn is_literal(text: &str) -> bool {
    let is_keyword =
        |word: &str| text.contains(&format!("\"{word}\"")) || text.contains(&format!("({word}="));
    let has_constructor = words(text).any(is_constructor);
    let is_plain = |c: char| is_name_character(c) || c.is_whitespace() || "()[]{},.".contains(c);
    words(text).all(|word| is_constructor(word) || (has_constructor && is_keyword(word)))
        && text
            .chars()
            .all(|c| is_plain(c) || (has_constructor && "\"=/".contains(c)))
        && (has_constructor || has_list(text))
}

/// The function whose values `command` prints: f in `f(x)`, `f x`, `x.f()`, `List(x, f)`,
/// `List(x, s -> f(s))` or `[s.f for s in x]`.
fn asked_function(command: &str) -> Option<&str> {
    if let Some((element, _)) = command
        .strip_prefix('[')
        .and_then(|inside| inside.split_once(" for "))
    {
        return asked_function(element.trim());
    }
    match as_call(command) {
        Some(("List" | "Set" | "apply", arguments)) => {
            let function = arguments
                .rsplit_once("->")
                .or_else(|| arguments.rsplit_once(','))?
                .1
                .trim();
            if function.chars().all(is_name_character) {
                Some(function)
            } else {
                as_call(function).map(|call| call.0)
            }
        }
        Some((name, _)) => Some(name),
        None if command
            .split(' ')
            .all(|word| word.chars().all(is_name_character)) =>
        {
            Some(command.split_once(' ')?.0)
        }
        None => {
            let (object, method) = command.trim_end_matches("()").rsplit_once('.')?;
            let is_one_value = object.chars().all(is_name_character) || as_call(object).is_some();
            Some(method).filter(|method| is_one_value && method.chars().all(is_name_character))
        }
    }
}

/// What the answer to a command is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Answer {
    /// What was typed, again.
    Echo,
    Lists(EntryKind),
    /// Something about semigroups that came before.
    Fact,
    Unknown,
}

/// What a value is made of. The order is that of growing doubt.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum MadeOf {
    Semigroups,
    Unknown,
    /// An ideal, or something else that has generators and is no numerical semigroup.
    Other,
}

struct Session<'a, 'b> {
    reader: &'a mut Reader<'b>,
    variables: HashMap<String, Answer>,
    made: HashMap<String, MadeOf>,
    /// The lists that were typed and that no constructor has been given yet: the variable, and the
    /// line.
    loose_lists: Vec<(String, u64)>,
    /// Whether a list alone may be something else than a semigroup. It may beside a constructor, and if
    /// it is one list of numbers in a system that has constructors.
    doubts_loose_lists: bool,
}

impl Session<'_, '_> {
    /// What `value` is made of. In numericalsgps, a number or a list plus a semigroup is an ideal.
    fn made_of(&self, value: &str) -> MadeOf {
        let of_variables = || {
            words(value)
                .filter_map(|word| self.made.get(word).copied())
                .max()
        };
        let is_numbers = |operand: &str| {
            let operand = operand.trim();
            let has_no_word = words(operand).all(str::is_empty);
            (has_no_word && !operand.is_empty())
                || self.loose_lists.iter().any(|(name, _)| name == operand)
        };
        let function = as_call(value).map(|(name, _)| name);
        let has_semigroup = |text: &str| {
            words(text).any(|word| self.made.contains_key(word) || is_constructor(word))
        };
        let is_shifted = |text: &str| {
            let sides = [
                text.split_once('+'),
                text.rsplit_once('+').map(|(left, right)| (right, left)),
            ];
            sides
                .into_iter()
                .flatten()
                .any(|(one, other)| is_numbers(one) && has_semigroup(other))
        };
        match function {
            _ if is_shifted(value) => MadeOf::Other,
            Some(name) if speaks_of_other_structure(name) => MadeOf::Other,
            Some(name) if name.to_lowercase().contains("numerical") => MadeOf::Semigroups,
            Some(name) if matches!(meaning(name), Meaning::Lists(_)) => {
                as_call(value).map_or(MadeOf::Unknown, |(_, argument)| self.made_of(argument))
            }
            _ if words(value).any(speaks_of_other_structure) => MadeOf::Other,
            _ if words(value).any(|word| word.contains("NumericalSemigroup")) => MadeOf::Semigroups,
            Some("List" | "Set" | "Filtered" | "First" | "apply" | "select") | None => {
                of_variables().unwrap_or(MadeOf::Semigroups)
            }
            Some(_) => of_variables().map_or(MadeOf::Unknown, |made| made.max(MadeOf::Unknown)),
        }
    }

    fn read(&mut self, text: &str, line: u64, declared: Declared, is_echo: bool) -> Result<()> {
        self.reader.is_echo = is_echo;
        self.reader.read_text(text.as_bytes(), line, declared)
    }

    /// Reads the constructors inside a longer command. Returns whether there were any.
    fn read_constructors(&mut self, command: &str, line: u64) -> Result<bool> {
        let (mut found, mut rest) = (false, command);
        for word in words(command) {
            let call = &rest[rest.find(word).unwrap_or(0)..];
            rest = &call[word.len()..];
            if !is_constructor(word) {
                continue;
            }
            let call = &call[..word.len() + bracketed(rest).map_or(0, str::len)];
            let is_typed = |word| self.variables.get(word) == Some(&Answer::Echo);
            let is_item = |word| {
                let binds = |it| command.contains(&format!("{word}{it}"));
                (binds("->") || binds(" ->") || binds(" in ")) && words(command).any(is_typed)
            };
            let is_plain = !call.contains(|c: char| "+-*".contains(c)) && !has_list(call);
            let names_known_list = is_plain
                && words(call)
                    .skip(1)
                    .all(|word| is_typed(word) || is_item(word));
            if call != word && is_literal(call) {
                self.read(call, line, Declared::Nothing, true)?;
                found = true;
            } else if !takes_generators(word) || call.contains(['"', '=']) {
                refuse!(
                    "cannot tell which numbers `{}` is given; write them into the call",
                    excerpt(call)
                );
            } else if !names_known_list {
                self.reader.doubt(Doubt::of_passed_over(
                    "a call whose numbers are computed",
                    &excerpt(call),
                ))?;
            }
        }
        Ok(found)
    }

    /// Reads one statement, and says what its answer will be, and about what.
    fn statement(&mut self, text: &str, line: u64) -> Result<(Answer, MadeOf)> {
        self.reader.line = line;
        let assignment = text
            .split_once('=')
            .map(|(name, value)| (name.trim_end_matches(':').trim(), value.trim()));
        let assignment = assignment
            .filter(|(name, value)| name.chars().all(is_name_character) && !value.starts_with('='));
        let mut value = assignment.map_or(text.trim(), |(_, value)| value);
        if let Some(("Print" | "print" | "Display" | "String" | "toString", arguments)) =
            as_call(value)
        {
            value = arguments
                .trim_end_matches("\"\\n\"")
                .trim_end_matches([',', ' ']);
        }
        let made = self.made_of(value);
        if words(value).any(is_constructor) {
            self.doubts_loose_lists = true;
            self.loose_lists
                .retain(|(name, _)| !words(value).any(|word| word == name));
        }
        let answer = if is_literal(value) {
            let label = assignment
                .map(|(name, _)| name)
                .filter(|name| meaning(name) != Meaning::Name);
            self.read(
                &label.map_or(value.to_owned(), |name| format!("{name} = {value}")),
                line,
                Declared::Nothing,
                false,
            )?;
            if label.is_none() && !words(value).any(is_constructor) {
                self.doubts_loose_lists |= value.matches('[').count() == 1;
                self.loose_lists
                    .push((assignment.map_or("last", |(name, _)| name).to_owned(), line));
            }
            if label.is_some() {
                Answer::Fact
            } else {
                Answer::Echo
            }
        } else {
            let has_constructor = self.read_constructors(value, line)?;
            // In a command, `<` compares.
            let is_listed = has_list(&value.replace('<', "=")) && !value.contains("..");
            if !has_constructor && made != MadeOf::Other && is_listed {
                self.reader.doubt(Doubt::of_passed_over(
                    "a command with a list in it",
                    &excerpt(value),
                ))?;
            }
            let is_known = |word| {
                self.variables
                    .get(word)
                    .is_some_and(|&answer| answer != Answer::Unknown)
            };
            match (
                self.variables.get(value),
                asked_function(value).map(meaning),
            ) {
                (Some(&answer), _) => answer,
                (_, Some(Meaning::Lists(kind))) => Answer::Lists(kind),
                (_, Some(Meaning::Invariant)) => Answer::Fact,
                _ if has_constructor || words(value).any(is_known) => Answer::Fact,
                _ => Answer::Unknown,
            }
        };
        for name in assignment
            .map(|(name, _)| name)
            .into_iter()
            .chain(["last", "oo", "_"])
        {
            self.variables.insert(name.to_owned(), answer);
            self.made.insert(name.to_owned(), made);
        }
        Ok((answer, made))
    }

    /// Reads a command that starts on `line`, and its `output`.
    fn exchange(&mut self, command: &str, line: u64, output: &str) -> Result<()> {
        let (mut answers, mut made) = (Vec::new(), MadeOf::Semigroups);
        // GAP prints nothing for a statement that ends in two semicolons.
        for statement in command
            .replace(";;", "\0;")
            .split(';')
            .filter(|statement| !statement.trim().is_empty())
        {
            let (answer, about) = self.statement(statement.trim_end_matches('\0'), line)?;
            if !statement.ends_with('\0') {
                answers.push(answer);
                made = made.max(about);
            }
        }
        let line = line + command.lines().count() as u64;
        // GAP's own view of a semigroup has no generators.
        let is_view = |line: &str| line.contains('<') && line.contains("umerical semigroup");
        let output: String = output
            .lines()
            .map(|line| format!("{}\n", if is_view(line) { "" } else { line }))
            .collect();
        if !has_list(&output) {
            return Ok(());
        }
        self.reader.line = line;
        let wanted = self.reader.options.kind.unwrap_or(EntryKind::Generators);
        let is_entries =
            |answer: &Answer| *answer == Answer::Echo || *answer == Answer::Lists(wanted);
        let is_spelt_out = output.contains("generated by")
            || words(&output).any(|word| word.contains("NumericalSemigroup"));
        if answers.iter().all(is_entries) || is_spelt_out {
            if made != MadeOf::Semigroups && !is_spelt_out {
                self.reader.doubt(Doubt::of_entry(format!(
                    "`{}` may ask about an ideal, or something else that is no numerical semigroup; if it does, take its answer out",
                    excerpt(command)
                )))?;
            }
            let declared = if answers.contains(&Answer::Lists(wanted)) {
                Declared::Surely(wanted)
            } else {
                Declared::Nothing
            };
            self.read(&output, line, declared, true)
        } else if !answers.iter().any(|answer| {
            *answer == Answer::Unknown || matches!(answer, Answer::Lists(kind) if *kind == wanted)
        }) {
            // The command says what else these numbers are.
            Ok(())
        } else if self.reader.options.kind.is_some() && answers.len() == 1 {
            self.read(&output, line, Declared::Nothing, true)
        } else {
            refuse!(
                "cannot tell whether the answer to `{}` lists semigroups; if it does, add \
                 --input-as generators, and if not, take it out",
                excerpt(command)
            )
        }
    }
}

pub fn read(text: &str, reader: &mut Reader) -> Result<()> {
    reader.seen = Some(HashSet::new());
    let mut session = Session {
        reader,
        variables: HashMap::new(),
        made: HashMap::new(),
        loose_lists: Vec::new(),
        doubts_loose_lists: false,
    };
    // What stands before the first prompt is the answer to no command.
    let (mut command, mut start, mut output) = (String::new(), 1, String::new());
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(first) = typed(line) {
            session.exchange(&command, start, &output)?;
            (command, start, output) = (
                format!("{}\n", without_comment(first)),
                number,
                String::new(),
            );
        } else if output.is_empty() && (continued(line).is_some() || is_open(&command)) {
            command += without_comment(continued(line).unwrap_or(line));
            command.push('\n');
        } else {
            output += answered(line);
            output.push('\n');
        }
    }
    session.exchange(&command, start, &output)?;
    if let (Some(&(_, line)), true) = (session.loose_lists.first(), session.doubts_loose_lists) {
        session.reader.line = line;
        session.reader.doubt(Doubt::of_entry(
            "no constructor is given this list, so it may hold elements or other numbers, and not generators; if it does, take it out",
        ))?;
    }
    Ok(())
}
