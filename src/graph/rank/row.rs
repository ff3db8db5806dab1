//! The neighbours of one vertex: bits in a small graph, and a list in a large one.

use super::set::{Set, Wide, Words};

/// A width of sets, with the kind of [`Row`] that suits it.
pub(super) trait Width: Words {
    type Row: Row<Self>;
}

impl<const N: usize> Width for [u64; N] {
    type Row = Set<Self>;
}

impl Width for Wide {
    type Row = Box<[u32]>;
}

pub(super) trait Row<W>: Send + Sync + Sized {
    /// `neighbours` are ascending.
    fn new(vertex_count: usize, neighbours: &[u32]) -> Self;

    /// The steps that one operation on a row of this length costs.
    fn cost(&self) -> usize;

    fn has(&self, vertex: u32) -> bool;

    /// The least neighbour in `set`, given that none is below `start`.
    fn first_in(&self, set: &Set<W>, start: u32) -> Option<u32>;

    fn count_in(&self, set: &Set<W>) -> u32;

    fn add_to(&self, set: Set<W>) -> Set<W>;

    /// Whether `other` has each neighbour in `set`, except perhaps those in `pair`.
    fn is_covered(&self, other: &Self, set: &Set<W>, pair: [u32; 2]) -> bool;

    /// `start` and what it reaches inside `within`.
    fn reach(rows: &[Self], start: Set<W>, within: &Set<W>) -> Set<W>;
}

impl<W: Words> Row<W> for Set<W> {
    fn new(vertex_count: usize, neighbours: &[u32]) -> Self {
        Set::of(vertex_count, neighbours.iter().copied())
    }

    fn cost(&self) -> usize {
        Set::cost(self)
    }

    fn has(&self, vertex: u32) -> bool {
        self.contains(vertex)
    }

    fn first_in(&self, set: &Self, _: u32) -> Option<u32> {
        self.clone().and(set).first()
    }

    fn count_in(&self, set: &Self) -> u32 {
        self.count_within(set)
    }

    fn add_to(&self, set: Self) -> Self {
        set.or(self)
    }

    fn is_covered(&self, other: &Self, set: &Self, [a, b]: [u32; 2]) -> bool {
        self.clone().and(set).minus(other).without(a).without(b).is_empty()
    }

    fn reach(rows: &[Self], start: Self, within: &Self) -> Self {
        let (mut reached, mut layer) = (start.clone(), start);
        while !layer.is_empty() {
            let next = layer.iter().fold(layer.cleared(), |all, v| all.or(&rows[v as usize]));
            layer = next.and(within).minus(&reached);
            reached = reached.or(&layer);
        }
        reached
    }
}

impl Row<Wide> for Box<[u32]> {
    fn new(_: usize, neighbours: &[u32]) -> Self {
        neighbours.into()
    }

    fn cost(&self) -> usize {
        1 + self.len() / 2
    }

    fn has(&self, vertex: u32) -> bool {
        self.binary_search(&vertex).is_ok()
    }

    fn first_in(&self, set: &Set<Wide>, start: u32) -> Option<u32> {
        let skipped = if start == 0 { 0 } else { self.partition_point(|&vertex| vertex < start) };
        self[skipped..].iter().copied().find(|&vertex| set.contains(vertex))
    }

    fn count_in(&self, set: &Set<Wide>) -> u32 {
        self.iter().filter(|&&vertex| set.contains(vertex)).count() as u32
    }

    fn add_to(&self, mut set: Set<Wide>) -> Set<Wide> {
        self.iter().for_each(|&vertex| set.insert(vertex));
        set
    }

    fn is_covered(&self, other: &Self, set: &Set<Wide>, pair: [u32; 2]) -> bool {
        self.iter()
            .all(|&vertex| !set.contains(vertex) || pair.contains(&vertex) || other.has(vertex))
    }

    fn reach(rows: &[Self], mut reached: Set<Wide>, within: &Set<Wide>) -> Set<Wide> {
        let mut open: Vec<u32> = reached.iter().collect();
        while let Some(vertex) = open.pop() {
            for &next in &rows[vertex as usize] {
                if within.contains(next) && !reached.contains(next) {
                    reached.insert(next);
                    open.push(next);
                }
            }
        }
        reached
    }
}
