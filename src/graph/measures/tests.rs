use fastrand::Rng;
use petgraph::graph::DiGraph;

use super::*;
use crate::graph_core::rank::samples::{any, grid, path, permutations};

fn measure(graph: &Digraph, budget: Option<u64>) -> [Bounds; 3] {
    let mut copy = DiGraph::<(), ()>::new();
    graph.vertices().for_each(|_| _ = copy.add_node(()));
    copy.extend_with_edges(graph.arcs());
    let found = measures(&copy, &Config { budget, ..Config::default() });

    let bags: Vec<_> = found.decomposition().collect();
    let span = |vertex: u32| {
        let holding: Vec<usize> =
            (0..bags.len()).filter(|&i| bags[i].contains(&vertex.into())).collect();
        let (first, last) = (holding[0], holding[holding.len() - 1]);
        assert_eq!(holding.len(), last - first + 1, "{graph:?}");
        (first, last)
    };
    let spans: Vec<_> = graph.vertices().map(span).collect();
    assert!(graph.arcs().all(|(from, to)| spans[from as usize].0 <= spans[to as usize].1));
    assert_eq!(
        bags.iter().map(|bag| bag.len() as u32 - 1).max().unwrap_or(0),
        found.pathwidth.upper
    );
    assert!(found.separator_number.upper <= found.pathwidth.upper);
    assert!(found.pathwidth.upper <= found.cycle_rank.upper, "{graph:?}");
    [found.separator_number, found.pathwidth, found.cycle_rank]
}

fn members(graph: &Digraph, set: usize) -> Vec<u32> {
    graph.vertices().filter(|vertex| set >> vertex & 1 == 1).collect()
}

fn plain_separator_number(graph: &Digraph) -> u32 {
    let sets = 0..1usize << graph.vertex_count();
    let is_balanced = |set: usize| {
        let components = graph.induced(&members(graph, set)).cyclic_components();
        components.iter().all(|component| component.len() as u32 <= set.count_ones().div_ceil(2))
    };
    let balanced: Vec<usize> = sets.clone().filter(|&set| is_balanced(set)).collect();
    let least = |set: usize| {
        balanced.iter().filter(|&rest| rest & !set == 0).map(|rest| (set ^ rest).count_ones()).min()
    };
    sets.filter_map(least).max().unwrap()
}

/// The least vertex separation, over successors where the solver counts predecessors.
fn plain_pathwidth(graph: &Digraph) -> u32 {
    let mut widths = vec![0];
    for set in 1..1usize << graph.vertex_count() {
        let inside = members(graph, set);
        let is_reached =
            |v: &u32| !inside.contains(v) && inside.iter().any(|&u| graph.has_arc(u, *v));
        let before = inside.iter().map(|vertex| widths[set ^ 1 << vertex]).min().unwrap();
        widths.push(u32::max(before, graph.vertices().filter(is_reached).count() as u32));
    }
    widths[widths.len() - 1]
}

#[test]
fn agrees_with_brute_force_on_any_budget() {
    let mut rng = Rng::with_seed(1);
    for round in 0..240 {
        let graph = any(&mut rng, 1 + round % 8);
        let exact = measure(&graph, None);
        assert!(exact.iter().all(Bounds::is_exact), "{graph:?}");
        assert_eq!(exact[0].upper, plain_separator_number(&graph), "{graph:?}");
        assert_eq!(exact[1].upper, plain_pathwidth(&graph), "{graph:?}");
        for budget in [0, 3000, 30_000] {
            for (rough, exact) in measure(&graph, Some(budget)).iter().zip(exact) {
                assert!((rough.lower..=rough.upper).contains(&exact.upper), "{graph:?}");
            }
        }
    }
}

#[test]
fn the_search_finds_the_pathwidth() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..30 {
        let graph = any(&mut rng, 11);
        let graph = Digraph::from_arcs(11, graph.arcs().filter(|(from, to)| from != to));
        let forest = crate::graph_core::Forest::from_order(&graph, []);
        let (lower, layout) = pathwidth::solve(&graph, &forest, 0, &Budget::unlimited());
        assert_eq!([lower, layout.width()], [plain_pathwidth(&graph); 2], "{graph:?}");
    }
}

#[test]
fn the_chain_of_inequalities_holds_without_loops() {
    let mut rng = Rng::with_seed(3);
    for round in 0..200 {
        let count = 2 + round % 8;
        let graph = any(&mut rng, count);
        let arcs: Vec<_> = graph.arcs().filter(|(from, to)| from != to).collect();
        let rank = crate::graph_core::rank::reference::plain_rank(count as usize, &arcs);
        let graph = Digraph::from_arcs(count as usize, arcs);
        // The solver leans on the chain, so the values here come from brute force.
        let (separator, width) = (plain_separator_number(&graph), plain_pathwidth(&graph));
        assert!(separator <= width && width <= rank, "{graph:?}");
        assert!(rank < recurrence(separator.max(1), count), "{graph:?}");
        assert_eq!(measure(&graph, None).map(|bounds| bounds.lower), [separator, width, rank]);
    }
}

#[test]
fn a_triangle_meets_the_recurrence_but_not_the_closed_form() {
    let triangle = Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)]);
    let [separator, _, rank] = measure(&triangle, None).map(|bounds| bounds.lower);
    assert_eq!((separator, rank, recurrence(1, 3) - 1), (1, 1, 1));
    assert!(f64::from(rank) > 3f64.log2() - 1.0);
}

#[test]
fn larger_graphs_get_known_values_or_bounds() {
    let values = |bounds: Bounds| (bounds.lower, bounds.upper);
    assert_eq!(measure(&path(300), Some(1 << 22)).map(values)[..2], [(1, 1), (1, 1)]);
    assert_eq!(values(measure(&grid(4, 9), Some(1 << 23))[1]), (4, 4));
    assert_eq!(measure(&Digraph::from_arcs(0, []), None).map(values), [(0, 0); 3]);
    let rough = measure(&permutations(&mut Rng::with_seed(4), 300), Some(1 << 22));
    assert!(rough.iter().all(|bounds| 1 <= bounds.lower && bounds.lower < bounds.upper));
}
