//! From tokens to entries. An entry is an innermost pair of brackets, or a line of bare numbers.

use std::io::BufRead;

use super::Sink;
use super::lexer::{Lexer, Token};
use crate::error::{Result, refuse};
use crate::semigroup::limits::MAX_LISTED;

const MAX_NESTING: usize = 16;

/// The inside of a pair of brackets, or one line outside all brackets.
#[derive(Default)]
struct Group {
    bracket: Option<char>,
    line: u64,
    numbers: Vec<u64>,
    word: Option<String>,
    has_children: bool,
    /// The separator since the last number, and the first one that stood between two numbers.
    pending: Option<char>,
    separator: Option<char>,
    is_mixed: bool,
    /// After dots: whether the last two numbers give the step.
    range: Option<bool>,
}

impl Group {
    fn push(&mut self, number: u64) -> Result<()> {
        let separator = self.pending.take().unwrap_or(' ');
        let (mut count, mut step) = (1, 0);
        match (self.range.take(), &self.numbers[..]) {
            (Some(stepped), [earlier @ .., last]) => {
                let distance = i128::from(number) - i128::from(*last);
                step = earlier.last().filter(|_| stepped).map_or(1, |&before| i128::from(*last) - i128::from(before));
                if step == 0 || distance % step != 0 || distance / step < 0 {
                    refuse!("a range from {last} in steps of {step} does not reach {number}");
                }
                count = distance / step;
            }
            (Some(_), []) => refuse!("a range has no first number"),
            (None, []) => {}
            (None, _) => self.is_mixed |= *self.separator.get_or_insert(separator) != separator,
        }
        if self.numbers.len() as i128 + count > i128::from(MAX_LISTED) {
            refuse!("this entry is past the limit of {MAX_LISTED} on the number of listed generators");
        }
        self.numbers.extend((0..count).rev().map(|left| (i128::from(number) - left * step) as u64));
        Ok(())
    }

    /// Its numbers, if it is an entry.
    fn finish(self) -> Result<Option<Vec<u64>>> {
        match &self.word {
            _ if self.range.is_some() => refuse!("a range has no last number"),
            _ if self.has_children && !self.numbers.is_empty() => {
                refuse!(
                    "the number {} stands beside a list; give the file a header with a column `generators`",
                    self.numbers[0]
                )
            }
            _ if self.has_children => Ok(None),
            Some(word) => {
                refuse!("cannot read `{word}` as a generator (a name goes before `:`, or in a column under a header)")
            }
            None if self.is_mixed && self.bracket.is_none() => {
                refuse!(
                    "its numbers are separated in two ways, so some may not be generators; use one separator, \
                     or a header"
                )
            }
            None if self.numbers.is_empty() && self.bracket.is_some() => refuse!("a list holds no generators"),
            None => Ok(Some(self.numbers).filter(|numbers| !numbers.is_empty())),
        }
    }
}

/// GAP can also build a semigroup from lists that are not its generators.
fn check_word(word: &str, is_call: bool) -> Result<()> {
    let lower = word.to_lowercase();
    let builders =
        ["numericalsemigroup", "numericalsemigroupbygenerators", "numericalsemigroupbyminimalgenerators", "semigroup"];
    let others = [
        "gaps",
        "elements",
        "apery",
        "modular",
        "propmodular",
        "interval",
        "openinterval",
        "subadditive",
        "fundamentalgaps",
    ];
    if (is_call && !builders.contains(&lower.as_str())) || others.contains(&lower.as_str()) {
        refuse!("cannot read `{word}`: only generators can be listed");
    }
    Ok(())
}

struct Parser {
    current: Group,
    outer: Vec<Group>,
}

impl Parser {
    /// Takes one token. Returns the entry that it completes, with its line.
    fn take(&mut self, token: Token, line: u64) -> Result<Option<(u64, Vec<u64>)>> {
        let group = &mut self.current;
        let finished = match token {
            Token::Close(bracket) => match self.outer.pop().filter(|_| group.bracket == Some(bracket)) {
                Some(parent) => std::mem::replace(group, parent),
                None => refuse!("a closing bracket matches no opening one"),
            },
            Token::End if group.bracket.is_some() => {
                refuse!("the bracket opened on line {} is never closed", group.line)
            }
            Token::LineEnd | Token::End if group.bracket.is_none() => Group { line, ..std::mem::take(group) },
            _ => return self.add(token, line).map(|()| None),
        };
        let line = finished.line;
        Ok(finished.finish()?.map(|numbers| (line, numbers)))
    }

    fn add(&mut self, token: Token, line: u64) -> Result<()> {
        let group = &mut self.current;
        match token {
            Token::Number(number) => group.push(number)?,
            Token::Word(ref word) | Token::Call(ref word) => {
                check_word(word, matches!(token, Token::Call(_)))?;
                group.word.get_or_insert_with(|| word.clone());
            }
            Token::Separator(c) if c != '\t' || group.pending.is_none() => group.pending = Some(c),
            Token::Dots => group.range = Some(group.bracket == Some('[') || group.pending.is_some()),
            Token::Label if group.numbers.len() > 1 || (group.bracket.is_some() && !group.numbers.is_empty()) => {
                refuse!("cannot read `:` or `=` after generators")
            }
            Token::Label => {
                *group = Group { bracket: group.bracket, line, has_children: group.has_children, ..Group::default() }
            }
            Token::Open(_) if self.outer.len() == MAX_NESTING => {
                refuse!("brackets are past the limit of {MAX_NESTING} levels")
            }
            Token::Open(bracket) => {
                group.has_children = true;
                self.outer.push(std::mem::replace(group, Group { bracket: Some(bracket), line, ..Group::default() }));
            }
            _ => {}
        }
        Ok(())
    }
}

/// Sends each entry of `text`, whose first line has the number `line`, to `sink`.
pub fn read(text: impl BufRead, line: u64, sink: Sink) -> Result<()> {
    let mut lexer = Lexer::new(text, line);
    let mut parser = Parser { current: Group::default(), outer: Vec::new() };
    loop {
        let token = lexer.token();
        let is_last = token == Ok(Token::End);
        let entry = token.and_then(|token| parser.take(token, lexer.line));
        if let Some((line, numbers)) = entry.map_err(|error| error.at(format_args!("line {}", lexer.line)))? {
            sink(line, numbers)?;
        }
        if is_last {
            return Ok(());
        }
    }
}
