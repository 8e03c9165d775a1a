//! A line of a table as bytes, after a key by which such bytes sort. That takes a tenth of the memory.

use nsurvey_math::value::Field;

/// A number below this is one byte.
const SMALL: i128 = 222;
/// The byte of 0. Those below it start a negative number, and those past the small ones a larger number.
const ZERO: u8 = 17;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct PackedLine(Box<[u8]>);

/// The bytes of two numbers sort as they do, and neither is the start of the other.
fn put(number: i128, bytes: &mut Vec<u8>) {
    let size = 16 - number.max(!number).leading_zeros() as u8 / 8;
    match number {
        0..SMALL => return bytes.push(ZERO + number as u8),
        SMALL.. => bytes.push(ZERO + SMALL as u8 + size - 1),
        _ => bytes.push(ZERO - 1 - size),
    }
    bytes.extend(&number.to_be_bytes()[usize::from(16 - size)..]);
}

fn take(bytes: &mut impl Iterator<Item = u8>) -> i128 {
    let first = bytes
        .next()
        .map_or(0, |it| i128::from(it) - i128::from(ZERO));
    let (size, start) = match first {
        0..SMALL => return first,
        SMALL.. => (first - SMALL + 1, 0),
        _ => (-1 - first, -1),
    };
    bytes
        .take(size as usize)
        .fold(start, |number, it| number << 8 | i128::from(it))
}

/// The number of its variant, and then its numbers.
fn put_field(field: &Field, bytes: &mut Vec<u8>) {
    let mut put_all = |numbers: &[i128]| numbers.iter().for_each(|&it| put(it, bytes));
    match field {
        Field::Null => put_all(&[0]),
        Field::Boolean(truth) => put_all(&[1, (*truth).into()]),
        Field::Integer(number) => put_all(&[2, *number]),
        Field::Decimal { digits, scale } => put_all(&[3, *digits, (*scale).into()]),
        Field::Double(number) => put_all(&[4, number.to_bits().into()]),
        Field::Text(text) => {
            put_all(&[5, text.len() as i128]);
            bytes.extend(text.bytes());
        }
        Field::Semigroup(generators) => {
            put_all(&[6, generators.len() as i128]);
            generators.iter().for_each(|&it| put(it.into(), bytes));
        }
        Field::List(items) => {
            put_all(&[7, items.len() as i128]);
            items.iter().for_each(|it| put_field(it, bytes));
        }
    }
}

fn take_field(bytes: &mut impl Iterator<Item = u8>) -> Field {
    let variant = take(bytes);
    let number = if variant == 0 { 0 } else { take(bytes) };
    match variant {
        0 => Field::Null,
        1 => Field::Boolean(number != 0),
        2 => Field::Integer(number),
        3 => Field::Decimal {
            digits: number,
            scale: take(bytes) as u32,
        },
        4 => Field::Double(f64::from_bits(number as u64)),
        5 => Field::Text(
            String::from_utf8_lossy(&Vec::from_iter(bytes.take(number as usize))).into(),
        ),
        6 => Field::Semigroup((0..number).map(|_| take(bytes) as u64).collect()),
        _ => Field::List((0..number).map(|_| take_field(bytes)).collect()),
    }
}

impl PackedLine {
    /// No `key` may be the start of a longer one.
    pub fn new(key: impl IntoIterator<Item = i128>, line: &[Field]) -> Self {
        let mut bytes = Vec::with_capacity(128);
        key.into_iter().for_each(|it| put(it, &mut bytes));
        let start = bytes.len();
        line.iter().for_each(|it| put_field(it, &mut bytes));
        bytes.extend(start.to_le_bytes());
        Self(bytes[..].into())
    }

    pub fn line(&self) -> Vec<Field> {
        let Some((bytes, start)) = self.0.split_last_chunk() else {
            return Vec::new();
        };
        let mut bytes = bytes[usize::from_le_bytes(*start)..]
            .iter()
            .copied()
            .peekable();
        std::iter::from_fn(|| bytes.peek().is_some().then(|| take_field(&mut bytes))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_sort_by_their_keys_and_come_back_whole() {
        let sizes = (0..127).flat_map(|bits| [1i128 << bits, (1 << bits) - 1]);
        let mut numbers = Vec::from_iter(
            sizes
                .chain(0..300)
                .chain([i128::MAX])
                .flat_map(|it| [it, !it]),
        );
        numbers.sort_unstable();
        numbers.dedup();
        let line = |number: i128| {
            let inner = vec![Field::Null, Field::Boolean(true), Field::Text("χ̂".into())];
            vec![
                Field::Integer(number),
                Field::List(inner),
                Field::Decimal {
                    digits: number,
                    scale: 3,
                },
                Field::Double(number as f64 / 3.0),
                Field::Semigroup(vec![2, number as u64]),
            ]
        };
        let packed = Vec::from_iter(
            numbers
                .iter()
                .map(|&it| PackedLine::new([it, !it], &line(it))),
        );
        assert!(packed.is_sorted());
        assert!(
            packed
                .iter()
                .map(PackedLine::line)
                .eq(numbers.into_iter().map(line))
        );
    }
}
