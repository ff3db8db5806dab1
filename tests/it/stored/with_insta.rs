use starheight::{Config, analyze};

#[test]
fn heights_stay_as_reviewed() {
    let lines = [r"(?:\d+)+px", r"(?:a|bc*d)*"].map(|pattern| {
        let report = analyze(pattern, &Config::default()).unwrap();
        let lowest = report.rewrite.as_deref().unwrap_or(pattern);
        format!("{pattern}: {} -> {}, {lowest}", report.written_height, report.upper)
    });
    insta::assert_snapshot!(lines.join("\n"), @r"
    (?:\d+)+px: 2 -> 1, \d+px
    (?:a|bc*d)*: 2 -> 2, (?:a|bc*d)*
    ");
}
