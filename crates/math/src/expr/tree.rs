//! The typed tree of an expression, in which every conversion is explicit.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::sync::Arc;

use super::definitions::{Definition, LIBRARY, OwnFunction};
use super::operations::{NULL, Word};
use crate::columns::{Column, GENERATORS, Stage, Stages};
use crate::series::Length;
use crate::value::{Heading, Type};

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

/// A function of at most three operands, the first of which is a list or else an integer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Index,
    Slice,
    Contains,
    Position,
    Len,
    Terms,
    Sum,
    Product,
    Min,
    Max,
    Sort {
        descends: bool,
    },
    Distinct,
    Flatten,
    HasAll,
    HasAny,
    Intersect,
    /// −1, 0 or 1, as the first list comes before the second, equals it or comes after it.
    Order,
    /// From the first, the end and the step. A series takes in its end.
    Range,
    Series,
    IsElement,
    Length(Length),
    Omega,
    Factorizations,
    Lengths,
    Apery,
    /// From the values of f.
    Numerator {
        is_hat: bool,
    },
}

impl Function {
    pub fn reads_semigroup(self) -> bool {
        use Function::{Apery, Factorizations, IsElement, Length, Lengths, Numerator, Omega};
        matches!(
            self,
            IsElement | Length(_) | Omega | Factorizations | Lengths | Apery | Numerator { .. }
        )
    }
}

/// What a loop makes of the values of its body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    List,
    All,
    Any,
}

#[derive(Debug, Clone)]
pub enum Clause {
    /// Binds two locals: to each item of a list, and to its position.
    For(Node),
    If(Node),
}

impl Clause {
    pub fn node(&self) -> &Node {
        let (Self::For(node) | Self::If(node)) = self;
        node
    }
}

#[derive(Debug, Clone)]
pub struct Loop {
    pub fold: Fold,
    /// The first is a FOR.
    pub clauses: Vec<Clause>,
    pub body: Node,
    /// What one turn counts for, besides the loops and the calls inside it.
    pub steps: usize,
}

/// The body of a definition, for arguments of some types. Every call shares it.
#[derive(Debug)]
pub struct Defined {
    pub name: String,
    /// Where an error in it lies.
    pub origin: String,
    /// Whether it is one of nsurvey's named invariants, and not the user's.
    pub is_built_in: bool,
    /// Among the definitions.
    pub place: usize,
    pub types: Vec<Type>,
    pub body: Node,
    /// What one call counts for.
    pub steps: usize,
    /// The nesting and the nodes of the body, with every definition in it written out.
    pub depth: usize,
    size: usize,
}

impl Defined {
    pub fn new(definition: &Definition, place: usize, types: Vec<Type>, body: Node) -> Self {
        let (depth, size) = body.extent();
        Self {
            name: definition.name.clone(),
            origin: definition.place(),
            is_built_in: LIBRARY.iter().any(|it| std::ptr::eq(it, definition)),
            place,
            types,
            steps: body.size() + 4,
            body,
            depth,
            size,
        }
    }

    /// The body, if it is short enough to write out.
    pub fn short_body(&self) -> Option<&Node> {
        (self.size <= 1000).then_some(&self.body)
    }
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
    /// A column of an `--input` table, by its place among the variables. It may be NULL.
    InputColumn {
        place: usize,
        name: String,
    },
    /// One of the last columns of stored rows, with its place among those.
    Stored(usize, String),
    /// A parameter, or the variable of a loop.
    Local(usize),
    List(Vec<Node>),
    Call(Function, Vec<Node>),
    Loop(Box<Loop>),
    /// With its arguments.
    Defined(Arc<Defined>, Vec<Node>),
    /// With its place among the definitions, and the columns that it sees.
    Own(usize, OwnFunction, Vec<Node>),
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

    pub fn input_column(place: usize, Heading { name, kind }: &Heading) -> Self {
        Self::new(
            NodeKind::InputColumn {
                place,
                name: name.clone(),
            },
            *kind,
        )
    }

    pub fn call(function: Function, operands: Vec<Self>, of: Type) -> Self {
        Self::new(NodeKind::Call(function, operands), of)
    }

    pub fn of_loop(fold: Fold, clauses: Vec<Clause>, body: Self, of: Type) -> Self {
        let steps = clauses[1..]
            .iter()
            .map(Clause::node)
            .chain([&body])
            .map(Self::size)
            .sum::<usize>()
            + 2;
        Self::new(
            NodeKind::Loop(Box::new(Loop {
                fold,
                clauses,
                body,
                steps,
            })),
            of,
        )
    }

    /// Whether it is written out, with nothing in it but NULL and such lists. Then its type is open.
    pub fn is_list_of_nothing(&self) -> bool {
        let is_nothing = |item: &Self| {
            matches!(item.kind, NodeKind::Constant(NULL)) || item.is_list_of_nothing()
        };
        matches!(&self.kind, NodeKind::List(items) if items.iter().all(is_nothing))
    }

    /// The same in exact integers, if only powers make it a double.
    pub fn as_integer(&self) -> Option<Self> {
        use Operation::{Add, Greatest, Least, Multiply, Power, Remainder, Subtract};
        let kind = match &self.kind {
            _ if self.of == Type::Integer => self.kind.clone(),
            NodeKind::Constant(NULL) => self.kind.clone(),
            NodeKind::Map(Map::Widen, inner) => return inner.as_integer(),
            NodeKind::Map(Map::Abs, inner) => {
                NodeKind::Map(Map::Abs, Box::new(inner.as_integer()?))
            }
            NodeKind::Apply(
                operation @ (Add | Subtract | Multiply | Remainder | Power | Least | Greatest),
                operands,
            ) => NodeKind::Apply(
                *operation,
                operands
                    .iter()
                    .map(Self::as_integer)
                    .collect::<Option<_>>()?,
            ),
            NodeKind::Case(arms, otherwise) => {
                let arms = arms
                    .iter()
                    .map(|(when, then)| Some((when.clone(), then.as_integer()?)));
                NodeKind::Case(
                    arms.collect::<Option<_>>()?,
                    Box::new(otherwise.as_integer()?),
                )
            }
            NodeKind::Defined(defined, arguments) => {
                // Its value is not that which the row shares under its own place.
                let exact = Defined {
                    place: !defined.place,
                    body: defined.short_body()?.as_integer()?,
                    name: defined.name.clone(),
                    origin: defined.origin.clone(),
                    types: defined.types.clone(),
                    ..**defined
                };
                NodeKind::Defined(Arc::new(exact), arguments.clone())
            }
            _ => return None,
        };
        Some(Self::new(kind, Type::Integer))
    }

    /// Its name, if it is just a name.
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            NodeKind::Column(_, column) => Some(column.name),
            NodeKind::Variable { name, .. }
            | NodeKind::InputColumn { name, .. }
            | NodeKind::Stored(_, name) => Some(name),
            NodeKind::Defined(defined, arguments) if arguments.is_empty() => Some(&defined.name),
            _ => None,
        }
    }

    /// The columns and the variables that it reads of a stored row. A named invariant is computed
    /// from the generators.
    pub fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.visit(&mut |node| match &node.kind {
            NodeKind::Call(function, _) if function.reads_semigroup() => {
                names.push(GENERATORS.name)
            }
            NodeKind::Column(_, column)
                if matches!(column.stage, Stage::Lists | Stage::Invariant(_)) =>
            {
                names.push(GENERATORS.name)
            }
            NodeKind::Defined(..) => {}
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
        } else if of.is_list() {
            Self { of, ..self }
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

    /// The body of a definition is not among them.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            NodeKind::Map(_, inner) => vec![inner],
            NodeKind::Apply(_, operands)
            | NodeKind::List(operands)
            | NodeKind::Call(_, operands)
            | NodeKind::Defined(_, operands)
            | NodeKind::Own(_, _, operands) => operands.iter().collect(),
            NodeKind::Loop(of) => of
                .clauses
                .iter()
                .map(Clause::node)
                .chain([&of.body])
                .collect(),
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
            NodeKind::Column(..)
            | NodeKind::Constant(_)
            | NodeKind::Variable { .. }
            | NodeKind::InputColumn { .. }
            | NodeKind::Stored(..)
            | NodeKind::Local(_) => Vec::new(),
        }
    }

    /// Visits this node and all below it, and the body of each definition once.
    pub fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        let (mut waiting, mut seen) = (vec![self], HashSet::new());
        while let Some(node) = waiting.pop() {
            visit(node);
            if let NodeKind::Defined(defined, _) = &node.kind
                && seen.insert(Arc::as_ptr(defined))
            {
                waiting.push(&defined.body);
            }
            waiting.extend(node.children().into_iter().rev());
        }
    }

    /// Whether this node, or one below it, passes `test`.
    pub fn has(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        let mut has = false;
        self.visit(&mut |node| has |= test(node));
        has
    }

    /// Its nodes, without those of definitions.
    pub fn size(&self) -> usize {
        1 + self.children().into_iter().map(Self::size).sum::<usize>()
    }

    /// Its nesting and its nodes, with every definition written out.
    fn extent(&self) -> (usize, usize) {
        let own = match &self.kind {
            NodeKind::Defined(defined, _) => (defined.depth, defined.size),
            NodeKind::Loop(of) => (of.clauses.len(), 0),
            _ => (0, 0),
        };
        let both = |x: (usize, usize), y: (usize, usize)| (x.0.max(y.0), x.1.saturating_add(y.1));
        let (depth, size) = self
            .children()
            .into_iter()
            .map(Self::extent)
            .fold(own, both);
        (depth + 1, size.saturating_add(1))
    }

    /// The stage of each part that needs one.
    pub fn each_stage(&self) -> Vec<Stage> {
        let mut stages = Vec::new();
        self.visit(&mut |node| match &node.kind {
            NodeKind::Column(_, column) => stages.push(column.stage),
            NodeKind::Variable { .. }
            | NodeKind::InputColumn { .. }
            | NodeKind::Call(Function::IsElement, _) => stages.push(Stage::Walk),
            NodeKind::Call(function, _) if function.reads_semigroup() => stages.push(Stage::Lists),
            NodeKind::Loop(_) => stages.push(Stage::Lists),
            _ => {}
        });
        stages
    }

    pub fn stages(&self) -> Stages {
        self.each_stage().into_iter().map(Stages::from).collect()
    }

    /// This condition, with NULL for each operand of AND, OR and NOT that needs more than the
    /// `known` stages. SQL reads NULL there as "unknown". So where the result is true or false, the
    /// whole condition is too.
    pub fn as_far_as(&self, known: Stages) -> Self {
        let kind = match &self.kind {
            _ if known.has(self.stages()) => self.kind.clone(),
            NodeKind::Defined(defined, arguments)
                if arguments.is_empty()
                    && let Some(body) = defined.short_body() =>
            {
                return body.as_far_as(known);
            }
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
