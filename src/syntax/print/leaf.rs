//! Printing the nodes that have no children.

use super::numbering::depends_on_groups;
use super::{Precedence, Printer};
use crate::dialect::{Escape, Features, Unit};
use crate::syntax::{
    Assertion, CharSet, Class, Flags, Kind, Node, Reference, Span, Special, spell_set,
};

/// The most characters that a set is written out as, in textbook notation.
const LISTED_LIMIT: u32 = 4096;

impl Printer<'_> {
    pub(super) fn leaf(&mut self, node: &Node, place: Precedence) -> Option<()> {
        let is_atom = match node.kind {
            Kind::Empty => self.is_textbook(),
            Kind::SetFlags(_)
            | Kind::Assertion(_)
            | Kind::Special(Special::ResetStart | Special::Control) => false,
            _ => true,
        };
        if place == Precedence::Repeated && !is_atom {
            return self.scoped(self.flags, |printer| printer.leaf(node, Precedence::Alone));
        }
        let typed = Some(node.span).filter(|span| !span.is_empty() && !node.edited);
        match &node.kind {
            Kind::SetFlags(flags) => return self.set_flags(node, typed, *flags),
            Kind::Empty if typed.is_none() => return self.empty(),
            // A count of nothing would repeat whatever now stands before it.
            Kind::Empty if self.is_changed && self.pattern.source(node.span).starts_with('{') => {
                return Some(());
            }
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

    pub(super) fn empty(&mut self) -> Option<()> {
        if self.is_textbook() {
            self.out.push("ε");
        }
        Some(())
    }

    /// How many of `nodes`, from the first on, are the units of one character as it was typed.
    /// The last of them may be repeated.
    pub(super) fn units_of_typed_character(&self, nodes: &[Node]) -> usize {
        let span = nodes[0].span;
        let units = match (&nodes[0].kind, self.pattern.source(span).chars().next_back()) {
            (Kind::Literal(_), Some(typed)) if self.is_split(span) => {
                self.pattern.unit.encode(typed)
            }
            _ => return 1,
        };
        let is_unit = |(index, &unit): (usize, &u32)| {
            let node = match nodes.get(index) {
                Some(Node { kind: Kind::Repeat(repeat), .. }) if index + 1 == units.len() => {
                    &repeat.body
                }
                Some(node) => node,
                None => return false,
            };
            let is_as_typed = node.span == span && !node.edited && node.flags == self.flags;
            is_as_typed && matches!(node.kind, Kind::Literal(own) if own == unit)
        };
        if units.iter().enumerate().all(is_unit) { units.len() } else { 1 }
    }

    /// Whether the literal at `span` is a character of several units.
    fn is_split(&self, span: Span) -> bool {
        let last = self.pattern.source(span).chars().next_back();
        last.is_some_and(|typed| match self.pattern.unit {
            Unit::Utf16 => typed.len_utf16() > 1,
            Unit::Byte => !typed.is_ascii() && !self.has(Features::LATIN1_TEXT),
            Unit::CodePoint | Unit::ScalarValue => false,
        })
    }

    fn literal(&mut self, character: u32, typed: Option<Span>) -> Option<()> {
        let mode = self.mode();
        let is_whole = std::mem::take(&mut self.ends_typed_character);
        let typed = typed.filter(|&span| {
            let (text, is_verbose) = (self.pattern.source(span), self.flags.has(Flags::VERBOSE));
            let is_layout = text.starts_with(|first| first == '#' || mode.is_layout(first));
            let is_skipped = is_layout && is_verbose && !self.out.is_quoted(span);
            let would_be_byte = mode.is_confined_to_ascii()
                && character > 0x7F
                && text.len() == 4
                && text.starts_with(r"\x");
            let has_layout_inside = text.chars().count() > 2
                && text.contains(char::is_whitespace)
                && self.has(Features::LAYOUT_IN_TOKENS);
            let is_unusable = (self.is_split(span) && !is_whole)
                || is_skipped
                || would_be_byte
                || (has_layout_inside && !is_verbose)
                || (self.numbering.changed && depends_on_groups(text));
            !is_unusable
        });
        match typed {
            Some(span) => self.out.copy_atom(span, mode, Some(character)),
            None if mode.universe().contains(character) => {
                let mut text = String::new();
                mode.push_character(&mut text, character, false);
                self.out.push(&text);
            }
            None => self.set(&CharSet::default(), self.flags, Precedence::Repeated)?,
        }
        Some(())
    }

    fn class(&mut self, class: &Class) -> Option<()> {
        // A reference to a group that is missing matches nothing, until there is such a group.
        if self.numbering.changed && depends_on_groups(self.pattern.source(class.written)) {
            return self.set(&CharSet::default(), self.flags, Precedence::Repeated);
        }
        self.out.copy_atom(class.written, self.mode(), None);
        Some(())
    }

    /// `own` are the flags that the set's node carries, under which it may have a shorter name.
    pub(super) fn set(&mut self, set: &CharSet, own: Flags, place: Precedence) -> Option<()> {
        if let Some(text) = spell_set(self.pattern, set, self.flags) {
            self.out.push(&text);
            return Some(());
        }
        if self.is_textbook() {
            return self.listed(set, place);
        }
        let exact = self.flags.with(Flags::IGNORE_CASE, false);
        let choices = [own, exact, exact ^ Flags::ASCII, exact - Flags::CANONICAL];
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
    fn listed(&mut self, set: &CharSet, place: Precedence) -> Option<()> {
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
        self.out.push(&if place == Precedence::Alone { text } else { format!("({text})") });
        Some(())
    }

    fn assertion(&mut self, assertion: Assertion, typed: Option<Span>) -> Option<()> {
        let mode = self.mode();
        if let Some(span) = typed {
            self.out.copy_atom(span, mode, None);
            return Some(());
        }
        let multiline = self.flags.has(Flags::MULTILINE);
        let text = match assertion {
            _ if self.is_textbook() => return None,
            Assertion::LineStart if multiline => "^",
            Assertion::TextStart if !multiline => "^",
            _ if assertion == mode.dollar() => "$",
            Assertion::WordBoundary => r"\b",
            Assertion::NotWordBoundary => r"\B",
            _ => mode.spec().spelling.assertions.iter().find(|known| known.0 == assertion)?.1,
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
        let (spelling, is_perl) =
            (&self.pattern.spec().spelling, self.has(Features::PERL_EXTENSIONS));
        let name = &reference.name;
        if let Some(span) = typed.filter(|_| name.is_some() || !self.numbering.changed) {
            self.out.copy_atom(span, self.mode(), None);
            return Some(());
        }
        let group = if name.is_some() { 0 } else { self.numbering.printed(reference.group)? };
        let text = match name {
            _ if is_call && !is_perl => return None,
            Some(name) if is_call => format!("(?&{name})"),
            None if is_call => format!("(?{group})"),
            Some(name) => {
                let (before, after) = spelling.named_reference?;
                format!("{before}{name}{after}")
            }
            None if group <= spelling.highest_plain_reference => {
                self.out.push_numbered(&format!(r"\{group}"));
                return Some(());
            }
            None => is_perl.then(|| format!(r"\g{{{group}}}"))?,
        };
        self.out.push(&text);
        Some(())
    }

    fn special(&mut self, special: Special, typed: Option<Span>) -> Option<()> {
        let pattern = self.pattern;
        match (typed, special) {
            (Some(span), _) => self.out.copy_atom(span, self.mode(), None),
            (None, Special::ResetStart) if self.has(Features::PERL_EXTENSIONS) => {
                self.out.push(r"\K")
            }
            (None, Special::LineBreak)
                if matches!((self.mode().grammar().escape)('R', false), Escape::Special(_)) =>
            {
                self.out.push(r"\R")
            }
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
