//! What the targets in fuzz/ check. It is not part of the library's interface.
//!
//! A target that takes a pattern reads its dialect and flags from the first byte.

use crate::budget::Budget;
use crate::expr::Translator;
use crate::syntax::{self, Dialect, Node, Span};
use crate::{Comparison, Config, Error, analyze, compare};

const READINGS: [(Dialect, &str); 16] = [
    (Dialect::Js, ""),
    (Dialect::Js, "i"),
    (Dialect::Js, "u"),
    (Dialect::Js, "vm"),
    (Dialect::Python, ""),
    (Dialect::Python, "x"),
    (Dialect::Python, "ai"),
    (Dialect::Pcre, ""),
    (Dialect::Pcre, "xs"),
    (Dialect::Pcre, "iuJ"),
    (Dialect::Go, ""),
    (Dialect::Go, "iU"),
    (Dialect::Rust, ""),
    (Dialect::Rust, "x"),
    (Dialect::Textbook, ""),
    (Dialect::Pcre, "n"),
];

fn read(data: &[u8]) -> Option<(&str, Config)> {
    let (&first, text) = data.split_first()?;
    let (dialect, flags) = READINGS[usize::from(first) % READINGS.len()];
    let config = Config {
        dialect: Some(dialect),
        flags: flags.to_owned(),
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
    // Other opaque parts may count as other letters once their bodies or numbers have changed.
    match compare(text, rewrite, &config) {
        Ok(Comparison::Different { has_opaque: false, witness, .. }) => {
            panic!("{report:?} differs on {witness:?}")
        }
        Err(error) => assert_eq!(error, Error::TooLarge),
        Ok(_) => {}
    }
}
