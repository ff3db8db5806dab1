//! The backtracking verdicts on a corpus, and how long they take.
//!
//!     cargo bench --bench backtracking -- FILE.jsonl...
//!
//! Rows have `pattern`, and may have `dialect` and `flags`. A row's `recheck` field, if it says
//! `exponential` or `polynomial`, is checked against the verdict.

use std::collections::BTreeMap;
use std::error::Error;
use std::time::Instant;

use serde_json::Value;
use starheight::{Config, Growth};

/// Each pattern is timed this often, and the least time counts.
const ROUNDS: usize = 3;

fn main() -> Result<(), Box<dyn Error>> {
    let mut missed = 0;
    for path in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let (mut all, mut nested) = (BTreeMap::new(), BTreeMap::new());
        let (mut pairs, mut times) = (BTreeMap::new(), Vec::new());
        for line in std::fs::read_to_string(&path)?.lines() {
            let row: Value = serde_json::from_str(line)?;
            let Some((growth, height, microseconds)) = measure(&row) else { continue };
            *all.entry(growth.name()).or_insert(0) += 1;
            *nested.entry(growth.name()).or_insert(0) += usize::from(height > 1);
            times.push(microseconds);
            let Some(recheck) = row["recheck"].as_str() else { continue };
            *pairs.entry(format!("{recheck} there, {growth} here")).or_insert(0) += 1;
            if recheck == "exponential" && growth != Growth::Exponential
                || recheck == "polynomial" && growth == Growth::Linear
            {
                println!("missed: {line}");
                missed += 1;
            }
        }
        times.sort_by(f64::total_cmp);
        let at = |percent| times.get(times.len().saturating_sub(1) * percent / 100).unwrap_or(&0.0);
        println!("{path}\n  all {all:?}\n  nested {nested:?}\n  recheck {pairs:?}");
        println!(
            "  microseconds: median {:.0}, 90th percentile {:.0}, 99th {:.0}, most {:.0}, in all {:.0}",
            at(50),
            at(90),
            at(99),
            at(100),
            times.iter().sum::<f64>()
        );
    }
    if missed > 0 { Err(format!("{missed} slow patterns were missed").into()) } else { Ok(()) }
}

/// The growth, the written height, and the time that asking for the growth adds to a report.
fn measure(row: &Value) -> Option<(Growth, u32, f64)> {
    let mut config = Config::default();
    config.dialect = row["dialect"].as_str().map(str::parse).transpose().ok()?;
    config.flags = row["flags"].as_str().unwrap_or_default().to_owned();
    let [(without, _), (with, report)] = [false, true].map(|backtracking| {
        config.backtracking = backtracking;
        let (mut least, mut report) = (f64::INFINITY, None);
        for _ in 0..ROUNDS {
            let start = Instant::now();
            report =
                row["pattern"].as_str().and_then(|text| starheight::analyze(text, &config).ok());
            least = least.min(start.elapsed().as_secs_f64() * 1e6);
        }
        (least, report)
    });
    let report = report?;
    Some((report.backtracking?.growth, report.written_height, (with - without).max(0.0)))
}
