//! What a report says.

use super::Block::{self, Code, Figures, Heading, Text, Warning};
use super::figures::Axis;
use super::tallies;
use super::union::{Member, Union};
use crate::analysis::bins::Bins;
use crate::analysis::headline::{overview, verdict};
use crate::columns::{Extra, Function, Reported};
use crate::error::Result;
use crate::semigroup::angled;
use crate::series::Length;
use crate::survey::request::Request;
use crate::survey::store::for_each_part;
use crate::table::summary::{Best, Cell, FunctionSummary, Harmonic, Key, Sum, Witness};
use crate::text::{counted, grouped, quotient, share, with_share};

fn table(title: Option<String>, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Block {
    Block::Table {
        title,
        rows: [header.iter().map(|&name| name.to_owned()).collect()].into_iter().chain(rows).collect(),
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

/// With blanks, so that a long list can wrap.
pub fn spelt(witness: &Witness) -> String {
    angled(&witness.generators).replace(',', ", ")
}

fn answer(summary: &FunctionSummary, total: i128) -> Block {
    let name = summary.function.name;
    let (fewer, more) = (summary.sums[Sum::Fewer], summary.sums[Sum::More]);
    let answer = match () {
        () if fewer == total => "yes, in every semigroup surveyed",
        () if 2 * fewer > total => "yes, usually",
        () if more == total => "no, it has more in every semigroup surveyed",
        () => "no",
    };
    Text(format!(
        "For {name}: {answer}. χ̂ has fewer terms than χ in {}, as many in {} and more in {}. The median ratio \
         of χ̂ terms to χ terms is {}.",
        with_share(fewer, total),
        with_share(summary.sums[Sum::Same], total),
        with_share(more, total),
        median(summary)
    ))
}

fn breakdown(axis: &Axis, f: &Function) -> Block {
    let header = [
        axis.name,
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
    let row = |(label, _, cell): (String, f64, &Cell)| {
        let summary = cell.of(f);
        let (count, mean) = (|sum| grouped(summary.sums[sum]), |sum| quotient(summary.sums[sum], cell.semigroups));
        let signs = [label, grouped(cell.semigroups), count(Sum::Fewer), count(Sum::Same), count(Sum::More)];
        let sizes = [median(summary), mean(Sum::ChiTerms), mean(Sum::ChihatTerms)];
        let settling = [count(Sum::Harmonic), mean(Sum::Excess), grouped(summary.scores[Best::Excess])];
        [&signs[..], &sizes, &settling].concat()
    };
    table(Some(format!("The figures for {} by {}", f.name, axis.name)), &header, axis.bins.iter().map(row))
}

fn records(summary: &FunctionSummary) -> Block {
    let kinds = [
        (Best::Fewer, "least with fewer terms in χ̂", false),
        (Best::More, "least with more terms in χ̂", false),
        (Best::NotHarmonic, "least that is not harmonic", false),
        (Best::Saving, "most terms saved by χ̂", true),
        (Best::Loss, "most terms added by χ̂", true),
        (Best::Excess, "dissonance point furthest past F", true),
    ];
    let row = |(best, what, has_value): (Best, &str, bool)| match summary.best(best) {
        Some((score, witness)) => {
            vec![
                what.into(),
                if has_value { grouped(score) } else { String::new() },
                witness.frobenius.to_string(),
                spelt(witness),
            ]
        }
        None => vec![what.into(), String::new(), String::new(), "none".into()],
    };
    table(None, &["witness or record", "value", "F", "semigroup"], kinds.map(row))
}

/// The Frobenius number, and the embedding dimension unless the family has only one.
fn charted(axes: &[Axis; 2]) -> impl Iterator<Item = &Axis> {
    axes.iter().take(axes[1].bins.iter().count())
}

fn harmonicity(functions: &[&Function], total: &Cell, axes: &[Axis; 2]) -> Result<Vec<Block>> {
    let joint = Harmonic::all().rev().map(|set| {
        let answers = Length::ALL.map(|f| String::from(if set.has(f) { "yes" } else { "no" }));
        [&answers[..], &[with_share(total.joint(set), total.semigroups)]].concat()
    });
    let settling = total.functions.iter().map(|summary| {
        let (late, mean) = (
            with_share(summary.sums[Sum::Late], total.semigroups),
            quotient(summary.sums[Sum::Excess], total.semigroups),
        );
        vec![summary.function.name.to_owned(), late, mean, grouped(summary.scores[Best::Excess])]
    });
    let shares = charted(axes).map(|axis| axis.harmonic(functions));
    let figures = shares.chain([false, true].map(|largest| axes[0].excess(functions, largest)));
    Ok(vec![
        Heading("Harmonicity and dissonance points".into()),
        Figures(figures.collect::<Result<_>>()?),
        table(None, &["max_len harmonic", "min_len harmonic", "num_len harmonic", "semigroups"], joint),
        table(None, &["function", "dissonance point past F", "mean distance", "largest distance"], settling),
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
                Reported::Share => with_share(sum, total.semigroups),
            };
            vec![declared.label.into(), figure]
        }));
    }
    let names: Vec<_> = request.with.iter().copied().map(Extra::name).collect();
    vec![Heading(format!("Extras: {}", names.join(", "))), table(None, &["figure", "value"], rows)]
}

fn conjectures(request: &Request, total: &Cell) -> Vec<Block> {
    let mut blocks = vec![Heading("Conjectures".into())];
    for (conjecture, verdicts) in request.conjectures.iter().zip(&total.conjectures) {
        blocks.extend([Text(format!("“{}” {}.", conjecture.name, verdict(verdicts))), Code(conjecture.expr.clone())]);
        if verdicts.fails > 0 {
            let rows =
                verdicts.counterexamples.iter().map(|witness| vec![spelt(witness), witness.frobenius.to_string()]);
            blocks.push(table(None, &["least counterexamples", "F"], rows));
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
    blocks.extend(total.functions.iter().map(|summary| answer(summary, count)));
    blocks.push(Block::Table { title: None, rows: overview(total) });
    if !request.conjectures.is_empty() {
        blocks.extend(conjectures(request, total));
    }
    for tally in &request.tallies {
        blocks.extend(tallies::blocks(union, tally)?);
    }
    for summary in &total.functions {
        let f = summary.function;
        let signs = charted(axes).map(|axis| axis.signs(f));
        let figures = signs.chain(charted(axes).map(|axis| axis.ratios(f))).collect::<Result<_>>()?;
        let [chi, chihat] = [Sum::ChiTerms, Sum::ChihatTerms].map(|sum| quotient(summary.sums[sum], count));
        let harmonic = share(summary.sums[Sum::Harmonic], count);
        blocks.push(Heading(format!("{}: {}", f.name, f.meaning)));
        blocks
            .push(Text(format!("On average χ has {chi} terms and χ̂ has {chihat}. The harmonic share is {harmonic}.")));
        blocks.extend([Figures(figures), records(summary), breakdown(&axes[0], f), breakdown(&axes[1], f)]);
    }
    blocks.extend(harmonicity(&functions, total, axes)?);
    if !request.with.is_empty() {
        blocks.extend(extras(request, total));
    }
    Ok(blocks)
}

fn warnings(union: &Union) -> Vec<Block> {
    let mut blocks = Vec::new();
    for Member { survey, missing, .. } in &union.members {
        let filtered = survey.request().filter.iter().map(|filter| {
            format!(
                "FILTERED SURVEY: only the rows where `{filter}` are stored. \
                 The figures here cover every semigroup surveyed, stored or not."
            )
        });
        let place = if union.members.len() > 1 { format!("{}: ", survey.folder.display()) } else { String::new() };
        blocks.extend(
            survey.unfinished(missing).into_iter().chain(filtered).map(|text| Warning(format!("{place}{text}"))),
        );
    }
    let left_out = union.left_out();
    if !left_out.is_empty() {
        blocks.push(Warning(format!("Left out, as not every survey has the same: {}.", left_out.join(", "))));
    }
    blocks
}

pub fn blocks(union: &Union) -> Result<Vec<Block>> {
    let request = &union.common;
    let axis = |key, name| Axis { key, name, bins: Bins::new(Cell::merge) };
    let mut axes = [axis("frobenius", "Frobenius number"), axis("embedding-dim", "embedding dimension")];
    for Member { survey, done, .. } in &union.members {
        let layout = request.layout_within(survey.request());
        let add = |cells: Vec<(Key, Cell)>| {
            for ((frobenius, k), cell) in &cells {
                axes[0].bins.add(*frobenius, cell);
                axes[1].bins.add(*k, cell);
            }
            Ok(())
        };
        for_each_part(done, |part| survey.cells(part, &layout), add)?;
    }
    let mut total = Cell::new(&request.layout());
    axes[1].bins.iter().for_each(|(_, _, cell)| total.merge(cell));

    let mut blocks = warnings(union);
    if total.semigroups == 0 {
        blocks.push(Text("No semigroup has been surveyed, so there is nothing to report.".into()));
    } else {
        blocks.extend(findings(union, &total, &axes)?);
    }
    blocks.extend([
        Heading("Method".into()),
        Text(
            "The series are those of Glenn, O'Neill, Ponomarenko and Sepanski, \
             “Augmented Hilbert series of numerical semigroups”. \
             Terms are non-zero coefficients, and F is the Frobenius number. \
             “Least” is by F, then embedding dimension, then generators. Counts are exact. \
             Ratios are rounded to 0.01, and cut to two digits from 2 on; a median is the lower one. \
             A survey is evidence, not a proof."
                .into(),
        ),
    ]);
    for Member { survey, .. } in &union.members {
        let version = &survey.manifest.program_version;
        let which = if union.members.len() > 1 { "one of the surveys" } else { "the survey" };
        blocks.push(Text(format!("This command reproduces {which} (made by nsurvey {version}):")));
        blocks.push(Code(survey.request().command(&survey.folder)));
    }
    Ok(blocks)
}
