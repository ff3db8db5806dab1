//! Proves two patterns equal without the meaning of their opaque parts.
//!
//! Those are letters, and two are one letter when they are proved to do the same. A group that
//! something refers to is marked by a letter at each end, so its extent is compared too. This is
//! cheaper than the marked language, and also works where that is not regular.

use rustc_hash::FxHashMap;

use crate::automata::{counterexample, equivalent, glushkov};
use crate::budget::{Budget, Budgeted, Exhausted};
use crate::expr::{Expr, Opaque, OpaqueKind, Shape, Translator};
use crate::rewrite::{Groups, Sequel, captures, is_dead, is_settled, renumber, same_order};
use crate::syntax::Pattern;

pub(super) enum AsLetters {
    /// They differ only in spelling, and in groups that were not to be kept.
    SameTree,
    SameLanguage,
    /// Neither has an opaque part, and only this side matches the text.
    Different {
        side: usize,
        text: Vec<u32>,
    },
    Open,
}

/// Unless it `keeps_groups`, a group that nothing refers to counts as its body.
pub(super) fn compare_as_letters(
    patterns: [&Pattern; 2],
    keeps_groups: bool,
    budget: &Budget,
) -> Budgeted<AsLetters> {
    let mut patterns = patterns.map(Pattern::clone);
    let groups = patterns.each_ref().map(Groups::of);
    for (pattern, groups) in
        patterns.iter_mut().zip(&groups).filter(|side| !side.1.has_branch_reset)
    {
        pattern.group_count =
            renumber(&mut pattern.root, &|group| keeps_groups || groups.is_pinned(group))
                .ok_or(Exhausted)?
                .len() as u32;
    }
    let mut translator = Translator::new(&patterns.each_ref(), budget)?;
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
        return Ok(AsLetters::SameTree);
    }
    let letters = Letters::of(&translator, &patterns[0], budget)?;
    let [ours, theirs] = [&first, &second].map(|expr| glushkov(&letters.apply(expr), budget));
    if let Some(found) = counterexample(&ours?, &theirs?, budget)? {
        let samples = found.word.iter().filter_map(|letters| translator.alphabet.sample(letters));
        let (side, text) =
            (usize::from(!found.accepted_by_first), samples.map(|it| it.0).collect());
        let has_opaque = translator.letter_count() > translator.alphabet.len()
            || patterns.iter().any(|pattern| pattern.group_count > 0);
        return Ok(if has_opaque { AsLetters::Open } else { AsLetters::Different { side, text } });
    }
    let is_plain = is_all_in_view
        && sides().all(|((expr, pattern), groups)| {
            !(groups.has_recursion && letters.commits)
                && (1..=pattern.group_count).all(|group| is_settled(expr, group, &translator))
        });
    Ok(if is_plain { AsLetters::SameLanguage } else { AsLetters::Open })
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
