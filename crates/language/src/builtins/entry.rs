//! What is declared of a built-in function.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use nsurvey_math::columns::Stage;
use nsurvey_math::series::settled::Settled;
use nsurvey_math::value::Type;

use crate::values::{Outcome, Value, Varying, Work};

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
    /// A semigroup or an ideal.
    Set,
    /// That, or a list of numbers.
    SetOrList,
    /// `lambda n: E`, or the name of a definition with one parameter. Its value is that function on
    /// the semigroup, with 0 at each gap. It is NULL if a value on the semigroup is.
    Function,
}

/// Gives the next item, if there is one.
pub(crate) type Items = Box<dyn FnMut(&mut Work) -> Outcome<Option<Value>>>;

/// A function of n. `None` if it is not known to settle.
pub(crate) type Settles = Outcome<Option<Rc<Varying>>>;

/// An item of a list that varies with n.
pub(crate) struct VaryingItem<'a> {
    /// It is NULL where the item is absent.
    pub value: &'a Varying,
    /// 1 for each n whose list has the item.
    pub is_present: &'a Settled,
}

/// How a result is found for all n at once, if an argument varies with the n of a function f.
/// Whatever the rule, arguments that end as constants on each class need only one period.
#[derive(Clone, Copy)]
pub(crate) enum Settling {
    NoRule,
    /// From the arguments, of which only numbers vary.
    OfValues(fn(&[Value], &mut Work) -> Settles),
    /// From the result for the empty list, and a step that takes in one item. That is given the later
    /// arguments too.
    OfItems(
        Option<i64>,
        fn(&Varying, VaryingItem, &[Value], &mut Work) -> Settles,
    ),
}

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
    /// The order of the items of a sequence, if they come in another.
    pub(crate) order: Option<fn(&Value, &Value) -> Ordering>,
    pub(crate) settling: Settling,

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
            order: None,
            settling: Settling::NoRule,
            steps: 0,
            stage: Stage::Walk,
            latex: None,
            term: None,
        }
    }

    /// The same for one that takes longer than a look at the generators.
    pub(super) const fn slow(
        name: &'static str,
        usage: &'static str,
        parameters: &'static [Parameter],
        result: fn(&[Type]) -> Type,
        evaluation: Evaluation,
    ) -> Self {
        Self {
            stage: Stage::Lists,
            ..Self::new(name, usage, parameters, result, evaluation)
        }
    }

    /// Its name, or else the form in which it is written.
    pub fn written_name(&self) -> &'static str {
        if self.usage.starts_with(self.name) {
            self.name
        } else {
            self.usage
        }
    }

    pub fn is_of_semigroup(&self) -> bool {
        self.parameters[0] == Parameter::Semigroup
    }

    /// What `apply` makes of the `values`, or `None` if one that the function needs is NULL.
    #[inline]
    pub(crate) fn applied<T>(
        &self,
        values: &[Value],
        work: &mut Work,
        apply: impl FnOnce(&[Value], &mut Work) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        if values.iter().take(self.strict).any(Value::is_null) {
            return Ok(None);
        } else if self.steps > 0 {
            let size = values.iter().map(Value::size).fold(0, u64::saturating_add);
            work.spend(size.saturating_mul(self.steps))?;
        }
        apply(values, work).map(Some)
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
