//! {0, ½}-cuts (Caprara and Fischetti 1996): add some rows up, halve the sum and round it.
//!
//! Rounding gains ½ if the sum needs an odd number more than the shares, rounded, give it. It loses
//! half the slack of each row, and for each vertex that occurs an odd number of times, half the
//! distance of its share from 0 or 1. Good sums are sought by Gaussian elimination modulo 2, in
//! windows of rows that lie close together.
//!
//! The new row holds because both its sides are whole numbers for any feedback set.
//!
//! # Example
//!
//! Shares of ½ meet the five edge rows of a two-way ring of five. The sum of the rows has each
//! vertex twice and needs 5. Half of it needs 2½ of the five vertices, and so 3, which those shares
//! lack.

use fastrand::Rng;

use super::relaxation::Row;
use crate::bits::members;
use crate::budget::cost::ARC;
use crate::budget::{Budget, Budgeted};

/// A smaller loss is taken to be none.
const NEGLIGIBLE: f64 = 0.004;
/// Twice the least gain that is worth a row.
const LEAST_GAIN: f64 = 0.1;
/// The most vertices and the most rows of a window, as its sets are words.
const WINDOW: usize = 64;
/// So many vertices in the middle of a window get none of their own.
const MIDDLE: usize = 16;
/// Long rows give strong sums but crowd a window, so each search draws its limit from these.
const LONGEST_ROWS: [usize; 4] = [10, 20, 32, 56];

/// Listing a row under its vertices: once, and for each vertex.
const INDEXED_ROW: usize = 10;
const INDEXED_VERTEX: usize = 6;
/// Offering a row to a window, beside reading its vertices.
const OFFERED_ROW: usize = 5;
/// Choosing a pivot, beside reading the sums, and adding it to one of them.
const PIVOT: usize = 20;
const ADDED_SUM: usize = 6;

fn distance(share: f64) -> f64 {
    share.min(1.0 - share)
}

/// Rows that follow from `rows`, and that `shares` are likely not to meet.
pub(super) fn find(
    rows: &[&Row],
    shares: &[f64],
    rng: &mut Rng,
    budget: &Budget,
) -> Budgeted<Vec<Row>> {
    let longest = LONGEST_ROWS[rng.u32(..LONGEST_ROWS.len() as u32) as usize];
    let mut rows_at = vec![Vec::new(); shares.len()];
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.vertices.len() <= longest) {
        budget.charge(INDEXED_ROW + INDEXED_VERTEX * row.vertices.len())?;
        for &vertex in row.vertices.iter().filter(|&&v| distance(shares[v as usize]) > NEGLIGIBLE) {
            rows_at[vertex as usize].push(index);
        }
    }
    rows_at.iter_mut().for_each(|list| shuffle(list, rng));
    let mut starts: Vec<usize> = (0..shares.len()).filter(|&v| !rows_at[v].is_empty()).collect();
    shuffle(&mut starts, rng);

    let (columns, offered) = (vec![None; shares.len()], vec![usize::MAX; rows.len()]);
    let mut windows = Windows { rows, shares, rows_at, columns, offered };
    let (mut found, mut is_covered) = (Vec::new(), vec![false; shares.len()]);
    for start in starts {
        if !is_covered[start] {
            let window = windows.around(start, budget)?;
            window.vertices.iter().take(MIDDLE).for_each(|&vertex| is_covered[vertex] = true);
            let best = window.best_sum(shares, budget)?;
            found.extend((best != 0).then(|| halve(members(best).map(|i| window.rows[i]), shares)));
        }
    }
    Ok(found)
}

/// `Rng::shuffle` draws other numbers where `usize` has another size.
fn shuffle(list: &mut [usize], rng: &mut Rng) {
    (1..list.len()).for_each(|last| list.swap(last, rng.u32(..=last as u32) as usize));
}

fn halve<'a>(rows: impl Iterator<Item = &'a Row>, shares: &[f64]) -> Row {
    let (mut all, mut need) = (Vec::<u32>::new(), 0);
    for row in rows {
        all.extend(&row.vertices);
        need += row.need;
    }
    all.sort_unstable();
    let mut vertices = Vec::new();
    for run in all.chunk_by(|a, b| a == b) {
        // An odd count is made even: by one more for nothing, or by one fewer for one less need.
        let is_lowered = run.len() % 2 == 1 && shares[run[0] as usize] > 0.5;
        need = need.saturating_sub(is_lowered.into());
        vertices.extend(&run[..(run.len() - usize::from(is_lowered)).div_ceil(2)]);
    }
    Row::new(vertices, need.div_ceil(2))
}

struct Windows<'a> {
    rows: &'a [&'a Row],
    shares: &'a [f64],
    /// The short rows of each vertex whose share is a fraction.
    rows_at: Vec<Vec<usize>>,
    /// The place of each vertex in the window that is being built.
    columns: Vec<Option<u8>>,
    /// The start of the last window that each row was offered to.
    offered: Vec<usize>,
}

#[derive(Default)]
struct Window<'a> {
    vertices: Vec<usize>,
    rows: Vec<&'a Row>,
    sums: Vec<Sum>,
}

#[derive(Clone, Copy)]
struct Sum {
    /// The vertices that occur an odd number of times, and the rows that were added.
    bits: [u64; 2],
    is_odd: bool,
}

impl<'a> Windows<'a> {
    /// Takes rows breadth first while they fit.
    fn around(&mut self, start: usize, budget: &Budget) -> Budgeted<Window<'a>> {
        let Self { rows, shares, rows_at, columns, offered } = self;
        let mut window = Window { vertices: vec![start], ..Window::default() };
        columns[start] = Some(0);
        let mut done = 0;
        while done < window.vertices.len() && window.rows.len() < WINDOW {
            budget.charge(rows_at[window.vertices[done]].len())?;
            for &index in &rows_at[window.vertices[done]] {
                if window.rows.len() == WINDOW
                    || std::mem::replace(&mut offered[index], start) == start
                {
                    continue;
                }
                let row = rows[index];
                budget.charge(OFFERED_ROW + ARC * row.vertices.len())?;
                let vertices = row.vertices.iter().map(|&vertex| vertex as usize);
                let fractions = vertices.clone().filter(|&vertex| !rows_at[vertex].is_empty());
                let new = fractions.clone().filter(|&vertex| columns[vertex].is_none()).count();
                if window.vertices.len() + new > WINDOW {
                    continue;
                }
                let mut odd = 0;
                for vertex in fractions {
                    odd ^= 1
                        << *columns[vertex].get_or_insert_with(|| {
                            window.vertices.push(vertex);
                            window.vertices.len() as u8 - 1
                        });
                }
                let taken = vertices.filter(|&vertex| shares[vertex] > 0.5).count() as u32;
                let is_odd = (taken + row.need) % 2 == 1;
                window.sums.push(Sum { bits: [odd, 1 << window.rows.len()], is_odd });
                window.rows.push(row);
            }
            done += 1;
        }
        window.vertices.iter().for_each(|&vertex| columns[vertex] = None);
        Ok(window)
    }
}

impl Window<'_> {
    /// The rows of the best sum that appears while the costliest bits are eliminated; 0 if none
    /// gains.
    fn best_sum(&self, shares: &[f64], budget: &Budget) -> Budgeted<u64> {
        let losses: [Vec<f64>; 2] = [
            self.vertices.iter().map(|&vertex| distance(shares[vertex])).collect(),
            self.rows.iter().map(|row| row.slack(shares).max(0.0)).collect(),
        ];
        let mut order: Vec<(f64, usize, usize)> = Vec::new();
        for (kind, losses) in losses.iter().enumerate() {
            order.extend(losses.iter().enumerate().map(|(bit, &loss)| (loss, kind, bit)));
        }
        order.retain(|entry| entry.0 >= NEGLIGIBLE);
        order.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut sums, mut pivots, mut best) = (self.sums.clone(), 0, (0.0, 0));
        for (_, kind, bit) in order {
            let mut steps = PIVOT + sums.len();
            let has = |sum: &Sum| sum.bits[kind] >> bit & 1 == 1;
            let holders = (pivots..sums.len()).filter(|&place| has(&sums[place]));
            let Some(place) = holders.min_by_key(|&place| sums[place].bits[1].count_ones()) else {
                continue;
            };
            sums.swap(pivots, place);
            let pivot = sums[pivots];
            for (_, sum) in sums.iter_mut().enumerate().filter(|(i, sum)| *i != pivots && has(sum))
            {
                sum.bits = [sum.bits[0] ^ pivot.bits[0], sum.bits[1] ^ pivot.bits[1]];
                sum.is_odd ^= pivot.is_odd;
                steps += ADDED_SUM;
                let mut gain = if sum.is_odd { 1.0 } else { 0.0 };
                for (bits, losses) in sum.bits.iter().zip(&losses) {
                    let mut rest = members(*bits);
                    while gain > LEAST_GAIN
                        && let Some(bit) = rest.next()
                    {
                        gain -= losses[bit];
                    }
                }
                let merit = gain * gain / f64::from(sum.bits[1].count_ones());
                if gain > LEAST_GAIN && merit > best.0 {
                    best = (merit, sum.bits[1]);
                }
            }
            pivots += 1;
            budget.charge(steps)?;
        }
        Ok(best.1)
    }
}
