//! Users' text in LaTeX, where it must stay text. Nothing here needs a package.

/// Signs beyond ASCII, as commands of the mathematics mode.
const SIGNS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ \
     kappa λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω \
     omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega ≤ le ≥ ge ≠ ne \
     ⟨ langle ⟩ rangle ∞ infty ℓ ell · cdot × times ± pm → to ∈ in … dots ∇ nabla";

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
