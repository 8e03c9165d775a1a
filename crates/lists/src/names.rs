//! What the name of a column, a key or a function says, and which columns hold an entry.

use crate::doubt::Doubt;
use crate::options::{Declared, EntryKind, Options, positions};
use crate::words::{excerpt, folded};
use nsurvey_math::columns;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::text::joined;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// A list that determines the semigroup.
    Lists(EntryKind),
    /// Something else that is known of a semigroup.
    Invariant,
    /// A phrase that speaks of a list other than the generators.
    Unclear,
    /// Any other name, such as that of one semigroup.
    Name,
}

impl Meaning {
    /// What it says of a list under it.
    pub fn declared(self) -> Declared {
        match self {
            Self::Lists(kind) => Declared::Hint(kind),
            _ => Declared::Nothing,
        }
    }
}

const GENERATORS: &str = "generators generator gens gen mingen mingens minimalgenerators \
     minimalgens mingenerators msg generatingset minimalgeneratingset minimalgeneratingsystem \
     generatedby";
/// Invariants that are lists, and so could pass for generators.
const OTHER_LISTS: &str = "pf pseudofrobenius pseudofrobeniusnumbers betti bettielements \
     specialgaps fundamentalgaps holes delta deltaset factorizations lengths lengthset \
     minimalpresentation hilbertfunction";
const OTHER_VALUES: &str = "frobenius frob frobeniusnumber genus conductor multiplicity \
     embeddingdim embeddingdimension edim type cmtype depth symmetric wilf wilfnumber \
     eliahounumber catenarydegree maxgenerator generatorsum count id index";
/// Stems of numbered columns that hold generators, and of those that a program names when no one
/// has.
const GENERATOR_STEMS: &str = "n g a gen gens generator generators";
const DEFAULT_STEMS: [&str; 4] = ["", "v", "col", "column"];

/// How many columns beside the numbered ones are looked at.
const MOST_RIVALS: usize = 24;

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

fn meaning_of_word(word: &str) -> Meaning {
    match word.trim_end_matches("ofnumericalsemigroup") {
        word if is_among(word, GENERATORS) => Meaning::Lists(EntryKind::Generators),
        "gaps" | "gapset" => Meaning::Lists(EntryKind::Gaps),
        "smallelements" | "small" | "smalls" => Meaning::Lists(EntryKind::SmallElements),
        "apery" | "ap" | "aperyset" | "aperysets" | "aperylist" => Meaning::Lists(EntryKind::Apery),
        "kunz" | "kunzcoordinates" | "kunzcoords" | "kunzvector" | "kunztuple" => {
            Meaning::Lists(EntryKind::Kunz)
        }
        word if is_among(word, OTHER_LISTS) || is_among(word, OTHER_VALUES) => Meaning::Invariant,
        _ => Meaning::Name,
    }
}

pub fn meaning(name: &str) -> Meaning {
    // `PF(S)` means what `PF` does.
    let name = name
        .strip_suffix(')')
        .and_then(|call| call.split_once('('))
        .map_or(name, |(function, arguments)| {
            if function.contains(' ') || arguments.contains('(') {
                name
            } else {
                function
            }
        });
    let whole = meaning_of_word(&folded(name));
    let speaks_of_other_list = |word: &str| {
        let word = folded(word);
        let is_other_kind =
            matches!(meaning_of_word(&word), Meaning::Lists(kind) if kind != EntryKind::Generators);
        (is_other_kind && !word.starts_with("small"))
            || is_among(&word, OTHER_LISTS)
            || word == "elements"
    };
    if whole == Meaning::Name && name.split([' ', '_']).any(speaks_of_other_list) {
        Meaning::Unclear
    } else {
        whole
    }
}

/// Whether `label` says that its list describes a semigroup.
pub fn says_semigroup(label: &str) -> bool {
    matches!(meaning(label), Meaning::Lists(_))
        || is_among(&folded(label), "s semigroup numericalsemigroup")
}

/// The doubt about a list beside semigroups that is not written as one.
pub fn may_be_fact(label: &str) -> Doubt {
    Doubt::of_entry(format!(
        "`{}` may name a fact about a semigroup, and not its generators; if it does, put # before it",
        excerpt(label)
    ))
}

/// The doubt about a row whose `name` says that it sums up the others.
pub fn total(name: &str) -> Option<Doubt> {
    const TOTALS: &str = "total totals grandtotal subtotal sum sums mean average avg median";
    let is_total =
        name.len() < 20 && name.starts_with(char::is_alphabetic) && is_among(&folded(name), TOTALS);
    is_total.then(|| {
        Doubt::of_entry(format!(
            "`{name}` may name a row of totals, which is no semigroup; take it out"
        ))
    })
}

/// Whether `name` speaks of something that has generators and is no numerical semigroup.
pub fn speaks_of_other_structure(name: &str) -> bool {
    let name = name.to_lowercase();
    ["ideal", "affinesemigroup", "goodsemigroup", "module"]
        .iter()
        .any(|word| name.contains(word))
}

/// `n` and 2, for `n_2`.
pub fn stem_and_number(name: &str) -> Option<(String, u64)> {
    let name = folded(name);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem.to_owned(), name[stem.len()..].parse().ok()?))
}

/// Whether a word is one that heads a column, rather than one of a sentence.
pub fn is_column_name(name: &str) -> bool {
    let stem = stem_and_number(name).map_or_else(|| folded(name), |(stem, _)| stem);
    stem.chars().count() == 1 || stem == "name" || meaning_of_word(&stem) != Meaning::Name
}

/// The columns that hold an entry: one with a list, or several with one number each.
#[derive(Debug, Clone)]
pub struct Columns {
    pub wanted: Vec<usize>,
    pub declared: Declared,
    /// A column that may hold one more generator, unless it repeats the least.
    pub multiplicity: Option<usize>,
    /// Beside numbered columns: those that are not surely something else, with their names.
    pub rivals: Vec<(usize, String)>,
}

impl Columns {
    pub fn new(wanted: Vec<usize>, declared: Declared) -> Self {
        Self {
            wanted,
            declared,
            multiplicity: None,
            rivals: Vec::new(),
        }
    }

    pub fn in_words(&self, names: &[String]) -> String {
        let name = |&column: &usize| match names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("`{}`", excerpt(name)),
            None => (column + 1).to_string(),
        };
        format!(
            "column{} {}",
            if self.wanted.len() == 1 { "" } else { "s" },
            joined(self.wanted.iter().map(name), ", ")
        )
    }
}

pub fn unclear(names: &[String]) -> Error {
    let named = names
        .iter()
        .filter(|name| !name.is_empty())
        .take(40)
        .map(|name| format!("`{}`", excerpt(name)));
    Error::Input(format!(
        "it is unclear which of the columns {} hold the generators; name them with --input-column \
         A,B,…",
        joined(named, ", ")
    ))
}

/// The columns that `--input-column` asks for, if all are there. A name comes before a position.
pub fn asked(names: &[String], options: &Options) -> Option<Columns> {
    let mut wanted = Vec::new();
    for text in options.columns.iter().map(|text| text.trim()) {
        let matching = |test: &dyn Fn(&str) -> bool| {
            Some(
                (0..names.len())
                    .filter(|&column| test(&names[column]))
                    .collect::<Vec<_>>(),
            )
            .filter(|found| !found.is_empty())
        };
        let loosely =
            || matching(&|name| text.contains(char::is_alphabetic) && folded(name) == folded(text));
        let by_position = || positions(text, names.len()).map(Vec::from_iter);
        wanted.extend(
            matching(&|name| name == text)
                .or_else(loosely)
                .or_else(by_position)?,
        );
    }
    let declared = match wanted[..] {
        [column] => meaning(&names[column]).declared(),
        _ => Declared::Nothing,
    };
    Some(Columns::new(wanted, declared))
}

/// The columns named for `kind`. Several must have one name, and then hold one number each.
fn named(names: &[String], kind: EntryKind) -> Result<Option<Columns>> {
    let wanted: Vec<usize> = (0..names.len())
        .filter(|&column| meaning(&names[column]) == Meaning::Lists(kind))
        .collect();
    if wanted
        .iter()
        .any(|&column| folded(&names[column]) != folded(&names[wanted[0]]))
    {
        return Err(unclear(names));
    }
    Ok((!wanted.is_empty()).then(|| Columns::new(wanted, Declared::Hint(kind))))
}

/// Columns such as n1, n2, n3, in the order of their numbers, which must start at 0 or 1 and have
/// no hole.
fn numbered(names: &[String], options: &Options) -> Result<Option<Columns>> {
    let mut by_stem = std::collections::BTreeMap::<String, Vec<(u64, usize)>>::new();
    for (column, name) in names.iter().enumerate() {
        let Some((stem, number)) = stem_and_number(name) else {
            continue;
        };
        let is_other_kind = options
            .kind
            .is_some_and(|kind| kind != EntryKind::Generators);
        if is_other_kind
            || is_among(&stem, GENERATOR_STEMS)
            || DEFAULT_STEMS.contains(&stem.as_str())
        {
            by_stem.entry(stem).or_default().push((number, column));
        }
    }
    by_stem.retain(|stem, columns| columns.len() > 1 || stem.is_empty());
    let Some((stem, mut columns)) = by_stem.pop_first() else {
        return Ok(None);
    };
    columns.sort_unstable();
    let is_whole_run =
        columns[0].0 <= 1 && columns.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0);
    if stem.is_empty() && !is_whole_run {
        return Ok(None);
    }
    if !by_stem.is_empty() || !is_whole_run {
        return Err(unclear(names));
    }
    let declared = if is_among(&stem, GENERATOR_STEMS) {
        Declared::Hint(EntryKind::Generators)
    } else {
        Declared::Nothing
    };
    let multiplicity = names
        .iter()
        .position(|name| is_among(&folded(name), "m mult multiplicity"));
    let multiplicity = multiplicity.filter(|_| {
        options
            .kind
            .is_none_or(|kind| kind == EntryKind::Generators)
    });
    let wanted = Vec::from_iter(columns.into_iter().map(|(_, column)| column));
    let is_rival = |(column, name): &(usize, String)| {
        let is_index = is_among(
            &folded(name),
            " no nr num number line row name label unnamed0",
        );
        !wanted.contains(column)
            && !is_index
            && meaning(name) == Meaning::Name
            && !columns::is_name(name)
            && !options.facts.iter().any(|it| it.eq_ignore_ascii_case(name))
    };
    let rivals = names
        .iter()
        .cloned()
        .enumerate()
        .filter(is_rival)
        .take(MOST_RIVALS)
        .collect();
    Ok(Some(Columns {
        wanted,
        declared,
        multiplicity,
        rivals,
    }))
}

/// Whether `name` is one of the letters that usually stand for a fact, such as F, g or e.
pub fn is_letter_of_fact(name: &str) -> bool {
    is_among(&folded(name), "f g e m t c k n")
}

/// The columns whose names say that they hold an entry, if there are any.
pub fn recognised(names: &[String], options: &Options) -> Result<Option<Columns>> {
    for kind in options.kind.into_iter().chain([EntryKind::Generators]) {
        if let Some(columns) = named(names, kind)? {
            return Ok(Some(columns));
        }
    }
    if let Some(columns) = numbered(names, options)? {
        return Ok(Some(columns));
    }
    if let Some(column) = names
        .iter()
        .position(|name| is_among(&folded(name), "semigroup numericalsemigroup"))
    {
        return Ok(Some(Columns::new(vec![column], Declared::Nothing)));
    }
    let others = [
        EntryKind::Gaps,
        EntryKind::SmallElements,
        EntryKind::Apery,
        EntryKind::Kunz,
    ];
    others
        .into_iter()
        .find_map(|kind| named(names, kind).transpose())
        .transpose()
}

/// The columns of a table that hold an entry: those asked for, or else those that their names point
/// to.
pub fn chosen(names: &[String], options: &Options) -> Result<Option<Columns>> {
    if options.columns.is_empty() {
        return recognised(names, options);
    }
    match asked(names, options) {
        None => {
            refuse!(
                "--input-column {} is not among the columns: {}",
                options.columns.join(","),
                excerpt_all(names)
            )
        }
        found => Ok(found),
    }
}

fn excerpt_all(names: &[String]) -> String {
    joined(names.iter().take(40).map(|name| excerpt(name)), ", ")
}
