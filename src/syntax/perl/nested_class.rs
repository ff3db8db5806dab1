//! Classes that nest and intersect, as in Java's `[a-z&&[^aeiou]]`.
//!
//! `&&` binds more loosely than standing side by side, and `^` negates the whole. Where an `&&`
//! lacks an operand, or a lone `&` follows one, what the engine does depends on how it stores the
//! members. Such a class is left opaque.

use super::lexer::Lexer;
use crate::dialect::Named;
use crate::syntax::NESTING_LIMIT;
use crate::syntax::class::{Item, Operator};
use crate::syntax::error::{ErrorKind, Fault};

const OPAQUE: Item = Item::Unmodelled { strings: false };

fn union(items: Vec<Item>) -> Item {
    Item::Bracket { negated: false, items }
}

impl Lexer<'_> {
    /// The rest of a class, after its `[`.
    pub(super) fn nested_class(&mut self) -> Result<Item, Fault> {
        let start = self.start;
        let item = self.bracket(start, self.frames.len())?;
        self.start = start;
        Ok(if item.any(&mut |item| matches!(item, Item::Unmodelled { .. })) {
            OPAQUE
        } else {
            item
        })
    }

    /// After a `[`. `start` is that of the outermost.
    fn bracket(&mut self, start: usize, depth: usize) -> Result<Item, Fault> {
        self.skip_quote_marks();
        let negated = !self.quoting && self.eat("^");
        let items = self.operands(start, depth + 1)?;
        self.position += 1;
        Ok(Item::Bracket { negated, items })
    }

    /// The next character, and whether it is unquoted and so may be punctuation.
    fn next_in_class(&mut self, start: usize) -> Result<(char, bool), Fault> {
        self.skip_trivia()?;
        self.start = self.position;
        let next = self.rest().chars().next();
        Ok((next.ok_or_else(|| ErrorKind::UnclosedClass.at(start, start + 1))?, !self.quoting))
    }

    /// Reads up to a `]`, and gives items whose union is the class.
    fn operands(&mut self, start: usize, depth: usize) -> Result<Vec<Item>, Fault> {
        if depth > NESTING_LIMIT {
            return Err(self.fault(ErrorKind::TooDeep));
        }
        // `left` is the operands before the last `&&`, and `items` what has come since.
        let (mut left, mut items) = (Vec::new(), Vec::new());
        loop {
            match self.next_in_class(start)? {
                (']', true) if !items.is_empty() || !left.is_empty() => break,
                ('[', true) => {
                    self.position += 1;
                    items.push(self.bracket(start, depth)?);
                }
                ('&', true) if self.eat_intersection() => {
                    let right = self.right_operand(start, depth)?;
                    if !items.is_empty() {
                        left.push(union(std::mem::take(&mut items)));
                    }
                    if left.is_empty() && right.is_empty() {
                        return Err(self.fault(ErrorKind::InvalidSetOperation));
                    }
                    left.push(if right.is_empty() { OPAQUE } else { union(right) });
                }
                _ => {
                    items.push(self.member_or_range(start)?);
                    items.extend((!left.is_empty()).then_some(OPAQUE));
                }
            }
        }
        if !left.is_empty() {
            items.push(Item::Operation(Operator::Intersection, left));
        }
        Ok(items)
    }

    fn eat_intersection(&mut self) -> bool {
        let start = self.position;
        let is_next = self.eat("&") && self.eat_in_token("&");
        self.position = if is_next { self.position } else { start };
        is_next
    }

    fn right_operand(&mut self, start: usize, depth: usize) -> Result<Vec<Item>, Fault> {
        let mut items = Vec::new();
        loop {
            match self.next_in_class(start)? {
                (']' | '&', true) => return Ok(items),
                ('[', true) => {
                    self.position += 1;
                    items.push(self.bracket(start, depth)?);
                }
                _ => items.extend(self.operands(start, depth + 1)?),
            }
        }
    }

    fn member_or_range(&mut self, start: usize) -> Result<Item, Fault> {
        let member_start = self.position;
        if !self.quoting && self.eat("&") {
            let end = self.position;
            self.skip_layout_in_token();
            if self.text[end..self.position]
                .contains(|next: char| next.is_whitespace() || next == '#')
            {
                // The engine loses this `&`, and takes whatever follows as a member.
                return self.member(start).map(|_| OPAQUE);
            }
            self.position = member_start;
        }
        let first = match self.member(start)? {
            Item::Named { name: Named::VerticalSpace, negated: false, .. }
                if self.peek() == Some(b'-') =>
            {
                VERTICAL_TAB
            }
            Item::Character(first) => first,
            class => return Ok(class),
        };
        if self.next_in_class(start)? != ('-', true) {
            return Ok(Item::Character(first));
        }
        let after_hyphen = self.rest()[1..].trim_start_matches(r"\Q\E");
        if after_hyphen.starts_with(['[', ']']) {
            return Ok(Item::Character(first));
        }
        self.position += 1;
        let last = match self.member(start)? {
            Item::Named { name: Named::VerticalSpace, negated: false, .. } => {
                Item::Character(VERTICAL_TAB)
            }
            last => last,
        };
        self.start = member_start;
        self.mode().range(self.span(), &Item::Character(first), &last)
    }

    fn member(&mut self, start: usize) -> Result<Item, Fault> {
        let (next, is_bare) = self.next_in_class(start)?;
        self.position += next.len_utf8();
        if next != '\\' || !is_bare {
            return Ok(Item::Character(next.into()));
        }
        self.escape()?;
        self.members.pop().ok_or_else(|| self.invalid_escape())
    }
}

/// What `\v` means at an end of a range.
const VERTICAL_TAB: u32 = 0xB;
