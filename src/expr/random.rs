//! Random expressions and a plain matcher, for property tests.

use fastrand::Rng;

use super::{Count, Expr, Shape};

/// An expression with about `size` leaves over the letters `0..letters`.
pub(crate) fn expression(rng: &mut Rng, size: usize, letters: u32) -> Expr {
    let expr = if size <= 1 {
        match rng.u8(..16) {
            0 => Expr::empty(),
            1..4 => Expr::letters([rng.u32(..letters), rng.u32(..letters)].into_iter().collect()),
            _ => Expr::letters([rng.u32(..letters)].into_iter().collect()),
        }
    } else {
        let left = rng.usize(1..size);
        let parts = [left, size - left].map(|size| expression(rng, size, letters));
        if rng.u8(..3) == 0 { Expr::union(parts) } else { Expr::concat(parts) }
    };
    match rng.u8(..16) {
        0..4 => expr.repeat(Count::STAR),
        4..6 => expr.repeat(Count::PLUS),
        6 => expr.repeat(Count::OPTIONAL),
        7 if size <= 2 => expr.repeat(Count::greedy(rng.u32(..3), rng.bool().then_some(3))),
        _ => expr,
    }
}

/// Every word over the letters `0..letters` up to `length`, shortest first.
pub(crate) fn words(letters: u32, length: usize) -> Vec<Vec<u32>> {
    let mut words = vec![Vec::new()];
    let mut next = 0;
    while let Some(word) = words.get(next).filter(|word| word.len() < length).cloned() {
        words.extend((0..letters).map(|letter| [word.as_slice(), &[letter]].concat()));
        next += 1;
    }
    words
}

/// Whether `expr` matches all of `word`, by the definition of each operator.
pub(crate) fn matches(expr: &Expr, word: &[u32]) -> bool {
    ends(expr, word, 1) >> word.len() & 1 == 1
}

/// The places where a match can end, as a mask, if it starts at one of `starts`.
fn ends(expr: &Expr, word: &[u32], starts: u64) -> u64 {
    match expr.shape() {
        Shape::Letters(_) | Shape::Opaque { .. } => {
            let letters = expr.label().unwrap();
            let fits = (0..word.len()).filter(|&at| letters.contains(word[at]));
            (starts & fits.map(|at| 1 << at).sum::<u64>()) << 1
        }
        Shape::Nothing | Shape::Union(_) => {
            expr.children().iter().fold(0, |all, branch| all | ends(branch, word, starts))
        }
        Shape::Repeat { body, count } => {
            let mut all = (0..count.min).fold(starts, |at, _| ends(body, word, at));
            for _ in count.min..count.max.unwrap_or(u32::MAX) {
                let more = all | ends(body, word, all);
                if std::mem::replace(&mut all, more) == more {
                    break;
                }
            }
            all
        }
        _ => expr.children().iter().fold(starts, |at, item| ends(item, word, at)),
    }
}
