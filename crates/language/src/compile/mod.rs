//! From the syntax of an expression to its typed tree.

mod definitions;
mod loops;
mod names;

use std::sync::Arc;

use nsurvey_math::fraction::Fraction;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::value::Type;

use crate::syntax::{self, Infix, MAX_DEPTH, MAX_DEPTH_THROUGH_DEFINITIONS, Prefix, Syntax};
use crate::tree::{Comparison, Connective, Defined, Node, NodeKind};
use crate::vocabulary::Vocabulary;
use crate::{advice, builtins, typing};

/// The most nodes of a part that an error quotes as it is evaluated.
const MAX_QUOTED: u64 = 40;

fn too_deep_through_definitions() -> Error {
    let too_deep = syntax::too_deep(MAX_DEPTH_THROUGH_DEFINITIONS);
    too_deep.reworded(|it| format!("with its definitions written out, {it}"))
}

/// The expression or the definition in hand.
#[derive(Default)]
struct Frame {
    /// The place of the definition.
    within: Option<usize>,
    /// Its parameters, and the variables of the loops around the part in hand.
    locals: Vec<(String, Type)>,
    /// Whether `self` is the first of those, and not the semigroup of the row.
    has_own_subject: bool,
}

pub struct Compiler<'a> {
    vocabulary: &'a Vocabulary,
    frame: Frame,
    depth: usize,
    compiled: Vec<Arc<Defined>>,
    /// How often the body of a `list_reduce` has been compiled again, with a wider type.
    widenings: usize,
    /// Of a fault: whether it is one for any types, and whether it names its definition.
    is_fault_in_a_name: bool,
    is_fault_placed: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self {
            vocabulary,
            frame: Frame::default(),
            depth: 0,
            compiled: Vec::new(),
            widenings: 0,
            is_fault_in_a_name: false,
            is_fault_placed: false,
        }
    }

    pub fn any(&mut self, syntax: &Syntax) -> Result<Node> {
        match (self.frame.within, self.depth) {
            (None, MAX_DEPTH..) => return Err(syntax::too_deep(MAX_DEPTH)),
            (_, MAX_DEPTH_THROUGH_DEFINITIONS..) => return Err(too_deep_through_definitions()),
            _ => {}
        }
        self.depth += 1;
        let node = self.node(syntax);
        self.depth -= 1;
        let mut node = node?;
        if node.written.is_none() && node.extent.nodes <= MAX_QUOTED {
            node.written = Some(syntax.to_string().into());
        }
        Ok(node)
    }

    pub fn boolean(&mut self, syntax: &Syntax) -> Result<Node> {
        typing::boolean(self.any(syntax)?, syntax)
    }

    fn scalar(&mut self, syntax: &Syntax) -> Result<Node> {
        typing::scalar(self.any(syntax)?, syntax)
    }

    fn list(&mut self, syntax: &Syntax) -> Result<Node> {
        typing::list(self.any(syntax)?, syntax)
    }

    /// Any value, or NULL itself.
    fn any_or_null(&mut self, syntax: &Syntax) -> Result<Node> {
        match syntax {
            Syntax::Null => Ok(Node::null(Type::Integer)),
            _ => self.any(syntax),
        }
    }

    fn item(&mut self, syntax: &Syntax) -> Result<Node> {
        typing::item(self.any_or_null(syntax)?)
    }

    fn node(&mut self, syntax: &Syntax) -> Result<Node> {
        match syntax {
            Syntax::Number(digits) => typing::literal(digits),
            Syntax::Truth(truth) => {
                let bit = Fraction::Integer((*truth).into());
                Ok(Node::new(NodeKind::Constant(Some(bit)), Type::Boolean))
            }
            Syntax::Name(name) if let Some(local) = self.local(&name.text) => Ok(local),
            Syntax::Name(_) | Syntax::Call(..) => self.asked_of(self.subject(), syntax),
            Syntax::Member(semigroup, asked) => match self.any(semigroup)? {
                subject if subject.of == Type::Semigroup => self.asked_of(subject, asked),
                ideal if ideal.of == Type::Ideal => match &**asked {
                    Syntax::Name(name) if name.is("generators") => {
                        Ok(Node::call(&builtins::IDEAL_GENERATORS, vec![ideal]))
                    }
                    _ => refuse!(
                        "`{semigroup}` is an ideal, which has only `.generators`; if it is a \
                         semigroup, write semigroup({}).{asked}",
                        semigroup.without_parentheses()
                    ),
                },
                _ => refuse!("`{semigroup}` is no semigroup, so it has no `{asked}`"),
            },
            Syntax::Parenthesized(inner) => self.any(inner),
            Syntax::Prefix(prefix, inner) => self.prefixed(*prefix, inner),
            Syntax::Infix(left, operator, right) => self.infix(left, *operator, right),
            Syntax::IsNull { value, is_negated } => {
                let test = NodeKind::IsNull(Box::new(self.any(value)?));
                Ok(Node::new(test, Type::Boolean).negated_if(*is_negated))
            }
            Syntax::Between {
                value,
                is_negated,
                ends,
            } => {
                let ends = [Comparison::AtLeast, Comparison::AtMost]
                    .into_iter()
                    .zip(&**ends);
                Ok(self
                    .against(value, ends, Connective::All)?
                    .negated_if(*is_negated))
            }
            Syntax::Among {
                value,
                is_negated,
                others,
            } if let [only] = &others[..] => {
                Ok(self.among_one(value, only)?.negated_if(*is_negated))
            }
            Syntax::Among {
                value,
                is_negated,
                others,
            } => {
                let others = others.iter().map(|it| (Comparison::Equal, it));
                Ok(self
                    .against(value, others, Connective::Any)?
                    .negated_if(*is_negated))
            }
            Syntax::Cast { value, to, .. } => typing::cast(self.scalar(value)?, to),
            Syntax::Case {
                operand,
                arms,
                otherwise,
            } => self.case(operand.as_deref(), arms, otherwise.as_deref()),
            Syntax::List(items) => self.written_list(items),
            Syntax::Comprehension(body, clauses) => self.scoped(|this| {
                let clauses = clauses
                    .iter()
                    .map(|it| this.clause(it))
                    .collect::<Result<_>>()?;
                Ok(Node::of_loop(None, clauses, this.item(body)?))
            }),
            Syntax::Index(list, place) => {
                self.built_in(&builtins::INDEX, Vec::new(), &[list, place])
            }
            Syntax::Slice(list, ends) => {
                let whole = ["1", "-1"].map(|end| Syntax::Number(end.into()));
                let [first, last] = [0, 1].map(|it| ends[it].as_ref().unwrap_or(&whole[it]));
                self.built_in(&builtins::SLICE, Vec::new(), &[list, first, last])
            }
            Syntax::Null | Syntax::Text(_) | Syntax::Lambda(..) => Err(advice::unsupported(syntax)),
        }
    }

    fn prefixed(&mut self, prefix: Prefix, inner: &Syntax) -> Result<Node> {
        if prefix == Prefix::Not {
            return Ok(self.boolean(inner)?.negated_if(true));
        }
        let node = typing::number(self.any(inner)?, inner)?;
        Ok(match node.constant() {
            _ if prefix == Prefix::Plus => node,
            Some(value) => Node::new(NodeKind::Constant(Some(-value)), node.of),
            None => Node::call(&builtins::MINUS, vec![Node::integer(0), node]),
        })
    }

    fn infix(&mut self, left: &Syntax, operator: Infix, right: &Syntax) -> Result<Node> {
        let builtin = match operator {
            Infix::Implies | Infix::Iff => return self.implication(left, operator, right),
            Infix::And | Infix::Or => {
                let connective = if operator == Infix::And {
                    Connective::All
                } else {
                    Connective::Any
                };
                return Ok(Node::connected(
                    connective,
                    [self.boolean(left)?, self.boolean(right)?],
                ));
            }
            Infix::Compare(comparison) => return self.compared(left, comparison, right),
            Infix::In | Infix::NotIn => {
                let whole = self.any(right)?;
                let contains = self.membership(left, (whole, right))?;
                return Ok(contains.negated_if(operator == Infix::NotIn));
            }
            Infix::Through => &builtins::SERIES,
            Infix::Plus | Infix::Minus | Infix::Times => {
                let both = [(self.any(left)?, left), (self.any(right)?, right)];
                return typing::of_numbers_or_ideals(operator, both);
            }
            Infix::Over => &builtins::DIVIDE,
            Infix::Quotient => &builtins::QUOTIENT,
            Infix::Remainder => &builtins::REMAINDER,
            Infix::Power => &builtins::POWER,
        };
        self.built_in(builtin, Vec::new(), &[left, right])
    }

    /// Whether the `item` is in a list, a semigroup or an ideal.
    fn membership(&mut self, item: &Syntax, (whole, written): (Node, &Syntax)) -> Result<Node> {
        let (builtin, whole) = match whole.of.is_set() {
            true => (&builtins::IS_MEMBER, whole),
            false => (&builtins::CONTAINS, typing::list(whole, written)?),
        };
        self.built_in(builtin, vec![whole], &[item])
    }

    /// `x IN (y)`, where the parentheses may hold a number, or else only group.
    fn among_one(&mut self, value: &Syntax, only: &Syntax) -> Result<Node> {
        let other = self.any(only)?;
        if !other.of.is_scalar() {
            return self.membership(value, (other, only));
        }
        let (value, others) = (
            Box::new(self.scalar(value)?),
            vec![(Comparison::Equal, other)],
        );
        Ok(Node::new(
            NodeKind::Against(value, others, Connective::Any),
            Type::Boolean,
        ))
    }

    fn implication(&mut self, left: &Syntax, operator: Infix, right: &Syntax) -> Result<Node> {
        let mut side = |syntax: &Syntax| match self.scalar(syntax)? {
            node if node.of == Type::Boolean => Ok(node),
            _ => refuse!(
                "`=>` and `<=>` join two conditions, and `{syntax}` is a number; to compare \
                 numbers, write >=, <= or ="
            ),
        };
        let [first, second] = [side(left)?, side(right)?];
        Ok(match operator {
            Infix::Implies => Node::connected(Connective::Any, [first.negated_if(true), second]),
            _ => Node::compared(Comparison::Equal, [first, second]),
        })
    }

    fn compared(&mut self, left: &Syntax, comparison: Comparison, right: &Syntax) -> Result<Node> {
        let both = match [self.any(left)?, self.any(right)?] {
            [x, y] if x.of.is_scalar() || y.of.is_scalar() => {
                [typing::scalar(x, left)?, typing::scalar(y, right)?]
            }
            [x, _] if x.of.is_set() && !comparison.is_equation() => {
                refuse!("semigroups and ideals are compared by = and <>, and by is_subset(A, B)")
            }
            both => both,
        };
        typing::shared_type(&both).map(|_| Node::compared(comparison, both))
    }

    fn against<'s>(
        &mut self,
        value: &Syntax,
        others: impl Iterator<Item = (Comparison, &'s Syntax)>,
        connective: Connective,
    ) -> Result<Node> {
        let value = Box::new(self.scalar(value)?);
        let others = others.map(|(comparison, it)| Ok((comparison, self.scalar(it)?)));
        let kind = NodeKind::Against(value, others.collect::<Result<_>>()?, connective);
        Ok(Node::new(kind, Type::Boolean))
    }

    fn case(
        &mut self,
        operand: Option<&Syntax>,
        arms: &[[Syntax; 2]],
        otherwise: Option<&Syntax>,
    ) -> Result<Node> {
        let operand = operand.map(|operand| self.scalar(operand)).transpose()?;
        let (mut conditions, mut values) = (Vec::new(), Vec::new());
        for [when, then] in arms {
            conditions.push(match &operand {
                None => self.boolean(when)?,
                // Each arm repeats the operand, so nested ones would grow without bound.
                Some(operand) if operand.extent.nodes > MAX_DEPTH as u64 => {
                    refuse!("the value after CASE is too long; write `CASE WHEN x = … THEN`")
                }
                Some(operand) => {
                    Node::compared(Comparison::Equal, [operand.clone(), self.scalar(when)?])
                }
            });
            values.push(self.any_or_null(then)?);
        }
        let last = self.any_or_null(otherwise.unwrap_or(&Syntax::Null))?;
        if values.iter().chain([&last]).all(Node::is_null) {
            refuse!("this CASE is always NULL");
        }
        let of = typing::shared_type(values.iter().chain([&last]))?;
        let typed = |value: Node| match value.is_null() || value.of == Type::Boolean {
            true => value.retyped(of),
            false => value,
        };
        let arms = conditions.into_iter().zip(values.into_iter().map(typed));
        Ok(Node::new(
            NodeKind::Case(arms.collect(), Box::new(typed(last))),
            of,
        ))
    }

    /// `[x, y]`, in which a run such as `1..5` stands for its items.
    fn written_list(&mut self, items: &[Syntax]) -> Result<Node> {
        let is_run = |item: &Syntax| matches!(item, Syntax::Infix(_, Infix::Through, _));
        let has_run = items.iter().any(is_run);
        let part = |item: &Syntax| match self.item(item)? {
            node if has_run && !is_run(item) => typing::list_of(vec![node]),
            node => Ok(node),
        };
        let list = typing::list_of(items.iter().map(part).collect::<Result<_>>()?)?;
        Ok(if has_run {
            Node::call(&builtins::FLATTEN, vec![list])
        } else {
            list
        })
    }
}
