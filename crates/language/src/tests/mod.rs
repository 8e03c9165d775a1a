//! What the tests of the language share.

mod functions;
mod hunts;
mod names;
mod numbers;
mod printing;
mod sets;
mod syntax;

use fastrand::Rng;
use nsurvey_math::columns::{Stage, StagedRow, Stages};
use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::Deaf;
use nsurvey_math::testing::{semigroup, up_to_frobenius};
use nsurvey_math::value::Field;

use crate::{Definitions, Expression, Selection, Vocabulary};

/// With the variable n and some `definitions`.
fn vocabulary(definitions: &str) -> Vocabulary {
    let mut own = Definitions::default();
    own.read(definitions, Some("defs"), &Deaf).unwrap();
    Vocabulary {
        variables: vec!["n".into()],
        definitions: own,
        ..Vocabulary::default()
    }
}

/// The semigroups with F ≤ 9, each with a value of n from −5 to 7.
fn rows() -> Vec<StagedRow> {
    let row = |(semigroup, n)| {
        let mut row = StagedRow::unmeasured(&semigroup);
        row.variables.push(Field::Integer(n));
        row
    };
    let mut rows = Vec::from_iter(up_to_frobenius(9).into_iter().zip((-5..8).cycle()).map(row));
    let all = Selection::of_all(Stages::from(Stage::Terms)).unwrap();
    all.complete(&mut rows).map(|()| rows).unwrap()
}

fn values(text: &str, vocabulary: &Vocabulary, rows: &mut [StagedRow]) -> Result<Vec<Field>> {
    let expression = Expression::list(text, vocabulary, &Deaf)?.remove(0);
    Selection::of_all(expression.stages())?.complete(rows)?;
    expression.evaluate(&Vec::from_iter(&*rows).as_slice())
}

/// On ⟨6,9,20⟩, whose Frobenius number is 43 and whose genus is 22. An error gives its message.
fn value(text: &str) -> String {
    let mut rows = [StagedRow::unmeasured(&semigroup(&[6, 9, 20]))];
    match values(
        text,
        &vocabulary("half(x) := x / 2; h := half(genus);"),
        &mut rows,
    ) {
        Ok(values) => match &values[0] {
            Field::Real {
                is_exact: true,
                value,
            } => value.to_string(),
            other => other.json(),
        },
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(value(text), *expected, "{text}");
    }
}

#[track_caller]
fn assert_refusals(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        assert!(value(text).contains(cause), "{text}: {}", value(text));
    }
}

/// Seeded random expressions, with brackets only here and there.
struct Maker(Rng);

impl Maker {
    fn one_of(&mut self, forms: &[&str], depth: u32) -> String {
        let mut text = String::new();
        for letter in self.0.choice(forms).unwrap().chars() {
            let depth = self.0.u32(depth / 2..depth.max(1));
            text += &match (letter, self.0.bool()) {
                ('#', true) => self.number(depth),
                ('#', false) => format!("({})", self.number(depth)),
                ('?', _) => format!("({})", self.condition(depth)),
                _ => letter.to_string(),
            };
        }
        text
    }

    fn number(&mut self, depth: u32) -> String {
        let plain = [
            "n",
            "n",
            "genus",
            "frobenius",
            "0",
            "1",
            "2",
            "3",
            "12",
            "0.5",
            "25e-1",
        ];
        let compound = [
            "# + #",
            "# - #",
            "# * #",
            "2 * #",
            "n * #",
            "# / #",
            "# // #",
            "# % #",
            "- #",
            "(#) ^ 2",
            "(2 ^ (# % 3 // 1))",
            "abs(#)",
            "floor(#)",
            "ceil(#)",
            "least(#, #)",
            "greatest(#, #, #)",
            "CASE WHEN ? THEN # ELSE # END",
            "CASE WHEN ? THEN # WHEN ? THEN # END",
        ];
        self.one_of(if depth == 0 { &plain } else { &compound }, depth)
    }

    fn condition(&mut self, depth: u32) -> String {
        let plain = [
            "# < #",
            "# <= #",
            "# = #",
            "# <> #",
            "# >= #",
            "# > #",
            "# BETWEEN # AND #",
            "# NOT BETWEEN # AND #",
            "# IN (#, 2)",
            "# NOT IN (#)",
            "# IS NULL",
            "# IS NOT NULL",
            "in_semigroup(#)",
            "symmetric",
        ];
        let compound = [
            "? AND ?",
            "? OR ? AND ?",
            "NOT ?",
            "? => ?",
            "? <=> ?",
            "? = ?",
            "NOT ? OR ?",
        ];
        let is_plain = depth == 0 || self.0.bool();
        self.one_of(if is_plain { &plain } else { &compound }, depth)
    }
}
