//! The result of `count`, in each format.

use serde_json::{Map, Value, json};

use crate::expr::Key;
use crate::output::TableFormat;
use crate::output::plain::{aligned, csv};
use crate::semigroup::angled;
use crate::survey::sampling::Sampling;
use crate::table::tally::{Count, KeyValues, LEAST};

pub const COUNT: &str = "count";
/// What a sample adds to each cell: its share of the draws, as a fraction, and the ends of its
/// interval.
pub const SHARES: [&str; 3] = ["share", "share_low", "share_high"];
/// No key may have these names.
pub const RESERVED: [&str; 5] = [COUNT, LEAST, SHARES[0], SHARES[1], SHARES[2]];

pub struct Counts {
    pub keys: Vec<Key>,
    pub has_least: bool,
    pub cells: Vec<(KeyValues, Count)>,
    pub sampling: Option<Sampling>,
}

impl Counts {
    fn header(&self, shares: &[&str]) -> Vec<String> {
        let shares = shares.iter().copied().filter(|_| self.sampling.is_some());
        let names = self
            .keys
            .iter()
            .map(|key| key.name.as_str())
            .chain([COUNT])
            .chain(shares);
        names
            .chain(self.has_least.then_some(LEAST))
            .map(String::from)
            .collect()
    }

    /// Whether only the number of all was asked for.
    pub fn is_bare(&self) -> bool {
        self.keys.is_empty() && !self.has_least
    }

    /// In a sample, the [`SHARES`] of a cell.
    pub fn shares(&self, count: &Count) -> Option<[f64; 3]> {
        let basis = self.sampling.as_ref()?.basis();
        let [low, high] = basis.interval(count.semigroups.into())?;
        Some([count.semigroups as f64 / basis.decided as f64, low, high])
    }

    pub fn total(&self) -> u64 {
        self.cells.iter().map(|(_, count)| count.semigroups).sum()
    }

    /// The names of the columns, and the cells of each line.
    fn table(&self) -> (Vec<String>, impl Iterator<Item = Vec<Value>>) {
        let lines = self
            .cells
            .iter()
            .map(|(values, count @ Count { semigroups, least })| {
                let mut line: Vec<Value> = self
                    .keys
                    .iter()
                    .zip(values)
                    .map(|(key, &value)| key.json(value))
                    .collect();
                line.push(json!(semigroups));
                line.extend(self.shares(count).into_iter().flatten().map(Value::from));
                line.extend(self.has_least.then(|| json!(least.generators)));
                line
            });
        (self.header(&SHARES), lines)
    }

    fn text(&self) -> String {
        let mut table = vec![self.header(&SHARES[..1])];
        table.extend(
            self.cells
                .iter()
                .map(|(values, Count { semigroups, least })| {
                    let mut line: Vec<String> = self
                        .keys
                        .iter()
                        .zip(values)
                        .map(|(key, &value)| key.spell(value))
                        .collect();
                    line.push(semigroups.to_string());
                    line.extend(
                        self.sampling
                            .iter()
                            .map(|sampling| sampling.basis().share((*semigroups).into())),
                    );
                    line.extend(self.has_least.then(|| angled(&least.generators)));
                    line
                }),
        );
        if !self.keys.is_empty() {
            let blanks = vec![String::new(); self.keys.len() - 1];
            table.push([vec!["total".into()], blanks, vec![self.total().to_string()]].concat());
        } else if self.cells.is_empty() {
            table.push(vec!["0".into()]);
        }
        aligned(&table)
    }

    /// What must be said of a sample.
    pub fn remarks(&self) -> Vec<String> {
        let found = self
            .has_least
            .then(|| "Each least semigroup is the least that was found.".to_owned());
        self.sampling
            .iter()
            .flat_map(|sampling| sampling.in_words().into_iter().chain(found.clone()))
            .collect()
    }

    /// Only text has the [`Self::remarks`].
    pub fn render(&self, format: TableFormat) -> String {
        let (is_bare, (names, lines)) = (self.is_bare(), self.table());
        let remarks: String = self
            .remarks()
            .iter()
            .map(|remark| format!("{remark}\n"))
            .collect();
        match (&self.sampling, format) {
            (None, _) if is_bare => format!("{}\n", self.total()),
            (Some(_), TableFormat::Text) if is_bare => remarks,
            (Some(sampling), TableFormat::Json) if is_bare => format!("{}\n", sampling.json()),
            (Some(sampling), TableFormat::Csv) if is_bare => {
                let figures = sampling
                    .size()
                    .iter()
                    .flat_map(|size| size.figures())
                    .collect::<Vec<_>>()
                    .join(",");
                format!("draws,estimate,low,high\n{},{figures}\n", self.total())
            }
            (_, TableFormat::Text) => remarks + &self.text(),
            (_, TableFormat::Csv) => csv([names.into_iter().map(Value::from).collect()]
                .into_iter()
                .chain(lines)),
            (_, TableFormat::Json) => {
                let object = |line| {
                    names
                        .iter()
                        .cloned()
                        .zip(line)
                        .collect::<Map<String, Value>>()
                };
                format!("{}\n", Value::from_iter(lines.map(object)))
            }
        }
    }
}
