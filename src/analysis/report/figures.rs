//! The charts of a report.

use super::Figure;
use crate::analysis::bins::Bins;
use crate::analysis::chart::{Chart, Line, Point};
use crate::columns::Function;
use crate::error::Result;
use crate::table::summary::{Best, Cell, Sum};

/// The survey's totals along one quantity.
pub struct Axis {
    pub key: &'static str,
    pub name: &'static str,
    pub bins: Bins<Cell>,
}

impl Axis {
    fn line(&self, name: &str, value: impl Fn(&Cell) -> f64) -> Line {
        let point =
            |(_, x, cell): (String, f64, &Cell)| Point { x, y: value(cell), support: Some(cell.semigroups as f64) };
        Line { name: name.into(), points: self.bins.iter().map(point).collect() }
    }

    fn share(&self, name: &str, f: &Function, sum: Sum) -> Line {
        self.line(name, |cell| 100.0 * cell.of(f).sums[sum] as f64 / cell.semigroups as f64)
    }

    fn figure(&self, name: &str, caption: &str, chart: Chart) -> Result<Figure> {
        let svg = Chart { x_label: self.name.into(), ..chart }.svg()?;
        Ok(Figure { name: format!("{name}-by-{}", self.key), caption: format!("{caption}, by {}", self.name), svg })
    }

    pub fn signs(&self, f: &Function) -> Result<Figure> {
        let name = f.name;
        let outcomes = [("χ̂ has fewer", Sum::Fewer), ("as many", Sum::Same), ("more terms", Sum::More)];
        let lines = outcomes.map(|(label, sum)| self.share(label, f, sum)).into();
        let chart = Chart { y_label: format!("{name}: % of semigroups"), lines, y_reach: 100.0, ..Chart::default() };
        self.figure(&format!("{name}-sign"), "Fewer, as many or more terms", chart)
    }

    pub fn ratios(&self, f: &Function) -> Result<Figure> {
        let name = f.name;
        let quantile = |(label, q)| self.line(label, |cell| cell.of(f).ratios.quantile(q).unwrap_or(0) as f64 / 100.0);
        let lines: Vec<_> = [("median", 50), ("10th percentile", 10), ("90th", 90)].map(quantile).into();
        let logarithmic = lines.iter().flat_map(|line| &line.points).any(|point| point.y > 10.0);
        let y_label = format!("{name}: χ̂ terms / χ terms{}", if logarithmic { " (log)" } else { "" });
        self.figure(
            &format!("{name}-ratio"),
            "The size of the saving",
            Chart { y_label, lines, y_reach: 1.0, logarithmic, ..Chart::default() },
        )
    }

    pub fn harmonic(&self, functions: &[&Function]) -> Result<Figure> {
        let lines = functions.iter().map(|f| self.share(f.name, f, Sum::Harmonic)).collect();
        self.figure(
            "harmonic",
            "The harmonic share",
            Chart { y_label: "% harmonic".into(), lines, y_reach: 100.0, ..Chart::default() },
        )
    }

    pub fn excess(&self, functions: &[&Function], largest: bool) -> Result<Figure> {
        let value = |cell: &Cell, f: &Function| match largest {
            true => cell.of(f).scores[Best::Excess] as f64,
            false => cell.of(f).sums[Sum::Excess] as f64 / cell.semigroups as f64,
        };
        let lines = functions.iter().map(|f| self.line(f.name, |cell| value(cell, f))).collect();
        let kind = if largest { "largest" } else { "mean" };
        let chart = Chart { y_label: format!("{kind} dissonance − F"), lines, ..Chart::default() };
        self.figure(&format!("{kind}-excess"), &format!("The {kind} distance past F"), chart)
    }
}
