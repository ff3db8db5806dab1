//! Quantifiers, and the braces that are none.

use std::borrow::Cow;

use super::build::{Quantifier, Token};
use super::lexer::Lexer;
use crate::dialect::{Construct, Features};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Flags, Greed, Kind};

/// The text of `{n,m}`. A number that was left out is empty.
pub(super) struct WrittenCount<'a> {
    min: Cow<'a, str>,
    max: Cow<'a, str>,
    has_spaces: bool,
}

impl<'a> Lexer<'a> {
    /// After `{`.
    pub(super) fn open_brace(&mut self) -> Result<Token, Fault> {
        let Some(WrittenCount { min, max, has_spaces }) = self.written_count() else {
            self.position = self.start + 1;
            return match self.has(Features::LITERAL_OPEN_BRACE) {
                true => Ok(self.character('{'.into())),
                false => Err(self.fault(ErrorKind::MustEscape('{'))),
            };
        };
        if min.is_empty() {
            self.note(Construct::CountWithoutMinimum);
        }
        if has_spaces {
            self.note(Construct::SpacedCount);
        }
        let limit = self.mode().spec().limits.count;
        let number = |digits: &str| match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(number) if number <= limit => Ok(Some(number)),
            _ => Err(self.fault(ErrorKind::CountTooLarge(limit))),
        };
        let (min, max) = (number(&min)?.unwrap_or(0), number(&max)?);
        if max.is_some_and(|max| max < min) {
            return Err(self.fault(ErrorKind::CountOrder));
        }
        let quantifier = self.quantifier(min, max)?;
        let repeats_nothing = !self.can_repeat && self.has(Features::COUNT_OF_NOTHING);
        Ok(if repeats_nothing { self.unrepeatable(Kind::Empty) } else { quantifier })
    }

    /// Reads on from a `{` to the end of the count, if it starts one.
    pub(super) fn written_count(&mut self) -> Option<WrittenCount<'a>> {
        let starts_with_digit = self.peek().is_some_and(|next| next.is_ascii_digit());
        if self.has(Features::LAYOUT_IN_TOKENS) && !starts_with_digit {
            return None;
        }
        let mut has_spaces = false;
        let mut number = |lexer: &mut Self| {
            has_spaces |= lexer.skip_spaces_in_braces();
            let digits = lexer.digits(10, usize::MAX);
            has_spaces |= lexer.skip_spaces_in_braces();
            digits
        };
        let min = number(self);
        let has_comma = self.eat(",");
        let max = if has_comma { number(self) } else { min.clone() };
        let is_padded = |digits: &str| digits.len() > 1 && digits.starts_with('0');
        let is_count = match (min.is_empty(), max.is_empty()) {
            _ if self.has(Features::UNPADDED_COUNTS) && (is_padded(&min) || is_padded(&max)) => {
                false
            }
            (false, _) => true,
            (true, false) => self.has(Features::COUNT_WITHOUT_MINIMUM),
            (true, true) => has_comma && self.has(Features::COUNT_WITHOUT_NUMBERS),
        };
        (is_count && self.eat("}")).then_some(WrittenCount { min, max, has_spaces })
    }

    /// Reads any `?` or `+` that ends a quantifier.
    pub(super) fn quantifier(&mut self, min: u32, max: Option<u32>) -> Result<Token, Fault> {
        let (end, runs) = (self.position, self.quoted.len());
        if self.has(Features::LAYOUT_BEFORE_GREED) {
            self.skip_trivia()?;
        }
        let swapped = self.flags.has(Flags::SWAP_GREED);
        let greed = if !self.quoting && self.eat("?") {
            if swapped { Greed::Greedy } else { Greed::Lazy }
        } else if !self.quoting && self.has(Features::ATOMIC) && self.eat("+") {
            self.has_possessive = true;
            Greed::Possessive
        } else {
            (self.position, self.quoting) = (end, false);
            self.quoted.truncate(runs);
            if swapped { Greed::Lazy } else { Greed::Greedy }
        };
        Ok(Token::Quantifier(Quantifier { min, max, greed }))
    }
}
