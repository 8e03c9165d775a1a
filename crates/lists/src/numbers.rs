//! From a run of items to the numbers that it lists: separators, thousands and ranges.

use crate::doubt::Doubt;
use crate::item::{Dots, Item, Numeral, Value};
use crate::words::excerpt;
use nsurvey_math::semigroup::limits::MAX_LISTED;
use nsurvey_math::support::error::{Result, refuse};

/// For each item, whether it could be three more digits of the number before, after `mark`.
fn continuations(items: &[Item], mark: char) -> Vec<bool> {
    let continues = |pair: &[Item]| {
        let has_mark = pair[1].joint.separator == mark && (mark == ' ' || pair[1].joint.is_tight);
        let digits = |item: &Item| item.numeral().map_or(usize::MAX, |numeral| numeral.digits);
        has_mark && digits(&pair[0]) <= 3 && digits(&pair[1]) == 3
    };
    [false]
        .into_iter()
        .chain(items.windows(2).map(continues))
        .collect()
}

/// Whether reading `continued` items as groups of thousands is a fair reading. It is if a group
/// starts with 0, if the numbers are then set apart in another way than the groups, or if all have
/// groups and they ascend.
fn may_be_thousands(items: &[Item], continued: &[bool], mark: char) -> bool {
    let (groups, starts): (Vec<usize>, Vec<usize>) =
        (1..items.len()).partition(|&index| continued[index]);
    let Some(&group) = groups.first() else {
        return false;
    };
    let is_padded = |&index: &usize| {
        items[index]
            .numeral()
            .is_some_and(|numeral| numeral.value < 100)
    };
    let is_set_apart = |&index: &usize| {
        items[index].joint != items[group].joint && items[index].numeral().is_some()
    };
    let has_group = |&index: &usize| continued.get(index + 1) == Some(&true);
    let digits = |start: usize| {
        let count = 1 + continued[start + 1..]
            .iter()
            .take_while(|&&continues| continues)
            .count();
        let values = items[start..start + count]
            .iter()
            .map(|item| item.numeral().map(|it| it.value));
        (count, Vec::from_iter(values))
    };
    let all_starts = || [0].into_iter().chain(starts.iter().copied());
    let ascend_with_groups =
        || all_starts().all(|start| has_group(&start)) && all_starts().map(digits).is_sorted();
    (mark == ',' && groups.iter().any(is_padded))
        || (!starts.is_empty() && (starts.iter().all(is_set_apart) || ascend_with_groups()))
}

fn may_separate_thousands<T>(mark: char) -> Result<T> {
    refuse!(
        "a {} before three digits may be a thousands separator; say whether it is with --input-thousands yes or no",
        if mark == ',' { "comma" } else { "blank" }
    )
}

/// `items` with their groups of thousands joined, if they have any. `thousands` is the user's word
/// on it.
fn join_thousands(items: &[Item], thousands: Option<bool>) -> Result<Option<Vec<Item>>> {
    if thousands == Some(false)
        || !items
            .iter()
            .any(|item| item.numeral().is_some_and(|n| n.digits == 3))
    {
        return Ok(None);
    }
    let readings = [',', ' ']
        .into_iter()
        .map(|mark| (mark, continuations(items, mark)));
    let Some((mark, continued)) = readings
        .into_iter()
        .find(|reading| reading.1.contains(&true))
    else {
        return Ok(None);
    };
    if thousands.is_none() {
        if !may_be_thousands(items, &continued, mark) {
            return Ok(None);
        }
        return may_separate_thousands(mark);
    }
    let mut joined: Vec<Item> = Vec::new();
    for (item, continues) in items.iter().zip(continued) {
        match (
            joined.last_mut().map(|last| &mut last.value),
            item.numeral(),
        ) {
            (Some(Value::Number(number)), Some(group)) if continues => {
                let Some(value) = number
                    .value
                    .checked_mul(1000)
                    .and_then(|high| high.checked_add(group.value))
                else {
                    refuse!("a number is past the limit of 64 bits");
                };
                *number = Numeral::plain(value);
            }
            _ => joined.push(item.clone()),
        }
    }
    Ok(Some(joined))
}

/// The digits of `"12,347"`, which may be one number in quotes, as a spreadsheet saves it.
fn quoted_groups(item: &Item) -> Option<&[Item]> {
    let Value::List('"', groups) = &item.value else {
        return None;
    };
    let is_one_number = |mark| !continuations(groups, mark)[1..].contains(&false);
    (groups.len() > 1 && [',', ' '].into_iter().any(is_one_number)).then_some(groups)
}

/// `cells` as plain numbers, if they are several numbers and some are in quotes with thousands
/// separators.
pub fn unquoted(cells: &[Item], thousands: Option<bool>) -> Result<Option<Vec<Item>>> {
    let is_number = |cell: &Item| cell.numeral().is_some() || quoted_groups(cell).is_some();
    let may_be_numbers = cells.len() > 1 && thousands != Some(false) && cells.iter().all(is_number);
    let Some(first) = cells
        .iter()
        .find_map(quoted_groups)
        .filter(|_| may_be_numbers)
    else {
        return Ok(None);
    };
    if thousands.is_none() {
        return may_separate_thousands(first[1].joint.separator);
    }
    let plain = |cell: &Item| {
        let value = match quoted_groups(cell) {
            Some(groups) => numbers(groups, ' ', thousands)?[0],
            None => cell.numeral().map_or(0, |numeral| numeral.value),
        };
        Ok(Item {
            value: Value::Number(Numeral::plain(value)),
            ..*cell
        })
    };
    cells.iter().map(plain).collect::<Result<_>>().map(Some)
}

/// The step of a range that follows `numbers`. In GAP's `[5, 8 .. 17]` and in `5, 8, …, 17`, the
/// last two set it.
fn step_of(numbers: &[u64], dots: &Item, bracket: char, last: u64) -> Result<i128> {
    let is_listed = dots.joint.separator != ' ';
    let is_stepped = dots.value != Value::Dots(Dots::Dash) && (bracket == '[' || is_listed);
    let difference = |from: u64, to: u64| i128::from(to) - i128::from(from);
    let (&[.., before, first], true) = (numbers, is_stepped) else {
        return Ok(1);
    };
    let step = difference(before, first);
    let breaks_pattern =
        matches!(numbers, &[.., earlier, _, _] if difference(earlier, before) != step);
    let leaves_out_nothing = is_listed && difference(first, last) == step;
    if step.abs() > 1 && (breaks_pattern || leaves_out_nothing) {
        refuse!(
            "the range from {first} to {last} may go in steps of {step} or of 1; write \
             {first}--{last} for 1, or list it"
        );
    }
    Ok(step)
}

fn extend_range(numbers: &mut Vec<u64>, dots: &Item, bracket: char, last: u64) -> Result<()> {
    let Some(&first) = numbers.last() else {
        refuse!("a range has no first number")
    };
    let (step, distance) = (
        step_of(numbers, dots, bracket, last)?,
        i128::from(last) - i128::from(first),
    );
    if step == 0 || distance % step != 0 || distance / step < 0 {
        refuse!("a range from {first} in steps of {step} does not reach {last}");
    }
    admit(numbers.len() as i128 + distance / step)?;
    numbers.extend((1..=distance / step).map(|steps| (i128::from(first) + steps * step) as u64));
    Ok(())
}

fn admit(count: i128) -> Result<()> {
    if count > i128::from(MAX_LISTED) {
        refuse!("this entry is past the limit of {MAX_LISTED} on the number of listed generators");
    }
    Ok(())
}

/// Refuses an item that stands where a number should.
pub fn unreadable<T>(item: &Item) -> Result<T> {
    match &item.value {
        Value::Junk(complaint) => refuse!("{complaint}"),
        Value::Fraction(numerator, denominator) => {
            refuse!("`{numerator}/{denominator}` is not a whole number")
        }
        Value::Word(word)
            if ["numerical", "modular", "proportionally", "object"]
                .contains(&&*word.to_lowercase()) =>
        {
            refuse!(
                "this names a semigroup and not its generators; in GAP, print MinimalGenerators \
                 of it"
            )
        }
        Value::Word(word) | Value::Label(word) => refuse!(
            "cannot read `{}` as a generator (a name goes before `:`, or --input-column picks the \
             cells, as in 2-)",
            excerpt(word)
        ),
        Value::Subscript(_) => {
            refuse!(
                "a subscript or a union can only follow generators in angle brackets, as in \
                 <11,17>_44"
            )
        }
        Value::Arrow => refuse!("an arrow can only end a list of small elements"),
        _ => refuse!("there is a list or a range where one whole number is expected"),
    }
}

/// The numbers of a list without inner lists. `bracket` opens it, or is a blank.
pub fn numbers(mut items: &[Item], bracket: char, thousands: Option<bool>) -> Result<Vec<u64>> {
    while let [rest @ .., last] = items
        && last.is_missing()
    {
        items = rest;
    }
    let joined = join_thousands(items, thousands)?;
    let mut numbers = Vec::with_capacity(items.len());
    let (mut separator, mut dots) = (None, None);
    for item in joined.as_deref().unwrap_or(items) {
        match (&item.value, dots.take()) {
            (Value::Number(last), Some(dots)) => {
                extend_range(&mut numbers, dots, bracket, last.value)?
            }
            (Value::Number(numeral), None) => {
                if !numbers.is_empty()
                    && *separator.get_or_insert(item.joint.separator) != item.joint.separator
                {
                    refuse!(
                        "its numbers are separated in two ways, so some may not be generators; \
                         use one separator, or pick a cell with --input-column N"
                    );
                }
                numbers.push(numeral.value);
            }
            (Value::Dots(_), None) => dots = Some(item),
            _ => return unreadable(item),
        }
    }
    if dots.is_some() {
        refuse!("a range has no last number");
    }
    admit(numbers.len() as i128)?;
    Ok(numbers)
}

/// The doubt about two numbers with only a colon between them, as in R's `6:9`, and the first of them.
pub fn colon_range(items: &[Item]) -> Option<(&str, Doubt)> {
    items.windows(2).find_map(|pair| {
        let (Value::Label(label), Some(last)) = (&pair[0].value, pair[1].numeral()) else {
            return None;
        };
        let is_range =
            pair[1].joint.is_tight && label.parse().is_ok_and(|first: u64| first < last.value);
        is_range.then(|| {
            let last = last.value;
            let other = format!(
                "`{label}:{last}` may be a range, or the name {label} before a list; write a range as {label}..{last}"
            );
            (label.as_str(), Doubt::of_layout(other, "take it as a name"))
        })
    })
}
