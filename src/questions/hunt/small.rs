//! Making a semigroup whose gaps fit one word of 128 bits. Most children of a hunt are of that
//! kind, and many are thrown away, so this must cost far less than measuring one.

use crate::enumerate::Class;
use crate::semigroup::Semigroup;

const BITS: i64 = u128::BITS as i64;
/// The bits 0, 2, 4, …
const EVEN: u128 = u128::MAX / 3;

/// The bits from 0 to `last`, which is below 128.
fn up_to(last: i64) -> u128 {
    u128::MAX >> (BITS - 1 - last)
}

/// The numbers up to `last`, which is below 128, that are no sums of the positive `numbers`.
pub fn gaps_up_to(last: i64, numbers: impl Iterator<Item = i64>) -> u128 {
    let mut elements = 1u128;
    for n in numbers {
        // Shifts by n, 2n, 4n, … give every multiple.
        let mut shift = n;
        while shift <= last {
            elements |= elements << shift;
            shift *= 2;
        }
    }
    !elements & up_to(last)
}

/// From the gaps of a numerical semigroup. `None` if there are none, or if a generator may be past
/// 127.
fn with_gaps(gaps: u128) -> Option<Semigroup> {
    let (frobenius, positive) = (i64::from(gaps.checked_ilog2()?), !gaps & !1);
    if frobenius + i64::from(positive.trailing_zeros()) >= BITS {
        return None;
    }
    // The least element that is no earlier generator plus an element is the next generator.
    let (mut generators, mut left) = (
        Vec::with_capacity(positive.trailing_zeros() as usize),
        positive,
    );
    while left != 0 {
        let generator = left.trailing_zeros();
        generators.push(generator);
        left &= !(!gaps << generator);
    }
    Some(Semigroup {
        generators,
        frobenius,
        genus: gaps.count_ones().into(),
        gaps: Some(gaps),
    })
}

/// The semigroup of `numbers`, which are above 1. `None` unless its Frobenius number and its
/// multiplicity add up to less than 128.
pub fn generated(numbers: &[i64]) -> Option<Semigroup> {
    // If they do, then the bits end with a full run of residues, and no later number is a gap.
    with_gaps(gaps_up_to(BITS - 1, numbers.iter().copied()))
}

/// As [`Region::closed_off`](super::region::Region::closed_off). `None` also if the result is too
/// large.
pub fn closed_off(numbers: &[i64], frobenius: i64, class: Option<Class>) -> Option<Semigroup> {
    if !(1..BITS).contains(&frobenius) {
        return None;
    }
    let gaps = gaps_up_to(frobenius, numbers.iter().copied());
    let Some(class) = class else {
        return with_gaps(gaps);
    };
    let allowed = |parity| {
        if class.allows(parity) {
            EVEN << parity
        } else {
            0
        }
    };
    let frobenius = i64::from((gaps & (allowed(0) | allowed(1))).checked_ilog2()?);
    // Bit x of this says whether F − x is a gap.
    let mirrored = gaps.reverse_bits() >> (BITS - 1 - frobenius);
    with_gaps(gaps & up_to(frobenius) & !(mirrored & !up_to(frobenius / 2)))
}
