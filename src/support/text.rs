//! Numbers and names as people read them.

/// `6,9,20`, with any separator.
pub fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(separator)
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

/// `; did you mean …?` if one of `names` is close to `typed`, and otherwise nothing.
pub fn suggestion<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> String {
    let scored = names.map(|name| (strsim::damerau_levenshtein(typed, name), name));
    match scored
        .min()
        .filter(|&(distance, name)| distance <= name.len().div_ceil(2))
    {
        Some((_, name)) => format!("; did you mean {name}?"),
        None => String::new(),
    }
}
