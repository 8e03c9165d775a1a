//! The parts of a theorem that differ between plain text and LaTeX.

use crate::output::latex;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Text,
    Latex,
}

impl Markup {
    /// One of two spellings: that for text, or that for LaTeX.
    pub fn either<T>(self, text: T, latex: T) -> T {
        if self == Self::Latex { latex } else { text }
    }

    pub fn math(self, formula: &str) -> String {
        self.either(formula.into(), format!("${formula}$"))
    }

    pub fn prose(self, text: &str) -> String {
        self.either(text.into(), latex::escaped(text))
    }

    /// One that the user wrote.
    pub fn expression(self, text: &str) -> String {
        self.math(&self.either(text.into(), latex::expression(text)))
    }

    pub fn heading(self, word: &str) -> String {
        self.either(format!("{word}."), format!("\\noindent\\textbf{{{word}.}}"))
    }

    /// The end of a hypothesis, but for its full stop.
    pub fn restrictions(self, restrictions: Option<&str>, definitions: &[String]) -> String {
        let mut text = restrictions.map_or(String::new(), |it| format!(" ({it})"));
        if !definitions.is_empty() {
            text += &format!(". Define {}", definitions.join("; "));
        }
        self.prose(&text)
    }
}
