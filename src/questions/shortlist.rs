//! The few least of many things.

use std::collections::BTreeMap;

/// The `room` least keys that were offered, each with its first value.
#[derive(Clone)]
pub struct Shortlist<K, V = ()> {
    room: usize,
    entries: BTreeMap<K, V>,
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
        if self.to_beat().is_none_or(|last| key < *last) {
            self.entries.entry(key).or_insert(value);
            if self.entries.len() > self.room {
                self.entries.pop_last();
            }
        }
    }

    pub fn merge(&mut self, other: Self) {
        other
            .entries
            .into_iter()
            .for_each(|(key, value)| self.offer(key, value));
    }

    /// Ascending.
    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.entries.keys()
    }

    pub fn into_values(self) -> Vec<V> {
        self.entries.into_values().collect()
    }
}
