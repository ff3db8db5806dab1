//! One bad row never costs another.

use serde_json::json;

use super::{outline, rows};

/// `bad` goes between good rows, on line `line`.
fn check(name: &str, [before, after]: [&str; 2], bad: &[u8], line: usize, cause: &str) {
    let found = outline(name, [before.as_bytes(), bad, after.as_bytes()].concat());
    let shown = String::from_utf8_lossy(&bad[..bad.len().min(80)]);
    assert!(found.len() == 4 && found[0] == "é" && found[2..] == ["b", "c"], "{shown}: {found:?}");
    assert!(
        found[1].starts_with(&format!("{name}, line {line}: ")) && found[1].contains(cause),
        "{shown}: {found:?}"
    );
}

#[test]
fn in_json() {
    let deep = format!(r#"{{"pattern": "a", "x": {}{}}}"#, "[".repeat(50_000), "]".repeat(50_000));
    for (bad, cause) in [
        (&b"nonsense"[..], "invalid JSON"),
        (br#"{"pattern": "a""#, "invalid JSON"),
        (br#"{"pattern": "a}"#, "invalid JSON"),
        (br#"{"pattern": "a"b"}"#, "invalid JSON"),
        (br#"{"pattern": "a", "x": [1}"#, "invalid JSON"),
        (br#"{"pattern": "a", "x": ["y]}"#, "invalid JSON"),
        (br#"{"pattern": "\d"}"#, "JSON doubles each backslash"),
        (b"{\"pattern\": \"\xFF\"}", "not valid UTF-8"),
        (br#"{"regex": "a"}"#, "no `pattern`"),
        (br#"{"pattern": null}"#, "no `pattern`"),
        (br#"{"pattern": 7}"#, "`pattern` is a number"),
        (br#"{"pattern": "a", "pattern": "b"}"#, "given twice"),
        (br#"{"pattern": "a", "flags": ["i"]}"#, "`flags` is an array"),
        (br#"{"pattern": "a", "dialect": "cobol"}"#, "unknown dialect `cobol`"),
        (br#"{"pattern": "\ud800"}"#, "lone surrogate"),
        (br#"{"pattern": "a", "x": ["\udc00"]}"#, "lone surrogate"),
        (b"[1, 2]", "an array, not an object"),
        (deep.as_bytes(), "deeper than the limit"),
    ] {
        check(
            "a.jsonl",
            ["{\"pattern\": \"é\"}\n\n", "\n{\"pattern\": \"b\"}\n\"c\""],
            bad,
            3,
            cause,
        );
        check(
            "a.json",
            ["[{\"pattern\": \"é\"},\r\n", ",\r\n{\"pattern\": \"b\"},\r\n\"c\"]"],
            bad,
            2,
            cause,
        );
        check(
            "a.json",
            ["[{\"pattern\": \"é\"}, ", ", {\"pattern\": \"b\"}, \"c\"]"],
            bad,
            1,
            cause,
        );
    }
}

#[test]
fn in_a_table() {
    for (bad, cause) in [
        (&b"a"[..], "1 of the header's 2 fields"),
        (b"a{1,2},x", "more than the header's 2 fields"),
        (b"\"a,x", "never closed"),
        (b"a,\"x", "never closed"),
        (b"\"a\"b,x", "text follows a closing quote"),
        (b"\xFF,x", "not valid UTF-8"),
    ] {
        for after in ["\nb,x\nc,x\n", "\n\"b\",x\nc,\"x\"", "\nb,\"\"\"\"\nc,\",\""] {
            check("a.csv", ["pattern,note\né,\"two\nlines\"\n", after], bad, 4, cause);
        }
    }
}

#[test]
fn a_record_over_the_limit_is_skipped() {
    let (long, cause) = ("a".repeat((16 << 20) + 1), "longer than the limit of 16 MiB");
    check("a.txt", ["é\n", "\nb\nc"], long.as_bytes(), 2, cause);
    check("a.json", ["[\"é\",\n{\"pattern\": \"", "\"}, \"b\", \"c\"]"], long.as_bytes(), 2, cause);
}

#[test]
fn damage_at_either_end_does_not_hide_the_format() {
    let first = outline("-", "nonsense\n{\"pattern\": \"a\"}\n");
    assert_eq!(first, ["standard input, line 1: invalid JSON: expected ident", "a"]);
    assert_eq!(outline("a.json", "// a list\n[\n{\n\"pattern\": \"a\"\n}\n]")[1..], ["a"]);
    assert_eq!(
        outline("a.json", "[\"a\",\n"),
        ["a", "a.json, line 2: invalid JSON: the array is never closed"]
    );
    assert_eq!(
        outline("a.json", "[\"a\", {\"pat"),
        ["a", "a.json, line 1: invalid JSON: EOF while parsing a string"]
    );
}

#[test]
fn an_error_row_keeps_what_could_be_read() {
    let read = rows(
        "-",
        "{\"pattern\": \"a(\", \"dialect\": \"js\", \"id\": 1}\n{\"id\": 2}\n{\"pattern\": \"a\"}",
    );
    assert_eq!(
        read[0]["error"],
        json!({"message": "this group is never closed", "start": 1, "end": 2})
    );
    assert_eq!(
        json!([read[0]["meta"], read[1]["meta"], read[1]["status"]]),
        json!([{"id": 1}, {"id": 2}, "error"])
    );
    let fields = |index: usize| read[index].as_object().unwrap().keys().collect::<Vec<_>>();
    assert!(fields(0) == fields(2) && fields(1) == fields(2));
}

#[test]
fn noise_never_stops_the_reader() {
    const PIECES: [&[u8]; 16] = [
        b"{",
        b"}",
        b"[",
        b"]",
        b"\"",
        b"\\",
        b",",
        b":",
        b"\n",
        b"\r",
        b"\t",
        b" ",
        b"a",
        b"\xC3",
        b"\xC3\xA9",
        b"\"pattern\"",
    ];
    let mut random = fastrand::Rng::with_seed(4);
    let noise: Vec<u8> =
        (0..20_000).flat_map(|_| PIECES[random.usize(..PIECES.len())]).copied().collect();
    for (name, start, end) in [
        ("a.txt", "", "\nlast"),
        ("a.jsonl", "\"a\"\n", "\n\"last\""),
        ("a.json", "[", "\n\"\n,{\"pattern\": \"last\"}"),
        ("a.csv", "pattern,x\n", "\nlast,x"),
        ("a.tsv", "pattern\tx\n", "\nlast\tx"),
    ] {
        let read = rows(name, [start.as_bytes(), &noise, end.as_bytes()].concat());
        assert!(read.iter().rev().take(2).any(|row| row["pattern"] == "last"), "{name}");
    }
}
