//! The commands about one semigroup: `show` and `glue`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::definitions::{DefinitionArgs, texts};
use super::family::{Spelling, bound};
use super::shared::With;
use super::terminal::{Terminal, note};
use crate::describe::{self, OwnFunction, PageFormat};
use crate::figures::plot::PlotFile;
use crate::output::files::save;
use crate::output::origin::Origin;
use crate::questions::list::named_columns;
use nsurvey_language::Vocabulary;
use nsurvey_lists::{Options, read_semigroup};
use nsurvey_math::support::error::{Result, refuse};

#[derive(Args)]
pub struct ShowArgs {
    /// The generators, such as 6,9,20 or '<6, 9, 20>' or '[4..7]'
    #[arg(required = true, allow_negative_numbers = true)]
    generators: Vec<String>,
    #[command(flatten)]
    spelling: Spelling,
    #[command(flatten)]
    with: With,
    /// Print only these, and compute nothing else. Each may be any expression
    #[arg(long, value_name = "EXPR[ AS NAME][, …]", allow_hyphen_values = true, conflicts_with_all = ["element", "full", "plot", "svg"])]
    columns: Vec<String>,
    #[command(flatten)]
    definitions: DefinitionArgs,
    /// Show the factorizations and complexes of this element
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    element: Option<i64>,
    /// Print every series and quasipolynomial, where one screen is the default. JSON and LaTeX
    /// always do
    #[arg(long)]
    full: bool,
    /// Also draw f − g, or with --element the labelled complex, into FILE.svg. For f − g, FILE.tex
    /// gives pgfplots
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The same in SVG, into a file of any name
    #[arg(long, value_name = "FILE", conflicts_with = "plot")]
    svg: Option<PathBuf>,
    #[arg(long, value_enum, default_value_t, help = "How to print the result")]
    format: PageFormat,
}

impl ShowArgs {
    pub fn run(&self, origin: &Origin, out: &mut dyn Write) -> Result<()> {
        let plot = self.plot.as_deref().map(PlotFile::new).transpose()?;
        let file = plot.or(self.svg.as_deref().map(PlotFile::svg));
        if self.element.is_some() && file.as_ref().is_some_and(|file| file.is_tex) {
            refuse!("a complex is drawn only in SVG, so give --plot FILE.svg");
        }
        let options = Options {
            takes_any_size: !self.columns.is_empty(),
            ..self.spelling.options()
        };
        let semigroup = read_semigroup(&self.generators.join(" "), &options)?;
        let terminal = Terminal::new(false);
        let definitions = self.definitions.read(&texts(&self.columns), &terminal)?;
        let (vocabulary, functions) = (
            Vocabulary::default().with(&definitions)?,
            self.with.functions(),
        );
        let own = functions
            .iter()
            .map(|name| OwnFunction::new(name, &vocabulary));
        let (own, extras) = (own.collect::<Result<Vec<_>>>()?, self.with.extras());
        if !self.columns.is_empty() {
            // A line break ends any comment.
            let columns = named_columns(&self.columns.join("\n, "), &vocabulary, &terminal)
                .map_err(|error| error.at("--columns"))?;
            return describe::columns(&semigroup, &columns, self.format, out);
        } else if !definitions.is_empty() && own.is_empty() {
            refuse!(
                "a definition is shown only by name, so add --columns, or --with for a function"
            );
        }
        let page = match self.element {
            Some(n) => describe::element(&semigroup, n, &extras, &own, file.is_some())?,
            None => describe::show(&semigroup, &extras, &own, file.is_some())?,
        };
        match (file, &page.svg) {
            (None, _) => {}
            (Some(file), Some(complex)) => save(&file.path, complex)?,
            (Some(_), None) if page.charts.is_empty() => note("No figure is drawn."),
            (Some(file), None) => file.save(&page.charts)?,
        }
        let refusal = page.refusal.clone();
        write!(
            out,
            "{}",
            page.render(self.format, !self.full && self.element.is_none(), origin)
        )?;
        refusal.map_or(Ok(()), Err)
    }
}

#[derive(Args)]
pub struct GlueArgs {
    /// The generators of S1
    #[arg(value_name = "GENERATORS")]
    first: String,
    /// The generators of S2
    #[arg(value_name = "GENERATORS")]
    second: String,
    /// What S1 and S2 are multiplied by
    #[arg(
        long,
        value_name = "D1,D2",
        required = true,
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    #[arg(value_parser = bound)]
    factors: Vec<u64>,
    #[arg(long, value_enum, default_value_t, help = "How to print the result")]
    format: PageFormat,
}

impl GlueArgs {
    pub fn run(&self, origin: &Origin, out: &mut dyn Write) -> Result<()> {
        let page = describe::glue([&self.first, &self.second], &self.factors)?;
        Ok(write!(out, "{}", page.render(self.format, false, origin))?)
    }
}
