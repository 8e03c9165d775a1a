//! A condition that is put to the test, with the parts that a mathematician would name.

use sqlparser::ast::{BinaryOperator, Expr};

use super::parse::{self, Connective};
use super::{Condition, Datum, Expression, Rows, Vocabulary};
use crate::support::error::Result;
use crate::value::Type;

/// A side with a longer text is named by its place, so that tables fit on a screen.
const LONGEST_HEADING: usize = 30;

pub struct Statement {
    pub whole: Condition,
    /// What stands before IMPLIES.
    pub hypothesis: Option<Condition>,
    /// What stands after it, or else the whole.
    pub conclusion: Condition,
    /// The conclusion, if it is an inequality.
    pub inequality: Option<Inequality>,
    /// The two sides of the conclusion, if it compares numbers in any way.
    pub sides: Vec<Expression>,
}

/// The left and the right side, brought to one type.
pub struct Inequality([Expression; 2]);

impl Inequality {
    /// How far the sides are apart in each row, as ranks that are 0 where they are equal. `None`
    /// where one is NULL.
    pub fn slacks(&self, rows: &dyn Rows) -> Result<Vec<Option<i128>>> {
        let (of, [left, right]) = (self.0[0].value_type(), &self.0);
        let slack = |(left, right): (Datum, Datum)| match of {
            _ if left == right => left.exact().map(|_| 0),
            Type::Double => {
                Datum::of_double((left.approximately(of)? - right.approximately(of)?).abs()).exact()
            }
            _ => Some(
                left.exact()?
                    .saturating_sub(right.exact()?)
                    .saturating_abs(),
            ),
        };
        Ok(left
            .evaluate(rows)?
            .into_iter()
            .zip(right.evaluate(rows)?)
            .map(slack)
            .collect())
    }
}

fn without_parentheses(mut expr: &Expr) -> &Expr {
    while let Expr::Nested(inner) = expr {
        expr = inner;
    }
    expr
}

/// The hypothesis and the conclusion. `A IMPLIES (B IMPLIES C)` has the hypothesis `A AND B`.
fn split(expr: &Expr) -> (Option<Expr>, &Expr) {
    match without_parentheses(expr) {
        Expr::BinaryOp { left, op, right } if Connective::of(op) == Some(Connective::Implies) => {
            let (more, conclusion) = split(right);
            let both = |more| Expr::BinaryOp {
                left: Box::new(Expr::Nested(left.clone())),
                op: BinaryOperator::And,
                right: Box::new(Expr::Nested(Box::new(more))),
            };
            (
                Some(more.map_or_else(|| (**left).clone(), both)),
                conclusion,
            )
        }
        other => (None, other),
    }
}

impl Statement {
    /// From text that the user has just written.
    pub fn new(text: &str, vocabulary: &Vocabulary) -> Result<Self> {
        use BinaryOperator::{Eq, Gt, GtEq, Lt, LtEq, NotEq};
        let (whole, parsed) = (Condition::typed(text, vocabulary)?, parse::one(text)?);
        let (hypothesis, conclusion) = split(&parsed);
        let (mut sides, mut inequality) = (Vec::new(), None);
        if let Expr::BinaryOp {
            left,
            op: op @ (Lt | LtEq | Gt | GtEq | Eq | NotEq),
            right,
        } = conclusion
        {
            let side = |expr| Expression::of(expr, None, vocabulary);
            let both = [side(left)?, side(right)?];
            let shared = both[0].value_type().common(both[1].value_type());
            let widened = |side: Expression| Expression {
                root: side.root.widened(shared),
                ..side
            };
            inequality = (!matches!(op, Eq | NotEq) && !shared.is_list())
                .then(|| Inequality(both.clone().map(widened)));
            sides = both.into();
            for (side, short) in sides.iter_mut().zip(["left side", "right side"]) {
                if side.name.len() > LONGEST_HEADING {
                    side.name = short.into();
                }
            }
        }
        Ok(Self {
            whole,
            hypothesis: hypothesis
                .map(|expr| Condition::of(&expr, vocabulary))
                .transpose()?,
            conclusion: Condition::of(conclusion, vocabulary)?,
            inequality,
            sides,
        })
    }

    /// Whether each row meets the hypothesis. With none, every row does.
    pub fn meets_hypothesis(&self, rows: &dyn Rows) -> Result<Vec<bool>> {
        let Some(hypothesis) = &self.hypothesis else {
            return Ok(vec![true; rows.count()]);
        };
        Ok(hypothesis
            .evaluate(rows)?
            .into_iter()
            .map(|truth| truth == Some(true))
            .collect())
    }
}
