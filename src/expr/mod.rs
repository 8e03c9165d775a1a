//! Expressions. One parser and one compiler serve both kinds: SQL on a row, with the meaning that
//! DuckDB gives it, and the exact integer [`Formula`]s of a template.

pub mod comments;
mod compile;
mod evaluate;
mod formula;
mod parse;
mod tree;
mod vector;

use sqlparser::ast::Expr;

use crate::columns::{self, Extras, GENERATORS, StagedRow, Stages};
use crate::support::error::{Result, refuse};
use crate::support::observer::Observer;
use compile::Compiler;
pub use compile::LANGUAGE;
use evaluate::evaluate;
pub use evaluate::{Rows, Subset};
pub use formula::Formula;
use tree::{Node, NodeKind, Operation, Type};

/// The most keys of one table.
const MAX_KEYS: usize = 8;

fn place(text: &str) -> String {
    let cut = text
        .char_indices()
        .nth(120)
        .map_or(text.len(), |(at, _)| at);
    format!(
        "in `{}{}`",
        &text[..cut],
        if cut < text.len() { "…" } else { "" }
    )
}

/// A checked condition.
#[derive(Debug)]
pub struct Condition {
    text: String,
    root: Node,
    /// Whether a survey of format version 1 cannot hold it.
    pub is_extended: bool,
}

impl Condition {
    pub fn new(text: &str, extras: &Extras) -> Result<Self> {
        let mut compiler = Compiler::new(extras);
        let root = parse::one(text)
            .and_then(|expr| compiler.boolean(&expr))
            .map_err(|error| error.at(place(text)))?;
        Ok(Self {
            text: text.to_owned(),
            root,
            is_extended: compiler.is_extended,
        })
    }

    /// Refuses new `text` with a comment that may be meant as a part of the condition.
    pub fn admit_comments(text: &str) -> Result<()> {
        comments::admit_in_expression(text, &|text| {
            Self::new(text, &columns::every_extra()).is_ok()
        })
    }

    /// Why it may be NULL, as far as its text tells.
    pub fn why_undefined(&self) -> Option<&'static str> {
        let mut causes = Vec::new();
        self.root.visit(&mut |node| {
            causes.extend(match &node.kind {
                NodeKind::Generator(index) if matches!(index.kind, NodeKind::Constant(0)) => {
                    Some((
                        0,
                        "indices start at 1, so the least generator is generators[1]",
                    ))
                }
                NodeKind::Generator(_) => Some((
                    1,
                    "generators[i] is NULL unless i is from 1 to embedding_dim, or negative",
                )),
                NodeKind::Apply(Operation::Divide | Operation::Remainder, _)
                    if node.of != Type::Double =>
                {
                    Some((2, "`//` and `%` give NULL when they divide by 0"))
                }
                NodeKind::Null => Some((3, "a CASE is NULL where no branch gives a value")),
                _ => None,
            });
        });
        causes.into_iter().min().map(|(_, cause)| cause)
    }

    /// The columns that it reads.
    pub fn names(&self) -> Vec<&'static str> {
        let mut names: Vec<_> = self
            .root
            .columns()
            .iter()
            .map(|column| column.name)
            .collect();
        self.root.visit(&mut |node| {
            names.extend(
                matches!(node.kind, NodeKind::Generator(_) | NodeKind::IsGenerator(_))
                    .then_some(GENERATORS),
            );
        });
        names
    }

    /// Ever larger sets of stages, each with what it can tell: true or false only where this
    /// condition is. The last is this condition.
    pub fn by_stage(&self) -> Vec<(Stages, Self)> {
        let mut stages: Vec<_> = self
            .root
            .columns()
            .iter()
            .map(|column| column.stage)
            .collect();
        stages.extend(
            self.names()
                .contains(&GENERATORS)
                .then_some(columns::Stage::Walk),
        );
        stages.sort_unstable();
        stages.dedup();
        let (mut steps, mut known) = (Vec::new(), Stages::default());
        for stage in stages
            .iter()
            .copied()
            .chain(stages.is_empty().then_some(columns::Stage::Walk))
        {
            known = known.and(stage);
            let root = self.root.as_far_as(known);
            if !matches!(root.kind, NodeKind::Null) {
                steps.push((
                    known,
                    Self {
                        text: self.text.clone(),
                        root,
                        is_extended: self.is_extended,
                    },
                ));
            }
        }
        steps
    }

    /// Its truth in each row. `None` is SQL's NULL.
    pub fn evaluate(&self, rows: &dyn Rows) -> Result<Vec<Option<bool>>> {
        let truths = evaluate(&self.root, rows).map_err(|error| error.at(place(&self.text)))?;
        Ok(truths
            .into_integers()
            .map(|truth| truth.map(|truth| truth != 0))
            .collect())
    }

    /// The rows where it holds.
    pub fn select<'a>(&self, rows: &[&'a StagedRow]) -> Result<Vec<&'a StagedRow>> {
        let judged = rows.iter().zip(self.evaluate(&rows)?);
        Ok(judged
            .filter_map(|(&row, truth)| (truth == Some(true)).then_some(row))
            .collect())
    }
}

/// An integer or a Boolean by which rows are grouped.
#[derive(Debug)]
pub struct Key {
    pub name: String,
    pub kind: columns::ColumnType,
    root: Node,
}

impl Key {
    /// Reads `EXPR [AS NAME], …`, which may name any column. No key may have a `reserved` name.
    pub fn list(text: &str, reserved: &[&str]) -> Result<Vec<Self>> {
        let read = || {
            let mut keys: Vec<Self> = Vec::new();
            for (expr, name) in parse::named_list(text)? {
                let key = Self::new(&expr, name)?;
                let mut taken = keys
                    .iter()
                    .map(|earlier| earlier.name.as_str())
                    .chain(reserved.iter().copied());
                if taken.any(|name| name.eq_ignore_ascii_case(&key.name)) {
                    refuse!(
                        "two columns would be named `{}`; name one with AS",
                        key.name
                    );
                }
                keys.push(key);
            }
            if keys.len() > MAX_KEYS {
                refuse!("the keys are past the limit of {MAX_KEYS}");
            }
            Ok(keys)
        };
        read().map_err(|error| error.at(place(text)))
    }

    /// Refuses new `text` with a comment that may hide a key.
    pub fn admit_comments(text: &str, observer: &dyn Observer) -> Result<()> {
        comments::admit_in_list(text, &|text| Self::list(text, &[]).is_ok(), observer)
    }

    fn new(expr: &Expr, name: Option<String>) -> Result<Self> {
        let root = Compiler::new(&columns::every_extra()).any(expr)?;
        let kind = match root.of {
            Type::Boolean => columns::ColumnType::Boolean,
            Type::Integer => columns::ColumnType::Int64,
            _ => refuse!(
                "a key must be an integer or a Boolean, and `{expr}` is a decimal or a double; \
                 use `//`, or cast it, as in `floor(x / y)::BIGINT`"
            ),
        };
        let name = name.unwrap_or_else(|| match root.kind {
            NodeKind::Column(column) => column.name.to_owned(),
            _ => expr.to_string(),
        });
        if name.is_empty() || name.contains(char::is_control) {
            refuse!("the name of a key must be one line of text");
        }
        Ok(Self { name, kind, root })
    }

    pub fn is_column(&self, name: &str) -> bool {
        matches!(self.root.kind, NodeKind::Column(column) if column.name == name)
    }

    pub fn json(&self, value: Option<i64>) -> serde_json::Value {
        value.map(|value| self.kind.json(value)).unwrap_or_default()
    }

    pub fn spell(&self, value: Option<i64>) -> String {
        value.map_or("NULL".into(), |value| self.kind.json(value).to_string())
    }

    pub fn stages(&self) -> Stages {
        self.root.stages()
    }

    /// Its value in each row. `None` is SQL's NULL.
    pub fn evaluate(&self, rows: &[&StagedRow]) -> Result<Vec<Option<i64>>> {
        Ok(evaluate(&self.root, &rows)
            .map_err(|error| error.at(place(&self.name)))?
            .into_integers()
            .collect())
    }
}
