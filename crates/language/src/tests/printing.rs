use fastrand::Rng;

use super::*;
use crate::print::{Markup, Printer};
use crate::syntax::one;

fn printed(text: &str, markup: Markup) -> String {
    let vocabulary = vocabulary("w := genus;");
    let formula = Printer::new(&vocabulary, markup, &[text]).formula(&one(text).unwrap());
    formula.replace(r"\allowbreak ", "")
}

/// A formula in text, in the spelling of the language.
fn read_text(formula: &str) -> String {
    let (mut text, mut word) = (String::new(), String::new());
    for letter in formula.chars() {
        let is_after_factor = text.ends_with(')') || word == "n" || word.parse::<u8>().is_ok();
        if is_after_factor && (letter == '(' || letter == 'n') {
            text.push('*');
            word.clear();
        }
        text.push(letter);
        word = if letter.is_ascii_alphanumeric() || letter == '_' {
            format!("{word}{letter}")
        } else {
            String::new()
        };
    }
    let signs = [
        ("−", "-"),
        ("·", "*"),
        ("≤", "<="),
        ("≥", ">="),
        ("≠", "<>"),
        ("²", "^2"),
    ];
    signs
        .iter()
        .fold(text, |text, (sign, spelt)| text.replace(sign, spelt))
}

/// Reads LaTeX as a mathematician would, into the language with every bracket. Here "mod" is never
/// negative, and reaches over a whole sum to either side.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn take(&mut self, wanted: &str) -> bool {
        while let Some(rest) = self.0.strip_prefix(' ').or(self.0.strip_prefix(r"\ ")) {
            self.0 = rest;
        }
        self.0
            .strip_prefix(wanted)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn which<'s>(&mut self, signs: &[(&str, &'s str)]) -> Option<&'s str> {
        signs.iter().find(|it| self.take(it.0)).map(|it| it.1)
    }

    fn until(&mut self, closing: &str) -> String {
        let mut all = vec![self.statement()];
        while self.take(",") {
            all.push(self.statement());
        }
        assert!(self.take(closing), "no {closing} at {}", self.0);
        all.join(", ")
    }

    fn chain(&mut self, signs: &[(&str, &str)], part: fn(&mut Self) -> String) -> String {
        let mut whole = part(self);
        while let Some(sign) = self.which(signs) {
            whole = format!("({whole} {sign} {})", part(self));
        }
        whole
    }

    /// "And" and "or" have one rank.
    fn statement(&mut self) -> String {
        let words = |it: &mut Self| {
            it.chain(
                &[(r"\mathrm{and}", "AND"), (r"\mathrm{or}", "OR")],
                Self::relation,
            )
        };
        self.chain(
            &[(r"\Rightarrow", "IMPLIES"), (r"\Leftrightarrow", "IFF")],
            words,
        )
    }

    fn relation(&mut self) -> String {
        if self.take(r"\mathrm{not}") {
            return format!("(NOT {})", self.relation());
        } else if self.take(r"S\ \mathrm{is\ symmetric}") {
            return "symmetric".into();
        }
        let signs = [
            (r"\le ", "<="),
            (r"\ge ", ">="),
            (r"\ne ", "<>"),
            ("<", "<"),
            (">", ">"),
            ("=", "="),
        ];
        let (mut left, mut parts) = (self.remainder(), Vec::new());
        while let Some(sign) = self.which(&signs) {
            let right = self.remainder();
            parts.push(format!(
                "{} {sign} {right}",
                std::mem::replace(&mut left, right.clone())
            ));
        }
        let tests = [
            (r"\mathrm{is\ undefined}", "IS NULL"),
            (r"\mathrm{is\ defined}", "IS NOT NULL"),
        ];
        if let Some(test) = self.which(&tests) {
            format!("({left} {test})")
        } else if self.take(r"\in S") {
            format!("in_semigroup({left})")
        } else if let Some(word) = self.which(&[(r"\in \{", "IN"), (r"\notin \{", "NOT IN")]) {
            format!("({left} {word} ({}))", self.until(r"\}"))
        } else if parts.is_empty() {
            left
        } else {
            format!("({})", parts.join(" AND "))
        }
    }

    fn remainder(&mut self) -> String {
        let sum = |it: &mut Self| it.chain(&[("+", "+"), ("-", "-")], Self::product);
        let left = sum(self);
        match self.take(r"\bmod").then(|| sum(self)) {
            Some(right) => format!("({left} - {right} * floor({left} / {right}))"),
            None => left,
        }
    }

    fn product(&mut self) -> String {
        let sign = if self.take("-") { "-" } else { "" };
        let mut factors = Vec::new();
        while let Some(mut factor) = self.symbol() {
            if self.take("^{") {
                factor = format!("({factor} ^ ({}))", self.until("}"));
            } else if self.take("^") {
                factor = format!("({factor} ^ {})", &self.0[..1]);
                self.0 = &self.0[1..];
            }
            factors.push(factor);
            self.take(r"\cdot");
        }
        format!("({sign}({}))", factors.join(" * "))
    }

    fn symbol(&mut self) -> Option<String> {
        let names = [
            ("n", "n"),
            ("g(S)", "genus"),
            ("F(S)", "frobenius"),
            (r"\mathrm{undefined}", "(1 / 0)"),
        ];
        let brackets = [
            (r"\left\lfloor", r"\right\rfloor", "floor(#)"),
            (r"\left\lceil", r"\right\rceil", "ceil(#)"),
            (r"\left|", r"\right|", "abs(#)"),
            (r"\min(", ")", "least(#)"),
            (r"\max(", ")", "greatest(#)"),
            (r"\mathrm{rem}(", ")", "rem(#)"),
            (r"\mathrm{trunc}\left(", r"\right)", "((#) // 1)"),
        ];
        if let Some(name) = self.which(&names) {
            Some(name.into())
        } else if let Some((_, closing, form)) = brackets.iter().find(|it| self.take(it.0)) {
            Some(form.replace('#', &self.until(closing)))
        } else if self.take(r"\frac{") {
            Some(format!("({} / {})", self.until("}{"), self.until("}")))
        } else if self.take(r"(\mathrm{if}") {
            let mut arms = String::new();
            while arms.is_empty() || self.take(r"\mathrm{else\ if}") {
                arms += &format!(
                    " WHEN {} THEN {}",
                    self.until(r"\mathrm{then}"),
                    self.statement()
                );
            }
            assert!(self.take(r"\mathrm{else}"));
            Some(format!("CASE{arms} ELSE {} END", self.until(")")))
        } else if self.take("(") {
            Some(self.until(")"))
        } else {
            let digits = self.0.find(|it: char| !it.is_ascii_digit() && it != '.');
            let (number, rest) = self.0.split_at(digits.unwrap_or(self.0.len()));
            self.0 = rest;
            (!number.is_empty()).then(|| number.into())
        }
    }
}

#[test]
fn a_printed_expression_is_read_back_with_the_same_values() {
    let (mut rows, mut maker) = (rows(), Maker(Rng::with_seed(5)));
    let vocabulary = vocabulary("rem(x, y) := x - y * (x // y);");
    for _ in 0..3000 {
        let text = maker.one_of(&["#", "?"], 4);
        let (in_text, latex) = (printed(&text, Markup::Text), printed(&text, Markup::Latex));
        let mut reader = Reader(&latex);
        let readings = [
            (read_text(&in_text), &in_text),
            (reader.statement(), &latex),
        ];
        assert_eq!(reader.0, "", "{latex}");
        let expected = values(&text, &vocabulary, &mut rows).unwrap();
        for (reading, formula) in readings {
            let found = values(&reading, &vocabulary, &mut rows);
            assert_eq!(
                found.as_ref(),
                Ok(&expected),
                "{text}\n{formula}\n{reading}"
            );
        }
    }
}

#[test]
fn formulas_read_as_in_a_paper() {
    for (typed, text, latex) in [
        (
            "genus = n/2*(n-1)",
            "genus = (n/2)(n − 1)",
            r"g(S) = \frac{n}{2} \cdot (n - 1)",
        ),
        (
            "genus % 2 * n = 0",
            "(genus % 2)·n = 0",
            r"(g(S) \bmod 2) \cdot n = 0",
        ),
        (
            "(n - 9) % 4 -- a note",
            "(n − 9) % 4",
            r"\mathrm{rem}(n - 9, 4)",
        ),
        (
            "symmetric <=> cm_type = 1",
            "symmetric IFF cm_type = 1",
            r"S\ \mathrm{is\ symmetric} \Leftrightarrow t(S) = 1",
        ),
        ("-2*n^2 + 2^(3*n)", "−2n² + 2^(3n)", "-2n^2 + 2^{3n}"),
        (
            "max_len_chihat_terms < w",
            "max_len_chihat_terms < w",
            r"\mathrm{terms}(\hat\chi_M) < w",
        ),
        (
            "forall(g IN gaps, g <= genus)",
            "forall(g IN gaps, g ≤ genus)",
            r"(\forall g \in G(S) : g \le \mathrm{genus}(S))",
        ),
        (
            "[S FOR S IN 1..depth]",
            "[S FOR S IN [1, …, depth]]",
            r"[S : S \in [1, \dots, q(T)]]",
        ),
    ] {
        assert_eq!(
            [Markup::Text, Markup::Latex].map(|it| printed(typed, it)),
            [text, latex]
        );
    }
}
