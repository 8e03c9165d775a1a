//! Several surveys as one.

use crate::source::Scope;
use crate::survey::request::Request;
use crate::survey::store::{Survey, for_each_part};
use crate::table::summary::{Cell, CellKey, Layout};
use nsurvey_language::syntax::quoted;
use nsurvey_math::support::error::{Result, refuse};
use nsurvey_math::support::text::joined;

/// A survey, with its parts that are done and those that are missing.
pub struct Member<'a> {
    pub survey: &'a Survey,
    pub done: Vec<usize>,
    pub missing: Vec<usize>,
}

impl<'a> Member<'a> {
    pub fn new(survey: &'a Survey) -> Result<Self> {
        survey.done_and_missing().map(|(done, missing)| Self {
            survey,
            done,
            missing,
        })
    }

    pub fn for_each_cell(
        &self,
        layout: &Layout,
        mut visit: impl FnMut(CellKey, &Cell),
    ) -> Result<()> {
        let visit_all = |cells: Vec<(CellKey, Cell)>| {
            cells.iter().for_each(|(key, cell)| visit(*key, cell));
            Ok(())
        };
        for_each_part(
            &self.done,
            |part| self.survey.cells(part, layout),
            visit_all,
        )
    }
}

/// Surveys that share no semigroup.
pub struct Union<'a> {
    pub members: Vec<Member<'a>>,
    /// The extras, functions, conjectures and tallies that all of them have.
    pub common: Request,
}

pub fn admit_pair(first: &Survey, second: &Survey) -> Result<()> {
    let (one, other) = (&first.request().scope, &second.request().scope);
    if !one.is_disjoint_from(other) {
        refuse!(
            "these surveys cannot be added up, as their bounds do not prove that they share no \
             semigroup:\n  {}: {}\n  {}: {}\nGive them ranges that do not meet, as \
             --max-frobenius 30 and --min-frobenius 31 do, or report on each alone.",
            first.folder.display(),
            one.in_words(),
            second.folder.display(),
            other.in_words()
        );
    }
    Ok(())
}

impl<'a> Union<'a> {
    /// There is at least one survey.
    pub fn new(members: Vec<Member<'a>>) -> Result<Self> {
        let mut common = members[0].survey.request().clone();
        for (index, Member { survey, .. }) in members.iter().enumerate() {
            members[..index]
                .iter()
                .try_for_each(|earlier| admit_pair(earlier.survey, survey))?;
            let request = survey.request();
            common.with.retain(|extra| request.with.contains(extra));
            let means_the_same = |text: &str| {
                let [first, own] =
                    [&common.scope, &request.scope].map(|it| it.definitions.used_by([text]));
                first == own
            };
            common
                .functions
                .retain(|it| request.functions.contains(it) && means_the_same(&quoted(it)));
            common
                .conjectures
                .retain(|it| request.conjectures.contains(it) && means_the_same(&it.expr));
            common
                .tallies
                .retain(|it| request.tallies.contains(it) && means_the_same(&it.keys));
        }
        Ok(Self { members, common })
    }

    fn requests(&self) -> impl Iterator<Item = &Request> {
        self.members.iter().map(|member| member.survey.request())
    }

    /// The semigroups in words. Families that go on from each other are named as one.
    pub fn in_words(&self) -> String {
        let joined_up = |first: &Scope, next: &Scope| {
            let is_alike = Scope {
                family: first.family.clone(),
                ..next.clone()
            } == *first;
            Some(Scope {
                family: first
                    .family
                    .followed_by(&next.family)
                    .filter(|_| is_alike)?,
                ..first.clone()
            })
        };
        let mut scopes: Vec<Scope> = self
            .requests()
            .map(|request| request.scope.clone())
            .collect();
        loop {
            let mut pairs = (0..scopes.len()).flat_map(|i| (0..scopes.len()).map(move |j| (i, j)));
            let Some((i, j, union)) =
                pairs.find_map(|(i, j)| Some((i, j, joined_up(&scopes[i], &scopes[j])?)))
            else {
                return joined(scopes.iter().map(Scope::in_words), "; and ");
            };
            scopes[i] = union;
            scopes.remove(j);
        }
    }

    /// What some surveys have and others lack.
    pub fn left_out(&self) -> Vec<String> {
        let mut names = Vec::new();
        for request in self.requests() {
            let conjectures = request
                .conjectures
                .iter()
                .filter(|it| !self.common.conjectures.contains(it));
            let tallies = request
                .tallies
                .iter()
                .filter(|it| !self.common.tallies.contains(it));
            names.extend(
                request
                    .with
                    .difference(&self.common.with)
                    .map(|extra| format!("the extra {}", extra.name())),
            );
            names.extend(
                conjectures.map(|conjecture| format!("the conjecture “{}”", conjecture.name)),
            );
            let functions = request.functions.difference(&self.common.functions);
            names.extend(functions.map(|name| format!("the function {name}")));
            names.extend(tallies.map(|tally| format!("the tally {}", tally.name)));
        }
        names.sort();
        names.dedup();
        names
    }
}
