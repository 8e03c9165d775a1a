//! The tallies in a report.

use super::union::{Member, Union};
use super::{Block, Figure, spelt};
use crate::figures::heat;
use crate::support::error::Result;
use crate::support::statistics::Basis;
use crate::support::text::{counted, grouped, joined};
use crate::survey::readers::tally_query;
use crate::survey::request::TallyRequest;
use crate::table::tally::{LEAST, SEMIGROUPS, Tally};

/// The most lines of a table that starts open, and of any table.
const MOST_OPEN: usize = 40;
const MOST_LINES: usize = 5000;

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
    let (keys, cells) = (asked.keys()?, tally.finish());
    let names: Vec<&str> = keys.iter().map(|key| key.name.as_str()).collect();
    if let Some(svg) = heat::draw(&keys, &cells)? {
        let caption = format!("Semigroups by {}", names.join(" and "));
        blocks.push(Block::Figures(vec![Figure {
            name: format!("tally-{}", asked.name),
            caption,
            svg,
        }]));
    }
    let least = if basis.is_sample {
        "least found"
    } else {
        LEAST
    };
    let mut rows = vec![
        names
            .iter()
            .chain(&[SEMIGROUPS, "share", least])
            .map(|&name| name.to_owned())
            .collect(),
    ];
    rows.extend(cells.iter().take(MOST_LINES).map(|(values, count)| {
        let figures = [
            grouped(count.semigroups),
            basis.share(count.semigroups.into()),
            spelt(&count.least),
        ];
        keys.iter()
            .zip(values)
            .map(|(key, &value)| key.spell(value))
            .chain(figures)
            .collect()
    }));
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
