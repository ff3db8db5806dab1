//! How one entry of a snapshot has changed, and why.

use serde::Serialize;

use super::SnapshotBlock;
use crate::Keeps;

/// A block as stored and as it is now. One side is missing if it was added or removed.
pub(crate) struct Difference<'a> {
    pub(crate) stored: Option<&'a SnapshotBlock>,
    pub(crate) current: Option<&'a SnapshotBlock>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Cause {
    /// A pattern was added or removed.
    Patterns,
    /// The same pattern now has a rewrite of less height.
    LowerRewrite,
    /// It has a higher lower bound, a stronger claim or a rewrite that was omitted, and lost nothing.
    ProvesMore,
    /// Anything else, such as other options or another rewrite that is no better.
    Other,
}

impl Cause {
    pub(crate) fn is_improvement(self) -> bool {
        matches!(self, Self::LowerRewrite | Self::ProvesMore)
    }
}

impl Difference<'_> {
    pub(crate) fn kind(&self) -> &'static str {
        match (self.stored, self.current) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        }
    }

    pub(crate) fn cause(&self) -> Cause {
        let Some((stored, current)) = self.stored.zip(self.current) else { return Cause::Patterns };
        let Some((old, new)) = Findings::of(stored).zip(Findings::of(current)) else {
            return Cause::Other;
        };
        let keeps_more = new.keeps > old.keeps;
        let has_same_rewrite = (new.rewrite, new.keeps) == (old.rewrite, old.keeps);
        let proves_more =
            (keeps_more && new.lower >= old.lower) || (has_same_rewrite && new.lower > old.lower);
        match new.upper.cmp(&old.upper) {
            _ if new.written != old.written => Cause::Other,
            std::cmp::Ordering::Less if new.rewrite.is_some() => Cause::LowerRewrite,
            std::cmp::Ordering::Less if old.rewrite.is_none() => Cause::ProvesMore,
            std::cmp::Ordering::Equal if proves_more => Cause::ProvesMore,
            _ => Cause::Other,
        }
    }
}

/// The results in a block.
struct Findings<'a> {
    written: &'a str,
    lower: u32,
    upper: u32,
    rewrite: Option<&'a str>,
    keeps: Option<Keeps>,
}

impl<'a> Findings<'a> {
    /// `None` for a refused pattern, and for a block that is damaged.
    fn of(block: &'a SnapshotBlock) -> Option<Self> {
        const NAMES: [&str; 8] =
            ["pattern", "dialect", "flags", "written", "needed", "rewrite", "keeps", "omitted"];
        let known = NAMES.iter().filter(|name| block.value(name).is_some()).count();
        let needed = block.value("needed").filter(|_| known == block.0.len())?;
        let (lower, upper) = needed.split_once(" to ").unwrap_or((needed, needed));
        let levels = [Keeps::Language, Keeps::Matches, Keeps::Captures];
        Some(Self {
            written: block.value("written")?,
            lower: lower.parse().ok()?,
            upper: upper.parse().ok()?,
            rewrite: block.value("rewrite"),
            keeps: levels.into_iter().find(|level| block.value("keeps") == Some(level.name())),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Cause::{LowerRewrite, Other, ProvesMore};
    use super::*;

    #[test]
    fn only_a_gain_without_a_loss_is_an_improvement() {
        let block = |fields: &str| {
            let fields = format!("pattern:p;written:3;{fields}");
            let pairs = fields.split(';').map(|field| field.split_once(':').unwrap());
            SnapshotBlock(pairs.map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
        };
        for (stored, current, cause) in [
            ("needed:1 to 3", "needed:3", ProvesMore),
            ("needed:3", "needed:1;rewrite:r;keeps:language", LowerRewrite),
            ("needed:2;omitted:long", "needed:2;rewrite:r;keeps:language", ProvesMore),
            ("needed:2;rewrite:r;keeps:matches", "needed:2;rewrite:s;keeps:captures", ProvesMore),
            ("needed:2;rewrite:r;keeps:matches", "needed:2;rewrite:s;keeps:matches", Other),
            ("needed:1 to 2;rewrite:r;keeps:matches", "needed:2;rewrite:r;keeps:language", Other),
            ("needed:3", "needed:1 to 3", Other),
            ("needed:1 to 3;needed:2", "needed:3", Other),
            ("error:unclosed_group", "needed:3", Other),
        ] {
            let difference =
                Difference { stored: Some(&block(stored)), current: Some(&block(current)) };
            assert_eq!(difference.cause(), cause, "{stored} -> {current}");
        }
    }
}
