//! From text to sqlparser's tree, grouped as DuckDB groups it.

use std::any::TypeId;

use sqlparser::ast::Expr;
use sqlparser::dialect::{Dialect, DuckDbDialect, Precedence};
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Token, Tokenizer};

use crate::support::error::{Error, Result, refuse};

const MAX_LENGTH: usize = 10_000;
pub const MAX_DEPTH: usize = 100;

pub fn too_deep() -> Error {
    Error::Input(format!(
        "the nesting is past the limit of {MAX_DEPTH} levels"
    ))
}

/// sqlparser takes `^` for an exclusive or, which binds less tightly than `+`. In DuckDB it is a
/// power.
#[derive(Debug)]
struct WithPowers;

impl Dialect for WithPowers {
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

    fn get_next_precedence(&self, parser: &Parser) -> Option<std::result::Result<u8, ParserError>> {
        (parser.peek_token_ref().token == Token::Caret)
            .then(|| Ok(self.prec_value(Precedence::MulDivModOp) + 1))
    }
}

/// Runs `read` on all of `text`.
fn whole<T>(
    text: &str,
    read: impl FnOnce(&mut Parser) -> std::result::Result<T, ParserError>,
) -> Result<T> {
    if text.len() > MAX_LENGTH {
        refuse!("the expression is past the limit of {MAX_LENGTH} bytes on its length and nesting");
    }
    let parse = || {
        let tokens = Tokenizer::new(&DuckDbDialect {}, text).tokenize_with_location()?;
        let mut parser = Parser::new(&WithPowers)
            .with_recursion_limit(MAX_DEPTH)
            .with_tokens_with_locations(tokens);
        let found = read(&mut parser)?;
        parser.expect_token(&Token::EOF).map(|_| found)
    };
    parse().map_err(|error| match error {
        ParserError::RecursionLimitExceeded => too_deep(),
        ParserError::ParserError(why) | ParserError::TokenizerError(why) => Error::Input(why),
    })
}

pub fn one(text: &str) -> Result<Expr> {
    whole(text, |parser| parser.parse_expr())
}

/// `EXPR [AS NAME], …`.
pub fn named_list(text: &str) -> Result<Vec<(Expr, Option<String>)>> {
    whole(text, |parser| {
        parser.parse_comma_separated(|parser| {
            let expr = parser.parse_expr()?;
            let is_named = parser.parse_keyword(sqlparser::keywords::Keyword::AS);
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
