//! How fast `starheight corpus` is, against npm's safe-regex and safe-regex2, and how it scales.
//!
//!     npm install --prefix tests/engines
//!     cargo bench --bench throughput -- FILE.jsonl [MANY]
//!
//! It takes the rows whose `dialect` is `js`, prints the table of docs/benchmarks.md, and fails if a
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

/// Each round times all sides in turn, as the machine's speed drifts. The median ratio counts.
const ROUNDS: usize = 9;

/// Patterns a CPU second, and the gain from a second core.
struct Round {
    first: [f64; 2],
    second: [f64; 2],
    full: f64,
    free: f64,
    gain: f64,
}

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
    let outputs = ["one", "two", "free"].map(|name| input.with_file_name(name));
    let run = |options: &[&str], output: usize| {
        measure(input, options, File::create(&outputs[output])?.into())
    };
    let rate = |cost: Cost| count as f64 / cost.cpu;
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let first = rival("safe-regex", input)?;
        let (one, two) = (run(&["--jobs", "1"], 0)?, run(&["--jobs", "2"], 1)?);
        let second = rival("safe-regex2", input)?;
        let free = rate(run(&["--jobs", "1", "--budget", "0"], 2)?);
        rounds.push(Round { first, second, full: rate(one), free, gain: one.wall / two.wall });
    }
    let median = |of: fn(&Round) -> f64| {
        let mut values: Vec<f64> = rounds.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        values[ROUNDS / 2]
    };
    let shown = |of| format!("{} a CPU second", HumanCount(median(of) as u64));
    let both =
        |cold, warm| format!("{}; {} once warm", shown(cold), HumanCount(median(warm) as u64));
    table.figure("safe-regex 2.1.1", both(|it| it.first[0], |it| it.first[1]));
    table.figure("safe-regex2 5.1.2", both(|it| it.second[0], |it| it.second[1]));

    let ratios = [median(|it| it.full / it.first[0]), median(|it| it.full / it.second[0])];
    let figure = format!(
        "{}: {:.1} × safe-regex, {:.2} × safe-regex2",
        shown(|it| it.full),
        ratios[0],
        ratios[1]
    );
    table.target("Full analysis", figure, "1 × safe-regex", ratios[0] >= 1.0);
    let output = fs::read_to_string(&outputs[0])?;
    let reports =
        output.lines().map(serde_json::from_str).collect::<serde_json::Result<Vec<Value>>>()?;
    let exact = reports.iter().filter(|report| report["status"] == "exact").count();
    table.figure(
        "Exact heights in that run",
        format!("{:.2}%", 100.0 * exact as f64 / count as f64),
    );

    let ratios = [median(|it| it.free / it.second[0]), median(|it| it.free / it.second[1])];
    let figure = format!(
        "{}: {:.1} × safe-regex2, {:.1} × once warm",
        shown(|it| it.free),
        ratios[0],
        ratios[1]
    );
    table.target("`--budget 0`", figure, "5 × safe-regex2", ratios[0] >= 5.0);

    // This is the one figure in wall time, so it needs two idle cores.
    let (gain, is_same) = (median(|it| it.gain), fs::read_to_string(&outputs[1])? == output);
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
