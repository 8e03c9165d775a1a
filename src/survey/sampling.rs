//! What a sample tells besides its rows.

use serde_json::{Value, json};

use crate::source::{Plan, Scope};
use crate::support::statistics::{Basis, Size};
use crate::table::summary::Witness;
use nsurvey_math::semigroup::angled;
use nsurvey_math::support::text::{counted, joined};

/// The most undecided draws that a sentence names.
const NAMED: usize = 5;

pub struct Sampling {
    /// The size of the proposal, in decimal.
    candidates: String,
    /// With `--only`, an undecided draw may not be in the family.
    is_narrowed: bool,
    /// The undecided ones among them too.
    draws: u64,
    attempts: u64,
    /// Draws that are past a limit on work. They have no row, and were not replaced.
    pub undecided: Vec<Witness>,
}

impl Sampling {
    /// With no draws yet. `None` unless the plan is that of a sample.
    pub fn new(scope: &Scope, plan: &Plan) -> Option<Self> {
        let (candidates, is_narrowed) = (plan.candidates()?.to_owned(), scope.only.is_some());
        Some(Self {
            candidates,
            is_narrowed,
            draws: 0,
            attempts: 0,
            undecided: Vec::new(),
        })
    }

    pub fn basis(&self) -> Basis {
        let undecided = self.undecided.len() as i128;
        Basis {
            decided: i128::from(self.draws) - undecided,
            undecided,
            is_sample: true,
        }
    }

    pub fn add(
        &mut self,
        decided: u64,
        attempts: u64,
        undecided: impl IntoIterator<Item = Witness>,
    ) {
        let before = self.undecided.len();
        self.undecided.extend(undecided);
        self.draws += decided + (self.undecided.len() - before) as u64;
        self.attempts += attempts;
    }

    /// `None` before the first draw.
    pub fn size(&self) -> Option<Size> {
        let doubtful = if self.is_narrowed {
            self.undecided.len() as u64
        } else {
            0
        };
        (self.draws > 0).then(|| Size::new(&self.candidates, self.draws, doubtful, self.attempts))
    }

    pub fn undecided_in_words(&self) -> Option<String> {
        let spell = |witness: &Witness| match &witness.generators[..] {
            [first @ .., last] if first.len() > 12 => {
                angled(&first[..10]).replace('⟩', &format!(",…,{last}⟩"))
            }
            all => angled(all),
        };
        let more = if self.undecided.len() > NAMED {
            ", …"
        } else {
            ""
        };
        (!self.undecided.is_empty()).then(|| {
            format!(
                "UNDECIDED: {} past a limit on work, with no row. Shares are of the others, and \
                 intervals allow for any outcome: {}{more}",
                counted(self.undecided.len() as u64, "draw"),
                joined(self.undecided.iter().take(NAMED).map(spell), ", ")
            )
        })
    }

    /// What every output about this sample says.
    pub fn in_words(&self) -> Vec<String> {
        let size = self.size().map_or(String::new(), |size| {
            format!(" The family has {size} semigroups.")
        });
        let opening = format!(
            "SAMPLE: {}, not the whole family. Any intervals are at 95%.{size}",
            counted(self.draws, "draw")
        );
        [opening]
            .into_iter()
            .chain(self.undecided_in_words())
            .collect()
    }

    pub fn json(&self) -> Value {
        let undecided: Vec<_> = self
            .undecided
            .iter()
            .map(|witness| &witness.generators)
            .collect();
        json!({
            "draws": self.draws,
            "attempts": self.attempts,
            "size": self.size().map(Size::json),
            "undecided": undecided,
        })
    }
}
