//! What the language has, for the help, and what to write in place of a call that it has not.

use nsurvey_math::columns;
use nsurvey_math::support::error::Error;
use nsurvey_math::support::text::{joined, suggestion};

use crate::builtins;
use crate::definitions::LIBRARY;
use crate::syntax::Syntax;
use crate::vocabulary::Vocabulary;

/// The functions that bind a variable, and so are loops.
const LOOPS: [&str; 5] = [
    "forall(x IN L, C)",
    "exists(x IN L, C)",
    "list_transform(L, lambda x: E)",
    "list_filter(L, lambda x: C)",
    "list_reduce(L, lambda a, x: E, first)",
];

/// How each function of nsurvey is called.
fn usages() -> impl Iterator<Item = String> {
    let of_library = LIBRARY.iter().filter(|it| !it.parameters.is_empty());
    let of_library = of_library.map(|it| format!("{}({})", it.name, it.parameters.join(", ")));
    let built_in = builtins::functions().map(|it| it.usage).chain(LOOPS);
    built_in.map(String::from).chain(of_library)
}

fn name_in(usage: &str) -> &str {
    usage.split('(').next().unwrap_or_default()
}

/// Each name that can be asked of a semigroup, with whether it takes arguments.
pub fn names_of_a_semigroup() -> Vec<(&'static str, bool)> {
    let columns = columns::every_column().map(|it| (it.name, false));
    let of_library = LIBRARY
        .iter()
        .map(|it| (it.name.as_str(), !it.parameters.is_empty()));
    let functions = builtins::functions()
        .filter(|it| it.is_of_semigroup())
        .map(|it| (it.name, true));
    let invariants = builtins::invariants().map(|it| (it.name, false));
    columns
        .chain(of_library)
        .chain(functions)
        .chain(invariants)
        .collect()
}

/// All that an expression may hold.
pub fn overview() -> String {
    format!(
        "columns, numbers, + - * / // % ^, comparisons, AND, OR, NOT, IMPLIES, IFF, BETWEEN, IN, IS \
         NULL, CASE and casts; lists, as in generators[i], x IN gaps, 1..5 and [E FOR x IN L IF C]; \
         semigroups and ideals, as in quotient(2).genus and 2 * maximal_ideal; the names that --define gives; and the functions {}",
        joined(usages(), ", ")
    )
}

pub fn unsupported(what: &Syntax) -> Error {
    Error::Input(format!(
        "`{what}` is not supported here; use {}",
        overview()
    ))
}

/// What to write for a function of other languages.
fn instead_of(name: &str, arguments: usize) -> Option<&'static str> {
    Some(match (name, arguments) {
        ("max", 2..) => "write greatest(x, y)",
        ("min", 2..) => "write least(x, y)",
        ("max" | "min" | "sum" | "avg", _) => {
            "a statistic stands alone, in `count --stat` or in a tally; of a list, write list_max(L), \
             list_min(L) or list_sum(L)"
        }
        ("mean", _) => "write avg(x), in `count --stat` or in a tally",
        ("length" | "size" | "count", _) => "write len(L)",
        ("all", _) => "write forall(x IN L, C)",
        ("any", _) => "write exists(x IN L, C)",
        ("mod", _) => "write x % y",
        ("pow" | "power", _) => "write x ^ y",
        ("log", _) => "write ln(x)",
        ("round", _) => "write x::INT, floor(x) or ceil(x)",
        ("choose" | "comb", _) => "write binomial(n, k)",
        ("ceiling", _) => "write ceil(x)",
        _ => return None,
    })
}

/// The refusal of a `call` that fits no function. Its `name` is in lower case.
pub fn unknown_call(call: &Syntax, name: &str, vocabulary: &Vocabulary) -> Error {
    let usages = Vec::from_iter(usages());
    let own = vocabulary.definitions.iter().map(|it| it.name.as_str());
    let mut names = Vec::from_iter(own.chain(usages.iter().map(|it| name_in(it))));
    names.dedup();
    let guess = suggestion(name, names.into_iter());
    let usage = usages.iter().find(|it| name_in(it) == name);
    Error::Input(match (usage, instead_of(name, call.children().len())) {
        (Some(usage), _) => format!("`{call}` has the wrong arguments; write {usage}"),
        _ if vocabulary
            .meaning(name, None, true)
            .is_ok_and(|it| it.is_some()) =>
        {
            format!("`{name}` is defined without parameters, so write it without parentheses")
        }
        (_, Some(instead)) => format!("`{call}` is not supported here; {instead}"),
        _ if guess.is_empty() => return unsupported(call),
        _ => format!("`{call}` is not supported{guess}"),
    })
}
