//! Advice that was tried before it is given.

use nsurvey_math::support::error::Result;
use nsurvey_math::support::observer::Deaf;

use super::values::{self, MAX_VALUES, Values};
use crate::questions::subject::Subject;
use crate::source::{Scope, Template};
use crate::survey::given::Given;

/// So many of the last values of a range are tried, as some may give no semigroup.
const TRIED: i64 = 3;

/// Whether the expressions in `text` can be computed near the `last` value of the one variable.
fn try_up_to(last: i64, scope: &Scope, template: &Template, text: &str) -> Result<Values> {
    let template = Template {
        ranges: vec![format!(
            "{}={}..{last}",
            template.variables()[0],
            last + 1 - TRIED
        )],
        ..template.clone()
    };
    let scope = Scope {
        template: Some(template.clone()),
        ..scope.clone()
    };
    let subject = Subject::new(scope, Some(Given::Template(template)), &[text], &Deaf)?;
    values::along_template(&subject, text, &Deaf)
}

/// A later last value of the one variable of a template, at which the expressions are still within the limits.
pub fn later_end(values: &Values, scope: &Scope, text: &str) -> Option<i64> {
    let (template, (first, last)) = (scope.template.as_ref()?, values.range.clone()?.into_inner());
    let length = (4 * (last - first + 1).max(25)).min(MAX_VALUES as i64);
    let extensions = std::iter::successors(Some(first + length - 1 - last), |it| Some(it / 2));
    let mut ends = extensions.take_while(|&it| it >= TRIED).map(|it| last + it);
    ends.find(|&end| try_up_to(end, scope, template, text).is_ok())
}
