//! What a chart of lines shows, in any language.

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
}

impl Chart {
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.lines.iter().flat_map(|line| &line.points)
    }

    /// One line that the vertical axis names needs no legend.
    pub fn has_legend(&self) -> bool {
        !self.marks.is_empty() || self.lines.iter().any(|line| line.name != self.y_label)
    }

    /// The integers of the horizontal axis, if every point stands on one and they are few.
    pub fn few_whole_xs(&self) -> Option<std::ops::RangeInclusive<i64>> {
        let xs: Vec<i64> = self
            .points()
            .map(|point| (point.x.fract() == 0.0).then_some(point.x as i64))
            .collect::<Option<_>>()?;
        let (&least, &largest) = xs.iter().min().zip(xs.iter().max())?;
        (largest.abs_diff(least) < 8).then_some(least..=largest)
    }
}
