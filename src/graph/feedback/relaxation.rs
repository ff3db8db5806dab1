//! Lower bounds from a linear programme: give each vertex a share between 0 and 1, so that each
//! row, a list of vertices, has the share it needs, and the total is least.
//!
//! It is solved roughly, by the proximal point method with coordinate ascent on the prices of the
//! rows. Any prices prove a bound, and that is summed in integers, so rounding cannot make it
//! wrong.
//!
//! The proof is weak duality. Multiply each row by its price and add them up. If the prices at
//! every vertex total at most 1, any feedback set has at least as many vertices as the priced needs
//! add up to. Where they total more, the excess is taken off the bound.
//!
//! # Example
//!
//! A two-way ring of five vertices has a row for each edge, which needs 1. A price of ½ on each row
//! totals 1 at every vertex, and proves 2½. A set has a whole number of vertices, so the bound is
//! 3.

use super::kernel::{Fate, Kernel};
use crate::budget::cost::VISIT;
use crate::budget::{Budget, Budgeted};

/// Bounds are counted in these fractions of a vertex.
pub(super) const UNIT: i64 = 1 << 24;

/// How far a share moves for each unit by which the prices at its vertex differ from 1.
const PACE: f64 = 2.0;
const SWEEPS_A_MOVE: usize = 2;
/// The moves of a run. They circle the optimum, so the run ends at the mean of the last ones.
const MOVES: usize = 14;
const AVERAGED_MOVES: usize = 10;
/// A row with less price and more slack is dropped.
const LEAST_PRICE: f64 = 0.001;
const MOST_SLACK: f64 = 0.1;
/// Keeps the sums of a proof far from overflow.
const HIGHEST_PRICE: f64 = 16.0;

/// Carrying one entry of the programme over to a component.
const CARRYING_OVER: usize = 5;

/// Every feedback set has at least `need` of `vertices`.
pub(super) struct Row {
    /// In ascending order. One that is listed twice counts twice.
    pub(super) vertices: Box<[u32]>,
    pub(super) need: u32,
    pub(super) price: f64,
    /// The sum of the squares of how often each vertex is listed.
    stiffness: usize,
}

impl Row {
    pub(super) fn new(mut vertices: Vec<u32>, need: u32) -> Self {
        vertices.sort_unstable();
        let stiffness = vertices.chunk_by(|a, b| a == b).map(|run| run.len().pow(2)).sum();
        Self { vertices: vertices.into(), need, price: 0.0, stiffness }
    }

    /// Whether `vertex` is listed, and none is listed twice.
    fn has_once(&self, vertex: u32) -> bool {
        self.stiffness == self.vertices.len() && self.vertices.binary_search(&vertex).is_ok()
    }

    /// Changes the price by as much as surely does not overshoot.
    fn adjust_price(&mut self, aims: &mut [f64]) {
        let has: f64 = self.vertices.iter().map(|&v| aims[v as usize].clamp(0.0, 1.0)).sum();
        let rise = ((f64::from(self.need) - has) / (PACE * self.stiffness as f64)).max(-self.price);
        if rise != 0.0 {
            self.price += rise;
            self.vertices.iter().for_each(|&vertex| aims[vertex as usize] += PACE * rise);
        }
    }

    /// How much more the row has than it needs.
    pub(super) fn slack(&self, shares: &[f64]) -> f64 {
        self.vertices.iter().map(|&v| shares[v as usize]).sum::<f64>() - f64::from(self.need)
    }
}

pub(super) struct Relaxation {
    pub(super) rows: Vec<Row>,
    pub(super) shares: Vec<f64>,
}

/// What some prices prove, in `UNIT`s.
pub(super) struct DualBound {
    pub(super) total: i64,
    /// If positive, what taking the vertex adds to the total; if negative, what keeping it does.
    pub(super) margins: Vec<i64>,
}

impl DualBound {
    pub(super) fn bound(&self) -> u32 {
        (self.total.max(0) as u64).div_ceil(UNIT as u64) as u32
    }
}

impl Relaxation {
    pub(super) fn new(count: usize) -> Self {
        Self { rows: Vec::new(), shares: vec![0.0; count] }
    }

    fn size(&self) -> usize {
        self.rows.iter().map(|row| VISIT + row.vertices.len()).sum::<usize>() + self.shares.len()
    }

    /// The rows and shares that carry over to each of the `components` of a kernel of this graph.
    /// A vertex outside the component counts as taken, unless the kernel shows that it is not.
    pub(super) fn split(
        &self,
        kernel: &Kernel,
        components: &[Vec<u32>],
        budget: &Budget,
    ) -> Vec<Self> {
        let _ = budget.charge(CARRYING_OVER * self.size());
        let mut homes = vec![None; self.shares.len()];
        let mut split = Vec::new();
        for (index, component) in components.iter().enumerate() {
            (0..).zip(component).for_each(|(new, &old)| homes[old as usize] = Some((index, new)));
            let shares = component.iter().map(|&vertex| self.shares[vertex as usize]).collect();
            split.push(Self { rows: Vec::new(), shares });
        }
        for row in &self.rows {
            let Some((home, _)) = row.vertices.iter().find_map(|&v| homes[v as usize]) else {
                continue;
            };
            let (mut vertices, mut need) = (Vec::new(), row.need);
            for &vertex in &row.vertices {
                match (homes[vertex as usize], kernel.fates[vertex as usize]) {
                    (Some((index, new)), _) if index == home => vertices.push(new),
                    (_, Fate::Kept) => {}
                    (_, Fate::Paired(other)) if other < vertex && row.has_once(other) => {}
                    _ => need = need.saturating_sub(1),
                }
            }
            if need > 0 {
                split[home].rows.push(Row { price: row.price, ..Row::new(vertices, need) });
            }
        }
        split
    }

    /// What the optimum seems to be.
    pub(super) fn estimate(&self) -> f64 {
        self.shares.iter().sum()
    }

    /// One run towards the optimum.
    pub(super) fn improve(&mut self, budget: &Budget) -> Budgeted<()> {
        let size = self.size();
        // Where each share would go, if it could leave the range from 0 to 1.
        let mut aims: Vec<f64> = self.shares.iter().map(|share| share - PACE).collect();
        for row in &self.rows {
            row.vertices.iter().for_each(|&vertex| aims[vertex as usize] += PACE * row.price);
        }
        let (mut prices, mut shares) = (vec![0.0; self.rows.len()], vec![0.0; aims.len()]);
        for left in (0..MOVES).rev() {
            budget.charge(SWEEPS_A_MOVE * size)?;
            for _ in 0..SWEEPS_A_MOVE {
                self.rows.iter_mut().for_each(|row| row.adjust_price(&mut aims));
            }
            for (share, aim) in self.shares.iter_mut().zip(&mut aims) {
                let moved = aim.clamp(0.0, 1.0);
                *aim += moved - std::mem::replace(share, moved);
            }
            if left < AVERAGED_MOVES {
                prices.iter_mut().zip(&self.rows).for_each(|(sum, row)| *sum += row.price);
                shares.iter_mut().zip(&self.shares).for_each(|(sum, share)| *sum += share);
            }
        }
        let mean = |sum: f64| sum / AVERAGED_MOVES as f64;
        self.rows.iter_mut().zip(prices).for_each(|(row, sum)| row.price = mean(sum));
        self.shares = shares.into_iter().map(mean).collect();
        Ok(())
    }

    /// Drops the rows that have no price and more than they need.
    pub(super) fn prune(&mut self) {
        self.rows.retain(|row| row.price > LEAST_PRICE || row.slack(&self.shares) < MOST_SLACK);
    }

    pub(super) fn proof(&self) -> DualBound {
        let (mut total, mut margins) = (0, vec![UNIT; self.shares.len()]);
        for row in &self.rows {
            let price = (row.price.clamp(0.0, HIGHEST_PRICE) * UNIT as f64) as i64;
            total += price * i64::from(row.need);
            row.vertices.iter().for_each(|&vertex| margins[vertex as usize] -= price);
        }
        DualBound {
            total: total + margins.iter().map(|&margin| margin.min(0)).sum::<i64>(),
            margins,
        }
    }
}
