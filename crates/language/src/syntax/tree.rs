//! An expression as it was written, but for its blanks and its comments.

use std::cmp::Ordering;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    /// The quote that it stood between.
    pub quote: Option<char>,
}

impl Name {
    pub fn plain(text: &str) -> Self {
        Self {
            text: text.into(),
            quote: None,
        }
    }

    /// Letter case aside.
    pub fn is(&self, other: &str) -> bool {
        self.text.to_lowercase() == other.to_lowercase()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Comparison {
    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::AtLeast => ordering.is_ge(),
            Self::Greater => ordering.is_gt(),
        }
    }

    /// Whether it asks only if the sides are equal.
    pub fn is_equation(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal)
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::Unequal => "<>",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Prefix {
    Not,
    Minus,
    Plus,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Infix {
    Implies,
    Iff,
    Or,
    And,
    Compare(Comparison),
    In,
    NotIn,
    /// `FIRST..LAST`.
    Through,
    Plus,
    Minus,
    Times,
    Over,
    /// `//`.
    Quotient,
    Remainder,
    Power,
}

impl Infix {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Implies => "IMPLIES",
            Self::Iff => "IFF",
            Self::Or => "OR",
            Self::And => "AND",
            Self::Compare(comparison) => comparison.sign(),
            Self::In => "IN",
            Self::NotIn => "NOT IN",
            Self::Through => "..",
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Times => "*",
            Self::Over => "/",
            Self::Quotient => "//",
            Self::Remainder => "%",
            Self::Power => "^",
        }
    }
}

/// What a statistic makes of the values of many rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aggregate {
    Max,
    Min,
    Sum,
    Avg,
}

/// Of a list in the form `[E FOR x, i IN L IF C]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Clause {
    For(Vec<Name>, Syntax),
    If(Syntax),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Syntax {
    Number(String),
    Truth(bool),
    Null,
    /// Only the direction of `list_sort` is one.
    Text(String),
    Name(Name),
    Parenthesized(Box<Self>),
    Prefix(Prefix, Box<Self>),
    Infix(Box<Self>, Infix, Box<Self>),
    IsNull {
        value: Box<Self>,
        is_negated: bool,
    },
    Between {
        value: Box<Self>,
        is_negated: bool,
        ends: Box<[Self; 2]>,
    },
    /// `x IN (1, 2)`.
    Among {
        value: Box<Self>,
        is_negated: bool,
        others: Vec<Self>,
    },
    Cast {
        value: Box<Self>,
        /// In capitals.
        to: String,
        /// Whether it is `x::INT`, and not `CAST(x AS INT)`.
        is_short: bool,
    },
    Case {
        operand: Option<Box<Self>>,
        /// What follows each WHEN and its THEN.
        arms: Vec<[Self; 2]>,
        otherwise: Option<Box<Self>>,
    },
    List(Vec<Self>),
    Comprehension(Box<Self>, Vec<Clause>),
    Index(Box<Self>, Box<Self>),
    Slice(Box<Self>, Box<[Option<Self>; 2]>),
    Call(Name, Vec<Self>),
    Lambda(Vec<Name>, Box<Self>),
    /// `T.name` or `T.name(x)`. The second is a name or a call.
    Member(Box<Self>, Box<Self>),
}

impl Syntax {
    pub fn infix(self, operator: Infix, right: Self) -> Self {
        Self::Infix(Box::new(self), operator, Box::new(right))
    }

    #[must_use]
    pub fn parenthesized(self) -> Self {
        Self::Parenthesized(Box::new(self))
    }

    pub fn without_parentheses(&self) -> &Self {
        match self {
            Self::Parenthesized(inner) => inner.without_parentheses(),
            _ => self,
        }
    }

    /// Its two parts, if it is `max(EXPR)` or the like.
    pub fn as_statistic(&self) -> Option<(Aggregate, &Self)> {
        let Self::Call(name, arguments) = self else {
            return None;
        };
        match (name.text.to_lowercase().as_str(), &arguments[..]) {
            ("max", [argument]) => Some((Aggregate::Max, argument)),
            ("min", [argument]) => Some((Aggregate::Min, argument)),
            ("sum", [argument]) => Some((Aggregate::Sum, argument)),
            ("avg", [argument]) => Some((Aggregate::Avg, argument)),
            _ => None,
        }
    }

    pub fn children(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Truth(_) | Self::Null | Self::Text(_) | Self::Name(_) => vec![],
            Self::Parenthesized(value)
            | Self::Prefix(_, value)
            | Self::IsNull { value, .. }
            | Self::Cast { value, .. }
            | Self::Lambda(_, value) => vec![value],
            Self::Infix(left, _, right) | Self::Index(left, right) | Self::Member(left, right) => {
                vec![left, right]
            }
            Self::Between { value, ends, .. } => vec![value, &ends[0], &ends[1]],
            Self::Among { value, others, .. } => [&**value].into_iter().chain(others).collect(),
            Self::Case {
                operand,
                arms,
                otherwise,
            } => {
                let (first, last) = (operand.as_deref(), otherwise.as_deref());
                let arms = arms.iter().flatten();
                first.into_iter().chain(arms).chain(last).collect()
            }
            Self::List(items) | Self::Call(_, items) => items.iter().collect(),
            Self::Comprehension(body, clauses) => {
                let parts = clauses
                    .iter()
                    .map(|(Clause::For(_, it) | Clause::If(it))| it);
                parts.chain([&**body]).collect()
            }
            Self::Slice(list, ends) => [&**list].into_iter().chain(ends.iter().flatten()).collect(),
        }
    }

    /// This and all below it, level by level.
    pub fn levels(&self) -> impl Iterator<Item = Vec<&Self>> {
        std::iter::successors(Some(vec![self]), |level| {
            let below = Vec::from_iter(level.iter().flat_map(|it| it.children()));
            (!below.is_empty()).then_some(below)
        })
    }
}
