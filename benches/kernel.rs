//! `cargo bench --features bench`: the parts of a survey, each on its own, in nanoseconds a
//! semigroup at F ≤ 40. Then each route beside its estimate, on few generators.

use std::hint::black_box;
use std::time::Instant;

use nsurvey::{Error, Family, Quantity, Semigroup, bench};

type Outcome = Result<(), Error>;

/// Prints the time that `work` takes on all `pieces`, which hold `count` semigroups. Each piece
/// counts with the best of its runs, which filters out most of what else the machine is doing.
fn time<T>(name: &str, count: usize, pieces: &[T], mut work: impl FnMut(&T) -> Outcome) -> Outcome {
    let mut best = vec![f64::INFINITY; pieces.len()];
    for _ in 0..10 {
        for (piece, best) in pieces.iter().zip(&mut best) {
            let start = Instant::now();
            work(piece)?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!(
        "{name:<44}{:>9.0} ns",
        best.iter().sum::<f64>() * 1e9 / count as f64
    );
    Ok(())
}

/// Random semigroups with `count` generators of at most `largest`.
fn random_semigroups(count: usize, largest: u64) -> Vec<Semigroup> {
    let mut random = fastrand::Rng::with_seed(1);
    let draw = || Semigroup::new(Vec::from_iter((0..count).map(|_| random.u64(2..=largest))));
    let semigroups = std::iter::repeat_with(draw).flatten();
    semigroups
        .filter(|it| it.generators().len() == count)
        .take(30)
        .collect()
}

fn routes_beside_their_estimates() -> Outcome {
    for (count, largest) in
        (3..=7).flat_map(|count| [100, 300, 3000].map(|largest| (count, largest)))
    {
        let sample = random_semigroups(count, largest);
        for (route, estimate, mut work) in bench::routes(&sample)? {
            let estimate = estimate / sample.len() as i64;
            if estimate > 3_000_000 {
                continue;
            }
            let name = format!("k = {count} up to {largest}, {route}: {estimate} ns?");
            time(&name, sample.len(), &[&sample], |sample| work(sample))?;
        }
    }
    Ok(())
}

fn main() -> Outcome {
    stages()?;
    routes_beside_their_estimates()
}

fn stages() -> Outcome {
    let family = Family::new().at_most(Quantity::Frobenius, 40);
    // Runs of neighbours, as a worker meets them: 4,096 in every 131,072.
    let (mut sample, mut total) = (Vec::new(), 0);
    family.for_each(|semigroup| {
        sample.extend((total % (1 << 17) < 1 << 12).then(|| semigroup.clone()));
        total += 1;
    })?;
    time("enumeration", total, &[family], |family| {
        family.for_each(|semigroup| _ = black_box(semigroup))
    })?;
    let pieces: Vec<_> = sample.chunks(256).collect();
    for (name, mut work) in bench::dense_stages() {
        time(&name, sample.len(), &pieces, |piece| work(piece))?;
    }
    time("sparse", pieces.len(), &pieces, |piece| {
        bench::sparse(&piece[0])
    })?;
    time(
        "Parquet encoder",
        sample.len(),
        &[bench::encoder(&sample)?],
        |encode| encode(),
    )
}
