//! What the user has settled about a list, and what a file says of its own entries.

use std::ops::Range;

use nsurvey_math::semigroup::{Semigroup, descriptions};
use nsurvey_math::support::error::{Result, refuse};

/// What the numbers of an entry are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    Generators,
    Gaps,
    SmallElements,
    Apery,
    Kunz,
}

impl EntryKind {
    pub const ALL: [Self; 5] = [
        Self::Generators,
        Self::Gaps,
        Self::SmallElements,
        Self::Apery,
        Self::Kunz,
    ];

    /// What `--input-as` takes for it.
    pub fn flag_value(self) -> &'static str {
        match self {
            Self::Generators => "generators",
            Self::Gaps => "gaps",
            Self::SmallElements => "small-elements",
            Self::Apery => "apery",
            Self::Kunz => "kunz",
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Generators => "generators",
            Self::Gaps => "gaps",
            Self::SmallElements => "small elements",
            Self::Apery => "Apéry set",
            Self::Kunz => "Kunz coordinates",
        }
    }

    /// The semigroup that `numbers` describe in this way, if they describe one.
    pub fn read(self, numbers: &[u64]) -> Result<Option<Semigroup>> {
        match self {
            Self::Generators if numbers.is_empty() => refuse!("there are no generators"),
            Self::Generators => Semigroup::of_any_size(numbers).map(Some),
            Self::Gaps => descriptions::from_gaps(numbers),
            Self::SmallElements => descriptions::from_small_elements(numbers),
            Self::Apery => descriptions::from_apery_set(numbers),
            Self::Kunz => descriptions::from_kunz_coordinates(numbers),
        }
    }
}

/// What a file says that a list is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    Nothing,
    /// By a column's name or by brackets, which `--input-as` overrules.
    Hint(EntryKind),
    /// By a constructor, an arrow or a label.
    Surely(EntryKind),
    /// Generators that were worked out from a constructor's arguments.
    Derived,
}

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub kind: Option<EntryKind>,
    /// Names, keys or positions.
    pub columns: Vec<String>,
    /// Whether a comma or a blank before three digits lies inside a number.
    pub thousands: Option<bool>,
    /// The worksheet of a workbook, and whether what a workbook hides is read.
    pub sheet: Option<String>,
    pub hidden: Option<bool>,
    /// The other columns of a table whose cells are wanted with each entry.
    pub facts: Vec<String>,
    /// Whether two or three generators may pass 31 bits, as in [`Semigroup::of_any_size`].
    pub takes_any_size: bool,
}

impl Options {
    /// The flags that say this.
    pub fn flags(&self) -> Vec<String> {
        let answer = |yes: bool| if yes { "yes" } else { "no" };
        let columns = self.columns.iter().map(|it| ("column", Some(it.as_str())));
        let others = [
            ("thousands", self.thousands.map(answer)),
            ("sheet", self.sheet.as_deref()),
            ("hidden", self.hidden.map(answer)),
        ];
        let all = [("as", self.kind.map(EntryKind::flag_value))]
            .into_iter()
            .chain(columns)
            .chain(others);
        all.filter_map(|(name, value)| Some(format!("--input-{name}={}", value?)))
            .collect()
    }

    /// Whether `--input-column` gives positions only.
    pub fn has_positions(&self) -> bool {
        let is_position = |text: &String| positions(text.trim(), usize::MAX).is_some();
        !self.columns.is_empty() && self.columns.iter().all(is_position)
    }
}

/// The indices, out of `count`, that a position such as `2`, `2-4` or `2-` stands for.
pub fn positions(text: &str, count: usize) -> Option<Range<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let last = if last.is_empty() {
        count
    } else {
        last.parse().ok()?
    };
    Some(first.parse::<usize>().ok()?.checked_sub(1)?..last)
        .filter(|range| !range.is_empty() && last <= count)
}
