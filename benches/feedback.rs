//! Measures the feedback vertex set solver in CPU time.
//!
//! Usage: `cargo bench --bench feedback -- FOLDER`
//!
//! The folder has PACE 2022 `.metis` files and an `expected.tsv` with the columns `name` and
//! `optimum`. It fails on a wrong value, or if fewer than four in five are proved in time.

use std::error::Error;
use std::path::Path;

use cpu_time::ProcessTime;
use starheight::graph::petgraph::algo::is_cyclic_directed;
use starheight::graph::petgraph::graph::DiGraph;
use starheight::graph::{Config, feedback_set};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const SECONDS: f64 = 5.0;
/// More than fit in that time. A timeout would count the time that other programs take.
const STEPS: u64 = 3_000_000_000;

fn main() -> Outcome {
    let Some(folder) = std::env::args().skip(1).find(|text| text != "--bench") else {
        println!("usage: cargo bench --bench feedback -- FOLDER");
        return Ok(());
    };
    let folder = Path::new(&folder);
    let table = std::fs::read_to_string(folder.join("expected.tsv"))?;
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
    let (titles, rows) = rows.split_first().ok_or("expected.tsv is empty")?;
    let column = |title: &str| {
        titles.iter().position(|&other| other == title).ok_or(format!("no column {title}"))
    };
    let (names, optima) = (column("name")?, column("optimum")?);
    let mut config = Config::default();
    config.budget = Some(STEPS);
    let mut proved = 0;
    for row in rows {
        let (name, optimum) = (row[names], row[optima].parse()?);
        let graph = read_metis(&folder.join(format!("{name}.metis")))?;
        let start = ProcessTime::now();
        let found = feedback_set(&graph, &config);
        let seconds = start.elapsed().as_secs_f64();
        println!("{name}: {} to {} in {seconds:.3} s", found.lower, found.upper);

        let is_kept = |node| found.vertices.binary_search(&node).is_err();
        let rest = graph.filter_map(|node, _| is_kept(node).then_some(()), |_, _| Some(()));
        assert!(!is_cyclic_directed(&rest), "{name}: a cycle is left");
        assert_eq!(found.vertices.len(), found.upper as usize, "{name}");
        assert!((found.lower..=found.upper).contains(&optimum), "{name}: the optimum is {optimum}");
        proved += usize::from(found.is_exact() && seconds <= SECONDS);
    }
    println!("proved optimal within {SECONDS} s: {proved} of {}", rows.len());
    if 5 * proved < 4 * rows.len() { Err("that is below the target".into()) } else { Ok(()) }
}

fn read_metis(path: &Path) -> Outcome<DiGraph<(), ()>> {
    let text = std::fs::read_to_string(path)?;
    let mut arcs = Vec::new();
    for (from, line) in (0..).zip(text.lines().filter(|line| !line.starts_with('%')).skip(1)) {
        for to in line.split_whitespace() {
            arcs.push((from, to.parse::<u32>()? - 1));
        }
    }
    Ok(DiGraph::from_edges(arcs))
}
