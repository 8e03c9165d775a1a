//! A drawing of Δₙ, each face labelled with the longest length of what it leaves of n.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::figures::svg::{FONT, colour, svg};
use nsurvey_math::series::Length;
use nsurvey_math::series::element::Face;
use nsurvey_math::support::error::Result;

const CENTRE: (f64, f64) = (300.0, 300.0);
const RADIUS: f64 = 190.0;
/// With more vertices, the labels of edges and triangles would cover each other.
const MOST_LABELLED: usize = 6;

pub fn draw(n: i64, faces: &[Face]) -> Result<String> {
    let of_size = |size: usize| {
        faces
            .iter()
            .filter(move |face| face.generators.len() == size)
    };
    let vertices: Vec<u32> = of_size(1).map(|face| face.generators[0]).collect();
    let place = |generator: &u32, radius: f64| {
        let turn = vertices.partition_point(|v| v < generator) as f64 / vertices.len() as f64;
        let (sine, cosine) = (std::f64::consts::TAU * turn).sin_cos();
        (
            (CENTRE.0 + radius * sine) as i32,
            (CENTRE.1 - radius * cosine) as i32,
        )
    };
    let corners = |face: &Face| {
        face.generators
            .iter()
            .map(|generator| place(generator, RADIUS))
            .collect::<Vec<_>>()
    };
    // Diagonals cross at their middles, so from four vertices on a label leans to its first corner.
    let middle = |face: &Face| {
        let points = corners(face);
        let weighted = [
            &points[..],
            &points[..],
            &points[..usize::from(vertices.len() > 3 && points.len() == 2)],
        ]
        .concat();
        let (x, y) = weighted
            .iter()
            .fold((0, 0), |sum, point| (sum.0 + point.0, sum.1 + point.1));
        (x / weighted.len() as i32, y / weighted.len() as i32)
    };
    let is_labelled = vertices.len() <= MOST_LABELLED;
    let hidden = faces
        .iter()
        .filter(|face| face.generators.len() > if is_labelled { 3 } else { 1 })
        .count();
    svg((600, 600), |canvas| {
        let style = TextStyle::from(FONT).pos(Pos::new(HPos::Center, VPos::Center));
        let write = |text: String, at: (i32, i32)| canvas.draw(&Text::new(text, at, &style));
        let opacity = 0.25 / (of_size(3).count() as f64).sqrt().max(1.0);
        of_size(3).try_for_each(|face| {
            canvas.draw(&Polygon::new(corners(face), colour(0).mix(opacity)))
        })?;
        of_size(2).try_for_each(|face| {
            canvas.draw(&PathElement::new(corners(face), BLACK.stroke_width(2)))
        })?;
        for face in faces
            .iter()
            .filter(|face| (1..=if is_labelled { 3 } else { 1 }).contains(&face.generators.len()))
        {
            let (label, (x, y)) = (face.labels[Length::Max].to_string(), middle(face));
            let corners = [
                (x - 5 * label.len() as i32 - 6, y - 12),
                (x + 5 * label.len() as i32 + 6, y + 11),
            ];
            canvas.draw(&Rectangle::new(corners, WHITE.filled()))?;
            canvas.draw(&Rectangle::new(
                corners,
                colour([2, 1, 0][face.generators.len() - 1]),
            ))?;
            write(label, (x, y))?;
        }
        vertices.iter().try_for_each(|generator| {
            write(generator.to_string(), place(generator, RADIUS + 42.0))
        })?;
        write(
            format!("Δ_{n}: a box holds max_len({n} − the sum of its face)"),
            (300, 22),
        )?;
        write(
            faces.first().map_or(format!("{n} is not in S"), |empty| {
                format!("empty face: {}", empty.labels[Length::Max])
            }),
            (300, 560),
        )?;
        if hidden > 0 {
            write(
                format!("larger faces not labelled here: {hidden}"),
                (300, 584),
            )
        } else {
            Ok(())
        }
    })
}
