//! How fast `starheight corpus` is, against npm's safe-regex and safe-regex2, and how it scales.
//!
//!     npm install --prefix tests/engines
//!     cargo bench --bench throughput -- FILE.jsonl [MANY]
//!
//! It takes the rows whose `dialect` is `js`, prints the table of docs/corpus.md, and fails if a
//! target is missed. The times of starheight are of the whole process, with reading and writing.
//! MANY is the size of the largest run: a million, unless it is given.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use indicatif::HumanCount;
use serde_json::Value;
use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The best of this many runs counts.
const ROUNDS: usize = 3;

#[derive(Clone, Copy)]
struct Cost {
    cpu: f64,
    wall: f64,
    megabytes: f64,
}

#[derive(Default)]
struct Table {
    missed: usize,
}

impl Table {
    fn figure(&self, name: &str, figure: String) {
        println!("| {name} | {figure} | |");
    }

    fn target(&mut self, name: &str, figure: String, target: &str, is_met: bool) {
        println!("| {name} | {figure} | {target}{} |", if is_met { "" } else { " (missed)" });
        self.missed += usize::from(!is_met);
    }
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let Some(path) = arguments.next() else {
        println!("usage: cargo bench --bench throughput -- FILE.jsonl [MANY]");
        return Ok(());
    };
    let many = arguments.next().map_or(Ok(1_000_000), |count| count.parse())?;
    let mut rows = Vec::new();
    for line in fs::read_to_string(&path)?.lines() {
        rows.extend(
            Some(serde_json::from_str::<Value>(line)?).filter(|row| row["dialect"] == "js"),
        );
    }
    if rows.is_empty() {
        return Err(format!("{path} has no row whose dialect is js").into());
    }

    let (folder, mut table) = (tempfile::tempdir()?, Table::default());
    let input = folder.path().join("input.jsonl");
    fs::write(&input, rows.iter().map(|row| format!("{row}\n")).collect::<String>())?;
    println!("| On {} patterns | Figure | Target |\n|---|---|---|", HumanCount(rows.len() as u64));
    compare(&input, rows.len(), &mut table)?;
    scale(&input, &rows, many, &mut table)?;
    match table.missed {
        0 => Ok(()),
        missed => Err(format!("{missed} of the targets were missed").into()),
    }
}

fn compare(input: &Path, count: usize, table: &mut Table) -> Result<()> {
    let shown = |rate: f64| format!("{} a CPU second", HumanCount(rate as u64));
    let [first, first_warm] = rival("safe-regex", input)?;
    let [second, second_warm] = rival("safe-regex2", input)?;
    let both = |rate, warm: f64| format!("{}; {} once warm", shown(rate), HumanCount(warm as u64));
    table.figure("safe-regex 2.1.1", both(first, first_warm));
    table.figure("safe-regex2 5.1.2", both(second, second_warm));

    let (one, output) = best(input, &["--jobs", "1"])?;
    let rate = count as f64 / one.cpu;
    let figure = format!(
        "{}: {:.1} × safe-regex, {:.2} × safe-regex2",
        shown(rate),
        rate / first,
        rate / second
    );
    table.target("Full analysis", figure, "1 × safe-regex", rate >= first);
    let reports =
        output.lines().map(serde_json::from_str).collect::<serde_json::Result<Vec<Value>>>()?;
    let exact = reports.iter().filter(|report| report["status"] == "exact").count();
    table.figure(
        "Exact heights in that run",
        format!("{:.2}%", 100.0 * exact as f64 / count as f64),
    );

    let rate = count as f64 / best(input, &["--jobs", "1", "--budget", "0"])?.0.cpu;
    let figure = format!(
        "{}: {:.1} × safe-regex2, {:.1} × once warm",
        shown(rate),
        rate / second,
        rate / second_warm
    );
    table.target("`--budget 0`", figure, "5 × safe-regex2", rate >= 5.0 * second);

    // This is the one figure in wall time, so it needs two idle cores.
    let (two, same) = best(input, &["--jobs", "2"])?;
    let (gain, is_same) = (one.wall / two.wall, same == output);
    let figure =
        format!("{gain:.2} × as fast, {} bytes", if is_same { "identical" } else { "different" });
    table.target("Two cores against one", figure, "1.7 ×", gain >= 1.7 && is_same);
    Ok(())
}

fn scale(input: &Path, rows: &[Value], many: usize, table: &mut Table) -> Result<()> {
    let cost_of = |count: usize| -> Result<Cost> {
        let mut file = BufWriter::new(File::create(input)?);
        for (index, mut row) in rows.iter().cycle().take(count).cloned().enumerate() {
            row["pattern"] =
                format!("{}_{index:07}", row["pattern"].as_str().unwrap_or_default()).into();
            writeln!(file, "{row}")?;
        }
        file.flush()?;
        measure(input, &["--jobs", "2"], Stdio::null())
    };
    let (small, large) = (cost_of(many / 10)?, cost_of(many)?);
    let [tenth, many] = [many / 10, many].map(|count| HumanCount(count as u64));
    let figure = format!("{:.0} MB at most", large.megabytes);
    table.target(&format!("{many} distinct patterns"), figure, "300 MB", large.megabytes <= 300.0);
    let ratio = large.cpu / small.cpu;
    table.target(
        &format!("Their time against {tenth}"),
        format!("{ratio:.1} ×"),
        "12 ×",
        ratio <= 12.0,
    );
    Ok(())
}

/// Patterns a second in the first pass over the file, which the targets are set against, and in
/// the best pass.
fn rival(package: &str, input: &Path) -> Result<[f64; 2]> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/throughput.mjs");
    let output =
        Command::new("node").args([script, package]).arg(input).stderr(Stdio::inherit()).output();
    let rate =
        String::from_utf8(output.map_err(|error| format!("cannot run node: {error}"))?.stdout)?;
    Ok(serde_json::from_str(&rate)
        .map_err(|_| format!("{package} failed; run `npm install --prefix tests/engines`"))?)
}

/// The least cost of some runs, and their output.
fn best(input: &Path, options: &[&str]) -> Result<(Cost, String)> {
    let output = input.with_file_name("output.jsonl");
    let run = || measure(input, options, File::create(&output)?.into());
    let mut least = run()?;
    for _ in 1..ROUNDS {
        let cost = run()?;
        least = Cost { cpu: least.cpu.min(cost.cpu), wall: least.wall.min(cost.wall), ..least };
    }
    Ok((least, fs::read_to_string(output)?))
}

fn measure(input: &Path, options: &[&str], output: Stdio) -> Result<Cost> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_starheight"));
    command.args(["corpus", "--format", "jsonl"]).arg(input).args(options).stdout(output);
    let start = Instant::now();
    let used = command.spawn()?.wait4()?;
    if !used.status.success() {
        return Err(format!("starheight ended with {}", used.status).into());
    }
    Ok(Cost {
        cpu: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        wall: start.elapsed().as_secs_f64(),
        megabytes: used.rusage.maxrss as f64 / 1e6,
    })
}
