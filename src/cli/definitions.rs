//! The flags that give names to expressions.

use std::path::PathBuf;

use clap::Args;
use nsurvey_language::{Definition, Definitions};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::Observer;

use super::config::read_text;

#[derive(Args)]
pub struct DefinitionArgs {
    /// Give an expression a name, as 'NAME := EXPR' or 'NAME(x, …) := EXPR'. May be repeated
    #[arg(long, value_name = "NAME := EXPR", allow_hyphen_values = true)]
    define: Vec<String>,
    /// A file of such definitions, each ended by a semicolon. They come before those of --define
    #[arg(long, value_name = "FILE")]
    defs: Vec<PathBuf>,
    /// The functions of a Python caller. They come first.
    #[arg(skip)]
    pub functions: Vec<Definition>,
}

impl DefinitionArgs {
    /// With the aliases of the command's expressions, which are these `texts`.
    pub fn read(&self, texts: &[&str], observer: &dyn Observer) -> Result<Definitions> {
        let mut definitions = Definitions::default();
        self.functions
            .iter()
            .try_for_each(|it| definitions.add(it.clone()))?;
        for path in &self.defs {
            definitions.read(&read_text(path)?, Some(&path.to_string_lossy()), observer)?;
        }
        for text in &self.define {
            definitions
                .read(text, None, observer)
                .map_err(|error| error.at("--define"))?;
        }
        texts.iter().for_each(|text| definitions.add_aliases(text));
        Ok(definitions)
    }
}

/// The values of some flags.
pub fn texts<'a>(values: impl IntoIterator<Item = &'a String>) -> Vec<&'a str> {
    values.into_iter().map(String::as_str).collect()
}
