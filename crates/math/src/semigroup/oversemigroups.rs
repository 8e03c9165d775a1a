//! The semigroups that hold a given one S.
//!
//! If T is one and x is its least element outside S, then T without x is one too. So they form a
//! tree with the root S. A child of T adds a *special* gap, one that leaves it a semigroup, which is
//! below all that have been added.

use super::membership::Membership;
use super::{Semigroup, derived};
use crate::support::budget::Budget;
use crate::support::error::Result;

/// They come in no stated order.
pub struct Oversemigroups {
    /// The least elements of the one in hand, in the classes modulo the multiplicity of S.
    least: Vec<i64>,
    /// The classes of the gaps that it has added to S.
    added: Vec<usize>,
    has_begun: bool,
}

impl Oversemigroups {
    pub fn new(of: &Membership) -> Result<Self> {
        Ok(Self {
            least: of.apery()?.least.clone(),
            added: Vec::new(),
            has_begun: false,
        })
    }

    /// Whether the largest gap in this `class` gives a child.
    fn gives_child(&self, class: usize, budget: &mut dyn Budget) -> Result<bool> {
        let (least, a) = (&self.least, self.least.len());
        let gap = least[class] - a as i64;
        let is_below = self.added.last().is_none_or(|&last| gap < least[last]);
        if gap < 0 || !is_below || 2 * gap < least[2 * class % a] {
            return budget.spend(5).map(|()| false);
        }
        let of_sums = least[class + 1..].iter().chain(&least[..class]);
        let mut sums = least[1..].iter().zip(of_sums);
        let failure = sums.position(|(element, least)| gap + element < *least);
        budget.spend(failure.unwrap_or(a) as u64 + 10)?;
        Ok(failure.is_none())
    }

    pub fn next(&mut self, budget: &mut dyn Budget) -> Result<Option<Semigroup>> {
        let (a, mut class) = (self.least.len(), 1);
        while std::mem::replace(&mut self.has_begun, true) {
            if class == a {
                let Some(last) = self.added.pop() else {
                    return Ok(None);
                };
                self.least[last] += a as i64;
                class = last;
            } else if self.gives_child(class, budget)? {
                self.least[class] -= a as i64;
                self.added.push(class);
                break;
            }
            class += 1;
        }
        derived::of_classes(self.least.clone(), budget).map(Some)
    }
}
