//! Commands that a user can paste into a shell.

use nsurvey_math::support::text::joined;

/// A command line that a POSIX shell splits into exactly these words.
pub fn shell(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quoter = shlex::Quoter::new().allow_nul(true);
    joined(
        words
            .into_iter()
            .map(|word| quoter.quote(word.as_ref()).unwrap_or_default().into_owned()),
        " ",
    )
}

/// A path as a word of a command, which must not take it for a flag.
pub fn as_argument(path: &std::path::Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') {
        format!("./{text}")
    } else {
        text.into_owned()
    }
}
