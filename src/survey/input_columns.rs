//! The columns of an `--input` table that expressions name.

use std::collections::BTreeSet;

use nsurvey_language::syntax::words;
use nsurvey_language::{Definitions, Expression, Selection, Vocabulary};
use nsurvey_math::columns::{StagedRow, is_name};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::value::Field;

/// The words of the language, and the variable that every list has.
const OTHER_WORDS: &str = "and or not implies iff between in is null case when then else end for if \
    lambda true false asc desc cast int integer bigint double line";

/// The names in `texts` and in their definitions that a table might give a meaning.
pub fn candidates(texts: &[&str], definitions: &Definitions) -> Vec<String> {
    let mut names = Vec::<String>::new();
    let defined = Vec::from_iter(definitions.iter().map(ToString::to_string));
    let all = texts
        .iter()
        .copied()
        .chain(defined.iter().map(String::as_str));
    for word in all.flat_map(|text| words(text, false)) {
        let mut others = OTHER_WORDS
            .split(' ')
            .chain(names.iter().map(String::as_str));
        let is_taken = is_name(&word)
            || definitions
                .iter()
                .any(|it| it.is_named(&word) && !it.is_alias);
        if !is_taken && !others.any(|it| it.to_lowercase() == word.to_lowercase()) {
            names.push(word);
        }
    }
    names
}

/// The columns of nsurvey that `texts` and their definitions name, and that hold no list.
pub fn own_columns(texts: &[&str], definitions: &Definitions) -> Result<Vec<Expression>> {
    let names = BTreeSet::from_iter(
        definitions
            .words_in(texts)
            .into_iter()
            .map(|it| it.to_lowercase()),
    );
    let own = names
        .iter()
        .filter(|it| is_name(it))
        .map(|it| Expression::named(it, &Vocabulary::default()));
    own.filter(|it| it.as_ref().is_ok_and(|it| it.value_type().is_scalar()))
        .collect()
}

/// Refuses a row whose `cells`, under the names of our `own` columns, hold other values than ours.
pub fn admit_same(own: &[Expression], cells: &[Field], semigroup: &Semigroup) -> Result<()> {
    let stated = own.iter().zip(cells).filter(|it| !it.1.is_null());
    let (columns, cells): (Vec<_>, Vec<_>) =
        stated.map(|(column, cell)| (column.clone(), cell)).unzip();
    if columns.is_empty() {
        return Ok(());
    }
    let mut rows = [StagedRow::unmeasured(semigroup)];
    // A semigroup that is past a limit has no value here, and is refused where one is needed.
    let Ok(()) =
        Selection::of_all(columns.iter().map(Expression::stages).collect())?.complete(&mut rows)
    else {
        return Ok(());
    };
    let computed = Expression::lines(&columns, &[&rows[0]].as_slice())?.remove(0);
    match columns
        .iter()
        .zip(computed.iter().zip(cells))
        .find(|(_, (ours, theirs))| ours != theirs)
    {
        None => Ok(()),
        Some((Expression { name, .. }, (ours, theirs))) => refuse!(
            "the table has its own column `{name}`, with {}, but nsurvey's {name} of {semigroup} is {}; give \
             that column another name, such as claimed, and then check 'claimed = {name}'",
            theirs.text(),
            ours.text()
        ),
    }
}
