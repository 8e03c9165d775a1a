//! What a test for GAP needs to know besides a table: the family, and what its names stand for.

use std::io::Write;

use nsurvey_language::{Condition, Expression, Vocabulary};
use nsurvey_math::columns::{FROBENIUS, GENERATORS};
use nsurvey_math::support::error::Result;
use nsurvey_math::value::Field;

use super::example::Example;
use crate::output::gap::{GapTest, given_name, is_semigroup};
use crate::output::origin::Origin;
use crate::source::Scope;

pub struct Setting {
    pub vocabulary: Vocabulary,
    /// What every semigroup of the table meets.
    conditions: Vec<String>,
    /// What the last columns of a survey stand for.
    stored: Vec<Expression>,
}

/// Some examples, and whether the statement holds for them.
pub type Cases<'a> = (&'a [Example], bool);

impl Setting {
    pub fn of_family(scope: &Scope, vocabulary: &Vocabulary) -> Self {
        Self {
            vocabulary: vocabulary.clone(),
            conditions: scope.conditions(),
            stored: Vec::new(),
        }
    }

    /// For the rows of a survey, which meet these `filters` too and have some `stored` columns.
    #[must_use]
    pub fn narrowed(mut self, filters: &[&str], stored: Vec<Expression>) -> Self {
        self.conditions
            .extend(filters.iter().map(ToString::to_string));
        Self { stored, ..self }
    }

    fn conditions(&self) -> Result<Vec<Expression>> {
        let compiled = |text: &String| Ok(Condition::new(text, &self.vocabulary)?.as_expression());
        self.conditions.iter().map(compiled).collect()
    }

    /// Adds what GAP must be given to recompute the `columns`: the generators, and any variable or
    /// column of an input table that is used.
    pub fn complete(&self, columns: &mut Vec<Expression>) -> Result<()> {
        if !columns.iter().any(is_semigroup) {
            columns.push(Expression::of_column(&GENERATORS)?);
        }
        let mut needed = Vec::new();
        for expression in columns
            .iter()
            .chain(&self.conditions()?)
            .chain(&self.stored)
        {
            let names = expression
                .root
                .walk()
                .filter_map(|it| given_name(it, &self.stored));
            needed.extend(names.map(String::from));
        }
        for name in needed {
            if !columns
                .iter()
                .any(|it| given_name(&it.root, &self.stored) == Some(&name))
            {
                columns.push(Expression::named(&name, &self.vocabulary)?);
            }
        }
        Ok(())
    }

    pub fn test(&self, columns: &[Expression], origin: &Origin) -> Result<GapTest> {
        Ok(GapTest::new(
            columns,
            &self.conditions()?,
            &self.stored,
            origin,
        ))
    }

    /// Prints the test of some `cases` of the `statement`, if there is one. An [`Example`] has the
    /// `results` and the `values` of these expressions.
    pub fn print_examples(
        &self,
        statement: Option<&Condition>,
        [results, values]: [&[Expression]; 2],
        cases: &[Cases],
        notes: Vec<String>,
        origin: &Origin,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut columns = vec![
            Expression::of_column(&GENERATORS)?,
            Expression::of_column(&FROBENIUS)?,
        ];
        columns.extend(statement.map(Condition::as_expression));
        columns.extend(results.iter().chain(values).cloned());
        // A side may be a constant, or a column that is among the values too.
        let says_more = |&place: &usize| match columns[place].root.name() {
            None => columns[place].root.constant().is_none(),
            name => columns[..place].iter().all(|it| it.root.name() != name),
        };
        let places = Vec::from_iter((0..columns.len()).filter(says_more));
        let line = |example: &Example, holds: bool| {
            let mut line = vec![example.generators(), example.frobenius()];
            line.extend(statement.map(|_| Field::Boolean(holds)));
            line.extend(example.results.iter().chain(&example.values).cloned());
            Vec::from_iter(places.iter().map(|&place| line[place].clone()))
        };
        let lines = cases
            .iter()
            .flat_map(|&(examples, holds)| examples.iter().map(move |it| line(it, holds)));
        let columns = Vec::from_iter(places.iter().map(|&place| columns[place].clone()));
        self.test(&columns, origin)?
            .print(out, |sink| sink(&[], lines.collect()).map(|()| notes))
    }
}
