//! Runs each pattern and its rewrites in a real engine, and compares all that they claim to keep.
//!
//! `REWRITE_CORPUS` names a JSON Lines file to use in place of corpus/, and `REWRITE_ROUNDS` sets
//! the number of random patterns.

use std::process::Command;

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use serde_json::{Value, json};
use starheight::{Config, Dialect, Keeps, analyze};

use crate::patterns::{config, themes};
use crate::random::Generator;
use crate::samples::{Text, samples};

struct Case {
    pattern: String,
    rewrite: String,
    flags: String,
    keeps: Keeps,
    texts: Vec<Text>,
}

fn cases(dialect: Dialect, rounds: usize) -> Vec<Case> {
    let setting = |name| std::env::var(name).ok();
    let mut patterns: Vec<(String, Config)> = match setting("REWRITE_CORPUS") {
        None => themes().into_values().flatten().collect(),
        Some(path) => {
            let row = |line: &str| {
                let row: Value = serde_json::from_str(line).unwrap();
                let field = |name| row[name].as_str().unwrap_or_default();
                (
                    field("pattern").to_owned(),
                    config(field("dialect").parse().unwrap(), field("flags")),
                )
            };
            std::fs::read_to_string(path).unwrap().lines().map(row).collect()
        }
    };
    patterns.retain(|pattern| pattern.1.dialect == Some(dialect));
    let mut generator = Generator::new(11, dialect);
    let rounds = setting("REWRITE_ROUNDS").map_or(rounds, |rounds| rounds.parse().unwrap());
    patterns.extend((0..rounds).map(|_| (generator.pattern(), config(dialect, ""))));

    let (mut cases, mut rng) = (Vec::new(), Rng::with_seed(12));
    for (pattern, mut config) in patterns {
        // Each stronger claim that the last rewrite did not make gets a rewrite of its own.
        while let Ok(report) = analyze(&pattern, &config)
            && let (Some(rewrite), Some(keeps)) = (report.rewrite, report.rewrite_keeps)
        {
            let texts = samples([&pattern, &rewrite], &config, 180, &mut rng);
            cases.push(Case {
                pattern: pattern.clone(),
                rewrite,
                flags: config.flags.clone(),
                keeps,
                texts,
            });
            config.keep = match keeps {
                Keeps::Language => Keeps::Matches,
                Keeps::Matches => Keeps::Captures,
                _ => break,
            };
        }
    }
    cases
}

/// What an engine saw on one text: for each way of running, each match as its groups' spans.
type Seen = Vec<Vec<Vec<Option<(i64, i64)>>>>;

fn kept(mut seen: Seen, keeps: Keeps) -> Seen {
    for matches in &mut seen {
        match keeps {
            Keeps::Language => *matches = vec![Vec::new(); matches.len().min(1)],
            Keeps::Matches => matches.iter_mut().for_each(|groups| groups.truncate(1)),
            _ => {}
        }
    }
    seen
}

/// `results` has what the original and the rewrite saw on each text, as far as time allowed.
fn compare(cases: &[Case], results: Vec<Vec<[Seen; 2]>>) {
    assert_eq!(results.len(), cases.len());
    let (mut differences, mut texts, mut matched) = (Vec::new(), 0, 0);
    for (case, result) in cases.iter().zip(results) {
        texts += result.len();
        matched += result.iter().filter(|sides| !sides[0][0].is_empty()).count();
        let sides = result.into_iter().map(|sides| sides.map(|seen| kept(seen, case.keeps)));
        if let Some((text, [ours, theirs])) =
            case.texts.iter().zip(sides).find(|(_, sides)| sides[0] != sides[1])
        {
            let text: String =
                text.iter().map(|&point| char::from_u32(point).unwrap_or('\u{FFFD}')).collect();
            let Case { pattern, rewrite, keeps, .. } = case;
            differences.push(format!(
                "{pattern}  ->  {rewrite}  claims {keeps:?}; on {text:?}:\n  {ours:?}\n  {theirs:?}"
            ));
        }
    }
    println!("{} rewrites, {texts} texts, {matched} with a match", cases.len());
    assert!(
        differences.is_empty(),
        "{} differences:\n{}",
        differences.len(),
        differences.join("\n")
    );
    assert!(4 * matched >= texts && texts >= 20 * cases.len(), "too little was compared");
}

fn compare_in(dialect: Dialect, program: &str, arguments: &[&str]) {
    let cases = cases(dialect, 600);
    let line = |case: &Case| {
        format!(
            "{}\n",
            json!({"patterns": [case.pattern, case.rewrite], "flags": case.flags, "texts": case.texts})
        )
    };
    let mut command = Command::new(program);
    command
        .args(arguments)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines/differential"));
    let output = assert_cmd::Command::from_std(command)
        .write_stdin(cases.iter().map(line).collect::<String>())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8(output.stdout).unwrap();
    compare(&cases, lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect());
}

#[test]
#[ignore = "needs Node"]
fn rewrites_keep_their_claims_in_node() {
    compare_in(Dialect::Js, "node", &["run.mjs"]);
}

#[test]
#[ignore = "needs Python"]
fn rewrites_keep_their_claims_in_python() {
    compare_in(Dialect::Python, "python3", &["run.py", "python"]);
}

#[test]
#[ignore = "needs Python and libpcre2"]
fn rewrites_keep_their_claims_in_pcre2() {
    compare_in(Dialect::Pcre, "python3", &["run.py", "pcre"]);
}

#[test]
fn rewrites_keep_their_claims_in_regex_automata() {
    let cases = cases(Dialect::Rust, 150);
    let run = |case: &Case| {
        let mut engines = [&case.pattern, &case.rewrite].map(|pattern| {
            [pattern.clone(), format!(r"\A(?:{pattern})\z")].map(|pattern| {
                let engine = PikeVM::new(&pattern).unwrap();
                (engine.create_cache(), engine)
            })
        });
        let on_text = |text: &Text| {
            let text: String = text.iter().filter_map(|&point| char::from_u32(point)).collect();
            let search = |(cache, engine): &mut (_, PikeVM)| {
                let offsets = |span: regex_automata::Span| (span.start as i64, span.end as i64);
                engine
                    .captures_iter(cache, &text)
                    .map(|found| found.iter().map(|span| span.map(offsets)).collect())
                    .collect()
            };
            engines.each_mut().map(|ways| ways.iter_mut().map(search).collect())
        };
        case.texts.iter().map(on_text).collect()
    };
    compare(&cases, cases.iter().map(run).collect());
}
