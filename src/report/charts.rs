//! The charts of a report.

use std::sync::Arc;

use super::{Block, Figure};
use crate::figures::bins::Bins;
use crate::figures::chart::{Chart, Curve, Point};
use crate::table::summary::{Cell, Extreme, Function, Sum};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::joined;

/// A chart, or a sentence if it would show nothing but flat lines.
pub enum Shown {
    Drawn(Figure),
    Said(String),
}

/// The sentences, each once, and then the figures side by side.
pub fn drawn_or_said(all: impl IntoIterator<Item = Result<Shown>>) -> Result<Vec<Block>> {
    let (mut sentences, mut figures) = (Vec::new(), Vec::new());
    for shown in all {
        match shown? {
            Shown::Drawn(figure) => figures.push(figure),
            Shown::Said(sentence) if sentences.contains(&sentence) => {}
            Shown::Said(sentence) => sentences.push(sentence),
        }
    }
    Ok(sentences
        .into_iter()
        .map(Block::Text)
        .chain((!figures.is_empty()).then_some(Block::Figures(figures)))
        .collect())
}

/// What a figure says of itself, as it may be shown without its report.
pub fn sample_notes(is_sample: bool) -> Vec<String> {
    Vec::from_iter(
        is_sample.then(|| "SAMPLE: this rests on draws, not on the whole family.".into()),
    )
}

/// The name of a function, with only the letters that need no escaping in a link.
fn in_file_name(name: &str) -> String {
    let spelt = |letter: char| match letter {
        '_' | '0'..='9' | 'a'..='z' | 'A'..='Z' => letter.to_string(),
        _ => format!("-{:x}-", u32::from(letter)),
    };
    name.chars().map(spelt).collect()
}

/// Whether every point of `curve` is at this height.
fn stays_at(curve: &Curve, height: f64) -> bool {
    curve
        .points
        .iter()
        .all(|point| point.y == height || point.y.is_nan())
}

/// Totals along one quantity.
pub struct Axis {
    /// For the names of files.
    pub key: String,
    pub name: String,
    /// Ascending. Each has its label, its place and its total.
    pub runs: Vec<(String, f64, Cell)>,
    /// Whether a wide range gets a logarithmic scale.
    pub may_compress: bool,
}

impl Axis {
    pub fn new(key: &str, name: &str, bins: &Bins<Cell>) -> Self {
        let runs = bins
            .iter()
            .map(|(label, x, cell)| (label, x, cell.clone()))
            .collect();
        Self {
            key: key.into(),
            name: name.into(),
            runs,
            may_compress: false,
        }
    }

    fn line(&self, name: &str, value: impl Fn(&Cell) -> f64) -> Curve {
        let point = |(_, x, cell): &(String, f64, Cell)| {
            let y = if cell.semigroups > 0 {
                value(cell)
            } else {
                f64::NAN
            };
            Point {
                x: *x,
                y,
                support: Some(cell.semigroups as f64),
                band: None,
            }
        };
        Curve::new(name, self.runs.iter().map(point).collect())
    }

    fn share(&self, name: &str, f: &Function, sum: Sum) -> Curve {
        let mut line = self.line(name, |cell| {
            100.0 * cell.of(f).sums[sum] as f64 / cell.semigroups as f64
        });
        for (point, (_, _, cell)) in line.points.iter_mut().zip(&self.runs) {
            point.band = cell
                .basis()
                .interval(cell.of(f).sums[sum])
                .map(|ends| ends.map(|end| 100.0 * end));
        }
        line
    }

    fn figure(&self, name: &str, caption: &str, chart: Chart) -> Result<Shown> {
        let is_wide = self
            .runs
            .first()
            .zip(self.runs.last())
            .is_some_and(|(first, last)| last.1 >= 100.0 * first.1);
        let logarithmic_x = self.may_compress && is_wide;
        let x_label = format!("{}{}", self.name, if logarithmic_x { " (log)" } else { "" });
        let svg = Chart {
            x_label,
            logarithmic_x,
            notes: sample_notes(self.runs.iter().any(|run| run.2.is_sample)),
            ..chart
        }
        .svg()?;
        let (name, caption) = (
            format!("{name}-by-{}", self.key),
            format!("{caption}, by {}", self.name),
        );
        Ok(Shown::Drawn(Figure { name, caption, svg }))
    }

    /// A chart of shares. If each is 0 or 100% throughout, `say` gets the names of those at 100%
    /// and of those at 0.
    fn shares(
        &self,
        name: &str,
        caption: &str,
        y_label: String,
        lines: Vec<Curve>,
        say: impl Fn(&str, &str) -> String,
    ) -> Result<Shown> {
        if lines
            .iter()
            .all(|line| stays_at(line, 0.0) || stays_at(line, 100.0))
        {
            let names = |height| {
                joined(
                    lines
                        .iter()
                        .filter(|line| stays_at(line, height))
                        .map(|line| &line.name),
                    ", ",
                )
            };
            return Ok(Shown::Said(say(&names(100.0), &names(0.0))));
        }
        self.figure(
            name,
            caption,
            Chart {
                y_label,
                lines,
                y_reach: 100.0,
                ..Chart::default()
            },
        )
    }

    /// What is one of the semigroups here.
    fn each(&self) -> &'static str {
        if self.runs.iter().any(|(_, _, cell)| cell.is_sample) {
            "semigroup surveyed or drawn"
        } else {
            "semigroup surveyed"
        }
    }

    /// The share of each function with some `property`.
    fn of_functions(
        &self,
        name: &str,
        caption: &str,
        property: &str,
        sum: Sum,
        functions: &[Arc<Function>],
    ) -> Result<Shown> {
        let say = |always: &str, never: &str| {
            let sentence = |quantifier: &str, names: &str| {
                (!names.is_empty())
                    .then(|| format!("{quantifier} {} {property} for {names}.", self.each()))
            };
            joined(
                sentence("Every", always)
                    .into_iter()
                    .chain(sentence("No", never)),
                " ",
            )
        };
        let lines = functions
            .iter()
            .map(|f| self.share(&f.name, f, sum))
            .collect();
        self.shares(name, caption, "% of semigroups".into(), lines, say)
    }

    pub fn fewer(&self, functions: &[Arc<Function>]) -> Result<Shown> {
        let caption = "The share in which χ̂ has fewer terms than χ";
        self.of_functions(
            "fewer",
            caption,
            "has fewer terms in χ̂ than in χ",
            Sum::Fewer,
            functions,
        )
    }

    pub fn harmonic(&self, functions: &[Arc<Function>]) -> Result<Shown> {
        self.of_functions(
            "harmonic",
            "The share that is harmonic",
            "is harmonic",
            Sum::Harmonic,
            functions,
        )
    }

    pub fn signs(&self, f: &Function) -> Result<Shown> {
        let outcomes = [
            ("fewer", Sum::Fewer),
            ("as many", Sum::Same),
            ("more", Sum::More),
        ];
        let lines = outcomes
            .map(|(label, sum)| self.share(label, f, sum))
            .into();
        let say = |always: &str, _: &str| {
            format!(
                "In every {}, χ̂ has {always} terms {} χ.",
                self.each(),
                if always == "as many" { "as" } else { "than" }
            )
        };
        let caption = "The shares in which χ̂ has fewer terms than χ, as many, or more";
        self.shares(
            &format!("{}-sign", in_file_name(&f.name)),
            caption,
            format!("{}: % of semigroups", f.name),
            lines,
            say,
        )
    }

    pub fn ratios(&self, f: &Function) -> Result<Shown> {
        let name = &f.name;
        let quantile = |(label, q)| {
            self.line(label, |cell| {
                cell.of(f)
                    .ratios
                    .quantile(q)
                    .map_or(f64::NAN, |it| it as f64 / 100.0)
            })
        };
        let lines: Vec<_> = [
            ("median", 50),
            ("10th percentile", 10),
            ("90th percentile", 90),
        ]
        .map(quantile)
        .into();
        let logarithmic = lines
            .iter()
            .flat_map(|line| &line.points)
            .any(|point| point.y > 10.0);
        let y_label = format!(
            "{name}: χ̂ terms / χ terms{}",
            if logarithmic { " (log)" } else { "" }
        );
        self.figure(
            &format!("{}-ratio", in_file_name(name)),
            "The ratio of the terms of χ̂ to those of χ",
            Chart {
                y_label,
                lines,
                y_reach: 1.0,
                logarithmic,
                ..Chart::default()
            },
        )
    }

    pub fn excess(&self, functions: &[Arc<Function>], largest: bool) -> Result<Shown> {
        let value = |cell: &Cell, f: &Function| match largest {
            true => cell.of(f).scores[Extreme::Excess] as f64,
            false => {
                cell.of(f).sums[Sum::Excess] as f64
                    / cell.of(f).counted_in(Sum::Excess, cell.semigroups) as f64
            }
        };
        let lines = functions
            .iter()
            .map(|f| self.line(&f.name, |cell| value(cell, f)))
            .collect();
        if self
            .runs
            .iter()
            .all(|(_, _, cell)| functions.iter().all(|f| cell.of(f).sums[Sum::Late] == 0))
        {
            return Ok(Shown::Said(
                "No dissonance point lies past the Frobenius number.".into(),
            ));
        }
        let kind = if largest { "largest" } else { "mean" };
        let chart = Chart {
            y_label: format!("{kind} dissonance − F"),
            lines,
            ..Chart::default()
        };
        self.figure(
            &format!("{kind}-excess"),
            &format!("The {kind} distance from F to the dissonance point"),
            chart,
        )
    }
}
