//! The operations and the functions of an expression, in GAP.

use nsurvey_language::builtins::{Builtin, Parameter};
use nsurvey_language::tree::{Comparison, Connective};
use nsurvey_math::value::Type;

use super::code::{Binding, Code, MAY_BE_NULL};
use super::library;

/// What a test has no definition of.
#[derive(Clone)]
pub struct Lack(pub String);

pub type Translated = Result<Code, Lack>;

/// Of two values, each with its type.
pub fn compared(comparison: Comparison, [(x, of_x), (y, of_y)]: [(Code, Type); 2]) -> Translated {
    let both = match comparison.is_equation() && of_x == of_y {
        _ if of_x.common(of_y) == Some(Type::Ideal) => [x, y].map(|it| it.as_ideal()),
        true => [x, y],
        // GAP has true before false, and neither equals a number.
        false => [x.as_item(of_x), y.as_item(of_y)],
    };
    if !comparison.is_equation() {
        admit_order(&both, of_x)?;
    }
    Ok(Code::unless_null(&both, 2, |both| {
        both[0].infix(comparison.sign(), Binding::Comparison, &both[1])
    }))
}

pub fn connected(connective: Connective, truths: &[Code]) -> Code {
    let (word, binding, with_nulls) = match connective {
        Connective::All => ("and", Binding::And, "all_of"),
        Connective::Any => ("or", Binding::Or, "any_of"),
    };
    match Code::nulls_of(truths) {
        0 => truths[1..].iter().fold(truths[0].clone(), |left, right| {
            left.infix(word, binding, right)
        }),
        nulls => Code::list(truths).given_to(with_nulls).with_nulls(nulls),
    }
}

fn of_present(function: &str, list: &Code) -> Code {
    Code::call("of_present", &[Code::whole(function), list.clone()])
        .with_nulls(list.nulls >> 1 | MAY_BE_NULL)
}

/// GAP has `fail` after every integer, as nsurvey has NULL, but it has it before every list.
fn admit_order(lists: &[Code], of: Type) -> Result<(), Lack> {
    let of_inner_lists = ((1 << of.depth()) - 1) & !MAY_BE_NULL;
    match Code::nulls_of(lists) & of_inner_lists {
        _ if of.innermost().is_set() => Err(Lack("an order of semigroups or of ideals".into())),
        0 => Ok(()),
        _ => Err(Lack("an order of lists that may be NULL".into())),
    }
}

/// The first of the `operands` has the type `first`, and any truth among them is a number.
pub fn called(builtin: &Builtin, operands: &[Code], first: Type, result: Type) -> Translated {
    if builtin.repeats {
        let all = Code::list(operands);
        return Ok(match (builtin.name, all.nulls) {
            ("list_concat", _) => flattened(&all),
            (name, 0) => all.given_to(name).as_value(result),
            (name, _) => of_present(name, &all).as_value(result),
        });
    }
    match builtin.name {
        "list_sort" if operands[1].to_string() == "0" => admit_order(&operands[..1], first)?,
        "list_sort" | "list_min" | "list_max" | "list_distinct" | "list_intersect" => {
            admit_order(&[operands[0].present()], first)?
        }
        _ => {}
    }
    let mut is_defined = true;
    let code = Code::unless_null(operands, builtin.strict, |operands| {
        in_gaps_own_words(builtin.name, operands, result).unwrap_or_else(|| {
            is_defined = library::defines(builtin.name);
            let takes_null_items = builtin.parameters.contains(&Parameter::FlatList)
                && Code::nulls_of(operands) > MAY_BE_NULL;
            let may_be_null = builtin.why_null.is_some() || takes_null_items;
            Code::call(builtin.name, operands).with_nulls(may_be_null.into())
        })
    });
    is_defined
        .then_some(code)
        .ok_or_else(|| Lack(format!("a short definition of {}", builtin.name)))
}

fn flattened(lists: &Code) -> Code {
    let lists = lists.present();
    lists.given_to("Concatenation").with_nulls(lists.nulls >> 1)
}

/// A call that GAP has a sign or a name for, or whose NULLs follow from those of its `operands`.
fn in_gaps_own_words(name: &str, operands: &[Code], result: Type) -> Option<Code> {
    let (first, last) = (&operands[0], &operands[operands.len() - 1]);
    let (call, infix) = (
        |name| Code::call(name, operands),
        |sign, binding| first.infix(sign, binding, last),
    );
    let is_by_positive_integer = last.to_string().parse::<u64>().is_ok_and(|it| it > 0);
    let divided = |name| call(name).with_nulls((!is_by_positive_integer).into());
    let common = || {
        Code::call(
            "Intersection",
            &[first.present(), last.or_empty().present()],
        )
    };
    Some(match name {
        "+" | "-" => infix(name, Binding::Sum),
        "*" => infix("*", Binding::Product),
        "/" if is_by_positive_integer => infix("/", Binding::Product),
        "^" if is_by_positive_integer => infix("^", Binding::Power),
        "/" => divided("over"),
        "^" => divided("power"),
        "//" => divided("truncated"),
        "%" => divided("remainder"),
        "abs" => call("AbsoluteValue"),
        "gcd" => call("GcdInt"),
        "lcm" => call("LcmInt"),
        "item" => call("item")
            .with_nulls(first.nulls >> 1 | MAY_BE_NULL)
            .as_value(result),
        "slice" => call("slice").with_nulls(first.nulls),
        "list_contains" if last.may_be_null() => call("contains").with_nulls(MAY_BE_NULL),
        "list_contains" | "in_semigroup" => last.infix("in", Binding::Comparison, first),
        "list_position" => call("Position").with_nulls(MAY_BE_NULL),
        "len" => call("Length"),
        "list_sum" => of_present("Sum", first),
        "list_product" => of_present("Product", first),
        "list_min" => of_present("Minimum", first).as_value(result),
        "list_max" => of_present("Maximum", first).as_value(result),
        "list_sort" if last.to_string() == "0" => {
            first.given_to("SortedList").with_nulls(first.nulls)
        }
        "list_sort" => first.given_to("descending").with_nulls(first.nulls),
        "list_distinct" => first
            .present()
            .given_to("Set")
            .with_nulls(first.present().nulls),
        "flatten" => flattened(first),
        "subsets" => call("subsets").with_nulls(first.nulls << 1),
        "list_has_all" => Code::call("IsSubset", &[first.given_to("Set"), last.present()]),
        "list_has_any" => common().infix("<>", Binding::Comparison, &Code::whole("[]")),
        "list_intersect" => common().with_nulls(first.present().nulls),
        _ => return None,
    })
}
