//! A page as a LaTeX document.

use super::line::Line;
use crate::output::latex::command_for;

/// `text` with each sign beyond ASCII as `wrap` writes its command of the mathematics mode.
fn with_commands(text: &str, wrap: fn(&str) -> String) -> String {
    let spell =
        |sign: char| command_for(sign).map_or(sign.into(), |it| wrap(&it.replace("Sigma", "sum")));
    let pieces = text
        .split("χ̂")
        .map(|piece| String::from_iter(piece.chars().map(spell)));
    Vec::from_iter(pieces)
        .join(&wrap("widehat\\chi"))
        .replace('ℤ', &wrap("mathbb{Z}"))
}

/// Braces what follows each `^`, so that t^12 is raised whole.
fn raised(text: &str, wrap: fn(&str) -> String) -> String {
    let mut pieces = text.split('^');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |done, piece| {
        let end = piece
            .char_indices()
            .find(|&(at, c)| !c.is_ascii_alphanumeric() && (at, c) != (0, '-'))
            .map_or(piece.len(), |(at, _)| at);
        done + &wrap(&piece[..end]) + &piece[end..]
    })
}

fn prose(text: &str) -> String {
    let escaped = text
        .replace('_', "\\_")
        .replace("--", "-{}-")
        .replace(',', ",\\allowbreak{}");
    let escaped = raised(&escaped, |exponent| format!("$^{{{exponent}}}$"));
    with_commands(&escaped, |command| format!("\\ensuremath{{\\{command}}}"))
}

fn mathematics(text: &str) -> String {
    let escaped = text
        .replace('{', "\\{")
        .replace('}', "\\}")
        .replace(',', ",\\allowbreak ")
        .replace(")(", ")\\allowbreak(")
        .replace(" mod ", " \\bmod ");
    let escaped = raised(&escaped, |exponent| format!("^{{{exponent}}}"));
    with_commands(&escaped, |command| format!("\\{command} "))
}

fn latex(line: &Line) -> String {
    match line {
        Line::Heading(heading) => format!("\\subsection*{{{}}}\n", prose(heading)),
        Line::Note(note) => format!("{}\\par\n", prose(note)),
        Line::Fact { label, value } => format!("{}: {}\\par\n", prose(label), prose(value)),
        Line::Formula { label, formula } => {
            format!("{}: ${}$ \\par\n", prose(label), mathematics(formula))
        }
        Line::Items(items) => {
            format!(
                "{}: ${}$ {}\\par\n",
                prose(&items.label),
                mathematics(&items.value()),
                prose(&items.remark())
            )
        }
    }
}

pub fn document<'a>(lines: impl Iterator<Item = &'a Line>) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage{{amsmath,amssymb}}\n\
         \\setlength{{\\parindent}}{{0pt}}\n\\begin{{document}}\n\\raggedright\n\
         {}\\end{{document}}\n",
        lines.map(latex).collect::<String>()
    )
}
