//! What a sample says about its family, with 95% confidence.

use serde_json::{Value, json};

use crate::text::{grouped, share};

/// The normal quantile of 97.5%.
const Z: f64 = 1.959964;

/// Wilson's score interval for a chance that came up `hits` times in `trials`. It does not shrink to a point at 0 or 1.
fn wilson(hits: i128, trials: i128) -> [f64; 2] {
    let (x, n) = (hits as f64, trials as f64);
    let (centre, radius) = (x + Z * Z / 2.0, Z * (x * (n - x) / n + Z * Z / 4.0).sqrt());
    let [low, high] = [centre - radius, centre + radius].map(|end| end / (n + Z * Z));
    [if hits == 0 { 0.0 } else { low }, if hits == trials { 1.0 } else { high }]
}

/// A percentage, rounded by `outward`, with enough digits to tell it from 0 and from 100.
fn percent(fraction: f64, outward: fn(f64) -> f64) -> String {
    let margin = 100.0 * fraction.min(1.0 - fraction);
    let digits = if margin == 0.0 { 0 } else { (1 - margin.log10().floor() as i32).max(2) };
    format!("{:.*}", digits as usize, outward(100.0 * fraction * 10f64.powi(digits)) / 10f64.powi(digits))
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
        self.is_sample.then(|| [wilson(part, draws)[0], wilson(part + self.undecided, draws)[1]])
    }

    /// `52.70%`, and for a sample `52.70% [51.72, 53.68]`.
    pub fn share(self, part: i128) -> String {
        let ends = |[low, high]: [f64; 2]| format!(" [{}, {}]", percent(low, f64::floor), percent(high, f64::ceil));
        share(part, self.decided) + &self.interval(part).map(ends).unwrap_or_default()
    }

    /// `8,795 (3.26%)`.
    pub fn with_share(self, part: i128) -> String {
        format!("{} ({})", grouped(part), self.share(part))
    }

    /// For a condition that no draw fails.
    pub fn no_counterexample(self) -> String {
        let most = percent(self.interval(0).map_or(0.0, |[_, high]| high), f64::ceil);
        format!("no counterexample in {} draws, so it fails for under {most}% (95% confidence)", grouped(self.decided))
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
    /// From the decimal size of a proposal, and the `attempts` that it took to make some `draws`, of which `doubtful`
    /// ones may not be members. As the last attempt is always a success, leaving it out takes away the bias.
    pub fn new(candidates: &str, draws: u64, doubtful: u64, attempts: u64) -> Self {
        let leading = &candidates[..candidates.len().min(15)];
        let proposal = leading.parse().unwrap_or(f64::NAN).log10() + (candidates.len() - leading.len()) as f64;
        let last = u64::from(draws > 1);
        let rate = (draws - last) as f64 / (attempts - last) as f64;
        let ([low, _], [_, high]) =
            (wilson((draws - doubtful).into(), attempts.into()), wilson(draws.into(), attempts.into()));
        let [estimate, low, high] = [rate, low, high].map(|rate| proposal + rate.log10());
        Self { estimate, low, high }
    }

    /// The estimate and the ends of its interval, to four digits, as in `3.205e8`.
    pub fn figures(self) -> [String; 3] {
        let spell = |log: f64, round: fn(f64) -> f64| match log {
            ..6.0 => round(10f64.powf(log)).to_string(),
            _ => format!("{:.3}e{}", round(10f64.powf(log.fract() + 3.0)) / 1e3, log.floor()),
        };
        [spell(self.estimate, f64::round), spell(self.low, f64::floor), spell(self.high, f64::ceil)]
    }

    /// Numbers, unless they are past the range of a double.
    pub fn json(self) -> Value {
        let number = |text: String| text.parse().ok().filter(|x: &f64| x.is_finite()).map_or(json!(text), Value::from);
        let [estimate, low, high] = self.figures().map(number);
        json!({ "estimate": estimate, "low": low, "high": high })
    }
}

impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [estimate, low, high] = self.figures();
        write!(f, "{estimate} [{low}, {high}]")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(decided: i128, undecided: i128) -> Basis {
        Basis { decided, undecided, is_sample: true }
    }

    #[test]
    fn intervals_stay_open_at_the_ends_and_cover_the_undecided() {
        assert_eq!(of(100, 0).share(50), "50.00% [40.38, 59.62]");
        assert_eq!([of(100, 0).share(0), of(100, 0).share(100)], ["0% [0, 3.70]", "100% [96.30, 100]"]);
        assert_eq!(of(10_000_000, 0).share(0), "0% [0, 0.000039]");
        assert_eq!(of(50, 50).share(0), "0% [0, 59.62]");
        assert_eq!(Size::new(&format!("4{}", "0".repeat(400)), 101, 0, 201).to_string()[..9], *"2.000e400");
    }

    #[test]
    fn intervals_cover_about_95_percent() {
        let mut random = fastrand::Rng::with_seed(1);
        for chance in [0.002, 0.05, 0.5, 0.99] {
            let mut covers = || {
                let [low, high] = wilson((0..1000).filter(|_| random.f64() < chance).count() as i128, 1000);
                (low..=high).contains(&chance)
            };
            assert!((0..1000).filter(|_| covers()).count() > 925, "{chance}");
        }
    }
}
