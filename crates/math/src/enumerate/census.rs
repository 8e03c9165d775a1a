//! Counting by genus and multiplicity, without visiting every semigroup.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::cuts::{cheaper_walker, estimate};
use super::tree::TreeNode;
use super::{Bounds, Family, Quantity, Span, Walker};
use crate::semigroup::elements::ones;
use crate::support::error::Result;
use crate::support::interrupt;
use crate::support::observer::{Meter, Observer};

/// How many semigroups have each value of a quantity.
pub type Census = BTreeMap<i64, u64>;

/// Counts `family` by the quantity `by`, on the current rayon pool. `None` if this way does not
/// serve.
pub fn census(family: &Family, by: Quantity, observer: &dyn Observer) -> Result<Option<Census>> {
    use Quantity::{Genus, Multiplicity};
    let bounds = family.bounds()?;
    let serves = family.bounds_only(&[Genus, Multiplicity]) && matches!(by, Genus | Multiplicity);
    if !serves || cheaper_walker(&bounds) != Walker::Tree {
        return Ok(None);
    }
    let rows = estimate(Walker::Tree, &bounds, &|_| 0.0)?.rows;
    let meter = Meter::by_rows(observer, rows);
    let by_multiplicity = (bounds.multiplicity.min..=bounds.multiplicity.max).into_par_iter();
    let counts: Vec<_> = by_multiplicity
        .flat_map_iter(|a| by_genus_or_multiplicity(&bounds, a, by, &meter))
        .collect();
    meter.finish();
    // An interrupted descent leaves subtrees out.
    interrupt::check()?;
    let mut census = Census::new();
    for (value, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
        *census.entry(value).or_default() += count;
    }
    Ok(Some(census))
}

/// Counts by genus. The tree serves F ≤ 127, so the genus is at most 64.
type CountsByGenus = [u64; 65];

fn by_genus_or_multiplicity(
    bounds: &Bounds,
    a: i64,
    by: Quantity,
    meter: &Meter,
) -> Vec<(i64, u64)> {
    let by_genus = in_parallel(&TreeNode::ordinary(a as u32), bounds.genus, 4, meter);
    let wanted = (0..)
        .zip(by_genus)
        .filter(|&(genus, _)| bounds.genus.holds(genus));
    wanted
        .map(|(genus, count)| (if by == Quantity::Genus { genus } else { a }, count))
        .collect()
}

fn in_parallel(node: &TreeNode, genus: Span, forks: u32, meter: &Meter) -> CountsByGenus {
    let (mut by_genus, last_genus) = ([0; 65], genus.max as u32);
    if forks == 0 || node.genus + 16 > last_genus {
        descend(node, last_genus, &mut by_genus);
        meter.advance(by_genus.iter().skip(genus.min as usize).sum(), 0);
        return by_genus;
    }
    by_genus[node.genus as usize] = 1;
    let children: Vec<TreeNode> = ones(node.removable(127)).map(|x| node.without(x)).collect();
    let below: Vec<CountsByGenus> = children
        .par_iter()
        .map(|child| in_parallel(child, genus, forks - 1, meter))
        .collect();
    for counts in below {
        by_genus
            .iter_mut()
            .zip(counts)
            .for_each(|(total, count)| *total += count);
    }
    by_genus
}

/// Pascal's triangle: a node has at most 64 removable generators.
static BINOMIALS: [CountsByGenus; 65] = {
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
fn descend(node: &TreeNode, last_genus: u32, by_genus: &mut CountsByGenus) {
    if last_genus - node.genus > 12 && interrupt::check().is_err() {
        return;
    }
    let removable = node.removable(127);
    if last_genus - node.genus <= 1
        || ones(removable).all(|x| node.is_fixed_sum(x + node.multiplicity))
    {
        let count = removable.count_ones() as usize;
        let subsets = &BINOMIALS[count][..=count.min((last_genus - node.genus) as usize)];
        by_genus[node.genus as usize..]
            .iter_mut()
            .zip(subsets)
            .for_each(|(total, n)| *total += n);
        return;
    }
    by_genus[node.genus as usize] += 1;
    for x in ones(removable) {
        descend(&node.without(x), last_genus, by_genus);
    }
}
