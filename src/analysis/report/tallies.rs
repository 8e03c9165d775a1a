//! The tallies in a report.

use super::content::spelt;
use super::union::{Member, Union};
use super::{Block, Figure};
use crate::analysis::headline::tally_query;
use crate::analysis::heat;
use crate::error::{Error, Result};
use crate::statistics::Basis;
use crate::survey::request::TallyRequest;
use crate::table::tally::{Count, LEAST, SEMIGROUPS, Tally, Values};
use crate::text::{counted, grouped, joined};

/// The most lines of a table that starts open, and of any table.
const MOST_OPEN: usize = 40;
const MOST_LINES: usize = 5000;

fn merged(union: &Union, asked: &TallyRequest) -> Result<Vec<(Values, Count)>> {
    let mut tally = Tally::default();
    for Member { survey, done, .. } in &union.members {
        let index = survey.request().tallies.iter().take_while(|other| *other != asked).count();
        survey.add_tally(index, done, &mut tally)?;
    }
    Ok(tally.finish())
}

pub fn blocks(union: &Union, asked: &TallyRequest, basis: Basis) -> Result<Vec<Block>> {
    let mut blocks = vec![Block::Heading(format!("Tally: {}", asked.name)), Block::Code(asked.keys.clone())];
    let queries = || Block::Code(joined(union.members.iter().map(|member| tally_query(member.survey, asked)), "\n"));
    let (keys, cells) = match merged(union, asked) {
        Err(Error::Input(limit)) => {
            blocks.extend([Block::Warning(format!("Not shown: {limit}. DuckDB can add it up:")), queries()]);
            return Ok(blocks);
        }
        cells => (asked.keys()?, cells?),
    };
    let names: Vec<&str> = keys.iter().map(|key| key.name.as_str()).collect();
    if let Some(svg) = heat::draw(&keys, &cells)? {
        let caption = format!("Semigroups by {}", names.join(" and "));
        blocks.push(Block::Figures(vec![Figure { name: format!("tally-{}", asked.name), caption, svg }]));
    }
    let least = if basis.is_sample { "least found" } else { LEAST };
    let mut rows = vec![names.iter().chain(&[SEMIGROUPS, "share", least]).map(|&name| name.to_owned()).collect()];
    rows.extend(cells.iter().take(MOST_LINES).map(|(values, count)| {
        let figures = [grouped(count.semigroups), basis.share(count.semigroups.into()), spelt(&count.least)];
        keys.iter().zip(values).map(|(key, &value)| key.spell(value)).chain(figures).collect()
    }));
    let size = counted(cells.len() as u64, "cell");
    if cells.len() > MOST_LINES {
        let shown = grouped(MOST_LINES as u64);
        blocks
            .extend([Block::Text(format!("The table has the first {shown} of {size}. DuckDB gives all:")), queries()]);
    }
    blocks.push(Block::Table { title: (cells.len() > MOST_OPEN).then(|| format!("The table of {size}")), rows });
    Ok(blocks)
}
