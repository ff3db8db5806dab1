//! `(?i)` and `(?i-s:`.

use super::build::Token;
use super::lexer::Lexer;
use crate::dialect::{Construct, Features, InlineFlag};
use crate::syntax::error::{ErrorKind, Fault};
use crate::syntax::{Flags, GroupKind, Kind};

/// The flags that `(?^)` turns off.
const RESET: Flags = Flags::IGNORE_CASE
    .union(Flags::MULTILINE)
    .union(Flags::DOT_ALL)
    .union(Flags::NO_AUTO_CAPTURE)
    .union(Flags::RESTRICTED_CASE)
    .union(Flags::LAYOUT);

/// What the letters on one side of the `-` do.
#[derive(Clone, Copy, Default)]
struct Assignment {
    mask: Flags,
    value: Flags,
}

impl Lexer<'_> {
    /// After the `(?`.
    pub(super) fn inline_flags(&mut self) -> Result<Token, Fault> {
        let resets = self.has(Features::PERL_EXTENSIONS) && self.eat("^");
        let on = self.flag_letters(|flag| Some(flag.on))?;
        let is_negating = !resets && self.eat_in_token("-");
        let off =
            if is_negating { self.flag_letters(|flag| flag.off)? } else { Assignment::default() };
        self.skip_layout_in_token();
        let is_scoped = match self.bump() {
            Some(end @ (':' | ')')) => end == ':',
            None => return Err(ErrorKind::UnclosedGroup.at(self.start, self.start + 1)),
            Some(_) if self.position <= self.start + 3 => {
                return Err(self.fault(ErrorKind::UnknownGroupKind(self.dialect)));
            }
            Some(_) => return Err(self.fault(ErrorKind::InvalidFlags)),
        };
        if !self.are_valid(on, is_negating.then_some(off), is_scoped) {
            return Err(self.fault(ErrorKind::InvalidFlags));
        }
        let flags = if resets { self.flags - RESET } else { self.flags };
        let flags = flags.taking(on.mask, on.value).taking(off.mask, off.value);
        if !is_scoped && self.has(Features::FLAGS_AT_START_ONLY) {
            if self.start != self.preamble_end {
                return Err(self.fault(ErrorKind::LateFlags));
            }
            if (flags ^ self.flags).has(self.settled_flags) {
                return Err(self.fault(ErrorKind::ConflictingFlags('a', 'u')));
            }
            self.settled_flags |= on.mask;
            self.preamble_end = self.position;
        }
        let token = if is_scoped {
            self.note(Construct::ScopedFlags);
            self.group(GroupKind::Plain)?
        } else {
            self.unrepeatable(Kind::SetFlags(flags))
        };
        self.flags = flags;
        Ok(token)
    }

    /// Reads letters for as long as `value_of` has a value for them.
    fn flag_letters(
        &mut self,
        value_of: fn(&InlineFlag) -> Option<Flags>,
    ) -> Result<Assignment, Fault> {
        let mut all = Assignment::default();
        loop {
            self.skip_layout_in_token();
            let known = self.mode().spec().flags.inline.iter();
            let next = known.filter(|flag| self.rest().starts_with(flag.letters));
            let longest = next.max_by_key(|flag| flag.letters.len());
            let Some((flag, value)) = longest.and_then(|flag| Some((flag, value_of(flag)?))) else {
                return Ok(all);
            };
            self.position += flag.letters.len();
            self.note(Construct::Setting(flag.letters));
            // Letters that cannot be turned off are a choice of one among several.
            let contradicts = flag.off.is_none() && all.value & flag.mask != value;
            if all.mask.has(flag.mask) && (contradicts || self.has(Features::DISTINCT_FLAGS)) {
                return Err(self.fault(ErrorKind::InvalidFlags));
            }
            all = Assignment { mask: all.mask | flag.mask, value: all.value | value };
        }
    }

    /// `off` is set if there was a `-`.
    fn are_valid(&self, on: Assignment, off: Option<Assignment>, is_scoped: bool) -> bool {
        let is_strict = self.has(Features::DISTINCT_FLAGS | Features::FLAGS_AT_START_ONLY);
        let is_contradictory =
            off.is_some_and(|off| off.mask.has(on.mask) || (off.mask | on.mask).is_empty());
        let has_bare_hyphen = off.is_some_and(|off| off.mask.is_empty());
        let only_turns_on = off.is_none() && !on.mask.is_empty();
        let leaves_ascii = (on.mask - on.value).has(Flags::ASCII);
        let is_refused = (is_strict && is_contradictory)
            || (has_bare_hyphen && !self.has(Features::BARE_FLAG_HYPHEN))
            || (!is_scoped && !self.has(Features::UNSCOPED_FLAGS))
            || (!is_scoped && self.has(Features::FLAGS_AT_START_ONLY) && !only_turns_on)
            || (leaves_ascii && self.flags.has(Flags::BYTES));
        !is_refused
    }
}
