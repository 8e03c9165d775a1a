//! In SQL, `--` starts a comment that runs to the end of the line. A user may have meant something
//! else by it.
//!
//! Only new text is tested here. The expressions of a stored survey keep the meaning that they had.

use std::ops::Range;

use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;

use super::parser::{self, Item};
use super::tokens::tokens;

fn line_comments(text: &str) -> Vec<Range<usize>> {
    tokens(text).unwrap_or_default().line_comments
}

/// Whether the text is valid with the dashes of a comment as two minus signs, and no blank says
/// that they are none.
fn may_be_minus(text: &str, comment: &Range<usize>, is_valid: &dyn Fn(&str) -> bool) -> bool {
    let (before, after) = (&text[..comment.start], &text[comment.start + 2..]);
    !after.starts_with(char::is_whitespace) && is_valid(&format!("{before} - -{after}"))
}

fn refuse_comment(comment: &str) -> Result<()> {
    refuse!(
        "`{comment}` is a comment, and would be left out, but it may be meant to count. Take the \
         comment away, or write two minus signs as `- -`; a range must be written out"
    )
}

/// Refuses a comment in one expression that may be part of it.
pub fn admit_in_expression(text: &str, is_valid: &dyn Fn(&str) -> bool) -> Result<()> {
    let doubtful = line_comments(text)
        .into_iter()
        .find(|comment| may_be_minus(text, comment, is_valid));
    doubtful.map_or(Ok(()), |comment| refuse_comment(&text[comment]))
}

/// Refuses a comment in a list that may hold a part of it, and warns of any other.
pub fn admit_in_list(
    text: &str,
    is_valid: &dyn Fn(&str) -> bool,
    observer: &dyn Observer,
) -> Result<()> {
    admit_in_expression(text, is_valid)?;
    for comment in line_comments(text).into_iter().map(|place| &text[place]) {
        let words = comment.trim_start_matches('-');
        let tails = words.match_indices(',').map(|(at, _)| &words[at + 1..]);
        if tails.chain([words]).take(100).any(is_valid) {
            return refuse_comment(comment);
        }
        observer.warn(&format_args!("`{comment}` is a comment, and is left out"));
    }
    Ok(())
}

/// Reads `EXPR [AS NAME], …` as the user has just written it.
pub fn typed_items(text: &str, observer: &dyn Observer) -> Result<Vec<Item>> {
    admit_in_list(text, &|text| parser::items(text).is_ok(), observer)?;
    parser::items(text).map_err(|error| error.at(parser::place(text)))
}
