//! From tokens to items: brackets are matched, and labels and calls are put together.

use std::io::{BufRead, Read};

use crate::constructors;
use crate::doubt::Doubt;
use crate::item::{Item, Joint, Value};
use crate::lexer::{Lexer, Token};
use crate::limits::{MAX_RECORD, MAX_VALUES, too_long, too_many_values, unreadable};
use crate::prose::row_in_comment;
use nsurvey_math::semigroup::limits::MAX_LISTED;
use nsurvey_math::support::error::{Error, Result, refuse};

const MAX_NESTING: usize = 16;
/// An outermost list of more lists than this is no record, and is handed on in pieces.
const PIECE: usize = 256;
/// Calls that only say what type their argument has.
const WRAPPERS: [&str; 12] = [
    "rec", "dict", "array", "set", "list", "tuple", "vector", "matrix", "c", "int32", "int64",
    "integer",
];

const ENDS_IN_COMMA: &str = "the line ends in a comma, so its entry may go on in the next line; if it does, put brackets around the entry";
const ROWS_IN_BRACKETS: &str = "only a line break parts two numbers inside brackets, so they may be in two rows of \
    a matrix; if they are, put brackets around each row";

pub enum Piece {
    /// One line outside all brackets, with all that its brackets hold.
    Statement(Vec<Item>),
    /// Some members of a long list of lists, and its label.
    Members(Option<String>, Vec<Item>),
    /// A line of words between entries.
    Prose(String),
}

/// The items so far inside one pair of brackets, or outside all.
#[derive(Default)]
struct Level {
    /// The bracket, with its joint and its line.
    opener: Option<(char, Joint, u64)>,
    items: Vec<Item>,
    is_handed_on: bool,
}

pub struct Parser<R> {
    source: R,
    text: String,
    /// How far into `text` it has read, until that line is done.
    offset: Option<usize>,
    pub line: u64,
    current: Level,
    outer: Vec<Level>,
    joint: Joint,
    /// The start of what is still to be read of a very long line.
    rest_of_line: Vec<u8>,
    /// How many values have been read since the latest piece.
    values: usize,
    /// Tells the lines that are [`Piece::Prose`].
    pub is_prose: fn(&str) -> bool,
    /// The line of a comma that ended the statement before.
    open_comma: Option<u64>,
    /// What the layout leaves in doubt, with the line. The reader of the pieces takes these.
    pub doubts: Vec<(u64, Doubt)>,
}

const TIGHT: Joint = Joint {
    separator: ' ',
    is_tight: true,
};

/// Takes from the end of `items` what a `:` or `=` there makes a label: `S1`, `Example 3`, `F(S)`
/// or `3`.
fn pop_label(items: &mut Vec<Item>) -> Result<Option<Item>> {
    let mut pieces: Vec<String> = Vec::new();
    let mut first: Option<Item> = None;
    while let Some(last) = items.last() {
        let before = items.len().checked_sub(2).map(|index| &items[index]);
        let follows_name = before.is_none_or(|before| before.word().is_some() || before.is_label());
        pieces.push(match &last.value {
            Value::Word(word) => word.clone(),
            Value::Call(name, arguments)
                if first.is_none() && !constructors::is_constructor(name) =>
            {
                format!(
                    "{name}({})",
                    arguments
                        .iter()
                        .map(Item::text)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Value::Number(numeral) if first.is_none() && follows_name => numeral.value.to_string(),
            Value::Number(numeral) if before.is_some_and(|before| before.word().is_some()) => {
                numeral.value.to_string()
            }
            Value::List('"' | '\'', inside)
                if first.is_none() && inside.first().is_some_and(|i| i.word().is_some()) =>
            {
                inside
                    .iter()
                    .map(|item| item.word().unwrap_or("0"))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
            Value::Label(_) => break,
            _ if first.is_none() => refuse!("cannot read `:` or `=` after generators"),
            _ => break,
        });
        first = items.pop();
        if first
            .as_ref()
            .is_some_and(|item| item.joint.separator != ' ')
        {
            break;
        }
    }
    pieces.reverse();
    Ok(first.map(|item| Item {
        value: Value::Label(pieces.join(" ")),
        ..item
    }))
}

/// Takes from the end of `items` the name of the function that a bracket there calls, if it calls
/// one.
fn pop_callee(items: &mut Vec<Item>, bracket: char, joint: Joint) -> Option<(String, Joint)> {
    let name = items.last()?.word().filter(|_| joint.separator == ' ')?;
    let is_phrase =
        name == "by" && items.iter().rev().nth(1).and_then(Item::word) == Some("generated");
    if is_phrase {
        let words = items
            .iter()
            .rev()
            .take_while(|item| item.word().is_some())
            .count();
        let first = items.drain(items.len() - words..).next()?;
        return Some(("NumericalSemigroup".into(), first.joint));
    }
    let is_call = (bracket == '(' && joint.is_tight) || constructors::is_constructor(name);
    let name = is_call.then(|| name.to_owned())?;
    items.pop().map(|item| (name, item.joint))
}

/// Makes a label of the `1.` or `(1)` that numbers a line.
fn label_line_number(items: &mut [Item]) {
    let [first, second, ..] = items else { return };
    let number = match &first.value {
        Value::Number(numeral)
            if numeral.ends_in_point && !second.numeral().is_some_and(|n| n.ends_in_point) =>
        {
            numeral
        }
        Value::List('(', inside) => match Item::only(inside) {
            Some(Value::Number(numeral)) => numeral,
            _ => return,
        },
        _ => return,
    };
    if second.joint.separator != ',' {
        first.value = Value::Label(number.value.to_string());
    }
}

impl<R: BufRead> Parser<R> {
    /// The first line of `source` has the number `line`.
    pub fn new(source: R, line: u64) -> Self {
        let (text, current, outer, rest_of_line, values, open_comma, doubts) = Default::default();
        let (line, joint, is_prose) = (line - 1, TIGHT, |_: &str| false);
        Self {
            source,
            text,
            offset: None,
            line,
            current,
            outer,
            joint,
            rest_of_line,
            values,
            is_prose,
            open_comma,
            doubts,
        }
    }

    /// The line in hand.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn count_value(&mut self) -> Result<()> {
        self.values += 1;
        if self.values > MAX_VALUES {
            Err(too_many_values())
        } else {
            Ok(())
        }
    }

    /// Notes what the line breaks before a number leave in doubt.
    fn watch_layout(&mut self) {
        match &self.current.items[..] {
            [] if self.outer.is_empty() => self.doubts.extend(self.open_comma.map(|line| {
                (
                    line,
                    Doubt::of_layout(ENDS_IN_COMMA, "take each line as one entry"),
                )
            })),
            [.., before, last]
                if last.line < self.line
                    && before.line == last.line
                    && last.numeral().is_some() =>
            {
                let is_matrix = self.joint.separator == ' ' && last.joint.separator == ' ';
                self.doubts.extend(is_matrix.then(|| {
                    (
                        self.line,
                        Doubt::of_layout(ROWS_IN_BRACKETS, "take all rows as one entry"),
                    )
                }));
            }
            _ => {}
        }
    }

    fn push(&mut self, value: Value) -> Result<()> {
        self.count_value()?;
        if let Value::Number(_) = value {
            if self.current.items.len() as u64 >= 2 * MAX_LISTED {
                refuse!(
                    "this entry is past the limit of {MAX_LISTED} on the number of listed \
                     generators"
                );
            }
            self.watch_layout();
        }
        let item = Item {
            value,
            joint: std::mem::replace(&mut self.joint, TIGHT),
            line: self.line,
        };
        match (self.current.items.last_mut(), &item.value) {
            (
                Some(
                    list @ Item {
                        value: Value::List('<', _),
                        ..
                    },
                ),
                Value::Subscript(_),
            ) => {
                list.value =
                    Value::Call(constructors::WITH_ALL_FROM.into(), vec![list.clone(), item]);
            }
            _ => self.current.items.push(item),
        }
        Ok(())
    }

    fn open(&mut self, bracket: char) -> Result<()> {
        self.count_value()?;
        if self.outer.len() == MAX_NESTING {
            refuse!("brackets are past the limit of {MAX_NESTING} levels");
        }
        let opener = Some((
            bracket,
            std::mem::replace(&mut self.joint, TIGHT),
            self.line,
        ));
        let inner = Level {
            opener,
            items: Vec::with_capacity(16),
            is_handed_on: false,
        };
        self.outer.push(std::mem::replace(&mut self.current, inner));
        Ok(())
    }

    fn is_inside(&self, bracket: char) -> bool {
        self.current
            .opener
            .is_some_and(|opener| opener.0 == bracket)
    }

    /// The members so far of an outermost list that nothing but a label stands before.
    fn hand_on(&mut self) -> Option<Piece> {
        let [statement] = &self.outer[..] else {
            return None;
        };
        let label = match Item::only(&statement.items) {
            Some(Value::Label(label)) => Some(label.clone()),
            _ if statement.items.is_empty() => None,
            _ => return None,
        };
        self.current.is_handed_on = true;
        Some(Piece::Members(
            label,
            std::mem::take(&mut self.current.items),
        ))
    }

    fn close(&mut self, bracket: char) -> Result<Option<Piece>> {
        if let ([only], None, '(') = (&mut self.current.items[..], self.current.opener, bracket)
            && let Some(numeral) = only.numeral()
        {
            only.value = Value::Label(numeral.value.to_string());
            return Ok(None);
        }
        let Some((_, joint, line)) = self.current.opener.filter(|_| self.is_inside(bracket)) else {
            refuse!("a closing bracket matches no opening one");
        };
        let last_members = if self.current.is_handed_on {
            self.hand_on()
        } else {
            None
        };
        let mut inside =
            std::mem::replace(&mut self.current, self.outer.pop().unwrap_or_default()).items;
        self.joint = TIGHT;
        if self.values > 100 * PIECE {
            inside.shrink_to_fit();
        }
        let items = &mut self.current.items;
        if last_members.is_some() {
            items.clear();
            return Ok(last_members);
        }
        let is_quote = !"([{<".contains(bracket);
        let callee = if is_quote {
            None
        } else {
            pop_callee(items, bracket, joint)
        };
        let joint = callee.as_ref().map_or(joint, |callee| callee.1);
        let is_wrapper = |name: &str| {
            WRAPPERS.contains(
                &name
                    .rsplit('.')
                    .next()
                    .unwrap_or(name)
                    .to_lowercase()
                    .as_str(),
            )
        };
        let value = match callee {
            Some((name, _)) if !is_wrapper(&name) && bracket == '(' => Value::Call(name, inside),
            Some((name, _)) if !is_wrapper(&name) => {
                Value::Call(name, vec![Item::new(Value::List(bracket, inside), line)])
            }
            _ if (is_quote || callee.is_some()) && inside.len() == 1 => inside.remove(0).value,
            _ => Value::List(bracket, inside),
        };
        items.push(Item { value, joint, line });
        let is_long = items.len() == PIECE && items.iter().all(Item::is_compound);
        Ok(if is_long { self.hand_on() } else { None })
    }

    fn end_line(&mut self) -> Option<Piece> {
        if self.current.opener.is_some() {
            // Where a line is wrapped says nothing about how its numbers are separated.
            self.joint.is_tight = self.joint.separator != ' ';
            return None;
        }
        let separator = std::mem::replace(&mut self.joint, TIGHT).separator;
        let ends_in_number = self.current.items.last()?.numeral().is_some();
        // More commas than one are the empty cells of a spreadsheet.
        let is_open = ends_in_number && separator == ',' && !self.text.trim_end().ends_with(",,");
        self.open_comma = is_open.then_some(self.line);
        let mut items = std::mem::replace(&mut self.current.items, Vec::with_capacity(16));
        label_line_number(&mut items);
        Some(Piece::Statement(items))
    }

    fn take(&mut self, token: Token) -> Result<Option<Piece>> {
        match token {
            Token::Atom(value) => self.push(value)?,
            Token::Blank => self.joint.is_tight = false,
            Token::Separator('\t')
                if self.joint.separator != ' ' || self.current.opener.is_some() =>
            {
                self.joint.is_tight = false;
            }
            Token::Separator(separator) => {
                self.joint = Joint {
                    separator,
                    is_tight: true,
                }
            }
            Token::Close(bracket) => return self.close(bracket),
            Token::Quote(quote) if self.is_inside(quote) => return self.close(quote),
            Token::Open(bracket) | Token::Quote(bracket) => self.open(bracket)?,
            Token::Break => return Ok(self.end_line()),
            Token::Label => {
                let label = pop_label(&mut self.current.items)?;
                self.current.items.extend(label);
                self.joint = TIGHT;
            }
        }
        Ok(None)
    }

    /// Reads on in the line in hand, up to its end or the end of a piece.
    fn scan(&mut self, offset: usize) -> Result<Option<Piece>> {
        let text = std::mem::take(&mut self.text);
        let mut lexer = Lexer::new(text.trim_end_matches('\n'), offset);
        let mut piece = None;
        while piece.is_none()
            && let Some(token) = lexer.next()
        {
            piece = self.take(token)?;
        }
        self.offset = piece.is_some().then(|| lexer.offset());
        self.text = text;
        Ok(if piece.is_some() || !self.rest_of_line.is_empty() {
            piece
        } else {
            self.end_line()
        })
    }

    /// Reads a line into `text`. Of a very long one, it reads up to the end of some list in it.
    fn read_text(&mut self) -> Result<()> {
        self.line += u64::from(self.rest_of_line.is_empty());
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        bytes.clear();
        bytes.append(&mut self.rest_of_line);
        let mut source = self.source.by_ref().take((MAX_RECORD - bytes.len()) as u64);
        source.read_until(b'\n', &mut bytes).map_err(unreadable)?;
        if bytes.len() == MAX_RECORD && !bytes.ends_with(b"\n") {
            let has_comment = bytes
                .windows(2)
                .any(|pair| matches!(pair, [b'#' | b'%', _] | b"//" | b"--"));
            let end = bytes
                .windows(2)
                .rposition(|pair| matches!(pair, [b']' | b'}' | b')' | b'>', b',' | b' ']));
            let end = end
                .filter(|_| !has_comment)
                .ok_or_else(|| too_long("this line", MAX_RECORD))?;
            self.rest_of_line = bytes.split_off(end + 1);
        }
        self.text = String::from_utf8(bytes).map_err(|error| Error::Input(error.to_string()))?;
        Ok(())
    }

    /// The next piece, or `None` at the end of the text.
    pub fn piece(&mut self) -> Result<Option<Piece>> {
        loop {
            if self.offset.is_none() {
                self.read_text()?;
                if self.text.is_empty() {
                    self.line -= 1;
                    return match self.current.opener {
                        Some((_, _, line)) => {
                            refuse!("the bracket opened on line {line} is never closed")
                        }
                        None => Ok(None),
                    };
                }
                self.doubts
                    .extend(row_in_comment(&self.text).map(|doubt| (self.line, doubt)));
                if self.outer.is_empty()
                    && self.current.items.is_empty()
                    && (self.is_prose)(&self.text)
                {
                    return Ok(Some(Piece::Prose(self.text.trim().to_owned())));
                }
            }
            if let Some(piece) = self.scan(self.offset.unwrap_or(0))? {
                self.values = 0;
                return Ok(Some(piece));
            }
        }
    }
}

/// The items of a short text, such as a cell, taken as one line.
pub fn parse(text: &str, line: u64) -> Result<Vec<Item>> {
    if text.len() >= MAX_RECORD {
        return Err(too_long("this text", MAX_RECORD));
    }
    let text = text.replace('\n', " ");
    let (mut parser, mut items) = (Parser::new(text.as_bytes(), line), Vec::new());
    while let Some(piece) = parser.piece()? {
        match piece {
            Piece::Statement(more) if items.is_empty() => items = more,
            _ => refuse!("there are several semigroups where one is expected"),
        }
    }
    Ok(items)
}

/// A string in a form that has its own syntax. If it cannot be read, that matters only if it is
/// used.
pub fn of_string(text: &str, line: u64) -> Value {
    match parse(text, line) {
        Ok(mut items) if items.len() == 1 => items.remove(0).value,
        Ok(items) if items.is_empty() => Value::Word("null".into()),
        Ok(items) => Value::List('"', items),
        Err(error) => Value::Junk(error.to_string()),
    }
}
