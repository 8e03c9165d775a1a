//! Choosing how to split a region. Nothing here needs to be right for a theorem to be.

use num_traits::Signed;

use super::certificate::Split;
use super::checker::{Checked, Cut, Obstacle, Polynomial, keeps_its_sign};

/// The most first values of a variable that are split off to settle one sign.
const MAX_SHIFT: i64 = 256;

fn is_settled(polynomial: &Polynomial, shifts: &[i64]) -> bool {
    let moved = |(place, &shift): (usize, &i64)| Polynomial::variable(place).plus(shift);
    let moved = polynomial.substituted(&Vec::from_iter(shifts.iter().enumerate().map(moved)));
    moved.is_zero() || keeps_its_sign(&moved)
}

/// A variable, and how many of its first values stand in the way of one sign, if only small values do.
fn small_values(polynomial: &Polynomial, variables: usize) -> Option<(usize, usize)> {
    let mut shifts = vec![MAX_SHIFT; variables];
    if !is_settled(polynomial, &shifts) {
        return None;
    }
    for place in (0..variables).rev() {
        shifts[place] = 0;
        while !is_settled(polynomial, &shifts) {
            shifts[place] += 1;
        }
    }
    let place = shifts.iter().position(|&it| it > 0)?;
    Some((place, shifts[place] as usize))
}

/// Two variables whose order bears on the sign. Where that is not linear, the order must settle it on
/// one side, or else there might be no end.
fn diagonal(polynomial: &Polynomial, variables: usize) -> Option<Split> {
    let pulls = |variable: usize, is_up: bool| {
        let mut terms = polynomial.terms().iter();
        terms.any(|(powers, it)| powers[variable] > 0 && it.is_positive() == is_up)
    };
    let pairs = (0..variables).flat_map(|i| (0..variables).map(move |j| (i, j)));
    let splits = pairs.filter(|&(i, j)| i != j && pulls(i, true) && pulls(j, false));
    let splits = Vec::from_iter(splits.map(|(i, j)| Split::Diagonal(i, j)));
    let settled_parts = |split: &Split| {
        let parts = split.parts(variables).unwrap_or_default();
        let far = vec![MAX_SHIFT; variables];
        parts
            .iter()
            .filter(|it| is_settled(&polynomial.substituted(it), &far))
            .count()
    };
    let best = splits.into_iter().rev().max_by_key(settled_parts)?;
    (polynomial.degree() == 1 || settled_parts(&best) > 0).then_some(best)
}

/// The split that an `obstacle` asks for, and how often its last part is split in the same way.
pub fn against(obstacle: Obstacle, variables: usize) -> Checked<(Split, usize)> {
    match obstacle {
        Obstacle::Cut(Cut::Modulo(variable, modulus)) => Ok((Split::Modulo(variable, modulus), 1)),
        Obstacle::Unsure(polynomial) => {
            let first =
                small_values(&polynomial, variables).map(|(it, count)| (Split::First(it), count));
            let split = first.or_else(|| Some((diagonal(&polynomial, variables)?, 1)));
            split.ok_or(Obstacle::Beyond(format!(
                "a comparison changes its answer along a curve, or only after {MAX_SHIFT} values of a variable"
            )))
        }
        other => Err(other),
    }
}
