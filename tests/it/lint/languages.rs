//! The calls and the strings of each language and library.

use super::evaluation::{Cases, check};
use super::{Project, linted, rows, rules};

pub(super) const JAVA: Cases = &[
    (
        r#"static final String A = "\\d\u0041\101\s"; static Pattern p = Pattern.compile(A + '+' + 1, Pattern.DOTALL | Pattern.CASE_INSENSITIVE);"#,
        &[r"\dAA +1 is"],
        0,
    ),
    ("static Pattern p = Pattern.compile(\"\"\"\n    a  \n     b\\\n    c\"\"\");", &["a\n bc"], 0),
    (
        r#"static Pattern p = Pattern.compile(String.format("%s%2$s", "a", Pattern.quote("+")) + String.join("|", "b", "c"));"#,
        &[r"a\Q+\Eb|c"],
        0,
    ),
    (
        r#"static { var b = new StringBuilder("("); for (String w : new String[] {"a", "b"}) b.append(w).append('|'); Pattern.compile(b.toString() + ")"); }"#,
        &["(a|b|)"],
        0,
    ),
    (
        r#"private static Pattern rule(String p) { return Pattern.compile("^" + p); } static Pattern p = rule("a");"#,
        &["^a"],
        0,
    ),
];

pub(super) const PHP: Cases = &[
    (
        r#"preg_match('/\d\\\\\'/i', ''); preg_match("~\x41\d\$\x{41}\xC3\xA9~", ''); preg_match('{a{2}}x', '');"#,
        &[r"\d\\' i", r"A\d$\x{41}é", "a{2} x"],
        0,
    ),
    (
        r#"$a = 'x'; $l = ['k' => 'y']; preg_match("/$a{$l['k']}" . preg_quote('+/', '/') . sprintf('%s/', implode('|', ['b', 'c'])), '');"#,
        &[r"xy\+\/b|c"],
        0,
    ),
    (
        "$a = 'x'; preg_match(<<<RE\n  /$a\n   b/x\n  RE, ''); preg_match(<<<'RE'\n/\\d$/\nRE, '');",
        &["x\n b x", r"\d$"],
        0,
    ),
    (
        "define('A', 'a'); class C { const B = 'b'; private $c = 'c'; function f() { preg_match('#' . A . self::B . $this->c . '#', ''); } } (new C)->f();",
        &["abc"],
        0,
    ),
    (
        "$a = ['/a/']; $b = $a; $b[] = '/b/'; preg_replace($a, '', ''); preg_replace_callback_array(['/c/' => 'count'], '');",
        &["a", "c"],
        0,
    ),
];

#[test]
fn java_is_read() {
    let start = "import java.util.regex.*; class A { ";
    let closed: Vec<_> = JAVA.iter().map(|case| format!("{} }}", case.0)).collect();
    check(
        "A.java",
        start,
        &Vec::from_iter(
            JAVA.iter().zip(&closed).map(|(case, source)| (source.as_str(), case.1, case.2)),
        ),
    );
    check(
        "A.java",
        start,
        &[
            (
                r#"void f(String s, Matcher m, Splitter t) { s.matches("a"); s.trim().split("b", 2); s.replaceAll("c", ""); m.replaceAll("no"); t.split("no"); Texts.split(s, "no"); s.split(s); } }"#,
                &["a", "b", "c"],
                1,
            ),
            (
                r#"@Pattern(regexp = "a" + "b", flags = Pattern.Flag.MULTILINE) String s; Pattern p = Pattern.compile("(", Pattern.LITERAL); }"#,
                &["ab m"],
                0,
            ),
            (
                r#"String p = "no"; void set(String p) { this.p = p; } void f() { Pattern.compile(p); } }"#,
                &[],
                1,
            ),
            (
                r#"static final String p = "a"; void f() { Pattern.compile(p); String p = "no"; } }"#,
                &["a"],
                0,
            ),
        ],
    );
    check(
        "A.java",
        "",
        &[(r#"import other.Pattern; class A { Object p = Pattern.compile("no"); }"#, &[], 0)],
    );
}

#[test]
fn php_is_read() {
    check("a.php", "<p>/no/</p><?php ", PHP);
    check(
        "a.php",
        "<?php ",
        &[
            (
                "$p = '/no/'; function f() { preg_match($p, ''); } function g($w) { preg_match(\"/$w/\", ''); }",
                &[],
                2,
            ),
            (r#"\PREG_MATCH("/[\x80-\xff]/", $s); $o->preg_match('/no/');"#, &[r"[\x80-\xFF]"], 0),
        ],
    );
    assert_eq!(rules(&linted("a.php", "<?php preg_match('abc', $s);", &[])), ["not-analyzed"]);
}

#[test]
fn go_and_rust_patterns_are_put_together() {
    check(
        "a.go",
        "package p\nimport (\"fmt\"; \"regexp\"; \"strings\")\n",
        &[
            (
                "const a = `x`\nvar r = regexp.MustCompile(fmt.Sprintf(`%s%%%d`, regexp.QuoteMeta(a+`.`), 1) + strings.Join([]string{`a`, `b`}, `|`))",
                &[r"x\.%1a|b"],
                0,
            ),
            (
                "func f() { for _, p := range []string{`a`, `b`} { regexp.Compile(p) } }",
                &["a", "b"],
                0,
            ),
            (
                "const p = `a`\nfunc f() { regexp.Compile(p); p := `no`; g(&p); regexp.Compile(p) }",
                &["a"],
                1,
            ),
        ],
    );
    check(
        "a.rs",
        "use regex::Regex; const A: &str = \"a\";",
        &[
            (
                r#"fn f() { let b = ["b", "c"].join("|"); Regex::new(&format!("{A}{{2}}{b}{}{d}", regex::escape("+"), d = 1)); }"#,
                &[r"a{2}b|c\+1"],
                0,
            ),
            (
                r#"lazy_static! { static ref R: Regex = Regex::new(&format!("^{}", A)).unwrap(); }"#,
                &["^a"],
                0,
            ),
            (
                r#"fn f() { let mut p = String::from(A); p.push_str("b"); Regex::new(&p); write!(p, "c"); Regex::new(&p); }"#,
                &["ab"],
                1,
            ),
            (
                r#"fn rule(p: &str) -> Regex { Regex::new(p).unwrap() } fn f() { for p in [A, "b"] { rule(p); } }"#,
                &["a", "b"],
                0,
            ),
            (
                r#"fn f() { lazy_regex::regex!("a"i); regex_is_match!(r"\d", s); regex_lite::Regex::new("b"); fancy_regex::Regex::new("(?=c)"); }"#,
                &["a i", r"\d", "b", "(?=c)"],
                0,
            ),
        ],
    );
}

#[test]
fn strings_that_become_regexes_are_seen() {
    check(
        "a.jsx",
        "",
        &[
            (
                "s.match('a+'); s.search(`b`); s.matchAll('c'); s.match(other); <input pattern=\"d&amp;\" />",
                &["a+", "b", "c g", "d& v"],
                0,
            ),
            (
                "import db from 'db'; db.search('no'); await cache.match('no'); routes.match('*'); ({match() {}}).match('no')",
                &[],
                0,
            ),
        ],
    );
    let source = "
import regex, pydantic
from django.core import validators
from django.urls import re_path
S = r'^(a+)+$'
regex.compile(S); regex.search(r'\\p{L}', s)
re_path(S, view); validators.RegexValidator(regex=S)
class M(pydantic.BaseModel):
    a: str = pydantic.Field(pattern=S)
    b: pydantic.constr(regex=S)
class N(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(regex_engine='python-re')
    a: Annotated[str, pydantic.StringConstraints(pattern=S)]
";
    let report = linted("a.py", source, &["--rule", "reducible-height=off"]);
    assert_eq!(
        rows(&report["patterns"], &["line", "dialect"]),
        ["6 python", "6 pcre", "7 python", "7 python", "9 rust", "10 python", "13 python"]
    );
    let slow = [7, 7, 10, 13].map(|line| format!("{line} exponential-backtracking"));
    assert_eq!(
        rows(&report["findings"], &["line", "rule"]),
        [&["6 not-analyzed".to_owned()], &slow[..]].concat()
    );
}

#[test]
fn a_rewrite_for_another_library_must_hold_for_its_classes() {
    let source = |engine: &str| format!("fn f() {{ {engine}::Regex::new(r\"(?:\\w+|é)+\"); }}");
    assert_eq!(rules(&linted("a.rs", &source("regex"), &[])), ["reducible-height"]);
    assert!(
        !linted("a.rs", &source("regex_lite"), &[]).to_string().contains(r#""replacement":"\\w+""#)
    );
}

#[test]
fn current_syntax_parses() {
    check(
        "a.ts",
        "/x/;",
        &[
            (
                "interface A<in out T, in U, out V> {} export type * from 'a'; export type * as b from 'b'",
                &["x"],
                0,
            ),
            (
                "import defer * as a from 'a'; import b from 'b' with {type: 'json'}; await using c = d(); using e = f()",
                &["x"],
                0,
            ),
            (
                "class A<const T> { accessor a = 1 satisfies number; static #b; override c() {} }",
                &["x"],
                0,
            ),
        ],
    );
    check(
        "a.py",
        "import re\nre.compile('x')\n",
        &[
            (
                "class A[T = int, *U = *tuple[int]]: pass\ndef f[T: int = int](): pass\ntype B[T = str] = list[T]",
                &["x"],
                0,
            ),
            (
                "try: a = t'{b}' + f'{'c'}'\nexcept A, B: pass\ntry: pass\nexcept* C: pass",
                &["x"],
                0,
            ),
        ],
    );
}

#[test]
fn fixes_and_suppression_work_in_java_and_php() {
    let java = "class A { boolean f(String s) {\r\n return s.matches(\"\\\"(?:[^\\\"\\\\\\\\]|\\\\\\\\.)*\\\"\")\r\n // starheight: ignore\r\n || s.matches(\"(a|b)*\"); } }";
    let php = "<?php preg_match('~^(?:\\d+|\\.)+$~', $s); preg_match(\"/^(?:\\d+)+\\$/\", $s);\n# starheight: ignore\npreg_match('/^(a+)+$/', $s);";
    let project = Project::new(&[("A.java", java), ("a.php", php)]);
    let report = project.json(&["--fix"]);
    assert_eq!((rules(&report), report["fixed"].as_u64()), (vec![], Some(3)));
    assert_eq!(project.read("A.java"), java.replace(".)*", ".)*+"));
    assert_eq!(
        project.read("a.php"),
        php.replace(r"(?:\d+|\.)+", r"[\d.]+").replace(r"(?:\d+)+", r"\d+")
    );
}
