//! Union-find over indices.

/// Indices that are joined into sets. Each set is identified by its least member.
#[derive(Clone, Debug)]
pub struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    /// The indices below `count`, each in a set of its own.
    pub fn new(count: usize) -> Self {
        let parents = (0..count).collect();
        Self { parents }
    }

    /// The least member of the set that holds `index`.
    pub fn find(&mut self, mut index: usize) -> usize {
        while self.parents[index] != index {
            self.parents[index] = self.parents[self.parents[index]];
            index = self.parents[index];
        }
        index
    }

    /// Merges the sets that hold these two indices.
    pub fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.find(first), self.find(second));
        self.parents[first.max(second)] = first.min(second);
    }
}
