//! Compiling lists, loops and the calls of functions.

use sqlparser::ast::{AccessExpr, Expr, Function as Call, InTarget, Subscript, Value};

use super::compile::{Compiler, plain_call};
use super::hints;
use super::operations::NULL;
use super::parse::{self, Keyword};
use super::tree::{Clause, Comparison, Fold, Function, Map, Node, NodeKind, Operation};
use crate::series::Length;
use crate::support::error::{Error, Result, refuse};
use crate::support::text::suggestion;
use crate::value::Type;

/// The most lists inside each other.
const MAX_LIST_DEPTH: u8 = 8;

/// The functions that no definition can replace.
const RESERVED: &str =
    "abs least greatest gcd lcm sqrt ln floor ceil list_contains in_semigroup max min sum avg";

/// How each of the others is called.
const SIGNATURES: &[&str] = &[
    "len(L)",
    "range(first, end, step)",
    "generate_series(first, last, step)",
    "flatten(L)",
    "list_sum(L)",
    "list_product(L)",
    "list_min(L)",
    "list_max(L)",
    "list_sort(L)",
    "list_concat(L, M)",
    "list_has_all(L, M)",
    "list_has_any(L, M)",
    "list_position(L, x)",
    "list_distinct(L)",
    "list_intersect(L, M)",
    "list_transform(L, lambda x: E)",
    "list_filter(L, lambda x: C)",
    "forall(x IN L, C)",
    "exists(x IN L, C)",
    "max_len(x)",
    "min_len(x)",
    "num_len(x)",
    "omega(x)",
    "num_factorizations(x)",
    "lengths(x)",
    "apery(x)",
    "chi(lambda n: E, N)",
    "chihat(lambda n: E, N)",
    "terms(L)",
];

pub fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').any(|it| it.eq_ignore_ascii_case(name))
}

fn list_of(item: Type) -> Result<Type> {
    match item.list() {
        Some(list) if list.depth() <= MAX_LIST_DEPTH => Ok(list),
        _ => refuse!("the lists inside each other are past the limit of {MAX_LIST_DEPTH}"),
    }
}

/// The type of which all of `nodes` are values. NULL and `[]` take that of the others.
pub fn shared_type<'a>(nodes: impl Iterator<Item = &'a Node> + Clone) -> Result<Type> {
    let is_null = |node: &&Node| matches!(node.kind, NodeKind::Constant(NULL));
    let typed = nodes.clone().filter(|node| !is_null(node));
    let deepest = typed.clone().map(|node| node.of.depth()).max().unwrap_or(0);
    let types = typed
        .clone()
        .filter(|node| !node.is_list_of_nothing())
        .map(|node| node.of);
    if types.clone().any(|of| of.depth() != deepest) {
        refuse!("a list stands beside a value that is none, or beside a list of lists");
    }
    let deepest = || typed.map(|node| node.of).max_by_key(|of| of.depth());
    Ok(types
        .reduce(Type::common)
        .or_else(deepest)
        .unwrap_or(Type::Integer))
}

impl Compiler<'_> {
    pub(super) fn list(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.any(expr)?;
        if !node.of.is_list() {
            refuse!("`{expr}` is no list");
        }
        Ok(node)
    }

    /// A list whose items are no lists.
    fn flat_list(&mut self, expr: &Expr) -> Result<Node> {
        let node = self.list(expr)?;
        if node.of.depth() > 1 {
            refuse!("`{expr}` is a list of lists; use flatten({expr})");
        }
        Ok(node)
    }

    /// What a list can hold. A power of integers is exact here.
    fn item(&mut self, expr: &Expr) -> Result<Node> {
        if matches!(expr, Expr::Value(value) if value.value == Value::Null) {
            self.note("NULL");
            return Ok(Node::constant(NULL, Type::Integer));
        }
        let node = self.any(expr)?;
        if !matches!(node.of, Type::Double | Type::Decimal { .. }) {
            return Ok(node);
        }
        self.note("exact power");
        node.as_integer().map_or_else(
            || refuse!("`{expr}` is a decimal or a double where an integer is needed; use `//`, or cast it with `::BIGINT`"),
            Ok,
        )
    }

    fn whole_number(&mut self, expr: &Expr) -> Result<Node> {
        match self.item(expr)? {
            node if node.of == Type::Integer => Ok(node),
            _ => refuse!("`{expr}` is no integer, and one is needed"),
        }
    }

    /// `FIRST..LAST`, in a template.
    pub(super) fn through(&mut self, first: &Expr, last: &Expr) -> Result<Node> {
        let operands = vec![
            self.whole_number(first)?,
            self.whole_number(last)?,
            Node::constant(1, Type::Integer),
        ];
        Ok(Node::call(Function::Series, operands, Type::INTEGERS))
    }

    /// `L[i]`, `L[i:j]` and chains of them.
    pub(super) fn subscripted(&mut self, root: &Expr, chain: &[AccessExpr]) -> Result<Node> {
        let mut node = self.list(root)?;
        for access in chain {
            let Some(item) = node.of.item() else {
                refuse!("`{root}` has too many subscripts");
            };
            node = match access {
                AccessExpr::Subscript(Subscript::Index { index }) => {
                    self.note("index");
                    Node::call(Function::Index, vec![node, self.whole_number(index)?], item)
                }
                AccessExpr::Subscript(Subscript::Slice {
                    lower_bound,
                    upper_bound,
                    stride: None,
                }) => {
                    self.note("slice");
                    let mut operands = vec![node];
                    for (end, default) in [(lower_bound, 1), (upper_bound, -1)] {
                        let default = Ok(Node::constant(default, Type::Integer));
                        operands.push(end.as_ref().map_or(default, |end| self.whole_number(end))?);
                    }
                    Node::call(Function::Slice, operands, list_of(item)?)
                }
                _ => return Err(self.unsupported(&format_args!("{root}{access}"))),
            };
        }
        Ok(node)
    }

    /// A call on a list and on a value that it may hold.
    pub(super) fn search(
        &mut self,
        function: Function,
        list: &Expr,
        item: &Expr,
        of: Type,
    ) -> Result<Node> {
        let (list, wanted) = (self.list(list)?, self.item(item)?);
        let held = Node::new(NodeKind::Local(0), list.of.item().unwrap_or(Type::Integer));
        if wanted.of != Type::Integer {
            self.note("list");
        }
        if !list.is_list_of_nothing() {
            shared_type([&held, &wanted].into_iter())?;
        }
        Ok(Node::call(function, vec![list, wanted], of))
    }

    /// Two lists compare as words do in a dictionary.
    pub(super) fn compare_lists(
        &mut self,
        comparison: Comparison,
        both: [Node; 2],
    ) -> Result<Node> {
        self.note("list");
        shared_type(both.iter())?;
        let order = Node::call(Function::Order, both.into(), Type::Integer);
        Ok(Node::apply(
            Operation::Compare(comparison),
            vec![order, Node::constant(0, Type::Integer)],
        ))
    }

    fn list_of_items(items: Vec<Node>) -> Result<Node> {
        let of = list_of(shared_type(items.iter())?)?;
        Ok(Node::new(NodeKind::List(items), of))
    }

    /// `[x, y]` or `[E FOR x IN L IF C]`.
    pub(super) fn bracketed(&mut self, items: &[Expr]) -> Result<Node> {
        self.note("list");
        if let Some((body, written)) = parse::comprehension(items) {
            return self.scoped(|this| {
                let clause = |&(keyword, expr): &(Keyword, &Expr)| match keyword {
                    Keyword::If => this.boolean(expr).map(Clause::If),
                    _ => this.binder(expr),
                };
                let clauses = written.iter().map(clause).collect::<Result<_>>()?;
                Self::collected(clauses, this.item(body)?)
            });
        }
        Self::list_of_items(
            items
                .iter()
                .map(|item| self.item(item))
                .collect::<Result<_>>()?,
        )
    }

    fn collected(clauses: Vec<Clause>, body: Node) -> Result<Node> {
        let of = list_of(body.of)?;
        Ok(Node::of_loop(Fold::List, clauses, body, of))
    }

    /// The variables that `compile` binds end with it.
    fn scoped(&mut self, compile: impl FnOnce(&mut Self) -> Result<Node>) -> Result<Node> {
        let outer = self.locals.len();
        let node = compile(self);
        self.locals.truncate(outer);
        node
    }

    /// Binds the first of `names` to each item of `list`, and any second to its position.
    fn bind(&mut self, names: &[&str], list: Node) -> Result<Clause> {
        let (item, position) = match names {
            [item] => (item, ""),
            [item, position] => (item, *position),
            _ => refuse!("a loop has one variable, or two for an item and its position"),
        };
        let of = list.of.item().unwrap_or(Type::Integer);
        self.locals.extend([
            ((*item).to_owned(), of),
            (position.to_owned(), Type::Integer),
        ]);
        Ok(Clause::For(list))
    }

    /// `x IN L`.
    fn binder(&mut self, expr: &Expr) -> Result<Clause> {
        let (variables, list) = match expr {
            Expr::BinaryOp { left, op, right } if Keyword::of(op) == Some(Keyword::In) => {
                (left, self.list(right)?)
            }
            Expr::In {
                expr,
                target: InTarget::List(items),
                negated: false,
                ..
            } => {
                let items = items
                    .iter()
                    .map(|item| self.item(item))
                    .collect::<Result<Vec<_>>>()?;
                match <[Node; 1]>::try_from(items) {
                    Ok([list]) if list.of.is_list() => (expr, list),
                    items => (
                        expr,
                        Self::list_of_items(items.map_or_else(|all| all, Vec::from))?,
                    ),
                }
            }
            _ => refuse!("`{expr}` binds no variable; write `x IN L`"),
        };
        match parse::variables(variables) {
            Some(names) => self.bind(&names, list),
            None => refuse!("`{variables}` is no name for a variable; write `x IN L`"),
        }
    }

    /// Binds the variables of `lambda` to the items of `list`, and returns its body too.
    fn lambda<'e>(&mut self, lambda: &'e Expr, list: Node) -> Result<(Clause, &'e Expr)> {
        let Expr::Lambda(lambda) = lambda else {
            refuse!("`{lambda}` is no function; write `lambda x: {lambda}`");
        };
        let names = Vec::from_iter(lambda.params.iter().map(|it| it.name.value.as_str()));
        Ok((self.bind(&names, list)?, &lambda.body))
    }

    /// f(0), …, f(N), where f is `lambda` on the semigroup and 0 elsewhere.
    fn tabulated(&mut self, lambda: &Expr, last: &Expr) -> Result<Node> {
        let [zero, one] = [0, 1].map(|n| Node::constant(n, Type::Integer));
        let ends = vec![zero.clone(), self.whole_number(last)?, one];
        let n = Node::new(NodeKind::Local(self.locals.len()), Type::Integer);
        let (clause, body) =
            self.lambda(lambda, Node::call(Function::Series, ends, Type::INTEGERS))?;
        let value = self.item(body)?;
        if value.of.is_list() {
            refuse!("`{body}` is a list, and f must be an integer");
        }
        let arm = (
            Node::call(Function::IsElement, vec![n], Type::Boolean),
            value.widened(Type::Integer),
        );
        Self::collected(
            vec![clause],
            Node::new(NodeKind::Case(vec![arm], Box::new(zero)), Type::Integer),
        )
    }

    /// `None` if there is no such function with a loop in it.
    fn looping(&mut self, name: &str, arguments: &[&Expr]) -> Option<Result<Node>> {
        let quantified = |this: &mut Self, fold, binders: &[&Expr], body| {
            let clauses = binders
                .iter()
                .map(|it| this.binder(it))
                .collect::<Result<_>>()?;
            Ok(Node::of_loop(
                fold,
                clauses,
                this.boolean(body)?,
                Type::Boolean,
            ))
        };
        Some(match (name, arguments) {
            ("forall" | "exists", [binders @ .., body]) if !binders.is_empty() => {
                let fold = if name == "forall" {
                    Fold::All
                } else {
                    Fold::Any
                };
                self.scoped(|this| quantified(this, fold, binders, body))
            }
            ("list_transform", [list, lambda]) => self.scoped(|this| {
                let list = this.list(list)?;
                let (clause, body) = this.lambda(lambda, list)?;
                Self::collected(vec![clause], this.item(body)?)
            }),
            ("list_filter", [list, lambda]) => self.scoped(|this| {
                let (list, place) = (this.list(list)?, this.locals.len());
                let (clause, body) = this.lambda(lambda, list)?;
                let item = Node::new(NodeKind::Local(place), this.locals[place].1);
                Self::collected(vec![clause, Clause::If(this.boolean(body)?)], item)
            }),
            ("chi" | "chihat", [lambda, last]) => {
                let function = Function::Numerator {
                    is_hat: name == "chihat",
                };
                let values = self.scoped(|this| this.tabulated(lambda, last));
                values.map(|values| Node::call(function, vec![values], Type::INTEGERS))
            }
            _ => return None,
        })
    }

    /// `None` if there is no such function on lists.
    fn on_lists(&mut self, name: &str, arguments: &[&Expr]) -> Result<Option<Node>> {
        let function = match (name, arguments) {
            ("list_contains", [list, x]) => {
                return self
                    .search(Function::Contains, list, x, Type::Boolean)
                    .map(Some);
            }
            ("list_position", [list, x]) => {
                return self
                    .search(Function::Position, list, x, Type::Integer)
                    .map(Some);
            }
            ("len", [_]) => Function::Len,
            ("terms", [_]) => Function::Terms,
            ("list_sum", [_]) => Function::Sum,
            ("list_product", [_]) => Function::Product,
            ("list_min", [_]) => Function::Min,
            ("list_max", [_]) => Function::Max,
            ("list_sort", [_]) => Function::Sort { descends: false },
            ("list_sort", [list, order])
                if let order @ ("'ASC'" | "'DESC'") = order.to_string().to_uppercase().as_str() =>
            {
                let list = self.list(list)?;
                let (sort, of) = (
                    Function::Sort {
                        descends: order == "'DESC'",
                    },
                    list_of(list.of.item().unwrap_or(Type::Integer))?,
                );
                return Ok(Some(Node::call(sort, vec![list], of)));
            }
            ("list_distinct", [_]) => Function::Distinct,
            ("flatten", [_]) | ("list_concat", [_, ..]) => Function::Flatten,
            ("list_has_all", [_, _]) => Function::HasAll,
            ("list_has_any", [_, _]) => Function::HasAny,
            ("list_intersect", [_, _]) => Function::Intersect,
            _ => return Ok(None),
        };
        let is_on_numbers = matches!(
            function,
            Function::Terms | Function::Sum | Function::Product
        );
        let operand = if is_on_numbers {
            Self::flat_list
        } else {
            Self::list
        };
        let mut lists = arguments
            .iter()
            .map(|it| operand(self, it))
            .collect::<Result<Vec<_>>>()?;
        if name == "list_concat" {
            lists = vec![Self::list_of_items(lists)?];
        }
        let item = shared_type(lists.iter())?.item().unwrap_or(Type::Integer);
        let of = match function {
            Function::Flatten if item.is_list() => item,
            Function::Flatten if lists[0].is_list_of_nothing() => return Ok(lists.pop()),
            Function::Flatten => refuse!("`{}` is no list of lists", arguments[0]),
            Function::Min | Function::Max => item,
            Function::Sort { .. } | Function::Distinct | Function::Intersect => list_of(item)?,
            Function::HasAll | Function::HasAny => Type::Boolean,
            _ => Type::Integer,
        };
        Ok(Some(Node::call(function, lists, of)))
    }

    /// `None` if there is no such function on integers.
    fn on_integers(&mut self, name: &str, arguments: &[&Expr]) -> Result<Option<Node>> {
        let length = Length::ALL.into_iter().find(|f| f.name() == name);
        let (function, of) = match (name, arguments.len(), length) {
            (_, 1, Some(f)) => (Function::Length(f), Type::Integer),
            ("in_semigroup", 1, _) => (Function::IsElement, Type::Boolean),
            ("omega", 1, _) => (Function::Omega, Type::Integer),
            ("num_factorizations", 1, _) => (Function::Factorizations, Type::Integer),
            ("lengths", 1, _) => (Function::Lengths, Type::INTEGERS),
            ("apery", 1, _) => (Function::Apery, Type::INTEGERS),
            ("range", 1..=3, _) => (Function::Range, Type::INTEGERS),
            ("generate_series", 1..=3, _) => (Function::Series, Type::INTEGERS),
            _ => return Ok(None),
        };
        let mut operands = arguments
            .iter()
            .map(|it| self.whole_number(it))
            .collect::<Result<Vec<_>>>()?;
        if matches!(function, Function::Range | Function::Series) {
            // It starts at 0 and goes up by 1, unless it says otherwise.
            if operands.len() == 1 {
                operands.insert(0, Node::constant(0, Type::Integer));
            }
            operands.resize(3, Node::constant(1, Type::Integer));
        }
        Ok(Some(Node::call(function, operands, of)))
    }

    /// `None` if there is no such function on numbers.
    fn on_numbers(&mut self, name: &str, arguments: &[&Expr]) -> Result<Option<Node>> {
        Ok(Some(match (name, arguments) {
            ("least" | "greatest", [_, ..]) => {
                let operation = if name == "least" {
                    Operation::Least
                } else {
                    Operation::Greatest
                };
                Node::apply(
                    operation,
                    arguments
                        .iter()
                        .map(|it| self.scalar(it))
                        .collect::<Result<_>>()?,
                )
            }
            ("abs", [x]) => {
                let node @ Node { of, .. } = self.number(x)?;
                node.map(Map::Abs, of)
            }
            ("gcd", [x, y]) => {
                Node::apply(Operation::Gcd, vec![self.integer(x)?, self.integer(y)?])
            }
            ("lcm", [x, y]) => {
                Node::apply(Operation::Lcm, vec![self.integer(x)?, self.integer(y)?])
            }
            ("sqrt", [x]) => self.double(x)?.map(Map::Sqrt, Type::Double),
            ("ln", [x]) => self.double(x)?.map(Map::Ln, Type::Double),
            _ => return Ok(None),
        }))
    }

    pub(super) fn function(&mut self, call: &Call) -> Result<Node> {
        let Some((name, arguments)) = plain_call(call) else {
            return Err(self.unsupported(call));
        };
        if let Some(place) = self.users_definition(&name, true)? {
            let arguments = arguments
                .iter()
                .map(|it| self.any(it))
                .collect::<Result<_>>()?;
            return self.call_definition(place, arguments);
        }
        self.note(&name);
        let mut found = None;
        for compile in [Self::on_numbers, Self::on_integers, Self::on_lists] {
            found =
                found.map_or_else(|| compile(self, &name, &arguments), |node| Ok(Some(node)))?;
        }
        match found
            .map(Ok)
            .or_else(|| self.looping(&name, &arguments))
            .transpose()?
        {
            Some(Node {
                kind: NodeKind::Call(function, _),
                ..
            }) if function.reads_semigroup() && !self.has_semigroup() => {
                refuse!("`{call}` is not supported here, where there is no semigroup")
            }
            node => node.ok_or_else(|| self.unknown_call(call, &name, arguments.len())),
        }
    }

    fn unknown_call(&mut self, call: &Call, name: &str, arguments: usize) -> Error {
        self.has_unknown_name = true;
        let of_signature =
            |signature: &'static str| signature.split('(').next().unwrap_or_default();
        let own = self
            .vocabulary
            .definitions
            .iter()
            .map(|it| it.name.as_str());
        let guess = suggestion(
            name,
            own.chain(SIGNATURES.iter().map(|it| of_signature(it))),
        );
        let is_defined = self
            .vocabulary
            .definitions
            .iter()
            .any(|it| it.is_named(name));
        Error::Input(
            match (
                SIGNATURES.iter().find(|it| of_signature(it) == name),
                hints::for_function(name, arguments),
            ) {
                _ if is_defined => format!(
                    "`{name}` is defined without parameters, so write it without parentheses"
                ),
                (Some(signature), _) => {
                    format!("`{call}` has the wrong arguments; write {signature}")
                }
                (_, Some(hint)) => format!("`{call}` is not supported here; {hint}"),
                _ if guess.is_empty() => return self.unsupported(call),
                _ => format!("`{call}` is not supported{guess}"),
            },
        )
    }
}
