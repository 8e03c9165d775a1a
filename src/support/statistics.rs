//! What a sample says about its family, with 95% confidence.

use serde_json::{Value, json};

use nsurvey_math::support::text::{grouped, share};

/// The normal quantile of 97.5%.
const Z: f64 = 1.959964;

/// Wilson's score interval for a chance that came up `hits` times in `trials`. It does not shrink
/// to a point at 0 or 1.
fn wilson(hits: i128, trials: i128) -> [f64; 2] {
    let (x, n) = (hits as f64, trials as f64);
    let (centre, radius) = (x + Z * Z / 2.0, Z * (x * (n - x) / n + Z * Z / 4.0).sqrt());
    let [low, high] = [centre - radius, centre + radius].map(|end| end / (n + Z * Z));
    [
        if hits == 0 { 0.0 } else { low },
        if hits == trials { 1.0 } else { high },
    ]
}

/// The chance of at least `hits` in `trials`. Terms are summed outward from the likeliest count,
/// each as a multiple of its term, until they no longer matter.
fn binomial_tail(hits: u64, trials: u64, chance: f64) -> f64 {
    let (odds, likeliest) = (
        chance / (1.0 - chance),
        ((trials as f64 * chance) as u64).min(trials),
    );
    let (mut tail, mut all) = (f64::from(likeliest >= hits), 1.0);
    let upward = (likeliest + 1..=trials)
        .map(|count| (count, odds * (trials - count + 1) as f64 / count as f64));
    let downward = (0..likeliest)
        .rev()
        .map(|count| (count, (count + 1) as f64 / (odds * (trials - count) as f64)));
    for steps in [
        &mut { upward } as &mut dyn Iterator<Item = (u64, f64)>,
        &mut { downward },
    ] {
        let mut term = 1.0;
        for (count, ratio) in steps {
            term *= ratio;
            if term < 1e-18 {
                break;
            }
            all += term;
            tail += if count >= hits { term } else { 0.0 };
        }
    }
    tail / all
}

/// The chance of one hit at which at least `hits` in `trials` have the chance `tail`, found by
/// bisection.
fn chance_with_tail(hits: u64, trials: u64, tail: f64) -> f64 {
    if hits == 0 || hits > trials {
        return f64::from(hits > 0);
    }
    let rate = hits as f64 / trials as f64;
    let (mut low, mut high) = (0.0, (8.0 * rate).min(1.0));
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        *(if binomial_tail(hits, trials, middle) < tail {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    low
}

/// The exact interval for a chance, when attempts were made until `draws` succeeded. Of those, only
/// `members` surely did.
///
/// The number of attempts is negative binomial. It is at most n if n attempts have `draws` hits or
/// more, and at least n if n − 1 attempts have fewer. Each end is the chance that leaves 2.5% to
/// what was seen, or anything beyond it.
fn until_enough(members: u64, draws: u64, attempts: u64) -> [f64; 2] {
    [
        chance_with_tail(members, attempts, 0.025),
        chance_with_tail(draws, attempts - 1, 0.975),
    ]
}

/// The quantile of 97.5% of Student's distribution. Past the table, its Cornish–Fisher expansion is
/// within 0.1%.
fn student(degrees: u64) -> f64 {
    const FIRST: [f64; 5] = [12.706, 4.303, 3.182, 2.776, 2.571];
    let n = degrees as f64;
    let expansion = Z + 2.3723 / n + 2.8225 / (n * n) + 2.5558 / (n * n * n);
    FIRST
        .get(degrees as usize - 1)
        .copied()
        .unwrap_or(expansion)
}

/// Student's interval for a `mean` of `count` draws. It is approximate, and too short for few draws
/// of a very skewed quantity.
pub fn interval_of_mean(mean: f64, mean_square: f64, count: u64) -> Option<[f64; 2]> {
    let degrees = count
        .checked_sub(1)
        .filter(|&degrees| degrees > 0 && mean_square.is_finite())?;
    let radius = student(degrees) * ((mean_square - mean * mean).max(0.0) / degrees as f64).sqrt();
    Some([mean - radius, mean + radius])
}

/// A percentage, rounded by `outward`, with enough digits to tell it from 0 and from 100.
fn percent(fraction: f64, outward: fn(f64) -> f64) -> String {
    let margin = 100.0 * fraction.min(1.0 - fraction);
    let digits = if margin == 0.0 {
        0
    } else {
        (1 - margin.log10().floor() as i32).max(2)
    };
    format!(
        "{:.*}",
        digits as usize,
        outward(100.0 * fraction * 10f64.powi(digits)) / 10f64.powi(digits)
    )
}

/// What a share is a share of.
#[derive(Debug, Clone, Copy)]
pub struct Basis {
    pub decided: i128,
    /// Draws that are past a limit. An interval covers whatever they may be.
    pub undecided: i128,
    pub is_sample: bool,
}

impl Basis {
    /// `None` if the share is exact.
    pub fn interval(self, part: i128) -> Option<[f64; 2]> {
        let draws = self.decided + self.undecided;
        self.is_sample.then(|| {
            [
                wilson(part, draws)[0],
                wilson(part + self.undecided, draws)[1],
            ]
        })
    }

    /// `52.70%`, and for a sample `52.70% [51.72, 53.68]`.
    pub fn share(self, part: i128) -> String {
        let ends = |[low, high]: [f64; 2]| {
            format!(
                " [{}, {}]",
                percent(low, f64::floor),
                percent(high, f64::ceil)
            )
        };
        share(part, self.decided) + &self.interval(part).map(ends).unwrap_or_default()
    }

    /// `8,795 (3.26%)`.
    pub fn with_share(self, part: i128) -> String {
        format!("{} ({})", grouped(part), self.share(part))
    }

    /// For a condition that no draw fails.
    pub fn no_counterexample(self) -> String {
        let most = percent(self.interval(0).map_or(0.0, |[_, high]| high), f64::ceil);
        format!(
            "no counterexample in {} draws, so it fails for under {most}% (95% confidence)",
            grouped(self.decided)
        )
    }
}

/// The estimated size of a family, as decimal logarithms: it may pass any machine number.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    estimate: f64,
    low: f64,
    high: f64,
}

impl Size {
    /// From the decimal size of a proposal, and the `attempts` that it took to make some `draws`,
    /// of which `doubtful` ones may not be members. Those count only towards the high end. As the
    /// last attempt is always a success, leaving it out takes away the bias.
    pub fn new(candidates: &str, draws: u64, doubtful: u64, attempts: u64) -> Self {
        let leading = &candidates[..candidates.len().min(15)];
        let proposal =
            leading.parse().unwrap_or(f64::NAN).log10() + (candidates.len() - leading.len()) as f64;
        let last = u64::from(draws > 1);
        let members = draws - doubtful;
        let rate =
            (draws - last) as f64 / (attempts - last) as f64 * (members as f64 / draws as f64);
        let [low, high] = until_enough(members, draws, attempts);
        let [estimate, low, high] = [rate, low, high].map(|rate| proposal + rate.log10());
        Self {
            estimate,
            low,
            high,
        }
    }

    /// The estimate and the ends of its interval, to four digits, as in `3.205e8`.
    pub fn figures(self) -> [String; 3] {
        let spell = |log: f64, round: fn(f64) -> f64| match log {
            ..6.0 => round(10f64.powf(log)).to_string(),
            _ => format!(
                "{:.3}e{}",
                round(10f64.powf(log.fract() + 3.0)) / 1e3,
                log.floor()
            ),
        };
        [
            spell(self.estimate, f64::round),
            spell(self.low, f64::floor),
            spell(self.high, f64::ceil),
        ]
    }

    /// Numbers, unless they are past the range of a double.
    pub fn json(self) -> Value {
        let number = |text: String| {
            text.parse()
                .ok()
                .filter(|x: &f64| x.is_finite())
                .map_or(json!(text), Value::from)
        };
        let [estimate, low, high] = self.figures().map(number);
        json!({ "estimate": estimate, "low": low, "high": high })
    }
}

impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [estimate, low, high] = self.figures();
        if self.estimate.is_finite() {
            write!(f, "about {estimate} [{low}, {high}]")
        } else {
            write!(f, "from 0 to {high}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(decided: i128, undecided: i128) -> Basis {
        Basis {
            decided,
            undecided,
            is_sample: true,
        }
    }

    #[test]
    fn intervals_stay_open_at_the_ends_and_cover_the_undecided() {
        assert_eq!(of(100, 0).share(50), "50.00% [40.38, 59.62]");
        assert_eq!(
            [of(100, 0).share(0), of(100, 0).share(100)],
            ["0% [0, 3.70]", "100% [96.30, 100]"]
        );
        assert_eq!(of(10_000_000, 0).share(0), "0% [0, 0.000039]");
        assert_eq!(of(50, 50).share(0), "0% [0, 59.62]");
        assert_eq!(
            Size::new(&format!("4{}", "0".repeat(400)), 101, 0, 201).figures()[0],
            "2.000e400"
        );
        assert_eq!(Size::new("1000", 20, 20, 20).to_string(), "from 0 to 1000");
        assert_eq!(
            Size::new("1000", 20, 10, 20).to_string(),
            "about 500 [271, 1000]"
        );
    }

    #[test]
    fn the_interval_of_a_size_covers_95_percent_with_any_number_of_draws() {
        let mut random = fastrand::Rng::with_seed(1);
        for (draws, chance) in [1, 2, 3, 5, 40]
            .into_iter()
            .flat_map(|n| [0.003, 0.1, 0.6, 0.97].map(|p| (n, p)))
        {
            let mut covers = || {
                let attempts = (0..draws)
                    .map(|_| (1..).find(|_| random.f64() < chance).unwrap_or(0))
                    .sum();
                let [low, high] = until_enough(draws, draws, attempts);
                (low..=high).contains(&chance)
            };
            let covered = (0..2000).filter(|_| covers()).count();
            assert!(
                covered > 1870 && (chance > 0.01 || covered < 1940),
                "{draws} draws at {chance}: {covered}"
            );
        }
    }

    #[test]
    fn the_interval_of_a_mean_covers_about_95_percent() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [2, 4, 7, 50] {
            let mut covers = || {
                let draws =
                    Vec::from_iter((0..count).map(|_| (0..6).map(|_| random.f64()).sum::<f64>()));
                let mean_of =
                    |power| draws.iter().map(|x| x.powi(power)).sum::<f64>() / count as f64;
                let [low, high] = interval_of_mean(mean_of(1), mean_of(2), count).unwrap();
                (low..=high).contains(&3.0)
            };
            assert!(
                (1870..1930).contains(&(0..2000).filter(|_| covers()).count()),
                "{count}"
            );
        }
    }

    #[test]
    fn intervals_cover_about_95_percent() {
        let mut random = fastrand::Rng::with_seed(1);
        for chance in [0.002, 0.05, 0.5, 0.99] {
            let mut covers = || {
                let [low, high] = wilson(
                    (0..1000).filter(|_| random.f64() < chance).count() as i128,
                    1000,
                );
                (low..=high).contains(&chance)
            };
            assert!((0..1000).filter(|_| covers()).count() > 925, "{chance}");
        }
    }
}
