//! The semigroups of multiplicity m, as the integer points of Kunz's polyhedron.
//!
//! The Apéry element of the class r is w_r = m·x_r + r, and slack(i, j) = (w_i + w_j − w_(i+j))/m.
//! docs/methods.md has the argument for each formula.

use std::collections::BTreeSet;

use num_traits::ToPrimitive;

use super::formula::{Builder, FALSE, TRUE, Truth};
use super::linear::{Interval, Linear};
use super::smtlib::Section;

/// What holds for every semigroup.
pub struct Facts {
    pub section: Section,
    /// A problem that uses none of the nodes at these places does without it. `None` if none does.
    pub needed_by: Option<Vec<usize>>,
}

pub struct Kunz<'a> {
    builder: &'a Builder,
    pub m: usize,
    /// x_r for each class r, of which x_0 is 0.
    pub coordinates: Vec<Linear>,
    /// M(w_r) for each class r.
    orders: Vec<Linear>,
    /// By i and then j: whether neither is 0 and their slack is 0.
    adds_up: Vec<Vec<Truth>>,
    /// By the class r. Of the class 0, the generator is m, and the Apéry element 0 is not maximal.
    pub is_generator: Vec<Truth>,
    pub is_maximal: Vec<Truth>,
}

impl<'a> Kunz<'a> {
    pub fn new(builder: &'a Builder, m: usize) -> Self {
        let unknowns = |letter: char, interval: Interval| {
            let others = (1..m).map(|r| builder.unknown(format!("{letter}{r}"), interval.clone()));
            Vec::from_iter([0.into()].into_iter().chain(others))
        };
        let positive = Interval {
            low: Some(1.into()),
            high: None,
        };
        let mut kunz = Self {
            builder,
            m,
            coordinates: unknowns('x', positive),
            orders: unknowns('o', Interval::between(1, m - 1)),
            adds_up: vec![vec![FALSE; m]; m],
            is_generator: vec![TRUE],
            is_maximal: vec![FALSE],
        };
        for (i, j) in kunz.pairs() {
            let names = ["is_0", "is_positive"].map(|it| format!("slack_{i}_{j}_{it}"));
            let is_zero = builder.named(builder.at_most(&kunz.slack(i, j), &0.into()), names);
            (kunz.adds_up[i][j], kunz.adds_up[j][i]) = (is_zero, is_zero);
        }
        for r in 1..m {
            let names = |word: &str| ["is", "is_not"].map(|it| format!("w{r}_{it}_{word}"));
            let is_sum = builder.any((1..m).map(|i| kunz.adds_up[i][kunz.minus(r, i)]));
            let is_summand = builder.any(kunz.adds_up[r].iter().copied());
            kunz.is_generator
                .push(builder.named(!is_sum, names("a_generator")));
            kunz.is_maximal
                .push(builder.named(!is_summand, names("maximal")));
        }
        kunz
    }

    /// The classes 0 < i ≤ j < m.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let m = self.m;
        (1..m).flat_map(move |i| (i..m).map(move |j| (i, j)))
    }

    fn minus(&self, r: usize, i: usize) -> usize {
        (r + self.m - i) % self.m
    }

    pub fn apery(&self, r: usize) -> Linear {
        self.coordinates[r % self.m].times(self.m).plus(r % self.m)
    }

    /// That of the class r, if it has one.
    pub fn generator(&self, r: usize) -> Linear {
        if r == 0 { self.m.into() } else { self.apery(r) }
    }

    fn slack(&self, i: usize, j: usize) -> Linear {
        let x = &self.coordinates;
        (&(&x[i] + &x[j]) - &x[(i + j) % self.m]).plus((i + j) / self.m)
    }

    pub fn genus(&self) -> Linear {
        self.coordinates.iter().fold(0.into(), |sum, it| &sum + it)
    }

    /// Whether the largest Apéry element is that of the class `f`. It is then no summand of another.
    pub fn has_largest(&self, f: usize) -> Truth {
        let bounds = (1..self.m).map(|r| self.builder.at_most(&self.apery(r), &self.apery(f)));
        let largest = self
            .builder
            .all(bounds.chain(self.adds_up[f].iter().map(|&it| !it)));
        self.builder.named(
            largest,
            ["is", "is_not"].map(|it| format!("w{f}_{it}_the_largest")),
        )
    }

    pub fn contains(&self, n: &Linear) -> Truth {
        let b = self.builder;
        b.of_its_arm(n, |n| {
            let [_, class] = b.divide(n, &self.m.into());
            if let Some(r) = class.as_constant().and_then(ToPrimitive::to_usize) {
                return b.at_most(&self.apery(r), n);
            }
            let by_class = |r: usize| match b.equal(&class, &r.into()) {
                FALSE => FALSE,
                is_of_class => b.all([is_of_class, b.at_most(&self.apery(r), n)]),
            };
            b.any((0..self.m).map(by_class))
        })
    }

    /// Where w_f is the largest, the slacks of r and f − r add up to 2g − F − 1, and that of each other
    /// maximal w_r is positive. So 2g = F + type exactly if those are 1, and the rest are 0.
    pub fn is_almost_symmetric(&self, f: usize) -> Truth {
        let b = self.builder;
        b.all((1..self.m).filter(|&r| r != f).map(|r| {
            let other = self.minus(f, r);
            let is_one = b.at_most(&self.slack(r, other), &1.into());
            b.any([self.adds_up[r][other], b.all([self.is_maximal[r], is_one])])
        }))
    }

    /// Whether x + d is an element whenever x and x − d are. Only 0 < d < m and the least such x of each
    /// class need trying.
    pub fn is_arf(&self) -> Truth {
        let b = self.builder;
        let holds = |r: usize, d: usize| {
            let candidates = [self.apery(r), self.apery(self.minus(r, d)).plus(d)];
            b.any(candidates.map(|x| b.at_most(&self.apery(r + d), &x.plus(d))))
        };
        b.all((0..self.m).flat_map(|r| (1..self.m).map(move |d| holds(r, d))))
    }

    /// Whether each generator n has a pseudo-Frobenius number p for which n + p − q is an element for
    /// every pseudo-Frobenius number q.
    pub fn is_nearly_gorenstein(&self) -> Truth {
        let b = self.builder;
        let serves = |n: usize, p: usize| {
            let sum = &self.generator(n) + &self.apery(p);
            let each = (1..self.m)
                .map(|q| b.any([!self.is_maximal[q], self.contains(&(&sum - &self.apery(q)))]));
            b.all(each.chain([self.is_maximal[p]]))
        };
        b.all((0..self.m).map(|n| {
            b.any(
                (1..self.m)
                    .map(|p| serves(n, p))
                    .chain([!self.is_generator[n]]),
            )
        }))
    }

    /// By how much o_i + o_j is more than o_(i+j).
    fn excess(&self, i: usize, j: usize) -> Linear {
        &(&self.orders[i] + &self.orders[j]) - &self.orders[(i + j) % self.m]
    }

    pub fn is_harmonic(&self) -> Truth {
        let b = self.builder;
        b.all(
            self.pairs()
                .map(|(i, j)| b.at_most(&self.excess(i, j), &self.slack(i, j))),
        )
    }

    fn definition_of_orders(&self) -> Vec<Truth> {
        let (b, mut assertions) = (self.builder, Vec::new());
        let mut ways = Vec::from_iter(self.orders.iter().map(|it| vec![b.at_most(it, &1.into())]));
        for (i, j) in self.pairs() {
            let (adds_up, excess) = (self.adds_up[i][j], self.excess(i, j));
            assertions.push(b.any([!adds_up, b.at_most(&excess, &0.into())]));
            ways[(i + j) % self.m].push(b.all([adds_up, b.at_most(&0.into(), &excess)]));
        }
        assertions.extend(ways.into_iter().map(|it| b.any(it)));
        assertions
    }

    /// As slack(i, j) + slack(i + j, k) = slack(j, k) + slack(i, j + k), if both on the left are 0 then so
    /// are both on the right.
    fn associativity(&self) -> Vec<Truth> {
        let (m, adds_up, mut clauses) = (self.m, &self.adds_up, Vec::new());
        for (i, j) in self.pairs().flat_map(|(i, j)| [(i, j), (j, i)]) {
            for k in 1..m {
                for follows in [adds_up[j][k], adds_up[i][(j + k) % m]] {
                    clauses.push(self.builder.any([
                        !adds_up[i][j],
                        !adds_up[(i + j) % m][k],
                        follows,
                    ]));
                }
            }
        }
        clauses
    }

    fn steps_by_generators(&self) -> Vec<Truth> {
        let b = self.builder;
        let by_generator =
            |i: usize, other: usize| b.all([self.is_generator[i], self.adds_up[i][other]]);
        let down = |r| {
            b.any(
                (1..self.m)
                    .map(|i| by_generator(i, self.minus(r, i)))
                    .chain([self.is_generator[r]]),
            )
        };
        let up = |r| {
            b.any(
                (1..self.m)
                    .map(|i| by_generator(i, r))
                    .chain([self.is_maximal[r]]),
            )
        };
        (1..self.m).flat_map(|r| [down(r), up(r)]).collect()
    }

    pub fn facts(&self) -> Vec<Facts> {
        let facts = |comment: &str, mut assertions: Vec<Truth>, needed_by| {
            let mut seen = BTreeSet::from([TRUE]);
            assertions.retain(|&it| seen.insert(it));
            let comment = comment.into();
            Facts {
                section: Section {
                    comment,
                    assertions,
                },
                needed_by,
            }
        };
        let inequalities = self
            .pairs()
            .map(|(i, j)| self.builder.at_most(&0.into(), &self.slack(i, j)));
        let orders = Vec::from_iter(
            self.orders
                .iter()
                .flat_map(|it| it.coefficients.keys().copied()),
        );
        let flags = self.is_generator[1..].iter().chain(&self.is_maximal[1..]);
        let pattern = Vec::from_iter(flags.map(|it| it.place).chain(orders.iter().copied()));
        vec![
            facts(
                "Kunz's inequalities: no slack is negative.",
                inequalities.collect(),
                None,
            ),
            facts(
                "The next two sections follow from those inequalities, and only help the solver.\n\
                 If w_i + w_j + w_k is in the Apéry set, then so is w_j + w_k.",
                self.associativity(),
                Some(pattern.clone()),
            ),
            facts(
                "An element of the Apéry set is a generator, or a generator more than another.\n\
                 It is maximal, or a generator less than another.",
                self.steps_by_generators(),
                Some(pattern),
            ),
            facts(
                "o_r is the most generators that add up to w_r: 1, or the largest o_i + o_j with w_i + w_j = w_r.",
                self.definition_of_orders(),
                Some(orders),
            ),
        ]
    }
}
