//! The semigroups that `check` and `hunt` show, each with the values that make it an example.

use nsurvey_math::columns::{FROBENIUS, GENERATORS};
use nsurvey_math::value::{Field, Heading, Type};
use serde_json::{Map, Value, json};

use crate::output::table::Lines;
use crate::table::summary::Witness;

pub struct Example {
    pub semigroup: Witness,
    /// Of the two sides of the statement, or of what is maximized.
    pub results: Vec<Field>,
    /// Of the columns that are named.
    pub values: Vec<Field>,
}

/// What the fields of an [`Example`] are.
pub struct Headings {
    pub results: Vec<Heading>,
    pub values: Vec<Heading>,
}

impl Headings {
    pub fn json(&self, examples: &[Example]) -> Value {
        let keys: &[&str] = if self.results.len() == 1 {
            &["value"]
        } else {
            &["left", "right"]
        };
        let object = |example: &Example| {
            let values = example.values.iter().map(Field::json_value);
            let mut object = json!(example.semigroup);
            object["values"] =
                Map::from_iter(Heading::names(&self.values).into_iter().zip(values)).into();
            keys.iter()
                .zip(&example.results)
                .for_each(|(&key, it)| object[key] = it.json_value());
            object
        };
        examples.iter().map(object).collect()
    }

    /// For a reader: F, the `results` and the `values` if they are wanted and say more, and the
    /// semigroup under this `title`. A list of generators may be long, so it comes last.
    pub fn table(&self, title: &str, examples: &[Example], [results, values]: [bool; 2]) -> Lines {
        let mut table = Lines {
            lines: vec![Vec::new(); examples.len()],
            ..Lines::default()
        };
        table.push(
            Heading::new("F", Type::Integer),
            examples.iter().map(Example::frobenius),
        );
        let mut add = |heading: &Heading, field: &dyn Fn(&Example) -> Field| {
            let is_new = table
                .headings
                .iter()
                .all(|earlier| earlier.name != heading.name);
            if is_new && heading.name != FROBENIUS.name && heading.name.parse::<f64>().is_err() {
                table.push(heading.clone(), examples.iter().map(field));
            }
        };
        for (place, heading) in self.results.iter().enumerate().filter(|_| results) {
            add(heading, &|example| example.results[place].clone());
        }
        for (place, heading) in self.values.iter().enumerate().filter(|_| values) {
            add(heading, &|example| example.values[place].clone());
        }
        table.push(
            Heading::new(title, Type::Generators),
            examples.iter().map(Example::generators),
        );
        table
    }

    /// For a program: the generators, `frobenius`, the values, and a lone result as `value`.
    pub fn plain_table(&self, examples: &[Example]) -> Lines {
        let mut table = self.table("", examples, [false, true]);
        table.remove_last_column();
        table.headings[0].name = FROBENIUS.name.into();
        table.insert(
            0,
            Heading::new(GENERATORS.name, Type::Generators),
            examples.iter().map(Example::generators),
        );
        if let [only] = &self.results[..] {
            table.push(
                Heading::new("value", only.kind),
                examples.iter().map(|it| it.results[0].clone()),
            );
        }
        table
    }
}

impl Example {
    pub fn frobenius(&self) -> Field {
        Field::Integer(self.semigroup.frobenius.into())
    }

    pub fn generators(&self) -> Field {
        Field::Semigroup(self.semigroup.generators.clone())
    }
}
