//! Right rewrites that a real engine would refuse or misread. docs/rewrites.md lists the causes.

use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_automata::util::syntax;
use rustc_hash::FxHashSet;

use super::groups::has_group;
use crate::dialect::{Change, Hazard};
use crate::syntax::{Flags, GroupKind, Kind, Node, Pattern};

/// The `regex` crate's default limit on a compiled program, in bytes.
const RUST_SIZE_LIMIT: usize = 10 << 20;
/// No range of characters compiles to more bytes, so a pattern with few needs no trial.
const RUST_BYTES_A_RANGE: u64 = 2000;
/// The most bytes that PCRE2 compiles to, as it is usually built.
const PCRE_SIZE_LIMIT: u64 = 1 << 16;

/// Whether every release of the engine that runs `original` can be trusted with `rewritten`.
pub(crate) fn runs_faithfully(original: &Pattern, rewritten: &Pattern) -> bool {
    !rewritten.has_quirk
        && rewritten.changes.iter().all(|change| original.changes.contains(change))
        && rewritten.spec().hazards.iter().all(|&hazard| !is_new(hazard, original, rewritten))
}

fn is_new(hazard: Hazard, original: &Pattern, rewritten: &Pattern) -> bool {
    match hazard {
        Hazard::AutomatonSize => !fits_rust(rewritten) && fits_rust(original),
        Hazard::CodeSize => {
            let allowed = pcre_size(original, &original.root).max(PCRE_SIZE_LIMIT);
            pcre_size(rewritten, &rewritten.root) > allowed
        }
        Hazard::MixedCaseBranches(_) => !mixed_cases(rewritten).is_subset(&mixed_cases(original)),
        Hazard::RepeatedNegation(_) => {
            has_repeated_negation(rewritten) && !has_repeated_negation(original)
        }
        Hazard::LoopOverPairs => has_loop_over_pairs(rewritten) && !has_loop_over_pairs(original),
    }
}

/// A sentence for each thing in `pattern` that the supported releases of its engine accept, and
/// may match differently.
pub(crate) fn release_differences(pattern: &Pattern) -> Vec<String> {
    let faults = pattern.spec().hazards.iter().filter_map(|hazard| match *hazard {
        Hazard::MixedCaseBranches(change) if !mixed_cases(pattern).is_empty() => Some(change),
        Hazard::RepeatedNegation(change) if has_repeated_negation(pattern) => Some(change),
        _ => None,
    });
    pattern.changes.iter().copied().chain(faults).filter_map(Change::disagreement).collect()
}

fn has_repeated_negation(pattern: &Pattern) -> bool {
    pattern.flags.has(Flags::UNICODE_SETS)
        && pattern.root.any(&|node| repeats_negation(pattern, node))
}

/// Node 26 can run past the end of the text in a loop over all but one character and then any.
fn has_loop_over_pairs(pattern: &Pattern) -> bool {
    let count_missing = |node: &Node| {
        let missing = pattern.universe().difference(&pattern.characters(node));
        missing.ranges().iter().map(|&(first, last)| last - first + 1).sum::<u32>()
    };
    pattern.root.any(&|node| {
        let Kind::Repeat(repeat) = &node.kind else { return false };
        let mut body = &repeat.body;
        while let Kind::Group(GroupKind::Plain, inner) = &body.kind {
            body = inner;
        }
        repeat.max.is_none()
            && matches!(&body.kind, Kind::Concat(items)
                if items.len() == 2 && items.iter().map(count_missing).eq([1, 0]))
    })
}

fn fits_rust(pattern: &Pattern) -> bool {
    fn ranges(pattern: &Pattern, node: &Node) -> u64 {
        let inside = node.children().map(|child| ranges(pattern, child));
        let inside = inside.fold(1, u64::saturating_add);
        match &node.kind {
            Kind::Class(_) => pattern.characters(node).ranges().len() as u64 + 1,
            Kind::Repeat(repeat) => inside.saturating_mul(copies(repeat.min, repeat.max)),
            _ => inside,
        }
    }
    if ranges(pattern, &pattern.root) <= RUST_SIZE_LIMIT as u64 / RUST_BYTES_A_RANGE {
        return true;
    }
    let flags = pattern.flags;
    let syntax = syntax::Config::new()
        .utf8(false)
        .case_insensitive(flags.has(Flags::IGNORE_CASE))
        .dot_matches_new_line(flags.has(Flags::DOT_ALL))
        .ignore_whitespace(flags.has(Flags::VERBOSE));
    let forward = Config::new().nfa_size_limit(Some(RUST_SIZE_LIMIT));
    let backward = forward.clone().reverse(true).which_captures(WhichCaptures::None);
    [backward, forward].into_iter().all(|config| {
        let built = Compiler::new().syntax(syntax).configure(config).build(&pattern.text);
        !built.is_err_and(|error| error.size_limit().is_some())
    })
}

fn copies(min: u32, max: Option<u32>) -> u64 {
    max.unwrap_or(min).max(1).into()
}

/// A little more than PCRE2 compiles `node` to. It writes out a counted group, but not a class.
fn pcre_size(pattern: &Pattern, node: &Node) -> u64 {
    let inside = node.children().map(|child| pcre_size(pattern, child));
    let inside = inside.fold(0, u64::saturating_add);
    match &node.kind {
        Kind::Literal(character) => 2 + 3 * u64::from(*character > 0x7F),
        Kind::Class(_) => match pattern.source(node.span) {
            text if text.starts_with('[') => 38 + 2 * text.len() as u64,
            _ => 5,
        },
        Kind::Concat(_) => inside,
        Kind::Alternation(branches) => inside.saturating_add(3 * branches.len() as u64),
        Kind::Repeat(repeat) if repeat.body.children().next().is_none() => 2 * inside + 5,
        Kind::Repeat(repeat) => {
            inside.saturating_add(7).saturating_mul(copies(repeat.min, repeat.max))
        }
        _ => inside.saturating_add(8),
    }
}

/// Go 1.19 takes `E` and `[Ee]` for one when it factors out the shared start of two branches.
/// These are the letters to which that may happen.
fn mixed_cases(pattern: &Pattern) -> FxHashSet<u32> {
    /// Adds each letter that may be in a shared start, and whether it has one case only. Returns
    /// whether such a start may go on after `node`.
    fn starts(pattern: &Pattern, node: &Node, found: &mut Vec<(u32, bool)>) -> bool {
        match &node.kind {
            Kind::Literal(_) | Kind::Class(_) => {
                let set = pattern.characters(node);
                let Some(&(first, last)) = set.ranges().first() else { return true };
                let is_single = first == last && set.ranges().len() == 1;
                if is_single || set == pattern.fold(first, Flags::IGNORE_CASE) {
                    found.push((first, is_single));
                }
                true
            }
            Kind::Repeat(repeat) if repeat.max != Some(repeat.min) => false,
            Kind::Group(GroupKind::Capture { .. }, _) | Kind::Assertion(_) => false,
            Kind::Alternation(branches) => branches
                .iter()
                .fold(false, |goes_on, branch| starts(pattern, branch, found) | goes_on),
            _ => node.children().all(|child| starts(pattern, child, found)),
        }
    }
    let mut mixed = FxHashSet::default();
    pattern.root.walk(&mut |node| {
        let Kind::Alternation(branches) = &node.kind else { return };
        let mut earlier = FxHashSet::default();
        for branch in branches {
            let mut found = Vec::new();
            starts(pattern, branch, &mut found);
            let clashes = found.iter().filter(|start| earlier.contains(&(start.0, !start.1)));
            mixed.extend(clashes.map(|start| start.0));
            earlier.extend(found);
        }
    });
    mixed
}

/// Under `v`, Node 20 misreads a repeated `[^]`, and negates a class again in each copy of a group
/// that it unrolls.
fn repeats_negation(pattern: &Pattern, node: &Node) -> bool {
    let Kind::Repeat(repeat) = &node.kind else { return false };
    let class = |node: &Node| match &node.kind {
        Kind::Class(_) => pattern.source(node.span),
        _ => "",
    };
    if repeat.body.children().next().is_none() {
        return class(&repeat.body) == "[^]";
    }
    let is_unrolled = (1..=3).contains(&repeat.min) || matches!(repeat.max, Some(2..=3));
    is_unrolled
        && !has_group(&repeat.body)
        && repeat.body.any(&|node| class(node).starts_with("[^"))
}
