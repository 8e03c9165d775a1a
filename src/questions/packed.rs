//! A line of a table as bytes, after a key by which such bytes sort. That takes a tenth of the memory.

use nsurvey_math::fraction::Fraction;
use nsurvey_math::value::Field;

/// A number below this is one byte.
const SMALL: i128 = 222;
/// The byte of 0. Those below it start a negative number, and those past the small ones a larger number.
const ZERO: u8 = 17;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct PackedLine(Box<[u8]>);

/// The bytes of two numbers sort as they do, and neither is the start of the other.
#[inline]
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

/// A sort key: bytes that sort as some values do. No key is the start of another with the same types.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ranks(Vec<u8>);

impl Ranks {
    /// They stand for the end of a list or of a fraction, for a value, and for NULL.
    const END: u8 = 0;
    const VALUE: u8 = 1;
    const NULL: u8 = 2;

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    /// Whether every key that starts so sorts after the `other`.
    pub fn starts_later_than(&self, other: &Self) -> bool {
        self.0[..] > other.0[..self.size().min(other.size())]
    }

    /// What `write` adds sorts the other way if it `is_reversed`.
    fn reversed_if(&mut self, is_reversed: bool, write: impl FnOnce(&mut Self)) {
        let start = self.0.len();
        write(self);
        if is_reversed {
            self.0[start..].iter_mut().for_each(|byte| *byte = !*byte);
        }
    }

    /// As in DuckDB, NULL comes last in either direction, and a list comes before a longer one. Inside a
    /// list, NULL is the largest item.
    pub fn push(&mut self, value: &Field, descends: bool) {
        self.0.push(if value.is_null() {
            Self::NULL
        } else {
            Self::VALUE
        });
        self.reversed_if(descends, |ranks| match value {
            Field::Semigroup(generators) => {
                generators
                    .iter()
                    .for_each(|&it| ranks.push(&Field::Integer(it.into()), false));
                ranks.0.push(Self::END);
            }
            Field::List(items) => {
                items.iter().for_each(|it| ranks.push(it, false));
                ranks.0.push(Self::END);
            }
            Field::Integer(integer) if i64::try_from(*integer).is_ok() => {
                ranks.push_words(*integer as i64, 1);
            }
            Field::Real {
                value: Fraction::Small { top, bottom },
                ..
            } => ranks.push_words(*top, *bottom),
            _ => value
                .fraction()
                .into_iter()
                .for_each(|it| ranks.push_fraction(it)),
        });
    }

    /// The terms of its continued fraction. It falls as the second grows, rises with the third, and so
    /// on. After the last comes infinity.
    fn push_fraction(&mut self, fraction: Fraction) {
        let mut rest = Some(fraction);
        for is_reversed in [false, true].into_iter().cycle() {
            let Some(fraction) = rest else {
                return self.reversed_if(is_reversed, |ranks| ranks.0.push(u8::MAX));
            };
            let term = fraction.floor();
            self.reversed_if(is_reversed, |ranks| ranks.push_integer(&term));
            rest = (!fraction.is_whole())
                .then(|| Fraction::ONE.over(&(&fraction - &term)))
                .flatten();
        }
    }

    /// The same bytes as [`Self::push_fraction`] gives, by Euclid's algorithm in words.
    #[inline]
    fn push_words(&mut self, top: i64, bottom: u32) {
        let (whole, rest) = match bottom {
            1 => (top, 0),
            _ => (
                top.div_euclid(bottom.into()),
                top.rem_euclid(bottom.into()) as u32,
            ),
        };
        put(whole.into(), &mut self.0);
        let (mut top, mut bottom, mut mask) = (bottom, rest, u8::MAX);
        while bottom != 0 {
            match i128::from(top / bottom) {
                term @ ..SMALL => self.0.push((ZERO + term as u8) ^ mask),
                term => self.reversed_if(mask != 0, |ranks| put(term, &mut ranks.0)),
            }
            (top, bottom, mask) = (bottom, top % bottom, !mask);
        }
        self.0.push(u8::MAX ^ mask);
    }

    /// One past 64 bits sorts beyond all others, by its length and then by its digits.
    fn push_integer(&mut self, integer: &Fraction) {
        if let Fraction::Integer(integer) = *integer {
            return put(integer.into(), &mut self.0);
        }
        let digits = integer.parts()[0].magnitude().to_bytes_be();
        put(
            ((1 << 64) + digits.len() as i128) * integer.sign() as i128,
            &mut self.0,
        );
        self.reversed_if(integer.sign().is_lt(), |ranks| ranks.0.extend(digits));
    }

    pub fn push_integers(&mut self, integers: impl IntoIterator<Item = i128>) {
        integers.into_iter().for_each(|it| put(it, &mut self.0));
    }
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
        Field::Real { value, is_exact } => {
            put_all(&[8, (*is_exact).into()]);
            match *value {
                Fraction::Integer(integer) => put_all(&[1, integer.into()]),
                Fraction::Small { top, bottom } => put_all(&[bottom.into(), top.into()]),
                Fraction::Large(_) => {
                    put(0, bytes);
                    put_text(&value.to_string(), bytes);
                }
            }
        }
        Field::Text(text) => put_text(text, bytes),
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

fn put_text(text: &str, bytes: &mut Vec<u8>) {
    put(5, bytes);
    put(text.len() as i128, bytes);
    bytes.extend(text.bytes());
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
        8 => {
            let value = match take(bytes) {
                0 => Fraction::of_text(&take_field(bytes).plain()),
                bottom => Fraction::from(take(bytes)).over(&bottom.into()),
            };
            value.map_or(Field::Null, |value| Field::Real {
                value,
                is_exact: number != 0,
            })
        }
        6 => Field::Semigroup((0..number).map(|_| take(bytes) as u64).collect()),
        _ => Field::List((0..number).map(|_| take_field(bytes)).collect()),
    }
}

impl PackedLine {
    pub fn new(Ranks(mut bytes): Ranks, line: &[Field]) -> Self {
        bytes.reserve(128);
        let start = bytes.len();
        line.iter().for_each(|it| put_field(it, &mut bytes));
        bytes.extend(start.to_le_bytes());
        Self(bytes[..].into())
    }

    /// The bytes that it takes in all.
    pub fn size(&self) -> usize {
        self.0.len() + 2 * size_of::<Self>()
    }

    /// The bytes of its key, and those of its line.
    fn parts(&self) -> (&[u8], &[u8]) {
        let split = self.0.split_last_chunk();
        split
            .map(|(bytes, start)| bytes.split_at(usize::from_le_bytes(*start)))
            .unwrap_or_default()
    }

    pub fn ranks(&self) -> Ranks {
        Ranks(self.parts().0.into())
    }

    pub fn line(&self) -> Vec<Field> {
        let mut bytes = self.parts().1.iter().copied().peekable();
        std::iter::from_fn(|| bytes.peek().is_some().then(|| take_field(&mut bytes))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranks(value: &Field, descends: bool) -> Ranks {
        let mut ranks = Ranks::default();
        ranks.push(value, descends);
        ranks
    }

    #[test]
    fn fractions_and_their_lists_sort_by_their_exact_values() {
        let parts = [
            "1",
            "2",
            "3",
            "7",
            "1000000007",
            "100000000000000000000",
            "100000000000000000001",
        ];
        let of_top = |top: String| {
            parts.map(|bottom| Fraction::of_text(&format!("{top}/{bottom}")).unwrap())
        };
        let tops = parts
            .into_iter()
            .flat_map(|it| [it.to_owned(), format!("-{it}")])
            .chain(["0".into()]);
        let numbers = Vec::from_iter(tops.flat_map(of_top).map(|value| Field::Real {
            value,
            is_exact: true,
        }));
        let lists = Vec::from_iter(
            numbers
                .chunks(2)
                .chain(numbers.chunks(3))
                .map(|it| Field::List(it.to_vec())),
        );
        for values in [numbers, lists] {
            for (x, y) in values
                .iter()
                .flat_map(|x| values.iter().map(move |y| (x, y)))
            {
                assert_eq!(
                    ranks(x, false).cmp(&ranks(y, false)),
                    x.cmp(y),
                    "{x:?} {y:?}"
                );
                assert_eq!(ranks(x, true).cmp(&ranks(y, true)), y.cmp(x), "{x:?} {y:?}");
                assert!(ranks(x, true) < ranks(&Field::Null, true));
            }
        }
    }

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
                Field::of_fraction(
                    Fraction::from(number).over(&7.into()).unwrap(),
                    nsurvey_math::value::Type::Real,
                ),
                Field::Semigroup(vec![2, number as u64]),
            ]
        };
        let packed = Vec::from_iter(
            numbers
                .iter()
                .map(|&it| PackedLine::new(ranks(&Field::Integer(it), false), &line(it))),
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
