//! The top of the page of one semigroup: its columns, its gaps and its coordinates.

use super::line::WIDTH;
use super::page::{Page, Visibility};
use crate::output::plain::aligned;
use nsurvey_math::columns::{self, Column, StagedRow};
use nsurvey_math::semigroup::{AperySet, Semigroup};

/// `facts` after each other, in lines that fit a brief page.
fn flowed(facts: impl Iterator<Item = String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for fact in facts {
        match lines
            .last_mut()
            .filter(|line| line.len() + fact.len() + 5 <= WIDTH)
        {
            Some(line) => *line += &format!("   {fact}"),
            None => lines.push(fact),
        }
    }
    lines.join("\n")
}

fn lists(page: &mut Page, semigroup: &Semigroup, apery: Option<&AperySet>, most: usize) {
    let a = semigroup.multiplicity();
    let gaps = apery
        .filter(|_| semigroup.genus() <= most as i64)
        .map(AperySet::gaps);
    let pseudo_frobenius = apery.map(|apery| {
        apery
            .pseudo_frobenius(&semigroup.generators()[1..])
            .collect()
    });
    let ascending = |mut list: Vec<i64>| {
        list.sort_unstable();
        list
    };
    for (key, label, list) in [
        ("gaps", "gaps", gaps),
        (
            "pseudo_frobenius",
            "pseudo-Frobenius numbers",
            pseudo_frobenius.map(ascending),
        ),
        (
            "kunz_coordinates",
            "Kunz coordinates",
            apery.map(|apery| apery.least[1..].iter().map(|w| w / a).collect()),
        ),
    ] {
        match list {
            Some(list) => page.list(key, label, &list),
            None => page.omit(key, label),
        }
    }
}

/// A page that starts with these `columns` of `row`. A list of more than `most` gaps is left out,
/// and so is all that needs the Apéry set if that is not given.
pub fn invariants(
    row: &StagedRow,
    columns: &[&Column],
    apery: Option<&AperySet>,
    most: usize,
) -> Page {
    let (mut page, semigroup) = (Page::default(), &row.semigroup);
    let value = |column: &Column| column.field(row).json();
    page.heading(format!("S = {semigroup}"));
    page.visibility = Visibility::InFull;
    for column in columns {
        match column.kind.is_list() {
            true => {
                let mut items = Vec::new();
                column.append(row, &mut items);
                page.list(column.name, column.name, &items);
            }
            false => page.fact(column.name, column.name, value(column)),
        }
    }
    page.visibility = Visibility::Always;

    // In brief, the columns of the functions form a table.
    let has = |column: &Column| columns.iter().any(|other| other.name == column.name);
    let mut functions = columns::functions(&columns::every_extra());
    functions.retain(|function| function.columns.iter().all(has));
    let is_tabled = |column: &Column| {
        functions
            .iter()
            .flat_map(|f| &f.columns)
            .any(|other| other.name == column.name)
    };
    let others = columns
        .iter()
        .filter(|column| !is_tabled(column) && !column.kind.is_list());
    page.brief_text(&flowed(
        others.map(|column| format!("{}: {}", column.name, value(column))),
    ));

    lists(&mut page, semigroup, apery, most);
    if !functions.is_empty() {
        let mut table = vec![
            [
                "f",
                "harmonic",
                "dissonance",
                "χ terms",
                "χ̂ terms",
                "χ degree",
                "χ̂ degree",
            ]
            .map(String::from)
            .to_vec(),
        ];
        for function in functions {
            let cells = function
                .columns
                .iter()
                .map(|column| value(column).to_string());
            table.push(
                [function.name.to_owned()]
                    .into_iter()
                    .chain(cells)
                    .collect(),
            );
        }
        page.brief_text(&format!("\n{}", aligned(&table)));
    }
    page
}
