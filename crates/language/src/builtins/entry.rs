//! What is declared of a built-in function.

use std::fmt;

use nsurvey_math::columns::Stage;
use nsurvey_math::value::Type;

use crate::values::{Outcome, Value, Work};

/// What an argument must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    /// No argument is written for it. It is `self`, or T in `T.name(x)`.
    Semigroup,
    Number,
    /// A number, which is refused as it is evaluated unless it is whole.
    Integer,
    /// A number or a Boolean.
    Scalar,
    /// Any list. All lists of one call must have items of one type.
    List,
    /// A list of numbers or of Booleans.
    FlatList,
    ListOfLists,
    /// What the first argument may hold.
    Item,
    /// `'ASC'` or `'DESC'`. Its value is whether it descends.
    Direction,
    /// `lambda n: E`. Its value is the list of E from n = 0 to the next argument, with 0 at each gap.
    Function,
}

pub(crate) type Items = Box<dyn Iterator<Item = Value>>;

#[derive(Clone, Copy)]
pub(crate) enum Evaluation {
    /// Of two numbers. The first way is quicker, and gives `None` where the second is needed.
    Arithmetic(
        fn(i64, i64) -> Option<i64>,
        fn(&Value, &Value, &mut Work) -> Outcome<Value>,
    ),
    Plain(fn(&[Value], &mut Work) -> Outcome<Value>),
    /// A list whose items come one at a time, so that a loop need not hold them.
    Sequence(fn(&[Value], &mut Work) -> Outcome<Items>),
}

pub struct Builtin {
    pub name: &'static str,
    /// How it is written, for the help and for errors.
    pub usage: &'static str,

    pub parameters: &'static [Parameter],
    /// Whether the last parameter takes any number of arguments.
    pub repeats: bool,
    /// The place and the value of each argument that may be left out, in the order in which they are.
    pub defaults: &'static [(usize, i64)],
    /// From the types of the arguments.
    pub result: fn(&[Type]) -> Type,

    /// It is NULL if one of so many first arguments is.
    pub strict: usize,
    /// Why else it may be NULL, if it may.
    pub why_null: Option<&'static str>,
    pub(crate) evaluation: Evaluation,

    /// For each item of its arguments. The evaluation counts any further steps.
    pub steps: u64,
    /// When `--only` may test it.
    pub stage: Stage,

    /// With `#` for the arguments. Without it, the name is set upright.
    pub latex: Option<&'static str>,
    /// In a proof: an operator of terms, or `(name parameters) body` in those. `None` if no proof
    /// takes it.
    pub term: Option<&'static str>,
}

impl Builtin {
    /// With the usual value of every other field.
    pub(super) const fn new(
        name: &'static str,
        usage: &'static str,
        parameters: &'static [Parameter],
        result: fn(&[Type]) -> Type,
        evaluation: Evaluation,
    ) -> Self {
        Self {
            name,
            usage,
            parameters,
            repeats: false,
            defaults: &[],
            result,
            strict: usize::MAX,
            why_null: None,
            evaluation,
            steps: 0,
            stage: Stage::Walk,
            latex: None,
            term: None,
        }
    }

    pub fn is_of_semigroup(&self) -> bool {
        self.parameters[0] == Parameter::Semigroup
    }

    /// That of the argument at this `place`.
    pub fn parameter(&self, place: usize) -> Parameter {
        self.parameters[place.min(self.parameters.len() - 1)]
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.usage)
    }
}

/// The type that holds the values of all `types`.
pub(super) fn common(types: &[Type]) -> Type {
    let both = |x: Type, y: Type| {
        x.common(y)
            .unwrap_or(if x.depth() < y.depth() { y } else { x })
    };
    types.iter().copied().reduce(both).unwrap_or(Type::Integer)
}
