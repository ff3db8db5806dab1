//! The parser against the real engines: what is accepted, what it matches, and what is in a class.

use std::io::{BufWriter, Seek, Write};
use std::process::{Command, Stdio};

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::util::syntax::Config;
use serde::{Deserialize, Serialize};

use super::{assert_none, edit_all, parsed, random, without_spans};
use crate::syntax::{CharSet, Dialect, Kind, parse, print, property};

#[derive(Serialize)]
struct Query {
    pattern: String,
    flags: &'static str,
    texts: Vec<Vec<u32>>,
}

/// `None` if the pattern is refused; otherwise each text's match, which is empty if there is none.
type Answer = Option<Vec<String>>;

fn ask(dialect: Dialect, queries: &[Query]) -> Vec<Answer> {
    let command: &[_] = match dialect {
        _ if queries.is_empty() => return Vec::new(),
        Dialect::Js => &["node", "js.mjs"],
        Dialect::Python => &["python3", "python.py"],
        Dialect::Pcre => &["python3", "pcre.py"],
        Dialect::Go => &["go", "run", "go.go"],
        _ => return queries.iter().map(ask_rust).collect(),
    };
    let mut input = BufWriter::new(tempfile::tempfile().unwrap());
    for query in queries {
        serde_json::to_writer(&mut input, query).unwrap();
        writeln!(input).unwrap();
    }
    input.rewind().unwrap();
    let output = Command::new(command[0])
        .args(&command[1..])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines/syntax"))
        .stdin(input.into_inner().unwrap())
        .stderr(Stdio::inherit())
        .output()
        .unwrap_or_else(|error| panic!("cannot run {}: {error}", command[0]));
    let answers = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let answers: Vec<Answer> = answers.map(Result::unwrap).collect();
    assert_eq!(answers.len(), queries.len(), "{command:?} stopped early");
    answers
}

fn ask_rust(Query { pattern, flags, texts }: &Query) -> Answer {
    let config = Config::new()
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'))
        .dot_matches_new_line(flags.contains('s'))
        .ignore_whitespace(flags.contains('x'))
        .swap_greed(flags.contains('U'))
        .crlf(flags.contains('R'));
    let tree = regex_automata::util::syntax::parse_with(pattern, &config).ok()?;
    if texts.is_empty() {
        return Some(Vec::new());
    }
    let nfa = regex_automata::nfa::thompson::Compiler::new().build_from_hir(&tree).unwrap();
    let regex = PikeVM::new_from_nfa(nfa).unwrap();
    let (mut cache, mut groups) = (regex.create_cache(), regex.create_captures());
    let search = |text: &Vec<u32>| {
        let text: String = text.iter().map(|&code| char::from_u32(code).unwrap()).collect();
        regex.captures(&mut cache, &text, &mut groups);
        if groups.is_match() {
            format!("{:?}", groups.iter().collect::<Vec<_>>())
        } else {
            String::new()
        }
    };
    Some(texts.iter().map(search).collect())
}

/// The differences that docs/dialects.md lists, and syntax that varies with the engine's version.
fn is_known_to_differ(dialect: Dialect, text: &str) -> bool {
    let is_repeated =
        |mark| text.split(mark).skip(1).any(|rest| rest.starts_with(['*', '+', '?', '{']));
    match dialect {
        Dialect::Go => {
            text.contains("(?<n")
                || ["(?)", "i)", "s)", "m)", "U)", r"\Q\E"].into_iter().any(is_repeated)
        }
        Dialect::Pcre => is_repeated("[[:<:]]"),
        _ => false,
    }
}

/// Random patterns, or the rows in this dialect of the JSON Lines file that `SYNTAX_CORPUS` names.
fn patterns_to_try(dialect: Dialect) -> Vec<Query> {
    #[derive(Deserialize)]
    struct Row {
        pattern: String,
        flags: String,
        dialect: Dialect,
    }
    if let Some(path) = std::env::var_os("SYNTAX_CORPUS") {
        let text = std::fs::read_to_string(path).unwrap();
        let rows = text.lines().map(|line| serde_json::from_str::<Row>(line).unwrap());
        let query =
            |row: Row| Query { pattern: row.pattern, flags: row.flags.leak(), texts: Vec::new() };
        return rows.filter(|row| row.dialect == dialect).map(query).collect();
    }
    let rng = &mut Rng::with_seed(1);
    let query = |_| Query {
        pattern: random::soup(rng, 2),
        flags: random::flags(rng, dialect),
        texts: Vec::new(),
    };
    (0..random::rounds(10_000))
        .map(query)
        .filter(|query| !is_known_to_differ(dialect, &query.pattern))
        .collect()
}

fn accepts_what_the_engine_does(dialect: Dialect) {
    let queries = patterns_to_try(dialect);
    let (mut differences, mut refused) = (Vec::new(), 0);
    for (Query { pattern, flags, .. }, answer) in queries.iter().zip(ask(dialect, &queries)) {
        let error = parse(pattern, Some(dialect), flags).err().map(|error| error.cause());
        refused += usize::from(answer.is_none());
        if error.is_none() != answer.is_some() {
            differences.push(format!("{pattern:?} {flags}: {error:?}"));
        }
    }
    let (total, agreed) = (queries.len(), queries.len() - differences.len());
    println!(
        "{dialect}: agreed on {agreed} of {total} patterns, of which the engine refuses {refused}"
    );
    // Real patterns are not filtered for known differences, so a few in a thousand may differ.
    if std::env::var_os("SYNTAX_CORPUS").is_some() && agreed * 1000 >= total * 995 {
        differences.iter().for_each(|difference| println!("{difference}"));
    } else {
        assert_none(differences);
    }
}

/// Prints each tree afresh, from what its nodes mean, and has the engine compare that with the original.
fn reads_what_the_engine_does(dialect: Dialect) {
    let rng = &mut Rng::with_seed(2);
    let mut queries = Vec::new();
    for _ in 0..random::rounds(if dialect == Dialect::Rust { 300 } else { 2000 }) {
        let (pattern, flags) = random::pattern(rng, dialect);
        let mut root = without_spans(&pattern);
        edit_all(&mut root, &mut |node| {
            if matches!(node.kind, Kind::Class(_)) {
                node.kind = Kind::Set(pattern.characters(node));
            }
        });
        if let Some(printed) =
            print(&pattern, &root).filter(|_| !is_known_to_differ(dialect, &pattern.text))
        {
            let texts: Vec<_> = (0..12).map(|_| random::text(rng, &pattern)).collect();
            queries.extend([pattern.text, printed].map(|pattern| Query {
                pattern,
                flags,
                texts: texts.clone(),
            }));
        }
    }
    let answers = ask(dialect, &queries);
    let matched = answers.iter().flatten().flatten().filter(|found| !found.is_empty()).count();
    assert!(matched > 2 * queries.len(), "too few texts match for the test to mean much");
    let pairs =
        queries.chunks(2).zip(answers.chunks(2)).filter(|(_, answers)| answers[0] != answers[1]);
    let describe = |(pair, answers): (&[Query], &[Answer])| {
        let index =
            answers[0].iter().flatten().zip(answers[1].iter().flatten()).position(|(a, b)| a != b);
        let text = index.map(|index| &pair[0].texts[index]);
        format!("{:?} {} as {:?} on {text:X?}", pair[0].pattern, pair[0].flags, pair[1].pattern)
    };
    assert_none(pairs.map(describe).collect());
}

/// Characters old enough for every engine to know, less those whose properties have since changed.
fn settled_characters() -> CharSet {
    let changed = r"\u{B7}\u{2FF0}-\u{2FFB}\u{295}\u{10FC}\u{1734}\u{1171E}\u{16FE2}\u{16FE3}\u{19B}\u{264}\u{390}\u{3B0}\u{1FD3}\u{1FE3}\u{FB05}\u{FB06}";
    property::rust_class(&format!(r"[\p{{Age=13.0}}--[{changed}]]")).unwrap()
}

fn classes_hold_what_the_engines_do(dialect: Dialect, flag_sets: &[&'static str]) {
    const CLASSES: &str = r". \w \W \d \D \s \S \h \v \N k s i İ ß ǅ σ µ [a-z] [^k] [^\W] [^\W\d] [\Wk] [À-ž] [^\x00-\x7f]
        \pL \p{Lu} \P{Ll} [^\P{Ll}] \p{Lt} \p{Nd} \p{P} \p{Z} \p{sc=Greek} \p{Han} \p{Xwd} \p{Xsp} \p{L&} \p{ASCII}
        [[:alpha:]] [[:upper:]] [[:^lower:]] [[:punct:]] [[:space:]] [[:word:]] [[:graph:]] [[:print:]] [[:blank:]]
        [[:cntrl:]] [[:alnum:]] [[:xdigit:]] [[:^ascii:]] [\w&&[^a-f]] [\w--\d] [\w--k] [[^k]] (?-u:\w) (?-u:k) (?-u:[a-z])";
    let rng = &mut Rng::with_seed(3);
    let mut sample: Vec<u32> =
        (0..0x250).chain(0x2000..0x2070).chain((0..600).map(|_| rng.u32(..0x11000))).collect();
    sample.extend([
        0x345, 0x3A3, 0x3BC, 0x3C2, 0x3C3, 0x1680, 0x180E, 0x1E9E, 0x212A, 0x212B, 0x3000, 0xFEFF,
        0x1F600,
    ]);
    let settled = settled_characters();
    sample.retain(|&code| settled.contains(code));
    let (mut queries, mut expected) = (Vec::new(), Vec::new());
    let mut expect = |class: &str, flags, sample: &[u32]| {
        let Ok(pattern) = parse(class, Some(dialect), flags) else { return };
        let leaf = if let Kind::Group(_, body) = &pattern.root.kind { body } else { &pattern.root };
        if matches!(leaf.kind, Kind::Class(_) | Kind::Literal(_)) {
            let universe = pattern.universe();
            let texts = sample
                .iter()
                .filter(|&&code| universe.contains(code))
                .map(|&code| vec![code])
                .collect();
            queries.push(Query { pattern: class.to_owned(), flags, texts });
            expected.push(pattern.characters(leaf));
        }
    };
    for &flags in flag_sets {
        CLASSES.split_ascii_whitespace().for_each(|class| expect(class, flags, &sample));
        // Each character with a case, against all that any engine might pair it with.
        let widest = parsed(Dialect::Python, "i", "");
        let cased = property::rust_class(r"\p{CWCM}").unwrap().intersection(&settled);
        for code in cased
            .ranges()
            .iter()
            .flat_map(|range| range.0..=range.1)
            .filter(|_| flags.contains('i'))
        {
            let partners = widest.fold(code, widest.flags).intersection(&settled);
            let partners: Vec<_> =
                partners.ranges().iter().flat_map(|range| range.0..=range.1).collect();
            expect(&char::from_u32(code).unwrap().to_string(), flags, &partners);
        }
    }
    let mut faults = Vec::new();
    for ((query, set), answer) in queries.iter().zip(expected).zip(ask(dialect, &queries)) {
        let answer = answer.unwrap_or_else(|| panic!("{} is refused", query.pattern));
        let wrong = query
            .texts
            .iter()
            .zip(answer)
            .filter(|(text, found)| set.contains(text[0]) == found.is_empty());
        let wrong: Vec<_> = wrong.map(|(text, _)| text[0]).take(8).collect();
        if !wrong.is_empty() {
            faults.push(format!("{} {} on {wrong:X?}", query.pattern, query.flags));
        }
    }
    assert_none(faults);
}

macro_rules! engine_tests {
    ($($(#[$needs:meta])? $name:ident: $dialect:ident, $flag_sets:expr;)*) => {$(
        mod $name {
            use super::*;

            #[test]
            $(#[$needs])?
            fn accepts_the_same_patterns() {
                accepts_what_the_engine_does(Dialect::$dialect);
            }

            #[test]
            $(#[$needs])?
            fn finds_the_same_matches() {
                reads_what_the_engine_does(Dialect::$dialect);
            }

            #[test]
            $(#[$needs])?
            fn has_the_same_classes() {
                classes_hold_what_the_engines_do(Dialect::$dialect, &$flag_sets);
            }
        }
    )*};
}

engine_tests! {
    rust: Rust, ["", "i", "s", "R"];
    #[ignore = "needs Node 20"]
    js: Js, ["", "i", "s", "u", "iu", "v", "iv"];
    #[ignore = "needs Python 3.11"]
    python: Python, ["", "i", "s", "a", "ai"];
    #[ignore = "needs Python and pcre2test 10.42"]
    pcre: Pcre, ["", "i", "s", "u", "iu"];
    #[ignore = "needs Go"]
    go: Go, ["", "i", "s"];
}
