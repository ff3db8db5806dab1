//! A parsed pattern: its tree, with the text and the settings that give the tree its meaning.

use std::sync::OnceLock;

use super::ast::Node;
use super::span::Span;
use crate::dialect::{
    Change, Construct, Dialect, Engine, Features, Flags, Mode, Named, Spec, Unit,
};
use crate::unicode::CharSet;

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) text: String,
    pub(crate) dialect: Dialect,
    /// The flags given beside the pattern.
    pub(crate) flags: Flags,
    /// What one character is, in the tree and in the texts that it matches.
    pub(crate) unit: Unit,
    pub(crate) root: Node,
    pub(crate) group_count: u32,
    /// The changes between the engine's releases that this reading rests on.
    pub(crate) changes: Vec<&'static Change>,
    /// The engine runs some part by a rule that is not modelled, and that the rest of the pattern
    /// can affect. So nothing may be rewritten, and nothing is known of how the pattern runs.
    pub(crate) has_quirk: bool,
    /// Some group can keep a value from a path that the engine gave up.
    pub(crate) has_stale_groups: bool,
    /// Each `\Q…\E` run with its delimiters, in order.
    pub(super) quoted: Vec<Span>,
    pub(super) vocabulary: OnceLock<Vocabulary>,
}

/// The classes and names that a pattern's author used, which new classes are spelled with.
#[derive(Clone, Debug, Default)]
pub(super) struct Vocabulary {
    pub(super) classes: Vec<(Span, Flags, CharSet)>,
    /// Each with whether it is negated.
    pub(super) names: Vec<(Span, Named, bool)>,
}

impl Pattern {
    pub(super) fn new(text: &str, mode: Mode, unit: Unit, root: Node) -> Self {
        Self {
            text: text.to_owned(),
            dialect: mode.dialect,
            flags: mode.flags,
            unit,
            root,
            group_count: 0,
            changes: Vec::new(),
            has_quirk: false,
            has_stale_groups: false,
            quoted: Vec::new(),
            vocabulary: OnceLock::new(),
        }
    }

    /// The pattern with another tree, whose spans point into the same text.
    pub(crate) fn with_root(&self, root: Node) -> Self {
        Self {
            text: self.text.clone(),
            root,
            changes: self.changes.clone(),
            quoted: self.quoted.clone(),
            vocabulary: self.vocabulary.clone(),
            ..*self
        }
    }

    pub(crate) fn spec(&self) -> &'static Spec {
        self.dialect.spec()
    }

    /// Whether every release that reads this pattern also reads `construct`, and alike.
    pub(super) fn may_use(&self, construct: Construct, flags: Flags) -> bool {
        (self.spec().change)(construct, flags).is_none_or(|change| self.changes.contains(&change))
    }

    /// The mode of a node that carries `flags`.
    pub(super) fn mode(&self, flags: Flags) -> Mode {
        let flags = flags.taking(self.spec().flags.fixed, self.flags);
        Mode { dialect: self.dialect, flags: flags.with(Flags::BYTES, self.unit == Unit::Byte) }
    }

    /// Whether the dialect has `feature`, under the flags given beside the pattern.
    pub(crate) fn has(&self, feature: Features) -> bool {
        self.mode(self.flags).grammar().has(feature)
    }

    /// How the dialect's engine runs a pattern.
    pub(crate) fn engine(&self) -> &'static Engine {
        self.dialect.engine()
    }

    /// The text at `span`. Each unit of a character that was typed whole spans all of it.
    pub(crate) fn source(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub(crate) fn written_height(&self) -> u32 {
        self.root.written_height()
    }

    /// Whether some comment of this pattern is missing from `other`.
    pub(crate) fn loses_comments_in(&self, other: &str) -> bool {
        let (mut gaps, mut end) = (Vec::new(), 0);
        self.root.walk(&mut |node| {
            if node.children().next().is_none() && !node.span.is_empty() {
                gaps.extend(self.text.get(end..node.span.start));
                end = node.span.end;
            }
        });
        gaps.push(&self.text[end..]);
        let lines = gaps.into_iter().flat_map(|gap| gap.split(['\n', ')']));
        lines
            .filter_map(|line| Some(&line[line.find('#')?..]))
            .any(|comment| !other.contains(comment))
    }
}
