//! Every reason why a fix may not be safe: when it holds, and how it is told.

use std::fmt;

use super::query::PatternQuery;
use super::speed::RewriteSpeed;
use crate::analysis::compare_parsed;
use crate::repair::{Repair, changed_spans};
use crate::rewrite::release_differences;
use crate::source::Facts;
use crate::syntax::{Kind, Node, Pattern, parse};
use crate::{Dialect, Equivalence, Keeps};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Risk {
    MayChangeSpan,
    MayChangeGroups,
    TextIsRead,
    IsPassedOn,
    DependsOnFlags,
    MayHavePlaceholder,
    MayStartAnywhere,
    BecomesExponential,
    MayBeSlower,
    TakesStack,
    ReleasesDisagree,
    NeedsNewerEngine,
    EngineIsUncertain,
    EngineIsNotModelled,
    IsNotPortable,
    HasOwnLimit,
    LosesComments,
    DialectIsGuessed,
    EncodingIsGuessed,
    /// The rule with this name would report the rewrite, and does not report the original.
    BringsFinding(&'static str),
}

impl Risk {
    /// For a rewrite that keeps only this, which is less than the code observes.
    pub(super) fn of_keeping(keeps: Keeps) -> Self {
        if keeps == Keeps::Language { Self::MayChangeSpan } else { Self::MayChangeGroups }
    }

    /// The other reasons not to put the second pattern, which keeps `keeps`, for the first.
    pub(super) fn of_rewrite(
        query: &PatternQuery,
        patterns @ [original, rewritten]: [&Pattern; 2],
        keeps: Keeps,
        speed: RewriteSpeed,
    ) -> Vec<Self> {
        let has = |facts| query.usage.has(facts);
        let may_be_recompiled =
            has(Facts::ESCAPES) && !has(Facts::READS_TEXT) && !has(Facts::PASSED_ON);
        let mut risks = holding([
            (Self::TextIsRead, has(Facts::READS_TEXT)),
            (Self::IsPassedOn, has(Facts::PASSED_ON) && !has(Facts::READS_TEXT)),
            (Self::MayHavePlaceholder, may_be_recompiled && changes_a_word(original, rewritten)),
            (Self::BecomesExponential, speed.becomes_exponential),
            (Self::MayBeSlower, !speed.is_no_worse && !speed.becomes_exponential),
            (Self::TakesStack, speed.has_new_group_loop && query.backtracks()),
            (Self::ReleasesDisagree, !release_differences(original).is_empty()),
            (Self::EngineIsUncertain, has(Facts::OTHER_ENGINE)),
            (Self::EngineIsNotModelled, query.variant.is_some()),
            (Self::IsNotPortable, has(Facts::PORTABLE) && !is_portable(query, patterns, keeps)),
            (Self::HasOwnLimit, has(Facts::HAS_LIMIT)),
            (Self::LosesComments, original.loses_comments_in(&rewritten.text)),
            (
                Self::DialectIsGuessed,
                query.dialect.is_none() && !all_dialects_agree(query, patterns, keeps),
            ),
        ]);
        // This takes three more proofs.
        if risks.is_empty() && may_be_recompiled && !holds_with_other_flags(query, patterns, keeps)
        {
            risks.push(Self::DependsOnFlags);
        }
        risks
    }

    /// Those that only a repair can have.
    pub(super) fn of_repair(query: &PatternQuery, repair: &Repair) -> Vec<Self> {
        holding([
            (Self::MayStartAnywhere, repair.has_start_guard && query.usage.may_start_anywhere()),
            (Self::NeedsNewerEngine, repair.needs_newer_engine),
        ])
    }

    /// The reason that lies in the file around `pattern`, whatever the rewrite.
    pub(super) fn of_file(pattern: &str, is_encoding_guessed: bool) -> Option<Self> {
        (is_encoding_guessed && !pattern.is_ascii()).then_some(Self::EncodingIsGuessed)
    }
}

fn holding<const COUNT: usize>(risks: [(Risk, bool); COUNT]) -> Vec<Risk> {
    risks.into_iter().filter_map(|(risk, holds)| holds.then_some(risk)).collect()
}

/// It follows "the fix is unsafe: ".
impl fmt::Display for Risk {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::MayChangeSpan => "the span and the groups of a match may change",
            Self::MayChangeGroups => "the groups of a match may change",
            Self::TextIsRead => "the code may read the pattern's text",
            Self::IsPassedOn => "the regex is passed to code that may print or recompile it",
            Self::DependsOnFlags => "other code may recompile the regex with flags under which the rewrite differs",
            Self::MayHavePlaceholder => "other code may fill in a word of the pattern, as in a template",
            Self::MayStartAnywhere => "it does not start inside a run, and a call may be told to start there",
            Self::BecomesExponential => "it takes exponential time",
            Self::MayBeSlower => "it may backtrack more",
            Self::TakesStack => "it loops over a group in place of a class, which takes stack and time for each round",
            Self::ReleasesDisagree => {
                "releases of the engine read the pattern differently; `starheight analyze` says how"
            }
            Self::NeedsNewerEngine => "it has an atomic part, which older releases of the engine refuse",
            Self::EngineIsUncertain => "another module may be imported in place of `re`",
            Self::EngineIsNotModelled => "it is proved for the engines nearest to this library's, and not for that one",
            Self::IsNotPortable => "validators in other languages may refuse it, or read it differently",
            Self::HasOwnLimit => "it may not fit the limit that the call sets",
            Self::LosesComments => "it drops comments from the pattern",
            Self::DialectIsGuessed => "dialects read the pattern differently; give --dialect",
            Self::EncodingIsGuessed => "the file is not UTF-8, and its encoding is a guess",
            Self::BringsFinding(rule) => return write!(out, "{rule} would report it"),
        })
    }
}

/// Whether the change touches a word such as that of `@escapes`, or a repeat around one. Lexers put
/// other patterns in place of such words, so a branch that seems to be of no use may be needed.
fn changes_a_word(original: &Pattern, rewritten: &Pattern) -> bool {
    let [change, _] = changed_spans(&original.text, &rewritten.text);
    let is_mark = |node: &Node| {
        matches!(node.kind, Kind::Literal(_))
            && original
                .source(node.span)
                .chars()
                .all(|it| it.is_alphanumeric() || "_@<>%".contains(it))
    };
    let has_word = |node: &Node| node.items().windows(2).any(|pair| pair.iter().all(is_mark));
    original.root.any(&|node| {
        node.as_repeat().is_some() && node.span.overlaps(change) && node.any(&has_word)
    })
}

/// Whether the rewrite keeps as much in each other dialect that accepts the original.
fn all_dialects_agree(query: &PatternQuery, patterns: [&Pattern; 2], keep: Keeps) -> bool {
    let mut others = Dialect::AUTO.into_iter().filter(|&dialect| dialect != patterns[0].dialect);
    others.all(|dialect| holds_if_read_as(query, patterns, keep, dialect, &query.flags))
}

/// Validators of a schema use their own language's engine, and in JavaScript may lack the `u` flag.
fn is_portable(query: &PatternQuery, patterns: [&Pattern; 2], keep: Keeps) -> bool {
    Dialect::AUTO.into_iter().all(|dialect| holds_if_read_as(query, patterns, keep, dialect, ""))
}

/// Whether a rewrite holds in both dialects that the library lies between, if it is not modelled.
pub(super) fn holds_in_variant(query: &PatternQuery, patterns: [&Pattern; 2], keep: Keeps) -> bool {
    query
        .variant
        .is_none_or(|it| holds_if_read_as(query, patterns, keep, it.neighbour, &query.flags))
}

/// The same for the flags that a lexer or a highlighter may add to the rules that it is given.
fn holds_with_other_flags(query: &PatternQuery, patterns: [&Pattern; 2], keep: Keeps) -> bool {
    let mut added = ['i', 'm', 's'].into_iter().filter(|&flag| !query.flags.contains(flag));
    added.all(|flag| {
        holds_if_read_as(
            query,
            patterns,
            keep,
            patterns[0].dialect,
            &format!("{}{flag}", query.flags),
        )
    })
}

fn holds_if_read_as(
    query: &PatternQuery,
    [original, rewritten]: [&Pattern; 2],
    keep: Keeps,
    dialect: Dialect,
    flags: &str,
) -> bool {
    let read = |pattern: &Pattern| parse(&pattern.text, Some(dialect), flags).ok();
    let equivalence = Equivalence { whole: false, keep };
    let is_equal =
        |old, new| matches!(compare_parsed([&old, &new], equivalence, &query.config()), Ok(None));
    read(original).is_none_or(|old| read(rewritten).is_some_and(|new| is_equal(old, new)))
}
