//! Subexpressions that stand in as letters for a while, so that a search leaves them whole.
//!
//! Expressions that are equal over such letters stay equal when the subexpressions are put back.

use rustc_hash::FxHashMap;

use crate::expr::{Expr, Shape};

pub(crate) struct Chunks {
    first_letter: u32,
    chunks: Vec<Expr>,
    letters: FxHashMap<Expr, Expr>,
}

impl Chunks {
    /// The letters from `first_letter` on must be unused.
    pub(crate) fn new(first_letter: u32) -> Self {
        Self { first_letter, chunks: Vec::new(), letters: FxHashMap::default() }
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
        let letter = Expr::opaque(self.next_letter(), expr.height());
        let known = self.letters.entry(expr.clone()).or_insert_with(|| {
            self.chunks.push(expr.clone());
            letter
        });
        known.clone()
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
