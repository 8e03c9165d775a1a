//! The charts of a report.

use super::Figure;
use crate::columns::Function;
use crate::figures::bins::Bins;
use crate::figures::chart::{Chart, Curve, Point};
use crate::support::error::Result;
use crate::table::summary::{Cell, Extreme, Sum};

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

    fn figure(&self, name: &str, caption: &str, chart: Chart) -> Result<Figure> {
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
            ..chart
        }
        .svg()?;
        Ok(Figure {
            name: format!("{name}-by-{}", self.key),
            caption: format!("{caption}, by {}", self.name),
            svg,
        })
    }

    pub fn fewer(&self, functions: &[&Function]) -> Result<Figure> {
        let lines = functions
            .iter()
            .map(|f| self.share(f.name, f, Sum::Fewer))
            .collect();
        let chart = Chart {
            y_label: "% where χ̂ has fewer terms".into(),
            lines,
            y_reach: 100.0,
            ..Chart::default()
        };
        self.figure("fewer", "The share with fewer terms", chart)
    }

    pub fn signs(&self, f: &Function) -> Result<Figure> {
        let name = f.name;
        let outcomes = [
            ("χ̂ has fewer", Sum::Fewer),
            ("as many", Sum::Same),
            ("more terms", Sum::More),
        ];
        let lines = outcomes
            .map(|(label, sum)| self.share(label, f, sum))
            .into();
        let chart = Chart {
            y_label: format!("{name}: % of semigroups"),
            lines,
            y_reach: 100.0,
            ..Chart::default()
        };
        self.figure(
            &format!("{name}-sign"),
            "Fewer, as many or more terms",
            chart,
        )
    }

    pub fn ratios(&self, f: &Function) -> Result<Figure> {
        let name = f.name;
        let quantile = |(label, q)| {
            self.line(label, |cell| {
                cell.of(f).ratios.quantile(q).unwrap_or(0) as f64 / 100.0
            })
        };
        let lines: Vec<_> = [("median", 50), ("10th percentile", 10), ("90th", 90)]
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
            &format!("{name}-ratio"),
            "The size of the saving",
            Chart {
                y_label,
                lines,
                y_reach: 1.0,
                logarithmic,
                ..Chart::default()
            },
        )
    }

    pub fn harmonic(&self, functions: &[&Function]) -> Result<Figure> {
        let lines = functions
            .iter()
            .map(|f| self.share(f.name, f, Sum::Harmonic))
            .collect();
        self.figure(
            "harmonic",
            "The harmonic share",
            Chart {
                y_label: "% harmonic".into(),
                lines,
                y_reach: 100.0,
                ..Chart::default()
            },
        )
    }

    pub fn excess(&self, functions: &[&Function], largest: bool) -> Result<Figure> {
        let value = |cell: &Cell, f: &Function| match largest {
            true => cell.of(f).scores[Extreme::Excess] as f64,
            false => cell.of(f).sums[Sum::Excess] as f64 / cell.semigroups as f64,
        };
        let lines = functions
            .iter()
            .map(|f| self.line(f.name, |cell| value(cell, f)))
            .collect();
        let kind = if largest { "largest" } else { "mean" };
        let chart = Chart {
            y_label: format!("{kind} dissonance − F"),
            lines,
            ..Chart::default()
        };
        self.figure(
            &format!("{kind}-excess"),
            &format!("The {kind} distance past F"),
            chart,
        )
    }
}
