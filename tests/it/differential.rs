//! Runs each pattern, its rewrites and its repairs in a real engine, and compares all that they claim to keep.
//!
//! `REWRITE_CORPUS` names a JSON Lines file to use in place of corpus/, and `REWRITE_ROUNDS` sets
//! the number of random patterns.

use fastrand::Rng;
use serde_json::{Value, json};
use starheight::{Config, Dialect, Keeps, analyze};

use crate::engines::{Answer, Match, Query, Release, ask};
use crate::patterns::{config, themes};
use crate::random::Generator;
use crate::samples::{Text, samples};
use crate::support::run_with_input;

struct Case {
    pattern: String,
    rewrite: String,
    flags: String,
    /// Every release is said to read the pattern alike.
    is_portable: bool,
    keeps: Keeps,
    texts: Vec<Text>,
    /// For a repair of exponential time, the slow text of the original.
    slow_text: Option<Text>,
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
    let flag_sets: &[_] = match dialect {
        Dialect::Rust | Dialect::Python => &["", "", "", "b"],
        Dialect::Php => &["", "u"],
        Dialect::Js => &["", "", "", "v"],
        _ => &[""],
    };
    let flags = flag_sets.iter().cycle().take(rounds);
    patterns.extend(flags.map(|flags| (generator.pattern(), config(dialect, flags))));

    let mut rng = Rng::with_seed(12);
    let mut cases = repairs(dialect, &patterns, &mut rng);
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
                is_portable: report.release_differences.is_empty(),
                keeps,
                texts,
                slow_text: None,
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

/// The rewrites for speed. The engines of Rust and Go have no use for them.
fn repairs(dialect: Dialect, patterns: &[(String, Config)], rng: &mut Rng) -> Vec<Case> {
    let row = |(pattern, config): &(String, Config)| {
        format!("{}\n", json!({"pattern": pattern, "flags": config.flags}))
    };
    let input: String = patterns.iter().map(row).collect();
    let mut cases: Vec<Case> = Vec::new();
    for keep in ["language", "captures"]
        .into_iter()
        .filter(|_| !matches!(dialect, Dialect::Rust | Dialect::Go))
    {
        let options = ["--goal", "speed", "--backtracking", "--format", "jsonl", "--keep", keep];
        let run = run_with_input(
            &[&["corpus", "-", "--dialect", dialect.name()], &options[..]].concat(),
            &*input,
        );
        assert_eq!((run.status, run.stderr.as_str()), (0, ""));
        for (line, (pattern, config)) in run.stdout.split('\n').zip(patterns) {
            let row: Value = serde_json::from_str(line).unwrap();
            let Some(rewrite) = row["rewrite"].as_str() else { continue };
            let part = |name| row["backtracking"][name].as_str().unwrap_or_default();
            // The drivers give up early, even on a polynomial of high degree.
            let pumps = if row["repair"]["growth"] == "linear" { 200 } else { 12 };
            let slow = [part("prefix"), &part("pump").repeat(pumps), part("suffix")].concat();
            let is_cured = part("growth") == "exponential";
            cases.push(Case {
                texts: samples([pattern, rewrite], config, 180, rng),
                pattern: pattern.clone(),
                rewrite: rewrite.to_owned(),
                flags: config.flags.clone(),
                is_portable: row["release_differences"] == json!([]),
                keeps: serde_json::from_value(row["rewrite_keeps"].clone()).unwrap(),
                slow_text: (is_cured && slow.is_ascii())
                    .then(|| slow.chars().map(u32::from).collect()),
            });
        }
    }
    cases
}

fn kept(mut seen: [Vec<Match>; 2], keeps: Keeps) -> [Vec<Match>; 2] {
    for matches in &mut seen {
        match keeps {
            Keeps::Language => *matches = vec![Vec::new(); matches.len().min(1)],
            Keeps::Matches => matches.iter_mut().for_each(|groups| groups.truncate(1)),
            _ => {}
        }
    }
    seen
}

fn compare_in(dialect: Dialect, releases: &[Release], rounds: usize) {
    let cases = cases(dialect, rounds);
    let queries = |case: &Case| {
        [&case.pattern, &case.rewrite].map(|pattern| Query {
            pattern: pattern.clone(),
            flags: case.flags.clone(),
            finds_all: true,
            is_bytes: case.flags.contains('b')
                || (dialect == Dialect::Php && !case.flags.contains('u')),
            texts: case.texts.clone(),
        })
    };
    let on_slow_text = |case: &Case| {
        let [_, repair] = queries(case);
        Some(Query { finds_all: false, texts: vec![case.slow_text.clone()?], ..repair })
    };
    let slow: Vec<_> = cases.iter().filter_map(on_slow_text).collect();
    let answers = slow.iter().zip(ask(dialect.name(), Release::Current, &slow));
    let is_stuck =
        |(_, answer): &(_, Answer)| answer.as_ref().is_none_or(|found| found[0].is_none());
    let stuck: Vec<_> = answers.filter(is_stuck).map(|(query, _)| &query.pattern).collect();
    println!(
        "{dialect}: {} repairs were run on a slow text, and {} got stuck",
        slow.len(),
        stuck.len()
    );
    let queries: Vec<_> = cases.iter().flat_map(queries).collect();
    for &release in releases {
        let (mut differences, mut texts, mut matched) = (Vec::new(), 0, 0);
        for (case, answers) in cases.iter().zip(ask(dialect.name(), release, &queries).chunks(2)) {
            let Case { pattern, rewrite, keeps, flags, .. } = case;
            let (ours, theirs) = match answers {
                [Some(_), None] => {
                    differences.push(format!("{pattern}  ->  {rewrite}  is refused"));
                    continue;
                }
                [None, _] if release == Release::Oldest => continue,
                _ if release == Release::Oldest && !case.is_portable => continue,
                _ => (answers[0].as_ref().expect(pattern), answers[1].as_ref().unwrap()),
            };
            // An engine may give up on a text, for either pattern.
            for (text, (ours, theirs)) in case.texts.iter().zip(ours.iter().zip(theirs)) {
                let (Some(ours), Some(theirs)) = (ours, theirs) else { continue };
                (texts, matched) = (texts + 1, matched + usize::from(!ours[0].is_empty()));
                let [ours, theirs] = [ours, theirs].map(|seen| kept(seen.clone(), *keeps));
                if ours != theirs {
                    let text: String = text
                        .iter()
                        .map(|&point| char::from_u32(point).unwrap_or('\u{FFFD}'))
                        .collect();
                    differences.push(format!(
                        "/{pattern}/{flags}  ->  {rewrite}  claims {keeps:?}; on {text:?}:\n  {ours:?}\n  {theirs:?}"
                    ));
                    break;
                }
            }
        }
        println!(
            "{dialect}, {release:?}: {} rewrites, {texts} texts, {matched} with a match",
            cases.len()
        );
        differences.sort_by_key(String::len);
        assert!(
            differences.is_empty(),
            "{release:?}: {} differences:\n{}",
            differences.len(),
            differences.join("\n")
        );
        assert!(4 * matched >= texts && texts >= 20 * cases.len(), "too little was compared");
    }
    assert!(stuck.is_empty(), "the engine gave up on {stuck:#?}");
}

const BOTH: &[Release] = &[Release::Current, Release::Oldest];

#[test]
#[ignore = "needs Node"]
fn rewrites_keep_their_claims_in_node() {
    compare_in(Dialect::Js, BOTH, 600);
}

#[test]
#[ignore = "needs Python"]
fn rewrites_keep_their_claims_in_python() {
    compare_in(Dialect::Python, BOTH, 600);
}

#[test]
#[ignore = "needs Python and PCRE2"]
fn rewrites_keep_their_claims_in_pcre2() {
    compare_in(Dialect::Pcre, BOTH, 600);
}

#[test]
#[ignore = "needs Go"]
fn rewrites_keep_their_claims_in_go() {
    compare_in(Dialect::Go, BOTH, 600);
}

#[test]
#[ignore = "needs Java"]
fn rewrites_keep_their_claims_in_java() {
    compare_in(Dialect::Java, BOTH, 600);
}

#[test]
#[ignore = "needs PHP"]
fn rewrites_keep_their_claims_in_php() {
    compare_in(Dialect::Php, &[Release::Current], 600);
}

#[test]
fn rewrites_keep_their_claims_in_regex_automata() {
    compare_in(Dialect::Rust, &[Release::Current], 150);
}
