//! Adjacency lists, in compressed sparse rows.

/// One list of neighbours for each vertex, all in one allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct AdjacencyLists {
    starts: Vec<usize>,
    targets: Vec<u32>,
}

impl AdjacencyLists {
    /// Refills the lists by counting sort. Each list keeps the order of `arcs`.
    pub(super) fn fill(&mut self, count: usize, arcs: impl Iterator<Item = (u32, u32)> + Clone) {
        self.starts.clear();
        self.starts.resize(count + 2, 0);
        for (from, _) in arcs.clone() {
            self.starts[from as usize + 2] += 1;
        }
        for index in 2..count + 2 {
            self.starts[index] += self.starts[index - 1];
        }
        self.targets.resize(self.starts[count + 1], 0);
        for (from, to) in arcs {
            let next = &mut self.starts[from as usize + 1];
            self.targets[*next] = to;
            *next += 1;
        }
        self.starts.pop();
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn arc_count(&self) -> usize {
        self.targets.len()
    }

    /// All the lists, one after another.
    pub(super) fn into_targets(self) -> Vec<u32> {
        self.targets
    }

    pub(super) fn of(&self, vertex: u32) -> &[u32] {
        &self.targets[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }
}
