//! The lines that hold no entry: comments, titles and sentences.

use crate::doubt::Doubt;
use crate::item::Value;
use crate::lexer::{Lexer, Token};
use crate::words::{excerpt, is_spreadsheet_error};

/// Whether `text` has a number in brackets or two numbers in a row, as an entry does and prose does
/// not.
pub fn has_list(text: &str) -> bool {
    text.lines().any(|line| {
        let tokens = Lexer::new(line, 0)
            .filter(|token| !matches!(token, Token::Blank | Token::Separator(_) | Token::Quote(_)));
        let tokens: Vec<Token> = tokens.take(1000).collect();
        let is_number = |token: &Token| matches!(token, Token::Atom(Value::Number(_)));
        let leads = |token: &Token| {
            is_number(token)
                || matches!(
                    token,
                    Token::Open('[' | '{' | '<') | Token::Atom(Value::Dots(_))
                )
        };
        tokens
            .windows(2)
            .any(|pair| leads(&pair[0]) && is_number(&pair[1]))
    })
}

/// The text of a comment line. A `#` before a separator heads a column of row numbers.
pub fn comment(line: &str) -> Option<&str> {
    let text = ["#", "%", "//", "--"]
        .iter()
        .find_map(|mark| line.trim_start().strip_prefix(mark))?;
    (!text.starts_with([',', ';', '\t']) && !is_spreadsheet_error(line.trim_start()))
        .then(|| text.trim_start_matches(['#', '%']).trim())
}

/// The doubt about a row of a spreadsheet, such as one named `# 1`, whose first cell makes a comment
/// of the numbers in the others.
pub fn row_in_comment(line: &str) -> Option<Doubt> {
    let (_, others) = comment(line)?.split_once('\t')?;
    let numbers = others
        .split('\t')
        .filter(|cell| cell.trim().parse::<u64>().is_ok());
    (numbers.count() > 1 || has_list(others)).then(|| commented_row(line))
}

pub fn commented_row(row: &str) -> Doubt {
    let other = format!(
        "`{}` starts as a comment does, but may be a row with a name; if it is, start the name with a letter",
        excerpt(row)
    );
    Doubt::of_meaning(other, "pass over it")
}

/// Whether `line` is words, as a title or a header is, and no entry or part of one.
pub fn is_prose(line: &str) -> bool {
    let start = line.trim_start_matches([' ', ',', ';', '\t', '"', '|', '#']);
    let has_call = || line.contains("emigroup(") || line.contains(":=");
    let starts_with_word = start.starts_with(|c: char| c.is_alphabetic() && c != 'ℕ');
    let is_unclosed =
        || line.matches(['(', '[', '{']).count() != line.matches([')', ']', '}']).count();
    starts_with_word
        && !has_call()
        && !is_unclosed()
        && !has_list(line)
        && !is_spreadsheet_error(line.trim_start())
}

/// Whether `line`, among entries, is a sentence. One word could be an entry gone wrong, and so
/// could GAP's `Numerical semigroup with 3 generators`. A line with a label is read for what that
/// says.
pub fn is_sentence(line: &str) -> bool {
    let words = || {
        line.split_whitespace()
            .filter(|word| word.starts_with(char::is_alphabetic))
    };
    line.trim_start().starts_with(char::is_alphabetic)
        && !line.contains([':', '='])
        && words().count() > 1
        && !line.contains("umerical semigroup with")
        && is_prose(line)
}
