//! Counting a family without computing anything else.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use rayon::prelude::*;

use super::cuts::{Cuts, cheaper_walker, cut, estimate};
use super::tree::{Node, ones};
use super::{Bounds, Family, Quantity, Walker};
use crate::error::Result;

/// How many semigroups have each value of a quantity.
pub type Census = BTreeMap<i64, u64>;

/// Counts `family` by the quantity `by`, on the current rayon pool.
pub fn census(family: &Family, by: Quantity) -> Result<Census> {
    use Quantity::{Genus, Multiplicity};
    let bounds = family.bounds()?;
    let walker = cheaper_walker(&bounds);
    let tallies: Vec<Vec<(i64, u64)>> =
        if walker == Walker::Tree && family.bounds_only(&[Genus, Multiplicity]) && matches!(by, Genus | Multiplicity) {
            estimate(walker, &bounds, &|_| 0.0)?;
            let by_multiplicity = (bounds.multiplicity.min..=bounds.multiplicity.max).into_par_iter();
            by_multiplicity.map(|a| by_genus_or_multiplicity(&bounds, a, by)).collect()
        } else {
            let cuts = cut(walker, &bounds, &|_| 0.0)?;
            let stretches = (0..=cuts.paths.len()).into_par_iter();
            stretches.map(|index| one_by_one(walker, &bounds, &cuts, index, by)).collect()
        };
    let mut census = Census::new();
    for (value, count) in tallies.into_iter().flatten().filter(|&(_, count)| count > 0) {
        *census.entry(value).or_default() += count;
    }
    Ok(census)
}

fn one_by_one(walker: Walker, bounds: &Bounds, cuts: &Cuts, index: usize, by: Quantity) -> Vec<(i64, u64)> {
    let (from, to) = Cuts::stretch(&cuts.paths, index);
    let mut census = Census::new();
    let _ = walker.walk(bounds, from, to, &mut |semigroup| {
        *census.entry(by.of(semigroup)).or_default() += 1;
        ControlFlow::Continue(())
    });
    census.into_iter().collect()
}

/// Counts by genus. The tree serves F ≤ 127, so the genus is at most 64.
type Levels = [u64; 65];

fn by_genus_or_multiplicity(bounds: &Bounds, a: i64, by: Quantity) -> Vec<(i64, u64)> {
    let levels = in_parallel(&Node::ordinary(a as u32), bounds.genus.max as u32, 4);
    let wanted = (0..).zip(levels).filter(|&(genus, _)| bounds.genus.holds(genus));
    wanted.map(|(genus, count)| (if by == Quantity::Genus { genus } else { a }, count)).collect()
}

fn in_parallel(node: &Node, last_genus: u32, forks: u32) -> Levels {
    let mut levels = [0; 65];
    if forks == 0 || node.genus + 16 > last_genus {
        descend(node, last_genus, &mut levels);
        return levels;
    }
    levels[node.genus as usize] = 1;
    let children: Vec<Node> = ones(node.removable(127)).map(|x| node.without(x)).collect();
    let below: Vec<Levels> = children.par_iter().map(|child| in_parallel(child, last_genus, forks - 1)).collect();
    for counts in below {
        levels.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    }
    levels
}

/// Pascal's triangle: a node has at most 64 removable generators.
static BINOMIALS: [Levels; 65] = {
    let mut rows = [[0; 65]; 65];
    let mut index = 0;
    while index < 65 * 65 {
        let (n, r) = (index / 65, index % 65);
        if r == 0 {
            rows[n][0] = 1;
        } else if n > 0 {
            rows[n][r] = rows[n - 1][r - 1] + rows[n - 1][r];
        }
        index += 1;
    }
    rows
};

/// Adds the subtree of `node`. If x + a is a fixed sum for every removable x, no descendant gains a
/// generator, so the descendants are the subsets of the removable ones and need no visit.
fn descend(node: &Node, last_genus: u32, levels: &mut Levels) {
    let removable = node.removable(127);
    if last_genus - node.genus <= 1 || ones(removable).all(|x| node.is_fixed_sum(x + node.multiplicity)) {
        let count = removable.count_ones() as usize;
        let subsets = &BINOMIALS[count][..=count.min((last_genus - node.genus) as usize)];
        levels[node.genus as usize..].iter_mut().zip(subsets).for_each(|(total, n)| *total += n);
        return;
    }
    levels[node.genus as usize] += 1;
    for x in ones(removable) {
        descend(&node.without(x), last_genus, levels);
    }
}
