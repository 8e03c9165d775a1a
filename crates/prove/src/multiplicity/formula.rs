//! Formulas of linear integer arithmetic, as a graph in which equal parts are one node.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::ops::Not;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::linear::{Interval, Linear};

/// A comparison or a quotient is made for each arm of the choices in it, if those are at most so many.
/// The solver then meets only the unknowns, and is far quicker.
const MAX_ARMS: usize = 400;
/// A count of more truths is left to arithmetic, as counting by logic takes the square of their number.
const MAX_COUNTED_BY_LOGIC: usize = 100;

/// A Boolean node, or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Truth {
    pub place: usize,
    pub is_negated: bool,
}

pub const TRUE: Truth = Truth {
    place: 0,
    is_negated: false,
};
pub const FALSE: Truth = Truth {
    place: 0,
    is_negated: true,
};

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        let is_negated = !self.is_negated;
        Self { is_negated, ..self }
    }
}

/// It uses only nodes at earlier places.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    All(Vec<Truth>),
    AtMostZero(Linear),
    /// An integer that the solver chooses within its interval.
    Unknown(String),
    /// The value of the one arm whose condition holds.
    Choice(Vec<(Truth, Linear)>),
    /// Both are by a positive constant, and the quotient is rounded down.
    Quotient(Linear, BigInt),
    Remainder(Linear, BigInt),
}

pub struct Entry {
    pub node: Node,
    pub name: Option<String>,
    pub interval: Interval,
    /// How many arms it has, with those of the choices in it.
    arms: usize,
}

pub struct Builder {
    entries: RefCell<Vec<Entry>>,
    places: RefCell<HashMap<Node, usize>>,
}

impl Builder {
    pub fn new() -> Self {
        let (entries, places) = Default::default();
        let builder = Self { entries, places };
        builder.truth(Node::All(Vec::new()));
        builder
    }

    pub fn size(&self) -> usize {
        self.entries.borrow().len()
    }

    pub fn into_entries(self) -> Vec<Entry> {
        self.entries.into_inner()
    }

    fn place(&self, node: Node, interval: Interval, arms: usize) -> usize {
        let (mut places, mut entries) = (self.places.borrow_mut(), self.entries.borrow_mut());
        *places.entry(node).or_insert_with_key(|node| {
            entries.push(Entry {
                node: node.clone(),
                name: None,
                interval,
                arms,
            });
            entries.len() - 1
        })
    }

    fn truth(&self, node: Node) -> Truth {
        let place = self.place(node, Interval::default(), 1);
        Truth { place, ..TRUE }
    }

    /// Gives its node one of the `names`, for a reader: the first, or the second if it is negated.
    pub fn named(&self, truth: Truth, names: [String; 2]) -> Truth {
        let name = names.into_iter().nth(truth.is_negated.into());
        let own = &mut self.entries.borrow_mut()[truth.place].name;
        *own = own.take().or(name);
        truth
    }

    pub fn unknown(&self, name: String, interval: Interval) -> Linear {
        Linear::of_node(self.place(Node::Unknown(name), interval, 1))
    }

    pub fn all(&self, parts: impl IntoIterator<Item = Truth>) -> Truth {
        let mut parts = Vec::from_iter(parts.into_iter().filter(|&it| it != TRUE));
        parts.sort();
        parts.dedup();
        match parts[..] {
            [only] => only,
            [FALSE, ..] => FALSE,
            _ if parts.windows(2).any(|it| it[0] == !it[1]) => FALSE,
            _ => self.truth(Node::All(parts)),
        }
    }

    pub fn any(&self, parts: impl IntoIterator<Item = Truth>) -> Truth {
        !self.all(parts.into_iter().map(Not::not))
    }

    pub fn interval(&self, sum: &Linear) -> Interval {
        let start = Interval::between(sum.constant.clone(), sum.constant.clone());
        let entries = self.entries.borrow();
        let parts = sum.coefficients.iter();
        parts.fold(start, |all, (&at, it)| all.plus(it, &entries[at].interval))
    }

    fn number_of_arms(&self, sum: &Linear) -> usize {
        let entries = self.entries.borrow();
        let each = sum.coefficients.keys().map(|&place| entries[place].arms);
        each.fold(1, usize::saturating_mul)
    }

    /// Sums with no choice in them, each with the condition under which it is the `sum`. If they would
    /// be too many, it is the sum itself.
    pub fn arms(&self, sum: &Linear) -> Vec<(Truth, Linear)> {
        let own_arms =
            |(&place, factor): (&usize, &BigInt)| match &self.entries.borrow()[place].node {
                Node::Choice(arms) => Some((place, factor.clone(), arms.clone())),
                _ => None,
            };
        let is_few = self.number_of_arms(sum) <= MAX_ARMS;
        let mut parts = sum.coefficients.iter().filter(|_| is_few);
        let Some((place, factor, arms)) = parts.find_map(own_arms) else {
            return vec![(TRUE, sum.clone())];
        };
        let (mut rest, mut all) = (sum.clone(), Vec::new());
        rest.coefficients.remove(&place);
        for (outer, value) in arms {
            for (inner, value) in self.arms(&(&rest + &value.times(factor.clone()))) {
                all.push((self.all([outer, inner]), value));
            }
        }
        all.retain(|arm| arm.0 != FALSE);
        all
    }

    /// Whether `holds` of the arm that the `sum` takes.
    pub fn of_its_arm(&self, sum: &Linear, holds: impl Fn(&Linear) -> Truth) -> Truth {
        let arms = self.arms(sum).into_iter();
        self.any(arms.map(|(condition, value)| self.all([condition, holds(&value)])))
    }

    /// Whether `sum` ≤ 0, if its interval tells.
    fn by_interval(&self, sum: &Linear) -> Option<Truth> {
        let Interval { low, high } = self.interval(sum);
        let is_false = low.is_some_and(|it| it.is_positive());
        let is_true = high.is_some_and(|it| !it.is_positive());
        is_false.then_some(FALSE).or(is_true.then_some(TRUE))
    }

    /// The coefficients become coprime and the first of them positive, so that comparisons which say
    /// the same or the opposite are one node.
    fn at_most_zero(&self, sum: &Linear) -> Truth {
        if let Some(truth) = self.by_interval(sum) {
            return truth;
        } else if sum
            .coefficients
            .values()
            .next()
            .is_some_and(Signed::is_negative)
        {
            return !self.at_most_zero(&sum.times(-1).plus(1));
        }
        let gcd = sum
            .coefficients
            .values()
            .fold(BigInt::ZERO, |gcd, it| gcd.gcd(it));
        self.truth(Node::AtMostZero(sum.mapped(|it| it.div_ceil(&gcd))))
    }

    pub fn at_most(&self, low: &Linear, high: &Linear) -> Truth {
        let sum = low - high;
        self.by_interval(&sum)
            .unwrap_or_else(|| self.of_its_arm(&sum, |it| self.at_most_zero(it)))
    }

    pub fn less(&self, low: &Linear, high: &Linear) -> Truth {
        self.at_most(&low.plus(1), high)
    }

    pub fn equal(&self, one: &Linear, other: &Linear) -> Truth {
        let is_zero = |it: &Linear| self.all([it, &it.times(-1)].map(|it| self.at_most_zero(it)));
        self.of_its_arm(&(one - other), is_zero)
    }

    /// The condition of exactly one of the `arms` must hold.
    pub fn choice(&self, arms: impl IntoIterator<Item = (Truth, Linear)>) -> Linear {
        let mut conditions = BTreeMap::<Linear, Vec<Truth>>::new();
        for (condition, value) in arms.into_iter().filter(|arm| arm.0 != FALSE) {
            conditions.entry(value).or_default().push(condition);
        }
        if conditions.len() <= 1 {
            return conditions.into_keys().next().unwrap_or_default();
        }
        let interval = conditions
            .keys()
            .map(|it| self.interval(it))
            .reduce(Interval::hull);
        let count = conditions
            .keys()
            .map(|it| self.number_of_arms(it))
            .fold(0, usize::saturating_add);
        let arms = conditions
            .into_iter()
            .map(|(value, each)| (self.any(each), value));
        let node = Node::Choice(arms.collect());
        Linear::of_node(self.place(node, interval.unwrap_or_default(), count))
    }

    pub fn either(&self, condition: Truth, then: Linear, otherwise: Linear) -> Linear {
        self.choice([(condition, then), (!condition, otherwise)])
    }

    pub fn indicator(&self, truth: Truth) -> Linear {
        self.either(truth, 1.into(), 0.into())
    }

    /// How many of the `truths` hold.
    pub fn count(&self, truths: impl IntoIterator<Item = Truth>) -> Linear {
        let truths = truths.into_iter().filter(|&it| it != FALSE);
        let (sure, open): (Vec<_>, Vec<_>) = truths.partition(|&it| it == TRUE);
        if open.len() > MAX_COUNTED_BY_LOGIC {
            let indicators = open.into_iter().map(|it| self.indicator(it));
            return indicators.fold(sure.len().into(), |sum, it| &sum + &it);
        }
        // Entry k says that at least k of the truths so far hold.
        let mut at_least = vec![TRUE, FALSE];
        for truth in open {
            let next = at_least
                .windows(2)
                .map(|it| self.any([it[1], self.all([it[0], truth])]));
            at_least = [TRUE].into_iter().chain(next).chain([FALSE]).collect();
        }
        let exactly = at_least.windows(2).map(|it| self.all([it[0], !it[1]]));
        self.choice(exactly.zip((sure.len()..).map(Linear::from)))
    }

    /// The quotient by a positive `divisor`, rounded down, and the remainder.
    pub fn divide(&self, dividend: &Linear, divisor: &BigInt) -> [Linear; 2] {
        if divisor.is_one() {
            return [dividend.clone(), 0.into()];
        }
        let divide = |(condition, value): (Truth, Linear)| {
            let whole = value.mapped(|it| it.div_floor(divisor));
            let rest = value.mapped(|it| it.mod_floor(divisor));
            if rest.as_constant().is_some() {
                return ((condition, whole), (condition, rest));
            }
            let Interval { low, high } = self.interval(&rest);
            let [low, high] = [low, high].map(|end| end.map(|it| it.div_floor(divisor)));
            let quotient = Node::Quotient(rest.clone(), divisor.clone());
            let quotient = Linear::of_node(self.place(quotient, Interval { low, high }, 1));
            let below_divisor = Interval::between(BigInt::zero(), divisor - 1);
            let remainder = self.place(Node::Remainder(rest, divisor.clone()), below_divisor, 1);
            (
                (condition, &whole + &quotient),
                (condition, Linear::of_node(remainder)),
            )
        };
        let (quotients, remainders): (Vec<_>, Vec<_>) =
            self.arms(dividend).into_iter().map(divide).unzip();
        [self.choice(quotients), self.choice(remainders)]
    }
}
