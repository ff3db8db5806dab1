//! What `corpus` prints.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::json;

use super::{corpus, json_lines, rows, rows_with};
use crate::support::run;

const SAMPLE: &str = "abc\na+\n(?:a+)+b\n(?:a+)+b\n(?:a|bc*d)*\n(?:(?:a*)*b*)*\n(\n[\n(a\n";

#[test]
fn a_row_is_the_report_of_analyze_with_meta() {
    let mut expected = run(&["analyze", "(a+)+b", "--format", "json"]).json();
    expected["meta"] = json!({});
    assert_eq!(rows_with("-", "(a+)+b", &["--automata", "--backtracking"]), [expected]);
    let plain = &rows("-", "a+b")[0];
    assert!(plain["dfa_states"].is_null() && plain["backtracking"].is_null());
}

#[test]
fn the_summary_counts_the_rows() {
    let summary = corpus("a.txt", SAMPLE, &["--format", "json", "--automata"]).json();
    let fields =
        ["patterns", "errors", "exact", "nested", "reducible", "dfa_built", "bideterministic"];
    assert_eq!(json!(fields.map(|field| &summary[field])), json!([9, 3, 6, 4, 3, 6, 3]));
    assert_eq!(
        summary["heights"][2],
        json!({"written_height": 2, "lower": 1, "upper": 1, "count": 2})
    );
    assert_eq!(
        summary["errors_by_cause"]["unclosed_group"],
        json!({"count": 2, "first": {"file": "a.txt", "line": 7}})
    );
    let worst: Vec<_> =
        summary["worst"].as_array().unwrap().iter().map(|row| &row["line"]).collect();
    assert_eq!(worst, [6, 5, 3]);

    let text = corpus("a.txt", SAMPLE, &["--automata"]);
    assert_eq!((text.status, text.stderr.as_str()), (0, ""));
    insta::assert_snapshot!(text.stdout);
}

#[test]
fn any_number_of_jobs_gives_the_same_bytes() {
    let line = |index: usize| match index % 97 {
        0 => format!("(?:a+{index})+\n"),
        1 => format!("({index}\n"),
        _ => format!("a+{index}\n"),
    };
    let text: String = (0..1500).map(line).collect();
    for format in ["text", "json", "jsonl", "csv", "html"] {
        let [one, five] = ["1", "5"]
            .map(|jobs| corpus("a.txt", &text, &["--format", format, "--jobs", jobs]).stdout);
        assert!(one == five, "{format}");
    }
    assert!(
        rows("a.txt", &text).iter().map(|row| row["pattern"].as_str().unwrap()).eq(text.lines())
    );
}

#[test]
fn files_follow_one_another() {
    let folder = tempfile::tempdir().unwrap();
    let second = folder.path().join("b.csv");
    std::fs::write(&second, "pattern\nb\n").unwrap();
    let read = rows_with("-", "a", &[second.to_str().unwrap()]);
    assert_eq!(json!([read[0]["pattern"], read[1]["pattern"], read.len()]), json!(["a", "b", 2]));
}

#[test]
fn rows_come_while_the_input_is_open_and_a_closed_pipe_ends_the_run() {
    for (start, record) in [
        ("", "{\"pattern\": \"a+\"}\n"),
        ("[", "{\"pattern\": \"a+\"}\n"),
        ("pattern,x\n", "a+,1\n"),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_starheight"));
        command
            .args(["corpus", "-", "--format", "jsonl"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
        write!(input, "{start}{record}").unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        assert!(line.starts_with(r#"{"pattern":"a+""#), "{line}");
        while input.write_all(record.as_bytes()).is_ok() {}
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn csv_has_the_fields_of_the_json_and_no_formula() {
    let patterns =
        ["(?:a+)+b", "\"a,\nb\"", "'a'", "=1+1", "+a", "-a", "@a", "\t=a", " =a", "'=a", "(?:=+)+"];
    let text = corpus("-", json_lines(&patterns), &["--format", "csv", "--backtracking"]).stdout;
    let read: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect();
    for (index, (row, pattern)) in read.iter().zip(patterns).enumerate() {
        assert_eq!(
            row["pattern"],
            format!("{}{pattern}", if (3..10).contains(&index) { "'" } else { "" })
        );
        assert!(
            row.values().all(|cell| !cell.trim_start().starts_with(['=', '+', '-', '@'])),
            "{row:?}"
        );
    }
    let cells = |index: usize, names: [&str; 4]| names.map(|name| read[index][name].as_str());
    assert_eq!(
        cells(0, ["written_height", "upper", "rewrite", "backtracking"]),
        ["2", "1", "a+b", "exponential"]
    );
    assert_eq!(
        cells(4, ["status", "error_cause", "lower", "meta"]),
        ["error", "nothing_to_repeat", "", "{}"]
    );
    assert_eq!(read[10]["rewrite"], "'=+");
}

#[test]
fn patterns_stay_text_in_the_summary_and_the_page() {
    let input = json_lines(&["(?:\u{1B}c+)+</script><!--<b>"]);
    assert!(corpus("-", &input, &[]).stdout.contains(r"(?:\x1Bc+)+"));
    let page = corpus("-", &input, &["--format", "html"]).stdout;
    assert!(page.contains(r"\u003c/script>\u003c!--\u003cb>") && !page.contains("<!--"));
    assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
}
