//! A table as a test for GAP: one file that recomputes its values with the package numericalsgps.
//!
//! [`translate`] turns each column into [`code`], the [`library`] has the definitions that this
//! uses, and `confirm.g` compares. The user's text stands only in string literals.

mod code;
mod library;
mod operations;
mod translate;

use std::io::Write;

use nsurvey_language::Expression;
use nsurvey_language::tree::NodeKind;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::joined;
use nsurvey_math::value::{Field, Type};

use super::origin::Origin;
use code::{Code, string};
use operations::Lack;
use translate::Translator;
pub use translate::given_name;

const INTRODUCTION: &str = "\
# A test for GAP 4.12 or later, with the package numericalsgps 1.3.0 or later. It recomputes the values
# in `rows` below, and ends with an error if one differs. It does not test whether a semigroup is missing.
#
#   gap -q --quitonbreak THIS-FILE < /dev/null
#
# Names with capitals are GAP's own. All others are defined here. In the comments, a and b are the
# least and the largest minimal generator of the semigroup s, and F is its Frobenius number.

GapExitCode(1);;  # Only the last line changes this, so a file that is cut short fails.
if LoadPackage(\"numericalsgps\", \">=1.3.0\") <> true then Error(\"numericalsgps 1.3.0 or later is missing\"); fi;
";

pub struct GapTest {
    /// All that comes before the rows.
    opening: String,
    /// The place of the generators in a line of the table.
    semigroup: usize,
    /// For each column: whether NULL is one of its values. Otherwise that marks a value which was
    /// past a limit, and about which nothing is claimed.
    may_be_null: Vec<bool>,
}

/// Whether it is the column that a test takes its semigroups from.
pub fn is_semigroup(column: &Expression) -> bool {
    matches!(column.root.kind, NodeKind::Column(..)) && column.value_type() == Type::Generators
}

impl GapTest {
    /// One of the `columns` has the generators. Every semigroup meets the `conditions`. Both may name
    /// the last columns of a survey, which stand for the `stored` expressions.
    pub fn new(
        columns: &[Expression],
        conditions: &[Expression],
        stored: &[Expression],
        origin: &Origin,
    ) -> Self {
        let semigroup = columns.iter().position(is_semigroup).unwrap_or(0);
        let given = columns.iter().filter_map(|it| given_name(&it.root, stored));
        let mut translator = Translator::new(stored, given.map(String::from).collect());
        let (mut codes, mut may_be_null) = (Vec::new(), Vec::new());
        let mut record = |column: &Expression, may_be_given: bool| {
            let code = translator.code(&column.root, &[]);
            may_be_null.push(code.as_ref().map_or(true, Code::may_be_null));
            let role = match (
                given_name(&column.root, stored).filter(|_| may_be_given),
                code,
            ) {
                (Some(name), _) => format!("given := {}", string(name)),
                (_, Err(Lack(what))) => format!("lacks := {}", string(&what)),
                (_, Ok(code)) => {
                    codes.push(code.to_string());
                    format!("value := s -> {code}")
                }
            };
            format!("  rec(name := {}, {role}),\n", string(&column.name))
        };
        let columns = String::from_iter(without(columns, semigroup).map(|it| record(it, true)));
        let conditions = String::from_iter(conditions.iter().map(|it| record(it, false)));
        codes.extend_from_slice(&translator.definitions);
        let opening = format!(
            "{INTRODUCTION}\nmade_by := {};;\ngiven := rec();;\n\n{}{}\ncolumns := [\n{columns}];;\n\n\
             # Each of these must hold for every semigroup below.\nconditions := [\n{conditions}];;\n\nrows := [\n",
            string(&origin.to_string()),
            library::needed_by(&codes),
            translator.definitions.concat(),
        );
        Self {
            opening,
            semigroup,
            may_be_null,
        }
    }

    fn row(&self, line: &[Field]) -> String {
        let claim = |(field, &may_be_null): (&Field, &bool)| match field {
            Field::Null if !may_be_null => String::new(),
            _ => Code::literal(field).to_string(),
        };
        let claims = without(line, self.semigroup)
            .zip(&self.may_be_null)
            .map(claim);
        let generators = Code::literal(&line[self.semigroup]).to_string();
        format!(
            "  [{}],\n",
            joined([generators].into_iter().chain(claims), ", ")
        )
    }

    /// Prints the test of the table that `work` sends to its sink. That returns the notes of the table.
    pub fn print(
        mut self,
        out: &mut dyn Write,
        work: impl FnOnce(super::table::TableSink) -> Result<Vec<String>>,
    ) -> Result<()> {
        let mut has_rows = false;
        let notes = work(&mut |_, lines| {
            for line in lines {
                write!(
                    out,
                    "{}{}",
                    std::mem::take(&mut self.opening),
                    self.row(&line)
                )?;
                has_rows = true;
            }
            Ok(out.flush()?)
        });
        let notes = notes.map_err(|error| match has_rows {
            true => {
                error.reworded(|it| format!("{it}\nThe output is incomplete, and fails in GAP."))
            }
            false => error,
        })?;
        let notes = String::from_iter(notes.iter().map(|it| format!("  {},\n", string(it))));
        let confirm = include_str!("confirm.g");
        Ok(write!(
            out,
            "{}];;\n\nnotes := [\n{notes}];;\n\n{confirm}",
            self.opening
        )?)
    }
}

fn without<T>(items: &[T], place: usize) -> impl Iterator<Item = &T> {
    items[..place].iter().chain(&items[place + 1..])
}
