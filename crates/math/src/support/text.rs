//! Numbers and names as people read them.

use std::fmt::{Display, Write};

/// `6,9,20`, with any separator.
pub fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let mut text = String::new();
    for (place, item) in items.into_iter().enumerate() {
        text.push_str(if place == 0 { "" } else { separator });
        // Writing to memory cannot fail.
        let _ = write!(text, "{item}");
    }
    text
}

/// A paragraph in lines of at most 100 characters, as far as its words allow.
pub fn wrapped(paragraph: &str) -> String {
    let options = textwrap::Options::new(100).break_words(false);
    textwrap::fill(
        paragraph,
        options.word_splitter(textwrap::WordSplitter::NoHyphenation),
    )
}

/// `1,234,567`.
pub fn grouped(number: impl Into<i128>) -> String {
    let number: i128 = number.into();
    let digits = number.unsigned_abs().to_string();
    let groups = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy);
    format!(
        "{}{}",
        if number < 0 { "-" } else { "" },
        joined(groups, ",")
    )
}

/// `1 part`, `2 parts`.
pub fn counted(number: impl Into<i128>, noun: &str) -> String {
    let number = number.into();
    format!(
        "{} {noun}{}",
        grouped(number),
        if number == 1 { "" } else { "s" }
    )
}

/// `part`/`whole` to two places, rounded half up.
pub fn quotient(part: i128, whole: i128) -> String {
    let hundredths = (200 * part + whole) / (2 * whole.max(1));
    format!("{}.{:02}", grouped(hundredths / 100), hundredths % 100)
}

/// A percentage. Only none reads as 0% and only all as 100%.
pub fn share(part: i128, whole: i128) -> String {
    match quotient(100 * part, whole).as_str() {
        _ if part == 0 => "0%".into(),
        _ if part == whole => "100%".into(),
        "0.00" => "<0.01%".into(),
        "100.00" => ">99.99%".into(),
        digits => format!("{digits}%"),
    }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..100.0 => format!("{:.1} s", seconds.max(0.1)),
        ..6000.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        _ => format!("{:.1} days", seconds / 86_400.0),
    }
}

/// `1-3,7`, from ascending numbers. Slurm reads this form too.
pub fn ranges(numbers: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => joined(run, ""),
    };
    joined(numbers.chunk_by(|a, b| a + 1 == *b).map(run), ",")
}

/// `a`, `a or b`, `a, b or c`.
pub fn alternatives(words: &[&str]) -> String {
    match words {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// Whether `typed` is `name` with a slip of the fingers. Each word may have one wrong letter, and a
/// long word two. So `min_generator` is no slip for `max_generator`.
fn is_slip(typed: &str, name: &str) -> bool {
    let is_near = |typed: &str, word: &str| {
        let allowed = match word.len() {
            ..3 => 0,
            3..8 => 1,
            _ => 2,
        };
        // Letters in front make another word, as in `asymmetric`.
        let is_prefixed = typed.len() > word.len() && typed.ends_with(word);
        !is_prefixed && strsim::damerau_levenshtein(typed, word) <= allowed
    };
    let words = |text: &str| Vec::from_iter(text.split(['_', '-']).map(String::from));
    let (typed, name) = (words(typed), words(name));
    typed.concat() == name.concat()
        || (typed.len() == name.len() && typed.iter().zip(&name).all(|(x, y)| is_near(x, y)))
}

/// Those of `names` that start with `typed`, if they are few, or else the nearest that it is a slip
/// for.
pub fn meant<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let names = Vec::from_iter(names);
    let mut longer = names.clone();
    longer.retain(|name| typed.len() >= 3 && name.starts_with(typed));
    if (1..=4).contains(&longer.len()) {
        return longer;
    }
    let slips = names.into_iter().filter(|name| is_slip(typed, name));
    Vec::from_iter(slips.min_by_key(|name| strsim::damerau_levenshtein(typed, name)))
}

/// `; did you mean …?` if one of `names` may be [`meant`], and otherwise nothing.
pub fn suggestion<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> String {
    match &meant(typed, names)[..] {
        [] => String::new(),
        meant => format!("; did you mean {}?", alternatives(meant)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_slips_and_prefixes_are_taken_to_mean_a_name() {
        let names = [
            "frobenius",
            "genus",
            "depth",
            "symmetric",
            "max_generator",
            "cm_type",
        ];
        for (typed, name) in [
            ("frobenous", "frobenius"),
            ("gneus", "genus"),
            ("symetric", "symmetric"),
            ("sym", "symmetric"),
            ("maxgenerator", "max_generator"),
            ("cm_tpye", "cm_type"),
        ] {
            assert_eq!(meant(typed, names.into_iter()), [name]);
        }
        for typed in [
            "width",
            "min_generator",
            "asymmetric",
            "pseudo_frobenius",
            "g",
        ] {
            assert!(meant(typed, names.into_iter()).is_empty(), "{typed}");
        }
    }
}
