//! The columns of an `--input` table that expressions name.

use nsurvey_language::Definitions;
use nsurvey_language::syntax::words;
use nsurvey_math::columns::is_name;
use nsurvey_math::value::{Field, Heading, Type};

/// The words of the language, and the variable that every list has.
const OTHER_WORDS: &str = "and or not implies iff between in is null case when then else end for if \
    lambda true false asc desc cast int integer bigint double line";

/// The names in `texts` and in their definitions that a table might give a meaning.
pub fn candidates(texts: &[&str], definitions: &Definitions) -> Vec<String> {
    let defined = Vec::from_iter(definitions.iter().map(ToString::to_string));
    let all = texts
        .iter()
        .copied()
        .chain(defined.iter().map(String::as_str));
    let mut names = Vec::<String>::new();
    for word in all.flat_map(|text| words(text, false)) {
        let mut others = OTHER_WORDS
            .split(' ')
            .chain(names.iter().map(String::as_str));
        let is_taken = is_name(&word)
            || definitions
                .iter()
                .any(|it| it.is_named(&word) && !it.is_alias);
        if !is_taken && !others.any(|it| it.to_lowercase() == word.to_lowercase()) {
            names.push(word);
        }
    }
    names
}

/// What the cells of one column have held so far.
#[derive(Clone, Default)]
pub struct Cells {
    kind: Option<Type>,
    /// The first line whose cell is of no type, or of another.
    fault: Option<u64>,
}

impl Cells {
    pub fn add(&mut self, line: u64, cell: &Field) {
        let kind = match cell {
            Field::Null => return,
            Field::Boolean(_) => Some(Type::Boolean),
            Field::Integer(n) => (n.unsigned_abs() < 1 << 63).then_some(Type::Integer),
            Field::Real { .. } => Some(Type::Real),
            _ => None,
        };
        let fits = |kind: &Type| {
            self.kind
                .is_none_or(|it| it.is_number() == kind.is_number())
        };
        match kind.filter(fits) {
            Some(kind) => self.kind = kind.common(self.kind.unwrap_or(kind)),
            None => self.fault = self.fault.or(Some(line)),
        }
    }

    /// Its heading, or else why no expression can use it. `unit` is what the file numbers.
    pub fn heading(&self, name: &str, unit: &str) -> Result<Heading, String> {
        match self.fault {
            None => Ok(Heading::new(name, self.kind.unwrap_or(Type::Integer))),
            Some(line) => Err(format!(
                "`{name}` is a column of the input, which must be the only one of that name, and hold only numbers of 64 bits or only true and false; {unit} {line} is not so"
            )),
        }
    }
}
