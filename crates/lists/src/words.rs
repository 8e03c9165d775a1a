//! Small pieces of a user's text, as messages show them and as names are compared.

/// What the text of a workbook has for a cell whose value is not known.
pub const UNCOMPUTED: &str = "#VALUE! (never computed)";
pub const MERGED: &str = "#VALUE! (merged)";

pub fn is_spreadsheet_error(text: &str) -> bool {
    [
        "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!",
    ]
    .iter()
    .any(|error| text.starts_with(error))
}

/// At most the first 40 characters, for a message.
pub fn excerpt(text: &str) -> String {
    let shown = text
        .trim()
        .chars()
        .take(40)
        .map(|c| if c.is_control() { ' ' } else { c });
    shown
        .chain(text.trim().chars().nth(40).map(|_| '…'))
        .collect()
}

/// In lower case, with only its letters and digits.
pub fn folded(name: &str) -> String {
    let plain = |c: char| {
        if let '₀'..='₉' = c {
            char::from(b'0' + (c as u32 - '₀' as u32) as u8)
        } else {
            c
        }
    };
    name.to_lowercase()
        .replace('é', "e")
        .chars()
        .map(plain)
        .filter(|c| c.is_alphanumeric())
        .collect()
}
