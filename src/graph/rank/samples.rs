//! Graphs for the tests, and a check of forests that shares no code with the solver.

use fastrand::Rng;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::graph_core::{Digraph, Rank};

pub(crate) fn two_way(count: u32, edges: impl IntoIterator<Item = (u32, u32)>) -> Digraph {
    Digraph::from_arcs(count as usize, edges.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]))
}

pub(crate) fn path(count: u32) -> Digraph {
    two_way(count, (1..count).map(|vertex| (vertex - 1, vertex)))
}

pub(crate) fn grid(rows: u32, columns: u32) -> Digraph {
    let count = rows * columns;
    let across =
        (1..count).filter(|vertex| vertex % columns > 0).map(|vertex| (vertex - 1, vertex));
    two_way(count, across.chain((columns..count).map(|vertex| (vertex - columns, vertex))))
}

pub(crate) fn torus(rows: u32, columns: u32) -> Digraph {
    let count = rows * columns;
    let arcs = |v: u32| [(v, (v + columns) % count), (v, v - v % columns + (v + 1) % columns)];
    Digraph::from_arcs(count as usize, (0..count).flat_map(arcs))
}

/// The union of two permutations.
pub(crate) fn permutations(rng: &mut Rng, count: u32) -> Digraph {
    let arcs = (0..2).flat_map(|_| {
        let mut targets: Vec<u32> = (0..count).collect();
        rng.shuffle(&mut targets);
        (0..).zip(targets)
    });
    Digraph::from_arcs(count as usize, arcs)
}

/// Sparse or dense, with or without loops, and with none, some or all of its arcs two-way.
pub(crate) fn any(rng: &mut Rng, count: u32) -> Digraph {
    let two_way = [0.0, 0.5, 1.0][rng.usize(..3)];
    random(rng, count, two_way)
}

/// Each arc also runs backwards with the chance `two_way`.
pub(crate) fn random(rng: &mut Rng, count: u32, two_way: f64) -> Digraph {
    let (loops, density) = (rng.bool(), [2, 2, 3, count][rng.usize(..4)]);
    let mut arcs = Vec::new();
    for _ in 0..rng.u32(count..=count * density) {
        let (from, to) = (rng.u32(..count), rng.u32(..count));
        if loops || from != to {
            arcs.push((from, to));
            arcs.extend((rng.f64() < two_way).then_some((to, from)));
        }
    }
    Digraph::from_arcs(count as usize, arcs)
}

/// Checks by the definition that the forest eliminates `graph` and has `upper` levels.
pub(crate) fn check_forest(graph: &Digraph, rank: &Rank) {
    let mut whole = DiGraph::<u32, ()>::new();
    graph.vertices().for_each(|vertex| _ = whole.add_node(vertex));
    whole.extend_with_edges(graph.arcs());
    let (mut height, mut eliminated) = (0, 0);
    let mut open = vec![(whole, None, 0)];
    while let Some((rest, parent, depth)) = open.pop() {
        for component in kosaraju_scc(&rest) {
            if component.len() == 1 && !rest.contains_edge(component[0], component[0]) {
                continue;
            }
            let is_root = |node: &&NodeIndex| rank.forest.depth(rest[**node]) == Some(depth);
            let roots: Vec<_> = component.iter().filter(is_root).collect();
            let [&root] = roots[..] else { panic!("a component has the roots {roots:?}") };
            assert_eq!(rank.forest.parent(rest[root]), parent);
            let mut kept = vec![false; rest.node_count()];
            component.iter().for_each(|&node| kept[node.index()] = node != root);
            let below =
                rest.filter_map(|node, &name| kept[node.index()].then_some(name), |_, _| Some(()));
            open.push((below, Some(rest[root]), depth + 1));
            (height, eliminated) = (height.max(depth + 1), eliminated + 1);
        }
    }
    assert_eq!((rank.upper, rank.forest.height()), (height, height));
    assert_eq!(rank.forest.order().len(), eliminated);
}
