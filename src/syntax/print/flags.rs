//! Which flags a leaf needs, and how to put them in force.

use super::Printer;
use crate::dialect::{Construct, Features, Flags, Parser, Unit};
use crate::syntax::perl::verb::SETTINGS;
use crate::syntax::{Kind, Node, Span};

impl Printer<'_> {
    /// The flags of the leaf `node` that must be in force for its text to mean what it does.
    pub(super) fn relevant_flags(&self, node: &Node) -> Flags {
        if node.flags == self.flags || !self.may_switch() {
            return Flags::NONE;
        }
        let characters = Flags::CASE | Flags::CLASSES;
        let relevant = match &node.kind {
            Kind::Literal(0x80..) if self.pattern.unit == Unit::Byte => characters,
            Kind::Literal(character)
                if self.pattern.fold(*character, self.flags) != self.pattern.characters(node) =>
            {
                characters
            }
            Kind::Class(class) => {
                let text = self.pattern.source(class.written);
                let has_space = text.contains(|next: char| next == '#' || next.is_whitespace());
                let layout = if has_space { Flags::LAYOUT } else { Flags::NONE };
                // `regex-syntax` refuses most classes with Unicode off, whatever their members.
                let is_strict = self.pattern.spec().parser == Parser::RegexSyntax;
                let meaning = match text {
                    _ if self.mode().class(&class.item) == self.pattern.characters(node) => {
                        Flags::NONE
                    }
                    "." | r"\N" => Flags::DOT_ALL | Flags::NEWLINES,
                    _ => characters,
                };
                Flags::CANONICAL.with(Flags::ASCII, is_strict) | layout | meaning
            }
            _ => self.pattern.flags_that_can_matter(node),
        };
        relevant - self.pattern.spec().flags.fixed
    }

    /// Whether the pattern's releases all have `(?i:…)`.
    fn may_switch(&self) -> bool {
        !self.pattern.spec().flags.inline.is_empty()
            && self.pattern.may_use(Construct::ScopedFlags, self.flags)
    }

    /// The letters, as in `i-s`, that change the flags in force to `to`.
    pub(super) fn switch(&self, to: Flags) -> Option<String> {
        let (mut on, mut off, mut flags) = (String::new(), String::new(), self.flags);
        if flags == to || !self.may_switch() {
            return (flags == to).then_some(on);
        }
        for flag in self.pattern.spec().flags.inline {
            let wanted = to & flag.mask;
            let side = match wanted {
                _ if wanted == flags & flag.mask => continue,
                _ if wanted == flag.on => &mut on,
                _ if Some(wanted) == flag.off => &mut off,
                _ => continue,
            };
            side.push_str(flag.letters);
            flags = flags.taking(flag.mask, to);
        }
        (flags == to).then(|| if off.is_empty() { on } else { format!("{on}-{off}") })
    }

    /// Where flags cannot be set, nothing is printed, and the leaves that follow make up for it.
    pub(super) fn set_flags(&mut self, node: &Node, typed: Option<Span>, to: Flags) -> Option<()> {
        let is_global = self.has(Features::FLAGS_AT_START_ONLY);
        let is_setting = self.pattern.source(node.span).starts_with("(*");
        if (is_global || is_setting) && !self.in_preamble {
            return Some(());
        }
        if let Some(span) = typed.filter(|_| node.flags == self.flags) {
            self.out.copy(span.start, span.end);
            self.flags = to;
            self.in_preamble &= is_global || is_setting;
            return Some(());
        }
        if self.in_preamble && self.has(Features::PERL_EXTENSIONS) {
            for (name, cleared, set) in SETTINGS {
                if to & cleared == set && self.flags & cleared != set {
                    self.out.push(&format!("(*{name})"));
                    self.flags = (self.flags - cleared) | set;
                }
            }
        }
        // Flags for the whole pattern can only be turned on.
        let is_valid =
            |letters: &String| !letters.is_empty() && (!is_global || (self.flags - to).is_empty());
        if let Some(letters) = self.switch(to).filter(is_valid) {
            self.out.push(&format!("(?{letters})"));
            self.flags = to;
            self.in_preamble &= is_global;
        }
        Some(())
    }
}
