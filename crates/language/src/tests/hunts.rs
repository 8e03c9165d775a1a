use fastrand::Rng;

use super::*;
use crate::evaluate::Evaluator;
use crate::{Condition, Statement, margin};

#[test]
fn a_lead_and_a_verdict_have_the_truth_of_the_statement() {
    let (rows, mut maker) = (rows(), Maker(Rng::with_seed(4)));
    let (rows, vocabulary) = (Vec::from_iter(&rows), vocabulary("is(c) := c;"));
    for _ in 0..1000 {
        let forms = [
            "?",
            "? IMPLIES ?",
            "? IMPLIES (? IMPLIES # <= #)",
            "forall(n IN gaps, is(?))",
            "exists(n IN range(n), ?)",
        ];
        let statement = Statement::new(&maker.one_of(&forms, 3), &vocabulary).unwrap();
        let (text, truths) = (
            &statement.whole.text,
            statement.whole.evaluate(&rows.as_slice()).unwrap(),
        );
        let verdicts = statement.verdicts(&rows.as_slice()).unwrap();
        assert!(verdicts.iter().map(|it| &it.truth).eq(&truths), "{text}");
        assert!(
            statement
                .leads(&rows)
                .unwrap()
                .iter()
                .map(|it| &it.0)
                .eq(&truths),
            "{text}"
        );
        for (lead, truth) in statement
            .whole
            .leads(&rows)
            .unwrap()
            .into_iter()
            .zip(truths)
        {
            assert!(
                lead.truth == truth && truth.is_none_or(|it| it == (lead.margin > 0.0)),
                "{text}"
            );
        }
    }
}

#[test]
fn a_margin_takes_few_more_steps_than_the_truth() {
    let row = StagedRow::unmeasured(&semigroup(&[30, 31]));
    let rows = [&row];
    for text in [
        "forall(s IN gaps, exists(x IN gaps, x > 0 OR exists(y IN gaps, y > s)))",
        "genus > 0 OR 2 ^ (10 ^ 9) > list_sum(range(10 ^ 7))",
        "exists(x IN gaps, forall(y IN gaps, y >= x))",
    ] {
        let condition = Condition::new(text, &Vocabulary::default()).unwrap();
        let steps = |with_margin: bool| {
            let measure = |at: &mut Evaluator| {
                let truth = match with_margin {
                    true => margin::lead(at, &condition.root, &row)?.truth,
                    false => at.truth(&condition.root)?,
                };
                assert_eq!(truth, Some(true));
                Ok(at.work.steps())
            };
            Evaluator::new(&rows.as_slice()).in_row(0, measure).unwrap()
        };
        assert!(steps(true) < 2 * steps(false) + 3000, "{text}");
    }
}
