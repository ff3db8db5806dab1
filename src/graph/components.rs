//! Strong components by Tarjan's algorithm (1972), without recursion.
//!
//! A depth-first search keeps the vertices that it has entered on a stack, and notes for each the
//! lowest place on the stack that it can reach. A vertex that is finished and reaches nothing below
//! itself is the first of its component. All above it on the stack are reached from it and lead
//! back to it, so they are that component, and leave the stack together.
//!
//! The buffers outlive a run, because building a forest labels many small graphs in a row.
//!
//! # Example
//!
//! With the arcs 0 → 1, 1 → 2, 2 → 1 and 2 → 3, vertex 3 is finished first and leaves alone. Vertex
//! 2 reaches 1, which is below it, so it stays, and leaves with 1. The labels are 0, 1, 1 and 3.

use super::adjacency::AdjacencyLists;

const UNSET: u32 = u32::MAX;
pub(super) const REMOVED: u32 = UNSET - 1;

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
        self.label_without(successors, &[])
    }

    /// The same for what is left without the vertices `removed`, which get the label [`REMOVED`].
    pub(super) fn label_without(&mut self, successors: &AdjacencyLists, removed: &[u32]) -> &[u32] {
        for table in [&mut self.labels, &mut self.lowest] {
            table.clear();
            table.resize(successors.len(), UNSET);
        }
        for &vertex in removed {
            (self.labels[vertex as usize], self.lowest[vertex as usize]) = (REMOVED, 0);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_component_is_labelled_by_its_first_vertex() {
        let mut successors = AdjacencyLists::default();
        successors.fill(4, [(0, 1), (1, 2), (2, 1), (2, 3)].into_iter());
        assert_eq!(Components::default().label(&successors), [0, 1, 1, 3]);
    }
}
