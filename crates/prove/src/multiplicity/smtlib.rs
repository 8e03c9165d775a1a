//! Formulas as text in SMT-LIB, the language that solvers share.

use std::fmt::Write;

use nsurvey_math::support::text::joined;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::formula::{Entry, Node, Truth};
use super::linear::Linear;

/// Some assertions, and what they say in words.
pub struct Section {
    pub comment: String,
    pub assertions: Vec<Truth>,
}

pub struct Graph(pub Vec<Entry>);

pub fn integer(number: &BigInt) -> String {
    match number.is_negative() {
        true => format!("(- {})", -number),
        false => number.to_string(),
    }
}

/// Any line break in the `text` starts a new comment, so none of it becomes a command.
pub fn comment(text: &str) -> String {
    let lines = text.split(char::is_control);
    lines.map(|line| format!("; {line}\n")).collect()
}

/// `(operator operand …)`, or else the only operand, or the `neutral` one.
fn applied(operator: &str, operands: Vec<String>, neutral: &str) -> String {
    match &operands[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}

impl Graph {
    fn parts(&self, place: usize) -> Vec<usize> {
        let of_sum = |sum: &Linear| Vec::from_iter(sum.coefficients.keys().copied());
        match &self.0[place].node {
            Node::Unknown(_) => Vec::new(),
            Node::All(parts) => parts.iter().map(|it| it.place).collect(),
            Node::AtMostZero(sum) | Node::Quotient(sum, _) | Node::Remainder(sum, _) => of_sum(sum),
            Node::Choice(arms) => {
                let of_arm = |(condition, value): &(Truth, Linear)| {
                    [vec![condition.place], of_sum(value)].concat()
                };
                arms.iter().flat_map(of_arm).collect()
            }
        }
    }

    /// Marks the nodes at these `places` and all that they use, and returns those that were not marked.
    pub fn mark(&self, mut places: Vec<usize>, is_marked: &mut [bool]) -> Vec<usize> {
        let mut new = Vec::new();
        while let Some(place) = places.pop() {
            if !std::mem::replace(&mut is_marked[place], true) {
                places.extend(self.parts(place));
                new.push(place);
            }
        }
        new.sort_unstable();
        new
    }

    fn name(&self, place: usize) -> String {
        match &self.0[place] {
            _ if place == 0 => "true".into(),
            Entry {
                node: Node::Unknown(name),
                ..
            }
            | Entry {
                name: Some(name), ..
            } => name.clone(),
            _ => format!("_{place}"),
        }
    }

    fn truth(&self, truth: Truth) -> String {
        match truth.is_negated {
            true => format!("(not {})", self.name(truth.place)),
            false => self.name(truth.place),
        }
    }

    pub fn sum(&self, sum: &Linear) -> String {
        let multiple = |(&place, factor): (&usize, &BigInt)| match factor.is_one() {
            true => self.name(place),
            false => format!("(* {} {})", integer(factor), self.name(place)),
        };
        let constant = (!sum.constant.is_zero()).then(|| integer(&sum.constant));
        applied(
            "+",
            sum.coefficients
                .iter()
                .map(multiple)
                .chain(constant)
                .collect(),
            "0",
        )
    }

    /// A conjunction, or the disjunction that its negation is.
    fn connected(&self, parts: &[Truth], is_negated: bool) -> String {
        let parts = parts
            .iter()
            .map(|&it| self.truth(if is_negated { !it } else { it }));
        match is_negated {
            true => applied("or", parts.collect(), "false"),
            false => applied("and", parts.collect(), "true"),
        }
    }

    /// With no negative number on either side.
    fn at_most_zero(&self, sum: &Linear) -> String {
        let side = |sign: i8| self.sum(&sum.times(sign).mapped(|it| it.max(&BigInt::ZERO).clone()));
        format!("(<= {} {})", side(1), side(-1))
    }

    /// What a node stands for. An unknown stands for itself.
    fn body(&self, place: usize) -> String {
        match &self.0[place].node {
            Node::Unknown(_) | Node::Quotient(..) | Node::Remainder(..) => self.name(place),
            Node::All(parts) => self.connected(parts, false),
            Node::AtMostZero(sum) => self.at_most_zero(sum),
            Node::Choice(arms) => {
                let (earlier, last) = arms.split_at(arms.len() - 1);
                let opened = earlier
                    .iter()
                    .map(|(when, then)| format!("(ite {} {} ", self.truth(*when), self.sum(then)));
                joined(opened, "") + &self.sum(&last[0].1) + &")".repeat(earlier.len())
            }
        }
    }

    fn definition(&self, place: usize) -> String {
        let (name, entry) = (self.name(place), &self.0[place]);
        match entry.node {
            Node::Unknown(_) => {
                let ends = [(">=", &entry.interval.low), ("<=", &entry.interval.high)];
                let bound = |(sign, end): (&str, &Option<BigInt>)| {
                    Some(format!(
                        " (assert ({sign} {name} {}))",
                        integer(end.as_ref()?)
                    ))
                };
                format!(
                    "(declare-const {name} Int){}",
                    joined(ends.into_iter().filter_map(bound), "")
                )
            }
            // The logic QF_LIA has no `div` and no `mod`. Exactly one pair meets these assertions.
            Node::Quotient(ref sum, ref divisor) | Node::Remainder(ref sum, ref divisor) => {
                let other = format!("{name}_other");
                let (quotient, rest) = match entry.node {
                    Node::Quotient(..) => (&name, &other),
                    _ => (&other, &name),
                };
                format!(
                    "(declare-const {quotient} Int) (declare-const {rest} Int) \
                     (assert (and (= {} (+ (* {divisor} {quotient}) {rest})) (<= 0 {rest}) (< {rest} {divisor})))",
                    self.sum(sum)
                )
            }
            Node::All(_) | Node::AtMostZero(_) => {
                format!("(define-fun {name} () Bool {})", self.body(place))
            }
            _ => format!("(define-fun {name} () Int {})", self.body(place)),
        }
    }

    /// Its outermost node is written out, so that only the parts of that need names.
    fn assertion(&self, truth: Truth) -> String {
        match &self.0[truth.place].node {
            Node::All(parts) => self.connected(parts, truth.is_negated),
            Node::AtMostZero(sum) if truth.is_negated => self.at_most_zero(&sum.times(-1).plus(1)),
            _ => self.body(truth.place),
        }
    }

    /// Declares the `unknowns`, and then gives each section after the definitions that it is the first
    /// to need.
    pub fn text(&self, unknowns: &[Linear], sections: &[&Section]) -> String {
        let (mut text, mut is_defined) =
            ("(set-logic QF_LIA)\n".to_owned(), vec![false; self.0.len()]);
        is_defined[0] = true;
        let mut define = |places: Vec<usize>, text: &mut String| {
            for place in self.mark(places, &mut is_defined) {
                _ = writeln!(text, "{}", self.definition(place));
            }
        };
        define(
            unknowns
                .iter()
                .flat_map(|it| it.coefficients.keys().copied())
                .collect(),
            &mut text,
        );
        for Section {
            comment: words,
            assertions,
        } in sections
        {
            _ = write!(text, "\n{}", comment(words));
            define(
                assertions
                    .iter()
                    .flat_map(|it| self.parts(it.place))
                    .collect(),
                &mut text,
            );
            for &truth in assertions {
                _ = writeln!(text, "(assert {})", self.assertion(truth));
            }
        }
        text
    }
}
