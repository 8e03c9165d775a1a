//! A minimal presentation.
//!
//! At a Betti element n, the factorizations fall into the components of Δₙ. A minimal presentation
//! takes one from each component, and joins them by a tree.

use crate::columns::presentation::visit_betti_elements;
use crate::semigroup::membership::Membership;
use crate::support::budget::Budget;
use crate::support::error::Result;

/// The place of the least generator in each component of Δₙ, ascending.
fn components(of: &Membership, n: i64, budget: &mut dyn Budget) -> Result<Vec<usize>> {
    let (generators, apery) = (&of.semigroup.generators, of.apery()?);
    let less = |n: i64, place: usize| n - i64::from(generators[place]);
    let vertices = (0..generators.len()).rev();
    let mut unseen = Vec::from_iter(vertices.filter(|&it| apery.contains(less(n, it))));
    budget.spend((10 * (generators.len() + unseen.len().pow(2))) as u64)?;
    let mut firsts = Vec::new();
    while let Some(first) = unseen.pop() {
        firsts.push(first);
        let mut waiting = vec![first];
        while let Some(vertex) = waiting.pop() {
            waiting.extend(unseen.extract_if(.., |it| apery.contains(less(less(n, vertex), *it))));
        }
    }
    Ok(firsts)
}

/// The last factorization of `n` in a dictionary, among those that use the generator at `first`.
fn last_using(first: usize, of: &Membership, n: i64, budget: &mut dyn Budget) -> Result<Vec<i64>> {
    let (generators, apery) = (&of.semigroup.generators, of.apery()?);
    let (mut counts, mut rest) = (vec![0; generators.len()], n - i64::from(generators[first]));
    counts[first] = 1;
    for (count, &generator) in counts.iter_mut().zip(generators) {
        while apery.contains(rest - i64::from(generator)) {
            budget.spend(10)?;
            (*count, rest) = (*count + 1, rest - i64::from(generator));
        }
    }
    Ok(counts)
}

/// Each Betti element once for each of its relations, ascending, with the first generators of the two
/// components that the relation joins.
pub fn relations(of: &Membership, budget: &mut dyn Budget) -> Result<Vec<(i64, [usize; 2])>> {
    let (mut elements, mut relations) = (Vec::new(), Vec::new());
    if !of.semigroup.is_naturals() {
        visit_betti_elements(&of.semigroup, |n| elements.push(n as i64))?;
        let candidates = of.semigroup.frobenius + 2 * of.semigroup.max_generator();
        budget.spend((2 * candidates * of.semigroup.embedding_dim()) as u64)?;
    }
    for n in elements {
        let firsts = components(of, n, budget)?;
        relations.extend(firsts[1..].iter().map(|&other| (n, [firsts[0], other])));
    }
    Ok(relations)
}

/// The two factorizations of one of the [`relations`]. Each is the last of its component in a
/// dictionary.
pub fn sides(
    (n, [first, other]): (i64, [usize; 2]),
    of: &Membership,
    budget: &mut dyn Budget,
) -> Result<[Vec<i64>; 2]> {
    Ok([
        last_using(first, of, n, budget)?,
        last_using(other, of, n, budget)?,
    ])
}
