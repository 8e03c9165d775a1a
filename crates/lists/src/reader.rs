//! The account of a list: every entry passes through here, and so does every line that is none.

use std::collections::HashSet;

use super::doubt::{Doubt, Handling};
use super::item::Item;
use super::names::Columns;
use super::patterns::Patterns;
use super::{Declared, EntryKind, Listed, Options};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::text::{counted, grouped, joined, ranges};
use nsurvey_math::value::Field;

/// Receives each semigroup, with the line on which its entry starts and with its [`Options::facts`].
pub type Sink<'a> = &'a mut dyn FnMut(u64, Semigroup, &[Field]) -> Result<()>;

/// How many warnings, and how many bad entries, are spelt out.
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
    naturals: u64,
    /// How many entries lost a redundant generator.
    reduced: u64,
    first: Option<Semigroup>,
    /// Each with the first lines that it is about.
    warnings: Vec<(String, Vec<usize>)>,
    unspoken_warnings: u64,
    pub rejects: Rejects,
    /// Whether some record had a column for each of the [`Options::facts`].
    pub has_fact: Vec<bool>,
}

impl Reading {
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let more = (self.unspoken_warnings > 0).then(|| {
            format!(
                "and {} like these",
                counted(self.unspoken_warnings, "more warning")
            )
        });
        let placed = |(warning, lines): &(String, Vec<usize>)| {
            let (plural, rest) = (
                if lines.len() > 1 { "s" } else { "" },
                lines.get(SPELT_OUT).map_or("", |_| ",…"),
            );
            format!(
                "{}{plural} {}{rest}: {warning}",
                self.unit,
                ranges(&lines[..lines.len().min(SPELT_OUT)])
            )
        };
        self.warnings.iter().map(placed).chain(more)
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
    first_naturals: u64,
    /// Of the record in hand.
    pub facts: Vec<Field>,
    sink: Sink<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a Options, sink: Sink<'a>) -> Self {
        let (form, kinds, warnings, rejects) = Default::default();
        let reading = Reading {
            form,
            columns: None,
            unit: "line",
            kinds,
            entries: 0,
            naturals: 0,
            reduced: 0,
            first: None,
            warnings,
            unspoken_warnings: 0,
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
            first_naturals: 0,
            facts: vec![Field::Null; options.facts.len()],
            sink,
        }
    }

    /// Follows the rule for a doubt about the line in hand.
    pub fn doubt(&mut self, doubt: Doubt) -> Result<()> {
        match doubt.handling(self.options) {
            Handling::Read => {}
            Handling::Warn => self.warn(doubt.to_string()),
            Handling::Refuse => return Err(doubt.refusal()),
        }
        Ok(())
    }

    fn warn(&mut self, warning: String) {
        let (reading, line) = (&mut self.reading, self.line as usize);
        let has_room = reading.warnings.len() < SPELT_OUT;
        match reading
            .warnings
            .iter_mut()
            .find(|(known, _)| *known == warning)
        {
            Some((_, lines)) if lines.len() > SPELT_OUT || lines.contains(&line) => {}
            Some((_, lines)) => lines.push(line),
            None if has_room => reading.warnings.push((warning, vec![line])),
            None => reading.unspoken_warnings += 1,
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
                    self.first_naturals = self.line;
                }
                self.warn("skipping ℕ = ⟨1⟩, which has no finite χ numerator".into());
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
            self.line = self.first_naturals;
            refuse!(
                "every entry generates ℕ = ⟨1⟩; if these are lists of gaps, add --input-as gaps"
            );
        }
        for (line, doubt) in self.patterns.doubts(entries) {
            self.line = line;
            self.doubt(doubt)?;
        }
        Ok(())
    }
}
