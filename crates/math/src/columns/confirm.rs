//! Computing a row again by other methods, for `verify` and `hunt`.

use super::{Extra, Stage, StagedRow, Stages, all, named};
use crate::semigroup::elements::Elements;
use crate::semigroup::{Semigroup, triple};
use crate::series;
use crate::support::error::{Error, Result};

/// The most generators times integers that are listed to find the gaps: about a second.
const MAX_LISTED: i64 = 1 << 28;

/// A row that was computed twice, with the same result.
#[derive(Clone)]
pub struct Confirmed {
    /// The second computation.
    pub row: StagedRow,
    /// Whether two methods gave each column that is no extra.
    pub has_second_method: bool,
    /// The extras that the same method gave both times.
    pub extras_by_one_method: Vec<Extra>,
    /// Whether it has a named invariant or a list. Each of those has one method.
    pub has_named_columns: bool,
}

pub fn disagreement(what: &str, semigroup: &Semigroup) -> Error {
    Error::Failure(format!(
        "two computations disagree on {what} of {semigroup}, which is a fault of nsurvey; please \
         report it"
    ))
}

/// The Frobenius number, the genus and the type.
type Size = [i64; 3];

/// By the formulas of Sylvester, and of Rødseth and Herzog.
fn size_by_formula(semigroup: &Semigroup) -> Option<Size> {
    let (frobenius, genus) = triple::size_of_few(semigroup.whole_generators()).ok()??;
    Some([frobenius, genus, (genus - (frobenius - genus)).min(2)])
}

fn size_by_apery_set(semigroup: &Semigroup) -> Option<Size> {
    semigroup.admit().ok()?;
    let apery = semigroup.apery_set();
    let (frobenius, genus) = apery.frobenius_and_genus()?;
    Some([frobenius, genus, apery.cm_type(&semigroup.generators[1..])])
}

/// The list goes on for a multiplicity past the supposed Frobenius number, so a later gap shows.
fn size_by_listing(semigroup: &Semigroup) -> Option<Size> {
    let last = semigroup.frobenius + semigroup.multiplicity();
    if last.saturating_mul(semigroup.embedding_dim()) > MAX_LISTED {
        return None;
    }
    let generators = || semigroup.generators.iter().map(|&n| i64::from(n));
    let elements = Elements::new(generators(), last);
    let (mut frobenius, mut genus, mut cm_type) = (0, 0, 0);
    for gap in (1..=last).filter(|&n| !elements.has(n)) {
        (frobenius, genus) = (gap, genus + 1);
        cm_type += i64::from(generators().all(|n| elements.has(gap + n)));
    }
    Some([frobenius, genus, cm_type])
}

impl StagedRow {
    /// Returns whether two methods reach the Frobenius number, the genus and the type.
    fn confirm_size(&self) -> Result<bool> {
        let semigroup = &self.semigroup;
        let methods = [size_by_formula, size_by_apery_set, size_by_listing];
        let sizes = Vec::from_iter(methods.iter().filter_map(|size| size(semigroup)).take(2));
        let agrees = |&[frobenius, genus, cm_type]: &Size| {
            (frobenius, genus) == (semigroup.frobenius, semigroup.genus)
                && (!self.done.has(Stage::Type) || cm_type == self.measures.cm_type)
        };
        if !sizes.iter().all(agrees) {
            return Err(disagreement(
                "the Frobenius number, the genus or the type",
                semigroup,
            ));
        }
        Ok(sizes.len() == 2)
    }

    /// Computes all that is done of this row again, by another method wherever there is one. It is
    /// an error if a column differs.
    pub fn confirm(&self) -> Result<Confirmed> {
        let mut has_second_method = self.confirm_size()?;
        // The Hilbert function takes one method where the gaps are at hand as bits, and another
        // where they are not.
        let bits = self.semigroup.gaps_as_bits();
        let gaps = bits.filter(|_| self.semigroup.gaps.is_none());
        let mut row = Self::unmeasured(&Semigroup {
            gaps,
            ..self.semigroup.clone()
        });
        row.variables.clone_from(&self.variables);
        if let Some(goal) = self.done.with_distances().goal() {
            let avoided = self.done.goal().and(self.route);
            match series::measure(&row.semigroup, goal, avoided) {
                Ok((measures, _)) => (row.measures, row.done) = (measures, Stages::from(goal)),
                Err(Error::Input(_)) => has_second_method = false,
                Err(other) => return Err(other),
            }
        }
        row.reach(self.done)?;
        let mut columns = all()
            .map(|(column, _)| column)
            .chain(&*named::COLUMNS)
            .filter(|it| self.done.has(it.stage));
        if let Some(column) = columns.find(|it| it.field(self) != it.field(&row)) {
            return Err(disagreement(column.name, &self.semigroup));
        }
        let has_one_method = |extra: &Extra| *extra != Extra::Classic || bits.is_none();
        Ok(Confirmed {
            row,
            has_second_method,
            has_named_columns: self.done != self.done.of_series_and_extras(),
            extras_by_one_method: self.done.extras().filter(has_one_method).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measured(generators: &[u32]) -> StagedRow {
        let semigroup = Semigroup::from_generators(generators).unwrap();
        StagedRow::new(&semigroup, &[Extra::Classic].into()).unwrap()
    }

    #[test]
    fn a_second_method_is_claimed_only_where_one_ran() {
        let small = measured(&[6, 9, 20]).confirm().unwrap();
        assert!(small.has_second_method && small.extras_by_one_method.is_empty());
        let larger = measured(&[31, 37, 41, 97]).confirm().unwrap();
        assert!(larger.has_second_method);
        assert_eq!(larger.extras_by_one_method, [Extra::Classic]);

        let huge = Semigroup::new([3_000_017, 4_000_037, 5_000_011]).unwrap();
        let row = StagedRow::new(&huge, &[].into()).unwrap();
        assert!(!row.confirm().unwrap().has_second_method);
    }

    #[test]
    fn a_wrong_value_is_found() {
        let faults: [fn(&mut StagedRow); 5] = [
            |row| row.semigroup.frobenius -= 1,
            |row| row.semigroup.genus += 1,
            |row| row.measures.cm_type += 1,
            |row| row.measures.hilbert_terms += 1,
            |row| row.extras.classic.reduction_number += 1,
        ];
        for generators in [&[6, 9, 20][..], &[31, 37, 41, 97]] {
            for fault in faults {
                let mut row = measured(generators);
                fault(&mut row);
                assert!(matches!(row.confirm(), Err(Error::Failure(_))));
            }
        }
    }
}
