//! An ideal as a value, with its semigroup.

use std::cell::OnceCell;
use std::rc::Rc;

use nsurvey_math::semigroup::{abridged, ideal};
use nsurvey_math::support::budget::Budget;

use super::subject::Subject;
use super::work::{Outcome, fail};

pub struct Ideal {
    pub of: Rc<Subject>,
    pub classes: ideal::Ideal,
    generators: OnceCell<Vec<i64>>,
}

impl Ideal {
    pub fn new(of: &Rc<Subject>, classes: ideal::Ideal) -> Rc<Self> {
        Rc::new(Self {
            of: of.clone(),
            classes,
            generators: OnceCell::new(),
        })
    }

    /// The semigroup itself.
    pub fn whole(of: &Rc<Subject>, budget: &mut dyn Budget) -> Outcome<Rc<Self>> {
        budget.spend(of.semigroup().multiplicity() as u64)?;
        let whole = Self::new(of, ideal::Ideal::whole(&of.membership())?);
        whole.generators.get_or_init(|| vec![0]);
        Ok(whole)
    }

    pub fn generators(&self, budget: &mut dyn Budget) -> Outcome<&[i64]> {
        if let Some(known) = self.generators.get() {
            return Ok(known);
        }
        let generators = self.classes.generators(&self.of.semigroup(), budget)?;
        Ok(self.generators.get_or_init(|| generators))
    }

    /// Refuses an ideal of another semigroup.
    pub fn admit_beside(&self, other: &Self) -> Outcome<()> {
        if !Rc::ptr_eq(&self.of, &other.of) && *self.of.semigroup() != *other.of.semigroup() {
            let [own, other] =
                [self, other].map(|it| abridged(&it.of.semigroup().whole_generators().to_vec()));
            fail!(
                "an ideal of {own} stands beside one of {other}; T.ideal(L) is the ideal of the \
                 semigroup T that the list L generates"
            );
        }
        Ok(())
    }
}
