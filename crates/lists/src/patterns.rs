//! Second readings that only a whole file can show or rule out, such as a first column that numbers
//! the lines.

use crate::doubt::Doubt;
use crate::listed::generates_semigroup;
use crate::names::{may_be_fact, says_semigroup};
use crate::options::EntryKind;
use crate::rivals::Rivals;
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::semigroup::limits::MAX_EMBEDDING_DIM;

/// How many different labels are watched for repeats, and how many columns for empty cells.
const WATCHED: usize = 64;
/// How many entries are searched for a fact at one of their ends.
const SEARCHED: u64 = 20;

const TAKE_ALL: &str = "take all as generators";

/// Lists that stand together, as on one line or inside one pair of brackets.
#[derive(Default)]
struct Groups {
    count: u64,
    size: usize,
    first_line: u64,
    is_inner: bool,
    differ: bool,
}

/// What the first numbers of the entries look like.
#[derive(Default)]
struct Numbering {
    entries: u64,
    first: u64,
    latest: u64,
    does_not_rise: bool,
    skips: bool,
    /// How many entries are a semigroup without their first number.
    with_rest: u64,
    /// How many of those have a first number that is not their least, or else a redundant
    /// generator.
    not_least: u64,
    redundant: u64,
    has_unsorted_rest: bool,
}

impl Numbering {
    fn add(&mut self, numbers: &[u64], has_redundant: bool) {
        let [first, rest @ ..] = numbers else {
            return self.does_not_rise = true;
        };
        // A header of numbers may come before the row numbered 0.
        if self.entries == 0 || (self.entries == 1 && *first == 0 && self.first <= 1) {
            *self = Self {
                first: *first,
                ..Self::default()
            };
        } else {
            self.does_not_rise |= *first <= self.latest;
            self.skips |= first.wrapping_sub(self.latest) != 1;
        }
        // A number alone numbers nothing. GAP's list of the first semigroups starts with [ 1 ].
        self.does_not_rise |= rest.is_empty();
        (self.entries, self.latest) = (self.entries + 1, *first);
        if !self.does_not_rise && generates_semigroup(rest) {
            self.with_rest += 1;
            self.not_least += u64::from(rest.iter().any(|n| n <= first));
            self.redundant += u64::from(has_redundant);
            self.has_unsorted_rest |= !rest.is_sorted();
        }
    }

    fn doubt(&self) -> Option<Doubt> {
        if self.entries < 2 || self.does_not_rise {
            return None;
        }
        let is_most = |count: u64| 2 * count > self.entries;
        let from_start = self.first <= 1 && !self.skips && is_most(self.with_rest);
        let is_suspect = if self.skips {
            (self.not_least > 0 && !self.has_unsorted_rest)
                || (self.entries > 2 && is_most(self.redundant))
        } else {
            self.not_least + self.redundant > 0
        };
        let other = "the first number of each entry counts up, so it may number the lines; add --input-column 2- to leave it out";
        (from_start || is_suspect).then(|| Doubt::of_meaning(other, TAKE_ALL))
    }
}

/// The name of a fact about some generators, and its value if they have one.
type Fact = (&'static str, fn(&[u64]) -> Option<i64>);

const FACTS: [Fact; 3] = [
    ("Frobenius number", |others| {
        Some(Semigroup::new(others.iter().copied()).ok()?.frobenius())
    }),
    ("genus", |others| {
        Some(Semigroup::new(others.iter().copied()).ok()?.genus())
    }),
    ("count", |others| {
        generates_semigroup(others).then_some(others.len() as i64)
    }),
];

/// What the entries look like as the rows of a table.
#[derive(Default)]
struct NumberRows {
    count: u64,
    first: Vec<u64>,
    /// The length of the second row, and whether a later one has another.
    width: usize,
    is_ragged: bool,
    /// The sum of each column so far.
    sums: Vec<u64>,
    /// The line of the latest row, if that is the sum of those before it.
    total_line: Option<u64>,
    /// How many rows were searched, and for each of [`FACTS`], how many have it first and how many last.
    searched: u64,
    with_fact: [[u64; 2]; FACTS.len()],
    /// How many end in a Frobenius number that is far from the others. One that is near them is often
    /// a generator, as the tree of semigroups shows.
    telling: u64,
}

impl NumberRows {
    fn add(&mut self, line: u64, numbers: &[u64]) {
        match self.count {
            0 => self.first = numbers.to_vec(),
            1 => self.width = numbers.len(),
            _ => self.is_ragged |= numbers.len() != self.width,
        }
        self.total_line = (self.count > 1 && numbers == self.sums).then_some(line);
        self.sums.resize(self.sums.len().max(numbers.len()), 0);
        self.sums
            .iter_mut()
            .zip(numbers)
            .for_each(|(sum, &n)| *sum = sum.saturating_add(n));
        self.count += 1;
    }

    /// An arithmetic progression says nothing: 3, 5, 7 and 4, 5, 6, 7 end in the Frobenius number of
    /// their other terms.
    fn look_for_facts(&mut self, numbers: &[u64]) {
        let is_progression = numbers
            .windows(3)
            .all(|it| it[2].checked_sub(it[1]) == it[1].checked_sub(it[0]));
        // Many semigroups in a row may end so by chance, and then a later one tells.
        let may_be_chance = self.with_fact[0][1] == self.searched && self.telling == 0;
        if (self.searched >= SEARCHED && !may_be_chance) || (is_progression && numbers.is_sorted())
        {
            return;
        }
        self.searched += 1;
        let ended_so = self.with_fact[0][1];
        for ((_, value), counts) in FACTS.iter().zip(&mut self.with_fact) {
            for (count, split) in counts
                .iter_mut()
                .zip([numbers.split_first(), numbers.split_last()])
            {
                *count += u64::from(
                    split.is_some_and(|(&end, others)| value(others) == Some(end as i64)),
                );
            }
        }
        if let [_, _, .., largest, last] = *numbers {
            let is_far = last < largest || last / 2 >= largest;
            self.telling += u64::from(is_far && self.with_fact[0][1] > ended_so);
        }
    }

    /// A table of Frobenius numbers may be there to be checked, so most rows are enough for that.
    fn fact_at_end(&self) -> Option<Doubt> {
        let is_in_all = |count: u64| count == self.searched && (count > 1 || self.telling > 0);
        let mut has_fact = self.with_fact.map(|counts| counts.map(is_in_all));
        has_fact[0][1] |=
            2 * self.with_fact[0][1] > self.searched.max(2) && 4 * self.telling > self.searched;
        let mut facts = FACTS.iter().zip(has_fact);
        let (&(fact, _), [is_first, _]) = facts.find(|(_, ends)| ends.contains(&true))?;
        let (end, others) = match is_first {
            true => ("first", "2-".to_owned()),
            false => ("last", format!("1-{}", self.first.len().saturating_sub(1))),
        };
        let other = format!(
            "the {end} number of an entry is the {fact} of the others, so it may be no generator; add --input-column {others} to leave it out"
        );
        Some(Doubt::of_meaning(other, TAKE_ALL))
    }

    fn starts_with_size(&self) -> bool {
        let size = [self.count.saturating_sub(1), self.width as u64];
        !self.is_ragged
            && self.width > 2
            && (self.first == size || self.first == [size[1], size[0]])
    }
}

#[derive(Default)]
pub struct Patterns {
    /// Entries of no stated kind, and the line of the first.
    unstated: u64,
    first_line: u64,
    numbering: Numbering,
    rows: NumberRows,
    is_not_kunz: bool,
    with_repeats: u64,
    /// Whether the top of the file has the word Kunz.
    pub speaks_of_kunz: bool,
    groups: Groups,
    /// Labels of lists, each with the line on which it came again.
    labels: Vec<(String, Option<u64>)>,
    /// Whether some label says that its list is a semigroup, and the first that is any other word.
    pub has_stating_label: bool,
    other_label: Option<(u64, String)>,
    pub rivals: Rivals,
    /// For each column of plain rows: whether it has held a number, and the first line on which it
    /// was empty before one.
    cells: Vec<(bool, Option<u64>)>,
}

impl Patterns {
    /// Notes an entry that may be a row of a table.
    pub fn row(&mut self, line: u64, numbers: &[u64]) {
        self.rows.add(line, numbers);
    }

    /// Notes an entry that is taken as generators because nothing says what it is.
    pub fn unstated_entry(&mut self, line: u64, numbers: &[u64], has_redundant: bool) {
        if self.unstated == 0 {
            self.first_line = line;
        }
        self.unstated += 1;
        self.numbering.add(numbers, has_redundant);
        self.rows.look_for_facts(numbers);
        if !self.is_not_kunz {
            let has_repeat =
                || (1..numbers.len()).any(|index| numbers[..index].contains(&numbers[index]));
            let is_short = (numbers.len() as u64) < MAX_EMBEDDING_DIM;
            self.with_repeats += u64::from(is_short && has_repeat());
            let is_suspect =
                self.speaks_of_kunz || self.unstated < 20 || 2 * self.with_repeats > self.unstated;
            self.is_not_kunz = !(is_short
                && is_suspect
                && EntryKind::Kunz
                    .read(numbers)
                    .is_ok_and(|found| found.is_some()));
        }
    }

    /// Notes which cells of the `text` of a line are empty, if it is a plain row.
    pub fn cells(&mut self, line: u64, text: &str) {
        let delimiter = ['\t', ';', ','].into_iter().find(|&it| text.contains(it));
        let Some(delimiter) = delimiter.filter(|_| !text.contains(['[', '{', '(', '<', '⟨', '"']))
        else {
            return;
        };
        let row = text.trim_end_matches(|c: char| c == delimiter || c.is_whitespace());
        for (place, cell) in row
            .split(delimiter)
            .map(str::trim)
            .enumerate()
            .take(WATCHED)
        {
            self.cells
                .resize(self.cells.len().max(place + 1), (false, None));
            let (has_number, first_empty) = &mut self.cells[place];
            *has_number |= cell.parse::<f64>().is_ok();
            *first_empty = first_empty.or(cell.is_empty().then_some(line));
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
        let is_name_of_one =
            label.chars().count() == 1 || label.contains(char::is_numeric) || says_semigroup(label);
        if self.other_label.is_none() && !is_name_of_one {
            self.other_label = Some((line, label.to_owned()));
        }
        let has_room = self.labels.len() < WATCHED && !label.contains(char::is_numeric);
        match self.labels.iter_mut().find(|known| known.0 == label) {
            Some((_, again)) => *again = again.or(Some(line)),
            None if has_room => self.labels.push((label.to_owned(), None)),
            None => {}
        }
    }

    /// The doubts that are left after `entries` entries, each with its line.
    pub fn doubts(&self, entries: u64) -> Vec<(u64, Doubt)> {
        let mut doubts = Vec::new();
        let Groups {
            count,
            size,
            first_line,
            is_inner,
            differ,
        } = self.groups;
        if size > 1 && !differ && (count > 1 || is_inner) && entries == count * size as u64 {
            let other = format!(
                "every record holds {size} lists, which may be {size} semigroups or facts about one; add --input-column N to take the Nth"
            );
            doubts.push((first_line, Doubt::of_meaning(other, TAKE_ALL)));
        }
        let mut repeated = self
            .labels
            .iter()
            .filter_map(|(label, again)| Some((label.clone(), (*again)?)));
        if let Some(((first, _), (second, line))) = repeated.next().zip(repeated.next()) {
            let other = format!(
                "the labels `{first}` and `{second}` both come again, so they may name facts about one semigroup; add --input-column {first} to take one"
            );
            doubts.push((line, Doubt::of_meaning(other, TAKE_ALL)));
        }
        if let Some((line, label)) = self.other_label.clone().filter(|_| self.has_stating_label) {
            doubts.push((line, may_be_fact(&label)));
        }
        let mostly_repeats = self.unstated > 1 && 2 * self.with_repeats > self.unstated;
        let may_be_kunz =
            self.unstated > 0 && !self.is_not_kunz && (self.speaks_of_kunz || mostly_repeats);
        let of_all_entries = [
            self.numbering.doubt(),
            may_be_kunz.then(|| Doubt::of_meaning("every entry may be the Kunz coordinates of a semigroup; add --input-as kunz", TAKE_ALL)),
            self.rows.fact_at_end(),
            (self.unstated == entries && self.rows.starts_with_size())
                .then(|| Doubt::of_entry("these two numbers may be the size of the matrix below them; if they are, put # before them")),
        ];
        doubts.extend(
            of_all_entries
                .into_iter()
                .flatten()
                .map(|doubt| (self.first_line, doubt)),
        );
        let holes = self
            .cells
            .iter()
            .filter_map(|&(has_number, empty)| empty.filter(|_| has_number));
        let other = "a cell is empty where other rows have a number, so a generator may be missing; if one is, fill it in";
        doubts.extend(holes.map(|line| {
            (
                line,
                Doubt::of_layout(other, "take the numbers that are there"),
            )
        }));
        let other = "this entry is the sum of those before it, so it may be a row of totals; if it is, take it out";
        doubts.extend(
            self.rows
                .total_line
                .map(|line| (line, Doubt::of_entry(other))),
        );
        doubts
    }
}
