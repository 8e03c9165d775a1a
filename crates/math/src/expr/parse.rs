//! From text to sqlparser's tree, grouped as DuckDB groups it.

use std::any::TypeId;

use sqlparser::ast::{BinaryOperator, Expr};
use sqlparser::dialect::{Dialect, DuckDbDialect, Precedence};
use sqlparser::keywords::Keyword;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Token, Tokenizer};

use super::hints;
use crate::support::error::{Error, Result, refuse};

const MAX_LENGTH: usize = 10_000;
pub const MAX_DEPTH: usize = 100;

type Parsed<T> = std::result::Result<T, ParserError>;

pub fn too_deep() -> Error {
    Error::Input(format!(
        "the nesting is past the limit of {MAX_DEPTH} levels"
    ))
}

/// The two operators that SQL lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Connective {
    Implies,
    Iff,
}

impl Connective {
    const ALL: [Self; 2] = [Self::Implies, Self::Iff];
    /// Below that of OR.
    const PRECEDENCE: u8 = 1;

    fn word(self) -> &'static str {
        match self {
            Self::Implies => "IMPLIES",
            Self::Iff => "IFF",
        }
    }

    pub fn of(operator: &BinaryOperator) -> Option<Self> {
        let BinaryOperator::Custom(word) = operator else {
            return None;
        };
        Self::ALL.into_iter().find(|it| it.word() == word)
    }

    fn next_in(parser: &Parser) -> Option<Self> {
        match &parser.peek_token_ref().token {
            Token::RArrow => Some(Self::Implies),
            Token::Spaceship => Some(Self::Iff),
            Token::Word(word) if word.quote_style.is_none() => Self::ALL
                .into_iter()
                .find(|it| it.word().eq_ignore_ascii_case(&word.value)),
            _ => None,
        }
    }
}

/// DuckDB's dialect, with the [`Connective`]s. Besides, sqlparser takes `^` for an exclusive or,
/// which binds less tightly than `+`. In DuckDB it is a power.
#[derive(Debug)]
struct OurDialect;

impl Dialect for OurDialect {
    fn dialect(&self) -> TypeId {
        TypeId::of::<DuckDbDialect>()
    }

    fn is_identifier_start(&self, c: char) -> bool {
        DuckDbDialect {}.is_identifier_start(c)
    }

    fn is_identifier_part(&self, c: char) -> bool {
        DuckDbDialect {}.is_identifier_part(c)
    }

    fn supports_trailing_commas(&self) -> bool {
        true
    }

    fn supports_notnull_operator(&self) -> bool {
        true
    }

    fn supports_comparison_in_between_low_bound(&self) -> bool {
        DuckDbDialect {}.supports_comparison_in_between_low_bound()
    }

    fn supports_named_fn_args_with_rarrow_operator(&self) -> bool {
        false
    }

    fn get_next_precedence(&self, parser: &Parser) -> Option<Parsed<u8>> {
        if parser.peek_token_ref().token == Token::Caret {
            return Some(Ok(self.prec_value(Precedence::MulDivModOp) + 1));
        }
        Connective::next_in(parser).map(|_| Ok(Connective::PRECEDENCE))
    }

    fn parse_infix(&self, parser: &mut Parser, left: &Expr, _: u8) -> Option<Parsed<Expr>> {
        let op = BinaryOperator::Custom(Connective::next_in(parser)?.word().into());
        parser.advance_token();
        let right = parser.parse_subexpr(Connective::PRECEDENCE).map(Box::new);
        Some(right.map(|right| Expr::BinaryOp {
            left: Box::new(left.clone()),
            op,
            right,
        }))
    }
}

/// Runs `read` on all of `text`.
fn whole<T>(text: &str, read: impl FnOnce(&mut Parser) -> Parsed<T>) -> Result<T> {
    if text.len() > MAX_LENGTH {
        refuse!("the expression is past the limit of {MAX_LENGTH} bytes on its length and nesting");
    }
    let ours = |error| match error {
        ParserError::RecursionLimitExceeded => too_deep(),
        ParserError::ParserError(why) | ParserError::TokenizerError(why) => Error::Input(why),
    };
    let tokens = Tokenizer::new(&DuckDbDialect {}, text).tokenize_with_location();
    let tokens = tokens.map_err(|error| ours(error.into()))?;
    hints::admit_signs(&tokens)?;
    let mut parser = Parser::new(&OurDialect)
        .with_recursion_limit(MAX_DEPTH)
        .with_tokens_with_locations(tokens);
    let found = read(&mut parser).map_err(ours)?;
    parser
        .expect_token(&Token::EOF)
        .map(|_| found)
        .map_err(ours)
}

pub fn one(text: &str) -> Result<Expr> {
    whole(text, |parser| parser.parse_expr())
}

/// `EXPR [AS NAME], …`.
pub fn named_list(text: &str) -> Result<Vec<(Expr, Option<String>)>> {
    whole(text, |parser| {
        parser.parse_comma_separated(|parser| {
            let expr = parser.parse_expr()?;
            let is_named = parser.parse_keyword(Keyword::AS);
            Ok((
                expr,
                is_named
                    .then(|| parser.parse_identifier())
                    .transpose()?
                    .map(|name| name.value),
            ))
        })
    })
}

/// `EXPR [ASC | DESC], …`, each with whether it descends.
pub fn sort_list(text: &str) -> Result<Vec<(Expr, bool)>> {
    let key = |parser: &mut Parser| {
        let expr = parser.parse_expr()?;
        let direction = parser.parse_one_of_keywords(&[Keyword::ASC, Keyword::DESC]);
        Ok((expr, direction == Some(Keyword::DESC)))
    };
    whole(text, |parser| parser.parse_comma_separated(key))
}
