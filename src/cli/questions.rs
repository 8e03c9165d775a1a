//! The commands that print a table or a verdict: `count`, `list`, `export`, `fit` and `check`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::arguments::{Threads, count as at_most, formats};
use super::family::{FamilyArgs, bound};
use super::terminal::{Terminal, note};
use crate::expr::Grouping;
use crate::figures::chart::Chart;
use crate::figures::plot::{self, PlotFile, Plotted};
use crate::output::Format;
use crate::output::field::{Field, FieldType, Heading};
use crate::output::table::{Lines, TableWriter};
use crate::questions::check::{self, Check};
use crate::questions::count::{self, Asked, counts::Counts};
use crate::questions::export::Export;
use crate::questions::fit;
use crate::questions::list::List;
use crate::questions::listing::Layout;
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;
use crate::survey::store::Survey;

const OF_A_LISTING: &[&str] = &["text", "csv", "jsonl", "gap", "latex"];

#[derive(Args)]
pub struct PlotArg {
    /// Also draw a figure into FILE.svg, or FILE.tex for pgfplots. The first key or column is the
    /// horizontal axis
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl PlotArg {
    fn file(&self) -> Result<Option<PlotFile>> {
        self.plot.as_deref().map(PlotFile::new).transpose()
    }

    /// Makes and saves the chart, if one is asked for.
    fn draw(&self, chart: impl FnOnce() -> Result<Chart>) -> Result<()> {
        self.file()?.map_or(Ok(()), |file| file.save(&chart()?))
    }
}

#[derive(Args)]
pub struct Work {
    #[command(flatten)]
    pub threads: Threads,
    /// Print no progress
    #[arg(long)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct CountArgs {
    /// Give a count for each value of these integers or Booleans. `EXPR AS NAME` names a column
    #[arg(long, value_name = "EXPR[,EXPR…]", allow_hyphen_values = true)]
    by: Vec<String>,
    /// Add max(EXPR), min(EXPR), sum(EXPR) or avg(EXPR) to each count. An extreme comes with the
    /// least semigroup that attains it
    #[arg(long, value_name = "STATISTIC[ AS NAME][, …]")]
    stat: Vec<String>,
    /// Also give the least semigroup of each count, by (frobenius, embedding_dim, generators)
    #[arg(long)]
    least: bool,
    #[command(flatten)]
    plot: PlotArg,
    #[command(flatten)]
    pub work: Work,
    /// How to print the result
    #[arg(long, default_value = "text", value_parser = formats(&["text", "json", "csv", "latex"]))]
    format: Format,
    #[command(flatten)]
    family: FamilyArgs,
}

impl CountArgs {
    pub fn counts(&self, observer: &dyn Observer) -> Result<Counts> {
        let file = self.plot.file()?;
        let admit = |grouping: &Grouping| match file {
            Some(_) if grouping.keys.is_empty() => {
                refuse!("--plot needs a horizontal axis, so add --by")
            }
            _ => Ok(()),
        };
        let asked = Asked {
            by: &self.by,
            statistics: &self.stat,
            least: self.least,
        };
        count::count(&self.family.subject(observer)?, &asked, &admit, observer)
    }

    pub fn draw(&self, counts: &Counts) -> Result<()> {
        self.plot.draw(|| counts.chart())
    }

    pub fn run(&self, out: &mut dyn Write) -> Result<()> {
        let counts = self.counts(&Terminal::new(self.work.quiet))?;
        if self.format != Format::Text {
            counts.remarks().iter().for_each(note);
        }
        // Neither the table nor the figure is lost if the other fails.
        counts.write(self.format, out).and(self.draw(&counts))
    }
}

#[derive(Args)]
pub struct LayoutArgs {
    /// The columns to print. Each may be any expression
    #[arg(long, value_name = "EXPR[ AS NAME][, …]", allow_hyphen_values = true)]
    columns: Vec<String>,
    /// Sort by these. Ties go to the least semigroup, by (frobenius, embedding_dim, generators)
    #[arg(long, value_name = "EXPR[ DESC][, …]", allow_hyphen_values = true)]
    order_by: Vec<String>,
    /// Print only the first N rows. Without it, --order-by sorts at most 2,000,000
    #[arg(long, value_name = "N", value_parser = bound, allow_negative_numbers = true)]
    limit: Option<u64>,
}

impl LayoutArgs {
    fn layout(&self, format: Format) -> Layout {
        // A line break ends any comment.
        let whole = |pieces: &[String]| (!pieces.is_empty()).then(|| pieces.join("\n, "));
        Layout {
            columns: whole(&self.columns),
            order_by: whole(&self.order_by),
            limit: self.limit,
            is_for_gap: format == Format::Gap,
        }
    }
}

fn write_lines(writer: &mut TableWriter, lines: Vec<Vec<Field>>) -> Result<()> {
    lines.into_iter().try_for_each(|line| writer.row(line))?;
    writer.flush()
}

#[derive(Args)]
pub struct ListArgs {
    #[command(flatten)]
    layout: LayoutArgs,
    #[command(flatten)]
    plot: PlotArg,
    #[command(flatten)]
    pub work: Work,
    /// How to print the rows; gap is a list of lists of generators
    #[arg(long, default_value = "text", value_parser = formats(OF_A_LISTING))]
    format: Format,
    #[command(flatten)]
    family: FamilyArgs,
}

/// Takes the headings of a table, and some more of its lines.
type TableSink<'a> = &'a mut dyn FnMut(&[Heading], Vec<Vec<Field>>) -> Result<()>;

/// The columns of numbers after the first, which is the horizontal axis.
fn plotted(headings: &[Heading]) -> Result<Vec<Plotted>> {
    let is_number = |heading: &&Heading| heading.kind != FieldType::Semigroup;
    let plotted = Vec::from_iter(
        headings[1..]
            .iter()
            .filter(is_number)
            .map(|heading| Plotted::plain(&heading.name)),
    );
    if !is_number(&&headings[0]) || plotted.is_empty() {
        refuse!(
            "--plot draws the other columns against the first, so give two numbers or more, as in \
             --columns 'genus, cm_type'"
        );
    }
    Ok(plotted)
}

impl ListArgs {
    /// Sends the lines, with their headings, to `sink`. Then draws the figure if one is asked for.
    pub fn list(&self, sink: TableSink, observer: &dyn Observer) -> Result<()> {
        let list = List::new(
            self.family.subject(observer)?,
            &self.layout.layout(self.format),
            observer,
        )?;
        let mut table = Lines {
            headings: list.listing.headings(),
            lines: Vec::new(),
        };
        let figure = self
            .plot
            .file()?
            .map(|file| plotted(&table.headings).map(|plotted| (file, plotted)))
            .transpose()?;
        let mut take = |lines: Vec<Vec<Field>>| {
            if figure.is_some() {
                table.lines.extend_from_slice(&lines);
                plot::admit_points(table.lines.len())?;
            }
            sink(&table.headings, lines)
        };
        list.run(&mut take, observer)?;
        // The sink learns the headings even of a table with no lines.
        take(Vec::new())?;
        figure.map_or(Ok(()), |(file, plotted)| {
            file.save(&plot::chart(&table, 1, &plotted)?)
        })
    }

    pub fn run(&self, out: &mut dyn Write) -> Result<()> {
        let mut writer = TableWriter::new(Vec::new(), self.format, out);
        let mut print = |headings: &[Heading], lines| {
            writer.names = Heading::names(headings);
            write_lines(&mut writer, lines)
        };
        let listed = self.list(&mut print, &Terminal::new(self.work.quiet));
        writer.end(listed)
    }
}

#[derive(Args)]
pub struct ExportArgs {
    /// The folder of the survey
    dir: PathBuf,
    /// Print only the rows where this holds
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    filter: Option<String>,
    #[command(flatten)]
    layout: LayoutArgs,
    /// How to print the rows; gap is a list of lists of generators
    #[arg(long, default_value = "csv", value_parser = formats(OF_A_LISTING))]
    format: Format,
}

impl ExportArgs {
    pub fn run(&self, out: &mut dyn Write) -> Result<()> {
        let (survey, layout) = (Survey::open(&self.dir)?, self.layout.layout(self.format));
        let export = Export::new(
            &survey,
            self.filter.as_deref(),
            &layout,
            &Terminal::new(false),
        )?;
        let mut writer =
            TableWriter::new(Heading::names(&export.listing.headings()), self.format, out);
        let exported = export.run(&mut |lines| write_lines(&mut writer, lines));
        writer.end(exported)
    }
}

#[derive(Args)]
pub struct FitArgs {
    /// The integers or Booleans to find formulas for
    #[arg(value_name = "EXPR[, …]", allow_hyphen_values = true)]
    expr: String,
    #[command(flatten)]
    plot: PlotArg,
    #[command(flatten)]
    pub work: Work,
    /// How to print the result
    #[arg(long, default_value = "text", value_parser = formats(&["text", "json", "latex"]))]
    format: Format,
    #[command(flatten)]
    family: FamilyArgs,
}

impl FitArgs {
    pub fn fits(&self, observer: &dyn Observer) -> Result<fit::Fits> {
        // A name that no figure can have is refused before the work.
        self.plot.file()?;
        fit::fit(&self.family.subject(observer)?, &self.expr, observer)
    }

    pub fn draw(&self, fits: &fit::Fits) -> Result<()> {
        self.plot.draw(|| Ok(fits.chart()))
    }

    pub fn run(&self, answer: &mut bool, out: &mut dyn Write) -> Result<()> {
        let fits = self.fits(&Terminal::new(self.work.quiet))?;
        *answer = fits.are_all_found();
        // Neither the formulas nor the figure is lost if the other fails.
        fits.write(self.format, out).and(self.draw(&fits))
    }
}

#[derive(Args)]
pub struct CheckArgs {
    /// The folder of the survey
    dir: PathBuf,
    /// The statement to test
    #[arg(allow_hyphen_values = true)]
    expr: String,
    /// Test only the rows where this holds
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    filter: Option<String>,
    /// How many of the least counterexamples, and of the tightest cases, to list
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = at_most(10_000))]
    limit: usize,
    /// Also exit with 1 if the statement is undefined (NULL) for a row, or if no row was tested
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub threads: Threads,
    /// How to print the result
    #[arg(long, default_value = "text", value_parser = formats(&["text", "json", "csv"]))]
    format: Format,
}

impl CheckArgs {
    pub fn check(&self, observer: &dyn Observer) -> Result<Check> {
        check::check(
            &Survey::open(&self.dir)?,
            &self.expr,
            self.filter.as_deref(),
            self.limit,
            observer,
        )
    }

    pub fn run(&self, answer: &mut bool, out: &mut dyn Write) -> Result<()> {
        let terminal = Terminal::new(false);
        let check = self.check(&terminal)?;
        *answer = check.passes(self.strict);
        // Text has the other warnings in it.
        let warnings = if self.format == Format::Text {
            Vec::from_iter(check.untested())
        } else {
            check.warnings()
        };
        warnings.iter().for_each(|warning| terminal.warn(warning));
        match self.format {
            Format::Json => writeln!(out, "{}", check.json())?,
            Format::Csv => write!(out, "{}", check.csv())?,
            _ => write!(out, "{check}")?,
        }
        Ok(())
    }
}
