//! The tree of ascending lists of minimal generators. A child appends one generator, and carries
//! its Apéry set. It suits few or small generators, and has no cap on the Frobenius number.

use super::Bounds;
use super::search_tree::{SearchTree, binomial};
use crate::semigroup::{AperySet, Semigroup};

#[derive(Default)]
struct Node {
    apery: AperySet,
    /// The last generator of the list, and the largest that may follow it.
    last: i64,
    next_max: i64,
}

pub struct Lists {
    bounds: Bounds,
    nodes: Vec<Node>,
    semigroup: Semigroup,
    effort: u64,
}

impl Lists {
    pub fn new(bounds: &Bounds) -> Self {
        let nodes = (0..=bounds.embedding_dim.max.max(1)).map(|_| Node::default()).collect();
        Self { bounds: *bounds, nodes, semigroup: Semigroup::buffer(), effort: 0 }
    }

    /// Whether `more` generators, each at least `x`, could fill every class up to F + a. A new
    /// Apéry element is an old one plus j new generators, and there are C(J + more, more) ways to
    /// choose at most J of them.
    fn can_fill(&self, a: i64, least: &[i64], more: i64, x: i64) -> bool {
        let top = self.bounds.frobenius.max + a;
        let mut filled = 0;
        least.iter().filter(|&&w| w <= top).any(|w| {
            let steps = (top - w) / x;
            let mut ways = 1;
            // Each partial product is a binomial coefficient, and below 2⁴² times a.
            for i in 1..=more.min(steps) {
                ways = (ways * (steps + more + 1 - i) / i).min(a);
            }
            filled += ways;
            filled >= a
        })
    }

    /// The largest generator that may follow the list at `depth`. A number that the list skips
    /// is a gap for good, so it is at most F and counts towards the genus.
    fn largest_next(&mut self, depth: usize) -> i64 {
        let Bounds { frobenius, genus, embedding_dim, max_generator, .. } = self.bounds;
        let node = &self.nodes[depth];
        let (a, least) = (node.apery.modulus(), &node.apery.least);
        let more = embedding_dim.max.min(a) - depth as i64;
        let open_classes = least.iter().filter(|&&w| w - a > node.last).count() as i64;
        let owed = embedding_dim.min - depth as i64;
        if more == 0 || open_classes < owed {
            return 0;
        }
        let mut high = max_generator.max - (owed - 1).max(0);
        if frobenius.max < high {
            let mut past_frobenius = frobenius.max + 1..=frobenius.max + a;
            high = high.min(past_frobenius.find(|&n| !node.apery.contains(n)).unwrap_or(high));
        }
        let gaps_below =
            |x: i64| -> i64 { least.iter().zip(0..).map(|(&w, class)| (w.min(x) - class + a - 1) / a).sum() };
        let mut low = node.last;
        while low < high {
            let x = (low + high + 1) / 2;
            self.effort += 2 * a as u64;
            if self.can_fill(a, least, more, x) && (x <= genus.max || gaps_below(x) <= genus.max) {
                low = x;
            } else {
                high = x - 1;
            }
        }
        low
    }

    /// Whether the list at `depth`, with `x` appended, leaves a gap that may be the Frobenius number.
    fn leaves_late_gap(&self, depth: usize, x: i64) -> bool {
        let (apery, frobenius) = (&self.nodes[depth].apery, self.bounds.frobenius);
        let mut window = frobenius.min..=frobenius.max.min(frobenius.min + apery.modulus());
        let multiples = apery.modulus() as usize;
        frobenius.min == 1
            || window.any(|n| (0..=n).rev().step_by(x as usize).take(multiples).all(|n| !apery.contains(n)))
    }

    fn first_generator(&mut self, after: u32) -> Option<u32> {
        let Bounds { multiplicity, embedding_dim, .. } = self.bounds;
        let mut candidates = multiplicity.min.max(i64::from(after) + 1)..=multiplicity.max;
        let a = candidates.find(|&a| self.can_fill(a, &[0], embedding_dim.max - 1, a + 1))?;
        self.nodes[1] = Node { apery: AperySet::new(a as u32, &[]), last: a, next_max: 0 };
        self.nodes[1].next_max = self.largest_next(1);
        self.effort += 50 + a as u64;
        Some(a as u32)
    }
}

impl SearchTree for Lists {
    /// The label of a child is its new generator.
    fn child(&mut self, depth: usize, after: u32) -> Option<u32> {
        if depth == 0 {
            return self.first_generator(after);
        }
        for x in self.nodes[depth].last.max(after.into()) + 1..=self.nodes[depth].next_max {
            self.effort += 5;
            if self.nodes[depth].apery.contains(x) || !self.leaves_late_gap(depth, x) {
                continue;
            }
            let (parents, children) = self.nodes.split_at_mut(depth + 1);
            let child = &mut children[0];
            child.apery.least.clone_from(&parents[depth].apery.least);
            child.apery.add(x as u32);
            child.last = x;
            self.effort += 50 + 3 * child.apery.modulus() as u64;
            // More generators only lower the genus.
            let least_genus = self.bounds.genus.min;
            if least_genus > 1 && child.apery.frobenius_and_genus().is_some_and(|(_, g)| g < least_genus) {
                continue;
            }
            let is_full = depth as i64 + 1 == self.bounds.embedding_dim.max;
            self.nodes[depth + 1].next_max = if is_full { 0 } else { self.largest_next(depth + 1) };
            return Some(x as u32);
        }
        None
    }

    fn member(&mut self, depth: usize) -> Option<&Semigroup> {
        let (node, bounds) = (&self.nodes[depth], &self.bounds);
        if !bounds.embedding_dim.holds(depth as i64) || !bounds.max_generator.holds(node.last) {
            return None;
        }
        let (frobenius, genus) = node.apery.frobenius_and_genus()?;
        if !bounds.frobenius.holds(frobenius) || !bounds.genus.holds(genus) {
            return None;
        }
        let semigroup = &mut self.semigroup;
        semigroup.generators.clear();
        semigroup.generators.extend(self.nodes[1..=depth].iter().map(|node| node.last as u32));
        (semigroup.frobenius, semigroup.genus) = (frobenius, genus);
        Some(semigroup)
    }

    fn size_bound(&mut self, depth: usize) -> f64 {
        let node = &self.nodes[depth];
        if node.next_max <= node.last {
            return 1.0;
        }
        let a = node.apery.modulus();
        self.effort += 8 * a as u64;
        let more = self.bounds.embedding_dim.max.min(a) - depth as i64;
        let top = if more == 1 { node.next_max } else { self.bounds.max_generator.max };
        let (mut candidates, mut by_class) = (0, 1.0);
        for (&w, class) in node.apery.least.iter().zip(0..) {
            let up_to = |n: i64| (n.min(w - 1) + a - class) / a;
            candidates += up_to(top.min(self.bounds.frobenius.max + a)) - up_to(node.last);
            by_class *= (1 + (up_to(top.min(self.bounds.frobenius.max)) - up_to(node.last)).max(0)) as f64;
        }
        // Generators past F are forced, and add a path of at most `more` nodes to each choice.
        let forced = if top > self.bounds.frobenius.max { more + 1 } else { 1 };
        binomial(candidates.max(0) + more, more).min(by_class * forced as f64)
    }

    fn effort(&self) -> u64 {
        self.effort
    }
}
