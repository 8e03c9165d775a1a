//! What differs between plain text and LaTeX.

use super::latex;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Text,
    Latex,
}

impl Markup {
    /// One of two spellings: that for text, or that for LaTeX.
    pub fn either<T>(self, text: T, latex: T) -> T {
        if self == Self::Latex { latex } else { text }
    }

    /// A `formula` among words.
    pub fn math(self, formula: &str) -> String {
        self.either(formula.into(), format!("${formula}$"))
    }

    pub fn prose(self, text: &str) -> String {
        self.either(text.into(), latex::escaped(text))
    }

    /// Words inside a formula.
    pub fn words(self, text: &str) -> String {
        self.either(text.into(), latex::in_formula(text))
    }

    /// A name of the user's inside a formula, where one letter is a variable.
    pub fn name(self, name: &str) -> String {
        match name.len() == 1 && name.starts_with(|it: char| it.is_ascii_alphabetic()) {
            true => name.into(),
            false => self.words(name),
        }
    }

    pub fn minus(self) -> &'static str {
        self.either("−", "-")
    }

    /// The `base` and the `exponent` are single symbols, or stand in brackets where text needs those.
    pub fn raised(self, base: &str, exponent: &str) -> String {
        let raised_digit = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
        match (
            self,
            exponent
                .chars()
                .map(raised_digit)
                .collect::<Option<String>>(),
        ) {
            (Self::Latex, _) if exponent.len() == 1 => format!("{base}^{exponent}"),
            (Self::Latex, _) => format!("{base}^{{{exponent}}}"),
            (Self::Text, Some(digits)) => format!("{base}{digits}"),
            (Self::Text, None) => format!("{base}^{exponent}"),
        }
    }

    pub fn angled(self, generators: &str) -> String {
        self.either(
            format!("⟨{generators}⟩"),
            format!("\\langle {generators} \\rangle"),
        )
    }

    pub fn heading(self, word: &str) -> String {
        self.either(format!("{word}."), format!("\\noindent\\textbf{{{word}.}}"))
    }
}
