//! What `--order-by` names.

use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::value::Field;

use crate::evaluate::Evaluator;
use crate::expression::Expression;
use crate::rows::Rows;
use crate::syntax::{self, Syntax, comments, place};
use crate::vocabulary::Vocabulary;

pub struct SortKey {
    pub by: Expression,
    pub descends: bool,
}

impl SortKey {
    /// As in SQL, a key may be the name or the position of one of the `columns`.
    fn expression(
        key: &Syntax,
        columns: &[Expression],
        vocabulary: &Vocabulary,
    ) -> Result<Expression> {
        match key {
            Syntax::Name(name) => {
                let exactly = columns.iter().find(|column| column.name == name.text);
                let is_variable = vocabulary.variables.contains(&name.text);
                let loosely = || {
                    columns
                        .iter()
                        .find(|it| !is_variable && it.name.eq_ignore_ascii_case(&name.text))
                };
                exactly
                    .or_else(loosely)
                    .cloned()
                    .map_or_else(|| Expression::of(key, None, vocabulary), Ok)
            }
            Syntax::Number(digits) => {
                let place = digits.parse::<usize>().ok().and_then(|n| n.checked_sub(1));
                match place.and_then(|place| columns.get(place)) {
                    Some(column) => Ok(column.clone()),
                    None => refuse!(
                        "a number stands for a column, so it must be from 1 to {}",
                        columns.len()
                    ),
                }
            }
            _ => Expression::of(key, None, vocabulary),
        }
    }

    /// Reads `EXPR [DESC], …` as the user has just written it.
    pub fn list(
        text: &str,
        columns: &[Expression],
        vocabulary: &Vocabulary,
        observer: &dyn Observer,
    ) -> Result<Vec<Self>> {
        let key = |(key, descends)| {
            Ok(Self {
                by: Self::expression(&key, columns, vocabulary)?,
                descends,
            })
        };
        let read = |text: &str| {
            syntax::sort_keys(text)?
                .into_iter()
                .map(key)
                .collect::<Result<Vec<_>>>()
        };
        comments::admit_in_list(text, &|text| read(text).is_ok(), observer)?;
        read(text).map_err(|error| error.at(place(text)))
    }

    /// Calls `visit` on each row in turn, with its value for each of these `keys`.
    pub fn for_each_row(
        keys: &[Self],
        rows: &dyn Rows,
        mut visit: impl FnMut(usize, &[Field]) -> Result<()>,
    ) -> Result<()> {
        let (mut evaluator, mut values) = (Evaluator::new(rows), Vec::new());
        for row in 0..rows.count() {
            values.clear();
            evaluator.in_row(row, |row| {
                keys.iter()
                    .try_for_each(|key| key.by.push_field(row, &mut values))
            })?;
            visit(row, &values)?;
        }
        Ok(())
    }
}
