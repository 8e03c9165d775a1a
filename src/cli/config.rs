//! The keys of a `--config` file and the keywords of Python stand for flags, so all go through one
//! parser.

use std::io::Read;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command};
use toml::Value;

use super::surveys::RunArgs;
use crate::survey::conjecture::Conjecture;
use nsurvey_lists as lists;
use nsurvey_math::support::error::{Error, OnFile, Result, refuse};
use nsurvey_math::support::text::{joined, suggestion};

const MAX_BYTES: u64 = 1 << 20;

/// Whether the flag `given` on the command line takes the place of `key` in the file.
fn overrides(given: &str, key: &str) -> bool {
    let bounds = |exact: &str, other: &str| {
        [format!("max-{exact}"), format!("min-{exact}")].contains(&other.to_owned())
    };
    let stores = |flag: &str| flag == "where" || flag == "no-rows";
    given == key || bounds(given, key) || bounds(key, given) || (stores(given) && stores(key))
}

fn long(arg: &Arg) -> &str {
    arg.get_long().unwrap_or_default()
}

/// The one of `known` that a key stands for.
pub fn find<'a>(written: &str, known: &[&'a Arg]) -> Result<&'a Arg> {
    let key = written
        .to_lowercase()
        .replace('_', "-")
        .replace("conjectures", "conjecture")
        .replace("tallies", "tally");
    match known.iter().find(|arg| long(arg) == key) {
        Some(arg) => Ok(arg),
        None => refuse!(
            "unknown key `{written}`{}",
            suggestion(&key, known.iter().map(|arg| long(arg)))
        ),
    }
}

/// The flags that give `arg` this value.
pub fn spell(arg: &Arg, value: &Value) -> Result<Vec<String>> {
    let (key, is_switch) = (long(arg), !arg.get_action().takes_values());
    let is_list = matches!(arg.get_action(), ArgAction::Append);
    Ok(match value {
        Value::Boolean(on) if is_switch => on.then(|| format!("--{key}")).into_iter().collect(),
        _ if is_switch => refuse!("`{key}` must be true or false"),
        Value::Integer(number) => vec![format!("--{key}={number}")],
        Value::String(text) => vec![format!("--{key}={text}")],
        Value::Array(items) if is_list => items
            .iter()
            .map(|item| spell(arg, item))
            .collect::<Result<Vec<_>>>()?
            .concat(),
        Value::Table(named)
            if ["conjecture", "tally", "define"].contains(&key)
                && named.values().all(Value::is_str) =>
        {
            let flag = |(name, text): (&String, &Value)| {
                let text = text.as_str().unwrap_or_default();
                match key {
                    "tally" if name.contains(':') => {
                        refuse!("the name of the tally `{name}` cannot have a colon")
                    }
                    "define" => Ok(format!("--define={name} := {text}")),
                    "tally" => Ok(format!("--tally={name}: {text}")),
                    _ => Ok(format!("--conjecture={}", Conjecture::new(name, text)?)),
                }
            };
            named.iter().map(flag).collect::<Result<_>>()?
        }
        other => refuse!("`{key}` cannot take a value of type {}", other.type_str()),
    })
}

/// What the parser objects to, without its advice on usage.
pub fn objection(error: clap::Error) -> Error {
    let message = error.to_string();
    let lines = message
        .trim_start_matches("error: ")
        .lines()
        .take_while(|line| !line.is_empty());
    Error::Input(joined(lines.map(str::trim), " "))
}

/// The text of a file of settings or of definitions.
pub fn read_text(path: &Path) -> Result<String> {
    let mut text = String::new();
    let decoded = std::fs::File::open(path).map(lists::decode::text);
    decoded
        .and_then(|file| file.take(MAX_BYTES).read_to_string(&mut text))
        .or_refuse("read", path)?;
    if text.len() as u64 == MAX_BYTES || text.contains([char::REPLACEMENT_CHARACTER, '\0']) {
        refuse!(
            "{} must be text of under {MAX_BYTES} bytes, in UTF-8 or in UTF-16 with a byte-order mark",
            path.display()
        );
    }
    Ok(text)
}

/// The flags in the file at `path` that those `given` leave standing.
pub fn flags(path: &Path, given: &ArgMatches) -> Result<Vec<String>> {
    let table: toml::Table = read_text(path)?.parse().or_refuse("understand", path)?;
    let command = RunArgs::augment_args(Command::new("run"));
    let known: Vec<&Arg> = command
        .get_arguments()
        .filter(|arg| long(arg) != "config")
        .collect();
    let is_given =
        |arg: &Arg| given.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine);
    let mut flags = Vec::new();
    for (written, value) in &table {
        let arg = find(written, &known).map_err(|error| error.at(path.display()))?;
        let spelt = spell(arg, value).map_err(|error| error.at(path.display()))?;
        if !known
            .iter()
            .any(|other| is_given(other) && overrides(long(other), long(arg)))
        {
            flags.extend(spelt);
        }
    }
    // Parse them on their own first, so that a bad value is blamed on the file.
    let alone = command
        .clone()
        .no_binary_name(true)
        .try_get_matches_from(flags.iter().map(String::as_str).chain(["--config=-"]));
    alone.map_err(|error| objection(error).at(path.display()))?;
    Ok(flags)
}
