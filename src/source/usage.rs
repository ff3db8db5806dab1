//! What the code around a regex does with it.
//!
//! This is the one model of uses, for every language. Each use is a small [`Usage`], and
//! [`Usage::and`] adds them up, so more uses can only ask more of a fix.

use crate::Keeps;
use crate::backtracking::Call;
use crate::repair::ReadGroups;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Usage {
    /// The most that the code can observe of a match.
    pub(crate) observes: Keeps,
    /// The groups that it reads, if it observes any.
    pub(crate) groups: ReadGroups,
    facts: Facts,
    /// Which of [`Call::REAL`] are seen.
    calls: [bool; 4],
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub(crate) struct Facts: u16 {
        /// The code reads the pattern's own text.
        const READS_TEXT = 1;
        /// It is given to a function that is not followed, which may print or recompile it.
        const PASSED_ON = 1 << 1;
        /// It is kept under a name that other files may use too.
        const STORED = 1 << 2;
        /// It goes somewhere that is not followed.
        const ESCAPES = 1 << 3;
        /// Some call is told where in the text to start.
        const HAS_START = 1 << 4;
        /// A flag makes each search the next in a loop over all matches.
        const GLOBAL = 1 << 5;
        /// Under that flag, some call starts where the last one ended, even in another text.
        const RESUMES = 1 << 6;
        /// Another library may be imported in place of the usual one.
        const OTHER_ENGINE = 1 << 7;
        /// The call sets a limit on the size of the pattern.
        const HAS_LIMIT = 1 << 8;
        /// It is in a schema, which programs in any language may read.
        const PORTABLE = 1 << 9;
        /// It is written only for its text, and is never run.
        const NEVER_RUN = 1 << 10;
    }
}

impl Usage {
    pub(crate) const NONE: Self = Self {
        observes: Keeps::Language,
        groups: ReadGroups::NONE,
        facts: Facts::empty(),
        calls: [false; 4],
    };
    pub(crate) const ALL_GROUPS: Self =
        Self { observes: Keeps::Captures, groups: ReadGroups::ALL, ..Self::NONE };
    pub(crate) const SPAN: Self = Self { observes: Keeps::Matches, ..Self::NONE };
    pub(crate) const STORED: Self = Self::ALL_GROUPS.with(Facts::STORED);
    pub(crate) const ESCAPES: Self = Self::STORED.with(Facts::ESCAPES);
    pub(crate) const PASSED_ON: Self = Self::ESCAPES.with(Facts::PASSED_ON);
    pub(crate) const TEXT: Self = Self::STORED.with(Facts::READS_TEXT);

    /// No call, but the span and these groups of a match can be seen.
    pub(crate) fn reading(groups: ReadGroups) -> Self {
        if groups == ReadGroups::NONE { Self::SPAN } else { Self { groups, ..Self::ALL_GROUPS } }
    }

    pub(crate) const fn with(self, facts: Facts) -> Self {
        Self { facts: self.facts.union(facts), ..self }
    }

    pub(crate) fn has(self, facts: Facts) -> bool {
        self.facts.contains(facts)
    }

    /// The same, seen through `call`.
    pub(crate) fn of(self, call: Call) -> Self {
        self.and(Self { calls: Call::REAL.map(|other| other == call), ..Self::NONE })
    }

    pub(crate) fn of_search(self) -> Self {
        self.of(Call::Search)
    }

    /// What this use of an object or a list means for a regex that is in it.
    pub(crate) fn for_contents(self) -> Self {
        Self::ESCAPES.with(self.facts & (Facts::READS_TEXT | Facts::PASSED_ON))
    }

    /// What a fix must keep: a level of [`Keeps`], or `text`.
    pub(crate) fn name(self) -> &'static str {
        let may_show = self.facts.intersects(Facts::READS_TEXT | Facts::PASSED_ON);
        if may_show { "text" } else { self.observes.name() }
    }

    /// Both uses together.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            observes: self.observes.max(other.observes),
            groups: self.groups.and(other.groups),
            facts: self.facts | other.facts,
            calls: std::array::from_fn(|index| self.calls[index] || other.calls[index]),
        }
    }

    /// The calls that are seen, and a search if there may be others.
    pub(crate) fn calls(self) -> Vec<Call> {
        let [search, at_start, in_full, all] = self.calls;
        let search = search || self.has(Facts::ESCAPES) || self.calls == [false; 4];
        // A loop over all matches starts with a search.
        let all = all || (search && self.has(Facts::GLOBAL));
        let calls = Call::REAL.into_iter().zip([search && !all, at_start, in_full, all]);
        calls.filter_map(|(call, is_made)| is_made.then_some(call)).collect()
    }

    /// Whether a call may start at another place than the start of its text or the end of a match.
    pub(crate) fn may_start_anywhere(self) -> bool {
        self.facts.intersects(Facts::ESCAPES | Facts::HAS_START)
            || self.has(Facts::GLOBAL | Facts::RESUMES)
            || self.calls == [false; 4]
    }
}
