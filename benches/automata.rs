//! The share of random minimal binary DFAs whose star height is settled in a given time.
//!
//!     cargo bench --bench automata -- SECONDS COUNT STATES...

use std::error::Error;
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::json;
use starheight::{Automaton, Config, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let numbers: Vec<usize> = arguments.map(|it| it.parse()).collect::<Result<_, _>>()?;
    let [seconds, count, ref sizes @ ..] = *numbers else {
        return Err("give SECONDS COUNT STATES...".into());
    };
    let mut config = Config::default();
    config.timeout = Some(Duration::from_secs(seconds as u64));
    for &states in sizes {
        let mut rng = Rng::with_seed(states as u64);
        let (mut exact, mut widest, start) = (0, 0, Instant::now());
        for _ in 0..count {
            let report = random_minimal_dfa(states, &mut rng)?.analyze(&config)?;
            exact += usize::from(report.status == Status::Exact);
            widest = widest.max(report.upper - report.lower);
        }
        let mean = start.elapsed().as_secs_f64() / count as f64;
        println!(
            "{states} states: {exact} of {count} exact, widest gap {widest}, mean {mean:.1} s"
        );
    }
    Ok(())
}

/// Uniform among the complete DFAs that are minimal and have no dead state.
fn random_minimal_dfa(states: usize, rng: &mut Rng) -> Result<Automaton, Box<dyn Error>> {
    loop {
        let targets: Vec<_> = (0..states).map(|_| [(); 2].map(|()| rng.usize(..states))).collect();
        let accepts: Vec<bool> = (0..states).map(|_| rng.bool()).collect();
        if !is_minimal(&targets, &accepts) {
            continue;
        }
        let arcs = targets.iter().enumerate().flat_map(|(from, [a, b])| {
            [("a", a), ("b", b)].map(|(label, to)| json!({"from": from, "to": to, "label": label}))
        });
        let accepting: Vec<_> = (0..states).filter(|&state| accepts[state]).collect();
        let arcs: Vec<_> = arcs.collect();
        let file =
            json!({"states": states, "initial": [0], "accepting": accepting, "transitions": arcs});
        return Ok(Automaton::from_json(&file.to_string())?);
    }
}

/// Whether every state is reached, and Moore's refinement tells all apart, a dead one included.
fn is_minimal(targets: &[[usize; 2]], accepts: &[bool]) -> bool {
    let dead = targets.len();
    let mut reached = vec![0];
    let mut next = 0;
    while let Some(&state) = reached.get(next) {
        for target in targets[state] {
            reached.extend((!reached.contains(&target)).then_some(target));
        }
        next += 1;
    }
    if reached.len() < dead {
        return false;
    }
    let mut class: Vec<usize> = accepts.iter().chain([&false]).map(|&it| it.into()).collect();
    for _ in 0..dead {
        let keys: Vec<_> = (targets.iter().chain([&[dead; 2]]).zip(&class))
            .map(|(targets, &own)| (own, targets.map(|target| class[target])))
            .collect();
        class = keys.iter().filter_map(|key| keys.iter().position(|other| other == key)).collect();
    }
    class.into_iter().eq(0..=dead)
}
