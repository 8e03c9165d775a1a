//! The definitions in GAP that a test may need. A test holds only those that it uses.

use std::collections::HashSet;
use std::sync::LazyLock;

const FUNCTIONS: [&str; 4] = ["max_len", "min_len", "num_len", "omega"];

struct Definition {
    name: String,
    /// With the comment above it.
    text: String,
}

/// Each uses only earlier ones.
static DEFINITIONS: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let files = [
        include_str!("language.g"),
        include_str!("columns.g"),
        include_str!("derived.g"),
    ];
    // The first paragraph of a file is about the file.
    let bodies = files.map(|file| file.split_once("\n\n").map_or(file, |parts| parts.1));
    bodies
        .into_iter()
        .flat_map(|body| body.split_inclusive(";;\n"))
        .flat_map(written_out)
        .map(|text| {
            let name = names_in(&text).next().unwrap_or_default().to_owned();
            Definition { name, text }
        })
        .collect()
});

/// The definitions that one with `<f>` or `<X>` stands for.
fn written_out(text: &str) -> Vec<String> {
    let numerators = FUNCTIONS
        .iter()
        .flat_map(|f| [format!("{f}_chi"), format!("{f}_chihat")])
        .chain(["hilbert".to_owned()]);
    if text.contains("<f>") {
        FUNCTIONS.map(|f| text.replace("<f>", f)).into()
    } else if text.contains("<X>") {
        numerators.map(|name| text.replace("<X>", &name)).collect()
    } else {
        vec![text.to_owned()]
    }
}

/// The words of some `code`, but for those in its comments.
fn names_in(code: &str) -> impl Iterator<Item = &str> {
    code.lines()
        .filter_map(|line| line.split('#').next())
        .flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
        .filter(|word| !word.is_empty())
}

pub fn defines(name: &str) -> bool {
    DEFINITIONS.iter().any(|it| it.name == name)
}

/// All that some pieces of `code` use, directly or not.
pub fn needed_by(code: &[String]) -> String {
    let mut used: HashSet<&str> = code.iter().flat_map(|it| names_in(it)).collect();
    let mut texts = Vec::new();
    for Definition { name, text } in DEFINITIONS.iter().rev() {
        if used.contains(&**name) {
            used.extend(names_in(text));
            texts.push(text.trim_start());
        }
    }
    texts.into_iter().rev().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_definition_comes_after_those_that_it_uses() {
        for (place, Definition { name, text }) in DEFINITIONS.iter().enumerate() {
            let later = &DEFINITIONS[place + 1..];
            let early = names_in(text).find(|word| later.iter().any(|it| it.name == *word));
            assert_eq!(early, None, "in {name}");
        }
    }

    #[test]
    fn only_what_is_used_is_written() {
        assert_eq!(
            needed_by(&["width(s)".into()]).lines().collect::<Vec<_>>(),
            [
                "max_generator := s -> Maximum(MinimalGenerators(s));;",
                "width := s -> max_generator(s) - Multiplicity(s);;"
            ]
        );
    }
}
