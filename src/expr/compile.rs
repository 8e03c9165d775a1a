//! From SQL text to a typed tree in which every conversion is explicit.

use sqlparser::ast::{
    BinaryOperator, Expr, Function, FunctionArg, FunctionArgExpr, FunctionArguments, InTarget, UnaryOperator, Value,
};
use sqlparser::dialect::DuckDbDialect;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::Token;

use super::{Kind, Node, Operation, Type};
use crate::columns::{self, Column, Extras};
use crate::error::{Error, Result, refuse};

const MAX_LENGTH: usize = 10_000;
const MAX_DEPTH: usize = 100;
const EQUAL: Operation = Operation::Compare([false, true, false]);
const AT_MOST: Operation = Operation::Compare([true, true, false]);
const AT_LEAST: Operation = Operation::Compare([false, true, true]);

fn too_deep() -> Error {
    Error::Input(format!("the nesting is past the limit of {MAX_DEPTH} levels"))
}

pub fn condition(text: &str, extras: &Extras) -> Result<(Node, Vec<&'static Column>)> {
    if text.len() > MAX_LENGTH {
        refuse!("the expression is past the limit of {MAX_LENGTH} bytes on its length and nesting");
    }
    let parse = || {
        let mut parser = Parser::new(&DuckDbDialect {}).with_recursion_limit(MAX_DEPTH).try_with_sql(text)?;
        let expr = parser.parse_expr()?;
        parser.expect_token(&Token::EOF).map(|_| expr)
    };
    let expr = parse().map_err(|error| match error {
        ParserError::RecursionLimitExceeded => too_deep(),
        ParserError::ParserError(why) | ParserError::TokenizerError(why) => Error::Input(why),
    })?;
    let mut compiler = Compiler { extras, columns: Vec::new(), depth: 0 };
    let root = compiler.boolean(&expr)?;
    Ok((root, compiler.columns))
}

fn scale(of: Type) -> u32 {
    if let Type::Decimal { scale } = of { scale } else { 0 }
}

/// The type to which both convert.
fn common(left: Type, right: Type) -> Type {
    match (left, right) {
        _ if left == right => left,
        (Type::Double, _) | (_, Type::Double) => Type::Double,
        (Type::Decimal { .. }, _) | (_, Type::Decimal { .. }) => Type::Decimal { scale: scale(left).max(scale(right)) },
        _ => Type::Integer,
    }
}

fn cast(node: Node, of: Type) -> Node {
    if node.of == of { node } else { Node { kind: Kind::Cast(Box::new(node)), of } }
}

fn constant(value: i128, of: Type) -> Node {
    Node { kind: Kind::Constant(value), of }
}

fn not(node: Node) -> Node {
    apply(EQUAL, vec![node, constant(0, Type::Boolean)])
}

fn apply(operation: Operation, operands: Vec<Node>) -> Node {
    let mut shared = operands.iter().map(|node| node.of).reduce(common).unwrap_or(Type::Integer);
    match (operation, shared) {
        (Operation::Multiply, Type::Decimal { .. }) => {
            let scale = operands.iter().map(|node| scale(node.of)).sum();
            return Node { kind: Kind::Apply(operation, operands), of: Type::Decimal { scale } };
        }
        (Operation::Divide, _) => shared = Type::Double,
        _ => {}
    }
    let of = if matches!(operation, Operation::Compare(_)) { Type::Boolean } else { shared };
    Node { kind: Kind::Apply(operation, operands.into_iter().map(|node| cast(node, shared)).collect()), of }
}

fn against(value: Node, others: Vec<(Operation, Node)>, fold: Operation, negated: bool) -> Node {
    let shared = others.iter().map(|other| other.1.of).fold(value.of, common);
    let others = others.into_iter().map(|(operation, node)| (operation, cast(node, shared))).collect();
    let node = Node { kind: Kind::Against(Box::new(cast(value, shared)), others, fold), of: Type::Boolean };
    if negated { not(node) } else { node }
}

fn literal(text: &str) -> Result<Node> {
    let text = text.replace('_', "");
    if text.contains(['e', 'E'])
        && let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite())
    {
        return Ok(Node { kind: Kind::Double(value), of: Type::Double });
    }
    let Some(value) = text.replace('.', "").parse::<i128>().ok().filter(|&value| value < 10i128.pow(38)) else {
        refuse!("the number {text} would overflow");
    };
    Ok(match text.split_once('.') {
        None if i64::try_from(value).is_ok() => constant(value, Type::Integer),
        point => constant(value, Type::Decimal { scale: point.map_or(0, |(_, fraction)| fraction.len() as u32) }),
    })
}

struct Compiler<'a> {
    extras: &'a Extras,
    columns: Vec<&'static Column>,
    depth: usize,
}

impl Compiler<'_> {
    fn boolean(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.any(expr)?;
        if node.of != Type::Boolean {
            refuse!("`{expr}` is a number where a condition is needed; compare it, as in `{expr} > 0`");
        }
        Ok(node)
    }

    fn number(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.any(expr)?;
        if node.of == Type::Boolean {
            refuse!("`{expr}` is true or false where a number is needed");
        }
        Ok(node)
    }

    fn any(&mut self, expr: &Expr) -> Result<Node> {
        if self.depth == MAX_DEPTH {
            return Err(too_deep());
        }
        self.depth += 1;
        let node = self.node(expr)?;
        self.depth -= 1;
        if scale(node.of) > 38 {
            refuse!("a decimal would overflow 38 digits");
        }
        Ok(node)
    }

    fn node(&mut self, expr: &Expr) -> Result<Node> {
        Ok(match expr {
            Expr::Nested(inner) => self.any(inner)?,
            Expr::Identifier(name) => {
                let column = columns::find(&name.value, self.extras)?;
                if !self.columns.iter().any(|known| known.name == column.name) {
                    self.columns.push(column);
                }
                let of = if column.kind == columns::Kind::Boolean { Type::Boolean } else { Type::Integer };
                Node { kind: Kind::Column(column), of }
            }
            Expr::Value(value) => match &value.value {
                Value::Number(text, false) => literal(text)?,
                Value::Boolean(truth) => constant((*truth).into(), Type::Boolean),
                _ => return Err(unsupported(expr)),
            },
            Expr::UnaryOp { op: UnaryOperator::Plus, expr } => self.number(expr)?,
            Expr::UnaryOp { op: UnaryOperator::Minus, expr } => {
                apply(Operation::Multiply, vec![constant(-1, Type::Integer), self.number(expr)?])
            }
            Expr::UnaryOp { op: UnaryOperator::Not, expr } => not(self.boolean(expr)?),
            Expr::IsNull(inner) | Expr::IsNotNull(inner) => {
                let node = Node { kind: Kind::IsNull(Box::new(self.any(inner)?)), of: Type::Boolean };
                if matches!(expr, Expr::IsNull(_)) { node } else { not(node) }
            }
            Expr::BinaryOp { left, op, right } => self.binary(left, op, right)?,
            Expr::Between { expr, negated, low, high } => against(
                self.tested(expr)?,
                vec![(AT_LEAST, self.compared(low)?), (AT_MOST, self.compared(high)?)],
                Operation::And,
                *negated,
            ),
            Expr::In { expr, target: InTarget::List(list), negated, global: false } if !list.is_empty() => {
                let others = list.iter().map(|item| Ok((EQUAL, self.any(item)?))).collect::<Result<_>>()?;
                against(self.tested(expr)?, others, Operation::Or, *negated)
            }
            Expr::Function(function) => self.function(function)?,
            _ => return Err(unsupported(expr)),
        })
    }

    fn binary(&mut self, left: &Expr, op: &BinaryOperator, right: &Expr) -> Result<Node> {
        let operation = match op {
            BinaryOperator::Plus => Operation::Add,
            BinaryOperator::Minus => Operation::Subtract,
            BinaryOperator::Multiply => Operation::Multiply,
            BinaryOperator::Divide => Operation::Divide,
            BinaryOperator::Modulo => Operation::Remainder,
            BinaryOperator::And => Operation::And,
            BinaryOperator::Or => Operation::Or,
            BinaryOperator::Eq => EQUAL,
            BinaryOperator::LtEq => AT_MOST,
            BinaryOperator::GtEq => AT_LEAST,
            BinaryOperator::NotEq => Operation::Compare([true, false, true]),
            BinaryOperator::Lt => Operation::Compare([true, false, false]),
            BinaryOperator::Gt => Operation::Compare([false, false, true]),
            _ => return Err(unsupported(op)),
        };
        let operand = match operation {
            Operation::And | Operation::Or => Self::boolean,
            Operation::Compare(_) => Self::compared,
            _ => Self::number,
        };
        Ok(apply(operation, vec![operand(self, left)?, operand(self, right)?]))
    }

    /// `2 < genus < 5` would parse, as `(2 < genus) < 5`, and always hold. DuckDB refuses it too.
    fn compared(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.any(expr)?;
        if node.of == Type::Boolean
            && matches!(expr, Expr::BinaryOp { .. } | Expr::UnaryOp { .. } | Expr::Between { .. })
        {
            refuse!("comparisons do not chain; join them with AND, or put `{expr}` in parentheses");
        }
        Ok(node)
    }

    /// The left side of IN or BETWEEN. In `a = b IN (1)`, sqlparser takes `a = b` for it, and DuckDB takes `b`.
    fn tested(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.any(expr)?;
        if node.of == Type::Boolean && matches!(expr, Expr::BinaryOp { .. } | Expr::Between { .. }) {
            refuse!("IN or BETWEEN after `{expr}` could test all of that or only its end; add parentheses");
        }
        Ok(node)
    }

    fn function(&mut self, function: &Function) -> Result<Node> {
        let FunctionArguments::List(list) = &function.args else { return Err(unsupported(function)) };
        let mut operands = Vec::new();
        for argument in &list.args {
            let FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) = argument else { return Err(unsupported(function)) };
            operands.push(self.any(expr)?);
        }
        let is_plain = list.duplicate_treatment.is_none()
            && list.clauses.is_empty()
            && function.filter.is_none()
            && function.over.is_none();
        match (function.name.to_string().to_lowercase().as_str(), &operands[..]) {
            ("least", [_, ..]) if is_plain => Ok(apply(Operation::Least, operands)),
            ("greatest", [_, ..]) if is_plain => Ok(apply(Operation::Greatest, operands)),
            ("abs", [Node { of, .. }]) if is_plain && *of != Type::Boolean => {
                Ok(Node { of: *of, kind: Kind::Abs(Box::new(operands.remove(0))) })
            }
            _ => Err(unsupported(function)),
        }
    }
}

fn unsupported(what: &dyn std::fmt::Display) -> Error {
    Error::Input(format!(
        "`{what}` is not supported; use columns, numbers, + - * / %, comparisons, AND, OR, NOT, BETWEEN, IN, \
         IS NULL, abs(x), least(x, …) and greatest(x, …)"
    ))
}
