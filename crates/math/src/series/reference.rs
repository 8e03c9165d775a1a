//! The definitions of the paper, one by one, in unbounded integers. It is slow, and it is the
//! oracle for every fast route.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::{Length, Polynomial, Profile};

/// An S-invariant, with the rule f(n + period) = f(n) + step that holds for n ≥ `settled`.
pub struct Invariant<'a> {
    pub value: Box<dyn Fn(i64) -> i64 + 'a>,
    pub period: i64,
    pub step: i64,
    pub settled: i64,
}

impl Invariant<'_> {
    /// The quasipolynomial that f ends as, extended to every integer by the same rule.
    pub fn g(&self, n: i64) -> i64 {
        let periods = Integer::div_ceil(&(self.settled - n), &self.period);
        (self.value)(n + periods * self.period) - periods * self.step
    }
}

pub struct Reference {
    generators: Vec<i64>,
    /// L(n) for n from 0 on.
    length_sets: Vec<BTreeSet<i64>>,
}

impl Reference {
    /// For the minimal `generators`, ascending.
    pub fn new(generators: &[u32]) -> Self {
        let mut this = Self {
            generators: generators.iter().map(|&n| n.into()).collect(),
            length_sets: vec![[0].into()],
        };
        let (a, b) = this.outer();
        for n in 1..=this.settled() + a * b + this.sum() {
            let shorter = this
                .generators
                .iter()
                .filter(|&&g| g <= n)
                .flat_map(|g| &this.length_sets[(n - g) as usize]);
            this.length_sets
                .push(shorter.map(|length| length + 1).collect());
        }
        this
    }

    fn outer(&self) -> (i64, i64) {
        (
            self.generators[0],
            self.generators[self.generators.len() - 1],
        )
    }

    fn sum(&self) -> i64 {
        self.generators.iter().sum()
    }

    /// All three length functions follow their rule from 2b² on.
    ///
    /// Among any p integers, some add up to a multiple of p. With p = a, a longest factorization
    /// has fewer than a generators other than a. With p = b, a shortest has fewer than b other than
    /// b. With p = b − a, any b − a middle generators include some that can be traded for as many
    /// a's and b's; so each staircase corner is below b², and each join of two is below 2b².
    fn settled(&self) -> i64 {
        2 * self.outer().1.pow(2)
    }

    /// Every n from `settled` on is in S, since F < ab.
    pub fn contains(&self, n: i64) -> bool {
        n >= self.settled() || (n >= 0 && !self.length_sets[n as usize].is_empty())
    }

    pub fn frobenius(&self) -> i64 {
        (0..self.settled()).rfind(|&n| !self.contains(n)).unwrap()
    }

    /// The gaps x with x + s in S for every positive s in S.
    pub fn cm_type(&self) -> i64 {
        let is_pseudo_frobenius =
            |&x: &i64| !self.contains(x) && self.generators.iter().all(|g| self.contains(x + g));
        (0..self.settled()).filter(is_pseudo_frobenius).count() as i64
    }

    pub fn length_set(&self, n: i64) -> &BTreeSet<i64> {
        &self.length_sets[n as usize]
    }

    /// Z(n).
    pub fn factorizations(&self, n: i64) -> Vec<Vec<i64>> {
        let mut partial = vec![(Vec::new(), n)];
        for &g in &self.generators {
            let extend = |(z, rest): (Vec<i64>, i64)| {
                (0..=rest / g).map(move |c| ([&z[..], &[c]].concat(), rest - c * g))
            };
            partial = partial
                .into_iter()
                .flat_map(extend)
                .filter(|(_, rest)| self.contains(*rest))
                .collect();
        }
        partial
            .into_iter()
            .filter(|(_, rest)| *rest == 0)
            .map(|(z, _)| z)
            .collect()
    }

    /// M, m or l.
    pub fn length(&self, f: Length) -> Invariant<'_> {
        let (a, b) = self.outer();
        let d = self.generators.iter().fold(0, |d, n| (n - a).gcd(&d));
        let (period, step) = match f {
            Length::Max => (a, 1),
            Length::Min => (b, 1),
            Length::Count => (a * b, (b - a) / d),
        };
        let value = move |n: i64| match f {
            _ if !self.contains(n) => 0,
            Length::Max => *self.length_set(n).last().unwrap(),
            Length::Min => *self.length_set(n).first().unwrap(),
            Length::Count => self.length_set(n).len() as i64,
        };
        Invariant {
            value: Box::new(value),
            period,
            step,
            settled: self.settled(),
        }
    }

    /// ω(n), for any integer n: the longest *bullet*. That is a sum of generators that lies in
    /// n + S, and leaves it when any one summand is dropped.
    pub fn omega(&self, n: i64) -> i64 {
        let (mut longest, mut sums) = (0, vec![(Vec::<i64>::new(), 0)]);
        while let Some((used, total)) = sums.pop() {
            if !self.contains(total - n) {
                let later = self.generators.iter().filter(|&g| Some(g) >= used.last());
                sums.extend(later.map(|&g| ([&used[..], &[g]].concat(), total + g)));
            } else if used.iter().all(|g| !self.contains(total - g - n)) {
                longest = longest.max(used.len() as i64);
            }
        }
        longest
    }

    /// The least ℓ∞ norm of a factorization of n.
    pub fn linf(&self, n: i64) -> i64 {
        self.factorizations(n)
            .iter()
            .map(|z| *z.iter().max().unwrap())
            .min()
            .unwrap_or(0)
    }

    /// The depth, the number of left generators, and the Wilf and the Eliahou number.
    pub fn wilf_invariants(&self) -> [i64; 4] {
        let (a, conductor, k) = (
            self.outer().0,
            self.frobenius() + 1,
            self.generators.len() as i64,
        );
        let left = (0..conductor).filter(|&n| self.contains(n)).count() as i64;
        let (p, q) = (
            self.generators.iter().filter(|&&g| g < conductor).count() as i64,
            (conductor + a - 1) / a,
        );
        let decomposable = (conductor..conductor + a)
            .filter(|n| !self.generators.contains(n))
            .count() as i64;
        [
            q,
            p,
            k * left - conductor,
            p * left - q * decomposable + (q * a - conductor),
        ]
    }

    /// H(0) to H(a). The reduction number is below a, and no n past rb has M(n) = r.
    pub fn hilbert_function(&self) -> Vec<i64> {
        let (a, b) = self.outer();
        (0..=a)
            .map(|r| {
                (0..=r * b)
                    .filter(|&n| self.length_set(n).last() == Some(&r))
                    .count() as i64
            })
            .collect()
    }

    /// How many classes the factorizations of n fall into, if each is joined to those that it is
    /// `near`.
    fn classes(&self, n: i64, near: impl Fn(&[i64], &[i64]) -> bool) -> i64 {
        let (mut unseen, mut classes) = (self.factorizations(n), 0);
        while let Some(start) = unseen.pop() {
            let mut waiting = vec![start];
            while let Some(z) = waiting.pop() {
                waiting.extend(unseen.extract_if(.., |other| near(&z, other)));
            }
            classes += 1;
        }
        classes
    }

    /// The relations of a minimal presentation at n: one less than the classes of factorizations
    /// that share generators.
    pub fn relations(&self, n: i64) -> i64 {
        (self.classes(n, |x, y| x.iter().zip(y).any(|(x, y)| x * y > 0)) - 1).max(0)
    }

    /// The least N such that steps of distance at most N join all factorizations of n.
    pub fn catenary_degree(&self, n: i64) -> i64 {
        let beyond =
            |x: &[i64], y: &[i64]| x.iter().zip(y).map(|(x, y)| (x - y).max(0)).sum::<i64>();
        (0..)
            .find(|&most| self.classes(n, |x, y| beyond(x, y).max(beyond(y, x)) <= most) <= 1)
            .unwrap()
    }

    /// The largest difference of neighbouring lengths of any element. From `settled` on, the
    /// differences repeat.
    pub fn delta_max(&self) -> i64 {
        let steps = self
            .length_sets
            .iter()
            .flat_map(|set| set.iter().zip(set.iter().skip(1)));
        steps.map(|(length, next)| next - length).max().unwrap()
    }

    /// Each F ⊆ [k] as (|F|, n_F).
    fn subsets(&self) -> impl Iterator<Item = (i64, i64)> {
        (0..1u32 << self.generators.len()).map(|face| {
            let members = self
                .generators
                .iter()
                .enumerate()
                .filter(|(i, _)| face >> i & 1 == 1);
            (face.count_ones().into(), members.map(|(_, g)| g).sum())
        })
    }

    /// Σ (−1)^|F| · weight(n − n_F, |F|) over the faces F of Δₙ, which are those with n − n_F in S.
    fn euler(&self, n: i64, weight: impl Fn(i64, i64) -> i64) -> BigInt {
        let faces = self.subsets().filter(|(_, sum)| self.contains(n - sum));
        faces
            .map(|(size, sum)| BigInt::from((-1i64).pow(size as u32) * weight(n - sum, size)))
            .sum()
    }

    /// χ(Δₙ).
    pub fn chi(&self, n: i64) -> BigInt {
        self.euler(n, |_, _| 1)
    }

    /// χ_f(Δₙ).
    pub fn chi_f(&self, f: &Invariant, n: i64) -> BigInt {
        self.euler(n, |rest, _| (f.value)(rest))
    }

    /// χ̂_f(Δₙ).
    pub fn chihat_f(&self, f: &Invariant, n: i64) -> BigInt {
        self.euler(n, |rest, size| (f.value)(rest) + size)
    }

    /// Σ coefficient(n) tⁿ. From `settled` + σ on, Δₙ is a full simplex on which f is g, so all
    /// vanish.
    fn numerator(&self, settled: i64, coefficient: impl Fn(i64) -> BigInt) -> Polynomial<BigInt> {
        Polynomial(
            (0..=settled + self.sum())
                .map(|n| (n, coefficient(n)))
                .filter(|term| !term.1.is_zero())
                .collect(),
        )
    }

    pub fn hilbert_numerator(&self) -> Polynomial<BigInt> {
        self.numerator(self.frobenius() + 1, |n| self.chi(n))
    }

    /// The χ and the χ̂ numerator.
    pub fn numerators(&self, f: &Invariant) -> [Polynomial<BigInt>; 2] {
        [
            self.numerator(f.settled, |n| self.chi_f(f, n)),
            self.numerator(f.settled, |n| self.chihat_f(f, n)),
        ]
    }

    pub fn is_harmonic(&self, f: &Invariant) -> bool {
        (0..f.settled)
            .filter(|&n| self.contains(n))
            .all(|n| (f.value)(n) == f.g(n))
    }

    pub fn dissonance(&self, f: &Invariant) -> i64 {
        (self.frobenius()..f.settled)
            .rfind(|&n| (f.value)(n) != f.g(n))
            .unwrap_or(self.frobenius())
    }

    pub fn profile(&self, f: &Invariant) -> Profile {
        let [chi, chihat] = self.numerators(f);
        Profile {
            harmonic: self.is_harmonic(f),
            dissonance: self.dissonance(f),
            chi_terms: chi.terms(),
            chihat_terms: chihat.terms(),
            chi_degree: chi.degree(),
            chihat_degree: chihat.degree(),
        }
    }
}
