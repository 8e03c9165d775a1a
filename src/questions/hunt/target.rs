//! What a hunt is after, and how each semigroup fares against that.

use super::archive::Rank;
use nsurvey_language::{Condition, Expression, Lead, Statement, Vocabulary};
use nsurvey_language::{Selection, at};
use nsurvey_math::columns::{StagedRow, Stages};
use nsurvey_math::support::error::Result;
use nsurvey_math::value::{Field, Type};

/// The user's own function, from some rows to a score for each. NaN stands for none.
pub type ScoreFunction = Box<dyn Fn(&[&StagedRow]) -> Result<Vec<f64>> + Send + Sync>;

pub enum Objective {
    Expression(Box<Expression>),
    /// With the stages that it reads.
    #[cfg_attr(not(feature = "python"), expect(dead_code))]
    Function(ScoreFunction, Stages),
}

pub enum Aim {
    Counterexample(Box<Statement>),
    /// The sign is 1 for a maximum, and −1 for a minimum.
    Extreme(Objective, i8),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome {
    /// It is past a limit on work, or overflows an expression.
    Skipped,
    /// `--only` leaves it out of the family.
    Excluded,
    Undefined,
    HypothesisFails,
    Holds,
    Fails,
    Has(Field),
}

#[derive(Clone)]
pub struct Judgement {
    pub outcome: Outcome,
    pub rank: Rank,
}

impl Judgement {
    pub const SKIPPED: Self = Self {
        outcome: Outcome::Skipped,
        rank: Rank {
            admissibility: f64::MIN,
            score: f64::MIN,
        },
    };
}

pub struct Target {
    pub aim: Aim,
    /// `--only`, and what the aim reads.
    pub selection: Selection,
}

/// 0 if a condition holds, and otherwise a negative number for how far it is from that.
fn shortfall(Lead { truth, margin }: Lead) -> f64 {
    match truth {
        Some(true) => 0.0,
        _ if margin < 0.0 => margin,
        _ => -1e9,
    }
}

impl Objective {
    pub fn value_type(&self) -> Type {
        match self {
            Self::Expression(expression) => expression.value_type(),
            Self::Function(..) => Type::Real,
        }
    }

    /// Each row's value, and what the search goes by.
    fn values(&self, rows: &[&StagedRow]) -> Result<Vec<(Field, f64)>> {
        let of_score = |score: f64| match score.is_nan() {
            true => (Field::Null, score),
            false => (Field::Double(score), score),
        };
        Ok(match self {
            Self::Expression(expression) => expression.scores(rows)?,
            Self::Function(function, _) => function(rows)?.into_iter().map(of_score).collect(),
        })
    }
}

impl Target {
    pub fn new(aim: Aim, only: Option<&str>, vocabulary: &Vocabulary) -> Result<Self> {
        only.iter()
            .try_for_each(|only| Condition::admit_comments(only, vocabulary))
            .map_err(|error| error.at("--only"))?;
        let wanted = match &aim {
            Aim::Counterexample(statement) => statement.whole.stages(),
            Aim::Extreme(Objective::Expression(expression), _) => expression.stages(),
            Aim::Extreme(Objective::Function(_, stages), _) => *stages,
        };
        Ok(Self {
            selection: Selection::new(only, vocabulary, wanted)?.with_distances(),
            aim,
        })
    }

    pub fn statement(&self) -> Option<&Statement> {
        if let Aim::Counterexample(statement) = &self.aim {
            Some(statement)
        } else {
            None
        }
    }

    /// Whether the user's own function gives the scores. It takes a whole round at once, and its
    /// errors end the hunt.
    pub fn is_own_function(&self) -> bool {
        matches!(self.aim, Aim::Extreme(Objective::Function(..), _))
    }

    /// The columns that it names.
    pub fn named_values(&self) -> Vec<Expression> {
        match &self.aim {
            Aim::Counterexample(statement) => statement.whole.named_values(),
            Aim::Extreme(Objective::Expression(expression), _) => expression.named_values(),
            Aim::Extreme(Objective::Function(..), _) => Vec::new(),
        }
    }

    /// Whether some semigroups come nearer than others.
    pub fn gives_lead(&self) -> bool {
        self.statement()
            .is_none_or(|statement| statement.whole.leads_to(false))
    }

    /// Each outcome, with the shortfall of the hypothesis and the score.
    fn against_aim(&self, rows: &[&StagedRow]) -> Result<Vec<(Outcome, f64, f64)>> {
        let statement = match &self.aim {
            Aim::Counterexample(statement) => statement,
            Aim::Extreme(objective, sign) => {
                let valued = |(value, lead): (Field, f64)| {
                    let outcome = if value.is_null() {
                        Outcome::Undefined
                    } else {
                        Outcome::Has(value)
                    };
                    (outcome, 0.0, f64::from(*sign) * lead)
                };
                return Ok(objective.values(rows)?.into_iter().map(valued).collect());
            }
        };
        let judged = |(truth, [hypothesis, conclusion]): (Option<bool>, [Lead; 2])| {
            let outcome = match truth {
                None => Outcome::Undefined,
                Some(false) => Outcome::Fails,
                Some(true) if hypothesis.truth == Some(true) => Outcome::Holds,
                Some(true) => Outcome::HypothesisFails,
            };
            (outcome, shortfall(hypothesis), -conclusion.margin)
        };
        Ok(statement.leads(rows)?.into_iter().map(judged).collect())
    }

    /// Computes as much of each of `rows` as `--only` and the aim need, and judges those that
    /// `--only` leaves out. Returns the judgements so far, and the places of the members.
    pub fn select(&self, rows: &mut [StagedRow]) -> Result<(Vec<Judgement>, Vec<usize>)> {
        let mut judgements = vec![Judgement::SKIPPED; rows.len()];
        let selected = self.selection.select(rows, usize::MAX)?;
        for excluded in selected.excluded.iter().filter(|it| !it.places.is_empty()) {
            let leads = excluded.condition.leads(&at(rows, &excluded.places))?;
            for (&place, shortfall) in excluded.places.iter().zip(leads.into_iter().map(shortfall))
            {
                // Any member ranks above all that are none, and those by how far they came.
                let admissibility = 1e12 * (shortfall - 1.0 - 1e9 * excluded.steps_left as f64);
                judgements[place] = Judgement {
                    outcome: Outcome::Excluded,
                    rank: Rank {
                        admissibility,
                        score: 0.0,
                    },
                };
            }
        }
        Ok((judgements, selected.kept))
    }

    /// How some members of the family fare against the aim.
    pub fn judge(&self, members: &[&StagedRow]) -> Result<Vec<Judgement>> {
        let judgement = |(outcome, admissibility, score): (Outcome, f64, f64)| {
            let score = if score.is_nan() { f64::MIN } else { score };
            Judgement {
                outcome,
                rank: Rank {
                    admissibility,
                    score,
                },
            }
        };
        let judged = if members.is_empty() {
            Vec::new()
        } else {
            self.against_aim(members)?
        };
        Ok(judged.into_iter().map(judgement).collect())
    }
}
