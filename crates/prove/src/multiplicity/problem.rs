//! A statement about one multiplicity, as a problem for each class of the Frobenius number.

use num_bigint::BigInt;

use super::encode::Encoder;
use super::formula::{Builder, FALSE, TRUE, Truth};
use super::kunz::{Facts, Kunz};
use super::linear::Linear;
use super::smtlib::{Graph, Section, comment};
use super::{SCOPE, Settled};
use crate::term::{Definitions, Term};

/// The columns that keep their values when each generator but m is multiplied by a number prime to m.
/// That multiplies the class of F by it too, so only the classes that divide m need trying.
const OF_THE_PATTERN: [&str; 4] = ["multiplicity", "embedding_dim", "cm_type", "symmetric"];

pub struct Statement {
    definitions: Definitions,
    /// The condition that a member of the family meets.
    only: Term,
    hypothesis: Term,
    whole: Term,
}

impl Statement {
    pub fn new(mut definitions: Definitions, only: Term, hypothesis: Term, whole: Term) -> Self {
        // It is encoded directly, as its definition multiplies.
        definitions.remove("lcm");
        Self {
            definitions,
            only,
            hypothesis,
            whole,
        }
    }

    fn is_about_the_pattern(&self) -> bool {
        let mut words = [&self.only, &self.whole]
            .into_iter()
            .flat_map(|it| it.words(&self.definitions));
        words.all(|word| OF_THE_PATTERN.contains(&word) || !SCOPE.contains(&word))
    }
}

/// What is asked of a member of the family.
#[derive(Clone, Copy)]
pub enum Goal {
    /// The statement is false, or it divides by 0.
    Counterexample,
    /// The same with at most three generators, which may be far larger than others.
    WithFewGenerators,
    MeetsHypothesis,
    /// It meets the hypothesis, and the statement is true.
    Confirms,
    Undefined,
}

pub struct Problem {
    pub multiplicity: usize,
    is_about_the_pattern: bool,
    graph: Graph,
    /// x_1, x_2, ….
    coordinates: Vec<Linear>,
    facts: Vec<Facts>,
    /// For each class from 1 on: whether F is in it, and whether it then is as each goal asks.
    goals: Vec<[Truth; 5]>,
    /// Whether there is a counterexample in any class that needs trying.
    has_counterexample: Truth,
}

impl Problem {
    pub fn new(statement: &Statement, multiplicity: usize) -> Settled<Self> {
        let b = Builder::new();
        let (kunz, mut goals) = (Kunz::new(&b, multiplicity), Vec::new());
        let facts = kunz.facts();
        let has_few_generators = b.at_most(&b.count(kunz.is_generator.iter().copied()), &3.into());
        for class in 1..multiplicity {
            let mut encoder = Encoder::new(&b, &kunz, class, &statement.definitions);
            let is_member = b.is(&encoder.value_where(TRUE, &statement.only)?, true);
            let whole = encoder.value_where(is_member, &statement.whole)?;
            let is_met = b.is(
                &encoder.value_where(is_member, &statement.hypothesis)?,
                true,
            );
            let fails = b.all([is_member, b.is(&whole, false)]);
            let conditions = [
                [fails, TRUE, TRUE],
                [fails, has_few_generators, TRUE],
                [is_member, is_met, TRUE],
                [is_member, is_met, b.is(&whole, true)],
                [is_member, whole.is_null, TRUE],
            ];
            let is_of_class = kunz.has_largest(class);
            let own = conditions.map(|it| b.all([is_of_class, b.all(it)]));
            b.named(
                own[0],
                ["counterexample", "no_counterexample"].map(|it| format!("{it}_in_class_{class}")),
            );
            goals.push(own);
        }
        let is_about_the_pattern = statement.is_about_the_pattern();
        let classes = classes(multiplicity, is_about_the_pattern);
        let has_counterexample = b.any(classes.iter().map(|class| goals[class - 1][0]));
        let coordinates = kunz.coordinates[1..].to_vec();
        let graph = Graph(b.into_entries());
        Ok(Self {
            multiplicity,
            is_about_the_pattern,
            graph,
            coordinates,
            facts,
            goals,
            has_counterexample,
        })
    }

    /// If there is an example for a goal, then there is one with F in one of these.
    pub fn classes(&self) -> Vec<usize> {
        classes(self.multiplicity, self.is_about_the_pattern)
    }

    pub fn unknowns(&self) -> Vec<String> {
        self.coordinates
            .iter()
            .map(|it| self.graph.sum(it))
            .collect()
    }

    /// The facts that `sought` needs, and then that itself under the `heading`.
    fn text(&self, sought: Truth, heading: &str) -> String {
        let mut is_used = vec![false; self.graph.0.len()];
        self.graph.mark(vec![sought.place], &mut is_used);
        let is_needed = |it: &&Facts| {
            it.needed_by
                .as_ref()
                .is_none_or(|all| all.iter().any(|&at| is_used[at]))
        };
        let last = Section {
            comment: heading.into(),
            assertions: vec![sought],
        };
        let sections = self.facts.iter().filter(is_needed).map(|it| &it.section);
        self.graph
            .text(&self.coordinates, &Vec::from_iter(sections.chain([&last])))
    }

    /// The problem of finding an example with F in the `class`, and with that Kunz coordinate at most any
    /// `bound`. `None` if it is plain that there is none.
    pub fn of_class(&self, goal: Goal, class: usize, bound: Option<&BigInt>) -> Option<String> {
        let sought = Some(self.goals[class - 1][goal as usize]).filter(|&it| it != FALSE)?;
        let coordinate = self.graph.sum(&self.coordinates[class - 1]);
        let bound = bound.map(|it| format!("(assert (<= {coordinate} {it}))\n"));
        Some(self.text(sought, "") + &bound.unwrap_or_default())
    }

    /// The whole problem for any solver, with comments for a reader. They start with the `statement`.
    pub fn for_a_referee(&self, statement: &str) -> String {
        let m = self.multiplicity;
        let introduction = format!(
            "{statement}\n\nThis asks for a counterexample, so `unsat` proves the statement.\n\n\
             The Apéry set of S holds w_r = {m}·x_r + r, the least element that is r modulo {m}, and w_0 = 0.\n\
             The slack of i and j is (w_i + w_j − w_(i+j))/{m}. The genus is the sum of the x_r, and the\n\
             Frobenius number is the largest w_r less {m}. A w_r is a generator unless it is the sum of two\n\
             others. It is maximal unless it is a summand of another, and then w_r − {m} is pseudo-Frobenius."
        );
        let mut heading = "The statement is false. There is a case for each class r that can hold the largest w_r.".to_owned();
        if self.is_about_the_pattern {
            heading += &format!(
                "\nOnly the divisors of {m} are tried. Multiplying each w_r by a number prime to {m} gives a\n\
                 semigroup with the same zero slacks, and the statement depends on nothing else."
            );
        }
        format!(
            "{}{}\n(check-sat)\n",
            comment(&introduction),
            self.text(self.has_counterexample, &heading)
        )
    }
}

fn classes(multiplicity: usize, only_divisors: bool) -> Vec<usize> {
    let is_tried = |&class: &usize| !only_divisors || multiplicity.is_multiple_of(class);
    (1..multiplicity).filter(is_tried).collect()
}
