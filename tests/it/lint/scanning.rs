//! Which regexes are found, and where.

use super::{linted, rows, rules};

/// Asserts the patterns with their flags, and how many are skipped.
#[track_caller]
pub(super) fn finds(name: &str, source: &str, expected: &[&str], skipped: usize) {
    let report = linted(name, source, &[]);
    assert_eq!(rows(&report["patterns"], &["pattern", "flags"]), expected, "{source}");
    assert_eq!(report["skipped"], skipped, "{source}");
    assert!(!report["findings"].to_string().contains("syntax error"), "{source}");
}

#[test]
fn javascript_literals_are_told_from_what_looks_like_them() {
    let source = "a = b / c / d; // /no/\ns = '/no/'; t = `/no/ ${/[/]\\//gi}`; if (x) /y/.test(z)";
    finds("a.js", source, &[r"[/]\/ gi", "y"], 0);
    finds("a.jsx", "<a b={/x/}>/no/ {/y/u}</a>", &["x", "y u"], 0);
    finds("a.ts", "const a = <RegExp>/x/; new RegExp('y' as string, 'g'!)", &["x", "y g"], 0);
    finds("a.TSX", "const f = <T,>(a: T) => <p>{/x/.test(a)}</p>", &["x"], 0);
    finds("a.jsx", "<a href='?q=1&b=2'>Q&A & {/x&y/}</a>", &["x&y"], 0);
    finds("a.tsx", "type A = B & C; <b>Tom & Jerry {a && /x/}</b>", &["x"], 0);
    finds("a.ts", "await f<typeof import('./a')>(); type A = import('a/b').B<C>; /x/", &["x"], 0);
    finds("flow.js", "function f(a: string): boolean { return /x/.test(a) }", &["x"], 0);
}

#[test]
fn javascript_strings_are_read_if_they_are_constant() {
    let source = r#"
        const DIGIT = "\\d"; let changed = "a"; changed += "b";
        new RegExp("\x61\u{62}\d\\w" + ('c' + `d`), 'i' + 'g');
        RegExp(String.raw`\s+`); new globalThis.RegExp(DIGIT + "+", undefined);
        new RegExp("\ud83d\ude00[\ud800-\udbff]");
        new RegExp(`${x}`); new RegExp(changed); new RegExp("a", flags); new RegExp(...parts);
        new RegExp(/copy/); new RegExp();
    "#;
    finds("a.js", source, &[r"abd\wcd ig", r"\s+", r"\d+", r"😀[\uD800-\uDBFF]", "ab", "copy"], 3);
}

#[test]
fn the_source_of_a_literal_is_a_constant() {
    finds("a.js", "const b = /b/i; RegExp(/a/.source + b.source, 'g')", &["b i", "ab g", "a"], 0);
    finds("a.js", "new RegExp(/a./g, 's'); RegExp(/b/i, undefined)", &["a. g", "a. s", "b i"], 0);
}

#[test]
fn a_shadowed_name_is_not_the_built_in() {
    let source = "
        function f(RegExp) { RegExp('no') }
        { const { a: [RegExp = 1] } = x; new RegExp('no') }
        try {} catch (RegExp) { RegExp('no') }
        function g() { new RegExp('no'); if (x) { var RegExp = other } }
        function h(context) { var RegExp = context.RegExp; RegExp('alias') }
        new RegExp('yes'); other.RegExp('no');";
    finds("a.js", source, &["alias", "yes"], 0);
    finds("a.js", "import RegExp from 're2'; new RegExp('no')", &[], 0);
    finds("a.ts", "class RegExp {}; new RegExp('no')", &[], 0);
    let source = "
import re
def f(re): re.compile('no')
def g():
    re = other()
    re.compile('no')
[re.match('no', s) for re in engines]
class C:
    re = None
    def m(self): re.compile('yes')
self.re.match('no')
compile('no', 'file', 'exec')
";
    finds("a.py", source, &["yes"], 0);
    finds("a.py", "import regex as re\nre.compile('yes')", &["yes"], 0);
    finds("a.py", "from . import re\nre.compile('no')", &[], 0);
}

#[test]
fn python_imports_are_followed() {
    let source = "
import os, re as r
from re import compile as c, sub, IGNORECASE as CASE
alias = r.search
r.match('a', s); c('b', CASE); sub('c', '', s); alias('d', s); r.escape('no')
";
    finds("a.py", source, &["a", "b i", "c", "d"], 0);
    finds("a.py", "from re import *\nfindall('a', s, M)", &["a m"], 0);
    let source = "try:\n import re\nexcept ImportError:\n re = None\nre.compile('a')";
    finds("a.py", source, &["a"], 0);
    finds("a.py", "import re\nmap(re.compile, ['a']); re.Scanner([('b', f)])", &["a", "b"], 0);
    finds("a.py", "X = _lazy_re_compile('a')", &["a"], 0);
}

#[test]
fn python_flags_are_read_wherever_they_stand() {
    let source = "
import re
BOTH = re.M | re.RegexFlag.DOTALL
re.compile('a', re.I | (re.X | BOTH))
re.search(flags=re.A, string=s, pattern='b')
re.sub('c', '', s, re.I)  # the count
re.sub('d', '', s, 0, re.I)
re.split('e', s, 0, 16)
re.compile('no', flags)
re.compile('f', re.I if x else 0)
re.compile('no', **options)
re.search('no', *rest)
";
    finds("a.py", source, &["a imsx", "b a", "c", "d i", "e s", "f i", "f"], 3);
}

#[test]
fn python_strings_are_read_if_they_are_constant() {
    let source = r#"
import re
WORD = r"\w"
re.compile(r'\d\'' "\x41\d\N{DIGIT ONE}\101"  # between
    '''b\
c''' + WORD)
re.compile(rb'\xff' b'\xfe'); re.compile(rf"a{{2}}"); re.compile(r"\\"); re.compile("")
X = re.compile("x"); re.search(X, s)
re.compile(f"{x}"); re.compile("%s" % x); re.compile("{}".format(x))
def f():
    global LATER
    LATER = other
LATER = "y"
re.compile(LATER)
"#;
    finds("a.py", source, &[r"\d\'A\d1Abc\w", r"\xffþ ab", "a{2}", r"\\", "", "x", "y"], 3);
}

#[test]
fn rust_constructors_and_builders_are_read_in_macros_too() {
    let source = r###"
        use regex::{bytes::{self, RegexSet as Set}, Regex, RegexBuilder};
        const WORD: &str = r"\w";
        lazy_static! { static ref A: Regex = Regex::new(r#"a"b"#).unwrap(); }
        fn f() {
            vec![regex::Regex::new("\\d\u{41}\
                                    b"), bytes::Regex::new(WORD)];
            ::regex::Regex::new(concat!("c", /* and */ r"d",));
            RegexBuilder::new("e").case_insensitive(true).size_limit(1 << 20)
                .multi_line(false).dot_matches_new_line(true).build();
            Set::new(&["f", r"g", other]);
            Regex::new(&format!("{x}")); RegexBuilder::new("no").multi_line(flag).build();
            let mut later = RegexBuilder::new("no"); Set::new(list);
        }"###;
    finds("a.rs", source, &["a\"b", r"\dAb", r"\w", "cd", "e is", "f", "g"], 5);
}

#[test]
fn other_rust_engines_are_not_the_regex_crate() {
    let source = r#"
        use pcre2::bytes::Regex;
        fn f() { Regex::new("no"); onig::Regex::new("no"); regex::Regex::new("a"); }
        fn g() { use regex::Regex; Regex::new("b"); }
        mod own { struct Regex; fn h() { Regex::new("no"); } }"#;
    finds("a.rs", source, &["a", "b"], 0);
    finds("a.rs", r#"use onig::*; fn f() { Regex::new("no"); }"#, &[], 0);
    finds("a.rs", r#"use super::*; fn f() { Regex::new("a"); }"#, &["a"], 0);
}

#[test]
fn go_calls_are_read() {
    let source = r#"package p
import re "regexp"
const word = `\w`
var outside = "no"
var a = re.MustCompile(word + "\\d\xc3\xa9\u0041")
func f(s string) { re.MatchString("b", s); re.Compile(s); re.Compile(outside); re.QuoteMeta("no") }
func g(re Other) { re.Compile("no") }
func h() { re := re.MustCompile("c"); re.MatchString("no") }
"#;
    finds("a.go", source, &[r"\w\déA", "b", "c"], 2);
    finds("a.go", "package p\nimport \"x/regexp\"\nvar a = regexp.MustCompile(`no`)\n", &[], 0);
}

#[test]
fn options_that_are_not_modelled_are_reported() {
    for (name, source) in [
        ("a.go", "package p\nimport \"regexp\"\nvar a = regexp.MustCompilePOSIX(`(a+)+`)\n"),
        ("a.rs", r#"fn f() { regex::RegexBuilder::new("(a+)+").unicode(false).build(); }"#),
        ("a.py", "import re\nre.compile(b'(a+)+', re.L)"),
    ] {
        assert_eq!(rules(&linted(name, source, &[])), ["not-analyzed"], "{name}");
    }
}

#[test]
fn columns_count_characters_and_every_line_end_counts_once() {
    let report = linted("a.js", "/a/;\r\n\t'😀é';/b/;\r/c/;\n new RegExp('d')", &[]);
    assert_eq!(rows(&report["patterns"], &["line", "column"]), ["1 1", "2 7", "3 1", "4 13"]);
}

#[test]
fn lists_are_read_in_every_format_of_a_corpus() {
    let fields = ["line", "column", "pattern", "flags", "dialect"];
    let found = |name, text, options| rows(&linted(name, text, options)["patterns"], &fields);
    let options = ["--dialect", "js", "--flags", "i"];
    assert_eq!(found("a.txt", " a \r\n\r\n#b\r\n", &options), ["1 1  a  i js", "3 1 #b i js"]);
    assert_eq!(found("a.other", "a\n", &options), ["1 1 a i js"]);
    let json = r#"{"id": "\\d", "pattern": "\\d", "dialect": "go"}"#;
    assert_eq!(found("a.jsonl", json, &[]), [r"1 26 \d go"]);
    assert_eq!(found("a.json", r#"["a", "a"]"#, &[]), ["1 2 a rust", "1 7 a rust"]);
    assert_eq!(found("a.csv", "id;Pattern\n1;\"a\"\"\"\n2;b", &[]), ["2 3 a\" rust", "3 3 b rust"]);
    assert_eq!(found("a.txt", "/a/g\n", &["--slashes"]), ["1 2 a g js"]);
    let damaged = linted("a.jsonl", "{\"pattern\": 1}\n{\"pattern\": \"a\"}", &[]);
    assert_eq!(rows(&damaged["findings"], &["line", "rule"]), ["1 not-analyzed"]);
    assert_eq!(rows(&damaged["patterns"], &["line"]), ["2"]);
}

#[test]
fn deep_and_circular_code_is_read_without_recursion() {
    let deep = format!("x = {}/a/{};", "[(".repeat(20_000), ")]".repeat(20_000));
    finds("a.js", &deep, &["a"], 0);
    let doubling: String = (0..60).map(|n| format!("const a{} = a{n} + a{n};", n + 1)).collect();
    let source = format!("const a0 = 'a', b = c, c = b; {doubling} RegExp(a60); RegExp(b);");
    finds("a.js", &source, &[], 2);
    finds("a.py", "import re\na = b\nb = a\nre.compile(a, a)\nre.compile('x', a)\na(1)", &[], 2);
}
