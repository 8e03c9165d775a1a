//! Users' text in LaTeX, where it must stay text. Nothing here needs a package.

use nsurvey_math::support::text::joined;
use nsurvey_math::value::Field;

/// Signs beyond ASCII, as commands of the mathematics mode.
const SIGNS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ \
     kappa λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω \
     omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ≤ le ≥ ge ≠ ne \
     ⟨ langle ⟩ rangle ∞ infty ℓ ell · cdot × times ± pm → to ∈ in … dots ∇ nabla";

/// The words of an expression that stand between blanks.
const KEYWORDS: &str = "AND OR NOT IMPLIES IFF IN IS BETWEEN FOR IF CASE WHEN THEN ELSE END lambda";

pub fn command_for(sign: char) -> Option<&'static str> {
    let mut words = SIGNS.split(' ');
    words.find(|word| word.chars().eq([sign]))?;
    words.next()
}

/// Whether pdfLaTeX sets this letter in its default fonts.
fn is_common_letter(letter: char) -> bool {
    let is_latin_1 = ('À'..='ÿ').contains(&letter) && !"ÐðÞþ".contains(letter);
    is_latin_1 || "ĆćČčŁłŃńŐőŒœŘřŚśŠšŰűŹźŻżŽž–—‘’“”".contains(letter)
}

/// `text` as LaTeX shows it. A character that the default fonts lack is shown by its code, as
/// `U+4E00`.
pub fn escaped(text: &str) -> String {
    let mut characters = text.chars().peekable();
    let mut escaped = String::new();
    while let Some(character) = characters.next() {
        escaped += &match (character, command_for(character)) {
            (_, Some(command)) if characters.next_if_eq(&'\u{302}').is_some() => {
                format!("$\\hat\\{command}$")
            }
            (_, Some(command)) => format!("$\\{command}$"),
            ('#' | '$' | '%' | '&' | '_', _) => format!("\\{character}"),
            ('{' | '}', _) => format!("$\\{character}$"),
            ('<' | '>' | '|' | '*', _) => format!("${{{character}}}$"),
            ('\\', _) => "$\\backslash$".into(),
            ('^' | '~', _) => format!("\\{character}{{}}"),
            ('"', _) => "\\texttt{\\char34}".into(),
            ('−', _) => "$-$".into(),
            ('²', _) => "$^2$".into(),
            ('³', _) => "$^3$".into(),
            // In braces, these join no neighbour, and start no optional argument.
            ('-' | '[' | ']' | '`', _) => format!("{{{character}}}"),
            _ if character.is_whitespace() => " ".into(),
            _ if character.is_ascii_graphic() || is_common_letter(character) => character.into(),
            _ => format!("U+{:04X}", u32::from(character)),
        };
    }
    escaped
}

/// `text` as upright words in a formula. It stays in the mathematics mode, where LaTeX, MathJax and
/// KaTeX agree on what an escape means. In a box of text they do not.
pub fn in_formula(text: &str) -> String {
    let spell = |character: char| match (character, command_for(character)) {
        (_, Some(command)) => format!("{{\\{command}}}"),
        ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => format!("\\{character}"),
        ('\\', _) => "{\\backslash}".into(),
        ('^', _) => "{\\wedge}".into(),
        ('~', _) => "{\\sim}".into(),
        ('−', _) => "{-}".into(),
        ('²', _) => "{}^2".into(),
        ('³', _) => "{}^3".into(),
        _ if character.is_whitespace() => "\\ ".into(),
        _ if character.is_ascii_alphanumeric() => character.into(),
        // In braces, a sign gets no space but that which was typed.
        _ if character.is_ascii_graphic() => format!("{{{character}}}"),
        _ if is_common_letter(character) => format!("\\textrm{{{character}}}"),
        _ => format!("U{{+}}{:04X}", u32::from(character)),
    };
    let mut spelt: Vec<String> = Vec::new();
    for character in text.chars() {
        let accented = spelt.pop_if(|_| character == '\u{302}');
        spelt
            .push(accented.map_or_else(|| spell(character), |letter| format!("\\hat{{{letter}}}")));
    }
    format!("\\mathrm{{{}}}", spelt.concat())
}

/// An expression of the user's in the mathematics mode. Signs of arithmetic become those of print, a
/// single letter is a variable, and all else stays upright text.
pub fn expression(text: &str) -> String {
    let is_of_word = |c: char| c.is_alphanumeric() || c == '_';
    let characters = Vec::from_iter(text.chars());
    let are_joined = |p: &char, q: &char| {
        is_of_word(*p) && is_of_word(*q)
            || ["<=", ">=", "<>", "!=", "..", "//"].contains(&&*String::from_iter([p, q]))
    };
    let tokens = characters.chunk_by(are_joined).map(String::from_iter);
    let tokens = Vec::from_iter(tokens.filter(|it| !it.trim().is_empty()));
    let is_number = |token: &str| token.chars().all(|c| c.is_ascii_digit());
    let is_letter =
        |token: &str| token.len() == 1 && token.chars().all(|c| c.is_ascii_alphabetic());
    let spell = |place: usize| {
        let near = |offset: isize| {
            tokens
                .get(place.wrapping_add_signed(offset))
                .map_or("?", String::as_str)
        };
        let is_plain = |token: &str| is_number(token) || is_letter(token);
        match near(0) {
            "^" if is_plain(near(1)) && near(2) != "^" && near(2) != "." => "^".into(),
            "*" if is_number(near(-1))
                && near(-2) != "^"
                && (is_letter(near(1)) || near(1) == "(") =>
            {
                String::new()
            }
            "*" => " \\cdot ".into(),
            "<=" => " \\le ".into(),
            ">=" => " \\ge ".into(),
            "<>" | "!=" => " \\ne ".into(),
            "%" => " \\bmod ".into(),
            ".." => ", \\dots, ".into(),
            "," => ", ".into(),
            sign @ ("+" | "-" | "<" | ">" | "=") => format!(" {sign} "),
            sign @ ("(" | ")" | "[" | "]" | "/" | "//" | ".") => sign.into(),
            plain if is_plain(plain) && near(-1) == "^" => format!("{{{plain}}}"),
            plain if is_plain(plain) => plain.into(),
            word if KEYWORDS.split(' ').any(|it| it.eq_ignore_ascii_case(word)) => {
                format!("\\ \\allowbreak {}\\ \\allowbreak ", in_formula(word))
            }
            word => in_formula(word),
        }
    };
    (0..tokens.len()).map(spell).collect()
}

fn list_item(item: &Field) -> String {
    match item {
        Field::List(items) => format!("[{}]", joined(items.iter().map(list_item), ", ")),
        Field::Integer(number) => number.to_string(),
        _ => format!("\\textrm{{{}}}", escaped(&item.text())),
    }
}

pub fn cell(field: &Field) -> String {
    match field {
        Field::Null => "--".into(),
        Field::Semigroup(generators) => format!("$\\langle {} \\rangle$", joined(generators, ", ")),
        Field::List(items) => format!("$[{}]$", joined(items.iter().map(list_item), ", ")),
        Field::Double(number) if number.is_infinite() => {
            format!("${}\\infty$", if *number < 0.0 { "-" } else { "" })
        }
        _ if field.number().is_none() || matches!(field, Field::Boolean(_)) => {
            escaped(&field.text())
        }
        _ => match field.text().split_once('e') {
            Some((digits, power)) => format!("${digits} \\cdot 10^{{{power}}}$"),
            None => format!("${}$", field.text()),
        },
    }
}
