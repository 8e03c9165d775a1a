//! The faces of a simplicial complex, one at a time.

use crate::support::error::Result;

/// Subsets of 0, …, `count` − 1: by size, and then as in a dictionary.
pub struct Subsets {
    count: usize,
    chosen: Vec<usize>,
    /// That of the subsets in hand, once the walk has begun.
    size: Option<usize>,
    has_one_of_size: bool,
}

impl Subsets {
    pub fn new(count: usize) -> Self {
        Self {
            count,
            chosen: Vec::new(),
            size: None,
            has_one_of_size: false,
        }
    }

    /// The next that `is_face`. Every subset of a face must be one.
    pub fn next(
        &mut self,
        mut is_face: impl FnMut(&[usize]) -> Result<bool>,
    ) -> Result<Option<&[usize]>> {
        let Some(size) = &mut self.size else {
            (self.size, self.has_one_of_size) = (Some(0), is_face(&[])?);
            return Ok(self.has_one_of_size.then_some(&[]));
        };
        let mut candidate = self.chosen.pop().map_or(self.count + 1, |last| last + 1);
        loop {
            if candidate + *size - self.chosen.len() > self.count {
                match self.chosen.pop() {
                    Some(last) => candidate = last + 1,
                    None if self.has_one_of_size => {
                        (*size, candidate, self.has_one_of_size) = (*size + 1, 0, false);
                    }
                    None => return Ok(None),
                }
                continue;
            }
            self.chosen.push(candidate);
            candidate += 1;
            if !is_face(&self.chosen)? {
                self.chosen.pop();
            } else if self.chosen.len() == *size {
                self.has_one_of_size = true;
                return Ok(Some(&self.chosen));
            }
        }
    }
}
