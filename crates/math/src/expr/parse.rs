//! From text to sqlparser's tree, grouped as DuckDB groups it.

use std::any::TypeId;

use sqlparser::ast::{
    Array, BinaryOperator, Expr, LambdaFunction, LambdaFunctionParameter, LambdaSyntax,
    OneOrManyWithParens,
};
use sqlparser::dialect::{Dialect, DuckDbDialect, Precedence};
use sqlparser::keywords::{Keyword as Sql, RESERVED_FOR_COLUMN_ALIAS};
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Token, TokenWithSpan, Tokenizer};

use super::hints;
use crate::support::error::{Error, Result, refuse};
use crate::support::text::joined;

const MAX_LENGTH: usize = 10_000;
pub const MAX_DEPTH: usize = 100;

/// What stands for `..` in the text of a template, as sqlparser takes points for parts of numbers.
pub const THROUGH: &str = "THROUGH";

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

/// The words and the comma of `x IN L` and `[E FOR x, i IN L IF C]`. sqlparser has no nodes for
/// them, so they are operators in its tree, which then prints as it was written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    In,
    NotIn,
    For,
    If,
    Comma,
    /// The `..` of a template.
    Through,
}

impl Keyword {
    const SPELLINGS: [(Self, &str); 6] = [
        (Self::In, "IN"),
        (Self::NotIn, "NOT IN"),
        (Self::For, "FOR"),
        (Self::If, "IF"),
        (Self::Comma, ","),
        (Self::Through, ".."),
    ];

    pub fn of(operator: &BinaryOperator) -> Option<Self> {
        let BinaryOperator::Custom(word) = operator else {
            return None;
        };
        Self::SPELLINGS
            .iter()
            .find(|it| it.1 == word)
            .map(|it| it.0)
    }

    fn between(self, left: Expr, right: Expr) -> Expr {
        let op = BinaryOperator::Custom(Self::SPELLINGS[self as usize].1.into());
        Expr::BinaryOp {
            left: Box::new(left),
            op,
            right: Box::new(right),
        }
    }
}

/// The clauses of a comprehension, in order.
type Clauses<'a> = Vec<(Keyword, &'a Expr)>;

/// The body and the clauses, if the `items` in brackets are a comprehension.
pub fn comprehension(items: &[Expr]) -> Option<(&Expr, Clauses<'_>)> {
    let (mut body, mut clauses) = (items.first()?, Vec::new());
    while let Expr::BinaryOp { left, op, right } = body
        && let Some(keyword @ (Keyword::For | Keyword::If)) = Keyword::of(op)
    {
        clauses.insert(0, (keyword, &**right));
        body = left;
    }
    (!clauses.is_empty()).then_some((body, clauses))
}

/// The names in `x` or in `x, i`.
pub fn variables(expr: &Expr) -> Option<Vec<&str>> {
    match expr {
        Expr::Identifier(name) => Some(vec![&name.value]),
        Expr::BinaryOp { left, op, right } if Keyword::of(op) == Some(Keyword::Comma) => {
            Some([variables(left)?, variables(right)?].concat())
        }
        _ => None,
    }
}

fn is_word(parser: &Parser, ahead: usize, wanted: &str) -> bool {
    matches!(&parser.peek_nth_token_ref(ahead).token, Token::Word(word) if word.quote_style.is_none() && word.value.eq_ignore_ascii_case(wanted))
}

fn take_word(parser: &mut Parser, wanted: &str) -> bool {
    is_word(parser, 0, wanted) && parser.next_token().token != Token::EOF
}

/// Whether SQL's `(x, y, …)` starts so far `ahead`. In `(L)[2:]`, it is a list instead.
fn starts_values(parser: &Parser, ahead: usize) -> bool {
    let tokens = (parser.index()..).map(|place| &parser.token_at(place).token);
    let mut tokens = tokens
        .filter(|token| !matches!(token, Token::Whitespace(_)))
        .skip(ahead);
    let mut depth = i32::from(tokens.next() == Some(&Token::LParen));
    let is_opened = depth == 1;
    while depth > 0 {
        depth += match tokens.next() {
            Some(Token::LParen) => 1,
            Some(Token::RParen | Token::EOF) | None => -1,
            _ => 0,
        };
    }
    is_opened && tokens.next() != Some(&Token::LBracket)
}

/// What follows `[`.
fn bracketed(parser: &mut Parser) -> Parsed<Expr> {
    let mut elem = parser.parse_comma_separated0(Parser::parse_expr, Token::RBracket)?;
    if elem.len() == 1 && is_word(parser, 0, "FOR") {
        let mut whole = elem.remove(0);
        for clauses in 0.. {
            whole = if clauses == MAX_DEPTH {
                return Err(ParserError::RecursionLimitExceeded);
            } else if take_word(parser, "FOR") {
                let mut names = Expr::Identifier(parser.parse_identifier()?);
                if parser.consume_token(&Token::Comma) {
                    names =
                        Keyword::Comma.between(names, Expr::Identifier(parser.parse_identifier()?));
                }
                parser.expect_keyword(Sql::IN)?;
                Keyword::For.between(whole, Keyword::In.between(names, parser.parse_expr()?))
            } else if take_word(parser, "IF") {
                Keyword::If.between(whole, parser.parse_expr()?)
            } else {
                elem.push(whole);
                break;
            };
        }
    }
    parser.expect_token(&Token::RBracket)?;
    Ok(Expr::Array(Array { elem, named: false }))
}

/// What follows `lambda`.
fn lambda(parser: &mut Parser) -> Parsed<Expr> {
    let parameter = |parser: &mut Parser| {
        Ok(LambdaFunctionParameter {
            name: parser.parse_identifier()?,
            data_type: None,
        })
    };
    let params = OneOrManyWithParens::Many(parser.parse_comma_separated(parameter)?);
    parser.expect_token(&Token::Colon)?;
    Ok(Expr::Lambda(LambdaFunction {
        params,
        body: Box::new(parser.parse_expr()?),
        syntax: LambdaSyntax::LambdaKeyword,
    }))
}

/// DuckDB's dialect, with the [`Connective`]s and the [`Keyword`]s. Besides, sqlparser takes `^` for an exclusive or,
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
        let is_loosest = Connective::next_in(parser).is_some() || is_word(parser, 0, THROUGH);
        is_loosest.then_some(Ok(Connective::PRECEDENCE))
    }

    fn parse_prefix(&self, parser: &mut Parser) -> Option<Parsed<Expr>> {
        if parser.consume_token(&Token::LBracket) {
            return Some(bracketed(parser));
        }
        // A variable may be named `lambda`, as in `lambda AS x` and `lambda DESC, genus`.
        let token = |ahead| &parser.peek_nth_token_ref(ahead).token;
        let has_colon = matches!(
            (token(1), token(2), token(4)),
            (Token::Word(_), Token::Colon, _) | (Token::Word(_), Token::Comma, Token::Colon)
        );
        (has_colon && take_word(parser, "lambda")).then(|| lambda(parser))
    }

    fn parse_infix(
        &self,
        parser: &mut Parser,
        left: &Expr,
        precedence: u8,
    ) -> Option<Parsed<Expr>> {
        if take_word(parser, THROUGH) {
            return Some(
                parser
                    .parse_subexpr(precedence)
                    .map(|last| Keyword::Through.between(left.clone(), last)),
            );
        }
        let is_negated = is_word(parser, 0, "NOT");
        let words = 1 + usize::from(is_negated);
        if is_word(parser, words - 1, "IN") && !starts_values(parser, words) {
            (0..words).for_each(|_| parser.advance_token());
            let keyword = if is_negated {
                Keyword::NotIn
            } else {
                Keyword::In
            };
            return Some(
                parser
                    .parse_subexpr(precedence)
                    .map(|list| keyword.between(left.clone(), list)),
            );
        }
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
    let mut tokens = tokens.map_err(|error| ours(error.into()))?;
    // These words begin parts of a query, which an expression has none of. So they can be names.
    for token in &mut tokens {
        if let Token::Word(word) = &mut token.token
            && (word.keyword == Sql::EXISTS || RESERVED_FOR_COLUMN_ALIAS.contains(&word.keyword))
            && ![Sql::END, Sql::FROM, Sql::SELECT].contains(&word.keyword)
        {
            word.keyword = Sql::NoKeyword;
        }
    }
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

/// `EXPR [AS NAME]`.
pub struct Item {
    pub expr: Expr,
    /// The expression as it was written, on one line.
    pub text: String,
    pub alias: Option<String>,
}

impl Item {
    /// The name that its expression is, if it is no more.
    pub fn as_name(&self) -> Option<String> {
        variables(&self.expr).map(|names| names.concat())
    }
}

/// `EXPR [AS NAME], …`.
pub fn named_list(text: &str) -> Result<Vec<Item>> {
    let item = |parser: &mut Parser| {
        let (start, expr) = (parser.index(), parser.parse_expr()?);
        let text = on_one_line(&Vec::from_iter(
            (start..parser.index()).map(|it| parser.token_at(it).clone()),
        ));
        let alias = parser
            .parse_keyword(Sql::AS)
            .then(|| parser.parse_identifier())
            .transpose()?;
        Ok(Item {
            expr,
            text,
            alias: alias.map(|name| name.value),
        })
    };
    whole(text, |parser| parser.parse_comma_separated(item))
}

/// `NAME` or `NAME(x, …)`.
pub fn signature(text: &str) -> Result<(String, Vec<String>)> {
    let name = |parser: &mut Parser| match parser.parse_subexpr(u8::MAX)? {
        Expr::Identifier(name) => Ok(name.value),
        _ => parser.expected("a name", parser.peek_token()),
    };
    whole(text, |parser| {
        if parser.peek_nth_token_ref(1).token != Token::LParen {
            return Ok((name(parser)?, Vec::new()));
        }
        let function = parser.parse_identifier()?.value;
        parser.expect_token(&Token::LParen)?;
        let parameters = parser.parse_comma_separated(name)?;
        parser
            .expect_token(&Token::RParen)
            .map(|_| (function, parameters))
    })
}

pub fn is_blank(token: &TokenWithSpan) -> bool {
    matches!(token.token, Token::Whitespace(_))
}

/// With one blank for each run of blanks and comments.
pub fn on_one_line(tokens: &[TokenWithSpan]) -> String {
    let spelt = |it: &TokenWithSpan| match &it.token {
        Token::Word(word) => word.to_ident(it.span).to_string(),
        other => other.to_string(),
    };
    let runs = tokens.split(is_blank).filter(|run| !run.is_empty());
    joined(
        runs.map(|run| String::from_iter(run.iter().map(spelt))),
        " ",
    )
}

/// `EXPR [ASC | DESC], …`, each with whether it descends.
pub fn sort_list(text: &str) -> Result<Vec<(Expr, bool)>> {
    let key = |parser: &mut Parser| {
        let expr = parser.parse_expr()?;
        let direction = parser.parse_one_of_keywords(&[Sql::ASC, Sql::DESC]);
        Ok((expr, direction == Some(Sql::DESC)))
    };
    whole(text, |parser| parser.parse_comma_separated(key))
}
