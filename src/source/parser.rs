//! Running tree-sitter: afresh, or in an editor from the tree of an earlier version.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use tree_sitter::{InputEdit, Language, ParseOptions, ParseState, Parser, Point, Tree};

use super::text::Splice;

/// One version may be parsed by two grammars, with and without a mask.
const MOST_KEPT: usize = 8;
/// A tree takes some tens of times the memory of its text.
const LONGEST_KEPT: usize = 1 << 20;

/// The default keeps nothing.
#[derive(Default)]
pub(crate) struct CodeParser {
    /// The newest last.
    recent: Option<Mutex<VecDeque<Parsed>>>,
}

struct Parsed {
    language: Language,
    bytes: Vec<u8>,
    tree: Tree,
}

impl CodeParser {
    /// One that parses only what differs from a recent text. Around a syntax error, it may recover in
    /// another way than a fresh parse does.
    pub(super) fn incremental() -> Self {
        Self { recent: Some(Mutex::default()) }
    }

    /// `None` if `source` is so unlike the language that the parser got lost in it.
    pub(super) fn parse(&self, source: &[u8], language: &Language) -> Option<Tree> {
        // The grammars do not take a lone CR for a line end.
        let mut bytes = Cow::from(source);
        for at in memchr::memchr_iter(b'\r', source) {
            if source.get(at + 1) != Some(&b'\n') {
                bytes.to_mut()[at] = b'\n';
            }
        }
        let Some(recent) = self.recent.as_ref().filter(|_| bytes.len() <= LONGEST_KEPT) else {
            return run(&bytes, language, None);
        };
        let mut recent = recent.lock().unwrap_or_else(PoisonError::into_inner);
        let others = recent.iter().filter(|other| other.language == *language);
        let spliced = others.map(|other| (other, Splice::between(&other.bytes, &bytes)));
        let nearest = spliced.max_by_key(|(_, splice)| bytes.len() - splice.inserted());
        let edited = nearest.map(|(other, splice)| other.edited(splice, &bytes));
        let tree = run(&bytes, language, edited.as_ref())?;
        if recent.len() == MOST_KEPT {
            recent.pop_front();
        }
        recent.push_back(Parsed {
            language: language.clone(),
            bytes: bytes.into(),
            tree: tree.clone(),
        });
        Some(tree)
    }
}

impl Parsed {
    fn edited(&self, splice: Splice, new: &[u8]) -> Tree {
        let point = |before: &[u8]| Point {
            row: memchr::memchr_iter(b'\n', before).count(),
            column: before.len() - memchr::memrchr(b'\n', before).map_or(0, |at| at + 1),
        };
        let mut tree = self.tree.clone();
        tree.edit(&InputEdit {
            start_byte: splice.start,
            old_end_byte: splice.old_end,
            new_end_byte: splice.new_end,
            start_position: point(&new[..splice.start]),
            old_end_position: point(&self.bytes[..splice.old_end]),
            new_end_position: point(&new[..splice.new_end]),
        });
        tree
    }
}

fn run(bytes: &[u8], language: &Language, earlier: Option<&Tree>) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(language).ok()?;
    // The parser reports every 100 operations, and real code takes a few of those a byte.
    let mut reports_left = 1000 + bytes.len() / 4;
    let mut progress = |_: &ParseState| {
        reports_left = reports_left.saturating_sub(1);
        if reports_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    parser.parse_with_options(&mut |at, _| bytes.get(at..).unwrap_or(&[]), earlier, Some(options))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn valid_code_has_the_tree_of_a_fresh_parse_whatever_came_before() {
        let programs: [(Language, &str); 2] = [
            (
                tree_sitter_javascript::LANGUAGE.into(),
                "function f(é) {\r\n  return `${é / 2}` + /a+/.test('x'); // y\n}\n",
            ),
            (
                tree_sitter_python::LANGUAGE.into(),
                "def f(é):\n    if é:\n        return f'{é}' + \"\"\"x\ny\"\"\"\n    g(1)  # z\n",
            ),
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for (language, program) in programs {
            let (parser, mut valid) = (CodeParser::incremental(), 0);
            let original = Vec::from_iter(program.repeat(3).chars());
            let mut text = original.clone();
            for _ in 0..600 {
                let at = random.usize(..text.len());
                match random.u8(..3) {
                    0 => text.insert(at, original[random.usize(..original.len())]),
                    1 => drop(text.remove(at)),
                    _ => text.clone_from(&original),
                }
                let text = String::from_iter(&text);
                let [again, fresh] = [&parser, &CodeParser::default()]
                    .map(|it| it.parse(text.as_bytes(), &language).unwrap());
                if !fresh.root_node().has_error() {
                    assert_eq!(again.root_node().to_sexp(), fresh.root_node().to_sexp(), "{text}");
                    valid += 1;
                }
            }
            assert!(valid > 200);
        }
    }
}
