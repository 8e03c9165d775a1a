//! Guessing the shortest linear recurrence of a sequence, by the method of Berlekamp and Massey.
//!
//! A quasipolynomial with a long period is often a sum of a few with short ones. Its recurrence is
//! then far shorter than its period, so far fewer values determine it.

/// The most earlier values from which a recurrence gives the next.
const MAX_ORDER: usize = 500;
/// 2⁶¹ − 1.
const PRIME: i128 = (1 << 61) - 1;

/// The weights of the values before a value, the nearest first.
pub struct Recurrence(Vec<i128>);

fn inverse(residue: i128) -> i128 {
    num_integer::Integer::extended_gcd(&residue, &PRIME).x
}

impl Recurrence {
    /// The shortest that the last of the `values` follow modulo a prime. That is only a guess, which
    /// the caller has to confirm in exact integers.
    pub fn guess(values: &[i128]) -> Self {
        let last = &values[values.len().saturating_sub(2 * MAX_ORDER)..];
        let residues = Vec::from_iter(last.iter().map(|value| value % PRIME));
        // The polynomial in hand, and that before the order last rose, with the error that it made.
        let (mut current, mut order) = (vec![1], 0);
        let (mut earlier, mut earlier_error) = (vec![1], 1);
        for place in 0..residues.len() {
            earlier.insert(0, 0);
            let terms = current.iter().zip(residues[..=place].iter().rev());
            let error = terms.fold(0, |sum, (weight, value)| (sum + weight * value) % PRIME);
            if error == 0 {
                continue;
            }
            let (before, factor) = (current.clone(), error * inverse(earlier_error) % PRIME);
            current.resize(current.len().max(earlier.len()), 0);
            for (own, other) in current.iter_mut().zip(&earlier) {
                *own = (*own - factor * other) % PRIME;
            }
            if 2 * order <= place {
                (order, earlier, earlier_error) = (place + 1 - order, before, error);
            }
        }
        while current.pop_if(|last| *last == 0).is_some() {}
        let nearest_to_zero = |weight: &i128| (PRIME / 2 - weight).rem_euclid(PRIME) - PRIME / 2;
        Self(current[1..].iter().map(nearest_to_zero).collect())
    }

    pub fn order(&self) -> usize {
        self.0.len()
    }

    /// The value that follows these `values`, unless it overflows.
    pub fn next(&self, values: &[i128]) -> Option<i128> {
        let mut terms = self.0.iter().zip(values.iter().rev());
        terms.try_fold(0i128, |sum, (weight, value)| {
            sum.checked_add(weight.checked_mul(*value)?)
        })
    }
}
