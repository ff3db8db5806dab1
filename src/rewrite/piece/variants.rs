//! Ways to give a plain form the laziness and the groups of the piece that it replaces.
//!
//! They are guesses: all keep the language, and the proof of match order judges the rest.

use rustc_hash::FxHashMap;

use crate::expr::{Count, Expr, Shape};

/// `form` with the laziness of `piece`. Parts of both keep theirs; new repeats come both ways,
/// first like the piece's highest one.
pub(super) fn with_laziness(form: &Expr, piece: &Expr) -> Vec<Expr> {
    if !piece.any(&mut |node| node.as_repeat().1.lazy) {
        return vec![form.clone()];
    }
    let (mut written, mut highest) = (FxHashMap::default(), (0, false));
    piece.without_groups().for_each(&mut |node| {
        if let Shape::Repeat { count, .. } = node.shape() {
            written.entry(node.plain(false)).or_insert_with(|| node.clone());
            highest = highest.max((node.height(), count.lazy));
        }
    });
    fn restore(form: &Expr, written: &FxHashMap<Expr, Expr>, lazy: bool) -> Expr {
        match (written.get(form), form.shape()) {
            (Some(original), _) => original.clone(),
            (_, Shape::Repeat { body, count }) => {
                let lazy = lazy && count.max != Some(count.min);
                restore(body, written, lazy).repeat(Count { lazy, ..*count })
            }
            _ => form.map_children(|child| restore(child, written, lazy)),
        }
    }
    let mut variants = [highest.1, !highest.1].map(|lazy| restore(form, &written, lazy)).to_vec();
    variants.dedup();
    variants
}

/// Forms that have the groups of `piece`, if it is a loop. A group in a loop holds the last
/// iteration, which is all that was matched if one iteration is enough, or else can be written out.
pub(super) fn with_groups(form: &Expr, piece: &Expr, height: u32) -> Vec<Expr> {
    let Shape::Repeat { body, count: Count { min: min @ 0..=1, max: None, lazy } } = piece.shape()
    else {
        return Vec::new();
    };
    let optional = |expr: Expr| expr.repeat(Count { lazy: *lazy, ..Count::OPTIONAL });
    let mut variants = Vec::new();
    if let Shape::Capture { index, body } = body.shape()
        && body.groups().is_empty()
    {
        variants.push(form.clone().capture(*index));
        if let Shape::Repeat { body, count: count @ Count { min: 0, .. } } = form.shape() {
            variants
                .push(optional(body.clone().repeat(Count { min: 1, ..*count }).capture(*index)));
        }
    }
    if body.height() <= height && !body.groups().is_empty() {
        let any_number = match form.as_repeat() {
            _ if form.is_nullable() => form.clone(),
            (inner, count @ Count { min: 1, max: None, .. }) => {
                inner.clone().repeat(Count { min: 0, ..count })
            }
            _ => optional(form.clone()),
        };
        let at_least_one = Expr::concat([any_number, body.clone()]);
        variants.push(if *min == 0 { optional(at_least_one) } else { at_least_one });
    }
    variants
}
