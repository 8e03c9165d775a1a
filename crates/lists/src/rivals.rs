//! Columns of numbers beside the numbered ones that were taken. They may be the real generators.

use crate::item::Item;
use crate::listed::generates_semigroup;
use crate::names::{Columns, is_letter_of_fact, stem_and_number};
use crate::words::excerpt;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::joined;

/// How many rows are looked at.
const ROWS: usize = 100;

#[derive(Default)]
pub struct Rivals {
    /// The line of the first row, the names of its rivals, and how many columns were taken.
    first: Option<(u64, Vec<String>, usize)>,
    /// For each row, the whole number in each rival, if it has one.
    rows: Vec<Vec<Option<u64>>>,
}

impl Rivals {
    pub fn add(&mut self, line: u64, columns: &Columns, cell: &dyn Fn(usize) -> Result<Vec<Item>>) {
        if columns.rivals.is_empty() || self.rows.len() == ROWS {
            return;
        }
        let names = Vec::from_iter(columns.rivals.iter().map(|(_, name)| name.clone()));
        let number = |&(column, _): &(usize, String)| match &cell(column).ok()?[..] {
            [only] => Some(only.numeral()?.value),
            _ => None,
        };
        if self
            .first
            .get_or_insert_with(|| (line, names.clone(), columns.wanted.len()))
            .1
            == names
        {
            self.rows.push(columns.rivals.iter().map(number).collect());
        }
    }

    /// Whether the numbers of these rivals ascend in every row, and generate a semigroup.
    fn look_like_generators(&self, run: std::ops::Range<usize>) -> bool {
        self.rows.iter().all(|row| {
            let numbers = Vec::from_iter(row[run.clone()].iter().map_while(|&number| number));
            numbers.first() > Some(&1)
                && numbers.is_sorted_by(|x, y| x < y)
                && generates_semigroup(&numbers)
        })
    }

    /// The line of the first row, and the rivals that look like generators, or have such a name as `x`.
    /// A word says what else its column holds.
    pub fn suspects(&self) -> Option<(u64, String)> {
        let (line, names, taken) = self.first.as_ref()?;
        let holds_numbers = |&place: &usize| self.rows.iter().any(|row| row[place] > Some(1));
        let unknown = (0..names.len()).filter(|&place| !is_letter_of_fact(&names[place]));
        let unknown = Vec::from_iter(unknown.filter(holds_numbers));
        let is_named_as_list =
            |name: &String| name.chars().count() == 1 || stem_and_number(name).is_some();
        let is_alike = |run: &std::ops::Range<usize>| {
            unknown.iter().any(|place| run.contains(place))
                && run.clone().all(|place| holds_numbers(&place))
                && (run.len() >= *taken || names[run.clone()].iter().all(is_named_as_list))
                && self.look_like_generators(run.clone())
        };
        let mut runs = (0..names.len())
            .flat_map(|start| (start + 2..=names.len()).rev().map(move |end| start..end));
        let by_name = unknown
            .iter()
            .copied()
            .filter(|&it| is_named_as_list(&names[it]));
        let places = runs
            .find(is_alike)
            .map_or_else(|| Vec::from_iter(by_name), Vec::from_iter);
        let names = joined(
            places
                .iter()
                .map(|&place| format!("`{}`", excerpt(&names[place]))),
            ", ",
        );
        (!places.is_empty()).then_some((*line, names))
    }
}
