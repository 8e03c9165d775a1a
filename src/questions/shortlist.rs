//! The few least of many things.

use std::collections::BTreeMap;

/// The `room` least keys that were offered, each with its first value and with how often it came.
pub struct Shortlist<K, V = ()> {
    room: usize,
    entries: BTreeMap<K, (V, usize)>,
}

impl<K: Ord, V> Shortlist<K, V> {
    pub fn new(room: usize) -> Self {
        Self {
            room,
            entries: BTreeMap::new(),
        }
    }

    /// Once it is full, the key that an offer has to beat.
    pub fn to_beat(&self) -> Option<&K> {
        self.entries
            .keys()
            .next_back()
            .filter(|_| self.entries.len() == self.room)
    }

    pub fn offer(&mut self, key: K, value: V) {
        self.offer_times(key, value, 1);
    }

    fn offer_times(&mut self, key: K, value: V, times: usize) {
        if self.to_beat().is_none_or(|last| key <= *last) {
            self.entries.entry(key).or_insert((value, 0)).1 += times;
            if self.entries.len() > self.room {
                self.entries.pop_last();
            }
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (key, (value, times)) in other.entries {
            self.offer_times(key, value, times);
        }
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// Ascending.
    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.entries.keys()
    }

    pub fn into_values(self) -> Vec<V> {
        self.entries.into_values().map(|(value, _)| value).collect()
    }

    /// The first `room` offers, repeats included.
    pub fn into_offers(self) -> impl Iterator<Item = (K, V)>
    where
        K: Clone,
        V: Clone,
    {
        let repeated = |(key, (value, times))| std::iter::repeat_n((key, value), times);
        self.entries.into_iter().flat_map(repeated).take(self.room)
    }
}
