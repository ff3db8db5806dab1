use crate::{Comparison, Config, Dialect, Equivalence, Keeps, Report, UpperBy, compare_by};

fn config(dialect: Dialect, keep: Keeps) -> Config {
    Config { dialect: Some(dialect), keep, ..Config::default() }
}

fn report(dialect: Dialect, pattern: &str, keep: Keeps) -> Report {
    crate::analyze(pattern, &config(dialect, keep)).unwrap()
}

/// A pattern for each way to a reading. As letters, their opaque parts hold them at height 2.
const LOWERED: [(Dialect, &str); 7] = [
    (Dialect::Js, r"^(?:\b\w+\b\s*)+$"),
    (Dialect::Js, r"(?:[^*]+|\*+(?!/))+"),
    (Dialect::Js, r"/\*(?:[^*]+|\*+(?!/))*\*/"),
    (Dialect::Js, r"(?:(?:(?!;)[^])+;|[^;])+"),
    (Dialect::Python, r"^(?:\d++,?)+$"),
    (Dialect::Pcre, r"^(?:(?>[a-z]+)\d?)+$"),
    (Dialect::Go, r"^(?:\b\w+\b\s*)+$"),
];

#[test]
fn a_reading_gives_a_lower_rewrite_that_keeps_what_it_claims() {
    for (dialect, pattern) in LOWERED {
        let report = report(dialect, pattern, Keeps::Language);
        assert_eq!((report.lower, report.upper), (1, 1), "{pattern}");
        assert_eq!(report.upper_by, UpperBy::Assertions, "{pattern}");
        let (rewrite, keep) = report.rewrite.zip(report.rewrite_keeps).unwrap();
        let equivalence = Equivalence { whole: false, keep };
        let answer = compare_by(pattern, &rewrite, equivalence, &config(dialect, keep));
        assert_eq!(answer, Ok(Comparison::Equal), "{pattern} and {rewrite}");
    }
}

#[test]
fn a_reading_never_keeps_less_than_was_asked() {
    for (dialect, pattern) in LOWERED {
        for keep in [Keeps::Matches, Keeps::Captures] {
            let claim = report(dialect, &format!("({pattern})"), keep).rewrite_keeps;
            assert!(claim.is_none_or(|claim| claim >= keep), "{pattern}");
        }
    }
}

#[test]
fn assertions_that_matter_stay() {
    for pattern in [r"(?:\w(?!b+c)\w)+", r"^(?:(?=\w*\d)\w+-)+$"] {
        let report = report(Dialect::Js, pattern, Keeps::Language);
        assert_eq!((report.lower, report.rewrite, report.kept), (2, None, None), "{pattern}");
    }
}

#[test]
fn the_report_names_the_parts_that_the_bound_keeps() {
    let report = report(Dialect::Js, r"(?:[^*]+|\*+(?!/))+", Keeps::Language);
    assert_eq!(report.rewrite.as_deref(), Some(r"(?:[^*]|\*(?!/))+"));
    assert_eq!(report.kept, Some(vec!["(?!/)".to_owned()]));
}
