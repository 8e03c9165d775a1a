//! Counting the terms of numerators of a low degree in plain tables, which spares sorting and
//! merging them.

use crate::semigroup::Semigroup;
use crate::semigroup::triple::Term;
use crate::series::short::{Parts, Size, profile};
use crate::series::{Length, Measures, PerLength};

/// Tables serve up to this degree, and this many terms. A length is at most half the degree, and a
/// coefficient of λK is at most 7 times the number of terms, so every sum fits 32 bits.
const MAX_DEGREE: i64 = 1 << 14;
const MOST_TERMS: usize = 1 << 16;

fn non_zero(coefficients: &[i32]) -> i64 {
    coefficients
        .iter()
        .map(|&coefficient| u32::from(coefficient != 0))
        .sum::<u32>()
        .into()
}

/// λK, which has no higher degree than K.
fn lambda(hilbert: &[i32], generators: &[u32]) -> Vec<i32> {
    let (mut lambda, mut run) = (vec![0; hilbert.len()], Vec::new());
    for n in generators.iter().map(|&n| n as usize) {
        // `run` holds the last n coefficients of K / (1 − tⁿ).
        run.clear();
        run.resize(n, 0);
        for (later, earlier) in lambda.chunks_mut(n).skip(1).zip(hilbert.chunks(n)) {
            for ((sum, run), coefficient) in later.iter_mut().zip(&mut run).zip(earlier) {
                *run += coefficient;
                *sum += *run;
            }
        }
    }
    lambda
}

struct Tables {
    lambda: Vec<i32>,
    lambda_terms: i64,
    /// All 0 between calls.
    sums: Vec<i32>,
}

impl Tables {
    /// The size of the sum of `terms`, and of that plus λK.
    fn sizes(&mut self, terms: impl Iterator<Item = (i64, i64)> + Clone) -> (Size, Size) {
        let Self {
            lambda,
            lambda_terms,
            sums,
        } = self;
        for (exponent, coefficient) in terms.clone() {
            sums[exponent as usize] += coefficient as i32;
        }
        let top = lambda
            .iter()
            .zip(&*sums)
            .rposition(|(own, more)| own + more != 0);
        let (mut short, mut long) = ((0, 0), (*lambda_terms, top.unwrap_or(0) as i64));
        for (exponent, _) in terms {
            // An exponent that comes again finds 0, and changes nothing.
            let sum = std::mem::take(&mut sums[exponent as usize]);
            let of_lambda = lambda.get(exponent as usize).copied().unwrap_or(0);
            short.0 += i64::from(sum != 0);
            short.1 = short.1.max(if sum != 0 { exponent } else { 0 });
            long.0 += i64::from(sum + of_lambda != 0) - i64::from(of_lambda != 0);
            long.1 = long.1.max(if sum != 0 && of_lambda == 0 {
                exponent
            } else {
                0
            });
        }
        (short, long)
    }
}

/// `None` if the numerators are too long for tables.
pub fn measures(semigroup: &Semigroup, parts: &Parts, cm_type: i64) -> Option<Measures> {
    let Parts {
        longest,
        shortest,
        count,
        harmonic,
    } = parts;
    let degree_of = |terms: &[Term]| terms.iter().map(|term| term.value).max().unwrap_or(0);
    let degree = degree_of(longest)
        .max(degree_of(shortest))
        .max(count.degree());
    if degree > MAX_DEGREE || longest.len() + shortest.len() + count.0.len() > MOST_TERMS {
        return None;
    }
    let mut hilbert = vec![0; degree_of(longest) as usize + 1];
    for term in longest {
        hilbert[term.value as usize] += term.sign as i32;
    }
    // Past the degree of K, the terms have cancelled.
    hilbert.truncate((semigroup.frobenius + semigroup.generator_sum()) as usize + 1);
    let lambda = lambda(&hilbert, &semigroup.generators);
    let mut tables = Tables {
        lambda_terms: non_zero(&lambda),
        lambda,
        sums: vec![0; degree as usize + 1],
    };
    let with_length = |term: &Term| (term.value, term.sign * term.length);
    let lengths = PerLength::from_fn(|f| {
        let (short, long) = match f {
            Length::Max => tables.sizes(longest.iter().map(with_length)),
            Length::Min => tables.sizes(shortest.iter().map(with_length)),
            // Here χ is the short one, and −χ + λK has the size of χ̂.
            Length::Count => tables.sizes(count.0.iter().map(|&(exponent, own)| (exponent, -own))),
        };
        profile(semigroup, f, short, long, harmonic[f])
    });
    Some(Measures {
        cm_type,
        hilbert_terms: non_zero(&hilbert),
        lengths,
    })
}
