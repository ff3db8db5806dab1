//! What the targets in fuzz/ check. It is not part of the library's interface.
//!
//! A target that takes a pattern reads its dialect and flags from the first three bytes.

use std::path::Path;
use std::sync::LazyLock;

use clap::ValueEnum;

use crate::budget::Budget;
use crate::corpus::snapshot::{Snapshot, SnapshotBlock};
use crate::corpus::{CorpusRow, Reader};
use crate::expr::Translator;
use crate::graph_formats::{Format, NamedGraph};
use crate::lint::{Overrides, baseline};
use crate::syntax::{self, Dialect, Node, Span};
use crate::{
    Automaton, Comparison, Config, Error, LintConfig, analyze, compare, fix_source, lint_source,
};

fn read(data: &[u8]) -> Option<(&str, Config)> {
    let [dialect, first_flag, second_flag, text @ ..] = data else { return None };
    let dialect = Dialect::ALL[usize::from(*dialect) % Dialect::ALL.len()];
    let letters = dialect.spec().flags.given;
    // Half of the numbers choose no letter.
    let letter = |number: &u8| letters.get(usize::from(*number) % (2 * letters.len() + 1));
    let flags = [first_flag, second_flag].into_iter().filter_map(letter).map(|given| given.0);
    let config = Config {
        dialect: Some(dialect),
        flags: flags.collect(),
        budget: Some(200_000),
        ..Config::default()
    };
    Some((str::from_utf8(text).ok()?, config))
}

/// An error points into the text, and a tree printed without its text means the same.
pub fn parse(data: &[u8]) {
    fn forget_text(node: &mut Node) {
        if node.children().next().is_some() {
            node.span = Span::default();
        }
        node.children_mut().for_each(forget_text);
    }
    let Some((text, config)) = read(data) else { return };
    let pattern = match syntax::parse(text, config.dialect, &config.flags) {
        Ok(pattern) => pattern,
        Err(error) => return assert!(text.get(error.span()).is_some()),
    };
    let mut root = pattern.root.clone();
    forget_text(&mut root);
    let Some(printed) = syntax::print(&pattern, &root) else { return };
    let reread = syntax::reparse(&pattern, &printed).expect("printed text parses");
    if let Ok(mut translator) = Translator::new(&[&pattern], &Budget::steps(200_000)) {
        let meanings = [&pattern, &reread].map(|side| translator.expr(side, &side.root));
        assert_eq!(meanings[0], meanings[1], "{text} printed as {printed}");
    }
}

/// The bounds are in order, and a rewrite has the upper height and the same language.
pub fn rewrite(data: &[u8]) {
    let Some((text, config)) = read(data) else { return };
    let config = Config { explains: true, backtracking: true, ..config };
    let Ok(report) = analyze(text, &config) else { return };
    assert!(report.lower <= report.upper && report.upper <= report.written_height, "{report:?}");
    let Some(rewrite) = &report.rewrite else { return };
    let again = analyze(rewrite, &config).expect("a rewrite parses");
    assert_eq!(again.written_height, report.upper, "{report:?}");
    match compare(text, rewrite, &config) {
        Ok(Comparison::Different { witness, .. }) => {
            panic!("{report:?} differs on {witness:?}")
        }
        Err(error) => assert_eq!(error, Error::TooLarge),
        Ok(_) => {}
    }
}

/// Every reader takes or refuses any bytes, and what is stored reads back the same.
pub fn files(data: &[u8]) {
    let Ok((text, _)) = crate::files::decode(data) else { return };
    let config = Config { budget: Some(20_000), ..Config::default() };
    for format in Format::value_variants().iter().copied().map(Some).chain([None]) {
        let _ = NamedGraph::read(&text, format);
    }
    if let Ok(automaton) = Automaton::from_json(&text) {
        assert_eq!(Automaton::from_json(&automaton.to_json()).as_ref(), Ok(&automaton));
        let _ = automaton.analyze(&config);
    }
    // A file that was read is only ever compared. What is written comes from the patterns.
    let (earlier, mut snapshot) = (Snapshot::parse(&text).unwrap_or_default(), Snapshot::default());
    for name in ["list", "list.txt", "list.csv", "list.json"] {
        let records = Reader::of_text(Path::new(name), &text, data.len() % 2 == 1)
            .into_iter()
            .flatten()
            .flatten();
        for row in records.take(4).map(|record| CorpusRow::analyze(record, &config)) {
            assert!(
                row.result
                    .as_ref()
                    .err()
                    .is_none_or(|refusal| refusal.reason.cause() != "internal_error")
            );
            SnapshotBlock::of(row).into_iter().for_each(|block| snapshot.add(block));
        }
    }
    assert_eq!(earlier.differences(&snapshot).is_empty(), earlier == snapshot);
    let stored = snapshot.text();
    assert_eq!(Snapshot::parse(&stored).expect("a snapshot reads back").text(), stored);
}

/// The first byte chooses the language. Findings lie in the text, and a second fix changes nothing.
pub fn source(data: &[u8]) {
    const EXTENSIONS: [&str; 14] = [
        "js", "ts", "tsx", "py", "rs", "go", "java", "php", "html", "vue", "svelte", "json",
        "yaml", "regex",
    ];
    static CONFIG: LazyLock<LintConfig> =
        LazyLock::new(|| LintConfig::from_toml("budget = 100_000").expect("the config is valid"));
    let [kind, text @ ..] = data else { return };
    let name = format!("a.schema.{}", EXTENSIONS[usize::from(*kind) % EXTENSIONS.len()]);
    let text = String::from_utf8_lossy(text);
    let findings = lint_source(&name, &text, &CONFIG);
    assert!(findings.iter().all(|finding| text.get(finding.range.clone()).is_some()));
    if findings.iter().any(|finding| finding.has_safe_fix) {
        let fixed = fix_source(&name, &text, &CONFIG);
        assert_eq!(fix_source(&name, &fixed, &CONFIG), fixed);
    }
}

/// A config and a baseline are taken or refused, and a baseline reads back the same.
pub fn settings(data: &[u8]) {
    let Ok((text, _)) = crate::files::decode(data) else { return };
    let _ = LintConfig::from_toml(&text);
    if let Ok(entries) = baseline::file::parse(&text) {
        assert_eq!(baseline::file::parse(&baseline::file::text(&entries)), Ok(entries));
    }
}

/// The server takes any bytes, and any messages, one a line. After those it still answers.
pub fn lsp(data: &[u8]) {
    let framed =
        |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    let start = framed(br#"{"id": 0, "method": "initialize"}"#);
    let analysis = Config { budget: Some(20_000), ..Config::default() };
    let overrides = Overrides { no_config: true, analysis, ..Overrides::default() };
    let [is_raw, data @ ..] = data else { return };
    let (is_raw, mut output) = (is_raw % 4 == 0, Vec::new());
    let lines =
        data.split(|&byte| byte == b'\n').chain([&br#"{"id": "last", "method": "shutdown"}"#[..]]);
    let input = if is_raw { data.to_vec() } else { lines.flat_map(framed).collect() };
    crate::lsp::serve(&[start, input].concat()[..], &mut output, overrides).expect("threads start");
    let output = String::from_utf8(output).expect("the output is UTF-8");
    let may_exit = String::from_utf8_lossy(data).contains("exit") || data.contains(&b'\\');
    assert!(is_raw || may_exit || output.contains(r#""id":"last""#));
}
