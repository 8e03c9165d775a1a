//! An expression in the spelling of the language.
//!
//! This text names a column that has no `AS`, in stored surveys too. So it must not change.

use std::fmt::{self, Display, Formatter};

use nsurvey_math::support::text::joined;

use super::tree::{Clause, Name, Prefix, Syntax};

fn between_quotes(text: &str, quote: char) -> String {
    let doubled = String::from_iter([quote; 2]);
    format!("{quote}{}{quote}", text.replace(quote, &doubled))
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.quote {
            Some(quote) => f.write_str(&between_quotes(&self.text, quote)),
            None => f.write_str(&self.text),
        }
    }
}

impl Display for Clause {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::For(names, list) => write!(f, "FOR {} IN {list}", joined(names, " , ")),
            Self::If(condition) => write!(f, "IF {condition}"),
        }
    }
}

impl Display for Syntax {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let not = |is_negated: &bool| if *is_negated { "NOT " } else { "" };
        match self {
            Self::Number(digits) => f.write_str(digits),
            Self::Truth(truth) => write!(f, "{truth}"),
            Self::Null => f.write_str("NULL"),
            Self::Text(text) => f.write_str(&between_quotes(text, '\'')),
            Self::Name(name) => write!(f, "{name}"),
            Self::Parenthesized(inner) => write!(f, "({inner})"),
            Self::Prefix(Prefix::Not, inner) => write!(f, "NOT {inner}"),
            Self::Prefix(sign, inner) => {
                let sign = if *sign == Prefix::Minus { "-" } else { "+" };
                // Two minus signs in a row would start a comment.
                let is_signed = matches!(**inner, Self::Prefix(Prefix::Minus, _));
                write!(f, "{sign}{}{inner}", if is_signed { " " } else { "" })
            }
            Self::Infix(left, operator, right) => write!(f, "{left} {} {right}", operator.sign()),
            Self::IsNull { value, is_negated } => write!(f, "{value} IS {}NULL", not(is_negated)),
            Self::Between {
                value,
                is_negated,
                ends,
            } => {
                let [low, high] = &**ends;
                write!(f, "{value} {}BETWEEN {low} AND {high}", not(is_negated))
            }
            Self::Among {
                value,
                is_negated,
                others,
            } => write!(
                f,
                "{value} {}IN ({})",
                not(is_negated),
                joined(others, ", ")
            ),
            Self::Cast {
                value,
                to,
                is_short: true,
            } => write!(f, "{value}::{to}"),
            Self::Cast { value, to, .. } => write!(f, "CAST({value} AS {to})"),
            Self::Case {
                operand,
                arms,
                otherwise,
            } => {
                f.write_str("CASE")?;
                operand.iter().try_for_each(|it| write!(f, " {it}"))?;
                for [when, then] in arms {
                    write!(f, " WHEN {when} THEN {then}")?;
                }
                otherwise
                    .iter()
                    .try_for_each(|it| write!(f, " ELSE {it}"))?;
                f.write_str(" END")
            }
            Self::List(items) => write!(f, "[{}]", joined(items, ", ")),
            Self::Comprehension(body, clauses) => write!(f, "[{body} {}]", joined(clauses, " ")),
            Self::Index(list, place) => write!(f, "{list}[{place}]"),
            Self::Slice(list, ends) => {
                let [first, last] = ends.each_ref().map(|end| joined(end, ""));
                write!(f, "{list}[{first}:{last}]")
            }
            Self::Call(name, arguments) if name.is("floor") || name.is("ceil") => {
                write!(
                    f,
                    "{}({})",
                    name.text.to_uppercase(),
                    joined(arguments, ", ")
                )
            }
            Self::Call(name, arguments) => write!(f, "{name}({})", joined(arguments, ", ")),
            Self::Lambda(names, body) => write!(f, "lambda {} : {body}", joined(names, ", ")),
            Self::Member(semigroup, asked) => write!(f, "{semigroup}.{asked}"),
        }
    }
}
