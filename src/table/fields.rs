//! A table of [`Field`]s in Arrow.

use std::sync::Arc;

use arrow_array::builder::{Int32Builder, ListBuilder};
use arrow_array::{ArrayRef, BooleanArray, Decimal128Array, Float64Array, Int64Array, RecordBatch};
use arrow_schema::ArrowError;

use super::rows::item;
use crate::output::field::{Field, FieldType, Heading};

/// The most digits of a decimal.
const PRECISION: u8 = 38;

fn array<'a>(
    heading: &Heading,
    fields: impl Iterator<Item = &'a Field>,
) -> Result<ArrayRef, ArrowError> {
    let too_large = || {
        ArrowError::CastError(format!(
            "a value of `{}` is past {PRECISION} digits",
            heading.name
        ))
    };
    let digits = |field: &Field| match *field {
        Field::Null => Ok(None),
        Field::Integer(digits) | Field::Decimal { digits, .. } => Ok(Some(digits)),
        _ => Err(too_large()),
    };
    Ok(match heading.kind {
        FieldType::Boolean => Arc::new(BooleanArray::from_iter(
            fields.map(|field| Some(field.number()? != 0.0)),
        )),
        FieldType::Integer => {
            let narrowed = |field| {
                digits(field)?
                    .map(i64::try_from)
                    .transpose()
                    .map_err(|_| too_large())
            };
            Arc::new(fields.map(narrowed).collect::<Result<Int64Array, _>>()?)
        }
        FieldType::Decimal { scale } => {
            let decimals = fields.map(digits).collect::<Result<Decimal128Array, _>>()?;
            decimals.validate_decimal_precision(PRECISION)?;
            Arc::new(decimals.with_precision_and_scale(PRECISION, scale as i8)?)
        }
        FieldType::Double => {
            let double = |field: &Field| {
                if let Field::Double(number) = field {
                    Some(*number)
                } else {
                    None
                }
            };
            Arc::new(Float64Array::from_iter(fields.map(double)))
        }
        FieldType::Semigroup => {
            let mut lists = ListBuilder::new(Int32Builder::new()).with_field(item());
            for field in fields {
                let Field::Semigroup(generators) = field else {
                    lists.append_null();
                    continue;
                };
                lists.append_value(generators.iter().map(|&n| Some(n as i32)));
            }
            Arc::new(lists.finish())
        }
    })
}

/// Every column may hold nulls, but those that are `never_null`.
pub fn batch(
    headings: &[Heading],
    lines: &[Vec<Field>],
    never_null: &[&str],
) -> Result<RecordBatch, ArrowError> {
    let mut columns = Vec::new();
    for (place, heading) in headings.iter().enumerate() {
        let values = array(heading, lines.iter().map(|line| &line[place]))?;
        columns.push((
            &heading.name,
            values,
            !never_null.contains(&heading.name.as_str()),
        ));
    }
    RecordBatch::try_from_iter_with_nullable(columns)
}
