//! The summary as text.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use indicatif::HumanCount;

use crate::corpus::{Notable, Summary};
use crate::display::{shortened, visible};
use crate::{Growth, Report};

/// How many characters of a pattern are shown.
const WIDTH: usize = 88;
/// Heights from this on share a row or a column.
const HIGHEST: u32 = 9;

pub(super) fn write(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    write_shares(summary, out)?;
    if summary.analyzed() > 0 {
        writeln!(out, "\nWritten height (down) against needed height (across)")?;
        write_heights(summary, out)?;
    }
    if summary.errors > 0 {
        writeln!(out, "\nErrors by cause")?;
        let width = count(summary.errors).len();
        for (cause, errors) in summary.causes() {
            let first = errors.first.to_string();
            writeln!(
                out,
                "  {:>width$}  {cause:<20} first at {}: {}",
                count(errors.count),
                visible(&first),
                visible(&errors.explanation)
            )?;
        }
    }
    if !summary.worst.is_empty() {
        writeln!(out, "\nWorst patterns")?;
        summary.worst.iter().try_for_each(|notable| write_notable(notable, out))?;
    }
    Ok(())
}

fn count(number: u64) -> String {
    HumanCount(number).to_string()
}

/// Rounding never makes a share look like none or all.
fn share(part: u64, whole: u64) -> String {
    let percent = 100.0 * part as f64 / whole.max(1) as f64;
    format!("{:.1}%", if part == 0 || part == whole { percent } else { percent.clamp(0.1, 99.9) })
}

fn listed<'a>(counts: impl Iterator<Item = (&'a str, u64)>) -> String {
    let mut counts: Vec<_> = counts.collect();
    counts.sort_by_key(|&(_, number)| std::cmp::Reverse(number));
    let items: Vec<_> =
        counts.iter().map(|&(name, number)| format!("{} {name}", count(number))).collect();
    items.join(", ")
}

fn write_shares(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let (analyzed, width) = (summary.analyzed(), count(summary.patterns).len());
    let mut line = |label: &str, number: u64, whole: Option<u64>, remark: String| {
        let share =
            whole.filter(|&whole| whole > 0).map(|whole| share(number, whole)).unwrap_or_default();
        let line = format!("{label:<16} {:>width$}  {share:>6}  {remark}", count(number));
        writeln!(out, "{}", line.trim_end())
    };
    let of_nested = |number: u64| match summary.nested {
        0 => String::new(),
        nested => format!("; {} of the nested", share(number, nested)),
    };
    line(
        "patterns",
        summary.patterns,
        None,
        listed(summary.dialects.iter().map(|(dialect, &number)| (dialect.name(), number))),
    )?;
    line(
        "errors",
        summary.errors,
        Some(summary.patterns),
        if summary.errors > 0 { "left out of the shares below".to_owned() } else { String::new() },
    )?;
    if analyzed == 0 {
        return Ok(());
    }
    line("nested", summary.nested, Some(analyzed), "written with a star inside a star".to_owned())?;
    line(
        "exact",
        summary.exact,
        Some(analyzed),
        format!("the needed height is proved{}", of_nested(summary.nested_exact)),
    )?;
    line(
        "reducible",
        summary.reducible,
        Some(analyzed),
        format!("written higher than needed{}", of_nested(summary.nested_reducible)),
    )?;
    let hint = if summary.dfa_built < analyzed { " (--automata tries all)" } else { "" };
    line(
        "bideterministic",
        summary.bideterministic,
        Some(summary.dfa_built),
        format!("of the {} whose DFA was built{hint}", count(summary.dfa_built)),
    )?;
    if !summary.rewrite_keeps.is_empty() {
        writeln!(
            out,
            "{:<16} {}",
            "rewrites keep",
            listed(summary.rewrite_keeps.iter().map(|(keeps, &number)| (keeps.name(), number)))
        )?;
    }
    if !summary.backtracking.is_empty() {
        writeln!(
            out,
            "{:<16} {}",
            "backtracking",
            listed(summary.backtracking.iter().map(|(&growth, &number)| (growth, number)))
        )?;
    }
    Ok(())
}

fn write_heights(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    const UNSETTLED: u32 = u32::MAX;
    let mut cells = BTreeMap::new();
    for (&(written, lower, upper), number) in &summary.heights {
        let needed = if lower == upper { lower.min(HIGHEST) } else { UNSETTLED };
        *cells.entry((written.min(HIGHEST), needed)).or_insert(0) += number;
    }
    let (rows, columns): (BTreeSet<_>, BTreeSet<_>) = cells.keys().copied().unzip();
    let name = |height: u32| match height {
        UNSETTLED => "bounded".to_owned(),
        HIGHEST => format!("{HIGHEST}+"),
        _ => height.to_string(),
    };
    let width = count(summary.patterns).len().max(7) + 2;
    let titles: String =
        columns.iter().map(|&needed| format!("{:>width$}", name(needed))).collect();
    writeln!(out, "    {titles}")?;
    for written in rows {
        let cell = |&needed: &u32| {
            format!(
                "{:>width$}",
                cells.get(&(written, needed)).map_or(".".to_owned(), |&number| count(number))
            )
        };
        writeln!(out, "  {:<2}{}", name(written), columns.iter().map(cell).collect::<String>())?;
    }
    Ok(())
}

fn write_notable(Notable { place, report }: &Notable, out: &mut dyn Write) -> io::Result<()> {
    let Report { written_height, lower, upper, .. } = *report;
    let needed = if lower == upper { lower.to_string() } else { format!("{lower} to {upper}") };
    let growth = report.backtracking.as_ref().map(|found| found.growth);
    let growth = growth
        .filter(|&growth| growth != Growth::Linear)
        .map(|growth| format!(", {growth} backtracking"));
    writeln!(
        out,
        "  {}: written {written_height}, needs {needed}{}",
        visible(&place.to_string()),
        growth.unwrap_or_default()
    )?;
    writeln!(out, "       {}", visible(&shortened(&report.pattern, WIDTH)))?;
    if let Some(rewrite) = &report.rewrite {
        writeln!(out, "    -> {}", visible(&shortened(rewrite, WIDTH)))?;
    }
    Ok(())
}
