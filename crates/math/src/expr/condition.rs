//! An expression that is true or false.

use sqlparser::ast::Expr;

use super::compile::{Compiler, Constructs};
use super::evaluate::Evaluator;
use super::operations::NULL;
use super::tree::{Function, Node, NodeKind, Operation};
use super::{Expression, Rows, Vocabulary, comments, margin, parse, place};
use crate::columns::{Stage, StagedRow, Stages};
use crate::support::error::Result;
use crate::support::text::joined;
use crate::value::Type;

#[derive(Debug)]
pub struct Condition {
    pub text: String,
    pub root: Node,
    pub constructs: Constructs,
}

impl Condition {
    pub fn new(text: &str, vocabulary: &Vocabulary) -> Result<Self> {
        let compiled = parse::one(text).and_then(|expr| Self::of(&expr, vocabulary));
        let condition = compiled.map_err(|error| error.at(place(text)))?;
        Ok(Self {
            text: text.to_owned(),
            ..condition
        })
    }

    /// As [`Self::new`], for text that the user has just written. A comment that may be meant as a
    /// part of the condition is refused.
    pub fn typed(text: &str, vocabulary: &Vocabulary) -> Result<Self> {
        Self::admit_comments(text, vocabulary)?;
        Self::new(text, vocabulary)
    }

    pub(super) fn of(expr: &Expr, vocabulary: &Vocabulary) -> Result<Self> {
        let mut compiler = Compiler::new(vocabulary);
        let root = compiler.boolean(expr)?;
        Ok(Self {
            text: expr.to_string(),
            root,
            constructs: compiler.constructs,
        })
    }

    /// As a column, which has its text for a name.
    pub fn as_expression(&self) -> Expression {
        Expression {
            name: self.text.clone(),
            root: self.root.clone(),
            constructs: self.constructs.clone(),
        }
    }

    /// The text of the condition that each of `texts` holds. `None` if there are none.
    pub fn all_of(texts: &[&str]) -> Option<String> {
        // A line break ends any comment.
        let enclosed =
            |text: &&str| format!("({text}{})", if text.contains("--") { "\n" } else { "" });
        match texts {
            [] => None,
            [only] => Some((*only).to_owned()),
            _ => Some(joined(texts.iter().map(enclosed), " AND ")),
        }
    }

    pub fn admit_comments(text: &str, vocabulary: &Vocabulary) -> Result<()> {
        comments::admit_in_expression(text, &|text| Self::new(text, vocabulary).is_ok())
    }

    /// Why it may be NULL, as far as its text tells.
    pub fn why_undefined(&self) -> Option<&'static str> {
        let mut causes = Vec::new();
        self.root.visit(&mut |node| {
            causes.extend(match &node.kind {
                NodeKind::Call(Function::Index, operands)
                    if matches!(operands[1].kind, NodeKind::Constant(0)) =>
                {
                    Some((
                        0,
                        "indices start at 1, so the least generator is generators[1]",
                    ))
                }
                NodeKind::Call(Function::Index, operands) if operands[0].of == Type::Semigroup => {
                    Some((
                        1,
                        "generators[i] is NULL unless i is from 1 to embedding_dim, or negative",
                    ))
                }
                NodeKind::Call(Function::Index, _) => {
                    Some((1, "L[i] is NULL past the end of the list"))
                }
                NodeKind::Call(
                    Function::Sum | Function::Product | Function::Min | Function::Max,
                    _,
                ) => Some((
                    2,
                    "the sum, the product, the least and the largest of an empty list are NULL",
                )),
                NodeKind::Apply(Operation::Divide | Operation::Remainder, _)
                    if node.of != Type::Double =>
                {
                    Some((2, "`//` and `%` give NULL when they divide by 0"))
                }
                NodeKind::Constant(NULL) => {
                    Some((3, "a CASE is NULL where no branch gives a value"))
                }
                _ => None,
            });
        });
        causes.into_iter().min().map(|(_, cause)| cause)
    }

    /// The columns and the variables that it reads.
    pub fn names(&self) -> Vec<&str> {
        self.root.names()
    }

    /// Each of those but the generators, as an expression of its own.
    pub fn named_values(&self) -> Vec<Expression> {
        Expression::named_in(&self.root)
    }

    pub fn stages(&self) -> Stages {
        self.root.stages()
    }

    /// Ever larger sets of stages, each with what it can tell: true or false only where this
    /// condition is. The last is this condition.
    pub fn by_stage(&self) -> Vec<(Stages, Self)> {
        let mut stages = self.root.each_stage();
        stages.extend(stages.is_empty().then_some(Stage::Walk));
        stages.sort_unstable();
        stages.dedup();
        let (mut steps, mut known) = (Vec::new(), Stages::default());
        for stage in stages {
            known = known.and(stage);
            let root = self.root.as_far_as(known);
            if !matches!(root.kind, NodeKind::Constant(NULL)) {
                steps.push((
                    known,
                    Self {
                        text: self.text.clone(),
                        root,
                        constructs: self.constructs.clone(),
                    },
                ));
            }
        }
        steps
    }

    /// Its truth in each row. `None` is SQL's NULL.
    pub fn evaluate(&self, rows: &dyn Rows) -> Result<Vec<Option<bool>>> {
        let truths = Evaluator::new(rows).each_row(|row| match row.value(&self.root) {
            NULL => None,
            truth => Some(truth != 0),
        });
        truths.map_err(|error| error.at(place(&self.text)))
    }

    /// The places of the rows where it holds.
    pub fn places(&self, rows: &dyn Rows) -> Result<Vec<usize>> {
        let truths = self.evaluate(rows)?;
        Ok((0..truths.len())
            .filter(|&place| truths[place] == Some(true))
            .collect())
    }

    /// The rows where it holds.
    pub fn select<'a>(&self, rows: &[&'a StagedRow]) -> Result<Vec<&'a StagedRow>> {
        Ok(self
            .places(&rows)?
            .into_iter()
            .map(|place| rows[place])
            .collect())
    }

    /// How safely it holds in each row: above 0 where it is true, and below where it is false. This
    /// only guides a search.
    pub fn margins(&self, rows: &[&StagedRow]) -> Result<Vec<f64>> {
        margin::margins(&self.root, rows)
    }

    /// Whether its margins can lead a search to the `wanted` truth.
    pub fn leads_to(&self, wanted: bool) -> bool {
        margin::leads_to(&self.root, wanted)
    }
}
