//! A dialect under some flags: all that decides what one piece of text means.

use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::{
    Assertion, Change, ClassFolding, Construct, Dialect, Flags, Grammar, Named, Spec, Unit,
};
use crate::unicode::{CharSet, Folding};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mode {
    pub(crate) dialect: Dialect,
    pub(crate) flags: Flags,
}

impl Mode {
    pub(crate) fn spec(self) -> &'static Spec {
        self.dialect.spec()
    }

    pub(crate) fn grammar(self) -> &'static Grammar {
        (self.spec().grammar)(self.flags)
    }

    pub(crate) fn unit(self) -> Unit {
        (self.spec().characters.unit)(self.flags)
    }

    pub(crate) fn universe(self) -> CharSet {
        self.unit().universe()
    }

    pub(crate) fn change(self, construct: Construct) -> Option<&'static Change> {
        (self.spec().change)(construct, self.flags)
    }

    pub(crate) fn folding(self) -> Folding {
        match self.flags.has(Flags::IGNORE_CASE) {
            true => (self.spec().characters.folding)(self.flags),
            false => Folding::None,
        }
    }

    /// The characters that match a member of `set`.
    pub(crate) fn fold(self, set: CharSet) -> CharSet {
        match self.folding() {
            Folding::None => set,
            folding if self.unit() == Unit::Byte => {
                folding.close(set).intersection(&self.universe())
            }
            folding => folding.close(set),
        }
    }

    pub(crate) fn line_terminators(self) -> CharSet {
        let ranges = (self.spec().characters.line_terminators)(self.flags);
        CharSet::from_ranges(ranges.iter().copied())
    }

    /// What `$` means.
    pub(crate) fn dollar(self) -> Assertion {
        if self.flags.has(Flags::MULTILINE) {
            Assertion::LineEnd
        } else if self.spec().characters.dollar_allows_final_newline
            && !self.flags.has(Flags::DOLLAR_END_ONLY)
        {
            Assertion::TextEndOrFinalNewline
        } else {
            Assertion::TextEnd
        }
    }

    /// What a named class matches, with negation and case folding in the engine's order.
    pub(crate) fn named(self, name: Named, negated: bool) -> &'static CharSet {
        type Cache = FxHashMap<(Mode, Named, bool), &'static CharSet>;
        static CACHE: LazyLock<RwLock<Cache>> = LazyLock::new(RwLock::default);
        let relevant = Self { flags: self.flags & (Flags::CASE | Flags::CLASSES), ..self };
        let key = (relevant, name, negated);
        if let Some(set) = CACHE.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return set;
        }
        let (characters, universe) = (&self.spec().characters, self.universe());
        let plain = (characters.members)(name, self.flags).intersection(&universe);
        let negate = |set: CharSet| if negated { universe.difference(&set) } else { set };
        let set = match (characters.class_folding)(name, self.flags) {
            ClassFolding::None => negate(plain),
            ClassFolding::BeforeNegation => negate(self.fold(plain)),
            ClassFolding::AfterNegation => self.fold(negate(plain)),
        };
        let mut cache = CACHE.write().unwrap_or_else(PoisonError::into_inner);
        cache.entry(key).or_insert_with(|| Box::leak(Box::new(set)))
    }
}
