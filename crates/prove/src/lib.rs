//! Proofs about infinitely many semigroups: those of a template, or all of one multiplicity.
//!
//! Only what the crate `nsurvey` exports is a stable interface. Each module imports only from those
//! that are declared before it.
#![deny(unsafe_code)]

pub mod term;

pub mod translate;

pub mod multiplicity;
pub mod template;
