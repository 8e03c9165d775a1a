//! The tokens of a list of generators in plain, GAP, Sage, Macaulay2 or LaTeX spelling.

use std::collections::VecDeque;
use std::io::{BufRead, Bytes};

use crate::error::{Error, Result, refuse};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Token {
    Number(u64),
    /// A name. Its digits are part of it.
    Word(String),
    /// A name directly before `(`.
    Call(String),
    /// Either bracket of a pair, known by its opening ASCII form.
    Open(char),
    Close(char),
    Separator(char),
    Dots,
    /// `:`, `=` or `:=`: what stands before it is a label.
    Label,
    LineEnd,
    End,
}

const MAX_WORD: usize = 200;

pub fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"].iter().any(|error| text.starts_with(error))
}

pub struct Lexer<R> {
    bytes: Bytes<R>,
    ahead: VecDeque<char>,
    failure: Option<std::io::Error>,
    /// The line of the token that was read last.
    pub line: u64,
    previous: char,
}

impl<R: BufRead> Lexer<R> {
    pub fn new(text: R, line: u64) -> Self {
        Self { bytes: text.bytes(), ahead: VecDeque::new(), failure: None, line, previous: ' ' }
    }

    fn byte(&mut self) -> Option<u8> {
        self.bytes.next()?.map_err(|error| self.failure = Some(error)).ok()
    }

    fn peek(&mut self, distance: usize) -> Option<char> {
        while self.ahead.len() <= distance {
            let mut bytes = [self.byte()?, 0, 0, 0];
            let length = bytes[0].leading_ones().clamp(1, 4) as usize;
            for byte in &mut bytes[1..length] {
                *byte = self.byte()?;
            }
            let decoded = std::str::from_utf8(&bytes[..length]).ok().and_then(|text| text.chars().next());
            self.ahead.push_back(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        Some(self.ahead[distance])
    }

    fn take_if(&mut self, test: impl Fn(char) -> bool) -> Option<char> {
        let taken = self.peek(0).filter(|&c| test(c))?;
        self.ahead.pop_front();
        self.line += u64::from(std::mem::replace(&mut self.previous, taken) == '\n');
        Some(taken)
    }

    fn take(&mut self, wanted: char) -> bool {
        self.take_if(|c| c == wanted).is_some()
    }

    fn extend(&mut self, text: &mut String, test: impl Fn(char) -> bool) {
        while text.len() < MAX_WORD
            && let Some(c) = self.take_if(&test)
        {
            text.push(c);
        }
    }

    fn digit_at(&mut self, distance: usize) -> bool {
        self.peek(distance).is_some_and(|c| c.is_ascii_digit())
    }

    fn number(&mut self, first: char, after_comma: bool) -> Result<Token> {
        let mut text = String::from(first);
        self.extend(&mut text, |c| c.is_ascii_digit());
        // GAP breaks a long line with a backslash, even inside a number.
        while self.peek(0) == Some('\\') && self.peek(1) == Some('\n') && self.take('\\') && self.take('\n') {
            self.extend(&mut text, |c| c.is_ascii_digit());
        }
        let whole = text.len();
        if self.peek(0) == Some('.') && self.digit_at(1) && self.take('.') {
            text.push('.');
        }
        self.extend(&mut text, |c| c.is_alphanumeric() || c == '_');
        // A spreadsheet may write 6 as 6.0, but 6.000 may be six thousand.
        if !["", ".0", ".00"].contains(&&text[whole..]) {
            refuse!("`{text}` is not a whole number");
        }
        if after_comma && first == '0' && whole == 3 {
            refuse!("`,{text}` looks like a thousands separator; write each number without one");
        }
        match text[..whole].parse() {
            Ok(number) => Ok(Token::Number(number)),
            Err(_) => refuse!("{text} is past the limit of {} on a generator", crate::semigroup::limits::MAX_GENERATOR),
        }
    }

    fn word(&mut self, first: char) -> Token {
        let mut text = String::from(first);
        self.extend(&mut text, |c| c.is_alphanumeric() || c == '_');
        // An index belongs to its name: S_{1} or S[1].
        let is_index =
            self.peek(0) == Some('[') && self.digit_at(1) && (self.peek(2) == Some(']') || self.peek(3) == Some(']'));
        if is_index || (text.ends_with('_') && self.peek(0) == Some('{')) {
            self.extend(&mut text, |c| !"]}\n".contains(c));
            text.extend(self.take_if(|c| c != '\n'));
        }
        if text == "gap" && self.take('>') {
            Token::Label
        } else if self.peek(0) == Some('(') {
            Token::Call(text)
        } else {
            Token::Word(text)
        }
    }

    /// What follows a backslash. `None` if it is only spacing or markup.
    fn command(&mut self) -> Result<Option<Token>> {
        let mut name = String::new();
        self.extend(&mut name, |c| c.is_ascii_alphabetic());
        if name.is_empty() {
            name.extend(self.take_if(|_| true));
        }
        Ok(Some(match name.as_str() {
            "langle" | "<" => Token::Open('<'),
            "rangle" | ">" => Token::Close('<'),
            "{" => Token::Open('{'),
            "}" => Token::Close('{'),
            "ldots" | "dots" | "cdots" | "dotsc" => Token::Dots,
            "begin" | "end" => {
                self.extend(&mut name, |c| c != '}' && c != '\n');
                self.take('}');
                return Ok(None);
            }
            "left" | "right" | "big" | "bigl" | "bigr" | "quad" | "qquad" | "item" => return Ok(None),
            "," | ";" | "!" | " " | "\\" | "(" | ")" | "[" | "]" | "\n" => return Ok(None),
            _ => refuse!("cannot read `\\{name}`"),
        }))
    }

    pub fn token(&mut self) -> Result<Token> {
        loop {
            let after_comma = self.previous == ',';
            let Some(c) = self.take_if(|_| true) else {
                return self.failure.take().map_or(Ok(Token::End), |error| Err(Error::Input(error.to_string())));
            };
            return Ok(match c {
                '\n' => Token::LineEnd,
                '0'..='9' => self.number(c, after_comma)?,
                '(' | '[' | '{' | '<' => Token::Open(c),
                '⟨' | '\u{2329}' | '\u{3008}' | '‹' => Token::Open('<'),
                '>' | '⟩' | '\u{232A}' | '\u{3009}' | '›' => Token::Close('<'),
                ')' => Token::Close('('),
                ']' => Token::Close('['),
                '}' => Token::Close('{'),
                ',' | ';' | '\t' | '|' => Token::Separator(c),
                ':' | '=' => Token::Label,
                '…' => Token::Dots,
                '.' if self.take('.') => {
                    self.take('.');
                    Token::Dots
                }
                '.' if self.digit_at(0) => refuse!("a generator must be a whole number"),
                '-' | '−' | '–' if self.digit_at(0) => {
                    let mut text = String::from('-');
                    self.extend(&mut text, |c| c.is_ascii_digit());
                    refuse!("{text} is negative, and a generator cannot be (a range is written 4..7)");
                }
                '#' | '%' | '/' | '-' if c == '#' || c == '%' || self.take(c) => {
                    let mut comment = String::from(c);
                    self.extend(&mut comment, |c| c != '\n');
                    if is_spreadsheet_error(&comment) {
                        refuse!("`{comment}` holds a spreadsheet's error where a generator may belong");
                    }
                    while self.take_if(|c| c != '\n').is_some() {}
                    continue;
                }
                '\\' => match self.command()? {
                    Some(token) => token,
                    None => continue,
                },
                'ℕ' => Token::Number(1),
                '.' | '$' | '"' | '\'' | '“' | '”' | '~' | '&' | '\u{FEFF}' | '\u{200B}' | '\u{1A}' => continue,
                _ if c.is_whitespace() => continue,
                _ if c.is_alphabetic() => self.word(c),
                char::REPLACEMENT_CHARACTER => {
                    refuse!("there is a byte that is not UTF-8 or UTF-16; save the file as UTF-8")
                }
                _ => refuse!("cannot read `{}`", c.escape_debug()),
            });
        }
    }
}
