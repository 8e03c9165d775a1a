//! JSON and JSON Lines with objects in them. An outermost array is streamed.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufRead, Read};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::item::{Item, Numeral, Value, of_float};
use crate::limits::{MAX_HELD, MAX_VALUES, Rationed, too_long, too_many_values};
use crate::options::Declared;
use crate::reader::Reader;
use crate::records::Context;
use crate::syntax;
use nsurvey_math::support::error::{Error, Result};

/// Whether a text that starts with `start` has an object with a quoted key as its first value.
pub fn is_json(start: &str) -> bool {
    let rest = start.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    rest.strip_prefix('{')
        .is_some_and(|inside| inside.trim_start().starts_with('"'))
}

/// Counts lines as the parser takes bytes, which it does one at a time.
struct Counting<'a, R> {
    text: R,
    line: &'a Cell<u64>,
    after_line_end: bool,
}

impl<R: BufRead> Counting<'_, R> {
    /// The first byte of the next value.
    fn peek(&mut self) -> io::Result<Option<u8>> {
        while let Some(&byte) = self.text.fill_buf()?.first() {
            if !byte.is_ascii_whitespace() {
                return Ok(Some(byte));
            }
            self.read_exact(&mut [0])?;
        }
        Ok(None)
    }
}

impl<R: BufRead> Read for Counting<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(buffer)?;
        for &byte in &buffer[..count] {
            self.line
                .set(self.line.get() + u64::from(self.after_line_end));
            self.after_line_end = byte == b'\n';
        }
        Ok(count)
    }
}

/// How far the parser is, in the file and in the record in hand.
struct Position {
    line: Cell<u64>,
    bytes_left: Cell<usize>,
    values: Cell<usize>,
}

impl Position {
    fn start_record(&self) {
        self.bytes_left.set(MAX_HELD);
        self.values.set(0);
    }
}

/// Builds the item of any value. Unlike a map, it keeps a key that comes twice.
#[derive(Clone, Copy)]
struct Builder<'a>(&'a Position);

impl Builder<'_> {
    fn item<E>(self, value: Value) -> std::result::Result<Item, E> {
        Ok(Item::new(value, self.0.line.get()))
    }
}

/// The rows of a frame that pandas saved with `orient="split"`, each as an object.
fn split_rows(object: &Item) -> Option<impl Iterator<Item = Item>> {
    let Value::List(_, fields) = &object.value else {
        return None;
    };
    let field = |key: &str| match &fields.chunks(2).find(|field| field[0].text() == key)?[1].value {
        Value::List('[', items) => Some(items),
        _ => None,
    };
    let (names, rows) = (field("columns")?, field("data")?);
    let has_every_cell =
        |row: &Item| matches!(&row.value, Value::List('[', cells) if cells.len() == names.len());
    let is_frame = fields.len() == 4 + 2 * usize::from(field("index").is_some())
        && rows.iter().all(has_every_cell);
    let as_object = move |row: &Item| {
        let Value::List(_, cells) = &row.value else {
            return row.clone();
        };
        let field = |(name, cell): (&Item, &Item)| {
            [Item::new(Value::Label(name.text()), row.line), cell.clone()]
        };
        Item::new(
            Value::List('{', names.iter().zip(cells).flat_map(field).collect()),
            row.line,
        )
    };
    is_frame.then(|| rows.iter().map(as_object))
}

fn read_object(object: &Item, reader: &mut Reader) -> Result<()> {
    let context = Context::new(Declared::Nothing);
    match split_rows(object).filter(|_| reader.options.columns != ["data"]) {
        Some(mut rows) => rows.try_for_each(|row| reader.read_member(&row, context)),
        None => reader.read_items(std::slice::from_ref(object), context),
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Item;

    fn deserialize<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> std::result::Result<Item, D::Error> {
        self.0.values.set(self.0.values.get() + 1);
        if self.0.values.get() > MAX_VALUES {
            return Err(de::Error::custom(too_many_values()));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Item;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> std::result::Result<Item, E> {
        self.item(Value::Word("null".into()))
    }

    fn visit_bool<E>(self, truth: bool) -> std::result::Result<Item, E> {
        self.item(Value::Word(truth.to_string()))
    }

    fn visit_u64<E>(self, number: u64) -> std::result::Result<Item, E> {
        self.item(Value::Number(Numeral::plain(number)))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> std::result::Result<Item, E> {
        self.visit_f64(number as f64)
    }

    fn visit_f64<E>(self, number: f64) -> std::result::Result<Item, E> {
        self.item(of_float(number, f64::MANTISSA_DIGITS))
    }

    fn visit_str<E>(self, text: &str) -> std::result::Result<Item, E> {
        let value = syntax::of_string(text, self.0.line.get());
        if let Value::List(_, inside) | Value::Call(_, inside) = &value {
            self.0.values.set(self.0.values.get() + inside.len());
        }
        self.item(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> std::result::Result<Item, A::Error> {
        let (line, mut items) = (self.0.line.get(), Vec::new());
        while let Some(item) = array.next_element_seed(self)? {
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(Item::new(Value::List('[', items), line))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> std::result::Result<Item, A::Error> {
        let (line, mut items) = (self.0.line.get(), Vec::new());
        while let Some(key) = object.next_key()? {
            items.extend([
                Item::new(Value::Label(key), line),
                object.next_value_seed(self)?,
            ]);
        }
        Ok(Item::new(Value::List('{', items), line))
    }
}

/// Reads each member of an array as it comes. An error of ours is kept aside.
struct Members<'a, 'b> {
    builder: Builder<'a>,
    reader: &'a mut Reader<'b>,
    outcome: &'a mut Result<()>,
}

impl<'de> Visitor<'de> for Members<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> std::result::Result<(), A::Error> {
        while let Some(member) = array.next_element_seed(self.builder)? {
            *self.outcome = self
                .reader
                .read_member(&member, Context::new(Declared::Nothing));
            self.outcome.as_ref().map_err(de::Error::custom)?;
            self.builder.0.start_record();
        }
        Ok(())
    }
}

pub fn read(text: impl BufRead, reader: &mut Reader) -> Result<()> {
    let position = Position {
        line: Cell::new(1),
        bytes_left: Cell::new(0),
        values: Cell::new(0),
    };
    let (mut text, builder) = (
        Counting {
            text,
            line: &position.line,
            after_line_end: false,
        },
        Builder(&position),
    );
    while let Some(first) = text
        .peek()
        .map_err(|error| Error::Input(error.to_string()))?
    {
        position.start_record();
        let rationed = Rationed {
            source: &mut text,
            left: &position.bytes_left,
            has_ended: false,
        };
        let (mut parser, mut outcome) = (serde_json::Deserializer::from_reader(rationed), Ok(()));
        let parsed = match first {
            b'[' => parser.deserialize_seq(Members {
                builder,
                reader,
                outcome: &mut outcome,
            }),
            b'{' => builder
                .deserialize(&mut parser)
                .map(|item| outcome = read_object(&item, reader)),
            _ => Err(de::Error::custom("expected an object or an array")),
        };
        outcome?;
        if let Err(error) = parsed {
            reader.line = position.line.get();
            if position.bytes_left.get() == 0 {
                return Err(too_long("this JSON object", MAX_HELD));
            } else if position.values.get() > MAX_VALUES {
                return Err(too_many_values());
            }
            // The parser counts its lines from the start of this value.
            let cause = error.to_string().replace(
                &format!(" at line {} column {}", error.line(), error.column()),
                "",
            );
            return Err(Error::Input(format!("this is not valid JSON: {cause}")));
        }
    }
    Ok(())
}
