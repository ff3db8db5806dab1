//! Runs patterns in real engines. README.md describes the drivers.
//!
//! `STARHEIGHT_ENGINES` names the folder that `.ci/engines` fills, with one prefix for each release.
//! Without it, the current releases are taken from the path.

// The library's tests and the integration tests each use a part of this.
#![allow(dead_code)]

use std::io::{BufWriter, Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::syntax;

/// Which of the supported releases of an engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    Current,
    Oldest,
}

#[derive(Clone, Debug, Default)]
pub struct Query {
    pub pattern: String,
    pub flags: String,
    /// Every match and the match of the whole text are wanted, and not only the first.
    pub finds_all: bool,
    pub is_bytes: bool,
    pub texts: Vec<Vec<u32>>,
}

/// The span of each group, the whole match first.
pub type Match = Vec<Option<(usize, usize)>>;
/// The matches of a search and of the whole text. `None` if the engine gave up.
pub type Found = Option<[Vec<Match>; 2]>;
/// One result for each text. `None` if the pattern is refused.
pub type Answer = Option<Vec<Found>>;

/// The file `name` of the prefix that holds a release of `engine`, if there are prefixes.
fn installed(engine: &str, release: Release, name: &str) -> Option<PathBuf> {
    let Some(folder) = std::env::var_os("STARHEIGHT_ENGINES") else {
        assert_eq!(release, Release::Current, "older releases need STARHEIGHT_ENGINES");
        return None;
    };
    let suffix = if release == Release::Oldest { "-old" } else { "" };
    Some(PathBuf::from(folder).join(format!("{engine}{suffix}")).join(name))
}

/// The program `name` of a release of `engine`.
pub fn program(engine: &str, release: Release, name: &str) -> PathBuf {
    installed(engine, release, &format!("bin/{name}")).unwrap_or(name.into())
}

fn driver(dialect: &str, release: Release) -> Command {
    let (engine, name, arguments): (_, _, &[_]) = match dialect {
        "js" => ("node", "node", &["js.mjs"]),
        "python" => ("python", "python3", &["python.py"]),
        "pcre" => ("python", "python3", &["pcre.py"]),
        "go" => ("go", "go", &["run", "go.go"]),
        "java" => ("java", "java", &["-Xss64m", "Search.java"]),
        "php" => ("php", "php", &["php.php"]),
        _ => panic!("{dialect} has no engine"),
    };
    let mut command = Command::new(program(engine, release, name));
    command.args(arguments).env("CGO_ENABLED", "0").env_remove("GOROOT");
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engines/search"));
    if dialect == "pcre" {
        let library = "libpcre2-8.so.0";
        command
            .arg(installed("pcre", release, &format!("lib/{library}")).unwrap_or(library.into()));
    }
    command
}

pub fn ask(dialect: &str, release: Release, queries: &[Query]) -> Vec<Answer> {
    if dialect == "rust" || queries.is_empty() {
        return queries.iter().map(ask_rust).collect();
    }
    let mut input = BufWriter::new(tempfile::tempfile().unwrap());
    for query in queries {
        let codes = |text: &str| text.chars().map(u32::from).collect::<Vec<_>>();
        let switches = vec![query.finds_all.into(), query.is_bytes.into()];
        let head = [codes(&query.pattern), codes(&query.flags), switches];
        let row: Vec<_> = head.iter().chain(&query.texts).collect();
        serde_json::to_writer(&mut input, &row).unwrap();
        writeln!(input).unwrap();
    }
    input.rewind().unwrap();
    let mut command = driver(dialect, release);
    let output = command.stdin(input.into_inner().unwrap()).stderr(Stdio::inherit()).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let answers = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let answers: Vec<Answer> = answers.map(Result::unwrap).collect();
    assert_eq!(answers.len(), queries.len(), "stopped at {:?}", queries.get(answers.len()));
    answers
}

/// `regex-automata` is the engine of the `regex` crate, and of `regex::bytes` without `utf8`.
fn ask_rust(Query { pattern, flags, finds_all, is_bytes, texts }: &Query) -> Answer {
    let config = syntax::Config::new()
        .utf8(false)
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'))
        .dot_matches_new_line(flags.contains('s'))
        .ignore_whitespace(flags.contains('x'))
        .swap_greed(flags.contains('U'))
        .crlf(flags.contains('R'));
    let tree = syntax::parse_with(pattern, &config).ok()?;
    if texts.is_empty() {
        return Some(Vec::new());
    }
    let [start, end] = [regex_syntax::hir::Look::Start, regex_syntax::hir::Look::End];
    let anchor = regex_syntax::hir::Hir::look;
    let whole = regex_syntax::hir::Hir::concat(vec![anchor(start), tree.clone(), anchor(end)]);
    let mut engines = [Some(tree), finds_all.then_some(whole)].map(|tree| {
        let mut compiler = thompson::Compiler::new();
        let nfa =
            compiler.configure(thompson::Config::new().utf8(!is_bytes)).build_from_hir(&tree?);
        let engine = PikeVM::new_from_nfa(nfa.unwrap()).unwrap();
        Some((engine.create_cache(), engine))
    });
    let search = |text: &Vec<u32>| {
        let (mut bytes, mut starts) = (Vec::new(), vec![0]);
        for &code in text {
            match char::from_u32(code)? {
                _ if *is_bytes => bytes.push(code as u8),
                character => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            }
            starts.push(bytes.len());
        }
        let place = |offset| starts.partition_point(|&start| start < offset);
        let span = |span: regex_automata::Span| (place(span.start), place(span.end));
        Some(engines.each_mut().map(|engine| {
            let Some((cache, engine)) = engine else { return Vec::new() };
            let found =
                engine.captures_iter(cache, &bytes).take(if *finds_all { usize::MAX } else { 1 });
            found.map(|groups| groups.iter().map(|group| group.map(span)).collect()).collect()
        }))
    };
    Some(texts.iter().map(search).collect())
}
