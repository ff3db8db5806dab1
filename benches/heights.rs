//! How many nested patterns of a corpus are settled and lowered, and how long the rewrites are.
//!
//!     cargo bench --bench heights -- FILE.jsonl...
//!
//! Rows have `pattern`, and may have `dialect` and `flags`. Where a row has `expected_height`,
//! `stamina_height`, `expected_written_height`, `expected_dfa_states` or
//! `expected_bideterministic`, the report is checked against it.

use std::collections::BTreeMap;
use std::error::Error;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use starheight::{Config, Report, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let mut wrong = 0;
    for path in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let mut nested = Vec::new();
        for line in std::fs::read_to_string(&path)?.lines() {
            let row: Value = serde_json::from_str(line)?;
            let mut config = Config::default();
            config.dialect = row["dialect"].as_str().map(str::parse).transpose()?;
            config.flags = row["flags"].as_str().unwrap_or_default().to_owned();
            config.automata = row.get("expected_dfa_states").is_some();
            let start = Instant::now();
            let report = starheight::analyze(row["pattern"].as_str().unwrap_or_default(), &config);
            let time = start.elapsed();
            if !agrees(&row, report.as_ref().ok()) {
                println!("wrong: {line}");
                wrong += 1;
            }
            nested.extend(
                report.ok().filter(|report| report.written_height > 1).map(|report| (report, time)),
            );
        }
        println!("{path}");
        summarize(&nested);
    }
    if wrong > 0 {
        Err(format!("{wrong} reports differ from what their rows expect").into())
    } else {
        Ok(())
    }
}

fn agrees(row: &Value, report: Option<&Report>) -> bool {
    let Some(report) = report else { return row["expected_written_height"].is_null() };
    let facts = [
        ("expected_written_height", json!(report.written_height)),
        ("expected_dfa_states", json!(report.dfa_states)),
        ("expected_bideterministic", json!(report.bideterministic)),
    ];
    let bounds = u64::from(report.lower)..=u64::from(report.upper);
    facts.iter().all(|(field, ours)| row[field].is_null() || row[field] == *ours)
        && ["expected_height", "stamina_height"]
            .iter()
            .all(|field| row[field].as_u64().is_none_or(|height| bounds.contains(&height)))
}

fn summarize(nested: &[(Report, Duration)]) {
    let reports = || nested.iter().map(|entry| &entry.0);
    let exact = reports().filter(|report| report.status == Status::Exact).count();
    let lowered = reports().filter(|report| report.upper < report.written_height).count();
    let share = 100.0 * exact as f64 / nested.len().max(1) as f64;
    println!("  nested {}, exact {exact} ({share:.1}%), lowered {lowered}", nested.len());

    let mut keeps = BTreeMap::new();
    reports()
        .filter_map(|report| report.rewrite_keeps)
        .for_each(|kept| *keeps.entry(kept.name()).or_insert(0) += 1);
    println!("  rewrites keep {keeps:?}");
    let ratio =
        |report: &Report| Some(report.rewrite.as_ref()?.len() as f64 / report.pattern.len() as f64);
    println!("  rewrite length over original: {}", spread(reports().filter_map(ratio).collect()));
    println!(
        "  milliseconds: {}",
        spread(nested.iter().map(|entry| entry.1.as_secs_f64() * 1e3).collect())
    );
}

fn spread(mut values: Vec<f64>) -> String {
    values.sort_by(f64::total_cmp);
    let at = |percent: usize| {
        values.get(values.len().saturating_sub(1) * percent / 100).copied().unwrap_or(f64::NAN)
    };
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    format!(
        "median {:.2}, mean {mean:.2}, 90th percentile {:.2}, most {:.2}",
        at(50),
        at(90),
        at(100)
    )
}
