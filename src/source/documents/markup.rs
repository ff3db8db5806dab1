//! The regexes of a page or a component: those of its scripts, and the `pattern` of each `<input>`.
//!
//! The scripts are read as one file, in which all the markup is blank, so every place stays the same.

use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};

use crate::backtracking::Call;
use crate::source::languages::{of_script, script_dialect};
use crate::source::literal::{Literal, QuotedText, Quoting};
use crate::source::scan::{Surroundings, scan_code};
use crate::source::site::{FileScan, Site, Unresolved};
use crate::source::usage::{Facts, Usage};

/// What starts a hole in the templates of servers.
const TEMPLATE_MARKS: [&str; 4] = ["{{", "{%", "<%", "<?"];
/// A script that does not parse is reported only if it has one of these.
const REGEX_WORDS: [&str; 8] =
    ["RegExp", ".test(", ".exec(", ".match", ".replace", ".split(/", "= /", ": /"];

#[derive(Default)]
struct Page {
    scripts: Vec<Range<usize>>,
    is_typed: bool,
    /// The value of each `pattern`. It has no text if code gives it.
    patterns: Vec<(Range<usize>, Option<String>)>,
    comments: Vec<Range<usize>>,
}

struct Attribute {
    name: String,
    value: String,
    range: Range<usize>,
}

pub(super) fn scan(text: &str, has_braced_holes: bool, around: Surroundings) -> FileScan {
    let page = Page::read(text);
    let mut code = vec![b' '; text.len()];
    for script in &page.scripts {
        code[script.clone()].copy_from_slice(text[script.clone()].as_bytes());
        code.iter_mut().skip(script.end).zip(b"\n;").for_each(|(blank, byte)| *blank = *byte);
    }
    let code = String::from_utf8(code).unwrap_or_default();
    let mut scan = scan_code(&code, of_script(page.is_typed), around, true);
    let may_have_regex = |at: usize| {
        page.scripts
            .iter()
            .filter(|script| script.end >= at)
            .any(|script| REGEX_WORDS.iter().any(|it| text[script.clone()].contains(it)))
    };
    scan.gaps.retain(|gap| may_have_regex(gap.0));
    // The markup can use the names of a script.
    if text.matches(".source").count() > code.matches(".source").count() {
        scan.sites.iter_mut().for_each(|site| site.usage = site.usage.with(Facts::READS_TEXT));
    }
    scan.comments.extend(page.comments);
    for (range, value) in page.patterns {
        match value.filter(|value| !(has_braced_holes && value.contains('{'))) {
            Some(value) => scan.sites.push(attribute_site(text, range, value)),
            None => scan.unresolved.push(Unresolved {
                range,
                reason: "the component fills it in at run time".to_owned(),
            }),
        }
    }
    let is_templated =
        |site: &mut Site| TEMPLATE_MARKS.iter().any(|mark| is_hole(&site.literal.text, mark));
    let templated = scan.sites.extract_if(.., is_templated);
    let templated: Vec<_> = templated
        .map(|site| Unresolved {
            range: site.literal.range,
            reason: "a template fills it in".to_owned(),
        })
        .collect();
    scan.unresolved.extend(templated);
    scan.sorted()
}

/// Whether `pattern` has `mark` as a template would, with a name after it.
fn is_hole(pattern: &str, mark: &str) -> bool {
    pattern
        .split(mark)
        .skip(1)
        .any(|after| after.trim_start_matches(['=', '-', ' ']).starts_with(char::is_alphabetic))
}

/// A browser matches the whole value, with the `v` flag.
fn attribute_site(source: &str, content: Range<usize>, value: String) -> Site {
    let quote = source[..content.start].chars().next_back().filter(|it| matches!(it, '"' | '\''));
    let range = if quote.is_some() {
        content.start - 1..source.len().min(content.end + 1)
    } else {
        content.clone()
    };
    let read = quote.and_then(|quote| {
        Literal::read(
            source,
            range.clone(),
            QuotedText { content, quoting: Quoting::attribute(quote) },
        )
    });
    let literal = read.filter(|it| it.text == value).unwrap_or(Literal::unspelled(value, range));
    Site::new(literal, "v".to_owned(), Some(script_dialect()), Usage::NONE.of(Call::FullMatch))
}

impl Page {
    fn read(text: &str) -> Self {
        let (mut page, mut tag, mut attributes, mut script) =
            (Self::default(), String::new(), Vec::<Attribute>::new(), None);
        let mut emitter =
            CallbackEmitter::new(|event: CallbackEvent, span: Span<usize>| -> Option<()> {
                let string = |bytes| String::from_utf8_lossy(bytes).into_owned();
                let range =
                    Some(span.start..span.end).filter(|it| text.get(it.clone()).is_some())?;
                match event {
                    CallbackEvent::OpenStartTag { name } => {
                        (tag, attributes) = (string(name), Vec::new())
                    }
                    CallbackEvent::AttributeName { name } => attributes.push(Attribute {
                        name: string(name),
                        value: String::new(),
                        range,
                    }),
                    CallbackEvent::AttributeValue { value } => {
                        let last = attributes.last_mut()?;
                        (last.value, last.range) = (string(value), range);
                    }
                    CallbackEvent::CloseStartTag { .. } => {
                        script = page.enter(&tag, &attributes).then_some(range.end)
                    }
                    CallbackEvent::EndTag { .. } => {
                        page.scripts.extend(script.take().map(|start| start..range.start))
                    }
                    CallbackEvent::Comment { .. } => page.comments.push(range),
                    _ => {}
                }
                None
            });
        emitter.naively_switch_states(true);
        Tokenizer::new_with_emitter(text, emitter).for_each(drop);
        page.scripts.extend(script.map(|start| start..text.len()));
        page.scripts.retain(|script| text.get(script.clone()).is_some());
        page
    }

    /// Takes in a start tag, and returns whether a script follows.
    fn enter(&mut self, tag: &str, attributes: &[Attribute]) -> bool {
        let value = |name: &str| {
            attributes
                .iter()
                .find(|it| it.name == name)
                .map(|it| it.value.trim().to_ascii_lowercase())
        };
        for Attribute { name, value, range } in
            attributes.iter().filter(|it| tag == "input" && !it.value.is_empty())
        {
            match name.as_str() {
                "pattern" => self.patterns.push((range.clone(), Some(value.clone()))),
                ":pattern" | "v-bind:pattern" | "[pattern]" => {
                    self.patterns.push((range.clone(), None))
                }
                _ => {}
            }
        }
        let (kind, language) =
            (value("type").unwrap_or_default(), value("lang").unwrap_or_default());
        let is_script = tag == "script"
            && (matches!(kind.as_str(), "" | "module")
                || ["javascript", "ecmascript", "typescript", "babel", "jsx"]
                    .iter()
                    .any(|it| kind.contains(it)))
            && matches!(
                language.as_str(),
                "" | "js" | "jsx" | "javascript" | "ts" | "tsx" | "typescript"
            );
        self.is_typed |= is_script && (language.starts_with('t') || kind.contains("typescript"));
        is_script
    }
}
