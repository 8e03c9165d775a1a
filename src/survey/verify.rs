//! Checking a survey: its files, its counts against published ones, and a sample by another route.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use rayon::prelude::*;
use serde::Serialize;

use super::inspector::{Allowance, Inspector, PartFindings};
use super::published::{Known, published};
use super::questions::Questions;
use super::store::{SUMMARY, Survey, names_in, part_number};
use crate::source::list;
use crate::support::shell::shell;
use nsurvey_math::columns::Extras;
use nsurvey_math::series::dense::InstructionSet;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::{counted, grouped, joined, ranges};

#[derive(Serialize)]
pub struct Verification {
    /// Whether it is complete too.
    pub sound: bool,
    /// With the empty part 0.
    parts: usize,
    sound_parts: usize,
    semigroups: u64,
    known_counts: usize,
    /// The semigroups that two methods agree on, and those that only one reaches.
    recomputed_independently: u64,
    recomputed_by_one_method: u64,
    extras_by_one_method: Extras,
    named_invariants_by_one_method: bool,
    /// Those that were chosen, and that the time ran out for.
    passed_over: u64,
    /// Of a sample.
    redrawn: Option<u64>,
    problems: Vec<String>,
    /// The commands that redo the bad and the missing parts.
    repair: Vec<String>,
}

/// A `sample` that was asked for is recomputed however long that takes.
pub fn verify(survey: &Survey, sample: Option<usize>) -> Result<Verification> {
    let by_default = Duration::from_millis(60_000 + 10 * survey.manifest.plan.parts as u64);
    let (sample, limit) = sample.map_or((500, by_default), |sample| (sample, Duration::MAX));
    verify_within(survey, sample, &Allowance::new(limit))
}

fn verify_within(survey: &Survey, sample: usize, allowance: &Allowance) -> Result<Verification> {
    let parts = survey.manifest.plan.parts;
    let (present, missing): (Vec<usize>, Vec<usize>) =
        (0..=parts).partition(|&part| survey.is_done(part));
    let samples = sample.div_ceil(present.len().saturating_sub(1).max(1));
    // A wrong choice of instructions must not pass for a damaged part.
    InstructionSet::chosen()?;
    let (source, questions) = (survey.source(), Questions::of(survey.request()));
    // An exact value may differ from a rounded one that is sound.
    let to_recompute = questions.as_ref().ok().filter(|_| !survey.is_rounded());
    let inspector = || Inspector::new(survey, &*source, to_recompute, allowance);
    let inspect = |&part: &usize| (part, inspector().inspect(part, samples));
    let (mut counts, mut total) = (BTreeMap::new(), PartFindings::default());
    let (mut problems, mut to_remove) = (Vec::new(), Vec::new());
    for (part, outcome) in present
        .chunks(256)
        .flat_map(|some| some.par_iter().map(inspect).collect::<Vec<_>>())
    {
        match outcome {
            Ok(findings) => {
                findings
                    .counts
                    .into_iter()
                    .for_each(|(key, count)| *counts.entry(key).or_default() += count);
                total.recomputed += findings.recomputed;
                total.same_route += findings.same_route;
                total
                    .extras_by_one_method
                    .extend(findings.extras_by_one_method);
                total.has_named_columns |= findings.has_named_columns;
                total.redrawn += findings.redrawn;
                total.passed_over += findings.passed_over;
            }
            Err(error) => {
                problems.push(format!("part {part}: {error}"));
                to_remove.push(survey.path(SUMMARY, part));
            }
        }
    }
    let sound_parts = present.len() - problems.len();
    for &part in missing.iter().take(20) {
        problems.extend(
            survey
                .missing_file(part)
                .map(|path| format!("part {part}: {} is missing", path.display())),
        );
    }
    if missing.len() > 20 {
        problems.push(format!("missing too: parts {}", ranges(&missing[20..])));
    }
    let is_whole = problems.is_empty();
    for table in &survey.tables() {
        let is_planned = |name: &String| {
            part_number(name).is_some_and(|p| p <= parts && survey.has_file(table, p))
        };
        for name in names_in(&survey.folder.join(table))?
            .iter()
            .filter(|name| !is_planned(name))
        {
            problems.push(format!(
                "{} is extra: it is no part of this survey, so move it away",
                survey.folder.join(table).join(name).display()
            ));
        }
    }
    if let Err(error) = &questions {
        problems.push(format!(
            "the rows or counts that rest on this condition may be wrong: {error}"
        ));
    }
    let copy = survey.folder.join(list::FILE);
    if survey
        .request()
        .scope
        .input
        .as_ref()
        .is_some_and(|list_id| !list_id.is_at(&copy))
    {
        problems.push(format!(
            "{} is missing or damaged; run again with the original --input",
            copy.display()
        ));
    }
    let references = if is_whole {
        published(&survey.request().scope, &counts)
    } else {
        Vec::new()
    };
    for Known {
        what,
        expected,
        ours,
    } in references
        .iter()
        .filter(|known| known.expected != known.ours)
    {
        problems.push(format!(
            "{what} has {} semigroups, and this survey has {}",
            grouped(*expected),
            grouped(*ours)
        ));
    }

    let mut repair = Vec::new();
    if !to_remove.is_empty() {
        repair.push(format!(
            "rm -- {}",
            shell(to_remove.iter().map(|path| path.to_string_lossy()))
        ));
    }
    repair.extend((!is_whole).then(|| survey.command()));
    Ok(Verification {
        sound: problems.is_empty(),
        parts: parts + 1,
        sound_parts,
        semigroups: counts.values().sum::<i128>() as u64,
        known_counts: references.len(),
        recomputed_independently: total.recomputed - total.same_route,
        recomputed_by_one_method: total.same_route,
        extras_by_one_method: total.extras_by_one_method,
        named_invariants_by_one_method: total.has_named_columns,
        passed_over: total.passed_over,
        redrawn: survey.request().scope.sample.map(|_| total.redrawn),
        problems,
        repair,
    })
}

impl Verification {
    fn recomputation(&self) -> String {
        let mut words = format!(
            "{} by an independent route",
            grouped(self.recomputed_independently)
        );
        if self.recomputed_by_one_method > 0 {
            let others = grouped(self.recomputed_by_one_method);
            words += &format!(", and {others} by the only route that reaches them");
        }
        let extras = joined(self.extras_by_one_method.iter().map(|it| it.name()), ", ");
        let extras = (!extras.is_empty()).then(|| format!("the columns of {extras}"));
        let named = self
            .named_invariants_by_one_method
            .then(|| "the lists and the named invariants".into());
        let by_one_method = joined(extras.into_iter().chain(named), ", and ");
        if !by_one_method.is_empty() {
            words += &format!("; but {by_one_method} by the same method as before");
        }
        if self.passed_over > 0 {
            let more = grouped(self.passed_over);
            words += &format!("; time ran out for {more} more, and --sample N sets no limit on it");
        }
        words
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            sound_parts, parts, ..
        } = self;
        writeln!(
            f,
            "checksums   right in {sound_parts} of {parts} parts, the empty part 0 included"
        )?;
        writeln!(
            f,
            "counts      {}, compared with {}",
            counted(self.semigroups, "semigroup"),
            counted(self.known_counts as u64, "known count")
        )?;
        writeln!(f, "recomputed  {}", self.recomputation())?;
        if let Some(redrawn) = self.redrawn {
            writeln!(f, "redrawn     {} of this sample", counted(redrawn, "draw"))?;
        }
        self.problems
            .iter()
            .try_for_each(|problem| writeln!(f, "PROBLEM: {problem}"))?;
        if !self.repair.is_empty() {
            writeln!(
                f,
                "To redo just those parts:\n  {}",
                self.repair.join("\n  ")
            )?;
        } else if self.sound {
            writeln!(f, "The survey is sound and complete.")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn without_time_the_other_checks_are_made_and_the_findings_say_so() {
        let survey = Survey::open(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format-2/by-frobenius"),
        )
        .unwrap();
        let findings = |limit| {
            let verification = verify_within(&survey, 5, &Allowance::new(limit)).unwrap();
            assert!(verification.sound);
            verification.to_string()
        };
        let (hurried, whole) = (findings(Duration::ZERO), findings(Duration::MAX));
        assert!(
            hurried.contains("recomputed  0 by an independent route; time ran out for"),
            "{hurried}"
        );
        assert!(
            !whole.contains("recomputed  0") && !whole.contains("time ran out"),
            "{whole}"
        );
        assert!(hurried.lines().take(2).eq(whole.lines().take(2)));
    }
}
