//! The typed tree of an expression, in which every conversion is explicit.

use std::cmp::Ordering;

use super::operations::{NULL, Word};
use crate::columns::{Column, GENERATORS, Stages};
use crate::value::Type;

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
}

/// An operation on two values of one type. A product of decimals may have two scales.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    /// Of integers, this drops the fraction.
    Divide,
    /// In a formula: a division that must leave no remainder.
    DivideExactly,
    Remainder,
    Power,
    Gcd,
    Lcm,
    Least,
    Greatest,
    And,
    Or,
    Compare(Comparison),
}

/// An operation on one value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Map {
    /// To the type of the node, which holds every value.
    Widen,
    /// To the nearest integer, which must fit so many bits.
    Round {
        bits: u32,
    },
    Not,
    IsNull,
    Abs,
    Floor,
    Ceil,
    Sqrt,
    Ln,
}

#[derive(Debug, Clone)]
pub enum NodeKind {
    /// With its place among all columns.
    Column(usize, &'static Column),
    Constant(Word),
    /// One of the variables of a [`Vocabulary`](super::Vocabulary).
    Variable {
        place: usize,
        name: String,
    },
    /// `list[i]`, `list_contains(list, x)` and `in_semigroup(x)`.
    Index(Vec<Node>),
    Contains(Vec<Node>),
    IsElement(Box<Node>),
    Map(Map, Box<Node>),
    /// Folded from the left.
    Apply(Operation, Vec<Node>),
    /// The first value against each of the others, with the results folded by AND or by OR.
    Against(Box<Node>, Vec<(Comparison, Node)>, Operation),
    /// The value after the first condition that holds, or else the last.
    Case(Vec<(Node, Node)>, Box<Node>),
}

#[derive(Debug, Clone)]
pub struct Node {
    pub kind: NodeKind,
    pub of: Type,
}

impl Node {
    pub fn new(kind: NodeKind, of: Type) -> Self {
        Self { kind, of }
    }

    pub fn constant(value: i128, of: Type) -> Self {
        Self::new(NodeKind::Constant(value), of)
    }

    pub fn variable(place: usize, name: &str) -> Self {
        Self::new(
            NodeKind::Variable {
                place,
                name: name.to_owned(),
            },
            Type::Integer,
        )
    }

    /// Its name, if it is a column or a variable.
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            NodeKind::Column(_, column) => Some(column.name),
            NodeKind::Variable { name, .. } => Some(name),
            _ => None,
        }
    }

    /// The columns and the variables that it reads.
    pub fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.visit(&mut |node| match node.kind {
            NodeKind::IsElement(_) => names.push(GENERATORS.name),
            _ => names.extend(node.name()),
        });
        names
    }

    pub fn map(self, map: Map, of: Type) -> Self {
        Self::new(NodeKind::Map(map, Box::new(self)), of)
    }

    pub fn widened(self, of: Type) -> Self {
        if self.of == of {
            self
        } else {
            self.map(Map::Widen, of)
        }
    }

    pub fn negated_if(self, negated: bool) -> Self {
        if negated {
            self.map(Map::Not, Type::Boolean)
        } else {
            self
        }
    }

    pub fn apply(operation: Operation, operands: Vec<Self>) -> Self {
        let shared = operands
            .iter()
            .map(|node| node.of)
            .reduce(Type::common)
            .unwrap_or(Type::Integer);
        if let (Operation::Multiply, Type::Decimal { .. }) = (operation, shared) {
            let scale = operands.iter().map(|node| node.of.scale()).sum();
            return Self::new(
                NodeKind::Apply(operation, operands),
                Type::Decimal { scale },
            );
        }
        let of = if matches!(operation, Operation::Compare(_)) {
            Type::Boolean
        } else {
            shared
        };
        Self::new(
            NodeKind::Apply(
                operation,
                operands
                    .into_iter()
                    .map(|node| node.widened(shared))
                    .collect(),
            ),
            of,
        )
    }

    pub fn against(self, others: Vec<(Comparison, Self)>, fold: Operation) -> Self {
        let shared = others
            .iter()
            .map(|(_, other)| other.of)
            .fold(self.of, Type::common);
        let others = others
            .into_iter()
            .map(|(comparison, other)| (comparison, other.widened(shared)))
            .collect();
        Self::new(
            NodeKind::Against(Box::new(self.widened(shared)), others, fold),
            Type::Boolean,
        )
    }

    fn children(&self) -> Vec<&Self> {
        match &self.kind {
            NodeKind::Column(..) | NodeKind::Constant(_) | NodeKind::Variable { .. } => Vec::new(),
            NodeKind::IsElement(inner) | NodeKind::Map(_, inner) => vec![inner],
            NodeKind::Apply(_, operands)
            | NodeKind::Index(operands)
            | NodeKind::Contains(operands) => operands.iter().collect(),
            NodeKind::Against(value, others, _) => others
                .iter()
                .map(|(_, other)| other)
                .chain([&**value])
                .collect(),
            NodeKind::Case(arms, otherwise) => arms
                .iter()
                .flat_map(|(when, then)| [when, then])
                .chain([&**otherwise])
                .collect(),
        }
    }

    /// Visits this node and all below it.
    pub fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.children()
            .into_iter()
            .for_each(|child| child.visit(visit));
    }

    /// Whether this node, or one below it, passes `test`.
    pub fn has(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.has(test))
    }

    pub fn size(&self) -> usize {
        1 + self.children().into_iter().map(Self::size).sum::<usize>()
    }

    pub fn columns(&self) -> Vec<&'static Column> {
        let mut columns = Vec::new();
        self.visit(&mut |node| {
            if let NodeKind::Column(_, column) = node.kind {
                columns.push(column);
            }
        });
        columns
    }

    pub fn stages(&self) -> Stages {
        self.columns()
            .iter()
            .fold(Stages::default(), |stages, column| stages.and(column.stage))
    }

    /// This condition, with NULL for each operand of AND, OR and NOT that needs more than the
    /// `known` stages. SQL reads NULL there as "unknown". So where the result is true or false, the
    /// whole condition is too.
    pub fn as_far_as(&self, known: Stages) -> Self {
        let kind = match &self.kind {
            _ if known.has(self.stages()) => self.kind.clone(),
            NodeKind::Map(Map::Not, inner) => {
                NodeKind::Map(Map::Not, Box::new(inner.as_far_as(known)))
            }
            NodeKind::Apply(operation @ (Operation::And | Operation::Or), operands) => {
                NodeKind::Apply(
                    *operation,
                    operands
                        .iter()
                        .map(|operand| operand.as_far_as(known))
                        .collect(),
                )
            }
            _ => NodeKind::Constant(NULL),
        };
        Self::new(kind, Type::Boolean)
    }
}
