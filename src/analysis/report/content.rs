//! What a report says.

use super::Block::{self, Code, Figures, Heading, Text, Warning};
use super::figures::Axis;
use crate::analysis::bins::Bins;
use crate::analysis::headline::{overview, verdict};
use crate::error::Result;
use crate::semigroup::angled;
use crate::survey::request::Request;
use crate::survey::store::Survey;
use crate::survey::text::{counted, grouped, quotient, share, with_share};
use crate::table::columns::Extra;
use crate::table::summary::{Best, Cell, ExtraSum, FunctionTally, Sum, Witness};

fn table(title: Option<String>, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Block {
    Block::Table {
        title,
        rows: [header.iter().map(|&name| name.to_owned()).collect()].into_iter().chain(rows).collect(),
    }
}

/// With only the digits that the summary keeps.
fn median(tally: &FunctionTally) -> String {
    match tally.ratios.quantile(50).unwrap_or(0) {
        percent @ ..200 => quotient(percent.into(), 100),
        percent @ 200..1000 => format!("{}.{}", percent / 100, percent / 10 % 10),
        percent => grouped(percent / 100),
    }
}

/// With blanks, so that a long list can wrap.
fn spelt(witness: &Witness) -> String {
    angled(&witness.generators).replace(',', ", ")
}

fn answer(name: &str, tally: &FunctionTally, total: i128) -> Block {
    let (fewer, more) = (tally.sum(Sum::Fewer), tally.sum(Sum::More));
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
        with_share(tally.sum(Sum::Same), total),
        with_share(more, total),
        median(tally)
    ))
}

fn breakdown(axis: &Axis, f: usize, name: &str) -> Block {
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
        let tally = &cell.functions[f];
        let (count, mean) = (|sum| grouped(tally.sum(sum)), |sum| quotient(tally.sum(sum), cell.semigroups));
        let signs = [label, grouped(cell.semigroups), count(Sum::Fewer), count(Sum::Same), count(Sum::More)];
        let sizes = [median(tally), mean(Sum::ChiTerms), mean(Sum::ChihatTerms)];
        let settling = [count(Sum::Harmonic), mean(Sum::Excess), grouped(tally.scores[Best::Excess as usize])];
        [&signs[..], &sizes, &settling].concat()
    };
    table(Some(format!("The figures for {name} by {}", axis.name)), &header, axis.bins.iter().map(row))
}

fn records(tally: &FunctionTally) -> Block {
    let kinds = [
        (Best::Fewer, "least with fewer terms in χ̂", false),
        (Best::More, "least with more terms in χ̂", false),
        (Best::NotHarmonic, "least that is not harmonic", false),
        (Best::Saving, "most terms saved by χ̂", true),
        (Best::Loss, "most terms added by χ̂", true),
        (Best::Excess, "dissonance point furthest past F", true),
    ];
    let row = |(best, what, has_value): (Best, &str, bool)| match tally.best(best) {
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

fn harmonicity(functions: &[&str], total: &Cell, axes: &[Axis; 2]) -> Result<Vec<Block>> {
    let yes_no = |set: usize, f: usize| String::from(if set >> f & 1 == 1 { "yes" } else { "no" });
    let joint = (0..8).rev().map(|set| {
        vec![yes_no(set, 0), yes_no(set, 1), yes_no(set, 2), with_share(total.joint[set], total.semigroups)]
    });
    let settling = functions.iter().zip(&total.functions).map(|(name, tally)| {
        let (late, mean) =
            (with_share(tally.sum(Sum::Late), total.semigroups), quotient(tally.sum(Sum::Excess), total.semigroups));
        vec![name.to_string(), late, mean, grouped(tally.scores[Best::Excess as usize])]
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
    let lines = [
        (ExtraSum::OmegaZEarlier, "ω settles earlier on ℤ than its dissonance point on S", false),
        (ExtraSum::OmegaZTerms, "mean terms of the χ numerator of ω on ℤ", true),
        (ExtraSum::LinfHarmonic, "harmonic for the least ℓ∞ norm (linf)", false),
        (ExtraSum::LinfLate, "linf dissonance point past F", false),
        (ExtraSum::LinfExcess, "mean distance of the linf dissonance point past F", true),
        (ExtraSum::LinfTerms, "mean terms of the linf numerator", true),
        (ExtraSum::Gluing, "gluings", false),
        (ExtraSum::CompleteIntersection, "complete intersections", false),
        (ExtraSum::MaxHarmonicGluing, "max_len-harmonic gluings, in some order", false),
        (ExtraSum::MinHarmonicGluing, "min_len-harmonic gluings, in some order", false),
    ];
    let row = |(sum, what, is_mean): (ExtraSum, &str, bool)| {
        vec![what.into(), if is_mean { quotient } else { with_share }(total.extras[sum as usize], total.semigroups)]
    };
    let names: Vec<_> = request.with.iter().copied().map(Extra::name).collect();
    let rows = lines.into_iter().filter(|line| request.with.contains(&line.0.extra())).map(row);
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

fn findings(request: &Request, total: &Cell, axes: &[Axis; 2]) -> Result<Vec<Block>> {
    let (functions, count) = (request.layout().functions(), total.semigroups);
    let mut blocks = vec![Text(format!(
        "Do χ̂ numerators usually have fewer terms than χ numerators? This is the evidence of {}.",
        counted(count, "semigroup")
    ))];
    blocks.extend(functions.iter().zip(&total.functions).map(|(name, tally)| answer(name, tally, count)));
    blocks.push(Block::Table { title: None, rows: overview(functions, total) });
    if !request.conjectures.is_empty() {
        blocks.extend(conjectures(request, total));
    }
    let meanings = [
        "the longest factorization length",
        "the shortest factorization length",
        "the number of factorization lengths",
        "ω-primality",
    ];
    for (f, (name, tally)) in functions.iter().zip(&total.functions).enumerate() {
        let signs = charted(axes).map(|axis| axis.signs(f, name));
        let figures = signs.chain(charted(axes).map(|axis| axis.ratios(f, name))).collect::<Result<_>>()?;
        let [chi, chihat] = [Sum::ChiTerms, Sum::ChihatTerms].map(|sum| quotient(tally.sum(sum), count));
        let harmonic = share(tally.sum(Sum::Harmonic), count);
        blocks.push(Heading(format!("{name}: {}", meanings[f])));
        blocks
            .push(Text(format!("On average χ has {chi} terms and χ̂ has {chihat}. The harmonic share is {harmonic}.")));
        blocks.extend([Figures(figures), records(tally), breakdown(&axes[0], f, name), breakdown(&axes[1], f, name)]);
    }
    blocks.extend(harmonicity(functions, total, axes)?);
    if !request.with.is_empty() {
        blocks.extend(extras(request, total));
    }
    Ok(blocks)
}

pub fn blocks(survey: &Survey) -> Result<Vec<Block>> {
    let request = survey.request();
    let (done, missing) = survey.done_and_missing()?;
    let axis = |key, name| Axis { key, name, bins: Bins::new(Cell::merge) };
    let mut axes = [axis("frobenius", "Frobenius number"), axis("embedding-dim", "embedding dimension")];
    survey.for_each_cell(&done, |(frobenius, k), cell| {
        axes[0].bins.add(frobenius, cell);
        axes[1].bins.add(k, cell);
    })?;
    let mut total = Cell::new(&request.layout());
    axes[1].bins.iter().for_each(|(_, _, cell)| total.merge(cell));

    let mut blocks: Vec<_> = survey.unfinished(&missing).into_iter().map(Warning).collect();
    blocks.extend(request.filter.iter().map(|filter| {
        Warning(format!(
            "FILTERED SURVEY: only the rows where `{filter}` are stored. The figures here cover \
            every semigroup surveyed, stored or not."
        ))
    }));
    if total.semigroups == 0 {
        blocks.push(Text("No semigroup has been surveyed, so there is nothing to report.".into()));
    } else {
        blocks.extend(findings(request, &total, &axes)?);
    }
    blocks.extend([
        Heading("Method".into()),
        Text(
            "The series are those of Glenn, O'Neill, Ponomarenko and Sepanski, “Augmented Hilbert series of \
             numerical semigroups”. \
             Terms are non-zero coefficients, and F is the Frobenius number. “Least” is by F, then embedding \
             dimension, then \
             generators. Counts are exact. Ratios are rounded to 0.01, and cut to two digits from 2 on; a \
             median is the lower one. \
             A survey is evidence, not a proof."
                .into(),
        ),
        Text(format!("This command reproduces the survey (made by nsurvey {}):", survey.manifest.program_version)),
        Code(request.command(&survey.folder)),
    ]);
    Ok(blocks)
}
