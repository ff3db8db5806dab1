//! Files as people save them.

use serde_json::json;

use super::{corpus, json_lines, outline, rows, rows_with};
use crate::support::run;

const JSON_LINES: &str = r#"{"pattern": " (?:é+)+ ", "flags": "i", "dialect": "js", "note": "€ 1"}
{"pattern": "\"[^\"]*\"", "flags": "", "dialect": "python", "note": ""}
{"pattern": "\\d{1,3};", "flags": "", "dialect": "pcre", "note": "x"}
"#;
const CSV: &str = r#"pattern,flags,dialect,note
 (?:é+)+ ,i,js,€ 1
"""[^""]*""",,python,
"\d{1,3};",,pcre,x
"#;
const SEMICOLONS: &str = r#"sep=;
Regexes in use, by dialect;;;

PATTERN; Flags ;Dialect;note;
 (?:é+)+ ;i;JavaScript;€ 1;
;;;;
"""[^""]*""";;Python;;
"\d{1,3};";;PCRE;x;
"#;
const PADDED: &str = r#"note, pattern, flags, dialect
€ 1,  (?:é+)+ , i, js
, """[^""]*""", , python
x, "\d{1,3};", , pcre
"#;
const TSV: &str = "pattern\tflags\tdialect\tnote\n (?:é+)+ \ti\tjs\t€ 1\n\"[^\"]*\"\t\tpython\t\n\\d{1,3};\t\tpcre\tx\n";

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    vec![
        text.trim_end_matches('\n').into(),
        format!("\n{}", text.replace('\n', "\n\n")).into(),
        text.replace('\n', "\r").into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        marked.into(),
    ]
}

#[test]
fn every_format_and_encoding_gives_the_same_rows() {
    let options = ["--budget", "0"];
    let clean = rows_with("clean.jsonl", JSON_LINES, &options);
    assert_eq!(
        (&clean[0]["pattern"], &clean[0]["meta"]),
        (&json!(" (?:é+)+ "), &json!({"note": "€ 1"}))
    );
    let array = format!("[{}]\n", JSON_LINES.trim().replace('\n', ","));
    let pretty = format!("{:#}\n", serde_json::from_str::<serde_json::Value>(&array).unwrap());
    let shouted = JSON_LINES.replace("pattern", "Pattern").replace("}\n", "},\n");
    for (name, text) in [
        ("a.jsonl", JSON_LINES),
        ("a.json", JSON_LINES),
        ("a.NDJSON", &shouted),
        ("a.json", &array),
        ("a.JSON", &pretty),
        ("a.csv", CSV),
        ("a.CSV", SEMICOLONS),
        ("a.csv", PADDED),
        ("a.tsv", TSV),
        ("a.txt", TSV),
    ] {
        for bytes in as_saved(text) {
            assert_eq!(
                rows_with(name, &bytes, &options),
                clean,
                "{name}: {}",
                bytes.escape_ascii()
            );
        }
        assert_eq!(rows_with("-", text, &options), clean, "{text}");
    }
}

#[test]
fn a_line_of_text_is_a_pattern_just_as_it_stands() {
    let patterns = [r#"["']"#, " é ", " ", "# a", "pattern", r#""a","b""#, "/a/i"];
    for bytes in as_saved(&(patterns.join("\n") + "\n")) {
        assert_eq!(outline("list.txt", bytes), patterns);
    }
    for first in [r#"["']"#, r#"["\n"]"#, "[{}]", "[[]", "pattern", "a+,pattern", r#"\{"pattern":"#]
    {
        assert_eq!(rows("-", format!("{first}\nb\n"))[0]["pattern"], first);
    }
}

#[test]
fn strings_in_json_are_patterns() {
    for (name, text) in [
        ("a.json", r#"["a+", "b"]"#),
        ("-", r#"["a+","b"]"#),
        ("-", "[\n\"a+\",\n\"b\"\n]"),
        ("a.jsonl", "\"a+\"\n\"b\""),
    ] {
        assert_eq!(outline(name, text), ["a+", "b"]);
    }
    for (name, text) in
        [("a.json", "[ ]"), ("-", "[]\n"), ("a.csv", "pattern\n"), ("a.csv", ""), ("-", "")]
    {
        assert!(rows(name, text).is_empty(), "{name}");
    }
}

#[test]
fn tables_keep_what_a_cell_holds() {
    assert_eq!(
        outline("a.csv", "id,pattern\n1,\"a,\n\nb\"\n2,a\"b\n3,\n"),
        ["a,\n\nb", "a\"b", ""]
    );
    assert_eq!(outline("a.csv", "pattern\na{1,2};\n\"b,\"\n"), ["a{1,2};", "b,"]);
    assert_eq!(outline("a.csv", "Pattern\nid,pattern\n1,a\nid,pattern\n2,b\n"), ["a", "b"]);
    // Quotes in TSV are text unless a writer would have added them.
    assert_eq!(
        outline("a.tsv", "pattern\tid\n\"a\"\t1\n\"\"\"b\"\t2\n\"c\t3\nd\"\t4\n"),
        ["\"a\"", "\"b", "\"c", "d\""]
    );
    assert_eq!(outline("a.tsv", "\"pattern\"\t\"id\"\n\"a\"\t1\n"), ["a"]);
}

#[test]
fn what_a_csv_writer_writes_reads_back() {
    const PIECES: [&str; 9] = ["a", " ", "\"", ",", ";", "\n", "\r\n", "é", "\t"];
    let mut random = fastrand::Rng::with_seed(2);
    let mut text = || {
        (0..random.usize(1..7)).map(|_| PIECES[random.usize(..PIECES.len())]).collect::<String>()
    };
    let records: Vec<_> = (0..3000).map(|_| [text(), text()]).collect();
    for separator in *b",;" {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        writer.write_record(["pattern", "note"]).unwrap();
        records.iter().for_each(|record| writer.write_record(record).unwrap());
        let read = rows("a.csv", writer.into_inner().unwrap());
        assert_eq!(read.len(), records.len());
        for (row, [pattern, note]) in read.iter().zip(&records) {
            assert_eq!((&row["pattern"], &row["meta"]["note"]), (&json!(pattern), &json!(note)));
        }
    }
}

#[test]
fn any_valid_json_array_reads_back() {
    const PIECES: [&str; 10] = ["\"", "\\", "{", "}", "[", "]", ",", ":", " ", "}, {\""];
    let mut random = fastrand::Rng::with_seed(3);
    let mut text =
        || (0..random.usize(..6)).map(|_| PIECES[random.usize(..PIECES.len())]).collect::<String>();
    let metas: Vec<_> = (0..2000)
        .map(|_| json!({text(): [text(), {text(): {}}, [[]], -1.5], "z": text()}))
        .collect();
    let records =
        json!(metas.iter().map(|meta| json!({"pattern": "a", "more": meta})).collect::<Vec<_>>());
    for text in [format!("{records}"), format!("{records:#}")] {
        assert!(rows("a.json", text).iter().map(|row| &row["meta"]["more"]).eq(&metas));
    }
}

#[test]
fn meta_keeps_order_and_digits() {
    let text = "[{\"z\": 12345678901234567890123, \"pattern\": \"a\",\n \"a\": {\"y\": [1.10, 1e999],\n \"b\": \"\\u00e9 \"}, \"status\": null}]";
    let line = corpus("a.json", text, &["--format", "jsonl"]).stdout;
    let meta =
        r#","meta":{"z":12345678901234567890123,"a":{"y":[1.10,1e999],"b":"é "},"status":null}}"#;
    assert!(line.trim_end().ends_with(meta), "{line}");
}

#[test]
fn records_outrank_the_options() {
    let text = r#"{"pattern": "a"}
        {"pattern": "a", "dialect": null, "flags": null}
        {"pattern": "a", "dialect": "go", "flags": ""}
        {"pattern": "a", "dialect": "auto"}"#;
    let read = rows_with("-", text, &["--dialect", "js", "--flags", "i"]);
    let settings: Vec<_> = read.iter().map(|row| json!([row["dialect"], row["flags"]])).collect();
    assert_eq!(json!(settings), json!([["js", "i"], ["js", "i"], ["go", ""], ["rust", "i"]]));
}

#[test]
fn slashes_are_read_only_when_asked() {
    let text = "/ a\\/[/]+ /gi\n/b/\n";
    assert_eq!(outline("a.txt", text), ["/ a\\/[/]+ /gi", "/b/"]);
    assert!(corpus("a.txt", text, &[]).stderr.contains("--slashes"));
    let read = rows_with("a.txt", format!("{text}c\n"), &["--slashes"]);
    assert_eq!(
        json!([read[0]["pattern"], read[0]["flags"], read[0]["dialect"]]),
        json!([" a\\/[/]+ ", "gi", "js"])
    );
    assert_eq!(json!([read[1]["pattern"], read[2]["status"]]), json!(["b", "error"]));
}

#[test]
fn a_format_or_an_encoding_can_be_named() {
    assert_eq!(
        rows_with("a.csv", "pattern,x\n", &["--input-format", "text"])[0]["pattern"],
        "pattern,x"
    );
    assert_eq!(rows_with("-", "pattern\na\n", &["--input-format", "csv"]).len(), 1);
    assert_eq!(rows_with("-", b"\x83\x5C+", &["--encoding", "shift_jis"])[0]["pattern"], "ソ+");
    assert!(
        corpus("a.txt", b"\xE9", &[])
            .stderr
            .contains("a.txt is not UTF-8 and was read as Windows-1252")
    );
}

#[test]
fn a_file_that_cannot_be_read_is_named_with_the_cause() {
    for (name, bytes, cause) in [
        (
            "a.csv",
            &b"regex,flags\na,\n"[..],
            "no header names a `pattern` column; the file starts with `regex,flags`",
        ),
        (
            "a.csv",
            b"\npattern,Pattern\na,b\n",
            "line 2: the header names the column `pattern` twice",
        ),
        ("a.xlsx", b"PK\x03\x04", "the file is a workbook"),
        ("a.gz", b"\x1F\x8B\x08", "the file is compressed"),
        ("a.txt", b"\xFF\xFE\0\0a\0\0\0", "the file is UTF-32"),
    ] {
        let run = corpus(name, bytes, &["--format", "html"]);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""));
        assert!(run.stderr.contains(&format!("{name}: {cause}")), "{}", run.stderr);
    }
    let missing = corpus("a.jsonl", json_lines(&["a"]), &["missing.txt", "--format", "jsonl"]);
    assert_eq!((missing.status, missing.stdout.as_str()), (2, ""));
    assert!(missing.stderr.contains("missing.txt"));
    assert!(run(&["corpus", "."]).stderr.contains("directory"));
}
