//! Which lookbehinds an engine accepts.
//!
//! Most engines step back by the length of the body and then match it forward, so they refuse a
//! body whose length they cannot bound. Each works the length out in its own way, which is followed
//! here: `(?<=ab?)` has the lengths 1 to 2, and `(?<=a+)` has no greatest one.

use super::fixed_repeat::is_fixed;
use super::lexer::Lexer;
use crate::dialect::{Construct, Features, Lookbehind};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{
    Condition, Flags, Greed, GroupKind, Kind, NESTING_LIMIT, Node, Repeat, Span, Special,
};

pub(super) fn check(root: &Node, lexer: &mut Lexer) -> Result<(), Fault> {
    let rule = lexer.grammar.lookbehind;
    if rule == Lookbehind::AnyLength {
        return Ok(());
    }
    let mut groups = vec![Group::default(); lexer.group_count as usize + 1];
    let (mut lookbehinds, mut has_reset) = (Vec::new(), false);
    root.walk(&mut |node| match &node.kind {
        Kind::Group(GroupKind::Capture { index, .. }, body) => {
            groups[*index as usize].body.get_or_insert(body);
        }
        Kind::Group(GroupKind::BranchReset, _) => has_reset = true,
        Kind::Group(GroupKind::Look { behind: true, .. }, body) => {
            lookbehinds.push((node.span, &**body))
        }
        Kind::Conditional(conditional) if is_other(&conditional.condition, &["*naplb"]) => {
            lookbehinds.push((node.span, &conditional.yes));
        }
        _ => {}
    });
    let is_perl = lexer.has(Features::PERL_EXTENSIONS);
    let mut measure = Measure { text: lexer.text, is_perl, has_reset, groups, depth: 0 };
    // Such an engine counts its steps back in characters if the rest of the text has a wide one.
    let is_wide = || lexer.text.chars().any(|character| character.len_utf16() > 1);
    lexer.has_quirk |= rule == Lookbehind::Estimated && !lookbehinds.is_empty() && is_wide();
    for (span, body) in lookbehinds {
        let is_variable = match rule {
            Lookbehind::Estimated => check_estimate(span, body, lexer)?,
            _ => measure.check(span, body, lexer)?,
        };
        // Here a lookbehind is matched backward, which only an atomic part can tell from forward.
        lexer.has_quirk |= is_variable && commits(body);
    }
    Ok(())
}

fn is_other(condition: &Condition, names: &[&str]) -> bool {
    matches!(condition, Condition::Other(name) if names.contains(&&**name))
}

fn commits(node: &Node) -> bool {
    match &node.kind {
        Kind::Group(GroupKind::Look { .. }, _) => false,
        Kind::Group(GroupKind::Atomic, _) | Kind::Special(Special::LineBreak) => true,
        Kind::Recursion(_) | Kind::Conditional(_) => true,
        Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => true,
        _ => node.children().any(commits),
    }
}

/// The least and the greatest length of a match.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Lengths {
    least: u64,
    most: u64,
}

impl Lengths {
    const fn exactly(length: u64) -> Self {
        Self { least: length, most: length }
    }

    fn then(self, next: Self) -> Self {
        Self {
            least: self.least.saturating_add(next.least),
            most: self.most.saturating_add(next.most),
        }
    }

    fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

const EMPTY: Option<Lengths> = Some(Lengths::exactly(0));

#[derive(Clone, Default)]
struct Group<'a> {
    body: Option<&'a Node>,
    /// Set once measuring starts, so that a group which reaches itself has no length.
    lengths: Option<Option<Lengths>>,
}

struct Measure<'a> {
    text: &'a str,
    is_perl: bool,
    has_reset: bool,
    groups: Vec<Group<'a>>,
    depth: usize,
}

impl<'a> Measure<'a> {
    /// Says whether some branch of an accepted `body` has several lengths.
    fn check(&mut self, span: Span, body: &'a Node, lexer: &mut Lexer) -> Result<bool, Fault> {
        let (branches, variable_limit) = match (&body.kind, lexer.grammar.lookbehind) {
            (Kind::Alternation(branches), Lookbehind::Bounded(limit)) => {
                (&branches[..], Some(limit))
            }
            (_, Lookbehind::Bounded(limit)) => (std::slice::from_ref(body), Some(limit)),
            _ => (std::slice::from_ref(body), None),
        };
        let refusal = match variable_limit {
            Some(_) => ErrorKind::UnboundedLookbehind,
            None => ErrorKind::VariableLookbehind,
        };
        let lengths: Option<Vec<_>> = branches.iter().map(|branch| self.lengths(branch)).collect();
        let lengths = lengths.ok_or_else(|| refusal.clone().over(span))?;
        let is_variable = lengths.iter().any(|branch| branch.least != branch.most);
        let limit = if is_variable {
            lexer.note(Construct::VariableLookbehind);
            variable_limit.ok_or_else(|| refusal.over(span))?
        } else {
            lexer.mode().spec().limits.lookbehind_length
        };
        if lengths.iter().any(|branch| branch.most > limit.into()) {
            return Err(ErrorKind::LongLookbehind.over(span));
        }
        Ok(is_variable)
    }

    /// `None` if the engine finds no greatest length.
    fn lengths(&mut self, node: &'a Node) -> Option<Lengths> {
        // Chains of references are not bounded by nesting.
        if self.depth > 5 * NESTING_LIMIT {
            return Some(Lengths::exactly(u64::MAX));
        }
        self.depth += 1;
        let lengths = self.measure(node);
        self.depth -= 1;
        lengths
    }

    fn measure(&mut self, node: &'a Node) -> Option<Lengths> {
        let (text, one) = (self.text, Lengths::exactly(1));
        match &node.kind {
            Kind::Literal(_) | Kind::Class(_) | Kind::Set(_) => Some(one),
            Kind::Special(Special::Sequence) => {
                (!matches!(&text[node.span.range()], r"\X" | r"\C")).then_some(one)
            }
            Kind::Special(Special::LineBreak) => Some(Lengths { least: 1, most: 2 }),
            Kind::Empty | Kind::SetFlags(_) | Kind::Assertion(_) | Kind::Special(_) => EMPTY,
            Kind::Group(GroupKind::Look { .. }, _) => EMPTY,
            Kind::Group(_, body) => self.lengths(body),
            Kind::Concat(nodes) => {
                let goes_on = |node: &&Node| {
                    let source = &text[node.span.range()];
                    !(matches!(node.kind, Kind::Special(_))
                        && (source.starts_with("(*F") || source.starts_with("(*ACCEPT")))
                };
                let mut reached = nodes.iter().take_while(goes_on);
                reached.try_fold(EMPTY?, |sum, node| Some(sum.then(self.lengths(node)?)))
            }
            Kind::Alternation(branches) => {
                let first = self.lengths(&branches[0])?;
                branches[1..].iter().try_fold(first, |all, next| Some(all.or(self.lengths(next)?)))
            }
            Kind::Repeat(repeat) => self.repeated(repeat),
            Kind::Backreference(reference)
                if self.has_reset
                    || (reference.name.is_some() && node.flags.has(Flags::DUPLICATE_NAMES)) =>
            {
                None
            }
            Kind::Backreference(reference) | Kind::Recursion(reference) => {
                let index = reference.group as usize;
                if self.groups[index].body?.span.range().contains(&node.span.start) {
                    return None;
                }
                if self.groups[index].lengths.is_none() {
                    self.groups[index].lengths = Some(None);
                    self.groups[index].lengths = Some(self.lengths(self.groups[index].body?));
                }
                self.groups[index].lengths?
            }
            Kind::Conditional(conditional)
                if is_other(&conditional.condition, &["DEFINE", "*napla", "*naplb", "*scs"]) =>
            {
                EMPTY
            }
            Kind::Conditional(conditional) => {
                let yes = self.lengths(&conditional.yes)?;
                match &conditional.no {
                    Some(no) => Some(yes.or(self.lengths(no)?)),
                    None if self.is_perl => Some(yes),
                    None => Some(yes.or(EMPTY?)),
                }
            }
        }
    }

    fn repeated(&mut self, repeat: &'a Repeat) -> Option<Lengths> {
        match (self.lengths(&repeat.body), &repeat.body.kind) {
            (_, Kind::Group(GroupKind::Look { behind: false, .. }, _)) => EMPTY,
            (_, Kind::Conditional(look)) if is_other(&look.condition, &["*napla", "*scs"]) => EMPTY,
            (body, _) if !self.is_perl && (body == EMPTY || repeat.max == Some(0)) => EMPTY,
            (body, _) => Some(Lengths {
                least: body?.least.saturating_mul(repeat.min.into()),
                most: body?.most.saturating_mul(repeat.max?.into()),
            }),
        }
    }
}

/// Checks a lookbehind under [`Lookbehind::Estimated`], and says whether it may have several lengths.
fn check_estimate(span: Span, body: &Node, lexer: &mut Lexer) -> Result<bool, Fault> {
    let mut estimate = Estimate { text: lexer.text, is_wrong: false, has_restarted: false };
    let sum = estimate.add(body, 0).ok_or_else(|| ErrorKind::UnboundedLookbehind.over(span))?;
    lexer.has_quirk |= estimate.is_wrong || (estimate.has_restarted && sum >= HUGE);
    Ok(!is_fixed(body, lexer.text) || commits(body))
}

/// The engine's sum of greatest lengths. An unbounded repeat counts as the largest `i32`, and the
/// sum wraps round. Only some steps notice that, so `(?<=a+b+)` is accepted and never matches.
struct Estimate<'a> {
    text: &'a str,
    /// The engine will not try every length that the body can have.
    is_wrong: bool,
    has_restarted: bool,
}

/// No real sum of finite lengths gets here.
const HUGE: i32 = 1 << 30;

impl Estimate<'_> {
    /// The sum after `node`, from the sum before it; `None` if the engine gives up.
    fn add(&mut self, node: &Node, before: i32) -> Option<i32> {
        let length = match &node.kind {
            Kind::Special(Special::Sequence) if &self.text[node.span.range()] == r"\X" => {
                self.is_wrong = true;
                0
            }
            Kind::Literal(_) | Kind::Class(_) | Kind::Special(Special::Sequence) => 1,
            Kind::Special(Special::LineBreak) => 2,
            Kind::Backreference(_) => return None,
            Kind::Group(GroupKind::Look { .. }, _) => 0,
            Kind::Group(_, body) => return self.add(body, before),
            Kind::Concat(nodes) => {
                return nodes.iter().try_fold(before, |sum, node| self.add(node, sum));
            }
            Kind::Alternation(branches) => {
                let longest =
                    branches.iter().try_fold(0, |most, it| Some(self.add(it, 0)?.max(most)))?;
                return Some(self.after_choice(before, longest));
            }
            Kind::Repeat(repeat) => return self.repeat(repeat, before),
            _ => 0,
        };
        Some(self.wrapping_sum(before, length))
    }

    fn wrapping_sum(&mut self, before: i32, length: i32) -> i32 {
        let (sum, has_wrapped) = before.overflowing_add(length);
        self.is_wrong |= has_wrapped;
        sum
    }

    /// The engine starts a new sum after a choice, and adds the old one at the end, unchecked.
    fn after_choice(&mut self, before: i32, longest: i32) -> i32 {
        self.is_wrong |= !(0..HUGE).contains(&before.wrapping_add(longest));
        self.has_restarted = true;
        0
    }

    fn repeat(&mut self, repeat: &Repeat, before: i32) -> Option<i32> {
        let Repeat { ref body, min, max, greed } = *repeat;
        let is_group =
            matches!(body.kind, Kind::Group(GroupKind::Plain | GroupKind::Capture { .. }, _));
        let loops_over_group = is_group && greed != Greed::Possessive;
        let is_character = matches!(body.kind, Kind::Literal(_) | Kind::Class(_));
        match (min, max) {
            (0, Some(1)) if loops_over_group => {
                let longest = self.add(body, 0)?;
                Some(self.after_choice(before, longest.max(0)))
            }
            (0, Some(1)) => self.add(body, before),
            (_, None) if is_character && greed == Greed::Greedy => {
                Some(self.wrapping_sum(before, i32::MAX))
            }
            _ if loops_over_group && !is_fixed(body, self.text) => None,
            _ => {
                let rounds = max.map_or(i32::MAX, |max| max as i32);
                let (all, has_wrapped) = self.add(body, 0)?.overflowing_mul(rounds);
                self.is_wrong |= has_wrapped;
                Some(self.wrapping_sum(before, all)).filter(|&sum| sum >= before)
            }
        }
    }
}
