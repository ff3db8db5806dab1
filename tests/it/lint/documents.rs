//! Pages, components and schemas.

use super::evaluation::check;
use super::{Project, linted, rows, rules};

#[test]
fn scripts_and_pattern_attributes_are_read() {
    check(
        "a.html",
        "<p>é /no/</p>",
        &[
            (
                "<script>var a = 'x' // </p>\n</script><!-- <script>/no/</script> --><SCRIPT type=module>RegExp(a + 'y')</SCRIPT>",
                &["xy"],
                0,
            ),
            (
                "<script type='text/template'>/no/</script><textarea><input pattern=no></textarea><input pattern='a&lt;&#98;'><input pattern=c+>",
                &["a<b v", "c+ v"],
                0,
            ),
            ("<input pattern='{{ rule }}'><script>/{{ name }}/.test(s)</script>", &[], 2),
        ],
    );
    check(
        "a.vue",
        "",
        &[(
            "<template><input :pattern='p'></template><script setup lang='ts'>const a: RegExp = /x/</script>",
            &["x"],
            1,
        )],
    );
    check(
        "a.svelte",
        "",
        &[(
            "<script>/x/</script>{#if a < b}<input pattern='a{n}'><input pattern='b+'>{/if}",
            &["x", "b+ v"],
            1,
        )],
    );
    // It must match the whole value, where a search would stop at the first letter.
    assert_eq!(
        rules(&linted("a.html", "<input pattern='(?:a|a)+'>", &[])),
        ["exponential-backtracking"]
    );
}

#[test]
fn schemas_are_told_from_other_data() {
    check(
        "a.json",
        "",
        &[(
            r#"{"$schema": "https://json-schema.org/draft/2020-12/schema", "pattern": "\\p{L}", "patternProperties": {"^\\-": {"pattern": "b"}},
            "properties": {"pattern": {"type": "string"}, "default": {"pattern": "c"}}, "examples": [{"pattern": "no"}]}"#,
            &[r"\p{L} u", r"^\-", "b u", "c u"],
            0,
        )],
    );
    check(
        "a.yaml",
        "",
        &[
            (
                "openapi: 3.1.0\né: [{pattern: 'a''b'}, {pattern: \"\\\\d\"}]\nb:\n  pattern: c+ # no\nc:\n  pattern: >-\n    d\n    e\n",
                &["a'b u", r"\d u", "c+ u", "d e u"],
                0,
            ),
            ("name:\n  type: string\n  pattern: a\nfiles:\n  pattern: '*.no'\n", &["a u"], 0),
        ],
    );
    let project = Project::new(&[
        ("package.json", r#"{"type": "module", "pattern": "*.js"}"#),
        ("ci.yml", "{{ pattern type"),
        ("b.json", "\0\0"),
    ]);
    assert_eq!(project.json(&[])["files"], 0);
    assert_eq!(rules(&linted("a.schema.json", r#"{"pattern": "a" "#, &[])), ["not-analyzed"]);
}

#[test]
fn fixes_and_suppression_work_however_a_file_is_saved() {
    let files = [
        (
            "a.html",
            "<!-- starheight: ignore -->\n<input pattern=\"(?:b+)+\">\n<p>é</p><input pattern=\"(?:a+)+\">\n",
        ),
        (
            "a.vue",
            "<p>é</p><script>\n/^(?:b+)+$/.test(s) // starheight: ignore\n;/^(?:a+)+$/.test(s)\n</script>\n",
        ),
        ("a.schema.json", "{\"title\": \"é\",\n\"pattern\": \"^(?:a+)+$\"}\n"),
        (
            "a.yaml",
            "openapi: é\na:\n  pattern: ^(?:b+)+$ # starheight: ignore\nb:\n  pattern: '^(?:a+)+$'\nc:\n  pattern: ^(?:a+)+$\n",
        ),
        ("A.java", "class A { // é\n@Pattern(regexp = \"(?:a+)+\") String s; }\n"),
        ("a.php", "<?php // é\npreg_match('/^(?:a+)+$/', $s);\n"),
    ];
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encodings {
        let project = Project::new(&[]);
        files.iter().for_each(|(name, text)| project.write(name, encode(text)));
        assert_eq!(rows(&project.json(&["--fix"])["findings"], &["path", "rule"]), [""; 0]);
        for (name, text) in files {
            assert_eq!(
                std::fs::read(project.path(name)).unwrap(),
                encode(&text.replace("(?:a+)+", "a+")),
                "{name}"
            );
        }
    }
}

#[test]
fn a_fix_of_a_schema_must_suit_every_validator() {
    let report = linted(
        "a.schema.json",
        r#"{"pattern": "\\s+$"}"#,
        &["--rule", "polynomial-backtracking=warning"],
    );
    assert_eq!(report["findings"][0]["fix"]["safe"], false);
    // Without quotes, YAML would take the rewrite for a list.
    let project = Project::new(&[("a.yaml", "type: string\npattern: (?:[ab]+)+$\n")]);
    assert_eq!(project.json(&["--fix"])["fixed"], 0);
}
