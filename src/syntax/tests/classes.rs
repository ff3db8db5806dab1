//! The members of classes, and case folding, against the real engines.

use fastrand::Rng;

use super::assert_none;
use super::engines::for_each_engine;
use crate::dialect::Unit;
use crate::engines::{Query, Release, ask};
use crate::syntax::{CharSet, Dialect, Kind, parse};
use crate::unicode::{Folding, v16, v17};

const CLASSES: &str = r". \w \W \d \D \s \S \h \v \N \C k s i İ ß ẞ ǅ σ µ [a-z] [A-Z] [^k] [^\W] [^\W\d] [\Wk] [À-ž] [ß] [ß-à]
    [^\x00-\x7f] \pL \p{Lu} \P{Ll} [^\P{Ll}] \p{Lt} \p{Nd} \p{P} \p{Z} \p{C} \p{Cn} \p{Sc} \p{LC} \p{sc=Greek} \p{scx=Grek}
    \p{Han} \p{Grek} \p{Common} \p{Unknown} \p{sc=Zzzz} \p{Xwd} \p{Xsp} \p{L&} \p{ASCII} \p{Any} \p{Assigned} \p{Letter}
    \p{letter} \p{Uppercase_Letter} \p{punct} \p{space} \p{Alphabetic} \p{Emoji} \p{ID_Start} \p{CWKCF} \p{Hyphen} \p{OAlpha}
    \p{mcm} \p{Garay} \p{sc=Sidetic} \p{Kawi} \p{IsL} [\W[:upper:]] [\S\p{Zs}] [𐐀a] [^\p{Ll}] [[a-z]] [\P{Lu}]
    \p{Lower} \p{Upper} \p{Alpha} \p{alpha} \p{Digit} \p{Alnum} \p{Punct} \p{Graph} \p{Print} \p{Blank} \p{Cntrl} \p{XDigit}
    \p{Space} \p{IsLowercase} \p{IsTitlecase} \p{IsWord} \p{IsHex_Digit} \p{IsAssigned} \p{IsWhite_Space} \p{IsControl}
    \p{IsPunctuation} \p{IsEmoji} \p{IsLatin} \p{IsLu} \p{gc=Lu} \p{InGreek} \p{blk=Basic_Latin} \p{InLatin-1Supplement} \p{LD}
    \p{L1} \p{all} \p{javaLowerCase} \p{javaDefined} \p{javaLetterOrDigit} \p{javaJavaIdentifierStart} \p{javaMirrored}
    \p{javaJavaIdentifierPart} \p{javaUnicodeIdentifierStart} \p{javaUnicodeIdentifierPart} \p{javaIdentifierIgnorable}
    \p{javaSpaceChar} \p{javaWhitespace} \p{javaISOControl}
    [[:alpha:]] [[:upper:]] [[:^lower:]] [[:punct:]] [[:space:]] [[:word:]] [[:graph:]] [[:print:]] [[:blank:]]
    [[:cntrl:]] [[:alnum:]] [[:xdigit:]] [[:^ascii:]] [\w&&[^a-f]] [\w--\d] [\w--k] [\p{Lu}--[a-k]] [\p{Ll}&&K] [[^k]] [^a[b]&&[a-c]]
    (?-u:\w) (?-u:k) (?-u:[a-z]) (?-u:[^k]) (?-u:\W) (?a:\w) (?aW:\W) (?aD:\d) (?aS:\s) (?aP:[[:word:]]) (?aT:[[:xdigit:]])
    (?aP:[[:upper:]]) (?r:[k-s]) (?[\w-[k]]) (?[![a-k]&\p{Lu}]) (?[[a-k]^[f-z]|\d]) (?i:\w) (?i:\W) (?-i:\W) (?i:\P{Lu})";

fn flag_sets(dialect: Dialect) -> &'static [&'static str] {
    match dialect {
        Dialect::Rust => &["", "i", "s", "R"],
        Dialect::Js => &["", "i", "s", "u", "iu", "v", "iv"],
        Dialect::Python => &["", "i", "s", "a", "ai", "b", "bi"],
        Dialect::Pcre => &["", "i", "s", "u", "iu"],
        Dialect::Php => &["", "i", "s", "iu", "iur"],
        Dialect::Java => &["", "i", "s", "d", "iu", "U", "iU"],
        _ => &["", "i", "s"],
    }
}

fn codes(set: &CharSet) -> impl Iterator<Item = u32> {
    set.ranges().iter().flat_map(|range| range.0..=range.1)
}

/// Characters old enough for every release to know, less those whose properties have since changed.
fn settled_characters() -> CharSet {
    let changed = r"\xB7\u{19B}\u{264}\u{295}\u{2BC}\u{300}-\u{36F}\u{390}\u{3B0}\u{10FC}\u{1734}\u{1FD3}\u{1FE3}\u{200C}\u{200D}\u{204F}\u{205A}\u{205D}\u{A7D3}\u{FB05}\u{FB06}";
    v16::class(&format!(r"[\p{{Age=13.0}}--\p{{Cn}}--[{changed}]]"))
}

fn classes_hold_what_the_engines_do(dialect: Dialect) {
    compare_classes(dialect, Release::Current);
}

#[test]
#[ignore = "needs the oldest release of each engine"]
fn older_releases_have_the_same_classes_unless_that_is_known() {
    for dialect in [Dialect::Js, Dialect::Python, Dialect::Pcre, Dialect::Go, Dialect::Java] {
        compare_classes(dialect, Release::Oldest);
    }
}

fn compare_classes(dialect: Dialect, release: Release) {
    let is_old = release == Release::Oldest;
    let known = if is_old { settled_characters() } else { Unit::CodePoint.universe() };
    let rng = &mut Rng::with_seed(3);
    let mut sample: Vec<u32> =
        (0..0x2A0).chain(0x2000..0x2070).chain((0..600).map(|_| rng.u32(..0x20000))).collect();
    sample.extend([
        0x301, 0x345, 0x3A3, 0x3BC, 0x3C2, 0x3C3, 0x1680, 0x180E, 0x1E9E, 0x212A, 0x212B, 0x2E2F,
        0x3000, 0xD800, 0xFEFF, 0xFF21, 0x10400, 0x10428, 0x10940, 0x10D50, 0x11F04, 0x1F600,
    ]);
    let (mut queries, mut expected) = (Vec::new(), Vec::new());
    let mut expect = |class: &str, flags: &str, sample: &[u32]| {
        let Ok(pattern) = parse(class, Some(dialect), flags) else {
            queries.push(Query { pattern: class.into(), flags: flags.into(), ..Query::default() });
            return expected.push(None);
        };
        let leaf = if let Kind::Group(_, body) = &pattern.root.kind { body } else { &pattern.root };
        if matches!(leaf.kind, Kind::Class(_) | Kind::Literal(_))
            && (!is_old || pattern.changes.is_empty())
        {
            let texts =
                sample.iter().filter(|&&code| pattern.unit.has(code) && known.contains(code));
            queries.push(Query::first_match(
                &pattern,
                flags,
                texts.map(|&code| vec![code]).collect(),
            ));
            expected.push(Some(pattern.characters(leaf)));
        }
    };
    let cased = v17::binary("CWCM").unwrap();
    for flags in flag_sets(dialect) {
        CLASSES.split_ascii_whitespace().for_each(|class| expect(class, flags, &sample));
        // Each character with a case, against all that any engine might pair it with.
        for code in codes(&cased).filter(|_| flags.contains('i')) {
            let partners =
                Folding::AllDotsAlike.close(Folding::Simple17.close(CharSet::single(code)));
            let partners: Vec<_> = codes(&partners).collect();
            expect(&char::from_u32(code).unwrap().to_string(), flags, &partners);
        }
    }
    let answers = ask(dialect.name(), release, &queries);
    let mut faults = Vec::new();
    for ((Query { pattern, flags, texts, .. }, set), answer) in
        queries.iter().zip(expected).zip(answers)
    {
        let (Some(set), Some(answer)) = (&set, &answer) else {
            // An older release knows fewer scripts and properties.
            let is_expected = answer.is_none() && (set.is_none() || is_old);
            faults.extend(
                (!is_expected)
                    .then(|| format!("{pattern} {flags} accepted here: {}", set.is_some())),
            );
            continue;
        };
        let results =
            texts.iter().zip(answer).filter_map(|(text, found)| Some((text[0], found.as_ref()?)));
        let wrong = results.filter(|(code, found)| set.contains(*code) == found[0].is_empty());
        let wrong: Vec<_> = wrong.map(|(code, _)| code).take(8).collect();
        if !wrong.is_empty() {
            faults.push(format!("{dialect} {pattern} {flags} on {wrong:X?}"));
        }
    }
    assert_none(faults);
}

for_each_engine! { has_the_same_classes: classes_hold_what_the_engines_do }
