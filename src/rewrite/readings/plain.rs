//! Patterns for a plain language, in place of one whose assertions only look at its own match.
//!
//! `/\*(?:[^*]+|\*+(?!/))*\*/` never looks past its last slash, so any pattern for what it matches
//! from end to end can stand for it. The assertions at either end of a pattern do look outside it.
//! They stay, unless anchors leave nothing outside to see.

use super::edits::{EditSet, PartEdit, Peel, editable_parts, is_assertion};
use crate::automata::{Dfa, equivalent, glushkov, minimal_dfa};
use crate::budget::Budget;
use crate::expr::{Alphabet, Expr, Translator, is_opaque};
use crate::matching::marked::{PlainLanguage, plain_language};
use crate::rewrite::automaton::{automaton_heights, lower_tree};
use crate::rewrite::claims::Keeps;
use crate::rewrite::minimize::{minimize, translate_with_weights};
use crate::rewrite::rewriter::Request;
use crate::syntax::{Assertion, Kind, Node, Pattern, print, reparse};

/// The items of a pattern, with the assertions at its two ends set apart.
pub(super) struct Frame<'a> {
    lead: &'a [Node],
    middle: &'a [Node],
    trail: &'a [Node],
}

impl<'a> Frame<'a> {
    pub(super) fn of(root: &'a Node) -> Self {
        let items = match &root.kind {
            Kind::Concat(items) => items,
            _ => std::slice::from_ref(root),
        };
        let is_edge = |item: &&Node| is_assertion(item) || matches!(item.kind, Kind::SetFlags(_));
        let (lead, rest) = items.split_at(items.iter().take_while(is_edge).count());
        let (middle, trail) =
            rest.split_at(rest.len() - rest.iter().rev().take_while(is_edge).count());
        Self { lead, middle, trail }
    }

    /// Whether it has an anchor at each end, and a lookaround beside one of them.
    pub(super) fn is_anchored_with_lookaround(&self) -> bool {
        self.lead.iter().any(is_anchor)
            && self.trail.iter().any(is_anchor)
            && self.lead.iter().chain(self.trail).any(is_lookaround)
    }

    /// A tree below `height` with a new middle. If it `absorbs_lookarounds`, those at the ends go
    /// into that too. It may not match the same spans.
    pub(super) fn with_plain_middle(
        &self,
        pattern: &Pattern,
        absorbs_lookarounds: bool,
        height: u32,
        budget: &Budget,
    ) -> Option<Node> {
        let [lead, trail] = [self.lead, self.trail].map(|edge| {
            edge.iter()
                .filter(|item| !(absorbs_lookarounds && is_lookaround(item)))
                .cloned()
                .collect::<Vec<_>>()
        });
        let is_of_use = absorbs_lookarounds || self.middle.iter().any(|item| item.any(&is_opaque));
        if !is_of_use || lead.iter().chain(&trail).any(|item| item.written_height() >= height) {
            return None;
        }
        let sequence = |items| Node::built(Kind::Concat(items), pattern.flags);
        let source =
            if absorbs_lookarounds { pattern.root.clone() } else { sequence(self.middle.to_vec()) };
        let source = pattern.with_root(source);
        let PlainLanguage { automaton, alphabet } = plain_language(&source, budget).ok()?;
        let mut translator = Translator::over(alphabet, pattern.unit);
        let minimal = minimal_dfa(&automaton, budget).ok()?;
        let labels = translator.part(pattern, &source.root, &mut Expr::height)?;
        let middle = lower_tree(&minimal, height, (pattern, &labels), &mut translator, budget)?;
        Some(sequence([lead, vec![middle], trail].concat()))
    }
}

fn is_anchor(node: &Node) -> bool {
    use Assertion::{TextEnd, TextEndOrFinalNewline, TextStart};
    matches!(node.kind, Kind::Assertion(TextStart | TextEnd | TextEndOrFinalNewline))
}

fn is_lookaround(node: &Node) -> bool {
    matches!(node.kind, Kind::Group(..))
}

/// The lower and upper bound on the height of what `pattern` matches from end to end. `minimal` is
/// the automaton of that, over `alphabet`.
pub(crate) fn plain_heights(
    pattern: &Pattern,
    minimal: &Dfa,
    alphabet: Alphabet,
    budget: &Budget,
) -> (u32, u32) {
    let known =
        budget.within(budget.left() / 2, |budget| bare_heights(pattern, minimal, alphabet, budget));
    match known.unwrap_or((0, u32::MAX)) {
        (lower, upper) if lower == upper => (lower, upper),
        known => automaton_heights(minimal, known, budget),
    }
}

/// Most often the assertions make no difference from end to end. The pattern without them then has
/// a shape to follow, which a large automaton lacks.
fn bare_heights(
    pattern: &Pattern,
    minimal: &Dfa,
    alphabet: Alphabet,
    budget: &Budget,
) -> Option<(u32, u32)> {
    let mut parts = Vec::new();
    editable_parts(&pattern.root, &mut parts);
    budget.charge(parts.len() * pattern.text.len()).ok()?;
    let edits = parts.iter().map(|part| (part.span, PartEdit::Drop)).collect();
    let root = EditSet { pattern, peel: Peel::None, edits }.apply(&pattern.root)?;
    let bare =
        reparse(pattern, &print(pattern, &root)?).filter(|bare| !bare.root.any(&is_opaque))?;
    let expr = Translator::over(alphabet, pattern.unit).expr(&bare, &bare.root)?;
    equivalent(&glushkov(&expr, budget).ok()?, &minimal.to_nfa(), budget).ok()?.then_some(())?;
    let (mut translator, root) = translate_with_weights(&bare, budget).ok()?;
    let request = Request {
        keep: Keeps::Language,
        needs_text: false,
        prefers_short: false,
        wants_loops: false,
    };
    let bounds = minimize(&bare, &mut translator, &root, request, budget);
    Some((bounds.lower.height, bounds.upper.height))
}
