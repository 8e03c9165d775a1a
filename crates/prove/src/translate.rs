//! From the expressions of the user to terms. Where an expression has a double or a decimal, the term
//! has the exact fraction.

use std::collections::HashMap;
use std::sync::LazyLock;

use nsurvey_math::enumerate::{Class, Family};
use nsurvey_math::expr::tree::{
    Clause, Comparison, Defined, Fold, Function, Loop, Map, Node, NodeKind, Operation,
};
use nsurvey_math::expr::{NULL, Vocabulary};
use nsurvey_math::value::Type;
use num_bigint::BigInt;

use crate::term::{Definition, Definitions, Term};

/// Whatever the variable of a template is called, a term calls it this.
pub const VARIABLE: &str = "n";

/// The named invariants whose definitions in the language go through lists of unbounded length.
const LEFT_TO_THE_METHOD: [&str; 2] = ["arf", "nearly_gorenstein"];

static PRELUDE: LazyLock<Definitions> = LazyLock::new(|| {
    let define = |term: &Term| {
        let [head, body] = term.parts().1 else {
            return None;
        };
        let (name, parameters) = head.parts();
        let parameters = parameters.iter().map(Term::to_string).collect();
        let body = body.clone();
        Some((name.to_owned(), Definition { parameters, body }))
    };
    // The tests use each of them.
    let terms = Term::read_all(include_str!("prelude.terms")).unwrap_or_default();
    terms.iter().filter_map(define).collect()
});

/// The part of an expression that a method of proof has nothing for, in words.
pub struct OutOfScope(pub String);

pub type Translated = Result<Term, OutOfScope>;

pub struct Translator {
    /// Those of the prelude, and those of the user under names that start with `@`.
    pub definitions: Definitions,
    /// The name of each body, by the place of its definition and the types of its arguments.
    names: HashMap<String, String>,
    users_definitions: usize,
    /// The columns and the functions of the semigroup that the method knows.
    scope: &'static [&'static str],
}

fn local(place: usize) -> Term {
    Term::name(format!("x{place}"))
}

fn scaled(digits: BigInt, power_of_ten: i64) -> Term {
    let unit = BigInt::from(10).pow(power_of_ten.unsigned_abs() as u32);
    match power_of_ten {
        0.. => Term::Number(digits * unit),
        _ => Term::call("/", [digits, unit].map(Term::Number)),
    }
}

/// A double stands for the shortest decimal that gives it, which is what the user wrote.
fn constant(word: i128, of: Type) -> Term {
    let of_double = || {
        let text = format!("{:e}", f64::from_bits(word as u64));
        let (digits, power) = text.split_once('e')?;
        let places = digits.split_once('.').map_or(0, |it| it.1.len() as i64);
        Some(scaled(
            digits.replace('.', "").parse().ok()?,
            power.parse::<i64>().ok()? - places,
        ))
    };
    match of {
        _ if word == NULL => Term::name("null"),
        Type::Double => of_double().unwrap_or(Term::name("null")),
        _ => scaled(word.into(), -i64::from(of.scale())),
    }
}

fn compared(comparison: Comparison, x: Term, y: Term) -> Term {
    match comparison {
        Comparison::Less => Term::call("<", [x, y]),
        Comparison::AtMost => Term::call("<=", [x, y]),
        Comparison::Equal => Term::call("=", [x, y]),
        Comparison::Unequal => Term::call("not", [Term::call("=", [x, y])]),
        Comparison::AtLeast => Term::call("<=", [y, x]),
        Comparison::Greater => Term::call("<", [y, x]),
    }
}

fn applied(operation: Operation, of: Type, x: Term, y: Term) -> Term {
    let operator = match operation {
        Operation::Compare(comparison) => return compared(comparison, x, y),
        Operation::Least => return Term::call("min", [Term::call("list", [x, y])]),
        Operation::Greatest => return Term::call("max", [Term::call("list", [x, y])]),
        Operation::DivideExactly => return Term::call("integer", [Term::call("/", [x, y])]),
        Operation::Divide if of == Type::Double => "/",
        Operation::Remainder if of == Type::Double => "fractional_remainder",
        Operation::Divide => "//",
        Operation::Remainder => "%",
        Operation::Add => "+",
        Operation::Subtract => "-",
        Operation::Multiply => "*",
        Operation::Power => "^",
        Operation::Gcd => "gcd",
        Operation::Lcm => "lcm",
        Operation::And => "and",
        Operation::Or => "or",
    };
    Term::call(operator, [x, y])
}

/// The condition that all of `conditions` hold.
pub fn conjunction(conditions: impl IntoIterator<Item = Term>) -> Term {
    let both = |x, y| Term::call("and", [x, y]);
    conditions
        .into_iter()
        .reduce(both)
        .unwrap_or(Term::number(1))
}

impl Translator {
    pub fn new(vocabulary: &Vocabulary, scope: &'static [&'static str]) -> Self {
        Self {
            definitions: PRELUDE.clone(),
            names: HashMap::new(),
            users_definitions: vocabulary.definitions.len(),
            scope,
        }
    }

    pub fn term(&mut self, node: &Node) -> Translated {
        self.within(node, 0)
    }

    /// The list of the numbers, and of the items of the lists, that these `nodes` give.
    pub fn concatenation<'n>(
        &mut self,
        nodes: impl Iterator<Item = &'n Node> + Clone,
    ) -> Translated {
        let has_lists = nodes.clone().any(|it| it.of.is_list());
        let part = |node: &Node| {
            let term = self.term(node)?;
            Ok(if has_lists && !node.of.is_list() {
                Term::call("list", [term])
            } else {
                term
            })
        };
        let list = Term::Call("list".into(), nodes.map(part).collect::<Result<_, _>>()?);
        Ok(if has_lists {
            Term::call("flatten", [list])
        } else {
            list
        })
    }

    /// The conditions that the bounds of a `family` and a `class` set.
    pub fn bounds(&self, family: &Family, class: Option<Class>) -> Result<Vec<Term>, OutOfScope> {
        let mut conditions = Vec::new();
        for (bounds, comparison) in [
            (&family.min, Comparison::AtLeast),
            (&family.max, Comparison::AtMost),
        ] {
            for (quantity, &bound) in bounds {
                let column = Term::name(quantity.facts().column);
                conditions.push(compared(comparison, column, Term::number(bound)));
            }
        }
        conditions.extend(match class {
            None => None,
            Some(Class::Symmetric) => Some(Term::name("symmetric")),
            Some(Class::PseudoSymmetric) => Some(Term::name("pseudo_symmetric")),
            Some(Class::AlmostSymmetric) => Some(Term::name("almost_symmetric")),
            Some(Class::Irreducible) => Some(Term::call(
                "or",
                ["symmetric", "pseudo_symmetric"].map(Term::name),
            )),
            Some(other) => return Err(OutOfScope(format!("--class {}", other.name()))),
        });
        Ok(conditions)
    }

    /// A column or a function of the semigroup, if the method knows it or all that it follows from.
    pub fn admitted(&self, name: &str) -> Result<(), OutOfScope> {
        let is_known = |word: &str| self.scope.contains(&word);
        let follows = PRELUDE.get(name).is_some_and(|definition| {
            let is_column = |word: &str| nsurvey_math::columns::find(word).is_ok();
            let mut words = definition.body.words(&PRELUDE).into_iter();
            words.all(|word| is_known(word) || PRELUDE.contains_key(word) || !is_column(word))
        });
        (is_known(name) || follows)
            .then_some(())
            .ok_or(OutOfScope(name.into()))
    }

    fn each(&mut self, nodes: &[Node], locals: usize) -> Result<Vec<Term>, OutOfScope> {
        nodes.iter().map(|it| self.within(it, locals)).collect()
    }

    /// So many `locals` are bound around the `node`.
    fn within(&mut self, node: &Node, locals: usize) -> Translated {
        Ok(match &node.kind {
            NodeKind::Constant(word) => constant(*word, node.of),
            NodeKind::Variable { .. } => Term::name(VARIABLE),
            NodeKind::Local(place) => local(*place),
            NodeKind::Column(_, column) => self
                .admitted(column.name)
                .map(|()| Term::name(column.name))?,
            NodeKind::List(items) => Term::call("list", self.each(items, locals)?),
            NodeKind::Call(function, operands) => Term::call(
                self.operator(*function, operands)?,
                self.each(operands, locals)?,
            ),
            NodeKind::Loop(of) => self.of_loop(of, locals)?,
            NodeKind::Defined(defined, arguments) if arguments.is_empty() => {
                Term::Name(self.defined(defined)?)
            }
            NodeKind::Defined(defined, arguments) => {
                Term::Call(self.defined(defined)?, self.each(arguments, locals)?)
            }
            NodeKind::Map(map, inner) => mapped(*map, inner.of, self.within(inner, locals)?)?,
            NodeKind::Apply(operation @ (Operation::Least | Operation::Greatest), operands) => {
                let extreme = if *operation == Operation::Least {
                    "min"
                } else {
                    "max"
                };
                Term::call(extreme, [Term::call("list", self.each(operands, locals)?)])
            }
            NodeKind::Apply(operation, operands) => {
                let operands = self.each(operands, locals)?.into_iter();
                let folded = operands.reduce(|x, y| applied(*operation, node.of, x, y));
                folded.unwrap_or(Term::name("null"))
            }
            NodeKind::Against(value, others, fold) => {
                let value = self.within(value, locals)?;
                let others = others.iter().map(|(_, other)| self.within(other, locals));
                let others = others.collect::<Result<Vec<_>, _>>()?;
                match fold {
                    Operation::And => Term::call("between", [value].into_iter().chain(others)),
                    _ => Term::call("among", [value, Term::call("list", others)]),
                }
            }
            NodeKind::Case(arms, otherwise) => {
                let mut operands = Vec::new();
                for part in arms
                    .iter()
                    .flat_map(|(when, then)| [when, then])
                    .chain([&**otherwise])
                {
                    operands.push(self.within(part, locals)?);
                }
                Term::call("if", operands)
            }
            NodeKind::Own(..) => return Err(OutOfScope("a Python function".into())),
            NodeKind::InputColumn { name, .. } | NodeKind::Stored(_, name) => {
                return Err(OutOfScope(name.clone()));
            }
        })
    }

    fn of_loop(&mut self, of: &Loop, locals: usize) -> Translated {
        let items = self.items(&of.clauses, &of.body, locals)?;
        Ok(match of.fold {
            Fold::List => items,
            Fold::All => Term::call("all", [items]),
            Fold::Any => Term::call("any", [items]),
        })
    }

    /// The list of the values of `body`, wherever the `clauses` lead.
    fn items(&mut self, clauses: &[Clause], body: &Node, locals: usize) -> Translated {
        let Some((first, later)) = clauses.split_first() else {
            return Ok(Term::call("list", [self.within(body, locals)?]));
        };
        let own = self.within(first.node(), locals)?;
        Ok(match first {
            Clause::If(_) => Term::call(
                "if",
                [
                    own,
                    self.items(later, body, locals)?,
                    Term::call("list", []),
                ],
            ),
            Clause::For(_) => {
                let inner = self.items(later, body, locals + 2)?;
                Term::call("for", [local(locals), local(locals + 1), own, inner])
            }
        })
    }

    /// The name under which terms know a definition.
    fn defined(&mut self, defined: &Defined) -> Result<String, OutOfScope> {
        let is_of_library = defined.place.min(!defined.place) >= self.users_definitions;
        if is_of_library && LEFT_TO_THE_METHOD.contains(&defined.name.as_str()) {
            return self.admitted(&defined.name).map(|()| defined.name.clone());
        }
        let key = format!("{} {:?}", defined.place, defined.types);
        if let Some(name) = self.names.get(&key) {
            return Ok(name.clone());
        }
        let body = self
            .within(&defined.body, defined.types.len())
            .map_err(|part| match is_of_library {
                true => OutOfScope(defined.name.clone()),
                false => part,
            })?;
        let plain = |letter: char| {
            if letter.is_ascii_alphanumeric() {
                letter
            } else {
                '_'
            }
        };
        let mut name = format!("@{}", String::from_iter(defined.name.chars().map(plain)));
        while self.definitions.contains_key(&name) {
            name.push('_');
        }
        let parameters = (0..defined.types.len())
            .map(|it| local(it).to_string())
            .collect();
        self.definitions
            .insert(name.clone(), Definition { parameters, body });
        self.names.insert(key, name.clone());
        Ok(name)
    }

    fn operator(&self, function: Function, operands: &[Node]) -> Result<&'static str, OutOfScope> {
        use Function::{Flatten, Index, Len, Slice};
        let compares_items = !matches!(function, Index | Slice | Len | Flatten);
        if compares_items && operands.iter().any(|it| it.of.depth() > 1) {
            return Err(OutOfScope("a comparison of lists inside a list".into()));
        }
        let of_semigroup = |name: &'static str| self.admitted(name).map(|()| name);
        Ok(match function {
            Index => "item",
            Slice => "slice",
            Len => "len",
            Flatten => "flatten",
            Function::Contains => "contains",
            Function::Position => "position",
            Function::Terms => "terms",
            Function::Sum => "sum",
            Function::Product => "product",
            Function::Min => "min",
            Function::Max => "max",
            Function::Sort { descends: false } => "sort",
            Function::Sort { descends: true } => "sort_down",
            Function::Distinct => "distinct",
            Function::HasAll => "has_all",
            Function::HasAny => "has_any",
            Function::Intersect => "intersect",
            Function::Order => "order",
            Function::Range => "range",
            Function::Series => "series",
            Function::IsElement => of_semigroup("in_semigroup")?,
            Function::Length(f) => of_semigroup(f.name())?,
            Function::Omega => of_semigroup("omega")?,
            Function::Factorizations => of_semigroup("num_factorizations")?,
            Function::Lengths => of_semigroup("lengths")?,
            Function::Apery => of_semigroup("apery")?,
            Function::Numerator { is_hat } => of_semigroup(if is_hat { "chihat" } else { "chi" })?,
        })
    }
}

fn mapped(map: Map, from: Type, operand: Term) -> Translated {
    let operator = match map {
        Map::Widen => return Ok(operand),
        Map::Round { .. } => match from {
            Type::Double => "round_half_even",
            Type::Decimal { .. } => "round_half_away",
            _ => return Ok(operand),
        },
        Map::Not => "not",
        Map::IsNull => "is_null",
        Map::Abs => "abs",
        Map::Floor => "floor",
        Map::Ceil => "ceil",
        Map::Sqrt => return Err(OutOfScope("sqrt".into())),
        Map::Ln => return Err(OutOfScope("ln".into())),
    };
    Ok(Term::call(operator, [operand]))
}
