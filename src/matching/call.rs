//! The ways in which a pattern is run.

/// How the pattern is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Call {
    /// At each position in turn, until it matches. The sticky flag makes this a `Match`.
    Search,
    /// At the start only.
    Match,
    /// At the start only, and it must reach the end.
    FullMatch,
    /// A search from the end of each match in turn, as in a global replace or a split.
    SearchAll,
    /// At every position, whatever has matched. No engine does this, but it has all the attempts
    /// of `SearchAll` and a simpler automaton.
    EveryStart,
}

impl Call {
    /// Those that libraries have.
    pub(crate) const REAL: [Self; 4] =
        [Self::Search, Self::Match, Self::FullMatch, Self::SearchAll];
}
