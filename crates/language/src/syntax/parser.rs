//! From tokens to the syntax tree, by the precedence of each operator.

use nsurvey_math::support::error::{Error, Result, refuse};

use super::tokens::{Kind, Token, on_one_line, tokens};
use super::tree::{Clause, Comparison, Infix, Name, Prefix, Syntax};

const MAX_LENGTH: usize = 10_000;
/// The deepest nesting of an expression, and of one with its definitions written out.
pub const MAX_DEPTH: usize = 100;
pub const MAX_DEPTH_THROUGH_DEFINITIONS: usize = 300;

/// The words that no value starts with. Every other word of the language may be a name too.
const JOINING_WORDS: [&str; 5] = ["AND", "OR", "WHEN", "THEN", "ELSE"];

/// Where an error lies, for [`Error::at`](nsurvey_math::support::error::Error).
pub fn place(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((cut, _)) => format!("in `{}…`", &text[..cut]),
        None => format!("in `{text}`"),
    }
}

pub fn too_deep(limit: usize) -> Error {
    Error::Input(format!("the nesting is past the limit of {limit} levels"))
}

/// How tightly an operator binds, from the loosest on. These are the levels of SQL.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Whole,
    Implication,
    Or,
    And,
    Not,
    Is,
    Comparison,
    Run,
    Sum,
    Product,
    Power,
}

/// Each spelling of an operator that stands between two values.
const INFIXES: [(&str, Infix, Precedence); 21] = [
    ("IMPLIES", Infix::Implies, Precedence::Implication),
    ("=>", Infix::Implies, Precedence::Implication),
    ("IFF", Infix::Iff, Precedence::Implication),
    ("<=>", Infix::Iff, Precedence::Implication),
    ("OR", Infix::Or, Precedence::Or),
    ("AND", Infix::And, Precedence::And),
    comparison("<", Comparison::Less),
    comparison("<=", Comparison::AtMost),
    comparison("=", Comparison::Equal),
    comparison("==", Comparison::Equal),
    comparison("<>", Comparison::Unequal),
    comparison(">=", Comparison::AtLeast),
    comparison(">", Comparison::Greater),
    ("..", Infix::Through, Precedence::Run),
    ("+", Infix::Plus, Precedence::Sum),
    ("-", Infix::Minus, Precedence::Sum),
    ("*", Infix::Times, Precedence::Product),
    ("/", Infix::Over, Precedence::Product),
    ("//", Infix::Quotient, Precedence::Product),
    ("%", Infix::Remainder, Precedence::Product),
    ("^", Infix::Power, Precedence::Power),
];

const fn comparison(sign: &str, comparison: Comparison) -> (&str, Infix, Precedence) {
    (sign, Infix::Compare(comparison), Precedence::Comparison)
}

/// Whether its outermost operator compares two values, outside any parentheses.
fn is_comparison(syntax: &Syntax) -> bool {
    matches!(
        syntax,
        Syntax::Infix(_, Infix::Compare(_) | Infix::In | Infix::NotIn, _) | Syntax::Between { .. }
    )
}

/// `2 < genus < 5` would be `(2 < genus) < 5`, and always hold.
fn admit_compared(side: &Syntax) -> Result<()> {
    if is_comparison(side) || matches!(side, Syntax::Prefix(Prefix::Not, _)) {
        refuse!("comparisons do not chain; join them with AND, or put `{side}` in parentheses");
    }
    Ok(())
}

/// Refuses what two readers would group in two ways.
fn admit_grouping(left: &Syntax, operator: Infix, right: &Syntax) -> Result<()> {
    match (left, operator) {
        (_, Infix::Compare(_)) => admit_compared(left).and(admit_compared(right)),
        (Syntax::Infix(_, Infix::Implies | Infix::Iff, _), Infix::Implies | Infix::Iff) => refuse!(
            "IMPLIES and IFF do not chain; add parentheses, as in `A IMPLIES (B IMPLIES C)`"
        ),
        (Syntax::Infix(_, Infix::Power, _), Infix::Power) => refuse!(
            "in `{left} ^ {right}`, SQL groups to the left and mathematics to the right; add \
             parentheses"
        ),
        _ => Ok(()),
    }
}

struct Parser<'a> {
    /// Those that are not yet read.
    tokens: &'a [Token<'a>],
    depth: usize,
}

impl<'a> Parser<'a> {
    fn is_ahead(&self, ahead: usize, wanted: &str) -> bool {
        self.tokens.get(ahead).is_some_and(|it| it.is(wanted))
    }

    /// Reads these words or signs, if they come next.
    fn take(&mut self, wanted: &str) -> bool {
        let mut words = wanted.split(' ').enumerate();
        let is_next = words.all(|(ahead, word)| self.is_ahead(ahead, word));
        if is_next {
            self.tokens = &self.tokens[wanted.split(' ').count()..];
        }
        is_next
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        match self.tokens.first() {
            Some(found) => refuse!("expected {wanted}, found `{}`", found.text),
            None => refuse!("expected {wanted}, but the text ends"),
        }
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        match self.take(wanted) {
            true => Ok(()),
            false => self.unexpected(&format!("`{wanted}`")),
        }
    }

    fn next_if(&mut self, is_wanted: impl Fn(&Token) -> bool) -> Option<&'a Token<'a>> {
        let (first, rest) = self.tokens.split_first().filter(|it| is_wanted(it.0))?;
        self.tokens = rest;
        Some(first)
    }

    fn name(&mut self) -> Result<Name> {
        let Some(token) = self.next_if(|it| it.is_name()) else {
            return self.unexpected("a name");
        };
        let quote = token.text.chars().next();
        Ok(Name {
            text: token.content(),
            quote: quote.filter(|_| token.kind == Kind::QuotedWord),
        })
    }

    /// At least one, with commas between them and perhaps after the last.
    fn several<T>(&mut self, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = vec![read(self)?];
        let is_end = |token: &Token| token.is(")") || token.is("]");
        while self.take(",") && !self.tokens.first().is_none_or(is_end) {
            all.push(read(self)?);
        }
        Ok(all)
    }

    /// Any number of expressions, and then the `closing` bracket.
    fn expressions_until(&mut self, closing: &str) -> Result<Vec<Syntax>> {
        if self.take(closing) {
            return Ok(Vec::new());
        }
        let all = self.several(Self::expression)?;
        self.expect(closing).map(|()| all)
    }

    fn expression(&mut self) -> Result<Syntax> {
        self.tighter_than(Precedence::Whole)
    }

    fn tighter_than(&mut self, outer: Precedence) -> Result<Syntax> {
        if self.depth == MAX_DEPTH {
            return Err(too_deep(MAX_DEPTH));
        }
        self.depth += 1;
        let first = self.prefixed()?;
        let whole = self.chained(
            first,
            |this| this.next_precedence() > Some(outer),
            Self::continued,
        );
        self.depth -= 1;
        whole
    }

    /// Wraps `first` in what `continued` reads, while the chain `goes_on`. That nests it ever deeper,
    /// though the parser does not recur for it.
    fn chained(
        &mut self,
        first: Syntax,
        goes_on: impl Fn(&Self) -> bool,
        continued: fn(&mut Self, Syntax) -> Result<Syntax>,
    ) -> Result<Syntax> {
        let (mut whole, mut links) = (first, 0);
        while goes_on(self) && links <= MAX_DEPTH_THROUGH_DEFINITIONS {
            (whole, links) = (continued(self, whole)?, links + 1);
        }
        match links > 0 && whole.levels().nth(MAX_DEPTH_THROUGH_DEFINITIONS).is_some() {
            true => Err(too_deep(MAX_DEPTH)),
            false => Ok(whole),
        }
    }

    fn next_infix(&self) -> Option<(&'static str, Infix, Precedence)> {
        INFIXES.into_iter().find(|it| self.is_ahead(0, it.0))
    }

    fn next_precedence(&self) -> Option<Precedence> {
        let after_not = usize::from(self.is_ahead(0, "NOT"));
        if self.is_ahead(after_not, "IN") || self.is_ahead(after_not, "BETWEEN") {
            Some(Precedence::Comparison)
        } else if self.is_ahead(0, "IS") {
            Some(Precedence::Is)
        } else {
            self.next_infix().map(|it| it.2)
        }
    }

    /// `left` with the operator that comes next.
    fn continued(&mut self, left: Syntax) -> Result<Syntax> {
        if let Some((sign, operator, precedence)) = self.next_infix() {
            self.take(sign);
            let right = self.tighter_than(precedence)?;
            admit_grouping(&left, operator, &right)?;
            return Ok(left.infix(operator, right));
        }
        if self.take("IS") {
            let (value, is_negated) = (Box::new(left), self.take("NOT"));
            return self
                .expect("NULL")
                .map(|()| Syntax::IsNull { value, is_negated });
        }
        if is_comparison(&left) {
            refuse!(
                "IN or BETWEEN after `{left}` could test all of that or only its end; add parentheses"
            );
        }
        let is_negated = self.take("NOT");
        match self.take("IN") {
            true => self.membership(left, is_negated),
            false => self.between(left, is_negated),
        }
    }

    fn between(&mut self, value: Syntax, is_negated: bool) -> Result<Syntax> {
        self.expect("BETWEEN")?;
        let low = self.tighter_than(Precedence::Comparison)?;
        self.expect("AND")?;
        let ends = Box::new([low, self.tighter_than(Precedence::Comparison)?]);
        ends.iter().try_for_each(admit_compared)?;
        Ok(Syntax::Between {
            value: Box::new(value),
            is_negated,
            ends,
        })
    }

    /// Whether SQL's `(x, y, …)` comes next. In `(L)[2:]`, `(n+1)..m` and `(I + J) - K`, a list or an
    /// ideal starts instead.
    fn starts_values(&self) -> bool {
        let mut open = 0;
        let closing = self.tokens.iter().position(|token| {
            open += i32::from(token.is("(")) - i32::from(token.is(")"));
            open == 0
        });
        let goes_on = |place: usize| {
            ["[", ".", "..", "+", "-", "*"]
                .iter()
                .any(|it| self.is_ahead(place + 1, it))
        };
        self.is_ahead(0, "(") && !closing.is_some_and(goes_on)
    }

    /// What follows IN.
    fn membership(&mut self, value: Syntax, is_negated: bool) -> Result<Syntax> {
        if self.starts_values() && self.take("(") {
            let (value, others) = (Box::new(value), self.several(Self::expression)?);
            return self.expect(")").map(|()| Syntax::Among {
                value,
                is_negated,
                others,
            });
        }
        let operator = if is_negated { Infix::NotIn } else { Infix::In };
        Ok(value.infix(operator, self.tighter_than(Precedence::Comparison)?))
    }

    /// A value with any signs before it, and any subscripts, members and casts after it.
    fn prefixed(&mut self) -> Result<Syntax> {
        for (sign, prefix, precedence) in [
            ("NOT", Prefix::Not, Precedence::Not),
            ("-", Prefix::Minus, Precedence::Product),
            ("+", Prefix::Plus, Precedence::Product),
        ] {
            if self.take(sign) {
                return Ok(Syntax::Prefix(
                    prefix,
                    self.tighter_than(precedence)?.into(),
                ));
            }
        }
        let has_suffix = |this: &Self| ["[", ".", "::"].iter().any(|it| this.is_ahead(0, it));
        let value = self.primary()?;
        self.chained(value, has_suffix, Self::suffixed)
    }

    fn suffixed(&mut self, value: Syntax) -> Result<Syntax> {
        if self.take("[") {
            self.subscripted(value)
        } else if self.take(".") {
            Ok(Syntax::Member(value.into(), self.name_or_call()?.into()))
        } else {
            self.expect("::").and_then(|()| self.cast(value, true))
        }
    }

    fn cast(&mut self, value: Syntax, is_short: bool) -> Result<Syntax> {
        Ok(Syntax::Cast {
            value: Box::new(value),
            to: self.name()?.text.to_uppercase(),
            is_short,
        })
    }

    /// What follows `L[`.
    fn subscripted(&mut self, list: Syntax) -> Result<Syntax> {
        let unless = |this: &mut Self, sign| (!this.is_ahead(0, sign)).then(|| this.expression());
        let first = match unless(self, ":").transpose()? {
            Some(place) if self.take("]") => return Ok(Syntax::Index(list.into(), place.into())),
            first => first,
        };
        if !self.take(":") {
            return self.unexpected("`]`");
        }
        let last = unless(self, "]").transpose()?;
        self.expect("]")?;
        Ok(Syntax::Slice(list.into(), Box::new([first, last])))
    }

    fn primary(&mut self) -> Result<Syntax> {
        if let Some(number) = self.next_if(|it| it.kind == Kind::Number) {
            Ok(Syntax::Number(number.text.into()))
        } else if let Some(text) = self.next_if(|it| it.kind == Kind::Text) {
            Ok(Syntax::Text(text.content()))
        } else if let Some(truth) = self.next_if(|it| it.is("true") || it.is("false")) {
            Ok(Syntax::Truth(truth.is("true")))
        } else if self.take("NULL") {
            Ok(Syntax::Null)
        } else if self.take("(") {
            let inner = self.expression()?;
            self.expect(")").map(|()| inner.parenthesized())
        } else if self.take("[") {
            self.bracketed()
        } else if self.take("CAST (") {
            let value = self.expression()?;
            self.expect("AS")?;
            let cast = self.cast(value, false)?;
            self.expect(")").map(|()| cast)
        } else if self.take("CASE") {
            self.case()
        } else if self.starts_lambda() && self.take("lambda") {
            let names = self.several(Self::name)?;
            self.expect(":")?;
            Ok(Syntax::Lambda(names, Box::new(self.expression()?)))
        } else if self.tokens.first().is_some_and(|it| it.is_name())
            && !JOINING_WORDS.iter().any(|it| self.is_ahead(0, it))
        {
            self.name_or_call()
        } else {
            self.unexpected("a value")
        }
    }

    /// A variable may be named `lambda`, as in `lambda AS x` and `lambda DESC, genus`.
    fn starts_lambda(&self) -> bool {
        let after_names = [2, 4, 6].into_iter().find(|&it| !self.is_ahead(it, ","));
        self.tokens.get(1).is_some_and(|it| it.is_name())
            && after_names.is_some_and(|it| self.is_ahead(it, ":"))
    }

    fn name_or_call(&mut self) -> Result<Syntax> {
        let name = self.name()?;
        Ok(if self.take("( * )") {
            Syntax::Call(name, vec![Syntax::Name(Name::plain("*"))])
        } else if self.take("(") {
            Syntax::Call(name, self.expressions_until(")")?)
        } else {
            Syntax::Name(name)
        })
    }

    /// What follows `[`.
    fn bracketed(&mut self) -> Result<Syntax> {
        if self.take("]") {
            return Ok(Syntax::List(Vec::new()));
        }
        let mut items = self.several(Self::expression)?;
        let list = match items.len() == 1 && self.is_ahead(0, "FOR") {
            true => Syntax::Comprehension(Box::new(items.remove(0)), self.clauses()?),
            false => Syntax::List(items),
        };
        self.expect("]").map(|()| list)
    }

    fn clauses(&mut self) -> Result<Vec<Clause>> {
        let mut clauses = Vec::new();
        while clauses.len() < MAX_DEPTH {
            if self.take("FOR") {
                let names = self.several(Self::name)?;
                self.expect("IN")?;
                clauses.push(Clause::For(names, self.expression()?));
            } else if self.take("IF") {
                clauses.push(Clause::If(self.expression()?));
            } else {
                return Ok(clauses);
            }
        }
        Err(too_deep(MAX_DEPTH))
    }

    /// What follows CASE.
    fn case(&mut self) -> Result<Syntax> {
        let operand = (!self.is_ahead(0, "WHEN")).then(|| self.expression());
        let (operand, mut arms) = (operand.transpose()?.map(Box::new), Vec::new());
        while arms.is_empty() || self.is_ahead(0, "WHEN") {
            self.expect("WHEN")?;
            let when = self.expression()?;
            self.expect("THEN")?;
            arms.push([when, self.expression()?]);
        }
        let otherwise = self.take("ELSE").then(|| self.expression());
        let otherwise = otherwise.transpose()?.map(Box::new);
        self.expect("END").map(|()| Syntax::Case {
            operand,
            arms,
            otherwise,
        })
    }
}

/// Runs `read` on all of the `tokens`, whose text has this `length`.
fn all_of<T>(
    tokens: &[Token],
    length: usize,
    read: impl FnOnce(&mut Parser) -> Result<T>,
) -> Result<T> {
    if length > MAX_LENGTH {
        refuse!("the expression is past the limit of {MAX_LENGTH} bytes on its length and nesting");
    }
    tokens.iter().try_for_each(Token::admit)?;
    let mut parser = Parser { tokens, depth: 0 };
    let found = read(&mut parser)?;
    match parser.tokens {
        [] => Ok(found),
        _ => parser.unexpected("an operator or the end"),
    }
}

fn whole<T>(text: &str, read: impl FnOnce(&mut Parser) -> Result<T>) -> Result<T> {
    all_of(&tokens(text)?.tokens, text.len(), read)
}

pub fn one(text: &str) -> Result<Syntax> {
    whole(text, |parser| parser.expression())
}

/// `name` as an expression spells it.
pub fn quoted(name: &str) -> String {
    let is_plain = one(name).is_ok_and(|it| it == Syntax::Name(Name::plain(name)));
    let (text, quote) = (name.into(), (!is_plain).then_some('"'));
    Name { text, quote }.to_string()
}

/// `EXPR [AS NAME]`.
pub struct Item {
    pub syntax: Syntax,
    /// The expression as it was written, on one line.
    pub text: String,
    pub alias: Option<String>,
}

impl std::fmt::Display for Item {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)?;
        self.alias
            .iter()
            .try_for_each(|it| write!(f, " AS {}", quoted(it)))
    }
}

/// `EXPR [AS NAME], …`.
pub fn items(text: &str) -> Result<Vec<Item>> {
    let item = |parser: &mut Parser| {
        let (before, syntax) = (parser.tokens, parser.expression()?);
        let text = on_one_line(&before[..before.len() - parser.tokens.len()]);
        let alias = match parser.take("AS") {
            true if let Some(it) = parser.next_if(|it| it.kind == Kind::Text) => Some(it.content()),
            true => Some(parser.name()?.text),
            false => None,
        };
        Ok(Item {
            syntax,
            text,
            alias,
        })
    };
    whole(text, |parser| parser.several(item))
}

/// `EXPR [ASC | DESC], …`, each with whether it descends.
pub fn sort_keys(text: &str) -> Result<Vec<(Syntax, bool)>> {
    let key = |parser: &mut Parser| {
        let syntax = parser.expression()?;
        Ok((syntax, !parser.take("ASC") && parser.take("DESC")))
    };
    whole(text, |parser| parser.several(key))
}

/// What stands between two semicolons in a text of definitions.
pub struct Written<'a> {
    tokens: Vec<Token<'a>>,
    /// All of the text.
    source: &'a str,
    pub is_ended: bool,
}

pub fn definitions(source: &str) -> Result<Vec<Written<'_>>> {
    let tokens = tokens(source)?.tokens;
    let pieces = tokens.split_inclusive(|it| it.is(";"));
    let written = pieces.filter(|it| !it[0].is(";")).map(|piece| Written {
        tokens: piece.to_vec(),
        source,
        is_ended: piece[piece.len() - 1].is(";"),
    });
    Ok(written.collect())
}

impl Written<'_> {
    /// From 1.
    pub fn line(&self) -> usize {
        self.source[..self.tokens[0].place.start]
            .matches('\n')
            .count()
            + 1
    }

    fn sides(&self) -> Vec<&[Token<'_>]> {
        let tokens = &self.tokens[..self.tokens.len() - usize::from(self.is_ended)];
        tokens.split(|it| it.is(":=")).collect()
    }

    pub fn on_one_line(&self) -> String {
        Vec::from_iter(self.sides().into_iter().map(on_one_line)).join(" := ")
    }

    /// The name and the parameters, if it starts with `NAME :=` or `NAME(x, …) :=`.
    pub fn head(&self) -> Option<(String, Vec<String>)> {
        let [head, _, ..] = self.sides()[..] else {
            return None;
        };
        let name_of = |syntax: Syntax| match syntax {
            Syntax::Name(name) => Some(name.text),
            _ => None,
        };
        match all_of(head, 0, |parser| parser.expression()).ok()? {
            Syntax::Call(name, parameters) if !parameters.is_empty() => {
                let parameters = parameters.into_iter().map(name_of);
                Some((name.text, parameters.collect::<Option<_>>()?))
            }
            other => Some((name_of(other)?, Vec::new())),
        }
    }

    /// What follows `:=`, parsed and with its comments.
    pub fn body(&self) -> Result<(Syntax, &str)> {
        let [head, body] = self.sides()[..] else {
            refuse!("it has a second `:=`; end each definition with `;`");
        };
        let start = self.tokens[head.len()].place.end;
        let end = match self.is_ended {
            true => self.tokens[self.tokens.len() - 1].place.start,
            false => self.source.len(),
        };
        let syntax = all_of(body, on_one_line(body).len(), |parser| parser.expression())?;
        Ok((syntax, &self.source[start..end]))
    }
}
