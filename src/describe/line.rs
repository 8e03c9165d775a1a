//! One line of a page, as text.

use nsurvey_math::support::text::grouped;

/// The most items of a list, or terms of a polynomial, in text and in LaTeX.
const SHOWN: usize = 60;
/// The width of a brief page. A list there takes at most one line, and a polynomial two.
pub const WIDTH: usize = 100;

#[derive(Clone, Copy)]
pub enum Joined {
    List,
    Sum,
}

/// A list or a polynomial. If it is long, only its first items and its last are kept.
pub struct Items {
    pub label: String,
    joined: Joined,
    kept: Vec<String>,
    count: usize,
}

impl Items {
    pub fn new<T>(label: &str, joined: Joined, items: &[T], spell: impl Fn(&T) -> String) -> Self {
        let first = items.iter().take(items.len().min(SHOWN).saturating_sub(1));
        Self {
            label: label.into(),
            joined,
            kept: first.chain(items.last()).map(spell).collect(),
            count: items.len(),
        }
    }

    /// At most `most` items, the last among them.
    fn first(&self, most: usize) -> String {
        let mut shown: Vec<&str> = self.kept.iter().map(String::as_str).collect();
        if self.count > most {
            shown.splice(most - 1..shown.len() - 1, ["…"]);
        }
        match self.joined {
            Joined::List => shown.join(", "),
            Joined::Sum if shown.is_empty() => "0".into(),
            Joined::Sum => shown.join(" + ").replace("+ -", "- "),
        }
    }

    pub fn value(&self) -> String {
        self.first(SHOWN)
    }

    pub fn remark(&self) -> String {
        let noun = if matches!(self.joined, Joined::Sum) {
            "terms"
        } else {
            "items"
        };
        let count = grouped(self.count as u64);
        if self.count > SHOWN {
            format!("(shortened: {SHOWN} of {count} {noun}; --format json gives all)")
        } else {
            String::new()
        }
    }

    fn brief(&self) -> String {
        let room = if matches!(self.joined, Joined::Sum) {
            2 * WIDTH
        } else {
            WIDTH
        };
        let line = |most| format!("  {}: {}\n", self.label, self.first(most));
        (3..=SHOWN)
            .rev()
            .map(line)
            .find(|line| line.chars().count() <= room)
            .unwrap_or_else(|| line(2))
    }
}

pub enum Line {
    Heading(String),
    Note(String),
    Fact { label: String, value: String },
    Formula { label: String, formula: String },
    Items(Items),
}

impl Line {
    pub fn text(&self) -> String {
        match self {
            Self::Heading(heading) => format!("\n{heading}\n"),
            Self::Note(note) if note.is_empty() => "\n".into(),
            Self::Note(note) => format!("  {note}\n"),
            Self::Fact { label, value }
            | Self::Formula {
                label,
                formula: value,
            } => format!("  {label}: {value}\n"),
            Self::Items(items) => {
                format!("  {}: {} {}", items.label, items.value(), items.remark())
                    .trim_end()
                    .to_owned()
                    + "\n"
            }
        }
    }

    pub fn brief(&self) -> String {
        if let Self::Items(items) = self {
            items.brief()
        } else {
            self.text()
        }
    }
}
