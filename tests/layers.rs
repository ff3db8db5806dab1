//! Holds the shape of `src/`: its layers, no circles of imports, and dialects kept in `dialect/`.

mod imports;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;
use std::sync::LazyLock;

use imports::{Crate, Sources, Use};

/// The folders and files of `src/`. Each uses only those before it.
const LAYERS: &[&str] = &[
    "budget",
    "display",
    "ids",
    "bits",
    "graph",
    "unicode",
    "dialect",
    "syntax",
    "expr",
    "automata",
    "matching",
    "height",
    "backtracking",
    "rewrite",
    "repair",
    "analysis",
    "walks",
    "graph_formats",
    "files",
    "source",
    "corpus",
    "lint",
    "lsp",
    "cli",
    "fuzzing",
    "lib",
];

/// The dialects themselves and the lexers. All other code asks a dialect's `Spec` a question.
const MAY_NAME_DIALECTS: [&str; 4] =
    ["dialect/", "syntax/perl/", "syntax/rust/", "syntax/textbook.rs"];
const TOO_MANY_DIALECT_LINES: usize = 20;

static THIS_CRATE: LazyLock<Crate> = LazyLock::new(|| {
    let mut sources = Sources::new();
    add_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut sources);
    Crate::new(&sources)
});

fn add_folder(folder: &Path, prefix: &str, sources: &mut Sources) {
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            add_folder(&entry.path(), &format!("{name}/"), sources);
        } else if name.ends_with(".rs") {
            sources.insert(name, std::fs::read_to_string(entry.path()).unwrap());
        }
    }
}

#[test]
fn a_module_uses_only_the_layers_before_it() {
    let faults = layer_faults(&THIS_CRATE, LAYERS);
    assert!(faults.is_empty(), "the layers do not hold:\n{}", faults.join("\n"));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = circles(&THIS_CRATE);
    assert!(circles.is_empty(), "these files form circles:\n\n{}", circles.join("\n\n"));
}

#[test]
fn few_lines_name_a_dialect() {
    // Under another name, or made by a macro, the enum would pass unseen.
    assert!(THIS_CRATE.uses.iter().any(is_dialect), "no variant of `Dialect` was found at all");
    let lines = dialect_lines(&THIS_CRATE);
    assert!(
        lines.len() < TOO_MANY_DIALECT_LINES,
        "{} lines name a dialect, and fewer than {TOO_MANY_DIALECT_LINES} may:\n{}",
        lines.len(),
        lines.join("\n")
    );
}

fn describe(used: &Use) -> String {
    let Use { file, line, written, defined_in, .. } = used;
    format!("src/{file}:{line} uses `{written}` of src/{defined_in}")
}

/// For each file and each other file that it uses, the first place where it does.
fn first_uses(code: &Crate) -> BTreeMap<(&str, &str), &Use> {
    let mut first = BTreeMap::new();
    for used in code.uses.iter().filter(|used| used.file != used.defined_in) {
        first.entry((used.file.as_str(), used.defined_in.as_str())).or_insert(used);
    }
    first
}

fn layer_of(file: &str) -> &str {
    file.split(['/', '.']).next().unwrap()
}

fn layer_faults(code: &Crate, layers: &[&str]) -> Vec<String> {
    let height = |layer: &str| layers.iter().position(|&listed| listed == layer);
    let present: BTreeSet<&str> = code.parents.keys().map(|file| layer_of(file)).collect();
    let unlisted = present.into_iter().filter(|layer| height(layer).is_none());
    let mut faults: Vec<String> =
        unlisted.map(|layer| format!("`{layer}` is not in the list of layers")).collect();
    for ((file, other), used) in first_uses(code) {
        let (ours, theirs) = (layer_of(file), layer_of(other));
        if height(ours).zip(height(theirs)).is_some_and(|(ours, theirs)| ours < theirs) {
            faults.push(format!("{}, but `{theirs}` comes after `{ours}`", describe(used)));
        }
    }
    faults
}

/// A shortest circle through each file that is on one, with a line for each step.
///
/// A file and the `mod.rs` files above it may use each other. So a circle may step up to such a
/// file, or down from one, and it is excused only if it does both.
fn circles(code: &Crate) -> Vec<String> {
    let mut circles = BTreeSet::new();
    for may_step_up in [false, true] {
        let mut steps = first_uses(code);
        steps.retain(|&(from, to), _| {
            if may_step_up { !code.is_inside(to, from) } else { !code.is_inside(from, to) }
        });
        for file in code.parents.keys() {
            let Some(mut circle) = shortest_circle(file, &steps) else { continue };
            // One circle is found from each of its files, and is told from the least.
            let least = (0..circle.len()).min_by_key(|&step| &circle[step].file).unwrap();
            circle.rotate_left(least);
            circles.insert(circle.into_iter().map(describe).collect::<Vec<_>>().join("\n"));
        }
    }
    circles.into_iter().collect()
}

fn shortest_circle<'a>(
    start: &str,
    steps: &BTreeMap<(&str, &str), &'a Use>,
) -> Option<Vec<&'a Use>> {
    let (mut seen, mut queue) = (BTreeSet::new(), VecDeque::from([(start, Vec::new())]));
    while let Some((file, way)) = queue.pop_front() {
        for (&(_, next), &step) in steps.range((file, "")..).take_while(|step| step.0.0 == file) {
            let way = [way.as_slice(), &[step]].concat();
            if next == start {
                return Some(way);
            }
            if seen.insert(next) {
                queue.push_back((next, way));
            }
        }
    }
    None
}

fn is_dialect(used: &Use) -> bool {
    used.variant_of.as_deref() == Some("Dialect") && layer_of(&used.defined_in) == "dialect"
}

fn dialect_lines(code: &Crate) -> Vec<String> {
    let names_one = |used: &&Use| {
        is_dialect(used) && !MAY_NAME_DIALECTS.iter().any(|allowed| used.file.starts_with(allowed))
    };
    let lines: BTreeSet<_> =
        code.uses.iter().filter(names_one).map(|used| (&used.file, used.line)).collect();
    lines.into_iter().map(|(file, line)| format!("src/{file}:{line}")).collect()
}

/// The checks themselves, on small made-up crates.
mod made_up {
    use super::*;

    fn code(files: &[(&str, &str)]) -> Crate {
        Crate::new(&files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect())
    }

    /// The faults of a crate in which the lower of two layers has the text `low`.
    fn faults_of(low: &str) -> Vec<String> {
        let files = [
            ("lib.rs", "mod low; mod high; pub use high::Config;"),
            ("low.rs", low),
            ("high/mod.rs", "mod config; pub use config::*;"),
            ("high/config.rs", "pub struct Config; pub fn make() {}"),
        ];
        layer_faults(&code(&files), &["low", "high", "lib"])
    }

    #[test]
    fn every_way_to_name_an_item_leads_to_its_file() {
        for low in [
            "use crate::high::config::Config;",
            "use crate::{high::{Config as Settings}};",
            "use crate::Config;",
            "use super::high::{self as up}; fn f() { up::make() }",
            "use crate::high; struct S(Vec<high::Config>);",
            "use crate::*; impl Default for Config {}",
            "fn f() { use crate::high::make; }",
            "fn f() { crate::Config::default(); }",
            "fn f() { vec![(0..crate::high::make())]; }",
            "struct S { #[arg(default_value_t = crate::high::make())] field: u8 }",
            "mod inner { use super::super::Config; }",
            "#[cfg(not(test))] use crate::Config;",
            "#[cfg(any(test, unix))] use crate::Config;",
            "#[cfg(test)] fn f() {} fn g(_: crate::Config) {}",
        ] {
            let faults = faults_of(low);
            let names_file = |fault: &String| fault.contains("of src/high/config.rs, but");
            assert!(faults.iter().any(names_file), "{low}: {faults:?}");
        }
    }

    #[test]
    fn tests_comments_and_namesakes_are_no_uses() {
        for low in [
            "#[cfg(test)] use crate::Config;",
            "#[cfg(test)] mod tests;",
            "#[cfg(all(unix, test))] mod tests { use crate::Config; }",
            "#![cfg(test)] use crate::Config;",
            "#[test] fn f() { let a = 1; crate::high::make() }",
            "struct S; impl S { #[cfg(test)] fn f(_: crate::Config) {} }",
            "fn f() { #[cfg(test)] crate::high::make(); }",
            "/// [`crate::Config`]\nconst TEXT: &str = \"crate::Config\";",
            "use other::high::Config; fn f(_: Config) {}",
            "struct Config; fn f(_: Config) {}",
        ] {
            assert_eq!(faults_of(low), [""; 0], "{low}");
        }
    }

    #[test]
    fn a_fault_names_both_files_and_both_layers() {
        assert_eq!(
            faults_of("\nuse crate::Config;"),
            [
                "src/low.rs:2 uses `crate::Config` of src/high/config.rs, but `high` comes after `low`"
            ]
        );
    }

    #[test]
    fn a_layer_must_be_listed_under_the_name_of_its_folder() {
        let files = [
            ("lib.rs", "#[path = \"new/mod.rs\"] mod renamed;"),
            ("new/mod.rs", "mod inner;"),
            ("new/inner.rs", ""),
        ];
        assert_eq!(layer_faults(&code(&files), &["lib"]), ["`new` is not in the list of layers"]);
    }

    #[test]
    fn a_circle_is_told_once_and_the_way_round() {
        let files = [
            ("lib.rs", "mod a; mod b; mod c; mod d; pub use c::C;"),
            ("a.rs", "pub struct A(crate::b::B);"),
            ("b.rs", "use crate::C; pub struct B;"),
            ("c.rs", "pub struct C;\nuse super::a::A;"),
            ("d.rs", "use crate::{a::A, b::B};"),
        ];
        let expected = "src/a.rs:1 uses `crate::b::B` of src/b.rs\n\
                        src/b.rs:1 uses `crate::C` of src/c.rs\n\
                        src/c.rs:2 uses `super::a::A` of src/a.rs";
        assert_eq!(circles(&code(&files)), [expected]);
    }

    #[test]
    fn only_a_file_and_its_ancestors_may_use_each_other() {
        for (left, right, outside, count) in [
            ("use super::Shared;", "use super::{Shared, Left};", "use crate::top::Left;", 0),
            ("use super::Right;", "use super::Left;", "", 1),
            ("use super::*; fn f(_: Right) {}", "use super::left::*;", "", 1),
            ("#[cfg(test)] use super::Right;", "use super::Left;", "", 0),
            ("use crate::outside::Outside;", "", "use crate::top::Shared;", 1),
        ] {
            let top =
                "mod left; mod right; pub use left::*; pub use right::Right; pub struct Shared;";
            let files = [
                ("lib.rs", "mod top; mod outside;"),
                ("top/mod.rs", top),
                ("top/left.rs", &format!("pub struct Left; {left}")),
                ("top/right.rs", &format!("pub struct Right; {right}")),
                ("outside.rs", &format!("pub struct Outside; {outside}")),
            ];
            assert_eq!(circles(&code(&files)).len(), count, "{left} | {right} | {outside}");
        }
    }

    #[test]
    fn a_line_that_names_dialects_counts_once() {
        let user = "use crate::syntax::Dialect;
            fn a(d: Dialect) { matches!(d, Dialect::Js | Dialect::Go); }
            fn b() { Dialect::ALL; Language::Go; }
            use Dialect::*;
            fn c(d: Dialect) { if let Js = d {} }
            impl Dialect { fn d() -> Self { Self::Go } }
            #[cfg(test)] const E: Dialect = Dialect::Js;
            enum Language { Go }";
        let files = [
            ("lib.rs", "mod dialect; mod syntax; mod user;"),
            ("dialect/mod.rs", "pub enum Dialect { Js, Go } const JS: Dialect = Dialect::Js;"),
            ("syntax/mod.rs", "mod rust; pub use crate::dialect::Dialect;"),
            ("syntax/rust/mod.rs", "use super::Dialect::Js;"),
            ("user.rs", user),
        ];
        let expected = ["src/user.rs:2", "src/user.rs:5", "src/user.rs:6"];
        assert_eq!(dialect_lines(&code(&files)), expected);
    }
}
