//! Exact aggregates over the semigroups of one Frobenius number and embedding dimension.
//! Counts merge by sums, and witnesses by the least (frobenius, embedding_dim, generators).

mod file;
mod ratio;

use std::collections::BTreeMap;

pub use file::{Encoded, Layout, decode, encode};
pub use ratio::Ratios;

use super::columns::{Extra, Row};

/// How many of a conjecture's least counterexamples are kept.
pub const COUNTEREXAMPLES: usize = 5;

/// A semigroup that shows something. The derived order is the one that "least" means.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub struct Witness {
    pub frobenius: i64,
    pub embedding_dim: i64,
    pub generators: Vec<u32>,
}

impl Witness {
    pub fn new(frobenius: i64, generators: &[u32]) -> Self {
        Self { frobenius, embedding_dim: generators.len() as i64, generators: generators.to_vec() }
    }

    /// Adds `self` to an ascending list that holds at most `most`.
    pub fn keep_among(self, least: &mut Vec<Self>, most: usize) {
        if let Err(place) = least.binary_search(&self) {
            least.insert(place, self);
            least.truncate(most);
        }
    }
}

/// Declares an index into an array of a [`Cell`], with the column name of each entry.
macro_rules! slots {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $column:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const ALL: &[(Self, &str)] = &[$((Self::$variant, $column)),*];
        }
    };
}

slots! {
    /// What is summed for each function. The excess is the dissonance point less F.
    Sum {
        Harmonic = "harmonic", Fewer = "fewer", Same = "same", More = "more",
        ChiTerms = "chi_terms_sum", ChihatTerms = "chihat_terms_sum", Late = "late", Excess = "excess_sum",
    }
}

slots! {
    /// What is maximised for each function. The first three score 0 or 1, which gives the least witness.
    Best {
        Fewer = "least_fewer", More = "least_more", NotHarmonic = "least_not_harmonic",
        Saving = "largest_saving", Loss = "largest_loss", Excess = "largest_excess",
    }
}

slots! {
    /// What is summed for the extras, beyond the sums of ω as a function.
    ExtraSum {
        OmegaZTerms = "omega_z_chi_terms_sum", OmegaZEarlier = "omega_z_earlier",
        LinfHarmonic = "linf_harmonic", LinfTerms = "linf_terms_sum",
        LinfLate = "linf_late", LinfExcess = "linf_excess_sum",
        Gluing = "gluing", CompleteIntersection = "complete_intersection",
        MaxHarmonicGluing = "max_len_harmonic_gluing", MinHarmonicGluing = "min_len_harmonic_gluing",
    }
}

impl ExtraSum {
    pub fn extra(self) -> Extra {
        match self {
            Self::OmegaZTerms | Self::OmegaZEarlier => Extra::Omega,
            Self::LinfHarmonic | Self::LinfTerms | Self::LinfLate | Self::LinfExcess => Extra::Linf,
            _ => Extra::Gluing,
        }
    }
}

/// The scores of the `f`th function of `row`, in the order of [`Best`].
#[inline]
pub fn scores(row: &Row, f: usize) -> [i64; 6] {
    let profile = row.profile(f);
    let saving = profile.chi_terms - profile.chihat_terms;
    [
        (saving > 0).into(),
        (saving < 0).into(),
        (!profile.harmonic).into(),
        saving,
        -saving,
        profile.dissonance - row.frobenius,
    ]
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct FunctionTally {
    pub sums: [i128; 8],
    /// The largest positive score of each kind, or 0, and the least semigroup that has it.
    pub scores: [i64; 6],
    pub holders: [Witness; 6],
    pub ratios: Ratios,
}

impl FunctionTally {
    pub fn sum(&self, which: Sum) -> i128 {
        self.sums[which as usize]
    }

    pub fn best(&self, which: Best) -> Option<(i64, &Witness)> {
        Some((self.scores[which as usize], &self.holders[which as usize])).filter(|best| best.0 > 0)
    }

    fn offer(&mut self, slot: usize, score: i64, witness: &Witness) {
        if score > self.scores[slot] || (score > 0 && score == self.scores[slot] && *witness < self.holders[slot]) {
            self.scores[slot] = score;
            self.holders[slot].clone_from(witness);
        }
    }
}

/// How a condition fared.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize)]
pub struct Verdicts {
    pub holds: i128,
    pub fails: i128,
    /// Where it is NULL.
    pub undefined: i128,
    pub counterexamples: Vec<Witness>,
}

impl Verdicts {
    #[inline]
    pub fn count(&mut self, truth: Option<bool>) {
        *match truth {
            Some(true) => &mut self.holds,
            Some(false) => &mut self.fails,
            None => &mut self.undefined,
        } += 1;
    }

    pub fn merge(&mut self, other: &Self, most: usize) {
        self.holds += other.holds;
        self.fails += other.fails;
        self.undefined += other.undefined;
        for witness in &other.counterexamples {
            witness.clone().keep_among(&mut self.counterexamples, most);
        }
    }
}

/// The aggregates of some semigroups. Sums are 128 bits wide, which no survey can fill.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Cell {
    pub semigroups: i128,
    /// By which length functions are harmonic: bit f is set if the `f`th is.
    pub joint: [i128; 8],
    pub functions: Vec<FunctionTally>,
    pub extras: [i128; 10],
    pub conjectures: Vec<Verdicts>,
}

fn add_up<T: Copy + Into<i128>>(sums: &mut [i128], more: &[T]) {
    sums.iter_mut().zip(more).for_each(|(sum, &more)| *sum += more.into());
}

impl Cell {
    pub fn new(layout: &Layout) -> Self {
        Self {
            functions: vec![FunctionTally::default(); layout.functions().len()],
            conjectures: vec![Verdicts::default(); layout.conjectures],
            ..Self::default()
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.semigroups += other.semigroups;
        add_up(&mut self.joint, &other.joint);
        add_up(&mut self.extras, &other.extras);
        for (mine, theirs) in self.functions.iter_mut().zip(&other.functions) {
            add_up(&mut mine.sums, &theirs.sums);
            mine.ratios.merge(&theirs.ratios);
            for slot in 0..Best::ALL.len() {
                mine.offer(slot, theirs.scores[slot], &theirs.holders[slot]);
            }
        }
        for (mine, theirs) in self.conjectures.iter_mut().zip(&other.conjectures) {
            mine.merge(theirs, COUNTEREXAMPLES);
        }
    }
}

/// Frobenius number and embedding dimension.
pub type Key = (i64, i64);

/// The cells of one part, while it is being surveyed.
pub struct Summary {
    layout: Layout,
    /// Whether the rows of a cell come in ascending order, so that a tie never needs a comparison.
    ascending: bool,
    cells: Vec<(Key, Cell)>,
    places: BTreeMap<Key, usize>,
    /// The last place used by each hash of a key, which spares nearly every search of `places`.
    recent: Vec<usize>,
}

impl Summary {
    pub fn new(layout: Layout, ascending: bool) -> Self {
        Self { layout, ascending, cells: Vec::new(), places: BTreeMap::new(), recent: vec![0; 1 << 12] }
    }

    #[inline]
    fn place(&mut self, key: Key) -> usize {
        let recent = &mut self.recent[(key.0 + 127 * key.1) as usize % (1 << 12)];
        if self.cells.get(*recent).is_none_or(|cell| cell.0 != key) {
            *recent = *self.places.entry(key).or_insert_with(|| {
                self.cells.push((key, Cell::new(&self.layout)));
                self.cells.len() - 1
            });
        }
        *recent
    }

    /// Adds a row, with the truth of each conjecture there.
    #[inline]
    pub fn add(&mut self, row: &Row, generators: &[u32], truths: impl Iterator<Item = Option<bool>>) {
        let place = self.place((row.frobenius, row.embedding_dim));
        let cell = &mut self.cells[place].1;
        let witness = || Witness::new(row.frobenius, generators);
        cell.semigroups += 1;
        cell.joint[(0..3).map(|f| usize::from(row.profile(f).harmonic) << f).sum::<usize>()] += 1;
        for (f, tally) in cell.functions.iter_mut().enumerate() {
            let profile = row.profile(f);
            let scores @ [fewer, more, not_harmonic, _, _, excess] = scores(row, f);
            let (chi, chihat) = (profile.chi_terms, profile.chihat_terms);
            add_up(
                &mut tally.sums,
                &[1 - not_harmonic, fewer, 1 - fewer - more, more, chi, chihat, (excess > 0).into(), excess],
            );
            tally.ratios.add(chihat, chi);
            for (slot, score) in scores.into_iter().enumerate() {
                if score > tally.scores[slot] || (!self.ascending && score > 0 && score == tally.scores[slot]) {
                    tally.offer(slot, score, &witness());
                }
            }
        }
        if !self.layout.extras.is_empty() {
            let (omega, excess) = (&row.omega, row.linf_dissonance - row.frobenius);
            let earlier = omega.z_dissonance < omega.on_semigroup.dissonance;
            let sums = [
                omega.z_chi_terms,
                earlier.into(),
                row.linf_harmonic.into(),
                row.linf_terms,
                (excess > 0).into(),
                excess,
            ];
            add_up(&mut cell.extras, &sums);
            add_up(&mut cell.extras[ExtraSum::Gluing as usize..], &row.gluing);
        }
        for (verdicts, truth) in cell.conjectures.iter_mut().zip(truths) {
            verdicts.count(truth);
            if (truth == Some(false)) & (!self.ascending || verdicts.counterexamples.len() < COUNTEREXAMPLES) {
                witness().keep_among(&mut verdicts.counterexamples, COUNTEREXAMPLES);
            }
        }
    }

    /// The cells, by ascending key.
    pub fn finish(mut self) -> Vec<(Key, Cell)> {
        self.cells.sort_unstable_by_key(|cell| cell.0);
        self.cells
    }
}
