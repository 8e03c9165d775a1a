//! Second readings that only a whole file can rule out. One that is left at the end refuses the file.

use super::Kind;
use crate::semigroup::limits::MAX_EMBEDDING_DIM;

/// How many different labels are watched for repeats.
const LABELS: usize = 64;

/// Lists that stand together, as on one line or inside one pair of brackets.
#[derive(Default)]
struct Groups {
    count: u64,
    size: usize,
    first_line: u64,
    is_inner: bool,
    differ: bool,
}

#[derive(Default)]
pub struct Doubts {
    /// Entries of no stated kind, and the line of the first.
    unstated: u64,
    first_line: u64,
    first_number: u64,
    numbering_is_broken: bool,
    is_not_kunz: bool,
    with_repeats: u64,
    /// Whether the top of the file has the word Kunz.
    pub speaks_of_kunz: bool,
    groups: Groups,
    /// Labels of lists, each with the line on which it came again.
    labels: Vec<(String, Option<u64>)>,
}

impl Doubts {
    /// Notes an entry that is taken as generators because nothing says what it is.
    pub fn unstated_entry(&mut self, line: u64, numbers: &[u64]) {
        let first = numbers.first().copied().unwrap_or(u64::MAX);
        if self.unstated == 0 {
            (self.first_line, self.first_number) = (line, first);
        }
        // A header of numbers may come before the row numbered 0.
        if self.unstated == 1 && first == 0 && self.first_number <= 1 {
            (self.unstated, self.first_number) = (0, 0);
        }
        self.numbering_is_broken |= self.first_number > 1 || first != self.first_number + self.unstated;
        self.unstated += 1;
        if !self.is_not_kunz {
            let has_repeat = || (1..numbers.len()).any(|index| numbers[..index].contains(&numbers[index]));
            let is_short = (numbers.len() as u64) < MAX_EMBEDDING_DIM;
            self.with_repeats += u64::from(is_short && has_repeat());
            let is_suspect = self.speaks_of_kunz || self.unstated < 20 || 2 * self.with_repeats > self.unstated;
            self.is_not_kunz = !(is_short && is_suspect && Kind::Kunz.read(numbers).is_ok_and(|found| found.is_some()));
        }
    }

    /// Notes `size` lists that stand together. An inner group lies inside another pair of brackets.
    pub fn group(&mut self, line: u64, size: usize, is_inner: bool) {
        let groups = &mut self.groups;
        if groups.count == 0 {
            (groups.size, groups.first_line) = (size, line);
        }
        groups.count += 1;
        groups.differ |= size != groups.size;
        groups.is_inner |= is_inner;
    }

    /// Notes the label of a list. Names of semigroups do not come again, but names of fields do.
    pub fn label(&mut self, line: u64, label: &str) {
        let has_room = self.labels.len() < LABELS && !label.contains(char::is_numeric);
        match self.labels.iter_mut().find(|known| known.0 == label) {
            Some((_, again)) => *again = again.or(Some(line)),
            None if has_room => self.labels.push((label.to_owned(), None)),
            None => {}
        }
    }

    /// The line and the cause of a doubt that is left after `entries` entries.
    pub fn left(&self, entries: u64) -> Option<(u64, String)> {
        let Groups { count, size, first_line, is_inner, differ } = self.groups;
        let repeated: Vec<_> = self.labels.iter().filter_map(|(label, again)| Some((label, (*again)?))).collect();
        let mostly_repeats = self.unstated > 1 && 2 * self.with_repeats > self.unstated;
        let (line, doubt, flag) = if size > 1 && !differ && (count > 1 || is_inner) && entries == count * size as u64 {
            let doubt = format!("every record holds {size} lists, which may be {size} semigroups or facts about one");
            (first_line, doubt, "--input-column N to take the Nth".to_owned())
        } else if let [(first, _), (second, line), ..] = repeated[..] {
            let doubt = format!(
                "the labels `{first}` and `{second}` both come again, so they may name facts about one semigroup"
            );
            (line, doubt, format!("--input-column {first} to take one"))
        } else if self.unstated > 1 && !self.numbering_is_broken {
            let doubt = "the first number of each entry counts up, so it may number the lines".to_owned();
            (self.first_line, doubt, "--input-column 2- to leave it out".to_owned())
        } else if self.unstated > 0 && !self.is_not_kunz && (self.speaks_of_kunz || mostly_repeats) {
            let doubt = "every entry may be the Kunz coordinates of a semigroup".to_owned();
            (self.first_line, doubt, "--input-as kunz".to_owned())
        } else {
            return None;
        };
        Some((line, format!("{doubt}; add {flag}, or --input-as generators to take all as generators")))
    }
}
