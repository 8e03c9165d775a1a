//! The grammar of records. A record is one list, a constructor, named fields, or GAP's pair of
//! generators and small elements. Anything else in brackets is a collection of records.

use std::io::BufRead;

use crate::doubt::Doubt;
use crate::facts;
use crate::item::{Item, Value};
use crate::listed::Listed;
use crate::names::{self, Columns, Meaning, meaning};
use crate::numbers::{colon_range, unreadable};
use crate::options::{Declared, EntryKind};
use crate::prose::is_sentence;
use crate::reader::Reader;
use crate::syntax::{Parser, Piece};
use crate::words::excerpt;
use nsurvey_math::support::error::{Result, refuse};

/// What the surroundings say about some items.
#[derive(Clone, Copy)]
pub struct Context {
    declared: Declared,
    /// How many collections lie around them.
    depth: usize,
    is_bracketed: bool,
    is_labelled: bool,
    /// Whether `--input-column` has had its turn.
    is_picked: bool,
}

impl Context {
    pub fn new(declared: Declared) -> Self {
        Self {
            declared,
            depth: 0,
            is_bracketed: false,
            is_labelled: false,
            is_picked: false,
        }
    }
}

/// Items with their label, which is empty if they have none.
struct Field<'a> {
    label: String,
    items: &'a [Item],
}

impl Field<'_> {
    fn is_scalar(&self) -> bool {
        matches!(self.items, [only] if !only.is_compound())
    }

    /// Whether it is a known fact about a semigroup, such as `PF = [14, 17]` or `n = 17`. A lone
    /// `m`, `a` or `b` may be a generator, and a lone `S` a list that was cut short.
    fn is_fact(&self) -> bool {
        let is_letter = self.label.chars().count() == 1 && !"mabS".contains(&self.label);
        let is_name = self.label.eq_ignore_ascii_case("name")
            && self.items.iter().all(|item| item.numeral().is_none());
        meaning(&self.label) == Meaning::Invariant || (self.is_scalar() && (is_letter || is_name))
    }

    fn holds(&self, test: impl Fn(&Item) -> bool) -> bool {
        matches!(self.items, [only] if test(only))
    }
}

/// Splits `items` at their labels. Beside a list, a run of words is a label too.
fn fields(items: &[Item]) -> Vec<Field<'_>> {
    let has_list = items.iter().any(Item::is_compound);
    let (mut fields, mut label, mut start) = (Vec::new(), String::new(), 0);
    for (index, item) in items.iter().enumerate() {
        let follows_label = index > 0 && index == start && items[index - 1].is_label();
        let name = match &item.value {
            Value::Label(name) => name,
            Value::Word(name)
                if has_list
                    && !(follows_label && items.get(index + 1).is_none_or(Item::is_label)) =>
            {
                name
            }
            _ => continue,
        };
        let continues_phrase =
            index == start && item.word().is_some() && !follows_label && !label.is_empty();
        if index > start {
            fields.push(Field {
                label: std::mem::take(&mut label),
                items: &items[start..index],
            });
        }
        // Of two labels in a row, the one that says more is kept.
        if continues_phrase {
            label = format!("{label} {name}");
        } else if meaning(name) != Meaning::Name
            || !matches!(meaning(&label), Meaning::Lists(_) | Meaning::Unclear)
        {
            label.clone_from(name);
        }
        start = index + 1;
    }
    if start < items.len() || meaning(&label) != Meaning::Name {
        fields.push(Field {
            label,
            items: &items[start..],
        });
    }
    fields
}

/// The cells of a row. Where there are several kinds of separator, the one that binds least parts
/// them.
fn cells(items: &[Item]) -> Vec<&[Item]> {
    let is_used = |&separator: &char| {
        items
            .iter()
            .skip(1)
            .any(|item| item.joint.separator == separator)
    };
    let parting = ['&', '|', '\t', ';', ',']
        .into_iter()
        .find(is_used)
        .unwrap_or(' ');
    items
        .chunk_by(|_, next| next.joint.separator != parting)
        .collect()
}

/// The doubt about a sign or a word between two lists, which may be an operation on them.
fn between_lists(items: &[Item]) -> Option<Doubt> {
    let is_plain_list = |item: &Item| item.is_compound() && !item.is_semigroup();
    let by_sign = items.windows(2).find_map(|pair| {
        let sign = pair[1].joint.separator;
        ("|&".contains(sign) && pair.iter().all(is_plain_list)).then(|| sign.into())
    });
    let by_word = items.windows(3).find_map(|three| {
        let word = three[1]
            .word()
            .filter(|_| three[1].joint.separator == ' ')?;
        let is_between =
            three[0].is_compound() && three[2].is_compound() && three[2].joint.separator == ' ';
        let is_name = word.contains(char::is_numeric) || ["and", "or"].contains(&word);
        (is_between && !is_name && meaning(word) == Meaning::Name).then(|| excerpt(word))
    });
    let sign = by_sign.or(by_word)?;
    let other = format!(
        "`{sign}` stands between two lists, so it may make one list of them; if it does, write out the result"
    );
    Some(Doubt::of_layout(other, "take each as a semigroup"))
}

impl Reader<'_> {
    /// Reads text whose first line has the number `line`.
    pub fn read_text(&mut self, text: impl BufRead, line: u64, declared: Declared) -> Result<()> {
        let (mut parser, mut heading) = (Parser::new(text, line), declared);
        parser.is_prose = is_sentence;
        loop {
            let piece = parser.piece();
            for (line, doubt) in parser.doubts.drain(..) {
                self.line = line;
                self.doubt(doubt)?;
            }
            self.line = parser.line;
            match piece? {
                None => return Ok(()),
                Some(Piece::Prose(text)) => {
                    heading = self.labelled(&text, Context::new(heading))?.declared;
                }
                Some(Piece::Members(label, members)) => {
                    let context =
                        self.labelled(&label.unwrap_or_default(), Context::new(heading))?;
                    members
                        .iter()
                        .try_for_each(|member| self.read_member(member, context))?;
                }
                Some(Piece::Statement(items)) => match Item::only(&items) {
                    Some(Value::Label(label)) => {
                        heading = self.labelled(label, Context::new(declared))?.declared
                    }
                    _ => {
                        if items[0].line == parser.line && self.options.columns.is_empty() {
                            self.patterns.cells(parser.line, parser.text());
                        }
                        heading = if items[0].is_label() && meaning_is_stated(&items[0]) {
                            declared
                        } else {
                            heading
                        };
                        self.read_items(&items, Context::new(heading))?;
                    }
                },
            }
        }
    }

    /// Reads one member of a collection.
    pub fn read_member(&mut self, member: &Item, context: Context) -> Result<()> {
        let inner = Context {
            depth: context.depth + 1,
            is_labelled: false,
            ..context
        };
        self.read_items(std::slice::from_ref(member), inner)
    }

    /// The context of the items under `label`.
    fn labelled(&self, label: &str, context: Context) -> Result<Context> {
        let declared = match meaning(label) {
            Meaning::Lists(kind) => Declared::Surely(kind),
            Meaning::Name => context.declared,
            Meaning::Unclear if self.options.kind.is_some() => context.declared,
            Meaning::Unclear | Meaning::Invariant => {
                refuse!(
                    "it is unclear what `{}` lists; say what with --input-as, or take it out",
                    excerpt(label)
                )
            }
        };
        Ok(Context {
            declared,
            is_labelled: !label.is_empty(),
            ..context
        })
    }

    pub fn read_items(&mut self, items: &[Item], context: Context) -> Result<()> {
        self.line = items.first().map_or(self.line, |item| item.line);
        let (options, is_picking) = (
            self.options,
            !self.options.columns.is_empty() && !context.is_picked,
        );
        if !is_picking && let Some(listed) = Listed::of(items, context.declared, options)? {
            return self.enter_described(&listed, context.is_labelled);
        }

        if let Some((first, doubt)) = colon_range(items)
            && (context.is_bracketed || !self.numbers_line(first))
        {
            self.doubt(doubt)?;
        }
        if let Some(doubt) = between_lists(items).filter(|_| !is_picking) {
            self.doubt(doubt)?;
        }
        match Item::only(items) {
            Some(Value::List(bracket, inside)) => {
                let declared = if *bracket == '<' {
                    Declared::Hint(EntryKind::Generators)
                } else {
                    context.declared
                };
                let depth = context.depth + usize::from(inside.len() == 1);
                let context = Context { depth, ..context };
                self.read_items(
                    inside,
                    Context {
                        declared,
                        is_bracketed: context.is_bracketed || *bracket != '$',
                        ..context
                    },
                )
            }
            _ if items.iter().any(Item::is_label) => self.read_fields(&fields(items), context),
            _ if is_picking && options.has_positions() => self.pick(items, context),
            _ if items.iter().any(|item| item.word().is_some())
                && items.iter().any(Item::is_compound) =>
            {
                self.read_fields(&fields(items), context)
            }
            _ if is_picking && !items.iter().any(Item::is_nested) => {
                refuse!(
                    "there is no column or key {} here; without a header, give positions",
                    options.columns.join(",")
                )
            }
            _ => self.read_members(items, context),
        }
    }

    /// Takes the cells that `--input-column` gives the positions of, from the first level that can
    /// be meant.
    fn pick(&mut self, items: &[Item], context: Context) -> Result<()> {
        let cells = cells(items);
        let is_record = |columns: &Columns| match columns.wanted[..] {
            [column] => !cells[column].iter().any(Item::is_nested),
            _ => !columns
                .wanted
                .iter()
                .any(|&column| cells[column].iter().any(Item::is_compound)),
        };
        match names::asked(&vec![String::new(); cells.len()], self.options).filter(is_record) {
            Some(columns) => {
                self.reading
                    .columns
                    .get_or_insert_with(|| columns.in_words(&[]));
                let columns = Columns {
                    declared: context.declared,
                    ..columns
                };
                self.enter_record(&columns, &|column| Ok(cells[column].to_vec()))
            }
            None if items
                .iter()
                .all(|item| matches!(item.value, Value::List(..))) =>
            {
                items
                    .iter()
                    .try_for_each(|member| self.read_member(member, context))
            }
            None => refuse!(
                "there is no entry at --input-column {} here",
                self.options.columns.join(",")
            ),
        }
    }

    /// The generators in a pair [generators, small elements] that describes one semigroup twice.
    fn generators_of_pair(&self, items: &[Item]) -> Option<Listed> {
        let [first, second] = items else { return None };
        let listed = |item, kind| {
            Listed::of(
                std::slice::from_ref(item),
                Declared::Surely(kind),
                self.options,
            )
            .ok()
            .flatten()
        };
        let elements = listed(second, EntryKind::SmallElements)
            .filter(|listed| listed.numbers.first() == Some(&0))?;
        let generators = listed(first, EntryKind::Generators)?;
        (generators.semigroup(self.options) == elements.semigroup(self.options))
            .then_some(generators)
    }

    /// The position of the first cell that holds a list. Quoted text may hold none, and if no cell
    /// does, the error says what is wrong with the first that seemed to.
    fn position_of_list(&self, items: &[Item], context: Context) -> Result<usize> {
        let mut first_error = None;
        for (position, cell) in (1..).zip(cells(items)) {
            if cell.iter().any(Item::is_compound) {
                match Listed::of(cell, context.declared, self.options) {
                    Ok(_) => return Ok(position),
                    Err(error) => first_error = first_error.or(Some(error)),
                }
            }
        }
        first_error.map_or(Ok(1), Err)
    }

    /// Reads lists that stand side by side.
    fn read_members(&mut self, items: &[Item], context: Context) -> Result<()> {
        if let Some(stray) = items.iter().find(|item| !item.is_compound()) {
            let Some(numeral) = stray.numeral() else {
                return unreadable(stray);
            };
            refuse!(
                "the number {} stands beside a list; to take that list alone, add --input-column \
                 {}",
                numeral.value,
                self.position_of_list(items, context)?
            );
        }
        if let Some(generators) = self.generators_of_pair(items) {
            self.reading
                .columns
                .get_or_insert_with(|| "in pairs [generators, small elements]".into());
            return self.enter(&generators);
        }
        let is_named_collection =
            context.depth == 0 && (context.is_labelled || self.seen.is_some());
        let is_stated =
            context.declared != Declared::Nothing || items.iter().all(Item::is_semigroup);
        if !is_named_collection && !is_stated && !items.iter().any(Item::is_nested) {
            self.patterns
                .group(self.line, items.len(), context.depth > 0);
        }
        items
            .iter()
            .try_for_each(|member| self.read_member(member, context))
    }

    /// Takes the entry from the fields that `columns` names.
    fn read_columns(
        &mut self,
        fields: &[Field],
        labels: &[String],
        columns: &Columns,
        context: Context,
    ) -> Result<()> {
        self.reading
            .columns
            .get_or_insert_with(|| columns.in_words(labels));
        if let Some(doubt) = fields[0]
            .items
            .first()
            .and_then(Item::word)
            .and_then(names::total)
        {
            self.doubt(doubt)?;
        }
        match columns.wanted[..] {
            [column] if fields[column].holds(Item::is_nested) => {
                let context = Context {
                    declared: columns.declared,
                    is_labelled: true,
                    is_picked: true,
                    ..context
                };
                self.read_items(fields[column].items, context)
            }
            _ => {
                self.take_facts(labels, columns, |column| {
                    facts::of_items(fields[column].items)
                });
                self.enter_record(columns, &|column| Ok(fields[column].items.to_vec()))
            }
        }
    }

    fn read_fields(&mut self, fields: &[Field], context: Context) -> Result<()> {
        let (options, is_picking) = (
            self.options,
            !self.options.columns.is_empty() && !context.is_picked,
        );
        let labels: Vec<String> = fields.iter().map(|field| field.label.clone()).collect();
        let is_one_name = options.has_positions()
            && matches!(&labels[..], [label] if !options.columns.contains(label));
        let are_rows =
            fields.iter().all(|field| field.holds(Item::is_compound)) && context.is_picked;
        let columns = match () {
            () if is_picking && !is_one_name => names::asked(&labels, options),
            () if !is_picking && fields.len() > 1 && !are_rows => {
                names::recognised(&labels, options)?
            }
            () => None,
        };
        if let Some(columns) = columns {
            return self.read_columns(fields, &labels, &columns, context);
        }
        let has_collection = fields.iter().any(|field| field.holds(Item::is_nested));
        let is_left_out = |field: &&Field| {
            let is_not_asked_for = is_picking && !is_one_name && !field.holds(Item::is_nested);
            field.is_fact() || is_not_asked_for || (has_collection && field.is_scalar())
        };
        let kept = Vec::from_iter(fields.iter().filter(|field| !is_left_out(field)));
        if kept.is_empty() && fields.len() > 1 && (is_picking || context.is_bracketed) {
            return Err(names::chosen(&labels, options)
                .err()
                .unwrap_or_else(|| names::unclear(&labels)));
        }
        for field in &kept {
            self.question_label(field, context)?;
        }
        if kept.len() > 1 && !self.are_entries(&kept, context) {
            return Err(names::unclear(&labels));
        }
        for field in kept {
            if field.items.is_empty() {
                refuse!(
                    "it is unclear what `{}` says of the list before it; put it first, as a label",
                    excerpt(&field.label)
                );
            }
            let context = self.labelled(&field.label, context)?;
            if names::says_semigroup(&field.label) {
                self.patterns.has_stating_label = true;
            }
            if context.declared == Declared::Nothing
                && context.is_labelled
                && self.seen.is_none()
                && !field.holds(|it| it.is_semigroup() || it.is_nested())
            {
                self.patterns.label(self.line, &field.label);
            }
            self.read_items(field.items, context)?;
        }
        Ok(())
    }

    /// Raises the doubt, if any, that the label of a list gives.
    fn question_label(&mut self, field: &Field, context: Context) -> Result<()> {
        let label = &field.label;
        if label.is_empty() || meaning(label) != Meaning::Name {
            return Ok(());
        }
        let stem = || {
            label
                .trim_end_matches(|c: char| !c.is_alphabetic())
                .to_owned()
        };
        let is_number = |part: &str| part.is_empty() || part.parse::<u64>().is_ok();
        let parts = || {
            label.split([
                ',', ' ', ';', '(', ')', '[', ']', '{', '}', '<', '>', '⟨', '⟩',
            ])
        };
        if field.holds(Item::is_semigroup) {
            self.semigroup_label = Some(stem());
        } else if parts().all(is_number) && parts().filter(|part| !part.is_empty()).count() > 1 {
            self.doubt(Doubt::of_meaning(format!(
                "the name `{}` is a list of numbers, so it may hold the generators, and its value a fact; if it does, list the names alone", excerpt(label)), "take the value as generators"))?;
        } else if let Some(doubt) = names::total(label) {
            self.doubt(doubt)?;
        } else if context.declared == Declared::Nothing && !field.holds(Item::is_nested) {
            let is_unlike_semigroups = field.holds(Item::is_compound)
                && !names::says_semigroup(&stem())
                && self
                    .semigroup_label
                    .as_ref()
                    .is_some_and(|other| *other != stem());
            if is_unlike_semigroups
                || label.ends_with(')')
                || names::speaks_of_other_structure(label)
            {
                self.doubt(names::may_be_fact(label))?;
            }
        }
        Ok(())
    }

    /// Whether each of several fields is a semigroup under its own name, rather than a fact about
    /// one.
    fn are_entries(&self, fields: &[&Field], context: Context) -> bool {
        let stem = |field: &Field| names::stem_and_number(&field.label).map(|(stem, _)| stem);
        let are_numbered = fields
            .iter()
            .all(|field| stem(field).is_some() && stem(field) == stem(fields[0]));
        let is_record = |item: &Item| match &item.value {
            Value::List(_, inside) => inside.iter().any(Item::is_label),
            _ => false,
        };
        let are_whole = fields
            .iter()
            .all(|field| field.holds(|item| item.is_semigroup() || is_record(item)));
        let are_stated = self.options.kind.is_some() || context.declared != Declared::Nothing;
        let is_prose = !context.is_bracketed
            && fields
                .iter()
                .all(|field| field.items.iter().all(Item::is_compound));
        !fields.iter().any(|field| field.is_scalar())
            && (are_numbered || are_whole || are_stated || is_prose)
    }
}

fn meaning_is_stated(label: &Item) -> bool {
    matches!(&label.value, Value::Label(name) if meaning(name) != Meaning::Name)
}
