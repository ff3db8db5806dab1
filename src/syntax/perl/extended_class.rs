//! Perl's extended classes, as in `(?[ [a-z] - [aeiou] ])`.
//!
//! `!` binds tightest, then `&`. The operators `+`, `|`, `-` and `^` share the lowest level, and
//! group from the left.

use super::build::Token;
use super::lexer::Lexer;
use crate::dialect::Construct;
use crate::syntax::class::{Item, Operator};
use crate::syntax::error::{ErrorKind, Fault};

/// How deep parentheses may nest in the engine.
const DEPTH_LIMIT: usize = 14;
/// How often the operator may change in one row, as each change nests the tree deeper.
const MOST_CHANGES: usize = 16;

impl Lexer<'_> {
    /// After `(?[`.
    pub(super) fn extended_class(&mut self) -> Result<Token, Fault> {
        let start = self.start;
        self.note(Construct::ExtendedClass);
        self.in_class = true;
        let item = self.sum(0)?;
        if !self.eat_sign("])") {
            return Err(self.invalid_operand());
        }
        (self.start, self.in_class) = (start, false);
        let is_opaque = item.any(&mut |item| matches!(item, Item::Unmodelled { .. }));
        Ok(self.class(match is_opaque {
            true => Item::Unmodelled { strings: false },
            false => Item::Bracket { negated: false, items: vec![item] },
        }))
    }

    fn invalid_operand(&self) -> Fault {
        ErrorKind::InvalidExtendedClass.at(self.position, self.position + 1)
    }

    fn eat_sign(&mut self, sign: &str) -> bool {
        self.skip_class_trivia(true);
        self.start = self.position;
        !self.quoting && self.eat(sign)
    }

    fn sum(&mut self, depth: usize) -> Result<Item, Fault> {
        // A union is a bracket, and has no operator.
        const SIGNS: [(&str, Option<Operator>); 4] = [
            ("+", None),
            ("|", None),
            ("-", Some(Operator::Difference)),
            ("^", Some(Operator::SymmetricDifference)),
        ];
        let combine = |operator, items| match operator {
            Some(operator) => Item::Operation(operator, items),
            None => Item::Bracket { negated: false, items },
        };
        let (mut operands, mut operator, mut changes) = (vec![self.product(depth)?], None, 0);
        while let Some((_, next)) = SIGNS.into_iter().find(|sign| self.eat_sign(sign.0)) {
            if next != operator && operands.len() > 1 {
                (operands, changes) = (vec![combine(operator, operands)], changes + 1);
            }
            if changes > MOST_CHANGES {
                return Err(self.fault(ErrorKind::TooDeep));
            }
            operator = next;
            operands.push(self.product(depth)?);
        }
        Ok(combine(operator, operands))
    }

    fn product(&mut self, depth: usize) -> Result<Item, Fault> {
        let mut operands = vec![self.operand(depth)?];
        while self.eat_sign("&") {
            operands.push(self.operand(depth)?);
        }
        Ok(match operands.len() {
            1 => operands.remove(0),
            _ => Item::Operation(Operator::Intersection, operands),
        })
    }

    fn operand(&mut self, depth: usize) -> Result<Item, Fault> {
        let mut negated = false;
        while self.eat_sign("!") {
            negated = !negated;
        }
        let item = if self.eat_sign("\\") {
            self.escape()?;
            self.only_member()?
        } else if self.eat_sign("[") {
            match self.posix_length() {
                Some(length) => self.posix(length).and_then(|_| self.only_member())?,
                None if depth == DEPTH_LIMIT => return Err(self.fault(ErrorKind::TooDeep)),
                None => self.flat_class(true)?,
            }
        } else if self.eat_sign("(") {
            if depth == DEPTH_LIMIT {
                return Err(self.fault(ErrorKind::TooDeep));
            }
            let inner = self.sum(depth + 1)?;
            self.eat_sign(")").then_some(inner).ok_or_else(|| self.invalid_operand())?
        } else {
            return Err(self.invalid_operand());
        };
        Ok(if negated { Item::Bracket { negated, items: vec![item] } } else { item })
    }

    /// The member that was just read. An escaped character of several bytes makes more than one.
    fn only_member(&mut self) -> Result<Item, Fault> {
        let member = self.members.pop().filter(|_| self.members.is_empty());
        member.ok_or_else(|| self.fault(ErrorKind::InvalidExtendedClass))
    }
}
