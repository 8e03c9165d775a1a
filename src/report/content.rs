//! What a report says.

use super::Block::{self, Code, Figures, Heading, Text, Warning};
use super::charts::Axis;
use super::headline::overview;
use super::union::{Member, Union};
use super::{spelt, tallies};
use crate::columns::{Extra, Function, Reported};
use crate::figures::bins::Bins;
use crate::series::Length;
use crate::support::error::Result;
use crate::support::statistics::Basis;
use crate::support::text::{counted, grouped, quotient};
use crate::survey::request::Request;
use crate::survey::sampling::Sampling;
use crate::survey::verdict::{untested_conjecture, verdict};
use crate::table::summary::{Cell, Extreme, FunctionSummary, Harmonic, Sum};

fn table(
    title: Option<String>,
    header: &[&str],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> Block {
    Block::Table {
        title,
        rows: [header.iter().map(|&name| name.to_owned()).collect()]
            .into_iter()
            .chain(rows)
            .collect(),
    }
}

/// With only the digits that the summary keeps.
fn median(summary: &FunctionSummary) -> String {
    match summary.ratios.quantile(50).unwrap_or(0) {
        percent @ ..200 => quotient(percent.into(), 100),
        percent @ 200..1000 => format!("{}.{}", percent / 100, percent / 10 % 10),
        percent => grouped(percent / 100),
    }
}

fn answer(summary: &FunctionSummary, basis: Basis) -> Block {
    let (name, total) = (summary.function.name, basis.decided);
    let (fewer, more) = (summary.sums[Sum::Fewer], summary.sums[Sum::More]);
    let every = if basis.is_sample {
        "every draw"
    } else {
        "every semigroup surveyed"
    };
    let answer = match () {
        () if basis
            .interval(fewer)
            .is_some_and(|[low, high]| low <= 0.5 && 0.5 < high) =>
        {
            "this sample cannot tell".into()
        }
        () if fewer == total => format!("yes, in {every}"),
        () if 2 * fewer > total => "yes, usually".into(),
        () if more == total => format!("no, it has more in {every}"),
        () => "no".into(),
    };
    Text(format!(
        "For {name}: {answer}. χ̂ has fewer terms than χ in {}, as many in {} and more in {}. The \
         median ratio of χ̂ terms to χ terms is {}.",
        basis.with_share(fewer),
        basis.with_share(summary.sums[Sum::Same]),
        basis.with_share(more),
        median(summary)
    ))
}

fn breakdown(axis: &Axis, f: &Function) -> Block {
    let header = [
        &axis.name,
        "semigroups",
        "fewer",
        "as many",
        "more",
        "median ratio",
        "mean χ",
        "mean χ̂",
        "harmonic",
        "mean past F",
        "most past F",
    ];
    let row = |(label, _, cell): &(String, f64, Cell)| {
        let summary = cell.of(f);
        let count = |sum| {
            if cell.is_sample {
                cell.basis().with_share(summary.sums[sum])
            } else {
                grouped(summary.sums[sum])
            }
        };
        let mean = |sum| quotient(summary.sums[sum], cell.semigroups);
        let signs = [
            label.clone(),
            grouped(cell.semigroups),
            count(Sum::Fewer),
            count(Sum::Same),
            count(Sum::More),
        ];
        let sizes = [median(summary), mean(Sum::ChiTerms), mean(Sum::ChihatTerms)];
        let settling = [
            count(Sum::Harmonic),
            mean(Sum::Excess),
            grouped(summary.scores[Extreme::Excess]),
        ];
        [&signs[..], &sizes, &settling].concat()
    };
    table(
        Some(format!("The figures for {} by {}", f.name, axis.name)),
        &header,
        axis.runs.iter().map(row),
    )
}

fn records(summary: &FunctionSummary, is_sample: bool) -> Block {
    let kinds = [
        (Extreme::Fewer, "least with fewer terms in χ̂", false),
        (Extreme::More, "least with more terms in χ̂", false),
        (Extreme::NotHarmonic, "least that is not harmonic", false),
        (Extreme::Saving, "most terms saved by χ̂", true),
        (Extreme::Loss, "most terms added by χ̂", true),
        (Extreme::Excess, "dissonance point furthest past F", true),
    ];
    let row = |(best, what, has_value): (Extreme, &str, bool)| match summary.best(best) {
        Some((score, witness)) => {
            vec![
                what.into(),
                if has_value {
                    grouped(score)
                } else {
                    String::new()
                },
                witness.frobenius.to_string(),
                spelt(&witness.generators),
            ]
        }
        None => vec![what.into(), String::new(), String::new(), "none".into()],
    };
    table(
        None,
        &[
            if is_sample {
                "among the draws"
            } else {
                "witness or record"
            },
            "value",
            "F",
            "semigroup",
        ],
        kinds.map(row),
    )
}

/// The axes along which there is more than one point, or else the first.
fn charted(axes: &[Axis; 2]) -> impl Iterator<Item = &Axis> {
    let is_long = |axis: &Axis| axis.runs.len() > 1;
    axes.iter()
        .filter(move |axis| is_long(axis) || (!axes.iter().any(is_long) && axis.key == axes[0].key))
}

fn harmonicity(functions: &[&Function], total: &Cell, axes: &[Axis; 2]) -> Result<Vec<Block>> {
    let joint = Harmonic::all().rev().map(|set| {
        let answers = Length::ALL.map(|f| String::from(if set.has(f) { "yes" } else { "no" }));
        [&answers[..], &[total.basis().with_share(total.joint(set))]].concat()
    });
    let settling = total.functions.iter().map(|summary| {
        let (late, mean) = (
            total.basis().with_share(summary.sums[Sum::Late]),
            quotient(summary.sums[Sum::Excess], total.semigroups),
        );
        vec![
            summary.function.name.to_owned(),
            late,
            mean,
            grouped(summary.scores[Extreme::Excess]),
        ]
    });
    let shares = charted(axes).map(|axis| axis.harmonic(functions));
    let along = charted(axes).next().unwrap_or(&axes[0]);
    let figures = shares.chain([false, true].map(|largest| along.excess(functions, largest)));
    Ok(vec![
        Heading("Harmonicity and dissonance points".into()),
        Figures(figures.collect::<Result<_>>()?),
        table(
            None,
            &[
                "max_len harmonic",
                "min_len harmonic",
                "num_len harmonic",
                "semigroups",
            ],
            joint,
        ),
        table(
            None,
            &[
                "function",
                "dissonance point past F",
                "mean distance",
                "largest distance",
            ],
            settling,
        ),
    ])
}

fn extras(request: &Request, total: &Cell) -> Vec<Block> {
    let (mut rows, mut sums) = (Vec::new(), total.totals.iter());
    for extra in &request.with {
        let mut lines: Vec<_> = sums.by_ref().take(extra.group().totals.len()).collect();
        lines.sort_by_key(|(declared, _)| declared.line);
        rows.extend(lines.into_iter().map(|&(declared, sum)| {
            let figure = match declared.reported {
                Reported::Mean => quotient(sum, total.semigroups),
                Reported::Share => total.basis().with_share(sum),
            };
            vec![declared.label.into(), figure]
        }));
    }
    let names: Vec<_> = request.with.iter().copied().map(Extra::name).collect();
    vec![
        Heading(format!("Extras: {}", names.join(", "))),
        table(None, &["figure", "value"], rows),
    ]
}

fn conjectures(request: &Request, total: &Cell) -> Vec<Block> {
    let mut blocks = vec![Heading("Conjectures".into())];
    for (conjecture, verdicts) in request.conjectures.iter().zip(&total.conjectures) {
        blocks.extend([
            match untested_conjecture(conjecture, verdicts) {
                Some(untested) => Warning(format!("For “{}”, {untested}.", conjecture.name)),
                None => Text(format!(
                    "“{}” {}.",
                    conjecture.name,
                    verdict(conjecture, verdicts, total.basis())
                )),
            },
            Code(conjecture.expr.clone()),
        ]);
        if verdicts.fails > 0 {
            let rows = verdicts
                .counterexamples
                .iter()
                .map(|witness| vec![spelt(&witness.generators), witness.frobenius.to_string()]);
            blocks.push(table(
                None,
                &[
                    if total.is_sample {
                        "least counterexamples found"
                    } else {
                        "least counterexamples"
                    },
                    "F",
                ],
                rows,
            ));
        }
    }
    blocks
}

fn findings(union: &Union, total: &Cell, axes: &[Axis; 2]) -> Result<Vec<Block>> {
    let request = &union.common;
    let (functions, count) = (request.layout().functions, total.semigroups);
    let mut blocks = vec![Text(format!(
        "Do χ̂ numerators usually have fewer terms than χ numerators? This is the evidence of {}.",
        counted(count, "semigroup")
    ))];
    blocks.extend(
        total
            .functions
            .iter()
            .map(|summary| answer(summary, total.basis())),
    );
    blocks.push(Block::Table {
        title: None,
        rows: overview(total),
    });
    if !request.conjectures.is_empty() {
        blocks.extend(conjectures(request, total));
    }
    for tally in &request.tallies {
        blocks.extend(tallies::blocks(union, tally, total.basis())?);
    }
    for summary in &total.functions {
        let f = summary.function;
        let signs = charted(axes).map(|axis| axis.signs(f));
        let figures = signs
            .chain(charted(axes).map(|axis| axis.ratios(f)))
            .collect::<Result<_>>()?;
        let [chi, chihat] =
            [Sum::ChiTerms, Sum::ChihatTerms].map(|sum| quotient(summary.sums[sum], count));
        let harmonic = total.basis().share(summary.sums[Sum::Harmonic]);
        blocks.push(Heading(format!("{}: {}", f.name, f.meaning)));
        blocks.push(Text(format!(
            "On average χ has {chi} terms and χ̂ has {chihat}. The harmonic share is {harmonic}."
        )));
        blocks.extend([
            Figures(figures),
            records(summary, total.is_sample),
            breakdown(&axes[0], f),
            breakdown(&axes[1], f),
        ]);
    }
    blocks.extend(harmonicity(&functions, total, axes)?);
    if !request.with.is_empty() {
        blocks.extend(extras(request, total));
    }
    Ok(blocks)
}

/// Unless they are told `in_full`, samples only name their undecided draws.
pub fn warnings(members: &[Member], in_full: bool) -> Result<Vec<Block>> {
    let mut blocks = Vec::new();
    for Member {
        survey,
        done,
        missing,
    } in members
    {
        let mut texts = Vec::from_iter(survey.unfinished(missing));
        match survey.sampling(done)? {
            Some(sampling) if in_full => texts.extend(sampling.in_words()),
            sampling => texts.extend(sampling.as_ref().and_then(Sampling::undecided_in_words)),
        }
        texts.extend(survey.request().filter.iter().map(|filter| {
            format!(
                "FILTERED SURVEY: only the rows where `{filter}` are stored. \
                 The figures here cover every semigroup surveyed, stored or not."
            )
        }));
        let place = if members.len() > 1 {
            format!("{}: ", survey.folder.display())
        } else {
            String::new()
        };
        blocks.extend(texts.iter().map(|text| Warning(format!("{place}{text}"))));
    }
    Ok(blocks)
}

pub fn blocks(union: &Union) -> Result<Vec<Block>> {
    let (request, mut total) = (&union.common, Cell::new(&union.common.layout()));
    let [mut by_frobenius, mut by_dimension] = [Bins::new(Cell::merge), Bins::new(Cell::merge)];
    for member in &union.members {
        member.for_each_cell(
            &request.layout_within(member.survey.request()),
            |(frobenius, k), cell| {
                by_frobenius.add(frobenius, cell);
                by_dimension.add(k, cell);
            },
        )?;
    }
    by_dimension
        .iter()
        .for_each(|(_, _, cell)| total.merge(cell));
    let axes = [
        Axis::new("frobenius", "Frobenius number", &by_frobenius),
        Axis::new("embedding-dim", "embedding dimension", &by_dimension),
    ];

    let (mut blocks, left_out) = (warnings(&union.members, true)?, union.left_out());
    if !left_out.is_empty() {
        blocks.push(Warning(format!(
            "Left out, as not every survey has the same: {}.",
            left_out.join(", ")
        )));
    }
    for (conjecture, verdicts) in request.conjectures.iter().zip(&total.conjectures) {
        let untested = untested_conjecture(conjecture, verdicts);
        blocks.extend(
            untested.map(|untested| Warning(format!("For “{}”, {untested}.", conjecture.name))),
        );
    }
    if total.semigroups == 0 {
        blocks.push(Text(
            "No semigroup has been surveyed, so there is nothing to report.".into(),
        ));
    } else {
        blocks.extend(findings(union, &total, &axes)?);
    }
    blocks.extend(method(&union.members));
    Ok(blocks)
}

pub fn method(members: &[Member]) -> Vec<Block> {
    let mut blocks = vec![
        Heading("Method".into()),
        Text(
            "The series are those of Glenn, O'Neill, Ponomarenko and Sepanski, “Augmented Hilbert \
             series of numerical semigroups”. Terms are non-zero coefficients, and F is the \
             Frobenius number. “Least” is by F, then embedding dimension, then generators. Counts \
             are exact. Ratios are rounded to 0.01, and cut to two digits from 2 on; a median is \
             the lower one. A survey is evidence, not a proof."
                .into(),
        ),
    ];
    if members
        .iter()
        .any(|member| member.survey.request().scope.sample.is_some())
    {
        blocks.push(Text(
            "Draws are independent and exactly uniform, and may repeat. The intervals of shares \
             are Wilson's, each on its own. A sample's counts, means, medians and records are \
             those of its draws."
                .into(),
        ));
    }
    for Member { survey, .. } in members {
        let version = &survey.manifest.program_version;
        let which = if members.len() > 1 {
            "one of the surveys"
        } else {
            "the survey"
        };
        blocks.push(Text(format!(
            "This command reproduces {which} (made by nsurvey {version}):"
        )));
        blocks.push(Code(survey.request().command(&survey.folder)));
    }
    blocks
}
