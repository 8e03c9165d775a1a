//! The mathematics of nsurvey.
//!
//! Only what the crate `nsurvey` exports is a stable interface. Each module imports only from those
//! that are declared before it.
#![deny(unsafe_code)]

pub mod fraction;
pub mod support;

pub mod semigroup;

pub mod enumerate;
pub mod series;
pub mod value;

pub mod columns;
pub mod draw;

pub mod elements;
pub mod rows;

#[cfg(any(test, feature = "testing"))]
pub mod testing;
