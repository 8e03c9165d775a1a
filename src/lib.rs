//! Exact invariants of numerical semigroups and their augmented Hilbert series, after Glenn,
//! O'Neill, Ponomarenko and Sepanski, *Augmented Hilbert series of numerical semigroups*.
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
//!
//! With `default-features = false` the crate is this library alone, without the command and its
//! dependencies.
#![deny(unsafe_code, missing_docs)]

// Surveys: where their semigroups come from, and how they are stored.
#[cfg(feature = "cli")]
mod source;
#[cfg(feature = "cli")]
mod support;
#[cfg(feature = "cli")]
mod survey;
#[cfg(feature = "cli")]
mod table;

// The commands, and what they print and draw.
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod describe;
#[cfg(feature = "cli")]
mod figures;
#[cfg(feature = "cli")]
mod formula;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "cli")]
mod questions;
#[cfg(feature = "cli")]
mod report;

/// The parts that `cargo bench --features bench` times. They are no part of the interface.
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;

#[cfg(feature = "cli")]
pub use cli::command_line;
pub use nsurvey_math::enumerate::{Family, Quantity};
pub use nsurvey_math::rows::{Row, Value, measure};
pub use nsurvey_math::semigroup::Semigroup;
pub use nsurvey_math::series::{BigInt, Length, Numerator, Series};
pub use nsurvey_math::support::error::Error;
