//! Recomputing what a hunt has found, by other routes, before it is shown.

use super::quarry::{Outcome, Quarry};
use crate::columns::{Extra, StagedRow};
use crate::semigroup::Semigroup;
use crate::series::dense::{Dense, InstructionSet};
use crate::series::measure_otherwise;
use crate::support::error::{Error, Result};
use crate::table::summary::Witness;

/// The row of a semigroup that is shown.
pub struct Confirmed {
    pub row: StagedRow,
    pub outcome: Outcome,
    /// Whether a second route reaches all that is asked of it, and agrees. Of the extras, only
    /// `classic` has one.
    pub has_second_route: bool,
}

/// The row as the search found it, and once more from an Apéry set and by the route that was not
/// taken.
pub fn confirm(quarry: &Quarry, witness: &Witness) -> Result<Confirmed> {
    let (mut dense, stages) = (Dense::new(InstructionSet::chosen()?), quarry.stages());
    let mut row = StagedRow::unmeasured(&Semigroup::from_generators(&witness.generators)?);
    row.reach(&mut dense, stages)?;
    let outcome = quarry.judge(&[&row])?[0].outcome;

    let by_apery_set = row
        .semigroup
        .admit()
        .ok()
        .and_then(|()| row.semigroup.apery_set().frobenius_and_genus());
    let (frobenius, genus) = by_apery_set.unwrap_or((row.semigroup.frobenius, row.semigroup.genus));
    // Without its gaps as bits, the type and the Hilbert function take their other routes too.
    let semigroup = Semigroup {
        generators: witness.generators.clone(),
        frobenius,
        genus,
        gaps: None,
    };
    let goal = stages.goal();
    let measures = goal.and_then(|goal| measure_otherwise(&mut dense, &semigroup, goal));
    let mut again = measures.map_or_else(
        || StagedRow::unmeasured(&semigroup),
        |it| StagedRow::with_measures(&semigroup, it),
    );
    again.reach(&mut dense, stages)?;

    let mut agrees = frobenius == witness.frobenius
        && (quarry.is_own_function() || quarry.judge(&[&again])?[0].outcome == outcome);
    for named in quarry.named_values() {
        agrees &= named.evaluate(&[&row].as_slice())? == named.evaluate(&[&again].as_slice())?;
    }
    if !agrees {
        return Err(Error::Failure(format!(
            "two routes disagree on {semigroup}, which is a fault of nsurvey; please report it"
        )));
    }
    let has_second_route = by_apery_set.is_some()
        && (measures.is_some() || goal.is_none())
        && stages.extras().all(|extra| extra == Extra::Classic);
    Ok(Confirmed {
        row,
        outcome,
        has_second_route,
    })
}
