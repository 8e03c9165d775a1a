//! Exact invariants of numerical semigroups and their augmented Hilbert series, after Glenn, O'Neill,
//! Ponomarenko and Sepanski, *Augmented Hilbert series of numerical semigroups*.
//!
//! Surveys are made with the `nsurvey` command. This library walks a [`Family`], builds a
//! [`Semigroup`], computes the numerators of its [`Series`], and can [`measure()`] many at once.
//!
//! ```
//! use nsurvey::{Family, Length, Quantity, Semigroup, Series};
//!
//! // Walk the semigroups with three generators and Frobenius number 7.
//! let family = Family::new()
//!     .at_least(Quantity::Frobenius, 7)
//!     .at_most(Quantity::Frobenius, 7)
//!     .at_least(Quantity::EmbeddingDim, 3)
//!     .at_most(Quantity::EmbeddingDim, 3);
//! let mut members = Vec::new();
//! family.for_each(|semigroup| members.push(semigroup.clone()))?;
//! assert!(members.contains(&Semigroup::new([4, 5, 11])?));
//!
//! // Read a numerator of each: its terms are (exponent, coefficient).
//! for semigroup in &members {
//!     let series = Series::new(semigroup)?;
//!     println!("{semigroup}: {:?}", series.chihat(Length::Max).terms());
//!     assert_eq!(series.is_harmonic(Length::Max), semigroup.generators() != [4, 5, 11]);
//! }
//! # Ok::<(), nsurvey::Error>(())
//! ```
#![deny(unsafe_code, missing_docs)]

// Imports run one way, from the last of these to the first.
mod error;

mod text;

mod checksum;

mod statistics;

mod observer;

mod interrupt;

mod semigroup;

mod enumerate;

mod draw;

mod series;

mod columns;

mod expr;

mod sieve;

mod measure;

mod source;

mod table;

mod input;

mod survey;

mod analysis;

mod cli;

#[cfg(feature = "python")]
mod python;

/// The parts that `cargo bench --features bench` times. They are no part of the interface.
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;

#[cfg(test)]
mod testing;

pub use cli::command_line;
pub use enumerate::{Family, Quantity};
pub use error::Error;
pub use measure::{Row, Value, measure};
pub use num_bigint::BigInt;
pub use semigroup::Semigroup;
pub use series::{Length, Numerator, Series};
