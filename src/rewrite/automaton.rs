//! Bounds and an expression for a language that is given by an automaton.

use super::build::TreeBuilder;
use super::claims::{Bounds, Keeps, UpperBound, UpperBy};
use super::edit::{Edit, Quality};
use super::engines::runs_faithfully;
use super::fault::{Check, passes};
use super::finish::finish;
use super::forms::{Form, Forms, Method};
use super::goal::Goal;
use crate::automata::{Dfa, Nfa, bideterminism_obstacle, equivalent, glushkov};
use crate::bits::Bits;
use crate::budget::{Budget, Exhausted};
use crate::expr::{Expr, Subpattern, Translator};
use crate::graph::cycle_rank;
use crate::height::{self, BoundQuery, LowerBound, LowerBy, Weights};
use crate::syntax::{Node, Pattern};

/// The height of the expression that `nfa` gives as it stands, and the bounds of its language.
///
/// `labels` holds the text of the labels, and gives the result its dialect. `opaque` lists the
/// opaque letters, none of which is written more than `excess` above its weight.
pub(crate) fn minimize_automaton(
    nfa: &Nfa,
    (opaque, excess): (Vec<Expr>, u32),
    (pattern, labels): (&Pattern, &Subpattern),
    translator: &mut Translator,
    budget: &Budget,
) -> (u32, Bounds) {
    let weights = Weights::of(&Expr::union(opaque.iter().cloned()));
    let weight = |letters: Option<&Bits>| letters.map_or(0, |letters| weights.heaviest(letters));
    let rank = budget.within(budget.left() / 4, |budget| cycle_rank(&nfa.digraph(), budget));
    let written = rank.upper + nfa.all_arcs().map(|arc| weight(arc.1)).max().unwrap_or(0);

    let nfa = nfa.trimmed().1;
    let mut lower = free_bound(&nfa, &weights);
    let mut forms = Forms::of_nfa(nfa.clone(), opaque);
    budget.within(budget.left() / 2, |budget| {
        if let Ok(minimal) = forms.minimal(false, budget) {
            let query = BoundQuery { ceiling: written, weights: &weights, wants_loops: true };
            let _ = height::raise(&mut lower, minimal, query, budget);
            lower.automaton =
                Some((minimal.state_count(), bideterminism_obstacle(minimal).is_none()));
        }
    });

    let mut upper =
        UpperBound { by: UpperBy::Eggan, omitted: true, ..UpperBound::written(written + excess) };
    for height in lower.height..=written {
        let Some((form, method)) =
            budget.within(budget.left() / 2, |budget| shortest_form(&mut forms, height, budget))
        else {
            continue;
        };
        let goal = Goal::Height(height + excess);
        let checked = match &form {
            Form::Expr(expr) => {
                match glushkov(expr, budget).and_then(|ours| equivalent(&ours, &nfa, budget)) {
                    Ok(is_same) if passes(Check::Language, is_same, expr) => Some(expr),
                    Ok(_) => continue,
                    Err(Exhausted) => None,
                }
            }
            Form::TooLong => None,
        };
        let write = |expr: &Expr| {
            let node = tree_of(expr, goal, (pattern, labels), translator)?;
            let edit = Edit { node, quality: Quality::UNCHANGED };
            let found = finish(pattern, translator, edit, budget)?.0;
            (goal.accepts(&found) && runs_faithfully(pattern, &found)).then_some(found)
        };
        let found = checked.and_then(write);
        let height = found.as_ref().map_or(height + excess, Pattern::written_height);
        let rewrite = found.map(|found| (found.text, Keeps::Language));
        let by = if height == 0 { UpperBy::Finite } else { method.argument() };
        upper = UpperBound { height, by, omitted: rewrite.is_none(), rewrite };
        break;
    }
    (written + excess, Bounds { lower, upper })
}

/// Narrows the `known` lower and upper bound on the height of a language without opaque letters.
pub(super) fn automaton_heights(minimal: &Dfa, known: (u32, u32), budget: &Budget) -> (u32, u32) {
    let nfa = minimal.to_nfa();
    let rank = budget.within(budget.left() / 8, |budget| cycle_rank(&nfa.digraph(), budget));
    let upper = rank.upper.min(known.1);
    let lower = budget
        .within(budget.left() / 2, |budget| plain_lower_bound(minimal, known.0, upper, budget));
    let mut forms = Forms::of_nfa(nfa, Vec::new());
    let has_form = |&height: &u32| {
        budget
            .within(budget.left() / 2, |budget| shortest_form(&mut forms, height, budget))
            .is_some()
    };
    (lower, (lower..upper).find(has_form).unwrap_or(upper))
}

fn plain_lower_bound(minimal: &Dfa, known: u32, ceiling: u32, budget: &Budget) -> u32 {
    let weights = &Weights::default();
    let mut bound = free_bound(&minimal.to_nfa(), weights);
    bound.height = bound.height.max(known);
    let _ = height::raise(
        &mut bound,
        minimal,
        BoundQuery { ceiling, weights, wants_loops: false },
        budget,
    );
    bound.height
}

/// The lowest tree found below `height`, for a language without opaque letters. It is not checked.
pub(super) fn lower_tree(
    minimal: &Dfa,
    height: u32,
    spelling: (&Pattern, &Subpattern),
    translator: &mut Translator,
    budget: &Budget,
) -> Option<Node> {
    let lower =
        budget.within(budget.left() / 2, |budget| plain_lower_bound(minimal, 0, height, budget));
    let mut forms = Forms::of_nfa(minimal.to_nfa(), Vec::new());
    (lower..height).filter(|_| minimal.state_count() > 0).find_map(|height| {
        let (Form::Expr(expr), _) = shortest_form(&mut forms, height, budget)? else { return None };
        tree_of(&expr, Goal::Height(height), spelling, translator)
    })
}

fn tree_of(
    expr: &Expr,
    goal: Goal,
    (pattern, labels): (&Pattern, &Subpattern),
    translator: &mut Translator,
) -> Option<Node> {
    let mut builder = TreeBuilder::new(pattern, std::slice::from_ref(labels));
    builder.length(expr, &translator.alphabet)?;
    let node = builder.build(expr, goal, &mut |_, _| None)?;
    (translator.expr(pattern, &node)?.plain(false) == *expr).then_some(node)
}

/// The bound that the arcs of a trim automaton show: one on a cycle needs a star.
fn free_bound(nfa: &Nfa, weights: &Weights) -> LowerBound {
    let mut component_of = vec![None; nfa.state_count()];
    for (number, members) in nfa.digraph().cyclic_components().iter().enumerate() {
        members.iter().for_each(|&state| component_of[state as usize] = Some(number));
    }
    let needs = nfa.all_arcs().filter_map(|(source, letters, target)| {
        let component = component_of[source as usize];
        let repeats = component.is_some() && component == component_of[target as usize];
        let weight = weights.heaviest(letters?);
        Some((u32::from(repeats) + weight, weight == 0))
    });
    match needs.max() {
        None | Some((0, _)) => LowerBound::new(0, LowerBy::Finite),
        Some((height, true)) => LowerBound::new(height, LowerBy::Infinite),
        Some((height, false)) => LowerBound::new(height, LowerBy::OpaqueBody),
    }
}

fn shortest_form(forms: &mut Forms, height: u32, budget: &Budget) -> Option<(Form, Method)> {
    let mut found: Vec<(Form, Method)> = Vec::new();
    for method in Method::ALL {
        if method >= Method::Universal && !found.is_empty() {
            break;
        }
        let form = budget.within(budget.left() / 2, |budget| forms.find(method, height, budget));
        found.extend(form.ok().flatten().map(|form| (form, method)));
    }
    found
        .into_iter()
        .min_by_key(|found| if let Form::Expr(expr) = &found.0 { expr.length() } else { u32::MAX })
}
