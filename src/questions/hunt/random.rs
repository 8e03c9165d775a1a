//! The random numbers that moves are made of.

use fastrand::Rng;
use nsurvey_math::enumerate::Span;

pub fn any_of(numbers: &[i64], random: &mut Rng) -> i64 {
    numbers[random.usize(..numbers.len())]
}

pub fn small(random: &mut Rng) -> i64 {
    any_of(&[-3, -2, -1, -1, -1, 1, 1, 1, 2, 3], random)
}

/// A number in `span` whose logarithm is about uniform, or half of the time a uniform one. It takes
/// no floating point, so every machine finds the same.
pub fn any_size(span: Span, random: &mut Rng) -> i64 {
    let width = (span.max - span.min).max(0);
    let halvings = if random.bool() {
        0
    } else {
        random.u32(0..=(width + 1).ilog2())
    };
    span.min + random.i64(0..=width >> halvings)
}
