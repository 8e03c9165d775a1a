//! What to say when a folder holds another survey than the one that is asked for.

use std::path::{Path, PathBuf};

use super::request::Request;
use crate::source::Scope;
use crate::support::shell::{as_argument, shell};
use nsurvey_math::support::error::Error;

/// Folders beside `folder` that do not exist yet, and whose names add this `word` to its own.
pub fn free_folders(folder: &Path, word: &'static str) -> impl Iterator<Item = PathBuf> {
    let whole = if folder.file_name().is_some() {
        folder.into()
    } else {
        folder.canonicalize().unwrap_or_default()
    };
    let name = whole
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let suffixes = std::iter::once(String::new()).chain((2..).map(|n| format!("-{n}")));
    suffixes
        .map(move |suffix| whole.with_file_name(format!("{name}-{word}{suffix}")))
        .filter(|path| !path.exists())
}

/// How to survey just what `asked` has beyond `stored`, if it differs only in wider bounds.
fn rest(folder: &Path, stored: &Request, asked: &Request) -> Option<String> {
    let with_family = |family| Request {
        scope: Scope {
            family,
            ..asked.scope.clone()
        },
        ..asked.clone()
    };
    if with_family(stored.scope.family.clone()) != *stored
        || asked.scope.input.is_some()
        || asked.scope.sample.is_some()
    {
        return None;
    }
    let pieces = asked
        .scope
        .family
        .less(&stored.scope.family)
        .filter(|pieces| !pieces.is_empty())?;
    let mut text = String::from("\nTo survey just the rest, and then report on all of it:");
    let mut report = vec!["nsurvey".into(), "report".into(), as_argument(folder)];
    for (family, out) in pieces.into_iter().zip(free_folders(folder, "rest")) {
        text += &format!("\n  {}", with_family(family).command(&out));
        report.push(as_argument(&out));
    }
    Some(format!("{text}\n  {}", shell(report)))
}

pub fn refusal(folder: &Path, stored: &Request, asked: &Request) -> Error {
    let lines = |side: &str, lines: Vec<String>| {
        lines
            .iter()
            .map(|line| format!("\n  {side} {line}"))
            .collect::<String>()
    };
    Error::Input(format!(
        "{} holds a survey of a different request{}{}{}\nChoose another --out, or resume that \
         survey with:\n  {}",
        folder.display(),
        lines("stored:", stored.beyond(asked)),
        lines("asked: ", asked.beyond(stored)),
        rest(folder, stored, asked).unwrap_or_default(),
        stored.command(folder)
    ))
}
