//! Checking a survey: its files, its counts against published ones, and a sample by another route.

use std::collections::BTreeMap;
use std::io::Write;
use std::time::Duration;

use crate::series::dense::InstructionSet;
use rayon::prelude::*;

use super::inspector::{Allowance, Inspector, PartFindings};
use super::published::{Known, published};
use super::questions::Questions;
use super::store::{SUMMARY, Survey, names_in, part_number};
use crate::source::list;
use crate::support::error::Result;
use crate::support::shell::shell;
use crate::support::text::{counted, grouped, ranges};

/// Writes the findings to `out`. Returns whether the survey is sound and complete.
/// A `sample` that was asked for is recomputed however long that takes.
pub fn verify(
    survey: &Survey,
    sample: Option<usize>,
    instructions: InstructionSet,
    out: &mut dyn Write,
) -> Result<bool> {
    let by_default = Duration::from_millis(60_000 + 10 * survey.manifest.plan.parts as u64);
    let (sample, limit) = sample.map_or((500, by_default), |sample| (sample, Duration::MAX));
    verify_within(survey, sample, &Allowance::new(limit), instructions, out)
}

fn verify_within(
    survey: &Survey,
    sample: usize,
    allowance: &Allowance,
    instructions: InstructionSet,
    out: &mut dyn Write,
) -> Result<bool> {
    let parts = survey.manifest.plan.parts;
    let (present, missing): (Vec<usize>, Vec<usize>) =
        (0..=parts).partition(|&part| survey.is_done(part));
    let samples = sample.div_ceil(present.len().saturating_sub(1).max(1));
    let (source, questions) = (survey.source(), Questions::of(survey.request()));
    let inspector = || {
        Inspector::new(
            survey,
            &*source,
            questions.as_ref().ok(),
            allowance,
            instructions,
        )
    };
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
        .is_some_and(|listing| !listing.is_at(&copy))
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

    writeln!(
        out,
        "checksums   right in {sound_parts} of {} parts, the empty part 0 included",
        parts + 1
    )?;
    writeln!(
        out,
        "counts      {}, compared with {}",
        counted(counts.values().sum::<i128>(), "semigroup"),
        counted(references.len() as u64, "known count")
    )?;
    write!(
        out,
        "recomputed  {} by an independent route",
        grouped(total.recomputed - total.same_route)
    )?;
    if total.same_route > 0 {
        write!(
            out,
            ", and {} by the only route that reaches them",
            grouped(total.same_route)
        )?;
    }
    if total.passed_over > 0 {
        write!(
            out,
            "; time ran out for {} more, and --sample N sets no limit on it",
            grouped(total.passed_over)
        )?;
    }
    writeln!(out)?;
    if survey.request().scope.sample.is_some() {
        writeln!(
            out,
            "redrawn     {} of this sample",
            counted(total.redrawn, "draw")
        )?;
    }
    for problem in &problems {
        writeln!(out, "PROBLEM: {problem}")?;
    }
    if !is_whole {
        writeln!(out, "To redo just those parts:")?;
        if !to_remove.is_empty() {
            writeln!(
                out,
                "  rm -- {}",
                shell(to_remove.iter().map(|path| path.to_string_lossy()))
            )?;
        }
        writeln!(out, "  {}", survey.request().command(&survey.folder))?;
    } else if problems.is_empty() {
        writeln!(out, "The survey is sound and complete.")?;
    }
    Ok(problems.is_empty())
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
            let mut out = Vec::new();
            assert!(
                verify_within(
                    &survey,
                    5,
                    &Allowance::new(limit),
                    InstructionSet::chosen().unwrap(),
                    &mut out
                )
                .unwrap()
            );
            String::from_utf8(out).unwrap()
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
