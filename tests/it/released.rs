//! All that release 0.1.0 (c959f44) offered still works. Additions fail nothing here.
//!
//! The commands are replayed from a recording of that release, which has every option and value
//! of its `--help`, and the files that it wrote. The library's items are each used by name.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use starheight::graph::petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use starheight::{
    Automaton, AutomatonKind, Backtracking, Comparison, Config, Dialect, Error, Growth, Keeps,
    LowerBy, ParseError, Report, Status, UnknownDialect, UpperBy, analyze, compare, graph,
};

use crate::support::{Run, finish, starheight};

const RECORDING: &str = include_str!("stored/release-0.1.0.txt");
/// What a command that reads standard input was given.
const INPUT: &str = "/(?:a+)+$/\n";
/// The fields whose words scripts compare, so that their values count as well as their types.
const WORD_FIELDS: [&str; 13] = [
    "dialect",
    "flags",
    "format",
    "growth",
    "kind",
    "level",
    "matched_by",
    "observes",
    "path",
    "rule",
    "ruleId",
    "severity",
    "status",
];

/// The rest of the heading, and the body, of each section of the recording that starts so.
fn sections(start: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let all = RECORDING.split("\n=== ").skip(1);
    all.filter_map(move |section| section.strip_prefix(start))
        .map(|section| section.split_once('\n').unwrap_or((section, "")))
}

/// Runs the binary in a new folder with the recorded files.
fn replay(arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in sections("file ") {
        let path = folder.path().join(name.trim_end());
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, format!("{text}\n")).unwrap();
    }
    let arguments: Vec<_> = arguments.split_whitespace().collect();
    finish(starheight(&arguments).current_dir(folder.path()).write_stdin(INPUT))
}

/// Each row as an object, with the type that a reader would take each cell for.
fn csv_rows(text: &str) -> Vec<Value> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let names = reader.headers().unwrap().clone();
    let value = |cell: &str| match cell {
        "" => Value::Null,
        _ => serde_json::from_str(cell).unwrap_or_else(|_| cell.into()),
    };
    reader.records().map(|row| names.iter().zip(row.unwrap().iter().map(value)).collect()).collect()
}

/// What a script may rely on in some output: that each field is there, and what it holds.
fn promises(output: &str, is_csv: bool) -> BTreeSet<String> {
    let json = serde_json::Deserializer::from_str(output).into_iter().map(Result::unwrap);
    let values = if is_csv { csv_rows(output) } else { json.collect() };
    let mut promises = BTreeSet::new();
    let mut pending: Vec<_> = values.iter().map(|value| (String::new(), value)).collect();
    while let Some((path, value)) = pending.pop() {
        let is_word = WORD_FIELDS.contains(&path.rsplit('.').next().unwrap());
        let holds = match value {
            // A later release may know what this one did not.
            Value::Null => "is there".to_owned(),
            Value::Bool(_) => "is a boolean".to_owned(),
            Value::Number(number) if number.is_f64() => "is a fraction".to_owned(),
            Value::Number(_) => "is an integer".to_owned(),
            Value::String(word) if is_word => format!("is {word:?}"),
            Value::String(_) => "is a string".to_owned(),
            Value::Array(items) => {
                pending.extend(items.iter().map(|item| (format!("{path}[]"), item)));
                "is an array".to_owned()
            }
            Value::Object(fields) => {
                pending.extend(fields.iter().map(|(name, item)| (format!("{path}.{name}"), item)));
                "is an object".to_owned()
            }
        };
        promises.extend([format!("{path} is there"), format!("{path} {holds}")]);
    }
    promises
}

#[test]
fn every_command_has_its_options_status_and_fields() {
    let (mut count, mut broken) = (0, Vec::new());
    for (heading, recorded) in sections("exit ") {
        let (status, arguments) = heading.split_once(": ").unwrap();
        let run = replay(arguments);
        count += 1;
        if run.status.to_string() != status || (run.status < 2 && run.stdout.is_empty()) {
            broken.push(format!("{arguments}: exit {}, was {status}: {}", run.status, run.stderr));
        } else if !recorded.trim().is_empty() {
            let is_csv = arguments.ends_with("--format csv");
            let [then, now] = [recorded, &run.stdout].map(|output| promises(output, is_csv));
            broken.extend(then.difference(&now).map(|it| format!("{arguments}: no longer {it}")));
        }
    }
    assert_eq!(count, 278, "the recording was not read whole");
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn a_lost_or_changed_field_breaks_a_promise_and_a_new_one_does_not() {
    let then = promises(r#"{"a": [{"b": 1, "rule": "x"}], "c": null}"#, false);
    for (now, is_kept) in [
        (r#"{"a": [{"b": 2, "rule": "x", "new": 1}, {"rule": "y"}], "c": 1}"#, true),
        (r#"{"a": [{"b": "1", "rule": "x"}], "c": null}"#, false),
        (r#"{"a": [{"b": 1, "rule": "y"}], "c": null}"#, false),
        (r#"{"a": [{"b": 1, "rule": "x"}]}"#, false),
    ] {
        assert_eq!(then.is_subset(&promises(now, false)), is_kept, "{now}");
    }
}

/// The recorded `starheight.toml` has every key, and each but `budget` shows in this one run.
#[test]
fn every_key_of_the_config_has_its_effect() {
    let run = replay("lint configured --format json");
    let report = run.json();
    let rows = |list: &str, fields: [&str; 3]| -> Vec<Value> {
        let rows = report[list].as_array().unwrap().iter();
        rows.map(|row| json!(fields.map(|field| &row[field]))).collect()
    };
    let findings = rows("findings", ["path", "rule", "severity"]);
    assert!(findings.contains(&json!(["configured/a.py", "max-height", "warning"])));
    assert!(findings.contains(&json!([
        "configured/a.lines",
        "polynomial-backtracking",
        "warning"
    ])));
    let is_silenced = |row: &Value| {
        row[0].as_str().unwrap().ends_with(".js") || row[1] == "exponential-backtracking"
    };
    assert!(!findings.iter().any(is_silenced), "{findings:?}");
    assert!(
        rows("patterns", ["pattern", "dialect", "flags"]).contains(&json!(["^a*a*$", "pcre", "i"]))
    );
    assert!(findings.iter().all(|row| row[2] == "warning") && run.status == 1, "{findings:?}");
}

/// The traits that the compiler gives by itself. A new private field can take one away.
trait Shareable: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Shareable for T {}

fn is_data<T: Clone + Debug + Eq + Shareable>(value: &T) {
    assert_eq!(&value.clone(), value);
}

fn is_error<T: std::error::Error + Clone + Eq + Shareable + 'static>(error: &T) {
    is_data(error);
    assert!(!error.to_string().is_empty());
}

/// `names` are those of `variants` in JSON, with a space between them.
fn are_stored_as<T>(variants: &[T], names: &str)
where
    T: Copy + Debug + Eq + Hash + Serialize + DeserializeOwned + Shareable,
{
    assert_eq!(json!(variants), json!(names.split(' ').collect::<Vec<_>>()));
    assert_eq!(serde_json::from_value::<Vec<T>>(json!(variants)).unwrap(), variants);
}

fn are_named<T>(variants: &[T], name: fn(T) -> &'static str, names: &str)
where
    T: Copy + Debug + Eq + Hash + Serialize + DeserializeOwned + Shareable,
{
    are_stored_as(variants, names);
    assert_eq!(variants.iter().copied().map(name).collect::<Vec<_>>().join(" "), names);
}

fn are_in_order<T: Ord>(variants: &[T]) {
    assert!(variants.is_sorted_by(|one, next| one < next));
}

fn shown(value: &impl Display) -> String {
    value.to_string()
}

#[test]
fn every_variant_has_its_name_and_order() {
    use Dialect::{Go, Js, Pcre, Python, Rust, Textbook};
    let dialects = [Rust, Js, Python, Pcre, Go, Textbook];
    are_named(&dialects, Dialect::name, "rust js python pcre go textbook");
    are_in_order(&dialects);
    for dialect in dialects {
        assert_eq!(shown(&dialect).parse(), Ok(dialect));
    }
    let unknown: UnknownDialect = "no such".parse::<Dialect>().unwrap_err();
    is_error(&unknown);

    let keeps = [Keeps::Language, Keeps::Matches, Keeps::Captures];
    are_named(&keeps, Keeps::name, "language matches captures");
    are_in_order(&keeps);

    use UpperBy::{Eggan, Identities, Reversal, Universal, Written};
    let upper = [Written, UpperBy::Finite, Identities, Eggan, Reversal, Universal];
    are_named(&upper, UpperBy::name, "written finite identities eggan reversal universal");
    are_in_order(&upper);

    use LowerBy::{Infinite, McNaughton, OpaqueBody, Quotient, RectangleRank};
    are_named(
        &[LowerBy::Finite, Infinite, OpaqueBody, McNaughton, RectangleRank, Quotient],
        LowerBy::name,
        "finite infinite opaque-body mcnaughton rectangle-rank quotient",
    );

    let growths = [Growth::Linear, Growth::Polynomial, Growth::Exponential, Growth::Unknown];
    are_named(&growths, Growth::name, "linear polynomial exponential unknown");
    assert_eq!(growths.map(|growth| shown(&growth)), growths.map(Growth::name));
    are_named(&[Status::Exact, Status::Bounded], Status::name, "exact bounded");
}

#[test]
fn analyze_takes_every_setting_and_gives_every_field() {
    let mut config = Config::default();
    config.dialect = Some(Dialect::Js);
    config.flags = String::from("m");
    config.budget = Some(30_000_000_u64);
    config.timeout = Some(Duration::from_secs(600));
    config.keep = Keeps::Captures;
    (config.automata, config.backtracking) = (true, true);
    is_data(&config);

    let analyze: fn(&str, &Config) -> Result<Report, ParseError> = analyze;
    let report = analyze("^(?:a+)+$", &config).unwrap();
    is_data(&report);
    assert_eq!(json!(report)["backtracking"], json!(report.backtracking));
    let given: (String, Dialect, String) = (report.pattern, report.dialect, report.flags);
    assert_eq!(given, ("^(?:a+)+$".into(), Dialect::Js, "m".into()));
    assert_eq!([report.written_height, report.lower, report.upper], [2_u32, 1, 1]);
    assert_eq!((report.status, report.lower_by), (Status::Exact, LowerBy::Infinite));
    assert_ne!(report.upper_by, UpperBy::Written);
    let automaton: (Option<usize>, Option<bool>) = (report.dfa_states, report.bideterministic);
    assert!(automaton.0.is_some() && automaton.1.is_some());
    let opaque: Vec<String> = report.opaque;
    assert_eq!(opaque, ["^", "$"]);
    assert_eq!(report.rewrite, Some(String::from("^a+$")));
    assert_eq!((report.rewrite_keeps, report.rewrite_omitted), (Some(Keeps::Captures), false));
    let slow: Backtracking = report.backtracking.unwrap();
    is_data(&slow);
    assert_eq!(slow.growth, Growth::Exponential);
    let text: [Option<String>; 3] = [slow.prefix, slow.pump, slow.suffix];
    assert!(text.iter().all(Option::is_some));

    let error = analyze("a)", &config).unwrap_err();
    is_error(&error);
    assert_eq!((error.span(), error.dialect()), (1..2_usize, Dialect::Js));
    assert_eq!(Error::from(error.clone()), Error::Parse(error));
}

#[test]
fn compare_gives_every_answer() {
    let compare: fn(&str, &str, &Config) -> Result<Comparison, Error> = compare;
    let config = Config::default();
    assert_eq!(compare("a+", "aa*", &config), Ok(Comparison::Equal));
    let answer = compare("a*", "a+", &config).unwrap();
    is_data(&answer);
    assert_ne!(answer, Comparison::Unknown);
    let Comparison::Different { witness, matched_by_first, has_opaque, .. } = answer else {
        panic!("{answer:?}")
    };
    assert_eq!((witness, matched_by_first, has_opaque), (String::new(), true, false));
    assert!(matches!(compare("(", "a", &config), Err(Error::Parse(_))));
}

#[test]
fn every_kind_of_automaton_is_built_stored_and_analysed() {
    use AutomatonKind::{Dfa, Glushkov, Minimal, Thompson, Universal};
    let kinds = [Thompson, Glushkov, Dfa, Minimal, Universal];
    are_stored_as(&kinds, "thompson glushkov dfa minimal universal");
    let mut config = Config::default();
    for kind in kinds {
        let automaton: Automaton = Automaton::of("(?:a+b)+", kind, &config).unwrap();
        is_data(&automaton);
        let stored: String = automaton.to_json();
        let read = Automaton::from_json(&stored).unwrap();
        assert!(read.state_count() >= 3_usize && read.state_count() == automaton.state_count());
        let report: Result<Report, Error> = read.analyze(&config);
        assert_eq!(report.unwrap().upper, 1);
    }
    let Err(Error::Json(cause)) = Automaton::from_json("[") else { panic!("`[` was read") };
    is_error(&Error::Json(String::clone(&cause)));
    config.budget = Some(1000);
    assert_eq!(Automaton::of("[ab]*a[ab]{20}", Dfa, &config), Err(Error::TooLarge));
}

#[test]
fn every_graph_algorithm_takes_a_petgraph_graph() {
    let mut config = graph::Config::default();
    config.budget = Some(1_000_000_000_u64);
    config.timeout = Some(Duration::from_secs(600));
    config.threads = 2_usize;
    is_data(&config);
    let triangle = DiGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 0)]);

    let rank: graph::CycleRank<NodeIndex> = graph::rank(&triangle, &config);
    is_data(&rank);
    assert_eq!((rank.lower, rank.upper, rank.is_exact()), (1_u32, 1_u32, true));
    let forest: Vec<(NodeIndex, Option<NodeIndex>)> = rank.forest;
    assert_eq!(forest[0].1, None);
    assert_eq!(graph::approximate_rank(&triangle, &config).upper, 1);
    let clique = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 0)]);
    let mut steps: Vec<graph::Bounds> = Vec::new();
    assert_eq!(graph::rank_with_progress(&clique, &config, |bounds| steps.push(bounds)).upper, 2);
    assert!(steps.iter().all(|bounds| bounds.lower <= 2_u32 && 2_u32 <= bounds.upper));

    let set: graph::FeedbackSet<NodeIndex> = graph::feedback_set(&triangle, &config);
    is_data(&set);
    assert_eq!((set.lower, set.upper, set.is_exact()), (1_u32, 1_u32, true));
    let vertices: Vec<NodeIndex> = set.vertices;
    let mut sets: graph::MinimalFeedbackSets<NodeIndex> =
        graph::minimal_feedback_sets(&triangle, &config);
    let all: Vec<Vec<NodeIndex>> = sets.by_ref().collect();
    assert!(all.len() == 3 && all.contains(&vertices));
    std::thread::spawn(move || assert!(sets.is_complete(), "{sets:?}")).join().unwrap();

    let measures: graph::Measures<NodeIndex> = graph::measures(&triangle, &config);
    is_data(&measures);
    for bounds in [measures.cycle_rank, measures.pathwidth, measures.separator_number] {
        is_data::<graph::Bounds>(&bounds);
        assert!(bounds.is_exact() && bounds.upper == 1);
    }
    let bags: Vec<Vec<NodeIndex>> = measures.decomposition().collect();
    assert_eq!(bags.iter().map(Vec::len).max(), Some(2));

    let languages: [Result<Automaton, Error>; 2] =
        [graph::language(&triangle), graph::binary_language(&triangle)];
    for language in languages {
        assert_eq!(language.unwrap().analyze(&Config::default()).unwrap().upper, 1);
    }
}
