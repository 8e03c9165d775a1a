//! Numbers and commands as people read them.

use serde_json::Value;

/// `6,9,20`, with any separator.
pub fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// `1,234,567`.
pub fn grouped(number: impl Into<i128>) -> String {
    let number: i128 = number.into();
    let digits = number.unsigned_abs().to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    format!("{}{}", if number < 0 { "-" } else { "" }, joined(groups, ","))
}

/// `1 part`, `2 parts`.
pub fn counted(number: impl Into<i128>, noun: &str) -> String {
    let number = number.into();
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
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
        ..100.0 => format!("{seconds:.1} s"),
        ..6000.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        _ => format!("{:.1} days", seconds / 86_400.0),
    }
}

pub fn size(bytes: u64) -> String {
    indicatif::DecimalBytes(bytes).to_string()
}

/// `1-3,7`, from ascending numbers. Slurm reads this form too.
pub fn ranges(numbers: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => joined(run, ""),
    };
    joined(numbers.chunk_by(|a, b| a + 1 == *b).map(run), ",")
}

/// A command line that a POSIX shell splits into exactly these words.
pub fn shell(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quoter = shlex::Quoter::new().allow_nul(true);
    joined(words.into_iter().map(|word| quoter.quote(word.as_ref()).unwrap_or_default().into_owned()), " ")
}

/// A path as a word of a command, which must not take it for a flag.
pub fn as_argument(path: &std::path::Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') { format!("./{text}") } else { text.into_owned() }
}

/// Columns of text, the first flush left and the others flush right.
pub fn aligned(rows: &[Vec<String>]) -> String {
    // A combining circumflex, as in χ̂, takes no room.
    let width = |cell: &String| cell.chars().filter(|&c| c != '\u{302}').count();
    let widest = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(width).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(widest).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &room))| {
            let blanks = " ".repeat(room - width(cell));
            if column == 0 { format!("{cell}{blanks}") } else { format!("{blanks}{cell}") }
        });
        format!("{}\n", joined(cells, "  ").trim_end())
    };
    rows.iter().map(line).collect()
}

/// `; did you mean …?` if one of `names` is close to `typed`, and otherwise nothing.
pub fn suggestion<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> String {
    let scored = names.map(|name| (strsim::damerau_levenshtein(typed, name), name));
    match scored.min().filter(|&(distance, name)| distance <= name.len().div_ceil(2)) {
        Some((_, name)) => format!("; did you mean {name}?"),
        None => String::new(),
    }
}

/// A value in a table of text. A list becomes its items between blanks.
pub fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => joined(items, " "),
        other => other.to_string(),
    }
}

/// Lines of CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn csv(lines: impl IntoIterator<Item = impl AsRef<[Value]>>) -> String {
    let is_formula = |text: &str| text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    let guarded = |value: &Value| match value {
        Value::String(text) if is_formula(text) => format!("'{text}"),
        other => cell(other),
    };
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for line in lines {
        // Writing to memory cannot fail.
        let _ = writer.write_record(line.as_ref().iter().map(guarded));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
