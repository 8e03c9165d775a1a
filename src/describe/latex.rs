//! A page as a LaTeX document.

use super::line::Line;

/// The symbols that pages use beyond ASCII, in LaTeX's mathematics mode.
const SYMBOLS: [(&str, &str); 16] = [
    ("χ̂", "\\widehat\\chi"),
    ("χ", "\\chi"),
    ("⟨", "\\langle"),
    ("⟩", "\\rangle"),
    ("Δ", "\\Delta"),
    ("∇", "\\nabla"),
    ("ω", "\\omega"),
    ("λ", "\\lambda"),
    ("Σ", "\\sum"),
    ("ℤ", "\\mathbb{Z}"),
    ("…", "\\dots"),
    ("·", "\\cdot"),
    ("ℓ", "\\ell"),
    ("∞", "\\infty"),
    ("→", "\\to"),
    ("≥", "\\ge"),
];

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
    SYMBOLS.iter().fold(escaped, |text, (symbol, command)| {
        text.replace(symbol, &format!("\\ensuremath{{{command}}}"))
    })
}

fn mathematics(text: &str) -> String {
    let escaped = text
        .replace('{', "\\{")
        .replace('}', "\\}")
        .replace(',', ",\\allowbreak ")
        .replace(")(", ")\\allowbreak(")
        .replace(" mod ", " \\bmod ");
    let escaped = raised(&escaped, |exponent| format!("^{{{exponent}}}"));
    SYMBOLS.iter().fold(escaped, |text, (symbol, command)| {
        text.replace(symbol, &format!("{command} "))
    })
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
