//! The time from pattern to minimal DFA, against regex-automata on the same ASCII patterns.
//!
//!     cargo bench --bench minimal_dfa -- FILE.jsonl
//!
//! Rows count if they have no opaque part, and both sides build them within their limits. Our time
//! includes spelling every label.

use std::error::Error;
use std::time::Duration;

use cpu_time::ThreadTime;
use regex_automata::MatchKind;
use regex_automata::dfa::{StartKind, dense};
use regex_automata::util::syntax;
use starheight::{Automaton, AutomatonKind, Config, Dialect};

const SIZE_LIMIT: usize = 1 << 20;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let text = std::fs::read_to_string(path.ok_or("name a JSON Lines file of patterns")?)?;
    let mut config = Config::default();
    // Go's classes are ASCII, as regex-automata's are without Unicode.
    config.dialect = Some(Dialect::Go);
    let mut free = config.clone();
    free.budget = Some(0);
    let whole_matches = dense::Config::new()
        .minimize(true)
        .accelerate(false)
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .dfa_size_limit(Some(SIZE_LIMIT))
        .determinize_size_limit(Some(SIZE_LIMIT));
    let mut builder = dense::Builder::new();
    builder.configure(whole_matches).syntax(syntax::Config::new().unicode(false).utf8(false));

    let mut times: Vec<[Duration; 2]> = Vec::new();
    for line in text.lines() {
        let row: serde_json::Value = serde_json::from_str(line)?;
        let Some(pattern) = row["pattern"].as_str().filter(|pattern| pattern.is_ascii()) else {
            continue;
        };
        if !starheight::analyze(pattern, &free).is_ok_and(|report| report.opaque.is_empty()) {
            continue;
        }
        let ours = timed(|| Automaton::of(pattern, AutomatonKind::Minimal, &config).is_ok());
        let theirs = timed(|| builder.build(pattern).is_ok());
        times.extend(ours.zip(theirs).map(<[Duration; 2]>::from));
    }
    let [ours, theirs] = [0, 1].map(|side| times.iter().map(|pair| pair[side]).sum::<Duration>());
    let mut ratios: Vec<f64> = times.iter().map(|pair| pair[1].div_duration_f64(pair[0])).collect();
    ratios.sort_by(f64::total_cmp);
    println!(
        "{} patterns: starheight {ours:.2?}, regex-automata {theirs:.2?} of CPU time",
        times.len()
    );
    let median = ratios.get(ratios.len() / 2).ok_or("no pattern counted")?;
    println!(
        "{:.1} times as fast in all, {median:.1} times on the median pattern",
        theirs.div_duration_f64(ours)
    );
    Ok(())
}

/// The better of two runs, if they succeed.
fn timed(build: impl Fn() -> bool) -> Option<Duration> {
    let once = || {
        let start = ThreadTime::now();
        build().then(|| start.elapsed())
    };
    Some(once()?.min(once()?))
}
