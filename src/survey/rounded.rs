//! Surveys of the formats 1 to 4 whose questions were answered in floating point.
//!
//! They open as any other. But their verdicts are not certain, so they say so, and no exact part may
//! join the rounded ones.

use nsurvey_language::tree::{Node, NodeKind};
use nsurvey_language::{Expression, Grouping};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::value::Type;

use super::conflict::free_folders;
use super::questions::Questions;
use super::store::Survey;
use crate::source::list;
use crate::support::shell::{as_argument, shell};

const FIRST_EXACT_FORMAT: u64 = 5;

/// Whether those formats had a double, or an integer of another width, in this expression.
fn was_rounded(root: &Node) -> bool {
    let is_double = |node: &Node| node.of == Type::Real;
    // In a list, and where an integer is needed, a power of integers was exact.
    let has_double = |node: &Node| {
        let keeps_powers_exact = matches!(node.kind, NodeKind::Retyped(_)) || is_double(node);
        let is_exact = |child: &Node| child.is_whole_but_for_powers && keeps_powers_exact;
        node.children()
            .into_iter()
            .any(|it| is_double(it) && !is_exact(it))
    };
    let was_wider = |node: &Node| match &node.kind {
        NodeKind::Call(builtin, _) => ["floor", "ceil"].contains(&builtin.name),
        _ => node
            .constant()
            .is_some_and(|it| it.is_whole() && it.bits() > 64),
    };
    is_double(root) || root.walk().any(|node| has_double(node) || was_wider(node))
}

impl Survey {
    /// Whether it has a rounded value of this expression of its request.
    pub fn has_rounded(&self, root: &Node) -> bool {
        self.manifest.format_version < FIRST_EXACT_FORMAT && was_rounded(root)
    }

    /// `None` if this release refuses one of its questions.
    fn old_questions(&self) -> Option<Questions> {
        let is_old = self.manifest.format_version < FIRST_EXACT_FORMAT;
        is_old.then(|| Questions::of(self.request()).ok()).flatten()
    }

    /// Whether floating point chose its semigroups, or the rows that it stores.
    pub fn has_rounded_choice(&self) -> bool {
        self.old_questions().is_some_and(|questions| {
            let mut conditions = questions
                .selection
                .only()
                .into_iter()
                .chain(&questions.filter);
            conditions.any(|it| was_rounded(&it.root))
        })
    }

    pub fn is_rounded(&self) -> bool {
        let Some(questions) = self.old_questions() else {
            return false;
        };
        let tallied = questions.tallies.iter().flat_map(Grouping::expressions);
        // The one quotient of `elasticity` has always been stored as the nearest double.
        let stored = questions.last_columns.iter().filter(
            |it| !matches!(&it.root.kind, NodeKind::Defined(defined, _) if defined.is_built_in),
        );
        let values = tallied.chain(stored).map(|it: &Expression| &it.root);
        let mut asked = values.chain(questions.conjectures.iter().map(|it| &it.root));
        self.has_rounded_choice() || asked.any(was_rounded)
    }

    /// The command that finishes it, or that repeats it exactly in a new folder if it is rounded.
    pub fn command(&self) -> String {
        let (request, copy) = (self.request(), self.folder.join(list::FILE));
        match free_folders(&self.folder, "exact")
            .next()
            .filter(|_| self.is_rounded())
        {
            None => request.command(&self.folder),
            Some(folder) => {
                // The copy of a table has lost the digits of its decimals, and the names of its columns.
                let is_copy_whole = request.scope.input_columns.is_empty();
                let input = if is_copy_whole {
                    as_argument(&copy)
                } else {
                    "YOUR-TABLE".into()
                };
                let arguments = request.arguments(&folder, Some(vec!["--input".into(), input]));
                format!("nsurvey {}", shell(arguments))
            }
        }
    }

    /// A warning, if it is rounded.
    pub fn rounding(&self) -> Option<String> {
        self.is_rounded().then(|| {
            format!(
                "ROUNDED SURVEY: nsurvey {} answered its questions in floating point, so a verdict, a \
                 count or a stored value that rests on a fraction may be wrong. This repeats it \
                 exactly: {}",
                self.manifest.program_version,
                self.command()
            )
        })
    }

    /// Refuses to add exact parts to rounded ones.
    pub fn admit_resuming(&self) -> Result<()> {
        if let Some(warning) = self.rounding()
            && !(self.is_done(0) && self.done_and_missing()?.1.is_empty())
        {
            refuse!(
                "{} is unfinished, and cannot be resumed. Its parts are kept.\n{warning}",
                self.folder.display()
            );
        }
        Ok(())
    }
}
