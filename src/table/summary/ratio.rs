//! The distribution of χ̂ terms divided by χ terms.

/// Counts of the ratio as a percentage, rounded half up. From 200 on, only its two leading digits
/// are kept. Both steps keep the order, so a quantile of these is the rounded quantile of the
/// ratios.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Ratios {
    /// The bin of `counts[0]`.
    first: usize,
    counts: Vec<u64>,
}

const FINE: u64 = 200;

fn bin(percent: u64) -> usize {
    if percent < FINE {
        return percent as usize;
    }
    let dropped = percent.ilog10() - 1;
    (90 + 90 * u64::from(dropped) + percent / 10u64.pow(dropped)) as usize
}

fn percent(bin: usize) -> u64 {
    if bin < FINE as usize {
        bin as u64
    } else {
        (10 + (bin as u64 - 100) % 90) * 10u64.pow((bin as u32 - 100) / 90)
    }
}

impl Ratios {
    #[inline]
    pub fn add(&mut self, chihat_terms: i64, chi_terms: i64) {
        self.add_percent(
            (200 * chihat_terms + chi_terms) as u64 / (2 * chi_terms) as u64,
            1,
        );
    }

    #[inline]
    pub fn add_percent(&mut self, percent: u64, count: u64) {
        let bin = bin(percent);
        if bin.wrapping_sub(self.first) >= self.counts.len() {
            self.cover(bin);
        }
        self.counts[bin - self.first] += count;
    }

    fn cover(&mut self, bin: usize) {
        if self.counts.is_empty() {
            self.first = bin;
        }
        self.counts.splice(..0, (bin..self.first).map(|_| 0));
        self.first = self.first.min(bin);
        self.counts
            .resize(self.counts.len().max(bin + 1 - self.first), 0);
    }

    /// Each percentage that occurs, ascending, with its count.
    pub fn iter(&self) -> impl Iterator<Item = (u64, u64)> {
        (self.first..)
            .zip(&self.counts)
            .filter(|entry| *entry.1 > 0)
            .map(|(bin, &count)| (percent(bin), count))
    }

    pub fn merge(&mut self, other: &Self) {
        other
            .iter()
            .for_each(|(percent, count)| self.add_percent(percent, count));
    }

    /// The least percentage that at least `hundredths` percent of the ratios do not pass.
    pub fn quantile(&self, hundredths: u64) -> Option<u64> {
        let wanted = (self.counts.iter().sum::<u64>() * hundredths).div_ceil(100);
        let mut seen = 0;
        self.iter().find_map(|(percent, count)| {
            seen += count;
            (seen >= wanted).then_some(percent)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_keep_two_digits_from_200_on() {
        for (given, kept) in [
            (0, 0),
            (199, 199),
            (200, 200),
            (209, 200),
            (999, 990),
            (1000, 1000),
            (133_700, 130_000),
        ] {
            assert_eq!(percent(bin(given)), kept);
        }
    }
}
