//! A page of named facts that prints as text, as JSON or as a LaTeX document.

use std::fmt::Display;

use serde_json::json;

use crate::series::Polynomial;
use crate::text::{grouped, joined};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum PageFormat {
    #[default]
    Text,
    Json,
    Latex,
}

/// The most items of a list, or terms of a polynomial, in text and in LaTeX.
const SHOWN: usize = 60;

enum Line {
    Heading(String),
    Note(String),
    /// A label, a value, whether that is mathematics, and a remark.
    Fact(String, String, bool, String),
}

/// JSON objects whose values are already text, because coefficients can pass any machine integer.
#[derive(Default)]
struct Object(Vec<(String, String, Object)>);

impl Object {
    /// `path` is keys joined by dots.
    fn insert(&mut self, path: &str, value: String) {
        let (key, rest) = path.split_once('.').unwrap_or((path, ""));
        let place = self.0.iter().position(|entry| entry.0 == key).unwrap_or_else(|| {
            self.0.push((key.into(), String::new(), Self::default()));
            self.0.len() - 1
        });
        if rest.is_empty() { self.0[place].1 = value } else { self.0[place].2.insert(rest, value) }
    }

    fn text(&self) -> String {
        let entry = |(key, value, inner): &(String, String, Self)| {
            format!("{}:{}", json!(key), if value.is_empty() { inner.text() } else { value.clone() })
        };
        format!("{{{}}}", joined(self.0.iter().map(entry), ","))
    }
}

#[derive(Default)]
pub struct Page {
    lines: Vec<Line>,
    object: Object,
    omitted: Vec<String>,
    /// A drawing, if one was asked for.
    pub svg: Option<String>,
    /// The limit that kept some columns off the page.
    pub refusal: Option<crate::Error>,
}

/// The first items and the last, and a remark if that is not all of them.
fn shortened<T>(items: &[T], noun: &str, spell: impl Fn(&T) -> String) -> (Vec<String>, String) {
    match items {
        [.., last] if items.len() > SHOWN => (
            items[..SHOWN - 1].iter().map(&spell).chain(["…".into(), spell(last)]).collect(),
            format!("(shortened: {SHOWN} of {} {noun}; --format json gives all)", grouped(items.len() as u64)),
        ),
        _ => (items.iter().map(spell).collect(), String::new()),
    }
}

fn term(&(exponent, ref coefficient): &(i64, impl Display)) -> String {
    let coefficient = coefficient.to_string();
    let power = if exponent == 1 { "t".into() } else { format!("t^{exponent}") };
    match coefficient.as_str() {
        _ if exponent == 0 => coefficient,
        "1" => power,
        "-1" => format!("-{power}"),
        _ => coefficient + &power,
    }
}

/// `(1 - t^6)(1 - t^9)`.
pub fn denominator(exponents: impl IntoIterator<Item = i64>) -> String {
    exponents.into_iter().map(|n| format!("(1 - {})", term(&(n, 1)))).collect()
}

impl Page {
    pub fn heading(&mut self, text: impl Into<String>) {
        self.lines.push(Line::Heading(text.into()));
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.lines.push(Line::Note(text.into()));
    }

    /// A value for JSON only.
    pub fn data(&mut self, key: &str, json: impl Display) {
        self.object.insert(key, json.to_string());
    }

    /// Mathematics for readers only.
    pub fn formula(&mut self, label: &str, formula: impl Display) {
        self.lines.push(Line::Fact(label.into(), formula.to_string(), true, String::new()));
    }

    /// A number or a Boolean, which every format spells alike.
    pub fn fact(&mut self, key: &str, label: &str, value: impl Display) {
        self.lines.push(Line::Fact(label.into(), value.to_string(), false, String::new()));
        self.data(key, value);
    }

    /// A list, each of whose items is spelt for JSON and for readers.
    pub fn list_with<T>(
        &mut self,
        key: &str,
        label: &str,
        items: &[T],
        json: impl Fn(&T) -> String,
        spell: impl Fn(&T) -> String,
    ) {
        let (shown, remark) = shortened(items, "items", spell);
        self.lines.push(Line::Fact(
            label.into(),
            if items.is_empty() { "none".into() } else { shown.join(", ") },
            !items.is_empty(),
            remark,
        ));
        self.data(key, format!("[{}]", joined(items.iter().map(json), ",")));
    }

    pub fn list<T: Display>(&mut self, key: &str, label: &str, items: &[T]) {
        self.list_with(key, label, items, T::to_string, T::to_string);
    }

    pub fn polynomial<C: Display>(&mut self, key: &str, label: &str, polynomial: &Polynomial<C>) {
        let (shown, remark) = shortened(&polynomial.0, "terms", term);
        let sum = if shown.is_empty() { "0".into() } else { shown.join(" + ").replace("+ -", "- ") };
        self.lines.push(Line::Fact(label.into(), sum, true, remark));
        self.data(key, format!("[{}]", joined(polynomial.0.iter().map(|(n, c)| format!("[{n},{c}]")), ",")));
    }

    /// Names a part that is too large to list.
    pub fn omit(&mut self, key: &str, label: &str) {
        self.lines.push(Line::Fact(label.into(), "left out: too large to list".into(), false, String::new()));
        self.omitted.push(key.into());
    }

    /// Names the columns that are past a limit.
    pub fn leave_out(&mut self, columns: &[&str], limit: crate::Error) {
        self.heading("Left out");
        self.note(format!("These are past a limit, and so are their numerators: {}", columns.join(", ")));
        self.omitted.extend(columns.iter().map(|&name| name.to_owned()));
        self.refusal = Some(limit);
    }

    pub fn render(mut self, format: PageFormat) -> String {
        match format {
            PageFormat::Text => self.lines.iter().map(text).collect::<String>().trim_start().into(),
            PageFormat::Latex => format!(
                "\\documentclass{{article}}\n\\usepackage{{amsmath,amssymb}}\n\\setlength{{\\parindent}}{{0pt}}\n\
                 \\begin{{document}}\n\\raggedright\n{}\\end{{document}}\n",
                self.lines.iter().map(latex).collect::<String>()
            ),
            PageFormat::Json => {
                self.data("omitted", json!(self.omitted));
                self.object.text() + "\n"
            }
        }
    }
}

fn text(line: &Line) -> String {
    match line {
        Line::Heading(heading) => format!("\n{heading}\n"),
        Line::Note(note) => format!("  {note}\n"),
        Line::Fact(label, value, _, remark) => format!("{}\n", format!("  {label}: {value} {remark}").trim_end()),
    }
}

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
    let escaped = text.replace('_', "\\_").replace("--", "-{}-").replace(',', ",\\allowbreak{}");
    let escaped = raised(&escaped, |exponent| format!("$^{{{exponent}}}$"));
    SYMBOLS.iter().fold(escaped, |text, (symbol, command)| text.replace(symbol, &format!("\\ensuremath{{{command}}}")))
}

fn mathematics(text: &str) -> String {
    let escaped = text
        .replace('{', "\\{")
        .replace('}', "\\}")
        .replace(',', ",\\allowbreak ")
        .replace(")(", ")\\allowbreak(")
        .replace(" mod ", " \\bmod ");
    let escaped = raised(&escaped, |exponent| format!("^{{{exponent}}}"));
    SYMBOLS.iter().fold(escaped, |text, (symbol, command)| text.replace(symbol, &format!("{command} ")))
}

fn latex(line: &Line) -> String {
    match line {
        Line::Heading(heading) => format!("\\subsection*{{{}}}\n", prose(heading)),
        Line::Note(note) => format!("{}\\par\n", prose(note)),
        Line::Fact(label, value, true, remark) => {
            format!("{}: ${}$ {}\\par\n", prose(label), mathematics(value), prose(remark))
        }
        Line::Fact(label, value, false, _) => format!("{}: {}\\par\n", prose(label), prose(value)),
    }
}
