//! Printing the nodes that have no children, and changes of flags.

use super::{Place, Printer};
use crate::syntax::members::Mode;
use crate::syntax::perl::verb::SETTINGS;
use crate::syntax::{
    Assertion, CharSet, Class, Dialect, Flags, Kind, Node, Reference, Span, Special, spell_set,
};

/// The most characters that a set is written out as, in textbook notation.
const LISTED_LIMIT: u32 = 4096;

/// Whether a literal typed as `text` would be a reference if the pattern had other groups.
pub(super) fn depends_on_groups(text: &str) -> bool {
    matches!(text.as_bytes(), [b'\\', b'1'..=b'9' | b'k', ..])
}

impl Printer<'_> {
    pub(super) fn leaf(&mut self, node: &Node, place: Place) -> Option<()> {
        let is_atom = match node.kind {
            Kind::Empty => self.is_textbook(),
            Kind::SetFlags(_)
            | Kind::Assertion(_)
            | Kind::Special(Special::ResetStart | Special::Control) => false,
            _ => true,
        };
        if place == Place::Repeated && !is_atom {
            return self.scoped(self.flags, |printer| printer.leaf(node, Place::Alone));
        }
        let typed = Some(node.span).filter(|span| !span.is_empty() && !node.edited);
        match &node.kind {
            Kind::SetFlags(flags) => return self.set_flags(node, typed, *flags),
            Kind::Empty if typed.is_none() => return self.empty(),
            Kind::Special(Special::Control)
                if self.pattern.source(node.span).starts_with("(*NOTEMPTY") =>
            {
                self.in_preamble.then_some(())?;
            }
            _ => self.in_preamble = false,
        }
        // Of the node's own flags, only those that change its meaning need to be in force.
        let needed = self.flags ^ ((self.flags ^ node.flags) & self.relevant_flags(node));
        let print = |printer: &mut Self| match &node.kind {
            Kind::Literal(character) => printer.literal(*character, typed),
            Kind::Class(class) => printer.class(class),
            Kind::Set(set) => printer.set(set, node.flags, place),
            Kind::Assertion(assertion) => printer.assertion(
                *assertion,
                typed.filter(|_| !(printer.flags ^ node.flags).has(Flags::MULTILINE)),
            ),
            Kind::Backreference(reference) => printer.reference(reference, typed, false),
            Kind::Recursion(reference) => printer.reference(reference, typed, true),
            Kind::Special(special) => printer.special(*special, typed),
            _ => typed.map(|span| printer.out.copy(span.start, span.end)),
        };
        if needed == self.flags {
            print(self)
        } else if self.switch(needed).is_some() {
            self.scoped(needed, print)
        } else if matches!(node.kind, Kind::Literal(_) | Kind::Class(_)) {
            self.set(&self.pattern.characters(node), self.flags, place)
        } else {
            None
        }
    }

    fn relevant_flags(&self, node: &Node) -> Flags {
        if node.flags == self.flags
            || matches!(self.pattern.dialect, Dialect::Js | Dialect::Textbook)
        {
            return Flags::NONE;
        }
        let (case, charset) = (Flags::IGNORE_CASE, Flags::ASCII | Flags::UNICODE);
        match &node.kind {
            Kind::Literal(character)
                if self.pattern.fold(*character, self.flags) != self.pattern.characters(node) =>
            {
                case | Flags::ASCII
            }
            Kind::Class(class) => {
                let text = self.pattern.source(class.written);
                let has_space = text.contains(|next: char| next == '#' || next.is_whitespace());
                let layout =
                    if has_space { Flags::VERBOSE | Flags::VERBOSE_CLASSES } else { Flags::NONE };
                // Rust refuses most classes under `-u`, whatever their members.
                let bytes =
                    if self.pattern.dialect == Dialect::Rust { Flags::ASCII } else { Flags::NONE };
                let meaning = match text {
                    _ if self.mode().class(&class.item) == self.pattern.characters(node) => {
                        Flags::NONE
                    }
                    "." | r"\N" => Flags::DOT_ALL | Flags::NEWLINES,
                    _ => case | charset,
                };
                layout | bytes | meaning
            }
            Kind::Assertion(
                Assertion::LineStart | Assertion::LineEnd | Assertion::TextEndOrFinalNewline,
            ) => Flags::NEWLINES,
            Kind::Assertion(Assertion::TextStart | Assertion::TextEnd | Assertion::SearchStart) => {
                Flags::NONE
            }
            Kind::Assertion(_) => charset,
            Kind::Backreference(_) => case | Flags::ASCII,
            Kind::Special(Special::LineBreak) => Flags::NARROW_LINE_BREAK,
            Kind::Special(Special::Sequence) => {
                case | charset
                    | Flags::DOT_ALL
                    | Flags::NEWLINES
                    | Flags::VERBOSE
                    | Flags::VERBOSE_CLASSES
            }
            _ => Flags::NONE,
        }
    }

    /// The letters, as in `i-s`, that change the flags in force to `to`.
    pub(super) fn switch(&self, to: Flags) -> Option<String> {
        let dialect = self.pattern.dialect;
        let (mut on, mut off) = (String::new(), String::new());
        let mut left = self.flags ^ to;
        if left == Flags::NONE {
            return Some(on);
        }
        for letter in dialect.scoped_letters().chars() {
            let mut flag = Flags::of_letter(letter);
            if letter == 'x' {
                flag = flag | Flags::VERBOSE_CLASSES;
            }
            if left.has(flag) {
                (if to.has(flag) { &mut on } else { &mut off }).push(letter);
                if letter == 'x' && to.has(Flags::VERBOSE_CLASSES) {
                    on.push('x');
                }
            }
            left = left.with(flag, false);
        }
        match (dialect, to.has(Flags::ASCII)) {
            _ if left == Flags::NONE => {}
            _ if left != Flags::ASCII => return None,
            (Dialect::Python, true) => on.push('a'),
            (Dialect::Rust, true) => off.push('u'),
            (Dialect::Python | Dialect::Rust, false) => on.push('u'),
            _ => return None,
        }
        Some(if off.is_empty() { on } else { format!("{on}-{off}") })
    }

    /// Where flags cannot be set, nothing is printed, and the leaves that follow make up for it.
    fn set_flags(&mut self, node: &Node, typed: Option<Span>, to: Flags) -> Option<()> {
        let python = self.pattern.dialect == Dialect::Python;
        let is_setting = self.pattern.source(node.span).starts_with("(*");
        if (python || is_setting) && !self.in_preamble {
            return Some(());
        }
        if let Some(span) = typed.filter(|_| node.flags == self.flags) {
            self.out.copy(span.start, span.end);
            self.flags = to;
            self.in_preamble &= python || is_setting;
            return Some(());
        }
        if self.in_preamble && self.pattern.dialect == Dialect::Pcre {
            for (name, cleared, set) in SETTINGS {
                if to & cleared == set && self.flags & cleared != set {
                    self.out.push(&format!("(*{name})"));
                    self.flags = self.flags.with(cleared, false) | set;
                }
            }
        }
        let is_valid =
            |letters: &String| !(letters.is_empty() || python && letters.contains(['-', 'u']));
        if let Some(letters) = self.switch(to).filter(is_valid) {
            self.out.push(&format!("(?{letters})"));
            self.flags = to;
            self.in_preamble &= python;
        }
        Some(())
    }

    pub(super) fn empty(&mut self) -> Option<()> {
        if self.is_textbook() {
            self.out.push("ε");
        }
        Some(())
    }

    /// Whether `first` and the start of `second` are the halves of one character as typed.
    pub(super) fn is_typed_pair(&self, first: &Node, second: &Node) -> bool {
        let second = match &second.kind {
            Kind::Repeat(repeat) => &repeat.body,
            _ => second,
        };
        matches!(
            (&first.kind, &second.kind),
            (Kind::Literal(0xD800..0xDC00), Kind::Literal(0xDC00..0xE000))
        ) && first.span == second.span
            && !first.span.is_empty()
            && !second.edited
    }

    fn literal(&mut self, character: u32, typed: Option<Span>) -> Option<()> {
        let mode = self.mode();
        let joined = std::mem::take(&mut self.joined_pair);
        let typed = typed.filter(|&span| {
            let text = self.pattern.source(span);
            let is_half =
                mode.is_legacy_js() && !text.is_ascii() && char::from_u32(character).is_none();
            let is_layout = text.starts_with(|first| first == '#' || mode.is_verbose_space(first));
            let is_skipped =
                is_layout && self.flags.has(Flags::VERBOSE) && !self.out.is_quoted(span);
            let is_byte =
                mode.is_bytes() && character > 0x7F && text.len() == 4 && text.starts_with(r"\x");
            let is_spaced = text.chars().count() > 2
                && text.contains(char::is_whitespace)
                && !self.flags.has(Flags::VERBOSE);
            let is_rust_oddity = mode.dialect == Dialect::Rust && (is_byte || is_spaced);
            !((is_half && !joined)
                || is_skipped
                || is_rust_oddity
                || (self.numbering.changed && depends_on_groups(text)))
        });
        match typed {
            Some(span) => self.out.copy_atom(span, mode, Some(character)),
            None if mode.universe().contains(character) => {
                let mut text = String::new();
                mode.push_character(&mut text, character, false);
                self.out.push(&text);
            }
            None => self.set(&CharSet::default(), self.flags, Place::Repeated)?,
        }
        Some(())
    }

    fn class(&mut self, class: &Class) -> Option<()> {
        self.out.copy_atom(class.written, self.mode(), None);
        Some(())
    }

    /// `own` are the flags that the set's node carries, under which it may have a shorter name.
    pub(super) fn set(&mut self, set: &CharSet, own: Flags, place: Place) -> Option<()> {
        if let Some(text) = spell_set(self.pattern, set, self.flags) {
            self.out.push(&text);
            return Some(());
        }
        if self.is_textbook() {
            return self.listed(set, place);
        }
        let exact = self.flags.with(Flags::IGNORE_CASE, false);
        let choices = [own, exact, exact.with(Flags::ASCII, false)];
        let reachable = choices
            .into_iter()
            .filter(|&flags| flags != self.flags && self.switch(flags).is_some());
        let (flags, text) =
            { reachable }.find_map(|flags| Some((flags, spell_set(self.pattern, set, flags)?)))?;
        self.scoped(flags, |printer| {
            printer.out.push(&text);
            Some(())
        })
    }

    /// A set as a union of letters.
    fn listed(&mut self, set: &CharSet, place: Place) -> Option<()> {
        if set.ranges().iter().map(|(first, last)| last - first + 1).sum::<u32>() > LISTED_LIMIT {
            return None;
        }
        let mut text = String::new();
        for character in set.ranges().iter().flat_map(|&(first, last)| first..=last) {
            if !text.is_empty() {
                text.push('+');
            }
            self.mode().push_character(&mut text, character, false);
        }
        self.out.push(&if place == Place::Alone { text } else { format!("({text})") });
        Some(())
    }

    fn assertion(&mut self, assertion: Assertion, typed: Option<Span>) -> Option<()> {
        use Dialect::{Go, Js, Pcre, Python, Rust, Textbook};
        let mode = self.mode();
        if let Some(span) = typed {
            self.out.copy_atom(span, mode, None);
            return Some(());
        }
        let multiline = self.flags.has(Flags::MULTILINE);
        let text = match (assertion, mode.dialect) {
            (_, Textbook) => return None,
            (Assertion::LineStart, _) if multiline => "^",
            (Assertion::TextStart, _) if !multiline => "^",
            _ if assertion == mode.dollar() => "$",
            (Assertion::TextStart, Js) => r"(?<![\s\S])",
            (Assertion::TextEnd, Js) => r"(?![\s\S])",
            (Assertion::LineStart, Js) => r"(?<![^\n\r\u2028\u2029])",
            (Assertion::LineEnd, Js) => r"(?![^\n\r\u2028\u2029])",
            (Assertion::LineStart, _) => "(?m:^)",
            (Assertion::LineEnd, _) => "(?m:$)",
            (Assertion::TextStart, _) => r"\A",
            (Assertion::TextEnd, Python) | (Assertion::TextEndOrFinalNewline, Pcre) => r"\Z",
            (Assertion::TextEnd, Rust | Pcre | Go) => r"\z",
            (Assertion::TextEndOrFinalNewline, Python) => "(?-m:$)",
            (Assertion::SearchStart, Pcre) => r"\G",
            (Assertion::WordBoundary, _) => r"\b",
            (Assertion::NotWordBoundary, _) => r"\B",
            (Assertion::WordStart, Rust) => r"\<",
            (Assertion::WordEnd, Rust) => r"\>",
            (Assertion::WordStart, Pcre) => "[[:<:]]",
            (Assertion::WordEnd, Pcre) => "[[:>:]]",
            (Assertion::WordStartHalf, Rust) => r"\b{start-half}",
            (Assertion::WordEndHalf, Rust) => r"\b{end-half}",
            _ => return None,
        };
        self.out.push(text);
        Some(())
    }

    fn reference(
        &mut self,
        reference: &Reference,
        typed: Option<Span>,
        is_call: bool,
    ) -> Option<()> {
        let Mode { dialect, .. } = self.mode();
        let name = &reference.name;
        if let Some(span) = typed.filter(|_| name.is_some() || !self.numbering.changed) {
            self.out.copy_atom(span, self.mode(), None);
            return Some(());
        }
        let group = if name.is_some() { 0 } else { self.numbering.printed(reference.group)? };
        let text = match (name, dialect) {
            (Some(name), Dialect::Pcre) if is_call => format!("(?&{name})"),
            (None, Dialect::Pcre) if is_call => format!("(?{group})"),
            _ if is_call => return None,
            (Some(name), Dialect::Js | Dialect::Pcre) => format!(r"\k<{name}>"),
            (Some(name), Dialect::Python) => format!("(?P={name})"),
            (None, Dialect::Pcre) if group > 9 => format!(r"\g{{{group}}}"),
            (None, Dialect::Python) if group > 99 => return None,
            (None, Dialect::Js | Dialect::Python | Dialect::Pcre) => {
                self.out.push_numbered(&format!(r"\{group}"));
                return Some(());
            }
            _ => return None,
        };
        self.out.push(&text);
        Some(())
    }

    fn special(&mut self, special: Special, typed: Option<Span>) -> Option<()> {
        let pattern = self.pattern;
        match (typed, special) {
            (Some(span), _) => self.out.copy_atom(span, self.mode(), None),
            (None, Special::ResetStart) if pattern.dialect == Dialect::Pcre => self.out.push(r"\K"),
            (None, Special::LineBreak) if pattern.dialect == Dialect::Pcre => self.out.push(r"\R"),
            // The kind does not say which one is meant, unless the pattern has only one.
            (None, _) => {
                let mut texts = Vec::new();
                pattern.root.walk(&mut |node| {
                    if matches!(node.kind, Kind::Special(other) if other == special) {
                        texts.push(pattern.source(node.span));
                    }
                });
                texts.dedup();
                let [only] = texts[..] else { return None };
                self.out.push(only);
            }
        }
        Some(())
    }
}
