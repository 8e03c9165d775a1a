//! What `--order-by` names.

use sqlparser::ast::{Expr, Value};

use super::evaluate::Evaluator;
use super::{Expression, Rows, Vocabulary, comments, parse, place};
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;

pub struct SortKey {
    pub by: Expression,
    pub descends: bool,
}

impl SortKey {
    /// As in SQL, a key may be the name or the position of one of the `columns`.
    fn expression(
        expr: &Expr,
        columns: &[Expression],
        vocabulary: &Vocabulary,
    ) -> Result<Expression> {
        match expr {
            Expr::Identifier(name) => {
                let exactly = columns.iter().find(|column| column.name == name.value);
                let is_variable = vocabulary.variables.contains(&name.value);
                let loosely = || {
                    columns
                        .iter()
                        .find(|it| !is_variable && it.name.eq_ignore_ascii_case(&name.value))
                };
                exactly
                    .or_else(loosely)
                    .cloned()
                    .map_or_else(|| Expression::of(expr, None, vocabulary), Ok)
            }
            Expr::Value(value) if matches!(value.value, Value::Number(..)) => {
                let place = value
                    .to_string()
                    .parse::<usize>()
                    .ok()
                    .and_then(|n| n.checked_sub(1));
                match place.and_then(|place| columns.get(place)) {
                    Some(column) => Ok(column.clone()),
                    None => refuse!(
                        "a number stands for a column, so it must be from 1 to {}",
                        columns.len()
                    ),
                }
            }
            _ => Expression::of(expr, None, vocabulary),
        }
    }

    /// Reads `EXPR [DESC], …` as the user has just written it.
    pub fn list(
        text: &str,
        columns: &[Expression],
        vocabulary: &Vocabulary,
        observer: &dyn Observer,
    ) -> Result<Vec<Self>> {
        let key = |(expr, descends)| {
            Ok(Self {
                by: Self::expression(&expr, columns, vocabulary)?,
                descends,
            })
        };
        let read = |text: &str| {
            parse::sort_list(text)?
                .into_iter()
                .map(key)
                .collect::<Result<Vec<_>>>()
        };
        comments::admit_in_list(text, &|text| read(text).is_ok(), observer)?;
        read(text).map_err(|error| error.at(place(text)))
    }

    /// Calls `visit` on each row in turn, with numbers that compare as the row does by these `keys`.
    pub fn for_each_row(
        keys: &[Self],
        rows: &dyn Rows,
        mut visit: impl FnMut(usize, &[i128]),
    ) -> Result<()> {
        let mut ranks = Vec::new();
        let visit_row = |row: &mut Evaluator| {
            ranks.clear();
            for Self { by, descends } in keys {
                let word = row.within(&by.name, |row| row.value_to_show(&by.root));
                row.append_ranks(word, by.root.of, if *descends { -1 } else { 1 }, &mut ranks);
            }
            visit(row.row, &ranks);
        };
        Evaluator::new(rows).each_row(visit_row).map(drop)
    }
}
