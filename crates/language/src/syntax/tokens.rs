//! Cutting text into tokens.

use std::ops::Range;

use nsurvey_math::support::error::{Result, refuse};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// A name between `"` or `` ` ``.
    QuotedWord,
    Number,
    /// Between `'`.
    Text,
    Sign,
}

#[derive(Debug, Clone)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// Its bytes in the whole text.
    pub place: Range<usize>,
}

#[derive(Default)]
pub struct Tokens<'a> {
    pub tokens: Vec<Token<'a>>,
    /// Where the comments that start with `--` lie, without their line ends.
    pub line_comments: Vec<Range<usize>>,
}

/// Those of several characters. Each comes before any that it starts with.
const LONG_SIGNS: [&str; 17] = [
    "<=>", "<->", "...", "<=", ">=", "<>", "!=", "==", "=>", "=<", "->", "//", "::", ":=", "..",
    "**", "||",
];

/// Each sign that is no part of the language, and what to write for it.
const FOREIGN_SIGNS: &[(&[&str], &str)] = &[
    (&["&", "∧"], "AND"),
    (&["||", "∨"], "OR"),
    (&["|"], "OR, or abs(x) for |x|, or `y % x = 0` for x | y"),
    (&["!", "~", "¬"], "NOT"),
    (&["->"], "IMPLIES, or `lambda x: …` for a function"),
    (&["⇒", "⟹", "→"], "IMPLIES"),
    (&["∀"], "forall(x IN L, …)"),
    (&["∃"], "exists(x IN L, …)"),
    (&["<->", "⇔", "⟺", "↔"], "IFF"),
    (&["≤", "⩽", "=<"], "<="),
    (&["≥", "⩾"], ">="),
    (&["≠"], "<>"),
    (&["−", "–"], "a plain hyphen, -"),
    (&["·", "×", "⋅"], "*"),
    (&["**"], "^"),
    (&["²"], "^2"),
    (&["³"], "^3"),
    (&["∈"], "in_semigroup(x), or `x IN L` for a list"),
    (&["...", "…"], "a run as FIRST..LAST"),
];

impl Token<'_> {
    /// Whether it is this sign, or this word in any letter case.
    pub fn is(&self, wanted: &str) -> bool {
        matches!(self.kind, Kind::Word | Kind::Sign) && self.text.eq_ignore_ascii_case(wanted)
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::QuotedWord)
    }

    /// What stands between any quotes, in which a quote is written twice.
    pub fn content(&self) -> String {
        if !matches!(self.kind, Kind::QuotedWord | Kind::Text) {
            return self.text.into();
        }
        let quote = &self.text[..1];
        self.text[1..self.text.len() - 1].replace(&quote.repeat(2), quote)
    }

    /// Refuses a sign of another language, or of mathematics on paper.
    pub fn admit(&self) -> Result<()> {
        let is_among = |signs: &[&str]| signs.iter().any(|sign| self.is(sign));
        match FOREIGN_SIGNS.iter().find(|(signs, _)| is_among(signs)) {
            Some((_, instead)) => refuse!("`{}` is not supported; write {instead}", self.text),
            None => Ok(()),
        }
    }
}

fn length_while(text: &str, is_part: impl Fn(char) -> bool) -> usize {
    text.find(|it| !is_part(it)).unwrap_or(text.len())
}

/// Of `12`, `1_000`, `.5`, `5.` or `1.5e-2`, at the start of `text`.
fn length_of_number(text: &str) -> usize {
    let starts_with_digit = |text: &str| text.starts_with(|it: char| it.is_ascii_digit());
    let digits_from = |start: usize| match starts_with_digit(&text[start..]) {
        true => start + length_while(&text[start..], |it| it.is_ascii_digit() || it == '_'),
        false => start,
    };
    let mut end = digits_from(0);
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits_from(end + 1);
    }
    let power = text[end..].strip_prefix(['e', 'E']);
    match power.map(|it| it.strip_prefix(['+', '-']).unwrap_or(it)) {
        Some(digits) if starts_with_digit(digits) => digits_from(text.len() - digits.len()),
        _ => end,
    }
}

fn length_of_quoted(text: &str, quote: char) -> Result<usize> {
    let mut end = 0;
    while text[end..].starts_with(quote) {
        match text[end + 1..].find(quote) {
            Some(inside) => end += inside + 2,
            None => refuse!("a {quote} is never closed"),
        }
    }
    Ok(end)
}

/// Of `/* … */`, which may hold others.
fn length_of_comment(text: &str) -> Result<usize> {
    let (mut open, mut end) = (1, 2);
    while open > 0 {
        match text.as_bytes().get(end..end + 2) {
            Some(b"/*") => (open, end) = (open + 1, end + 2),
            Some(b"*/") => (open, end) = (open - 1, end + 2),
            Some(_) => end += 1,
            None => refuse!("a comment that starts with /* is never closed"),
        }
    }
    Ok(end)
}

/// The kind and the length of the token at the start of `text`, whose `first` character is no blank.
fn token_at(text: &str, first: char) -> Result<(Kind, usize)> {
    let is_of_word = |it: char| it.is_alphabetic() || it.is_ascii_digit() || "_$".contains(it);
    let digits = text.strip_prefix('.').unwrap_or(text);
    Ok(match first {
        '"' | '`' => (Kind::QuotedWord, length_of_quoted(text, first)?),
        '\'' => (Kind::Text, length_of_quoted(text, first)?),
        _ if digits.starts_with(|it: char| it.is_ascii_digit()) => {
            (Kind::Number, length_of_number(text))
        }
        _ if first.is_alphabetic() || first == '_' => (Kind::Word, length_while(text, is_of_word)),
        _ => {
            let long = LONG_SIGNS.iter().find(|&&sign| text.starts_with(sign));
            (Kind::Sign, long.map_or(first.len_utf8(), |it| it.len()))
        }
    })
}

pub fn tokens(text: &str) -> Result<Tokens<'_>> {
    let (mut found, mut start) = (Tokens::default(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        start += if first.is_whitespace() {
            first.len_utf8()
        } else if rest.starts_with("--") {
            let length = length_while(rest, |it| it != '\n' && it != '\r');
            found.line_comments.push(start..start + length);
            length
        } else if rest.starts_with("/*") {
            length_of_comment(rest)?
        } else {
            let (kind, length) = token_at(rest, first)?;
            let (text, place) = (&rest[..length], start..start + length);
            let text = if text == "!=" { "<>" } else { text };
            found.tokens.push(Token { kind, text, place });
            length
        };
    }
    Ok(found)
}

/// With one blank for each run of blanks and comments.
pub fn on_one_line(tokens: &[Token]) -> String {
    let (mut line, mut end) = (String::new(), None);
    for token in tokens {
        if end.is_some_and(|end| end < token.place.start) {
            line.push(' ');
        }
        line.push_str(token.text);
        end = Some(token.place.end);
    }
    line
}

/// The names that `text` may use, as they are spelt there, `with_functions` or without.
pub fn words(text: &str, with_functions: bool) -> Vec<String> {
    let tokens = tokens(text).unwrap_or_default().tokens;
    let is_used = |&(place, token): &(usize, &Token)| {
        let is_alias = place > 0 && tokens[place - 1].is("AS");
        let is_function = tokens.get(place + 1).is_some_and(|next| next.is("("));
        token.is_name() && !is_alias && (with_functions || !is_function)
    };
    let used = tokens.iter().enumerate().filter(is_used);
    used.map(|(_, token)| token.content()).collect()
}
