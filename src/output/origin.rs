//! The version and the command that made an answer.

use std::ffi::OsString;
use std::fmt;

use serde_json::json;

use crate::support::shell::shell;

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub struct Origin {
    command: String,
}

impl Origin {
    /// From the `words` of a command line. `--threads` and `--quiet` are left out, so that one question
    /// has one answer on every machine.
    pub fn of(words: &[OsString]) -> Self {
        let mut words = words.iter().skip(1).map(|word| word.to_string_lossy());
        let mut kept = vec!["nsurvey".into()];
        while let Some(word) = words.next() {
            match &*word {
                "--" => kept.extend([word].into_iter().chain(words.by_ref())),
                "--threads" => drop(words.next()),
                "--quiet" => {}
                _ if word.starts_with("--threads=") => {}
                _ => kept.push(word),
            }
        }
        Self {
            command: shell(kept),
        }
    }

    /// A JSON `object` that is not a row, with the keys `nsurvey` and `command` after its own. It is
    /// taken as text, as its integers may be of any size.
    pub fn added_to(&self, object: impl fmt::Display) -> String {
        with_entry(with_version(object), "command", &self.command)
    }
}

/// For an object that has a `command` of its own.
pub fn with_version(object: impl fmt::Display) -> String {
    with_entry(object.to_string(), "nsurvey", VERSION)
}

fn with_entry(mut object: String, key: &str, value: &str) -> String {
    object.pop();
    format!("{object},{}:{}}}", json!(key), json!(value))
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "nsurvey {VERSION}, with the command: {}", self.command)
    }
}
