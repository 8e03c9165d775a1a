//! A table of [`Field`]s in Arrow.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Decimal128Type, Float64Type, Int32Type, Int64Type};
use arrow_array::{
    Array, ArrayRef, BooleanArray, Decimal128Array, Float64Array, Int32Array, Int64Array,
    ListArray, RecordBatch,
};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, DataType, FieldRef};
use nsurvey_math::expr::Datum;
use nsurvey_math::value::{Field, Heading, Type};

/// The most digits of a decimal.
const PRECISION: u8 = 38;

pub fn data_type(of: Type) -> DataType {
    match of {
        Type::Boolean => DataType::Boolean,
        Type::Integer => DataType::Int64,
        Type::Decimal { scale } => DataType::Decimal128(PRECISION, scale as i8),
        Type::Double => DataType::Float64,
        Type::List { .. } | Type::Semigroup => DataType::List(item_field(of)),
    }
}

/// The items of a `list`. Generators fit 32 bits, and are never NULL.
pub fn item_field(list: Type) -> FieldRef {
    let item = list.item().filter(|_| list != Type::Semigroup);
    Arc::new(arrow_schema::Field::new_list_field(
        item.map_or(DataType::Int32, data_type),
        item.is_some(),
    ))
}

fn too_large(name: &str, generator: u64) -> ArrowError {
    ArrowError::CastError(format!(
        "{name} holds {generator}, which is past the limit of 32 bits for that column; ask for \
         `[g FOR g IN generators]`, which has 64"
    ))
}

fn list_array(name: &str, of: Type, fields: &[&Field]) -> Result<ArrayRef, ArrowError> {
    let (mut generators, mut items, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    for field in fields {
        let before = generators.len() + items.len();
        match field {
            Field::Semigroup(own) => {
                for &n in own {
                    generators.push(i32::try_from(n).map_err(|_| too_large(name, n))?);
                }
            }
            Field::List(own) => items.extend(own),
            _ => {}
        }
        lengths.push(generators.len() + items.len() - before);
    }
    let values = match of.item().filter(|_| of != Type::Semigroup) {
        Some(item) => array(name, item, &items)?,
        None => Arc::new(Int32Array::from(generators)),
    };
    let present = NullBuffer::from_iter(fields.iter().map(|&field| *field != Field::Null));
    let nulls = Some(present).filter(|it| it.null_count() > 0);
    Ok(Arc::new(ListArray::try_new(
        item_field(of),
        OffsetBuffer::from_lengths(lengths),
        values,
        nulls,
    )?))
}

/// The column with this `name`.
pub fn array(name: &str, of: Type, fields: &[&Field]) -> Result<ArrayRef, ArrowError> {
    let too_large =
        || ArrowError::CastError(format!("a value of `{name}` is past {PRECISION} digits"));
    let digits = |field: &&Field| match **field {
        Field::Null => Ok(None),
        Field::Integer(digits) | Field::Decimal { digits, .. } => Ok(Some(digits)),
        _ => Err(too_large()),
    };
    let each = fields.iter();
    Ok(match of {
        Type::Boolean => Arc::new(BooleanArray::from_iter(
            each.map(|field| Some(field.number()? != 0.0)),
        )),
        Type::Integer => {
            let narrowed = |field| {
                digits(field)?
                    .map(i64::try_from)
                    .transpose()
                    .map_err(|_| too_large())
            };
            Arc::new(each.map(narrowed).collect::<Result<Int64Array, _>>()?)
        }
        Type::Decimal { scale } => {
            let decimals = each.map(digits).collect::<Result<Decimal128Array, _>>()?;
            decimals.validate_decimal_precision(PRECISION)?;
            Arc::new(decimals.with_precision_and_scale(PRECISION, scale as i8)?)
        }
        Type::Double => {
            let double = |field: &&Field| {
                if let Field::Double(number) = field {
                    Some(*number)
                } else {
                    None
                }
            };
            Arc::new(Float64Array::from_iter(each.map(double)))
        }
        Type::List { .. } | Type::Semigroup => list_array(name, of, fields)?,
    })
}

/// What [`array`] has made of the field at this `row`.
pub fn field(array: &dyn Array, row: usize) -> Field {
    match *array.data_type() {
        _ if array.is_null(row) => Field::Null,
        DataType::Boolean => Field::Boolean(array.as_boolean().value(row)),
        DataType::Int64 => Field::Integer(array.as_primitive::<Int64Type>().value(row).into()),
        DataType::Float64 => Field::Double(array.as_primitive::<Float64Type>().value(row)),
        DataType::Decimal128(_, scale) => {
            Datum::of_rank(array.as_primitive::<Decimal128Type>().value(row)).field(Type::Decimal {
                scale: scale as u32,
            })
        }
        _ => {
            let items = array.as_list::<i32>().value(row);
            match items.as_primitive_opt::<Int32Type>() {
                Some(generators) => {
                    Field::Semigroup(generators.values().iter().map(|&n| n as u64).collect())
                }
                None => Field::List((0..items.len()).map(|place| field(&items, place)).collect()),
            }
        }
    }
}

/// Every column may hold nulls, but those that are `never_null`.
pub fn batch(
    headings: &[Heading],
    lines: &[Vec<Field>],
    never_null: &[&str],
) -> Result<RecordBatch, ArrowError> {
    let mut columns = Vec::new();
    for (place, Heading { name, kind }) in headings.iter().enumerate() {
        let values = array(
            name,
            *kind,
            &Vec::from_iter(lines.iter().map(|line| &line[place])),
        )?;
        columns.push((name, values, !never_null.contains(&name.as_str())));
    }
    RecordBatch::try_from_iter_with_nullable(columns)
}
