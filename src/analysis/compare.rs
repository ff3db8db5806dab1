//! Whether two patterns have the same language.
//!
//! Opaque parts are letters, and two are one letter when they are proved to do the same. A group
//! that something refers to is marked by a letter at each end, so its extent is compared too.

use rustc_hash::FxHashMap;

use super::explain::spell_word;
use super::{Config, Error, config};
use crate::automata::{counterexample, equivalent, glushkov};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::dialect::Unit;
use crate::expr::{Expr, Opaque, OpaqueKind, Shape, Translator};
use crate::rewrite::{Groups, Sequel, captures, is_dead, is_settled, renumber, same_order};
use crate::syntax::{Dialect, ParseError, Pattern, letters_for_unit, parse};

/// How the languages of two patterns compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// They are proved equal.
    Equal,
    /// They differ, with each opaque part read as a letter.
    #[non_exhaustive]
    Different {
        /// A shortest string that just one pattern matches in full. An opaque part in it stands
        /// as its text between `⟨` and `⟩`.
        witness: String,
        /// Whether the first pattern is the one that matches it.
        matched_by_first: bool,
        /// Whether either pattern has an opaque part. An engine may then see no difference, as
        /// between `^a` and `a` in a full match.
        has_opaque: bool,
    },
    /// They are equal as letters, but backreferences, verbs or quirks of the engine may still tell them apart.
    Unknown,
}

/// Compares the strings that two patterns of one dialect match from end to end.
///
/// ```
/// use starheight::{Comparison, Config, compare};
///
/// assert_eq!(compare("(a*b*)*", "[ab]*", &Config::default())?, Comparison::Equal);
/// let Comparison::Different { witness, .. } = compare("(ab)*", "a*b*", &Config::default())? else {
///     panic!("they differ");
/// };
/// assert_eq!(witness, "a");
/// # Ok::<(), starheight::Error>(())
/// ```
pub fn compare(first: &str, second: &str, config: &Config) -> Result<Comparison, Error> {
    let patterns = parse_both([first, second], [&config.flags; 2], config.dialect)
        .map_err(|refused| refused.1)?;
    Ok(compare_parsed(patterns, config)?)
}

/// Parses both in one dialect, or tells which was refused.
pub(crate) fn parse_both(
    texts: [&str; 2],
    flags: [&str; 2],
    dialect: Option<Dialect>,
) -> Result<[Pattern; 2], (usize, ParseError)> {
    let both = |dialect| {
        let read =
            |side: usize| parse(texts[side], dialect, flags[side]).map_err(|error| (side, error));
        Ok([read(0)?, read(1)?])
    };
    let patterns = both(dialect)?;
    if patterns[0].dialect == patterns[1].dialect {
        return Ok(over_one_alphabet(patterns, flags));
    }
    let shared = Dialect::AUTO.into_iter().skip(1).find_map(|dialect| both(Some(dialect)).ok());
    shared.map_or_else(|| both(Some(patterns[0].dialect)), Ok)
}

/// If only one pattern is over bytes, reads the other so too where that keeps its meaning.
fn over_one_alphabet(mut patterns: [Pattern; 2], flags: [&str; 2]) -> [Pattern; 2] {
    for (ours, theirs) in [(0, 1), (1, 0)] {
        if patterns[ours].unit == Unit::Byte && patterns[theirs].unit != Unit::Byte {
            let Pattern { text, dialect, .. } = &patterns[theirs];
            let letters = letters_for_unit(&patterns[ours], flags[theirs]);
            if let Ok(reread) = parse(text, Some(*dialect), &letters) {
                patterns[theirs] = reread;
            }
        }
    }
    patterns
}

pub(crate) fn compare_parsed(mut patterns: [Pattern; 2], config: &Config) -> Budgeted<Comparison> {
    let budget = config.start(10 * config::DEFAULT_STEPS);
    if (&patterns[0].text, patterns[0].flags) == (&patterns[1].text, patterns[1].flags) {
        return Ok(Comparison::Equal);
    }
    if patterns[0].unit != patterns[1].unit {
        return Ok(Comparison::Unknown);
    }
    let groups = patterns.each_ref().map(Groups::of);
    for (pattern, groups) in
        patterns.iter_mut().zip(&groups).filter(|side| !side.1.has_branch_reset)
    {
        pattern.group_count = renumber(&mut pattern.root, &|group| groups.is_pinned(group))
            .ok_or(Exhausted)?
            .len() as u32;
    }
    let mut translator = Translator::new(&patterns.each_ref(), &budget)?;
    let [Some(first), Some(second)] =
        patterns.each_ref().map(|pattern| translator.expr(pattern, &pattern.root))
    else {
        return Err(Exhausted);
    };
    let sides = || [&first, &second].into_iter().zip(&patterns).zip(&groups);
    budget.charge(
        sides()
            .map(|((expr, pattern), _)| expr.length() as usize * pattern.group_count as usize)
            .sum(),
    )?;
    // An expression has no names, and no group that only a call can reach. A call of a shared
    // number goes to the first group that has it, which a language does not show.
    let is_all_in_view = sides().all(|((expr, pattern), groups)| {
        let hides_callee = || {
            groups.has_branch_reset
                || (1..=pattern.group_count).any(|group| is_dead(expr, group, &translator))
        };
        let names_differ = || captures(&patterns[0].root) != captures(&patterns[1].root);
        !(groups.has_control_verb
            || (groups.has_recursion && hides_callee())
            || (groups.is_tangled && names_differ()))
    });
    if first == second && is_all_in_view {
        return Ok(Comparison::Equal);
    }
    let letters = Letters::of(&translator, &patterns[0], &budget)?;
    let [ours, theirs] = [&first, &second].map(|expr| glushkov(&letters.apply(expr), &budget));
    if let Some(found) = counterexample(&ours?, &theirs?, &budget)? {
        return Ok(Comparison::Different {
            witness: spell_word(found.word.iter(), &translator),
            matched_by_first: found.accepted_by_first,
            has_opaque: translator.letter_count() > translator.alphabet.len(),
        });
    }
    let is_plain = is_all_in_view
        && sides().all(|((expr, pattern), groups)| {
            !(groups.has_recursion && letters.commits)
                && (1..=pattern.group_count).all(|group| is_settled(expr, group, &translator))
        });
    Ok(if is_plain { Comparison::Equal } else { Comparison::Unknown })
}

struct Letters {
    /// For each opaque letter, an earlier one that does the same.
    same_as: FxHashMap<u32, u32>,
    first_marker: u32,
    /// Some part takes only the first match of its body.
    commits: bool,
}

impl Letters {
    fn of(translator: &Translator, pattern: &Pattern, budget: &Budget) -> Budgeted<Self> {
        let mut letters = Self {
            same_as: FxHashMap::default(),
            first_marker: translator.letter_count(),
            commits: false,
        };
        let mut distinct: Vec<(u32, &Opaque)> = Vec::new();
        // A body's own letters come before it.
        for letter in translator.alphabet.len()..translator.letter_count() {
            let Some((opaque, _)) = translator.opaque(letter) else { continue };
            let [body] = opaque.bodies.as_slice() else { continue };
            letters.commits = true;
            let mut same = None;
            budget.charge(distinct.len())?;
            for &(earlier, other) in distinct.iter().filter(|other| other.1.kind == opaque.kind) {
                let bodies = [body, &other.bodies[0]];
                let [ours, theirs] = bodies.map(|body| glushkov(&letters.apply(body), budget));
                let is_same = bodies.iter().all(|body| !holds_groups(body, translator))
                    && equivalent(&ours?, &theirs?, budget)?
                    && match opaque.kind {
                        OpaqueKind::Look { .. } => true,
                        OpaqueKind::Atomic => same_order(
                            bodies,
                            &Sequel { is_final: true, ..Sequel::default() },
                            translator,
                            pattern,
                            budget,
                        ),
                        _ => false,
                    };
                if is_same {
                    same = Some(earlier);
                    break;
                }
            }
            match same {
                Some(earlier) => _ = letters.same_as.insert(letter, earlier),
                None => distinct.push((letter, opaque)),
            }
        }
        Ok(letters)
    }

    fn apply(&self, expr: &Expr) -> Expr {
        match *expr.shape() {
            Shape::Opaque { letter, .. } => {
                Expr::opaque(*self.same_as.get(&letter).unwrap_or(&letter), 0)
            }
            Shape::Capture { index, ref body } => {
                let marker = |end: u32| Expr::opaque(self.first_marker + 2 * index + end, 0);
                Expr::concat([marker(0), self.apply(body), marker(1)])
            }
            _ => expr.map_children(|child| self.apply(child)),
        }
    }
}

fn holds_groups(expr: &Expr, translator: &Translator) -> bool {
    expr.any(&mut |node| match *node.shape() {
        Shape::Capture { .. } => true,
        Shape::Opaque { letter, .. } => translator.opaque(letter).is_some_and(|opaque| {
            opaque.0.bodies.iter().any(|body| holds_groups(body, translator))
        }),
        _ => false,
    })
}
