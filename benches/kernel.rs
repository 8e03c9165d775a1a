//! `cargo bench`: the parts of a survey, each on its own, in nanoseconds a semigroup at F ≤ 40.
//!
//! These parts are not public, so their modules are compiled into this program.
#![allow(dead_code, unused_imports)]

#[path = "../src/enumerate/mod.rs"]
mod enumerate;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/semigroup/mod.rs"]
mod semigroup;
#[path = "../src/series/mod.rs"]
mod series;
#[path = "../src/table/mod.rs"]
mod table;
#[cfg(test)]
#[path = "../src/testing.rs"]
mod testing;

use std::hint::black_box;
use std::time::Instant;

use enumerate::{Family, Quantity};
use series::dense::{Dense, Stage, vector_levels};

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// Prints the time that `work` takes on all `pieces`, which hold `count` semigroups. Each piece counts
/// with the best of its runs, which filters out most of what else the machine is doing.
fn time<T>(name: &str, count: usize, pieces: &[T], mut work: impl FnMut(&T) -> Outcome) -> Outcome {
    let mut best = vec![f64::INFINITY; pieces.len()];
    for _ in 0..10 {
        for (piece, best) in pieces.iter().zip(&mut best) {
            let start = Instant::now();
            work(piece)?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!("{name:<44}{:>9.0} ns", best.iter().sum::<f64>() * 1e9 / count as f64);
    Ok(())
}

fn main() -> Outcome {
    let family = Family::new().at_most(Quantity::Frobenius, 40);
    // Runs of neighbours, as a worker meets them: 4,096 in every 131,072.
    let (mut sample, mut total) = (Vec::new(), 0);
    family.for_each(|semigroup| {
        sample.extend((total % (1 << 17) < 1 << 12).then(|| semigroup.clone()));
        total += 1;
    })?;
    time("enumeration", total, &[family], |family| Ok(family.for_each(|semigroup| _ = black_box(semigroup))?))?;
    let pieces: Vec<_> = sample.chunks(256).collect();
    for (name, level) in vector_levels().into_iter().rev() {
        let mut dense = Dense::new(level);
        for (stage, what) in
            [(Stage::Seeds, "seeds"), (Stage::Passes, "seeds and 16-bit passes"), (Stage::Counts, "whole")]
        {
            time(&format!("dense, {name}: {what}"), sample.len(), &pieces, |piece| {
                piece.iter().for_each(|semigroup| _ = black_box(dense.measure_until(semigroup, stage)));
                Ok(())
            })?;
        }
    }
    time("sparse", pieces.len(), &pieces, |piece| Ok(series::sparse::measure(&piece[0]).map(drop)?))?;
    encoder(&sample)
}

fn encoder(sample: &[semigroup::Semigroup]) -> Outcome {
    use table::columns::{Batch, Extras, Row};
    let (mut dense, extras, mut batches) = (Dense::new(fearless_simd::Level::new()), Extras::new(), Vec::new());
    for some in sample.chunks(1024) {
        let mut batch = Batch::default();
        for semigroup in some {
            batch.push(Row::new(&mut dense, semigroup, &extras)?, semigroup.generators());
        }
        batches.push(batch);
    }
    time("Parquet encoder", sample.len(), &[batches], |batches| {
        let file = tempfile::tempfile()?;
        let mut writer = table::rows::RowWriter::new(&file, &extras)?;
        batches.iter().try_for_each(|batch| writer.write(batch))?;
        Ok(writer.finish().map(drop)?)
    })
}
