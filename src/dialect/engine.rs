//! How an engine runs a pattern, where engines differ.

/// The rules of one engine.
#[derive(Debug)]
pub(crate) struct Engine {
    /// Choices are tried in an order, so that a search returns one match among several. Without
    /// that a pattern is only a language.
    pub(crate) has_match_order: bool,
    /// It tries one choice after another, so its time can grow faster than the text.
    pub(crate) backtracks: bool,
    pub(crate) empty_round: EmptyRound,
    /// Each round of a repeat starts with the groups inside it unset.
    pub(crate) resets_groups_each_round: bool,
    /// A backreference to a group that is not set matches the empty string, and does not fail.
    pub(crate) unset_reference_matches: bool,
    /// A lookbehind is matched from right to left, which shows in the values of its groups.
    pub(crate) reads_lookbehind_backward: bool,
    /// Entering a group already overwrites the start of its last value.
    pub(crate) overwrites_open_groups: bool,
    /// Each round of a possessive repeat is atomic by itself, which shows once two are required.
    pub(crate) possessive_rounds_are_atomic: bool,
    /// A multiline `^` holds after a line end that is the last character of the text.
    pub(crate) line_starts_after_final_newline: bool,
    /// A multiline `^` holds in the empty text.
    pub(crate) empty_text_has_line_start: bool,
    pub(crate) cr_lf: CrLf,
    /// To `\b`, the nonspacing marks after a letter or a digit are part of a word.
    pub(crate) marks_extend_words: bool,
    /// `\R` never gives back the LF of CR LF.
    pub(crate) line_break_is_atomic: bool,
    /// In Unicode mode, a class after a group such as `(?i:…)` may get that group's rule for case.
    pub(crate) leaks_scoped_case: bool,
    pub(crate) shortcut: Shortcut,
    /// It remembers where some loops have failed, so a slow text may be less slow in it.
    pub(crate) remembers_failures: bool,
    /// Each round of a loop over a group takes stack, and some thousands of rounds use it up.
    pub(crate) has_small_stack: bool,
    /// A loop over all matches follows an empty one by a try for a longer one at the same place.
    pub(crate) retries_empty_matches: bool,
    /// Releases that are still in wide use lack atomic groups and possessive repeats.
    pub(crate) has_atomic_parts_of_late: bool,
}

impl Engine {
    /// An engine that runs an automaton, and so never backtracks.
    pub(super) const AUTOMATON: Self = Self {
        has_match_order: true,
        backtracks: false,
        empty_round: EmptyRound::Unspecified,
        resets_groups_each_round: false,
        unset_reference_matches: false,
        reads_lookbehind_backward: false,
        overwrites_open_groups: false,
        possessive_rounds_are_atomic: false,
        line_starts_after_final_newline: true,
        empty_text_has_line_start: true,
        cr_lf: CrLf::OneLineEnd,
        marks_extend_words: false,
        line_break_is_atomic: true,
        leaks_scoped_case: false,
        shortcut: Shortcut::None,
        remembers_failures: false,
        has_small_stack: false,
        retries_empty_matches: false,
        has_atomic_parts_of_late: false,
    };

    pub(super) const BACKTRACKING: Self =
        Self { backtracks: true, empty_round: EmptyRound::EndsRepeat, ..Self::AUTOMATON };
}

/// What happens when a round of a repeat consumes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EmptyRound {
    /// An optional round fails, and the body's next choice is tried.
    Fails,
    /// An optional round stands, and the repeat ends.
    EndsRepeat,
    /// Any round stands and ends the repeat, even if more rounds are required.
    EndsRepeatEvenIfRequired,
    /// As `EndsRepeat` in an unbounded repeat, from its last required round on. A bounded repeat is
    /// written out, and so never notices.
    EndsUnboundedRepeat,
    /// It depends on the shape of the compiled program, so nothing is claimed of an unbounded
    /// repeat that can have one. A bounded repeat is written out.
    Unspecified,
}

/// What anchors make of the pair CR LF, under flags that let both characters end a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CrLf {
    /// There is an empty line between them.
    TwoLineEnds,
    /// No anchor holds between them, and together they can be the final line end.
    OneLineEnd,
    /// Nothing is claimed of an anchor beside a line end.
    Unmodelled,
}

/// How an engine refuses some texts at a glance. A slow text has to get past that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortcut {
    None,
    /// It first looks for the last literal that every match has.
    LastLiteral,
    /// In a text of Latin-1 alone, it drops the branches that need another character.
    Latin1Text,
}
