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
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::value::{DECIMAL_DIGITS, Field, Heading, Type};

const PRECISION: u8 = DECIMAL_DIGITS as u8;

pub fn data_type(of: Type) -> DataType {
    match of {
        Type::Boolean => DataType::Boolean,
        Type::Integer => DataType::Int64,
        Type::Decimal { scale } => DataType::Decimal128(PRECISION, scale as i8),
        Type::Real => DataType::Float64,
        Type::List(_) | Type::Generators => DataType::List(item_field(of)),
        Type::Semigroup | Type::Ideal => data_type(of.in_table()),
    }
}

/// The items of a `list`. Generators fit 32 bits, and are never NULL.
pub fn item_field(list: Type) -> FieldRef {
    let item = list.item().filter(|_| list != Type::Generators);
    Arc::new(arrow_schema::Field::new_list_field(
        item.map_or(DataType::Int32, data_type),
        item.is_some(),
    ))
}

pub fn failed(error: ArrowError) -> Error {
    Error::Failure(format!("cannot make the table: {error}"))
}

fn too_large(name: &str, generator: u64) -> Error {
    Error::Input(format!(
        "{name} holds {generator}, which is past the limit of 32 bits for that column; ask for \
         `[g FOR g IN generators]`, which has 64"
    ))
}

fn list_array(name: &str, of: Type, fields: &[&Field]) -> Result<ArrayRef> {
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
    let values = match of.item().filter(|_| of != Type::Generators) {
        Some(item) => array(name, item, &items)?,
        None => Arc::new(Int32Array::from(generators)),
    };
    let present = NullBuffer::from_iter(fields.iter().map(|field| !field.is_null()));
    let nulls = Some(present).filter(|it| it.null_count() > 0);
    Ok(Arc::new(
        ListArray::try_new(
            item_field(of),
            OffsetBuffer::from_lengths(lengths),
            values,
            nulls,
        )
        .map_err(failed)?,
    ))
}

/// Each of the `fields` as it `fits` the column `name`, which holds `what`.
fn converted<T, A: FromIterator<Option<T>>>(
    name: &str,
    what: &str,
    fields: &[&Field],
    fits: impl Fn(&Field) -> Option<T>,
) -> Result<A> {
    let convert = |field: &&Field| match fits(field) {
        None if !field.is_null() => {
            let shown: String = field.text().chars().take(50).collect();
            refuse!(
                "overflow: the column `{name}` holds {what}, and {shown} is none; cast it with `::DOUBLE`, or print it as CSV or JSON"
            )
        }
        value => Ok(value),
    };
    fields.iter().map(convert).collect()
}

/// The column with this `name`.
pub fn array(name: &str, of: Type, fields: &[&Field]) -> Result<ArrayRef> {
    Ok(match of {
        Type::Boolean => Arc::new(BooleanArray::from_iter(
            fields.iter().map(|field| Some(field.number()? != 0.0)),
        )),
        Type::Integer => {
            let fits = |field: &Field| field.fraction()?.to_i128()?.try_into().ok();
            Arc::new(converted::<i64, Int64Array>(
                name,
                "integers of 64 bits",
                fields,
                fits,
            )?)
        }
        Type::Decimal { scale } => {
            let unit = Fraction::from(10i128.pow(scale));
            let is_short = |digits: &i128| digits.unsigned_abs() < 10u128.pow(DECIMAL_DIGITS);
            let fits = |field: &Field| (&field.fraction()? * &unit).to_i128().filter(is_short);
            let decimals: Decimal128Array = converted(name, "decimals of 38 digits", fields, fits)?;
            Arc::new(
                decimals
                    .with_precision_and_scale(PRECISION, scale as i8)
                    .map_err(failed)?,
            )
        }
        Type::Real => {
            let fits = |field: &Field| field.as_double().or_else(|| field.number());
            Arc::new(converted::<f64, Float64Array>(
                name, "doubles", fields, fits,
            )?)
        }
        Type::List(_) | Type::Generators => list_array(name, of, fields)?,
        Type::Semigroup | Type::Ideal => array(name, of.in_table(), fields)?,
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
            match (
                array.as_primitive::<Decimal128Type>().value(row),
                scale as u32,
            ) {
                (digits, 0) => Field::Integer(digits),
                (digits, scale) => Field::Decimal { digits, scale },
            }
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
) -> Result<RecordBatch> {
    let mut columns = Vec::new();
    for (place, Heading { name, kind }) in headings.iter().enumerate() {
        let values = array(
            name,
            *kind,
            &Vec::from_iter(lines.iter().map(|line| &line[place])),
        )?;
        columns.push((name, values, !never_null.contains(&name.as_str())));
    }
    RecordBatch::try_from_iter_with_nullable(columns).map_err(failed)
}
