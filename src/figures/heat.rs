//! A tally as bars, or with two keys as a heat map.

use std::collections::BTreeMap;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Decimal;
use super::svg::{Canvas, Drawn, FONT, NOTE_LINE, SIZE, colour, svg, wrapped, write_notes};
use crate::table::tally::{Count, KeyValues};
use nsurvey_language::Key;
use nsurvey_math::support::error::Result;
use nsurvey_math::value::Field;

/// The most columns, or rows, of a drawing.
const MOST: usize = 72;
/// The edges of the plot, in pixels.
const LEFT: i32 = 84;
const RIGHT: i32 = SIZE.0 as i32 - 20;
const TOP: i32 = 40;
const BOTTOM: i32 = SIZE.1 as i32 - 56;

/// The values of a key, side by side. If they are too many, neighbours share a slot.
struct Slots<'a> {
    key: &'a Key,
    values: KeyValues,
    per_slot: usize,
}

impl<'a> Slots<'a> {
    fn new(key: &'a Key, mut values: KeyValues) -> Self {
        // Within a short range, a value that does not occur leaves a blank.
        let present = || values.iter().filter(|it| !it.is_null());
        if let (Some(&Field::Integer(least)), Some(&Field::Integer(largest))) =
            (present().min(), present().max())
            && largest.abs_diff(least) < MOST as u128
        {
            values.extend((least..=largest).map(Field::Integer));
        }
        values.sort_unstable();
        values.dedup();
        Self {
            key,
            per_slot: values.len().div_ceil(MOST).max(1),
            values,
        }
    }

    fn len(&self) -> usize {
        self.values.len().div_ceil(self.per_slot)
    }

    fn of(&self, value: &Field) -> usize {
        self.values.partition_point(|other| other < value) / self.per_slot
    }

    /// Where `slot` starts, on the way from `start` to `end`.
    fn edge(&self, slot: usize, (start, end): (i32, i32)) -> i32 {
        start + (end - start) * slot as i32 / self.len() as i32
    }

    /// The middles of at most `most` slots, each with its first value.
    fn labels(&self, most: usize, ends: (i32, i32)) -> impl Iterator<Item = (i32, String)> {
        (0..self.len())
            .step_by(self.len().div_ceil(most))
            .map(move |slot| {
                let label = match &self.values[slot * self.per_slot] {
                    Field::Integer(value)
                        if let Ok(value @ (..=-100_000 | 100_000..)) = i64::try_from(*value) =>
                    {
                        Decimal::new(value, 0).text()
                    }
                    value => value.text(),
                };
                (
                    (self.edge(slot, ends) + self.edge(slot + 1, ends)) / 2,
                    label,
                )
            })
    }

    fn title(&self) -> String {
        let name: String = self.key.name().chars().take(30).collect();
        let cut = if name.len() < self.key.name().len() {
            "…"
        } else {
            ""
        };
        let runs = if self.per_slot > 1 {
            format!(", in runs of {}", self.per_slot)
        } else {
            String::new()
        };
        format!("{name}{cut}{runs}")
    }
}

fn write(canvas: &Canvas, text: &str, at: (i32, i32), side: HPos) -> Drawn {
    canvas.draw(&Text::new(
        text,
        at,
        TextStyle::from(FONT).pos(Pos::new(side, VPos::Center)),
    ))
}

fn axes(canvas: &Canvas, across: &Slots, upward: &str) -> Drawn {
    canvas.draw(&PathElement::new(
        [(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)],
        BLACK,
    ))?;
    let longest = across
        .labels(7, (LEFT, RIGHT))
        .map(|(_, label)| label.len())
        .max();
    across
        .labels((44 / (longest.unwrap_or(0) + 1)).clamp(1, 7), (LEFT, RIGHT))
        .try_for_each(|(x, label)| write(canvas, &label, (x, BOTTOM + 15), HPos::Center))?;
    write(
        canvas,
        &across.title(),
        ((LEFT + RIGHT) / 2, BOTTOM + 42),
        HPos::Center,
    )?;
    let turned = TextStyle::from(FONT.into_font().transform(FontTransform::Rotate270));
    canvas.draw(&Text::new(
        upward,
        (12, (TOP + BOTTOM) / 2),
        turned.pos(Pos::new(HPos::Center, VPos::Center)),
    ))
}

/// Counts span many powers of ten, so their scale is logarithmic. Its top is the least power that
/// none passes.
fn decades(largest: u64) -> u32 {
    (largest.max(2) - 1).ilog10() + 1
}

/// From just above 0 for a count of 1, to 1 for the top of the scale.
fn height(count: u64, decades: u32) -> f64 {
    ((count as f64).log10() + 0.3) / (f64::from(decades) + 0.3)
}

fn bars(
    canvas: &Canvas,
    across: &Slots,
    counts: &BTreeMap<Vec<usize>, u64>,
    decades: u32,
) -> Drawn {
    let y = |count: u64| BOTTOM - (height(count, decades) * f64::from(BOTTOM - TOP)) as i32;
    for power in (0..=decades)
        .step_by(decades.div_ceil(7) as usize)
        .map(|decade| 10u64.pow(decade))
    {
        canvas.draw(&PathElement::new(
            [(LEFT, y(power)), (RIGHT, y(power))],
            RGBColor(228, 228, 228),
        ))?;
        write(
            canvas,
            &Decimal::new(1, power.ilog10() as i32).text(),
            (LEFT - 6, y(power)),
            HPos::Right,
        )?;
    }
    for (slots, &count) in counts {
        let [left, right] = [slots[0], slots[0] + 1].map(|slot| across.edge(slot, (LEFT, RIGHT)));
        canvas.draw(&Rectangle::new(
            [(left + 1, y(count)), (right - 1, BOTTOM)],
            colour(0).filled(),
        ))?;
    }
    axes(canvas, across, "semigroups (log)")
}

fn heat_map(
    canvas: &Canvas,
    across: &Slots,
    upward: &Slots,
    counts: &BTreeMap<Vec<usize>, u64>,
    decades: u32,
) -> Drawn {
    let shade = |count: u64| {
        let between = |pale: f64, dark: f64| (pale + (dark - pale) * height(count, decades)) as u8;
        RGBColor(
            between(214.0, 3.0),
            between(232.0, 40.0),
            between(245.0, 90.0),
        )
        .filled()
    };
    for (slots, &count) in counts {
        let corner = |step| {
            (
                across.edge(slots[0] + step, (LEFT, RIGHT)),
                upward.edge(slots[1] + step, (BOTTOM, TOP)),
            )
        };
        canvas.draw(&Rectangle::new([corner(0), corner(1)], shade(count)))?;
    }
    upward
        .labels(8, (BOTTOM, TOP))
        .try_for_each(|(y, label)| write(canvas, &label, (LEFT - 6, y), HPos::Right))?;
    write(canvas, "semigroups", (6, 16), HPos::Left)?;
    for (x, decade) in (124..)
        .step_by(80)
        .zip((0..=decades).step_by(decades.div_ceil(4) as usize))
    {
        canvas.draw(&Rectangle::new(
            [(x, 8), (x + 16, 24)],
            shade(10u64.pow(decade)),
        ))?;
        write(
            canvas,
            &Decimal::new(1, decade as i32).text(),
            (x + 20, 16),
            HPos::Left,
        )?;
    }
    axes(canvas, across, &upward.title())
}

/// `None` unless there are cells, and one key or two.
pub fn draw(
    keys: &[Key],
    cells: &[(KeyValues, Count)],
    notes: &[String],
) -> Result<Option<String>> {
    let slots_of = |(index, key): (usize, _)| {
        Slots::new(
            key,
            cells
                .iter()
                .map(|(values, _)| values[index].clone())
                .collect::<KeyValues>(),
        )
    };
    let slots: Vec<Slots> = keys.iter().enumerate().map(slots_of).collect();
    let mut counts = BTreeMap::<Vec<usize>, u64>::new();
    for (values, count) in cells {
        let place = slots
            .iter()
            .zip(values)
            .map(|(slots, value)| slots.of(value));
        *counts.entry(place.collect()).or_default() += count.semigroups;
    }
    let (Some(decades), 1..=2) = (counts.values().copied().max().map(decades), slots.len()) else {
        return Ok(None);
    };
    let notes = wrapped(notes);
    let drawing = svg(
        (SIZE.0, SIZE.1 + NOTE_LINE * notes.len() as u32),
        |canvas| {
            write_notes(canvas, &notes, SIZE.1 as i32)?;
            match slots.get(1) {
                None => bars(canvas, &slots[0], &counts, decades),
                Some(upward) => heat_map(canvas, &slots[0], upward, &counts, decades),
            }
        },
    );
    drawing.map(Some)
}
