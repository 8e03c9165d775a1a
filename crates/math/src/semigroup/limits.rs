//! The stated limits on one semigroup. They keep every exponent of a series below 2⁴⁴, far inside `i64`.
//! Only three generators may be larger, and their route checks its own exponents.

use crate::support::error::{Error, Result, refuse};

/// The largest minimal generator for the series, and the largest multiplicity of an Apéry set.
pub const MAX_GENERATOR: u64 = 2_000_001;
/// The largest that a row can store. It is the limit for three generators, and for what needs only an
/// Apéry set.
pub const MAX_OF_THREE: u64 = i32::MAX as u64;
/// Multiplicity times embedding dimension: the cost of the Frobenius number, some seconds.
const MAX_APERY_WORK: u64 = 2_500_000_000;
/// The most minimal generators, for the series.
pub const MAX_EMBEDDING_DIM: u64 = 512;
/// The most numbers in one list of generators, redundant ones included.
pub const MAX_LISTED: u64 = 100_000;
/// Embedding dimension times largest generator: the cost of an Apéry set, and about the most terms
/// that a polynomial reaches on the way.
const MAX_SIZE: u64 = 12_500_000;
/// Passes times terms times 32-bit words a coefficient: the cost of the numerators.
const MAX_WORK: u64 = 4_000_000_000;

/// The refusal of the minimal `generator`, which is too large for a semigroup that has not just
/// three.
fn too_large(generator: u64) -> Error {
    Error::Input(format!(
        "the generator {generator} is past the limit of {MAX_GENERATOR} on a generator; \
         the series go on to {MAX_OF_THREE} only with exactly three, and two or three have no limit for F, the genus and the type"
    ))
}

/// Checks the `count`th minimal generator before it joins an Apéry set of the `multiplicity`.
pub fn admit_apery_set(multiplicity: u64, count: u64, generator: u64) -> Result<()> {
    if multiplicity > MAX_GENERATOR {
        return Err(too_large(multiplicity));
    }
    if generator > MAX_OF_THREE {
        refuse!(
            "the generator {generator} is past the limit of {MAX_OF_THREE} on one of four or more"
        );
    }
    if count * multiplicity > MAX_APERY_WORK {
        refuse!(
            "the multiplicity times the number of minimal generators is past the limit of {MAX_APERY_WORK} on estimated work"
        );
    }
    Ok(())
}

/// The same for a semigroup whose series are wanted.
pub fn admit_generator(count: u64, generator: u64) -> Result<()> {
    if generator > MAX_GENERATOR {
        return Err(too_large(generator));
    }
    if count > MAX_EMBEDDING_DIM {
        refuse!(
            "the number of minimal generators is past the limit of {MAX_EMBEDDING_DIM} for the series and the extras; `list` and `show --columns` give the cheaper columns"
        );
    }
    if count * generator > MAX_SIZE {
        refuse!(
            "the generator {generator} is past the limit on estimated work: it is number {count} \
             of the minimal ones, and their number times the largest may be at most {MAX_SIZE}"
        );
    }
    Ok(())
}

/// Checks the estimated cost of the numerators of `k` generators up to `b`, with F + σ = `span`.
pub(super) fn admit_work(k: u64, b: u64, span: u64) -> Result<()> {
    let work = k * span.min(k * b) * k.div_ceil(32);
    if work > MAX_WORK {
        refuse!(
            "{k} generators up to {b} need about {work} steps, past the limit of {MAX_WORK} on \
             estimated work"
        );
    }
    Ok(())
}
