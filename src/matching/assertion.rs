//! What each anchor and word boundary means.
//!
//! An assertion only looks at the characters next to its position, so its meaning is a small
//! decision tree. For example, a multiline `$` is: if the next character ends a line it holds; if
//! there is any other next character it fails; and otherwise it holds.
//!
//! This tree is the only definition. The compiler turns each of its questions into a lookaround.
//! The proof of match order, which sees only the next character, asks [`Meaning::given_next`].

use self::CharClass::{Any, CarriageReturn, LineFeed, Terminator, Word};
use self::Decision::{Fails, Holds, Unmodelled};
use crate::dialect::{CrLf, Engine};
use crate::syntax::{Assertion, CharSet, Flags, Pattern};

pub(super) const LINE_FEED: u32 = 0x0A;
pub(super) const CARRIAGE_RETURN: u32 = 0x0D;

/// The characters that an assertion tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CharClass {
    Any,
    Word,
    /// Those that end a line.
    Terminator,
    CarriageReturn,
    LineFeed,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Question {
    /// Is there a character before the position, and is it in this class?
    Previous(CharClass),
    /// The same of the character after it.
    Next(CharClass),
    /// Is the rest of the text empty, or exactly one of these words?
    EndsAfter(&'static [&'static [CharClass]]),
}

#[derive(Clone, Debug)]
pub(super) enum Decision {
    Holds,
    Fails,
    Unmodelled,
    /// The first decision if the answer is yes, and else the second.
    Ask(Question, Box<[Decision; 2]>),
}

/// One assertion, for one engine and one set of flags.
pub(crate) struct Meaning {
    pub(super) decision: Decision,
    pub(super) terminators: CharSet,
}

impl Meaning {
    pub(crate) fn of(assertion: Assertion, pattern: &Pattern, flags: Flags) -> Self {
        Self::new(assertion, pattern.engine(), pattern.line_terminators(flags))
    }

    pub(super) fn new(assertion: Assertion, engine: &Engine, terminators: CharSet) -> Self {
        let has_pair = terminators.contains(CARRIAGE_RETURN) && terminators.contains(LINE_FEED);
        let cr_lf = if has_pair { engine.cr_lf } else { CrLf::TwoLineEnds };
        let decision = match assertion {
            // One call starts its search at the start of the text.
            Assertion::TextStart | Assertion::SearchStart => previous(Any, Fails, Holds),
            Assertion::TextEnd => text_end(),
            Assertion::TextEndOrFinalNewline => last_line_end(cr_lf),
            Assertion::LineStart => line_start(engine, cr_lf),
            Assertion::LineEnd => next(Terminator, outside_pair(cr_lf, Holds), text_end()),
            Assertion::WordBoundary => by_words([Fails, Holds, Holds, Fails]),
            Assertion::NotWordBoundary => by_words([Holds, Fails, Fails, Holds]),
            Assertion::WordStart => by_words([Fails, Fails, Holds, Fails]),
            Assertion::WordEnd => by_words([Fails, Holds, Fails, Fails]),
            Assertion::WordStartHalf => by_words([Fails, Fails, Holds, Holds]),
            Assertion::WordEndHalf => by_words([Fails, Holds, Fails, Holds]),
        };
        Self { decision, terminators }
    }

    /// Whether the assertion holds, if that follows from the next character being one of `next`.
    /// A `next` of `None` is the end of the text.
    pub(crate) fn given_next(&self, next: Option<&CharSet>) -> Option<bool> {
        self.decide(&self.decision, next)
    }

    fn decide(&self, decision: &Decision, next: Option<&CharSet>) -> Option<bool> {
        let (question, [yes, no]) = match decision {
            Holds => return Some(true),
            Fails => return Some(false),
            Unmodelled => return None,
            Decision::Ask(question, branches) => (*question, &**branches),
        };
        let answer = match (question, next) {
            (Question::Previous(_), _) => None,
            (Question::Next(_), None) => Some(false),
            (Question::Next(class), Some(next)) => self.is_within(next, class),
            (Question::EndsAfter(_), None) => Some(true),
            (Question::EndsAfter(words), Some(next)) => words
                .iter()
                .all(|word| self.is_within(next, word[0]) == Some(false))
                .then_some(false),
        };
        match answer {
            Some(answer) => self.decide(if answer { yes } else { no }, next),
            None => self.decide(yes, next).filter(|&holds| self.decide(no, next) == Some(holds)),
        }
    }

    /// True if all of `characters` are known to be in `class`, and false if none is.
    fn is_within(&self, characters: &CharSet, class: CharClass) -> Option<bool> {
        let members = match class {
            Any => return Some(true),
            // The next character never decides `\b` or `\B`, so the large set is not consulted.
            Word => return None,
            Terminator => &self.terminators,
            CarriageReturn => &CharSet::single(CARRIAGE_RETURN),
            LineFeed => &CharSet::single(LINE_FEED),
        };
        let mut each = members.ranges().iter().flat_map(|&(first, last)| first..=last);
        if !each.any(|member| characters.contains(member)) {
            return Some(false);
        }
        characters.is_subset(members).then_some(true)
    }
}

fn ask(question: Question, yes: Decision, no: Decision) -> Decision {
    Decision::Ask(question, Box::new([yes, no]))
}

fn previous(class: CharClass, yes: Decision, no: Decision) -> Decision {
    ask(Question::Previous(class), yes, no)
}

fn next(class: CharClass, yes: Decision, no: Decision) -> Decision {
    ask(Question::Next(class), yes, no)
}

fn text_end() -> Decision {
    next(Any, Fails, Holds)
}

fn before_text_end() -> Decision {
    next(Any, Holds, Fails)
}

/// `decision`, unless the position is between a CR and an LF that count as one line end.
fn outside_pair(cr_lf: CrLf, decision: Decision) -> Decision {
    match cr_lf {
        CrLf::TwoLineEnds => decision,
        CrLf::OneLineEnd => {
            next(LineFeed, previous(CarriageReturn, Fails, decision.clone()), decision)
        }
        CrLf::Unmodelled => Unmodelled,
    }
}

fn line_start(engine: &Engine, cr_lf: CrLf) -> Decision {
    let allowing_end = |is_allowed| if is_allowed { Holds } else { before_text_end() };
    let after_terminator =
        outside_pair(cr_lf, allowing_end(engine.line_starts_after_final_newline));
    let text_start = previous(Any, Fails, allowing_end(engine.empty_text_has_line_start));
    previous(Terminator, after_terminator, text_start)
}

/// The end of the text, or before one line end that closes it.
fn last_line_end(cr_lf: CrLf) -> Decision {
    let endings: &[&[CharClass]] = match cr_lf {
        CrLf::TwoLineEnds => &[&[Terminator]],
        CrLf::OneLineEnd | CrLf::Unmodelled => &[&[Terminator], &[CarriageReturn, LineFeed]],
    };
    let at_ending = match cr_lf {
        CrLf::Unmodelled => next(Any, Unmodelled, Holds),
        _ => outside_pair(cr_lf, Holds),
    };
    ask(Question::EndsAfter(endings), at_ending, Fails)
}

/// Decides by which of the two neighbours are word characters.
fn by_words([both, only_previous, only_next, neither]: [Decision; 4]) -> Decision {
    previous(Word, next(Word, both, only_previous), next(Word, only_next, neither))
}
