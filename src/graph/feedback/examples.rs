//! The worked examples at the heads of this folder's files.

use super::annealing::Annealing;
use super::cuts::RowFinder;
use super::greedy::greedy_set;
use super::kernel::Kernel;
use super::minimal::Traversal;
use super::parity;
use super::relaxation::{Relaxation, Row, UNIT};
use crate::budget::Budget;
use crate::graph_core::Digraph;
use crate::graph_core::rank::samples::two_way;

fn two_cycles() -> Digraph {
    Digraph::from_arcs(4, [(0, 1), (1, 0), (1, 2), (2, 3), (3, 1)])
}

fn ring(count: u32) -> Digraph {
    two_way(count, (0..count).map(|vertex| (vertex, (vertex + 1) % count)))
}

fn rows_of_ring() -> Vec<Row> {
    (0..5).map(|vertex| Row::new(vec![vertex, (vertex + 1) % 5], 1)).collect()
}

#[test]
fn the_rules_take_a_shared_vertex() {
    let mut kernel = Kernel::new(&two_cycles());
    kernel.reduce(&Budget::unlimited()).unwrap();
    assert_eq!((kernel.graph().arc_count(), kernel.lift(&[])), (0, vec![1]));
}

#[test]
fn half_prices_bound_an_odd_ring() {
    let mut relaxation = Relaxation { rows: rows_of_ring(), shares: vec![0.5; 5] };
    relaxation.rows.iter_mut().for_each(|row| row.price = 0.5);
    let proof = relaxation.proof();
    assert_eq!((proof.total, proof.bound()), (5 * UNIT / 2, 3));
}

#[test]
fn half_the_sum_of_an_odd_ring_is_rounded_up() {
    let (rows, mut rng) = (rows_of_ring(), fastrand::Rng::with_seed(1));
    let found =
        parity::find(&Vec::from_iter(&rows), &[0.5; 5], &mut rng, &Budget::unlimited()).unwrap();
    assert_eq!((&*found[0].vertices, found[0].need), (&[0, 1, 2, 3, 4][..], 3));
}

#[test]
fn a_triangle_is_a_clique() {
    let mut relaxation = Relaxation { rows: Vec::new(), shares: vec![0.5; 3] };
    RowFinder::new(&ring(3), 1).add_rows(&mut relaxation, false, &Budget::unlimited()).unwrap();
    let rows = Vec::from_iter(relaxation.rows.iter().map(|row| (&*row.vertices, row.need)));
    assert_eq!(rows, [(&[0, 1, 2][..], 2)]);
}

#[test]
fn annealing_keeps_all_but_one_vertex_of_a_cycle() {
    let graph = &Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)]);
    let annealing = Annealing { graph, shares: None, temperature: 200, enough: 0, steps: 10_000 };
    assert_eq!(annealing.run(&[0, 1, 2], &Budget::unlimited()).len(), 1);
}

#[test]
fn both_branches_of_an_odd_ring_need_three() {
    let [mut kept, mut taken] = [(); 2].map(|()| Kernel::new(&ring(5)));
    kept.keep(0);
    taken.take(0);
    assert_eq!((kept.offset, taken.offset), (2, 1));
    for mut branch in [kept, taken] {
        branch.reduce(&Budget::unlimited()).unwrap();
        assert_eq!((branch.graph().arc_count(), branch.offset), (0, 3));
    }
}

#[test]
fn swaps_reach_every_minimal_set() {
    let mut traversal = Traversal::new(two_cycles());
    let sets = std::iter::from_fn(|| traversal.next(&Budget::unlimited()).unwrap());
    let mut sets: Vec<Vec<usize>> = sets.map(|set| set.ones().collect()).collect();
    sets.sort();
    assert_eq!(sets, [vec![0, 2], vec![0, 3], vec![1]]);
}

#[test]
fn the_greedy_method_takes_the_busiest_vertex() {
    assert_eq!(greedy_set(&two_cycles()), [1]);
}
