//! Checks against the languages' own parsers, the SARIF schema and a real project.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::evaluation::{Cases, JAVASCRIPT, PYTHON};
use super::languages::{JAVA, PHP};
use super::{Project, SLOW, rows};

fn engines(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/engines").join(name)
}

fn script(name: &str, path: &Path) -> String {
    let program = if name.ends_with(".py") { "python3" } else { "node" };
    let output = Command::new(program).arg(engines("lint").join(name)).arg(path).output().unwrap();
    assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Asserts that lint reads what the language's own parser does, before and after fixing.
fn agrees_with(parser: &str, name: &str, source: &str) {
    let project = Project::new(&[(name, source)]);
    for arguments in [&[][..], &["--unsafe-fixes", "--max-height", "1"]] {
        let report = project.json(arguments);
        let expected: Value = serde_json::from_str(&script(parser, project.0.path())).unwrap();
        let [ours, theirs] =
            [&report["patterns"], &expected].map(|it| rows(it, &["line", "pattern"]));
        assert_eq!(ours.len(), theirs.len());
        ours.iter().zip(&theirs).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
        assert!(
            arguments.is_empty() || report["fixed"].as_u64() > Some(100),
            "{}",
            report["fixed"]
        );
    }
}

/// Calls on reducible patterns, each written as two random strings.
fn calls(call: &str, joiner: &str, quotes: &[(&str, &str)], atoms: &[&str]) -> String {
    let mut random = fastrand::Rng::with_seed(4);
    let line = |_| {
        let [a, b, c] = [(); 3].map(|()| atoms[random.usize(..atoms.len())]);
        let shape = [["(?:A+", "|B)+C"], ["C(?:A+B", ")*"], ["(?:A", "+BC?)+"]][random.usize(..3)];
        let strings = shape.map(|part| {
            let (open, close) = quotes[random.usize(..quotes.len())];
            let part = part.replace('A', a).replace('B', b).replace('C', c);
            format!("{open}{part}{close}")
        });
        format!("{call}({});\n", strings.join(joiner))
    };
    (0..300).map(line).collect()
}

#[test]
#[ignore = "needs Node and acorn"]
fn javascript_strings_are_read_and_written_as_acorn_reads_them() {
    let quotes = [("'", "'"), ("\"", "\""), ("`", "`")];
    let atoms = [
        r"\\d",
        r"\d",
        r"\x41",
        r"\u00e9",
        r"\u{4e00}",
        "é",
        r"\'",
        r#"\""#,
        r"\`",
        r"\\x27",
        r"\\x22",
        r"\\x60",
        r"\\$",
        r"\\{",
        r"\\\\",
        r"\n",
        r"\0",
        "7",
        "/",
        "\\\nx",
        r"\u2028",
        r"\ud83d\ude00",
    ];
    agrees_with("literals.mjs", "a.js", &calls("new RegExp", " + ", &quotes, &atoms));
}

#[test]
#[ignore = "needs Python"]
fn python_strings_are_read_and_written_as_python_reads_them() {
    let quotes = [("'", "'"), ("r'", "'"), ("R\"", "\""), ("u'''", "'''"), ("r\"\"\"", "\"\"\"")];
    let atoms = [
        r"\d",
        r"\\d",
        r"\x41",
        r"\u00e9",
        r"\U0001f600",
        r"\N{DIGIT ONE}",
        "é",
        r"\'",
        r#"\""#,
        r"\x27",
        r"\x22",
        r"\\\\",
        r"\n",
        r"\0",
        r"\101",
        "7",
        "\\\nx",
        r"\a",
    ];
    let source = format!("import re\n{}", calls("re.compile", " ", &quotes, &atoms));
    agrees_with("literals.py", "a.py", &source);
}

/// Runs each case, wrapped so that it prints what it compiles, and compares that with the patterns
/// that lint is expected to list.
fn engine_compiles(cases: Cases, program: &str, name: &str, wrap: impl Fn(&str) -> String) {
    let program =
        Path::new(&std::env::var_os("STARHEIGHT_ENGINES").expect("STARHEIGHT_ENGINES is set"))
            .join(program);
    for (source, expected, _) in cases {
        let project = Project::new(&[(name, &wrap(source))]);
        let output = Command::new(&program).arg(project.path(name)).output().unwrap();
        assert!(output.status.success(), "{source}: {}", String::from_utf8_lossy(&output.stderr));
        let printed = String::from_utf8(output.stdout).unwrap();
        let compiled: Vec<_> =
            printed.split_terminator('\0').map(|it| it.trim_end_matches(' ')).collect();
        assert!(
            !compiled.is_empty() && compiled.iter().all(|it| expected.contains(it)),
            "{source} compiles {compiled:?}"
        );
    }
}

#[test]
#[ignore = "needs Node, Python, Java and PHP"]
fn engines_compile_the_patterns_that_the_evaluator_finds() {
    engine_compiles(JAVASCRIPT, "node/bin/node", "a.js", |source| {
        format!("globalThis.RegExp = new Proxy(RegExp, {{ apply: (R, _, given) => new RegExp(...given), construct(R, given) {{
            const made = new R(...given); process.stdout.write(`${{given[0]}} ${{given[1] ?? ''}}\\0`); return made }} }});\n{source}")
    });
    engine_compiles(PYTHON, "python/bin/python", "a.py", |source| {
        format!("import re, functools, string\ndef show(p, flags=0):
    letters = ''.join(it for it in 'imx' if flags & getattr(re, it.upper()))
    print(p.decode() + ' ab' if isinstance(p, bytes) else f'{{p}} {{letters}}', end='\\0')\nre.compile = show\n{source}")
    });
    engine_compiles(JAVA, "java/bin/java", "A.java", |source| {
        format!("class A {{ {source} public static void main(String[] all) {{}} }}
            class Pattern {{ static final int DOTALL = 32, CASE_INSENSITIVE = 2;
              static String quote(String text) {{ return java.util.regex.Pattern.quote(text); }}
              static Pattern compile(String text, int... flags) {{ System.out.print(text + (flags.length > 0 ? \" is\\0\" : \"\\0\")); return null; }} }}")
    });
    engine_compiles(PHP, "php/bin/php", "a.php", |source| {
        format!("<?php namespace T; function preg_match($p) {{ $end = strrpos($p, $p[0] == '{{' ? '}}' : $p[0]); echo substr($p, 1, $end - 1), ' ', substr($p, $end + 1), \"\\0\"; }}
            function preg_replace($all) {{ foreach ($all as $p) preg_match($p); }} {source}")
    });
}

#[test]
#[ignore = "needs Node and the SARIF schema"]
fn sarif_is_valid_against_its_schema() {
    let source = format!("{SLOW}; RegExp('('); /\\d+x/; // starheight: ignore[x]\n");
    let project =
        Project::new(&[("a b/é.js", &source), ("b.py", "import re\n("), ("clean.js", "")]);
    let absolute = project.path("a b");
    let all = ["--max-height", "1", "--rule", "polynomial-backtracking=warning"];
    for (arguments, results) in
        [(&all[..], 7), (&["clean.js"], 0), (&[absolute.to_str().unwrap()], 4)]
    {
        let run = project.lint(&[arguments, &["--format", "sarif"]].concat());
        assert_eq!(run.json()["runs"][0]["results"].as_array().unwrap().len(), results);
        project.write("log.sarif", run.stdout);
        assert_eq!(script("sarif.mjs", &project.path("log.sarif")), "valid\n");
    }
}

#[test]
#[ignore = "needs Node and prismjs"]
fn prism_tokenises_as_before_after_fixing() {
    let (project, original) = (Project::new(&[]), engines("node_modules/prismjs"));
    for entry in std::fs::read_dir(original.join("components")).unwrap() {
        let name = format!("components/{}", entry.unwrap().file_name().to_str().unwrap());
        if !name.ends_with(".min.js") {
            project.write(&name, std::fs::read(original.join(&name)).unwrap());
        }
    }
    // A small budget keeps this quick, and still leaves many fixes.
    let options = ["--fix", "--rule", "stack-overflow=warning", "--budget", "3000000"];
    assert!(project.json(&options)["fixed"].as_u64() > Some(20));
    let [before, after] = [&*original, project.0.path()].map(|folder| script("prism.mjs", folder));
    assert!(before.lines().count() > 250);
    assert_eq!(before, after);
    assert_eq!(project.json(&options)["fixed"], 0);
}
