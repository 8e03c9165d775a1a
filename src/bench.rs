//! Each stage of a survey as a closure, for `benches/kernel.rs`.

use std::hint::black_box;

use crate::columns::{Extras, StagedRow};
use crate::series::dense::{Dense, Goal, InstructionSet};
use crate::series::sparse;
use crate::support::error::OnFile;
use crate::table::rows::RowWriter;
use crate::{Error, Semigroup};

pub type Work = Box<dyn FnMut(&[Semigroup]) -> Result<(), Error>>;

/// The dense route on each vector level, stopped after each stage.
pub fn dense_stages() -> Vec<(String, Work)> {
    let stages = [
        (Goal::Dissonance, "base numerators"),
        (Goal::Terms, "whole"),
    ];
    let mut all = Vec::new();
    for (name, instructions) in InstructionSet::available().into_iter().rev() {
        for (stage, what) in stages {
            let mut dense = Dense::new(instructions);
            let work: Work = Box::new(move |semigroups| {
                semigroups
                    .iter()
                    .for_each(|semigroup| _ = black_box(dense.measure_until(semigroup, stage)));
                Ok(())
            });
            all.push((format!("dense, {name}: {what}"), work));
        }
    }
    all
}

pub fn sparse(semigroup: &Semigroup) -> Result<(), Error> {
    sparse::measure(semigroup).map(|measures| _ = black_box(measures))
}

/// Measures `semigroups` once, and returns what writes their rows.
pub fn encoder(semigroups: &[Semigroup]) -> Result<impl Fn() -> Result<(), Error>, Error> {
    let (mut dense, extras) = (Dense::new(InstructionSet::chosen()?), Extras::new());
    let rows = semigroups
        .iter()
        .map(|semigroup| StagedRow::new(&mut dense, semigroup, &extras));
    let rows = rows.collect::<Result<Vec<_>, _>>()?;
    let columns = crate::expr::Vocabulary {
        extras,
        variables: Vec::new(),
    };
    Ok(move || {
        let (file, folder) = (tempfile::tempfile()?, std::env::temp_dir());
        let mut writer = RowWriter::new(&file, &columns).or_fail("write in", &folder)?;
        for batch in rows.chunks(1024) {
            writer
                .write(&batch.iter().collect::<Vec<_>>())
                .or_fail("write in", &folder)?;
        }
        writer.finish().map(drop).or_fail("write in", &folder)
    })
}
