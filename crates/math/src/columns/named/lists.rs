//! The lists that follow at once from the gaps, as bits if they fit one word.

use crate::semigroup::elements::{BITS, up_to};
use crate::semigroup::membership::Membership;
use crate::support::error::Result;

/// Appends a list of the semigroup.
type Append = fn(&Membership, &mut Vec<i64>) -> Result<()>;

pub const ALL: [(&str, Append); 5] = [
    ("gaps", gaps),
    ("small_elements", small_elements),
    ("apery_set", apery_set),
    ("kunz_coordinates", kunz_coordinates),
    ("pseudo_frobenius", pseudo_frobenius),
];

pub fn set_bits(mut bits: u128) -> impl Iterator<Item = i64> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros().into());
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

fn gaps(of: &Membership, out: &mut Vec<i64>) -> Result<()> {
    match of.semigroup.gaps {
        Some(gaps) => out.extend(set_bits(gaps)),
        None => out.extend(of.gaps()?),
    }
    Ok(())
}

fn small_elements(of: &Membership, out: &mut Vec<i64>) -> Result<()> {
    let frobenius = of.semigroup.frobenius;
    match of.semigroup.gaps {
        Some(gaps) => out.extend(set_bits(!gaps & up_to(frobenius)).chain([frobenius + 1])),
        None => out.extend(of.small_elements()?),
    }
    Ok(())
}

fn apery_set(of: &Membership, out: &mut Vec<i64>) -> Result<()> {
    let (a, start) = (of.semigroup.multiplicity(), out.len());
    match of.semigroup.gaps {
        Some(gaps) if of.semigroup.frobenius + a < BITS => {
            out.extend(set_bits(!gaps & !(!gaps << a)))
        }
        _ => {
            out.extend(&of.apery()?.least);
            out[start..].sort_unstable();
        }
    }
    Ok(())
}

/// The number of gaps in each class modulo the multiplicity, but that of 0.
fn kunz_coordinates(of: &Membership, out: &mut Vec<i64>) -> Result<()> {
    let (a, start) = (of.semigroup.multiplicity(), out.len());
    match of.semigroup.gaps {
        Some(gaps) => {
            out.resize(start + a as usize - 1, 0);
            set_bits(gaps).for_each(|gap| out[start + (gap % a) as usize - 1] += 1);
        }
        None => out.extend(of.apery()?.least[1..].iter().map(|w| w / a)),
    }
    Ok(())
}

fn pseudo_frobenius(of: &Membership, out: &mut Vec<i64>) -> Result<()> {
    match of.semigroup.gaps {
        Some(gaps) => out.extend(set_bits(of.semigroup.pseudo_frobenius_bits(gaps))),
        None => out.extend(of.pseudo_frobenius()?),
    }
    Ok(())
}
