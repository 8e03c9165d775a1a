//! The account of a list: every entry passes through here, and so does every line that is none.

use std::collections::HashSet;

use crate::doubt::Doubt;
use crate::facts;
use crate::item::Item;
use crate::listed::Listed;
use crate::names::Columns;
use crate::options::{Declared, EntryKind, Options};
use crate::patterns::Patterns;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::text::{counted, grouped, joined, ranges};
use nsurvey_math::value::Field;

/// Receives each semigroup, with the line on which its entry starts and with its [`Options::facts`].
pub type Sink<'a> = &'a mut dyn FnMut(u64, Semigroup, &[Field]) -> Result<()>;

/// How many bad entries are spelt out.
const SPELT_OUT: usize = 20;

/// The entries that cannot be surveyed.
#[derive(Debug, Default)]
pub struct Rejects {
    lines: Vec<usize>,
    causes: Vec<(u64, String)>,
}

impl Rejects {
    pub fn add(&mut self, line: u64, cause: &Error) {
        self.lines.push(line as usize);
        if self.causes.len() < SPELT_OUT {
            self.causes.push((line, cause.to_string()));
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.lines.extend(other.lines);
        self.causes.extend(other.causes);
    }
}

/// What was understood of a list.
#[derive(Debug)]
pub struct Reading {
    /// The form of the file, and the columns that were taken.
    pub form: String,
    pub columns: Option<String>,
    /// `line` or `row`.
    pub unit: &'static str,
    kinds: Vec<EntryKind>,
    entries: u64,
    /// The entries that generate ℕ, and the line of the first.
    naturals: u64,
    first_naturals: u64,
    /// How many entries lost a redundant generator.
    reduced: u64,
    first: Option<Semigroup>,
    pub rejects: Rejects,
    /// Whether some record had a column for each of the [`Options::facts`].
    pub has_fact: Vec<bool>,
}

impl Reading {
    /// What to say if some entries generate ℕ, which is in no family.
    pub fn skipped(&self) -> Option<String> {
        let more = match self.naturals.checked_sub(1)? {
            0 => String::new(),
            more => format!(" and {}", counted(more, &format!("later {}", self.unit))),
        };
        let (unit, first) = (self.unit, self.first_naturals);
        Some(format!(
            "{unit} {first}{more}: skipping ℕ = ⟨1⟩, which has no finite χ numerator"
        ))
    }

    /// Refuses a list that has bad entries, naming every one, or that has no semigroup.
    pub fn admit(&mut self) -> Result<()> {
        let (unit, Rejects { lines, causes }) = (self.unit, &mut self.rejects);
        causes.sort();
        lines.sort_unstable();
        let spelt = joined(
            causes
                .iter()
                .map(|(line, cause)| format!("{unit} {line}: {cause}")),
            "\n  ",
        );
        match lines.len() {
            0 => {}
            1 => refuse!("{spelt}"),
            count if count == causes.len() => refuse!("{count} entries are refused:\n  {spelt}"),
            count => {
                lines.dedup();
                refuse!(
                    "{} entries are refused, on the {unit}s {}. Among them:\n  {spelt}",
                    grouped(count as u64),
                    ranges(lines)
                )
            }
        }
        if self.entries == 0 {
            refuse!("it lists no semigroup");
        }
        Ok(())
    }

    /// One sentence on all that was understood.
    pub fn in_words(&self) -> String {
        let columns = self
            .columns
            .as_ref()
            .map_or(String::new(), |columns| format!(", {columns}"));
        let kinds = joined(self.kinds.iter().map(|kind| kind.in_words()), " or ");
        let entries = if self.entries == 1 {
            "1 entry".into()
        } else {
            format!("{} entries", grouped(self.entries))
        };
        let first = self
            .first
            .as_ref()
            .map_or(String::new(), |first| format!(", the first {first}"));
        format!(
            "{}{columns}, by {kinds}: {entries}{first}; {} lost a redundant generator",
            self.form,
            grouped(self.reduced)
        )
    }
}

pub struct Reader<'a> {
    pub options: &'a Options,
    /// The line in hand, which an error names.
    pub line: u64,
    pub reading: Reading,
    pub patterns: Patterns,
    /// The stem of the latest label of an entry that says of itself that it is a semigroup.
    pub semigroup_label: Option<String>,
    /// In a transcript: the semigroups so far, and whether the text in hand may repeat them.
    pub seen: Option<HashSet<Vec<u64>>>,
    pub is_echo: bool,
    /// The entry before, with the labels that have described it.
    previous: Option<(Vec<u64>, Vec<Option<EntryKind>>)>,
    /// Of the record in hand.
    pub facts: Vec<Field>,
    sink: Sink<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a Options, sink: Sink<'a>) -> Self {
        let (form, kinds, rejects) = Default::default();
        let reading = Reading {
            form,
            columns: None,
            unit: "line",
            kinds,
            entries: 0,
            naturals: 0,
            first_naturals: 0,
            reduced: 0,
            first: None,
            rejects,
            has_fact: vec![false; options.facts.len()],
        };
        let patterns = Patterns::default();
        Self {
            options,
            line: 1,
            reading,
            patterns,
            semigroup_label: None,
            seen: None,
            is_echo: false,
            previous: None,
            facts: vec![Field::Null; options.facts.len()],
            sink,
        }
    }

    /// About the line in hand.
    pub fn doubt(&self, doubt: Doubt) -> Result<()> {
        doubt.admit(self.options)
    }

    /// Takes the cells that the options ask for, from the record that is about to be entered.
    pub fn take_facts(&mut self, names: &[String], entry: &Columns, cell: impl Fn(usize) -> Field) {
        for (index, wanted) in self.options.facts.iter().enumerate() {
            let mut places = facts::places(wanted, names, entry);
            if let Some(place) = places.next() {
                self.reading.has_fact[index] = true;
                self.facts[index] = places.next().map_or_else(
                    || cell(place),
                    |_| facts::unusable("another column has its name"),
                );
            }
        }
    }

    /// Whether `label` is the number of the entry to come, counted from 0 or from 1.
    pub fn numbers_line(&self, label: &str) -> bool {
        label
            .parse()
            .is_ok_and(|number: u64| number.wrapping_sub(self.reading.entries) <= 1)
    }

    /// Whether `semigroup` is the entry before, described in one more way. Then both are one
    /// record.
    fn continues_record(&mut self, semigroup: &Semigroup, kind: EntryKind) -> bool {
        let (generators, kinds) = self.previous.get_or_insert_default();
        let continues = semigroup
            .whole_generators()
            .iter()
            .eq(generators.iter().copied())
            && !kinds.contains(&Some(kind));
        if !continues {
            generators.clear();
            generators.extend(semigroup.whole_generators().iter());
            kinds.clear();
        }
        kinds.push(Some(kind));
        continues
    }

    /// Enters a record's entry. A bad one is noted, so that one refusal can name them all.
    pub fn enter(&mut self, listed: &Listed) -> Result<()> {
        self.enter_described(listed, false)
    }

    /// Enters the entry in a record's `columns`, whose items `cell` gives.
    pub fn enter_record(
        &mut self,
        columns: &Columns,
        cell: &dyn Fn(usize) -> Result<Vec<Item>>,
    ) -> Result<()> {
        self.patterns.rivals.add(self.line, columns, cell);
        self.enter(&Listed::of_record(columns, cell, self.options)?)?;
        self.facts.fill(Field::Null);
        Ok(())
    }

    /// As [`Self::enter`]. A `labelled` list may be one more line of the record before.
    pub fn enter_described(&mut self, listed: &Listed, labelled: bool) -> Result<()> {
        let (stated, semigroup) = (listed.kind(self.options), listed.semigroup(self.options));
        let kind = stated.unwrap_or(EntryKind::Generators);
        if let Ok(semigroup) = &semigroup {
            let is_known = self
                .seen
                .as_mut()
                .is_some_and(|seen| !seen.insert(semigroup.whole_generators().to_vec()));
            if (self.continues_record(semigroup, kind) && labelled) || (is_known && self.is_echo) {
                return Ok(());
            }
        }
        let has_redundant = semigroup
            .as_ref()
            .map_or(true, |it| listed.numbers.len() > it.generators().len());
        if stated.is_none() {
            self.patterns
                .unstated_entry(self.line, &listed.numbers, has_redundant);
        }
        if matches!(listed.declared, Declared::Nothing | Declared::Hint(_)) {
            self.patterns.row(self.line, &listed.numbers);
        }
        let reading = &mut self.reading;
        reading.entries += 1;
        if !reading.kinds.contains(&kind) {
            reading.kinds.push(kind);
        }
        match semigroup {
            Ok(semigroup) => {
                let is_listed =
                    kind == EntryKind::Generators && listed.declared != Declared::Derived;
                reading.reduced += u64::from(is_listed && has_redundant);
                reading.first.get_or_insert_with(|| semigroup.clone());
                return (self.sink)(self.line, semigroup, &self.facts);
            }
            Err(Error::Naturals) => {
                reading.naturals += 1;
                if reading.naturals == 1 {
                    reading.first_naturals = self.line;
                }
            }
            Err(error) => reading.rejects.add(self.line, &error),
        }
        Ok(())
    }

    /// Raises the doubts that only the whole file shows.
    pub fn close(&mut self) -> Result<()> {
        let Reading {
            entries, naturals, ..
        } = self.reading;
        if naturals > 0 && naturals == entries {
            self.line = self.reading.first_naturals;
            refuse!(
                "every entry generates ℕ = ⟨1⟩; if these are lists of gaps, add --input-as gaps"
            );
        }
        for (line, doubt) in self.patterns.doubts(entries) {
            self.line = line;
            self.doubt(doubt)?;
        }
        if let Some((line, names)) = self.patterns.rivals.suspects() {
            self.line = line;
            refuse!(
                "beside the numbered columns, {names} may hold generators too; name the columns that do with --input-column A,B,…"
            );
        }
        Ok(())
    }
}
