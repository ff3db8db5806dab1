//! What follows from the two kinds of loop that Java compiles a repeat to.
//!
//! A body with no choice in it is *fixed*. Its loop matches each round by itself, and never goes
//! back into one. Any other body gets a general loop. Three things show:
//!
//! - `\R` counts as fixed although it can give back the LF of CR LF. So `\R+` is `(?>\R)+`.
//! - A general loop ends at its first empty round, even a required one. So `(?:^|a){2}` does not
//!   match `a`. That changes the language only if the body is empty at some places and not others.
//! - A part that is matched by itself leaves its groups set when the engine backtracks past it.
//!   After `(?:(a)b)*ab` has matched `ab`, group 1 is `a`.

use std::ops::RangeInclusive;

use super::lexer::Lexer;
use crate::dialect::Features;
use crate::syntax::{Greed, GroupKind, Kind, Node, Pattern, Repeat, Special};
use crate::unicode::CharSet;

/// Makes the implied atomic groups explicit, and tells `lexer` of the other two.
pub(super) fn apply(root: &mut Node, lexer: &mut Lexer) {
    let mut survey = Survey {
        text: lexer.text,
        cuts_count_short: false,
        stale: Vec::new(),
        referenced: Vec::new(),
    };
    survey.visit(root, false);
    lexer.has_stale_groups = !survey.stale.is_empty();
    let stale = CharSet::from_ranges(survey.stale.into_iter().map(RangeInclusive::into_inner));
    lexer.has_quirk |=
        survey.cuts_count_short || survey.referenced.iter().any(|&group| stale.contains(group));
}

impl Pattern {
    /// Whether a repeat of `body` gets the simple loop, which takes no stack.
    pub(crate) fn has_fixed_loop(&self, body: &Node) -> bool {
        self.has(Features::FIXED_REPEATS) && is_fixed(body, &self.text)
    }
}

pub(super) fn is_fixed(node: &Node, text: &str) -> bool {
    let is_look = matches!(node.kind, Kind::Group(GroupKind::Look { .. }, _));
    is_look || (!is_choice(node, text) && node.children().all(|child| is_fixed(child, text)))
}

fn is_choice(node: &Node, text: &str) -> bool {
    match &node.kind {
        Kind::Alternation(_) => true,
        Kind::Repeat(repeat) => repeat.max != Some(repeat.min),
        Kind::Special(Special::Sequence) => &text[node.span.range()] == r"\X",
        _ => false,
    }
}

/// What is known of one node.
#[derive(Clone)]
struct Facts {
    is_fixed: bool,
    /// It has a `\R` outside every atomic part.
    has_line_break: bool,
    may_be_empty: bool,
    /// It can be empty wherever it stands.
    is_nullable: bool,
    groups: Option<RangeInclusive<u32>>,
}

struct Survey<'a> {
    text: &'a str,
    cuts_count_short: bool,
    /// The groups that can keep a value from a path that was given up.
    stale: Vec<RangeInclusive<u32>>,
    referenced: Vec<u32>,
}

impl Survey<'_> {
    fn visit(&mut self, node: &mut Node, in_loop: bool) -> Facts {
        let is_loop =
            matches!(&node.kind, Kind::Repeat(repeat) if repeat.max.is_none_or(|max| max > 1));
        let is_union = matches!(node.kind, Kind::Alternation(_));
        let mut facts = Facts {
            is_fixed: true,
            has_line_break: false,
            may_be_empty: !is_union,
            is_nullable: !is_union,
            groups: None,
        };
        for child in node.children_mut() {
            let child = self.visit(child, in_loop || is_loop);
            let combine = |ours, theirs| if is_union { ours || theirs } else { ours && theirs };
            facts.is_fixed &= child.is_fixed;
            facts.has_line_break |= child.has_line_break;
            facts.may_be_empty = combine(facts.may_be_empty, child.may_be_empty);
            facts.is_nullable = combine(facts.is_nullable, child.is_nullable);
            facts.groups = hull(facts.groups, child.groups);
        }
        let is_choice = is_choice(node, self.text);
        let conditional = Facts { may_be_empty: true, is_nullable: false, ..facts.clone() };
        let mut facts = match &mut node.kind {
            Kind::Literal(_) | Kind::Class(_) => Facts { may_be_empty: false, ..conditional },
            Kind::Special(Special::LineBreak) => {
                Facts { has_line_break: true, may_be_empty: false, ..conditional }
            }
            Kind::Assertion(_) | Kind::Special(_) => conditional,
            Kind::Backreference(reference) => {
                self.referenced.push(reference.group);
                conditional
            }
            Kind::Group(GroupKind::Capture { index, .. }, _) => {
                Facts { groups: hull(Some(*index..=*index), facts.groups.clone()), ..facts }
            }
            Kind::Group(GroupKind::Look { .. }, _) => {
                self.stale.extend(facts.groups);
                Facts { is_fixed: true, has_line_break: false, ..conditional }
            }
            Kind::Group(GroupKind::Atomic, _) => self.atomic(facts),
            Kind::Repeat(repeat) => self.repeat(repeat, facts, in_loop),
            _ => facts,
        };
        facts.is_fixed &= !is_choice;
        facts
    }

    fn atomic(&mut self, body: Facts) -> Facts {
        self.stale.extend(body.groups.clone());
        // It is empty only where its first match is.
        Facts { has_line_break: false, is_nullable: false, ..body }
    }

    fn repeat(&mut self, repeat: &mut Repeat, body: Facts, in_loop: bool) -> Facts {
        let is_group = matches!(
            repeat.body.kind,
            Kind::Group(GroupKind::Plain | GroupKind::Capture { .. }, _)
        );
        let is_optional = (repeat.min, repeat.max) == (0, Some(1));
        let mut facts = Facts {
            may_be_empty: body.may_be_empty || repeat.min == 0,
            is_nullable: body.is_nullable || repeat.min == 0,
            ..body.clone()
        };
        if repeat.greed == Greed::Possessive {
            return self.atomic(facts);
        }
        if is_group && (is_optional || !body.is_fixed) {
            self.cuts_count_short |= repeat.min > 1 && body.may_be_empty && !body.is_nullable;
            return facts;
        }
        // The loop looks after its own group, unless it runs again or has an empty round.
        let is_own_group_right = !in_loop && !body.may_be_empty && !body.has_line_break;
        let has_own_group_only =
            matches!(repeat.body.kind, Kind::Group(GroupKind::Capture { .. }, _))
                && body.groups.as_ref().is_some_and(|groups| groups.start() == groups.end());
        if !(has_own_group_only && is_own_group_right) {
            self.stale.extend(body.groups);
        }
        if std::mem::take(&mut facts.has_line_break) {
            let inner =
                Node { kind: std::mem::replace(&mut repeat.body.kind, Kind::Empty), ..repeat.body };
            repeat.body.kind = Kind::Group(GroupKind::Atomic, Box::new(inner));
        }
        facts
    }
}

/// The groups of two parts in the order of the text.
fn hull(
    first: Option<RangeInclusive<u32>>,
    second: Option<RangeInclusive<u32>>,
) -> Option<RangeInclusive<u32>> {
    match (first, second) {
        (Some(first), Some(second)) => Some(*first.start()..=*second.end()),
        (first, second) => first.or(second),
    }
}
