//! A fix is safe only if it keeps all that the code can observe.

use super::{linted, rows};

/// Asserts what each piece of code can observe of its first regex, and that a fix is safe only
/// if it keeps that.
#[track_caller]
fn check(name: &str, prelude: &str, cases: &[(&str, &str)]) {
    let rank = |level: &str| {
        ["language", "matches", "captures", "text"].iter().position(|&it| it == level)
    };
    for &(source, expected) in cases {
        let source = format!("{prelude}{}\n", source.replace('P', "(?:(a+)|(b)|(c)|(d)|(e)|(f))+"));
        let report = linted(name, &source, &["--rule", "exponential-backtracking=off"]);
        assert_eq!(rows(&report["patterns"], &["observes"])[0], expected, "{source}");
        let fix = &report["findings"][0]["fix"];
        assert_eq!(fix["safe"], rank(fix["keeps"].as_str().unwrap()) >= rank(expected), "{source}");
    }
}

#[test]
fn javascript() {
    check(
        "a.ts",
        "",
        &[
            ("/P/.test(s)", "language"),
            ("(new RegExp('P') as RegExp)?.test(s)", "language"),
            ("if (a && !/P/.exec(s)) f()", "language"),
            ("x = s.match(/P/) !== null", "matches"),
            ("/P/.test(s) && f(globalThis.RegExp.$1)", "captures"),
            ("const R = RegExp; /P/.test(s) && f(R.$1)", "captures"),
            ("function id(r) { return r } id(/P/)", "captures"),
            ("for (const r of [/P/]) r.test(s)", "captures"),
            ("const dotAll = r => new RegExp(r, 's'); dotAll(/P/)", "text"),
            ("function show(a, r: RegExp) { return `${r}` } show(1, /P/)", "text"),
            ("f(/P/); new RegExp(this.rule, 's')", "text"),
            ("const all = [/P/]; all.map(String)", "text"),
            ("if (/P/.test(s)) { const { $1 } = RegExp }", "captures"),
            ("const all = [/P/]; all[0].toString()", "text"),
            ("const all = [/P/]; [...all].forEach(r => `${r}`)", "text"),
            ("const all = [/P/]; all.join('|')", "text"),
            ("const all = [/P/]; for (const r of all) x += r", "text"),
            ("/P/g.test(s)", "matches"),
            ("/P/y.test(s)", "matches"),
            ("s.search(/P/)", "matches"),
            ("s.replace(/P/, '-')", "matches"),
            ("s.replace(/P/, '$1')", "captures"),
            ("s.replace(/P/, f)", "captures"),
            ("s.split(/P/)", "captures"),
            ("m = s.match(/P/) || []", "captures"),
            ("if (m = /P/.exec(s)) f(m)", "captures"),
            ("/P/.test(s) && f(RegExp.$1)", "captures"),
            ("export const r = /P/; r.test(s)", "captures"),
            ("export default { key: /P/ }", "captures"),
            ("f({ key: /P/ })", "text"),
            ("const r = /P/; console.log('expected %s', r)", "text"),
            ("const r = /P/, all = { deep: { r } }; console.log(all)", "text"),
            ("function make() { return /P/ } alert(make())", "text"),
            ("function f() { const r = /P/; return r.test(s) }", "language"),
            ("import 'x'; const r = /P/; r.test(s)", "language"),
            ("const r = /P/; r.test(s)", "captures"),
            ("const m = /P/.exec(s); if (m) f(m[0], m.index)", "matches"),
            ("s.replace(/P/, m => m + '!')", "matches"),
            ("for (const [whole] of s.matchAll(/P/g)) f(whole)", "matches"),
            ("function f() { let r = /P/ } function g() { const r = /a/; r.source }", "captures"),
            ("/P/.source", "text"),
            ("const r = /P/, alias = r; `${alias}`", "text"),
            ("let r; r = x ? /P/ : y; String(r)", "text"),
            ("class C { r = /P/; f() { return this.r + '' } }", "text"),
            ("[/P/].map(({ source }) => source)", "text"),
            ("function text(r) { return r['source'] } text(/P/)", "text"),
            ("const r = /P/; new RegExp(r, 'i')", "text"),
        ],
    );
}

#[test]
fn python() {
    check(
        "a.py",
        "import re\n",
        &[
            ("if re.match('P', s): pass", "language"),
            ("x = re.compile('P').search(s) is None", "language"),
            ("x = any(re.search('P', s) for s in t)", "language"),
            ("re.sub('P', '-', s)", "matches"),
            (r"re.sub('P', r'\1', s)", "captures"),
            ("if re.findall('P', s): pass", "captures"),
            ("re.split('P', s)", "captures"),
            ("if m := re.search('P', s): pass", "captures"),
            ("x = re.search('P', s) if a else None", "captures"),
            ("m = re.search('P', s)\nprint(m and m.group(0), m.span())", "matches"),
            ("for m in re.finditer('P', s): print(m[0])", "matches"),
            ("m = re.search('P', s)\nprint(m.lastindex)", "captures"),
            ("R = re.compile('P')\nlog.info('%s', R)", "text"),
            ("D = {'a': re.compile('P')}\nprint(D)", "text"),
            ("def make(): return re.compile('P')\nprint(make())", "text"),
            ("R = re.compile('P')\nif R.search(s): pass", "captures"),
            ("R = re.compile('P')\ndef f(): return R.pattern", "text"),
            ("m = re.match('P', s)\nm.re.pattern", "text"),
            ("R = re.compile('P')\n'{}'.format(R)", "text"),
            ("L = [re.compile('P')]\n[str(r) for r in L]", "text"),
            ("L = [re.compile('P')]\nf'{L[0]}'", "text"),
            ("self.r = re.compile('P')\nf'{self.r}'", "text"),
            ("L = [re.compile('P')]\n'|'.join(r.pattern for r in L)", "text"),
        ],
    );
}

#[test]
fn rust() {
    check(
        "a.rs",
        "use regex::*;\n",
        &[
            (r#"fn f() { assert!(Regex::new("P").unwrap().is_match(s)); }"#, "language"),
            (r#"fn f() { let set = RegexSet::new(["P"]); }"#, "language"),
            (r#"fn f() { Regex::new("P")?.find(s); }"#, "matches"),
            (r#"fn f() { let r = Regex::new("P")?; r.is_match(s); }"#, "captures"),
            (r#"fn f() { let r = Regex::new("P")?; folded(&r); }"#, "text"),
            (r#"fn f() { let r = Regex::new("P")?; r.as_str(); }"#, "text"),
            (
                r#"fn f() { let all = vec![Regex::new("P")?]; for r in &all { g(r.as_str()); } }"#,
                "text",
            ),
            (
                r#"fn f() { let all = [Regex::from_str("P")?]; all.iter().map(|r| r.as_str()); }"#,
                "text",
            ),
            (r#"fn f() { let all = [Regex::new("P")?]; all.iter().map(Regex::as_str); }"#, "text"),
            (r#"fn f() { let all = vec![Regex::new("P")?]; all[0].as_str(); }"#, "text"),
            (r#"fn f() { let r: Regex = Regex::new("P")?; format!("^{r}"); }"#, "text"),
            (r#"fn f() { let r = Regex::new("P")?; println!("{}", r); }"#, "text"),
        ],
    );
}

#[test]
fn go() {
    check(
        "a.go",
        "package p\nimport \"regexp\"\n",
        &[
            ("var a, b = regexp.MatchString(`P`, s)", "language"),
            ("var a = regexp.MustCompile(`P`).MatchString(s)", "language"),
            ("var a = regexp.MustCompile(`P`).FindAllString(s, -1)", "matches"),
            ("var a = regexp.MustCompile(`P`).FindStringSubmatch(s)", "captures"),
            ("var r = regexp.MustCompile(`P`)", "captures"),
            ("var r = folded(regexp.MustCompile(`P`))", "text"),
            (
                "var all = []*regexp.Regexp{regexp.MustCompile(`P`)}\nfunc f() { for _, r := range all { g(r.String()) } }",
                "text",
            ),
            ("func f() { r, err := regexp.Compile(`P`); g(r.String()) }", "text"),
        ],
    );
}

#[test]
fn a_list_is_safe_to_fix_only_if_its_dialect_cannot_matter() {
    let is_safe =
        |pattern, options| linted("a.txt", pattern, options)["findings"][0]["fix"]["safe"].clone();
    assert_eq!(is_safe("(?:a+)+", &[]), true);
    // In PCRE2 the inner loop is possessive.
    assert_eq!(is_safe("(?:a++)+a", &["--rule", "exponential-backtracking=off"]), false);
    assert_eq!(is_safe("(?:a++)+a", &["--dialect", "rust"]), true);
}

#[test]
fn a_fix_that_drops_a_comment_is_not_safe() {
    for (pattern, is_safe) in [
        ("(?:\\d+ # digits\n|_)*", false),
        (r"(?:_|(?#gap)\d+)*", false),
        ("v # letter\n(?:_|\\d+)* [#] # sign", true),
    ] {
        let source = format!("import re\nre.fullmatch(r'''{pattern}''', text, re.X)\n");
        assert_eq!(
            linted("a.py", &source, &[])["findings"][0]["fix"]["safe"],
            is_safe,
            "{pattern}"
        );
    }
}

#[test]
fn a_fix_is_not_safe_where_releases_disagree() {
    for (name, source, is_safe) in [
        ("a.py", r"import re; re.search(r'\B(?:a*)*', s)", false),
        ("a.py", r"import re; re.search(r'\B(?:a+)+', s)", true),
        (
            "a.go",
            "package a\nimport \"regexp\"\nvar _, _ = regexp.MatchString(`(?:\\pC+)+`, s)",
            false,
        ),
        (
            "a.go",
            "package a\nimport \"regexp\"\nvar _, _ = regexp.MatchString(`(?:\\pL+)+`, s)",
            true,
        ),
        ("a.js", "/(?:[[a-z]--k]+)+/iv.test(s)", false),
        ("a.js", "/(?i:k+)+/.test(s)", true),
    ] {
        assert_eq!(linted(name, source, &[])["findings"][0]["fix"]["safe"], is_safe, "{source}");
    }
}

#[test]
fn a_pattern_for_regex_bytes_is_fixed_over_bytes() {
    let source = r#"fn f() { regex::bytes::Regex::new(r"(?-u)(?:[^a]+)+").unwrap().is_match(s); }"#;
    let project = super::Project::new(&[("a.rs", source)]);
    project.lint(&["--fix", "a.rs"]);
    assert_eq!(project.read("a.rs"), source.replace("(?:[^a]+)+", "[^a]+"));
}
