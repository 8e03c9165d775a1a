//! An expression as GAP code, in which `s` is the semigroup.

use std::collections::HashMap;
use std::sync::Arc;

use nsurvey_language::Expression;
use nsurvey_language::builtins::{Builtin, Parameter};
use nsurvey_language::tree::{Clause, Comparison, Connective, Defined, Loop, Node, NodeKind};
use nsurvey_math::columns::{self, Column};
use nsurvey_math::support::text::joined;
use nsurvey_math::value::{Field, Type};

use super::code::{Code, MAY_BE_NULL, Nulls, string};
use super::library;
use super::operations::{Lack, Translated, called, compared, connected};

pub struct Translator<'a> {
    /// What the last columns of stored rows stand for.
    stored: &'a [Expression],
    /// The names whose values come with each row.
    given: Vec<String>,
    /// The user's definitions, in GAP. Each uses only earlier ones.
    pub definitions: Vec<String>,
    /// The function for a definition and for the NULLs of its arguments, with the NULLs of its value.
    functions: HashMap<(*const Defined, Vec<Nulls>), Translated>,
    /// The name in GAP for each name of the user's and each function.
    names: HashMap<(String, String), String>,
}

/// Its name, if it is a value that comes with the semigroup and does not follow from it.
pub fn given_name<'a>(node: &'a Node, stored: &'a [Expression]) -> Option<&'a str> {
    match &node.kind {
        NodeKind::Given { name, .. } => Some(name),
        NodeKind::Stored(place, _) => given_name(&stored.get(*place)?.root, &[]),
        _ => None,
    }
}

/// The first of the `arguments` is a semigroup. It is NULL if one of them is.
fn of_library(name: &str, arguments: &[Code], nulls: Nulls) -> Translated {
    if !library::defines(name) {
        return Err(Lack(format!("a short definition of {name}")));
    }
    Ok(Code::unless_null(arguments, arguments.len(), |it| {
        Code::call(name, it).with_nulls(nulls)
    }))
}

/// Of a `semigroup` that may be ℕ, or NULL.
fn column_of(semigroup: Code, column: &Column) -> Translated {
    let field = |items: &[i64]| match column.kind.item() {
        Some(of) => Field::List(items.iter().map(|&it| Field::of_integer(it, of)).collect()),
        None => Field::of_integer(items[0], column.kind),
    };
    let of_naturals = Code::literal(&columns::of_naturals(column.name).map_or(Field::Null, field));
    of_library(column.name, &[], 0)?;
    Ok(Code::unless_null(&[semigroup], 1, |it| {
        let arguments = [Code::whole(column.name), it[0].clone(), of_naturals.clone()];
        Code::call("unless_naturals", &arguments).with_nulls(of_naturals.nulls)
    }))
}

fn of_whole_function() -> Lack {
    Lack("a bound from which a function settles".into())
}

/// Whether the `node` reads the local at this `place`. The body of a definition has locals of its own.
fn reads_local(node: &Node, place: usize) -> bool {
    matches!(node.kind, NodeKind::Local(it) if it == place)
        || node.children().into_iter().any(|it| reads_local(it, place))
}

impl<'a> Translator<'a> {
    pub fn new(stored: &'a [Expression], given: Vec<String>) -> Self {
        Self {
            stored,
            given,
            definitions: Vec::new(),
            functions: HashMap::new(),
            names: HashMap::new(),
        }
    }

    fn each(&mut self, nodes: &[Node], locals: &[Code]) -> Result<Vec<Code>, Lack> {
        nodes.iter().map(|it| self.code(it, locals)).collect()
    }

    fn each_as_item(&mut self, nodes: &[Node], locals: &[Code]) -> Result<Vec<Code>, Lack> {
        nodes
            .iter()
            .map(|it| Ok(self.code(it, locals)?.as_item(it.of)))
            .collect()
    }

    /// The `locals` are the parameters and the variables of loops around the `node`.
    pub fn code(&mut self, node: &Node, locals: &[Code]) -> Translated {
        Ok(match &node.kind {
            NodeKind::Constant(value) => Code::literal(
                &value
                    .clone()
                    .map_or(Field::Null, |it| Field::of_fraction(it, node.of)),
            ),
            NodeKind::Row => Code::whole("s"),
            NodeKind::Column(_, column) => of_library(column.name, &[Code::whole("s")], 0)?,
            NodeKind::ColumnOf(semigroup, column) => {
                column_of(self.code(semigroup, locals)?, column)?
            }
            NodeKind::Given {
                name,
                is_variable: true,
                ..
            } => self.given_value(name)?,
            NodeKind::Given { name, .. } => self.given_value(name)?.with_nulls(MAY_BE_NULL),
            NodeKind::Stored(place, _) => self.code(&self.stored[*place].root, &[])?,
            NodeKind::Own(..) => return Err(Lack("a Python function".into())),
            NodeKind::Local(place) => locals[*place].clone(),
            NodeKind::List(items) if node.of.item() == Some(Type::Ideal) => Code::list(
                &Vec::from_iter(self.each(items, locals)?.iter().map(Code::as_ideal)),
            ),
            NodeKind::Call(builtin, operands)
                if builtin.parameters.contains(&Parameter::Function) =>
            {
                self.numerator(builtin, operands, locals)?
            }
            NodeKind::Function(_) => return Err(of_whole_function()),
            NodeKind::Fold(of, first) => self.fold(of, first.as_deref(), node.of, locals)?,
            NodeKind::List(items) => Code::list(&self.each_as_item(items, locals)?),
            NodeKind::Call(builtin, operands) => called(
                builtin,
                &self.each_as_item(operands, locals)?,
                operands[0].of,
                node.of,
            )?,
            NodeKind::Loop(of) => self.of_loop(of, locals)?,
            NodeKind::Defined(defined, arguments) => self.defined(defined, arguments, locals)?,
            NodeKind::Retyped(inner) => self.code(inner, locals)?.as_item(inner.of),
            NodeKind::Not(inner) => {
                Code::unless_null(&[self.code(inner, locals)?], 1, |it| it[0].negated())
            }
            NodeKind::IsNull(inner) => self.code(inner, locals)?.given_to("is_null"),
            NodeKind::Connected(connective, both) => {
                connected(*connective, &self.each(&**both, locals)?)
            }
            NodeKind::Compared(comparison, both) => {
                let [x, y] = both
                    .each_ref()
                    .map(|it| Ok((self.code(it, locals)?, it.of)));
                compared(*comparison, [x?, y?])?
            }
            NodeKind::Against(value, others, connective) => {
                self.against(value, others, *connective, locals)?
            }
            NodeKind::Case(arms, otherwise) if node.of == Type::Ideal => {
                self.case(arms, otherwise, locals)?.as_ideal()
            }
            NodeKind::Case(arms, otherwise) => self.case(arms, otherwise, locals)?,
        })
    }

    /// Only the coefficients up to a given degree follow from a plain table.
    fn numerator(&mut self, builtin: &Builtin, operands: &[Node], locals: &[Code]) -> Translated {
        let ([semigroup, function, last], Parameter::Integer) = (operands, builtin.parameter(2))
        else {
            return Err(of_whole_function());
        };
        let (n, body) = (
            Code::whole(format!("x{}", locals.len())),
            function.children()[1],
        );
        let value = self
            .code(body, &[locals, std::slice::from_ref(&n)].concat())?
            .as_item(body.of);
        let known = [self.code(semigroup, locals)?, self.code(last, locals)?];
        Ok(Code::unless_null(&known, 2, |it| {
            let text = format!(
                "first_coefficients({}, {}, {n} -> {value}, {})",
                builtin.name, it[0], it[1]
            );
            Code::whole(text).with_nulls(value.nulls)
        }))
    }

    /// Its result has this type, and any part of that may be NULL.
    fn fold(
        &mut self,
        of: &Loop,
        first: Option<&Node>,
        result: Type,
        locals: &[Code],
    ) -> Translated {
        let nulls = (2 << result.depth()) - 1;
        let so_far = Code::whole(format!("x{}", locals.len())).with_nulls(nulls);
        let first =
            Code::list(&self.each_as_item(first.map_or(&[], std::slice::from_ref), locals)?);
        let (list, mut locals) = (
            of.clauses[0].node(),
            [locals, &[so_far.as_value(result)]].concat(),
        );
        let level = Level {
            variable: format!("x{}", locals.len()),
            is_numbered: true,
            list: self.code(list, &locals)?,
            conditions: Vec::new(),
        };
        locals.extend(level.locals(list.of));
        let next = self.code(&of.body, &locals)?.as_item(of.body.of);
        let step = Code::whole(format!("{{{so_far}, {}}} -> {next}", level.variable));
        let folded = |list: &[Code]| {
            Code::call("list_reduce", &[list[0].clone(), step, first]).with_nulls(nulls)
        };
        Ok(Code::unless_null(&[level.list], 1, folded).as_value(result))
    }

    fn defined(
        &mut self,
        defined: &Arc<Defined>,
        arguments: &[Node],
        locals: &[Code],
    ) -> Translated {
        let mut arguments = self.each(arguments, locals)?;
        if defined.is_built_in {
            if defined.is_of_row {
                arguments.insert(0, Code::whole("s"));
            }
            return of_library(
                &defined.name,
                &arguments,
                (defined.body.of == Type::Semigroup).into(),
            );
        }
        let function = self.function(defined, &arguments)?;
        Ok(Code::unless_null(
            &arguments,
            usize::from(!defined.is_of_row),
            |arguments| {
                Code::call(
                    &function.to_string(),
                    &[&[Code::whole("s")], arguments].concat(),
                )
                .with_nulls(function.nulls)
            },
        ))
    }

    fn given_value(&self, name: &str) -> Translated {
        if self.given.iter().any(|it| it == name) {
            Ok(Code::whole(format!("given.({})", string(name))))
        } else {
            Err(Lack(format!("the value of {name}")))
        }
    }

    /// The name of the function of `s` and such `arguments` that is `defined`.
    fn function(&mut self, defined: &Arc<Defined>, arguments: &[Code]) -> Translated {
        let key = (
            Arc::as_ptr(defined),
            Vec::from_iter(arguments.iter().map(|it| it.nulls)),
        );
        if let Some(known) = self.functions.get(&key) {
            return known.clone();
        }
        let parameter = |(place, &nulls)| Code::whole(format!("x{place}")).with_nulls(nulls);
        let parameters = Vec::from_iter(key.1.iter().enumerate().map(parameter));
        let function = self.code(&defined.body, &parameters).map(|body| {
            let function = match parameters[..] {
                [] => format!("remembered(s -> {body})"),
                _ => format!("{{s, {}}} -> {body}", joined(&parameters, ", ")),
            };
            Code::whole(self.name_of(function, &defined.name)).with_nulls(body.nulls)
        });
        self.functions.insert(key, function.clone());
        function
    }

    /// Defines a `function` under a name like the user's `own`, unless another column has done so.
    fn name_of(&mut self, function: String, own: &str) -> &str {
        let letters = own
            .chars()
            .filter(|it| it.is_ascii_alphanumeric() || *it == '_');
        self.names
            .entry((own.to_owned(), function))
            .or_insert_with_key(|(_, function)| {
                // The number keeps it apart from every other name.
                let name = format!(
                    "own{}_{}",
                    self.definitions.len() + 1,
                    String::from_iter(letters.take(40))
                );
                self.definitions.push(format!("{name} := {function};;\n"));
                name
            })
    }

    fn against(
        &mut self,
        value: &Node,
        others: &[(Comparison, Node)],
        connective: Connective,
        locals: &[Code],
    ) -> Translated {
        let argument = self.code(value, locals)?;
        let mut truths = Vec::new();
        for (comparison, other) in others {
            let tested = (Code::whole("t").with_nulls(argument.nulls), value.of);
            truths.push(compared(
                *comparison,
                [tested, (self.code(other, locals)?, other.of)],
            )?);
        }
        let result = connected(connective, &truths);
        Ok(Code::whole(format!("(t -> {result})({argument})")).with_nulls(result.nulls))
    }

    fn case(&mut self, arms: &[(Node, Node)], otherwise: &Node, locals: &[Code]) -> Translated {
        let last = self.code(otherwise, locals)?;
        let (mut statements, mut nulls) = (String::new(), last.nulls);
        for (condition, value) in arms {
            let (condition, value) = (
                self.code(condition, locals)?.holds(),
                self.code(value, locals)?,
            );
            statements += &format!("if {condition} then return {value}; fi; ");
            nulls |= value.nulls;
        }
        Ok(Code::whole(format!("(function() {statements}return {last}; end)()")).with_nulls(nulls))
    }

    /// It is NULL if its first list is. A later list that is NULL counts as empty.
    fn of_loop(&mut self, of: &Loop, locals: &[Code]) -> Translated {
        let mut locals = locals.to_vec();
        let mut levels: Vec<Level> = Vec::new();
        for clause in &of.clauses {
            let code = self.code(clause.node(), &locals)?;
            match (clause, levels.last_mut()) {
                (Clause::If(_), Some(level)) => level.conditions.push(code.holds()),
                _ => {
                    let mut nodes = of.clauses.iter().map(Clause::node).chain([&of.body]);
                    let level = Level {
                        variable: format!("x{}", locals.len()),
                        is_numbered: nodes.any(|it| reads_local(it, locals.len() + 1)),
                        list: code,
                        conditions: Vec::new(),
                    };
                    locals.extend(level.locals(clause.node().of));
                    levels.push(level);
                }
            }
        }
        let mut result = self.code(&of.body, &locals)?;
        if of.quantifier.is_none() {
            result = result.as_item(of.body.of);
        }
        for (place, level) in levels.iter().enumerate().rev() {
            let list = if place == 0 {
                level.list.clone()
            } else {
                level.list.or_empty()
            };
            let is_innermost = place + 1 == levels.len();
            result = Code::unless_null(&[list], 1, |list| {
                level.folded(&list[0], of.quantifier, &result, is_innermost)
            });
        }
        Ok(result)
    }
}

/// One FOR of a loop, with the conditions that follow it.
struct Level {
    variable: String,
    /// Whether the variable is a pair of an item and its position.
    is_numbered: bool,
    list: Code,
    conditions: Vec<Code>,
}

impl Level {
    /// The item and its position, for a list of this type.
    fn locals(&self, of: Type) -> [Code; 2] {
        let item = if self.is_numbered {
            format!("{}[1]", self.variable)
        } else {
            self.variable.clone()
        };
        [
            Code::whole(item)
                .with_nulls(self.list.nulls >> 1)
                .as_value(of.item().unwrap_or(Type::Integer)),
            Code::whole(format!("{}[2]", self.variable)),
        ]
    }

    /// Unless it is the innermost, its `body` is the result of the next FOR.
    fn folded(
        &self,
        list: &Code,
        quantifier: Option<Connective>,
        body: &Code,
        is_innermost: bool,
    ) -> Code {
        let over = |function, list, body: &Code| {
            Code::call(
                function,
                &[list, Code::whole(format!("{} -> {body}", self.variable))],
            )
        };
        let mut items = if self.is_numbered {
            list.given_to("numbered")
        } else {
            list.clone()
        };
        if !self.conditions.is_empty() {
            items = over(
                "Filtered",
                items,
                &connected(Connective::All, &self.conditions),
            );
        }
        match (quantifier, body.may_be_null()) {
            (Some(Connective::All), false) => over("ForAll", items, body),
            (Some(Connective::Any), false) => over("ForAny", items, body),
            (Some(Connective::All), true) => over("List", items, body)
                .given_to("all_of")
                .with_nulls(MAY_BE_NULL),
            (Some(Connective::Any), true) => over("List", items, body)
                .given_to("any_of")
                .with_nulls(MAY_BE_NULL),
            (None, _) if is_innermost => over("List", items, body).with_nulls(body.nulls << 1),
            (None, _) => over("List", items, body)
                .given_to("Concatenation")
                .with_nulls(body.nulls),
        }
    }
}
