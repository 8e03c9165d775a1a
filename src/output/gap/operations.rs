//! The operations and the functions of an expression, in GAP.

use nsurvey_math::expr::tree::{Comparison, Function, Map, Operation};
use nsurvey_math::series::Length;
use nsurvey_math::value::Type;

use super::code::{Binding, Code, MAY_BE_NULL};

/// What a test has no definition of.
#[derive(Clone)]
pub struct Lack(pub String);

pub type Translated = Result<Code, Lack>;

/// Of two values of one type.
pub fn compared(comparison: Comparison, both: &[Code], of: Type) -> Code {
    let sign = match comparison {
        Comparison::Less => "<",
        Comparison::AtMost => "<=",
        Comparison::Equal => "=",
        Comparison::Unequal => "<>",
        Comparison::AtLeast => ">=",
        Comparison::Greater => ">",
    };
    // GAP has true before false.
    let key = |it: &Code| match (of, comparison) {
        (Type::Double, _) => it.given_to("ordered"),
        (_, Comparison::Equal | Comparison::Unequal) => it.clone(),
        _ => it.as_item(of),
    };
    Code::unless_null(both, 2, |both| {
        key(&both[0]).infix(sign, Binding::Comparison, &key(&both[1]))
    })
}

/// The `operands` have the type `of`.
pub fn applied(operation: Operation, operands: &[Code], of: Type) -> Code {
    let nulls = Code::nulls_of(operands);
    match operation {
        Operation::And if nulls != 0 => Code::list(operands).given_to("all_of").with_nulls(nulls),
        Operation::Or if nulls != 0 => Code::list(operands).given_to("any_of").with_nulls(nulls),
        Operation::Least | Operation::Greatest => {
            let items = Code::list(&Vec::from_iter(operands.iter().map(|it| it.as_item(of))));
            let function = match operation {
                Operation::Least => "least",
                _ => "greatest",
            };
            match nulls {
                0 => items.given_to(function),
                _ => of_present(function, &items),
            }
            .as_value(of)
        }
        Operation::Compare(comparison) => compared(comparison, operands, of),
        _ => operands[1..]
            .iter()
            .fold(operands[0].clone(), |left, right| {
                Code::unless_null(&[left, right.clone()], 2, |both| {
                    combined(operation, both, of)
                })
            }),
    }
}

fn of_present(function: &str, list: &Code) -> Code {
    Code::call("of_present", &[Code::whole(function), list.clone()])
        .with_nulls(list.nulls >> 1 | MAY_BE_NULL)
}

/// Of two values that are not NULL.
fn combined(operation: Operation, both: &[Code], of: Type) -> Code {
    let infix = |sign, binding| both[0].infix(sign, binding, &both[1]);
    let is_plain_divisor = both[1].to_string().parse::<i64>().is_ok_and(|it| it != 0);
    let divided = |function| Code::call(function, both).with_nulls((!is_plain_divisor).into());
    match (operation, of) {
        (Operation::And, _) => infix("and", Binding::And),
        (Operation::Or, _) => infix("or", Binding::Or),
        (Operation::Add, _) => infix("+", Binding::Sum),
        (Operation::Subtract, _) => infix("-", Binding::Sum),
        (Operation::Multiply, _) => infix("*", Binding::Product),
        (Operation::Power, _) => infix("^", Binding::Power),
        (Operation::Gcd, _) => Code::call("GcdInt", both),
        (Operation::Lcm, _) => Code::call("LcmInt", both),
        (Operation::Remainder, Type::Double) => infix("mod", Binding::Product),
        (Operation::Remainder, _) => divided("remainder"),
        (_, Type::Double) => infix("/", Binding::Product),
        _ => divided("quotient"),
    }
}

pub fn mapped(map: Map, operand: &Code, from: Type, to: Type) -> Code {
    let function = match (map, from) {
        (Map::IsNull, _) => return operand.given_to("is_null"),
        (Map::Not, _) => {
            return Code::unless_null(std::slice::from_ref(operand), 1, |it| it[0].negated());
        }
        (Map::Widen, _) if to == Type::Double => "Float",
        (Map::Round { .. }, Type::Double) => "rounded_float",
        (Map::Round { .. }, Type::Decimal { .. }) => "rounded",
        (Map::Widen | Map::Round { .. }, _) => return operand.as_item(from),
        (Map::Floor, Type::Double) => "Floor",
        (Map::Ceil, Type::Double) => "Ceil",
        (Map::Floor, _) => "floor",
        (Map::Ceil, _) => "ceiling",
        (Map::Abs, _) => "AbsoluteValue",
        (Map::Sqrt, _) => "Sqrt",
        (Map::Ln, _) => "Log",
    };
    Code::unless_null(&[operand.as_item(from)], 1, |it| it[0].given_to(function))
}

/// GAP has `fail` after every integer, as nsurvey has NULL, but it has it before every list.
pub fn admit_order(lists: &[Code], of: Type) -> Result<(), Lack> {
    let of_inner_lists = ((1 << of.depth()) - 1) & !MAY_BE_NULL;
    match Code::nulls_of(lists) & of_inner_lists {
        0 => Ok(()),
        _ => Err(Lack("an order of lists that may be NULL".into())),
    }
}

/// The first of the `operands` has the type `first`, and any truth among them is a number. So is one
/// in the result.
pub fn called(function: Function, operands: &[Code], first: Type) -> Translated {
    use Function::{Contains, Distinct, Intersect, Max, Min, Order, Position, Sort};
    match function {
        Sort { descends: false } | Order => admit_order(operands, first)?,
        Sort { .. } | Min | Max | Distinct | Intersect => {
            admit_order(&[operands[0].present()], first)?
        }
        _ => {}
    }
    let strict = match function {
        Contains | Position | Intersect => 1,
        _ => operands.len(),
    };
    Ok(Code::unless_null(operands, strict, |operands| {
        called_on_values(function, operands)
    }))
}

fn called_on_values(function: Function, operands: &[Code]) -> Code {
    let (list, last) = (&operands[0], &operands[operands.len() - 1]);
    let call = |name| Code::call(name, operands);
    let on_semigroup = |name| Code::whole(format!("{name}(s, {last})"));
    let common = || Code::call("Intersection", &[list.present(), last.or_empty().present()]);
    match function {
        Function::Index => call("item").with_nulls(list.nulls >> 1 | MAY_BE_NULL),
        Function::Slice => call("slice").with_nulls(list.nulls),
        Function::Contains if last.may_be_null() => call("contains").with_nulls(MAY_BE_NULL),
        Function::Contains => last.infix("in", Binding::Comparison, list),
        Function::Position => call("Position").with_nulls(MAY_BE_NULL),
        Function::Len => call("Length"),
        Function::Terms => call("terms"),
        Function::Sum => of_present("Sum", list),
        Function::Product => of_present("Product", list),
        Function::Min => of_present("Minimum", list),
        Function::Max => of_present("Maximum", list),
        Function::Sort { descends: false } => call("SortedList").with_nulls(list.nulls),
        Function::Sort { descends: true } => call("descending").with_nulls(list.nulls),
        Function::Distinct => list
            .present()
            .given_to("Set")
            .with_nulls(list.present().nulls),
        Function::Flatten => {
            let lists = list.present();
            lists.given_to("Concatenation").with_nulls(lists.nulls >> 1)
        }
        Function::HasAll => Code::call("IsSubset", &[list.given_to("Set"), last.present()]),
        Function::HasAny => common().infix("<>", Binding::Comparison, &Code::whole("[]")),
        Function::Intersect => common().with_nulls(list.present().nulls),
        Function::Order => {
            let is = |comparison| compared(comparison, operands, Type::INTEGERS).given_to("bit");
            is(Comparison::Greater).infix("-", Binding::Sum, &is(Comparison::Less))
        }
        Function::Range => call("range"),
        Function::Series => call("generate_series"),
        Function::IsElement => last.infix("in", Binding::Comparison, &Code::whole("s")),
        Function::Length(Length::Max) => on_semigroup("max_len"),
        Function::Length(Length::Min) => on_semigroup("min_len"),
        Function::Length(_) => on_semigroup("num_len"),
        Function::Omega => on_semigroup("omega"),
        Function::Factorizations => on_semigroup("num_factorizations"),
        Function::Lengths => on_semigroup("lengths"),
        Function::Apery => on_semigroup("apery").with_nulls(MAY_BE_NULL),
        Function::Numerator { is_hat } => {
            let name = if is_hat { "chihat" } else { "chi" };
            match list.nulls {
                0 => on_semigroup(name),
                _ => Code::whole(format!(
                    "unless_null({{values...}} -> {name}(s, values), {list})"
                ))
                .with_nulls(MAY_BE_NULL),
            }
        }
    }
}
