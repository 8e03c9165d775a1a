//! The tokens of a list in plain, GAP, Sage, Macaulay2 or LaTeX spelling. Nothing but blanks,
//! markup and comments is dropped: what cannot be read becomes junk, which is an error wherever it
//! is used.

use crate::item::{Dots, Numeral, Value};
use crate::words::{MERGED, UNCOMPUTED, excerpt, folded, is_spreadsheet_error};

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    Atom(Value),
    /// Either bracket of a pair, known by its opening ASCII form.
    Open(char),
    Close(char),
    /// A mark that both opens and closes: a quote, or LaTeX's `$`.
    Quote(char),
    Separator(char),
    Blank,
    /// `:`, `=`, `:=` or `=>`: what stands before it is a label.
    Label,
    /// LaTeX's `\\`.
    Break,
}

/// Marks that stand inside a number, before three digits, and never between two numbers.
const THOUSANDS_MARKS: [&str; 6] = ["{,}", "\\,", "'", "’", "\u{2009}", "\u{202F}"];

/// Spellings of more than one character, each before any that it starts with.
const SPELLINGS: [(&str, Token); 11] = [
    (":=", Token::Label),
    ("=>", Token::Label),
    ("-->", Token::Atom(Value::Arrow)),
    ("->", Token::Atom(Value::Arrow)),
    ("...", Token::Atom(Value::Dots(Dots::Ellipsis))),
    ("..", Token::Atom(Value::Dots(Dots::Two))),
    ("$$", Token::Quote('$')),
    ("\\mathbb{N}", Token::Atom(Value::Number(Numeral::plain(1)))),
    ("\\left.", Token::Blank),
    ("\\right.", Token::Blank),
    ("\\\\", Token::Break),
];

fn junk(complaint: String) -> Token {
    Token::Atom(Value::Junk(complaint))
}

fn starts_with_digit(text: &str) -> bool {
    text.as_bytes().first().is_some_and(u8::is_ascii_digit)
}

fn count_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The whole number that a decimal such as `6.0` or `6.000e+00` stands for.
fn decimal(text: &str) -> Result<u64, String> {
    let shown = excerpt(text);
    let not_whole = || format!("`{shown}` is not a whole number");
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i32 = exponent.parse().map_err(|_| not_whole())?;
    let digits = format!("{whole}{fraction}");
    if count_digits(&digits) < digits.len() {
        return Err(not_whole());
    }
    if mantissa == text && fraction.len() == 3 && whole.len() <= 3 {
        return Err(format!(
            "`{shown}` is not a whole number, or has a thousands separator; write it without one"
        ));
    }
    let Ok(dropped) = usize::try_from(fraction.len() as i64 - i64::from(exponent)) else {
        return Err(format!(
            "`{shown}` may have been rounded; save the numbers with all their digits"
        ));
    };
    let (kept, rest) = digits.split_at(digits.len().saturating_sub(dropped));
    if kept.is_empty() || rest.bytes().any(|digit| digit != b'0') {
        return Err(not_whole());
    }
    kept.parse()
        .map_err(|_| format!("{shown} is past the limit of 64 bits on a number"))
}

/// The tokens of one line.
pub struct Lexer<'a> {
    line: &'a str,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    /// Starts `offset` bytes into `line`.
    pub fn new(line: &'a str, offset: usize) -> Self {
        Self {
            line,
            rest: &line[offset..],
        }
    }

    pub fn offset(&self) -> usize {
        self.line.len() - self.rest.len()
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    fn take(&mut self, prefix: &str) -> bool {
        self.rest
            .strip_prefix(prefix)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(|c| !test(c)).unwrap_or(self.rest.len()))
    }

    fn take_through(&mut self, closers: &[char]) {
        self.advance(self.rest.find(closers).map_or(self.rest.len(), |at| at + 1));
    }

    fn since(&self, start: usize) -> &'a str {
        &self.line[start..self.offset()]
    }

    fn thousands_group(&mut self) -> Option<&'a str> {
        let mut after_marks = THOUSANDS_MARKS
            .iter()
            .filter_map(|mark| self.rest.strip_prefix(mark));
        self.rest = after_marks.find(|rest| count_digits(rest) == 3)?;
        Some(self.advance(3))
    }

    fn number(&mut self) -> Token {
        let start = self.offset();
        let digits = self.advance(count_digits(self.rest));
        let is_plain = matches!(
            self.rest.as_bytes(),
            [] | [b',' | b' ' | b']' | b'\t' | b';', ..] | [b'.', b'.', ..]
        );
        if is_plain && let Ok(value) = digits.parse() {
            return Token::Atom(Value::Number(Numeral {
                value,
                digits: digits.len(),
                ends_in_point: false,
            }));
        }
        let mut text = digits.to_owned();
        while digits.len() <= 3
            && let Some(group) = self.thousands_group()
        {
            text += group;
        }
        let tail = self.offset();
        if !self.rest.starts_with("..") {
            self.take(".");
        }
        self.take_while(|c| c.is_alphanumeric() || c == '_');
        if self.since(tail).ends_with(['e', 'E']) && (self.take("+") || self.take("-")) {
            self.take_while(char::is_alphanumeric);
        }
        text += self.since(tail);
        let value = match decimal(&text) {
            Ok(value) => value,
            Err(complaint) => return junk(complaint),
        };
        if self.rest.strip_prefix('/').is_some_and(starts_with_digit) && self.take("/") {
            return match self.take_while(|c| c.is_ascii_digit()).parse() {
                Ok(denominator) => Token::Atom(Value::Fraction(value, denominator)),
                Err(_) => junk(format!("cannot read `{}`", excerpt(self.since(start)))),
            };
        }
        let ends_in_point = text.ends_with('.');
        let digits = if self.since(start).trim_end_matches('.') == digits {
            digits.len()
        } else {
            usize::MAX
        };
        Token::Atom(Value::Number(Numeral {
            value,
            digits,
            ends_in_point,
        }))
    }

    /// A name, with its digits, its primes, the dots of `np.array` and an index as in S_{1} or
    /// S[1].
    fn word(&mut self) -> Token {
        let start = self.offset();
        loop {
            self.take_while(|c| c.is_alphanumeric() || c == '_');
            let joins = self
                .rest
                .strip_prefix(['.', '-'])
                .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
            if !joins {
                break;
            }
            self.advance(1);
        }
        let inside = self.rest.strip_prefix('[').unwrap_or_default();
        let is_index = starts_with_digit(inside) && inside[count_digits(inside)..].starts_with(']');
        if is_index || (self.since(start).ends_with('_') && self.rest.starts_with('{')) {
            self.take_through(&[']', '}']);
        }
        if !self.line[..start].contains('\'') {
            self.take_while(|c| c == '\'');
        }
        Token::Atom(Value::Word(self.since(start).to_owned()))
    }

    /// What follows a backslash.
    fn command(&mut self) -> Token {
        let mut name = self.take_while(|c| c.is_ascii_alphabetic());
        if name.is_empty() {
            name = self.advance(self.rest.chars().next().map_or(0, char::len_utf8));
        }
        match name {
            "langle" | "<" => Token::Open('<'),
            "rangle" | ">" => Token::Close('<'),
            "{" | "lbrace" => Token::Open('{'),
            "}" | "rbrace" => Token::Close('{'),
            "(" | ")" | "[" | "]" => Token::Quote('$'),
            "ldots" | "dots" | "cdots" | "dotsc" => Token::Atom(Value::Dots(Dots::Ellipsis)),
            "to" | "rightarrow" | "longrightarrow" => Token::Atom(Value::Arrow),
            "Gamma" | "Lambda" => Token::Atom(Value::Word(
                name.to_owned() + self.take_while(|c| c == '_' || c.is_numeric()),
            )),
            "cup" => self.ray(),
            "begin" | "end" => {
                self.take_through(&['}']);
                Token::Blank
            }
            "left" | "right" | "big" | "bigl" | "bigr" | "quad" | "qquad" | "item" => Token::Blank,
            "," | ";" | ":" | "!" | " " => Token::Blank,
            _ => junk(format!("cannot read `\\{}`", excerpt(name))),
        }
    }

    /// The number in `_44`, `_{44}` or `₄₄`, whose `first` character has been taken.
    fn subscript(&mut self, first: char) -> Token {
        let is_lowered = |c: char| ('₀'..='₉').contains(&c);
        let is_braced = first == '_' && self.take("{");
        let digits = match first {
            '_' => self
                .take_while(|c| c.is_alphanumeric() || (is_braced && c == ' '))
                .trim()
                .to_owned(),
            _ => folded(&format!("{first}{}", self.take_while(is_lowered))),
        };
        match digits.parse() {
            Ok(number) if !is_braced || self.take("}") => Token::Atom(Value::Subscript(number)),
            _ => junk("cannot read this subscript as one whole number".into()),
        }
    }

    /// What follows the `∪` in `⟨7,9⟩ ∪ [15,∞)`, which means what the subscript 15 does.
    fn ray(&mut self) -> Token {
        // It ends before any further union, which would start another look ahead.
        let text = self
            .rest
            .split('∪')
            .next()
            .and_then(|it| it.split("\\cup").next());
        let mut ahead = Self::new(text.unwrap_or_default(), 0);
        let mut next = || ahead.find(|token| *token != Token::Blank);
        let start = match (next(), next(), next()) {
            (
                Some(Token::Open(bracket @ ('[' | '{' | '('))),
                Some(Token::Atom(Value::Number(first))),
                Some(Token::Separator(',' | ';')),
            ) => first.value.checked_add(u64::from(bracket == '(')),
            _ => None,
        };
        Self::take_while(&mut ahead, |c| c == ' ' || c == '+');
        let ends = [
            "∞",
            "\\infty",
            "infinity",
            "inf",
            "oo",
            "→",
            "->",
            "\\to",
            "\\rightarrow",
        ];
        let has_no_end = ends.iter().any(|end| Self::take(&mut ahead, end));
        let closer = ahead.find(|token| *token != Token::Blank);
        match (start, closer) {
            (Some(start), Some(Token::Close(_) | Token::Open('['))) if has_no_end => {
                self.advance(ahead.offset());
                Token::Atom(Value::Subscript(start))
            }
            _ => junk(
                "a union is read only with all integers from one on, as in ⟨7,9⟩ ∪ [15,∞)".into(),
            ),
        }
    }

    fn comment(&mut self) -> Token {
        match self.advance(self.rest.len()) {
            text if text.starts_with(UNCOMPUTED) => junk(
                "a formula may never have been computed, as the workbook stores 0 or nothing for \
                 it; open the workbook and save it again, or take other cells with --input-column"
                    .into(),
            ),
            text if text.starts_with(MERGED) => junk(
                "a merged cell reaches into this row, so its number may belong here too; give each \
                 row its own cell, or take other cells with --input-column"
                    .into(),
            ),
            text if is_spreadsheet_error(text) => junk(format!(
                "`{}` holds a spreadsheet's error where a generator may belong",
                excerpt(text)
            )),
            _ => Token::Blank,
        }
    }

    /// A dash is a range in LaTeX's `14--17`, a comment in Macaulay2, a minus sign or a bullet.
    fn dash(&mut self) -> Token {
        let before = &self.line[..self.offset()];
        let is_long = self.rest.starts_with("--") || self.rest.starts_with('–');
        let is_comment = self.rest.starts_with("--");
        self.take_while(|c| "-−–".contains(c));
        let follows_number = before.trim_end().ends_with(|c: char| c.is_ascii_digit());
        let is_tight = !before.ends_with(' ') && starts_with_digit(self.rest);
        match () {
            () if follows_number && is_long && is_tight => Token::Atom(Value::Dots(Dots::Dash)),
            () if follows_number
                && starts_with_digit(self.rest.trim_start())
                && (is_long || is_tight) =>
            {
                junk(
                    "a dash between numbers may be a range, a difference or a comment; write a \
                     range as 4..7"
                        .into(),
                )
            }
            () if is_comment => self.comment(),
            () if starts_with_digit(self.rest) => {
                let digits = excerpt(self.take_while(|c| c.is_alphanumeric() || c == '.'));
                junk(format!(
                    "-{digits} is negative, and a generator cannot be (a range is written \
                     4..7)"
                ))
            }
            () if before.trim().is_empty() => Token::Blank,
            () => Token::Atom(Value::Word("-".into())),
        }
    }

    fn symbol(&mut self, symbol: char) -> Token {
        let is_first = self.line[..self.offset()].trim_start().is_empty();
        self.advance(symbol.len_utf8());
        match symbol {
            '(' | '{' | '<' => Token::Open(symbol),
            '⟨' | '\u{2329}' | '\u{3008}' | '‹' => Token::Open('<'),
            '>' | '⟩' | '\u{232A}' | '\u{3009}' | '›' => Token::Close('<'),
            ')' => Token::Close('('),
            '}' => Token::Close('{'),
            ';' | '\t' | '|' | '&' => Token::Separator(symbol),
            ':' | '=' => Token::Label,
            '"' | '“' | '”' => Token::Quote('"'),
            '\'' | '$' | '`' => Token::Quote(symbol),
            '…' => Token::Atom(Value::Dots(Dots::Ellipsis)),
            '→' | '⟶' => Token::Atom(Value::Arrow),
            'ℕ' => Token::Atom(Value::Number(Numeral::plain(1))),
            '_' | '₀'..='₉' => self.subscript(symbol),
            '∪' => self.ray(),
            '\\' => self.command(),
            '.' if starts_with_digit(self.rest) => {
                junk("a generator must be a whole number".into())
            }
            '*' | '•' if is_first => Token::Blank,
            '.' | '~' | '\u{FEFF}' | '\u{200B}' | '\u{1A}' => Token::Blank,
            _ if symbol.is_whitespace() => Token::Blank,
            char::REPLACEMENT_CHARACTER => {
                junk("there is a byte that is not UTF-8; save the file as UTF-8".into())
            }
            _ => junk(format!("cannot read `{}`", symbol.escape_debug())),
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let common = match self.rest.as_bytes().first()? {
            b'0'..=b'9' => return Some(self.number()),
            b' ' => Some(Token::Blank),
            b',' => Some(Token::Separator(',')),
            b'[' => Some(Token::Open('[')),
            b']' => Some(Token::Close('[')),
            _ => None,
        };
        if common.is_some() {
            self.advance(1);
            return common;
        }
        if let Some((_, token)) = SPELLINGS.iter().find(|(spelling, _)| self.take(spelling)) {
            return Some(token.clone());
        }
        Some(match self.rest.chars().next()? {
            '#' | '%' => self.comment(),
            '/' if self.rest.starts_with("//") => self.comment(),
            '-' | '−' | '–' => self.dash(),
            letter if letter.is_alphabetic() && letter != 'ℕ' => self.word(),
            symbol => self.symbol(symbol),
        })
    }
}
