//! What a chart of lines shows, in any language.

use super::axis::{Axis, Scale};

/// A point that rests on fewer semigroups than this is drawn hollow, on a faint line.
const FEW: f64 = 100.0;

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// How many semigroups it rests on, if it is a statistic.
    pub support: Option<f64>,
    /// The interval of `y`, if that is from a sample.
    pub band: Option<[f64; 2]>,
}

impl Point {
    pub fn plain(x: f64, y: f64) -> Self {
        Self {
            x,
            y,
            support: None,
            band: None,
        }
    }

    pub fn is_thin(&self) -> bool {
        self.support.is_some_and(|support| support < FEW)
    }
}

pub struct Curve {
    pub name: String,
    pub points: Vec<Point>,
    /// Whether it has only markers, or only a line.
    pub is_unjoined: bool,
    pub is_unmarked: bool,
}

impl Curve {
    pub fn new(name: &str, points: Vec<Point>) -> Self {
        Self {
            name: name.into(),
            points,
            is_unjoined: false,
            is_unmarked: false,
        }
    }
}

#[derive(Default)]
pub struct Chart {
    pub x_label: String,
    pub y_label: String,
    pub lines: Vec<Curve>,
    /// A value that the vertical axis must reach.
    pub y_reach: f64,
    /// Plots log₁₀ of positive values.
    pub logarithmic: bool,
    /// The same for the horizontal axis.
    pub logarithmic_x: bool,
    /// Leaves all points unjoined.
    pub scatter: bool,
    /// Named vertical lines.
    pub marks: Vec<(String, f64)>,
    /// What a reader must know besides, such as that it is from a sample.
    pub notes: Vec<String>,
}

impl Chart {
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.lines.iter().flat_map(|line| &line.points)
    }

    /// One line that the vertical axis names needs no legend.
    pub fn has_legend(&self) -> bool {
        !self.marks.is_empty() || self.lines.iter().any(|line| line.name != self.y_label)
    }

    /// The points of each line as the axes place them.
    pub fn placed(&self) -> Vec<Vec<Point>> {
        let scaled =
            |value: f64, is_logarithmic: bool| if is_logarithmic { value.log10() } else { value };
        let place = |&point: &Point| Point {
            x: scaled(point.x, self.logarithmic_x),
            y: scaled(point.y, self.logarithmic),
            ..point
        };
        let of_line = |line: &Curve| {
            line.points
                .iter()
                .map(place)
                .filter(|point| point.y.is_finite())
                .collect()
        };
        self.lines.iter().map(of_line).collect()
    }

    /// The horizontal and the vertical axis. The vertical one holds 0 if it is `from_zero`.
    pub(super) fn axes(&self, from_zero: bool) -> [Axis; 2] {
        let points = self.placed().concat();
        let across = Scale {
            is_horizontal: true,
            is_whole: points.iter().all(|point| point.x.fract() == 0.0),
            is_logarithmic: self.logarithmic_x,
        };
        let upward = Scale {
            is_horizontal: false,
            is_whole: points
                .iter()
                .all(|point| point.y.fract() == 0.0 && point.band.is_none()),
            is_logarithmic: self.logarithmic,
        };
        let xs = points
            .iter()
            .map(|point| point.x)
            .chain(self.marks.iter().map(|mark| mark.1));
        let ys = points
            .iter()
            .flat_map(|point| point.band.unwrap_or([point.y; 2]));
        let reached = [0.0, self.y_reach].into_iter().filter(|_| from_zero);
        [Axis::new(xs, across), Axis::new(ys.chain(reached), upward)]
    }

    /// The notes, and what its bands are.
    pub(super) fn all_notes(&self) -> Vec<String> {
        let has_bands = self.points().any(|point| point.band.is_some());
        let of_bands = has_bands.then(|| "Bars and bands are the 95% intervals of samples.".into());
        self.notes.iter().cloned().chain(of_bands).collect()
    }
}
