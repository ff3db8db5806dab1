//! Subexpressions that stand in as letters for a while, so that a search leaves them whole.
//!
//! Expressions that are equal over such letters stay equal when the subexpressions are put back.
//! For example, `(?:(?:a{50})*b?)*` has an automaton of fifty states. With `x` for `a{50}` it has
//! one, which gives `(?:x|b)*`, and so `(?:a{50}|b)*`.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::expr::{Expr, Shape};

pub(crate) struct Chunks {
    first_letter: u32,
    /// In the order of their letters.
    chunks: IndexSet<Expr, FxBuildHasher>,
}

impl Chunks {
    /// The letters from `first_letter` on must be unused.
    pub(crate) fn new(first_letter: u32) -> Self {
        Self { first_letter, chunks: IndexSet::default() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.chunks.is_empty()
    }

    pub(crate) fn next_letter(&self) -> u32 {
        self.first_letter + self.chunks.len() as u32
    }

    /// Replaces each largest subexpression for which `is_chunk` holds by a letter of its height.
    pub(crate) fn hide(&mut self, expr: &Expr, is_chunk: &impl Fn(&Expr) -> bool) -> Expr {
        if !is_chunk(expr) {
            return expr.map_children(|child| self.hide(child, is_chunk));
        }
        let (index, _) = self.chunks.insert_full(expr.clone());
        Expr::opaque(self.first_letter + index as u32, expr.height())
    }

    pub(crate) fn reveal(&self, expr: &Expr) -> Expr {
        match expr.shape() {
            &Shape::Opaque { letter, .. } if letter >= self.first_letter => {
                self.chunks[(letter - self.first_letter) as usize].clone()
            }
            _ => expr.map_children(|child| self.reveal(child)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::forms::cases::{NEXT_LETTER, check, spell};

    #[test]
    fn equal_chunks_share_a_letter_and_come_back() {
        for (before, after) in
            [("(ab)*c", "<0>*<1>"), ("(a{9}|b*)*a{9}", "(<0>|<1>*)*<0>"), ("ab|c", "<0>")]
        {
            check(&[(before, before)], |expr, _| {
                let mut chunks = Chunks::new(NEXT_LETTER);
                let hidden = chunks.hide(expr, &|node| node.height() == 0);
                assert_eq!(spell(&hidden), after);
                Some(chunks.reveal(&hidden))
            });
        }
    }
}
