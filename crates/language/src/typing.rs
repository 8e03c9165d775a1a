//! Which types may stand where, and the errors that say so.

use nsurvey_math::fraction::{Fraction, MAX_DIGITS};
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::text::grouped;
use nsurvey_math::value::Type;

use crate::builtins::{self, Parameter, ROUND_HALF_AWAY, ROUND_HALF_EVEN};
use crate::syntax::{Infix, Syntax};
use crate::tree::{Node, NodeKind};

/// The most lists inside each other.
const MAX_LIST_DEPTH: u8 = 8;

pub fn literal(digits: &str) -> Result<Node> {
    let digits = digits.replace('_', "");
    let Some(value) = Fraction::of_decimal(&digits) else {
        refuse!(
            "a number is past the limit of {} digits",
            grouped(MAX_DIGITS as u64)
        );
    };
    let of = match digits.split_once('.') {
        _ if digits.contains(['e', 'E']) => Type::Real,
        Some((_, places)) => Type::decimal(places.len() as u32),
        None => Type::Integer,
    };
    Ok(Node::new(NodeKind::Constant(Some(value)), of))
}

/// Refuses all but a number or a Boolean. The `node` was `written` so.
pub fn scalar(node: Node, written: &dyn std::fmt::Display) -> Result<Node> {
    match node.of {
        of if of.is_scalar() => Ok(node),
        Type::Semigroup => {
            refuse!("{written} is a semigroup; ask for a column of it, as in {written}.genus")
        }
        Type::Ideal => {
            refuse!("{written} is an ideal; use x IN {written}, or ({written}).generators")
        }
        _ => refuse!(
            "{written} is a list; use {written}[i], len({written}) or list_contains({written}, x)"
        ),
    }
}

pub fn boolean(node: Node, written: &Syntax) -> Result<Node> {
    let node = scalar(node, written)?;
    if node.of != Type::Boolean {
        refuse!(
            "`{written}` is a number where a condition is needed; compare it, as in `{written} > 0`"
        );
    }
    Ok(node)
}

pub fn number(node: Node, written: &Syntax) -> Result<Node> {
    if node.of == Type::Boolean {
        refuse!("`{written}` is true or false where a number is needed");
    }
    scalar(node, written)
}

pub fn list(node: Node, written: &Syntax) -> Result<Node> {
    if node.of.is_set() {
        refuse!("`{written}` is infinite, and no list; use its generators, or difference(A, B)");
    } else if !node.of.is_list() {
        refuse!("`{written}` is no list");
    }
    Ok(node)
}

/// A power of integers is an integer where one is needed, and in a list.
pub fn with_whole_powers(node: Node) -> Node {
    match node.is_whole_but_for_powers {
        true => node.retyped(Type::Integer),
        false => node,
    }
}

/// As a list holds it.
pub fn item(node: Node) -> Result<Node> {
    match node.of {
        of if of.depth() >= MAX_LIST_DEPTH => {
            refuse!("the lists inside each other are past the limit of {MAX_LIST_DEPTH}")
        }
        Type::Generators => Ok(node.retyped(Type::INTEGERS)),
        _ => Ok(with_whole_powers(node)),
    }
}

/// The type of which all of `nodes` are values. NULL and `[]` take that of the others.
pub fn shared_type<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> Result<Type> {
    let typed = nodes.into_iter().filter(|node| !node.is_null());
    let (open, known): (Vec<_>, Vec<_>) = typed.partition(|node| node.is_list_of_nothing());
    let deepest_open = open.iter().map(|node| node.of).max_by_key(|of| of.depth());
    let Some((first, others)) = known.split_first() else {
        return Ok(deepest_open.unwrap_or(Type::Integer));
    };
    let shared = others
        .iter()
        .try_fold(first.of, |of, node| of.common(node.of));
    match shared.filter(|of| deepest_open.is_none_or(|open| open.depth() <= of.depth())) {
        Some(shared) => Ok(shared),
        None if known.iter().any(|node| node.of.innermost().is_set()) => {
            refuse!("a semigroup or an ideal stands beside a value that is neither")
        }
        None => refuse!("a list stands beside a value that is none, or beside a list of lists"),
    }
}

pub fn list_of(items: Vec<Node>) -> Result<Node> {
    let of = shared_type(&items)?.list();
    Ok(Node::new(NodeKind::List(items), of))
}

/// An argument for this `parameter`, which comes after the `earlier` ones.
pub fn argument(
    node: Node,
    written: &Syntax,
    parameter: Parameter,
    earlier: &[Node],
) -> Result<Node> {
    let depth = node.of.depth();
    match parameter {
        Parameter::Number if earlier.first().is_none_or(|it| it.of != Type::Semigroup) => {
            number(node, written)
        }
        Parameter::Number | Parameter::Integer => number(node, written).map(with_whole_powers),
        Parameter::FlatList if node.of.item().is_some_and(|it| !it.is_scalar()) => {
            refuse!(
                "`{written}` is no list of numbers; for a list of lists, use flatten({written})"
            )
        }
        Parameter::ListOfLists if depth == 1 && !node.is_list_of_nothing() => {
            refuse!("`{written}` is no list of lists")
        }
        Parameter::List | Parameter::FlatList | Parameter::ListOfLists => {
            let node = list(node, written)?;
            let lists = earlier.iter().filter(|it| it.of.is_list());
            shared_type(lists.chain([&node])).map(|_| node)
        }
        Parameter::Set | Parameter::SetOrList if node.of.is_set() => Ok(node),
        Parameter::Set => refuse!(
            "`{written}` is no semigroup and no ideal; semigroup(L) and ideal(L) make one of a list"
        ),
        Parameter::SetOrList => argument(node, written, Parameter::FlatList, earlier),
        Parameter::Item if earlier[0].is_list_of_nothing() => item(node),
        Parameter::Item => {
            let held = Node::new(
                NodeKind::Local(0),
                earlier[0].of.item().unwrap_or(Type::Integer),
            );
            shared_type([&held, &node]).and_then(|_| item(node))
        }
        _ => scalar(node, written),
    }
}

/// The `operator` is `+`, `-` or `*`. Each operand comes with how it was written.
pub fn of_numbers_or_ideals(operator: Infix, [left, right]: [(Node, &Syntax); 2]) -> Result<Node> {
    let integer = |(node, written)| number(node, written).map(with_whole_powers);
    let (builtin, operands) = match (left.0.of.is_set(), operator, right.0.of.is_set()) {
        (false, _, false) => {
            let builtin = match operator {
                Infix::Plus => &builtins::PLUS,
                Infix::Minus => &builtins::MINUS,
                _ => &builtins::TIMES,
            };
            (
                builtin,
                [number(left.0, left.1)?, number(right.0, right.1)?],
            )
        }
        (true, Infix::Plus, true) => (&builtins::IDEAL_PLUS, [left.0, right.0]),
        (true, Infix::Minus, true) => (&builtins::IDEAL_MINUS, [left.0, right.0]),
        (true, Infix::Plus, false) => (&builtins::IDEAL_SHIFT, [left.0, integer(right)?]),
        (false, Infix::Plus, true) => (&builtins::IDEAL_SHIFT, [right.0, integer(left)?]),
        (true, Infix::Minus, false) => {
            let shift = Node::call(&builtins::MINUS, vec![Node::integer(0), integer(right)?]);
            (&builtins::IDEAL_SHIFT, [left.0, shift])
        }
        (true, Infix::Times, false) => (&builtins::IDEAL_COPIES, [left.0, integer(right)?]),
        (false, Infix::Times, true) => (&builtins::IDEAL_COPIES, [right.0, integer(left)?]),
        _ => refuse!(
            "`{} {} {}` has no meaning; of ideals there are I + J, I - J, I + x, I - x and n * I",
            left.1,
            operator.sign(),
            right.1
        ),
    };
    Ok(Node::call(builtin, operands.into()))
}

/// The same type, with any number in the place of a decimal.
pub fn without_decimals(of: Type) -> Type {
    match of {
        Type::Decimal { .. } => Type::Real,
        Type::List(item) => without_decimals(*item).list(),
        other => other,
    }
}

/// Of a number or a Boolean. The type that it is cast `to` is in capitals.
pub fn cast(node: Node, to: &str) -> Result<Node> {
    const INTEGERS: &str = "TINYINT INT1 SMALLINT INT2 INT INTEGER INT4 BIGINT INT8 INT64 HUGEINT";
    Ok(match node.of {
        _ if to == "DOUBLE" => node.retyped(Type::Real),
        _ if !INTEGERS.split(' ').any(|it| it == to) => {
            refuse!("a cast to {to} is not supported; use INT, BIGINT or DOUBLE")
        }
        Type::Real => Node::call(&ROUND_HALF_EVEN, vec![node]),
        Type::Decimal { .. } => Node::call(&ROUND_HALF_AWAY, vec![node]),
        _ => node.retyped(Type::Integer),
    })
}
