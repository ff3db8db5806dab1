//! Which patterns the evaluator finds, and that it makes none up.

use super::languages::{JAVA, PHP};
use super::scanning::finds;
use super::{Project, linted, rows};

/// Each is a program, the patterns that it gives with their flags, and how many places are unresolved.
pub(super) type Cases<'a> = &'a [(&'a str, &'a [&'a str], usize)];

/// Reports all the cases that fail.
#[track_caller]
pub(super) fn check(name: &str, start: &str, cases: Cases) {
    let failure = |&(source, patterns, unresolved): &(&str, &[&str], usize)| {
        let report = linted(name, &format!("{start}{source}"), &[]);
        let (found, reasons) = (
            rows(&report["patterns"], &["pattern", "flags"]),
            rows(&report["unresolved"], &["reason"]),
        );
        let is_right = found == patterns
            && reasons.len() == unresolved
            && report["skipped"] == unresolved
            && !report["findings"].to_string().contains("syntax error");
        (!is_right).then(|| format!("{source}\n  gives {found:?} and {reasons:?}"))
    };
    let failures: Vec<_> = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// These need no input, so an engine's own run of them must give the same patterns.
pub(super) const JAVASCRIPT: Cases = &[
    ("const a = 'x'; new RegExp(`^${a}{${1 + 1}}` + String.raw`\\d${a}`, 'g' + 'i')", &[r"^x{2}\dx gi"], 0),
    ("const p = {a: {b: 'x'}, ['c']: ['y']}; const {a: {b}, c: [d], e = 'z'} = p; RegExp(b + d + e)", &["xyz"], 0),
    ("const l = ['a']; l.push('b'); RegExp([...l, 'c'].map((x, i) => x + i).reverse().join('|'))", &["c2|b1|a0"], 0),
    ("for (const p of ['a', 'b']) RegExp(p); for (const k in {c: 1, 2: 1}) RegExp(k)", &["a", "b", "2", "c"], 0),
    ("let p = ''; for (let i = 0; i < 5; i++) { if (i == 1) continue; if (i > 2) break; p += i } RegExp(p)", &["02"], 0),
    ("RegExp('a-b-c'.replace('-', '$&$$').replaceAll('c', '$`').slice(1).toUpperCase())", &["-$B-A-$B-"], 0),
    ("RegExp(RegExp('a/b\\n').source + '\\t'.trim(), RegExp('c', 'mg').flags)", &["a\\/b\\n gm", "a/b\n", "c mg"], 0),
    ("function f(p, o = 'i') { return new RegExp(`(${p})`, o) } f('a'); f('b', 'm')", &["(a) i", "(b) m"], 0),
    ("function all() { return [].slice.call(arguments, 1).join('') } RegExp(all('a', 'b', 'c'))", &["bc"], 0),
    (
        "function edit(s) { const o = {put(a, b) { s = s.replace(a, b); return o }, get: () => RegExp(s)}; return o }
         edit('a b').put('a', 'x').put('b', 'y').get()",
        &["x y"],
        0,
    ),
    ("class A { static S = 'a'; t = 'b'; constructor(p) { this.r = RegExp(A.S + this.t + p) } } class B extends A { constructor() { super('c') } } new B()", &["abc"], 0),
    ("function T(p) { this.p = p } T.prototype.make = function () { return RegExp(this.p) }; new T('a').make()", &["a"], 0),
    ("(function (make) { make('a') })(function (p) { RegExp(p + 'b') })", &["ab"], 0),
    ("switch ('b') { case 'a': RegExp('x'.repeat(1)); case 'b': var p = 'b'; case 'c': p += 'c'; break; default: p += 'd' } RegExp(p)", &["x", "bc"], 0),
    ("function fill(s) { return function self(a, b) { if (!a) return RegExp(s); s = s.replace(a, b); return self } } fill('a b')('a', 'x')('b', 'y')()", &["x y"], 0),
    ("const tag = (s, v) => s.raw[0] + v + s.raw[1]; RegExp(tag`\\d${'a'}+`)", &[r"\da+"], 0),
    ("RegExp(RegExp.escape('a.b-c') + 'a b'.split(' ').sort().concat('c').join(''))", &[r"\x61\.b\x2dcabc"], 0),
];

pub(super) const PYTHON: Cases = &[
    (
        r#"W = 'a'; re.compile(rf'{W}\d{{2}}' + '%s%%%d' % (W, 1) + '%(x)s' % {'x': 'b'}, re.I | re.M)"#,
        &[r"a\d{2}a%1b im"],
        0,
    ),
    ("re.compile('{}{{1}}{n}'.format('a', n='b') + '{1}{0}'.format('c', 'd'))", &["a{1}bdc"], 0),
    (
        "def f():\n  a = 'x'\n  return re.compile('%(a)s' % locals() + '{a}'.format(**locals()))\nf()",
        &["xx"],
        0,
    ),
    (
        "re.compile('|'.join(re.escape(w) for w in sorted(['a+', 'bcd', ''], key=len, reverse=True) if w))",
        &[r"bcd|a\+"],
        0,
    ),
    ("T = {'a': 1, 'b': 2}\nR = {k: re.compile(k * n) for k, n in T.items()}", &["a", "bb"], 0),
    (
        "re.compile('abc'[1:].replace('b', 'x').upper() + ' y '.strip() + re.sub(r'(a)b', r'\\1\\1', 'ab'))",
        &["XCyaa", "(a)b"],
        0,
    ),
    (
        "def rule(p, *, flags=0):\n  return re.compile(p, flags | re.M)\nrule('a'); rule(p='b', flags=re.I)",
        &["a m", "b im"],
        0,
    ),
    (
        "class A:\n  P = 'a'\n  def __init__(self, q):\n    self.r = re.compile(self.P + q)\nclass B(A):\n  P = 'b'\n  def __init__(self):\n    super().__init__('c')\nB()",
        &["bc"],
        0,
    ),
    (
        "import functools, string\nc = functools.partial(re.compile, flags=re.X)\nc(string.digits); list(map(re.compile, [b'a']))",
        &["0123456789 x", "a ab"],
        0,
    ),
    (
        "def all(x):\n  return (x,) if isinstance(x, str) else x\nfor p in all('ab') + all(('c',)): re.compile(p)",
        &["ab", "c"],
        0,
    ),
];

#[test]
fn javascript_patterns_are_put_together() {
    check("a.js", "", JAVASCRIPT);
    check(
        "a.ts",
        "",
        &[(
            "enum E { A = 'a' } namespace N { const p: string = E.A as string; RegExp(p + 'b') }",
            &["ab"],
            0,
        )],
    );
}

#[test]
fn python_patterns_are_put_together() {
    check("a.py", "import re\n", PYTHON);
}

#[test]
fn both_arms_are_listed_but_no_mix_that_cannot_happen() {
    check(
        "a.js",
        "",
        &[
            (
                "function f(o) { return RegExp((o.x ? '(' : '') + 'a' + (o.x ? ')' : '')) }",
                &["(a)", "a"],
                0,
            ),
            (
                "function f(m) { let p = 'a'; if (m === 1) p += 'b'; if (m === 2) p += 'c'; RegExp(p) }",
                &["ac", "ab", "a"],
                0,
            ),
            (
                "function f(a, b) { let p = 'x'; if (a) { if (b) { p = 'no'; return } } RegExp(p) }",
                &["x"],
                0,
            ),
            ("function f(a) { if (!a) throw a; RegExp(a ? 'x' : 'no') }", &["x"], 0),
            (
                "function f(a, b) { RegExp(a && b ? 'x' : 'y', a && b ? 'i' : '') }",
                &["x i", "y"],
                0,
            ),
            ("function f(p) { RegExp(p || 'a') }", &["a"], 1),
            ("RegExp('a'.localeCompare('b') < 0 ? 'x' : 'no')", &[], 1),
            (
                "function f(a, b) { RegExp((a ? '(' : '') + 'x' + (b ? ')' : '')) }",
                &["(x)", "x"],
                1,
            ),
        ],
    );
}

#[test]
fn what_other_code_can_change_is_not_trusted() {
    check(
        "a.js",
        "",
        &[
            ("let p = 'no'; function set(q) { p = q } function f() { RegExp(p) }", &[], 1),
            ("const l = ['no']; other(l); RegExp(l.join(''))", &[], 1),
            ("const l = ['no']; l.unshift('a'); RegExp(l[0])", &[], 1),
            ("const o = {p: 'no'}; o[key] = 'a'; RegExp(o.p)", &[], 1),
            (
                "const o = {p: 'no'}; function set(q) { o.p = q } function f() { RegExp(o.p) }",
                &[],
                1,
            ),
            ("const o = {p: 'no', ...more}; RegExp(o.p)", &[], 1),
            ("let p = 'no'; each(() => { p += 'a' }); RegExp(p)", &[], 1),
            ("let p = 'a'; each(() => RegExp(p)); p = 'no'", &[], 1),
            ("let p = 'no'; for (const w of words) p += w; RegExp(p)", &[], 1),
            ("const o = {p: 'no'}, q = o; q.p = 'a'; RegExp(o.p)", &["a"], 0),
            ("const p = 'no'; function f(p) { RegExp(p) }", &[], 1),
            ("class A { p = 'no'; set(q) { this.p = q } f() { RegExp(this.p) } }", &[], 1),
        ],
    );
    check(
        "a.py",
        "import re\n",
        &[
            ("P = 'no'\ndef set(q):\n  global P\n  P = q\ndef f(): re.compile(P)", &[], 1),
            ("P = 'a'\ndef g():\n  global Q\ndef h(P): pass\nh('no')\nre.compile(P)", &["a"], 0),
            ("P = 'no'\nwith open(f) as P: re.compile(P)", &[], 1),
            ("import enum\nclass E(enum.Enum):\n  A = 'no'\nre.compile(f'{E.A}')", &[], 1),
            (
                "re.compile('%5s' % 'a'); re.compile(f'{\"a\"!r}'); re.compile('|'.join({'a', 'b'}))",
                &[],
                3,
            ),
            ("@wrap\ndef p(): return 'no'\nre.compile(p())", &[], 1),
            ("@dataclass\nclass C:\n  p: str = 'no'\nre.compile(C(p=x).p)", &[], 1),
        ],
    );
}

#[test]
fn cycles_and_growth_end_as_unresolved() {
    let report = linted("a.js", "let p = 'a'; for (let i = 0; i < 99; i++) p += p; RegExp(p)", &[]);
    assert_eq!(report["skipped"], 1);
    check(
        "a.js",
        "",
        &[
            ("const f = (n) => f(n + 1) + f(n + 1); RegExp(f(0)); RegExp('a' + 1)", &["a1"], 1),
            ("let p = ''; while (true) p += 'a'; RegExp(p)", &[], 1),
            ("const l = ['a']; l.push(l); other(l); RegExp(l.join(''))", &[], 1),
            ("RegExp('a'.repeat(9999).repeat(9999).repeat(9999))", &[], 1),
            (
                "const slow = /a*a*b/; RegExp('a'.repeat(9999).repeat(99).replace(slow, ''))",
                &["a*a*b"],
                1,
            ),
        ],
    );
    let forks: String = (0..200).map(|n| format!("if (x{n}) p += 'a{n}';")).collect();
    finds("a.js", &format!("let p = ''; {forks} RegExp(p + y)"), &[], 1);
}

#[test]
fn each_unresolved_place_has_a_reason() {
    let project = Project::new(&[(
        "a.js",
        "export function f(word, flags) {\n  new RegExp(`^${word}`);\n  RegExp('a', flags);\n}\nRegExp(load());\n",
    )]);
    let expected = [
        "a.js 2 14 `word` is a parameter",
        "a.js 3 10 its flags are not known: `flags` is a parameter",
        "a.js 5 8 `load()` is known only at run time",
    ];
    assert_eq!(
        rows(&project.json(&[])["unresolved"], &["path", "line", "column", "reason"]),
        expected
    );
    assert!(
        project
            .lint(&["--show-unresolved"])
            .stdout
            .starts_with("a.js:2:14: unresolved: `word` is a parameter\n")
    );
}

#[test]
fn imports_between_files_are_followed() {
    let project = Project::new(&[
        ("js/parts.ts", "export const A = 'a'; export default {b: 'b'}; export * from './wrap.js'"),
        ("js/wrap.js", "exports.rule = (p) => new RegExp(`^${p}`); require('./main')"),
        (
            "js/main.js",
            "import d, {A as a, rule} from './parts'; import * as all from './parts'; rule(a + d.b + all.A)",
        ),
        ("py/p/__init__.py", "from .wrap import *"),
        (
            "py/p/wrap.py",
            "import re\nclass Rule:\n  def run(self, s): return re.match(self.PATTERN, s)",
        ),
        ("py/p/parts.py", "from . import main\nA = 'c'"),
        ("py/p/main.py", "from p import Rule, parts\nclass Own(Rule):\n  PATTERN = parts.A + 'd'"),
        ("go/go.mod", "module example.org/m\n"),
        ("go/x/a.go", "package x\nconst A = `e`\n"),
        ("go/b.go", "package m\nconst b = `f`\n"),
        (
            "go/main.go",
            "package m\nimport (\"regexp\"; \"example.org/m/x\")\nvar r = regexp.MustCompile(x.A + b)\n",
        ),
        ("rs/parts.rs", "pub const A: &str = \"g\";"),
        (
            "rs/main.rs",
            "mod parts; use crate::parts::A; fn f() { regex::Regex::new(&format!(\"{A}{}\", parts::A)); }",
        ),
        (
            "java/q/Parts.java",
            "package q; public class Parts { public static final String A = \"h\"; }",
        ),
        ("java/r/Own.java", "package r; class Own { static String b() { return \"i\"; } }"),
        (
            "java/r/Main.java",
            "package r; import q.Parts; import java.util.regex.Pattern; class Main { Pattern p = Pattern.compile(Parts.A + Own.b()); }",
        ),
        ("php/Q/Parts.php", "<?php namespace App\\Q; class Parts { const A = 'j'; }"),
        (
            "php/Main.php",
            "<?php namespace App; use App\\Q\\Parts; preg_match('/' . Parts::A . '/', $s);",
        ),
    ]);
    let expected = [
        "go/main.go ef",
        "java/r/Main.java hi",
        "js/main.js ^aba",
        "php/Main.php j",
        "py/p/main.py cd",
        "rs/main.rs gg",
    ];
    assert_eq!(rows(&project.json(&[])["patterns"], &["path", "pattern"]), expected);
    assert_eq!(rows(&project.json(&["js/main.js"])["patterns"], &["pattern"]), ["^aba"]);
}

#[test]
fn damaged_and_spliced_programs_are_read_without_a_panic() {
    let rounds = std::env::var("SOURCE_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let (mut random, project) = (fastrand::Rng::with_seed(12), Project::new(&[]));
    let others: Cases = &[
        (
            "package p\nimport (\"fmt\"; \"regexp\")\nfunc f(é string) { for i, p := range []string{`a`} { regexp.Compile(fmt.Sprintf(\"%s%[1]d\", p+é[i:])) } }",
            &[],
            0,
        ),
        (
            "use regex::Regex; fn f() { let mut é = 'é'; vec![Regex::new(&format!(\"{é}{}\", [\"a\"].join(r#\"|\"#))), regex!(\"a\"i)] }",
            &[],
            0,
        ),
        (
            "<input pattern=\"é&amp;(a+)+\"><!-- é --><script lang=ts>RegExp(`é${1}`)</script>",
            &[],
            0,
        ),
        (
            "openapi: é # c\r\na: {pattern: '(é+)+', b: [{\"pattern\": \"\\\\d\"}]}\npattern: |\n  é\n",
            &[],
            0,
        ),
    ];
    let languages = [
        ("js", "", JAVASCRIPT),
        ("py", "import re\n", PYTHON),
        ("java", "import java.util.regex.*; class A {", JAVA),
        ("php", "<?php ", PHP),
    ];
    let rest = ["go", "rs", "html", "yaml"]
        .into_iter()
        .zip(others.chunks(1))
        .map(|(extension, cases)| (extension, "", cases));
    for (extension, start, cases) in languages.into_iter().chain(rest) {
        for round in 0..rounds {
            let [mut text, other] =
                [(); 2].map(|()| Vec::from_iter(cases[random.usize(..cases.len())].0.chars()));
            for _ in 0..random.usize(1..4) {
                let (at, from) = (random.usize(..=text.len()), random.usize(..other.len()));
                let added = other[from..]
                    .iter()
                    .copied()
                    .take(random.usize(..12))
                    .chain((random.u8(..8) == 0).then_some('é'));
                text.splice(at..text.len().min(at + random.usize(..4)), added.collect::<Vec<_>>());
            }
            project.write(
                &format!("{round}.{extension}"),
                format!("{start}{}", String::from_iter(text)),
            );
        }
    }
    let run = project.lint(&["--show-unresolved", "--max-height", "0"]);
    assert_eq!(run.stderr, "");
    assert!(run.stdout.contains("Checked") && !run.stdout.contains("a bug in starheight"));
}
