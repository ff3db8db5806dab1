//! Whether one pattern can stand for another, and a text that shows it if not.
//!
//! "Equal" needs a proof, and "different" a text. With neither, the answer is unknown.

mod answer;
mod letters;
mod read;
mod samples;
mod searches;
mod spans;
#[cfg(test)]
mod tests;

pub use answer::{Comparison, Equivalence, Relation};
pub(crate) use answer::{Difference, Doubt};
#[cfg(feature = "lint")]
pub(crate) use answer::{FoundGroup, Searches};
pub(crate) use read::parse_both;

use super::{Config, Error, config};
use crate::expr::is_opaque;
use crate::rewrite::Keeps;
use crate::syntax::Pattern;

/// Compares the spans that two patterns of one dialect can match, in any text.
///
/// ```
/// use starheight::{Comparison, Config, compare};
///
/// assert_eq!(compare("(a*b*)*", "[ab]*", &Config::default())?, Comparison::Equal);
/// let Comparison::Different { witness, .. } = compare("(ab)*", "a*b*", &Config::default())? else {
///     panic!("they differ");
/// };
/// assert_eq!(witness, "a");
/// # Ok::<(), starheight::Error>(())
/// ```
pub fn compare(first: &str, second: &str, config: &Config) -> Result<Comparison, Error> {
    compare_by(first, second, Equivalence::default(), config)
}

/// [`compare`], with a choice of what must be the same.
///
/// ```
/// use starheight::{Comparison, Config, Equivalence, Keeps, Relation, compare_by};
///
/// let mut equivalence = Equivalence::default();
/// equivalence.keep = Keeps::Matches;
/// let answer = compare_by("a|ab", "ab|a", equivalence, &Config::default())?;
/// let Comparison::Different { witness, relation, .. } = answer else { panic!("they differ") };
/// assert_eq!((witness.as_str(), relation), ("ab", Some(Relation::Equal)));
/// # Ok::<(), starheight::Error>(())
/// ```
pub fn compare_by(
    first: &str,
    second: &str,
    equivalence: Equivalence,
    config: &Config,
) -> Result<Comparison, Error> {
    let patterns = parse_both([first, second], [&config.flags; 2], config.dialect)
        .map_err(|refused| refused.1)?;
    match compare_parsed(patterns.each_ref(), equivalence, config) {
        Ok(None) => Ok(Comparison::Equal),
        Ok(Some(Difference { before, witness, after, side, relation, differs_in, .. })) => {
            let has_opaque = patterns.iter().any(|pattern| pattern.root.any(&is_opaque));
            let matched_by_first = side == 0;
            Ok(Comparison::Different {
                witness,
                matched_by_first,
                has_opaque,
                before,
                after,
                relation,
                differs_in,
            })
        }
        Err(Doubt::Budget) => Err(Error::TooLarge),
        Err(_) => Ok(Comparison::Unknown),
    }
}

/// `None` if they are proved equal.
pub(crate) fn compare_parsed(
    patterns: [&Pattern; 2],
    equivalence: Equivalence,
    config: &Config,
) -> Result<Option<Difference>, Doubt> {
    let [first, second] = patterns;
    if (&first.text, first.flags) == (&second.text, second.flags) {
        return Ok(None);
    }
    if first.unit != second.unit {
        return Err(Doubt::Units);
    }
    let budget = config.start(10 * config::DEFAULT_STEPS);
    let has_searches = equivalence.keep > Keeps::Language;
    let share = if has_searches { budget.left() / 2 } else { budget.left() };
    let spans =
        budget.within(share, |budget| spans::compare_spans(patterns, equivalence.whole, budget));
    let searches = match has_searches {
        true => searches::compare_searches(patterns, equivalence, &budget),
        false => Ok(None),
    };
    match (spans, searches) {
        (spans, Ok(Some(difference))) => {
            let relation =
                spans.ok().and_then(|found| found.map_or(Some(Relation::Equal), |it| it.relation));
            Ok(Some(Difference { relation, ..difference }))
        }
        (Ok(Some(difference)), _) => Ok(Some(difference.spelled(first.unit))),
        (Err(doubt), _) | (_, Err(doubt)) => Err(doubt),
        (Ok(None), Ok(None)) => Ok(None),
    }
}
