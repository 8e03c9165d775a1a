//! An expression that is true or false.

use nsurvey_math::columns::{Stage, StagedRow, Stages};
use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::Result;
use nsurvey_math::support::text::joined;
use nsurvey_math::value::Type;

use crate::builtins::INDEX;
use crate::compile::Compiler;
use crate::evaluate::Evaluator;
use crate::expression::Expression;
use crate::margin::{self, Lead};
use crate::rows::Rows;
use crate::syntax::{self, Syntax, comments, place};
use crate::tree::{Node, NodeKind};
use crate::values::Outcome;
use crate::vocabulary::Vocabulary;

#[derive(Debug)]
pub struct Condition {
    pub text: String,
    pub syntax: Syntax,
    pub root: Node,
}

/// Why this node may be NULL when its operands are not. The likelier causes have the lower numbers.
fn cause_of_null(node: &Node) -> Option<(u8, &'static str)> {
    match &node.kind {
        NodeKind::Call(builtin, operands) if **builtin == INDEX => Some(match operands[0].of {
            _ if operands[1].constant() == Some(&Fraction::ZERO) => (
                0,
                "indices start at 1, so the least generator is generators[1]",
            ),
            Type::Generators => (
                1,
                "generators[i] is NULL unless i is from 1 to embedding_dim, or negative",
            ),
            _ => (2, builtin.why_null?),
        }),
        // A divisor or an exponent that is written out is seldom to blame.
        NodeKind::Call(builtin, operands) => {
            let is_unlikely = operands
                .get(1)
                .and_then(Node::constant)
                .is_some_and(|it| it.is_whole() && it.sign().is_gt());
            Some((if is_unlikely { 5 } else { 3 }, builtin.why_null?))
        }
        _ => node
            .is_null()
            .then_some((4, "a CASE is NULL where no branch gives a value")),
    }
}

impl Condition {
    pub fn new(text: &str, vocabulary: &Vocabulary) -> Result<Self> {
        let compiled = syntax::one(text).and_then(|syntax| Self::of(&syntax, vocabulary));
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

    pub(crate) fn of(syntax: &Syntax, vocabulary: &Vocabulary) -> Result<Self> {
        Ok(Self {
            text: syntax.to_string(),
            syntax: syntax.clone(),
            root: Compiler::new(vocabulary).boolean(syntax)?,
        })
    }

    /// As a column, which has its text for a name.
    pub fn as_expression(&self) -> Expression {
        Expression {
            name: self.text.clone(),
            syntax: self.syntax.clone(),
            root: self.root.clone(),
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
        let likeliest = self.root.walk().filter_map(cause_of_null).min();
        likeliest.filter(|it| it.0 < 5).map(|it| it.1)
    }

    /// The columns and the variables that it reads.
    pub fn names(&self) -> Vec<&str> {
        self.root.names()
    }

    /// Each of those but the generators, as an expression of its own.
    pub fn named_values(&self) -> Vec<Expression> {
        self.as_expression().named_values()
    }

    pub fn stages(&self) -> Stages {
        self.root.stages()
    }

    /// Ever larger sets of stages, each with what it can tell: true or false only where this
    /// condition is. The last is this condition.
    pub(crate) fn by_stage(&self) -> Vec<(Stages, Self)> {
        let mut stages = Vec::from_iter(self.root.each_stage());
        stages.extend(stages.is_empty().then_some(Stage::Walk));
        stages.sort_unstable();
        stages.dedup();
        let (mut steps, mut known) = (Vec::new(), Stages::default());
        for stage in stages {
            known = known.and(stage);
            let (text, syntax, root) = (
                self.text.clone(),
                self.syntax.clone(),
                self.root.as_far_as(known),
            );
            steps.extend((!root.is_null()).then_some((known, Self { text, syntax, root })));
        }
        steps
    }

    #[inline]
    pub(crate) fn truth(&self, row: &mut Evaluator) -> Outcome<Option<bool>> {
        row.truth(&self.root)
            .map_err(|fault| Box::new(fault.at(place(&self.text))))
    }

    /// Its truth in each row. `None` is NULL.
    pub fn evaluate(&self, rows: &dyn Rows) -> Result<Vec<Option<bool>>> {
        Evaluator::new(rows).each_row(|row| self.truth(row))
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

    /// Its truth in each row, and how near that is to changing.
    pub fn leads(&self, rows: &[&StagedRow]) -> Result<Vec<Lead>> {
        margin::leads(&self.root, rows)
    }

    /// Whether its margins can lead a search to the `wanted` truth.
    pub fn leads_to(&self, wanted: bool) -> bool {
        margin::leads_to(&self.root, wanted)
    }
}
