//! `--config`: a TOML file stands for flags, so both go through one parser.

use std::io::Read;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command};
use toml::Value;

use super::arguments::RunArgs;
use crate::error::{Error, OnFile, Result, refuse};
use crate::input;
use crate::text::suggestion;

const MAX_BYTES: u64 = 1 << 20;

/// Whether the flag `given` on the command line takes the place of `key` in the file.
fn overrides(given: &str, key: &str) -> bool {
    let bounds =
        |exact: &str, other: &str| [format!("max-{exact}"), format!("min-{exact}")].contains(&other.to_owned());
    let stores = |flag: &str| flag == "where" || flag == "no-rows";
    given == key || bounds(given, key) || bounds(key, given) || (stores(given) && stores(key))
}

/// The flags that `key = value` stands for.
fn spell(key: &str, value: &Value, is_switch: bool) -> Result<Vec<String>> {
    let is_list = ["with", "conjecture", "tally", "for", "input-column"].contains(&key);
    Ok(match value {
        Value::Boolean(on) if is_switch => on.then(|| format!("--{key}")).into_iter().collect(),
        _ if is_switch => refuse!("`{key}` must be true or false"),
        Value::Integer(number) => vec![format!("--{key}={number}")],
        Value::String(text) => vec![format!("--{key}={text}")],
        Value::Array(items) if is_list => {
            items.iter().map(|item| spell(key, item, false)).collect::<Result<Vec<_>>>()?.concat()
        }
        Value::Table(named) if ["conjecture", "tally"].contains(&key) && named.values().all(Value::is_str) => {
            named.iter().map(|(name, expr)| format!("--{key}={name}: {}", expr.as_str().unwrap_or_default())).collect()
        }
        other => refuse!("`{key}` cannot take a value of type {}", other.type_str()),
    })
}

/// The flags in the file at `path` that those `given` leave standing.
pub fn flags(path: &Path, given: &ArgMatches) -> Result<Vec<String>> {
    let mut text = String::new();
    let decoded = std::fs::File::open(path).and_then(input::decode::text);
    decoded.and_then(|file| file.take(MAX_BYTES).read_to_string(&mut text)).or_refuse("read", path)?;
    if text.len() as u64 == MAX_BYTES || text.contains(char::REPLACEMENT_CHARACTER) {
        refuse!("{} must be UTF-8 or UTF-16 text of under {MAX_BYTES} bytes", path.display());
    }
    let table: toml::Table = text.parse().or_refuse("understand", path)?;
    let command = RunArgs::augment_args(Command::new("run"));
    let known =
        || command.get_arguments().filter_map(|arg| Some((arg.get_long().filter(|&long| long != "config")?, arg)));
    let is_given = |arg: &clap::Arg| given.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine);
    let mut flags = Vec::new();
    for (written, value) in &table {
        let key =
            written.to_lowercase().replace('_', "-").replace("conjectures", "conjecture").replace("tallies", "tally");
        let Some((_, arg)) = known().find(|(long, _)| *long == key) else {
            refuse!("{}: unknown key `{written}`{}", path.display(), suggestion(&key, known().map(|(long, _)| long)));
        };
        let spelt = spell(&key, value, !arg.get_action().takes_values()).map_err(|error| error.at(path.display()))?;
        if !known().any(|(long, arg)| is_given(arg) && overrides(long, &key)) {
            flags.extend(spelt);
        }
    }
    // Parse them on their own first, so that a bad value is blamed on the file.
    let alone = command
        .clone()
        .no_binary_name(true)
        .try_get_matches_from(flags.iter().map(String::as_str).chain(["--config=-"]));
    alone.map_err(|error| {
        let message = error.to_string();
        Error::Input(message.lines().next().unwrap_or_default().trim_start_matches("error: ").into()).at(path.display())
    })?;
    Ok(flags)
}
