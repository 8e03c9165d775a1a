//! Lists of generators from integer expressions in some variables.

use std::ops::{ControlFlow, RangeInclusive};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{Flow, GO_ON, visit_each};

use nsurvey_language::syntax::comments;
use nsurvey_language::{Definitions, Formula, Vocabulary};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::semigroup::limits::admit_generator;
use nsurvey_math::support::error::{Error, Result, refuse};
use nsurvey_math::support::observer::Observer;
use nsurvey_math::support::text::{grouped, joined};
use nsurvey_prove::template::checker::MAX_VARIABLES as MAX_ENDLESS;

/// The most values of the variables.
const MAX_VALUES: u64 = 10_000_000;
const MAX_VARIABLES: usize = 8;
/// The longest that a listing waits for its first row, to be refused before it rather than after.
const LOOKING_AHEAD: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Eq, Serialize, Deserialize)]
pub struct Template {
    pub generators: String,
    /// Each is `NAME=FIRST..LAST`, whose ends may use the variables before it.
    pub ranges: Vec<String>,
    /// Those that it uses. A survey stores and compares them with the rest of its definitions.
    #[serde(skip)]
    pub definitions: Definitions,
}

impl PartialEq for Template {
    fn eq(&self, other: &Self) -> bool {
        self.generators == other.generators && self.ranges == other.ranges
    }
}

/// A template whose variables have no last value.
pub struct Endless {
    pub variables: Vec<String>,
    /// The first value of the first variable, and that of each other in the earlier ones.
    pub first: i128,
    pub further: Vec<Formula>,
    pub generators: Vec<Formula>,
}

struct Compiled {
    names: Vec<String>,
    ends: Vec<[Formula; 2]>,
    generators: Vec<Formula>,
}

impl Compiled {
    fn place(&self, values: &[i128]) -> String {
        joined(
            self.names
                .iter()
                .zip(values)
                .map(|(name, value)| format!("{name} = {value}")),
            ", ",
        )
    }

    /// The ends of the range that comes after these `values`.
    fn range(&self, values: &[i128]) -> Result<RangeInclusive<i128>> {
        let ends = Formula::integers(&self.ends[values.len()], values);
        let ends =
            ends.map_err(|error| error.at(format_args!("--for {}", self.names[values.len()])))?;
        Ok(ends[0]..=ends[1])
    }

    /// Calls `visit` on each choice of the first `depth` variables that starts with `values`.
    fn nest(
        &self,
        values: &mut Vec<i128>,
        depth: usize,
        visit: &mut dyn FnMut(&[i128]) -> Flow,
    ) -> Flow {
        if values.len() == depth {
            return visit(values);
        }
        visit_each(self.range(values)?, |value| {
            values.push(value);
            let flow = self.nest(values, depth, visit);
            values.pop();
            flow
        })
    }

    /// Counts the choices of ever more variables, and never goes through more of them than the
    /// limit. Returns how many all of them have.
    fn admit(&self) -> Result<i128> {
        let mut count = 1i128;
        for depth in 0..self.names.len() {
            count = 0;
            let _ = self.nest(&mut Vec::new(), depth, &mut |values| {
                let range = self.range(values)?;
                count = count.saturating_add(
                    range
                        .end()
                        .saturating_sub(*range.start())
                        .saturating_add(1)
                        .max(0),
                );
                if count > i128::from(MAX_VALUES) {
                    refuse!(
                        "the template is past the limit of {} values; shorten a --for",
                        grouped(MAX_VALUES)
                    );
                }
                GO_ON
            })?;
            if count == 0 {
                refuse!(
                    "--for {} has no values; write it as {0}=FIRST..LAST, with both included",
                    self.names[depth]
                );
            }
        }
        self.admit_length().map(|()| count)
    }

    fn numbers(&self, values: &[i128]) -> Result<Vec<u64>> {
        let generator = |value: i128| match u64::try_from(value) {
            Err(_) if value < 0 => refuse!("the generator {value} is negative"),
            number => number.or_else(|_| refuse!("the generator {value} is past every limit")),
        };
        let numbers = Formula::integers(&self.generators, values);
        let numbers = numbers.and_then(|all| all.into_iter().map(generator).collect());
        numbers.map_err(|error| error.at(format_args!("--generators at {}", self.place(values))))
    }

    /// A list mostly grows with the variables, so one that is too long shows at their last values.
    fn admit_length(&self) -> Result<()> {
        let mut values = Vec::new();
        while values.len() < self.names.len() {
            match self.range(&values)?.next_back() {
                Some(last) => values.push(last),
                None => return Ok(()),
            }
        }
        if self.generators.iter().all(|it| !it.root.of.is_list()) {
            Ok(())
        } else {
            self.numbers(&values).map(drop)
        }
    }
}

/// The generators of a template may stand in brackets. Square ones may belong to its lists instead.
fn without_brackets<'a>(text: &'a str, vocabulary: &Vocabulary) -> &'a str {
    let within = |(open, close)| text.trim().strip_prefix(open)?.strip_suffix(close);
    [('<', '>'), ('⟨', '⟩'), ('[', ']')]
        .into_iter()
        .find_map(within)
        .filter(|inside| !text.trim().starts_with('[') || Formula::list(inside, vocabulary).is_ok())
        .unwrap_or(text)
}

impl Template {
    /// From the values of `--generators` and of each `--for`.
    pub fn typed(generators: &str, ranges: &[String], definitions: &Definitions) -> Self {
        Self {
            definitions: definitions.used_by(ranges.iter().map(String::as_str).chain([generators])),
            generators: generators.trim().to_owned(),
            ranges: ranges.iter().map(|range| range.trim().to_owned()).collect(),
        }
    }

    fn vocabulary(&self, variables: &[String]) -> Vocabulary {
        Formula::vocabulary(variables, &self.definitions)
    }

    fn compile(&self) -> Result<Compiled> {
        let (mut names, mut ends) = (Vec::<String>::new(), Vec::new());
        if self.ranges.len() > MAX_VARIABLES {
            refuse!("the variables are past the limit of {MAX_VARIABLES}");
        }
        for range in &self.ranges {
            let parts = range
                .split_once('=')
                .and_then(|(name, span)| Some((name.trim(), span.split_once("..")?)));
            let is_name = |name: &str| {
                name.starts_with(char::is_alphabetic)
                    && name.chars().all(|c| c.is_alphanumeric() || c == '_')
            };
            let Some((name, (first, last))) = parts.filter(|(name, _)| is_name(name)) else {
                refuse!("write `--for {range}` as NAME=FIRST..LAST, such as n=4..500");
            };
            if names.iter().any(|earlier| earlier == name) {
                refuse!("{name} has two --for ranges");
            }
            if last.trim().is_empty() {
                refuse!(
                    "only `prove` takes a range without an end; write `--for {range}` as NAME=FIRST..LAST"
                );
            }
            let end = |text| {
                Formula::one(text, &self.vocabulary(&names))
                    .map_err(|error| error.at(format_args!("--for {range}")))
            };
            ends.push([end(first)?, end(last)?]);
            names.push(name.into());
        }
        let vocabulary = &self.vocabulary(&names);
        let generators = Formula::list(without_brackets(&self.generators, vocabulary), vocabulary)
            .map_err(|error| error.at("--generators"))?;
        Ok(Compiled {
            names,
            ends,
            generators,
        })
    }

    /// For a template whose ranges are each `NAME=FIRST..`.
    pub fn without_end(&self) -> Result<Endless> {
        if !(1..=MAX_ENDLESS).contains(&self.ranges.len()) {
            refuse!(
                "prove takes a template with 1 to {MAX_ENDLESS} variables, as in --generators 'n, n+3, n+10' --for n=4.."
            );
        }
        let of_first_value = |range: &String| {
            let open = range
                .split_once("..")
                .and_then(|(start, end)| Some((start.split_once('=')?, end)));
            match open {
                Some(((_, first), "")) => Ok(format!("{range}{first}")),
                Some(((name, first), _)) => refuse!(
                    "prove is about every value from the first on, so write --for {name}={first}.., or test \
                     the range with `check`"
                ),
                None => refuse!("write `--for {range}` as NAME=FIRST.., such as n=4.."),
            }
        };
        let ranges = self
            .ranges
            .iter()
            .map(of_first_value)
            .collect::<Result<_>>()?;
        let compiled = Self {
            ranges,
            ..self.clone()
        }
        .compile()?;
        let mut values = Vec::new();
        while values.len() < compiled.names.len() {
            values.push(*compiled.range(&values)?.start());
        }
        compiled.numbers(&values)?;
        Ok(Endless {
            variables: compiled.names,
            first: values[0],
            further: compiled
                .ends
                .into_iter()
                .skip(1)
                .map(|[first, _]| first)
                .collect(),
            generators: compiled.generators,
        })
    }

    /// The names of the variables, in order.
    pub fn variables(&self) -> Vec<String> {
        let name = |range: &String| Some(range.split_once('=')?.0.trim().to_owned());
        self.ranges.iter().filter_map(name).collect()
    }

    /// The values of the first variable, and how many choices all the variables have.
    pub fn extent(&self) -> Result<(RangeInclusive<i128>, i128)> {
        let compiled = self.compile()?;
        let choices = compiled.admit()?;
        Ok((compiled.range(&[])?, choices))
    }

    /// Refuses a new template with a comment that may hide a generator, or a part of a range.
    pub fn admit_comments(&self, observer: &dyn Observer) -> Result<()> {
        let vocabulary = &self.vocabulary(&self.variables());
        let is_valid = |text: &str| Formula::list(text, vocabulary).is_ok();
        let admit = |text: &str| comments::admit_in_list(text, &is_valid, observer);
        admit(without_brackets(&self.generators, vocabulary))
            .map_err(|error| error.at("--generators"))?;
        for range in &self.ranges {
            let mut ends = range
                .split_once('=')
                .map_or("", |(_, span)| span)
                .splitn(2, "..")
                .filter(|end| !end.is_empty());
            ends.try_for_each(admit)
                .map_err(|error| error.at(format_args!("--for {range}")))?;
        }
        Ok(())
    }

    /// Calls `visit` on each list whose gcd is 1, with the values that give it. Returns how many
    /// had another gcd.
    pub fn expand(&self, visit: &mut dyn FnMut(Vec<u64>, &[i128]) -> Flow) -> Result<u64> {
        let (compiled, mut skipped) = (self.compile()?, 0);
        compiled.admit()?;
        let _ = compiled.nest(&mut Vec::new(), compiled.names.len(), &mut |values| {
            let numbers = compiled.numbers(values)?;
            let is_numerical = numbers.iter().fold(0, |gcd, &n| num_integer::gcd(gcd, n)) == 1;
            skipped += u64::from(!is_numerical);
            if is_numerical {
                visit(numbers, values)
            } else {
                GO_ON
            }
        })?;
        Ok(skipped)
    }

    /// Refuses a value that gives no semigroup or one past a limit, if that shows within a second or
    /// so. Only lists that are long or large are looked into.
    pub fn look_ahead(&self, is_for_series: bool) -> Result<()> {
        let (start, mut row) = (Instant::now(), 0);
        let expanded = self.expand(&mut |numbers, _| {
            row += 1;
            let largest = numbers.iter().copied().max().unwrap_or(0);
            let generated = |numbers: Vec<u64>| match is_for_series {
                true => Semigroup::for_series(numbers),
                false => Semigroup::of_any_size(&numbers),
            };
            if admit_generator(numbers.len() as u64, largest).is_err()
                && let Err(limit @ Error::Input(_)) = generated(numbers)
            {
                return Err(limit.at(format_args!("{}: row {row}", self.in_words())));
            }
            Ok(if start.elapsed() < LOOKING_AHEAD {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        });
        expanded.map(drop)
    }

    pub fn flags(&self) -> Vec<Vec<String>> {
        let ranges = self
            .ranges
            .iter()
            .map(|range| vec!["--for".into(), range.clone()]);
        [vec!["--generators".into(), self.generators.clone()]]
            .into_iter()
            .chain(ranges)
            .collect()
    }

    pub fn in_words(&self) -> String {
        let ranges = self.ranges.iter().map(|range| format!(" for {range}"));
        format!("⟨{}⟩{}", self.generators, joined(ranges, ""))
    }
}
