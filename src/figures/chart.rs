//! Charts as SVG text.

use std::collections::BTreeSet;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::support::error::{Error, Result};

/// From Okabe and Ito's palette for colour-blind readers. Each series has its own marker too.
pub const COLOURS: [RGBColor; 4] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
];
pub const FONT: (&str, i32) = ("sans-serif", 19);
pub const SIZE: (u32, u32) = (520, 380);

/// A point that rests on fewer semigroups than this is drawn hollow, on a faint line.
const FEW: f64 = 100.0;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Runs `draw` on a white canvas.
pub fn svg(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> Result<String> {
    let mut text = String::new();
    let canvas = SVGBackend::with_string(&mut text, size).into_drawing_area();
    let drawn = canvas
        .fill(&WHITE)
        .and_then(|()| draw(&canvas))
        .and_then(|()| canvas.present());
    drop(canvas);
    drawn.map_err(|error| Error::Failure(format!("cannot draw a chart: {error}")))?;
    Ok(text)
}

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
    fn is_thin(&self) -> bool {
        self.support.is_some_and(|support| support < FEW)
    }

    /// The radius of its marker, which grows by a pixel for each factor of 100.
    fn size(&self) -> i32 {
        self.support.map_or(3, |support| {
            (2 + (support.log10() / 2.0) as i32).clamp(3, 7)
        })
    }
}

pub struct Curve {
    pub name: String,
    pub points: Vec<Point>,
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
    /// Leaves the points unjoined.
    pub scatter: bool,
    /// Named vertical lines.
    pub marks: Vec<(String, f64)>,
}

fn marker(canvas: &Canvas, series: usize, (x, y): (i32, i32), size: i32, is_hollow: bool) -> Drawn {
    let colour = COLOURS[series % COLOURS.len()];
    let shape = |size: i32, style: ShapeStyle| match series % 4 {
        0 => canvas.draw(&Circle::new((x, y), size, style)),
        1 => canvas.draw(&Rectangle::new(
            [(x - size, y - size), (x + size, y + size)],
            style,
        )),
        2 => canvas.draw(&TriangleMarker::new((x, y), 3 * size / 2 + 1, style)),
        _ => canvas.draw(&Polygon::new(
            [
                (x - size - 1, y),
                (x, y - size - 1),
                (x + size + 1, y),
                (x, y + size + 1),
            ],
            style,
        )),
    };
    shape(size, colour.filled())?;
    if is_hollow {
        shape(size - 1, WHITE.filled())
    } else {
        Ok(())
    }
}

/// `2.5M`.
pub fn tick(value: f64) -> String {
    let scales: [(f64, &str); 4] = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (unit, suffix) = scales
        .into_iter()
        .find(|scale| value.abs() >= scale.0.max(1e4))
        .unwrap_or((1.0, ""));
    format!("{}{suffix}", (value / unit * 100.0).round() / 100.0 + 0.0)
}

/// The range of `values`, at least `least` long, with a little room at both ends.
fn padded(values: impl Iterator<Item = f64>, least: f64) -> std::ops::Range<f64> {
    let (low, high) = values
        .fold(None, |ends: Option<(f64, f64)>, v| {
            Some(ends.map_or((v, v), |e| (e.0.min(v), e.1.max(v))))
        })
        .unwrap_or((0.0, 1.0));
    let room = 0.03 * (high - low).max(least);
    low - room..high.max(low + least) + room
}

impl Chart {
    pub fn svg(&self) -> Result<String> {
        svg(SIZE, |canvas| self.draw(canvas))
    }

    /// Draws the legend above the plot, where it hides nothing. Returns its height.
    fn legend(
        &self,
        canvas: &Canvas,
    ) -> std::result::Result<i32, DrawingAreaErrorKind<std::io::Error>> {
        let (mut x, mut y) = (20, 16);
        let names = self
            .lines
            .iter()
            .map(|line| &line.name)
            .chain(self.marks.iter().map(|mark| &mark.0));
        for (index, name) in names.enumerate() {
            let width = 32 + 9 * name.chars().count() as i32;
            if x + width > SIZE.0 as i32 && x > 20 {
                (x, y) = (20, y + 22);
            }
            if index < self.lines.len() {
                marker(canvas, index, (x, y), 5, false)?;
            } else {
                canvas.draw(&PathElement::new(
                    [(x, y - 8), (x, y + 8)],
                    self.mark_style(index - self.lines.len()),
                ))?;
            }
            canvas.draw(&Text::new(name.as_str(), (x + 12, y - 7), FONT))?;
            x += width;
        }
        let points = || self.lines.iter().flat_map(|line| &line.points);
        if points().any(|point| point.support.is_some()) {
            y += 20;
            let hollow = if points().any(Point::is_thin) {
                format!("; hollow ones, on under {FEW}")
            } else {
                String::new()
            };
            canvas.draw(&Text::new(
                format!("Larger points rest on more semigroups{hollow}"),
                (14, y - 6),
                (FONT.0, 15),
            ))?;
        }
        if points().any(|point| point.band.is_some()) {
            y += 18;
            canvas.draw(&Text::new(
                "Bars and bands are the 95% intervals of samples",
                (14, y - 6),
                (FONT.0, 15),
            ))?;
        }
        Ok(y + 18)
    }

    fn mark_style(&self, index: usize) -> ShapeStyle {
        if index == 0 {
            RGBColor(170, 170, 170).stroke_width(6)
        } else {
            BLACK.stroke_width(1)
        }
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        let height = |y: f64| if self.logarithmic { y.log10() } else { y };
        let across = |x: f64| if self.logarithmic_x { x.log10() } else { x };
        let shown = |line: &Curve| -> Vec<Point> {
            line.points
                .iter()
                .map(|&point| Point {
                    x: across(point.x),
                    y: height(point.y),
                    ..point
                })
                .filter(|p| p.y.is_finite())
                .collect()
        };
        let lines: Vec<_> = self.lines.iter().map(shown).collect();
        let xs = padded(
            lines
                .iter()
                .flatten()
                .map(|p| p.x)
                .chain(self.marks.iter().map(|mark| mark.1)),
            2.0,
        );
        let ys = padded(
            lines
                .iter()
                .flatten()
                .map(|p| p.y)
                .chain([0.0, self.y_reach]),
            1.0,
        );
        let mut chart = ChartBuilder::on(canvas)
            .margin_top(self.legend(canvas)?)
            .margin_right(24)
            .margin_left(6)
            .x_label_area_size(50)
            .y_label_area_size(72)
            .build_cartesian_2d(xs.clone(), ys.clone())?;
        let whole =
            |range: &std::ops::Range<f64>| ((range.end - range.start) as usize + 1).clamp(2, 7);
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .label_style(FONT)
            .axis_desc_style(FONT)
            .x_labels(whole(&xs))
            .y_labels(if self.logarithmic || self.scatter {
                whole(&ys)
            } else {
                7
            })
            .x_label_formatter(&|&x| tick(if self.logarithmic_x { 10f64.powf(x) } else { x }))
            .y_label_formatter(&|&y| tick(if self.logarithmic { 10f64.powf(y) } else { y }))
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .draw()?;
        for (index, &(_, x)) in self.marks.iter().enumerate() {
            chart.draw_series(LineSeries::new(
                [(x, ys.start), (x, ys.end)],
                self.mark_style(index),
            ))?;
        }
        let (left, top) = canvas.get_base_pixel();
        let pixel = |x: f64, y: f64| {
            let (x, y) = chart.backend_coord(&(x, y));
            (x - left, y - top)
        };
        lines
            .iter()
            .enumerate()
            .try_for_each(|(index, points)| self.draw_line(canvas, index, points, &pixel))
    }

    /// Later lines are thinner and markers are staggered, so lines that coincide all show.
    fn draw_line(
        &self,
        canvas: &Canvas,
        index: usize,
        points: &[Point],
        pixel: &dyn Fn(f64, f64) -> (i32, i32),
    ) -> Drawn {
        let (colour, place) = (COLOURS[index % COLOURS.len()], |point: &Point| {
            pixel(point.x, point.y)
        });
        let path = |points: &[Point], style| {
            canvas.draw(&PathElement::new(
                points.iter().map(place).collect::<Vec<_>>(),
                style,
            ))
        };
        for run in points.split(|point| point.band.is_none()) {
            let edge = |end: usize| {
                run.iter()
                    .filter_map(move |point| Some(pixel(point.x, point.band?[end])))
            };
            edge(0).zip(edge(1)).try_for_each(|(low, high)| {
                canvas.draw(&PathElement::new([low, high], colour.mix(0.6)))
            })?;
            if run.len() > 1 {
                canvas.draw(&Polygon::new(
                    edge(0).chain(edge(1).rev()).collect::<Vec<_>>(),
                    colour.mix(0.18),
                ))?;
            }
        }
        if !self.scatter {
            path(points, colour.mix(0.45).stroke_width(1))?;
            let mut firm_runs = points.split(Point::is_thin).filter(|run| run.len() > 1);
            firm_runs
                .try_for_each(|run| path(run, colour.stroke_width([4, 3, 1, 1][index % 4])))?;
        }
        // On a long line a few markers tell it apart. Points that share a pixel are drawn once.
        let every = if self.scatter {
            1
        } else {
            points.len().div_ceil(14).max(1)
        };
        let is_marked = |&(at, point): &(usize, &Point)| {
            point.is_thin() || point.band.is_some() || at % every == index % every
        };
        let marked = points.iter().enumerate().filter(is_marked);
        let markers: BTreeSet<_> = marked
            .map(|(_, point)| (place(point), point.size(), point.is_thin()))
            .collect();
        markers
            .into_iter()
            .try_for_each(|(at, size, is_hollow)| marker(canvas, index, at, size, is_hollow))
    }
}

/// Several charts, one above another.
pub fn stacked(charts: &[Chart]) -> Result<String> {
    svg((SIZE.0, SIZE.1 * charts.len() as u32), |canvas| {
        canvas
            .split_evenly((charts.len(), 1))
            .iter()
            .zip(charts)
            .try_for_each(|(part, chart)| chart.draw(part))
    })
}
