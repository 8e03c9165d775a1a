//! The search trees by name.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use super::Bounds;
use super::lists::Lists;
use super::search_tree::{SearchTree, walk};
use super::tree::Tree;
use crate::semigroup::Semigroup;

/// Which search tree a family is walked in. Stored plans hold paths in these trees, so their labels
/// are part of the format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Walker {
    Tree,
    Lists,
}

impl Walker {
    pub(super) fn search_tree(self, bounds: &Bounds) -> Box<dyn SearchTree> {
        match self {
            Self::Tree => Box::new(Tree::new(bounds)),
            Self::Lists => Box::new(Lists::new(bounds)),
        }
    }

    /// Visits the members whose path is at least `from` and below `to`.
    pub fn walk(
        self,
        bounds: &Bounds,
        from: &[u32],
        to: Option<&[u32]>,
        visit: &mut dyn FnMut(&Semigroup) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match self {
            Self::Tree => walk(Tree::new(bounds), from, to, visit),
            Self::Lists => walk(Lists::new(bounds), from, to, visit),
        }
    }
}
