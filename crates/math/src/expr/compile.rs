//! From sqlparser's tree to ours. Whatever would not mean what it does in DuckDB is refused.

use std::sync::Arc;

use sqlparser::ast::{
    BinaryOperator, CaseWhen, CastKind, CeilFloorKind, DataType, DateTimeField, Expr, Function,
    FunctionArg, FunctionArgExpr, FunctionArguments, InTarget, UnaryOperator, Value,
};

use super::Vocabulary;
use super::functions::shared_type;
use super::operations::{NULL, of_double};
use super::parse::{Connective, Keyword, MAX_DEPTH, too_deep};
use super::tree::{Comparison, Defined, Function as Call, Map, Node, NodeKind, Operation};
use crate::support::error::{Error, Result, refuse};
use crate::value::Type;

fn literal(text: &str) -> Result<Node> {
    let text = text.replace('_', "");
    if text.contains(['e', 'E'])
        && let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite())
    {
        return Ok(Node::constant(of_double(value), Type::Double));
    }
    let Some(value) = text
        .replace('.', "")
        .parse::<i128>()
        .ok()
        .filter(|&value| value < 10i128.pow(38))
    else {
        refuse!("the number {text} would overflow");
    };
    Ok(match text.split_once('.') {
        None if i64::try_from(value).is_ok() => Node::constant(value, Type::Integer),
        point => Node::constant(
            value,
            Type::Decimal {
                scale: point.map_or(0, |(_, fraction)| fraction.len() as u32),
            },
        ),
    })
}

/// The name in lower case and the arguments, if the call has nothing else.
pub fn plain_call(function: &Function) -> Option<(String, Vec<&Expr>)> {
    let FunctionArguments::List(list) = &function.args else {
        return None;
    };
    let is_plain = list.duplicate_treatment.is_none()
        && list.clauses.is_empty()
        && function.filter.is_none()
        && function.over.is_none();
    let arguments = list.args.iter().map(|argument| match argument {
        FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => Some(expr),
        _ => None,
    });
    let arguments = arguments.collect::<Option<_>>().filter(|_| is_plain)?;
    let [name] = &function.name.0[..] else {
        return None;
    };
    Some((name.as_ident()?.value.to_lowercase(), arguments))
}

fn is_list(expr: &Expr) -> Error {
    Error::Input(format!(
        "{expr} is a list; use {expr}[i], len({expr}) or list_contains({expr}, x)"
    ))
}

fn is_power(expr: &Expr) -> bool {
    matches!(
        expr,
        Expr::BinaryOp {
            op: BinaryOperator::BitwiseXor,
            ..
        }
    )
}

/// The parts of the language that an expression uses, beyond columns, numbers and the signs of
/// arithmetic and logic: the names of functions, and words such as `CASE` or `variable`.
pub type Constructs = std::collections::BTreeSet<String>;

/// What numbers are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    /// DuckDB's: `/` and `^` give doubles.
    Sql,
    /// That of a template: every number is an integer, and there are no columns.
    Exact,
}

/// The deepest nesting, with every definition written out.
pub const MAX_DEPTH_THROUGH_DEFINITIONS: usize = 300;

pub fn too_deep_through_definitions() -> Error {
    Error::Input(format!(
        "with its definitions written out, the nesting is past the limit of {MAX_DEPTH_THROUGH_DEFINITIONS} levels"
    ))
}

pub struct Compiler<'a> {
    pub(super) arithmetic: Arithmetic,
    pub(super) vocabulary: &'a Vocabulary,
    pub(super) depth: usize,
    pub constructs: Constructs,
    /// The place of the definition in hand.
    pub(super) within: Option<usize>,
    /// Its parameters, and the variables of the loops around the expression in hand.
    pub(super) locals: Vec<(String, Type)>,
    pub(super) compiled: Vec<Arc<Defined>>,
    /// Of a fault: whether it is one for any types, and whether it names its definition.
    pub(super) has_unknown_name: bool,
    pub(super) is_fault_placed: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        let (constructs, locals, compiled) = Default::default();
        Self {
            arithmetic: Arithmetic::Sql,
            vocabulary,
            depth: 0,
            constructs,
            within: None,
            locals,
            compiled,
            has_unknown_name: false,
            is_fault_placed: false,
        }
    }

    pub fn for_formulas(vocabulary: &'a Vocabulary) -> Self {
        Self {
            arithmetic: Arithmetic::Exact,
            ..Self::new(vocabulary)
        }
    }

    pub(super) fn note(&mut self, construct: &str) {
        self.constructs.insert(construct.into());
    }

    fn literal(&self, text: &str) -> Result<Node> {
        match (self.arithmetic, text.replace('_', "").parse()) {
            (Arithmetic::Exact, Ok(integer)) => Ok(Node::constant(integer, Type::Integer)),
            _ => literal(text),
        }
    }

    pub fn boolean(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.scalar(expr)?;
        if node.of != Type::Boolean {
            refuse!(
                "`{expr}` is a number where a condition is needed; compare it, as in `{expr} > 0`"
            );
        }
        Ok(node)
    }

    pub(super) fn number(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.scalar(expr)?;
        if node.of == Type::Boolean {
            refuse!("`{expr}` is true or false where a number is needed");
        }
        Ok(node)
    }

    pub(super) fn integer(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.number(expr)?;
        if node.of != Type::Integer {
            refuse!(
                "`{expr}` is a decimal or a double where an integer is needed; use `//`, or cast \
                 it with `::BIGINT`"
            );
        }
        Ok(node)
    }

    pub(super) fn double(&mut self, expr: &Expr) -> Result<Node> {
        Ok(self.number(expr)?.widened(Type::Double))
    }

    /// Any value but a list.
    pub fn scalar(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.any(expr)?;
        if node.of.is_list() {
            return Err(is_list(expr));
        }
        Ok(node)
    }

    /// Any value, in a place where the first formats allowed no list.
    fn maybe_list(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.any(expr)?;
        if node.of.is_list() {
            self.note("list");
        }
        Ok(node)
    }

    pub fn any(&mut self, expr: &Expr) -> Result<Node> {
        match (self.within, self.depth) {
            (None, MAX_DEPTH..) => return Err(too_deep()),
            (_, MAX_DEPTH_THROUGH_DEFINITIONS..) => return Err(too_deep_through_definitions()),
            _ => {}
        }
        self.depth += 1;
        let node = self.node(expr)?;
        self.depth -= 1;
        if node.of.scale() > 38 {
            refuse!("a decimal would overflow 38 digits");
        }
        Ok(node)
    }

    fn node(&mut self, expr: &Expr) -> Result<Node> {
        Ok(match expr {
            Expr::Nested(inner) => self.any(inner)?,
            Expr::Identifier(name) => self.identifier(&name.value)?,
            Expr::Value(value) => match &value.value {
                Value::Number(text, false) => self.literal(text)?,
                Value::Boolean(truth) => Node::constant((*truth).into(), Type::Boolean),
                _ => return Err(self.unsupported(expr)),
            },
            Expr::UnaryOp {
                op: UnaryOperator::Plus,
                expr,
            } => self.number(expr)?,
            Expr::UnaryOp {
                op: UnaryOperator::Minus,
                expr,
            } if is_power(expr) && self.arithmetic == Arithmetic::Sql => {
                refuse!(
                    "in `-{expr}`, DuckDB takes the sign first and mathematics the power; add \
                     parentheses"
                )
            }
            Expr::UnaryOp {
                op: UnaryOperator::Minus,
                expr,
            } => Node::apply(
                Operation::Multiply,
                vec![Node::constant(-1, Type::Integer), self.number(expr)?],
            ),
            Expr::UnaryOp {
                op: UnaryOperator::Not,
                expr,
            } => self.boolean(expr)?.negated_if(true),
            Expr::IsNull(inner) | Expr::IsNotNull(inner) => self
                .maybe_list(inner)?
                .map(Map::IsNull, Type::Boolean)
                .negated_if(matches!(expr, Expr::IsNotNull(_))),
            Expr::BinaryOp { left, op, right } => self.binary(left, op, right)?,
            Expr::Between {
                expr,
                negated,
                low,
                high,
            } => {
                let value = self.tested(expr)?;
                let ends = vec![
                    (Comparison::AtLeast, self.compared(low)?),
                    (Comparison::AtMost, self.compared(high)?),
                ];
                value.against(ends, Operation::And).negated_if(*negated)
            }
            Expr::In {
                expr,
                target: InTarget::List(list),
                negated,
                global: false,
            } if !list.is_empty() => {
                let others = list
                    .iter()
                    .map(|item| Ok((Comparison::Equal, self.scalar(item)?)))
                    .collect::<Result<_>>()?;
                self.tested(expr)?
                    .against(others, Operation::Or)
                    .negated_if(*negated)
            }
            Expr::Function(function) => self.function(function)?,
            Expr::Array(array) => self.bracketed(&array.elem)?,
            Expr::CompoundFieldAccess { root, access_chain } => {
                self.subscripted(root, access_chain)?
            }
            _ => self.extended(expr)?,
        })
    }

    fn extended(&mut self, expr: &Expr) -> Result<Node> {
        self.note(match expr {
            Expr::Floor { .. } => "floor",
            Expr::Ceil { .. } => "ceil",
            Expr::Cast { .. } => "CAST",
            _ => "CASE",
        });
        match expr {
            Expr::Floor {
                expr,
                field: CeilFloorKind::DateTimeField(DateTimeField::NoDateTime),
            } => self.rounded(expr, Map::Floor),
            Expr::Ceil {
                expr,
                field: CeilFloorKind::DateTimeField(DateTimeField::NoDateTime),
            } => self.rounded(expr, Map::Ceil),
            Expr::Cast {
                kind: CastKind::Cast | CastKind::DoubleColon,
                expr,
                data_type,
                format: None,
            } => self.cast(expr, data_type),
            Expr::Case {
                operand,
                conditions,
                else_result,
                ..
            } => self.case(operand.as_deref(), conditions, else_result.as_deref()),
            _ => Err(self.unsupported(expr)),
        }
    }

    /// `floor` or `ceil`. DuckDB makes an integer a double first.
    fn rounded(&mut self, expr: &Expr, map: Map) -> Result<Node> {
        let node = self.number(expr)?;
        Ok(match node.of {
            Type::Decimal { .. } => node.map(map, Type::Decimal { scale: 0 }),
            _ => node.widened(Type::Double).map(map, Type::Double),
        })
    }

    fn cast(&mut self, expr: &Expr, to: &DataType) -> Result<Node> {
        let bits = match to.to_string().to_uppercase().as_str() {
            "TINYINT" | "INT1" => 8,
            "SMALLINT" | "INT2" => 16,
            "INT" | "INTEGER" | "INT4" => 32,
            "BIGINT" | "INT8" | "INT64" | "HUGEINT" => 64,
            "DOUBLE" => return Ok(self.scalar(expr)?.widened(Type::Double)),
            _ => refuse!(
                "a cast to {to} is not supported; use TINYINT, SMALLINT, INTEGER, BIGINT or DOUBLE"
            ),
        };
        Ok(self.scalar(expr)?.map(Map::Round { bits }, Type::Integer))
    }

    fn case(
        &mut self,
        operand: Option<&Expr>,
        arms: &[CaseWhen],
        otherwise: Option<&Expr>,
    ) -> Result<Node> {
        let operand = operand.map(|operand| self.scalar(operand)).transpose()?;
        let (mut conditions, mut values) = (Vec::new(), Vec::new());
        for CaseWhen { condition, result } in arms {
            conditions.push(match &operand {
                None => self.boolean(condition)?,
                // Each arm repeats the operand, so nested ones would grow without bound.
                Some(operand) if operand.size() > MAX_DEPTH => {
                    refuse!("the value after CASE is too long; write `CASE WHEN x = … THEN`")
                }
                Some(operand) => Node::apply(
                    Operation::Compare(Comparison::Equal),
                    vec![operand.clone(), self.scalar(condition)?],
                ),
            });
            values.push(self.unless_null(Some(result))?);
        }
        let otherwise = self.unless_null(otherwise)?;
        let given = values.iter().chain([&otherwise]).flatten();
        if given.clone().next().is_none() {
            refuse!("this CASE is always NULL");
        }
        let of = shared_type(given)?;
        let typed =
            |value: Option<Node>| value.map_or(Node::constant(NULL, of), |node| node.widened(of));
        let arms = conditions
            .into_iter()
            .zip(values.into_iter().map(typed))
            .collect();
        Ok(Node::new(
            NodeKind::Case(arms, Box::new(typed(otherwise))),
            of,
        ))
    }

    fn unless_null(&mut self, expr: Option<&Expr>) -> Result<Option<Node>> {
        let is_null =
            |expr: &Expr| matches!(expr, Expr::Value(value) if value.value == Value::Null);
        expr.filter(|expr| !is_null(expr))
            .map(|expr| self.maybe_list(expr))
            .transpose()
    }

    fn binary(&mut self, left: &Expr, op: &BinaryOperator, right: &Expr) -> Result<Node> {
        if let Some(connective) = Connective::of(op) {
            return self.connected(left, connective, right);
        }
        if let Some(keyword @ (Keyword::In | Keyword::NotIn)) = Keyword::of(op) {
            self.note("list");
            let node = self.search(Call::Contains, right, left, Type::Boolean)?;
            admit_tested(left, node.children()[1])?;
            return Ok(node.negated_if(keyword == Keyword::NotIn));
        }
        if Keyword::of(op) == Some(Keyword::Through) && self.arithmetic == Arithmetic::Exact {
            return self.through(left, right);
        }
        let operation = match op {
            BinaryOperator::Plus => Operation::Add,
            BinaryOperator::Minus => Operation::Subtract,
            BinaryOperator::Multiply => Operation::Multiply,
            BinaryOperator::Divide if self.arithmetic == Arithmetic::Exact => {
                Operation::DivideExactly
            }
            BinaryOperator::Divide | BinaryOperator::DuckIntegerDivide => Operation::Divide,
            BinaryOperator::Modulo => Operation::Remainder,
            BinaryOperator::BitwiseXor if is_power(left) => {
                refuse!(
                    "in `{left} ^ {right}`, DuckDB groups to the left and mathematics to the \
                     right; add parentheses"
                )
            }
            BinaryOperator::BitwiseXor => Operation::Power,
            BinaryOperator::And => Operation::And,
            BinaryOperator::Or => Operation::Or,
            BinaryOperator::Eq => Operation::Compare(Comparison::Equal),
            BinaryOperator::LtEq => Operation::Compare(Comparison::AtMost),
            BinaryOperator::GtEq => Operation::Compare(Comparison::AtLeast),
            BinaryOperator::NotEq => Operation::Compare(Comparison::Unequal),
            BinaryOperator::Lt => Operation::Compare(Comparison::Less),
            BinaryOperator::Gt => Operation::Compare(Comparison::Greater),
            _ => return Err(self.unsupported(op)),
        };
        let is_integer_division = *op == BinaryOperator::DuckIntegerDivide;
        if is_integer_division || operation == Operation::Power {
            self.note(&op.to_string());
        }
        let operand = match operation {
            _ if is_integer_division => Self::integer,
            Operation::Power if self.arithmetic == Arithmetic::Exact => Self::number,
            Operation::Divide | Operation::Power => Self::double,
            Operation::And | Operation::Or => Self::boolean,
            Operation::Compare(_) => Self::compared_or_list,
            _ => Self::number,
        };
        let both = [operand(self, left)?, operand(self, right)?];
        match (operation, both.each_ref().map(|side| side.of.is_list())) {
            (Operation::Compare(comparison), [true, true]) => self.compare_lists(comparison, both),
            (_, [true, _]) => Err(is_list(left)),
            (_, [_, true]) => Err(is_list(right)),
            _ => Ok(Node::apply(operation, both.into())),
        }
    }

    fn connected(&mut self, left: &Expr, connective: Connective, right: &Expr) -> Result<Node> {
        self.note("IMPLIES");
        if matches!(left, Expr::BinaryOp { op, .. } if Connective::of(op).is_some()) {
            refuse!(
                "IMPLIES and IFF do not chain; add parentheses, as in `A IMPLIES (B IMPLIES C)`"
            );
        }
        let [first, second] = [self.scalar(left)?, self.scalar(right)?];
        if let Some((number, _)) = [(left, &first), (right, &second)]
            .iter()
            .find(|side| side.1.of != Type::Boolean)
        {
            refuse!(
                "`=>` and `<=>` join two conditions, and `{number}` is a number; to compare \
                 numbers, write >=, <= or ="
            );
        }
        Ok(match connective {
            Connective::Implies => Node::apply(Operation::Or, vec![first.negated_if(true), second]),
            Connective::Iff => {
                Node::apply(Operation::Compare(Comparison::Equal), vec![first, second])
            }
        })
    }

    /// `2 < genus < 5` would parse, as `(2 < genus) < 5`, and always hold. DuckDB refuses it too.
    fn compared_or_list(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.any(expr)?;
        if node.of == Type::Boolean
            && matches!(
                expr,
                Expr::BinaryOp { .. } | Expr::UnaryOp { .. } | Expr::Between { .. }
            )
        {
            refuse!("comparisons do not chain; join them with AND, or put `{expr}` in parentheses");
        }
        Ok(node)
    }

    fn compared(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.compared_or_list(expr)?;
        if node.of.is_list() {
            Err(is_list(expr))
        } else {
            Ok(node)
        }
    }

    /// The left side of IN or BETWEEN.
    fn tested(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.scalar(expr)?;
        admit_tested(expr, &node).map(|()| node)
    }
}

/// In `a = b IN (1)`, sqlparser takes `a = b` for the left side, and DuckDB takes `b`.
fn admit_tested(expr: &Expr, node: &Node) -> Result<()> {
    if node.of == Type::Boolean && matches!(expr, Expr::BinaryOp { .. } | Expr::Between { .. }) {
        refuse!(
            "IN or BETWEEN after `{expr}` could test all of that or only its end; add parentheses"
        );
    }
    Ok(())
}

/// All that an expression may hold.
pub const LANGUAGE: &str = "columns, numbers, in_semigroup(x), + - * / // % ^, comparisons, AND, OR, \
     NOT, IMPLIES, IFF, BETWEEN, IN, IS NULL, CASE, casts to integers, abs, least, greatest, gcd, \
     lcm, sqrt, ln, floor and ceil; lists, as in generators[i], x IN gaps, len(L), list_sum(L), [E \
     FOR x IN L IF C], forall(x IN L, C) and exists(x IN L, C); and the names that --define gives";

/// All that a formula may hold.
const FORMULA_LANGUAGE: &str = "integers, variables, + - * / // % ^, gcd, lcm, least and greatest, FIRST..LAST, and lists such as [E FOR x IN range(n) IF C]";

impl Compiler<'_> {
    pub fn unsupported(&self, what: &dyn std::fmt::Display) -> Error {
        let language = if self.arithmetic == Arithmetic::Sql {
            LANGUAGE
        } else {
            FORMULA_LANGUAGE
        };
        Error::Input(format!("`{what}` is not supported; use {language}"))
    }
}
