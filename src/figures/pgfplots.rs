//! A chart as source for pgfplots, which sets it in the fonts of the document.

use super::chart::{Chart, Curve, Point};
use super::style::Style;
use crate::output::latex::escaped;
use crate::support::error::{Result, refuse};
use crate::support::text::{grouped, joined};

/// pdfLaTeX's memory holds about twice as many.
const MAX_POINTS: usize = 6000;

fn number(value: f64) -> String {
    if value.abs() < 1e15 {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

fn coordinates(points: impl Iterator<Item = (f64, f64)>) -> String {
    let pairs = Vec::from_iter(points.map(|(x, y)| format!("({},{})", number(x), number(y))));
    format!(
        "coordinates {{\n    {}\n  }}",
        joined(pairs.chunks(6).map(|some| some.join(" ")), "\n    ")
    )
}

/// Each point once.
fn distinct(curve: &Curve) -> Vec<Point> {
    let mut points = curve.points.clone();
    points.sort_by(|p, q| p.x.total_cmp(&q.x).then(p.y.total_cmp(&q.y)));
    points.dedup_by(|p, q| (p.x, p.y) == (q.x, q.y));
    points
}

fn plots(chart: &Chart, index: usize, points: &[Point]) -> String {
    let (curve, style) = (&chart.lines[index], Style::nth(index));
    let (red, green, blue) = style.colour;
    let colour = format!("color={{rgb,255:red,{red};green,{green};blue,{blue}}}");
    let edge = |end: usize| {
        points
            .iter()
            .filter_map(move |point| Some((point.x, point.band?[end])))
    };
    let mut source = String::new();
    if edge(0).next().is_some() {
        let outline = coordinates(edge(0).chain(edge(1).rev()));
        source +=
            &format!("  \\addplot[{colour}, fill, opacity=0.2, forget plot] {outline} -- cycle;\n");
    }
    let marks = format!(
        "mark={}, mark options={{solid}}",
        style.marker.in_pgfplots()
    );
    let look = if chart.scatter || curve.is_unjoined {
        format!(
            "only marks, {marks}, mark size={}pt",
            if points.len() > 100 { 0.7 } else { 1.5 }
        )
    } else {
        let dashes = style.dashes.map_or("solid".into(), |(on, off)| {
            format!("dash pattern=on {}pt off {}pt", on / 2, off / 2)
        });
        let marks = if curve.is_unmarked {
            "no marks".into()
        } else {
            format!(
                "{marks}, mark size=1.5pt, mark repeat={}",
                points.len().div_ceil(14).max(1)
            )
        };
        format!("thick, {dashes}, {marks}")
    };
    source += &format!(
        "  \\addplot[{colour}, {look}] {};\n",
        coordinates(points.iter().map(|point| (point.x, point.y)))
    );
    if chart.has_legend() {
        source += &format!("  \\addlegendentry{{{}}}\n", escaped(&curve.name));
    }
    source
}

pub fn source(chart: &Chart) -> Result<String> {
    let curves = Vec::from_iter(chart.lines.iter().map(distinct));
    if curves.iter().map(Vec::len).sum::<usize>() > MAX_POINTS {
        refuse!(
            "a .tex figure is past the limit of {} points, which LaTeX's memory sets; write .svg, \
             or plot fewer",
            grouped(MAX_POINTS as u64)
        );
    }
    let plots: String = curves
        .iter()
        .enumerate()
        .map(|(index, points)| plots(chart, index, points))
        .collect();
    // Over a short range, pgfplots would put ticks between the integers.
    let ticks = chart.few_whole_xs().map_or(String::new(), |xs| {
        format!("  xtick={{{}}},\n", joined(xs, ","))
    });
    let (x_label, y_label) = (escaped(&chart.x_label), escaped(&chart.y_label));
    Ok(format!(
        r"% This needs \usepackage{{pgfplots}}.
\begin{{tikzpicture}}
\begin{{axis}}[
  xlabel={{{x_label}}},
  ylabel={{{y_label}}},
{ticks}  ylabel near ticks,
  tick label style={{/pgf/number format/fixed, /pgf/number format/precision=4}},
  legend cell align=left,
  legend style={{at={{(0.5,1.1)}}, anchor=south, draw=none}},
]
{plots}\end{{axis}}
\end{{tikzpicture}}
"
    ))
}
