//! Counting a family, in all or by some keys, without storing anything.

use std::path::Path;
use std::sync::Mutex;

use fearless_simd::Level;
use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::TableFormat;
use crate::columns::{Row, Stages};
use crate::enumerate::{Quantity, census};
use crate::error::Result;
use crate::expr::Key;
use crate::observer::{Meter, Observer};
use crate::semigroup::{Semigroup, angled};
use crate::source::{Scope, Visit};
use crate::survey::given::Given;
use crate::survey::sieve::{Demand, Sieve};
use crate::table::summary::Witness;
use crate::table::tally::{Count, LEAST, Tally, Values};
use crate::text::{aligned, csv};

const COUNT: &str = "count";

pub struct Counter<'a> {
    scope: &'a Scope,
    keys: Vec<Key>,
    find_least: bool,
    demand: Demand,
    level: Level,
    total: Mutex<Tally>,
}

/// A key may also be spelt as its flag is, and that is no subtraction.
fn with_underscores(by: &str) -> String {
    let spell = |key: &str| match key.trim() {
        "embedding-dim" | "max-generator" => key.replace('-', "_"),
        _ => key.to_owned(),
    };
    by.split(',').map(spell).collect::<Vec<_>>().join(",")
}

impl<'a> Counter<'a> {
    pub fn new(scope: &'a Scope, by: Option<&str>, find_least: bool, level: Level) -> Result<Self> {
        let keys = by.map(|by| Key::list(&with_underscores(by), &[COUNT, LEAST]).map_err(|error| error.at("--by")));
        let keys = keys.transpose()?.unwrap_or_default();
        let demand =
            Demand::new(scope.only.as_deref(), keys.iter().map(Key::stages).fold(Stages::default(), Stages::and))?;
        Ok(Self { scope, keys, find_least, demand, level, total: Mutex::default() })
    }

    fn sieve(&self) -> Sieve<'_> {
        Sieve::new(&self.demand, self.level)
    }

    /// Adds the semigroups that `walk` visits. `advance` hears how many more are done.
    fn add(&self, sieve: &mut Sieve, walk: impl FnOnce(Visit) -> Result<()>, advance: &dyn Fn(u64)) -> Result<()> {
        let mut tally = Tally::default();
        let mut take = |rows: &[&Row], walked: usize| {
            advance(walked as u64);
            tally.add(&self.keys, rows, self.find_least)
        };
        sieve.sift_all(walk, &mut take)?;
        self.total.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).merge(tally.finish())
    }

    fn finish(self) -> Counts {
        let cells = self.total.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()).finish();
        Counts { keys: self.keys, has_least: self.find_least, cells }
    }

    /// The cells, if they can be had without a visit to each semigroup.
    fn by_census(&self, observer: &dyn Observer) -> Result<Option<Vec<(Values, Count)>>> {
        let quantity = match &self.keys[..] {
            _ if self.find_least || self.scope.is_extended() => None,
            [] => Some(Quantity::Multiplicity),
            [key] => Quantity::ALL.into_iter().find(|quantity| key.is_column(quantity.facts().column)),
            _ => None,
        };
        let Some(quantity) = quantity else { return Ok(None) };
        let cell =
            |(value, semigroups)| (vec![Some(value); self.keys.len()], Count { semigroups, least: Witness::default() });
        Ok(census(&self.scope.family, quantity, observer)?.map(|census| census.into_iter().map(cell).collect()))
    }

    pub fn count(mut self, observer: &dyn Observer) -> Result<Counts> {
        if let Some(cells) = self.by_census(observer)? {
            self.total.get_mut().unwrap_or_else(|poisoned| poisoned.into_inner()).merge(cells)?;
            return Ok(self.finish());
        }
        let source = self.scope.source(Path::new(""), None);
        let plan = source.plan(&|semigroup| self.demand.cost(semigroup, 0.0))?;
        let meter = Meter::new(observer, plan.parts, plan.estimated_rows as f64);
        let counted = (0..plan.parts).par_bridge().try_for_each_init(
            || self.sieve(),
            |sieve, index| {
                self.add(sieve, |visit| source.walk(&plan, index, visit), &|rows| meter.advance(rows, 0))
                    .map(|()| meter.advance(0, 1))
            },
        );
        meter.finish();
        counted.map(|()| self.finish())
    }

    pub fn count_list(self, given: &Given, observer: &dyn Observer) -> Result<Counts> {
        const CHUNK: usize = 256;
        let add_all = |waiting: &[Semigroup]| {
            let add = |sieve: &mut Sieve, some: &[Semigroup]| {
                self.add(sieve, |visit| some.iter().try_for_each(visit), &|_| ())
            };
            waiting.par_chunks(CHUNK).try_for_each_init(|| self.sieve(), add)
        };
        let (mut waiting, most) = (Vec::new(), 32 * CHUNK * rayon::current_num_threads());
        let mut take = |_, semigroup| {
            waiting.push(semigroup);
            if waiting.len() == most { add_all(&std::mem::take(&mut waiting)) } else { Ok(()) }
        };
        given.conclude(given.read(&self.scope.family, &mut take, observer)?, observer)?;
        add_all(&waiting)?;
        Ok(self.finish())
    }
}

pub struct Counts {
    keys: Vec<Key>,
    has_least: bool,
    cells: Vec<(Values, Count)>,
}

impl Counts {
    fn header(&self) -> Vec<String> {
        let names = self.keys.iter().map(|key| key.name.as_str()).chain([COUNT]).chain(self.has_least.then_some(LEAST));
        names.map(String::from).collect()
    }

    fn lines(&self) -> impl Iterator<Item = Vec<Value>> {
        self.cells.iter().map(|(values, count)| {
            let keys = self.keys.iter().zip(values).map(|(key, &value)| key.json(value));
            keys.chain([json!(count.semigroups)]).chain(self.has_least.then(|| json!(count.least.generators))).collect()
        })
    }

    fn text(&self, total: u64) -> String {
        let mut table = vec![self.header()];
        table.extend(self.cells.iter().map(|(values, count)| {
            let keys = self.keys.iter().zip(values).map(|(key, &value)| key.spell(value));
            keys.chain([count.semigroups.to_string()])
                .chain(self.has_least.then(|| angled(&count.least.generators)))
                .collect()
        }));
        if !self.keys.is_empty() {
            let blanks = vec![String::new(); self.keys.len() - 1];
            table.push([vec!["total".into()], blanks, vec![total.to_string()]].concat());
        } else if self.cells.is_empty() {
            table.push(vec!["0".into()]);
        }
        aligned(&table)
    }

    pub fn render(&self, format: TableFormat) -> String {
        let total: u64 = self.cells.iter().map(|(_, count)| count.semigroups).sum();
        match format {
            _ if self.keys.is_empty() && !self.has_least => format!("{total}\n"),
            TableFormat::Text => self.text(total),
            TableFormat::Csv => {
                let header = self.header().into_iter().map(Value::from).collect();
                csv([header].into_iter().chain(self.lines()))
            }
            TableFormat::Json => {
                let object = |line| self.header().into_iter().zip(line).collect::<Map<String, Value>>();
                format!("{}\n", Value::from_iter(self.lines().map(object)))
            }
        }
    }
}
