//! Strong components by Tarjan's algorithm (1972), without recursion.
//!
//! The buffers outlive a run, because building a forest labels many small graphs in a row.

use super::adjacency::AdjacencyLists;

const UNSET: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Components {
    labels: Vec<u32>,
    /// The lowest place in `open` that each visited vertex is known to reach.
    lowest: Vec<u32>,
    /// Visited vertices that have no label yet.
    open: Vec<u32>,
    /// The search path: a vertex, its place in `open`, and how many successors it has tried.
    path: Vec<(u32, u32, usize)>,
}

impl Components {
    /// Labels each vertex with one vertex of its strong component.
    pub(super) fn label(&mut self, successors: &AdjacencyLists) -> &[u32] {
        for table in [&mut self.labels, &mut self.lowest] {
            table.clear();
            table.resize(successors.len(), UNSET);
        }
        for start in 0..successors.len() as u32 {
            if self.lowest[start as usize] == UNSET {
                self.enter(start);
                self.explore(successors);
            }
        }
        &self.labels
    }

    fn enter(&mut self, vertex: u32) {
        let place = self.open.len() as u32;
        self.lowest[vertex as usize] = place;
        self.open.push(vertex);
        self.path.push((vertex, place, 0));
    }

    fn explore(&mut self, successors: &AdjacencyLists) {
        while let Some((vertex, place, tried)) = self.path.last_mut() {
            let (vertex, place) = (*vertex, *place);
            match successors.of(vertex).get(*tried) {
                Some(&next) if self.lowest[next as usize] == UNSET => self.enter(next),
                Some(&next) => {
                    *tried += 1;
                    if self.labels[next as usize] == UNSET {
                        self.lowest[vertex as usize] =
                            self.lowest[vertex as usize].min(self.lowest[next as usize]);
                    }
                }
                None => {
                    self.path.pop();
                    if self.lowest[vertex as usize] == place {
                        for member in self.open.drain(place as usize..) {
                            self.labels[member as usize] = vertex;
                        }
                    }
                }
            }
        }
    }
}
