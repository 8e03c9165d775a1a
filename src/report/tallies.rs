//! The tallies in a report.

use super::charts::{Shown, drawn_or_said, sample_notes};
use super::union::{Member, Union};
use super::{Block, Figure, spelt};
use crate::figures::heat;
use crate::figures::plot::{self, MAX_CURVES, Plotted};
use crate::output::table::Lines;
use crate::support::statistics::Basis;
use crate::survey::readers::tally_query;
use crate::survey::request::TallyRequest;
use crate::table::tally::{self, AfterMean, Tally};
use nsurvey_language::{Grouping, Key, Statistic};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::{counted, grouped, joined};
use nsurvey_math::value::{Field, Heading};

/// The most lines of a table that starts open, and of any table.
const MOST_OPEN: usize = 40;
const MOST_LINES: usize = 5000;

/// A chart of each statistic along the first key, or a sentence on why there is none.
fn statistics_figures(
    asked: &TallyRequest,
    grouping: &Grouping,
    table: &Lines,
    after_mean: AfterMean,
) -> Result<Vec<Block>> {
    let Some(across) = grouping.keys.first().map(Key::name) else {
        return Ok(Vec::new());
    };
    let shown = |(number, statistic): (usize, &Statistic)| {
        let plotted = Plotted::statistic(statistic, after_mean);
        let Ok(chart) = plot::chart(table, grouping.keys.len(), &[plotted]) else {
            return Ok(Shown::Said(format!(
                "{} is not drawn, as the further keys would give it more than {MAX_CURVES} lines.",
                statistic.name
            )));
        };
        Ok(Shown::Drawn(Figure {
            name: format!("tally-{}-statistic-{number}", asked.name),
            caption: format!("{} by {across}", statistic.name),
            svg: chart.svg()?,
        }))
    };
    drawn_or_said((1..).zip(&grouping.statistics).map(shown))
}

pub fn blocks(union: &Union, asked: &TallyRequest, basis: Basis) -> Result<Vec<Block>> {
    let mut blocks = vec![
        Block::Heading(format!("Tally: {}", asked.name)),
        Block::Code(asked.keys.clone()),
    ];
    let queries = || {
        Block::Code(joined(
            union
                .members
                .iter()
                .map(|member| tally_query(member.survey, asked)),
            "\n",
        ))
    };
    let mut tally = Tally::default();
    for Member { survey, done, .. } in &union.members {
        let index = survey
            .request()
            .tallies
            .iter()
            .take_while(|other| *other != asked)
            .count();
        if let Err(limit) = survey.add_tally(index, done, &mut tally)? {
            blocks.extend([
                Block::Warning(format!("Not shown: {limit}. DuckDB can add it up:")),
                queries(),
            ]);
            return Ok(blocks);
        }
    }
    let (grouping, cells) = (
        union.members[0].survey.request().grouping(asked)?,
        tally.finish(),
    );
    let names: Vec<&str> = grouping.keys.iter().map(Key::name).collect();
    if let Some(svg) = heat::draw(&grouping.keys, &cells, &sample_notes(basis.is_sample))? {
        let caption = format!("Semigroups by {}", names.join(" and "));
        blocks.push(Block::Figures(vec![Figure {
            name: format!("tally-{}", asked.name),
            caption,
            svg,
        }]));
    }
    let after_mean = AfterMean::on(basis);
    // A figure shows every cell, however many the table leaves out.
    let needed = if grouping.statistics.is_empty() {
        MOST_LINES
    } else {
        usize::MAX
    };
    let mut table = tally::lines(&grouping, &cells[..cells.len().min(needed)], after_mean);
    table.notes = sample_notes(basis.is_sample);
    blocks.extend(statistics_figures(asked, &grouping, &table, after_mean)?);
    let spell = |field: &Field| match field {
        Field::Semigroup(generators) => spelt(generators),
        other => other.text(),
    };
    let mut header = Heading::names(&table.headings);
    header.insert(names.len() + 1, "share".into());
    if basis.is_sample {
        header.pop();
        header.push("least found".into());
    }
    let mut rows = vec![header];
    for (line, (_, count)) in table.lines.iter().zip(&cells).take(MOST_LINES) {
        let mut row = Vec::from_iter(line.iter().map(spell));
        row[names.len()] = grouped(count.semigroups);
        row.insert(names.len() + 1, basis.share(count.semigroups.into()));
        rows.push(row);
    }
    if basis.is_sample && !grouping.statistics.is_empty() {
        blocks.push(Block::Text(tally::OF_DRAWS.into()));
    }
    let size = counted(cells.len() as u64, "cell");
    if cells.len() > MOST_LINES {
        let shown = grouped(MOST_LINES as u64);
        blocks.extend([
            Block::Text(format!(
                "The table has the first {shown} of {size}. DuckDB gives all:"
            )),
            queries(),
        ]);
    }
    blocks.push(Block::Table {
        title: (cells.len() > MOST_OPEN).then(|| format!("The table of {size}")),
        rows,
    });
    Ok(blocks)
}
